//! Taking a lesson.

use egui::{Align, Button, Layout, RichText, Ui};

use crate::app::action::{Action, Closable};
use crate::app::shortcut::Shortcut;
use crate::app::style::{heading, marked, named, prose, subheading};
use crate::engine::Snapshot;
use crate::figure::{Ink, plain};
use crate::param::Params;
use crate::plot::Theme;
use crate::plot::fonts::bold_font;
use crate::scene::lesson::{self, Goal, Lesson, Question, Step};

/// A narrower panel has shorter buttons, in points.
const WORDY_WIDTH: f32 = 210.0;

/// A lesson, and how far the student has come in its present step.
#[derive(Clone)]
pub struct Course {
    lesson: Lesson,
    index: usize,
    answer: Option<usize>,
    /// The model time since which the goal's conditions have held.
    held_since: Option<f64>,
    pub is_met: bool,
}

impl Course {
    fn at(lesson: Lesson, index: usize) -> Self {
        Self { lesson, index, answer: None, held_since: None, is_met: false }
    }

    pub fn begin(lesson: Lesson) -> Self {
        Self::at(lesson, 0)
    }

    /// The present step, from its start.
    pub fn again(self) -> Self {
        Self::at(self.lesson, self.index)
    }

    pub fn previous(self) -> Self {
        Self::at(self.lesson, self.index.saturating_sub(1))
    }

    /// Past the last step, the next lesson of the course begins.
    pub fn next(self) -> Option<Self> {
        if self.is_at_last_step() {
            return self.next_lesson().cloned().map(Self::begin);
        }
        Some(Self::at(self.lesson, self.index + 1))
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }

    fn is_at_last_step(&self) -> bool {
        self.index + 1 == self.lesson.steps.len()
    }

    /// The lesson after this one in the built-in course.
    fn next_lesson(&self) -> Option<&'static Lesson> {
        lesson::course().iter().skip_while(|lesson| lesson.title != self.lesson.title).nth(1)
    }

    /// Checks the goal against a snapshot of this step's scene. Once met, it stays met.
    pub fn watch(&mut self, params: &Params, snapshot: &Snapshot) {
        let Some(goal) = &self.lesson.steps[self.index].goal else { return };
        let now = snapshot.time;
        let holds = !snapshot.readings_are_pending && goal.holds(params, &snapshot.readings);
        self.held_since = holds.then(|| self.held_since.unwrap_or(now).min(now));
        self.is_met |= self.held_since.is_some_and(|since| now - since >= goal.hold);
    }

    pub fn ui(&mut self, ui: &mut Ui, theme: Theme) -> Option<Action> {
        let Lesson { title, steps } = &self.lesson;
        let step = &steps[self.index];
        subheading(ui, &format!("{} · {} of {}", plain(title), self.index + 1, steps.len()));
        heading(ui, &step.title);
        for paragraph in step.text.split("\n\n") {
            prose(ui, &paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
        }
        if let Some(question) = &step.question {
            question_ui(ui, question, &mut self.answer, theme);
        }
        self.goal_ui(ui, step.goal.as_ref()?, theme)
    }

    fn goal_ui(&self, ui: &mut Ui, goal: &Goal, theme: Theme) -> Option<Action> {
        subheading(ui, "Goal");
        prose(ui, &goal.text);
        if self.is_met {
            verdict_ui(ui, "✓ Goal met", Ink::Control, theme);
            prose(ui, &goal.why);
            return None;
        }
        let row = ui.horizontal(|ui| {
            ui.weak(if self.held_since.is_some() { "Hold it there…" } else { "Not met yet." });
            !goal.solution.is_empty() && ui.button("Show me").clicked()
        });
        row.inner.then(|| Action::Change(goal.solution.clone()))
    }

    pub fn buttons_ui(&self, ui: &mut Ui) -> Vec<Action> {
        let is_narrow = ui.available_width() < WORDY_WIDTH;
        let next = match (self.is_at_last_step(), self.next_lesson()) {
            (false, _) => "Next",
            (true, Some(_)) if is_narrow => "Next",
            (true, Some(_)) => "Next lesson",
            (true, None) => "Finish",
        };
        let Step { goal, question, .. } = self.step();
        let is_answered = question.as_ref().is_none_or(|question| self.answer == Some(question.answer));
        let is_done = is_answered && (goal.is_none() || self.is_met);
        let mut actions = Vec::new();
        ui.horizontal(|ui| {
            let leave = named(ui.button(if is_narrow { "×" } else { "Leave" }), "Leave the lesson");
            if leave.on_hover_text("Leave the lesson, and keep this scene with all its controls").clicked() {
                actions.push(Action::Close(Closable::Course));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                actions.extend(Shortcut::NextStep.button(ui, Button::new(next).selected(is_done)));
                ui.add_enabled_ui(self.index > 0, |ui| {
                    actions.extend(Shortcut::PreviousStep.button(ui, Button::new("Back")));
                });
            });
        });
        actions
    }
}

fn verdict_ui(ui: &mut Ui, text: &str, ink: Ink, theme: Theme) {
    ui.label(RichText::new(text).font(bold_font(12.5)).color(theme.colour(ink)));
}

fn question_ui(ui: &mut Ui, question: &Question, answer: &mut Option<usize>, theme: Theme) {
    subheading(ui, "Predict");
    prose(ui, &question.text);
    for (number, option) in (1..).zip(&question.options) {
        ui.radio_value(answer, Some(number), marked(option));
    }
    match *answer {
        None => {}
        Some(number) if number == question.answer => {
            verdict_ui(ui, "✓ Right", Ink::Control, theme);
            prose(ui, &question.why);
        }
        Some(_) => verdict_ui(ui, "Not quite. Try it, and choose again.", Ink::Warning, theme),
    }
}
