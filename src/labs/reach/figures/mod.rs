//! The reach lab's figures.

pub mod charts;
pub mod scene;
pub mod stages;
