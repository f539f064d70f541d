//! Learning as it is watched: the learning curve, and the arm.

use std::f64::consts::TAU;

use nalgebra::Vector2;

use super::LinearMapLab;
use crate::figure::{Axis, Figure, Ink, Mark, Symbol};
use crate::geometry::arm::Arm;
use crate::labs::linear_map::params::TARGET_POINT;

pub fn curve(lab: &LinearMapLab) -> Figure {
    let label = if lab.is_arm() { "over the whole range of the elbow" } else { "from the right matrix" };
    Figure::chart(
        "Learning curve",
        Axis::log("examples", 1.0..=(lab.settings.examples as f64).max(10.0)),
        Axis::log("matrix error", 0.001..=2.0),
    )
    .with(
        Mark::line(
            lab.learning_curve.iter().map(|[examples, error]| [*examples, error.clamp(0.001, 2.0)]),
            Ink::Network,
        )
        .labelled(label),
    )
}

pub fn arm(lab: &LinearMapLab) -> Figure {
    let arm = Arm::default();
    let joints = [Vector2::zeros(), arm.elbow(lab.posture), arm.hand(lab.posture)];
    let rim = |radius: f64| {
        Mark::curve(0.0..=TAU, 72, |angle| [radius * angle.cos(), radius * angle.sin()], Ink::Faint)
            .weight(0.6)
    };
    let (title, ink) = match lab.is_learning() {
        true => ("The arm babbles", Ink::Neutral),
        false => ("The arm follows the target", Ink::Network),
    };
    Figure::map(title, Axis::new("x (m)", -0.6..=0.6), Axis::new("y (m)", -0.6..=0.6))
        .with(rim(arm.upper + arm.lower).labelled("reach"))
        .with(
            Mark::line(lab.trace.samples().map(|(_, hand)| [f64::from(hand[0]), f64::from(hand[1])]), ink)
                .labelled("the hand's path"),
        )
        .with(Mark::line(joints, Ink::Neutral).weight(4.0))
        .with(Mark::dots(joints, Ink::Neutral).inked([Ink::Neutral, Ink::Neutral, ink]).weight(2.4))
        .with(Mark::symbols([lab.settings.target], Symbol::Plus, Ink::Input).weight(1.8).labelled("target"))
        .with_handle(TARGET_POINT.handle(lab.settings.target, "target", Ink::Input))
}
