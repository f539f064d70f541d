//! Two decoders that assume no shape of tuning: Bayes with the measured curves, and a linear discriminant.

use std::f64::consts::TAU;

use faer::{Mat, MatRef};
use rayon::prelude::*;

use super::decoders::{FLOOR, FOLDS};
use super::discriminant::discriminant;
use super::{Recording, Sectors, Split};
use crate::geometry::sphere::{angle_of, unit};
use crate::memory::{Memory, bytes_of};
use crate::models::products::{BLOCK, add_product};
use crate::statistics::median;
use crate::{Result, Task};

/// At how many points a tuning curve is smoothed, for continuous directions.
const GRID: usize = 120;
/// How many classes the discriminant divides continuous directions into.
const CLASSES: usize = 16;
/// The smoothing kernel's standard deviation is this many radians, times the number of rows to the power −1/5.
const BANDWIDTH: f64 = 1.0;

/// Each row's answer while it was held out, from 0 to 2π.
pub struct Classified {
    /// The Bayes decoder's answers. Signed values have none, since they have no Poisson likelihood.
    pub bayes: Option<Vec<f64>>,
    pub discriminant: Vec<f64>,
}

impl Classified {
    pub fn memory(&self) -> Memory {
        Memory::of_state(self.bayes.as_deref().map_or(0, bytes_of) + bytes_of(&self.discriminant))
    }
}

/// A log-probability for each of some directions, as an affine map of the rates.
pub(super) struct Scores {
    pub angles: Vec<f64>,
    /// A row for each direction, and a column for each neuron.
    pub weights: Mat<f64>,
    pub offsets: Vec<f64>,
    /// The answer is the posterior's circular mean, and not its peak.
    pub interpolates: bool,
}

impl Recording {
    /// Decodes every row from `neurons`, as [`cross_validate`](Self::cross_validate) does.
    pub(crate) fn classify(&self, neurons: &[usize], split: Split, task: &Task) -> Result<Classified> {
        let rates: Vec<&[f64]> = neurons.iter().map(|&neuron| self.rates(neuron)).collect();
        let rows = self.directions.len();
        let cross_validate = |sectors: usize, fit: &(dyn Fn(&Sectors) -> Result<Scores> + Sync)| {
            let sectors = Sectors::new(&self.directions, sectors);
            let hold_out = |fold: usize| {
                let scores = fit(&sectors.among(|row| split.fold(row, rows) != fold))?;
                let held_out: Vec<usize> = (0..rows).filter(|&row| split.fold(row, rows) == fold).collect();
                let answers =
                    held_out.chunks(BLOCK).map(|block| task.check().map(|()| scores.decode(&rates, block)));
                Ok(answers.collect::<Result<Vec<_>>>()?.into_iter().flatten())
            };
            let mut folds: Vec<_> = (0..FOLDS).into_par_iter().map(hold_out).collect::<Result<_>>()?;
            Ok((0..rows).filter_map(|row| folds[split.fold(row, rows)].next()).collect::<Vec<f64>>())
        };
        let seconds = median(self.durations.iter().copied()).unwrap_or(1.0);
        let bayes =
            (!self.is_signed).then(|| cross_validate(GRID, &|training| Ok(bayes(&rates, training, seconds))));
        let discriminant: Result<_> =
            cross_validate(CLASSES, &|training| discriminant(&rates, training, task));
        Ok(Classified { bayes: bayes.transpose()?, discriminant: discriminant? })
    }

    /// Bayes, unless the values are signed, and the discriminant, fitted to some neurons' `rates` in all rows. Bayes is for rows that
    /// last this many `seconds`.
    pub(super) fn classifiers(
        &self,
        rates: &[&[f64]],
        seconds: f64,
        task: &Task,
    ) -> Result<(Option<Scores>, Scores)> {
        let bayes = (!self.is_signed).then(|| bayes(rates, &Sectors::new(&self.directions, GRID), seconds));
        Ok((bayes, discriminant(rates, &Sectors::new(&self.directions, CLASSES), task)?))
    }
}

/// The Bayes decoder for independent Poisson neurons and a flat prior, in rows that last this many `seconds`.
fn bayes(rates: &[&[f64]], training: &Sectors, seconds: f64) -> Scores {
    let sum = |sector: usize, neuron: usize| {
        training.rows[sector].iter().map(|&row| rates[neuron][row]).sum::<f64>()
    };
    let sums = Mat::from_fn(training.angles.len(), rates.len(), sum);
    let (angles, shares) = smoothing(training);
    let mut curves = Mat::zeros(angles.len(), rates.len());
    add_product(&mut curves, shares.as_ref(), sums.as_ref());
    let expected = |point: usize, neuron: usize| f64::max(curves[(point, neuron)], FLOOR);
    Scores {
        weights: Mat::from_fn(angles.len(), rates.len(), |point, neuron| {
            seconds * expected(point, neuron).ln()
        }),
        offsets: (0..angles.len())
            .map(|point| -seconds * (0..rates.len()).map(|neuron| expected(point, neuron)).sum::<f64>())
            .collect(),
        angles,
        interpolates: !training.are_targets,
    }
}

/// The directions at which tuning is measured, and for each the share that a row of each sector has in it.
fn smoothing(training: &Sectors) -> (Vec<f64>, Mat<f64>) {
    let count = training.angles.len();
    let size = |sector: usize| training.rows[sector].len() as f64;
    if training.are_targets {
        let share = |point: usize, sector: usize| if point == sector { 1.0 / size(sector) } else { 0.0 };
        return (training.angles.clone(), Mat::from_fn(count, count, share));
    }
    let rows: f64 = (0..count).map(size).sum();
    let concentration = (BANDWIDTH * rows.powf(-0.2)).powi(-2);
    let kernel =
        |angle: f64, sector: usize| (concentration * ((angle - training.angles[sector]).cos() - 1.0)).exp();
    let support = |angle: f64| (0..count).map(|sector| size(sector) * kernel(angle, sector)).sum::<f64>();
    // Far from every row there is nothing to estimate a rate from.
    let grid = (0..GRID).map(|point| TAU * point as f64 / GRID as f64);
    let (angles, supports): (Vec<f64>, Vec<f64>) =
        grid.map(|angle| (angle, support(angle))).filter(|(_, support)| *support > 0.5).unzip();
    let shares =
        Mat::from_fn(angles.len(), count, |point, sector| kernel(angles[point], sector) / supports[point]);
    (angles, shares)
}

impl Scores {
    /// The score of each direction, with a column for each of the `rows`.
    pub fn of_rows(&self, rates: &[&[f64]], rows: &[usize]) -> Mat<f64> {
        let inputs: Vec<f64> = rates.iter().flat_map(|rates| rows.iter().map(|&row| rates[row])).collect();
        let mut scores = Mat::from_fn(self.angles.len(), rows.len(), |point, _| self.offsets[point]);
        add_product(
            &mut scores,
            self.weights.as_ref(),
            MatRef::from_row_major_slice(&inputs, rates.len(), rows.len()),
        );
        scores
    }

    pub fn decode(&self, rates: &[&[f64]], rows: &[usize]) -> Vec<f64> {
        let scores = self.of_rows(rates, rows);
        (0..rows.len()).map(|column| self.answer(scores.col_as_slice(column))).collect()
    }

    fn answer(&self, scores: &[f64]) -> f64 {
        let highest = scores.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        if self.interpolates {
            let votes =
                scores.iter().zip(&self.angles).map(|(score, &angle)| (score - highest).exp() * unit(angle));
            return angle_of(votes.sum());
        }
        scores.iter().position(|&score| score == highest).map_or(0.0, |likeliest| self.angles[likeliest])
    }
}
