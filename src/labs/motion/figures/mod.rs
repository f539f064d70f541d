//! The figures of the motion lab, a file for each topic.

pub mod cell;
pub mod conjugate;
pub mod decoding;
pub mod fields;
pub mod oscillation;
pub mod population;
pub mod special;
mod stage;

use super::simulation::MotionLab;
use crate::figure::{Ink, Mark};

/// The population vector, beside the likelihood decoder in [`Ink::Network`].
pub const VECTOR_INK: Ink = Ink::Control;

fn bar(middle: f64, width: f64, height: f64, ink: Ink) -> Mark {
    let left = middle - 0.5 * width;
    let right = middle + 0.5 * width;
    Mark::area([middle, 0.5 * height], [[left, 0.0], [left, height], [right, height], [right, 0.0]], ink)
}
