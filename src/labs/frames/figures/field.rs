//! The gain fields, with the codes that go in and come out, and one neuron's tuning.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use nalgebra::Vector3;

use super::codes::{after, control};
use super::{FramesLab, angle_limit, lag_note, length_limit};
use crate::figure::{Axis, Dash, FULL, Figure, Image, Ink, Mark, NeuronGrid, Scale, Symbol, activity_limit};
use crate::geometry::sphere::{azimuth, direction, wrapped};
use crate::labs::Simulation;
use crate::labs::common::populations::field_of;
use crate::labs::common::profiles::{Activity, angle_axis};
use crate::labs::frames::params::Layer;
use crate::models::population::Space;

/// Larger fields are shown by every k-th row and column.
const MOST_CELLS: usize = 128;

/// Where the axes end if the inputs lie along the field's edges, in degrees. A tick at 225° would mean nothing.
const BEYOND_CODES: f64 = 224.0;
/// Where the inputs' profiles stand, in degrees.
const CODE_BASE: f64 = 186.0;
/// The height of a profile at its limit, in degrees of the axes.
const CODE_HEIGHT: f64 = 38.0;

pub fn first_field(lab: &FramesLab) -> Option<Figure> {
    match lab.is_in_series() {
        true => field(lab, 1, "Field for z"),
        false => Some(Figure { note: lag_note(lab), ..field(lab, 1, "Gain field")? }),
    }
}

pub fn field(lab: &FramesLab, stage: usize, title: &str) -> Option<Figure> {
    let field = lab.chain.stages().get(stage)?.field()?;
    let layer = lab.settings.layer_shown;
    let size = field.size();
    let stride = size.div_ceil(MOST_CELLS);
    let cells = size.div_ceil(stride);
    // Rolled by half a turn, so that the angles run from −180° as on the dials.
    let roll = cells / 2;
    let shown = || (0..cells).map(|cell| (cell + cells - roll) % cells * stride);
    let rate = |s: usize, r: usize| match layer {
        Layer::Output => field.output_rate(s, r),
        Layer::Recurrent => field.recurrent_rate(s, r),
    };
    let values: Vec<f32> = shown().flat_map(|r| shown().map(move |s| rate(s, r) as f32)).collect();
    let limit = match layer {
        Layer::Output => length_limit(lab),
        Layer::Recurrent => activity_limit(f64::from(values.iter().copied().fold(0.0, f32::max))),
    };
    let cell = 360.0 * stride as f64 / size as f64;
    let span = -(roll as f64 + 0.5) * cell..=((cells - roll) as f64 - 0.5) * cell;
    let is_roomy = !lab.is_in_series();
    let image = Image {
        columns: cells,
        values,
        x: span.clone(),
        y: span.clone(),
        scale: Scale::Sequential { min: 0.0, max: FULL * limit },
        quantity: if is_roomy { "rate" } else { "" }.to_owned(),
        neurons: Some(NeuronGrid {
            first: lab.populations().first_of(&field_of(stage, layer == Layer::Output)),
            per_column: stride * size,
            per_row: stride,
            roll,
        }),
    };
    let has_codes = lab.space() == Space::Ring;
    let range = *span.start()..=span.end().max(if has_codes { BEYOND_CODES } else { 180.0 });
    let axis = |long: &str, short: &str| Axis::degrees(if is_roomy { long } else { short }, range.clone());
    let x = axis("s, preferred for v (°)", "s (°)");
    let y = axis("r, preferred for φ (°)", "r (°)");
    Some(Figure::map(title, x, y).with(Mark::image(image)).with_all(if has_codes {
        codes_around(lab)
    } else {
        Vec::new()
    }))
}

/// A ring's `activity` as a filled curve. `place` gives the point for a preferred angle in degrees, and a height.
fn code(
    activity: &Activity<'_>,
    limit: f64,
    ink: Ink,
    label: &str,
    place: impl Fn(f64, f64) -> [f64; 2],
) -> [Mark; 3] {
    let shown = activity.shown();
    let at = |preferred: &Vector3<f64>, rate: f64| {
        place(azimuth(preferred).to_degrees(), CODE_HEIGHT * rate.max(0.0) / limit)
    };
    let strip = shown.iter().map(|(_, preferred, rate)| [at(preferred, 0.0), at(preferred, *rate)]);
    let neurons = shown.iter().map(|(neuron, preferred, rate)| (*neuron, at(preferred, *rate), ink));
    [
        Mark::line(shown.iter().map(|(_, preferred, rate)| at(preferred, *rate)), ink).labelled(label),
        Mark { fill: 0.45, ..Mark::strip(strip, ink) },
        Mark::neurons(neurons, Symbol::Disc)
            .weight(0.6)
            .valued(format!("rate in {label}"), shown.iter().map(|(.., rate)| *rate)),
    ]
}

/// The two inputs along the upper and the right edge of the field, and the output across its diagonals. A neuron of the
/// field votes for s − r, so each diagonal feeds one direction of the output.
fn codes_around(lab: &FramesLab) -> Vec<Mark> {
    let (vector, angle, output) = (after(lab, 1), control(lab, 1), after(lab, 2));
    let [s, r] = [&vector, &angle].map(|code| azimuth(&code.population.vector()).to_degrees());
    let diagonal = |vote: f64| {
        [[vote.max(0.0) - 180.0, -vote.min(0.0) - 180.0], [vote.min(0.0) + 180.0, 180.0 - vote.max(0.0)]]
    };
    let vote = wrapped(s - r);
    // The field's opposite edges meet, so a diagonal goes on in the far corner.
    let guides =
        [[[s, 180.0], [s, r]], [[180.0, r], [s, r]], diagonal(vote), diagonal(vote - 360.0 * vote.signum())];
    let is_active = vector.peak() > 0.0 && angle.peak() > 0.0;
    let across =
        |vote: f64, height: f64| [0.5 * vote, -0.5 * vote].map(|foot| foot + 1.5 * FRAC_1_SQRT_2 * height);
    let guides =
        is_active.then(|| Mark::segments(guides, Ink::White).weight(0.5).dash(Dash::Dashed).opacity(0.8));
    let codes = [
        code(&vector, length_limit(lab), Ink::Input, "v", |s, height| [s, CODE_BASE + height]),
        code(&angle, angle_limit(lab), Ink::Control, "φ", |r, height| [CODE_BASE + height, r]),
        code(&output, length_limit(lab), Ink::Network, "v′, at s − r", across),
    ];
    guides.into_iter().chain(codes.into_iter().flatten()).collect()
}

/// The rate of the output neuron that prefers 0° of both codes, over the direction of v, for a few values of φ.
///
/// Turning v or φ only shifts the field's activity. So the neuron would fire as does the one that is now as far from the peak.
pub fn tuning(lab: &FramesLab) -> Option<Figure> {
    const ANGLES: [f64; 4] = [0.0, 40.0, 60.0, 80.0];
    let field = lab.chain.stages().get(1)?.field()?;
    let size = field.size();
    let angle_of = |index: usize| TAU * index as f64 / size as f64;
    let row =
        |r: usize| (0..size).map(|s| field.output_rate(s, r)).sum::<f64>() * direction(angle_of(r), 0.0);
    let peak = [azimuth(&lab.chain.source_of(1).vector()), azimuth(&(0..size).map(row).sum())];
    let curve = |(index, phi): (usize, f64)| {
        let r = (peak[1] - phi.to_radians()).rem_euclid(TAU) / angle_of(1);
        let rate = |s: usize| {
            let [below, above] = [0, 1].map(|step| field.output_rate(s, (r as usize + step) % size));
            below + r.fract() * (above - below)
        };
        let mut points =
            Vec::from_iter((0..size).map(|s| [wrapped((peak[0] - angle_of(s)).to_degrees()), rate(s)]));
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Mark::line(points, Ink::Series(index)).weight(1.3).labelled(format!("φ = {phi}°"))
    };
    let note = match lab.is_lesioned {
        true => "Read off its neighbours, so a lesion among them shows as a gap.",
        false => "The position φ of the eye or the head scales the curve, and leaves its peak in place.",
    };
    let figure = Figure::chart(
        "One neuron's tuning",
        angle_axis("direction of v"),
        Axis::new("rate", 0.0..=length_limit(lab)),
    );
    Some(figure.with_all(ANGLES.into_iter().enumerate().map(curve)).with_note(note))
}
