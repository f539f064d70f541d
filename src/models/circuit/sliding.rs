//! The directions in which a pattern can slide along its neurons without any change.
//!
//! Such a mode would have the eigenvalue 0 if there were infinitely many neurons. With a finite number it is slightly above or below,
//! which says nothing about the pattern's stability.

use super::{Axis, CircuitFlow, Grid, Space};
use crate::arrays::{self, length};
use crate::models::stability::Flow;

/// A shift is a symmetry if the equations change by less than this share of what it does to the state.
const ASYMMETRY: f64 = 1e-5;
/// A state that a shift changes by less than this share of its size is flat.
const FLAT: f64 = 1e-9;

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

fn runs_along(grid: &Grid, axis: Axis) -> bool {
    grid.space.has(axis) && grid.space != Space::Sphere
}

/// The `values` of all neurons, with each group's moved along an `axis` by its number of `places`. An edge repeats its last value.
fn shifted(flow: &CircuitFlow, values: &[f64], axis: Axis, places: impl Fn(&Grid) -> isize) -> Vec<f64> {
    let mut result = values.to_vec();
    for (group, grid) in flow
        .network()
        .circuit()
        .groups
        .iter()
        .map(|group| &group.grid)
        .enumerate()
        .filter(|(_, grid)| runs_along(grid, axis))
    {
        let (neurons, side) = (flow.neurons_of(group), grid.side(axis) as isize);
        let stride = if axis == Axis::X { grid.side(Axis::Y) } else { 1 };
        for (neuron, value) in result[neurons.clone()].iter_mut().enumerate() {
            let own = neuron / stride % side as usize;
            let other = own as isize + places(grid);
            let other =
                if grid.space.is_periodic() { other.rem_euclid(side) } else { other.clamp(0, side - 1) };
            *value = values[neurons.start + neuron - own * stride + other as usize * stride];
        }
    }
    result
}

/// The slope of the state along an `axis`, if the state is not flat along it and the equations are the same after a shift.
fn slope_along(flow: &mut CircuitFlow, axis: Axis) -> Option<Vec<f64>> {
    let grids = Vec::from_iter(flow.network().circuit().groups.iter().map(|group| group.grid));
    let sides = grids.iter().filter(|grid| runs_along(grid, axis)).map(|grid| grid.side(axis));
    let common = sides.reduce(greatest_common_divisor).filter(|common| *common > 2)?;
    let by_a_step = |grid: &Grid| (grid.side(axis) / common) as isize;
    let (state, expected) = (flow.potentials().to_vec(), shifted(flow, flow.gaps(), axis, by_a_step));
    let moved = shifted(flow, &state, axis, by_a_step);
    let distance = |one: &[f64], other: &[f64]| {
        length(&Vec::from_iter(one.iter().zip(other).map(|(one, other)| one - other)))
    };
    let change = Some(distance(&moved, &state)).filter(|change| *change > FLAT * length(&state).max(1.0))?;
    flow.move_to(moved);
    let is_symmetric = distance(flow.gaps(), &expected) < ASYMMETRY * change;
    flow.move_to(state);
    is_symmetric.then(|| slope(flow, axis))
}

/// The state's slope along an `axis`, up to a common factor.
pub fn slope(flow: &CircuitFlow, axis: Axis) -> Vec<f64> {
    let [mut slope, behind] = [1, -1].map(|places| shifted(flow, flow.potentials(), axis, |_| places));
    arrays::update(&mut slope, &behind, |ahead, behind| ahead - behind);
    for (index, group) in flow.network().circuit().groups.iter().enumerate() {
        slope[flow.neurons_of(index)]
            .iter_mut()
            .for_each(|difference| *difference *= group.grid.side(axis) as f64);
    }
    slope
}

/// The orthonormal directions in which the state of a `flow` can slide: none, one, or on a sheet two.
pub fn directions(flow: &mut CircuitFlow) -> Vec<Vec<f64>> {
    let mut directions: Vec<Vec<f64>> = Vec::new();
    for mut slope in Axis::BOTH.into_iter().filter_map(|axis| slope_along(flow, axis)) {
        let whole = length(&slope);
        for earlier in &directions {
            arrays::remove_along(&mut slope, earlier);
        }
        // Oblique stripes slide the same way along both axes.
        let left = length(&slope);
        if left > 0.01 * whole {
            directions.push(slope.into_iter().map(|value| value / left).collect());
        }
    }
    directions
}
