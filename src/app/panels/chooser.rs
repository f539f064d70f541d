//! Choosing the figures and controls of a presentation.

use egui::{Context, Id, Modal, ScrollArea, Ui};

use crate::app::action::{Action, Closable};
use crate::app::shortcut::Shortcut;
use crate::app::storage::Presented;
use crate::app::style::{marked, modal_width, named, subheading};
use crate::engine::Shown;
use crate::param::{Param, Params};

/// How many controls a presentation has until the user chooses.
const FIRST_CONTROLS: usize = 5;

fn applicable(params: &Params) -> impl Iterator<Item = &Param> {
    params.iter().map(|(param, _)| param).filter(|param| (param.applies)(params))
}

/// The controls of a presentation: the chosen ones that apply now, or without a choice the first few that keep the
/// network's state. If the `page` ignores some, those make way for any that it heeds.
pub fn presented_controls<'a>(
    params: &'a Params,
    presented: Option<&Presented>,
    page: &str,
) -> Vec<&'a Param> {
    match presented.and_then(|presented| presented.controls_among(params)) {
        Some(chosen) => chosen.into_iter().filter(|param| (param.applies)(params)).collect(),
        None => {
            let (idle, mut heeded): (Vec<&Param>, Vec<_>) = applicable(params)
                .filter(|param| !param.folded)
                .partition(|param| param.idle_on.contains(&page));
            heeded.sort_by_key(|param| param.structural);
            let live = heeded.iter().filter(|param| !param.structural).count();
            heeded.truncate(if idle.is_empty() { live.min(FIRST_CONTROLS) } else { FIRST_CONTROLS });
            heeded
        }
    }
}

pub struct Chooser<'a> {
    pub shown: &'a Shown,
    /// What has been chosen so far for the lab that is shown.
    pub presented: Option<&'a Presented>,
    pub presenting: bool,
}

impl Chooser<'_> {
    pub fn ui(&self, context: &Context) -> Vec<Action> {
        let before = self.presented.cloned().unwrap_or_default();
        let mut choice = before.clone();
        let mut presents = false;
        let mut closes = false;
        let modal = Modal::new(Id::unique("chooser")).show(context, |ui| {
            ui.set_width(modal_width(context));
            ui.heading("What to present");
            ui.label("For embedded views too. With no figure ticked, the whole page is shown.");
            // Without a least height the box grows from frame to frame, and its rows move under the pointer.
            let room = context.content_rect().height() - 130.0;
            ScrollArea::vertical().min_scrolled_height(room).max_height(room).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                ui.columns_const(|[figures, controls]| {
                    self.figures_ui(figures, &mut choice.figures);
                    self.controls_ui(controls, &mut choice);
                });
            });
            ui.horizontal(|ui| {
                presents = ui.button("Present these").clicked();
                closes = ui.button("Close").clicked();
            });
        });
        let mut actions = Vec::new();
        if choice != before {
            actions.push(Action::SetPresented(choice));
        }
        if presents || closes || modal.should_close() {
            actions.push(Action::Close(Closable::Chooser));
        }
        if presents && !self.presenting {
            actions.push(Action::Shortcut(Shortcut::Present));
        }
        actions
    }

    fn figures_ui(&self, ui: &mut Ui, chosen: &mut Vec<String>) {
        let snapshot = &self.shown.snapshot;
        for page in &snapshot.pages {
            subheading(ui, &page.title);
            for (index, name) in page.figures.iter().enumerate() {
                // The titles come with a later snapshot, and the rows keep their places until then.
                let title = page.figure_titles.get(index).unwrap_or(name);
                let mut is_chosen = chosen.contains(name);
                if ui.checkbox(&mut is_chosen, marked(title)).changed() {
                    chosen.retain(|other| other != name);
                    chosen.extend(is_chosen.then(|| name.clone()));
                }
            }
        }
    }

    fn controls_ui(&self, ui: &mut Ui, choice: &mut Presented) {
        subheading(ui, "Controls");
        let params = &self.shown.params;
        let ticked = presented_controls(params, self.presented, &self.shown.snapshot.page);
        let ticked_names = || ticked.iter().map(|param| param.name.to_owned()).collect();
        for param in applicable(params) {
            let mut is_chosen = ticked.iter().any(|chosen| chosen.name == param.name);
            let caption = param.caption();
            if named(ui.checkbox(&mut is_chosen, marked(&caption)), &format!("show {caption}")).changed() {
                let names = choice.controls.get_or_insert_with(ticked_names);
                names.remove(param.name);
                names.extend(is_chosen.then(|| param.name.to_owned()));
            }
        }
    }
}
