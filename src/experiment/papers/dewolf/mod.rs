//! DeWolf 2009.

mod omissions;
mod products;
mod stages;
#[cfg(test)]
mod tests;

use super::{Alternative, Experiment, Variant};
use crate::figure::{Axis, Figure, Ink, Mark};
use crate::models::nef::STEP;
use crate::models::visuomotor::operation::Operation;
use crate::models::visuomotor::{Fitting, SumRange};

/// The number of samples in a time course, which lasts one second.
const SAMPLES: usize = 200;
const STEPS_PER_SAMPLE: usize = 5;

const REGULARIZATION: Option<Alternative> = Some(Alternative::OtherReading(
    "The sums have their intercepts from 0 to 1, as section 4.2.1 prints. The paper states no regularisation. We take \
     0.01, and the other reading 0.1, which is Nengo's default. With so much, each such sum shrinks a small value.",
));

pub fn experiments() -> Vec<Experiment> {
    let product_criterion = "The paper shows one run, and states no tolerance. In at least 15 of 20 networks in the published \
                             wiring, every component's mean over the second half of a second is within 0.05 of the \
                             exact product.";
    vec![
        Experiment {
            name: "dewolf-fig8",
            lab: "ensemble",
            paper: "DeWolf 2009, Fig. 8",
            title: "A quaternion product",
            claim: "Spiking neurons multiply (0.5, 0, 0, 0) by (0.3, 0, 0, 0.3), for which (0.15, 0, 0, 0.15) \
                    is expected.",
            criterion: product_criterion,
            alternative: REGULARIZATION,
            illustration: None,
            control: "Every neuron is dead.",
            run: |variant, task| products::product(Operation::Quaternion, variant, task),
        },
        Experiment {
            name: "dewolf-fig9",
            lab: "ensemble",
            paper: "DeWolf 2009, Fig. 9",
            title: "A dual-quaternion product",
            claim: "Three quaternion networks and a sum multiply the paper's two dual quaternions, for which \
                    (0.15, 0, 0, 0.15, 0.3, 0.3, 0, 0.3) is expected.",
            criterion: product_criterion,
            alternative: REGULARIZATION,
            illustration: None,
            control: "Every neuron is dead.",
            run: |variant, task| products::product(Operation::DualQuaternion, variant, task),
        },
        Experiment {
            name: "dewolf-stages",
            lab: "reach",
            paper: "DeWolf 2009, Figs. 10–14 and section 6",
            title: "Accuracy, stage by stage",
            claim: "The network is right in direct mode. In spiking neurons the transformation is inaccurate, \
                    most likely because the values that it passes around are so small.",
            criterion: "For the paper's gaze, direct mode is exact to 10^{−6} cm. Over 5 spiking networks, the \
                        paper's reach of 0.01 on each axis is off by over half of its length on average, and a \
                        reach 20 times as long by under half of its own.",
            alternative: REGULARIZATION,
            illustration: None,
            control: "Every neuron is dead, in two networks. The short reach is then wrong too, so the long one is the test.",
            run: stages::accuracy,
        },
        Experiment {
            name: "dewolf-omitted-stages",
            lab: "reach",
            paper: "DeWolf 2009, section 2.1",
            title: "Leaving a stage out",
            claim: "Leaving a level out of the model estimates the reach error of a brain that ignored that \
                    information.",
            criterion: "In each of 4 tuned spiking networks, over five gazes, leaving \
                        a stage out moves the output as geometry predicts, within a quarter of that move.",
            alternative: None,
            illustration: Some(
                "The paper proposes this use of its model, and runs no such test. The network is our tuned one.",
            ),
            control: "The network goes on using every stage.",
            run: omissions::omitted_stages,
        },
    ]
}

/// The fitting of the published wiring, with the printed sums and the `variant`'s regularisation.
fn published_fitting(variant: Variant) -> Fitting {
    Fitting {
        sums: SumRange::ZeroToOne,
        regularization: if variant == Variant::Alternative { 0.1 } else { 0.01 },
    }
}

/// The outputs over a second, against their exact values.
fn time_course(title: &str, unit: &str, rows: &[Vec<f64>], exact: &[f64], names: &[&str]) -> Figure {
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
    Figure::chart(title, Axis::time("time (s)", 0.0..=1.0), Axis::new(format!("output{unit}"), range))
        .with_all(lines)
}
