//! A class's hand-ins, summed up for its teacher.

use std::rc::Rc;

use egui::{Context, Grid, Label, Rect, ScrollArea, Sense, Ui, vec2};

use super::figure_tools::window;
use crate::Sheet;
use crate::app::action::{Action, Closable};
use crate::app::purpose::Purpose;
use crate::app::style::subheading;
use crate::figure::Ink;
use crate::homework::grade::{Gradebook, Poll};
use crate::plot::Theme;

/// The length of the bar of an answer that everyone gave, in points.
const BAR_LENGTH: f32 = 110.0;

/// The most answers that are listed for one question. Typed numbers can all differ, and the exported summary has them all.
const MOST_ANSWERS: usize = 8;

pub struct GradebookWindow {
    book: Gradebook,
    overview: Vec<[String; 6]>,
    polls: Vec<Poll>,
}

impl GradebookWindow {
    pub fn new(book: Gradebook) -> Self {
        Self { overview: book.overview(), polls: book.polls(), book }
    }

    pub fn ui(&self, context: &Context, theme: Theme) -> Vec<Action> {
        let mut actions = Vec::new();
        let mut is_open = true;
        window(context, "Hand-ins", vec2(720.0, 540.0)).open(&mut is_open).show(context, |ui| {
            let export = |name, sheet: Sheet| Action::AskForPath(Purpose::Sheet(name, Rc::new(sheet)));
            ui.horizontal_wrapped(|ui| {
                let steps = ui.button("Export every step as CSV…").clicked();
                actions.extend(steps.then(|| export("grades", self.book.steps())));
                let summary = ui.button("Export the first answers as CSV…").clicked();
                actions.extend(summary.then(|| export("first-answers", self.book.summary())));
            });
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.contents_ui(ui, theme));
        });
        actions.extend((!is_open).then_some(Action::Close(Closable::Gradebook)));
        actions
    }

    fn contents_ui(&self, ui: &mut Ui, theme: Theme) {
        let unread = self.book.unread.iter().map(|cause| format!("Left out: {cause}"));
        for warning in unread.chain(self.book.warnings.iter().cloned()) {
            ui.colored_label(ui.visuals().error_fg_color, warning);
        }
        ui.add_space(4.0);
        Grid::new("students").striped(true).spacing(vec2(18.0, 4.0)).show(ui, |ui| {
            for (index, row) in self.overview.iter().enumerate() {
                for cell in row {
                    if index == 0 {
                        ui.weak(cell)
                    } else {
                        ui.label(cell)
                    };
                }
                ui.end_row();
            }
        });
        for poll in &self.polls {
            ui.add_space(4.0);
            subheading(ui, &poll.heading());
            ui.add(Label::new(&poll.question).wrap());
            poll_ui(ui, poll, theme);
        }
    }
}

fn poll_ui(ui: &mut Ui, poll: &Poll, theme: Theme) {
    for (answer, count) in poll.answers.iter().take(MOST_ANSWERS) {
        ui.horizontal(|ui| {
            let (track, _) = ui.allocate_exact_size(vec2(BAR_LENGTH, 9.0), Sense::hover());
            let bar = Rect::from_min_size(
                track.min,
                vec2(BAR_LENGTH * *count as f32 / poll.answered() as f32, 9.0),
            );
            ui.painter().rect_filled(track, 2.0, theme.desk());
            ui.painter().rect_filled(
                bar,
                2.0,
                theme.colour(if answer.is_right { Ink::Control } else { Ink::Warning }),
            );
            let verdict = if answer.is_right { "right" } else { "wrong" };
            ui.add(Label::new(format!("{count} {verdict}:  {}", answer.text)).truncate());
        });
    }
    if let rarer @ 1.. = poll.answers.len().saturating_sub(MOST_ANSWERS) {
        ui.weak(format!("The exported table has {rarer} more."));
    }
}
