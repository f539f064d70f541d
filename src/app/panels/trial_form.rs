//! What the windows of sweeps and of fits share: both run the scene many times, beside the live one.

use egui::{ComboBox, Ui};

use super::controls::number_field;
use crate::app::style::{marked, named};
use crate::engine::Shown;
use crate::labs::Lab;
use crate::param::{Kind, Limits};
use crate::{Result, Scene};

/// Edits a number of a form, and gives the message for one that is not allowed.
pub fn field_ui(ui: &mut Ui, name: &str, number: &mut f64, limits: Limits) -> Result<()> {
    let per_point = if limits.whole { 0.1 } else { 0.01 * number.abs().max(0.1) };
    if let Some(value) = number_field(ui, name, *number, limits, per_point, "") {
        *number = Kind::Scalar(limits).accept(name, &value)?.as_number().unwrap_or(*number);
    }
    Ok(())
}

/// Draws the menu with this `name`, which chooses one `column` of the `lab`'s readouts.
pub fn column_ui(ui: &mut Ui, name: &str, column: &mut String, lab: &Lab) {
    let words = lab.readout_of(column).map(|readout| readout.words_for(column)).unwrap_or_default();
    let menu = ComboBox::from_id_salt(name).selected_text(marked(&words));
    let menu = menu.width(190.0).height(420.0).show_ui(ui, |ui| {
        for readout in &lab.readouts {
            for own in &readout.columns {
                ui.selectable_value(column, own.clone(), marked(&readout.words_for(own)))
                    .on_hover_text(marked(&readout.help));
            }
        }
    });
    named(menu.response, name);
}

/// Whether each run plays the scene's own cues and tracks. Until the user says so, that depends on the scene.
#[derive(Default)]
pub struct Timing(Option<bool>);

impl Timing {
    fn applies_to(shown: &Shown) -> bool {
        !shown.setup.cues.is_empty() || shown.setup.tracks().next().is_some()
    }

    pub fn plays(&self, shown: &Shown) -> bool {
        // A preset's cues are a demonstration. A user's track, and the cues of their own network, are usually the experiment.
        let is_usual = shown.lab.definition.is_some() || shown.setup.tracks().next().is_some();
        Self::applies_to(shown) && self.0.unwrap_or(is_usual)
    }

    pub fn ui(&mut self, ui: &mut Ui, shown: &Shown) {
        let mut plays = self.plays(shown);
        if Self::applies_to(shown)
            && ui.checkbox(&mut plays, "Play the scene's timed changes in each run").changed()
        {
            self.0 = Some(plays);
        }
    }

    /// A sentence on how each run goes.
    pub fn words(&self, shown: &Shown) -> &'static str {
        match self.plays(shown) {
            true => "Each run starts as Restart would, without waves.",
            false => "Each run holds the other values as they are now.",
        }
    }

    /// The scene of each run. It plays the cues and tracks, or else has the present values held still until it has settled.
    pub fn scene(&self, shown: &Shown) -> Result<Scene> {
        let mut scene = match self.plays(shown) {
            true => shown.setup.clone(),
            false => Scene { params: shown.params.clone(), seed: shown.setup.seed, ..Scene::of(&shown.lab) },
        };
        scene.movers.retain(|mover| mover.as_track().is_some());
        scene.changed(&shown.snapshot.assumed)
    }
}
