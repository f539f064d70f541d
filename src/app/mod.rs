//! The window. Its panels draw the engine's newest snapshot and return actions, which `apply` carries out.

mod action;
mod apply;
mod autosave;
mod data_files;
mod documents;
mod file_actions;
mod jobs;
mod launch;
mod link;
mod notebook;
mod panels;
mod provenance;
mod purpose;
mod researching;
mod revising;
mod route_player;
mod sharing;
mod shortcut;
mod spike_player;
mod storage;
mod style;
mod surroundings;
mod teaching;
#[cfg(test)]
mod tests;
mod visits;
mod workbench;

use std::path::PathBuf;
use std::time::Duration;

use egui::{Context, Key, Ui, Vec2, ViewportCommand, vec2};

pub use documents::{Opening, read as read_document};
pub use launch::*;

use self::autosave::Autosave;
use self::data_files::MissingFiles;
use self::jobs::{JobId, Jobs};
use self::link::{Embedding, Link, Target};
use self::panels::{Course, Panels, QuitDialog};
use self::provenance::Provenance;
use self::purpose::{PaperSize, Purpose};
use self::revising::WatchedFile;
use self::route_player::RoutePlayer;
use self::spike_player::SpikePlayer;
use self::storage::{Preferences, Storage};
use self::surroundings::{LeftScenes, RemovedPins};
use self::visits::Visits;
use self::workbench::Workbench;
use crate::engine::Shown;
use crate::figure::plain;
use crate::platform::{OpenRequest, clock, desktop, folders};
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
    /// What a tab showed before it was reloaded, as the text that was left in its history.
    #[allow(dead_code, reason = "only a browser has tabs")]
    Again(String),
    /// A link, or the reason why it could not be read.
    Link {
        link: Result<Link>,
        is_embedded: bool,
    },
}

impl Start {
    /// The start at a link's `address`.
    pub fn at_link(address: &str) -> Self {
        let link = Link::parse(address);
        Self::Link { is_embedded: link::is_embedded(address, || link.is_err()), link }
    }
}

pub struct App {
    context: Context,
    bench: Workbench,
    jobs: Jobs,
    panels: Panels,
    left_scenes: LeftScenes,
    removed_pins: RemovedPins,
    visits: Visits,
    provenance: Provenance,
    watched_file: Option<WatchedFile>,
    /// The job that is writing the scene's file.
    scene_save: Option<JobId>,
    /// The jobs that are drawing a picture for the student's work, each with the step that it is for.
    pictured_steps: Vec<(JobId, Course)>,
    /// The job that runs a goal's trials, with the origin of the scene and the basis of the network that it is for.
    trial_job: Option<(JobId, [u64; 2])>,
    /// What the browser's file dialog was last shown for.
    picking: Purpose,
    /// The sizes at which a figure and a page were last exported for a journal.
    paper_sizes: [Option<PaperSize>; 2],
    /// The moves of a tip that are still to be played, with the origin of the scene that they are for.
    tip: Option<(u64, RoutePlayer)>,
    missing: Option<MissingFiles>,
    /// The folder of the file that was last opened or saved.
    folder: PathBuf,
    preferences: Preferences,
    applied_theme: Theme,
    /// The scene's title that the platform was last given.
    applied_title: Option<String>,
    autosave: Autosave,
    spike_player: Option<SpikePlayer>,
    /// The figures and controls that a link names, until its scene is shown and they can be checked.
    unchecked_embedding: Option<Embedding>,
    /// Whether the user has chosen to quit, whatever is still being written.
    is_leaving: bool,
}

fn first_scene() -> Scene {
    presets::opening(labs::find(FIRST_LAB).expect("the first lab is in the registry"))
}

impl App {
    fn new(context: &Context, start: Start, storage: Storage) -> Self {
        // A figure in someone's notes is not to take the place of the reader's own work.
        let is_embedded = matches!(start, Start::Link { is_embedded: true, .. });
        let storage = if is_embedded { Storage(None) } else { storage };
        let preferences = storage.preferences();
        fonts::install(context);
        style::apply(context, preferences.theme);
        context.options_mut(|options| options.zoom_with_keyboard = false);
        let woken = context.clone();
        let jobs = Jobs::new(move || woken.request_repaint());
        let mut app = Self {
            context: context.clone(),
            bench: Workbench::new(jobs.runner()),
            jobs,
            panels: Panels::default(),
            left_scenes: LeftScenes::default(),
            removed_pins: RemovedPins::default(),
            visits: Visits::default(),
            provenance: Provenance::default(),
            watched_file: None,
            scene_save: None,
            pictured_steps: Vec::new(),
            trial_job: None,
            picking: Purpose::Open,
            paper_sizes: [None; 2],
            tip: None,
            missing: None,
            folder: folders::current(),
            applied_theme: preferences.theme,
            applied_title: None,
            autosave: Autosave::new(storage, preferences.clone()),
            spike_player: None,
            preferences,
            unchecked_embedding: None,
            is_leaving: false,
        };
        // This reads the stored work. A failure has a banner of its own.
        app.save_now().ok();
        app.begin(start);
        app
    }

    fn begin(&mut self, start: Start) {
        match start {
            Start::AsLeft => self.restore(None),
            Start::Again(state) => {
                self.restore(Some(self.autosave.storage.visit_in(&state, "the last scene")))
            }
            Start::On(opening) => {
                let data_scene = opening.data_scene().cloned();
                self.open(opening);
                data_scene.iter().for_each(|scene| self.let_pass(scene));
            }
            Start::Link { link: Ok(link), .. } => {
                // The stored scene is shown while the file is fetched, and stays if that fails.
                if matches!(link.target, Target::File(_)) {
                    self.stand_in();
                }
                self.follow_link(link);
            }
            Start::Link { link: Err(error), .. } => {
                self.stand_in();
                self.panels.notices.show_error(&error);
            }
        }
    }

    /// Takes in what has happened outside the window, and asks to be called again when something is due. It is called
    /// before every frame, and also while the window is hidden.
    fn catch_up(&mut self) {
        self.follow_engine();
        for request in desktop::take_open_requests() {
            self.receive(request);
        }
        for (id, outcome) in self.jobs.take_outcomes() {
            let Some(outcome) = self.unless_saved(id, outcome) else { continue };
            if let Err(error) = outcome.and_then(|outcome| self.take_in(id, outcome)) {
                self.give_up(id);
                self.give_up_research(id);
                self.panels.notices.show_error(&error);
                // The user is to see this before the window goes.
                self.panels.quit_dialog.take_if(|_| error != Error::Cancelled);
            }
        }
        self.panels.banners.storage_trouble = self.autosave.trouble();
        self.panels.banners.missing_files = self.missing.as_ref().map(MissingFiles::names);
        self.delay_quit_while_writing();
        self.schedule();
    }

    fn receive(&mut self, request: OpenRequest) {
        match request {
            OpenRequest::Dropped(paths) => self.read_files(Purpose::Open, paths),
            OpenRequest::Picked(paths) => self.read_files(self.picking.clone(), paths),
            OpenRequest::Address { link, state } => {
                self.panels.dialog = None;
                self.stand_in_with_present();
                let visit = state.map(|state| self.autosave.storage.visit_in(&state, "the earlier scene"));
                // The address alone has the values too, unless there are files among them.
                if !matches!(visit.map(|visit| self.reopen(visit?)), Some(Ok(()))) {
                    link.iter().for_each(|link| self.open_link(link));
                }
            }
        }
        self.bench.end_step();
        self.context.request_repaint();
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
        errors.iter().for_each(|error| self.panels.notices.show_error(error));
        self.panels.walkthrough.take_if(|_| self.bench.engine.is_current() && !shown.snapshot.has_prompts);
        if !is_loading && self.left_scenes.is_outdated_by(&shown) {
            self.return_to(&shown);
        }
        self.panels.follow(&shown, is_loading, self.context.input(|input| input.pointer.any_down()));
        if !is_loading {
            self.removed_pins.follow(shown.mark, &mut self.panels.ghost);
            self.missing.take_if(|missing| missing.origin == shown.origin);
            self.follow_visit();
            self.follow_course(&shown);
            self.follow_tip(&shown);
            self.follow_research(&shown);
            self.follow_edits(&shown, clock::now());
            self.check_embedding(&shown);
            self.apply_title(&shown.snapshot.title);
        }
        if let Err(error) = self.listen(&shown) {
            self.panels.desk.listens = false;
            self.panels.notices.show_error(&error);
        }
    }

    fn apply_title(&mut self, title: &str) {
        if self.applied_title.as_deref() != Some(title) {
            desktop::set_title(&plain(title));
            self.applied_title = Some(title.to_owned());
        }
    }

    /// Plays the selected neuron's new spikes as clicks. The speaker is open only while there is a neuron to play.
    fn listen(&mut self, shown: &Shown) -> Result<()> {
        let spike_player = self.spike_player.take();
        if self.panels.desk.listened().is_some() {
            let mut spike_player = spike_player.map_or_else(SpikePlayer::start, Ok)?;
            spike_player.follow(shown)?;
            self.spike_player = Some(spike_player);
        }
        Ok(())
    }

    /// Holds the window open while a file is being written.
    fn delay_quit_while_writing(&mut self) {
        let unwritten = self.jobs.outputs();
        let is_asked = self.context.input(|input| input.viewport().close_requested());
        if unwritten.is_empty() || self.is_leaving {
            if self.panels.quit_dialog.take().is_some() {
                self.context.send_viewport_cmd(ViewportCommand::Close);
            }
        } else if is_asked || self.panels.quit_dialog.is_some() {
            if is_asked {
                self.context.send_viewport_cmd(ViewportCommand::CancelClose);
            }
            self.panels.quit_dialog = Some(QuitDialog { unwritten });
        }
    }

    fn schedule(&mut self) {
        let now = clock::now();
        self.save_when_due(now);
        let message_expiry = self.panels.notices.expire(now);
        let is_working = !self.jobs.is_empty() || self.bench.is_working();
        let deadlines = [self.autosave.due(), message_expiry, is_working.then_some(now + PROGRESS_INTERVAL)];
        // These two wait for the engine, which asks for a frame of its own when it has caught up.
        let edits = [self.panels.editor.due(), self.watched_file.as_ref().map(|watched| watched.due)];
        let edits = edits.into_iter().filter(|_| self.bench.engine.is_current());
        if let Some(deadline) = deadlines.into_iter().chain(edits).flatten().min() {
            self.context.request_repaint_after(deadline.saturating_sub(now));
        }
    }

    fn frame_ui(&mut self, ui: &mut Ui) {
        if let paths @ [_, ..] = self.context.input(dropped_files).as_slice() {
            self.receive(OpenRequest::Dropped(paths.to_vec()));
        }
        // The keys are taken first and applied last, so that Ctrl+S saves what is being typed.
        let keys = self.panels.read_keys(&self.context);
        let actions = self.panels.ui(ui, &self.bench, &self.jobs, &self.preferences, &self.provenance);
        self.apply_all(actions);
        self.apply_all(keys);
        self.send_view();
        self.end_step_unless_dragging();
        self.apply_preferences();
        self.schedule();
    }

    /// Ends the present undo step, unless a drag is going on. Holding an arrow key counts as a drag.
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
        // The limit is in steps of 10 %, so that rounding in the window's size cannot keep the zoom moving.
        let most = (10.0 * (window / SMALLEST_VIEW).min_elem() + 0.05).floor() / 10.0;
        self.context.set_zoom_factor(wanted.min(most.max(1.0)));
    }

    fn send_view(&mut self) {
        let shown = self.bench.engine.shown();
        self.bench.look(self.panels.view(shown.as_ref().map(|shown| &*shown.lab), &self.preferences));
    }

    /// Remembers the scene, the preferences and the work in lessons, since the program or the page may be about to end.
    fn leave(&mut self) -> Result<()> {
        self.bench.poll().iter().for_each(|error| self.panels.notices.show_error(error));
        self.save_now()
    }
}

fn dropped_files(input: &egui::InputState) -> Vec<PathBuf> {
    input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect()
}
