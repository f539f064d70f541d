//! The body in three dimensions, what its eye sees, and that eye from the front.

use std::f64::consts::{PI, TAU};

use super::body;
use crate::figure::{Anchor, Axis, Dash, Figure, Frame, Ink, Mark, Point, Scenery, Symbol};
use crate::geometry::eye_head::{Stage, bearing_from_forward};
use crate::geometry::sphere::direction;
use crate::labs::reach::params::{GAZE_TIP, HAND_PLACE, TARGET_PLACE};
use crate::labs::reach::simulation::ReachLab;
use crate::models::visuomotor::Carry;

/// The length of the drawn line of gaze, in centimetres.
const GAZE_LENGTH: f64 = 30.0;

pub fn scene(lab: &ReachLab) -> Figure {
    let command = lab.situation.command;
    let eye = command.linkage.shoulder_from_eye();
    let centre = eye.offset();
    let looked_at = eye.move_point(GAZE_LENGTH * Point::y());
    let target = eye.move_point(command.target);
    let hand = eye.move_point(command.hand);
    let decoded = if lab.design.carry == Carry::Reach { hand + lab.output() } else { lab.output() };
    let scenery = Scenery {
        axes: ["right", "ahead", "up"].map(str::to_owned),
        ..Scenery::new([-14.0, 25.0, 6.0], 37.0)
    };
    Figure::space("Eye, head and reach", scenery.seen_from(12.0, 14.0))
        .with_all(body::floor(lab, hand, target))
        .with_all(body::torso(lab))
        .with_all(body::arm(hand))
        .with_all(body::head(lab))
        .with(body::listings_plane(lab))
        .with(Mark::line([eye.move_point(3.0 * Point::y()), looked_at], Ink::Input).labelled("gaze"))
        .with(Mark::arrows([[hand, decoded]], Ink::Network).weight(1.6).labelled("decoded"))
        .with(Mark::arrows([[hand, target]], Ink::Exact).weight(0.8).labelled("exact"))
        .with(Mark::symbols([target], Symbol::Ring, Ink::Exact).weight(1.6))
        .with(Mark::dots([looked_at], Ink::Input))
        .with(Mark::text(target + 2.0 * Point::y(), "target", Anchor::Right, Ink::Exact))
        .with(Mark::text(hand - 3.0 * Point::z(), "hand", Anchor::Below, Ink::Exact))
        .with_handle(GAZE_TIP.handle(looked_at, "gaze", Ink::Input).about(centre))
        .with_handle(TARGET_PLACE.handle(target, "target", Ink::Exact))
        .with_handle(HAND_PLACE.handle(hand, "hand", Ink::Neutral))
}

/// The target and the hand by their directions from the line of sight.
pub fn seen(lab: &ReachLab) -> Figure {
    let command = lab.situation.command;
    let on_retina = |vector: Point| bearing_from_forward(vector).map(f64::to_degrees);
    let from_body = command.linkage.shoulder_from_eye().inverse().turn();
    // What lies behind the eye is left out, or the line would jump across where the azimuth wraps round.
    let horizon = |angle: f64| {
        Some(from_body * direction(angle, 0.0)).filter(|way| way.y > 0.0).map_or([f64::NAN; 2], on_retina)
    };
    let [target, hand] = [command.target, command.hand].map(on_retina);
    let x = Axis::degrees("right of the gaze (°)", -65.0..=65.0);
    let y = Axis::degrees("above the gaze (°)", -70.0..=35.0);
    Figure::map("What the eye sees", x, y)
        .with(Mark::curve(0.0..=TAU, 90, horizon, Ink::Neutral).weight(0.7).labelled("horizon"))
        .with(Mark::symbols([[0.0, 0.0]], Symbol::Plus, Ink::Input).weight(2.2).labelled("gaze"))
        .with(Mark::dots([hand], Ink::Neutral).weight(2.2))
        .with(Mark::symbols([target], Symbol::Ring, Ink::Exact).weight(2.2))
        .with(Mark::arrows([[hand, target]], Ink::Input).weight(1.3).labelled("the input"))
        .with(Mark::text([target[0] + 4.0, target[1]], "target", Anchor::Right, Ink::Exact))
        .with(Mark::text([hand[0], hand[1] - 4.0], "hand", Anchor::Below, Ink::Exact))
}

/// The eye as seen by someone who faces the head, so the head's right is on the left.
pub fn eye(lab: &ReachLab) -> Figure {
    const CENTRE: Point = Point::new(1.7, 0.75, 0.0);
    let linkage = lab.situation.command.linkage;
    let line_of_sight =
        (linkage.motion(Stage::CounterRoll) * linkage.motion(Stage::Listing)).turn() * Point::y();
    let pupil = CENTRE + Point::new(-0.9 * line_of_sight.x, 0.35 * line_of_sight.z, 0.0);
    let lids = |angle: f64| {
        CENTRE + Point::new(1.35 * angle.cos(), 0.72 * angle.sin() * angle.sin().abs().powf(0.3), 0.0)
    };
    let disc =
        |radius: f64, ink| Mark::curve(0.0..=TAU, 40, |angle| pupil + radius * direction(angle, 0.0), ink);
    // A turn about the line of sight looks anticlockwise from where that line points.
    let torsion = linkage.torsion();
    let spoke = |index: u32| {
        [0.18, 0.45].map(|radius| pupil + radius * direction(torsion + PI * f64::from(index) / 6.0, 0.0))
    };
    let level = |angle: f64| [-1.6, 1.6].map(|reach| pupil + reach * direction(angle, 0.0));
    let degrees = format!("{:.1}", (10.0 * torsion.to_degrees()).round() / 10.0 + 0.0).replace('-', "−");
    Figure::new(format!("The eye's torsion: {degrees}°"), Frame::Diagram { size: [3.4, 1.5], equal: true })
        .with(Mark::curve(0.0..=TAU, 60, lids, Ink::Neutral).filled(CENTRE, 0.06))
        .with(disc(0.45, Ink::Input).filled(pupil, 0.3))
        .with(Mark::segments((0..12).map(spoke), Ink::Input).weight(0.6))
        .with(Mark::line(level(0.0), Ink::Neutral).weight(0.6).dash(Dash::Dashed))
        .with(Mark::line(level(torsion), Ink::Input))
        .with(disc(0.17, Ink::Input).filled(pupil, 1.0))
}
