//! A sphere that drives a ring (Fig. 2).

use std::f64::consts::TAU;

use super::{PopulationLab, rate_limit, with_vectors};
use crate::figure::{Dash, Figure, Ink, Mark, short_number};
use crate::geometry::sphere::direction;
use crate::labs::Simulation;
use crate::labs::common::profiles::{Activity, globe_of};
use crate::labs::population::simulation::PROJECTION;
use crate::models::population::Space;

fn ring(lab: &PopulationLab) -> Option<Activity<'_>> {
    Some(Activity::of(lab.projection.as_ref()?, lab.populations().first_of(PROJECTION)))
}

pub fn in_space(lab: &PopulationLab) -> Option<Figure> {
    let ring = ring(lab)?;
    let limit = rate_limit(lab);
    let projected = ring.population.vector();
    let rim = Mark::curve(0.0..=TAU, 72, |angle| limit * direction(angle, 0.0), Ink::Control);
    let drop = Mark::segments([[lab.vector().unwrap_or_default(), projected]], Ink::Neutral);
    let figure = Figure::space("From sphere to ring", globe_of(limit))
        .with(Activity::of(&lab.population, 0).on_rim(limit))
        .with(rim.weight(0.6))
        .with_all(ring.lobe(Ink::Control))
        .with(drop.dash(Dash::Dotted))
        .with(Mark::vector(projected, Ink::Control).labelled("the ring's vector"));
    Some(with_vectors(lab, figure))
}

pub fn from_above(lab: &PopulationLab) -> Option<Figure> {
    let ring = ring(lab)?;
    let figure = ring
        .profile("The ring, seen from above", rate_limit(lab), Ink::Control)
        .with(Mark::vector(ring.population.vector(), Ink::Control).weight(1.3).labelled("the ring's vector"))
        .with(Mark::vector(Space::Ring.flatten(lab.input()), Ink::Exact).weight(0.7).labelled("shadow of v"));
    if lab.settings.baseline == 0.0 {
        return Some(figure);
    }
    let gain = short_number(lab.kappa() / lab.space().kappa_zero());
    Some(figure.with_note(format!("The baseline scales it by κ/κ_{{0}} = {gain}.")))
}
