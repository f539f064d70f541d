//! One neuron's tuning, with a button that silences it.

use egui::{Align, Id, Layout, Ui, vec2};

use super::controls::number_field;
use crate::app::action::Action;
use crate::app::style::{named, prose};
use crate::engine::Snapshot;
use crate::param::Limits;
use crate::plot::{self, Camera, Look, Overlay, Theme};

pub struct Inspector<'a> {
    pub snapshot: &'a Snapshot,
    pub neuron: usize,
    /// Whether the neuron was clicked, and is not only under the pointer.
    pub is_kept: bool,
    pub theme: Theme,
    pub camera: &'a mut Camera,
    pub listens: &'a mut bool,
}

impl Inspector<'_> {
    pub fn ui(self, ui: &mut Ui) -> Vec<Action> {
        let mut actions = Vec::new();
        ui.horizontal(|ui| {
            actions.extend(self.index_ui(ui));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| actions.extend(self.buttons_ui(ui)));
        });
        prose(ui, &self.snapshot.inspected_words);
        if self.is_kept && self.snapshot.has_spikes {
            ui.checkbox(self.listens, "Play its spikes as clicks");
        }
        if let Some((_, figure)) = &self.snapshot.inspection {
            let rect = ui.available_rect_before_wrap().expand2(vec2(8.0, 0.0));
            let look = Look::for_page(self.theme, rect.size());
            let id = Id::unique("inspector");
            plot::figure_ui(ui, id, rect, figure, self.camera, &Overlay::default(), &look);
        }
        actions
    }

    fn index_ui(&self, ui: &mut Ui) -> Option<Action> {
        ui.label("Neuron");
        let count = self.snapshot.neuron_count.max(1);
        let limits = Limits { min: 1.0, max: count as f64, whole: true };
        let number =
            number_field(ui, "Neuron number", (self.neuron + 1) as f64, limits, 0.2, "")?.as_number()?;
        Some(Action::Inspect(Some((number as usize).clamp(1, count) - 1)))
    }

    fn buttons_ui(&self, ui: &mut Ui) -> Option<Action> {
        if !self.is_kept {
            ui.weak("click to keep");
            return None;
        }
        let close = named(ui.button("×"), "Close the neuron").clicked().then_some(Action::Inspect(None));
        let toggle = if self.snapshot.silenced.get(self.neuron) == Some(&true) {
            ui.button("Revive").clicked().then(|| Action::Heal(vec![self.neuron]))
        } else {
            ui.button("Silence").clicked().then(|| Action::Silence(vec![self.neuron]))
        };
        close.or(toggle)
    }
}
