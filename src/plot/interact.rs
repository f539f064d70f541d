//! The pointer and the keyboard in a figure: handles, cards and neurons.

use egui::{
    Align2, CursorIcon, EventFilter, Id, Key, Painter, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind,
    Ui, Vec2, WidgetInfo, vec2,
};

use super::image::PlacedImage;
use super::projection::Projection;
use super::{Gesture, Look, text};
use crate::figure::{Card, Handle, Ink, Point, Targets, plain};

/// The radius of a handle's ring, in points.
pub const HANDLE_RADIUS: f32 = 8.0;

/// The direction of the arrow keys that were pressed while `response` has the focus.
pub fn arrow_keys(ui: &Ui, response: &Response) -> Vec2 {
    if !response.has_focus() {
        return Vec2::ZERO;
    }
    let filter = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..EventFilter::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    let presses = |key: Key| ui.input(|input| input.num_presses(key)) as f32;
    vec2(presses(Key::ArrowRight) - presses(Key::ArrowLeft), presses(Key::ArrowDown) - presses(Key::ArrowUp))
}

pub fn handle_ui(
    ui: &Ui,
    id: Id,
    handle: &Handle,
    projection: &Projection,
    look: &Look,
    gesture: &mut Gesture,
) {
    let (position, depth) = projection.locate(&handle.at);
    if !position.is_finite() {
        return;
    }
    let rect = grab_area(handle, projection, look);
    let position = rect.center();
    let radius = HANDLE_RADIUS * look.scale;
    let response = ui.interact(rect, id, Sense::drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, plain(&handle.label)));
    let colour = look.theme.colour(handle.ink);
    let active = response.hovered() || response.dragged() || response.has_focus();
    let fill = colour.gamma_multiply(if active { 0.45 } else { 0.16 });
    ui.painter().circle(
        position,
        radius,
        fill,
        Stroke::new(if active { 2.0 } else { 1.2 } * look.scale, colour),
    );

    let nudge = arrow_keys(ui, &response);
    let dragged_to = response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO);
    if let Some(target) = dragged_to.or((nudge != Vec2::ZERO).then(|| position + 4.0 * nudge)) {
        let point = dragged_point(handle, projection, projection.area.clamp(target), depth);
        gesture.drag = Some((handle.grip.clone(), handle.measure(point)));
    }
    let help = text::typeset(&format!("Drag: {}", handle.label), look.font(12.0), look.theme.text());
    response.on_hover_cursor(CursorIcon::Grab).on_hover_text(help);
}

/// The area in which a handle can be grabbed. A handle beyond the figure's edge waits at the edge, so that it can be
/// fetched back.
pub fn grab_area(handle: &Handle, projection: &Projection, look: &Look) -> Rect {
    let position = projection.area.clamp(projection.screen(&handle.at));
    Rect::from_center_size(position, Vec2::splat(3.0 * HANDLE_RADIUS * look.scale))
}

/// Where the figure was clicked, once it is too late for that to become a double click.
pub fn single_click(ui: &Ui, body: &Response) -> Option<Pos2> {
    let id = body.id.with("click");
    let now = ui.input(|input| input.time);
    if body.double_clicked() || body.triple_clicked() {
        ui.data_mut(|data| data.remove::<(Pos2, f64)>(id));
    } else if let Some(pointer) = body.interact_pointer_pos().filter(|_| body.clicked()) {
        let delay = ui.ctx().options(|options| options.input_options.max_double_click_delay);
        ui.data_mut(|data| data.insert_temp(id, (pointer, now + delay)));
    }
    let (pointer, due) = ui.data(|data| data.get_temp::<(Pos2, f64)>(id))?;
    if now < due {
        ui.ctx().request_repaint();
        return None;
    }
    ui.data_mut(|data| data.remove::<(Pos2, f64)>(id));
    Some(pointer)
}

/// Rings the one of the `targets` that the pointer is near, and gives it once it has been clicked.
pub fn targets_ui(
    ui: &Ui,
    body: &Response,
    targets: &Targets,
    projection: &Projection,
    look: &Look,
) -> Option<Point> {
    let target_at = |pointer: Pos2| {
        let Some(points) = &targets.among else { return Some(projection.point_at(pointer, 0.0)) };
        let distances = points.iter().map(|point| (*point, projection.screen(point).distance(pointer)));
        let near = distances.filter(|(_, distance)| *distance < 3.0 * HANDLE_RADIUS * look.scale);
        near.min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(point, _)| point)
    };
    if let Some(target) = body.hover_pos().filter(|_| !body.dragged()).and_then(target_at) {
        ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
        ui.painter().circle_stroke(
            projection.screen(&target),
            HANDLE_RADIUS * look.scale,
            Stroke::new(1.5, look.theme.text()),
        );
    }
    single_click(ui, body).and_then(target_at)
}

/// Whether a press on a `body` is to poke in this frame: as it begins, as it moves, and now and then while it rests.
pub fn is_poke_due(ui: &Ui, body: &Response) -> bool {
    const INTERVAL: f64 = 0.1;
    let (id, now) = (body.id.with("poke"), ui.input(|input| input.time));
    let is_due = body.drag_delta() != Vec2::ZERO
        || ui.data(|data| data.get_temp::<f64>(id)).is_none_or(|last| now - last >= INTERVAL);
    if is_due {
        ui.data_mut(|data| data.insert_temp(id, now));
    }
    ui.ctx().request_repaint_after_secs(INTERVAL as f32);
    is_due
}

/// Rings the neuron that is nearest to the pointer, and gives it if a press is to poke it.
pub fn poke_ui(ui: &Ui, body: &Response, neurons: &NeuronPlaces<'_>, look: &Look) -> Option<usize> {
    let neuron = neurons.nearest(body.interact_pointer_pos().or(body.hover_pos())?, f32::INFINITY)?;
    neurons.highlight(ui.painter(), neuron, look);
    ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    ((body.is_pointer_button_down_on() || body.clicked()) && is_poke_due(ui, body)).then_some(neuron)
}

/// What a click at `pointer` does to a figure's unseen handle. On a sphere it lands on the near side, or misses.
pub fn clicked_handle(handle: &Handle, projection: &Projection, pointer: Pos2) -> Option<(String, Point)> {
    let misses = |pivot: Point| {
        let radius = (handle.at - pivot).norm() as f32 * projection.magnification();
        projection.screen(&pivot).distance(pointer) > radius
    };
    if handle.pivot.is_some_and(misses) {
        return None;
    }
    let depth = if handle.pivot.is_some() { f32::MAX } else { 0.0 };
    Some((handle.grip.clone(), handle.measure(dragged_point(handle, projection, pointer, depth))))
}

fn dragged_point(handle: &Handle, projection: &Projection, target: Pos2, depth: f32) -> Point {
    let Some(pivot) = handle.pivot else { return projection.point_at(target, depth) };
    let (centre, centre_depth) = projection.locate(&pivot);
    let distance = (handle.at - pivot).norm();
    // On the same half of the sphere as now, or on its rim if the pointer is outside.
    let height =
        ((distance as f32 * projection.magnification()).powi(2) - centre.distance_sq(target)).max(0.0).sqrt();
    let side = if !projection.is_spatial() {
        0.0
    } else if depth < centre_depth - 0.5 {
        -1.0
    } else {
        1.0
    };
    let outwards = projection.point_at(target, centre_depth + side * height) - pivot;
    outwards.try_normalize(1e-12).map_or(handle.at, |direction| pivot + distance * direction)
}

pub fn card_ui(
    ui: &Ui,
    id: Id,
    card: &Card,
    ink: Ink,
    projection: &Projection,
    look: &Look,
    gesture: &mut Gesture,
) {
    let painter = ui.painter();
    let theme = look.theme;
    let corner = |side: f64| {
        projection.screen(&Point::new(
            card.centre[0] + side * card.size[0],
            card.centre[1] + side * card.size[1],
            0.0,
        ))
    };
    let rect = Rect::from_two_pos(corner(-0.5), corner(0.5));
    let response = ui.interact(rect, id, if card.click.is_empty() { Sense::hover() } else { Sense::click() });
    let role = if card.click.is_empty() { Role::Label } else { Role::Button };
    response.widget_info(|| WidgetInfo::labeled(role, true, plain(&card.text)));
    let active = !card.click.is_empty() && (response.hovered() || response.has_focus());
    let colour = theme.colour(ink);
    let fill = theme.paper().lerp_to_gamma(colour, if card.selected || active { 0.2 } else { 0.07 });
    let stroke = Stroke::new(look.line_width(if card.selected { 1.4 } else { 0.6 }), colour);
    painter.rect(rect, 5.0 * look.scale, fill, stroke, StrokeKind::Inside);
    let mut lines: Vec<String> = card.text.lines().map(str::to_owned).collect();
    // A low, wide card has its details on one line, so that they can be larger.
    if lines.len() > 2 && rect.height() < (16.0 * lines.len() as f32 + 6.0) * look.scale {
        let details = lines[1..].join("   ");
        if text::line(painter, &details, look.font(11.5), theme.text()).size().x < rect.width() - 8.0 {
            lines.splice(1.., [details]);
        }
    }
    let line_count = lines.len() as f32;
    let line_height = ((rect.height() - 4.0) / line_count).min(16.0 * look.scale);
    let size = (1.56 * line_height / look.scale).floor().clamp(12.0, 24.0) / 2.0;
    for (index, line) in lines.iter().enumerate() {
        let font = if index == 0 { look.bold_font(size - 0.5) } else { look.font(size - 0.5) };
        let at = rect.center() + (index as f32 + 0.5 - 0.5 * line_count) * line_height * Vec2::Y;
        text::put(
            painter,
            at,
            Align2::CENTER_CENTER,
            text::fitted(painter, line, font, theme.text(), rect.width() - 6.0),
        );
    }
    if response.clicked() {
        gesture.changes.extend(card.click.iter().cloned());
    }
}

/// Where a figure shows neurons: as dots, each on the near side or not, and as the cells of images.
pub struct NeuronPlaces<'a> {
    pub dots: Vec<(usize, Pos2, bool)>,
    pub images: Vec<PlacedImage<'a>>,
}

impl NeuronPlaces<'_> {
    pub fn any(&self) -> bool {
        !self.dots.is_empty() || self.images.iter().any(PlacedImage::shows_neurons)
    }

    fn dots_near(&self, position: Pos2, radius: f32) -> impl Iterator<Item = (usize, f32)> {
        let near_side = self.dots.iter().filter(|(_, _, is_near)| *is_near);
        near_side
            .map(move |(neuron, at, _)| (*neuron, at.distance(position)))
            .filter(move |(_, distance)| *distance <= radius)
    }

    pub fn nearest(&self, position: Pos2, radius: f32) -> Option<usize> {
        let dot = self
            .dots_near(position, radius)
            .min_by(|(_, a), (_, b)| a.total_cmp(b))
            .map(|(neuron, _)| neuron);
        dot.or_else(|| self.images.iter().find_map(|image| image.neurons_near(position, 0.0).pop()))
    }

    /// The neurons within `radius` of a stroke, each once.
    pub fn along(&self, [from, to]: [Pos2; 2], radius: f32) -> Vec<usize> {
        let steps = (2.0 * from.distance(to) / radius).ceil().max(1.0);
        let places = (0..=steps as usize).map(|step| from.lerp(to, step as f32 / steps));
        let mut neurons: Vec<usize> = places.flat_map(|place| self.within(place, radius)).collect();
        neurons.sort_unstable();
        neurons.dedup();
        neurons
    }

    fn within(&self, position: Pos2, radius: f32) -> Vec<usize> {
        let cells = self.images.iter().flat_map(|image| image.neurons_near(position, radius));
        self.dots_near(position, radius).map(|(neuron, _)| neuron).chain(cells).collect()
    }

    /// Rings the neurons that the highlighted one is joined to, each as boldly as its share of the strongest link.
    pub fn light_partners(&self, painter: &Painter, partners: &[(usize, f32)], look: &Look) {
        for (partner, strength) in partners {
            let dots = self.dots.iter().filter(|(shown, ..)| shown == partner).map(|(_, at, _)| *at);
            let cells = self.images.iter().filter_map(|image| Some(image.cells_of(*partner)?.center()));
            let colour = look.theme.colour(Ink::Warning);
            for at in dots.chain(cells) {
                let radius = (4.0 + 7.0 * strength) * look.scale;
                painter.circle(at, radius, colour.gamma_multiply(0.55 * strength), Stroke::new(1.5, colour));
            }
        }
    }

    /// Outlines every place of a neuron, in two colours so that it shows on any background.
    pub fn highlight(&self, painter: &Painter, neuron: usize, look: &Look) {
        let dots =
            self.dots.iter().filter(|(shown, ..)| *shown == neuron).map(|(_, at, _)| Rect::from_pos(*at));
        // The many spikes of one neuron in a raster share one outline.
        let dots: Vec<Rect> = if dots.clone().count() > 3 {
            dots.reduce(Rect::union).into_iter().collect()
        } else {
            dots.collect()
        };
        for place in dots.into_iter().chain(self.images.iter().filter_map(|image| image.cells_of(neuron))) {
            let outline = place.expand(5.0 * look.scale);
            for (width, colour) in [(4.0, look.theme.paper()), (2.0, look.theme.text())] {
                painter.rect_stroke(
                    outline,
                    5.0 * look.scale,
                    Stroke::new(width, colour),
                    StrokeKind::Middle,
                );
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use egui::pos2;

    use super::*;

    #[test]
    fn a_quick_stroke_takes_every_neuron_on_its_way() {
        let dots = (0..10).map(|neuron| (neuron, pos2(20.0 * neuron as f32, 0.0), true)).collect();
        let places = NeuronPlaces { dots, images: Vec::new() };
        assert_eq!(places.along([pos2(20.0, 5.0), pos2(120.0, 5.0)], 8.0), [1, 2, 3, 4, 5, 6]);
    }
}
