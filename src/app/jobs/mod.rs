//! Work that would make the window wait. A job is asked for and answered in plain data.

mod add_step;
mod export;
mod hand_in;
mod message;
mod perform;
mod runner;

pub use message::{Exhibit, FigureExport, Findings, Job, JobId, NewStep, Order, Outcome, PageExport, RunJob};
#[cfg(web)]
pub use runner::browser;
pub use runner::{Bar, Jobs, Runner};
