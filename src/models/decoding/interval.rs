//! How precisely a decoder's mean error is known.

use crate::statistics::student_quantile;
use std::f64::consts::PI;

use super::angle_apart;
use super::decoders::FOLDS;
use super::order::{RowOrder, Sequence};
use super::quality::scatter;
use crate::statistics::mean;

/// The variance of the mean of dependent rows is this many times what its folds' scatter suggests, since each fold's decoder was fitted
/// to the others. Nadeau and Bengio (2003) add the ratio of tested to training rows to 1 / folds.
const SHARED_TRAINING: f64 = 1.0 + FOLDS as f64 / (FOLDS - 1) as f64;

/// The 95% confidence interval of the mean absolute error of `answers` to `directions`, in radians. There must be at least ten.
pub fn error_interval(answers: &[f64], directions: &[f64], order: &RowOrder) -> [f64; 2] {
    let errors: Vec<f64> =
        answers.iter().zip(directions).map(|(answer, truth)| angle_apart(*answer, *truth)).collect();
    let (count, inflation) =
        if order.sequence == Sequence::Mixed { (errors.len(), 1.0) } else { (FOLDS, SHARED_TRAINING) };
    let stretch = |index: usize| &errors[index * errors.len() / count..(index + 1) * errors.len() / count];
    let means: Vec<f64> = (0..count).filter_map(|index| mean(stretch(index).iter().copied())).collect();
    let freedom = means.len() as f64 - 1.0;
    let half_width =
        student_quantile(freedom) * (inflation * scatter(&means) / (freedom * means.len() as f64)).sqrt();
    let centre = mean(errors).unwrap_or_default();
    // A classifier that has made no mistake may still make one in 3 of so many rows, and then misses by 90° on average.
    let unseen = if half_width < 1e-9 { 3.0 / means.len() as f64 * PI / 2.0 } else { half_width };
    [(centre - half_width).max(0.0), (centre + unseen).min(PI)]
}

#[cfg(test)]
mod tests {
    #[test]
    fn answers_without_a_mistake_leave_room_for_some() {
        let [low, high] = super::error_interval(&[1.0; 30], &[1.0; 30], &super::RowOrder::MIXED);
        assert!(low == 0.0 && (high.to_degrees() - 9.0).abs() < 1e-9, "{high}");
    }

    #[test]
    fn the_quantiles_are_those_of_the_tables() {
        for (freedom, tabled) in [(9.0, 2.2622), (30.0, 2.0423), (1000.0, 1.9623)] {
            assert!((super::student_quantile(freedom) / tabled - 1.0).abs() < 1e-3, "{freedom}");
        }
        assert!((super::student_quantile(4.0) / 2.7764 - 1.0).abs() < 3e-3);
    }
}
