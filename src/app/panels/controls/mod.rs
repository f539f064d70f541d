//! The panel of controls, made from the lab's declarations.

mod editors;
mod number;
mod swipe;

use egui::{Button, CollapsingHeader, RichText, Ui};

use super::{Leverage, Wish};
use crate::Value;
use crate::app::action::Action;
use crate::app::purpose::Purpose;
use crate::app::shortcut::Shortcut;
use crate::app::style::named;
use crate::engine::Shown;
use crate::param::{Kind, Limits, Param, Params};
use crate::value::changes;

pub use number::number_field;

/// What the user did with a control.
enum Edit {
    Set(Value),
    ChooseFile,
    /// Starts a wave, whose period is given in seconds of real time.
    Swing(f64),
    FollowFile,
}

pub struct Controls<'a> {
    pub shown: &'a Shown,
    /// The parameters as the user last set them, which may be ahead of what is shown.
    pub params: &'a Params,
    /// The only controls to show, in a lesson or a presentation.
    pub chosen: Option<Vec<&'a Param>>,
    /// Whether the controls are disabled until the student has made a prediction.
    pub is_locked: bool,
    pub leverage: Option<Leverage>,
}

impl Controls<'_> {
    pub fn ui(&self, ui: &mut Ui) -> Vec<Action> {
        if let Some(chosen) = &self.chosen {
            let controls =
                |ui: &mut Ui| chosen.iter().filter_map(|param| self.control_ui(ui, param)).collect();
            let actions = ui.add_enabled_ui(!self.is_locked, controls).inner;
            if self.is_locked {
                ui.weak("Make your prediction first.");
            }
            return actions;
        }
        let mut actions = Vec::from_iter(
            self.leverage.as_ref().and_then(|leverage| leverage.heading_ui(ui, &self.shown.lab)),
        );
        let size = egui::vec2(ui.available_width(), 0.0);
        let wide = |text: &'static str| Button::new(text).min_size(size);
        if self.shown.snapshot.has_prompts {
            actions.extend(
                ui.add(wide("Lead me through the file")).clicked().then_some(Action::BeginWalkthrough),
            );
        }
        if self.shown.lab.definition.is_some() {
            actions.extend(Shortcut::EditText.button(ui, wide("Edit the circuit")));
        }
        actions.extend(self.group_ui(ui, false));
        CollapsingHeader::new("More").show_unindented(ui, |ui| {
            actions.extend(self.group_ui(ui, true));
            actions.extend(seed_ui(ui, self.shown.setup.seed));
            actions.extend(Shortcut::Reset.button(ui, Button::new("Reset to defaults")));
        });
        actions
    }

    fn group_ui(&self, ui: &mut Ui, folded: bool) -> Vec<Action> {
        let group = self.shown.lab.params.iter().filter(|param| param.folded == folded);
        group.filter_map(|param| self.control_ui(ui, param)).collect()
    }

    fn control_ui(&self, ui: &mut Ui, param: &Param) -> Option<Action> {
        if !(param.applies)(self.params) {
            return None;
        }
        let suggestions = self.shown.snapshot.suggestions.iter().find(|(name, _)| name == param.name);
        let control = editors::Control {
            param,
            value: self.params.value(param.name),
            default: param.default_in(self.params),
            is_moving: self.shown.moving.iter().any(|name| name == param.name),
            suggestions: suggestions.map_or(&[], |(_, values)| values),
        };
        let edit = ui.push_id(param.name, |ui| control.ui(ui)).inner;
        // A lesson or a presentation may show figures of any page.
        let snapshot = &self.shown.snapshot;
        if !snapshot.are_figures_chosen && param.idle_on.contains(&snapshot.page.as_str()) {
            ui.label(RichText::new("No effect on this page's figures").small().weak());
        }
        self.leverage.iter().for_each(|leverage| leverage.bar_ui(ui, &self.shown.lab, param));
        ui.add_space(2.0);
        Some(match edit? {
            Edit::Set(value) => Action::Change(changes![param.name => value]),
            Edit::Swing(seconds) => Action::Swing(param.name, seconds),
            Edit::FollowFile => Wish::OpenTrack(Some(param.name)).into(),
            Edit::ChooseFile => Action::AskForPath(Purpose::data_for(param)),
        })
    }
}

fn seed_ui(ui: &mut Ui, seed: u64) -> Option<Action> {
    const LIMITS: Limits = Limits { min: 0.0, max: 1e15, whole: true };
    let help = "The seed of everything random. Changing it starts the run again.";
    let typed = editors::row(ui, "seed", help, |ui| {
        let next = named(ui.button("next"), "next seed").clicked().then(|| Value::from(seed as f64 + 1.0));
        number_field(ui, "seed", seed as f64, LIMITS, 0.05, "").or(next)
    })?;
    Some(match Kind::Scalar(LIMITS).accept("seed", &typed) {
        Ok(seed) => Action::Reseed(seed.as_number().unwrap_or_default() as u64),
        Err(error) => Action::ShowError(error),
    })
}
