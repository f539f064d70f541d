//! The middle of the window: the page of figures, with its tabs and readouts.

use egui::{Align, Button, Id, Layout, Rect, RichText, Ui, UiBuilder, vec2};

use super::App;
use super::action::Action;
use super::compare::Ghost;
use super::dialog::{Exhibit, Purpose};
use super::style::{marked, named};
use crate::engine::{Snapshot, View};
use crate::figure::plain;
use crate::plot::export::Cameras;
use crate::plot::readouts::readouts_ui;
use crate::plot::{self, Gesture, Look, Overlay};

const BUTTONS_WIDTH: f32 = 40.0;

/// How the user is looking at the figures. Nothing here affects the run.
#[derive(Default)]
pub struct Stage {
    pub page: Option<String>,
    /// The figure that fills the page.
    pub enlarged: Option<&'static str>,
    pub cameras: Cameras,
    pub hovered: Option<usize>,
    pub selected: Option<usize>,
    pub brush: bool,
    pub ghost: Option<Ghost>,
}

impl Stage {
    pub fn turn_page(&mut self, snapshot: &Snapshot) {
        let next = snapshot
            .pages
            .iter()
            .skip_while(|page| page.title != snapshot.page)
            .nth(1)
            .or(snapshot.pages.first());
        (self.page, self.enlarged) = (next.map(|page| page.title.to_owned()), None);
    }

    /// Leaves the innermost mode, and tells whether there was one.
    pub fn back_out(&mut self) -> bool {
        std::mem::take(&mut self.brush) || self.selected.take().is_some() || self.enlarged.take().is_some()
    }
}

/// The menu that exports a figure, behind a small button. It gives the extension that was chosen.
pub fn export_menu_ui(ui: &mut Ui, title: &str) -> Option<&'static str> {
    let button = Button::new(RichText::new("≡").size(15.0).weak()).frame(false).min_size(vec2(16.0, 16.0));
    let (button, menu) = egui::containers::menu::MenuButton::from_button(button).ui(ui, |ui| {
        let entries = [("Export as SVG…", "svg"), ("Export as PNG…", "png"), ("Export data as CSV…", "csv")];
        entries
            .into_iter()
            .fold(None, |chosen, (name, extension)| ui.button(name).clicked().then_some(extension).or(chosen))
    });
    named(button, &format!("Export {title}")).on_hover_text("Export this figure");
    menu?.inner
}

/// A row for buttons in a figure's top right corner.
pub fn corner_ui(ui: &mut Ui, id: Id, figure: Rect) -> Ui {
    let corner =
        Rect::from_min_size(figure.right_top() + vec2(-BUTTONS_WIDTH - 6.0, 3.0), vec2(BUTTONS_WIDTH, 20.0));
    let mut ui = ui.new_child(
        UiBuilder::new().id_salt(id).max_rect(corner).layout(Layout::right_to_left(Align::Center)),
    );
    ui.spacing_mut().item_spacing.x = 2.0;
    ui
}

impl App {
    /// The only figures to show, in a lesson or a presentation.
    fn chosen_figures(&self) -> &[String] {
        let presented = || {
            self.preferences
                .presented
                .get(self.engine.status()?.snapshot.lab.name)
                .filter(|_| self.presenting)
        };
        match &self.course {
            Some(course) => &course.step().figures,
            None => presented().map_or(&[], |presented| &presented.figures),
        }
    }

    pub(super) fn view(&self) -> View {
        View {
            page: self.stage.page.clone(),
            figures: self
                .stage
                .enlarged
                .map_or_else(|| self.chosen_figures().to_vec(), |name| vec![name.to_owned()]),
            focus: self.stage.hovered.or(self.stage.selected),
        }
    }

    pub(super) fn stage_ui(&mut self, ui: &mut Ui, snapshot: &Snapshot) {
        if !self.presenting || self.chosen_figures().is_empty() && self.course.is_none() {
            self.tabs_ui(ui, snapshot);
        }
        if self.stage.brush {
            ui.label("Paint over neurons to silence them. Hold Shift to heal them.");
        }
        let mut look = Look::for_page(self.preferences.theme, ui.available_size());
        look.boldness *= if self.presenting { 1.35 } else { 1.0 };
        let mut page =
            readouts_ui(ui, ui.available_rect_before_wrap(), snapshot.lab, &snapshot.readings, &look);
        page = self.warnings_ui(ui, page, snapshot, &look);

        let (focus, mut gestures) = (self.stage.hovered.or(self.stage.selected), Vec::new());
        for placed in &snapshot.figures {
            let (rect, id) =
                (plot::cell_rect(page, placed.cell, &look), Id::unique((snapshot.lab.name, placed.name)));
            let overlay = Overlay {
                ghost: self.stage.ghost.as_ref().and_then(|ghost| ghost.figure(placed.name)),
                focus,
                silenced: &snapshot.silenced,
                brush: self.stage.brush,
                handles: true,
                buttons_width: BUTTONS_WIDTH - 6.0,
            };
            let camera = self.stage.cameras.entry(placed.name).or_default();
            plot::paint_card(ui.painter(), rect, &look);
            gestures.push(plot::figure_ui(ui, id, rect, &placed.figure, camera, &overlay, &look));

            let (camera, title, ui) = (*camera, plain(&placed.figure.title), &mut corner_ui(ui, id, rect));
            if let Some(extension) = export_menu_ui(ui, &title) {
                let exhibit = Exhibit { name: placed.name.to_owned(), figure: placed.figure.clone(), camera };
                self.ask_for_path(Purpose::Picture(Some(Box::new(exhibit)), extension));
            }
            let is_enlarged = self.stage.enlarged == Some(placed.name);
            let (sign, verb) = if is_enlarged { ("↙", "Shrink") } else { ("↗", "Enlarge") };
            let button = ui.add(
                Button::new(RichText::new(sign).size(14.0).weak()).frame(false).min_size(vec2(16.0, 16.0)),
            );
            if named(button, &format!("{verb} {title}")).on_hover_text(verb).clicked() {
                self.stage.enlarged = (!is_enlarged).then_some(placed.name);
            }
        }
        self.stage.hovered = gestures.iter().find_map(|gesture| gesture.hovered_neuron);
        gestures.into_iter().for_each(|gesture| self.follow(ui, gesture));
    }

    fn follow(&mut self, ui: &Ui, gesture: Gesture) {
        if gesture.clicked.is_some() && !self.stage.brush {
            self.stage.selected = gesture.hovered_neuron;
        }
        if !gesture.brushed.is_empty() {
            self.lesion(&gesture.brushed, !ui.input(|input| input.modifiers.shift));
        }
        if let Some(params) = self.engine.params().filter(|_| !gesture.changes.is_empty()) {
            let fit = |(name, value): (String, _)| {
                Some((name.clone(), params.declaration(&name).ok()?.kind.fit(&value)))
            };
            self.change(gesture.changes.into_iter().filter_map(fit).collect());
        }
    }

    fn tabs_ui(&mut self, ui: &mut Ui, snapshot: &Snapshot) {
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if !self.presenting {
                    self.button(ui, Button::new("Pin").selected(self.stage.ghost.is_some()), Action::Pin);
                    if snapshot.silenced.contains(&true) {
                        self.button(ui, Button::new("Heal"), Action::Heal);
                    }
                    self.button(ui, Button::new("Lesion").selected(self.stage.brush), Action::Brush);
                }
                if !self.chosen_figures().is_empty() {
                    return;
                }
                ui.with_layout(Layout::left_to_right(Align::Center).with_main_wrap(true), |ui| {
                    ui.spacing_mut().item_spacing.x = 2.0;
                    for page in &snapshot.pages {
                        if ui.selectable_label(page.title == snapshot.page, marked(page.title)).clicked() {
                            (self.stage.page, self.stage.enlarged) = (Some(page.title.to_owned()), None);
                        }
                    }
                });
            });
        });
    }

    /// Paints the lab's warnings along the bottom of `room`, and gives the room above them.
    fn warnings_ui(&self, ui: &mut Ui, room: Rect, snapshot: &Snapshot, look: &Look) -> Rect {
        if snapshot.warnings.is_empty() {
            return room;
        }
        let (text, colour) = (format!("⚠ {}", snapshot.warnings.join("  ")), ui.visuals().error_fg_color);
        let galley = plot::text::wrapped(ui.painter(), &text, look.font(12.0), colour, room.width() - 8.0, 4);
        let (above, strip) = room.split_top_bottom_at_y(room.bottom() - galley.size().y - plot::GAP);
        ui.put(strip.with_min_y(strip.top() + plot::GAP), egui::Label::new(galley));
        above
    }
}
