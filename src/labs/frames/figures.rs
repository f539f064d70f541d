//! The populations and gain fields of the frames lab, as they are now.

use nalgebra::Vector3;

use super::FramesLab;
use crate::figure::{Axis, Dash, Figure, Handle, Image, Ink, Mark, NeuronGrid, Point, Scale, Scenery};
use crate::geometry::sphere::{azimuth, direction};
use crate::labs::common::profiles::{Activity, decoded_arrow, limit_above, note_silence};
use crate::models::population::Space;
use crate::value::changes;

/// Larger fields are shown by every k-th row and column.
const MOST_CELLS: usize = 128;

pub fn figure(lab: &FramesLab, name: &str) -> Option<Figure> {
    let in_series = lab.motions.len() > 2;
    Some(match name {
        "v" => input(lab),
        "phi" => angle(lab),
        "field" => field(lab, 1, if in_series { "Field for z" } else { "Gain field" })?,
        "field-y" => field(lab, 2, "Field for y")?,
        "field-x" => field(lab, 3, "Field for x")?,
        "after-z" => result(lab, 2, "After z"),
        "after-y" => result(lab, 3, "After y"),
        "output" => result(lab, lab.motions.len(), "Output v′"),
        "translation" => translation(lab),
        "sum" => sum(lab),
        _ => return None,
    })
}

/// One limit for all the vectors' figures, so that lengths can be compared between them.
pub fn limit(lab: &FramesLab) -> f64 {
    let vectors = [lab.vector, lab.shift(), lab.exact(), 0.95 * lab.output().unwrap_or_default()];
    limit_above(vectors.iter().map(Vector3::norm).fold(0.0, f64::max))
}

pub fn after(lab: &FramesLab, stages: usize) -> Activity<'_> {
    Activity::of(lab.chain.source_of(stages), lab.first_neuron_after(stages))
}

pub fn control(lab: &FramesLab, stage: usize) -> Activity<'_> {
    Activity::of(lab.chain.stages()[stage].control(), lab.chain.first_neuron_of(stage))
}

pub fn input_handle(lab: &FramesLab) -> Handle {
    Handle::new(lab.vector, "tip of v", Ink::Input, |tip| changes!["v" => tip])
}

fn input(lab: &FramesLab) -> Figure {
    let figure = after(lab, 0).profile("Input v", limit(lab), Ink::Input);
    figure.with(Mark::vector(lab.vector, Ink::Input).labelled("v")).with_handle(input_handle(lab))
}

fn angle(lab: &FramesLab) -> Figure {
    let tip = lab.settings.beta_phi * direction(lab.rotation().1, 0.0);
    let drag = |tip: Point| changes!["phi" => azimuth(&tip).to_degrees(), "beta_phi" => tip.norm()];
    control(lab, 1)
        .profile("Angle φ", limit_above(lab.settings.beta_phi), Ink::Control)
        .with(Mark::vector(tip, Ink::Control).labelled("β_{φ} r_{φ}"))
        .with_handle(Handle::new(tip, "tip of φ", Ink::Control, drag))
}

fn result(lab: &FramesLab, stages: usize, title: &str) -> Figure {
    let decoded = lab.decoded_after(stages);
    note_silence(after(lab, stages).profile(title, limit(lab), Ink::Network), decoded)
        .with(decoded_arrow(decoded, "decoded"))
        .with(Mark::vector(lab.exact_after(stages), Ink::Exact).weight(0.7).labelled("exact"))
}

fn field(lab: &FramesLab, stage: usize, title: &str) -> Option<Figure> {
    let field = lab.chain.stages().get(stage)?.field()?;
    let (size, stride) = (field.size(), field.size().div_ceil(MOST_CELLS));
    let shown = || (0..size).step_by(stride);
    let rate = |s: usize, r: usize| {
        if lab.shows_output_layer { field.output_rate(s, r) } else { field.recurrent_rate(s, r) }
    };
    let values: Vec<f32> = shown().flat_map(|r| shown().map(move |s| rate(s, r) as f32)).collect();
    let peak = f64::from(values.iter().copied().fold(0.0, f32::max));
    let cell = 360.0 * stride as f64 / size as f64;
    let span = -0.5 * cell..=(shown().count() as f64 - 0.5) * cell;
    let layer_start = if lab.shows_output_layer { size * size } else { 0 };
    let is_roomy = lab.motions.len() == 2;
    let image = Image {
        columns: shown().count(),
        values,
        x: span.clone(),
        y: span.clone(),
        scale: Scale::Sequential {
            min: 0.0,
            max: 0.8 * if lab.shows_output_layer { limit(lab) } else { limit_above(peak) },
        },
        quantity: if is_roomy { "rate" } else { "" }.to_owned(),
        neurons: Some(NeuronGrid {
            first: lab.chain.first_neuron_of(stage) + size + layer_start,
            per_column: stride * size,
            per_row: stride,
        }),
    };
    let axis = |long: &str, short: &str| Axis::degrees(if is_roomy { long } else { short }, span.clone());
    Some(
        Figure::map(title, axis("s, preferred for v (°)", "s (°)"), axis("r, preferred for φ (°)", "r (°)"))
            .with(Mark::image(image)),
    )
}

fn translation(lab: &FramesLab) -> Figure {
    const TITLE: &str = "Translation: v + T";
    let (limit, shift, exact) = (limit(lab), lab.shift(), lab.exact_after(1));
    let figure = match lab.space() {
        Space::Ring => Figure::polar(TITLE, limit)
            .with_all(after(lab, 0).lobe(Ink::Input))
            .with_all(control(lab, 0).lobe(Ink::Control))
            .with_all(after(lab, 1).lobe(Ink::Network)),
        Space::Sphere => Figure::space(
            TITLE,
            Scenery { globe: Some(0.8 * limit), ..Scenery::new(Point::zeros(), limit) }
                .seen_from(-20.0, 24.0),
        ),
    };
    figure
        .with(Mark::segments([[lab.vector, exact], [shift, exact]], Ink::Neutral).dash(Dash::Dotted))
        .with(Mark::vector(lab.vector, Ink::Input).labelled("v"))
        .with(Mark::vector(shift, Ink::Control).labelled("T"))
        .with(decoded_arrow(lab.decoded_after(1), "decoded sum"))
        .with(Mark::vector(exact, Ink::Exact).weight(0.7).labelled("exact"))
        .with_handle(input_handle(lab))
        .with_handle(Handle::new(shift, "tip of T", Ink::Control, |tip| changes!["shift" => tip]))
}

fn sum(lab: &FramesLab) -> Figure {
    let (limit, exact, sum) = (limit(lab), lab.exact_after(1), after(lab, 1));
    let mut axis = sum.angle_axis();
    if lab.space() == Space::Sphere {
        axis.label = "angle from v + T (°)".to_owned();
    }
    Figure::chart("Cosines add up to a cosine", axis, Axis::new("rate", -0.04 * limit..=limit))
        .with(after(lab, 0).over_angle(&exact, Some(Ink::Input)).labelled("v"))
        .with(control(lab, 0).over_angle(&exact, Some(Ink::Control)).labelled("T"))
        .with(
            sum.curve(&exact, |cosine| (exact.norm() * cosine).max(0.0), Ink::Exact)
                .weight(0.7)
                .labelled("exact"),
        )
        .with(sum.over_angle(&exact, Some(Ink::Network)).labelled("v + T"))
}
