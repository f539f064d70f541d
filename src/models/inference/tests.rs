use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::poisson::PoissonTable;
use super::*;
use crate::geometry::sphere::wrapped;
use crate::models::lesion::Lesion;
use crate::random::stream;

const USUAL: Design = Design {
    is_clipped: false,
    neurons: 64,
    first_preferred: 0.0,
    shape: Shape::Bell { width: 60.0 },
    peak: 40.0,
    baseline: 2.0,
    window: 0.1,
    variability: Variability::Poisson,
    adaptation: Adaptation { adaptor: 0.0, depth: 0.0 },
};

const CORRELATED: Variability = Variability::Gaussian { sigma: 1.0, correlation: 0.2, length: 60.0 };

fn intact(design: Design) -> Arc<Code> {
    Arc::new(Code::new(design, Lesion::none(design.neurons)))
}

/// The covariance of the neurons that are left, written out.
fn dense_covariance(code: &Code, left: &[usize]) -> DMatrix<f64> {
    let Variability::Gaussian { sigma, correlation, length } = code.design.variability else { panic!() };
    DMatrix::from_fn(left.len(), left.len(), |row, column| {
        let apart = left[row].abs_diff(left[column]) as f64 * code.design.spacing();
        let shared = correlation * (-apart.min(360.0 - apart) / length).exp();
        sigma * sigma * if row == column { 1.0 } else { shared }
    })
}

fn survivors(code: &Code) -> Vec<usize> {
    (0..code.design.neurons).filter(|neuron| !code.lesion[*neuron]).collect()
}

#[test]
fn the_bell_has_its_width_and_every_slope_is_the_derivative() {
    for width in [5.0, 60.0, 240.0] {
        let curve = Shape::Bell { width }.curve();
        assert!((curve(0.0)[0] - 1.0).abs() < 1e-12 && (curve(0.5 * width)[0] - 0.5).abs() < 1e-12);
    }
    for shape in [USUAL.shape, Shape::Cosine] {
        let code = intact(Design { shape, adaptation: Adaptation { adaptor: 10.0, depth: 0.4 }, ..USUAL });
        let tuning = code.tuning(3);
        for stimulus in [-150.0, -20.0, 17.0, 70.0] {
            let measured = (tuning(stimulus + 1e-4)[0] - tuning(stimulus - 1e-4)[0]) / 2e-4;
            assert!((tuning(stimulus)[1] - measured).abs() < 1e-8, "{shape:?} at {stimulus}");
        }
    }
}

#[test]
fn the_information_has_the_reference_values() {
    let independent = Variability::Gaussian { sigma: 1.0, correlation: 0.0, length: 60.0 };
    let cases = [
        (USUAL, 0.05162),
        (Design { window: 1.0, ..USUAL }, 0.51619),
        (Design { window: 1.0, baseline: 20.0, ..USUAL }, 0.24267),
        (Design { neurons: 1024, ..USUAL }, 0.82591),
        (Design { variability: independent, ..USUAL }, 0.09633),
        (Design { variability: independent, neurons: 1024, ..USUAL }, 1.54123),
        (Design { variability: CORRELATED, ..USUAL }, 0.06822),
        (Design { variability: CORRELATED, neurons: 256, ..USUAL }, 0.13297),
        (Design { variability: CORRELATED, neurons: 1024, ..USUAL }, 0.18277),
    ];
    for (design, reference) in cases {
        let information = intact(design).information(20.0);
        assert!((information - reference).abs() < 6e-6, "{design:?}: {information}");
    }
}

#[test]
fn with_a_lesion_the_information_is_that_of_the_neurons_that_are_left() {
    let code = Code::new(Design { variability: CORRELATED, ..USUAL }, Lesion::drawn(64, 0.4, &[], 1));
    let left = survivors(&code);
    let slopes = DVector::from_iterator(left.len(), left.iter().map(|neuron| code.tuning(*neuron)(20.0)[1]));
    let dense = slopes.dot(&(dense_covariance(&code, &left).try_inverse().unwrap() * &slopes));
    assert!((code.information(20.0) / dense - 1.0).abs() < 1e-10);
}

#[test]
fn tabled_counts_have_the_poisson_distribution_far_into_its_tails() {
    const BLOCKS: usize = 4000;
    let [mut coarse, mut fine] = ["coarse", "fine"].map(|purpose| stream(1, purpose));
    for mean in [0.0, 0.001, 0.2, 4.2, PoissonTable::LARGEST_MEAN] {
        let table = PoissonTable::new(mean);
        let mut seen = [0.0; 128];
        for count in (0..BLOCKS).flat_map(|_| table.draw(&mut coarse, &mut fine)) {
            seen[count as usize] += 1.0;
        }
        let mut expected = (BLOCKS * LANES) as f64 * f64::exp(-mean);
        for (count, seen) in seen.into_iter().enumerate() {
            assert!(
                (seen - expected).abs() < 4.5 * expected.sqrt() + 1.5,
                "{count} at {mean}: {seen}, {expected}"
            );
            expected *= mean / (count + 1) as f64;
        }
    }
}

#[test]
fn gaussian_counts_have_their_covariance_and_an_exposure_scales_it() {
    let code = intact(Design { variability: CORRELATED, ..USUAL });
    let source = Source::new(&code, 20.0, 0.0, 0.25);
    let mut generator = stream(1, "test");
    let mut pairs = [PairMoments::default(); 2];
    for _ in 0..300 {
        let counts = source.draw(&mut generator);
        pairs[0].add(&counts[0], &counts[63]);
        pairs[1].add(&counts[0], &counts[32]);
    }
    let expected = [5.625, 180.0].map(|distance| 0.2 * f64::exp(-distance / 60.0));
    for (pair, expected) in pairs.iter().zip(expected) {
        assert!((pair.correlation().unwrap() - expected).abs() < 0.025);
        assert!(
            (pair.variance(1) - 0.25).abs() < 0.01
                && (pair.mean(0) - 0.25 * code.means(20.0)[0]).abs() < 0.015
        );
    }
}

/// The log-likelihood of one trial's `counts`, as the textbook writes it.
fn dense_log_likelihood(code: &Code, counts: Vec<f64>) -> impl Fn(f64) -> f64 {
    let left = survivors(code);
    let is_poisson = code.design.variability == Variability::Poisson;
    let precision = (!is_poisson).then(|| dense_covariance(code, &left).try_inverse().unwrap());
    move |stimulus: f64| {
        let means = code.means(stimulus);
        let Some(precision) = &precision else {
            return left.iter().map(|&neuron| counts[neuron] * means[neuron].ln() - means[neuron]).sum();
        };
        let residuals =
            DVector::from_iterator(left.len(), left.iter().map(|&neuron| counts[neuron] - means[neuron]));
        -0.5 * residuals.dot(&(precision * &residuals))
    }
}

/// The peak of `curve`, on a grid of whole degrees and then on ever finer ones.
fn searched_peak(curve: impl Fn(f64) -> f64) -> f64 {
    let best =
        |points: Vec<f64>| points.into_iter().map(|at| (curve(at), at)).max_by(|a, b| a.0.total_cmp(&b.0));
    let coarse = best((-180..180).map(f64::from).collect()).unwrap().1;
    let finer =
        |middle: f64, step: f64| best((-10..=10).map(|k| middle + step * f64::from(k)).collect()).unwrap().1;
    [0.1, 0.01, 0.001].into_iter().fold(coarse, finer)
}

#[test]
fn the_peaks_are_those_of_the_dense_formulas() {
    let prior = Prior { mean: -170.0, width: 8.0 };
    let cases = [
        (USUAL, 0.0),
        (Design { window: 10.0, ..USUAL }, 0.3),
        (Design { shape: Shape::Bell { width: 20.0 }, window: 0.5, ..USUAL }, 0.0),
        (Design { shape: Shape::Bell { width: 200.0 }, neurons: 7, window: 2.0, ..USUAL }, 0.0),
        (Design { variability: CORRELATED, neurons: 32, window: 0.3, ..USUAL }, 0.3),
    ];
    for (design, lesioned) in cases {
        let code = Arc::new(Code::new(design, Lesion::drawn(design.neurons, lesioned, &[], 1)));
        let mut generator = stream(1, "test");
        let counts = Source::new(&code, 178.0, 0.0, 1.0).draw(&mut generator);
        let answers = Observer::new(&code).decode(&counts, 1.0, Some(prior), &mut generator);
        // An error of 2% of the bound adds nothing that could be measured.
        let tolerance = 0.02 * code.bound(178.0, 0.0).unwrap();
        for lane in (0..LANES).step_by(7) {
            let trial: Vec<f64> = counts.iter().map(|neuron| f64::from(neuron[lane])).collect();
            let miss =
                |decoder: Decoder, exact: f64| wrapped(f64::from(answers.of(decoder)[lane]) - exact).abs();
            let votes = trial.iter().enumerate().map(|(neuron, count)| {
                *count * crate::geometry::sphere::unit(design.preferred(neuron).to_radians())
            });
            let sum: nalgebra::Vector2<f64> = votes.sum();
            assert!(miss(Decoder::Vector, sum.y.atan2(sum.x).to_degrees()) < 1e-3);
            let winner = design.nearest(answers.of(Decoder::Winner)[lane].into());
            assert!(trial.iter().all(|count| *count <= trial[winner]));

            let likelihood = dense_log_likelihood(&code, trial);
            let misses = [
                miss(Decoder::Likelihood, searched_peak(&likelihood)),
                miss(Decoder::Map, searched_peak(|stimulus| likelihood(stimulus) + prior.log_at(stimulus))),
            ];
            assert!(misses.iter().all(|miss| *miss < tolerance), "{design:?}: {misses:?}, {tolerance}");
        }
    }
}

#[test]
fn summed_counts_have_the_product_of_the_likelihoods() {
    let code = Arc::new(Code::new(USUAL, Lesion::drawn(64, 0.3, &[], 1)));
    let observer = Observer::new(&code);
    let mut generator = stream(1, "test");
    let [strong, weak] =
        [(20.0, 1.0), (40.0, 0.3)].map(|(at, gain)| Source::new(&code, at, 0.0, gain).draw(&mut generator));
    let summed: Vec<Lanes> = strong.iter().zip(&weak).map(|(a, b)| [a[0] + b[0]; LANES]).collect();
    let log_likelihood = observer.log_likelihood(&summed, 1.3);
    // The weak cue as a population of its own.
    let weaker = Code::new(Design { peak: 12.0, baseline: 0.6, ..USUAL }, code.lesion.clone());
    let first = |counts: &[Lanes]| counts.iter().map(|neuron| f64::from(neuron[0])).collect();
    let factors = [dense_log_likelihood(&code, first(&strong)), dense_log_likelihood(&weaker, first(&weak))];
    let product = |stimulus: f64| factors[0](stimulus) + factors[1](stimulus);
    for stimulus in [0.0, 11.0, 33.3, 50.0] {
        let rise = log_likelihood.log_at(stimulus) - log_likelihood.log_at(25.0);
        assert!((rise - (product(stimulus) - product(25.0))).abs() < 0.01, "{stimulus}");
    }
}

#[test]
fn ties_are_broken_fairly_and_silence_gets_no_answer() {
    let code = intact(Design { neurons: 4, shape: Shape::Bell { width: 90.0 }, ..USUAL });
    let observer = Observer::new(&code);
    let mut generator = stream(1, "test");
    let opposite = [3.0, 0.0, 3.0, 0.0].map(|count| [count; LANES]);
    let mut to_the_right = [0; 2];
    for _ in 0..50 {
        let answers = observer.decode(&opposite, 1.0, None, &mut generator);
        assert!(answers.of(Decoder::Vector).iter().all(|answer| answer.is_nan()));
        to_the_right[0] += answers.of(Decoder::Winner).iter().filter(|answer| answer.abs() < 90.0).count();
        to_the_right[1] +=
            answers.of(Decoder::Likelihood).iter().filter(|answer| answer.abs() < 90.0).count();
    }
    assert!(to_the_right.iter().all(|count| (1450..1750).contains(count)), "{to_the_right:?} of 3200");

    let code = intact(USUAL);
    let prior = Some(Prior { mean: 33.0, width: 10.0 });
    let answers = Observer::new(&code).decode(&[[0.0; LANES]; 64], 1.0, prior, &mut generator);
    let [winner, vector, likelihood, map] = answers.directions.map(|answers| answers[0]);
    assert!(answers.is_silent[0] && winner.is_nan() && vector.is_nan() && likelihood.is_nan());
    assert!((map - 33.0).abs() < 0.01);
}

#[test]
fn clipped_noise_on_a_silent_neuron_has_the_mean_of_half_a_gaussian() {
    let variability = Variability::Gaussian { sigma: 2.0, correlation: 0.0, length: 60.0 };
    let mean = |is_clipped: bool| {
        let code = Code::new(
            Design { peak: 0.0, baseline: 0.0, variability, is_clipped, ..USUAL },
            Lesion::drawn(64, 0.0, &[], 1),
        );
        let source = Source::new(&std::sync::Arc::new(code), 0.0, 0.0, 1.0);
        let mut generator = crate::random::stream(1, "clipping");
        let counts = (0..40).flat_map(|_| source.draw(&mut generator)).flatten();
        crate::statistics::mean(counts.map(f64::from)).unwrap()
    };
    assert!((mean(true) - 2.0 / std::f64::consts::TAU.sqrt()).abs() < 0.02 && mean(false).abs() < 0.03);
}
