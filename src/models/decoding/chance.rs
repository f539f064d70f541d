//! How well answers would do if they had nothing to do with the true directions.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::order::{RowOrder, Sequence};
use super::{Split, mean_error};
use crate::random;
use crate::statistics::mean;

const SHUFFLES: usize = 200;
/// The most rows that are compared. Of more, every k-th is taken, which errs towards a lower threshold.
const MOST_ROWS: usize = 5000;

/// The mean absolute error of answers that are paired with shuffled directions, in radians.
#[derive(Clone, Copy, Debug)]
pub struct Chance {
    /// The mean of the error over the shuffles.
    pub mean: f64,
    /// The error that one shuffle in twenty stays under. There is none if drift alone could take a decoder below it.
    pub threshold: Option<f64>,
}

impl Chance {
    /// Pairs the `answers`, which were held out by this `split`, with `directions` that are shuffled as their `order` allows: row by row,
    /// run by run, or for a trace by a cyclic shift.
    pub fn of(answers: &[f64], directions: &[f64], order: &RowOrder, split: Split, seed: u64) -> Self {
        let stride = answers.len().div_ceil(MOST_ROWS).max(1);
        let thinned = |values: &[f64]| -> Vec<f64> { values.iter().copied().step_by(stride).collect() };
        let answers = thinned(answers);
        let mut shuffled = thinned(directions);
        let mut runs = order.runs.clone();
        let mut generator = random::stream(seed, "chance");
        let draw = |_| {
            match order.sequence {
                Sequence::Mixed => shuffled.shuffle(&mut generator),
                Sequence::Runs => {
                    runs.shuffle(&mut generator);
                    shuffled = runs
                        .iter()
                        .flat_map(|run| &directions[run.clone()])
                        .copied()
                        .step_by(stride)
                        .collect();
                }
                Sequence::Trace | Sequence::Confounded => {
                    shuffled.rotate_left(generator.random_range(0..answers.len()))
                }
            }
            mean_error(&answers, &shuffled)
        };
        let mut errors: Vec<f64> = (0..SHUFFLES).map(draw).collect();
        errors.sort_by(f64::total_cmp);
        // With interleaved folds a decoder has learned the drift from a row's neighbours, which no shuffle of its answers repeats.
        let is_fair = match order.sequence {
            Sequence::Mixed => true,
            Sequence::Runs | Sequence::Trace => split == Split::Blocks,
            Sequence::Confounded => false,
        };
        Self {
            mean: mean(errors.iter().copied()).unwrap_or_default(),
            threshold: is_fair.then_some(errors[SHUFFLES / 20]),
        }
    }
}
