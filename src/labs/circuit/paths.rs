//! The paths that a circuit of two units takes from the places that were clicked in its phase plane.

use std::sync::Arc;

use crate::models::circuit::Network;

const MOST_PATHS: usize = 8;
/// A path is followed for so many of the longer time constant.
const LENGTH: f64 = 40.0;
const MOST_STEPS: usize = 50_000;
const MOST_POINTS: usize = 1000;

#[derive(Clone, Default)]
pub struct ClickedPaths {
    /// The two potentials along each path, the oldest path first.
    pub paths: Vec<Arc<[[f64; 2]]>>,
    /// The model time of the last click, in seconds.
    pub time: Option<f64>,
    /// The plane's ranges at the first click, which hold while there are paths. Each click near an edge would otherwise widen them.
    pub ranges: Option<[[f64; 2]; 2]>,
}

impl ClickedPaths {
    /// Adds the path that a `network` will take from its present state, in a plane with these `ranges`.
    pub fn add(&mut self, network: &Network, ranges: [[f64; 2]; 2]) {
        let mut ahead = network.clone();
        let tau = (0..2).map(|unit| network.time_constant_range(unit)[1]).fold(0.0, f64::max);
        let steps = network.circuit().steps_in(LENGTH * tau).clamp(1, MOST_STEPS);
        let stride = steps.div_ceil(MOST_POINTS);
        let point = |_| {
            let place = [0, 1].map(|unit| ahead.layers()[unit].potentials()[0]);
            (0..stride).for_each(|_| ahead.step());
            place
        };
        self.paths.push((0..=steps / stride).map(point).collect());
        self.paths.drain(..self.paths.len().saturating_sub(MOST_PATHS));
        (self.time, self.ranges) = (Some(network.time()), Some(ranges));
    }

    /// Call it when the equations change, so that the paths no longer hold.
    pub fn forget(&mut self) {
        *self = Self { time: self.time, ..Self::default() };
    }
}
