//! The figures of the ensemble lab.

pub mod accuracy;
pub mod dynamics;
pub mod neurons;

use super::simulation::EnsembleLab;
