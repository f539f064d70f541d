//! What the analysis needs to know of a network's equations.

use super::Caveat;
use crate::{Result, arrays};

/// How far to each side of a state its slopes are compared.
const NUDGE: f64 = 1e-10;
/// The slopes of a smooth formula differ by less than this across those two nudges.
const SHARPEST_BEND: f64 = 1e-4;
/// A state is at rest if no potential would move by more than this share of the largest within its time constant.
const RESTLESSNESS: f64 = 1e-3;
/// Potentials below this are what is left of activity that has died away.
const SILENCE: f64 = 1e-6;

/// The equations du/dt = (drive − u) / τ without noise, delays or learning, at one state that can be moved.
pub trait Flow {
    fn potentials(&self) -> &[f64];

    /// Each neuron's drive less its potential, which is zero at a fixed point.
    fn gaps(&self) -> &[f64];

    /// du/dt of each neuron, in 1/s.
    fn velocities(&self) -> Vec<f64>;

    fn move_to(&mut self, potentials: Vec<f64>);

    /// Sets a `knob` to a `value`, which counts from the next move. Fails if the network cannot have that value.
    fn tune(&mut self, knob: usize, value: f64) -> Result<()>;

    /// How the gaps change with a small `change` of the potentials.
    fn change_of_gaps(&self, change: &[f64]) -> Vec<f64>;

    /// The Jacobian of du/dt times a `change` of the potentials.
    fn jacobian_times(&self, change: &[f64]) -> Vec<f64>;

    /// The inverse of the shortest time constant, in 1/s.
    fn fastest_rate(&self) -> f64;

    /// The length of a step of the run that these equations stand for, in seconds.
    fn run_step(&self) -> f64;

    /// The orthonormal directions in which the pattern can slide along its neurons without any change.
    fn sliding_directions(&mut self) -> Vec<Vec<f64>>;

    /// The caveats that hold for every state.
    fn caveats(&self) -> Vec<Caveat>;

    fn is_at_rest(&self) -> bool {
        arrays::largest(self.gaps()) <= RESTLESSNESS * arrays::largest(self.potentials()).max(SILENCE)
    }

    /// Whether the slopes differ between the two sides of the state.
    fn is_at_corner(&mut self) -> bool {
        let state = self.potentials().to_vec();
        // Any direction will do that is irregular enough for no formula to cancel it.
        let direction = Vec::from_iter((0..state.len()).map(|neuron| 1.5 + (neuron as f64).powi(2).sin()));
        let [ahead, behind] = [NUDGE, -NUDGE].map(|nudge| {
            let moved =
                state.iter().zip(&direction).map(|(own, along)| own + nudge * along * own.abs().max(1.0));
            self.move_to(moved.collect());
            self.change_of_gaps(&direction)
        });
        self.move_to(state);
        ahead
            .iter()
            .zip(behind)
            .any(|(ahead, behind)| (ahead - behind).abs() > SHARPEST_BEND * ahead.abs().max(1.0))
    }
}
