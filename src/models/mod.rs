//! The science: a module per concept, with no window, files or clock.

pub mod attractor;
pub(crate) mod circuit;
pub(crate) mod components;
pub mod decoding;
pub mod frames;
pub mod gain_field;
pub(crate) mod inference;
mod lanes;
pub(crate) mod lesion;
pub mod linear_map;
pub mod motion;
pub mod nef;
pub mod population;
mod products;
pub mod sonpc;
pub(crate) mod stability;
pub mod visuomotor;
