//! The one painter of figures, for the window and for export.

mod backdrop;
mod camera;
mod canvas;
mod chart;
pub mod export;
pub mod fonts;
mod hover;
mod image;
mod interact;
mod labels;
mod legend;
pub mod legibility;
mod projection;
pub mod readouts;
pub mod recorder;
mod shading;
mod table;
pub mod text;
pub mod theme;
mod thumbnail;
mod ticks;

use egui::{
    Align2, Id, Painter, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, UiBuilder, WidgetInfo, vec2,
};

pub use camera::Camera;
pub use hover::Cursor;
pub use image::can_compare;
pub use interact::{arrow_keys, is_poke_due};
pub use projection::Projection;
pub use theme::{Look, Theme};
pub use thumbnail::thumbnail;

use self::canvas::Canvas;
use self::chart::Fit;
use self::hover::Painted;
use self::image::{ColourBar, PlacedImage};
use self::interact::NeuronPlaces;
use crate::figure::{Figure, Frame, Mark, Point, Shape, plain};
use crate::value::Changes;

/// The gap between figures, in points.
pub const GAP: f32 = 6.0;

/// What the window adds to a figure.
#[derive(Clone, Copy, Default)]
pub struct Overlay<'a> {
    /// The same figure from a pinned run, drawn faintly behind.
    pub ghost: Option<&'a Figure>,
    /// The neuron to highlight.
    pub focus: Option<usize>,
    /// The neurons that the highlighted one is joined to, each with a strength from 0 to 1.
    pub partners: &'a [(usize, f32)],
    /// Where the pointer is in another chart over time.
    pub cursor: Option<&'a Cursor>,
    pub silenced: &'a [bool],
    /// Whether dragging paints neurons, rather than moving the camera.
    pub brush: bool,
    /// Whether dragging pokes neurons, rather than moving the camera.
    pub pokes: bool,
    /// Whether the figure is there only for its handles, so that it neither moves nor tells values when one is just missed.
    pub is_control: bool,
    /// Whether handles are shown and can be dragged.
    pub handles: bool,
    /// Room to leave for buttons at the right of the title, in points.
    pub buttons_width: f32,
    /// The panel's letter, in print.
    pub letter: Option<&'a str>,
    /// What a chart's frame must stay within, so that it lines up with its neighbours.
    pub frame_bounds: Option<Rect>,
}

/// What the user did in a figure.
#[derive(Default)]
pub struct Gesture {
    /// What a click on a card changes.
    pub changes: Changes,
    /// The grip of a dragged handle, and its new place as that grip takes it.
    pub drag: Option<(String, Point)>,
    pub hovered_neuron: Option<usize>,
    pub cursor: Option<Cursor>,
    /// Where the figure was clicked, in its own units, unless it makes its own use of clicks.
    pub clicked: Option<Point>,
    /// The neurons under the brush.
    pub brushed: Vec<usize>,
    pub poked: Option<usize>,
    /// The point among the figure's targets that was clicked.
    pub picked: Option<Point>,
    /// How the figure's units lie on the screen.
    pub projection: Option<Projection>,
}

/// The part of `page` for a cell of a [`Page`](crate::figure::Page), with gaps between cells.
pub fn cell_rect(page: Rect, [left, top, width, height]: [f32; 4], look: &Look) -> Rect {
    let half_gap = 0.5 * GAP * look.scale;
    let page = page.expand(half_gap);
    let rect =
        Rect::from_min_size(page.min + page.size() * vec2(left, top), page.size() * vec2(width, height));
    egui::emath::GuiRounding::round_to_pixels(rect.shrink(half_gap), 1.0)
}

pub fn paint_card(painter: &Painter, rect: Rect, look: &Look) {
    let edge = if look.theme == Theme::HighContrast { look.theme.border() } else { look.theme.grid() };
    painter.rect(rect, 6.0 * look.scale, look.theme.paper(), Stroke::new(1.0, edge), StrokeKind::Inside);
}

/// Paints a figure with its title and legend into `rect`.
pub fn figure_ui(
    ui: &mut Ui,
    id: Id,
    rect: Rect,
    figure: &Figure,
    camera: &mut Camera,
    overlay: &Overlay<'_>,
    look: &Look,
) -> Gesture {
    let mut gesture = Gesture::default();
    if rect.width().min(rect.height()) < 40.0 * look.scale {
        return gesture;
    }
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(rect));
    ui.shrink_clip_rect(rect);
    let comparison =
        overlay.ghost.filter(|_| camera.compares).and_then(|pinned| image::difference(figure, pinned));
    let figure = comparison.as_ref().unwrap_or(figure);
    let mut room = captions(ui.painter(), rect, figure, overlay, look);
    room.max.y -= legend::legend_ui(ui, id.with("legend"), room, &figure.marks, &mut camera.hidden, look);
    if room.height() < 16.0 {
        return gesture;
    }
    // Axes that followed a dragged handle would move it further, so they hold still until it is let go.
    let dragged = ui.ctx().dragged_id();
    let is_dragged = |index: usize| dragged == Some(id.with(("handle", index)));
    let held = (0..figure.handles.len())
        .any(is_dragged)
        .then(|| ui.data_mut(|data| data.get_temp_mut_or_insert_with(id, || figure.frame.clone()).clone()));
    if held.is_none() {
        ui.data_mut(|data| data.remove::<Frame>(id));
    }
    let frame = held.as_ref().unwrap_or(&figure.frame);
    let place = Place { room, frame_bounds: overlay.frame_bounds };
    let Some(projection) = frame_ui(ui, id, place, frame, figure, camera, look) else { return gesture };
    let sense = if projection.is_spatial() { Sense::click_and_drag() } else { Sense::CLICK | Sense::DRAG };
    let body = ui.interact(projection.area, id.with("body"), sense);
    body.widget_info(|| WidgetInfo::labeled(Role::Image, true, plain(&figure.title)));
    if body.has_focus() {
        ui.painter().rect_stroke(projection.area, 4.0, ui.visuals().selection.stroke, StrokeKind::Inside);
    }

    let marks = camera.visible(&figure.marks);
    let neurons = paint_marks(ui.painter(), id, Some(figure), &marks, &projection, overlay, look);
    if let Frame::Polar { radius } = frame {
        backdrop::ring_numbers(ui.painter(), *radius, camera.pan_zoom, &marks, &projection, look);
    }
    let is_brushing = (overlay.brush || overlay.pokes) && neurons.any();
    if is_brushing && overlay.pokes {
        gesture.poked = interact::poke_ui(ui, &body, &neurons, look);
    } else {
        pointer_ui(ui, &body, &neurons, is_brushing, look, &mut gesture);
    }
    if let Some(targets) = figure.targets.as_ref().filter(|_| overlay.handles && !is_brushing) {
        gesture.picked = interact::targets_ui(ui, &body, targets, &projection, look);
    }
    match figure.click.as_ref().filter(|_| overlay.handles) {
        _ if is_brushing => {}
        Some(handle) => {
            let click = interact::single_click(ui, &body);
            gesture.drag = click.and_then(|pointer| interact::clicked_handle(handle, &projection, pointer));
        }
        None => {
            let click = body.interact_pointer_pos().filter(|_| body.clicked());
            gesture.clicked = click.map(|pointer| projection.point_at(pointer, 0.0));
        }
    }
    // egui looks where the pointer is at the end of the frame. A quick drag has left its handle by then.
    let pressed_at =
        ui.input(|input| input.pointer.press_origin()).filter(|_| body.drag_started() && overlay.handles);
    let is_pressed =
        |handle| pressed_at.is_some_and(|at| interact::grab_area(handle, &projection, look).contains(at));
    match figure.handles.iter().rposition(is_pressed) {
        _ if is_brushing => {}
        Some(index) => ui.ctx().set_dragged_id(id.with(("handle", index))),
        None if overlay.is_control => {}
        None => steer(ui, &body, frame, &projection, camera),
    }
    for (index, mark) in figure.marks.iter().enumerate() {
        if let Shape::Card(card) = &mark.shape {
            interact::card_ui(ui, id.with(("card", index)), card, mark.ink, &projection, look, &mut gesture);
        }
    }
    for (index, handle) in figure.handles.iter().enumerate().filter(|_| overlay.handles && !is_brushing) {
        // What a zoom has put out of sight is not to be fetched back.
        let is_in_sight = projection.area.expand(1.0).contains(projection.screen(&handle.at));
        if is_in_sight || camera.is_fitted() || is_dragged(index) {
            interact::handle_ui(ui, id.with(("handle", index)), handle, &projection, look, &mut gesture);
        }
    }
    let pointer = body
        .hover_pos()
        .filter(|at| projection.area.contains(*at) && !is_brushing && !body.dragged() && !overlay.is_control);
    gesture.cursor = pointer.and_then(|pointer| Cursor::at(pointer, frame, &projection));
    let painted = Painted {
        frame,
        neuron: gesture.hovered_neuron,
        marks: &marks,
        images: &neurons.images,
        projection: &projection,
    };
    painted.hover_ui(ui, id.with("values"), pointer, overlay.cursor, look);
    Gesture { projection: Some(projection), ..gesture }
}

fn steer(ui: &Ui, body: &Response, frame: &Frame, projection: &Projection, camera: &mut Camera) {
    let before = camera.clone();
    match frame {
        Frame::Space(scenery) => camera.orbit(ui, body, scenery),
        Frame::Chart { equal, .. } => camera.pan_and_zoom(ui, body, projection, *equal),
        Frame::Polar { .. } => camera.pan_and_zoom(ui, body, projection, true),
        Frame::Diagram { .. } | Frame::Table(_) => {}
    }
    if body.double_clicked() {
        camera.fit();
    }
    // This frame was painted without the change.
    if *camera != before {
        ui.ctx().request_repaint();
    }
}

/// Paints the title and the note, and gives the room below them. In print, only a lettered panel has a title.
fn captions(painter: &Painter, rect: Rect, figure: &Figure, overlay: &Overlay<'_>, look: &Look) -> Rect {
    let mut room = rect.shrink2(if look.is_for_print { vec2(3.0, 2.0) } else { vec2(8.0, 6.0) } * look.scale);
    let colour = look.theme.text();
    let mut start = room.min + vec2(0.0, 8.0 * look.scale);
    if let Some(letter) = overlay.letter {
        let letter = text::line(painter, letter, look.bold_font(text::LETTER_TYPE), colour);
        start.x = text::put(painter, start, Align2::LEFT_CENTER, letter).right() + 8.0;
    }
    if !look.is_for_print || overlay.letter.is_some() {
        let font = if look.is_for_print { look.font(text::TICK_TYPE) } else { look.bold_font(12.0) };
        let title = text::fitted(
            painter,
            &figure.title,
            font,
            colour,
            room.right() - start.x - overlay.buttons_width,
        );
        text::put(painter, start, Align2::LEFT_CENTER, title);
        room.min.y += 18.0 * look.scale;
    }
    let remarks =
        Vec::from_iter(figure.note.iter().chain(figure.hint.iter().filter(|_| overlay.handles)).cloned());
    if !remarks.is_empty() {
        let note = text::wrapped(
            painter,
            &remarks.join(" "),
            look.font(11.0),
            look.theme.weak_text(),
            room.width(),
            3,
        );
        room.min.y = text::put(painter, room.min, Align2::LEFT_TOP, note).bottom() + 2.0;
    }
    room
}

/// Where a figure's frame goes.
#[derive(Clone, Copy)]
struct Place {
    /// The room for the frame and its labels.
    room: Rect,
    frame_bounds: Option<Rect>,
}

/// Paints the axes or the backdrop. A table has no marks, and so no projection.
fn frame_ui(
    ui: &mut Ui,
    id: Id,
    Place { room, frame_bounds }: Place,
    frame: &Frame,
    figure: &Figure,
    camera: &Camera,
    look: &Look,
) -> Option<Projection> {
    let is_chart = matches!(frame, Frame::Chart { .. });
    let rates = || figure.full_rate.map(|full_rate| ColourBar::of_activity(full_rate, look));
    let bar =
        figure.images().find(|image| !image.quantity.is_empty()).map(ColourBar::of_image).or_else(rates);
    let beside_bar = room.with_max_x(room.right() - image::colour_bar_width(look));
    let room = if bar.is_some() && is_chart { beside_bar } else { room };
    let projection = match frame {
        Frame::Chart { x, y, equal } => {
            let fit = Fit {
                equal: *equal,
                snug: figure.images().next().is_some(),
                pan_zoom: camera.pan_zoom,
                bounds: frame_bounds,
            };
            chart::chart_ui(ui, id, room, [x, y], fit, look)
        }
        Frame::Polar { radius } => backdrop::polar(ui.painter(), room, *radius, camera.pan_zoom, look),
        Frame::Space(scenery) => Projection::spatial(room, scenery, camera),
        Frame::Diagram { size, equal } => backdrop::diagram(room, *size, *equal),
        Frame::Table(sheet) => {
            table::table_ui(ui, id, room, sheet, look);
            return None;
        }
    };
    // A round figure has the bar in a corner, if that is free.
    let corner =
        beside_bar.with_min_y(room.bottom() - 84.0 * look.scale).translate(vec2(2.0, -6.0) * look.scale);
    let is_free = room.height() > 260.0 * look.scale
        && corner.right_top().distance(room.center()) > 0.49 * room.size().min_elem();
    let place = if is_chart { Some(projection.area) } else { Some(corner).filter(|_| is_free) };
    if let Some((bar, place)) = bar.zip(place) {
        image::colour_bar(ui.painter(), id.with("bar"), place, bar, look);
    }
    Some(projection)
}

/// Paints the `marks`, and gives the places of their neurons. Without their `figure`, there is no ghost and no
/// backdrop.
fn paint_marks<'a>(
    painter: &Painter,
    id: Id,
    figure: Option<&Figure>,
    marks: &[&'a Mark],
    projection: &Projection,
    overlay: &Overlay<'_>,
    look: &Look,
) -> NeuronPlaces<'a> {
    let frame = figure.map(|figure| &figure.frame);
    let place = |mark: &&'a Mark| match &mark.shape {
        Shape::Image(image) => PlacedImage::new(image, projection),
        _ => None,
    };
    let images: Vec<_> = marks.iter().filter_map(place).collect();
    for (index, image) in images.iter().enumerate() {
        image.paint(
            &painter.with_clip_rect(projection.area),
            id.with(("image", index)),
            overlay.silenced,
            look,
        );
    }
    let painter = &painter.with_clip_rect(projection.area.expand(3.0 * look.scale));
    let same_frame =
        |ghost: &&Figure| Some(std::mem::discriminant(&ghost.frame)) == frame.map(std::mem::discriminant);
    if let Some(ghost) = overlay.ghost.filter(same_frame) {
        let mut canvas = Canvas::new(painter, projection, look, &[], 0.3);
        let is_data = |mark: &&Mark| !matches!(mark.shape, Shape::Text { .. });
        ghost.marks.iter().filter(is_data).for_each(|mark| canvas.add(mark));
        canvas.finish();
    }
    let mut canvas = Canvas::new(painter, projection, look, overlay.silenced, 1.0);
    let mut compass = Vec::new();
    if let Some(Frame::Space(scenery)) = frame {
        backdrop::globe(painter, scenery, projection, look).iter().for_each(|wire| canvas.add(wire));
        compass = backdrop::compass(painter, scenery, projection, &mut canvas.labels, look);
    }
    for handle in figure.iter().filter(|_| overlay.handles).flat_map(|figure| &figure.handles) {
        let ring = Rect::from_pos(projection.screen(&handle.at)).expand(interact::HANDLE_RADIUS * look.scale);
        canvas.labels.keep_clear(ring);
    }
    marks.iter().for_each(|mark| canvas.add(mark));
    let neurons = NeuronPlaces { dots: canvas.finish(), images };
    painter.extend(compass);
    if let Some(neuron) = overlay.focus {
        neurons.light_partners(painter, overlay.partners, look);
        neurons.highlight(painter, neuron, look);
    }
    neurons
}

fn pointer_ui(
    ui: &Ui,
    body: &Response,
    neurons: &NeuronPlaces<'_>,
    is_brushing: bool,
    look: &Look,
    gesture: &mut Gesture,
) {
    let Some(pointer) = body.hover_pos() else { return };
    if is_brushing {
        let radius = 16.0 * look.scale;
        let colour = look.theme.colour(crate::figure::Ink::Warning);
        ui.painter().circle(pointer, radius, colour.gamma_multiply(0.12), Stroke::new(1.5, colour));
        if body.is_pointer_button_down_on() || body.clicked() {
            gesture.brushed = neurons.along([pointer - body.drag_delta(), pointer], radius);
        }
    } else if !body.dragged() {
        gesture.hovered_neuron = neurons.nearest(pointer, 11.0 * look.scale);
    }
}
