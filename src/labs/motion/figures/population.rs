//! The moving object and the population that responds to it.

use nalgebra::Vector3;

use super::{MotionLab, cell, stage};
use crate::figure::{Axis, Figure, Ink, Mark, Point, Scenery, Symbol, snug_limit};
use crate::geometry::rigid::RigidMotion;
use crate::labs::motion::params::{OMEGA_TIP, Settings, U_TIP};
use crate::models::motion::MotionCell;

/// Larger populations are shown by every k-th cell. An odd k shows both halves of balanced pairs.
const MOST_DOTS: usize = 1000;

/// Each cell that is drawn, with its index and its mean rate.
fn shown(lab: &MotionLab) -> impl Iterator<Item = (usize, (&MotionCell, f64))> {
    let cells = lab.population.cells().iter().zip(lab.population.rates(&lab.settings.motion));
    cells.enumerate().step_by(lab.population.cells().len().div_ceil(MOST_DOTS) | 1)
}

/// The largest drive of a cell whose T and R are unit vectors.
fn strongest_drive(motion: &RigidMotion) -> f64 {
    motion.u.norm() + motion.omega.norm()
}

fn activity(lab: &MotionLab, rate: f64) -> Ink {
    let firing = lab.settings.firing;
    let drive = strongest_drive(&lab.settings.motion).max(1e-6);
    Ink::Activity(((rate - firing.rate(-drive)) / (firing.rate(drive) - firing.rate(-drive))).clamp(0.0, 1.0))
}

/// The mean rates of the cells that are shown, in hertz.
fn rates_of(lab: &MotionLab) -> impl Iterator<Item = f64> {
    shown(lab).map(|(_, (_, rate))| rate)
}

pub fn object(lab: &MotionLab) -> Figure {
    let motion = lab.settings.motion;
    let decoded = lab.sample.decoded;
    let origin = Point::zeros();
    let axis = stage::axis_line(motion.axis_point(), motion.omega, Ink::Neutral);
    stage::scene("A rigid object in motion")
        .with_all(stage::solid(&lab.pose))
        .with_all(axis.map(|axis| axis.labelled("rotation axis")))
        .with_all(stage::named_arrow(origin, motion.u, "U", Ink::Input))
        .with_all(stage::named_arrow(origin, motion.omega, "Ω", Ink::Control))
        .with(
            Mark::arrows([[origin, decoded.u], [origin, decoded.omega]], Ink::Network)
                .weight(0.8)
                .labelled("decoded from one window"),
        )
        .with_handle(U_TIP.handle(motion.u, "tip of U", Ink::Input))
        .with_handle(OMEGA_TIP.handle(motion.omega, "tip of Ω", Ink::Control))
}

pub fn flow(lab: &MotionLab) -> Figure {
    stage::optic_flow(&lab.pose, &lab.settings.motion)
}

pub fn rates(lab: &MotionLab) -> Figure {
    let Settings { motion, firing, .. } = &lab.settings;
    let spikes = &lab.sample.spikes;
    let reach = snug_limit(strongest_drive(motion).max(1.0));
    let peak = firing.rate(reach);
    let dot = |(index, (cell, rate)): (usize, (&MotionCell, f64))| {
        (index, [cell.drive(motion), spikes.counts[index] / spikes.window], activity(lab, rate))
    };
    let top = peak + 2.0 * (peak / spikes.window).sqrt();
    Figure::chart("Spikes in one window", Axis::new("T·U + R·Ω (m/s)", -reach..=reach), cell::rate_axis(top))
        .with(
            Mark::neurons(shown(lab).map(dot), Symbol::Disc)
                .valued("mean rate (Hz)", rates_of(lab))
                .weight(0.5),
        )
        .with_all(cell::rate_curve(firing, -reach..=reach, |drive| drive, Ink::Exact, "predicted"))
}

pub fn directions(lab: &MotionLab) -> Figure {
    globe(lab, "Rates by preferred direction T", |cell| cell.t, lab.settings.motion.u, ("U", Ink::Input))
}

pub fn axes(lab: &MotionLab) -> Figure {
    globe(lab, "Rates by preferred axis R", |cell| cell.r, lab.settings.motion.omega, ("Ω", Ink::Control))
}

/// The cells on a globe, each where its `preference` points, beside the `stimulus` of that kind.
fn globe(
    lab: &MotionLab,
    title: &str,
    preference: fn(&MotionCell) -> Vector3<f64>,
    stimulus: Vector3<f64>,
    (name, ink): (&str, Ink),
) -> Figure {
    let unit = |vector: Vector3<f64>| vector.try_normalize(1e-9).unwrap_or_default();
    let dots = shown(lab).map(|(index, (cell, rate))| (index, unit(preference(cell)), activity(lab, rate)));
    let firing = lab.settings.firing;
    let drive = strongest_drive(&lab.settings.motion);
    Figure::space(title, Scenery::globe(1.3))
        .with_note(format!(
            "from {:.0} Hz (dark) to {:.0} Hz (bright)",
            firing.rate(-drive),
            firing.rate(drive)
        ))
        .with(Mark::neurons(dots, Symbol::Disc).valued("mean rate (Hz)", rates_of(lab)).weight(0.9))
        .with_all(stage::named_arrow(Point::zeros(), 1.25 * unit(stimulus), name, ink))
}

/// A motion cell's rate as the motion turns, at its present size, from the one that the cell prefers to the opposite.
pub fn inspect(lab: &MotionLab, neuron: usize) -> Option<Figure> {
    let Settings { motion, firing, .. } = &lab.settings;
    let cell = lab.population.cells().get(neuron)?;
    let best = cell.t.norm().hypot(cell.r.norm()) * motion.components().norm();
    let angle = (cell.drive(motion) / best.max(f64::MIN_POSITIVE)).clamp(-1.0, 1.0).acos().to_degrees();
    let now = [angle, lab.population.rates(motion).nth(neuron)?];
    let across = Axis::degrees("angle of (U, Ω) to (T, R) (°)", 0.0..=180.0);
    let drive = |angle: f64| best * angle.to_radians().cos();
    Some(
        Figure::chart("Motion tuning", across, cell::rate_axis(firing.rate(best)))
            .with_all(cell::rate_curve(firing, 0.0..=180.0, drive, Ink::Input, "tuning"))
            .with(Mark::dots([now], Ink::Network).weight(1.6).labelled("now")),
    )
}
