//! The recent past (Figs. 8 and 10).

use nalgebra::Vector3;

use super::{FramesLab, angle_limit, length_limit};
use crate::figure::{Axis, FULL, Figure, Ink, Mark, Scale, round_up};
use crate::geometry::sphere::azimuth;
use crate::labs::common::profiles::angle_axis;
use crate::labs::frames::past::{PROBES, RateMap};
use crate::models::population::{Space, amplitude_error, angle_error_degrees};

pub fn input(lab: &FramesLab) -> Figure {
    heat_map(&lab.past.input, "Activity for v", length_limit(lab))
}

pub fn angle(lab: &FramesLab) -> Figure {
    heat_map(&lab.past.angle, "Activity for φ", angle_limit(lab))
}

pub fn output(lab: &FramesLab) -> Figure {
    heat_map(&lab.past.output, "Activity for v′", length_limit(lab))
}

fn heat_map(map: &RateMap, title: &str, limit: f64) -> Figure {
    let edge = 180.0 + 180.0 / PROBES as f64;
    let image = map.trace.image(-edge..=edge, Scale::Sequential { min: 0.0, max: FULL * limit }, "rate");
    Figure::chart(title, map.trace.axis(), angle_axis("preferred")).with(Mark::image(image))
}

pub fn answer(lab: &FramesLab) -> Figure {
    match lab.space() {
        Space::Ring => directions(lab),
        Space::Sphere => components(lab),
    }
}

fn directions(lab: &FramesLab) -> Figure {
    let degrees = |vector: &Vector3<f64>| (vector.norm() > 1e-3).then(|| azimuth(vector).to_degrees());
    let decoded = line_of_angles(&lab.past.series(|decoded, _| degrees(decoded)), Ink::Network);
    let exact = line_of_angles(&lab.past.series(|_, exact| degrees(exact)), Ink::Exact);
    Figure::chart("Direction of v′ over time", lab.past.vectors.axis(), angle_axis("azimuth"))
        .with(decoded.weight(1.4).labelled("decoded"))
        .with(exact.weight(0.7).labelled("exact"))
}

/// A line of angles in degrees over time, with a gap where the angle wraps round.
fn line_of_angles(points: &[[f64; 2]], ink: Ink) -> Mark {
    let wraps = |index: usize| index > 0 && (points[index][1] - points[index - 1][1]).abs() > 180.0;
    Mark::line((0..points.len()).map(|index| if wraps(index) { [f64::NAN; 2] } else { points[index] }), ink)
}

fn components(lab: &FramesLab) -> Figure {
    let trace = &lab.past.vectors;
    let limit = length_limit(lab);
    let decoded =
        |(axis, name): (usize, &str)| trace.line(axis, Ink::Series(axis + 3)).weight(1.4).labelled(name);
    Figure::chart("v′ over time", trace.axis(), Axis::new("component", -limit..=limit))
        .with_all(["x", "y", "z"].into_iter().enumerate().map(decoded))
        .with_all((3..6).map(|channel| trace.line(channel, Ink::Exact).weight(0.6).labelled("exact")))
}

pub fn length_error(lab: &FramesLab) -> Figure {
    let errors = lab.past.series(|decoded, exact| Some(100.0 * amplitude_error(decoded, exact)?));
    error_chart(lab, "Error in length", "E_{β} (%)", errors)
}

pub fn angle_error(lab: &FramesLab) -> Figure {
    error_chart(lab, "Error in direction", "E_{θ} (°)", lab.past.series(angle_error_degrees))
}

fn error_chart(lab: &FramesLab, title: &str, label: &str, errors: Vec<[f64; 2]>) -> Figure {
    // The start is left out, so that the first moments do not flatten the rest.
    let highest = errors.iter().skip(25).map(|[_, error]| *error).fold(2.0, f64::max);
    Figure::chart(title, lab.past.vectors.axis(), Axis::new(label, 0.0..=round_up(highest)))
        .with(Mark::line(errors, Ink::Network))
}
