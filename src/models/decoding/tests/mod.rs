mod drift;
mod population;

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
    let qualities = recording
        .qualities(&recording.tuning(), &recording.sectors(), &RowOrder::MIXED, &Task::default())
        .unwrap();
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
    let PooledRows { recording, starts, left_out } =
        Bins { counts, vectors, durations: vec![0.25; 29], is_signed: false }.pooled(2, 1.0).unwrap();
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

/// Poisson neurons with narrow tuning, in twelve directions.
fn targeted(rows: usize, neurons: usize) -> Recording {
    let mut generator = random::stream(2, "decoding test");
    let directions: Vec<f64> = (0..rows).map(|row| TAU * (row * 7 % 12) as f64 / 12.0).collect();
    let rates = DMatrix::from_fn(rows, neurons, |row, neuron| {
        let mean = 1.0 + 4.0 * (3.0 * ((directions[row] - 2.4 * neuron as f64).cos() - 1.0)).exp();
        Poisson::new(mean).unwrap().sample(&mut generator)
    });
    Recording::new(rates, directions).unwrap()
}

/// Bayes and the discriminant as their definitions read, with dense covariances.
fn classified_by_definition(recording: &Recording, row: usize) -> [f64; 2] {
    let neurons = recording.neurons();
    let training = Vec::from_iter((0..recording.directions.len()).filter(|other| other % 5 != row % 5));
    let overall = recording.rates.select_rows(&training).row_variance().map(f64::sqrt);
    let mut pooled = DMatrix::zeros(neurons, neurons);
    let mut classes = Vec::new();
    for target in 0..12 {
        let rows = Vec::from_iter(training.iter().copied().filter(|other| other % 12 == target));
        let count = rows.len() as f64;
        let rates = recording.rates.select_rows(&rows);
        let scales = rates
            .row_variance()
            .zip_map(&overall, |own, overall| if own > 0.0 { own.sqrt() } else { overall });
        let z = DMatrix::from_fn(rows.len(), neurons, |i, n| {
            (rates[(i, n)] - rates.column(n).mean()) / scales[n]
        });
        let sample = z.transpose() * &z / count;
        let target_matrix = DMatrix::identity(neurons, neurons) * sample.trace() / neurons as f64;
        let spread: f64 = z.row_iter().map(|z| (z.transpose() * z - &sample).norm_squared()).sum();
        let share = (spread / (count * count) / (&sample - &target_matrix).norm_squared()).min(1.0);
        let shrunk = (1.0 - share) * sample + share * target_matrix;
        pooled += shrunk.component_mul(&(scales.transpose() * &scales)) * count / training.len() as f64;
        classes.push((recording.directions[target], rates.row_mean(), count));
    }
    let precision = pooled.try_inverse().unwrap();
    let now = recording.rates.row(row);
    let best = |score: &dyn Fn(&RowDVector<f64>, f64) -> f64| {
        classes.iter().max_by(|a, b| score(&a.1, a.2).total_cmp(&score(&b.1, b.2))).unwrap().0
    };
    [
        best(&|mean, _| now.zip_map(mean, |rate, mean| rate * mean.max(0.1).ln() - mean.max(0.1)).sum()),
        best(&|mean, count| count.ln() - 0.5 * ((now - mean) * &precision).dot(&(now - mean))),
    ]
}

#[test]
fn bayes_and_the_discriminant_match_their_definitions() {
    // Classes with more rows than neurons, with fewer, and a whole recording with fewer.
    for (rows, neurons) in [(203, 6), (97, 15), (71, 64)] {
        let recording = targeted(rows, neurons);
        let classified =
            recording.classify(&Vec::from_iter(0..neurons), Split::Interleaved, &Task::default()).unwrap();
        for row in (0..rows).step_by(rows / 23) {
            let found = [classified.bayes.as_ref().unwrap()[row], classified.discriminant[row]];
            let expected = classified_by_definition(&recording, row);
            assert!(
                (0..2).all(|i| angle_apart(found[i], expected[i]) < 1e-9),
                "{rows} rows, row {row}: {found:?} {expected:?}"
            );
        }
    }
}

#[test]
fn continuous_narrow_tuning_is_read_better_than_by_cosines_and_noise_is_at_chance() {
    let all = Vec::from_iter(0..40);
    let classify =
        |recording: &Recording| recording.classify(&all, Split::Interleaved, &Task::default()).unwrap();
    let narrow =
        noisy(1000, 40, |neuron, angle| 0.3 + 8.0 * (12.0 * ((angle - 2.4 * neuron).cos() - 1.0)).exp());
    let cosines = everyone(&narrow, Split::Interleaved).unwrap().mean_error(Decoder::Likelihood);
    assert!(mean_error(&classify(&narrow).bayes.unwrap(), narrow.directions()) < 0.6 * cosines);

    let noise = noisy(600, 40, |_, _| 10.0);
    let Classified { bayes, discriminant } = classify(&noise);
    for answers in [bayes.unwrap(), discriminant] {
        assert!((mean_error(&answers, noise.directions()) - PI / 2.0).abs() < 0.15);
        // Errors that are uniform up to π have a standard deviation of π/√12.
        let chance = Chance::of(&answers, noise.directions(), &RowOrder::MIXED, Split::Interleaved, 1);
        let pairs = answers.iter().flat_map(|a| noise.directions().iter().map(|b| angle_apart(*a, *b)));
        let exact = mean(pairs).unwrap();
        let threshold = exact - 1.645 * PI / f64::sqrt(12.0 * 600.0);
        assert!(
            (chance.mean - exact).abs() < 0.01 && (chance.threshold.unwrap() - threshold).abs() < 0.025,
            "{chance:?}"
        );
    }
}

#[test]
fn a_von_mises_fit_finds_the_peaks_and_the_width_at_half_height() {
    let directions: Vec<f64> = (0..160).map(|row| TAU * f64::from(row % 16) / 16.0).collect();
    let sectors = Sectors::new(&directions, 36);
    let supports = Supports::new(&directions, &sectors);
    for (concentration, second) in [(0.7, 0.0), (6.0, 0.0), (4.0, 9.0)] {
        let bump = |angle: f64| (concentration * (f64::cos(angle - 2.0) - 1.0)).exp();
        let curve = |angle: f64| 3.0 + 20.0 * bump(angle) + second * bump(angle + PI);
        let jitter = |row: usize| if (row / 16).is_multiple_of(2) { 1.0 } else { -1.0 };
        let rates: Vec<f64> = (0..160).map(|row| curve(directions[row]) + jitter(row)).collect();
        let fit = VonMises::fit(&rates, &supports, 1.0).unwrap();
        assert_eq!(fit.peaks(), 1 + usize::from(second > 0.0));
        assert!((fit.preferred - 2.0).abs() < 0.005 && (fit.rate(1.0) - curve(1.0)).abs() < 0.05, "{fit:?}");
        assert!((bump(2.0 + 0.5 * fit.width()) - 0.5 * (1.0 + bump(2.0 + PI))).abs() < 0.005, "{fit:?}");
    }
    assert!(VonMises::fit(&[2.0; 160], &supports, 1.0).is_none());
    let cosine: Vec<f64> = sectors.angles.iter().map(|angle| 1.0 + angle.cos()).collect();
    let selectivity = Selectivity::of(&sectors.angles, &cosine).unwrap();
    assert!((selectivity.direction - 0.5).abs() < 1e-9 && selectivity.axis < 1e-9);
}
