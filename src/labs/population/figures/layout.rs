//! The preferred directions, and the error that an uneven layout brings.

use std::f64::consts::TAU;

use nalgebra::Vector3;

use super::{PopulationLab, observed};
use crate::figure::{Axis, Figure, Ink, Mark, Scenery, round_up};
use crate::geometry::sphere::{azimuth, direction};
use crate::labs::common::profiles::angle_axis;
use crate::labs::population::simulation::{ORGANIZING_STEPS, STEPS_PER_EPSILON};
use crate::models::population::{Drive, Organizer, Space, angle_error_degrees};

pub fn directions(lab: &PopulationLab) -> Figure {
    const TITLE: &str = "Preferred directions";
    let population = &lab.population;
    let centroid = population.directions().iter().sum::<Vector3<f64>>() / population.neuron_count() as f64;
    let dots =
        observed(lab).dots(|direction, _| *direction, |direction, _| Ink::Direction(azimuth(direction)));
    let weight = 1.4 * dots.weight;
    let figure = match lab.space() {
        Space::Ring => Figure::polar(TITLE, 1.15),
        Space::Sphere => Figure::space(TITLE, Scenery::globe(1.08)),
    };
    figure
        .with(dots.weight(weight).labelled("neurons"))
        .with(Mark::vector(5.0 * centroid, Ink::Warning).labelled("mean direction × 5"))
}

pub fn uniformity(lab: &PopulationLab) -> Figure {
    let count = lab.population.neuron_count() as f64;
    let thousands = Organizer::SAMPLES_PER_NEURON as f64 * count / 1000.0;
    let point = |(index, epsilon): (u64, &f32)| {
        [thousands * (index * STEPS_PER_EPSILON) as f64 / ORGANIZING_STEPS as f64, f64::from(*epsilon)]
    };
    let highest = f64::from(lab.epsilons.iter().copied().fold(0.0, f32::max));
    let x = Axis::new("samples (thousands)", 0.0..=thousands);
    let y = Axis::new("ε", 0.0..=round_up(highest.max(1.2 / count.sqrt())));
    let line = Mark::line((0..).zip(&lab.epsilons).map(point), Ink::Warning);
    Figure::chart("Imbalance while learning", x, y).with(line.labelled("length of the mean direction"))
}

/// What the layout and the lesions alone do to the population vector, for inputs round the equator.
pub fn bias(lab: &PopulationLab) -> Figure {
    let count = lab.population.neuron_count();
    let intervals = (1_000_000 / count).clamp(12, 180);
    let mut probe = lab.population.clone();
    let error_at = |index: usize| {
        let angle = TAU * (index as f64 / intervals as f64 - 0.5);
        let vector = lab.settings.amplitude * direction(angle, 0.0);
        probe.relax_towards(Drive { vector, uniform: lab.settings.baseline }, f64::INFINITY);
        [angle.to_degrees(), angle_error_degrees(&probe.vector(), &vector).unwrap_or(f64::NAN)]
    };
    let errors: Vec<_> = (0..=intervals).map(error_at).collect();
    let least = if lab.organizes_itself() { 100.0 / (count as f64).sqrt() } else { 1.0 };
    let top = round_up(errors.iter().map(|[_, error]| *error).fold(least, f64::max));
    Figure::chart("Error without noise", angle_axis("input azimuth"), Axis::new("angle error (°)", 0.0..=top))
        .with(Mark::line(errors, Ink::Network).labelled("population vector"))
}
