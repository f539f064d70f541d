//! The latent space: where each neuron sits among its neighbours.

use std::ops::Range;

/// A neighbourhood weight (eq. 3) below this moves no neuron.
const LEAST_PULL: f64 = 1e-6;

/// A rectangular lattice of neurons, or a chain if one side is 1.
///
/// The neuron at place `[i, j]` has the index `i + j * sides[0]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lattice {
    pub(crate) sides: [usize; 2],
}

impl Lattice {
    /// The lattice for data of `dimensions` coordinates. A sheet would have to fold to fit on a
    /// line, so one coordinate gets a chain as long as the longer side.
    pub(crate) fn for_data(sides: [usize; 2], dimensions: usize) -> Self {
        Self { sides: if dimensions == 1 { [sides[0].max(sides[1]), 1] } else { sides } }
    }

    pub(crate) fn neurons(self) -> usize {
        self.sides[0] * self.sides[1]
    }

    pub(crate) fn longer_side(self) -> usize {
        self.sides[0].max(self.sides[1])
    }

    pub(crate) fn place(self, neuron: usize) -> [usize; 2] {
        [neuron % self.sides[0], neuron / self.sides[0]]
    }

    pub(crate) fn neuron(self, place: [usize; 2]) -> usize {
        place[0] + place[1] * self.sides[0]
    }

    /// Every pair of neurons that are one step apart.
    pub(crate) fn edges(self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.neurons()).flat_map(move |neuron| {
            let [i, j] = self.place(neuron);
            let left = (i > 0).then(|| [neuron - 1, neuron]);
            left.into_iter().chain((j > 0).then(|| [neuron - self.sides[0], neuron]))
        })
    }

    /// Whether two neurons touch, by a side or by a corner.
    pub(crate) fn adjacent(self, a: usize, b: usize) -> bool {
        let a = self.place(a);
        let b = self.place(b);
        a[0].abs_diff(b[0]) <= 1 && a[1].abs_diff(b[1]) <= 1
    }
}

/// The neighbourhood function of eq. 3. It is a product of one Gaussian per axis of the lattice,
/// so a short table by offset serves every neuron, and the virtual ones too.
#[derive(Clone, Debug, Default)]
pub(super) struct Neighbourhood {
    by_offset: Vec<f64>,
}

impl Neighbourhood {
    /// Tabulates a Gaussian whose standard deviation is `width` lattice steps.
    pub(super) fn set_width(&mut self, width: f64, lattice: Lattice) {
        // exp(−c(k+1)²) = exp(−ck²) · exp(−c)^(2k+1), so one exponential is enough.
        let first = (-0.5 / (width * width)).exp();
        let mut weight = 1.0;
        let mut ratio = first;
        self.by_offset.clear();
        while weight >= LEAST_PULL && self.by_offset.len() < 2 * lattice.longer_side() {
            self.by_offset.push(weight);
            weight *= ratio;
            ratio *= first * first;
        }
    }

    /// The factor of one axis, for neurons `offset` steps apart on it.
    pub(super) fn along(&self, offset: usize) -> f64 {
        self.by_offset.get(offset).copied().unwrap_or(0.0)
    }

    /// The positions on an axis of `side` neurons that a winner at `position` reaches.
    pub(super) fn span(&self, position: usize, side: usize) -> Range<usize> {
        let reach = self.by_offset.len();
        (position + 1).saturating_sub(reach)..(position + reach).min(side)
    }
}
