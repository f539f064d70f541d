//! The one place where the panels' actions and the jobs' outcomes take effect.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use egui::ViewportCommand;

use super::action::{Action, Closable};
use super::documents::{DATA_LAB, Opening, reader_in};
use super::jobs::{FigureExport, Job, JobId, Outcome, PageExport, RunJob};
use super::panels::{Course, Dialog, FindingsWindow, Gallery, Ghost, Pictures, SweepWindow};
use super::provenance::Provenance;
use super::purpose::Purpose;
use super::shortcut::{Shortcut, faster, slower};
use super::storage::ZOOMS;
use super::surroundings::Surroundings;
use super::workbench::{Command, healing, silencing};
use super::{App, first_scene};
use crate::engine::{Direction, Shown};
use crate::experiment::sweep::PlainSweep;
use crate::param::Params;
use crate::platform::files::{self, Outputs};
use crate::platform::{desktop, dialog};
use crate::plot::Theme;
use crate::scene::PlainScene;
use crate::scene::lesson::Document;
use crate::value::{Changes, changes};
use crate::{Error, Result, Scene, labs};

impl App {
    pub(super) fn apply_all(&mut self, actions: Vec<Action>) {
        for action in actions {
            self.apply(action);
            self.end_step_unless_dragging();
            // The panels were drawn before the action took effect.
            self.context.request_repaint();
        }
    }

    pub(super) fn apply(&mut self, action: Action) {
        match action {
            Action::Shortcut(shortcut) => {
                // What has just been typed is part of what is saved, copied or undone.
                self.take_edit();
                if let Some(shown) = self.bench.engine.shown() {
                    self.perform(shortcut, &shown);
                }
            }
            Action::Send(command) => self.bench.act(command),
            Action::Change(changes) => self.change(changes),
            Action::ChangeToNearest(changes) => self.change_by(|_, params| params.fitted(changes)),
            Action::Drag { grip, point } => {
                let course = self.panels.course.clone();
                self.change_by(|shown, params| {
                    let changes = params.fitted(shown.lab.drag(&shown.params, &grip, point));
                    course.iter().fold(changes, |changes, course| course.script().allowed(changes))
                });
            }
            Action::Silence(neurons) => self.change_by(|_, params| silencing(params, &neurons)),
            Action::Heal(neurons) => {
                self.change_by(|shown, params| healing(params, &shown.snapshot.silenced, &neurons));
            }
            Action::Load(scene) => self.open((*scene).into()),
            Action::Revise(scene) => self.revise(*scene, None),
            Action::OpenLink(address) => {
                self.panels.dialog = None;
                self.open_link(&address);
            }
            Action::Reseed(seed) => {
                if let Some(scene) = self.bench.latest_scene() {
                    self.load(scene.with_seed(seed), None, self.provenance.clone());
                }
            }
            Action::Swing(param, seconds) => match self.bench.swinging(param, seconds) {
                Some(Ok(scene)) => self.load(scene, self.panels.course.clone(), self.provenance.clone()),
                Some(Err(error)) => self.panels.notices.show_error(&error),
                None => {}
            },
            Action::RestartEngine => self.restart_engine(),
            Action::CancelBuild => self.bench.engine.cancel(),
            Action::CancelJob(id) => self.jobs.cancel(id),
            Action::BeginLesson(lesson) => {
                self.open(Opening { document: Document::Lesson(lesson), path: None })
            }
            Action::ShowRoute => {
                self.walk_course(|course, _| Some(course.again()));
                self.panels.course.iter_mut().for_each(Course::show_route);
            }
            Action::AttachPicture => self.attach_picture(),
            Action::RunExperiment(experiment) => {
                self.jobs.start(Job::Experiment(experiment.name.to_owned()));
            }
            Action::RunSweep(sweep) => {
                if let Some(window) = &mut self.panels.sweep {
                    let id = self.jobs.start(Job::Sweep(PlainSweep::new((*sweep).clone())));
                    window.begin(id, *sweep);
                }
            }
            Action::AskForPath(purpose) => self.ask_for_path(purpose),
            Action::Browse(question) => {
                if let Some(dialog) = &mut self.panels.dialog {
                    dialog.await_answer(self.jobs.start(Job::Browse(question)));
                }
            }
            Action::ProposePath(purpose, path) => self.propose_path(purpose, path),
            Action::UsePath(purpose, path) => self.use_path(purpose, path),
            Action::BeginWalkthrough => self.panels.begin_walkthrough(),
            Action::ShowResults => {
                self.close(Closable::Walkthrough);
                // The first page describes the file, and the results follow it.
                let results =
                    self.bench.engine.shown().and_then(|shown| shown.snapshot.pages.get(1).cloned());
                self.panels.desk.page = results.map(|page| page.title);
            }
            Action::Inspect(neuron) => self.panels.desk.selected = neuron,
            Action::BackOut => self.back_out(),
            Action::Close(panel) => self.close(panel),
            Action::SetTheme(theme) => self.preferences.theme = theme,
            Action::ShowGuide(shows) => self.preferences.shows_guide = shows,
            Action::SetPresented(presented) => {
                if let Some(shown) = self.bench.engine.shown() {
                    self.preferences.presented.insert(shown.lab.name.to_owned(), presented);
                }
            }
            Action::ShowError(error) => self.panels.notices.show_error(&error),
            Action::Quit => self.context.send_viewport_cmd(ViewportCommand::Close),
            Action::QuitAnyway => self.is_leaving = true,
        }
    }

    fn perform(&mut self, shortcut: Shortcut, shown: &Shown) {
        let engine = &mut self.bench.engine;
        let zoom = self.preferences.zoom_percent();
        match shortcut {
            Shortcut::Slower => engine.send(Command::Speed(slower(shown.playback.speed))),
            Shortcut::Faster => engine.send(Command::Speed(faster(shown.playback.speed))),
            Shortcut::PlayPause => engine.send(Command::Play(!shown.playback.playing)),
            Shortcut::Step => engine.send(Command::Step),
            Shortcut::Restart if engine.failure().is_some() => self.restart_engine(),
            Shortcut::Restart
                if self.panels.course.as_ref().is_some_and(|course| course.script().resets_on_restart) =>
            {
                self.perform(Shortcut::Reset, shown);
            }
            Shortcut::Restart => self.bench.act(Command::Restart),
            Shortcut::Finish => engine.send(Command::Finish),
            Shortcut::Reset if self.panels.course.is_some() => {
                self.walk_course(|course, _| Some(course.again()))
            }
            Shortcut::Reset => self.open(Scene::of(&shown.lab).into()),
            Shortcut::Undo => engine.send(Command::Travel(Direction::Back)),
            Shortcut::Redo => engine.send(Command::Travel(Direction::Forward)),
            Shortcut::Open => self.ask_for_path(Purpose::Open),
            Shortcut::SaveScene => self.ask_for_path(Purpose::SaveScene),
            Shortcut::SaveRun => self.ask_for_path(Purpose::SaveRun),
            Shortcut::ExportPage => self.ask_for_path(Purpose::Page("png")),
            Shortcut::ExportFilm => self.ask_for_path(Purpose::Page("gif")),
            Shortcut::CopyCommand => self.start_on_run(RunJob::SpellCommand),
            Shortcut::CopyLink => {
                self.copy_link().unwrap_or_else(|error| self.panels.notices.show_error(&error))
            }
            Shortcut::CopyEmbeddedView => {
                self.copy_embedded_view(shown).unwrap_or_else(|error| self.panels.notices.show_error(&error));
            }
            Shortcut::EditText => self.toggle_editor(shown),
            Shortcut::OpenAsCircuit => {
                self.open_as_circuit(shown).unwrap_or_else(|error| self.panels.notices.show_error(&error));
            }
            Shortcut::NextPage => self.panels.desk.turn_page(&shown.snapshot),
            Shortcut::Pin if self.panels.ghost.is_some() => self.close(Closable::Ghost),
            Shortcut::Pin => self.start_on_run(RunJob::Pin),
            Shortcut::Brush => self.panels.desk.brush ^= true,
            Shortcut::Heal => {
                self.change(vec![labs::LESION.to(Vec::new()), labs::LESION_FRACTION.to(0.0)]);
            }
            Shortcut::Sweep => {
                self.panels.sweep.get_or_insert_with(|| SweepWindow::new(shown));
            }
            Shortcut::Gallery => {
                self.panels.gallery = Some(Gallery::default());
                self.panels.shows_welcome = false;
                if self.panels.pictures.is_none() {
                    self.panels.pictures = Some(Pictures::new());
                    self.jobs.start(Job::DrawGallery);
                }
            }
            Shortcut::FoldLeft => self.panels.folded[0] ^= true,
            Shortcut::FoldRight => self.panels.folded[1] ^= true,
            Shortcut::Present => self.toggle_presenting(),
            Shortcut::ChoosePresented => self.panels.shows_chooser = true,
            Shortcut::NextTheme => {
                self.preferences.theme = match self.preferences.theme {
                    Theme::Light => Theme::Dark,
                    Theme::Dark => Theme::HighContrast,
                    Theme::HighContrast => Theme::Light,
                }
            }
            Shortcut::ZoomIn => self.preferences.zoom_percent = (zoom + 10).min(*ZOOMS.end()),
            Shortcut::ZoomOut => self.preferences.zoom_percent = (zoom - 10).max(*ZOOMS.start()),
            Shortcut::ZoomReset => self.preferences.zoom_percent = 100,
            Shortcut::NextStep => self.walk_course(Course::next),
            Shortcut::PreviousStep => self.walk_course(|course, _| Some(course.previous())),
            Shortcut::Help => self.panels.shows_help ^= true,
        }
    }

    /// Takes in what the job `id` has made.
    pub(super) fn take_in(&mut self, id: JobId, outcome: Outcome) -> Result<()> {
        match outcome {
            Outcome::Done => {}
            Outcome::Saved(path) => {
                self.note_own_save(&path);
                if self.scene_save == Some(id) {
                    self.provenance.stamp = Some(files::stamp(&path));
                }
                self.panels.notices.inform(match dialog::HAS_PATHS {
                    true => format!("Saved {}", files::shown(&path)),
                    false => format!("Downloaded {}", path.file_name().unwrap_or_default().display()),
                });
            }
            Outcome::Opened { document, path } => {
                self.open(Opening { document: document.convert(PlainScene::resolve)?, path: Some(path) })
            }
            Outcome::Reread { scene, path } => self.take_up(scene.resolve()?, &path),
            Outcome::Pinned { snapshot, seed } => {
                self.panels.ghost = Some(Rc::new(Ghost::new(*snapshot, seed)?))
            }
            Outcome::Command { line, remark } => {
                desktop::copy(&self.context, line);
                self.panels.notices.inform(remark);
            }
            Outcome::Attached { lesson, step, picture } => self.keep_picture(&lesson, step, picture),
            Outcome::StepAdded { path, steps } => {
                self.panels
                    .notices
                    .inform(format!("Added step {steps} to {}. Write its text there.", files::shown(&path)));
                self.own_lesson = Some(path);
            }
            Outcome::Found(findings) => self.panels.findings = Some(FindingsWindow::new(findings)),
            Outcome::SweepRun { run, outcome } => {
                if let Some(window) = &mut self.panels.sweep {
                    window.add(id, run, outcome);
                }
            }
            Outcome::Picture { preset, figure } => {
                self.panels.pictures.get_or_insert_default().insert(preset, *figure);
            }
            Outcome::Browsed(answer) => {
                let action = self.panels.dialog.as_mut().and_then(|dialog| dialog.take_answer(id, answer));
                self.apply_all(Vec::from_iter(action));
            }
        }
        Ok(())
    }

    fn close(&mut self, panel: Closable) {
        match panel {
            Closable::Chooser => self.panels.shows_chooser = false,
            Closable::Course => self.panels.course = None,
            Closable::Dialog => self.panels.dialog = None,
            Closable::Editor => {
                self.take_edit();
                self.panels.editor.is_open = false;
            }
            Closable::QuitDialog => self.panels.quit_dialog = None,
            Closable::Findings => self.panels.findings = None,
            Closable::Gallery => self.panels.gallery = None,
            Closable::Walkthrough => self.panels.walkthrough = None,
            Closable::Welcome => self.panels.shows_welcome = false,
            Closable::Ghost => self.panels.ghost = None,
            Closable::Help => self.panels.shows_help = false,
            Closable::Sweep => {
                if let Some(id) = self.panels.sweep.take().and_then(|window| window.job()) {
                    self.jobs.cancel(id);
                }
            }
        }
    }

    fn back_out(&mut self) {
        if self.panels.desk.back_out() {
            return;
        }
        if self.panels.presenting {
            self.toggle_presenting();
        } else if desktop::HAS_OWN_WINDOW {
            self.panels.embedding = None;
        }
    }

    fn toggle_presenting(&mut self) {
        self.panels.presenting ^= true;
        desktop::fill_screen(&self.context, self.panels.presenting);
    }

    fn surroundings(&self) -> Surroundings {
        Surroundings {
            course: self.panels.course.clone(),
            ghost: self.panels.ghost.clone(),
            page: self.panels.desk.page.clone(),
            provenance: self.provenance.clone(),
        }
    }

    /// Runs a scene, as a step of a `course` or by itself.
    pub(super) fn show(&mut self, scene: Scene, course: Option<Course>, provenance: Provenance) {
        let page = scene.page.clone();
        let origin = self.bench.show(scene);
        self.left_scenes.exchange(self.surroundings(), origin);
        self.panels.desk.start_on(page);
        self.panels.course = course;
        self.panels.walkthrough = None;
        self.provenance = provenance;
        self.send_view();
    }

    /// Sets the window up for the earlier scene that is `shown` again.
    pub(super) fn return_to(&mut self, shown: &Shown) {
        let earlier = self.left_scenes.exchange(self.surroundings(), shown.origin);
        self.panels.desk.start_on(earlier.page);
        self.panels.course = earlier.course;
        // A run that was pinned since stays, to be compared with this one.
        self.panels.ghost =
            self.panels.ghost.take().filter(|ghost| ghost.lab.name == shown.lab.name).or(earlier.ghost);
        self.provenance = earlier.provenance;
        self.send_view();
    }

    /// Runs a scene that the user has asked for, and clears the last message and the welcome.
    pub(super) fn load(&mut self, scene: Scene, course: Option<Course>, provenance: Provenance) {
        self.panels.notices.message = None;
        self.panels.shows_welcome = false;
        self.show(scene, course, provenance);
    }

    /// Starts a new simulation on the scene that the last one had.
    fn restart_engine(&mut self) {
        let scene = self.bench.latest_scene().unwrap_or_else(first_scene);
        self.show(scene, self.panels.course.clone(), self.provenance.clone());
    }

    pub(super) fn open(&mut self, mut opening: Opening) {
        // A scene from "Earlier scenes" must not be saved back into the program's storage.
        opening.path.take_if(|path| self.autosave.storage.holds(path));
        if let Some(path) = &opening.path {
            self.note_folder_of(path);
        }
        let provenance = opening.provenance();
        let is_data = opening.data_scene().is_some();
        match opening.document {
            Document::Scene(scene) => self.load(*scene, None, provenance),
            Document::Lesson(lesson) => {
                let course = Course::resume(lesson, &mut self.panels.notebook);
                self.take_course(course, provenance);
            }
        }
        if is_data {
            self.panels.begin_walkthrough();
        }
    }

    /// Changes parameters of the live run, or says why not.
    fn change(&mut self, changes: Changes) {
        match self.bench.change(&changes) {
            Ok(false) => {}
            Ok(true) => self.panels.notices.dismiss_error(),
            Err(error) => self.panels.notices.show_error(&error),
        }
    }

    /// Makes changes that depend on what is shown, and on the parameters as the user last set them.
    fn change_by(&mut self, changes: impl FnOnce(&Shown, &Params) -> Changes) {
        if let Some(shown) = self.bench.engine.shown()
            && let Some(params) = self.bench.engine.params()
        {
            self.change(changes(&shown, &params));
        }
    }

    pub(super) fn start_on_run(&mut self, job: RunJob) {
        self.bench.engine.send(Command::Job(self.jobs.request(job)));
    }

    fn ask_for_path(&mut self, purpose: Purpose) {
        let lab = self.bench.engine.shown().map_or("scene", |shown| shown.lab.name);
        let (purpose, scene_file) = match purpose {
            Purpose::HandIn(_) => (Purpose::HandIn(self.preferences.student.clone()), None),
            Purpose::AddStep => (purpose, self.own_lesson.clone()),
            _ => (purpose, self.provenance.scene_file.clone()),
        };
        let has_text_to_type = dialog::HAS_PATHS || purpose.writes();
        let dialog = Dialog::new(purpose, lab, scene_file, self.folder.clone());
        match has_text_to_type {
            true => self.panels.dialog = Some(dialog),
            false => drop(self.jobs.start(Job::Browse(dialog.question()))),
        }
    }

    fn note_folder_of(&mut self, path: &Path) {
        let folder = files::absolute(path).and_then(|path| Some(path.parent()?.to_owned()));
        if let Some(folder) = folder.filter(|folder| {
            dialog::HAS_PATHS && files::is_folder(folder) && !self.autosave.storage.holds(folder)
        }) {
            self.folder = folder;
        }
    }

    /// Refuses a `path` that cannot be written, that what is on screen was read from, or that a job is writing.
    /// Only a scene may take the place of its own file.
    fn check_output(&self, purpose: &Purpose, path: &Path) -> Result<()> {
        let data_files = self.bench.engine.shown().map(|shown| shown.data_files.clone()).unwrap_or_default();
        let Provenance { scene_file, lesson_files, .. } = self.provenance.clone();
        let scene_file = scene_file.filter(|_| !matches!(purpose, Purpose::SaveScene | Purpose::SaveRun));
        let lesson_files = lesson_files.into_iter().filter(|_| !matches!(purpose, Purpose::AddStep));
        let inputs = data_files.into_iter().chain(lesson_files).chain(scene_file);
        Outputs::sparing(inputs).besides(self.jobs.outputs()).draft(path).map(drop)
    }

    fn propose_path(&mut self, purpose: Purpose, path: PathBuf) {
        let is_own = matches!(purpose, Purpose::SaveScene) && self.provenance.is_safe_to_replace(&path);
        let replaces = purpose.replaces() && files::is_file(&path) && !is_own;
        // A path that will be refused is not worth a question.
        let asks = replaces && self.check_output(&purpose, &path).is_ok();
        match &mut self.panels.dialog {
            Some(dialog) if asks => dialog.ask_to_replace(),
            Some(dialog) if !purpose.writes() && !files::exists(&path) => {
                dialog.refuse(Error::input("There is no such file."));
            }
            _ => self.use_path(purpose, path),
        }
    }

    fn use_path(&mut self, purpose: Purpose, path: PathBuf) {
        if purpose.writes()
            && let Err(error) = self.check_output(&purpose, &path)
        {
            match &mut self.panels.dialog {
                Some(dialog) => dialog.refuse(error),
                None => self.panels.notices.show_error(&error),
            }
            return;
        }
        self.panels.dialog = None;
        self.note_folder_of(&path);
        let shown = self.bench.engine.shown();
        let theme = self.preferences.theme;
        match purpose {
            // A data file goes to the present lab if that reads such files.
            Purpose::Open => {
                match shown.and_then(|shown| reader_in(&shown.lab, &path).map(Purpose::data_for)) {
                    Some(purpose) => self.use_path(purpose, path),
                    None => {
                        self.jobs.start(Job::Open(path));
                    }
                }
            }
            Purpose::Data(param, _) => {
                let changes = match &self.panels.course {
                    Some(course) => course.open_data(param, &path, &mut self.panels.notebook),
                    None => changes![param => files::text_of(path)],
                };
                self.change(changes);
                if shown.is_some_and(|shown| shown.lab.name == DATA_LAB) {
                    self.panels.begin_walkthrough();
                }
            }
            Purpose::HandIn(name) => {
                self.preferences.student.clone_from(&name);
                self.jobs.start(Job::HandIn { name, works: self.panels.notebook.works().clone(), path });
            }
            Purpose::AddStep => self.add_step(path),
            Purpose::SaveScene => {
                if let Some(scene) = self.bench.present_scene() {
                    self.provenance.scene_file = Some(path.clone());
                    self.scene_save =
                        Some(self.jobs.start(Job::SaveScene { scene: PlainScene::new(scene), path }));
                }
            }
            Purpose::SaveRun => {
                self.start_on_run(RunJob::SaveRun { page: self.panels.desk.page.clone(), path });
            }
            Purpose::Table(name) => self.start_on_run(RunJob::ExportTable { name, path }),
            Purpose::Figure(captured, _) => {
                let ghost =
                    self.panels.ghost.as_ref().and_then(|ghost| ghost.figure(&captured.name)).cloned();
                let silenced = shown.map(|shown| shown.snapshot.silenced.clone()).unwrap_or_default();
                let export = FigureExport { captured: *captured, ghost, silenced, theme, path };
                self.jobs.start(Job::ExportFigure(Box::new(export)));
            }
            Purpose::Page(_) => {
                let view = self.panels.view(shown.as_ref().map(|shown| &*shown.lab), &self.preferences);
                let cameras = self.panels.desk.cameras.clone();
                let ghosts = self.panels.ghost.as_ref().map(|ghost| ghost.figures()).unwrap_or_default();
                self.start_on_run(RunJob::ExportPage(PageExport { view, cameras, ghosts, theme, path }));
            }
        }
    }
}
