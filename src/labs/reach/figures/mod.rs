//! The reach lab's figures.

mod body;
pub mod charts;
pub mod scene;
pub mod stages;
