//! The inspected cell: its T, R and central axis, and its tuning curves.

use std::ops::RangeInclusive;

use nalgebra::Vector3;

use super::{MotionLab, stage};
use crate::figure::{Anchor, Axis, Dash, Figure, Ink, Mark, Point, Ticks, snug_limit};
use crate::geometry::rigid::RigidMotion;
use crate::labs::common::profiles::angle_axis;
use crate::labs::motion::params::{FIRST_DETECTOR, P_TIP, PIVOT, R_TIP, SECOND_DETECTOR, Settings, T_TIP};
use crate::models::motion::Firing;

const SHIFTED_INK: Ink = Ink::Series(3);

/// An axis for rates up to `peak` Hz, with room below zero for what is cut off.
pub fn rate_axis(peak: f64) -> Axis {
    let top = snug_limit(1.05 * peak.max(1.0));
    Axis::new("rate (Hz)", -0.12 * top..=top)
}

/// The rate for `drive(x)`, and dotted below zero what the cutoff takes from it.
pub fn rate_curve(
    firing: &Firing,
    range: RangeInclusive<f64>,
    drive: impl Fn(f64) -> f64,
    ink: Ink,
    label: &str,
) -> Vec<Mark> {
    const PIECES: usize = 120;
    let mut marks =
        vec![Mark::curve(range.clone(), PIECES, |x| [x, firing.rate(drive(x))], ink).labelled(label)];
    let at = |piece: usize| range.start() + (range.end() - range.start()) * piece as f64 / PIECES as f64;
    let linear: Vec<_> =
        (0..=PIECES).map(|piece| [at(piece), firing.linear_rate(drive(at(piece)))]).collect();
    let lost = linear.chunk_by(|a, b| a[1].min(b[1]) < 0.0).filter(|run| run.len() > 1);
    marks.extend(
        lost.map(|run| Mark::line(run.to_vec(), Ink::Warning).dash(Dash::Dotted).labelled("cut off")),
    );
    marks
}

/// [`rate_curve`] at a third, two thirds and the whole of the `top_speed`.
pub fn at_three_speeds(
    top_speed: f64,
    firing: &Firing,
    range: RangeInclusive<f64>,
    drive_per_speed: impl Fn(f64) -> f64,
) -> Vec<Mark> {
    let curve = |thirds: usize| {
        let speed = top_speed * thirds as f64 / 3.0;
        let label = format!("{} m/s", (speed * 1000.0).round() / 1000.0);
        rate_curve(firing, range.clone(), |x| speed * drive_per_speed(x), Ink::Series(thirds - 1), &label)
    };
    (1..=3).flat_map(curve).collect()
}

pub fn scene(lab: &MotionLab) -> Figure {
    let Settings { cell, reference, ref detectors, .. } = lab.settings;
    let origin = Point::zeros();
    let axis = stage::axis_line(cell.central_point(), cell.t, Ink::Exact);
    let mut figure = stage::scene("T, R and the central axis");
    figure.note = match cell.central_point() {
        None => Some("T = 0: no central axis".to_owned()),
        Some(_) => axis.is_none().then(|| "the central axis is out of view".to_owned()),
    };
    // R′ on the way from C to the central axis, where it comes to lie along T.
    let on_the_way = cell.central_point().filter(|_| axis.is_some()).map(|central| {
        let points = (1..=5).map(|fifths| reference.lerp(&central, f64::from(fifths) / 5.0));
        Mark::arrows(points.map(|point| [point, point + cell.axis_about(point)]), SHIFTED_INK)
    });
    figure = figure
        .with_all(on_the_way.map(|arrows| arrows.weight(0.7).opacity(0.55).labelled("R′ about other points")))
        .with_all(axis.map(|axis| axis.labelled("central axis")))
        .with_all(stage::named_arrow(origin, cell.t, "T", Ink::Input))
        .with_all(stage::named_arrow(origin, cell.r, "R", Ink::Control))
        .with_all(stage::named_arrow(reference, cell.axis_about(reference), "R′", SHIFTED_INK))
        .with(Mark::text(reference - 0.06 * Vector3::z(), "C", Anchor::Below, SHIFTED_INK).weight(1.2))
        .with_handle(PIVOT.handle(reference, "reference point C", SHIFTED_INK));
    let grips = [(FIRST_DETECTOR, "detector point"), (SECOND_DETECTOR, "second point")];
    for (detector, (grip, label)) in detectors.iter().zip(grips) {
        let arrow = [detector.point, detector.point + detector.direction];
        figure = figure
            .with(Mark::arrows([arrow], Ink::Warning).labelled("local detector"))
            .with_handle(grip.handle(detector.point, label, Ink::Warning));
    }
    match detectors.first() {
        Some(first) => {
            let tip = P_TIP.handle(first.point + first.direction, "tip of p", Ink::Warning);
            figure.with_handle(tip.measured_from(first.point, Point::repeat(1.0)))
        }
        None => figure.with_handle(T_TIP.handle(cell.t, "tip of T", Ink::Input)).with_handle(R_TIP.handle(
            cell.r,
            "tip of R",
            Ink::Control,
        )),
    }
}

pub fn best_flow(lab: &MotionLab) -> Figure {
    stage::best_flow(&lab.settings.cell)
}

/// A curve each for translation along T and rotation about R′, whose drive is their length times `shape`.
fn both_kinds(lab: &MotionLab, title: &str, across: Axis, shape: impl Fn(f64) -> f64) -> Figure {
    let settings = &lab.settings;
    let Settings { cell, firing, .. } = settings;
    let range = across.min..=across.max;
    let curve =
        |length: f64, ink, label| rate_curve(firing, range.clone(), |x| length * shape(x), ink, label);
    Figure::chart(title, across, rate_axis(firing.rate(settings.speed * lab.strongest_preference())))
        .with_all(curve(cell.t.norm(), Ink::Input, "translation"))
        .with_all(curve(cell.axis_about(settings.reference).norm(), SHIFTED_INK, "rotation about C"))
}

pub fn tuning(lab: &MotionLab) -> Figure {
    let settings = &lab.settings;
    let shape = |angle: f64| settings.speed * angle.to_radians().cos();
    both_kinds(lab, "Cosine in direction", angle_axis("angle from T or R′"), shape)
}

pub fn speed(lab: &MotionLab) -> Figure {
    let settings = &lab.settings;
    let across = Axis::new("speed (m/s or rad/s)", -settings.speed..=settings.speed);
    both_kinds(lab, "Linear in speed", across, |speed| speed)
}

/// The test for an MT cell: motion across the line of sight, from rightwards towards upwards.
pub fn direction_tuning(lab: &MotionLab) -> Figure {
    let settings = &lab.settings;
    let t = settings.cell.t;
    let drive = |angle: f64| t.x * angle.to_radians().cos() + t.z * angle.to_radians().sin();
    let top = settings.firing.rate(settings.speed * lab.strongest_preference());
    Figure::chart("Sideways motion (MT)", angle_axis("direction from rightwards"), rate_axis(top))
        .with_all(at_three_speeds(settings.speed, &settings.firing, -180.0..=180.0, drive))
}

/// The test for an MST cell: mixtures of approach and rotation about the line of sight.
pub fn spiral_tuning(lab: &MotionLab) -> Figure {
    let settings = &lab.settings;
    let drive = |angle: f64| {
        let (sin, cos) = angle.to_radians().sin_cos();
        let towards_eye = -Vector3::y();
        settings.cell.drive(&RigidMotion { u: cos * towards_eye, omega: sin * towards_eye })
    };
    let names = [(-90.0, "clockwise"), (0.0, "expand"), (90.0, "anticlock."), (180.0, "contract")];
    let ticks = Ticks::Named(names.map(|(at, name)| (at, name.to_owned())).into());
    let across = Axis { ticks, ..Axis::new("kind of flow", -135.0..=225.0) };
    let top =
        settings.firing.rate(settings.speed * lab.strongest_preference().max(drive(0.0).hypot(drive(90.0))));
    Figure::chart("Spiral motion (MST)", across, rate_axis(top)).with_all(at_three_speeds(
        settings.speed,
        &settings.firing,
        -135.0..=225.0,
        drive,
    ))
}
