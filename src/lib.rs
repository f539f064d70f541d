//! A laboratory for neural population codes.

mod data;
mod error;
pub mod geometry;
pub mod models;
pub mod random;
mod task;

pub use error::{Error, Result};
pub use task::Task;
