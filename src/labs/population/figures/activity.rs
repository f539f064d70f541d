//! The population's activity, and the vector that it codes.

use super::{PopulationLab, observed, rate_limit, with_vectors};
use crate::figure::{Anchor, Axis, Figure, Ink, Mark, Symbol, round_up};
use crate::models::population::Noise;

pub fn profile(lab: &PopulationLab) -> Figure {
    with_vectors(lab, observed(lab).profile("Activity and its vector", rate_limit(lab), Ink::Network))
}

pub fn map(lab: &PopulationLab) -> Figure {
    observed(lab).flat_map(rate_limit(lab), lab.population.vector().try_normalize(1e-9))
}

pub fn curve(lab: &PopulationLab) -> Figure {
    let activity = observed(lab);
    let settings = &lab.settings;
    let limit = rate_limit(lab);
    let potential = activity.curve(&settings.direction, |cosine| settings.potential(cosine), Ink::Exact);
    Figure::chart("Activity over angle", activity.angle_axis(), Axis::new("activity", -0.4 * limit..=limit))
        .with(potential.weight(0.7).labelled("potential"))
        .with(activity.lit_over_angle(&settings.direction, limit).labelled("rates"))
}

pub fn kappa(lab: &PopulationLab) -> Figure {
    let space = lab.space();
    let top = 2.0 * space.kappa_zero();
    let is_off = lab.kappa() == 0.0 && lab.settings.amplitude == 0.0;
    let ratio = if is_off { -2.0 } else { lab.settings.baseline / lab.settings.amplitude };
    let regime =
        |at: f64, name: &str| Mark::text([at, 1.12 * top], name, Anchor::Centre, Ink::Neutral).weight(0.9);
    let theory = Mark::curve(-2.0..=2.0, 100, |ratio| [ratio, space.kappa(ratio, 1.0)], Ink::Exact);
    let x = Axis::new("α / β", -2.0..=2.0);
    let y = Axis::new("κ(α, β)", -0.05 * top..=1.25 * top);
    Figure::chart("κ in its three regimes", x, y)
        .with(Mark::segments([-1.0, 1.0].map(|at| [[at, -top], [at, 2.0 * top]]), Ink::Faint).weight(0.6))
        .with_all([regime(-1.5, "silent"), regime(0.0, "some fire"), regime(1.5, "all fire")])
        .with(theory.labelled("theory"))
        .with(Mark::dots([[ratio.clamp(-2.0, 2.0), lab.kappa()]], Ink::Input).weight(1.8).labelled("now"))
}

pub fn scatter(lab: &PopulationLab) -> Figure {
    let peak_variance = match lab.settings.noise {
        Noise::None => 0.0,
        Noise::Gaussian { deviation, .. } => deviation * deviation,
        Noise::Poisson { spikes_per_unit, .. } => {
            0.5 * lab.settings.potential(1.0).max(0.0) / spikes_per_unit
        }
    };
    let count = lab.population.neuron_count() as f64;
    let reach = round_up(10.0 * (peak_variance / count).sqrt()).max(0.01);
    let axis = |label: &str, centre: f64| Axis::new(label, centre - reach..=centre + reach);
    let input = lab.input();
    let decoded = lab.trace.samples().map(|(_, row)| [f64::from(row[0]), f64::from(row[1])]);
    Figure::map("Decoded vectors, last 10 s", axis("x", input.x), axis("y", input.y))
        .with(Mark::dots(decoded, Ink::Network).weight(0.8).opacity(0.6).labelled("one for each 50 ms"))
        .with(Mark::symbols([input], Symbol::Plus, Ink::Input).weight(2.2).labelled("input"))
}
