//! How the uniform input h scales the bump.

use super::{AttractorLab, first_layer, rate_chart};
use crate::figure::{Axis, Figure, Ink, Mark, activity_limit, limit_above};
use crate::labs::attractor::params::UNIFORM_INPUT;
use crate::models::population::Space;

/// The largest h in these figures.
fn most_uniform(lab: &AttractorLab) -> f64 {
    limit_above(lab.drive().uniform.abs()) / 1.25
}

/// The amplitude that eq. 11 gives for a `uniform` input and the present vectorial one.
fn steady_amplitude(lab: &AttractorLab, uniform: f64) -> f64 {
    lab.coupling().steady_amplitude(uniform, lab.drive().vector.norm())
}

pub fn family(lab: &AttractorLab) -> Figure {
    let first = first_layer(lab);
    let most = most_uniform(lab);
    let input = lab.input_direction();
    let centre = lab.attractor().direction().filter(|_| lab.space() == Space::Ring).unwrap_or(input);
    let steady = |share: f64| {
        let uniform = share * most;
        let amplitude = steady_amplitude(lab, uniform);
        let curve = first.curve(&centre, |cosine| (uniform + amplitude * cosine).max(0.0), Ink::Exact);
        curve.weight(0.5).opacity(0.6).labelled(format!("theory for h = {}, …, {most}", most / 4.0))
    };
    let limit = activity_limit((most + steady_amplitude(lab, most)).max(0.9 * first.peak())).min(1e6);
    rate_chart("h scales the bump", &first, limit)
        .with_all([0.25, 0.5, 0.75, 1.0].map(steady))
        .with(first.over_angle(&input, Some(Ink::Network)).labelled("rates now"))
}

pub fn amplitude(lab: &AttractorLab) -> Figure {
    let drive = lab.drive();
    let most = 1.25 * most_uniform(lab);
    let range = (-0.4 * most).min(drive.uniform)..=most;
    let top = limit_above(steady_amplitude(lab, most));
    let steady = |uniform: f64| [uniform, steady_amplitude(lab, uniform)];
    let approximate =
        |uniform: f64| [uniform, lab.coupling().approximate_amplitude(uniform, drive.vector.norm())];
    let x = Axis::new("uniform input h", range.clone());
    let y = Axis::new("amplitude β", -0.04 * top..=top);
    Figure::chart("Amplitude against h", x, y)
        .with(Mark::curve(range.clone(), 80, steady, Ink::Neutral).labelled("theory"))
        .with(Mark::curve(range, 1, approximate, Ink::Exact).labelled("its approximation"))
        .with(Mark::dots([[drive.uniform, lab.amplitude()]], Ink::Network).weight(1.8).labelled("measured"))
        .with_handle(UNIFORM_INPUT.handle([drive.uniform, 0.0], "uniform input h", Ink::Control))
}
