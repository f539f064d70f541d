//! The lateral weights W and W*, and the completion of a matrix (sections 3.2.3, 3.3.3 and 4.3).

use nalgebra::{DVector, Matrix3, Vector3};
use rand::RngExt;

use super::broadening::{ring, width_degrees};
use crate::experiment::papers::{
    Check, Measure, Outcome, Variant, figures_of, largest, mean_or_nan, over_seeds, rounded,
};
use crate::figure::{Axis, Figure, Ink, Mark};
use crate::geometry::sphere::{angle_between, azimuth};
use crate::labs::common::broadening::scaled_profile;
use crate::labs::common::profiles::angle_axis;
use crate::models::linear_map::{Code, Completion, Filter};
use crate::models::population::{Layout, Noise, Space};
use crate::random::{self, Generator};
use crate::{Result, Run, Scene, Task};

const SEEDS: u64 = 10;
const NEURONS: usize = 240;
const PASSES: usize = 100;
/// A baseline so high that no rate is cut off, and W is linear as it is in the paper.
const LINEAR_BASELINE: f64 = 1000.0;
const NOISE: Noise = Noise::Gaussian { deviation: 0.2, correlation: 0.0 };

/// The gain, the baseline and the name of each run of many passes.
const RUNS: [(f64, f64, &str); 4] = [
    (1.0, LINEAR_BASELINE, "gain 1"),
    (0.95, LINEAR_BASELINE, "gain 0.95"),
    (1.05, LINEAR_BASELINE, "gain 1.05"),
    (1.05, 1.5, "gain 1.05, cut off at zero"),
];

fn noisy_rates(code: &Code, x: &Vector3<f64>, generator: &mut Generator) -> Vec<f64> {
    let mut rates = code.encode(x);
    NOISE.corrupt(&mut rates, generator);
    rates
}

/// The share of the noise's variance that one pass leaves, in units of 2/N.
fn noise_left(filter: &Filter, generator: &mut Generator) -> f64 {
    let after_one = |rates: Vec<f64>| DVector::from_vec(filter.passes(rates).nth(1).unwrap_or_default());
    let clean = filter.code().encode(&Vector3::x());
    let filtered = after_one(clean.clone());
    let clean = DVector::from_vec(clean);
    let share = |_| {
        let noisy = noisy_rates(filter.code(), &Vector3::x(), generator);
        let before = (DVector::from_column_slice(&noisy) - &clean).norm_squared();
        (after_one(noisy) - &filtered).norm_squared() / before
    };
    mean_or_nan((0..200).map(share)) * NEURONS as f64 / 2.0
}

pub fn repeated(variant: Variant, task: &Task) -> Result<Outcome> {
    let layout = if variant == Variant::Control { Layout::Lopsided { stretch: 1.2 } } else { Layout::Even };
    let code =
        Code::new(Space::Ring, layout.directions(Space::Ring, NEURONS, &mut random::stream(0, "even")));
    let filter = |gain: f64, baseline: f64| {
        Filter::by_formula(&code.clone().with_baselines(|| baseline, true)).scaled(gain)
    };
    let trials = over_seeds(SEEDS, task, |seed| {
        let mut generator = random::stream(seed, "inputs");
        let x = Space::Ring.random_direction(&mut generator);
        let lengths = RUNS.map(|(gain, baseline, _)| {
            let filter = filter(gain, baseline);
            let passes = filter.passes(noisy_rates(filter.code(), &x, &mut generator)).take(PASSES + 1);
            passes.map(|rates| filter.code().decode(&rates).norm()).collect::<Vec<f64>>()
        });
        Ok((noise_left(&filter(1.0, LINEAR_BASELINE), &mut generator), lengths))
    })?;
    let left =
        Measure::over_seeds("noise left by one pass, over 2/N", "", trials.iter().map(|(left, _)| *left));
    let growth = [0, 1, 2, 3].map(|run| {
        let factors = trials.iter().map(|(_, lengths)| lengths[run][PASSES] / lengths[run][0]);
        Measure::over_seeds(format!("growth in 100 passes, {}", RUNS[run].2), "", factors)
    });
    let line = |(index, (.., label)): (usize, (f64, f64, &str))| {
        let points = (0..).map(f64::from).zip(&trials[0].1[index]).map(|(pass, length)| [pass, *length]);
        Mark::line(points, Ink::Series(index)).labelled(label)
    };
    let across = Axis::new("passes", 0.0..=PASSES as f64);
    let figure = Figure::chart("The vector, pass after pass", across, Axis::log("length", 0.003..=300.0));
    let [held, faded, grown, capped] = growth.each_ref().map(|growth| rounded(growth.mean()));
    let drift = largest(growth[0].values.iter().map(|factor| (factor - 1.0).abs()));
    Ok(Outcome {
        figures: vec![figure.with_all(RUNS.into_iter().enumerate().map(line))],
        measured: format!(
            "One pass leaves {} times 2/N of the noise. A hundred multiply the vector by {held} at a gain of 1, \
             {faded} at 0.95 and {grown} at 1.05, or {capped} if rates are cut off.",
            left.summary()
        ),
        checks: vec![
            Check::new("One pass leaves 2/N of the noise", left.least() > 0.7 && left.most() < 1.3),
            Check::new("Further passes change nothing", drift < 1e-6),
            Check::new(
                "A slightly wrong W fades or diverges",
                growth[1].most() < 0.01 && growth[2].least() > 100.0,
            ),
            Check::new("A nonlinearity holds it", growth[3].most() < 5.0),
        ],
        measures: [left].into_iter().chain(growth).collect(),
        reason: String::new(),
    })
}

pub fn learned(variant: Variant, task: &Task) -> Result<Outcome> {
    const STEPS: usize = 5;
    let code = ring(60.0);
    let trials = over_seeds(SEEDS, task, |seed| {
        let x = Space::Ring.random_direction(&mut random::stream(seed, "input"));
        if variant == Variant::Control {
            return Ok((x, vec![code.encode(&x); STEPS + 1]));
        }
        let filter = Filter::learned(&code, 20_000, random::stream(seed, "examples"), &task.part())?;
        Ok((x, filter.passes(code.encode(&x)).take(STEPS + 1).collect::<Vec<_>>()))
    })?;
    let turns = trials.iter().map(|(x, profiles)| angle_between(&code.decode(&profiles[1]), x).to_degrees());
    let turn = Measure::over_seeds("turn of the vector in one pass", "°", turns);
    let widths = [1, 2, STEPS].map(|passes| {
        let widths = trials.iter().map(|(_, profiles)| width_degrees(&profiles[passes]));
        Measure::over_seeds(format!("width after pass {passes}"), "°", widths)
    });

    let (x, profiles) = &trials[0];
    let profile = |passes: usize| {
        let offset =
            |direction: &Vector3<f64>| azimuth(&Vector3::new(direction.dot(x), x.cross(direction).z, 0.0));
        let angles = code.directions().iter().map(|direction| offset(direction).to_degrees());
        let points = angles.zip(scaled_profile(&profiles[passes])).map(<[f64; 2]>::from);
        Mark::dots(points, Ink::Series(passes)).labelled(format!("{passes} passes"))
    };
    let cosine =
        Mark::curve(-180.0..=180.0, 90, |angle| [angle, 0.5 + 0.5 * angle.to_radians().cos()], Ink::Exact);
    let figure = Figure::chart(
        "The profile, pass after pass",
        angle_axis("angle from X"),
        Axis::new("response", 0.0..=1.05),
    )
    .with(cosine.labelled("cosine"))
    .with_all([0, 1, 2, STEPS].map(profile));
    let [first, second, last] = widths.each_ref().map(Measure::summary);
    Ok(Outcome {
        figures: vec![figure],
        measured: format!(
            "A pass turns the vector by {}. The profile is {first} wide after one, {second} after two and {last} after five.",
            turn.summary()
        ),
        checks: vec![
            Check::new("The coded direction stays", turn.most() < 2.0),
            Check::new("W* is no projection", widths[1].least() > widths[0].most() + 10.0),
            Check::new(
                "After five passes the profile is nearly a cosine",
                (widths[2].mean() / 180.0 - 1.0).abs() < 0.1,
            ),
        ],
        measures: [turn].into_iter().chain(widths).collect(),
        reason: String::new(),
    })
}

pub fn completion(variant: Variant, task: &Task) -> Result<Outcome> {
    let trials = over_seeds(SEEDS, task, |seed| {
        let mut generator = random::stream(seed, "completion");
        let matrix = Matrix3::from_fn(|_, _| generator.random_range(-1.0..1.0));
        let mut layer = Completion::new([Space::Ring; 2], &matrix, 0.1, &mut generator);
        if variant == Variant::Control {
            layer.shuffle_weights(&mut generator);
        }
        let before = layer.error();
        (0..PASSES).for_each(|_| layer.pass());
        Ok([before, layer.error()].map(|error| 100.0 * error.unwrap_or(f64::NAN)))
    })?;
    let before = Measure::over_seeds("error at the start", "%", trials.iter().map(|errors| errors[0]));
    let after = Measure::over_seeds("error at the end", "%", trials.iter().map(|errors| errors[1]));
    let run = Run::start(&Scene::load("linear-map")?.set([("passes", PASSES.into())])?, task)?;
    Ok(Outcome {
        figures: figures_of(&run, &["given", "completed"])?,
        measured: format!("The error goes from {} to {}.", before.summary(), after.summary()),
        checks: vec![Check::new("The activities end within 1% of the exact ones", after.most() < 1.0)],
        measures: vec![before, after],
        reason: String::new(),
    })
}
