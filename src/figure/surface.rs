//! Shaded surfaces in 3D scenes.

use std::f64::consts::{PI, TAU};

use super::Point;
use crate::geometry::sphere::{direction, plane_across};

/// A closed skin of at most a few thousand triangles. It is painted as a whole, at the depth of its middle.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Surface {
    pub vertices: Vec<Point>,
    pub triangles: Vec<[u32; 3]>,
}

impl Surface {
    /// The sheet `point(u, v)` over the unit square, cut into `columns` by `rows` patches.
    fn sheet(columns: u32, rows: u32, point: impl Fn(f64, f64) -> Point) -> Self {
        let corners =
            |columns: u32, rows: u32| (0..rows).flat_map(move |v| (0..columns).map(move |u| (u, v)));
        let vertex =
            |(u, v): (u32, u32)| point(f64::from(u) / f64::from(columns), f64::from(v) / f64::from(rows));
        let patch = |(u, v): (u32, u32)| {
            let below = v * (columns + 1) + u;
            let above = (v + 1) * (columns + 1) + u;
            [[below, below + 1, above + 1], [below, above + 1, above]]
        };
        Self {
            vertices: corners(columns + 1, rows + 1).map(vertex).collect(),
            triangles: corners(columns, rows).flat_map(patch).collect(),
        }
    }

    /// A closed surface with a `point` for each unit vector, cut into `bands` from pole to pole.
    pub fn round(bands: u32, point: impl Fn(Point) -> Point) -> Self {
        Self::sheet(2 * bands, bands, |u, v| point(direction(TAU * u, PI * (v - 0.5))))
    }

    /// The surface about an `axis` of unit length whose `radius` depends on the angle from it, out to `widest`.
    pub fn lobe(axis: Point, widest: f64, radius: impl Fn(f64) -> f64) -> Self {
        let [first, second] = plane_across(&axis);
        Self::sheet(40, 24, |u, v| {
            let across = first * (TAU * u).cos() + second * (TAU * u).sin();
            let angle = widest * v;
            radius(angle) * (axis * angle.cos() + across * angle.sin())
        })
    }

    /// A rod with round ends, which has a radius of its own at each.
    pub fn capsule(ends: [Point; 2], radii: [f64; 2]) -> Self {
        let axis = (ends[1] - ends[0]).try_normalize(1e-12).unwrap_or(Point::z());
        let [first, second] = plane_across(&axis);
        Self::round(11, |direction| {
            let end = usize::from(direction.z > 0.0);
            ends[end] + radii[end] * (first * direction.x + second * direction.y + axis * direction.z)
        })
    }
}
