//! The window. Its panels draw the engine's newest snapshot and return actions, which `apply` carries out.

mod action;
mod apply;
mod documents;
mod jobs;
mod keeper;
mod launch;
mod link;
mod listener;
mod memory;
mod notebook;
mod panels;
#[cfg(not(web))]
mod probe;
mod sharing;
mod shortcut;
mod style;
mod surroundings;
mod teaching;
#[cfg(test)]
mod tests;
mod workbench;

use std::path::PathBuf;
use std::time::Duration;

use egui::{Context, Key, Ui, Vec2, ViewportCommand, vec2};

pub use documents::{Opening, read as read_document};
#[cfg(not(web))]
pub use launch::{Renderer, open};
pub use link::is_link;
#[cfg(not(web))]
pub use probe::Probe;

use self::action::Action;
use self::jobs::{JobId, Jobs};
use self::keeper::Keeper;
use self::link::{Embedding, Link, Target};
use self::listener::Listener;
use self::memory::{Memory, Preferences};
use self::notebook::Notebook;
use self::panels::{Farewell, Panels, Purpose};
use self::surroundings::{LeftScenes, Provenance};
use self::workbench::Workbench;
use crate::engine::Shown;
use crate::figure::plain;
use crate::platform::{Arrival, clock, desktop, files, folders};
use crate::plot::{Theme, fonts};
use crate::scene::presets;
use crate::{Error, Result, Scene, labs};

/// The lab that a first start opens on.
const FIRST_LAB: &str = "frames";

const PRESENTING_ZOOM: f32 = 1.3;

/// Zoom stops where less than this would be left of the window, in points, so that the menus stay in reach.
const SMALLEST_VIEW: Vec2 = vec2(420.0, 236.0);

/// How often progress bars move.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// What the window opens on.
#[derive(Clone)]
pub enum Start {
    /// The last scene, or the lesson that was being taken.
    AsLeft,
    On(Opening),
    Link(String),
}

pub struct App {
    context: Context,
    bench: Workbench,
    jobs: Jobs,
    panels: Panels,
    left_scenes: LeftScenes,
    provenance: Provenance,
    /// The job that is writing the scene's file.
    scene_save: Option<JobId>,
    /// The lesson that a step was last added to.
    own_lesson: Option<PathBuf>,
    /// Where the last file was.
    folder: PathBuf,
    preferences: Preferences,
    applied_theme: Theme,
    keeper: Keeper,
    listener: Option<Listener>,
    /// What a link has named in a scene that is not shown yet.
    unchecked_embedding: Option<Embedding>,
    /// The remembered scene has been tried as the first one.
    is_restoring: bool,
    /// The user has chosen to quit, whatever is still being written.
    is_leaving: bool,
}

fn first_scene() -> Scene {
    presets::opening(labs::find(FIRST_LAB).expect("the first lab is in the registry"))
}

impl App {
    fn new(context: &Context, start: Start, memory: Memory) -> Self {
        // A figure in someone's notes is not to take the place of the reader's own work.
        let is_embedded = matches!(&start, Start::Link(address) if link::is_embedded(address));
        let memory = if is_embedded { Memory(None) } else { memory };
        let preferences = memory.preferences();
        fonts::install(context);
        style::apply(context, preferences.theme);
        context.options_mut(|options| options.zoom_with_keyboard = false);
        let woken = context.clone();
        let jobs = Jobs::new(move || woken.request_repaint());
        let data_scene = if let Start::On(opening) = &start { opening.data_scene().cloned() } else { None };
        let mut app = Self {
            context: context.clone(),
            bench: Workbench::new(jobs.runner()),
            jobs,
            panels: Panels::default(),
            left_scenes: LeftScenes::default(),
            provenance: Provenance::default(),
            scene_save: None,
            own_lesson: None,
            folder: folders::current(),
            applied_theme: preferences.theme,
            keeper: Keeper::new(memory, preferences.clone(), data_scene),
            listener: None,
            preferences,
            unchecked_embedding: None,
            is_restoring: false,
            is_leaving: false,
        };
        let works = app.keeper.memory.works();
        app.panels.notebook = Notebook::holding(works.clone().unwrap_or_default());
        app.begin(start);
        works.err().iter().for_each(|error| app.panels.notices.complain(error));
        app
    }

    fn begin(&mut self, start: Start) {
        match start {
            Start::AsLeft => self.resume(),
            Start::On(opening) => {
                self.open(opening);
                self.keep_as_earlier();
            }
            Start::Link(address) => self.begin_at(Link::parse(&address)),
        }
    }

    fn begin_at(&mut self, link: Result<Link>) {
        match link {
            Ok(link) => {
                // There is a scene to look at meanwhile, and if the file cannot be had.
                if matches!(link.target, Target::File(_)) {
                    self.restore();
                }
                self.follow_link(link);
                self.keep_as_earlier();
            }
            Err(error) => {
                self.resume();
                self.panels.notices.complain(&error);
            }
        }
    }

    fn resume(&mut self) {
        self.restore();
        self.reopen_lesson();
        self.panels.earlier_scenes = self.keeper.memory.earlier_scenes();
    }

    /// Lists the remembered scene among the earlier ones, since another is about to take its place.
    fn keep_as_earlier(&mut self) {
        if let Err(error) = self.keeper.memory.keep_as_earlier() {
            self.panels.notices.complain(&error);
        }
        self.panels.earlier_scenes = self.keeper.memory.earlier_scenes();
    }

    /// Shows the remembered scene, or else the one of a first start.
    fn restore(&mut self) {
        self.is_restoring = true;
        match self.keeper.memory.last_scene() {
            Some(Err(error)) => self.fall_back(&error),
            Some(Ok(scene)) => self.show(scene, None, Provenance::default()),
            None => {
                self.panels.shows_welcome = true;
                self.show(first_scene(), None, Provenance::default());
            }
        }
    }

    /// Opens normally after the first scene has failed, and says why.
    fn fall_back(&mut self, error: &Error) {
        if !self.is_restoring {
            self.panels.notices.complain(error);
            return self.restore();
        }
        self.show(first_scene(), None, Provenance::default());
        let kept =
            self.keeper.memory.set_aside().map(|path| format!(" It is kept as {}.", files::shown(&path)));
        let message = format!("The last scene could not be opened: {error}.{}", kept.unwrap_or_default());
        self.panels.notices.complain(&Error::Failure(message));
    }

    /// Takes in what has happened outside the window, and asks to be called again when something is due.
    /// It comes before every frame, and goes on while the window is hidden.
    fn catch_up(&mut self) {
        self.follow_engine();
        for arrival in desktop::arrivals() {
            self.receive(arrival);
        }
        for (id, outcome) in self.jobs.take_outcomes() {
            if let Err(error) = outcome.and_then(|outcome| self.take_in(id, outcome)) {
                self.panels.notices.complain(&error);
                // The user is to see this before the window goes.
                self.panels.farewell.take_if(|_| error != Error::Cancelled);
            }
        }
        self.mind_quitting();
        self.schedule();
    }

    fn receive(&mut self, arrival: Arrival) {
        let action = match arrival {
            Arrival::File(path) => Action::UsePath(Purpose::Open, path),
            Arrival::Link(address) => {
                // As if the page had been left, and loaded anew at this address.
                if let Err(error) = self.leave() {
                    self.panels.notices.complain(&error);
                }
                self.keep_as_earlier();
                Action::OpenLink(address)
            }
        };
        self.apply_all(vec![action]);
    }

    fn follow_engine(&mut self) {
        let errors = self.bench.poll();
        let is_loading = self.bench.engine.is_loading();
        let Some(shown) = self.bench.engine.shown() else {
            if !is_loading {
                self.fall_back(errors.last().unwrap_or(&Error::input("it was cancelled")));
            }
            return;
        };
        errors.iter().for_each(|error| self.panels.notices.complain(error));
        self.panels
            .walkthrough
            .take_if(|_| self.bench.engine.is_current() && shown.snapshot.prompts.is_empty());
        if !is_loading && self.left_scenes.is_outdated_by(&shown) {
            self.return_to(&shown);
        }
        self.apply_all(self.panels.outdated_by(&shown));
        self.panels.follow(&shown, is_loading, self.context.input(|input| input.pointer.any_down()));
        if !is_loading {
            self.follow_course(&shown);
            self.check_embedding(&shown);
            desktop::entitle(&plain(&shown.snapshot.title));
        }
        if let Err(error) = self.listen(&shown) {
            self.panels.desk.listens = false;
            self.panels.notices.complain(&error);
        }
    }

    /// The speaker is open only while it has a neuron to play.
    fn listen(&mut self, shown: &Shown) -> Result<()> {
        let listener = self.listener.take();
        if self.panels.desk.listened().is_some() {
            let mut listener = listener.map_or_else(Listener::start, Ok)?;
            listener.follow(shown)?;
            self.listener = Some(listener);
        }
        Ok(())
    }

    /// Holds the window open while a file is being written.
    fn mind_quitting(&mut self) {
        let unwritten = self.jobs.outputs();
        let is_asked = self.context.input(|input| input.viewport().close_requested());
        if unwritten.is_empty() || self.is_leaving {
            if self.panels.farewell.take().is_some() {
                self.context.send_viewport_cmd(ViewportCommand::Close);
            }
        } else if is_asked || self.panels.farewell.is_some() {
            if is_asked {
                self.context.send_viewport_cmd(ViewportCommand::CancelClose);
            }
            self.panels.farewell = Some(Farewell { unwritten });
        }
    }

    fn schedule(&mut self) {
        let now = clock::now();
        self.keeper.watch(&self.bench, &self.preferences, &self.panels.notebook, &mut self.jobs, now);
        let message_expiry = self.panels.notices.expire(now);
        let is_working = !self.jobs.is_empty() || self.bench.is_working();
        let deadlines = [self.keeper.due, message_expiry, is_working.then_some(now + PROGRESS_INTERVAL)];
        if let Some(deadline) = deadlines.into_iter().flatten().min() {
            self.context.request_repaint_after(deadline - now);
        }
    }

    fn frame_ui(&mut self, ui: &mut Ui) {
        if let Some(path) = self.context.input(dropped_file) {
            self.apply_all(vec![Action::UsePath(Purpose::Open, path)]);
        }
        // The keys are taken first and applied last, so that Ctrl+S saves what is being typed.
        let keys = self.panels.read_keys(&self.context);
        let actions = self.panels.ui(ui, &self.bench, &self.jobs, &self.preferences);
        self.apply_all(actions);
        self.apply_all(keys);
        self.send_view();
        self.end_step_unless_dragging();
        self.apply_preferences();
        self.schedule();
    }

    /// Holding an arrow key counts as a drag.
    fn end_step_unless_dragging(&mut self) {
        const ARROWS: [Key; 4] = [Key::ArrowLeft, Key::ArrowRight, Key::ArrowUp, Key::ArrowDown];
        if !self
            .context
            .input(|input| input.pointer.any_down() || ARROWS.iter().any(|key| input.key_down(*key)))
        {
            self.bench.end_step();
        }
    }

    fn apply_preferences(&mut self) {
        if self.applied_theme != self.preferences.theme {
            self.applied_theme = self.preferences.theme;
            style::apply(&self.context, self.applied_theme);
            self.context.request_repaint();
        }
        let chosen = self.preferences.zoom_percent() as f32 / 100.0;
        let wanted = if self.panels.presenting { chosen * PRESENTING_ZOOM } else { chosen };
        let window = self.context.content_rect().size() * self.context.zoom_factor();
        // In whole steps, so that rounding in the window's size cannot keep it moving.
        let most = (10.0 * (window / SMALLEST_VIEW).min_elem() + 0.05).floor() / 10.0;
        self.context.set_zoom_factor(wanted.min(most.max(1.0)));
    }

    fn send_view(&mut self) {
        let lab = self.bench.engine.shown().map(|shown| shown.lab);
        self.bench.look(self.panels.view(lab, &self.preferences));
    }

    /// Remembers the scene, the preferences and the work in lessons, as the program ends.
    fn leave(&mut self) -> Result<()> {
        self.bench.poll();
        self.keeper.finish(&self.bench, &self.preferences, &self.panels.notebook, &self.jobs)
    }
}

fn dropped_file(input: &egui::InputState) -> Option<PathBuf> {
    input.raw.dropped_files.first().map(|file| file.path().to_owned())
}
