//! The figures of the attractor lab, a file for each page.

pub mod bump;
pub mod compass;
pub mod diffusion;
pub mod drift;
pub mod gain;
pub mod layers;
pub mod weights;

use super::simulation::AttractorLab;
use crate::figure::{Axis, Figure, activity_limit};
use crate::labs::Neuron;
use crate::labs::common::profiles::{self, Activity};

fn first_layer(lab: &AttractorLab) -> Activity<'_> {
    Activity::of(lab.population(), 0)
}

/// The upper limit of the rate axes. It lies above the bump's height by theory, so that it holds still while the bump
/// grows.
fn rate_limit(lab: &AttractorLab, first: &Activity<'_>) -> f64 {
    let predicted_peak = lab.predicted_amplitude() + lab.drive().uniform;
    activity_limit(predicted_peak.max(0.9 * first.peak()).max(3.6))
}

fn rate_chart(title: &str, activity: &Activity<'_>, limit: f64) -> Figure {
    Figure::chart(title, activity.angle_axis(), Axis::new("rate", -0.04 * limit..=limit))
}

/// The tuning of one neuron of either layer.
pub fn inspect(lab: &AttractorLab, Neuron { population, index, .. }: Neuron) -> Option<Figure> {
    if population == 0 {
        return profiles::tuning_in(lab.population(), index);
    }
    let cosine = lab.output().unwrap_or_default().into();
    Some(profiles::tuning(
        lab.space(),
        &lab.population().directions()[index],
        cosine,
        lab.output_rates()[index],
    ))
}
