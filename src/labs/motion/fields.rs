//! The fields of T and R, with the loop and the closed surface that test them (eqs. 5 and 6).

use std::sync::Arc;

use nalgebra::Vector3;

use super::decoding::bar;
use super::settings::Probe;
use super::stage;
use crate::figure::{Axis, Figure, Handle, Ink, Mark, Point, Scenery, Surface};
use crate::labs::Readings;
use crate::models::motion::{Flux, Loop};
use crate::models::population::{Population, Space};
use crate::value::changes;

/// The metres of arrow for a field of 1.
const ARROW: f64 = 0.3;
/// The numerical derivatives of A leave integrals of up to this size where the true one is zero.
const NEGLIGIBLE: f64 = 1e-7;
const WITH_INK: Ink = Ink::Input;
const AGAINST_INK: Ink = Ink::Network;

#[derive(Clone)]
pub struct Integrals {
    pub along_loop: Arc<[f64]>,
    flux: Flux,
}

/// An integral to the seven decimals that can be trusted.
pub fn trusted(integral: f64) -> f64 {
    (integral / NEGLIGIBLE).round() * NEGLIGIBLE + 0.0
}

impl Integrals {
    pub fn of(probe: &Probe) -> Self {
        Self {
            along_loop: probe.path().running_integral(|point| probe.field.cell_at(point).t).into(),
            flux: Flux::through_sphere(probe.centre, probe.radius, |point| probe.field.cell_at(point).r),
        }
    }

    fn circulation(&self) -> f64 {
        trusted(self.along_loop[self.along_loop.len() - 1])
    }

    pub fn readings(&self) -> Readings {
        vec![("circulation", self.circulation().into()), ("flux", trusted(self.flux.net()).into())]
    }

    pub fn warnings(&self) -> Vec<String> {
        let warning = if self.circulation() != 0.0 {
            "T has a curl (eq. 5 fails), so no function A can give this field."
        } else if trusted(self.flux.net()) != 0.0 {
            "R has a divergence (eq. 6 fails). Eq. 6 needs A to be a sum over single points."
        } else {
            return Vec::new();
        };
        vec![warning.to_owned()]
    }

    pub fn flux_bars(&self) -> Figure {
        let Flux { outward, inward } = self.flux;
        let limit = stage::limit(1.05 * outward.max(inward).max(0.1));
        let kinds = Axis::categories("", ["out", "in", "net"]);
        Figure::chart("Flux of R through the surface", kinds, Axis::new("∫ R·ds", -limit..=limit))
            .with(bar(0.0, 0.6, outward, WITH_INK))
            .with(bar(1.0, 0.6, -inward, AGAINST_INK))
            .with(bar(2.0, 0.6, self.flux.net(), Ink::Warning))
            .with(
                Mark::line([[-0.5, 0.0], [2.5, 0.0]], Ink::Exact).weight(0.7).labelled("eq. 6: no net flux"),
            )
    }
}

/// How the integral of the field called `name` builds up round a loop.
pub fn running_integral(name: &str, sums: &[f64]) -> Figure {
    let limit = stage::limit(1.05 * sums.iter().fold(0.1, |most: f64, sum| most.max(sum.abs())));
    let points = Loop::angles().zip(sums).map(|(angle, sum)| [angle.to_degrees(), *sum]);
    let across = Axis::degrees("way round the loop (°)", 0.0..=360.0);
    Figure::chart(
        format!("Adding up {name} round the loop"),
        across,
        Axis::new(format!("∫ {name}·dl"), -limit..=limit),
    )
    .with(Mark::line([[0.0, 0.0], [360.0, 0.0]], Ink::Exact).weight(0.7).labelled("must end at 0"))
    .with(Mark::line(points, Ink::Input).weight(1.2).labelled("so far"))
}

/// The field on a grid in the loop's plane, and the handles of the probe.
fn backdrop(title: &str, probe: &Probe, field: impl Fn(Point) -> Vector3<f64>, label: &str) -> Figure {
    let (plane, centre) = (Loop::circle(probe.centre, 1.0, probe.tilt), probe.centre);
    let normal = plane.first.cross(&plane.second);
    let node = |column: i32, row: i32| {
        normal * normal.dot(&centre) + 0.3 * (plane.first * f64::from(column) + plane.second * f64::from(row))
    };
    let nodes = (-5..=5).flat_map(|column| (-5..=5).map(move |row| (column, row)));
    let within = nodes.filter(|(column, row)| column * column + row * row <= 29);
    let arrows = within.map(|(column, row)| node(column, row)).map(|at| [at, at + ARROW * field(at)]);
    Figure::space(title, Scenery::new(Point::zeros(), 1.6).seen_from(-70.0, 45.0))
        .with(Mark::arrows(arrows, Ink::Neutral).weight(0.5).opacity(0.7).labelled(label))
        .with_handle(stage::handle(centre, "centre", Ink::Control, "centre"))
        .with_handle(Handle::new(
            probe.path().point(0.0),
            "radius",
            Ink::Control,
            move |point| changes!["radius" => (point - centre).norm()],
        ))
}

/// The field at some points, inked by whether it goes with or against a direction given at each.
fn signed_arrows(
    places: impl Iterator<Item = (Point, Vector3<f64>)>,
    field: impl Fn(Point) -> Vector3<f64>,
    labels: [&str; 2],
) -> [Mark; 2] {
    let (mut with, mut against) = (Vec::new(), Vec::new());
    for (point, direction) in places {
        let vector = field(point);
        if vector.dot(&direction) >= 0.0 { &mut with } else { &mut against }
            .push([point, point + ARROW * vector]);
    }
    [
        Mark::arrows(with, WITH_INK).weight(0.8).labelled(labels[0]),
        Mark::arrows(against, AGAINST_INK).weight(0.8).labelled(labels[1]),
    ]
}

pub fn loop_scene(probe: &Probe) -> Figure {
    let (path, field) = (probe.path(), |point| probe.field.cell_at(point).t);
    let places = Loop::angles().skip(1).step_by(4).map(|angle| (path.point(angle), path.tangent(angle)));
    backdrop("T at each position of the object", probe, field, "T")
        .with(Mark::line(Loop::angles().map(|angle| path.point(angle)), Ink::Control).labelled("loop"))
        .with_all(signed_arrows(places, field, ["with it", "against it"]))
}

pub fn surface_scene(probe: &Probe) -> Figure {
    let field = |point| probe.field.cell_at(point).r;
    let on_surface = |normal: Vector3<f64>| probe.centre + probe.radius * normal;
    let normals = Population::even(Space::Sphere, 120);
    let places = normals.directions().iter().map(|normal| (on_surface(*normal), *normal));
    backdrop("R at each position of the object", probe, field, "R")
        .with(Mark::surface(Surface::round(12, on_surface), Ink::Control).opacity(0.12).labelled("surface"))
        .with_all(signed_arrows(places, field, ["outwards", "inwards"]))
}
