//! The pages' tabs, the tools, and leafing through a page that shows one figure at a time.

use egui::{Align, Button, Layout, ScrollArea, Ui, vec2};

use super::{Desk, PageLayout, Tool};
use crate::app::action::Action;
use crate::app::panels::menu::short_list_ui;
use crate::app::shortcut::Shortcut;
use crate::app::style::{marked, named};
use crate::engine::{PlacedFigure, Snapshot};
use crate::plot::recorder::figure_name;

/// The width of the two arrows and the count between them, in points.
const LEAFING_WIDTH: f32 = 112.0;

impl Desk {
    /// Draws the pages' tabs, and the tools on their right.
    pub(super) fn top_row_ui(
        &mut self,
        ui: &mut Ui,
        snapshot: &Snapshot,
        is_pinned: bool,
        layout: PageLayout,
    ) -> Vec<Action> {
        let mut actions = Vec::new();
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                actions = self.tools_ui(ui, snapshot, is_pinned, layout);
                if !layout.has_chosen_figures {
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ScrollArea::horizontal().id_salt("tabs").show(ui, |ui| self.tabs_ui(ui, snapshot));
                    });
                }
            });
        });
        actions
    }

    /// Draws the tools and the tabs in a side panel.
    pub fn aside_ui(
        &mut self,
        ui: &mut Ui,
        snapshot: &Snapshot,
        is_pinned: bool,
        layout: PageLayout,
    ) -> Vec<Action> {
        if !layout.has_chosen_figures {
            ui.horizontal_wrapped(|ui| self.tabs_ui(ui, snapshot));
        }
        ui.horizontal(|ui| self.tools_ui(ui, snapshot, is_pinned, layout)).inner
    }

    fn tools_ui(&self, ui: &mut Ui, snapshot: &Snapshot, is_pinned: bool, layout: PageLayout) -> Vec<Action> {
        let mut actions = Vec::from_iter(Shortcut::Pin.button(ui, Button::new("Pin").selected(is_pinned)));
        actions.extend(
            Shortcut::Brush.button(ui, Button::new("Lesion").selected(self.tool == Some(Tool::Brush))),
        );
        if layout.may_poke {
            actions.extend(
                Shortcut::Poke.button(ui, Button::new("Poke").selected(self.tool == Some(Tool::Poke))),
            );
        }
        // "Heal" comes last, so that it does not take the place of a button that is about to be pressed again.
        if snapshot.silenced.contains(&true) {
            actions.extend(Shortcut::Heal.button(ui, Button::new("Heal")));
        }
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

    /// The names of the page's figures and then of the plotted readouts, and the index of the one that is shown alone. At
    /// first that is the page's largest.
    pub(super) fn leaves(&self, snapshot: &Snapshot) -> (Vec<String>, usize) {
        let own = snapshot.figures.iter().map(|placed| placed.name.clone());
        let names =
            Vec::from_iter(own.chain(self.recorder.plotted.iter().map(|readout| figure_name(readout))));
        let area = |placed: &PlacedFigure| placed.cell[2] * placed.cell[3];
        let largest =
            snapshot.figures.iter().enumerate().min_by(|(_, a), (_, b)| area(b).total_cmp(&area(a)));
        let chosen = names.iter().position(|name| Some(name) == self.leaf.as_ref());
        (names, chosen.or(largest.map(|(index, _)| index)).unwrap_or(0))
    }

    /// Draws the row over a figure that is shown alone: the list of pages, arrows to the other figures, and the tools.
    pub(super) fn leafing_row_ui(
        &mut self,
        ui: &mut Ui,
        snapshot: &Snapshot,
        is_pinned: bool,
        layout: PageLayout,
    ) -> Vec<Action> {
        let (names, index) = self.leaves(snapshot);
        let mut actions = Vec::new();
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if !layout.has_tools_aside {
                    actions = self.tools_ui(ui, snapshot, is_pinned, layout);
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    if !layout.has_chosen_figures && !layout.has_tools_aside {
                        let width = (ui.available_width() - LEAFING_WIDTH).clamp(40.0, 150.0);
                        short_list_ui(ui, "Page", &snapshot.page, width, |ui| self.tabs_ui(ui, snapshot));
                    }
                    if names.len() < 2 {
                        return;
                    }
                    let mut arrow_ui = |ui: &mut Ui, sign: &str, name: &str, steps: usize| {
                        if named(ui.add(Button::new(sign).min_size(vec2(32.0, 0.0))), name).clicked() {
                            self.leaf = Some(names[(index + steps) % names.len()].clone());
                        }
                    };
                    arrow_ui(ui, "◀", "Previous figure", names.len() - 1);
                    ui.label(format!("{}/{}", index + 1, names.len()));
                    arrow_ui(ui, "▶", "Next figure", 1);
                });
            });
        });
        actions
    }
}
