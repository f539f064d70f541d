//! The panel about the scene and its model.

use egui::{FontId, Frame, RichText, Ui};

use crate::Scene;
use crate::app::style::{heading, prose, subheading};
use crate::plot::fonts::bold_font;
use crate::plot::text;

pub struct GuidePanel<'a> {
    pub scene: &'a Scene,
}

impl GuidePanel<'_> {
    pub fn ui(&self, ui: &mut Ui) {
        let Scene { lab, title, about, .. } = self.scene;
        heading(ui, title);
        if !about.is_empty() {
            prose(ui, about);
        }
        subheading(ui, lab.paper);
        prose(ui, lab.guide.about);
        let frame = Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(5.0).inner_margin(7.0);
        if !lab.guide.equations.is_empty() {
            frame.show(ui, |ui| equations_ui(ui, lab.guide.equations));
        }
        for paragraph in &lab.own_equations {
            frame.show(ui, |ui| paragraph_ui(ui, paragraph));
        }
        subheading(ui, "Things to try");
        for suggestion in lab.guide.things_to_try {
            ui.horizontal_top(|ui| {
                ui.weak("•");
                prose(ui, suggestion);
            });
        }
    }
}

/// Draws a heading and the equations under it, a line each. A long one wraps.
fn paragraph_ui(ui: &mut Ui, paragraph: &str) {
    ui.set_width(ui.available_width());
    let mut lines = paragraph.lines();
    ui.label(RichText::new(lines.next().unwrap_or_default()).font(bold_font(12.0)));
    lines.for_each(|line| drop(prose(ui, line)));
}

fn equations_ui(ui: &mut Ui, equations: &[&str]) {
    ui.set_width(ui.available_width());
    let colour = ui.visuals().text_color();
    for equation in equations {
        let width = ui.available_width() - 1.0;
        ui.label(text::fitted(ui.painter(), equation, FontId::proportional(13.0), colour, width));
    }
}
