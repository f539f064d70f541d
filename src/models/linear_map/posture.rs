//! A map that depends on a parameter: an arm's inverse Jacobian (section 3.4.3).

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;
use std::sync::Arc;

use nalgebra::{Matrix3, Vector2, Vector3};
use rand::RngExt;

use super::learning::most_active;
use super::{Code, Network, normalized};
use crate::geometry::arm::Arm;
use crate::models::population::{Space, Tuning};
use crate::random::Generator;

const SHOULDER_CELLS: usize = 24;
const ELBOW_CELLS: usize = 12;
/// The share of the input neurons whose weights learn from a movement.
const WINNERS: f64 = 0.03;

/// Weights 𝓜 = 𝓥 p from hand velocity to joint velocity, where p is a code of the posture (eq. 3.9).
///
/// The posture cells tile both joints with triangular tuning, so four are active at a time.
#[derive(Clone, Debug)]
pub struct PostureMap {
    arm: Arm,
    input: Code,
    output: Code,
    /// For each posture cell, a synapse for every input neuron.
    synapses: Arc<Vec<Synapse>>,
    generator: Generator,
    movements: u64,
}

/// The weights 𝓥ᵢⱼₖ for all i, which are Fᵢ · `joints`.
#[derive(Clone, Copy, Debug, Default)]
struct Synapse {
    joints: [f64; 2],
    /// Σ p x² over the movements that it has learned from.
    evidence: f64,
}

impl PostureMap {
    /// The elbow's range in radians, 10° to 175°. The shoulder turns freely.
    pub const ELBOW_RANGE: RangeInclusive<f64> = PI / 18.0..=PI * 35.0 / 36.0;

    /// A map that knows nothing yet. Both codes are rings, and are given cosine tuning.
    pub fn new(arm: Arm, input: Code, output: Code, generator: Generator) -> Self {
        let synapses = vec![Synapse::default(); SHOULDER_CELLS * ELBOW_CELLS * input.neuron_count()];
        let [input, output] = [input, output].map(|code| code.with_tuning(Tuning::Cosine));
        Self { arm, input, output, synapses: Arc::new(synapses), generator, movements: 0 }
    }

    /// The number of movements made so far.
    pub fn movements(&self) -> u64 {
        self.movements
    }

    /// Makes one small random movement at a random posture, learns from it, and returns the posture.
    ///
    /// The rule is eq. 3.10, for the winning input neurons only (section 3.4.2).
    pub fn babble(&mut self) -> Vector2<f64> {
        let shoulder = self.generator.random_range(-PI..PI);
        let posture = Vector2::new(shoulder, self.generator.random_range(Self::ELBOW_RANGE));
        let joints = Space::Ring.random_direction(&mut self.generator).xy();
        let responses = self.input.responses(&(self.arm.jacobian(posture) * joints).push(0.0));
        let cells = active_cells(posture).map(|(cell, activity)| (cell * responses.len(), activity));
        let synapses = Arc::make_mut(&mut self.synapses);
        for (neuron, x) in most_active(&responses, WINNERS) {
            let recalled = |joint: usize| -> f64 {
                cells.iter().map(|(first, p)| p * synapses[first + neuron].joints[joint]).sum()
            };
            let error = [joints.x - recalled(0) * x, joints.y - recalled(1) * x];
            for (first, p) in cells.into_iter().filter(|(_, p)| *p > 0.0) {
                let Synapse { joints, evidence } = &mut synapses[first + neuron];
                *evidence += p * x * x;
                let rate = p * x / *evidence;
                *joints = [joints[0] + rate * error[0], joints[1] + rate * error[1]];
            }
        }
        self.movements += 1;
        posture
    }

    /// The network at a `posture`. It turns metres of the hand into radians of the joints.
    pub fn network_at(&self, posture: Vector2<f64>) -> Network {
        let mut network = Network::blank(self.input.clone(), self.output.clone());
        let count = self.input.neuron_count();
        let (shoulder, elbow) = Arc::make_mut(&mut network.rows).split_at_mut(count);
        for (cell, p) in active_cells(posture) {
            for (neuron, synapse) in self.synapses[cell * count..][..count].iter().enumerate() {
                shoulder[neuron] += p * synapse.joints[0];
                elbow[neuron] += p * synapse.joints[1];
            }
        }
        // The map grows steeply towards a straight elbow. Gain control keeps the output from clipping.
        let (_, size) = normalized(&network.matrix());
        Network { gain: 1.0 / size, output_unit: size, ..network }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.synapses.as_slice())
    }

    /// The inverse Jacobian that the map should find at a `posture`.
    pub(crate) fn goal(&self, posture: Vector2<f64>) -> Matrix3<f64> {
        self.arm.jacobian(posture).try_inverse().unwrap_or_default().fixed_resize(0.0)
    }

    /// The hand velocity, in metres per second, that heads for the reachable point nearest to `target`.
    pub fn pull(&self, posture: Vector2<f64>, target: Vector2<f64>) -> Vector3<f64> {
        const TOP_SPEED: f64 = 0.6;
        const CLOSING_SECONDS: f64 = 0.12;
        let radius = |elbow: &f64| self.arm.hand(Vector2::new(0.0, *elbow)).norm();
        let reach = target.norm().clamp(radius(Self::ELBOW_RANGE.end()), radius(Self::ELBOW_RANGE.start()));
        let aim = target.try_normalize(0.0).unwrap_or(Vector2::x()) * reach;
        ((aim - self.arm.hand(posture)) / CLOSING_SECONDS).cap_magnitude(TOP_SPEED).push(0.0)
    }

    /// The posture after `dt` seconds at a `joint_velocity`, within the joints' range and speed.
    pub fn moved(posture: Vector2<f64>, joint_velocity: &Vector3<f64>, dt: f64) -> Vector2<f64> {
        const TOP_RADIANS_PER_SECOND: f64 = 6.0;
        let moved = posture + joint_velocity.xy().cap_magnitude(TOP_RADIANS_PER_SECOND) * dt;
        Vector2::new(moved.x, moved.y.clamp(*Self::ELBOW_RANGE.start(), *Self::ELBOW_RANGE.end()))
    }
}

/// The four posture cells that respond, with activities p that sum to 1.
fn active_cells(posture: Vector2<f64>) -> [(usize, f64); 4] {
    let (straightest, most_bent) = PostureMap::ELBOW_RANGE.into_inner();
    let shoulder = posture.x.rem_euclid(TAU) / TAU * SHOULDER_CELLS as f64;
    let elbow =
        ((posture.y - straightest) / (most_bent - straightest)).clamp(0.0, 1.0) * (ELBOW_CELLS - 1) as f64;
    let column = shoulder as usize;
    let row = (elbow as usize).min(ELBOW_CELLS - 2);
    let tent = |position: f64, cell: usize| 1.0 - (position - cell as f64).abs();
    [(column, row), (column, row + 1), (column + 1, row), (column + 1, row + 1)].map(|(column, row)| {
        (column % SHOULDER_CELLS * ELBOW_CELLS + row, tent(shoulder, column) * tent(elbow, row))
    })
}
