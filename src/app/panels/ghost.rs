//! A pinned run, shown as a ghost behind the live one.

use std::path::Path;
use std::sync::Arc;

use egui::Ui;

use crate::app::action::{Action, Closable};
use crate::app::style::{named, prose, subheading};
use crate::engine::{Shown, Snapshot};
use crate::figure::{Figure, verbatim};
use crate::labs::Lab;
use crate::param::{Kind, Param, Params};
use crate::plot::export::Ghosts;
use crate::plot::readouts::{readout_text, value_text};
use crate::scene::PlainScene;
use crate::{Result, Value};

/// Every figure and readout of a run at the moment of pinning.
pub struct Ghost {
    pub lab: Arc<Lab>,
    params: Params,
    snapshot: Snapshot,
    /// The scene that repeats the run up to that moment.
    pub run: PlainScene,
    seed: u64,
}

fn setting_text(param: &Param, value: &Value) -> String {
    match (&param.kind, value.as_list()) {
        (Kind::Neurons, Some(neurons)) => neurons.len().to_string(),
        (Kind::Choices(_), Some(choices)) if !choices.is_empty() => {
            choices.iter().map(|choice| setting_text(param, choice)).collect::<Vec<_>>().join(", ")
        }
        (Kind::Choice(_) | Kind::Choices(_), _) => param.words_for(value.as_text().unwrap_or("none")),
        (Kind::Path(_), _) => {
            let path = Path::new(value.as_text().unwrap_or_default());
            path.file_name().map_or("none".to_owned(), |name| verbatim(&name.to_string_lossy()))
        }
        _ if param.is_index => (value.as_number().unwrap_or_default() + 1.0).to_string(),
        _ => value_text(value),
    }
}

/// Each of the `params` that differs from what it was `before`, in a few words.
pub fn changed_settings<'a>(params: &'a Params, before: &'a Params) -> impl Iterator<Item = String> {
    params.differences(before).map(|(param, value)| {
        let name = if param.symbol.is_empty() { &param.label } else { param.symbol };
        format!("{name} {}", setting_text(param, value))
    })
}

impl Ghost {
    pub fn new(snapshot: Snapshot, run: PlainScene) -> Result<Self> {
        let seed = run.clone().resolve()?.seed;
        Ok(Self { lab: snapshot.params.lab()?, params: snapshot.params.resolve()?, snapshot, run, seed })
    }

    pub fn figure(&self, name: &str) -> Option<&Figure> {
        self.snapshot.figure(name)
    }

    pub fn figures(&self) -> Ghosts {
        self.snapshot.figures.iter().map(|placed| (placed.name.clone(), placed.figure.clone())).collect()
    }

    /// Lists what differs between the ghost and the `live` run.
    pub fn ui(&self, ui: &mut Ui, live: &Shown) -> Option<Action> {
        let heading = ui.horizontal(|ui| {
            ui.heading(format!("Pinned at {:.2} s", self.snapshot.time));
            named(ui.button("×"), "Unpin").clicked()
        });
        subheading(ui, "Parameters, pinned → live");
        let differences = self.differences(live);
        prose(ui, &if differences.is_empty() { "None differs.".to_owned() } else { differences.join("\n") });
        subheading(ui, "Readouts when pinned");
        for readout in &self.lab.readouts {
            let value = self.snapshot.reading(readout.name);
            if let Some(value) =
                value.filter(|_| live.snapshot.shown_readouts.iter().any(|name| name == readout.name))
            {
                prose(ui, &format!("{}:  {}", readout.label, readout_text(readout, value)));
            }
        }
        ui.separator();
        heading.inner.then_some(Action::Close(Closable::Ghost))
    }

    fn differences(&self, live: &Shown) -> Vec<String> {
        let difference = |(param, value): (&Param, &Value)| {
            let pinned = setting_text(param, self.params.value(param.name));
            let now = setting_text(param, value);
            let other = if matches!(param.kind, Kind::Path(_)) {
                "another of that name"
            } else {
                "slightly different"
            };
            let now = if now == pinned { other } else { &now };
            format!("{}:  {pinned} → {now}", param.caption())
        };
        let mut differences: Vec<String> = live.params.differences(&self.params).map(difference).collect();
        if live.lab.definition_text() != self.lab.definition_text() {
            differences.push(format!("The {}'s text differs.", self.lab.name));
        }
        if live.setup.seed != self.seed {
            differences.push(format!("seed:  {} → {}", self.seed, live.setup.seed));
        }
        differences
    }
}
