//! The figures of the SONPC lab.

pub mod charts;
pub mod codes;
pub mod robot;
mod solid;

use super::learner::Learner;
use super::simulation::SonpcLab;
use super::source::Side;
use crate::figure::{Figure, Frame};
use crate::{Sheet, Value};

/// What there is to choose from, while a table's columns have no roles.
pub fn columns(lab: &SonpcLab) -> Figure {
    let mut sheet = Sheet::new(["column"]);
    sheet.rows = lab.columns.iter().map(|name| vec![Value::from(name.as_str())]).collect();
    Figure::new("The table's numeric columns", Frame::Table(sheet))
}
