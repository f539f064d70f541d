//! Taking a lesson.

use egui::{Align, Button, Layout, RichText, Ui};

use super::App;
use super::action::Action;
use super::guide::heading_ui;
use super::style::{marked, named, prose, subheading};
use crate::engine::Snapshot;
use crate::figure::Ink;
use crate::plot::Theme;
use crate::scene::lesson::{self, Goal, Lesson, Question, Step};

/// A lesson, and how far the student has come in its present step.
pub struct Course {
    lesson: Lesson,
    pub index: usize,
    answer: Option<usize>,
    /// The model time since which the goal's conditions have held.
    held_since: Option<f64>,
    is_met: bool,
}

impl Course {
    fn at(lesson: Lesson, index: usize) -> Self {
        Self { lesson, index, answer: None, held_since: None, is_met: false }
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }

    /// Checks the goal against a snapshot of this step's scene. Once met, it stays met.
    pub fn watch(&mut self, snapshot: &Snapshot) {
        let Some(goal) = self.lesson.steps[self.index].goal.as_ref() else { return };
        let now = snapshot.time();
        self.held_since =
            goal.holds(&snapshot.params, &snapshot.readings).then(|| self.held_since.unwrap_or(now).min(now));
        self.is_met |= self.held_since.is_some_and(|since| now - since >= goal.hold);
    }

    /// The lesson after this one in the built-in course.
    fn next_lesson(&self) -> Option<&'static Lesson> {
        lesson::course().iter().skip_while(|lesson| lesson.title != self.lesson.title).nth(1)
    }
}

fn verdict_ui(ui: &mut Ui, text: &str, ink: Ink, theme: Theme) {
    ui.label(RichText::new(text).font(crate::plot::theme::bold_font(12.5)).color(theme.colour(ink)));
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

/// Tells whether the student asks to be shown.
fn goal_ui(ui: &mut Ui, goal: &Goal, course: &Course, theme: Theme) -> bool {
    subheading(ui, "Goal");
    prose(ui, &goal.text);
    if course.is_met {
        verdict_ui(ui, "✓ Goal met", Ink::Control, theme);
        prose(ui, &goal.why);
        return false;
    }
    let row = ui.horizontal(|ui| {
        ui.weak(if course.held_since.is_some() { "Hold it there…" } else { "Not met yet." });
        !goal.solution.is_empty() && ui.button("Show me").clicked()
    });
    row.inner
}

impl App {
    pub(super) fn begin_lesson(&mut self, lesson: Lesson) {
        self.course = Some(Course::at(lesson, 0));
        self.go_to_step(0);
    }

    pub(super) fn go_to_step(&mut self, index: usize) {
        let Some(Course { lesson, .. }) = self.course.take() else { return };
        self.load(lesson.steps[index].scene.clone());
        self.course = Some(Course::at(lesson, index));
    }

    /// Forwards past the last step, the next lesson of the course begins.
    pub(super) fn walk_lesson(&mut self, forwards: bool) {
        let Some(course) = &self.course else { return };
        match (forwards, course.next_lesson()) {
            (false, _) => self.go_to_step(course.index.saturating_sub(1)),
            (true, _) if course.index + 1 < course.lesson.steps.len() => self.go_to_step(course.index + 1),
            (true, Some(next)) => self.begin_lesson(next.clone()),
            (true, None) => self.course = None,
        }
    }

    pub(super) fn lesson_ui(&mut self, ui: &mut Ui) {
        let (Some(course), theme) = (&mut self.course, self.preferences.theme) else { return };
        let step = &course.lesson.steps[course.index];
        subheading(
            ui,
            &format!(
                "{} · {} of {}",
                crate::figure::plain(&course.lesson.title),
                course.index + 1,
                course.lesson.steps.len()
            ),
        );
        heading_ui(ui, &step.title);
        for paragraph in step.text.split("\n\n") {
            prose(ui, &paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
        }
        if let Some(question) = &step.question {
            question_ui(ui, question, &mut course.answer, theme);
        }
        let solution = step
            .goal
            .as_ref()
            .filter(|goal| goal_ui(ui, goal, course, theme))
            .map(|goal| goal.solution.clone());
        if let Some(solution) = solution {
            self.change(solution);
        }
    }

    pub(super) fn lesson_buttons_ui(&mut self, ui: &mut Ui) {
        let Some(course) = &self.course else { return };
        let (is_first, is_last) = (course.index == 0, course.index + 1 == course.lesson.steps.len());
        let next = match (is_last, course.next_lesson()) {
            (false, _) => "Next",
            (true, Some(_)) => "Next lesson",
            (true, None) => "Finish",
        };
        let is_done = course.step().goal.as_ref().is_none_or(|_| course.is_met)
            && course.step().question.as_ref().is_none_or(|question| course.answer == Some(question.answer));
        ui.horizontal(|ui| {
            if named(ui.button("Leave"), "Leave the lesson")
                .on_hover_text("Keep this scene, with all its controls")
                .clicked()
            {
                self.course = None;
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.button(ui, Button::new(next).selected(is_done), Action::NextStep);
                ui.add_enabled_ui(!is_first, |ui| self.button(ui, Button::new("Back"), Action::PreviousStep));
            });
        });
    }
}
