//! The figures of the population lab.

use std::f64::consts::TAU;

use nalgebra::Vector3;

use super::{ORGANIZING_STEPS, PopulationLab, STEPS_PER_EPSILON};
use crate::figure::{Anchor, Axis, Dash, Figure, Handle, Ink, Mark, Point, Scenery, Symbol, round_up};
use crate::geometry::sphere::{azimuth, direction};
use crate::labs::common::code::{self, SAMPLES_PER_NEURON};
use crate::labs::common::profiles::{Activity, angle_axis, decoded_arrow, limit_above, note_silence};
use crate::models::population::{Noise, Space, angle_error_degrees};
use crate::value::changes;

pub fn figure(lab: &PopulationLab, name: &str) -> Option<Figure> {
    let activity = Activity { population: &lab.population, rates: lab.rates().collect(), first: 0 };
    Some(match name {
        "profile" => with_vectors(lab, activity.profile("Activity and its vector", limit(lab), Ink::Neutral)),
        "curve" => curve(lab, &activity),
        "kappa" => kappa(lab),
        "scatter" => scatter(lab),
        "directions" => directions(&activity),
        "uniformity" => uniformity(lab),
        "bias" => bias(lab, &activity),
        "votes" => votes(lab, &activity),
        "tuning" => tuning(lab, &activity),
        "projection" => projection(lab)?,
        "ring" => ring(lab)?,
        _ => return None,
    })
}

/// From the input alone, so that noise does not move the axes.
fn limit(lab: &PopulationLab) -> f64 {
    let peak = lab.input.amplitude + lab.input.baseline.max(0.0);
    limit_above(if lab.input.noise == Noise::None { peak } else { 1.5 * peak })
}

fn with_vectors(lab: &PopulationLab, figure: Figure) -> Figure {
    let (space, input) = (lab.population.space(), lab.input.drive().vector);
    note_silence(figure, lab.vector())
        // One neuron makes no population, and its vector would only hide its vote.
        .with_all(
            (lab.population.neuron_count() > 1).then(|| decoded_arrow(lab.vector(), "population vector P")),
        )
        .with(Mark::vector(input, Ink::Input).weight(0.8).dash(Dash::Dashed).labelled("input v"))
        .with_handle(Handle::new(input, "tip of the input", Ink::Input, move |tip| {
            code::aim_input(space, "amplitude", tip)
        }))
}

fn curve(lab: &PopulationLab, activity: &Activity<'_>) -> Figure {
    let (input, limit) = (&lab.input, limit(lab));
    let potential = |cosine: f64| input.baseline + input.amplitude * cosine;
    Figure::chart("Activity over angle", activity.angle_axis(), Axis::new("activity", -0.5 * limit..=limit))
        .with(
            activity
                .curve(&input.direction, potential, Ink::Exact)
                .weight(0.7)
                .labelled("potential u (eq. 3)"),
        )
        .with(activity.over_angle(&input.direction, None).labelled("rates f(u)"))
}

fn kappa(lab: &PopulationLab) -> Figure {
    let space = lab.population.space();
    let top = 2.0 * space.kappa_zero();
    let ratio = if lab.kappa() == 0.0 && lab.input.amplitude == 0.0 {
        -2.0
    } else {
        lab.input.baseline / lab.input.amplitude
    };
    let regime =
        |at: f64, name: &str| Mark::text([at, 1.12 * top], name, Anchor::Centre, Ink::Neutral).weight(0.9);
    Figure::chart(
        "κ in its three regimes",
        Axis::new("α / β", -2.0..=2.0),
        Axis::new("κ(α, β)", -0.05 * top..=1.25 * top),
    )
    .with(Mark::segments([-1.0, 1.0].map(|at| [[at, -top], [at, 2.0 * top]]), Ink::Faint).weight(0.6))
    .with_all([regime(-1.5, "silent"), regime(0.0, "some fire"), regime(1.5, "all fire")])
    .with(
        Mark::curve(-2.0..=2.0, 100, |ratio| [ratio, space.kappa(ratio, 1.0)], Ink::Exact)
            .labelled("Table 1"),
    )
    .with(Mark::dots([[ratio.clamp(-2.0, 2.0), lab.kappa()]], Ink::Input).weight(1.8).labelled("now"))
}

fn scatter(lab: &PopulationLab) -> Figure {
    let (input, count) = (lab.input.drive().vector, lab.population.neuron_count() as f64);
    let peak_variance = match lab.input.noise {
        Noise::Gaussian { deviation, .. } => deviation * deviation,
        Noise::Poisson { spikes_per_unit, .. } => {
            0.5 * (lab.input.amplitude + lab.input.baseline).max(0.0) / spikes_per_unit
        }
        _ => 0.0,
    };
    let reach = round_up(10.0 * (peak_variance / count).sqrt()).max(0.01);
    let axis = |label: &str, centre: f64| Axis::new(label, centre - reach..=centre + reach);
    let decoded = lab.trace.samples().map(|(_, row)| [f64::from(row[0]), f64::from(row[1])]);
    Figure::map("Decoded vectors, last 10 s", axis("x", input.x), axis("y", input.y))
        .with(Mark::dots(decoded, Ink::Network).weight(0.8).opacity(0.6).labelled("one for each 50 ms"))
        .with(Mark::symbols([input], Symbol::Plus, Ink::Input).weight(2.2).labelled("input v"))
}

fn directions(activity: &Activity<'_>) -> Figure {
    const TITLE: &str = "Preferred directions";
    let population = activity.population;
    let mean = population.directions().iter().sum::<Vector3<f64>>() / population.neuron_count() as f64;
    let dots = activity.dots(|direction, _| *direction, |direction, _| Ink::Direction(azimuth(direction)));
    let weight = 1.4 * dots.weight;
    match population.space() {
        Space::Ring => Figure::polar(TITLE, 1.15),
        Space::Sphere => Figure::space(TITLE, Scenery::globe(1.08)),
    }
    .with(dots.weight(weight).labelled("neurons"))
    .with(Mark::vector(5.0 * mean, Ink::Warning).labelled("mean direction × 5"))
}

fn uniformity(lab: &PopulationLab) -> Figure {
    let count = lab.population.neuron_count() as f64;
    let thousands = SAMPLES_PER_NEURON as f64 * count / 1000.0;
    let point = |(index, epsilon): (u64, &f32)| {
        [thousands * (index * STEPS_PER_EPSILON) as f64 / ORGANIZING_STEPS as f64, f64::from(*epsilon)]
    };
    let top = round_up(f64::from(lab.epsilons.iter().copied().fold(0.0, f32::max)).max(1.2 / count.sqrt()));
    Figure::chart(
        "Imbalance while learning",
        Axis::new("samples (thousands)", 0.0..=thousands),
        Axis::new("ε", 0.0..=top),
    )
    .with(
        Mark::line((0..).zip(&lab.epsilons).map(point), Ink::Warning)
            .labelled("length of the mean direction"),
    )
}

/// What the layout and the lesions alone do to the population vector, for inputs round the equator.
fn bias(lab: &PopulationLab, activity: &Activity<'_>) -> Figure {
    let intervals = (1_000_000 / lab.population.neuron_count()).clamp(12, 180);
    let mut probe = lab.population.clone();
    let mut error_at = |angle: f64| {
        let vector = lab.input.amplitude * direction(angle, 0.0);
        probe.relax_towards(
            crate::models::population::Drive { vector, uniform: lab.input.baseline },
            f64::INFINITY,
        );
        [angle.to_degrees(), angle_error_degrees(&probe.vector(), &vector).unwrap_or(f64::NAN)]
    };
    let errors: Vec<_> =
        (0..=intervals).map(|index| error_at(TAU * (index as f64 / intervals as f64 - 0.5))).collect();
    let least = if lab.organizer.is_some() { 100.0 / (activity.rates.len() as f64).sqrt() } else { 1.0 };
    let top = round_up(errors.iter().map(|[_, error]| *error).fold(least, f64::max));
    Figure::chart("Error without noise", angle_axis("input azimuth"), Axis::new("E_{θ} (°)", 0.0..=top))
        .with(Mark::line(errors, Ink::Network).labelled("population vector"))
}

fn votes(lab: &PopulationLab, activity: &Activity<'_>) -> Figure {
    let firing: Vec<_> = activity.shown().into_iter().filter(|(_, _, rate)| *rate > 0.0).collect();
    let arrows = Mark::arrows(
        firing.iter().map(|(_, direction, rate)| [Point::zeros(), direction * *rate]),
        Ink::Direction(0.0),
    )
    .inked(firing.iter().map(|(_, direction, _)| Ink::Direction(azimuth(direction))))
    .weight(if firing.len() > 12 { 0.5 } else { 0.9 });
    let limit = limit(lab);
    let rim = activity
        .dots(|direction, _| 0.97 * limit * direction, |direction, _| Ink::Direction(azimuth(direction)));
    with_vectors(
        lab,
        Figure::polar("Each neuron's vote", limit).with(rim).with(arrows.labelled("votes f(u) r")),
    )
}

fn tuning(lab: &PopulationLab, activity: &Activity<'_>) -> Figure {
    let (input, limit, shown) = (&lab.input, limit(lab), activity.shown());
    let some: Vec<_> = shown.iter().step_by(shown.len().div_ceil(8)).collect();
    let now = azimuth(&input.direction).to_degrees();
    let rate = |cosine: f64| (input.baseline + input.amplitude * cosine).max(0.0);
    let curves = some
        .iter()
        .map(|(_, preferred, _)| activity.curve(preferred, rate, Ink::Direction(azimuth(preferred))));
    let dots = some
        .iter()
        .map(|(neuron, preferred, rate)| (*neuron, [now, *rate], Ink::Direction(azimuth(preferred))));
    Figure::chart("Tuning curves", angle_axis("input azimuth"), Axis::new("rate", -0.04 * limit..=limit))
        .with(Mark::segments([[[now, -limit], [now, limit]]], Ink::Input).weight(0.7).labelled("input v"))
        .with_all(curves)
        .with(Mark::neurons(dots, Symbol::Disc).weight(1.7).labelled("rates now"))
        .with_handle(Handle::new(
            [now, 0.94 * limit],
            "input azimuth",
            Ink::Input,
            |at| changes!["azimuth" => at.x],
        ))
}

fn projection(lab: &PopulationLab) -> Option<Figure> {
    let ring = Activity::of(lab.projection.as_ref()?, lab.population.neuron_count());
    let (limit, projected) = (limit(lab), ring.population.vector());
    let sphere = Activity::of(&lab.population, 0);
    let rim =
        Mark::curve(0.0..=TAU, 72, |angle| 0.8 * limit * direction(angle, 0.0), Ink::Control).weight(0.6);
    let scenery = Scenery { globe: Some(0.8 * limit), ..Scenery::new(Point::zeros(), 0.9 * limit) }
        .seen_from(-20.0, 24.0);
    let figure = Figure::space("From sphere to ring", scenery)
        .with(
            sphere
                .dots(|direction, _| 0.8 * limit * direction, |_, rate| Ink::Activity(rate / (0.8 * limit))),
        )
        .with(rim)
        .with_all(ring.lobe(Ink::Control))
        .with(
            Mark::segments([[lab.vector().unwrap_or_default(), projected]], Ink::Neutral).dash(Dash::Dotted),
        )
        .with(Mark::vector(projected, Ink::Control).labelled("the ring's vector"));
    Some(with_vectors(lab, figure))
}

fn ring(lab: &PopulationLab) -> Option<Figure> {
    let ring = Activity::of(lab.projection.as_ref()?, lab.population.neuron_count());
    let figure = ring.profile("The ring, seen from above", limit(lab), Ink::Control);
    Some(
        figure
            .with(
                Mark::vector(ring.population.vector(), Ink::Control)
                    .weight(1.3)
                    .labelled("the ring's vector"),
            )
            .with(
                Mark::vector(Space::Ring.flatten(lab.input.drive().vector), Ink::Exact)
                    .weight(0.7)
                    .labelled("shadow of v"),
            ),
    )
}
