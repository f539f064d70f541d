//! What each neuron of a ring adds to the population vector.

use std::f64::consts::{PI, TAU};

use nalgebra::Vector3;

use super::{PopulationLab, observed, rate_limit, with_vectors};
use crate::figure::{Axis, Figure, Ink, Mark, Point, Symbol};
use crate::geometry::sphere::azimuth;
use crate::labs::common::profiles::angle_axis;
use crate::labs::population::params::INPUT_AZIMUTH;

const MOST_CURVES: usize = 8;
const MOST_LINKS: usize = 16;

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
        .weight(if firing.len() > 12 { 0.6 } else { 0.9 });
    let rim = activity.dots(|direction, _| limit * direction, |direction, _| ink(direction));
    with_vectors(lab, Figure::polar("Each neuron's vote", limit).with(rim).with(arrows.labelled("votes")))
}

/// The votes as the decoder weighs them, each starting where the last one ends.
pub fn head_to_tail(lab: &PopulationLab) -> Figure {
    let population = &lab.population;
    let decoded = lab.vector().unwrap_or_default();
    let rates = population.directions().iter().zip(lab.rates()).enumerate();
    let firing = rates.filter(|(_, (_, rate))| *rate > 0.0);
    let mut votes: Vec<Vector3<f64>> =
        firing.map(|(neuron, (direction, rate))| direction * rate * population.shares().of(neuron)).collect();
    let turn_from_answer = |vote: &Vector3<f64>| (azimuth(vote) - azimuth(&decoded) + PI).rem_euclid(TAU);
    votes.sort_by_cached_key(|vote| (1e9 * turn_from_answer(vote)) as i64);
    let weight = decoded.norm() / votes.iter().sum::<Vector3<f64>>().norm().max(f64::MIN_POSITIVE);

    let bundle = votes.len().div_ceil(MOST_LINKS).max(1);
    let mut links = Vec::new();
    let mut end = Point::zeros();
    for votes in votes.chunks(bundle) {
        let start = end;
        end += weight * votes.iter().sum::<Vector3<f64>>();
        links.push([start, end]);
    }
    let inks: Vec<Ink> = links.iter().map(|[start, end]| ink(&(end - start))).collect();
    let label = if bundle == 1 { "votes".to_owned() } else { format!("votes, {bundle} to an arrow") };
    with_vectors(lab, Figure::polar("The votes, head to tail", rate_limit(lab)))
        .with(Mark::arrows(links, Ink::Direction(0.0)).inked(inks).weight(1.1).labelled(label))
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
        .with(Mark::segments([[[now, -limit], [now, limit]]], Ink::Input).weight(0.7).labelled("input"))
        .with_all(curves)
        .with(Mark::neurons(dots, Symbol::Disc).weight(1.7).labelled("rates now"))
        .with_handle(INPUT_AZIMUTH.handle([now, 0.94 * limit], "input azimuth", Ink::Input))
}
