//! Work that would make the window wait. A job is asked for and answered in plain data.

mod add_step;
mod export;
mod message;
mod perform;
mod record;
mod runner;

pub use message::{
    CapturedFigure, FigureExport, Findings, Job, NewStep, Outcome, PageExport, RunJob, RunJobRequest,
};
pub use record::RecordChoice;
pub use runner::{JobProgress, Jobs, Runner};

pub use crate::platform::background::JobId;
