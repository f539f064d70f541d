//! What each neuron of a ring adds to the population vector.

use nalgebra::Vector3;

use super::{PopulationLab, observed, rate_limit, with_vectors};
use crate::figure::{Axis, Figure, Ink, Mark, Point, Symbol};
use crate::geometry::sphere::azimuth;
use crate::labs::common::profiles::angle_axis;
use crate::labs::population::params::INPUT_AZIMUTH;

const MOST_CURVES: usize = 8;

fn ink(preferred: &Vector3<f64>) -> Ink {
    Ink::Direction(azimuth(preferred))
}

pub fn arrows(lab: &PopulationLab) -> Figure {
    let activity = observed(lab);
    let limit = rate_limit(lab);
    let firing: Vec<_> = activity.shown().into_iter().filter(|(_, _, rate)| *rate > 0.0).collect();
    let share = |neuron: &usize| lab.population.shares().of(*neuron);
    let votes =
        firing.iter().map(|(neuron, direction, rate)| [Point::zeros(), direction * *rate * share(neuron)]);
    let arrows = Mark::arrows(votes, Ink::Direction(0.0))
        .inked(firing.iter().map(|(_, direction, _)| ink(direction)))
        .weight(if firing.len() > 12 { 0.5 } else { 0.9 });
    let rim = activity.dots(|direction, _| 0.97 * limit * direction, |direction, _| ink(direction));
    with_vectors(
        lab,
        Figure::polar("Each neuron's vote", limit).with(rim).with(arrows.labelled("votes f(u) r")),
    )
}

pub fn tuning(lab: &PopulationLab) -> Figure {
    let activity = observed(lab);
    let limit = rate_limit(lab);
    let shown = activity.shown();
    let some = || shown.iter().step_by(shown.len().div_ceil(MOST_CURVES));
    let now = azimuth(&lab.settings.direction).to_degrees();
    let rate = |cosine: f64| lab.settings.potential(cosine).max(0.0);
    let curves = some().map(|(_, preferred, _)| activity.curve(preferred, rate, ink(preferred)));
    let dots = some().map(|(neuron, preferred, rate)| (*neuron, [now, *rate], ink(preferred)));
    Figure::chart("Tuning curves", angle_axis("input azimuth"), Axis::new("rate", -0.04 * limit..=limit))
        .with(Mark::segments([[[now, -limit], [now, limit]]], Ink::Input).weight(0.7).labelled("input v"))
        .with_all(curves)
        .with(Mark::neurons(dots, Symbol::Disc).weight(1.7).labelled("rates now"))
        .with_handle(INPUT_AZIMUTH.handle([now, 0.94 * limit], "input azimuth", Ink::Input))
}
