//! What the transformation means: a head and its target, and the geometry of rotations in 3D.

use std::f64::consts::TAU;

use nalgebra::{Rotation3, Vector3};

use super::FramesLab;
use super::figures::{input_handle, limit};
use crate::figure::{Anchor, Dash, Figure, Frame, Handle, Ink, Mark, Point, Scenery, Symbol};
use crate::geometry::sphere::{azimuth, direction, plane_across};
use crate::labs::common::profiles::decoded_arrow;
use crate::models::frames::Motion;
use crate::value::changes;

pub fn figure(lab: &FramesLab, name: &str) -> Option<Figure> {
    match name {
        "head" => Some(head(lab)),
        "geometry" => Some(geometry(lab)),
        _ => None,
    }
}

/// The body faces up the page, along +x. The head is turned to the right by φ, and sees the target at v.
fn head(lab: &FramesLab) -> Figure {
    let (limit, (_, phi), shift, target) = (limit(lab), lab.rotation(), lab.shift(), lab.exact());
    let centre = Point::new(1.0, 0.85, 0.0);
    let place = move |body: Vector3<f64>| centre + Point::new(-body.y, body.x, 0.0) / limit;
    let unplace = move |point: Point| Vector3::new(point.y - centre.y, centre.x - point.x, 0.0) * limit;
    let head_from_body = |phi: f64| Rotation3::from_axis_angle(&Vector3::z_axis(), phi);
    let on_head = |x: f64, y: f64| place(head_from_body(-phi) * Vector3::new(x, y, 0.0) * limit);
    let round = |point: &dyn Fn(f64, f64) -> Point| {
        (0..48)
            .map(|index| TAU * f64::from(index) / 48.0)
            .map(|t| point(t.cos(), t.sin()))
            .collect::<Vec<_>>()
    };
    let shoulders = round(&|cos, sin| centre + Point::new(0.46 * cos, 0.14 * sin - 0.03, 0.0));
    let nose = |cos: f64| 1.0 + 0.3 * (40.0 * (cos - 1.0)).exp();
    let skull = round(&|cos, sin| on_head(0.19 * cos * nose(cos), 0.16 * sin));
    let decoded = lab.output().unwrap_or_default();
    let turn_head = move |point: Point| {
        let phi = -azimuth(&unplace(point));
        changes!["phi" => phi.to_degrees(), "v" => head_from_body(phi) * target - shift]
    };
    Figure::new("A head, seen from above", Frame::Diagram { size: [2.0, 1.95], equal: true })
        .with(
            Mark::curve(0.0..=TAU, 72, |angle| place(0.8 * limit * direction(angle, 0.0)), Ink::Faint)
                .weight(0.5),
        )
        .with(
            Mark::segments([[centre, centre + 0.92 * Point::y()]], Ink::Neutral)
                .weight(0.6)
                .dash(Dash::Dotted),
        )
        .with(Mark::text(centre + 0.92 * Point::y(), "straight ahead", Anchor::Above, Ink::Neutral))
        .with(Mark::area(centre, shoulders, Ink::Neutral))
        .with(Mark::area(centre, skull, Ink::Control))
        .with(Mark::dots([on_head(0.13, 0.065), on_head(0.13, -0.065)], Ink::Control).weight(1.2))
        .with(
            Mark::segments([[on_head(0.25, 0.0), on_head(0.58, 0.0)]], Ink::Control)
                .labelled("head, turned by φ"),
        )
        .with(Mark::arrows([[centre, place(decoded)]], Ink::Network).weight(1.3).labelled("decoded v′"))
        .with(Mark::symbols([place(target)], Symbol::Disc, Ink::Input).weight(1.8).labelled("target"))
        .with_handle(Handle::new(on_head(0.58, 0.0), "direction of the head", Ink::Control, turn_head))
        .with_handle(Handle::new(
            place(target),
            "target",
            Ink::Input,
            move |point| changes!["v" => head_from_body(phi) * unplace(point) - shift],
        ))
}

/// The path of the vector's tip, and for one rotation the three parts of Fig. 9.
fn geometry(lab: &FramesLab) -> Figure {
    let limit = limit(lab);
    let path = |(stage, motion): (usize, &Motion)| {
        let partly = |share: f64| match *motion {
            Motion::Translation(shift) => Motion::Translation(share * shift),
            Motion::Rotation { axis, angle } => Motion::Rotation { axis, angle: share * angle },
        };
        Mark::curve(0.0..=1.0, 48, |share| partly(share).apply(lab.exact_after(stage)), Ink::Neutral)
            .labelled("path of the tip")
    };
    let scenery = Scenery { globe: Some(0.8 * limit), ..Scenery::new(Point::zeros(), 0.92 * limit) }
        .seen_from(15.0, 24.0);
    let mut figure =
        Figure::space("The rotation in space", scenery).with_all(lab.motions.iter().enumerate().map(path));
    if lab.motions.len() == 2 {
        let (axis, _) = lab.rotation();
        let [first, second] = plane_across(&axis);
        let rim = (0..60)
            .map(|index| TAU * f64::from(index) / 60.0)
            .map(|t| 0.8 * limit * (first * t.cos() + second * t.sin()));
        let parts = |vector: Vector3<f64>| [Point::zeros(), vector - axis * axis.dot(&vector), vector];
        let tip = 0.86 * limit * axis;
        figure = figure
            .with(
                Mark::area(Point::zeros(), rim, Ink::Control)
                    .weight(0.5)
                    .opacity(0.7)
                    .labelled("plane of the gain field"),
            )
            .with(Mark::line(parts(lab.exact_after(1)), Ink::Input).dash(Dash::Dotted))
            .with(Mark::line(parts(lab.output().unwrap_or_default()), Ink::Network).dash(Dash::Dotted))
            .with(Mark::vector(tip, Ink::Control).labelled("axis D"))
            .with_handle(
                Handle::new(tip, "tip of the axis", Ink::Control, |tip| changes!["axis" => tip.normalize()])
                    .about(Point::zeros()),
            );
    } else {
        let stops = [(1, "v + T"), (2, "after z"), (3, "after y")];
        let decoded = stops.map(|(stages, _)| lab.decoded_after(stages).unwrap_or_default());
        let names = stops
            .iter()
            .zip(decoded)
            .map(|((_, name), at)| Mark::text(1.1 * at, *name, Anchor::Above, Ink::Neutral));
        figure = figure
            .with(Mark::dots(decoded, Ink::Network).weight(1.5).labelled("decoded on the way"))
            .with_all(names);
    }
    figure
        .with(Mark::vector(lab.vector, Ink::Input).labelled("v"))
        .with(decoded_arrow(lab.output(), "decoded v′"))
        .with(Mark::vector(lab.exact(), Ink::Exact).weight(0.7).labelled("exact"))
        .with_handle(input_handle(lab))
}
