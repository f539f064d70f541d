//! The pointer and the keyboard on the boxes and the arrows.

use egui::{
    CursorIcon, Id, Key, Pos2, Rect, Response, Role, Sense, Shape, Stroke, StrokeKind, Ui, Vec2, WidgetInfo,
};
use nalgebra::Vector2;

use super::{Request, Subject};
use crate::figure::{Ink, IntoPoint};
use crate::labs::circuit::drawing::{Arrow, Drawing, Edit, Frame, Part};
use crate::plot::{Look, Projection, arrow_keys, is_poke_due};

/// The radius of the port from which an arrow is dragged, and that within which a finger finds it, in points.
const PORT_RADIUS: f32 = 7.0;
const FINGER_RADIUS: f32 = 14.0;
/// How far one press of an arrow key moves a box, as a share of its room.
const KEY_STEP: f64 = 0.05;

pub struct Board<'a> {
    pub drawing: &'a Drawing,
    pub subject: &'a Subject<'a>,
    pub projection: &'a Projection,
    pub look: &'a Look,
}

/// What lists and screen readers call a `part`.
pub fn words_for(drawing: &Drawing, part: Part) -> String {
    let name = drawing.name_of(part).unwrap_or_default();
    match part {
        Part::Group(_) => format!("group {name}"),
        Part::Connection(index) => format!("connection {}: {name}", index + 1),
    }
}

fn distance_to(path: &[Pos2], pointer: Pos2) -> f32 {
    path.iter().map(|point| point.distance(pointer)).fold(f32::INFINITY, f32::min)
}

impl Board<'_> {
    fn screen(&self, point: Vector2<f64>) -> Pos2 {
        self.projection.screen(&point.into_point())
    }

    fn rect(&self, frame: Frame) -> Rect {
        Rect::from_two_pos(self.screen(frame.low), self.screen(frame.high))
    }

    fn path(&self, arrow: &Arrow) -> Vec<Pos2> {
        arrow.path.iter().map(|point| self.screen(*point)).collect()
    }

    fn accent(&self, width: f32) -> Stroke {
        Stroke::new(width * self.look.scale, self.look.theme.colour(Ink::Input))
    }

    pub fn ui(&self, ui: &Ui, selected: &mut Option<Part>) -> Option<Request> {
        let groups = 0..self.drawing.layout.places.len();
        if !self.subject.may_edit {
            return groups.filter_map(|group| self.body_ui(ui, group, &mut None)).reduce(|_, last| last);
        }
        self.arrows_ui(ui, selected);
        let mut requests = Vec::new();
        for group in groups {
            requests.extend(
                [
                    self.body_ui(ui, group, selected),
                    self.heading_ui(ui, group, selected),
                    self.port_ui(ui, group),
                ]
                .into_iter()
                .flatten(),
            );
        }
        let is_typing = ui.ctx().text_edit_focused();
        let removed = selected.filter(|_| !is_typing && ui.input(|input| input.key_pressed(Key::Delete)));
        removed.map(|part| Request::Edit(Edit::Remove(part))).or(requests.pop())
    }

    /// Makes an area the control of a `part`, which a click selects.
    fn control(
        &self,
        ui: &Ui,
        rect: Rect,
        part: Part,
        sense: Sense,
        selected: &mut Option<Part>,
    ) -> Response {
        let response = ui.interact(rect, Id::unique(("part", part)), sense);
        response.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, *selected == Some(part), words_for(self.drawing, part))
        });
        if response.clicked() || response.drag_started() || response.gained_focus() {
            *selected = Some(part);
        }
        response
    }

    /// A click near an arrow selects it, and one on nothing selects nothing.
    fn arrows_ui(&self, ui: &Ui, selected: &mut Option<Part>) {
        let paths =
            Vec::from_iter(self.drawing.layout.arrows.iter().map(|arrow| (arrow.part, self.path(arrow))));
        let paper = ui.interact(self.projection.area, Id::unique("paper"), Sense::CLICK);
        let nearest = paper.hover_pos().or(paper.interact_pointer_pos()).and_then(|pointer| {
            let distances = paths.iter().map(|(part, path)| (*part, distance_to(path, pointer)));
            distances
                .filter(|(_, distance)| *distance < FINGER_RADIUS)
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map(|(part, _)| part)
        });
        if paper.clicked() {
            *selected = nearest;
        }
        if nearest.is_some() {
            paper.on_hover_cursor(CursorIcon::PointingHand);
        }
        for (part, path) in paths.into_iter().filter(|(part, _)| matches!(part, Part::Connection(_))) {
            self.control(
                ui,
                Rect::from_center_size(path[path.len() / 2], Vec2::splat(FINGER_RADIUS)),
                part,
                Sense::click(),
                selected,
            );
            if [*selected, nearest].contains(&Some(part)) {
                let halo = self.accent(9.0);
                ui.painter()
                    .add(Shape::line(path, Stroke { color: halo.color.gamma_multiply(0.22), ..halo }));
            }
        }
    }

    /// A drag over a group's activity pokes it there.
    fn body_ui(&self, ui: &Ui, group: usize, selected: &mut Option<Part>) -> Option<Request> {
        let rect = self.rect(self.drawing.layout.halves(group)[1]);
        let body = ui.interact(rect, Id::unique(("activity", group)), Sense::CLICK | Sense::DRAG);
        if body.clicked() {
            *selected = Some(Part::Group(group));
        }
        let body = Some(body).filter(|_| self.subject.may_poke)?.on_hover_cursor(CursorIcon::Crosshair);
        let pointer = rect.clamp(body.interact_pointer_pos().filter(|_| body.dragged())?);
        ui.painter().circle_stroke(pointer, FINGER_RADIUS, self.accent(1.5));
        let shares = [(pointer.x - rect.left()) / rect.width(), (rect.bottom() - pointer.y) / rect.height()];
        is_poke_due(ui, &body).then(|| Request::Poke(self.drawing.poke(group, shares.map(f64::from))))
    }

    /// A box is moved by its heading. It shows as an outline until it is let go, since each move makes the network anew.
    fn heading_ui(&self, ui: &Ui, group: usize, selected: &mut Option<Part>) -> Option<Request> {
        let layout = &self.drawing.layout;
        let whole = self.rect(layout.frame(group));
        let heading = self
            .control(
                ui,
                self.rect(layout.halves(group)[0]),
                Part::Group(group),
                Sense::click_and_drag(),
                selected,
            )
            .on_hover_cursor(CursorIcon::Grab);
        if *selected == Some(Part::Group(group)) {
            ui.painter().rect_stroke(whole, 4.0, self.accent(2.0), StrokeKind::Outside);
        }
        let keys = arrow_keys(ui, &heading);
        if keys != Vec2::ZERO {
            let [right, down] = layout.places[group];
            return Some(Request::Edit(Edit::Move(
                group,
                [right + KEY_STEP * f64::from(keys.x), down + KEY_STEP * f64::from(keys.y)],
            )));
        }
        // egui forgets where the press was in the frame in which it ends.
        if let Some(origin) =
            ui.input(|input| input.pointer.press_origin()).filter(|_| heading.is_pointer_button_down_on())
        {
            ui.data_mut(|data| data.insert_temp(heading.id, origin));
        }
        let pointer =
            heading.interact_pointer_pos().filter(|_| heading.dragged() || heading.drag_stopped())?;
        let moved = whole.translate(pointer - ui.data(|data| data.get_temp::<Pos2>(heading.id))?);
        ui.painter().rect_stroke(moved, 4.0, self.accent(1.0), StrokeKind::Middle);
        let place = layout.place_at(self.projection.point_at(moved.center(), 0.0).xy());
        heading.drag_stopped().then_some(Request::Edit(Edit::Move(group, place)))
    }

    /// A drag from a group's port to any box connects the two.
    fn port_ui(&self, ui: &Ui, group: usize) -> Option<Request> {
        let layout = &self.drawing.layout;
        let centre = self.rect(layout.frame(group)).right_bottom();
        let port = ui.interact(
            Rect::from_center_size(centre, Vec2::splat(2.0 * FINGER_RADIUS)),
            Id::unique(("port", group)),
            Sense::DRAG,
        );
        let name = self.drawing.name_of(Part::Group(group)).unwrap_or_default();
        port.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("arrow from {name}")));
        let port = port
            .on_hover_cursor(CursorIcon::Grab)
            .on_hover_text("Drag to a box to connect, also to this one");
        let (radius, stroke) = (PORT_RADIUS * self.look.scale, self.accent(1.5));
        ui.painter().circle(centre, radius, self.look.theme.paper(), stroke);
        [Vec2::X, Vec2::Y].into_iter().for_each(|arm| {
            _ = ui
                .painter()
                .line_segment([centre - 0.55 * radius * arm, centre + 0.55 * radius * arm], stroke)
        });

        let pointer = port.interact_pointer_pos().filter(|_| port.dragged() || port.drag_stopped())?;
        ui.painter().line_segment([centre, pointer], self.accent(2.0));
        let has_left_port = pointer.distance(centre) > FINGER_RADIUS;
        let to = (0..layout.places.len())
            .rfind(|other| has_left_port && self.rect(layout.frame(*other)).expand(4.0).contains(pointer))?;
        ui.painter().rect_stroke(self.rect(layout.frame(to)), 4.0, self.accent(3.0), StrokeKind::Outside);
        port.drag_stopped().then_some(Request::Edit(Edit::Connect { from: group, to }))
    }
}
