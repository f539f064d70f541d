//! The oscillation experiment on the inspected cell (eq. 12).

use std::f64::consts::TAU;

use nalgebra::Vector3;

use super::settings::Settings;
use super::{DT, MotionLab, cell, stage};
use crate::figure::{Axis, Figure, Ink, Mark, Point, Symbol};
use crate::geometry::sphere::angle_between;
use crate::labs::Readings;
use crate::models::motion::Recording;
use crate::models::population::angle_error_degrees;
use crate::random;

pub fn start(settings: &Settings, seed: u64) -> Recording {
    Recording::new(settings.oscillation, random::stream(seed, "oscillation"))
}

fn preferred(settings: &Settings) -> Vector3<f64> {
    settings.oscillation.preferred(&settings.cell)
}

/// The largest drive, about the best axis.
fn strongest_drive(settings: &Settings) -> f64 {
    preferred(settings).norm() * settings.oscillation.peak_speed()
}

fn recovered(lab: &MotionLab) -> Option<Vector3<f64>> {
    (lab.recording.cycles > 0).then(|| lab.recording.recovered(lab.settings.firing.gain))
}

/// The share of a cycle that the object in the scene has done.
fn phase(lab: &MotionLab) -> f64 {
    (lab.step as f64 * DT * lab.settings.oscillation.frequency).fract()
}

pub fn readings(lab: &MotionLab) -> Readings {
    let (exact, recovered) = (preferred(&lab.settings), recovered(lab));
    let mut readings = vec![
        ("recovered", recovered.into()),
        ("recovery_error", recovered.and_then(|recovered| angle_error_degrees(&recovered, &exact)).into()),
    ];
    readings.extend(lab.settings.oscillation.pivot.map(|_| ("shifted_axis", exact.into())));
    readings
}

pub fn warnings(settings: &Settings) -> Vec<String> {
    cell::trough_warnings(&settings.firing, strongest_drive(settings))
}

pub fn scene(lab: &MotionLab) -> Figure {
    let (oscillation, axis) = (lab.settings.oscillation, lab.recording.axes[lab.settings.shown_axis]);
    let pivot = oscillation.pivot.unwrap_or_default();
    let pose = oscillation.unit_motion(axis).displacement(oscillation.amplitude * (TAU * phase(lab)).sin());
    let arrow = |vector: Vector3<f64>, ink| Mark::arrows([[pivot, pivot + vector]], ink);
    let exact = if oscillation.pivot.is_some() { "true R′" } else { "true T" };
    let tips = lab.recording.axes.iter().map(|axis| -> Point { pivot + axis });
    let figure = stage::scene("Oscillating the object")
        .with_all(stage::solid(&pose))
        .with(Mark::dots(tips, Ink::Input).weight(0.7).opacity(0.5))
        .with(Mark::line([pivot - axis, pivot + axis], Ink::Input).weight(0.7).labelled("tested axis"))
        .with(arrow(recovered(lab).unwrap_or_default(), Ink::Network).weight(1.3).labelled("recovered"))
        .with(arrow(preferred(&lab.settings), Ink::Exact).weight(0.8).labelled(exact));
    match oscillation.pivot {
        Some(pivot) => figure.with_handle(stage::handle(pivot, "reference point C", Ink::Input, "reference")),
        None => figure,
    }
}

pub fn histogram(lab: &MotionLab) -> Figure {
    let (settings, period) = (&lab.settings, 1.0 / lab.settings.oscillation.frequency);
    let axis = lab.recording.axes[settings.shown_axis];
    let drive = |time: f64| settings.oscillation.drive(&settings.cell, axis, time / period);
    let bins = lab.recording.histogram(settings.shown_axis).into_iter().enumerate();
    let rates = cell::rate_axis(settings.firing.rate(strongest_drive(settings)));
    let now = [rates.min, rates.max].map(|rate| [phase(lab) * period, rate]);
    let title = format!("Rate over {} cycles", lab.recording.cycles);
    Figure::chart(title, Axis::new("time in the cycle (s)", 0.0..=period), rates)
        .with(Mark::line(now, Ink::Faint))
        .with_all(cell::rate_curve(&settings.firing, 0.0..=period, drive, Ink::Exact, "eq. 12"))
        .with(
            Mark::dots(bins.map(|(bin, rate)| [Recording::phase(bin) * period, rate]), Ink::Network)
                .labelled("spikes"),
        )
}

pub fn modulation(lab: &MotionLab) -> Figure {
    let (settings, recording) = (&lab.settings, &lab.recording);
    let amplitude = settings.firing.gain * strongest_drive(settings);
    let point = |axis: usize| {
        [angle_between(&recording.axes[axis], &preferred(settings)).to_degrees(), recording.modulation(axis)]
    };
    let limit = stage::limit(1.1 * amplitude.max(1.0));
    let across = Axis::degrees("angle α from the preferred axis (°)", 0.0..=180.0);
    let cosine = |angle: f64| [angle, amplitude * angle.to_radians().cos()];
    Figure::chart("Modulation for each axis", across, Axis::new("amplitude (Hz)", -limit..=limit))
        .with(Mark::curve(0.0..=180.0, 60, cosine, Ink::Exact).labelled("kF cos α"))
        .with(Mark::dots((0..Recording::AXES).map(point), Ink::Network).labelled("spikes"))
        .with(
            Mark::symbols([point(settings.shown_axis)], Symbol::Ring, Ink::Input)
                .weight(2.2)
                .labelled("axis shown"),
        )
}
