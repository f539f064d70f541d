//! The middle of the window: the page of figures, with its tabs and readouts.

use egui::{Align, Button, Id, Layout, Rect, ScrollArea, Ui, Vec2, vec2};

use super::Ghost;
use super::exhibit::{BUTTONS_WIDTH, corner_button, corner_ui, export_menu_ui};
use crate::app::action::Action;
use crate::app::shortcut::Shortcut;
use crate::app::style::{marked, named, ring_if_focused};
use crate::engine::{Command, PlacedFigure, Shown, Snapshot, View, WorkState, WorkStatus};
use crate::figure::plain;
use crate::plot::export::Cameras;
use crate::plot::readouts::readouts_ui;
use crate::plot::{self, Gesture, Look, Overlay, Theme};

/// In points. With less room than this the page scrolls, because its figures would collapse.
const SMALLEST_PAGE: Vec2 = vec2(480.0, 370.0);

/// For whom the page is laid out.
#[derive(Clone, Copy)]
pub struct Audience {
    pub theme: Theme,
    pub presenting: bool,
    pub in_lesson: bool,
    /// A lesson or a presentation shows these in place of the pages.
    pub has_chosen_figures: bool,
}

/// How the user is looking at the figures. Nothing here affects the run.
#[derive(Default)]
pub struct Desk {
    pub page: Option<String>,
    /// The figure that fills the page.
    enlarged: Option<String>,
    pub cameras: Cameras,
    hovered: Option<usize>,
    /// The neuron that was clicked.
    pub selected: Option<usize>,
    pub brush: bool,
}

impl Desk {
    /// The neuron to inspect and to highlight.
    pub fn focus(&self) -> Option<usize> {
        self.hovered.or(self.selected)
    }

    pub fn view(&self, chosen_figures: &[String]) -> View {
        let figures = self.enlarged.as_ref().map_or(chosen_figures, std::slice::from_ref);
        View { page: self.page.clone(), figures: figures.to_vec(), focus: self.focus() }
    }

    /// Gets ready for a new scene, which opens on this `page`.
    pub fn start_on(&mut self, page: Option<String>) {
        self.open_page(page);
        self.selected = None;
    }

    fn open_page(&mut self, title: Option<String>) {
        self.page = title;
        self.enlarged = None;
    }

    pub fn turn_page(&mut self, snapshot: &Snapshot) {
        let next = snapshot.pages.iter().skip_while(|page| page.title != snapshot.page).nth(1);
        self.open_page(next.or(snapshot.pages.first()).map(|page| page.title.clone()));
    }

    /// Leaves the innermost mode, and tells whether there was one.
    pub fn back_out(&mut self) -> bool {
        std::mem::take(&mut self.brush) || self.selected.take().is_some() || self.enlarged.take().is_some()
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        shown: &Shown,
        ghost: Option<&Ghost>,
        audience: Audience,
    ) -> Vec<Action> {
        let snapshot = &shown.snapshot;
        let mut actions = Vec::new();
        if !audience.presenting || !audience.has_chosen_figures && !audience.in_lesson {
            actions = self.top_row_ui(ui, snapshot, ghost.is_some(), audience);
        }
        if self.brush {
            ui.label("Paint over neurons to silence them. Hold Shift to heal them.");
        }
        actions.extend(shown.work.as_ref().and_then(|work| stopped_work_ui(ui, work)));
        let room = ui.available_size();
        let is_cramped = [room.x < SMALLEST_PAGE.x, room.y < SMALLEST_PAGE.y];
        let page = ScrollArea::new(is_cramped).auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            let (_, rect) = ui.allocate_space(room.max(SMALLEST_PAGE));
            self.page_ui(ui, rect, shown, ghost, audience)
        });
        actions.extend(page.inner);
        actions
    }

    fn page_ui(
        &mut self,
        ui: &mut Ui,
        room: Rect,
        shown: &Shown,
        ghost: Option<&Ghost>,
        audience: Audience,
    ) -> Vec<Action> {
        let snapshot = &shown.snapshot;
        let mut actions = Vec::new();
        let mut look = Look::for_page(audience.theme, room.size());
        look.boldness *= if audience.presenting { 1.35 } else { 1.0 };
        let page = readouts_ui(ui, room, snapshot, &look);
        let page = warnings_ui(ui, page, &snapshot.warnings, &look);

        let mut gestures = Vec::new();
        for placed in &snapshot.figures {
            let rect = plot::cell_rect(page, placed.cell, &look);
            let id = Id::unique((shown.lab.name, &placed.name));
            let overlay = Overlay {
                ghost: ghost.and_then(|ghost| ghost.figure(&placed.name)),
                focus: self.focus(),
                silenced: &snapshot.silenced,
                brush: self.brush,
                handles: true,
                buttons_width: BUTTONS_WIDTH - 6.0,
            };
            let camera = self.cameras.entry(placed.name.clone()).or_default();
            plot::paint_card(ui.painter(), rect, &look);
            gestures.push(plot::figure_ui(ui, id, rect, &placed.figure, camera, &overlay, &look));

            let corner = &mut corner_ui(ui, id, rect);
            actions.extend(export_menu_ui(corner, &placed.name, &placed.figure, *camera));
            self.enlarge_button_ui(corner, placed);
        }
        self.hovered = gestures.iter().find_map(|gesture| gesture.hovered_neuron);
        actions.extend(gestures.into_iter().flat_map(|gesture| self.follow(ui, gesture)));
        actions
    }

    fn enlarge_button_ui(&mut self, ui: &mut Ui, placed: &PlacedFigure) {
        let is_enlarged = self.enlarged.as_ref() == Some(&placed.name);
        let (sign, verb) = if is_enlarged { ("↙", "Shrink") } else { ("↗", "Enlarge") };
        let name = format!("{verb} {}", plain(&placed.figure.title));
        let button = ui.add(corner_button(sign, 14.0));
        ring_if_focused(ui, &button);
        if named(button, &name).on_hover_text(verb).clicked() {
            self.enlarged = (!is_enlarged).then(|| placed.name.clone());
        }
    }

    fn follow(&mut self, ui: &Ui, gesture: Gesture) -> Vec<Action> {
        if gesture.clicked.is_some() && !self.brush {
            self.selected = gesture.hovered_neuron;
        }
        let mut actions = Vec::new();
        if !gesture.brushed.is_empty() {
            let paint = if ui.input(|input| input.modifiers.shift) { Action::Heal } else { Action::Silence };
            actions.push(paint(gesture.brushed));
        }
        if !gesture.changes.is_empty() {
            actions.push(Action::ChangeToNearest(gesture.changes));
        }
        actions.extend(gesture.drag.map(|(grip, point)| Action::Drag { grip, point }));
        actions
    }

    /// The pages' tabs, and the tools on their right.
    fn top_row_ui(
        &mut self,
        ui: &mut Ui,
        snapshot: &Snapshot,
        is_pinned: bool,
        audience: Audience,
    ) -> Vec<Action> {
        let mut actions = Vec::new();
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if !audience.presenting {
                    actions.extend(Shortcut::Pin.button(ui, Button::new("Pin").selected(is_pinned)));
                    if snapshot.silenced.contains(&true) {
                        actions.extend(Shortcut::Heal.button(ui, Button::new("Heal")));
                    }
                    actions.extend(Shortcut::Brush.button(ui, Button::new("Lesion").selected(self.brush)));
                }
                if !audience.has_chosen_figures {
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ScrollArea::horizontal().id_salt("tabs").show(ui, |ui| self.tabs_ui(ui, snapshot));
                    });
                }
            });
        });
        actions
    }

    fn tabs_ui(&mut self, ui: &mut Ui, snapshot: &Snapshot) {
        ui.spacing_mut().item_spacing.x = 2.0;
        for page in &snapshot.pages {
            if ui.selectable_label(page.title == snapshot.page, marked(&page.title)).clicked() {
                self.open_page(Some(page.title.clone()));
            }
        }
    }
}

/// Says so if the page lacks a result because its work was cancelled or has failed.
fn stopped_work_ui(ui: &mut Ui, work: &WorkStatus) -> Option<Action> {
    if work.state != WorkState::Stopped {
        return None;
    }
    let row = ui.horizontal_wrapped(|ui| {
        ui.label(format!("{} was stopped, so its results are missing or out of date.", work.label));
        ui.button("Start it again").clicked()
    });
    row.inner.then_some(Action::Send(Command::ResumeWork))
}

/// Paints the lab's warnings along the bottom of `room`, and gives the room above them.
fn warnings_ui(ui: &mut Ui, room: Rect, warnings: &[String], look: &Look) -> Rect {
    if warnings.is_empty() {
        return room;
    }
    let text = format!("⚠ {}", warnings.join("  "));
    let colour = ui.visuals().error_fg_color;
    let galley = plot::text::wrapped(ui.painter(), &text, look.font(12.0), colour, room.width() - 8.0, 4);
    let (above, strip) = room.split_top_bottom_at_y(room.bottom() - galley.size().y - plot::GAP);
    ui.put(strip.with_min_y(strip.top() + plot::GAP), egui::Label::new(galley));
    above
}
