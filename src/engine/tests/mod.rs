mod backlog;
mod harness;
mod plain;
mod session;
mod tracks;
mod undo;
mod worker;

pub use plain::round_trip;
