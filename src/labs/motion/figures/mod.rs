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
use crate::figure::Ink;

/// The population vector, beside the likelihood decoder in [`Ink::Network`].
pub const VECTOR_INK: Ink = Ink::Control;
