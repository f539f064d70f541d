//! The panel of controls, made from the lab's declarations.

mod editors;
mod number;

use egui::{Button, CollapsingHeader, Ui};

use super::App;
use super::action::Action;
use super::dialog::Purpose;
use super::style::named;
use crate::Value;
use crate::engine::Status;
use crate::param::{Kind, Limits, Param, Params};
use crate::value::changes;

pub use number::number_field;

/// What the user did with a control.
enum Edit {
    Set(Value),
    ChooseFile,
}

impl App {
    /// The only controls to show, in a lesson or a presentation.
    pub(super) fn chosen_controls(&self, params: &Params) -> Option<Vec<&'static Param>> {
        let declared = |name: &str| params.declaration(name).ok();
        if let Some(course) = &self.course {
            return Some(course.step().controls.iter().filter_map(|name| declared(name)).collect());
        }
        self.presenting.then(|| self.presented_controls(params))
    }

    pub(super) fn controls_ui(&mut self, ui: &mut Ui, status: &Status, params: &Params) {
        if let Some(chosen) = self.chosen_controls(params) {
            return chosen.into_iter().for_each(|param| self.control_ui(ui, param, status, params));
        }
        let group =
            |folded: bool| status.snapshot.lab.params.iter().filter(move |param| param.folded == folded);
        group(false).for_each(|param| self.control_ui(ui, param, status, params));
        CollapsingHeader::new("More").show_unindented(ui, |ui| {
            group(true).for_each(|param| self.control_ui(ui, param, status, params));
            self.seed_ui(ui, status);
            self.button(ui, Button::new("Reset to defaults"), Action::Reset);
        });
    }

    fn control_ui(&mut self, ui: &mut Ui, param: &'static Param, status: &Status, params: &Params) {
        if !(param.applies)(params) {
            return;
        }
        let suggestions = status.snapshot.suggestions.iter().find(|(name, _)| *name == param.name);
        let control = editors::Control {
            param,
            value: params.value(param.name),
            default: param.default_in(params),
            is_moving: status.moving.contains(&param.name),
            suggestions: suggestions.map_or(&[], |(_, values)| values),
        };
        match ui.push_id(param.name, |ui| control.ui(ui)).inner {
            Some(Edit::Set(value)) => self.change(changes![param.name => value]),
            Some(Edit::ChooseFile) => self.ask_for_path(Purpose::Data(param)),
            None => {}
        }
        ui.add_space(2.0);
    }

    fn seed_ui(&mut self, ui: &mut Ui, status: &Status) {
        let limits = Limits { min: 0.0, max: 1e15, whole: true };
        let typed = editors::row(
            ui,
            "seed",
            "The seed of everything random. Changing it starts the run again.",
            |ui| {
                let next = named(ui.button("next"), "next seed")
                    .clicked()
                    .then(|| Value::from(status.setup.seed as f64 + 1.0));
                number_field(ui, "seed", status.setup.seed as f64, limits, 0.05, "").or(next)
            },
        );
        match typed.map(|value| Kind::Scalar(limits).accept("seed", &value)) {
            Some(Ok(seed)) => self.load(
                self.present_scene()
                    .unwrap_or_else(|| status.setup.clone())
                    .with_seed(seed.as_number().unwrap_or_default() as u64),
            ),
            Some(Err(error)) => self.complain(&error),
            None => {}
        }
    }
}
