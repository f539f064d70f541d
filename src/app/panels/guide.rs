//! The panel about the scene and its model.

use egui::{FontId, Frame, RichText, Ui};

use crate::Scene;
use crate::app::action::Action;
use crate::app::style::{heading, named, prose, subheading};
use crate::engine::Shown;
use crate::plot::fonts::bold_font;
use crate::plot::text;
use crate::scene::lesson::{Tip, tips};

pub struct GuidePanel<'a> {
    pub shown: &'a Shown,
}

impl GuidePanel<'_> {
    pub fn ui(&self, ui: &mut Ui) -> Option<Action> {
        let Scene { lab, title, about, .. } = &self.shown.setup;
        heading(ui, title);
        if !about.is_empty() {
            prose(ui, about);
        }
        subheading(ui, lab.paper);
        prose(ui, lab.guide.about);
        self.equations_ui(ui);
        self.tips_ui(ui)
    }

    pub fn equations_ui(&self, ui: &mut Ui) {
        let lab = &self.shown.setup.lab;
        let frame = Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(5.0).inner_margin(7.0);
        if !lab.guide.equations.is_empty() {
            frame.show(ui, |ui| equations_ui(ui, lab.guide.equations));
        }
        for paragraph in &lab.own_equations {
            frame.show(ui, |ui| paragraph_ui(ui, paragraph));
        }
    }

    fn tips_ui(&self, ui: &mut Ui) -> Option<Action> {
        let Shown { setup, snapshot, .. } = self.shown;
        // A tip with a scene of its own has been tried there, and its route may bring the page.
        let can_be_shown = |tip: &&Tip| {
            let has_page =
                tip.page.iter().all(|title| snapshot.pages.iter().any(|page| page.title == *title));
            tip.scene.is_some()
                || has_page && tip.inspected.is_none_or(|neuron| neuron < snapshot.neuron_count)
        };
        let mut chosen = None;
        for (index, tip) in tips().iter().filter(|tip| tip.applies_to(setup)).filter(can_be_shown).enumerate()
        {
            if index == 0 {
                subheading(ui, "Things to try");
            }
            ui.horizontal_top(|ui| {
                let help = if tip.scene.is_some() { "Start the scene again, and show me" } else { "Show me" };
                let button = named(ui.small_button("▶"), &format!("Show me: {}", tip.text));
                if button.on_hover_text(help).clicked() {
                    chosen = Some(Action::PlayTip(tip));
                }
                prose(ui, &tip.text);
            });
        }
        chosen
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
