//! A figure's marks alone, without words or axes.

use egui::{Id, Painter, Rect, Stroke, Vec2};

use super::projection::Projection;
use super::ticks::drawn_range;
use super::{Camera, Look, Overlay, Theme, backdrop, paint_marks};
use crate::figure::{Figure, Frame, Mark, Shape, Ticks};

pub fn thumbnail(painter: &Painter, id: Id, rect: Rect, figure: &Figure, theme: Theme) {
    let painter = &painter.with_clip_rect(rect);
    let projection = match &figure.frame {
        Frame::Chart { x, y, equal } => {
            let ranges = [x, y].map(drawn_range);
            let size = ranges.map(|[min, max]| max - min);
            let frame = backdrop::diagram_frame(rect, size, *equal);
            Projection::flat(frame, ranges[0], ranges[1], [x, y].map(|axis| axis.ticks == Ticks::Logarithmic))
        }
        Frame::Polar { radius } => {
            let reach = 0.46 * rect.size().min_elem();
            painter.circle_stroke(rect.center(), reach, Stroke::new(1.0, theme.border()));
            let square = Rect::from_center_size(rect.center(), Vec2::splat(2.0 * reach));
            Projection::flat(square, [-radius, *radius], [-radius, *radius], [false; 2]).with_area(rect)
        }
        Frame::Space(scenery) => Projection::spatial(rect, scenery, &Camera::default()),
        Frame::Diagram { size, equal } => backdrop::diagram(rect, *size, *equal),
        Frame::Table(_) => return,
    };
    let marks: Vec<&Mark> =
        figure.marks.iter().filter(|mark| !matches!(mark.shape, Shape::Text { .. })).collect();
    let look = Look { theme, scale: 0.6, boldness: 1.0, is_for_print: false };
    paint_marks(painter, id, None, &marks, &projection, &Overlay::default(), &look);
}
