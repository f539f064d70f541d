//! Following a frame that turns (Figs. 8 and 10).

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use nalgebra::Vector3;
use rand::RngExt;

use super::output_rule;
use crate::experiment::papers::{Check, Measure, Outcome, Variant, figures_of, largest, over_seeds};
use crate::figure::Figure;
use crate::geometry::sphere::direction;
use crate::labs::common::sauser::DT;
use crate::models::frames::{Chain, Motion, Settings, Sizes};
use crate::models::population::{amplitude_error, angle_error_degrees};
use crate::scene::Wave;
use crate::{Result, Run, Scene, Task, random};

const SEEDS: u64 = 10;
const RING: usize = 64;
/// The longest delay with which the output may follow, in seconds.
const LONGEST_DELAY: f64 = 0.25;
/// The period of the movement, in seconds.
const PERIOD: f64 = 6.0;
/// The seconds that pass before the errors are judged, over one period.
const START: f64 = 1.0;

fn turn(angle: f64) -> Motion {
    Motion::Rotation { axis: Vector3::z_axis(), angle }
}

fn planar_chain(variant: Variant) -> Chain {
    Chain::new(
        Sizes::planar(RING),
        Settings { rule: output_rule(variant), ..Settings::default() },
        &[turn(0.0)],
    )
}

/// The inputs at one moment. The angles are in radians.
#[derive(Clone, Copy)]
struct Inputs {
    vector: Vector3<f64>,
    angle: f64,
    /// The angle that the network is given, which in a control differs from the true `angle`.
    told: f64,
}

/// The errors of the chain's output: E_β in per cent and E_θ in degrees.
#[derive(Clone, Copy)]
struct TrackingErrors {
    length: f64,
    angle: f64,
}

/// Runs the `chain` for some `seconds`, and gives its errors after each step.
fn follow(chain: &mut Chain, seconds: f64, inputs: impl Fn(f64) -> Inputs) -> Vec<TrackingErrors> {
    let step = |step: u32| {
        let Inputs { vector, angle, told } = inputs(f64::from(step) * DT);
        chain.step(vector, &[turn(told)], DT);
        let decoded = chain.output().vector();
        let exact = turn(angle).apply(vector);
        TrackingErrors {
            length: 100.0 * amplitude_error(&decoded, &exact).unwrap_or(f64::NAN),
            angle: angle_error_degrees(&decoded, &exact).unwrap_or(f64::NAN),
        }
    };
    (1..=(seconds / DT).round() as u32).map(step).collect()
}

/// The largest errors over one period, once the start is over.
fn worst_in_motion(chain: &mut Chain, inputs: impl Fn(f64) -> Inputs) -> TrackingErrors {
    let errors = follow(chain, START + PERIOD, inputs).split_off((START / DT) as usize);
    TrackingErrors {
        length: largest(errors.iter().map(|errors| errors.length)),
        angle: largest(errors.iter().map(|errors| errors.angle)),
    }
}

fn random_angle(seed: u64) -> f64 {
    random::stream(seed, "heading").random_range(-PI..PI)
}

/// The figures with these `names`, after a `scene` has run for one period.
fn shown(scene: &Scene, names: &[&str], task: &Task) -> Result<Vec<Figure>> {
    let mut run = Run::start(scene, task)?;
    run.advance(PERIOD)?;
    figures_of(&run, names)
}

pub fn steady_turn(variant: Variant, task: &Task) -> Result<Outcome> {
    let trials = over_seeds(SEEDS, task, |seed| {
        let mut chain = planar_chain(variant);
        if variant == Variant::Control {
            let field = 2 * RING..chain.neuron_count() - RING;
            chain.silence(&(0..field.end).map(|neuron| field.contains(&neuron)).collect::<Vec<_>>());
        }
        let vector = direction(random_angle(seed), 0.0);
        Ok(worst_in_motion(&mut chain, |time| {
            let angle = TAU * time / PERIOD;
            Inputs { vector, angle, told: angle }
        }))
    })?;
    let length = Measure::over_seeds("largest E_{β}", "%", trials.iter().map(|errors| errors.length));
    let lag =
        Measure::over_seeds("largest lag", " s", trials.iter().map(|errors| errors.angle / 360.0 * PERIOD));
    let mut scene = Scene::load("frames")?.set([("v", [0.0, 1.0, 0.0].into())])?;
    scene.add_wave(Wave::parse(&scene.params, "phi=-180:180:6:ramp")?)?;
    Ok(Outcome {
        figures: shown(&scene, &["phi-history", "output-history", "field", "answer"], task)?,
        measured: format!(
            "The largest E_{{β}} is {}, and the largest lag {}.",
            length.summary(),
            lag.summary()
        ),
        checks: vec![
            Check::new("The length is kept within 2%", length.most() < 2.0),
            Check::new("The direction follows within 0.25 s", lag.most() < LONGEST_DELAY),
        ],
        measures: vec![length, lag],
        reason: String::new(),
    })
}

/// Each scenario's name, its preset, and how much of the swing v and φ each take.
const SCENARIOS: [(&str, &str, [f64; 2]); 3] = [
    ("the head follows", "frames-head-follows-target", [0.0, 1.0]),
    ("the target moves", "frames-target-moves", [-1.0, 0.0]),
    ("the head turns", "frames-head-turns", [1.0, 1.0]),
];

/// The largest errors in motion, and then those at rest.
fn scenario_errors(
    variant: Variant,
    heading: f64,
    [vector_share, head_share]: [f64; 2],
) -> [TrackingErrors; 2] {
    let inputs = |time: f64| {
        let swing = -FRAC_PI_4 * (TAU * time / PERIOD).cos();
        let angle = heading + head_share * swing;
        let told = if variant == Variant::Control { heading } else { angle };
        Inputs { vector: direction(2.0 * heading + vector_share * swing, 0.0), angle, told }
    };
    let mut chain = planar_chain(variant);
    let moving = worst_in_motion(&mut chain, inputs);
    let resting = follow(&mut chain, 2.0, |_| inputs(START + PERIOD));
    [moving, resting[resting.len() - 1]]
}

pub fn head_and_target(variant: Variant, task: &Task) -> Result<Outcome> {
    let top_speed = 45.0 * TAU / PERIOD;
    let trials = over_seeds(SEEDS, task, |seed| {
        Ok(SCENARIOS.map(|(.., shares)| scenario_errors(variant, random_angle(seed), shares)))
    })?;
    let in_motion = |index: usize| {
        let name = format!("largest E_{{θ}} when {}", SCENARIOS[index].0);
        Measure::over_seeds(name, "°", trials.iter().map(|errors| errors[index][0].angle))
    };
    let moving = [0, 1, 2].map(in_motion);
    let at_rest = |error: fn(TrackingErrors) -> f64| {
        trials.iter().map(move |own| largest(own.map(|[_, resting]| error(resting))))
    };
    let resting = Measure::over_seeds("largest E_{θ} at rest", "°", at_rest(|errors| errors.angle));
    let distance = Measure::over_seeds("largest E_{β} at rest", "%", at_rest(|errors| errors.length));

    let mut figures = Vec::new();
    for (name, preset, _) in SCENARIOS {
        let history = shown(&Scene::load(preset)?, &["output-history"], task)?;
        figures.extend(history.into_iter().map(|figure| Figure { title: format!("v′: {name}"), ..figure }));
    }
    let [following, passing, turning] = moving.each_ref().map(Measure::summary);
    Ok(Outcome {
        figures,
        measured: format!(
            "At up to {top_speed:.0}° a second, E_{{θ}} peaks at {following}, {passing} and {turning}. At rest it is {}, and the distance is off by {}.",
            resting.summary(),
            distance.summary()
        ),
        checks: vec![
            Check::new(
                "In motion the error is no more than a delay of 0.25 s",
                moving.iter().all(|error| error.most() < LONGEST_DELAY * top_speed),
            ),
            Check::new("At rest the error is under 0.6°", resting.most() < 0.6),
            Check::new("At rest the distance is right within 2%", distance.most() < 2.0),
        ],
        measures: moving.into_iter().chain([resting, distance]).collect(),
        reason: String::new(),
    })
}
