//! The axes and grid of a chart, drawn by egui_plot.

use egui::{Align2, Id, Painter, Rect, Sense, Stroke, StrokeKind, Ui, UiBuilder, Vec2, pos2, vec2};
use egui_plot::{AxisHints, GridMark, Plot, PlotBounds};

use super::camera::PanZoom;
use super::projection::Projection;
use super::text::TICK_TYPE;
use super::ticks::{Tick, drawn_range, ticks};
use super::{Look, text};
use crate::figure::{Axis, Ticks};

const LABEL_TYPE: f32 = 11.5;
/// The length of a tick in print, in points.
const TICK_LENGTH: f32 = 2.5;

/// How the axes' ranges meet the frame.
#[derive(Clone, Copy)]
pub struct Fit {
    /// Whether a unit is as long on both axes. The frame then shrinks if `snug`, and otherwise a range widens.
    pub equal: bool,
    /// Whether the ranges stay exactly as they are, as an image needs.
    pub snug: bool,
    pub pan_zoom: PanZoom,
    /// What the frame must stay within, besides its room.
    pub bounds: Option<Rect>,
}

pub fn chart_ui(
    ui: &mut Ui,
    id: Id,
    room: Rect,
    [x, y]: [&Axis; 2],
    Fit { equal, snug, pan_zoom, bounds }: Fit,
    look: &Look,
) -> Projection {
    let painter = ui.painter().clone();
    let theme = look.theme;
    let scale = look.scale;
    let tick_colour = if look.is_for_print { theme.text() } else { theme.weak_text() };
    let widest = |ticks: &[Tick]| {
        let width =
            |(_, label): &Tick| text::line(&painter, label, look.font(TICK_TYPE), theme.weak_text()).size().x;
        ticks.iter().map(width).fold(0.0, f32::max)
    };
    let title_room = |axis: &Axis| if axis.label.is_empty() { 0.0 } else { 16.0 * scale };
    let fitted = [x, y].map(drawn_range);
    let mut x_range = pan_zoom.range(0, fitted[0]);
    let mut y_range = pan_zoom.range(1, fitted[1]);
    let tick_length = if look.is_for_print { TICK_LENGTH } else { 0.0 };
    let tick_height = 16.0 * scale + tick_length;
    // egui_plot can set no subscripts in names, and leaves no room for a tick beside a number.
    let is_set_here = |axis: &Axis| is_named(axis) || look.is_for_print;
    let top = room.top() + 7.0 * scale;
    let bottom = room.bottom() - tick_height - title_room(x);
    let y_ticks_in = |range: [f64; 2], height: f32| {
        let all = ticks(&y.ticks, range, height / (26.0 * scale));
        // A very low chart has no room even for the fewest round ticks.
        let least_gap = f64::from(12.0 * scale / height.max(8.0)) * (range[1] - range[0]);
        let stride = match &all[..] {
            [(first, _), (second, _), ..] if !is_named(y) => (least_gap / (second - first)).ceil() as usize,
            _ => 1,
        };
        all.into_iter().step_by(stride.max(1)).collect::<Vec<_>>()
    };
    let tick_width =
        widest(&y_ticks_in(y_range, bottom - top)).max(if equal { 30.0 * scale } else { 0.0 }) + 9.0;
    let left = room.left() + title_room(y) + tick_width;
    let mut frame = Rect::from_min_max(pos2(left, top), pos2(room.right() - 12.0 * scale, bottom));
    frame = bounds.map_or(frame, |bounds| frame.intersect(bounds));
    frame = Rect::from_min_size(frame.min, frame.size().max(Vec2::splat(8.0)));
    if equal {
        let spans = vec2((x_range[1] - x_range[0]) as f32, (y_range[1] - y_range[0]) as f32);
        let per_unit = (frame.size() / spans).min_elem();
        if snug {
            frame = Rect::from_center_size(frame.center(), spans * per_unit);
        }
        for (range, length) in [(&mut x_range, frame.width()), (&mut y_range, frame.height())] {
            let middle = 0.5 * (range[0] + range[1]);
            let half = 0.5 * f64::from(length / per_unit) * (1.0 + 1e-6);
            *range = [middle - half, middle + half];
        }
    }
    let mut y_ticks = y_ticks_in(y_range, frame.height());
    // The lowest label would touch the first one of the x axis. An image must fill the frame, so there it goes.
    let clearance = f64::from(6.0 * scale / frame.height()) * (y_range[1] - y_range[0]);
    if let Some((lowest, label)) = y_ticks.first_mut().filter(|(lowest, _)| *lowest < y_range[0] + clearance)
    {
        if snug || equal || !pan_zoom.is_fitted() { label.clear() } else { y_range[0] = *lowest - clearance }
    }
    let mut x_ticks = ticks(&x.ticks, x_range, frame.width() / (44.0 * scale));
    x_ticks = ticks(&x.ticks, x_range, frame.width() / (widest(&x_ticks) + 14.0 * scale).max(44.0 * scale));

    let hints = |hints: AxisHints<'static>, axis: &Axis, ticks: &[Tick], thickness: f32| {
        let ticks = if is_set_here(axis) { Vec::new() } else { ticks.to_vec() };
        let label = move |mark: GridMark, _: &_| {
            ticks.iter().find(|(at, _)| *at == mark.value).map(|(_, label)| label.clone()).unwrap_or_default()
        };
        let styled = hints.tick_label_font(look.font(TICK_TYPE)).tick_label_color(tick_colour);
        vec![styled.formatter(label).label_spacing(0.0..=1.0).min_thickness(thickness)]
    };
    // A step as long as the axis keeps every line and label at full strength.
    let marks = |ticks: &[Tick], range: [f64; 2]| -> Vec<GridMark> {
        ticks.iter().map(|(at, _)| GridMark { value: *at, step_size: range[1] - range[0] }).collect()
    };
    let outer = Rect::from_min_max(frame.min - vec2(tick_width, 0.0), frame.max + vec2(0.0, tick_height));
    let plot = Plot::new(id)
        .id(id.with("axes"))
        .width(outer.width())
        .height(outer.height())
        .min_size(Vec2::ZERO)
        .sense(Sense::hover())
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .show_x(false)
        .show_y(false)
        .show_background(false)
        .show_grid(!look.is_for_print)
        .grid_color(theme.grid())
        .grid_spacing(0.0..=1.0)
        .x_grid_spacer(|_| marks(&x_ticks, x_range))
        .y_grid_spacer(|_| marks(&y_ticks, y_range))
        .custom_x_axes(hints(AxisHints::new_x(), x, &x_ticks, tick_height))
        .custom_y_axes(hints(AxisHints::new_y(), y, &y_ticks, tick_width));
    let bounds = PlotBounds::from_min_max([x_range[0], y_range[0]], [x_range[1], y_range[1]]);
    let shown =
        plot.show(&mut ui.new_child(UiBuilder::new().max_rect(outer)), |plot| plot.set_plot_bounds(bounds));
    let frame = *shown.transform.frame();
    if look.is_for_print {
        let across = x_ticks.iter().map(|(at, _)| shown.transform.position_from_point_x(*at));
        let up = y_ticks.iter().map(|(at, _)| shown.transform.position_from_point_y(*at));
        paint_spines(&painter, frame, across, up, Stroke::new(0.8, theme.text()));
    } else {
        painter.rect_stroke(frame, 0.0, Stroke::new(1.0, theme.border()), StrokeKind::Outside);
    }

    let name =
        |label: &str, width: f32| text::fitted(&painter, label, look.font(TICK_TYPE), tick_colour, width);
    for (at, label) in x_ticks.iter().filter(|_| is_set_here(x)) {
        let place = pos2(shown.transform.position_from_point_x(*at), frame.bottom() + 1.0 + tick_length);
        let width = if is_named(x) { frame.width() / x_ticks.len() as f32 - 3.0 } else { room.width() };
        let label = name(label, width);
        let place = pos2(place.x.min(room.right() - 0.5 * label.size().x), place.y);
        text::put(&painter, place, Align2::CENTER_TOP, label);
    }
    for (at, label) in y_ticks.iter().filter(|_| is_set_here(y)) {
        let place = pos2(frame.left() - 4.0 - 0.5 * tick_length, shown.transform.position_from_point_y(*at));
        text::put(&painter, place, Align2::RIGHT_CENTER, name(label, tick_width));
    }
    let title = |axis: &Axis, length: f32| {
        text::fitted(&painter, &axis.label, look.font(LABEL_TYPE), theme.text(), length)
    };
    let x_title = title(x, room.width());
    let x_centre = frame.center().x.min(room.right() - 0.5 * x_title.size().x);
    text::put(&painter, pos2(x_centre, frame.bottom() + tick_height), Align2::CENTER_TOP, x_title);
    let y_title = title(y, room.height());
    let y_centre = frame.center().y.max(room.top() + 0.5 * y_title.size().x);
    text::put_upright(&painter, pos2(outer.left() - title_room(y), y_centre), y_title);
    Projection::flat(frame, x_range, y_range, [x, y].map(|axis| axis.ticks == Ticks::Logarithmic))
        .zoomable(fitted)
}

/// Paints the left and the lower edge of a `frame`, with a short stroke outwards at each tick's place `across` and `up`.
fn paint_spines(
    painter: &Painter,
    frame: Rect,
    across: impl Iterator<Item = f32>,
    up: impl Iterator<Item = f32>,
    stroke: Stroke,
) {
    let edge = frame.expand(0.5 * stroke.width);
    painter.line(vec![edge.left_top(), edge.left_bottom(), edge.right_bottom()], stroke);
    across.for_each(|x| _ = painter.vline(x, edge.bottom()..=edge.bottom() + TICK_LENGTH, stroke));
    up.for_each(|y| _ = painter.hline(edge.left() - TICK_LENGTH..=edge.left(), y, stroke));
}

fn is_named(axis: &Axis) -> bool {
    matches!(axis.ticks, Ticks::Named(_))
}
