//! The body in three dimensions, in the shoulder's frame.

use std::f64::consts::TAU;

use crate::figure::{Anchor, Dash, Figure, Ink, Mark, Point, Scenery, Surface};
use crate::geometry::eye_head::Stage;
use crate::geometry::sphere::plane_across;
use crate::labs::reach::params::{GAZE_TIP, HAND_PLACE, TARGET_PLACE};
use crate::labs::reach::simulation::ReachLab;
use crate::models::visuomotor::Carry;

/// In centimetres.
const GAZE_LENGTH: f64 = 42.0;

pub fn scene(lab: &ReachLab) -> Figure {
    let command = lab.situation.command;
    let eye = command.linkage.shoulder_from_eye();
    let centre = eye.offset();
    let target = eye.move_point(command.target);
    let hand = eye.move_point(command.hand);
    let neural = if lab.design.carry == Carry::Reach { hand + lab.output() } else { lab.output() };
    let scenery = Scenery {
        axes: ["right", "ahead", "up"].map(str::to_owned),
        ..Scenery::new([-12.0, 24.0, 15.0], 35.0)
    };
    Figure::space("Eye, head and reach", scenery.seen_from(-32.0, 16.0))
        .with_all(body_marks(lab, hand))
        .with_all(eye_marks(lab))
        .with(Mark::arrows([[hand, neural]], Ink::Network).weight(1.6).labelled("neural"))
        .with(Mark::arrows([[hand, target]], Ink::Exact).labelled("exact"))
        .with(Mark::text(target + 1.5 * Point::z(), "target", Anchor::Left, Ink::Exact))
        .with(Mark::text(hand - 1.5 * Point::z(), "hand", Anchor::Below, Ink::Exact))
        .with_handle(
            GAZE_TIP.handle(eye.move_point(GAZE_LENGTH * Point::y()), "gaze", Ink::Input).about(centre),
        )
        .with_handle(TARGET_PLACE.handle(target, "target", Ink::Exact))
        .with_handle(HAND_PLACE.handle(hand, "hand", Ink::Neutral))
}

fn body_marks(lab: &ReachLab, hand: Point) -> Vec<Mark> {
    const ARM_SEGMENT: f64 = 25.0;
    let body = lab.situation.body;
    let head = lab.situation.command.linkage.shoulder_from_head();
    let skull = body.eye_offset - Point::new(0.0, 9.5, 2.0);
    let shape =
        |direction: Point| head.move_point(skull + direction.component_mul(&Point::new(7.5, 9.0, 10.0)));
    let collar = Point::x() * body.head_offset.x;
    let sag = (ARM_SEGMENT.powi(2) - hand.norm_squared() / 4.0).max(0.0).sqrt();
    let elbow = hand / 2.0 + Point::new(0.5, 0.0, -0.5) * sag;
    let bones = [
        [Point::zeros(), 2.0 * collar],
        [collar - 14.0 * Point::z(), body.head_offset],
        [body.head_offset, shape(Point::new(0.0, -0.5, -0.8))],
        [Point::zeros(), elbow],
        [elbow, hand],
    ];
    vec![
        Mark::segments(bones, Ink::Neutral).weight(3.0).opacity(0.7),
        Mark::dots([Point::zeros(), body.head_offset, elbow], Ink::Neutral).weight(1.8),
        Mark::surface(Surface::round(12, shape), Ink::Faint),
        Mark::text(-1.5 * Point::z(), "shoulder", Anchor::Below, Ink::Exact),
    ]
}

/// The eyeball, Listing's plane, and the gaze with a cross that twists with the eye.
fn eye_marks(lab: &ReachLab) -> Vec<Mark> {
    let linkage = lab.situation.command.linkage;
    let eye = linkage.shoulder_from_eye();
    let centre = eye.offset();
    let at = |x: f64, z: f64| eye.move_point(Point::new(x, GAZE_LENGTH, z));
    let orbit = (linkage.shoulder_from_head() * linkage.motion(Stage::CounterRoll)).turn();
    let [first, second] = plane_across(&(orbit * linkage.primary_direction()));
    let rim = (0..32).map(|step| {
        let (sin, cos) = (TAU * f64::from(step) / 32.0).sin_cos();
        centre + 8.0 * (first * cos + second * sin)
    });
    let torsion = format!("torsion {:.1}°", (linkage.torsion().to_degrees() * 10.0).round() / 10.0 + 0.0);
    vec![
        Mark::surface(Surface::round(6, |direction| centre + 1.8 * direction), Ink::Input),
        Mark::area(centre, rim, Ink::Control).weight(0.7).labelled("Listing's plane"),
        Mark::line([centre, at(0.0, 0.0)], Ink::Input).dash(Dash::Dotted).labelled("gaze"),
        Mark::segments([[at(-5.0, 0.0), at(5.0, 0.0)], [at(0.0, -5.0), at(0.0, 5.0)]], Ink::Input),
        Mark::text(at(0.0, 5.0), torsion.replace('-', "−"), Anchor::Above, Ink::Input),
    ]
}
