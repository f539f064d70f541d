use std::f64::consts::{PI, TAU};

use nalgebra::{DVector, RowDVector, Vector2};
use rand::RngExt;
use rand_distr::{Distribution, Poisson};

use super::*;
use crate::geometry::sphere::{angle_of, unit};
use crate::{Task, random};

/// Poisson neurons with the given mean `rate(neuron, direction)`, in random directions.
fn noisy(rows: usize, neurons: usize, rate: impl Fn(f64, f64) -> f64) -> Recording {
    let mut generator = random::stream(1, "decoding test");
    let directions: Vec<f64> = (0..rows).map(|_| generator.random_range(0.0..TAU)).collect();
    let rates = DMatrix::from_fn(rows, neurons, |row, neuron| {
        Poisson::new(rate(neuron as f64, directions[row])).map_or(0.0, |counts| counts.sample(&mut generator))
    });
    Recording::new(rates, directions).unwrap()
}

fn cosine_rate(neuron: f64, direction: f64) -> f64 {
    neuron.min(1.0) * (6.0 + 7.0 * (direction - 2.4 * neuron).cos())
}

fn everyone(recording: &Recording, split: Split) -> Result<Decoded> {
    recording.cross_validate(&Vec::from_iter(0..recording.neurons()), split, &Task::default())
}

/// The three decoders as their definitions read, with nalgebra's solvers.
fn by_definition(recording: &Recording, training: &[usize], row: usize) -> [f64; 3] {
    let angle = |i: usize| recording.directions[training[i]];
    let rates = recording.rates.select_rows(training);
    let design = DMatrix::from_fn(training.len(), 3, |i, k| [1.0, angle(i).cos(), angle(i).sin()][k]);
    let fits = design.clone().svd(true, true).solve(&rates, 0.0).unwrap();
    let now = recording.rates.row(row);
    let neurons = 0..recording.neurons();

    let c = |n: usize| Vector2::new(fits[(1, n)], fits[(2, n)]);
    let tuned = neurons.clone().filter(|&n| c(n).norm() > 1e-9);
    let vector = tuned.map(|n| (now[n] - fits[(0, n)]) * c(n).normalize()).sum();

    let x = &rates - DVector::repeat(training.len(), 1.0) * rates.row_mean();
    let gram = x.transpose() * &x;
    let ridge = DMatrix::identity(neurons.end, neurons.end) * 0.1 * gram.trace() / neurons.end as f64;
    let weights = (gram + ridge).try_inverse().unwrap() * x.transpose() * design.columns(1, 2);
    let linear: RowDVector<f64> = (now - rates.row_mean()) * weights + design.columns(1, 2).row_mean();

    let likelihood = |&degrees: &i32| -> f64 {
        let expected = |n| (fits[(0, n)] + c(n).dot(&unit(f64::from(degrees).to_radians()))).max(0.1);
        neurons.clone().map(|n| now[n] * expected(n).ln() - expected(n)).sum()
    };
    let likeliest = (0..360).max_by(|a, b| likelihood(a).total_cmp(&likelihood(b))).unwrap();
    [angle_of(vector), angle_of(Vector2::new(linear[0], linear[1])), f64::from(likeliest).to_radians()]
}

#[test]
fn the_decoders_match_their_definitions() {
    for (rows, neurons, split) in [(403, 12, Split::Interleaved), (23, 30, Split::Blocks)] {
        let recording = noisy(rows, neurons, cosine_rate);
        let decoded = everyone(&recording, split).unwrap();
        let fold = |row: usize| if split == Split::Blocks { 5 * row / rows } else { row % 5 };
        for row in (0..rows).step_by(rows / 11) {
            let training: Vec<usize> = (0..rows).filter(|&other| fold(other) != fold(row)).collect();
            for (decoder, expected) in Decoder::ALL.into_iter().zip(by_definition(&recording, &training, row))
            {
                assert!((decoded.angles(decoder)[row] - expected).abs() < 1e-9, "{decoder:?}, row {row}");
            }
        }
    }
}

#[test]
fn neurons_that_know_nothing_decode_at_chance() {
    let decoded = everyone(&noisy(600, 200, |_, _| 10.0), Split::Interleaved).unwrap();
    for decoder in Decoder::ALL {
        // Four standard errors of a mean of 600 errors that are uniform up to π.
        assert!((decoded.mean_error(decoder) - PI / 2.0).abs() < 0.15, "{decoder:?}");
    }
}

#[test]
fn silence_gives_finite_answers_and_no_preferred_direction() {
    let recording = noisy(20, 3, |_, _| 0.0);
    assert!(recording.tuning().iter().all(|cosine| cosine.preferred().is_none()));
    let decoded = everyone(&recording, Split::Blocks).unwrap();
    assert!(Decoder::ALL.iter().all(|&decoder| decoded.mean_error(decoder).is_finite()));
}

#[test]
fn the_error_falls_as_one_over_the_root_of_the_neurons() {
    let recording = noisy(400, 100, cosine_rate);
    let curve = recording.dropping_curve(Split::Interleaved, 1, &Task::default()).unwrap();
    assert_eq!(Vec::from_iter(curve.iter().map(|point| point.neurons)), [1, 2, 4, 8, 16, 32, 64]);
    let ratio = curve[4].errors[2] / curve[6].errors[2];
    assert!((1.6..2.4).contains(&ratio), "{ratio}");
}

#[test]
fn cells_that_are_no_cosines_are_marked() {
    let recording = noisy(400, 5, |neuron, angle| {
        let curves = [
            20.0 + 10.0 * angle.cos(),
            20.0 + 10.0 * (2.0 * angle).cos() + 3.0 * angle.sin(),
            2.0 + 40.0 * (8.0 * (angle.cos() - 1.0)).exp(),
            20.0,
            0.0,
        ];
        curves[neuron as usize]
    });
    let sectors = Sectors::new(recording.directions());
    let tuning = recording.tuning();
    let qualities: Vec<_> =
        (0..5).map(|neuron| recording.quality(neuron, &tuning[neuron], &sectors)).collect();
    assert_eq!(
        Vec::from_iter(qualities.iter().map(|quality| quality.shape)),
        [Shape::Cosine, Shape::TwoPeaked, Shape::Other, Shape::Untuned, Shape::Silent]
    );
    // The cosine's variance is 50 and the noise's 20.
    assert!((qualities[0].r_squared.unwrap() - 50.0 / 70.0).abs() < 0.05);
}

#[test]
fn pooling_comes_first_and_then_rows_are_dropped() {
    let mut counts: Vec<f64> = (0..58).map(f64::from).collect();
    counts[29 + 2] = f64::NAN;
    let mut vectors: Vec<_> = (0..29).map(|bin| 2.0 * unit(0.1 * f64::from(bin))).collect();
    vectors[5] = -0.5 * vectors[4];
    let (recording, starts, left_out) =
        Bins { counts, vectors, durations: vec![0.25; 29] }.pooled(2, 1.0).unwrap();
    assert_eq!((&starts[..3], starts.len()), (&[0, 6, 8][..], 12));
    assert_eq!(left_out, LeftOut { missing: 1, slow: 1 });
    assert_eq!((recording.rates(0)[1], recording.rates(1)[1]), (26.0, 142.0));
    assert!((recording.directions()[1] - 0.65).abs() < 1e-12);
}

#[test]
fn too_little_data_is_refused() {
    let build = |directions: Vec<f64>| Recording::new(DMatrix::repeat(directions.len(), 2, 1.0), directions);
    assert!(build(vec![0.0, 1.0, 2.0]).unwrap_err().to_string().contains("too few rows"));
    assert!(build([0.0, 1.0, TAU].repeat(5)).unwrap_err().to_string().contains("too few directions"));
    let sorted = build([[0.0; 5], [1.0; 5], [2.0; 5]].concat()[..11].to_vec()).unwrap();
    assert!(everyone(&sorted, Split::Blocks).unwrap_err().to_string().contains("without fold 5"));
}
