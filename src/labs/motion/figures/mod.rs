//! The figures of the motion lab, a file for each topic.

pub mod cell;
pub mod conjugate;
pub mod decoding;
pub mod fields;
pub mod oscillation;
pub mod population;
pub mod special;
mod stage;

use super::params::Topic;
use super::simulation::MotionLab;
use crate::figure::{Figure, Ink};
use crate::labs::Neuron;

/// The ink of the population vector. The likelihood decoder has [`Ink::Network`].
pub const VECTOR_INK: Ink = Ink::Control;

/// The tuning of one cell. Which cell an index means depends on the topic.
pub fn inspect(lab: &MotionLab, Neuron { population, index, overall }: Neuron) -> Option<Figure> {
    match (lab.settings.topic, population) {
        (Topic::MotorCortex, _) => special::inspect_motor_cell(lab, overall),
        (Topic::PlaceCells, _) => special::inspect_place_cell(lab, overall),
        (Topic::Oscillation, _) => (overall == 0).then(|| oscillation::histogram(lab)),
        (_, 0) => population::inspect(lab, index),
        _ => conjugate::inspect(lab, index),
    }
}
