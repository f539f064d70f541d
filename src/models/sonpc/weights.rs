//! The Hebbian weights from the vision population to the motor population (eqs. 10 and 11).

use super::code::Activity;

/// A row is divided by its sum once that passes this, long before it could overflow.
const LARGEST_SUM: f64 = 1e30;

/// No weight decays below this, so that every vision neuron still drives some motor neuron and the
/// arithmetic never turns subnormal.
const LEAST_WEIGHT: f64 = 1e-200;

/// A row per motor neuron, kept beside its sum. Eq. 11 then changes one number per row, and a
/// sample touches only the weights between active neurons.
#[derive(Clone, Debug)]
pub(super) struct Weights {
    vision_neurons: usize,
    unnormalized: Vec<f64>,
    sums: Vec<f64>,
}

impl Weights {
    pub(super) fn even(motor_neurons: usize, vision_neurons: usize) -> Self {
        Self {
            vision_neurons,
            unnormalized: vec![1.0; motor_neurons * vision_neurons],
            sums: vec![vision_neurons as f64; motor_neurons],
        }
    }

    pub(super) fn learn(&mut self, motor: &Activity, vision: &Activity, rate: f64) {
        if vision.is_empty() {
            return;
        }
        for &(neuron, activity) in motor {
            let row = &mut self.unnormalized[neuron * self.vision_neurons..][..self.vision_neurons];
            let sum = &mut self.sums[neuron];
            let gain = *sum * rate * activity;
            for &(source, activity) in vision {
                row[source] += gain * activity;
            }
            // The vision activities sum to one.
            *sum += gain;
            if *sum > LARGEST_SUM {
                row.iter_mut().for_each(|weight| *weight = (*weight / *sum).max(LEAST_WEIGHT));
                *sum = 1.0;
            }
        }
    }

    /// The weights onto one motor neuron, which sum to one.
    pub(super) fn onto(&self, motor_neuron: usize) -> impl Iterator<Item = f64> {
        let scale = 1.0 / self.sums[motor_neuron];
        let row = &self.unnormalized[motor_neuron * self.vision_neurons..][..self.vision_neurons];
        row.iter().map(move |weight| weight * scale)
    }
}
