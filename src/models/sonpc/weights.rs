//! The Hebbian weights from the vision population to the motor population (eqs. 10 and 11).

use super::lanes::Lanes;
use super::lattice::Lattice;
use super::response::Activity;
use crate::arrays::with_simd;
use crate::memory::bytes_of;

/// The sum above which a row is normalized, long before it could overflow.
const LARGEST_SUM: f64 = 1e30;

/// The least that a weight decays to, so that every vision neuron still drives some motor neuron and the arithmetic
/// never turns subnormal.
const LEAST_WEIGHT: f64 = 1e-200;

/// The weights, as a row per motor neuron that is kept beside its sum. Eq. 11 then changes one number per row, and
/// a sample touches only the weights between active neurons.
#[derive(Clone, Debug)]
pub(super) struct Weights {
    /// The length of a row, which is the number of blocks in the vision lattice.
    row_length: usize,
    unnormalized: Vec<Lanes>,
    sums: Vec<f64>,
}

impl Weights {
    pub(super) fn even(motor_neurons: usize, vision: Lattice) -> Self {
        Self {
            row_length: vision.blocks(),
            unnormalized: vec![Lanes::all(1.0); motor_neurons * vision.blocks()],
            sums: vec![vision.neurons() as f64; motor_neurons],
        }
    }

    pub(super) fn learn(&mut self, motor_lattice: Lattice, motor: &Activity, vision: &Activity, rate: f64) {
        if vision.is_empty() {
            return;
        }
        with_simd(
            #[inline(always)]
            || {
                for (block, shares) in motor {
                    for (lane, neuron) in motor_lattice.neurons_in(*block).enumerate() {
                        if shares.0[lane] > 0.0 {
                            self.strengthen(neuron, rate * shares.0[lane], vision);
                        }
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn strengthen(&mut self, neuron: usize, rate: f64, vision: &Activity) {
        let row = &mut self.unnormalized[neuron * self.row_length..][..self.row_length];
        let sum = &mut self.sums[neuron];
        let gain = *sum * rate;
        for &(block, shares) in vision {
            row[block] = row[block] + shares * gain;
        }
        // The vision activities sum to one.
        *sum += gain;
        if *sum > LARGEST_SUM {
            row.iter_mut().for_each(|weights| *weights = (*weights / *sum).max(Lanes::all(LEAST_WEIGHT)));
            *sum = 1.0;
        }
    }

    /// The weights onto one motor neuron, and the factor that makes them sum to one.
    pub(super) fn onto(&self, motor_neuron: usize) -> (&[Lanes], f64) {
        (
            &self.unnormalized[motor_neuron * self.row_length..][..self.row_length],
            1.0 / self.sums[motor_neuron],
        )
    }

    /// The bytes of heap that the weights hold.
    pub(super) fn bytes(&self) -> usize {
        bytes_of(&self.unnormalized) + bytes_of(&self.sums)
    }
}
