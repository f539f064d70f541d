//! Choosing the figures and controls of a presentation.

use egui::{Context, Id, Modal, ScrollArea};

use super::App;
use super::action::Action;
use super::style::{marked, subheading};
use crate::engine::Snapshot;
use crate::param::{Param, Params};

/// How many controls a presentation has until the user chooses.
const FIRST_CONTROLS: usize = 4;

impl App {
    pub(super) fn presented_controls(&self, params: &Params) -> Vec<&'static Param> {
        let lab = self.engine.status().map(|status| status.snapshot.lab.name);
        let declared = params.iter().map(|(param, _)| param).filter(|param| (param.applies)(params));
        match lab.and_then(|lab| self.preferences.presented.get(lab)?.controls.as_ref()) {
            Some(names) => declared.filter(|param| names.contains(param.name)).collect(),
            None => {
                declared.filter(|param| !param.folded && !param.structural).take(FIRST_CONTROLS).collect()
            }
        }
    }

    pub(super) fn chooser_ui(&mut self, context: &Context, snapshot: &Snapshot) {
        let shown = self.presented_controls(&snapshot.params);
        let presented = self.preferences.presented.entry(snapshot.lab.name.to_owned()).or_default();
        let modal = Modal::new(Id::unique("chooser")).show(context, |ui| {
            ui.set_width(480.0);
            ui.heading("What to present");
            ui.label("With no figure ticked, the whole page is shown.");
            ScrollArea::vertical().max_height(context.content_rect().height() - 160.0).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                ui.columns_const(|[figures, controls]| {
                    for page in &snapshot.pages {
                        subheading(figures, page.title);
                        for name in page.names() {
                            let mut is_chosen = presented.figures.iter().any(|chosen| chosen == name);
                            let title = snapshot.figure(name).map_or(name, |figure| &figure.title);
                            if figures.checkbox(&mut is_chosen, marked(title)).changed() {
                                presented.figures.retain(|chosen| chosen != name);
                                presented.figures.extend(is_chosen.then(|| name.to_owned()));
                            }
                        }
                    }
                    subheading(controls, "Controls");
                    for (param, _) in
                        snapshot.params.iter().filter(|(param, _)| (param.applies)(&snapshot.params))
                    {
                        let mut is_chosen = shown.iter().any(|chosen| chosen.name == param.name);
                        if controls
                            .checkbox(&mut is_chosen, marked(&format!("show {}", param.caption())))
                            .changed()
                        {
                            let names = presented.controls.get_or_insert_with(|| {
                                shown.iter().map(|param| param.name.to_owned()).collect()
                            });
                            names.remove(param.name);
                            names.extend(is_chosen.then(|| param.name.to_owned()));
                        }
                    }
                });
            });
            ui.horizontal(|ui| (ui.button("Present these").clicked(), ui.button("Close").clicked())).inner
        });
        let (presents, closes) = modal.inner;
        self.shows_chooser = !(presents || closes || modal.should_close());
        if presents && !self.presenting {
            self.perform(context, Action::Present);
        }
    }
}
