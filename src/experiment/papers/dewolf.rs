//! DeWolf 2009.

use nalgebra::Vector3;

use super::{Experiment, Finding};
use crate::figure::{Axis, Figure, Ink, Mark, round_up};
use crate::geometry::eye_head::{Body, Linkage, Posture, Stage, bearing_from_forward};
use crate::models::nef::{Mode, STEP};
use crate::models::visuomotor::arithmetic::{Arithmetic, PAPER_NEURONS};
use crate::models::visuomotor::operation::{Circuit, Operation};
use crate::models::visuomotor::{Carry, Command, Design, Level, Theory, Transformation, Wiring};
use crate::{Result, Task};

const SEED: u64 = 1;
const WIRINGS: [(Wiring, &str); 2] = [(Wiring::Published, "Published"), (Wiring::Tuned, "Tuned")];
/// A time course is one second, sampled this often.
const SAMPLES: usize = 200;
const STEPS_PER_SAMPLE: usize = 5;

pub fn experiments() -> Vec<Experiment> {
    let product_criterion = "In the published wiring, every component's mean over the second half of a second is within 0.05 of the exact product.";
    vec![
        Experiment {
            name: "dewolf-fig8",
            lab: "ensemble",
            paper: "DeWolf 2009, Fig. 8",
            title: "A quaternion product",
            claim: "Spiking neurons multiply (0.5, 0, 0, 0) by (0.3, 0, 0, 0.3) and give about (0.15, 0, 0, 0.15).",
            criterion: product_criterion,
            run: |task| product(Operation::Quaternion, task),
        },
        Experiment {
            name: "dewolf-fig9",
            lab: "ensemble",
            paper: "DeWolf 2009, Fig. 9",
            title: "A dual-quaternion product",
            claim: "Three quaternion networks and a sum give about (0.15, 0, 0, 0.15, 0.3, 0.3, 0, 0.3) for the paper's two dual quaternions.",
            criterion: product_criterion,
            run: |task| product(Operation::DualQuaternion, task),
        },
        Experiment {
            name: "dewolf-stages",
            lab: "reach",
            paper: "DeWolf 2009, Figs. 10–14",
            title: "Accuracy, stage by stage",
            claim: "The network is right in direct mode, but in spiking neurons its small signals are lost and the reach comes out wrong.",
            criterion: "For the paper's gaze and its reach of 0.01 on each axis, the published wiring is exact to 10^{−6} cm in direct mode, and off by over half the reach's length with spikes.",
            run: stages,
        },
        Experiment {
            name: "dewolf-omitted-stages",
            lab: "reach",
            paper: "DeWolf 2009, section 2.1",
            title: "Leaving a stage out",
            claim: "Leaving a stage out predicts the reach errors of a brain that ignored that part of the linkage.",
            criterion: "For each stage left out, over nine gaze directions, the tuned spiking network lands on average within 1 cm of where geometry predicts.",
            run: omitted_stages,
        },
    ]
}

/// The outputs over a second, against their exact values.
fn time_course(title: String, unit: &str, rows: &[Vec<f64>], exact: &[f64], names: &[&str]) -> Figure {
    let values = || rows.iter().flatten().chain(exact).copied();
    let low = values().fold(0.0, f64::min);
    let high = values().fold(0.0, f64::max);
    let range = low - 0.1 * (high - low)..=high + 0.1 * (high - low);
    let time = |sample: usize| ((sample + 1) * STEPS_PER_SAMPLE) as f64 * STEP;
    let lines = exact.iter().enumerate().flat_map(|(k, &exact)| {
        let decoded = rows.iter().enumerate().map(|(sample, row)| [time(sample), row[k]]);
        [
            Mark::line(decoded, Ink::Series(k)).labelled(names[k]),
            Mark::line([[0.0, exact], [1.0, exact]], Ink::Exact).weight(0.7).labelled("exact"),
        ]
    });
    Figure::chart(title, Axis::new("time (s)", 0.0..=1.0), Axis::new(format!("output{unit}"), range))
        .with_all(lines)
}

fn product(operation: Operation, task: &Task) -> Result<Finding> {
    let operands = operation.test_operands().concat();
    let exact = operation.exact(&operands);
    let mut figures = Vec::new();
    let mut errors = Vec::new();
    for (wiring, name) in WIRINGS {
        let circuit =
            Circuit { operation, arithmetic: Arithmetic { wiring, neurons: PAPER_NEURONS }, range: 1.0 };
        let mut simulator = circuit.describe().build(Mode::Spiking, SEED, task)?;
        simulator.set_inputs(&operands)?;
        let sample = |_| {
            simulator.advance(STEPS_PER_SAMPLE);
            simulator.probes().to_vec()
        };
        let rows: Vec<Vec<f64>> = (0..SAMPLES).map(sample).collect();
        let mean = |k: usize| super::mean_or_nan(rows[SAMPLES / 2..].iter().map(|row| row[k]));
        errors.push((0..exact.len()).map(|k| (mean(k) - exact[k]).abs()).fold(0.0, f64::max));
        figures.push(time_course(format!("{name} wiring"), "", &rows, &exact, &Operation::COMPONENTS));
    }
    Ok(Finding {
        figures,
        measured: format!(
            "The largest error is {:.3} in the published wiring and {:.3} in the tuned one.",
            errors[0], errors[1]
        ),
        reproduced: errors[0] < 0.05,
        reason: "The likely cause: with intercepts from 0 to 1, few neurons fire for small values, so each ensemble in series shrinks them.",
    })
}

fn stages(task: &Task) -> Result<Finding> {
    let [gaze_azimuth, gaze_elevation] = bearing_from_forward(Vector3::repeat(1.0));
    let posture = Posture { gaze_azimuth, gaze_elevation, head: [0.0, 1.0, 1.0].map(f64::to_radians) };
    let linkage = Linkage::new(&Body::default(), &posture)?;
    // The published wiring's unit is a metre.
    let commands = [
        Command::new(linkage, Vector3::repeat(1.0), Vector3::zeros()),
        Command::new(linkage, Vector3::new(10.0, 40.0, -5.0), Vector3::new(-5.0, 25.0, -20.0)),
    ];
    let build = |mode, wiring| {
        let design = Design { theory: Theory::Ensembles(mode, wiring), ..Design::default() };
        Transformation::new(design, &commands[0], SEED, task)
    };
    let errors = |network: &Transformation, command: &Command| -> Vec<f64> {
        let error = |level| Some((network.vector(level)? - command.exact(Carry::Reach, level)).norm());
        Level::ALL.into_iter().filter_map(error).collect()
    };
    let last = Level::SHOULDER.index();
    let direct = errors(&build(Mode::Direct, Wiring::Published)?, &commands[0])[last];
    let exact = commands[0].exact(Carry::Reach, Level::SHOULDER);
    let mut figures = Vec::new();
    let mut found = Vec::new();
    for (wiring, name) in WIRINGS {
        let mut network = build(Mode::Spiking, wiring)?;
        let sample = |_| {
            network.advance(STEPS_PER_SAMPLE);
            task.check().map(|()| network.vector(Level::SHOULDER).unwrap_or_default().as_slice().to_vec())
        };
        let rows: Vec<Vec<f64>> = (0..SAMPLES).map(sample).collect::<Result<_>>()?;
        let title = format!("{name}: the paper's reach");
        figures.push(time_course(title, " (cm)", &rows, exact.as_slice(), &["right", "ahead", "up"]));
        let small = errors(&network, &commands[0]);
        network.command(&commands[1])?;
        network.advance(SAMPLES * STEPS_PER_SAMPLE);
        found.push([small, errors(&network, &commands[1])]);
    }
    for (reach, title) in ["Error in a reach of 1.7 cm", "Error in a reach of 26 cm"].into_iter().enumerate()
    {
        let names = ["input", "Q_{L}", "Q_{OCR}", "Q_{EYET}", "Q_{D}", "Q_{HT}"];
        let limit = round_up(found.iter().flat_map(|wiring| &wiring[reach]).copied().fold(0.0, f64::max));
        let lines = found.iter().zip(WIRINGS).enumerate().flat_map(|(series, (errors, (_, name)))| {
            let points = || errors[reach].iter().enumerate().map(|(level, &error)| [level as f64, error]);
            let ink = Ink::Series(series);
            [Mark::line(points(), ink).labelled(name.to_lowercase()), Mark::dots(points(), ink)]
        });
        let axes = (Axis::categories("after stage", names), Axis::new("error (cm)", 0.0..=limit));
        figures.push(Figure::chart(title, axes.0, axes.1).with_all(lines));
    }
    let [[published, published_long], [tuned, tuned_long]] =
        [0, 1].map(|wiring| [0, 1].map(|reach| found[wiring][reach][last]));
    Ok(Finding {
        figures,
        measured: format!(
            "Direct mode is off by {direct:.0e} cm. With spikes the reach of 1.7 cm is off by {published:.2} cm as published and {tuned:.2} cm when tuned, and one of 26 cm by {published_long:.1} and {tuned_long:.2} cm."
        ),
        reproduced: direct < 1e-6 && published > exact.norm() / 2.0,
        reason: "The paper leaves its regularisation and its synapses unstated, and the error depends on both.",
    })
}

fn omitted_stages(task: &Task) -> Result<Finding> {
    let command = |azimuth: f64| -> Result<Command> {
        let head = [0.0, 0.0, 20_f64.to_radians()];
        let posture =
            Posture { gaze_azimuth: azimuth.to_radians(), gaze_elevation: 15_f64.to_radians(), head };
        Ok(Command::new(
            Linkage::new(&Body::default(), &posture)?,
            Vector3::new(10.0, 40.0, -5.0),
            Vector3::zeros(),
        ))
    };
    let exact = |command: &Command| command.exact(Carry::Target, Level::SHOULDER);
    let design = Design { carry: Carry::Target, ..Design::default() };
    let mut network = Transformation::new(design, &command(0.0)?, SEED, task)?;
    let axes = (Axis::degrees("gaze azimuth (°)", -50.0..=50.0), Axis::new("error (cm)", -1.0..=45.0));
    let mut figure = Figure::chart("Error without each stage", axes.0, axes.1)
        .with_note("lines: geometry; dots: spiking neurons");
    let mut worst = 0.0_f64;
    task.begin(Stage::ALL.len() as u64);
    for (series, stage) in Stage::ALL.into_iter().enumerate() {
        let mut predicted = Vec::new();
        let mut decoded = Vec::new();
        let mut miss = 0.0;
        for azimuth in (-4..=4).map(|step| 11.25 * f64::from(step)) {
            let whole = command(azimuth)?;
            let partial = whole.without(&[stage]);
            network.command(&partial)?;
            network.advance(500);
            let output = network.vector(Level::SHOULDER).unwrap_or_default();
            predicted.push([azimuth, (exact(&partial) - exact(&whole)).norm()]);
            decoded.push([azimuth, (output - exact(&whole)).norm()]);
            miss += (output - exact(&partial)).norm();
        }
        worst = worst.max(miss / decoded.len() as f64);
        let ink = Ink::Series(series);
        figure = figure
            .with(Mark::line(predicted, ink).labelled(Level::Stage(stage).name()))
            .with(Mark::dots(decoded, ink));
        task.advance(1)?;
    }
    Ok(Finding {
        figures: vec![figure],
        measured: format!(
            "The network lands on average within {worst:.2} cm of the prediction, whichever stage is left out."
        ),
        reproduced: worst < 1.0,
        reason: "The neurons' own error adds to that of the omission.",
    })
}
