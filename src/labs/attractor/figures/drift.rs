//! Where bumps go without a vectorial input (Fig. 14).

use super::{AttractorLab, first_layer};
use crate::figure::{Axis, Figure, Ink, Mark, Point, Scenery, Symbol};
use crate::geometry::sphere::{angle_between, azimuth};
use crate::models::attractor::{Drift, Waypoint};
use crate::models::population::Space;

/// On the ring, time runs outwards.
pub fn trails(lab: &AttractorLab) -> Option<Figure> {
    const TITLE: &str = "Where free bumps go";
    let place = |point: &Waypoint| match lab.space() {
        Space::Ring => point.direction * (0.3 + 0.6 * (point.time / Drift::TIME_CONSTANTS).cbrt()),
        Space::Sphere => point.direction,
    };
    let paths: Vec<Vec<Point>> =
        lab.drift.as_ref()?.paths().map(|path| path.iter().map(place).collect()).collect();
    let figure = match lab.space() {
        Space::Ring => Figure::polar(TITLE, 1.05).with_note("Time runs outwards."),
        Space::Sphere => Figure::space(TITLE, Scenery::globe(1.05)),
    };
    let neurons = first_layer(lab).dots(|direction, _| *direction, |_, _| Ink::Faint);
    let trail =
        |path: &Vec<Point>| Mark::line(path.iter().copied(), Ink::Input).weight(0.7).labelled("trails");
    let starts = Mark::symbols(paths.iter().map(|path| path[0]), Symbol::Ring, Ink::Input);
    let ends = Mark::dots(paths.iter().map(|path| path[path.len() - 1]), Ink::Network);
    let figure = figure
        .with(neurons.labelled("neurons"))
        .with_all(paths.iter().map(trail))
        .with(starts.weight(0.7).labelled("starts"))
        .with(ends.weight(1.8).labelled("now"));
    Some(figure)
}

pub fn distances(lab: &AttractorLab) -> Option<Figure> {
    let line = |path: Vec<Waypoint>| {
        let start = path[0].direction;
        let end = path[path.len() - 1].direction;
        let point = |point: &Waypoint| [point.time, angle_between(&point.direction, &start).to_degrees()];
        Mark::line(path.iter().skip(1).map(point), Ink::Direction(azimuth(&end))).weight(0.6)
    };
    let x = Axis::log("time (τ)", 1.0..=Drift::TIME_CONSTANTS);
    let y = Axis::degrees("angle from the start (°)", 0.0..=180.0);
    let figure =
        Figure::chart("How far each has drifted", x, y).with_note("Coloured by the present azimuth.");
    Some(figure.with_all(lab.drift.as_ref()?.paths().map(line)))
}
