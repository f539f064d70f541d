//! A person at a desk, in the shoulder's frame and in centimetres.

use std::f64::consts::TAU;

use crate::figure::{Ink, Mark, Point, Surface};
use crate::geometry::eye_head::Stage;
use crate::geometry::sphere::plane_across;
use crate::labs::reach::simulation::ReachLab;

/// The length of the upper arm and of the forearm, in centimetres.
const ARM_SEGMENT: f64 = 27.0;
/// The height of the floor on which the torso stands, in centimetres from the shoulder.
const FLOOR: f64 = -24.0;
/// The radius of the eye, in centimetres. It is larger than life, so that its turn can be seen.
const EYE_RADIUS: f64 = 3.3;

const SKIN: Ink = Ink::Faint;
const CLOTHES: Ink = Ink::Neutral;

fn limb(ends: [Point; 2], radii: [f64; 2], ink: Ink) -> Mark {
    Mark::surface(Surface::capsule(ends, radii), ink)
}

/// The floor's grid, with a shadow under the `hand` and the `target` that tells how far ahead they are.
pub fn floor(lab: &ReachLab, hand: Point, target: Point) -> Vec<Mark> {
    let collar_x = lab.situation.body.head_offset.x;
    let at = |x: f64, y: f64| Point::new(x, y, FLOOR);
    // The grid is drawn in short pieces, which the torso can hide.
    let piece = |column: i32, row: i32, [right, ahead]: [i32; 2]| {
        [(column, row), (column + right, row + ahead)]
            .map(|(column, row)| at(10.0 * f64::from(column) - 45.0, 10.0 * f64::from(row)))
    };
    let across = (-1..=6).flat_map(|row| (0..6).map(move |column| piece(column, row, [1, 0])));
    let along = (-1..6).flat_map(|row| (0..=6).map(move |column| piece(column, row, [0, 1])));
    let is_beside_torso = |[from, to]: &[Point; 2]| {
        let middle = 0.5 * (from + to);
        middle.y.abs() > 7.5 || (middle.x - collar_x).abs() > 0.7 * collar_x.abs()
    };
    let places = [hand, target];
    vec![
        Mark::segments(across.chain(along).filter(is_beside_torso), Ink::Faint).weight(0.45),
        Mark::segments(places.map(|place| [place, at(place.x, place.y)]), Ink::Faint).weight(0.5),
        Mark::dots(places.map(|place| at(place.x, place.y)), Ink::Faint).weight(1.2),
    ]
}

pub fn torso(lab: &ReachLab) -> Vec<Mark> {
    let pivot = lab.situation.body.head_offset;
    let collar = Point::x() * pivot.x;
    let half_width = (0.85 * pivot.x.abs()).max(6.0);
    let chest = |direction: Point| {
        // The roots square the ellipsoid off, and the waist is narrower than the shoulders.
        let squared = direction.map(|part| part.signum() * part.abs().powf(0.65));
        let size = Point::new(half_width * (0.86 + 0.14 * squared.z), 7.5, 13.5);
        collar + squared.component_mul(&size) + (FLOOR + 13.5) * Point::z()
    };
    let other_shoulder = 2.0 * collar;
    vec![
        Mark::surface(Surface::round(18, chest), CLOTHES),
        limb([0.5 * collar, Point::zeros()], [4.0; 2], CLOTHES),
        limb([1.5 * collar, other_shoulder], [4.0; 2], CLOTHES),
        limb([collar + 2.0 * Point::z(), pivot + 2.0 * Point::z()], [3.8, 3.4], SKIN),
        limb([other_shoulder, other_shoulder + Point::new(-2.0, 2.0, -19.0)], [4.0, 3.2], CLOTHES),
    ]
}

/// The right arm, out to the `hand`. It has no model of its own, so its elbow always hangs outwards.
pub fn arm(hand: Point) -> Vec<Mark> {
    let sag = (ARM_SEGMENT.powi(2) - hand.norm_squared() / 4.0).max(0.0).sqrt();
    let elbow = hand / 2.0 + Point::new(0.5, 0.0, -0.7) * sag;
    let wrist = hand + 4.0 * (elbow - hand).try_normalize(1e-9).unwrap_or_default();
    vec![
        limb([Point::zeros(), elbow], [4.0, 3.0], CLOTHES),
        limb([elbow, wrist], [2.7, 1.9], SKIN),
        limb([wrist, hand], [2.0, 2.7], SKIN),
    ]
}

/// The head. The model has one eye, which is drawn in the middle of the face.
pub fn head(lab: &ReachLab) -> Vec<Mark> {
    let linkage = lab.situation.command.linkage;
    let frame = linkage.shoulder_from_head();
    let centre = lab.situation.body.eye_offset - Point::new(0.0, 9.0, 2.0);
    let at = |x: f64, y: f64, z: f64| frame.move_point(centre + Point::new(x, y, z));
    let ball = |middle: [f64; 3], size: [f64; 3], ink: Ink| {
        let point = |direction: Point| Point::from(middle) + direction.component_mul(&Point::from(size));
        let bands = if size[0] > 5.0 { 18 } else { 8 };
        Mark::surface(Surface::round(bands, |direction| frame.move_point(centre + point(direction))), ink)
    };
    let mouth = [-3.0, -1.0, 1.0, 3.0].map(|x: f64| at(x, 7.7 - 0.08 * x * x, -6.6 + 0.1 * x * x));
    let mut marks = vec![
        limb([frame.move_point(Point::zeros()), at(0.0, -2.0, -6.0)], [3.4, 3.4], SKIN),
        ball([0.0; 3], [8.0, 9.5, 11.0], SKIN),
        ball([8.0, -0.5, -0.5], [0.9, 1.6, 2.6], CLOTHES),
        ball([-8.0, -0.5, -0.5], [0.9, 1.6, 2.6], CLOTHES),
        limb([at(0.0, 9.3, -2.2), at(0.0, 10.6, -3.9)], [0.7, 1.3], CLOTHES),
    ];
    marks.extend(mouth.array_windows().map(|ends| limb(*ends, [0.4; 2], CLOTHES)));
    let eye = linkage.shoulder_from_eye();
    let cap = |depth: f64, radius: f64, ink: Ink| {
        let point =
            |direction: Point| direction.component_mul(&Point::new(radius, 0.5, radius)) + depth * Point::y();
        Mark::surface(Surface::round(6, |direction| eye.move_point(point(direction))), ink)
    };
    marks.extend([
        Mark::surface(Surface::round(10, |direction| eye.offset() + EYE_RADIUS * direction), Ink::White),
        cap(0.85 * EYE_RADIUS, 0.6 * EYE_RADIUS, Ink::Input),
    ]);
    marks
}

/// Listing's plane, drawn as a circle about the eye.
pub fn listings_plane(lab: &ReachLab) -> Mark {
    let linkage = lab.situation.command.linkage;
    let centre = linkage.shoulder_from_eye().offset();
    let orbit = (linkage.shoulder_from_head() * linkage.motion(Stage::CounterRoll)).turn();
    let [first, second] = plane_across(&(orbit * linkage.primary_direction()));
    let rim = |angle: f64| centre + 6.5 * (first * angle.cos() + second * angle.sin());
    Mark::curve(0.0..=TAU, 32, rim, Ink::Control).weight(0.7).labelled("Listing's plane")
}
