//! Running scenes: step by step, with a history to go back in, and on a thread beside the window.

mod handle;
mod history;
mod run;
mod session;
mod snapshot;
#[cfg(test)]
mod tests;
mod worker;

pub use handle::{Command, Engine, Speed, Status};
pub use run::Run;
pub use snapshot::{Snapshot, View};
