//! From a figure's units to the screen, and back.

use egui::{Pos2, Rect, Vec2, pos2, vec2};
use nalgebra::Matrix3;

use super::Camera;
use crate::figure::{Point, Scenery};
use crate::geometry::sphere::direction;

/// The map from a figure's units to the screen. It is affine, after taking the logarithm on logarithmic axes.
pub struct Projection {
    /// The part of the screen that marks are clipped to.
    pub area: Rect,
    /// How far the fitted ranges reach on the screen, to the right and down, if they can be zoomed and panned.
    pub fitted_size: Option<Vec2>,
    origin: Point,
    screen_origin: Pos2,
    /// The map's linear part. Its rows point to the right, down the screen, and towards the viewer, each in points per
    /// unit.
    screen_from_figure: Matrix3<f64>,
    logarithmic: [bool; 2],
    /// A 3D scene's radius in points, and the opacity behind its globe if it has one.
    depth: Option<(f32, Option<f32>)>,
}

impl Projection {
    /// Maps the ranges `x` and `y`, in drawn units, onto `frame`.
    pub fn flat(frame: Rect, x: [f64; 2], y: [f64; 2], logarithmic: [bool; 2]) -> Self {
        let scale = Point::new(
            f64::from(frame.width()) / (x[1] - x[0]),
            -f64::from(frame.height()) / (y[1] - y[0]),
            1.0,
        );
        Self {
            area: frame,
            fitted_size: None,
            origin: Point::new(x[0], y[0], 0.0),
            screen_origin: frame.left_bottom(),
            screen_from_figure: Matrix3::from_diagonal(&scale),
            logarithmic,
            depth: None,
        }
    }

    pub fn spatial(area: Rect, scenery: &Scenery, camera: &Camera) -> Self {
        let azimuth = (scenery.camera[0] + f64::from(camera.azimuth)).to_radians();
        let elevation = (scenery.camera[1] + f64::from(camera.elevation)).to_radians();
        let towards = direction(azimuth, elevation);
        let right = direction(azimuth + std::f64::consts::FRAC_PI_2, 0.0);
        let rows = [right, right.cross(&towards), towards].map(|row| row.transpose());
        let radius = 0.5 * area.size().min_elem() * camera.zoom.exp();
        Self {
            area,
            fitted_size: None,
            origin: scenery.centre,
            screen_origin: area.center(),
            screen_from_figure: Matrix3::from_rows(&rows) * (f64::from(radius) / scenery.radius.max(1e-12)),
            logarithmic: [false; 2],
            depth: Some((radius, scenery.globe.map(|_| scenery.far_opacity))),
        }
    }

    pub fn with_area(self, area: Rect) -> Self {
        Self { area, ..self }
    }

    /// Marks the projection as a view into the `fitted` ranges of both axes, which can be zoomed and panned.
    pub fn zoomable(self, fitted: [[f64; 2]; 2]) -> Self {
        let length = |axis: usize| {
            (self.screen_from_figure[(axis, axis)] * (fitted[axis][1] - fitted[axis][0])) as f32
        };
        Self { fitted_size: Some(vec2(length(0), length(1))), ..self }
    }

    pub fn is_spatial(&self) -> bool {
        self.depth.is_some()
    }

    /// A point's place on screen, and how far in front of the scene's centre it is, in points.
    pub fn locate(&self, point: &Point) -> (Pos2, f32) {
        let drawn = |axis: usize| if self.logarithmic[axis] { point[axis].log10() } else { point[axis] };
        let x = drawn(0) - self.origin.x;
        let y = drawn(1) - self.origin.y;
        let z = if self.is_spatial() { point.z - self.origin.z } else { 0.0 };
        let m = &self.screen_from_figure.data.0;
        // Far enough off screen to keep its direction, and near enough for single precision.
        let row = |row: usize| (m[0][row] * x + m[1][row] * y + m[2][row] * z).clamp(-1e6, 1e6) as f32;
        (pos2(self.screen_origin.x + row(0), self.screen_origin.y + row(1)), row(2))
    }

    pub fn screen(&self, point: &Point) -> Pos2 {
        self.locate(point).0
    }

    /// A direction as (right, down, towards the viewer), of unit length.
    pub fn turned(&self, direction: &Point) -> Point {
        (self.screen_from_figure * direction).try_normalize(0.0).unwrap_or_default()
    }

    /// The scale along the screen's height, in points per unit of the figure.
    pub fn magnification(&self) -> f32 {
        self.screen_from_figure.row(1).norm() as f32
    }

    /// The point that appears at `position`, `depth` points in front of the scene's centre.
    pub fn point_at(&self, position: Pos2, depth: f32) -> Point {
        let offset = position - self.screen_origin;
        let offset = Point::new(offset.x.into(), offset.y.into(), depth.into());
        let mut point = self.origin + self.screen_from_figure.try_inverse().unwrap_or_default() * offset;
        for axis in (0..2).filter(|axis| self.logarithmic[*axis]) {
            point[axis] = 10_f64.powf(point[axis]);
        }
        point
    }

    /// The opacity that makes the far side recede: sharply behind a globe, gently elsewhere.
    pub fn dimming(&self, depth: f32) -> f32 {
        match self.depth {
            None => 1.0,
            Some((radius, Some(far))) => egui::remap_clamp(depth / radius, -0.12..=0.04, far..=1.0),
            Some((radius, None)) => egui::remap_clamp(depth / radius, -0.9..=0.1, 0.5..=1.0),
        }
    }
}

/// The part of a segment inside `rect`, by the method of Liang and Barsky.
pub fn clip(from: Pos2, to: Pos2, rect: Rect) -> Option<[Pos2; 2]> {
    if rect.contains(from) && rect.contains(to) {
        return Some([from, to]);
    }
    let delta = to - from;
    let mut enter = 0.0_f32;
    let mut leave = 1.0_f32;
    for axis in 0..2 {
        let low = (rect.min[axis] - from[axis]) / delta[axis];
        let high = (rect.max[axis] - from[axis]) / delta[axis];
        enter = enter.max(low.min(high));
        leave = leave.min(low.max(high));
    }
    let at = |share: f32| if share == 1.0 { to } else { from + share * delta };
    (enter < leave && delta.is_finite()).then(|| [at(enter), at(leave)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_is_found_again_from_its_place_on_screen() {
        let area = Rect::from_min_max(pos2(10.0, 20.0), pos2(410.0, 320.0));
        let spatial = Projection::spatial(area, &Scenery::globe(2.0), &Camera::default());
        let logarithmic = Projection::flat(area, [-1.0, 2.0], [0.0, 1.0], [true, false]);
        for (projection, point) in
            [(spatial, Point::new(0.3, -0.8, 0.5)), (logarithmic, Point::new(5.0, 0.2, 0.0))]
        {
            let (position, depth) = projection.locate(&point);
            assert!((projection.point_at(position, depth) - point).norm() < 1e-4);
        }
    }

    #[test]
    fn segments_are_cut_at_the_edge() {
        let rect = Rect::from_min_max(Pos2::ZERO, pos2(10.0, 10.0));
        assert_eq!(clip(pos2(5.0, 5.0), pos2(25.0, 5.0), rect), Some([pos2(5.0, 5.0), pos2(10.0, 5.0)]));
        assert_eq!(clip(pos2(-5.0, 20.0), pos2(25.0, 20.0), rect), None);
        assert_eq!(clip(pos2(5.0, 5.0), pos2(f32::NAN, 5.0), rect), None);
    }
}
