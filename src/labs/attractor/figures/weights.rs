//! The lateral weights.

use super::{AttractorLab, first_layer};
use crate::figure::{Axis, Figure, Image, Ink, Mark, Scale};
use crate::labs::common::profiles::angle_axis;
use crate::models::population::Space;

/// Larger matrices are shown by every k-th row and column.
const MOST_CELLS: usize = 128;

pub fn over_angle(lab: &AttractorLab) -> Figure {
    let gamma = lab.coupling().gamma();
    let weight = |angle: f64| gamma * angle.to_radians().cos();
    let band = |pick: fn(f64, f64) -> f64, ink: Ink| {
        let angles = (-180..=180).step_by(2).map(f64::from);
        Mark::band(angles.map(|angle| [angle, 0.0, pick(weight(angle), 0.0)]), ink)
    };
    let x = angle_axis("angle between two neurons");
    Figure::chart("The lateral weights", x, Axis::new("weight", -0.7..=0.7))
        .with(band(f64::max, Ink::Series(1)).labelled("excitation"))
        .with(band(f64::min, Ink::Series(0)).labelled("inhibition"))
        .with(
            Mark::curve(-180.0..=180.0, 120, |angle| [angle, weight(angle)], Ink::Neutral).labelled("weight"),
        )
}

pub fn matrix(lab: &AttractorLab) -> Figure {
    let gamma = lab.coupling().gamma();
    let shown = first_layer(lab).shown();
    let thinned = shown.iter().step_by(shown.len().div_ceil(MOST_CELLS));
    let neurons: Vec<_> = thinned.collect();
    let shares = lab.population().shares();
    let values = neurons.iter().flat_map(|(_, to, _)| {
        neurons.iter().map(move |(source, from, _)| (gamma * shares.of(*source) * to.dot(from)) as f32)
    });
    let span = 0.0..=lab.layer_size() as f64;
    let image = Image {
        columns: neurons.len(),
        values: values.collect(),
        x: span.clone(),
        y: span.clone(),
        scale: Scale::Diverging { limit: 0.65 },
        quantity: "weight".to_owned(),
        neurons: None,
    };
    let order = match lab.space() {
        Space::Ring => "by direction",
        Space::Sphere => "by index",
    };
    let x = Axis::new(format!("from neuron, {order}"), span.clone());
    let y = Axis::new(format!("to neuron, {order}"), span);
    Figure::chart("The weight matrix", x, y).with(Mark::image(image))
}
