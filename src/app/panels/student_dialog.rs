//! What the window asks before one student's work gives way to another's.

use egui::{Button, Context, Id, Modal, Ui};

use crate::app::action::{Action, Closable};
use crate::app::purpose::Purpose;
use crate::app::style::modal_width;
use crate::error::excerpt;
use crate::homework::Portfolio;

pub struct StudentDialog {
    /// The work of a hand-in that has been opened, if that is the reason for asking.
    pub incoming: Option<Portfolio>,
}

/// Whose work a `portfolio` is, and how much.
fn described(portfolio: &Portfolio) -> String {
    let tally = portfolio.tally();
    let whose = if portfolio.student.is_empty() {
        "of someone without a name".to_owned()
    } else {
        format!("of {}", excerpt(&portfolio.student))
    };
    format!("the work {whose}, with {} of {} steps done", tally.done, tally.steps)
}

impl StudentDialog {
    /// Draws the dialog over the `present` work, which cannot be removed while a file `is_being_written`.
    pub fn ui(&self, context: &Context, present: &Portfolio, is_being_written: bool) -> Option<Action> {
        let modal = Modal::new(Id::unique("student dialog")).show(context, |ui| {
            ui.set_width(modal_width(context));
            ui.heading(if self.incoming.is_some() {
                "Whose work is to go on here?"
            } else {
                "Start as someone else"
            });
            ui.add_space(4.0);
            if let Some(incoming) = &self.incoming {
                ui.label(format!("The hand-in holds {}.", described(incoming)));
            }
            let has_work = !present.begun().is_empty();
            ui.label(match has_work {
                true => format!(
                    "This course holds {}. Going on as someone else removes that, so hand it in first.",
                    described(present)
                ),
                false => "No lesson has been begun here.".to_owned(),
            });
            ui.add_space(4.0);
            ui.horizontal_wrapped(|ui| self.buttons_ui(ui, has_work, is_being_written)).inner
        });
        modal.should_close().then_some(Action::Close(Closable::StudentDialog)).or(modal.inner)
    }

    fn buttons_ui(&self, ui: &mut Ui, has_work: bool, is_being_written: bool) -> Option<Action> {
        let mut action = None;
        if has_work && ui.button("Hand it in first…").clicked() {
            action = Some(Action::AskForPath(Purpose::HandIn(String::new())));
        }
        let verb = match (&self.incoming, has_work) {
            (Some(_), _) => "Go on with the hand-in alone",
            (None, true) => "Remove it and start",
            (None, false) => "Start",
        };
        if ui.add_enabled(!is_being_written, Button::new(verb)).clicked() {
            action = Some(Action::StartAsSomeoneElse(self.incoming.clone().map(Box::new)));
        }
        if let Some(incoming) = self.incoming.as_ref().filter(|_| ui.button("Both are mine").clicked()) {
            action = Some(Action::AddWork(Box::new(incoming.clone())));
        }
        action.or(ui.button("Cancel").clicked().then_some(Action::Close(Closable::StudentDialog)))
    }
}
