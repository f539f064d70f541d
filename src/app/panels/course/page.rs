//! A lesson's page in the side panel: its text, its goal, the student's note, and the buttons that turn it.

use egui::{Align, Button, CollapsingHeader, Layout, RichText, ScrollArea, TextEdit, Ui, vec2};

use super::Course;
use crate::app::action::{Action, Closable};
use crate::app::notebook::Notebook;
use crate::app::panels::dialog::BROWSER_CAVEAT;
use crate::app::purpose::Purpose;
use crate::app::shortcut::Shortcut;
use crate::app::style::{heading, marked, named, prose, subheading};
use crate::figure::{Ink, plain};
use crate::homework::StepWork;
use crate::param::Params;
use crate::platform::dialog::HAS_PATHS;
use crate::plot::Theme;
use crate::plot::fonts::bold_font;
use crate::scene::lesson::{Download, Goal};

/// The width of the panel below which its buttons are shorter, in points.
const WORDY_WIDTH: f32 = 210.0;

/// The greatest length of a student's note, in characters.
const LONGEST_NOTE: usize = 20_000;

pub fn verdict_ui(ui: &mut Ui, text: &str, ink: Ink, theme: Theme) {
    ui.label(RichText::new(text).font(bold_font(12.5)).color(theme.colour(ink)));
}

fn paragraphs_ui(ui: &mut Ui, text: &str) {
    for paragraph in text.trim().split("\n\n").filter(|paragraph| !paragraph.is_empty()) {
        prose(ui, &paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
    }
}

impl Course {
    /// An id for the present page, so that each page keeps its own scroll position.
    pub fn page_id(&self) -> (String, usize) {
        (self.title().to_owned(), self.page)
    }

    pub fn ui(&mut self, ui: &mut Ui, params: &Params, notebook: &mut Notebook, theme: Theme) -> Vec<Action> {
        if self.is_on_summary() {
            return Vec::from_iter(self.summary_ui(ui, notebook));
        }
        let lesson = std::rc::Rc::clone(&self.lesson);
        let script = &lesson.steps[self.page].script;
        subheading(ui, &format!("{} · {} of {}", plain(self.title()), self.page + 1, lesson.steps.len()));
        if self.page == 0 && !lesson.cover.teaches.is_empty() {
            ui.scope(|ui| {
                ui.visuals_mut().override_text_color = Some(theme.weak_text());
                paragraphs_ui(ui, &lesson.cover.teaches);
            });
        }
        heading(ui, &script.title);
        paragraphs_ui(ui, &script.text);

        let before = self.entry(notebook);
        let mut entry = before.clone();
        let mut actions = Vec::new();
        if let Some(question) = &script.question {
            actions.extend(self.question_ui(ui, question, &mut entry, theme));
        }
        if !self.is_locked(notebook) {
            script.download.iter().for_each(|download| download_ui(ui, download));
            actions.extend(
                script.goal.as_ref().and_then(|goal| self.goal_ui(ui, goal, params, &mut entry, theme)),
            );
        }
        actions.extend(note_ui(ui, &mut entry));
        if entry != before {
            // What has just appeared may lie below the panel's edge.
            if entry.note == before.note {
                ui.scroll_to_cursor(Some(Align::BOTTOM));
            }
            self.keep(entry, notebook);
            ui.ctx().request_repaint();
        }
        actions
    }

    fn goal_ui(
        &self,
        ui: &mut Ui,
        goal: &Goal,
        params: &Params,
        entry: &mut StepWork,
        theme: Theme,
    ) -> Option<Action> {
        subheading(ui, "Goal");
        prose(ui, &goal.text);
        if entry.is_met {
            let verdict = match (self.is_freshly_met, entry.was_shown) {
                (false, _) => "✓ Met earlier",
                (true, true) => "✓ Goal met, as shown",
                (true, false) => "✓ Goal met",
            };
            verdict_ui(ui, verdict, Ink::Control, theme);
            prose(ui, &goal.why);
            return None;
        }
        let verdict =
            self.verdict.as_ref().filter(|(tried, _)| *tried == self.basis).map(|(_, failure)| failure);
        for (index, trial) in goal.trials.iter().enumerate() {
            let is_passed =
                verdict.is_some_and(|failure| failure.as_ref().is_none_or(|failure| failure.trial > index));
            prose(ui, &format!("{} {}", if is_passed { "✓" } else { "○" }, trial.text));
            if let Some(failure) = verdict.and_then(Option::as_ref).filter(|failure| failure.trial == index) {
                ui.weak(format!("In this trial: {}.", failure.evidence.trim_end_matches('.')));
            }
        }
        for hint in goal.hints.iter().take(entry.hints_taken) {
            prose(ui, &format!("Hint: {hint}"));
        }
        let state = match self.stopwatch.since {
            Some(_) => "Hold it there…",
            None if goal.has_unrelated_lesion(params) => "Heal the neurons first.",
            None if !self.player.is_done() => "Watch…",
            None => "Not met yet.",
        };
        let has_hints_left = entry.hints_taken < goal.hints.len();
        let row = ui.horizontal_wrapped(|ui| {
            ui.weak(state);
            let offers_help = has_hints_left || !goal.route.moves.is_empty();
            offers_help && ui.button(if has_hints_left { "Hint" } else { "Show me" }).clicked()
        });
        entry.hints_taken += usize::from(row.inner && has_hints_left);
        let shows = row.inner && !has_hints_left;
        entry.was_shown |= shows;
        shows.then_some(Action::ShowRoute)
    }

    fn summary_ui(&self, ui: &mut Ui, notebook: &Notebook) -> Option<Action> {
        let cover = &self.lesson.cover;
        subheading(ui, &plain(&cover.title));
        heading(ui, "Summary");
        paragraphs_ui(ui, &cover.summary);
        if !cover.reading.is_empty() {
            subheading(ui, "To read");
        }
        for reading in &cover.reading {
            prose(ui, reading);
        }
        subheading(ui, "Your work");
        for entry in notebook.work(self.title()).iter().flat_map(|work| &work.steps) {
            prose(ui, &format!("{} {}", if entry.is_done() { "✓" } else { "○" }, entry.title));
        }
        let is_asked = ui.button("Hand in your work…").clicked();
        if !HAS_PATHS {
            ui.weak(BROWSER_CAVEAT);
        }
        is_asked.then(|| Action::AskForPath(Purpose::HandIn(String::new())))
    }

    /// Draws the buttons that turn the page. Each keeps its place and its size, so that a lesson can be clicked
    /// through.
    pub fn buttons_ui(&self, ui: &mut Ui, notebook: &Notebook) -> Vec<Action> {
        let is_narrow = ui.available_width() < WORDY_WIDTH;
        let size = vec2(if is_narrow { 48.0 } else { 60.0 }, 0.0);
        let next = if self.is_on_last_page() && self.next_lesson().is_none() { "Finish" } else { "Next" };
        let is_done = self.is_on_summary() || self.entry(notebook).is_done();
        let mut actions = Vec::new();
        ui.horizontal(|ui| {
            let leave = named(ui.button(if is_narrow { "×" } else { "Leave" }), "Leave the lesson");
            if leave.on_hover_text("Leave the lesson, and keep this scene with all its controls").clicked() {
                actions.push(Action::Close(Closable::Course));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                actions.extend(
                    Shortcut::NextStep.button(ui, Button::new(next).min_size(size).selected(is_done)),
                );
                ui.add_enabled_ui(self.page > 0, |ui| {
                    actions.extend(Shortcut::PreviousStep.button(ui, Button::new("Back").min_size(size)));
                });
            });
        });
        actions
    }
}

fn download_ui(ui: &mut Ui, download: &Download) {
    ui.horizontal_wrapped(|ui| {
        ui.hyperlink_to(marked(&crate::figure::verbatim(&download.name)), &download.link)
            .on_hover_text(&download.link);
        if ui.button("Copy link").clicked() {
            ui.ctx().copy_text(download.link.clone());
        }
    });
}

fn note_ui(ui: &mut Ui, entry: &mut StepWork) -> Option<Action> {
    let has_any = !entry.note.is_empty() || entry.picture_id.is_some();
    ui.add_space(4.0);
    let section =
        CollapsingHeader::new("Your note and figure").default_open(has_any).show_unindented(ui, |ui| {
            ScrollArea::vertical().max_height(110.0).show(ui, |ui| {
                let field = TextEdit::multiline(&mut entry.note).char_limit(LONGEST_NOTE).desired_rows(3);
                named(ui.add(field.desired_width(f32::INFINITY).hint_text("What did you see?")), "Note");
            });
            let row = ui.horizontal_wrapped(|ui| {
                let verb =
                    if entry.picture_id.is_some() { "Replace the figure" } else { "Add the present figure" };
                let is_asked = ui
                    .button(verb)
                    .on_hover_text("It goes into what you hand in, with its command")
                    .clicked();
                entry.picture_id.take_if(|_| named(ui.button("Remove"), "Remove the figure").clicked());
                is_asked
            });
            row.inner
        });
    (section.body_returned == Some(true)).then_some(Action::AttachPicture)
}
