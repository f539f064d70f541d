//! A pinned run, shown as a ghost behind the live one.

use egui::Ui;

use super::App;
use super::jobs::ending;
use super::style::{named, prose, subheading};
use crate::engine::{Snapshot, View};
use crate::figure::Figure;
use crate::plot::readouts::{readout_text, value_text};

/// Every figure and readout of a run at the moment of pinning.
pub struct Ghost {
    pub snapshot: Snapshot,
    seed: u64,
}

impl Ghost {
    pub fn figure(&self, name: &str) -> Option<&Figure> {
        self.snapshot.figure(name)
    }
}

impl App {
    pub(super) fn toggle_ghost(&mut self) {
        if self.stage.ghost.take().is_some() {
            return;
        }
        self.start_job_on_run("Pinning", |run, _| {
            let figures = run.figure_names().into_iter().map(str::to_owned).collect();
            let ghost =
                Ghost { snapshot: run.snapshot(&View { figures, ..View::default() }), seed: run.scene.seed };
            ending(|app, _| app.stage.ghost = Some(ghost))
        });
    }

    /// What differs between the ghost and the live run.
    pub(super) fn ghost_ui(&mut self, ui: &mut Ui, live: &Snapshot, seed: u64) {
        let Some(ghost) = &self.stage.ghost else { return };
        let pinned = &ghost.snapshot;
        let heading = ui.horizontal(|ui| {
            ui.heading(format!("Pinned at {:.2} s", pinned.time()));
            named(ui.button("×"), "Unpin").clicked()
        });
        subheading(ui, "Parameters, pinned → live");
        let difference = |(param, value): (&crate::param::Param, _)| {
            let text = |value: &crate::Value| match (&param.kind, value.as_list()) {
                (crate::param::Kind::Neurons, Some(neurons)) => neurons.len().to_string(),
                _ => value_text(value),
            };
            format!("{}:  {} → {}", param.caption(), text(pinned.params.value(param.name)), text(value))
        };
        let mut differences: Vec<String> = live.params.differences(&pinned.params).map(difference).collect();
        differences.extend((seed != ghost.seed).then(|| format!("seed:  {} → {seed}", ghost.seed)));
        prose(ui, &if differences.is_empty() { "None differs.".to_owned() } else { differences.join("\n") });
        subheading(ui, "Readouts when pinned");
        for readout in pinned.lab.readouts.iter().filter(|readout| readout.shown) {
            if let Some((_, value)) = pinned.readings.iter().find(|(name, _)| *name == readout.name) {
                prose(ui, &format!("{}:  {}", readout.label, readout_text(readout, value)));
            }
        }
        ui.separator();
        if heading.inner {
            self.stage.ghost = None;
        }
    }
}
