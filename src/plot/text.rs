//! Typesetting labels, with their subscripts and superscripts.

use std::f32::consts::FRAC_PI_2;
use std::sync::Arc;

use egui::epaint::TextShape;
use egui::text::{LayoutJob, TextFormat, TextWrapping};
use egui::{Align, Align2, Color32, FontId, Galley, Painter, Pos2, Rect, vec2};

use crate::figure::{Script, scripts};

/// The size of the numbers on an axis, in points at a scale of 1.
pub const TICK_TYPE: f32 = 11.0;
/// The size of a panel's letter, in points at a scale of 1. It is 9 beside numbers of 7.
pub const LETTER_TYPE: f32 = TICK_TYPE * 9.0 / 7.0;

/// Marked-up `text`, ready for a label or a painter.
pub fn typeset(text: &str, font: FontId, colour: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (script, run) in scripts(text) {
        // egui has no baseline shift, but a low line box aligned to the row's edge has the same effect.
        let small = |valign: Align, line_height: f32| TextFormat {
            valign,
            line_height: Some(line_height * font.size),
            ..TextFormat::simple(FontId::new(0.74 * font.size, font.family.clone()), colour)
        };
        let format = match script {
            Script::Normal => TextFormat::simple(font.clone(), colour),
            Script::Sub => small(Align::BOTTOM, 0.58),
            Script::Super => small(Align::TOP, 0.62),
        };
        job.append(run, 0.0, format);
    }
    job
}

pub fn line(painter: &Painter, text: &str, font: FontId, colour: Color32) -> Arc<Galley> {
    painter.layout_job(typeset(text, font, colour))
}

/// One line at most `width` wide: shrunk by up to a quarter, and then cut with an ellipsis.
pub fn fitted(painter: &Painter, text: &str, font: FontId, colour: Color32, width: f32) -> Arc<Galley> {
    let natural = line(painter, text, font.clone(), colour);
    if natural.size().x <= width {
        return natural;
    }
    // Half-point steps, because every size takes room in the glyph atlas.
    let size = (2.0 * font.size * (width / natural.size().x).max(0.75)).floor() / 2.0;
    let mut job = typeset(text, FontId::new(size, font.family), colour);
    job.wrap = TextWrapping::truncate_at_width(width + 1.0);
    painter.layout_job(job)
}

pub fn wrapped(
    painter: &Painter,
    text: &str,
    font: FontId,
    colour: Color32,
    width: f32,
    rows: usize,
) -> Arc<Galley> {
    let mut job = typeset(text, font, colour);
    job.wrap.max_width = width;
    job.wrap.max_rows = rows;
    painter.layout_job(job)
}

/// Paints a text with its `anchor` at a point, and gives the room that it takes.
pub fn put(painter: &Painter, at: Pos2, anchor: Align2, galley: Arc<Galley>) -> Rect {
    let rect = anchor.anchor_size(at, galley.size());
    painter.galley(rect.min, galley, Color32::PLACEHOLDER);
    rect
}

/// Paints a text that reads upwards, with the middle of its top edge at a point.
pub fn put_upright(painter: &Painter, at: Pos2, galley: Arc<Galley>) {
    let start = at + vec2(0.0, galley.size().x / 2.0);
    painter.add(TextShape::new(start, galley, Color32::PLACEHOLDER).with_angle(-FRAC_PI_2));
}

/// A patch of `paper` for text in `rect`, through which the marks behind it show faintly.
pub fn backing(rect: egui::Rect, paper: Color32) -> egui::Shape {
    egui::Shape::rect_filled(rect.expand2(egui::vec2(2.0, 0.0)), 3.0, paper.gamma_multiply(0.8))
}
