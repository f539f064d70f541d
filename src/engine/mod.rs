//! Running scenes: step by step, with a history to go back in, and on a thread beside the window.

mod run;
mod snapshot;

pub use run::Run;
pub use snapshot::{Snapshot, View};
