//! The legend under a figure, where it hides no data.

use egui::{Align2, Painter, Rect, Shape as Paint, Stroke, Vec2, vec2};

use super::canvas::{arrow, dot, stroked};
use super::{Look, text};
use crate::figure::{Mark, Shape};

/// Paints the legend at the bottom of `room`, and gives its height.
pub fn legend(painter: &Painter, room: Rect, marks: &[Mark], look: &Look) -> f32 {
    let swatch = 17.0 * look.scale;
    let gap = 9.0 * look.scale;
    let row_height = 15.0 * look.scale;
    let mut labels: Vec<&str> = Vec::new();
    let mut rows: Vec<(f32, Vec<_>)> = Vec::new();
    for mark in marks {
        let Some(label) = mark.label.as_deref().filter(|label| !labels.contains(label)) else { continue };
        labels.push(label);
        let galley =
            text::fitted(painter, label, look.font(11.0), look.theme.text(), room.width() - swatch - 4.0);
        let width = swatch + 4.0 + galley.size().x;
        match rows.last_mut().filter(|(used, _)| used + gap + width <= room.width()) {
            Some((used, entries)) => {
                *used += gap + width;
                entries.push((mark, galley));
            }
            None => rows.push((width, vec![(mark, galley)])),
        }
    }
    let height = row_height * rows.len() as f32;
    for (row, (used, entries)) in rows.into_iter().enumerate() {
        let mut at = room.center_bottom() + vec2(-0.5 * used, (row as f32 + 0.6) * row_height - height);
        for (mark, galley) in entries {
            painter.add(sample(
                mark,
                Rect::from_min_size(at - vec2(0.0, 4.5 * look.scale), vec2(swatch, 9.0 * look.scale)),
                look,
            ));
            at.x =
                text::put(painter, at + (swatch + 4.0) * Vec2::X, Align2::LEFT_CENTER, galley).right() + gap;
        }
    }
    height
}

fn sample(mark: &Mark, rect: Rect, look: &Look) -> Paint {
    let colour = look.theme.colour(mark.ink).gamma_multiply(mark.opacity.clamp(0.5, 1.0));
    let stroke = Stroke::new(look.line_width(mark.weight.clamp(0.6, 1.2)), colour);
    match &mark.shape {
        Shape::Line(_) | Shape::Segments(_) => {
            stroked(vec![rect.left_center(), rect.right_center()], stroke, mark.dash)
        }
        Shape::Arrows(_) => arrow(rect.left_center(), rect.right_center(), stroke, mark.dash),
        Shape::Dots { symbol, .. } => dot(rect.center(), 1.8 * stroke.width.max(1.5), *symbol, colour),
        Shape::Area { .. } | Shape::Band(_) => Paint::rect_filled(rect, 2.0, colour.gamma_multiply(0.35)),
        _ => Paint::rect_filled(rect, 2.0, colour),
    }
}
