//! The window that chooses what to record of the run so far.

use std::collections::BTreeSet;

use egui::{Button, Context, vec2};

use super::Wish;
use crate::app::action::Action;
use crate::app::jobs::RecordChoice;
use crate::app::panels::figure_tools::window;
use crate::app::panels::trial_form::field_ui;
use crate::app::purpose::Purpose;
use crate::engine::{Shown, USUAL_INTERVAL};
use crate::figure::short_number;
use crate::param::Limits;

const INTERVALS: Limits = Limits { min: 1e-4, max: 1000.0, whole: false };

pub struct RecordWindow {
    left_out: BTreeSet<String>,
    every_seconds: f64,
}

impl Default for RecordWindow {
    fn default() -> Self {
        Self { left_out: BTreeSet::new(), every_seconds: USUAL_INTERVAL }
    }
}

impl RecordWindow {
    /// Draws the window, adds to the `actions`, and tells whether it is still open.
    pub fn ui(&mut self, context: &Context, shown: &Shown, actions: &mut Vec<Action>) -> bool {
        let mut is_open = true;
        window(context, "Record the neurons", vec2(340.0, 200.0)).open(&mut is_open).show(context, |ui| {
            ui.weak("The run so far is played again, from the last build of its network.");
            let populations = &shown.snapshot.populations;
            for (name, count) in populations {
                let mut is_chosen = !self.left_out.remove(name);
                ui.checkbox(&mut is_chosen, format!("{name} ({count})"));
                self.left_out.extend((!is_chosen).then(|| name.clone()));
            }
            ui.horizontal(|ui| {
                ui.label("A row every");
                let edit = field_ui(ui, "seconds between rows", &mut self.every_seconds, INTERVALS);
                actions.extend(edit.err().map(Action::ShowError));
                ui.label("s");
            });
            let chosen = || populations.iter().filter(|(name, _)| !self.left_out.contains(name));
            let rows = shown.snapshot.time / self.every_seconds.max(shown.lab.dt) + 1.0;
            let bytes = rows * (size_of::<f64>() * chosen().map(|(_, count)| count).sum::<usize>()) as f64;
            ui.weak(format!("The rates take up to {} MB.", short_number(bytes / 1e6)));
            let choice = RecordChoice {
                populations: chosen().map(|(name, _)| name.clone()).collect(),
                every_seconds: Some(self.every_seconds),
            };
            ui.add_enabled_ui(!choice.populations.is_empty(), |ui| {
                ui.horizontal(|ui| {
                    let is_saved = ui.add(Button::new("Save for NumPy…")).clicked();
                    actions.extend(is_saved.then(|| Action::AskForPath(Purpose::Record(choice.clone()))));
                    actions.extend(ui.button("Analyse them").clicked().then(|| Wish::Analyse(choice).into()));
                });
            });
        });
        is_open
    }
}
