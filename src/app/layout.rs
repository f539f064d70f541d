//! Where each panel goes.

use egui::{
    Align, Align2, Area, Button, CentralPanel, Frame, Id, Label, Layout, Margin, Panel, RichText, ScrollArea,
    Ui, vec2,
};

use super::App;
use super::guide::guide_ui;
use super::style::named;
use crate::engine::Status;
use crate::plot::GAP;

pub const CONTROLS_WIDTH: f32 = 240.0;

impl App {
    pub(super) fn layout_ui(&mut self, ui: &mut Ui) {
        let context = &ui.ctx().clone();
        let desk = Frame::new().fill(self.preferences.theme.desk()).inner_margin(GAP);
        let (Some(status), Some(params)) = (self.engine.status(), self.engine.params()) else {
            CentralPanel::default().frame(desk).show(ui, |ui| self.notices_ui(ui));
            return;
        };
        let paper = |across: i8, down: i8| {
            Frame::new().fill(self.preferences.theme.paper()).inner_margin(Margin::symmetric(across, down))
        };
        let (bar, side) = (paper(10, 5), paper(10, 8));
        if !self.presenting {
            Panel::top("menu").frame(bar).show(ui, |ui| self.menu_ui(ui, &status));
        }
        Panel::bottom("transport").frame(bar).show(ui, |ui| self.transport_ui(ui, &status));
        if self.chosen_controls(&params).is_none_or(|chosen| !chosen.is_empty()) {
            Panel::left("controls").frame(side).resizable(false).exact_size(CONTROLS_WIDTH).show(ui, |ui| {
                ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| self.controls_ui(ui, &status, &params));
            });
        }
        let has_room = context.content_rect().width() >= 1000.0;
        let shows_guide = self.preferences.shows_guide && !self.presenting && has_room;
        if shows_guide || self.course.is_some() || self.stage.selected.is_some() || self.stage.ghost.is_some()
        {
            let width = if self.course.is_some() {
                280.0
            } else {
                (0.16 * context.content_rect().width()).clamp(236.0, 320.0)
            };
            Panel::right("guide")
                .frame(side)
                .resizable(false)
                .exact_size(width)
                .show(ui, |ui| self.side_ui(ui, &status, shows_guide));
        }
        let stage = CentralPanel::default()
            .frame(desk)
            .show(ui, |ui| self.stage_ui(ui, &status.snapshot))
            .response
            .rect;

        // Over the figures, so that a message does not move them.
        if self.message.is_some() || self.shows_progress() || self.engine.failure().is_some() {
            let area =
                Area::new(Id::unique("notices")).order(egui::Order::Foreground).pivot(Align2::CENTER_BOTTOM);
            area.fixed_pos(stage.center_bottom() - vec2(0.0, 60.0)).show(context, |ui| {
                Frame::popup(ui.style()).inner_margin(10.0).show(ui, |ui| {
                    ui.set_width((stage.width() - 60.0).clamp(200.0, 600.0));
                    self.notices_ui(ui);
                });
            });
        }
        self.sweep_ui(context, &status);
        self.findings_ui(context);
        self.dialog_ui(context);
        if self.shows_help {
            self.help_ui(context);
        }
        if self.shows_chooser {
            self.chooser_ui(context, &status.snapshot);
        }
    }

    fn side_ui(&mut self, ui: &mut Ui, status: &Status, shows_guide: bool) {
        let bare = Frame::new().inner_margin(Margin { top: 6, ..Margin::ZERO });
        if self.course.is_some() {
            Panel::bottom("lesson buttons").frame(bare).show(ui, |ui| self.lesson_buttons_ui(ui));
        }
        if let Some(neuron) = self.stage.hovered.or(self.stage.selected) {
            let height = (0.5 * ui.available_height()).min(250.0);
            Panel::bottom("inspector")
                .frame(bare)
                .resizable(false)
                .exact_size(height)
                .show(ui, |ui| self.inspector_ui(ui, &status.snapshot, neuron));
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            self.lesson_ui(ui);
            self.ghost_ui(ui, &status.snapshot, status.setup.seed);
            if shows_guide && self.course.is_none() {
                guide_ui(ui, &status.setup);
            }
        });
    }

    /// A failed simulation thread, the last message, and the progress of long work.
    fn notices_ui(&mut self, ui: &mut Ui) {
        let alarm = ui.visuals().error_fg_color;
        if let Some(failure) = self.engine.failure() {
            ui.colored_label(alarm, format!("The simulation has stopped: {failure}. Your scene is kept."));
            if ui.button("Restart the simulation").clicked() {
                self.revive();
            }
        }
        if let Some(message) = &self.message {
            let text = RichText::new(&message.text).color(if message.expires.is_none() {
                alarm
            } else {
                ui.visuals().text_color()
            });
            let size = vec2(ui.available_width(), 0.0);
            let row = ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Min), |ui| {
                let is_dismissed = named(ui.add(Button::new("×")), "Dismiss").clicked();
                ui.with_layout(Layout::top_down(Align::Min), |ui| {
                    ui.add(Label::new(text).wrap().selectable(true))
                });
                is_dismissed
            });
            self.message.take_if(|_| row.inner);
        }
        self.progress_ui(ui);
    }
}
