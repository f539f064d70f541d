mod backlog;
mod plain;
mod session;
mod worker;

pub use plain::round_trip;
