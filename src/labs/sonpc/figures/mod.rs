//! The figures of the SONPC lab.

pub mod charts;
pub mod codes;
pub mod robot;
mod solid;

use super::learner::Learner;
use super::simulation::SonpcLab;
use super::source::Side;
use crate::figure::{Figure, Frame};
use crate::labs::Neuron;
use crate::{Sheet, Value};

/// A list of the table's numeric columns, to choose from while they have no roles.
pub fn columns(lab: &SonpcLab) -> Figure {
    let mut sheet = Sheet::new(["column"]);
    sheet.rows = lab.columns.iter().map(|name| vec![Value::from(name.as_str())]).collect();
    Figure::new("The table's numeric columns", Frame::Table(sheet))
}

/// The tuning of the neuron with this index among all neurons, over the space of its own code.
pub fn inspect(lab: &SonpcLab, neuron: Neuron) -> Option<Figure> {
    Some(codes::tuning(lab.learner()?, [Side::Vision, Side::Motor][neuron.population], neuron.index))
}
