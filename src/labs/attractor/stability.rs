//! The recurrent layer's equations, and their figures of stability.

use std::sync::Arc;

use super::params::{self, Settings};
use super::simulation::{AttractorLab, BUMP};
use crate::Result;
use crate::figure::{Axis, Figure};
use crate::geometry::sphere::{azimuth, elevation};
use crate::labs::common::sauser::DT;
use crate::labs::common::stability::Stability;
use crate::labs::{Dynamics, FlowKnob, Readings, Readout};
use crate::models::attractor::{AttractorFlow, AttractorKnob, Conditions};
use crate::models::population::{Drive, Space};
use crate::models::stability::{Caveat, Flow};
use crate::param::Param;

/// The readouts that are one number and follow from the recurrent layer's state.
const OF_STATE: [&str; 2] = ["beta", "alpha"];

impl Dynamics for AttractorLab {
    fn flow(&self) -> Result<Box<dyn Flow>> {
        let Settings { direction, input, tau, noise, turn, .. } = self.settings;
        let drive = self.drive();
        let caveats = [(noise > 0.0).then_some(Caveat::Noise), (turn != 0.0).then_some(Caveat::Turning)];
        let conditions = Conditions {
            other_inputs: Drive { vector: drive.vector - input, ..drive },
            direction,
            input_length: input.norm(),
            tau,
            dt: DT,
            caveats: caveats.into_iter().flatten().collect(),
        };
        Ok(Box::new(AttractorFlow::new(self.attractor(), conditions)))
    }

    fn knobs(&self) -> Vec<FlowKnob> {
        let describe = |knob: AttractorKnob| {
            let (value, rank) = match knob {
                AttractorKnob::Uniform => (self.settings.uniform, 0),
                AttractorKnob::Eta => (self.settings.eta, 1),
                AttractorKnob::InputLength => (self.settings.input.norm(), 2),
            };
            FlowKnob { param: Param::clone(params::declaration_of(knob)), value, factor: 1.0, rank }
        };
        AttractorKnob::ALL.map(describe).into()
    }

    fn state_readouts(&self) -> Vec<Readout> {
        let all = super::readouts();
        OF_STATE
            .iter()
            .flat_map(|name| all.iter().find(|entry| entry.readout.name == *name))
            .map(|entry| entry.readout.clone())
            .collect()
    }

    fn readings_at(&self, knob: usize, value: f64, potentials: &[f64]) -> Readings {
        let mut there = self.without_copies();
        match AttractorKnob::ALL[knob] {
            AttractorKnob::Eta => there.settings.eta = value,
            AttractorKnob::Uniform => there.settings.uniform = value,
            AttractorKnob::InputLength => there.settings.input = value * there.settings.direction,
        }
        there.set_state(potentials);
        super::readouts().iter().filter_map(|entry| entry.reading(&there)).collect()
    }

    /// Flat activity, which is a fixed point whenever no vectorial input tilts it.
    fn other_states(&self) -> Vec<Vec<f64>> {
        vec![vec![self.settings.uniform; self.layer_size()]]
    }

    fn frozen(&self) -> Arc<dyn Dynamics> {
        Arc::new(self.without_copies())
    }
}

impl AttractorLab {
    /// The main network alone.
    fn without_copies(&self) -> Self {
        let mut copy = self.clone();
        (copy.drift, copy.diffusion, copy.stability) = (None, None, Stability::default());
        copy
    }
}

pub fn modes(lab: &AttractorLab) -> Figure {
    let (view, directions) =
        (lab.stability.modes_on(lab, 0..lab.layer_size()), lab.population().directions());
    if lab.space() == Space::Sphere {
        return view
            .on_sphere(BUMP, &Vec::from_iter(directions.iter().map(|own| [azimuth(own), elevation(own)])));
    }
    let places = Vec::from_iter(directions.iter().map(|own| azimuth(own).to_degrees()));
    let rates = Vec::from_iter(lab.population().rates());
    view.curves(BUMP, Axis::degrees("preferred direction (°)", -180.0..=180.0), &places, &rates)
}
