//! What a simulation offers whose equations can be differentiated.

use std::sync::Arc;

use super::{Readings, Readout};
use crate::models::stability::{Branch, Flow, Journey, Spectrum};
use crate::param::Param;
use crate::{Error, Result, Task};

/// A parameter that a fixed point can be followed along.
pub struct FlowKnob {
    pub param: Param,
    /// The present value, in the parameter's own unit.
    pub value: f64,
    /// What the flow gets for one of those units, such as radians for a degree.
    pub factor: f64,
    /// Unless the user chooses, figures take the knob with the lowest.
    pub rank: usize,
}

pub trait Dynamics: Send + Sync {
    /// The equations at the present state, unless there is no state to analyse.
    fn flow(&self) -> Result<Box<dyn Flow>>;

    /// The knobs of the flow, in the order of their indices.
    fn knobs(&self) -> Vec<FlowKnob>;

    /// The readouts that are one number and follow from the state, the most telling first.
    fn state_readouts(&self) -> Vec<Readout>;

    /// The readouts with these `potentials`, and with a `knob` at a `value` in its parameter's unit.
    fn readings_at(&self, knob: usize, value: f64, potentials: &[f64]) -> Readings;

    /// The potentials of states besides the present one from which a further fixed point may be found, such as a flat one.
    fn other_states(&self) -> Vec<Vec<f64>>;

    /// A copy to work on beside the run, without any results of earlier work.
    fn frozen(&self) -> Arc<dyn Dynamics>;
}

impl dyn Dynamics + '_ {
    /// The modes of the present state.
    pub fn spectrum(&self, task: &Task) -> Result<Spectrum> {
        Spectrum::of(self.flow()?.as_mut(), task)
    }

    /// The index of the knob with this `name`.
    pub fn knob_named(&self, name: &str) -> Result<usize> {
        let names = Vec::from_iter(self.knobs().iter().map(|knob| knob.param.name));
        names
            .iter()
            .position(|known| *known == name)
            .ok_or_else(|| Error::unknown("knob to follow", name, &names))
    }

    /// Follows the fixed point nearest to the present state, as the parameter of this `name` goes through a `range` in its own unit.
    pub fn follow(&self, name: &str, range: [f64; 2], task: &Task) -> Result<Branch<Readings>> {
        let knob = self.knob_named(name)?;
        let journey =
            Journey { knob, factor: self.knobs()[knob].factor, range, start: range[0], goes_back: false };
        let measure = |value: f64, potentials: &[f64]| self.readings_at(knob, value, potentials);
        Branch::follow(self.flow()?.as_mut(), journey, measure, task)
    }
}
