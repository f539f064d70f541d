mod backlog;
mod plain;
mod rig;
mod session;
mod undo;
mod worker;

pub use plain::round_trip;
