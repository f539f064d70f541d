//! Three decoders, each fitted on four folds of the rows and tried on the fifth.

use std::f64::consts::TAU;

use faer::{Mat, MatRef};
use nalgebra::Vector2;
use rayon::prelude::*;

use super::cosine::{Cosine, Design};
use super::{Recording, mean_error};
use crate::geometry::sphere::{angle_of, unit};
use crate::memory::{Memory, bytes_of};
use crate::models::population::{Shares, Space, Weighting};
use crate::models::products::{BLOCK, add_product, is_tall, product, smaller_gram, solve};
use crate::statistics::mean;
use crate::{Error, Result, Task};

pub(super) const FOLDS: usize = 5;
/// The ridge's λ, as a share of the mean of XᵀX's diagonal.
const RIDGE: f64 = 0.1;
/// The likelihood's tuning curves never fall below this, in Hz.
pub(super) const FLOOR: f64 = 0.1;
/// The likelihood is tried at this many directions.
const GRID: usize = 360;

/// A way to turn rates into a direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoder {
    /// The population vector: each neuron votes for its preferred direction with its rate above baseline.
    Vector,
    /// Ridge regression from the rates to (cos θ, sin θ).
    Linear,
    /// The likeliest direction on a 1° grid, for independent Poisson neurons with cosine tuning.
    Likelihood,
}

impl Decoder {
    /// All three decoders.
    pub const ALL: [Self; 3] = [Self::Vector, Self::Linear, Self::Likelihood];
}

/// How the rows are dealt into five folds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    /// Row i is in fold i mod 5.
    Interleaved,
    /// Row i of n is in fold ⌊5i/n⌋, so that neighbours in time are held out together.
    Blocks,
}

impl Split {
    pub(crate) fn fold(self, row: usize, rows: usize) -> usize {
        match self {
            Self::Interleaved => row % FOLDS,
            Self::Blocks => FOLDS * row / rows,
        }
    }
}

/// What the decoders answered for each row while it was held out.
#[derive(Clone, Debug)]
pub struct Decoded {
    split: Split,
    angles: [Vec<f64>; 3],
    mean_errors: [f64; 3],
    /// For each fold, the neurons as they were fitted without it.
    voters: Vec<Vec<Voter>>,
}

/// One neuron's part in the population vector.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Voter {
    pub cosine: Cosine,
    /// The neuron's preferred direction times its weight, or zero if it is untuned.
    axis: Vector2<f64>,
}

impl Voter {
    /// What the neuron adds to the population vector when it fires at `rate` Hz.
    pub fn vote(&self, rate: f64) -> Vector2<f64> {
        self.axis * (rate - self.cosine.baseline)
    }
}

impl Decoded {
    /// Each row's decoded direction, from 0 to 2π.
    pub fn angles(&self, decoder: Decoder) -> &[f64] {
        &self.angles[decoder as usize]
    }

    /// The mean absolute angle between decoded and true direction, in radians.
    pub fn mean_error(&self, decoder: Decoder) -> f64 {
        self.mean_errors[decoder as usize]
    }

    /// The neurons as they were fitted without the fold of this `row`.
    pub(crate) fn voters_for(&self, row: usize) -> &[Voter] {
        &self.voters[self.split.fold(row, self.angles[0].len())]
    }

    pub(crate) fn memory(&self) -> Memory {
        let angles: usize = self.angles.iter().map(|angles| bytes_of(angles)).sum();
        let voters: usize = self.voters.iter().map(|fold| bytes_of(fold)).sum();
        Memory::of_state(angles + bytes_of(&self.voters) + voters)
    }
}

impl Recording {
    /// Decodes every row from `neurons`, with decoders fitted to the other folds.
    ///
    /// Fails without neurons, or if holding out a fold leaves fewer than three directions.
    pub fn cross_validate(&self, neurons: &[usize], split: Split, task: &Task) -> Result<Decoded> {
        if neurons.is_empty() || neurons.iter().any(|&neuron| neuron >= self.neurons()) {
            return Err(Error::input(format!("choose one or more of the {} neurons", self.neurons())));
        }
        let rows = self.directions.len();
        let rates: Vec<&[f64]> = neurons.iter().map(|&neuron| self.rates(neuron)).collect();
        task.begin(FOLDS as u64);
        let hold_out = |fold: usize| {
            let (held_out, training): (Vec<usize>, Vec<usize>) =
                (0..rows).partition(|&row| split.fold(row, rows) == fold);
            let design = Design::new(training.iter().map(|&row| self.directions[row])).ok_or_else(|| {
                Error::input(format!(
                    "too few directions: without fold {}, fewer than three different ones are left. \
                     Add rows, or try the other split",
                    fold + 1
                ))
            })?;
            let fitted = FittedDecoders::new(&rates, &training, &design, self.weighting, task)?;
            let mut answers = Vec::new();
            for block in held_out.chunks(BLOCK) {
                task.check()?;
                answers.extend(fitted.decode(&rates, block));
            }
            task.advance(1)?;
            Ok((held_out, answers, fitted.voters))
        };
        let folds: Vec<Result<_>> = (0..FOLDS).into_par_iter().map(hold_out).collect();
        let mut angles = [(); 3].map(|()| vec![0.0; rows]);
        let mut voters = Vec::new();
        for fold in folds {
            let (held_out, answers, own_voters) = fold?;
            for (row, answers) in held_out.into_iter().zip(answers) {
                angles.iter_mut().zip(answers).for_each(|(angles, answer)| angles[row] = answer);
            }
            voters.push(own_voters);
        }
        let mean_errors = angles.each_ref().map(|angles| mean_error(angles, &self.directions));
        Ok(Decoded { split, angles, mean_errors, voters })
    }
}

/// The three decoders, fitted to some training rows. Each starts with an affine map of the rates, so one
/// product serves them: its outputs are the log-likelihood at each point of the grid, the population vector and the
/// regression.
pub(super) struct FittedDecoders {
    voters: Vec<Voter>,
    weights: Mat<f64>,
    offsets: Vec<f64>,
}

impl FittedDecoders {
    pub(super) fn new(
        rates: &[&[f64]],
        training: &[usize],
        design: &Design,
        weighting: Weighting,
        task: &Task,
    ) -> Result<Self> {
        let mut centred = Vec::with_capacity(rates.len() * training.len());
        let mut tuning = Vec::new();
        let mut means = Vec::new();
        for rates in rates {
            let start = centred.len();
            centred.extend(training.iter().map(|&row| rates[row]));
            let own = &mut centred[start..];
            let mean = mean(own.iter().copied()).unwrap_or_default();
            tuning.push(design.fit(own));
            own.iter_mut().for_each(|rate| *rate -= mean);
            means.push(mean);
        }
        let regression = ridge(
            MatRef::from_column_major_slice(&centred, training.len(), rates.len()),
            MatRef::from_row_major_slice(design.centred.as_flattened(), training.len(), 2),
            task,
        )?;

        let grid: Vec<Vector2<f64>> = (0..GRID).map(|point| unit(grid_angle(point))).collect();
        let mut weights = Mat::zeros(GRID + 4, rates.len());
        let mut offsets = vec![0.0; GRID + 2];
        offsets.extend([design.mean.x, design.mean.y]);
        let votes = vote_axes(&tuning, weighting);
        for (neuron, (cosine, axis)) in tuning.iter().zip(&votes).enumerate() {
            let weights = weights.col_as_slice_mut(neuron);
            // The log-likelihood is T Σ (rate ln f − f), so a row's duration T does not move its peak.
            for (point, &direction) in grid.iter().enumerate() {
                let expected = cosine.rate_along(direction).max(FLOOR);
                weights[point] = expected.ln();
                offsets[point] -= expected;
            }
            for k in 0..2 {
                weights[GRID + k] = axis[k];
                offsets[GRID + k] -= axis[k] * cosine.baseline;
                weights[GRID + 2 + k] = regression[(neuron, k)];
                offsets[GRID + 2 + k] -= regression[(neuron, k)] * means[neuron];
            }
        }
        let voters = tuning.iter().zip(votes).map(|(cosine, axis)| Voter { cosine: *cosine, axis }).collect();
        Ok(Self { voters, weights, offsets })
    }

    /// For each row, the answers in the order of [`Decoder::ALL`].
    pub(super) fn decode(&self, rates: &[&[f64]], rows: &[usize]) -> Vec<[f64; 3]> {
        let inputs: Vec<f64> = rates.iter().flat_map(|rates| rows.iter().map(|&row| rates[row])).collect();
        let inputs = MatRef::from_row_major_slice(&inputs, rates.len(), rows.len());
        let mut outputs = Mat::from_fn(GRID + 4, rows.len(), |output, _| self.offsets[output]);
        add_product(&mut outputs, self.weights.as_ref(), inputs);
        let answers = |column: usize| {
            let (scores, vectors) = outputs.col_as_slice(column).split_at(GRID);
            let highest = scores.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            let likeliest = scores.iter().position(|&score| score == highest).unwrap_or(0);
            let vector = angle_of(Vector2::new(vectors[0], vectors[1]));
            let linear = angle_of(Vector2::new(vectors[2], vectors[3]));
            [vector, linear, grid_angle(likeliest)]
        };
        (0..rows.len()).map(answers).collect()
    }
}

/// Each neuron's preferred direction, times its share among those that have one.
fn vote_axes(tuning: &[Cosine], weighting: Weighting) -> Vec<Vector2<f64>> {
    let tuned: Vec<_> = tuning.iter().filter_map(|cosine| Some(cosine.axis()?.push(0.0))).collect();
    let shares = Shares::new(weighting, Space::Ring, &tuned);
    let mut shares = (0..tuned.len()).map(|index| shares.of(index));
    tuning
        .iter()
        .map(|cosine| cosine.axis().and_then(|axis| Some(axis * shares.next()?)).unwrap_or_default())
        .collect()
}

fn grid_angle(point: usize) -> f64 {
    TAU * point as f64 / GRID as f64
}

/// (XᵀX + λ)⁻¹ Xᵀ Y, or with more neurons than rows the equal and smaller Xᵀ (XXᵀ + λ)⁻¹ Y.
fn ridge(x: MatRef<f64>, y: MatRef<f64>, task: &Task) -> Result<Mat<f64>> {
    let gram = smaller_gram(x, task)?;
    let trace: f64 = (0..gram.nrows()).map(|i| gram[(i, i)]).sum();
    // If no rate varies, any λ gives weights of zero.
    let lambda = (RIDGE * trace / x.ncols() as f64).max(1e-200);
    if is_tall(x) {
        return solve(gram, lambda, product(x.transpose(), y).as_ref());
    }
    Ok(product(x.transpose(), solve(gram, lambda, y)?.as_ref()))
}
