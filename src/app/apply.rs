//! The one place where the panels' actions and the jobs' outcomes take effect.

use std::path::PathBuf;

use egui::ViewportCommand;

use super::action::{Action, Closable};
use super::documents::reader_in;
use super::jobs::{FigureExport, Job, JobId, Outcome, PageExport, RunJob};
use super::panels::{Course, Dialog, FindingsWindow, Ghost, Purpose, SweepWindow};
use super::shortcut::{Shortcut, faster, slower};
use super::undo::Direction;
use super::workbench::{Command, healing, silencing};
use super::{App, first_scene};
use crate::engine::Shown;
use crate::experiment::sweep::PlainSweep;
use crate::param::Params;
use crate::platform::dialog::FileAnswer;
use crate::platform::files;
use crate::plot::Theme;
use crate::scene::PlainScene;
use crate::scene::lesson::Document;
use crate::value::{Changes, changes};
use crate::{Result, Scene, Value, labs};

/// `changes`, rounded and brought within their limits.
fn nearest(params: &Params, changes: Changes) -> Changes {
    let fit = |(name, value): (String, Value)| {
        let value = params.declaration(&name).ok()?.kind.fit(&value);
        Some((name, value))
    };
    changes.into_iter().filter_map(fit).collect()
}

impl App {
    pub(super) fn apply_all(&mut self, actions: Vec<Action>) {
        for action in actions {
            self.apply(action);
            // The panels have been drawn without it.
            self.context.request_repaint();
        }
    }

    pub(super) fn apply(&mut self, action: Action) {
        match action {
            Action::Shortcut(shortcut) => {
                if let Some(shown) = self.bench.engine.shown() {
                    self.perform(shortcut, &shown);
                }
            }
            Action::Send(command) => self.bench.engine.send(command),
            Action::Change(changes) => self.change(changes),
            Action::ChangeToNearest(changes) => self.change_by(|_, params| nearest(params, changes)),
            Action::Drag { grip, point } => {
                self.change_by(|shown, params| nearest(params, shown.lab.drag(&shown.params, &grip, point)));
            }
            Action::Silence(neurons) => self.change_by(|_, params| silencing(params, &neurons)),
            Action::Heal(neurons) => {
                self.change_by(|shown, params| healing(params, &shown.snapshot.silenced, &neurons));
            }
            Action::Load(scene) => self.load(*scene),
            Action::Reseed(seed) => {
                if let Some(scene) = self.bench.present_scene() {
                    self.load(scene.with_seed(seed));
                }
            }
            Action::Revive => self.revive(),
            Action::CancelBuild => self.bench.engine.cancel(),
            Action::CancelJob(id) => self.jobs.cancel(id),
            Action::BeginLesson(lesson) => self.take_course(Course::begin(lesson)),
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
                self.jobs.start(Job::Browse(question));
            }
            Action::UsePath(purpose, path) => self.use_path(purpose, path),
            Action::Inspect(neuron) => self.panels.desk.selected = neuron,
            Action::BackOut => {
                if !self.panels.desk.back_out() && self.panels.presenting {
                    self.toggle_presenting();
                }
            }
            Action::Close(panel) => self.close(panel),
            Action::SetTheme(theme) => self.preferences.theme = theme,
            Action::ShowGuide(shows) => self.preferences.shows_guide = shows,
            Action::SetPresented(presented) => {
                if let Some(shown) = self.bench.engine.shown() {
                    self.preferences.presented.insert(shown.lab.name.to_owned(), presented);
                }
            }
            Action::Complain(error) => self.panels.notices.complain(&error),
            Action::Quit => self.context.send_viewport_cmd(ViewportCommand::Close),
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
            Shortcut::Restart if engine.failure().is_some() => self.revive(),
            Shortcut::Restart => engine.send(Command::Restart),
            Shortcut::Finish => engine.send(Command::Finish),
            Shortcut::Reset => match self.panels.course.take() {
                Some(course) => self.take_course(course.again()),
                None => self.load(Scene::of(shown.lab)),
            },
            Shortcut::Undo => self.travel(Direction::Back),
            Shortcut::Redo => self.travel(Direction::Forward),
            Shortcut::Open => self.ask_for_path(Purpose::Open),
            Shortcut::SaveScene => self.ask_for_path(Purpose::SaveScene),
            Shortcut::SaveRun => self.ask_for_path(Purpose::SaveRun),
            Shortcut::ExportPage => self.ask_for_path(Purpose::Page("png")),
            Shortcut::ExportFilm => self.ask_for_path(Purpose::Page("gif")),
            Shortcut::CopyCommand => self.start_on_run(RunJob::SpellCommand),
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
            Shortcut::Present => self.toggle_presenting(),
            Shortcut::ChoosePresented => self.panels.shows_chooser = true,
            Shortcut::NextTheme => {
                self.preferences.theme = match self.preferences.theme {
                    Theme::Light => Theme::Dark,
                    Theme::Dark => Theme::HighContrast,
                    Theme::HighContrast => Theme::Light,
                }
            }
            Shortcut::ZoomIn => self.preferences.zoom_percent = zoom + 10,
            Shortcut::ZoomOut => self.preferences.zoom_percent = zoom - 10,
            Shortcut::ZoomReset => self.preferences.zoom_percent = 100,
            Shortcut::NextStep => self.walk_course(Course::next),
            Shortcut::PreviousStep => self.walk_course(|course| Some(course.previous())),
            Shortcut::Help => self.panels.shows_help ^= true,
        }
    }

    /// Takes in what the job `id` has made.
    pub(super) fn take_in(&mut self, id: JobId, outcome: Outcome) -> Result<()> {
        match outcome {
            Outcome::Done => {}
            Outcome::Saved(path) => self.panels.notices.inform(format!("Saved {}", path.display())),
            Outcome::Opened(document) => self.open_document(document.convert(PlainScene::resolve)?),
            Outcome::Pinned { snapshot, seed } => self.panels.ghost = Some(Ghost::new(*snapshot, seed)?),
            Outcome::Command { line, remark } => {
                self.context.copy_text(line);
                self.panels.notices.inform(remark);
            }
            Outcome::Found(findings) => self.panels.findings = Some(FindingsWindow::new(findings)),
            Outcome::SweepRun { run, outcome } => {
                if let Some(window) = &mut self.panels.sweep {
                    window.add(id, run, outcome);
                }
            }
            Outcome::Browsed(answer) => self.take_answer(answer),
        }
        Ok(())
    }

    fn close(&mut self, panel: Closable) {
        match panel {
            Closable::Chooser => self.panels.shows_chooser = false,
            Closable::Course => self.panels.course = None,
            Closable::Dialog => self.panels.dialog = None,
            Closable::Findings => self.panels.findings = None,
            Closable::Ghost => self.panels.ghost = None,
            Closable::Help => self.panels.shows_help = false,
            Closable::Sweep => {
                if let Some(id) = self.panels.sweep.take().and_then(|window| window.job()) {
                    self.jobs.cancel(id);
                }
            }
        }
    }

    fn toggle_presenting(&mut self) {
        self.panels.presenting ^= true;
        self.context.send_viewport_cmd(ViewportCommand::Fullscreen(self.panels.presenting));
    }

    /// Runs a scene, without a step to undo.
    pub(super) fn show(&mut self, scene: Scene) {
        self.panels.desk.start_on(scene.page.clone());
        self.bench.show(scene);
        self.send_view();
        self.remember_soon();
    }

    /// Runs a scene that the user has asked for. That ends a lesson.
    fn load(&mut self, scene: Scene) {
        self.bench.note_scene();
        self.panels.course = None;
        self.panels.notices.message = None;
        self.show(scene);
    }

    /// Starts a new simulation on the scene that the last one had.
    fn revive(&mut self) {
        self.show(self.bench.present_scene().unwrap_or_else(first_scene));
    }

    pub(super) fn open_document(&mut self, document: Document) {
        match document {
            Document::Scene(scene) => self.load(*scene),
            Document::Lesson(lesson) => self.take_course(Course::begin(lesson)),
        }
    }

    fn take_course(&mut self, course: Course) {
        self.load(course.step().scene.clone());
        self.panels.course = Some(course);
    }

    fn walk_course(&mut self, walk: impl FnOnce(Course) -> Option<Course>) {
        if let Some(course) = self.panels.course.take().and_then(walk) {
            self.take_course(course);
        }
    }

    /// Changes parameters of the live run, or says why not.
    fn change(&mut self, changes: Changes) {
        match self.bench.change(&changes) {
            Ok(false) => {}
            Ok(true) => {
                self.panels.notices.dismiss_error();
                self.remember_soon();
            }
            Err(error) => self.panels.notices.complain(&error),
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

    fn travel(&mut self, direction: Direction) {
        if let Some(scene) = self.bench.travel(direction) {
            self.panels.course.take_if(|course| course.step().scene.lab.name != scene.lab.name);
            self.show(scene);
        }
    }

    fn start_on_run(&mut self, job: RunJob) {
        self.bench.engine.send(Command::Job(self.jobs.order(job)));
    }

    fn ask_for_path(&mut self, purpose: Purpose) {
        let lab = self.bench.engine.shown().map_or("scene", |shown| shown.lab.name);
        self.panels.dialog = Some(Dialog::new(purpose, lab, self.folder.clone()));
    }

    fn take_answer(&mut self, answer: FileAnswer) {
        if let Some(action) = self.panels.dialog.as_mut().and_then(|dialog| dialog.take_answer(answer)) {
            self.apply(action);
        }
    }

    fn use_path(&mut self, purpose: Purpose, path: PathBuf) {
        self.panels.dialog = None;
        if let Some(folder) = path.parent().filter(|folder| files::is_folder(folder)) {
            self.folder = folder.to_owned();
        }
        let shown = self.bench.engine.shown();
        let theme = self.preferences.theme;
        match purpose {
            // A data file goes to the present lab if that reads such files.
            Purpose::Open => match shown.and_then(|shown| reader_in(shown.lab, &path)) {
                Some(param) => self.use_path(Purpose::Data(param), path),
                None => {
                    self.jobs.start(Job::Open(path));
                }
            },
            Purpose::Data(param) => self.change(changes![param.name => path.to_string_lossy().as_ref()]),
            Purpose::SaveScene => {
                if let Some(scene) = self.bench.present_scene() {
                    self.jobs.start(Job::SaveScene { scene: PlainScene::new(scene), path });
                }
            }
            Purpose::SaveRun => {
                self.start_on_run(RunJob::SaveRun { page: self.panels.desk.page.clone(), path });
            }
            Purpose::Table(name) => self.start_on_run(RunJob::ExportTable { name, path }),
            Purpose::Figure(exhibit, _) => {
                let ghost = self.panels.ghost.as_ref().and_then(|ghost| ghost.figure(&exhibit.name)).cloned();
                let silenced = shown.map(|shown| shown.snapshot.silenced.clone()).unwrap_or_default();
                let export = FigureExport { exhibit: *exhibit, ghost, silenced, theme, path };
                self.jobs.start(Job::ExportFigure(Box::new(export)));
            }
            Purpose::Page(_) => {
                let view = self.panels.view(shown.map(|shown| shown.lab), &self.preferences);
                let cameras = self.panels.desk.cameras.clone();
                self.start_on_run(RunJob::ExportPage(PageExport { view, cameras, theme, path }));
            }
        }
    }
}
