//! The science: a module per concept, with no window, files or clock.

pub mod decoding;
pub mod linear_map;
pub mod motion;
pub mod nef;
pub mod sonpc;
pub mod visuomotor;
