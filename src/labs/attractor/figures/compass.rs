//! The ring as a compass, and its activity over time.

use super::{AttractorLab, first_layer, rate_limit};
use crate::figure::{Axis, FULL, Figure, Ink, Mark, round_above};
use crate::geometry::sphere::{direction, wrapped};
use crate::labs::common::profiles::{decoded_arrow, note_silence};
use crate::labs::common::wrapped_line;

pub fn dial(lab: &AttractorLab) -> Figure {
    let first = first_layer(lab);
    let limit = rate_limit(lab, &first);
    let needle = lab.attractor().direction().map(|direction| FULL * limit * direction);
    let title = if lab.settings.landmark > 0.0 { "A landmark in sight" } else { "No landmark in sight" };
    let figure = note_silence(first.profile(title, limit, Ink::Network), needle)
        .with(decoded_arrow(needle, "bump"))
        .with(Mark::vector(FULL * limit * direction(lab.head(), 0.0), Ink::Exact).labelled("head"));
    let is_held = lab.settings.input + lab.settings.second_input != nalgebra::Vector3::zeros();
    if is_held {
        figure.with_note("An input holds the bump. Take it to zero, and the bump is free to turn.")
    } else {
        figure
    }
}

pub fn activity(lab: &AttractorLab) -> Figure {
    let highest_rate = rate_limit(lab, &first_layer(lab));
    let y = Axis::degrees("preferred azimuth (°)", -180.0..=180.0);
    let head = wrapped_line(&lab.past.headings, |row| row[1], Ink::Control).labelled("head");
    Figure::chart("Activity over time", lab.past.headings.axis(), y)
        .with(Mark::image(lab.past.image(highest_rate)))
        .with(wrapped_line(&lab.past.headings, |row| row[0], Ink::Network).labelled("bump"))
        .with_all(lab.has_turned().then_some(head))
}

pub fn error(lab: &AttractorLab) -> Figure {
    let error = |row: &[f32]| row[0] - row[1];
    let errors = lab.past.headings.samples().map(|(_, row)| wrapped(error(row).into()).abs());
    let limit = round_above(errors.fold(9.0, f64::max)).min(180.0);
    Figure::chart(
        "How far the compass is off",
        lab.past.headings.axis(),
        Axis::new("bump − head (°)", -limit..=limit),
    )
    .with(wrapped_line(&lab.past.headings, error, Ink::Network).weight(1.3).labelled("error"))
}
