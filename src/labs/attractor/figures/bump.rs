//! The bump, now and over time.

use super::{AttractorLab, first_layer, rate_chart, rate_limit};
use crate::figure::{Axis, Figure, Ink, Mark, Point, limit_above};
use crate::labs::attractor::params::{INPUT_TIP, SECOND_TIP};
use crate::labs::common::profiles::{decoded_arrow, note_silence};

pub fn profile(lab: &AttractorLab) -> Figure {
    let first = first_layer(lab);
    let bump = lab.attractor().direction().map(|direction| direction * lab.amplitude());
    // The input is drawn as large as the network makes it, which keeps it in reach of the mouse.
    let chi = lab.coupling().chi();
    let inputs = [
        (lab.settings.input, &INPUT_TIP, Ink::Input, "input", "tip of the input"),
        (lab.settings.second_input, &SECOND_TIP, Ink::Control, "second input", "tip of the second input"),
    ];
    let count = if lab.settings.second_input == Point::zeros() { 1 } else { 2 };
    let mut figure = note_silence(first.profile("The bump", rate_limit(lab, &first), Ink::Network), bump)
        .with(decoded_arrow(bump, "bump"))
        .with_note("The input is drawn as amplified: β_{v}/χ long.");
    for (input, grip, ink, label, tip) in inputs.into_iter().take(count) {
        figure = figure.with(Mark::vector(input / chi, ink).weight(1.3).labelled(label)).with_handle(
            grip.handle(input / chi, tip, ink).measured_from(Point::zeros(), Point::repeat(chi)),
        );
    }
    figure
}

pub fn map(lab: &AttractorLab) -> Figure {
    let first = first_layer(lab);
    first.flat_map(rate_limit(lab, &first), lab.attractor().direction())
}

pub fn curve(lab: &AttractorLab) -> Figure {
    let first = first_layer(lab);
    let direction = &lab.input_direction();
    let drive = lab.drive();
    let input = first.curve(direction, |cosine| drive.uniform + drive.vector.norm() * cosine, Ink::Input);
    rate_chart("Activity over angle", &first, rate_limit(lab, &first))
        .with(input.labelled("input"))
        .with(first.lit_over_angle(direction, rate_limit(lab, &first)).labelled("rates"))
}

pub fn history(lab: &AttractorLab) -> Figure {
    let highest = lab.trace.samples().map(|(_, row)| f64::from(row[0].max(row[1]))).fold(4.0, f64::max);
    let limit = limit_above(highest);
    Figure::chart("Amplitude over time", lab.trace.axis(), Axis::new("amplitude", -0.15 * limit..=limit))
        .with(lab.trace.line(2, Ink::Control).weight(0.8).labelled("h"))
        .with(lab.trace.line(3, Ink::Input).weight(0.8).labelled("β_{v}"))
        .with(lab.trace.line(0, Ink::Network).weight(1.4).labelled("measured β"))
        .with(lab.trace.line(1, Ink::Exact).weight(0.8).labelled("predicted"))
}
