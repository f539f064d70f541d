//! The window. Its panels draw the engine's newest snapshot and return actions, which `apply` carries out.

mod action;
mod apply;
mod documents;
mod jobs;
mod launch;
mod memory;
mod panels;
mod probe;
mod shortcut;
mod style;
#[cfg(test)]
mod tests;
mod undo;
mod workbench;

use std::path::PathBuf;
use std::time::Duration;

use egui::{Context, Ui};

pub use documents::read as read_document;
pub use launch::{Renderer, open};
pub use probe::Probe;

use self::action::Action;
use self::jobs::{Job, Jobs};
use self::memory::{Memory, Preferences};
use self::panels::{Panels, Purpose};
use self::workbench::Workbench;
use crate::platform::{clock, folders};
use crate::plot::{Theme, theme};
use crate::scene::lesson::Document;
use crate::scene::{PlainScene, presets};
use crate::{Error, Scene, labs};

/// The lab that a first start opens on.
const FIRST_LAB: &str = "frames";

const PRESENTING_ZOOM: f32 = 1.3;

/// How long a change waits to be remembered, in case the program is not closed properly.
const REMEMBER_AFTER: Duration = Duration::from_secs(2);

/// How often progress bars move.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

pub struct App {
    context: Context,
    bench: Workbench,
    jobs: Jobs,
    panels: Panels,
    /// Where the last file was.
    folder: PathBuf,
    preferences: Preferences,
    applied_theme: Theme,
    memory: Memory,
    /// The first scene is the remembered one.
    is_restoring: bool,
    remember_at: Option<Duration>,
}

fn first_scene() -> Scene {
    presets::opening(labs::find(FIRST_LAB).expect("the first lab is in the registry"))
}

impl App {
    fn new(context: &Context, document: Option<Document>, memory: Memory) -> Self {
        let preferences = memory.preferences();
        theme::install_fonts(context);
        style::apply(context, preferences.theme);
        context.options_mut(|options| options.zoom_with_keyboard = false);
        let woken = context.clone();
        let jobs = Jobs::new(move || woken.request_repaint());
        let mut app = Self {
            context: context.clone(),
            bench: Workbench::new(jobs.runner()),
            jobs,
            panels: Panels::default(),
            folder: folders::current(),
            applied_theme: preferences.theme,
            preferences,
            is_restoring: document.is_none(),
            memory,
            remember_at: None,
        };
        match document {
            Some(document) => app.open_document(document),
            None => match app.memory.last_scene() {
                Some(Ok(scene)) => app.show(scene),
                Some(Err(error)) => app.fall_back(&error),
                None => app.show(first_scene()),
            },
        }
        app
    }

    /// Opens normally after the first scene has failed, and says why.
    fn fall_back(&mut self, error: &Error) {
        self.panels.course = None;
        self.show(first_scene());
        if std::mem::take(&mut self.is_restoring) {
            let kept = self.memory.set_aside().map(|path| format!(" It is kept as {}.", path.display()));
            let message = format!("The last scene could not be opened: {error}.{}", kept.unwrap_or_default());
            self.panels.notices.complain(&Error::Failure(message));
        } else {
            self.panels.notices.complain(error);
        }
    }

    fn frame_ui(&mut self, ui: &mut Ui) {
        self.catch_up();
        self.apply_all(self.panels.read_keys(&self.context));
        let actions = self.panels.ui(ui, &self.bench, &self.jobs, &self.preferences);
        self.apply_all(actions);
        self.wind_up();
    }

    /// Takes in what has happened outside the window since the last frame.
    fn catch_up(&mut self) {
        let errors = self.bench.poll();
        if self.bench.engine.shown().is_none() && !self.bench.engine.is_loading() {
            self.fall_back(errors.last().unwrap_or(&Error::input("it was cancelled")));
        } else {
            errors.iter().for_each(|error| self.panels.notices.complain(error));
        }
        for (id, outcome) in self.jobs.take_outcomes() {
            if let Err(error) = outcome.and_then(|outcome| self.take_in(id, outcome)) {
                self.panels.notices.complain(&error);
            }
        }
        if let Some(path) = self.context.input(dropped_file) {
            self.apply_all(vec![Action::UsePath(Purpose::Open, path)]);
        }
        if let Some(shown) = self.bench.engine.shown() {
            self.apply_all(self.panels.outdated_by(&shown));
            self.panels.follow(&shown, self.bench.engine.is_loading());
        }
    }

    /// Applies the preferences, and asks for the next frame only if something is due.
    fn wind_up(&mut self) {
        self.send_view();
        if !self.context.input(|input| input.pointer.any_down()) {
            self.bench.undo.close();
        }
        if self.applied_theme != self.preferences.theme {
            self.applied_theme = self.preferences.theme;
            self.remember_soon();
            style::apply(&self.context, self.applied_theme);
            self.context.request_repaint();
        }
        let zoom = self.preferences.zoom_percent() as f32 / 100.0;
        self.context.set_zoom_factor(if self.panels.presenting { zoom * PRESENTING_ZOOM } else { zoom });

        let now = clock::now();
        let message_expiry = self.panels.notices.expire(now);
        if self.remember_at.take_if(|due| *due <= now).is_some()
            && let Some(scene) = self.bench.present_scene()
        {
            self.jobs.start(Job::Remember {
                memory: self.memory.clone(),
                scene: PlainScene::new(scene),
                preferences: self.preferences.clone(),
            });
        }
        let is_working = !self.jobs.is_empty() || self.bench.is_working();
        let deadlines = [self.remember_at, message_expiry, is_working.then_some(now + PROGRESS_INTERVAL)];
        if let Some(deadline) = deadlines.into_iter().flatten().min() {
            self.context.request_repaint_after(deadline - now);
        }
    }

    fn send_view(&mut self) {
        let lab = self.bench.engine.shown().map(|shown| shown.lab);
        self.bench.look(self.panels.view(lab, &self.preferences));
    }

    fn remember_soon(&mut self) {
        self.remember_at = Some(clock::now() + REMEMBER_AFTER);
    }
}

fn dropped_file(input: &egui::InputState) -> Option<PathBuf> {
    input.raw.dropped_files.first().map(|file| file.path().to_owned())
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame_ui(ui);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        if let Some(scene) = self.bench.present_scene()
            && let Err(error) = self.memory.save(&scene, &self.preferences)
        {
            eprintln!("warning: the scene is not remembered: {error}");
        }
    }
}
