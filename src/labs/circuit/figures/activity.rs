//! A group's activity now.

use super::places::{chart_axis, place, sheet_chart, sheet_image, shown, unit};
use super::{FAINTEST, padded_axis, points, rate_range, scale_over, steady_range};
use crate::arrays;
use crate::figure::{self, FULL, Figure, Handle, Ink, Mark, Point, Surface, Symbol};
use crate::geometry::sphere::direction;
use crate::labs::circuit::handles::Placer;
use crate::labs::circuit::past::{HIGHEST_POTENTIAL, LOWEST_POTENTIAL};
use crate::labs::circuit::simulation::CircuitLab;
use crate::labs::common::profiles::{self, Activity, decoded_arrow, globe_of};
use crate::models::circuit::{Axis, Space};

/// The inputs of a `group` that can be dragged in a chart if `is_flat`, and otherwise on its ring or its globe. Each comes with
/// its x and y, and its ink.
fn draggable<'a>(
    lab: &'a CircuitLab,
    group: usize,
    is_flat: bool,
    placers: &'a [Placer],
) -> impl Iterator<Item = (&'a Placer, [f64; 2], Ink)> {
    let own = placers.iter().filter(move |placer| placer.group == group && placer.is_flat == is_flat);
    let inks = [Ink::Input, Ink::Control].into_iter().chain((2..).map(Ink::Series));
    own.zip(inks).map(|(placer, ink)| (placer, placer.position(&lab.design, lab.network.knobs()), ink))
}

/// Adds a handle for each input that can be dragged in a `group`'s chart. A chart without y has them at this `height`.
fn with_flat_handles(
    mut figure: Figure,
    lab: &CircuitLab,
    group: usize,
    placers: &[Placer],
    height: Option<f64>,
) -> Figure {
    let unit = unit(lab.grid(group));
    for (placer, [x, y], ink) in draggable(lab, group, true, placers) {
        let handle = Handle::new(placer.grip, [unit * x, height.unwrap_or(unit * y)], &placer.label, ink);
        figure = figure.with_handle(handle.measured_from(Point::zeros(), Point::repeat(1.0 / unit)));
    }
    figure
}

/// The activity of a ring or a sphere, and the radius at which its neurons are drawn.
fn on_directions(lab: &CircuitLab, group: usize) -> (Activity<'_>, f64) {
    let population = lab.directions[group].as_ref().expect("a ring or a sphere has directions");
    let rates = lab.network.layers()[group].rates().to_vec();
    let [low, high] = rate_range(lab, group);
    (Activity { population, rates, first: lab.first_neuron(group) }, high.max(-low) / FULL)
}

/// A sphere's polar profile: in each direction, a smoothed mean of the nearest neurons' rates.
fn lobe(activity: &Activity<'_>, limit: f64) -> Mark {
    let neurons = activity.shown();
    // The cap above this cosine holds about eight neurons.
    let edge = 1.0 - 16.0 / neurons.len() as f64;
    let surface = Surface::round(20, |along| {
        let nearness = |(_, direction, rate): &(usize, Point, f64)| {
            ((direction.dot(&along) - edge).max(0.0).powi(2), rate.max(0.0))
        };
        let (sum, total) = neurons
            .iter()
            .map(nearness)
            .fold((0.0, 1e-300), |(sum, total), (share, rate)| (sum + share * rate, total + share));
        along * (sum / total).min(limit)
    });
    let inks: Vec<Ink> =
        surface.vertices.iter().map(|vertex| Ink::Activity(vertex.norm() / (FULL * limit))).collect();
    Mark::surface(surface, Ink::Activity(0.7)).inked(inks).opacity(0.5).labelled(profiles::LOBE)
}

/// A ring's polar profile or a sphere's globe, with the population vector.
pub fn round(lab: &CircuitLab, group: usize, placers: &[Placer]) -> Figure {
    let (mut activity, limit) = on_directions(lab, group);
    let is_sphere = lab.grid(group).space == Space::Sphere;
    // A fixed range may be exceeded, and the profile then stops at the neurons.
    activity.rates.iter_mut().for_each(|rate| *rate = rate.min(limit));
    let mut figure = match is_sphere {
        true => Figure::space(lab.name(group), globe_of(limit))
            .with(lobe(&activity, limit))
            .with(activity.on_rim(limit))
            .with_colour_bar(FULL * limit),
        false => activity.profile(lab.name(group), limit, Ink::Network),
    };
    for (placer, [x, y], ink) in draggable(lab, group, false, placers) {
        let tip = direction(x, if is_sphere { y } else { 0.0 }) * limit * if is_sphere { 1.0 } else { FULL };
        let handle = Handle::new(placer.grip, tip, &placer.label, ink);
        figure = figure.with(Mark::vector(tip, ink).labelled(&placer.label)).with_handle(if is_sphere {
            handle.about(Point::zeros())
        } else {
            handle
        });
    }
    // The arrow is as long as the peak is high, so that it stays with the profile whatever the bump's width.
    let arrow = lab.vector(group).map(|vector| vector.normalize() * activity.peak());
    figure = figure.with_all(arrow.map(|arrow| decoded_arrow(Some(arrow), "decoded direction")));
    if rate_range(lab, group)[0] < 0.0 {
        figure.with_note("Rates below zero are drawn as zero.")
    } else {
        figure
    }
}

pub fn flat_sphere(lab: &CircuitLab, group: usize, placers: &[Placer]) -> Figure {
    let (activity, limit) = on_directions(lab, group);
    let figure =
        Figure { title: format!("{}, flat", lab.name(group)), ..activity.flat_map(limit, lab.vector(group)) };
    with_flat_handles(figure, lab, group, placers, None)
}

/// Whether there are many `values` and neighbours have little in common, so that a line through them would be a scribble.
fn is_rough(values: &[f64]) -> bool {
    let [low, high] = arrays::extremes(values);
    let travel: f64 = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
    values.len() > 50 && high - low > FAINTEST && travel > 0.12 * (high - low) * values.len() as f64
}

/// The rates, the potentials and the input of a line or a ring, over x.
pub fn profile(lab: &CircuitLab, group: usize, placers: &[Placer]) -> Figure {
    let (grid, layer) = (lab.grid(group), &lab.network.layers()[group]);
    let mut inputs = vec![0.0; grid.count()];
    lab.network.input_of(group, &mut inputs);
    let [low, high] = rate_range(lab, group);
    // The potentials and the input get some room, but may not squash the rates.
    let now = [arrays::extremes(layer.potentials()), arrays::extremes(&inputs)];
    let [low_u, high_u] =
        steady_range(lab.pasts[group].extremes([LOWEST_POTENTIAL, HIGHEST_POTENTIAL], now.as_flattened()));
    let size = (high - low).max(now[1][1]).max(-now[1][0]);
    let room = [low_u.max(-5.0 * size), high_u.min(5.0 * size)];
    let [low_u, high_u] = lab.design.ranges[group].potentials.unwrap_or(room);
    let range = [low.min(low_u), high.max(high_u)];

    let line = |values: &[f64], ink: Ink| {
        let points = shown(grid).map(|neuron| [place(grid, Axis::X, neuron), values[neuron]]);
        if is_rough(values) {
            Mark::dots(points, ink).weight(0.45).opacity(0.6)
        } else {
            Mark::line(points, ink)
        }
    };
    let first = lab.first_neuron(group);
    let dot =
        |neuron: usize| (first + neuron, [place(grid, Axis::X, neuron), layer.rates()[neuron]], Ink::Network);
    let size = (40.0 / shown(grid).count() as f32).powf(0.35).clamp(0.55, 1.6);
    let title = if grid.space == Space::Ring {
        format!("{} over angle", lab.name(group))
    } else {
        lab.name(group).to_owned()
    };
    let figure =
        Figure::chart(title, chart_axis(grid, Axis::X, "x"), padded_axis("rate and potential", range))
            .with_all(
                inputs.iter().any(|input| *input != 0.0).then(|| line(&inputs, Ink::Input).labelled("input")),
            )
            .with(line(layer.potentials(), Ink::Neutral).labelled("u"))
            .with(Mark::neurons(shown(grid).map(dot), Symbol::Disc).weight(size).labelled("rate"));
    with_flat_handles(figure, lab, group, placers, Some(range[1]))
}

/// The map of a torus or a plane.
pub fn sheet(lab: &CircuitLab, group: usize, placers: &[Placer]) -> Figure {
    let (grid, rates) = (lab.grid(group), lab.network.layers()[group].rates());
    let image = sheet_image(
        grid,
        |neuron| rates[neuron],
        scale_over(rate_range(lab, group)),
        "rate",
        Some(lab.first_neuron(group)),
    );
    let figure = sheet_chart(lab.name(group), grid, ["x", "y"]);
    with_flat_handles(figure.with(Mark::image(image)), lab, group, placers, None)
}

/// The range of rates that holds those of all groups that are points.
pub fn units_range(lab: &CircuitLab) -> [f64; 2] {
    let ranges = points(lab).into_iter().map(|group| rate_range(lab, group));
    ranges
        .reduce(|[low, high], [other_low, other_high]| [low.min(other_low), high.max(other_high)])
        .unwrap_or([0.0, 1.0])
}

/// A bar for each group that is a point.
pub fn units(lab: &CircuitLab) -> Figure {
    let groups = points(lab);
    let rate = |group: usize| lab.network.layers()[group].rates()[0];
    let x = figure::Axis::categories("", groups.iter().map(|group| lab.name(*group)));
    let bars = groups
        .iter()
        .enumerate()
        .map(|(place, group)| Mark::bar(place as f64, 0.6, rate(*group), Ink::Series(place)));
    let dots = groups
        .iter()
        .enumerate()
        .map(|(place, group)| (lab.first_neuron(*group), [place as f64, rate(*group)], Ink::Series(place)));
    Figure::chart("Rates now", x, padded_axis("rate", units_range(lab)))
        .with_all(bars)
        .with(Mark::neurons(dots, Symbol::Disc).weight(2.2))
}
