//! The robot, seen from above.

use nalgebra::Vector2;

use super::simulation::Learner;
use super::source::Side;
use crate::figure::{Anchor, Axis, Dash, Figure, Handle, Ink, Mark, Point, Symbol};
use crate::models::sonpc::{World, pairs};
use crate::value::Changes;

/// The change that moves a parameter of two numbers to a dragged point.
pub fn move_to(param: &'static str) -> impl Fn(Point) -> Changes {
    move |point| vec![(param.to_owned(), [point.x, point.y].into())]
}

pub fn figure(learner: &Learner, world: &World) -> Figure {
    let (camera, target) = (world.camera.xy(), learner.target());
    let babbled = world.full_posture(&learner.next_sample()[Side::Motor as usize]);
    let hands: Vec<_> =
        pairs::each(&learner.source.shown.motor).map(|motor| world.hand(world.full_posture(motor))).collect();
    // In steps of 10 cm, so that the axes seldom move.
    let axis = |label: &str, k: usize| {
        let values = || hands.iter().chain([&camera]).map(|point| point[k]);
        let (low, high) = (values().fold(-0.3, f64::min), values().fold(0.5, f64::max));
        Axis::new(label, (low * 10.0 - 0.5).floor() / 10.0..=(high * 10.0 + 0.2).ceil() / 10.0)
    };
    let arm = |posture: Vector2<f64>, ink: Ink, label: &str| {
        let joints = [Vector2::zeros(), world.arm.elbow(posture.map(f64::to_radians)), world.hand(posture)];
        [Mark::line(joints, ink).weight(2.5).labelled(label), Mark::dots(joints, ink).weight(1.4)]
    };
    Figure::map("The robot, from above", axis("x (m)", 0), axis("y (m)", 1))
        .with(Mark::dots(hands.iter().copied(), Ink::Faint).weight(0.45))
        .with(Mark::line([camera, world.hand(babbled)], Ink::Control).dash(Dash::Dotted))
        .with(Mark::line([camera, target], Ink::Input).dash(Dash::Dotted))
        .with_all(arm(babbled, Ink::Control, "babbling"))
        .with_all(
            learner.pointing_posture().into_iter().flat_map(|posture| arm(posture, Ink::Network, "pointing")),
        )
        .with(Mark::symbols([target], Symbol::Ring, Ink::Input).weight(1.6).labelled("target"))
        .with(Mark::text(camera, "  camera", Anchor::Right, Ink::Neutral))
        .with_handle(Handle::new(target, "target", Ink::Input, move_to("target")))
        .with_handle(Handle::new(camera, "camera", Ink::Neutral, move_to("camera")))
}
