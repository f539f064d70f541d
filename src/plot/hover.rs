//! The values under the pointer, and the cursor that charts over time share.

use egui::{Align2, Id, Pos2, Rect, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, pos2, vec2};

use super::image::PlacedImage;
use super::projection::Projection;
use super::{Look, text};
use crate::figure::{Axis, Frame, Ink, Mark, Point, Shape, Ticks, plain, short_number};
use crate::geometry::sphere::azimuth;

/// The distance from which the pointer catches a mark, in points.
const REACH: f32 = 12.0;
const MOST_SERIES: usize = 9;

/// A moment, in all charts whose x axis has this label.
#[derive(Clone, Debug, PartialEq)]
pub struct Cursor {
    axis: String,
    time: f64,
}

impl Cursor {
    /// The cursor under the pointer, if the `frame` is a chart over time.
    pub(super) fn at(pointer: Pos2, frame: &Frame, projection: &Projection) -> Option<Self> {
        let Frame::Chart { x, .. } = frame else { return None };
        x.is_time.then(|| Self { axis: x.label.clone(), time: projection.point_at(pointer, 0.0).x })
    }
}

/// Lines of text about some places in a figure.
#[derive(Default)]
struct Tooltip {
    lines: Vec<(Ink, String)>,
    places: Vec<Pos2>,
}

/// A figure as it was painted.
pub struct Painted<'a> {
    pub frame: &'a Frame,
    /// The neuron under the pointer.
    pub neuron: Option<usize>,
    pub marks: &'a [&'a Mark],
    pub images: &'a [PlacedImage<'a>],
    pub projection: &'a Projection,
}

impl Painted<'_> {
    /// Shows what is under the `pointer`, or else at the `cursor` that another chart has set.
    pub fn hover_ui(&self, ui: &Ui, id: Id, pointer: Option<Pos2>, cursor: Option<&Cursor>, look: &Look) {
        let own = pointer.and_then(|pointer| Cursor::at(pointer, self.frame, self.projection));
        let shares_axis =
            |cursor: &&Cursor| matches!(self.frame, Frame::Chart { x, .. } if x.label == cursor.axis);
        let area = self.projection.area;
        let mut tooltip = Tooltip::default();
        let mut anchor = pointer;
        if let Some(cursor) = own.as_ref().or(cursor.filter(shares_axis)) {
            let across = self.projection.screen(&Point::new(cursor.time, 1.0, 0.0)).x;
            if area.x_range().contains(across) {
                ui.painter().vline(across, area.y_range(), Stroke::new(1.0, look.theme.weak_text()));
                tooltip = self.series_at(cursor);
                // The chart under the pointer tells the time for all, so the others' boxes hide less.
                if own.is_some() && !tooltip.lines.is_empty() {
                    tooltip
                        .lines
                        .insert(0, (Ink::Exact, format!("{}: {}", cursor.axis, short_number(cursor.time))));
                }
                anchor = anchor.or(Some(pos2(across, area.top())));
            }
        }
        if let Some(pointer) = pointer.filter(|_| tooltip.lines.is_empty()) {
            tooltip = self.lit_neuron().unwrap_or_else(|| self.near(pointer, REACH * look.scale));
        }
        if let Some(anchor) = anchor.filter(|_| !tooltip.lines.is_empty()) {
            tooltip.ui(ui, id, anchor, area, look);
        }
    }

    /// The value of each line at one moment. Of several lines with one label, none is singled out.
    fn series_at(&self, cursor: &Cursor) -> Tooltip {
        let Frame::Chart { y, .. } = self.frame else { return Tooltip::default() };
        let lines = || self.marks.iter().filter(|mark| matches!(mark.shape, Shape::Line(_)));
        let is_alone = |mark: &&&Mark| lines().filter(|other| other.label == mark.label).count() == 1;
        let mut tooltip = Tooltip::default();
        for mark in lines().filter(is_alone).take(MOST_SERIES) {
            let Some(point) = crossing(mark, cursor.time) else { continue };
            let name = mark.label.as_ref().unwrap_or(&y.label);
            tooltip.lines.push((mark.ink, format!("{name}: {}", short_number(point.y))));
            tooltip.places.push(self.projection.screen(&point));
        }
        tooltip
    }

    /// The values of the neuron under the pointer, where its colour shows them and its place does not.
    fn lit_neuron(&self) -> Option<Tooltip> {
        let neuron = self.neuron?;
        let (mark, index) =
            self.marks.iter().filter(|mark| !mark.values.is_empty()).find_map(|mark| match &mark.shape {
                Shape::Dots { neurons, .. } => {
                    Some((mark, neurons.iter().position(|shown| *shown == neuron)?))
                }
                _ => None,
            })?;
        let values = mark
            .values
            .iter()
            .map(|(quantity, values)| format!("{quantity}: {}", short_number(values[index])));
        let lines = [format!("neuron {}", neuron + 1)].into_iter().chain(values);
        Some(Tooltip { lines: lines.map(|line| (Ink::Exact, line)).collect(), places: Vec::new() })
    }

    /// The nearest point of a mark, or else a heat map's cell, or else the place itself.
    fn near(&self, pointer: Pos2, reach: f32) -> Tooltip {
        let candidates = self.marks.iter().filter_map(|mark| Some((mark, self.nearest_in(mark, pointer)?)));
        let nearest = candidates.min_by(|(_, (_, a)), (_, (_, b))| a.total_cmp(b));
        let mut tooltip = Tooltip::default();
        if let Some((mark, (point, _))) = nearest.filter(|(_, (_, distance))| *distance <= reach) {
            tooltip.lines.extend(mark.label.clone().map(|label| (mark.ink, label)));
            tooltip.lines.extend(self.neuron.map(|neuron| (Ink::Exact, format!("neuron {}", neuron + 1))));
            tooltip.lines.extend(self.coordinates(&point));
            tooltip.places.push(self.projection.screen(&point));
        } else if let Some((centre, value)) = self.images.iter().find_map(|image| image.value_at(pointer)) {
            tooltip.lines.push((Ink::Exact, value));
            tooltip.lines.extend(self.coordinates(&centre));
        } else if !self.projection.is_spatial() {
            let place = self.coordinates(&self.projection.point_at(pointer, 0.0));
            tooltip.lines.extend((!place.is_empty()).then(|| (Ink::Neutral, "the pointer is at".to_owned())));
            tooltip.lines.extend(place);
        }
        tooltip
    }

    /// The mark's point that is nearest on the screen, and its distance. In 3D only arrows' tips have values.
    fn nearest_in(&self, mark: &Mark, pointer: Pos2) -> Option<(Point, f32)> {
        let is_flat = !self.projection.is_spatial();
        let points: Vec<Point> = match &mark.shape {
            Shape::Arrows(pairs) => pairs.iter().map(|[_, tip]| *tip).collect(),
            Shape::Dots { points, .. } if is_flat => points.clone(),
            Shape::Line(points) | Shape::Area { outline: points, .. } if is_flat => {
                let crossing = crossing(mark, self.projection.point_at(pointer, 0.0).x);
                points.iter().copied().chain(crossing).collect()
            }
            _ => return None,
        };
        let distances =
            points.into_iter().map(|point| (point, self.projection.screen(&point).distance(pointer)));
        distances.filter(|(_, distance)| distance.is_finite()).min_by(|(_, a), (_, b)| a.total_cmp(b))
    }

    fn coordinates(&self, point: &Point) -> Vec<(Ink, String)> {
        let named = |name: &str, value: f64| format!("{name}: {}", short_number(value));
        let lines = match self.frame {
            Frame::Chart { x, y, .. } => vec![along(x, "x", point.x), along(y, "y", point.y)],
            Frame::Polar { .. } => {
                vec![named("angle (°)", azimuth(point).to_degrees()), named("length", point.xy().norm())]
            }
            Frame::Space(scenery) => (0..3).map(|axis| named(&scenery.axes[axis], point[axis])).collect(),
            Frame::Diagram { .. } | Frame::Table(_) => Vec::new(),
        };
        lines.into_iter().map(|line| (Ink::Exact, line)).collect()
    }
}

fn along(axis: &Axis, fallback: &str, value: f64) -> String {
    if let Some(number) = axis.value_at(value).as_number().filter(|_| !axis.categories.is_empty()) {
        return format!("{}: {}", axis.label, short_number(number));
    }
    if let Ticks::Named(names) = &axis.ticks {
        let nearest = names.iter().min_by(|(a, _), (b, _)| (a - value).abs().total_cmp(&(b - value).abs()));
        return nearest.map(|(_, name)| name.clone()).unwrap_or_default();
    }
    format!("{}: {}", if axis.label.is_empty() { fallback } else { &axis.label }, short_number(value))
}

/// Where a line first passes `x` on its way to the right.
fn crossing(mark: &Mark, x: f64) -> Option<Point> {
    let Shape::Line(points) = &mark.shape else { return None };
    let [from, to] = points.array_windows().find(|[from, to]| from.x <= x && x < to.x)?;
    Some(from.lerp(to, (x - from.x) / (to.x - from.x))).filter(|point| point.y.is_finite())
}

impl Tooltip {
    /// Draws the lines in a box beside the `anchor`, on the side where the figure has room.
    fn ui(self, ui: &Ui, id: Id, anchor: Pos2, area: Rect, look: &Look) {
        let painter = ui.painter();
        let theme = look.theme;
        for place in self.places.iter().filter(|place| area.contains(**place)) {
            painter.circle_stroke(*place, 4.0 * look.scale, Stroke::new(1.5, theme.text()));
        }
        let bounds = ui.clip_rect().shrink(3.0);
        let padding = vec2(6.0, 3.0) * look.scale;
        let width = bounds.width() - 2.0 * padding.x;
        let typeset = |(ink, line): &(Ink, String)| {
            text::fitted(painter, line, look.font(11.5), theme.colour(*ink), width)
        };
        let galleys: Vec<_> = self.lines.iter().map(typeset).collect();
        let grow = |size: Vec2, line: Vec2| vec2(size.x.max(line.x), size.y + line.y);
        let size = galleys.iter().map(|galley| galley.size()).fold(Vec2::ZERO, grow) + 2.0 * padding;
        let gap = 14.0 * look.scale;
        let mut corner = anchor + vec2(gap, 0.5 * gap);
        for axis in (0..2).filter(|axis| anchor[*axis] + gap + size[*axis] > bounds.max[*axis]) {
            corner[axis] = anchor[axis] - gap - size[axis];
        }
        let rect = Rect::from_min_size(corner.max(bounds.min), size);
        painter.rect(rect, 4.0, theme.paper(), Stroke::new(1.0, theme.border()), StrokeKind::Inside);
        let mut at = rect.min + padding;
        for galley in galleys {
            at.y = text::put(painter, at, Align2::LEFT_TOP, galley).bottom();
        }
        let lines: Vec<String> = self.lines.iter().map(|(_, line)| plain(line)).collect();
        ui.interact(rect, id, Sense::hover())
            .widget_info(|| WidgetInfo::labeled(Role::Label, true, lines.join(", ")));
    }
}
