//! A laboratory for neural population codes.

mod app;
#[doc(hidden)]
pub mod cli;
mod data;
mod engine;
mod error;
mod experiment;
mod figure;
mod files;
pub mod geometry;
mod labs;
pub mod models;
mod param;
mod plot;
pub mod random;
mod scene;
mod sheet;
mod task;
#[cfg(test)]
mod testing;
mod value;

pub use engine::Run;
pub use error::{Error, Result};
pub use scene::Scene;
pub use task::Task;
pub use value::Value;
