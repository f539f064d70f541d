//! The panel about the scene and its model, and the help overlay.

use egui::{Color32, Context, FontId, Grid, Id, Label, Modal, ScrollArea, Ui};

use super::App;
use super::action::{ACTIONS, shortcut_text};
use super::style::{prose, subheading};
use crate::Scene;
use crate::plot::text;
use crate::plot::theme::bold_font;

pub fn heading_ui(ui: &mut Ui, title: &str) {
    ui.add(Label::new(text::typeset(title, bold_font(13.5), Color32::PLACEHOLDER)).wrap());
}

pub fn guide_ui(ui: &mut Ui, scene: &Scene) {
    let guide = &scene.lab.guide;
    heading_ui(ui, &scene.title);
    if !scene.about.is_empty() {
        prose(ui, &scene.about);
    }
    subheading(ui, scene.lab.paper);
    prose(ui, guide.about);
    egui::Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(5.0).inner_margin(7.0).show(
        ui,
        |ui| {
            ui.set_width(ui.available_width());
            for equation in guide.equations {
                let galley = text::fitted(
                    ui.painter(),
                    equation,
                    FontId::proportional(13.0),
                    ui.visuals().text_color(),
                    ui.available_width() - 1.0,
                );
                ui.label(galley);
            }
        },
    );
    subheading(ui, "Things to try");
    for suggestion in guide.things_to_try {
        ui.horizontal_top(|ui| {
            ui.weak("•");
            prose(ui, suggestion);
        });
    }
}

impl App {
    pub(super) fn help_ui(&mut self, context: &Context) {
        const OTHERS: [(&str, &str); 6] = [
            ("Tab", "Move between controls"),
            ("Arrows", "Move a slider, a handle or a 3D view"),
            ("Escape", "Leave a mode"),
            ("Drag", "Move a ringed handle, or orbit in 3D"),
            ("Wheel", "Zoom a 3D view"),
            ("Click", "Inspect a neuron"),
        ];
        let keyed = ACTIONS.iter().filter_map(|(_, name, shortcut)| {
            Some((shortcut_text(context, (*shortcut)?), name.trim_end_matches('…')))
        });
        let entries: Vec<(String, &str)> =
            keyed.chain(OTHERS.map(|(keys, name)| (keys.to_owned(), name))).collect();
        let modal = Modal::new(Id::unique("help")).show(context, |ui| {
            ui.heading("Keyboard and mouse");
            ScrollArea::vertical().max_height(context.content_rect().height() - 120.0).show(ui, |ui| {
                Grid::new("shortcuts").striped(true).spacing([18.0, 1.0]).show(ui, |ui| {
                    let (left, right) = entries.split_at(entries.len().div_ceil(2));
                    for (row, entry) in left.iter().enumerate() {
                        for (keys, name) in [entry].into_iter().chain(right.get(row)) {
                            ui.label(egui::RichText::new(keys).font(bold_font(11.5)));
                            ui.label(*name);
                        }
                        ui.end_row();
                    }
                });
            });
            ui.button("Close").clicked()
        });
        self.shows_help &= !modal.inner && !modal.should_close();
    }
}
