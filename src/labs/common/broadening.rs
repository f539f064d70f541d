//! How learning broadens a tuning curve (Baraduc & Guigon 2002).

use nalgebra::Vector3;

use super::profiles::angle_axis;
use crate::figure::{Axis, Figure, Ink, Mark};
use crate::geometry::sphere::angle_between;
use crate::models::linear_map::{Code, Profile};
use crate::models::population::Space;

/// The most neurons that are drawn.
const MOST_DOTS: usize = 200;

/// The `values` scaled to run from 0 to 1. They are NaN if all are the same.
pub fn scaled_profile(values: &[f64]) -> Vec<f64> {
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    let highest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    values.iter().map(|value| (value - lowest) / (highest - lowest)).collect()
}

/// Fig. 1A: the tuning f, with the dot product h and the learned tuning g̃ that theory gives on the ring.
/// Over them are the `rates` of the `output` neurons, by their angle from the vector that they should code.
pub fn broadening_figure(output: &Code, rates: &[f64], exact: &Vector3<f64>) -> Figure {
    let curve = |((profile, name), ink): ((Profile, &str), Ink)| {
        Mark::curve(-180.0..=180.0, 120, |degrees| [degrees, profile.at(degrees)], ink)
            .labelled(format!("{name}, {:.0}° wide", profile.width_degrees()))
    };
    let curves = Profile::family(output.tuning())
        .into_iter()
        .zip(["f", "h", "predicted after learning"])
        .zip([Ink::Input, Ink::Neutral, Ink::Exact])
        .map(curve);
    let figure =
        Figure::chart("Learning broadens the tuning", angle_axis("angle"), Axis::new("response", 0.0..=1.05))
            .with_all(curves);
    if output.space() != Space::Ring {
        return figure.with_note("The curves are those of a ring.");
    }
    let alive: Vec<usize> = (0..rates.len()).filter(|neuron| !output.silenced()[*neuron]).collect();
    let swings: Vec<f64> = alive.iter().map(|neuron| rates[*neuron] - output.baselines()[*neuron]).collect();
    let dot = |(neuron, height): (&usize, f64)| {
        let preferred = &output.directions()[*neuron];
        [angle_between(exact, preferred).to_degrees().copysign(exact.cross(preferred).z), height]
    };
    let dots =
        alive.iter().zip(scaled_profile(&swings)).step_by(rates.len().div_ceil(MOST_DOTS) | 1).map(dot);
    figure.with(
        Mark::dots(dots.filter(|dot| dot[1].is_finite()), Ink::Network)
            .weight(0.8)
            .labelled("output neurons"),
    )
}
