//! The robots: the planar one seen from above, and the arm in space.

use nalgebra::Vector2;

use super::{Learner, Side};
use crate::figure::{Anchor, Dash, Figure, Frame, Ink, IntoPoint, Mark, Point, Scenery, Symbol};
use crate::labs::Grip;
use crate::labs::sonpc::params::{CAMERA_POINT, Settings, TARGET_IN_SPACE, TARGET_POINT};
use crate::labs::sonpc::source::Origin;
use crate::models::sonpc::{SpatialArm, World, pairs};

pub fn figure(learner: &Learner) -> Option<Figure> {
    match &learner.source.origin {
        Origin::Robot(world) => Some(from_above(learner, world)),
        Origin::SpatialArm => Some(in_space(learner)),
        Origin::Table(_) => None,
    }
}

fn arm_marks<P: IntoPoint + Copy>(joints: [P; 3], ink: Ink, label: &str) -> [Mark; 2] {
    [Mark::line(joints, ink).weight(2.0).labelled(label), Mark::dots(joints, ink).weight(1.2)]
}

fn in_space(learner: &Learner) -> Figure {
    let arm = |posture: &[f64], ink, label| {
        arm_marks(SpatialArm::joints(&Point::from_column_slice(posture)), ink, label)
    };
    let pointing = learner.command().map(|posture| arm(posture.as_slice(), Ink::Network, "pointing"));
    let hands = pairs::each(&learner.source.shown.vision).map(Point::from_column_slice);
    let target = Point::from_vec(learner.seen_target());
    let ranges = &learner.source.ranges[Side::Vision as usize];
    let start = Point::from_fn(|k, _| *ranges[k].start());
    let per_metre = Point::from_fn(|k, _| (ranges[k].end() - ranges[k].start()).recip());
    Figure::space("The arm in space", Scenery::new([0.3, 0.0, -0.05], 0.45))
        .with(Mark::dots(hands, Ink::Faint).weight(0.45))
        .with(Mark::line([[0.0, 0.0, -0.4], [0.0; 3]], Ink::Neutral).weight(3.0))
        .with_all(arm(&learner.next_sample()[Side::Motor as usize], Ink::Control, "babbling"))
        .with_all(pointing.into_iter().flatten())
        .with(Mark::symbols([target], Symbol::Ring, Ink::Input).weight(1.6).labelled("target"))
        .with_handle(TARGET_IN_SPACE.handle(target, "target", Ink::Input).measured_from(start, per_metre))
}

fn from_above(learner: &Learner, world: &World) -> Figure {
    let hand = |motor: &[f64]| world.hand(world.full_posture(motor));
    let hands: Vec<_> = pairs::each(&learner.source.shown.motor).map(hand).collect();
    // The frame ignores the camera and the target, so that it holds still while they are dragged.
    let margin = Vector2::repeat(0.03);
    let corner = hands.iter().fold(Vector2::new(-0.3, -0.28), |low, hand| low.inf(hand)) - margin;
    let size = hands.iter().fold(Vector2::repeat(0.52), |high, hand| high.sup(hand)) + margin - corner;
    let handle = |grip: Grip<Settings>, at: Vector2<f64>, label: &str, ink: Ink| {
        grip.handle(at, label, ink).measured_from(-corner, Point::repeat(1.0))
    };
    let arm = |posture: Vector2<f64>, ink: Ink, label: &str| {
        let joints = [Vector2::zeros(), world.arm.elbow(posture.map(f64::to_radians)), world.hand(posture)];
        arm_marks(joints.map(|joint| joint - corner), ink, label)
    };
    let camera = world.camera.xy() - corner;
    let target = learner.settings.target - corner;
    let babbled = world.full_posture(&learner.next_sample()[Side::Motor as usize]);
    let pointing = learner.pointing_posture().map(|posture| arm(posture, Ink::Network, "pointing"));
    Figure::new("The robot, from above", Frame::Diagram { size: size.into(), equal: true })
        .with(Mark::dots(hands.iter().map(|hand| hand - corner), Ink::Faint).weight(0.45))
        .with(Mark::line([camera, world.hand(babbled) - corner], Ink::Control).dash(Dash::Dotted))
        .with(Mark::line([camera, target], Ink::Input).dash(Dash::Dotted))
        .with_all(arm(babbled, Ink::Control, "babbling"))
        .with_all(pointing.into_iter().flatten())
        .with(Mark::symbols([target], Symbol::Ring, Ink::Input).weight(1.6).labelled("target"))
        .with(Mark::dots([camera], Ink::Neutral).weight(1.5))
        .with(Mark::text(camera, "  camera", Anchor::Right, Ink::Neutral))
        .with_handle(handle(TARGET_POINT, target, "target", Ink::Input))
        .with_handle(handle(CAMERA_POINT, camera, "camera", Ink::Neutral))
}
