//! Finding the lowest point of a landscape, with basin's optimisers.

use std::cell::Cell;

use basin::{
    Bobyqa, BoxBounds, ConstraintDescription, ConstraintSet, ConstraintSolveError, Constraints, CostFunction,
    DenseMatrix, Executor, Jacobian, Residual, TrustRegionReflective,
};

use super::free::Free;
use super::landscape::{Best, Landscape, shifted};
use crate::{Error, Result};

/// For each free parameter, a scan has so many points, and a descent may try so many.
const SCAN_POINTS: usize = 10;
const MOST_TRIES: usize = 150;

/// The step of a slope, as a share of the range. A smaller one would show where runs count as settled.
const SLOPE_STEP: f64 = 1e-5;

/// A descent ends once its steps are this share of the range.
const SMOOTH_RESOLUTION: f64 = 1e-7;
const NOISY_RESOLUTION: f64 = 1e-3;

/// Targets are met once the distance to them is this share of their size.
const MET: f64 = 1e-7;

pub struct Search {
    pub best: Best,
    pub is_noisy: bool,
    /// Whether least squares was used, and not BOBYQA.
    pub has_used_slopes: bool,
    /// Whether the last descent ended by itself, and not for lack of tries.
    pub has_ended: bool,
}

/// Why an optimiser is stopped from outside.
enum Stop {
    Met,
    OutOfTries,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// A landscape as the optimisers see it.
struct Problem<'a> {
    landscape: &'a Landscape<'a>,
    bounds: [Vec<f64>; 2],
    tries_left: Cell<usize>,
    /// The highest loss so far. A point without a result counts as a little worse.
    worst: Cell<f64>,
}

fn is_met(landscape: &Landscape<'_>) -> bool {
    let size = landscape.aims.wanted.norm().max(1e-3);
    landscape.aims.are_squares() && landscape.best().is_some_and(|best| best.loss.sqrt() <= MET * size)
}

impl Problem<'_> {
    fn outputs(&self, point: &[f64]) -> std::result::Result<Option<nalgebra::DVector<f64>>, Stop> {
        self.tries_left.set(self.tries_left.get().checked_sub(1).ok_or(Stop::OutOfTries)?);
        let outputs = self.landscape.try_one(point)?;
        if is_met(self.landscape) { Err(Stop::Met) } else { Ok(outputs.ok()) }
    }
}

impl Constraints for Problem<'_> {
    type Set = ConstraintSet<BoxBounds<Vec<f64>>>;

    fn constraints(&self) -> <Self::Set as ConstraintDescription>::Borrowed<'_> {
        ConstraintSet::new().with_bounds(BoxBounds::new(Some(&self.bounds[0]), Some(&self.bounds[1])))
    }
}

impl CostFunction for Problem<'_> {
    type Param = Vec<f64>;
    type Output = f64;
    type Error = Stop;

    fn cost(&self, point: &Vec<f64>) -> std::result::Result<f64, Stop> {
        let (worst, best) = (self.worst.get(), self.landscape.best().map_or(0.0, |best| best.loss));
        let Some(outputs) = self.outputs(point)? else {
            return Ok(worst + (worst - best).max(0.1 * worst.abs()));
        };
        let loss = self.landscape.aims.loss(&outputs);
        self.worst.set(worst.max(loss));
        Ok(loss)
    }
}

impl Residual for Problem<'_> {
    type Param = Vec<f64>;
    type Output = Vec<f64>;
    type Error = Stop;

    fn residual(&self, point: &Vec<f64>) -> std::result::Result<Vec<f64>, Stop> {
        let aims = self.landscape.aims;
        let residuals = self.outputs(point)?.map(|outputs| aims.residuals(&outputs).as_slice().to_vec());
        // The optimiser steps back from a point whose residuals are not finite.
        Ok(residuals.unwrap_or_else(|| vec![f64::INFINITY; aims.wanted.len()]))
    }
}

impl Jacobian for Problem<'_> {
    type Jacobian = DenseMatrix;

    fn jacobian(&self, point: &Vec<f64>) -> std::result::Result<DenseMatrix, Stop> {
        let inwards = |index: usize| [0.0, SLOPE_STEP.copysign(0.5 - point[index])];
        let (slopes, weights) = (self.landscape.slopes(point, inwards)?, &self.landscape.aims.weights);
        Ok(DenseMatrix::from_fn(slopes.nrows(), slopes.ncols(), |row, column| {
            weights[row] * slopes[(row, column)]
        }))
    }
}

/// Points that cover the ranges evenly, in any number of `dimensions`: the additive sequence of the generalised golden ratio.
fn scan(dimensions: usize) -> Vec<Vec<f64>> {
    let ratio = (0..40).fold(2.0, |ratio: f64, _| (1.0 + ratio).powf(1.0 / (dimensions + 1) as f64));
    let point = |index: usize| {
        (1..=dimensions as i32).map(|axis| (0.5 + index as f64 / ratio.powi(axis)).fract()).collect()
    };
    (0..SCAN_POINTS * dimensions).map(point).collect()
}

/// Moves each whole number by one for as long as that helps. Between two of them the loss is flat, where BOBYQA may stop.
fn step_whole_numbers(landscape: &Landscape<'_>) -> Result<()> {
    for _ in 0..MOST_TRIES {
        let Some(Best { point, loss, .. }) = landscape.best() else { break };
        let wholes = landscape.free.iter().enumerate().filter(|(_, free)| free.is_whole());
        let neighbours = wholes.flat_map(|(index, free)| {
            let number = free.number_at(point[index]).round();
            [number - 1.0, number + 1.0].map(|next| shifted(&point, index, free.share_of(next)))
        });
        landscape.try_all(&Vec::from_iter(neighbours))?;
        if landscape.best().is_none_or(|best| best.loss >= loss) {
            break;
        }
    }
    Ok(())
}

/// Goes downhill from a point at which there is a result.
fn descend(landscape: &Landscape<'_>, from: &Best, is_noisy: bool) -> Result<Search> {
    let count = from.point.len();
    let problem = Problem {
        landscape,
        bounds: [vec![0.0; count], vec![1.0; count]],
        tries_left: Cell::new(MOST_TRIES * count),
        worst: Cell::new(from.loss),
    };
    let has_used_slopes =
        landscape.aims.are_squares() && !is_noisy && !landscape.free.iter().any(Free::is_whole);
    let start = from.point.clone();
    let ended = if has_used_slopes {
        let solver = TrustRegionReflective::new()
            .with_absolute_scaled_gradient_tolerance(0.0)
            .with_initial_radius(0.3)
            .with_max_inner_attempts(12)
            .with_relative_cost_change_tolerance(1e-7)
            .with_relative_iterate_change_tolerance(SMOOTH_RESOLUTION);
        Executor::from_start(problem, solver, start).max_iter(u64::MAX).run().map(drop)
    } else {
        let resolution = if is_noisy { NOISY_RESOLUTION } else { 100.0 * SMOOTH_RESOLUTION };
        let solver = Bobyqa::new().with_initial_radius(0.15).with_final_radius(resolution);
        Executor::from_start(problem, solver, start).max_iter(u64::MAX).run().map(drop)
    };
    let has_ended = match ended {
        Ok(()) | Err(ConstraintSolveError::Evaluation(Stop::Met)) => true,
        Err(ConstraintSolveError::Evaluation(Stop::Failed(error))) => return Err(error),
        Err(_) => false,
    };
    step_whole_numbers(landscape)?;
    Ok(Search {
        best: landscape.best().unwrap_or_else(|| from.clone()),
        is_noisy,
        has_used_slopes,
        has_ended,
    })
}

/// The best of the scene's own values and a scan, which is also tried at `known` points.
fn best_of_scan(landscape: &Landscape<'_>, known: &[Vec<f64>]) -> Result<Best> {
    let points = [&[landscape.start()], known, &scan(landscape.free.len())].concat();
    let first_failure = landscape.try_all(&points)?.into_iter().find_map(Result::err);
    let failure = || first_failure.unwrap_or(Error::Cancelled).at("no values that were tried give a result");
    landscape.best().ok_or_else(failure)
}

/// Searches. If the outputs depend on the seed, they are averaged over so many `seeds`.
pub fn lowest(landscape: &Landscape<'_>, seeds: usize) -> Result<Search> {
    landscape.task.begin((4 * SCAN_POINTS * landscape.free.len() + 10) as u64);
    // A target that can be reached from the scene's own values is met there, and not anywhere else.
    let is_near = landscape.aims.are_targets() && landscape.try_one(&landscape.start())?.is_ok();
    let mut best = landscape.best().filter(|_| is_near).map_or_else(|| best_of_scan(landscape, &[]), Ok)?;
    if !landscape.is_noisy_at(&best.point)? {
        let mut search = descend(landscape, &best, false)?;
        if is_near && !is_met(landscape) {
            let scanned = best_of_scan(landscape, &[])?;
            if scanned.loss < search.best.loss {
                search = descend(landscape, &scanned, false)?;
            }
        }
        // The noise itself may be what is fitted.
        if !landscape.is_noisy_at(&search.best.point)? {
            return Ok(search);
        }
        best = search.best;
    }
    landscape.average_over(seeds);
    landscape.task.begin((4 * SCAN_POINTS * landscape.free.len() + 10) as u64);
    descend(landscape, &best_of_scan(landscape, &[best.point])?, true)
}
