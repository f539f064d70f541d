//! Reading the motion from a population (eqs. 18 and 19).

use nalgebra::vector;
use rand::seq::SliceRandom;

use crate::experiment::papers::{Check, Measure, Outcome, Variant, largest, mean_or_nan, over_seeds};
use crate::figure::{Axis, Figure, Ink, Mark};
use crate::geometry::rigid::RigidMotion;
use crate::models::motion::{Accuracy, Arrangement, Firing, MotionPopulation};
use crate::{Result, Task, random};

const TRIALS: usize = 200;
const MOTION: RigidMotion = RigidMotion { u: vector![0.5, 0.0, 0.2], omega: vector![0.0, 0.0, 1.0] };
/// Each case's number of cells and its window in seconds. The first four vary the cells, and the last four the window.
const CASES: [(usize, f64); 8] =
    [(50, 0.1), (200, 0.1), (700, 0.1), (2000, 0.1), (200, 0.03), (200, 0.3), (200, 2.0), (200, 10.0)];

/// Each decoder's RMS error over the six components, and the Cramér-Rao bound on it.
#[derive(Clone, Copy)]
struct DecoderErrors {
    /// The error of eq. 18, scaled as if its conditions held.
    printed: f64,
    /// The error of eq. 18 with the baseline taken off the counts.
    improved: f64,
    likelihood: f64,
    bound: f64,
}

fn errors((cells, window): (usize, f64), variant: Variant, seed: u64) -> DecoderErrors {
    let mut generator = random::stream(seed, "decoding");
    let arrangement =
        if variant == Variant::Alternative { Arrangement::Random } else { Arrangement::Balanced };
    let population = MotionPopulation::new(&arrangement.cells(cells, &mut generator), Firing::default());
    // A population that knows of no baseline takes none off.
    let mut unaware = population.clone();
    unaware.firing.baseline = 0.0;
    let mut squares = [0.0; 3];
    for _ in 0..TRIALS {
        let mut spikes = population.spike_counts(&MOTION, window, &mut generator);
        if variant == Variant::Control {
            spikes.counts.shuffle(&mut generator);
        }
        let answers = [unaware.vector(&spikes), population.vector(&spikes), population.most_likely(&spikes)];
        for (sum, answer) in squares.iter_mut().zip(answers) {
            *sum += (answer.components() - MOTION.components()).norm_squared();
        }
    }
    let [printed, improved, likelihood] = squares.map(|sum| (sum / (6 * TRIALS) as f64).sqrt());
    let bound =
        population.cramer_rao(&MOTION, window).map_or(f64::NAN, |bound| Accuracy::overall(bound.diagonal()));
    DecoderErrors { printed, improved, likelihood, bound }
}

pub fn decoding(variant: Variant, task: &Task) -> Result<Outcome> {
    let trials = over_seeds(5, task, |seed| Ok(CASES.map(|case| errors(case, variant, seed))))?;
    let worst = |name: &str, ratio: fn(DecoderErrors) -> f64| {
        Measure::over_seeds(name, "", trials.iter().map(|cases| largest(cases.map(ratio))))
    };
    let to_bound = worst("likelihood over the bound, at most", |errors| errors.likelihood / errors.bound);
    let to_printed = worst("likelihood over eq. 18, at most", |errors| errors.likelihood / errors.printed);
    let to_improved =
        worst("likelihood over our vector, at most", |errors| errors.likelihood / errors.improved);
    let mean = |case: usize, value: fn(DecoderErrors) -> f64| {
        mean_or_nan(trials.iter().map(|cases| value(cases[case])))
    };
    let is_at_bound = |case: usize| (mean(case, |errors| errors.likelihood / errors.bound) - 1.0).abs() < 0.1;

    let chart = |title: &str, across: Axis, first: usize, place: fn((usize, f64)) -> f64| {
        let points = |value: fn(DecoderErrors) -> f64| {
            (first..first + 4).map(move |case| [place(CASES[case]), mean(case, value)])
        };
        Figure::chart(title, across, Axis::log("RMS error (m/s, rad/s)", 0.01..=3.0))
            .with(Mark::line(points(|errors| errors.printed), Ink::Input).labelled("eq. 18"))
            .with(Mark::line(points(|errors| errors.improved), Ink::Control).labelled("less the baseline"))
            .with(Mark::line(points(|errors| errors.bound), Ink::Exact).labelled("bound"))
            .with(
                Mark::dots(points(|errors| errors.likelihood), Ink::Network)
                    .weight(1.4)
                    .labelled("likelihood"),
            )
    };
    Ok(Outcome {
        figures: vec![
            chart("More cells, window 0.1 s", Axis::log("cells", 40.0..=2500.0), 0, |(cells, _)| {
                cells as f64
            }),
            chart("Longer windows, 200 cells", Axis::log("window (s)", 0.02..=15.0), 4, |(_, window)| window),
        ],
        measured: format!(
            "The likelihood's error is at most {} times the bound, and at most {} times that of eq. 18.",
            to_bound.summary(),
            to_printed.summary()
        ),
        checks: vec![
            Check::new("The likelihood reaches the bound", (0..CASES.len()).all(is_at_bound)),
            Check::new("It is more accurate than eq. 18", to_printed.most() < 1.0),
        ],
        reason: format!(
            "Where the cells balance, eq. 18 can be as accurate as the likelihood. The other reading changes only the cells. \
             The lab's own vector also takes the baseline off the counts, and the likelihood's error is at most {} times its own.",
            to_improved.summary()
        ),
        measures: vec![to_bound, to_printed, to_improved],
    })
}
