//! A student's work as one HTML file that needs nothing else.
//!
//! The file holds no hidden copy of the work. `read` takes it from the very text that a teacher sees, so the words below are the
//! file's format, and must stay as they are.

use std::fmt::Write;
use std::path::Path;

use super::work::{Attempt, Picture, Portfolio, StepWork, Tally, Work};
use crate::experiment::report::html;
use crate::platform::files;
use crate::plot::export::escape;

const STYLE: &str = include_str!("../../assets/hand-in.css");

pub(super) const AFTER_NAME: &str = ": work in popscope";
pub(super) const NAMELESS_TITLE: &str = "Work in popscope";
pub(super) const AFTER_RETIRED_STEP: &str = " (the lesson has changed since)";
pub(super) const BEFORE_HINTS: &str = "hints taken: ";

/// The terms in a step's list.
pub(super) mod term {
    pub const OPENED: &str = "Opened";
    pub const QUESTION: &str = "Question";
    pub const FIRST_ANSWER: &str = "First answer";
    pub const LAST_ANSWER: &str = "Last answer";
    pub const HELP: &str = "Help";
    pub const GOAL: &str = "Goal";
    pub const RESULT: &str = "Result";
    pub const NOTE: &str = "Note";
    pub const FIGURE: &str = "Figure";
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct HandIn {
    /// When it was made, by the student's clock, as in `2027-01-02 10:15 +01:00`. The first release wrote no date.
    pub date: String,
    pub portfolio: Portfolio,
}

impl StepWork {
    /// What has come of the step's goal, in the words of a hand-in.
    pub(super) fn goal_result(&self) -> &'static str {
        match (self.was_shown, self.is_met) {
            (true, true) => "shown",
            (true, false) => "shown, but not met",
            (false, true) => "met",
            (false, false) => "not met",
        }
    }
}

impl HandIn {
    pub const EXTENSIONS: &[&str] = &["html", "htm"];

    /// Whether the file at `path` has the extension of a hand-in.
    pub fn is_likely_at(path: &Path) -> bool {
        Self::EXTENSIONS.contains(&files::extension(path).as_str())
    }

    /// The name to suggest for the file of this `student` at a `date`, without its extension. Any file system allows it.
    pub fn file_stem(student: &str, date: &str) -> String {
        // A name of 200 letters could pass the 255 bytes that a file's name may have.
        let name: String = student.chars().take(50).collect();
        let is_separator = |sign: char| sign.is_ascii() && !sign.is_alphanumeric() || sign.is_whitespace();
        let words = name.split(is_separator).chain(date.split(' ').next()).chain(["popscope"]);
        words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-")
    }

    /// The HTML page, with every lesson that was begun.
    pub fn to_html(&self) -> String {
        let title = match self.portfolio.student.trim() {
            "" => NAMELESS_TITLE.to_owned(),
            name => escape(name) + AFTER_NAME,
        };
        let lessons: String =
            self.portfolio.begun().into_iter().map(|(title, work)| self.lesson_html(title, work)).collect();
        let lessons = if lessons.is_empty() { "<p>No lesson has been begun.</p>\n" } else { &lessons };
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n<h1>{title}</h1>\n\
             <p class=\"tally\">Made on <time>{}</time>. Open this file in popscope to go on with the work.</p>\n{lessons}\
             <footer>Made by popscope {}.</footer>\n</html>\n",
            escape(&self.date),
            env!("CARGO_PKG_VERSION")
        )
    }

    fn lesson_html(&self, title: &str, work: &Work) -> String {
        let Tally { steps, opened, done, questions, right_at_first, goals, met_unaided } = work.tally();
        let among =
            if opened < steps { format!(" Among the {opened} that were opened:") } else { String::new() };
        let mut text = format!(
            "<section>\n<h2>{}</h2>\n<p class=\"tally\">{done} of {steps} steps done.{among} {right_at_first} of {questions} first \
             answers right. {met_unaided} of {goals} goals met without being shown.</p>\n",
            html(title),
        );
        for (number, step) in (1..).zip(&work.steps) {
            text += &self.step_html(&format!("{number}. {}", html(&step.title)), step);
        }
        for step in &work.retired {
            text += &self.step_html(&(html(&step.title) + AFTER_RETIRED_STEP), step);
        }
        text + "</section>\n"
    }

    /// The HTML of the work on one step. The `heading` is HTML already.
    fn step_html(&self, heading: &str, step: &StepWork) -> String {
        let picture = step.picture_id.map(|id| self.portfolio.pictures.get(&id));
        let mut rows = rows_of(step);
        rows.extend((picture == Some(None)).then(|| (term::FIGURE, "was added, but is missing".to_owned())));
        let mut text = format!("<h3>{heading}</h3>\n<dl>\n");
        for (term, value) in rows {
            writeln!(text, "<dt>{term}</dt><dd>{value}</dd>").expect("writing to memory cannot fail");
        }
        text += "</dl>\n";
        text.extend(picture.flatten().map(|picture| picture_html(picture)));
        text
    }
}

/// The terms of a step's list, each with its value as HTML.
fn rows_of(step: &StepWork) -> Vec<(&'static str, String)> {
    let mut rows = Vec::from_iter((!step.was_opened).then(|| (term::OPENED, "no".to_owned())));
    rows.extend(step.question.as_ref().map(|question| (term::QUESTION, html(question))));
    if step.question.is_some() && step.was_opened {
        rows.push((term::FIRST_ANSWER, step.first_answer.as_ref().map_or("none".to_owned(), attempt_html)));
        let later = step.last_answer.as_ref().filter(|last| Some(*last) != step.first_answer.as_ref());
        rows.extend(later.map(|attempt| (term::LAST_ANSWER, attempt_html(attempt))));
        rows.extend(step.was_told.then(|| (term::HELP, "was told the answer".to_owned())));
    }
    rows.extend(step.goal.as_ref().map(|goal| (term::GOAL, html(goal))));
    if step.goal.is_some() && step.was_opened {
        let class = match (step.was_shown, step.is_met) {
            (true, _) => "shown",
            (false, true) => "right",
            (false, false) => "wrong",
        };
        let result = format!("<span class=\"{class}\">{}</span>", step.goal_result());
        rows.push((term::RESULT, format!("{result}, {BEFORE_HINTS}{}", step.hints_taken)));
    }
    if !step.note.is_empty() {
        let lines: Vec<String> = step.note.split('\n').map(escape).collect();
        rows.push((term::NOTE, format!("<span class=\"note\">{}</span>", lines.join("\n"))));
    }
    rows
}

fn attempt_html(attempt: &Attempt) -> String {
    let verdict = if attempt.is_right { "right" } else { "wrong" };
    format!("{} <span class=\"{verdict}\">{verdict}</span>", html(&attempt.text))
}

fn picture_html(Picture { png_in_base64, command }: &Picture) -> String {
    format!(
        "<figure><img alt=\"The step's figures\" src=\"data:image/png;base64,{}\">\n<figcaption><code>{}</code></figcaption></figure>\n",
        escape(png_in_base64),
        escape(command)
    )
}
