//! The legend under a figure, where it hides no data.

use std::collections::BTreeSet;

use egui::{
    Align2, CursorIcon, Id, Rect, Role, Sense, Shape as Paint, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2,
};

use super::canvas::{arrow, dot, stroked};
use super::{Look, text};
use crate::figure::{Mark, Shape, plain};

/// Paints the legend at the bottom of `room`, and gives its height. A click on an entry hides or shows it.
pub fn legend_ui(
    ui: &Ui,
    id: Id,
    room: Rect,
    marks: &[Mark],
    hidden: &mut BTreeSet<String>,
    look: &Look,
) -> f32 {
    let painter = ui.painter();
    let swatch = 17.0 * look.scale;
    let gap = 9.0 * look.scale;
    let row_height = 15.0 * look.scale;
    let mut labels: Vec<&str> = Vec::new();
    let mut rows: Vec<(f32, Vec<_>)> = Vec::new();
    for mark in marks.iter().filter(|mark| !matches!(&mark.shape, Shape::Line(points) if points.is_empty())) {
        let Some(label) = mark.label.as_deref().filter(|label| !labels.contains(label)) else { continue };
        labels.push(label);
        let galley =
            text::fitted(painter, label, look.font(11.0), look.theme.text(), room.width() - swatch - 4.0);
        let width = swatch + 4.0 + galley.size().x;
        match rows.last_mut().filter(|(used, _)| used + gap + width <= room.width()) {
            Some((used, entries)) => {
                *used += gap + width;
                entries.push((mark, label, galley));
            }
            None => rows.push((width, vec![(mark, label, galley)])),
        }
    }
    let height = row_height * rows.len() as f32;
    for (row, (used, entries)) in rows.into_iter().enumerate() {
        let mut at = room.center_bottom() + vec2(-0.5 * used, (row as f32 + 0.6) * row_height - height);
        for (mark, label, galley) in entries {
            let size = vec2(swatch + 4.0 + galley.size().x, row_height);
            let rect = Align2::LEFT_CENTER.anchor_size(at, size);
            let is_shown = switch_ui(ui, id.with(label), rect, label, hidden);
            let mut painter = painter.clone();
            painter.multiply_opacity(if is_shown { 1.0 } else { 0.3 });
            painter.add(sample(
                mark,
                Align2::LEFT_CENTER.anchor_size(at, vec2(swatch, 9.0 * look.scale)),
                look,
            ));
            text::put(&painter, at + (swatch + 4.0) * Vec2::X, Align2::LEFT_CENTER, galley);
            at.x = rect.right() + gap;
        }
    }
    height
}

/// Makes a legend's entry switch its series on and off, and tells whether the series is shown.
fn switch_ui(ui: &Ui, id: Id, rect: Rect, label: &str, hidden: &mut BTreeSet<String>) -> bool {
    let response = ui.interact(rect, id, Sense::click()).on_hover_cursor(CursorIcon::PointingHand);
    if response.clicked() && !hidden.remove(label) {
        hidden.insert(label.to_owned());
    }
    if response.has_focus() {
        ui.painter().rect_stroke(rect, 3.0, ui.visuals().selection.stroke, StrokeKind::Outside);
    }
    let is_shown = !hidden.contains(label);
    response.widget_info(|| {
        WidgetInfo::selected(Role::CheckBox, true, is_shown, format!("series {}", plain(label)))
    });
    is_shown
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
