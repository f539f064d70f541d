//! What a simulation offers whose equations can be differentiated.

use super::Readings;
use crate::models::circuit::stability::{Branch, Spectrum};
use crate::{Result, Task};

pub trait Dynamics {
    /// The modes of the present state.
    fn spectrum(&self, task: &Task) -> Result<Spectrum>;

    /// Follows the fixed point nearest to the present state, as the parameter of this `name` goes through a `range` in its own unit.
    fn follow(&self, name: &str, range: [f64; 2], task: &Task) -> Result<Branch<Readings>>;
}
