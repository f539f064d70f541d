//! Where bumps go without a vectorial input (Fig. 14).

use super::{AttractorLab, first_layer};
use crate::figure::{Axis, Figure, Ink, Mark, Point, Scenery, Symbol};
use crate::geometry::sphere::{angle_between, azimuth, elevation};
use crate::labs::attractor::params::DROP_POINT;
use crate::labs::common::profiles::angle_axis;
use crate::models::attractor::{Drift, Waypoint};
use crate::models::population::Space;

/// The length of an arrow on a trail, in the units of the figure.
const ARROW_LENGTH: f64 = 0.09;
/// The distance between the arrows on a trail, in the units of the figure.
const ARROW_SPACING: f64 = 0.45;

/// Each bump's way so far, with the colour of where it is now. Once the bumps have gathered in few enough places, each of
/// those has a colour of its own.
fn inked_paths(drift: &Drift) -> Vec<(Vec<Waypoint>, Ink)> {
    const MOST_COLOURS: usize = 8;
    let places = drift.places();
    let inked = |path: Vec<Waypoint>| {
        let now = path[path.len() - 1].direction;
        let nearest = (0..places.len()).max_by(|a, b| places[*a].dot(&now).total_cmp(&places[*b].dot(&now)));
        (
            path,
            nearest
                .filter(|_| places.len() <= MOST_COLOURS)
                .map_or(Ink::Place(now.cast().into()), Ink::Series),
        )
    };
    drift.paths().map(inked).collect()
}

/// The trails of the free bumps. On the ring, time runs outwards.
pub fn trails(lab: &AttractorLab) -> Option<Figure> {
    const TITLE: &str = "Where free bumps go";
    let place = |point: &Waypoint| match lab.space() {
        Space::Ring => point.direction * (0.2 + 0.7 * (point.time / Drift::TIME_CONSTANTS).cbrt()),
        Space::Sphere => point.direction,
    };
    let paths = inked_paths(lab.drift.as_ref()?);
    let inks = || paths.iter().map(|(_, ink)| *ink);
    let click = DROP_POINT.handle(Point::x(), "a new bump", Ink::Input);
    let figure = match lab.space() {
        Space::Ring => Figure::polar(TITLE, 1.0).with_click(click).with_note("Time runs outwards."),
        // Trails that showed through from behind would seem to cross the near ones.
        Space::Sphere => Figure::space(TITLE, Scenery { far_opacity: 0.0, ..Scenery::globe(1.05) })
            .with_click(click.about(Point::zeros()))
            .with_note("The near half."),
    };
    let basins = first_layer(lab).dots(|direction, _| *direction, |direction, _| basin_of(direction, &paths));
    let trail = |(path, ink): &(Vec<Waypoint>, Ink)| {
        let points: Vec<Point> = path.iter().map(place).collect();
        [flow(&points, *ink), Mark::line(points, *ink)]
    };
    let starts = Mark::symbols(paths.iter().map(|(path, _)| place(&path[0])), Symbol::Ring, Ink::Neutral);
    let ends = || paths.iter().map(|(path, _)| place(&path[path.len() - 1]));
    let figure = figure
        .with_hint("Click to drop a bump.")
        .with(Mark { ink: Ink::Faint, ..basins }.weight(1.3).opacity(0.55).labelled("neurons, by basin"))
        .with_all(paths.iter().flat_map(trail))
        .with(starts.inked(inks()).weight(0.9).labelled("starts"))
        .with(Mark::dots(ends(), Ink::Neutral).inked(inks()).weight(2.2))
        .with(Mark::symbols(ends(), Symbol::Ring, Ink::Network).weight(2.4).labelled("now"));
    Some(figure)
}

/// The whole sphere by azimuth and elevation, with each neuron in the colour of its basin.
pub fn basins(lab: &AttractorLab) -> Option<Figure> {
    let paths = inked_paths(lab.drift.as_ref()?);
    let place = |direction: &Point| {
        Point::new(azimuth(direction).to_degrees(), elevation(direction).to_degrees(), 0.0)
    };
    let neurons =
        first_layer(lab).dots(|direction, _| place(direction), |direction, _| basin_of(direction, &paths));
    let ends = || paths.iter().map(|(path, _)| place(&path[path.len() - 1].direction));
    let figure = Figure::chart(
        "All basins, flat",
        angle_axis("azimuth"),
        Axis::degrees("elevation (°)", -90.0..=90.0),
    )
    .with(neurons.opacity(0.6))
    .with(Mark::dots(ends(), Ink::Neutral).inked(paths.iter().map(|(_, ink)| *ink)).weight(1.8))
    .with(Mark::symbols(ends(), Symbol::Ring, Ink::Network).weight(2.0));
    Some(figure)
}

/// The colour of the basin that a `direction` lies in, which is that of the trail that passes nearest to it.
fn basin_of(direction: &Point, paths: &[(Vec<Waypoint>, Ink)]) -> Ink {
    let nearness = |path: &Vec<Waypoint>| {
        path.iter().step_by(6).map(|point| point.direction.dot(direction)).fold(f64::MIN, f64::max)
    };
    let nearest =
        paths.iter().map(|(path, ink)| (nearness(path), *ink)).max_by(|(a, _), (b, _)| a.total_cmp(b));
    nearest.map_or(Ink::Faint, |(_, ink)| ink)
}

/// Arrows at even distances along a trail.
fn flow(points: &[Point], ink: Ink) -> Mark {
    let mut arrows = Vec::new();
    let mut to_go = 0.5 * ARROW_SPACING;
    for [from, to] in points.array_windows() {
        to_go -= (to - from).norm();
        if to_go < 0.0 {
            arrows.push([to - ARROW_LENGTH * (to - from).normalize(), *to]);
            to_go = ARROW_SPACING;
        }
    }
    Mark::arrows(arrows, ink).weight(0.8).among_others()
}

pub fn distances(lab: &AttractorLab) -> Option<Figure> {
    let line = |(path, ink): (Vec<Waypoint>, Ink)| {
        let start = path[0].direction;
        let point = |point: &Waypoint| [point.time, angle_between(&point.direction, &start).to_degrees()];
        Mark::line(path.iter().skip(1).map(point), ink).weight(0.8)
    };
    let x = Axis { is_time: true, ..Axis::log("time (τ)", 1.0..=Drift::TIME_CONSTANTS) };
    let y = Axis::degrees("angle from the start (°)", 0.0..=180.0);
    let figure = Figure::chart("How far each has drifted", x, y).with_note("Coloured by where each is now.");
    Some(figure.with_all(inked_paths(lab.drift.as_ref()?).into_iter().map(line)))
}
