//! What stands behind the marks of polar plots, 3D scenes and diagrams.

use std::f64::consts::{PI, TAU};

use egui::{Align2, Painter, Rect, Stroke, Vec2, vec2};

use super::projection::Projection;
use super::ticks::ticks;
use super::{Look, text};
use crate::figure::{Ink, Mark, Point, Scenery, Ticks};
use crate::geometry::sphere::direction;

pub fn polar(painter: &Painter, room: Rect, radius: f64, look: &Look) -> Projection {
    let theme = look.theme;
    let scale = look.scale;
    let centre = room.center();
    let radius = if radius.is_normal() { radius.abs() } else { 1.0 };
    let reach = (0.5 * room.width() - 30.0 * scale).min(0.5 * room.height() - 15.0 * scale).max(8.0);
    let label = |label: &str, size: f32| text::line(painter, label, look.font(size), theme.weak_text());
    for degrees in (-135..=180).step_by(45) {
        let outwards = Vec2::angled(-(degrees as f32).to_radians());
        painter.line_segment([centre, centre + reach * outwards], Stroke::new(1.0, theme.grid()));
        if degrees % 90 == 0 || reach > 75.0 * scale {
            let galley = label(&format!("{degrees}°").replace('-', "−"), 10.5);
            let at = centre
                + (reach + 3.0) * outwards
                + 0.5 * galley.size() * outwards / outwards.abs().max_elem();
            text::put(painter, at, Align2::CENTER_CENTER, galley);
        }
    }
    for (value, name) in
        ticks(&Ticks::Linear, [0.0, radius], (reach / (24.0 * scale)).min(5.0)).into_iter().skip(1)
    {
        let ring = reach * (value / radius) as f32;
        painter.circle_stroke(centre, ring, Stroke::new(1.0, theme.grid()));
        text::put(painter, centre + vec2(-2.0, ring - 1.0), Align2::RIGHT_BOTTOM, label(&name, 9.5));
    }
    painter.circle_stroke(centre, reach, Stroke::new(1.0, theme.border()));
    let square = Rect::from_center_size(centre, Vec2::splat(2.0 * reach));
    Projection::flat(square, [-radius, radius], [-radius, radius], [false; 2]).with_area(room)
}

pub fn diagram(room: Rect, size: [f64; 2], equal: bool) -> Projection {
    let extent = vec2(size[0] as f32, size[1] as f32);
    let inner = room.shrink(2.0).size();
    let frame = Rect::from_center_size(
        room.center(),
        if equal { extent * (inner / extent).min_elem() } else { inner },
    );
    Projection::flat(frame, [0.0, size[0]], [0.0, size[1]], [false; 2]).with_area(room)
}

/// Paints a globe's outline, and gives its parallels and meridians, which are sorted by depth like any mark.
pub fn globe(painter: &Painter, scenery: &Scenery, projection: &Projection, look: &Look) -> Vec<Mark> {
    let Some(radius) = scenery.globe else { return Vec::new() };
    let outline = Stroke::new(1.0, look.theme.border());
    painter.circle_stroke(
        projection.screen(&scenery.centre),
        radius as f32 * projection.magnification(),
        outline,
    );
    let circle = |point: &dyn Fn(f64) -> Point| {
        Mark::curve(0.0..=TAU, 48, |t| scenery.centre + radius * point(t), Ink::Faint).weight(0.4)
    };
    let parallels =
        [-60_f64, -30.0, 0.0, 30.0, 60.0].map(|latitude| circle(&|t| direction(t, latitude.to_radians())));
    let meridians = [0.0, 0.25, 0.5, 0.75].map(|share| circle(&|t| direction(share * PI, t)));
    parallels.into_iter().chain(meridians).collect()
}

/// The directions of the axes, in a corner of a 3D scene.
pub fn compass(painter: &Painter, scenery: &Scenery, projection: &Projection, look: &Look) {
    let centre = projection.area.left_bottom() + vec2(26.0, -24.0) * look.scale;
    for (axis, name) in scenery.axes.iter().enumerate() {
        let turned = projection.turned(&Point::ith(axis, 1.0)).cast::<f32>();
        let along = vec2(turned.x, turned.y);
        let tip = centre + 15.0 * look.scale * along;
        painter.line_segment([centre, tip], Stroke::new(look.scale, look.theme.weak_text()));
        let galley = text::line(painter, name, look.font(10.0), look.theme.weak_text());
        let at = tip + along.normalized() * (0.5 * galley.size() + Vec2::splat(2.0));
        let rect = Rect::from_center_size(at, galley.size());
        text::put(painter, rect.min.max(projection.area.min), Align2::LEFT_TOP, galley);
    }
}
