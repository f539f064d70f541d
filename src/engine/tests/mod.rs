mod backlog;
mod harness;
mod motions;
mod plain;
mod session;
mod tracks;
mod undo;
mod worker;

pub use plain::round_trip;
