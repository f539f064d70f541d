//! Running scenes: step by step, with a history to go back in, and beside the window.

mod backlog;
mod handle;
mod history;
mod message;
mod pace;
mod replay;
mod results;
mod run;
mod sampling;
mod session;
mod snapshot;
pub mod stability;
#[cfg(test)]
pub mod tests;
mod undo;
mod worker;

pub use handle::{Engine, Shown};
pub use message::{Command, Direction, JobOnRun, Playback, Speed, WorkState, WorkStatus};
pub use results::Population;
pub use run::Run;
pub use sampling::{Sampler, Sampling, USUAL_INTERVAL};
#[cfg(feature = "cli")]
pub use session::Session;
pub use snapshot::{PlacedFigure, Snapshot, View};
pub use worker::Worker;

/// Work that is over within this time gets no progress bar.
pub const PROGRESS_DELAY: std::time::Duration = std::time::Duration::from_millis(250);
