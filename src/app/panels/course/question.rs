//! A step's question, and the reply to each answer.

use egui::{Key, TextEdit, Ui};

use super::Course;
use super::page::verdict_ui;
use crate::app::action::Action;
use crate::app::shortcut::Shortcut;
use crate::app::style::{marked, named, prose, subheading};
use crate::app::workbench::Command;
use crate::figure::Ink;
use crate::homework::{Attempt, StepWork, is_same_text};
use crate::plot::Theme;
use crate::scene::lesson::{Answer, Question};

impl Course {
    pub(super) fn question_ui(
        &mut self,
        ui: &mut Ui,
        question: &Question,
        entry: &mut StepWork,
        theme: Theme,
    ) -> Option<Action> {
        subheading(ui, "Predict");
        prose(ui, &question.text);
        let given = match &question.answer {
            Answer::Choice { options, .. } => options_ui(ui, options, entry),
            Answer::Number { unit, .. } => self.number_ui(ui, unit, entry),
        };
        let mut action = None;
        if let Some(text) = given {
            let verdict = question.answer.judge(&text);
            self.is_draft_unreadable = verdict.is_none();
            if verdict.is_some() && entry.first_answer.is_none() && !question.then.moves.is_empty() {
                self.show_outcome();
                // The moves are timed in model time, so the run must be playing.
                action = Some(Action::Send(Command::Play(true)));
            }
            self.browsed_option =
                (entry.has_answered_rightly() && verdict == Some(false)).then(|| text.clone());
            verdict.into_iter().for_each(|is_right| entry.answer(Attempt { text: text.clone(), is_right }));
        }
        if self.is_draft_unreadable {
            verdict_ui(ui, "Type a number, such as 2.5.", Ink::Warning, theme);
        }
        reply_ui(ui, question, entry, theme);
        if let Some(option) = &self.browsed_option {
            let reply = reply_to(&question.answer, option).unwrap_or("That option is wrong.");
            subheading(ui, "Another option");
            prose(ui, &format!("“{option}”: {reply}"));
        }
        let can_replay = entry.first_answer.is_some() && !question.then.moves.is_empty();
        action.or((can_replay && ui.button("Watch it again").clicked())
            .then_some(Action::Shortcut(Shortcut::Reset)))
    }

    /// Draws the field for a numeric answer, and gives its text once it is handed in.
    fn number_ui(&mut self, ui: &mut Ui, unit: &str, entry: &StepWork) -> Option<String> {
        let last = entry.last_answer.as_ref().map_or("", |attempt| &attempt.text);
        if entry.has_answered_rightly() {
            ui.label(format!("Your answer: {last}"));
            return None;
        }
        let row = ui.horizontal(|ui| {
            let field =
                TextEdit::singleline(&mut self.draft).char_limit(40).desired_width(64.0).hint_text(last);
            let field = named(ui.add(field), "Your answer");
            ui.label(marked(unit));
            let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            ui.button("Check").clicked() || is_entered
        });
        row.inner.then(|| self.draft.trim().to_owned())
    }
}

/// Draws the options, and gives the one that was just chosen.
fn options_ui(ui: &mut Ui, options: &[String], entry: &StepWork) -> Option<String> {
    let is_chosen = |option: &String| {
        entry.last_answer.as_ref().is_some_and(|attempt| is_same_text(&attempt.text, option))
    };
    let clicked: Vec<&String> =
        options.iter().filter(|option| ui.radio(is_chosen(option), marked(option)).clicked()).collect();
    clicked.first().map(|option| (*option).clone())
}

/// What the lesson says to the wrong option with this `text`, if anything.
fn reply_to<'a>(answer: &'a Answer, text: &str) -> Option<&'a str> {
    let Answer::Choice { options, replies, .. } = answer else { return None };
    let (_, reply) = options.iter().zip(replies).find(|(option, _)| is_same_text(option, text))?;
    Some(reply.as_str()).filter(|reply| !reply.is_empty())
}

fn reply_ui(ui: &mut Ui, question: &Question, entry: &mut StepWork, theme: Theme) {
    let Some(attempt) = &entry.last_answer else { return };
    match &question.answer {
        _ if attempt.is_right => verdict_ui(ui, "✓ Right", Ink::Control, theme),
        Answer::Number { value, unit, .. } if entry.was_told => {
            let space = if ["", "°"].contains(&unit.as_str()) { "" } else { " " };
            verdict_ui(ui, &format!("It is {value}{space}{unit}.").replace('-', "−"), Ink::Exact, theme);
        }
        Answer::Number { hint, .. } => {
            verdict_ui(ui, "Not quite.", Ink::Warning, theme);
            prose(ui, hint);
            entry.was_told = ui.button("Tell me").clicked();
            return;
        }
        Answer::Choice { .. } => {
            verdict_ui(ui, "Not quite. Look, and choose again.", Ink::Warning, theme);
            if let Some(reply) = reply_to(&question.answer, &attempt.text) {
                prose(ui, reply);
            }
            return;
        }
    }
    prose(ui, &question.why);
}
