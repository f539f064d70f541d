//! Work that would make the window wait. A job is asked for and answered in plain data.

mod add_step;
mod export;
mod hand_in;
mod message;
mod perform;
mod runner;

pub use message::{Exhibit, FigureExport, Findings, Job, NewStep, Order, Outcome, PageExport, RunJob};
pub use runner::{Bar, Jobs, Runner};

pub use crate::platform::background::JobId;
