//! Inspecting single neurons, and lesioning them.

use std::collections::BTreeSet;

use egui::{Align, Id, Layout, Ui};

use super::App;
use super::controls::number_field;
use super::style::named;
use crate::engine::Snapshot;
use crate::labs::{LESION, LESION_FRACTION};
use crate::param::Limits;
use crate::plot::{self, Camera, Look, Overlay};
use crate::value::changes;

impl App {
    /// Silences or heals `neurons`.
    pub(super) fn lesion(&mut self, neurons: &[usize], silence: bool) {
        let (Some(params), Some(status)) = (self.engine.params(), self.engine.status()) else { return };
        let mut listed: BTreeSet<usize> =
            params.numbers(LESION).into_iter().map(|index| index as usize).collect();
        let (before, silenced) = (listed.clone(), &status.snapshot.silenced);
        let mut changes = Vec::new();
        if silence {
            listed.extend(neurons);
        } else {
            // To heal one that the random share picked, the share becomes a list.
            let is_picked = |neuron: &usize| silenced.get(*neuron) == Some(&true) && !before.contains(neuron);
            if params.number(LESION_FRACTION) > 0.0 && neurons.iter().any(is_picked) {
                listed.extend((0..silenced.len()).filter(is_picked));
                changes = changes![LESION_FRACTION => 0.0];
            }
            for neuron in neurons {
                listed.remove(neuron);
            }
        }
        if listed != before || !changes.is_empty() {
            changes.extend(changes![LESION => listed.into_iter().collect::<Vec<_>>()]);
            self.change(changes);
        }
    }

    pub(super) fn heal(&mut self) {
        self.change(changes![LESION => Vec::<usize>::new(), LESION_FRACTION => 0.0]);
    }

    pub(super) fn inspector_ui(&mut self, ui: &mut Ui, snapshot: &Snapshot, neuron: usize) {
        let is_silenced = snapshot.silenced.get(neuron) == Some(&true);
        ui.horizontal(|ui| {
            ui.label("Neuron");
            let limits =
                Limits { min: 0.0, max: snapshot.neuron_count.saturating_sub(1) as f64, whole: true };
            if let Some(index) = number_field(ui, "Neuron index", neuron as f64, limits, 0.2, "")
                .and_then(|index| index.as_number())
            {
                self.stage.selected = Some((index as usize).min(limits.max as usize));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if self.stage.selected != Some(neuron) {
                    ui.weak("click to keep");
                    return;
                }
                if named(ui.button("×"), "Close the neuron").clicked() {
                    self.stage.selected = None;
                }
                if ui.button(if is_silenced { "Revive" } else { "Silence" }).clicked() {
                    self.lesion(&[neuron], !is_silenced);
                }
            });
        });
        if let Some((_, figure)) = &snapshot.inspection {
            let rect = ui.available_rect_before_wrap().expand2(egui::vec2(8.0, 0.0));
            let look = Look::for_page(self.preferences.theme, rect.size());
            plot::figure_ui(
                ui,
                Id::unique("inspector"),
                rect,
                figure,
                &mut Camera::default(),
                &Overlay::default(),
                &look,
            );
        }
    }
}
