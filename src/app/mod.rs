//! The window. It draws the engine's newest snapshot, and turns what the user does into commands.

mod action;
mod compare;
mod controls;
mod course;
mod dialog;
mod documents;
mod findings;
mod guide;
mod jobs;
mod launch;
mod layout;
mod memory;
mod menu;
mod poke;
mod present;
mod probe;
mod stage;
mod style;
mod sweep;
#[cfg(test)]
mod tests;
mod transport;
mod undo;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Context, Ui};

pub use documents::read as read_document;
pub use launch::{Renderer, open};
pub use probe::Probe;

use self::layout::CONTROLS_WIDTH;
use self::memory::{Memory, Preferences};
use crate::engine::{Command, Engine, Speed, View};
use crate::plot::{Theme, theme};
use crate::scene::lesson::Document;
use crate::scene::presets;
use crate::value::Changes;
use crate::{Error, Scene, labs};

/// The lab that a first start opens on.
const FIRST_LAB: &str = "frames";

const PRESENTING_ZOOM: f32 = 1.3;

/// How long a change waits to be remembered, in case the program is not closed properly.
const REMEMBER_AFTER: Duration = Duration::from_secs(2);

/// A line above the transport bar. An error stays until it is dismissed or something else succeeds.
struct Message {
    text: String,
    expires: Option<Instant>,
}

pub struct App {
    context: Context,
    engine: Engine,
    /// The view that the engine was last told of.
    sent_view: View,
    stage: stage::Stage,
    history: undo::History,
    course: Option<course::Course>,
    jobs: Vec<jobs::Job>,
    message: Option<Message>,
    dialog: Option<dialog::Dialog>,
    /// Where the last file was.
    folder: PathBuf,
    sweep: Option<sweep::SweepWindow>,
    findings: Option<findings::Findings>,
    presenting: bool,
    shows_help: bool,
    shows_chooser: bool,
    preferences: Preferences,
    applied_theme: Theme,
    memory: Memory,
    /// The first scene is the remembered one.
    is_restoring: bool,
    remember_at: Option<Instant>,
}

fn spawn_engine(context: &Context) -> Engine {
    let context = context.clone();
    Engine::spawn(move || context.request_repaint())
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
        let mut app = Self {
            context: context.clone(),
            engine: spawn_engine(context),
            sent_view: View::default(),
            stage: stage::Stage::default(),
            history: undo::History::default(),
            course: None,
            jobs: Vec::new(),
            message: None,
            dialog: None,
            folder: std::env::current_dir().unwrap_or_default(),
            sweep: None,
            findings: None,
            presenting: false,
            shows_help: false,
            shows_chooser: false,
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
        self.course = None;
        self.show(first_scene());
        if std::mem::take(&mut self.is_restoring) {
            let kept = self
                .memory
                .set_aside()
                .map(|path| format!(" It is kept as {}.", path.display()))
                .unwrap_or_default();
            self.complain(&Error::Failure(format!("The last scene could not be opened: {error}.{kept}")));
        } else {
            self.complain(error);
        }
    }

    /// Runs a scene, without a step to undo.
    fn show(&mut self, scene: Scene) {
        (self.stage.page, self.stage.enlarged, self.stage.selected) = (scene.page.clone(), None, None);
        if self.engine.failure().is_some() {
            (self.engine, self.sent_view) = (spawn_engine(&self.context), View::default());
        }
        self.engine.send(Command::Load(Box::new(scene)));
        self.send_view();
        self.remember_at = Some(Instant::now() + REMEMBER_AFTER);
    }

    /// Runs a scene that the user has asked for. That ends a lesson.
    fn load(&mut self, scene: Scene) {
        if let Some(before) = self.present_scene() {
            self.history.note_scene(before);
        }
        (self.course, self.message) = (None, None);
        self.show(scene);
    }

    /// The scene as the user has set it up, with the page and the speed that are in use.
    fn present_scene(&self) -> Option<Scene> {
        let status = self.engine.status()?;
        let speed = if let Speed::Times(times) = status.speed { times } else { status.setup.speed };
        Some(Scene { page: Some(status.snapshot.page.to_owned()), speed, ..status.setup.clone() })
    }

    /// Starts a new simulation thread on the scene that the last one had.
    fn revive(&mut self) {
        self.show(self.present_scene().unwrap_or_else(first_scene));
    }

    /// Changes parameters of the live run, or says why not.
    fn change(&mut self, changes: Changes) {
        let (Some(status), Some(before), false) =
            (self.engine.status(), self.engine.params(), self.engine.is_loading())
        else {
            return;
        };
        let after = match status.snapshot.lab.change(&before, &changes) {
            Ok(after) => after,
            Err(error) => return self.complain(&error),
        };
        let mut complete = after.changes_from(&before);
        let held = status.moving.iter().filter(|name| changes.iter().any(|(changed, _)| changed == **name));
        if held.clone().next().is_some() {
            // Only the scene can bring a wave back.
            self.history.note_scene(self.present_scene().unwrap_or_else(|| status.setup.clone()));
            complete.retain(|(name, _)| held.clone().all(|held| held != name));
            complete.extend(held.map(|name| ((*name).to_owned(), after.value(name).clone())));
        } else if complete.is_empty() {
            return;
        }
        self.history.note_values(
            complete.iter().map(|(name, _)| (name.clone(), before.value(name).clone())).collect(),
        );
        self.message.take_if(|message| message.expires.is_none());
        self.engine.send(Command::Change(complete));
        self.remember_at = Some(Instant::now() + REMEMBER_AFTER);
    }

    fn complain(&mut self, error: &Error) {
        if *error != Error::Cancelled {
            self.message = Some(Message { text: error.to_string(), expires: None });
        }
    }

    fn inform(&mut self, text: String) {
        self.message = Some(Message { text, expires: Some(Instant::now() + Duration::from_secs(6)) });
    }

    fn send_view(&mut self) {
        let view = self.view();
        if view != self.sent_view {
            self.engine.send(Command::Look(view.clone()));
            self.sent_view = view;
        }
    }

    /// Takes in what has happened outside the window since the last frame.
    fn catch_up(&mut self, context: &Context) {
        let errors = self.engine.poll();
        if self.engine.status().is_none() && !self.engine.is_loading() {
            self.fall_back(errors.last().unwrap_or(&Error::input("it was cancelled")));
        } else {
            errors.iter().for_each(|error| self.complain(error));
        }
        self.end_jobs(context);
        if let Some(path) =
            context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()))
        {
            self.dialog = None;
            self.use_path(dialog::Purpose::Open, path);
        }
        let Some(status) = self.engine.status() else { return };
        let lab = status.snapshot.lab.name;
        self.stage.ghost.take_if(|ghost| ghost.snapshot.lab.name != lab);
        self.stage.selected.take_if(|neuron| *neuron >= status.snapshot.neuron_count);
        self.sweep.take_if(|sweep| sweep.lab.name != lab);
        if !self.engine.is_loading() {
            self.course.take_if(|course| course.step().scene.lab.name != lab);
            self.course.iter_mut().for_each(|course| course.watch(&status.snapshot));
        }
    }

    /// Applies the preferences, and asks for the next frame only if something is due.
    fn wind_up(&mut self, context: &Context) {
        self.send_view();
        if !context.input(|input| input.pointer.any_down()) {
            self.history.close();
        }
        if self.applied_theme != self.preferences.theme {
            self.applied_theme = self.preferences.theme;
            self.remember_at = Some(Instant::now() + REMEMBER_AFTER);
            style::apply(context, self.applied_theme);
            context.request_repaint();
        }
        let zoom = self.preferences.zoom_percent() as f32 / 100.0;
        context.set_zoom_factor(if self.presenting { zoom * PRESENTING_ZOOM } else { zoom });

        let now = Instant::now();
        self.message.take_if(|message| message.expires.is_some_and(|expiry| expiry <= now));
        if self.remember_at.take_if(|due| *due <= now).is_some()
            && let Some(scene) = self.present_scene()
        {
            let (memory, preferences) = (self.memory.clone(), self.preferences.clone());
            self.start_job("", move |_| {
                memory.save(&scene, &preferences).and_then(|()| jobs::ending(|_, _| {}))
            });
        }
        let is_running =
            self.engine.status().is_some_and(|status| status.playing || status.hurrying_to.is_some());
        let is_working = !self.jobs.is_empty()
            || self.engine.failure().is_none() && (is_running || !self.engine.is_current());
        let deadlines = [self.remember_at, self.message.as_ref().and_then(|message| message.expires)];
        let waits = deadlines.into_iter().flatten().map(|deadline| deadline - now);
        if let Some(wait) = waits.chain(is_working.then_some(Duration::from_millis(100))).min() {
            context.request_repaint_after(wait);
        }
    }

    fn frame_ui(&mut self, ui: &mut Ui) {
        let context = &ui.ctx().clone();
        self.catch_up(context);
        self.read_keys(context);
        self.layout_ui(ui);
        self.wind_up(context);
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame_ui(ui);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        if let Some(Err(error)) =
            self.present_scene().map(|scene| self.memory.save(&scene, &self.preferences))
        {
            eprintln!("warning: the scene is not remembered: {error}");
        }
    }
}
