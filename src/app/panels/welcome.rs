//! One line over the scene of a first start.

use egui::{Align, Layout, Ui};

use crate::app::action::{Action, Closable};
use crate::app::shortcut::Shortcut;
use crate::app::style::named;
use crate::scene::lesson;

pub fn ui(ui: &mut Ui) -> Vec<Action> {
    let mut actions = Vec::new();
    ui.horizontal(|ui| {
        ui.label("New here?");
        if ui.button("Take the course").clicked() {
            actions.push(Action::BeginLesson(lesson::course()[0].clone()));
        }
        if ui.button("Browse the gallery").clicked() {
            actions.push(Action::Shortcut(Shortcut::Gallery));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if named(ui.button("×"), "Not now").clicked() {
                actions.push(Action::Close(Closable::Welcome));
            }
        });
    });
    actions
}
