//! Zhang & Sejnowski's predictions. The paper has no figures, so these test its equations.

mod conjugate;
mod constraints;
mod decoding;
mod special;
#[cfg(test)]
mod tests;
mod tuning;

use super::{Alternative, Experiment};
use crate::{Result, Run, Scene, Task, Value};

pub fn experiments() -> Vec<Experiment> {
    vec![
        Experiment {
            name: "zhang-tuning",
            lab: "motion",
            paper: "Zhang & Sejnowski, eqs. 4 and 12",
            title: "The tuning rule",
            claim: "A cell that fires at the rate of change of any function A of an object's pose is cosine-tuned \
                    to a translation and a rotation axis. Slightly oscillating the object finds that axis, and \
                    modulates the rate in proportion to the frequency.",
            criterion: "At 10 random poses, for a cell whose rate is dA/dt: over 200 motions T·U + R·Ω is within \
                        0.1% of it. Its spikes, while the object rocks by 5° about 24 axes, give the axis within 2°, \
                        and a modulation within 10% of kF from 0.5 to 2 Hz.",
            alternative: None,
            illustration: None,
            control: "The cell fires with A itself, and not with its rate of change.",
            run: tuning::tuning,
        },
        Experiment {
            name: "zhang-constraints",
            lab: "motion",
            paper: "Zhang & Sejnowski, eqs. 5, 6, 8 and 9",
            title: "Curl, divergence and the central axis",
            claim: "For any function A, T has no curl and R has no divergence. About the point of eq. 8, the \
                    preferred rotation axis is parallel to T.",
            criterion: "For 10 random pairs of features, added and multiplied, both integrals are below 0.000001. \
                        R′ is within 0.01° of the line of T.",
            alternative: Some(Alternative::AsPrinted(
                "Eq. 8 prints R × T, from which eq. 9 does not follow. We take T × R / |T|².",
            )),
            illustration: None,
            control: "T is a circular field, which no function A gives.",
            run: constraints::constraints,
        },
        Experiment {
            name: "zhang-decoding",
            lab: "motion",
            paper: "Zhang & Sejnowski, eqs. 18 and 19",
            title: "Decoding and the Cramér-Rao bound",
            claim: "For independent Poisson cells, the probabilistic method of eq. 19 is more accurate than the \
                    population vector of eq. 18, and can achieve the Cramér-Rao bound.",
            criterion: "For 5 balanced populations each of 50 to 2000 cells, with windows of 0.03 to 10 s and 200 \
                        trials, the likelihood's error is on average within 10% of the bound. In every case it is \
                        below that of eq. 18 as printed.",
            alternative: Some(Alternative::OtherReading(
                "Eq. 18 assumes that the cells' preferences balance, so ours do. On the other reading they are random, and \
                 balance only on average.",
            )),
            illustration: None,
            control: "The counts are shuffled among the cells.",
            run: decoding::decoding,
        },
        Experiment {
            name: "zhang-conjugate",
            lab: "motion",
            paper: "Zhang & Sejnowski, discussion",
            title: "The conjugate representation",
            claim: "Coupled to cells that code the motion, cells that code the view can mimic how an object's view \
                    changes during arbitrary movement.",
            criterion: "The paper gives no equations, so the network is ours. For 20 random rotations at 1 rad/s, \
                        after 3 s out of sight, the view that it holds is off by under a tenth of the turn.",
            alternative: None,
            illustration: None,
            control: "The motion cells do not reach the view cells.",
            run: conjugate::hidden_view,
        },
        Experiment {
            name: "zhang-motor-cortex",
            lab: "motion",
            paper: "Zhang & Sejnowski, eqs. 13 and 14",
            title: "Motor cortex",
            claim: "A cell that fires at the rate of change of any function of the hand's position has cosine tuning \
                    to direction, linear in speed. Its preferred direction has no curl over the workspace.",
            criterion: "For 10 cells whose A is a random mixture of joint angles, P·v explains over 95% of the variance \
                        of the rates counted in 16 directions at 3 speeds. Round a circle, the integral of the P \
                        found from spikes is under 2% of that of its length.",
            alternative: None,
            illustration: Some(
                "The simulated cell fires with dA/dt by construction, so this checks the chain rule and our counting, and no neuron of the cortex.",
            ),
            control: "The cell's preferred direction circles a point, so that no function A gives it.",
            run: special::motor_cortex,
        },
        Experiment {
            name: "zhang-place-cells",
            lab: "motion",
            paper: "Zhang & Sejnowski, eqs. 15 and 16",
            title: "Place cells",
            claim: "On a track, a cell that fires at the rate of change of a function of position has a place field \
                    G(x) = dA/dx, which the running speed scales linearly.",
            criterion: "For 10 cells with random fields, the rate counted in the field correlates with speed by over \
                        0.95. G(x) v explains over 95% of the variance over all places and speeds.",
            alternative: None,
            illustration: Some(
                "The simulated cell fires with dA/dt by construction, so this checks the chain rule and our counting, and no real place cell.",
            ),
            control: "The cell fires with its place alone, whatever the speed.",
            run: special::place_cells,
        },
    ]
}

/// A run of the motion lab with these `values`, once it has settled.
fn settled<'a>(values: impl IntoIterator<Item = (&'a str, Value)>, seed: u64, task: &Task) -> Result<Run> {
    let mut run = Run::start(&Scene::load("motion")?.set(values)?.with_seed(seed), &task.part())?;
    run.settle().map(|()| run)
}
