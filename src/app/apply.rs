//! The one place where the panels' actions and the jobs' outcomes take effect.

use egui::ViewportCommand;

use super::action::{Action, Closable};
use super::data_files::{MissingFiles, chooses_a_file};
use super::documents::Opening;
use super::jobs::{Job, JobId, Outcome, RecordChoice, RunJob};
use super::panels::{
    Course, FaultsWindow, FindingsWindow, Gallery, Ghost, GradebookWindow, Pictures, RecordWindow,
    StudentDialog, SweepWindow, Tool, Wish,
};
use super::provenance::Provenance;
use super::purpose::{PictureForm, Purpose};
use super::shortcut::{Shortcut, faster, slower};
use super::storage::ZOOMS;
use super::surroundings::{RemovedPins, Surroundings};
use super::workbench::{Command, healing, silencing};
use super::{App, first_scene};
use crate::engine::{Direction, Shown};
use crate::experiment::sweep::PlainSweep;
use crate::figure::split_variant;
use crate::labs::circuit::{PHASES_GRIP, PHASES_PAGE};
use crate::param::Params;
use crate::platform::{desktop, files};
use crate::plot::Theme;
use crate::plot::export::Size;
use crate::scene::PlainScene;
use crate::scene::lesson::Document;
use crate::value::Changes;
use crate::{Result, Scene, labs};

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
                // A drag over the phase diagram is to show each phase, also after it has passed where the run stops.
                if split_variant(&grip).0 == PHASES_GRIP
                    && self.bench.engine.shown().is_some_and(|shown| shown.snapshot.has_failed)
                {
                    self.bench.act(Command::Restart);
                }
            }
            Action::ShowPhases(variant) => {
                self.panels.desk.show_variant(PHASES_PAGE, variant);
                self.close(Closable::Sweep);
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
            Action::OpenEarlier(file) => {
                let outcome = self.autosave.storage.visit(&file).and_then(|visit| self.reopen(visit));
                outcome.unwrap_or_else(|error| self.panels.notices.show_error(&error));
            }
            Action::OpenOwnTab => self.open_own_tab(),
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
                self.walk_course(|course| Some(course.again()));
                self.panels.course.iter_mut().for_each(Course::show_route);
            }
            Action::PlayTip(tip) => self.play_tip(tip),
            Action::AttachPicture => self.attach_picture(),
            Action::AskToChangeStudent => self.panels.student_dialog = Some(StudentDialog { incoming: None }),
            Action::StartAsSomeoneElse(incoming) => self.start_as_someone_else(incoming.map(|work| *work)),
            Action::AddWork(work) => self.add_work(&work),
            Action::CheckLesson => self.check_lesson(),
            Action::RunExperiment(experiment) => {
                self.jobs.start(Job::Experiment(experiment.name.to_owned()));
            }
            Action::RunSweep(sweep) => {
                if let Some(window) = self.panels.sweeps.get_mut(sweep.scene.lab.name) {
                    let id = self.jobs.start(Job::Sweep(PlainSweep::new((*sweep).clone())));
                    window.begin(id, *sweep);
                }
            }
            Action::Research(wish) => {
                self.grant(wish).unwrap_or_else(|error| self.panels.notices.show_error(&error))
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
                self.walk_course(|course| Some(course.again()))
            }
            Shortcut::Reset => self.open(Scene::of(&shown.lab).into()),
            Shortcut::Undo => self.travel(Direction::Back),
            Shortcut::Redo => self.travel(Direction::Forward),
            Shortcut::Open => self.ask_for_path(Purpose::Open),
            Shortcut::SaveScene => self.ask_for_path(Purpose::SaveScene),
            Shortcut::SaveRun => self.ask_for_path(Purpose::SaveRun),
            Shortcut::ExportPage => self.ask_for_path(Purpose::Page(PictureForm::Screen("png"))),
            Shortcut::ExportForJournal => {
                self.ask_for_path(Purpose::Page(PictureForm::paper(Size::TWO_COLUMNS)))
            }
            Shortcut::ExportFilm => self.ask_for_path(Purpose::Page(PictureForm::Screen("gif"))),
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
            Shortcut::NewCircuit => self.apply_all(Vec::from_iter(
                Scene::named("circuit-empty").map(|scene| Action::Load(scene.into())),
            )),
            Shortcut::Brush => self.panels.desk.toggle(Tool::Brush),
            Shortcut::Poke => self.panels.desk.toggle(Tool::Poke),
            Shortcut::Heal => {
                self.change(vec![labs::LESION.to(Vec::new()), labs::LESION_FRACTION.to(0.0)]);
            }
            Shortcut::Sweep => {
                self.panels.sweeps.entry(shown.lab.name).or_insert_with(|| SweepWindow::new(shown));
            }
            Shortcut::Fit => self.apply(Wish::OpenFit(None).into()),
            Shortcut::Track => self.apply(Wish::OpenTrack(None).into()),
            Shortcut::Record => _ = self.panels.research.record.get_or_insert_with(RecordWindow::default),
            Shortcut::Analyse => self.apply(Wish::Analyse(RecordChoice::default()).into()),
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
            Shortcut::PreviousStep => self.walk_course(|course| Some(course.previous())),
            Shortcut::Help => self.panels.shows_help ^= true,
        }
    }

    /// Takes in what the job `id` has made.
    pub(super) fn take_in(&mut self, id: JobId, outcome: Outcome) -> Result<()> {
        match outcome {
            Outcome::Done | Outcome::Remembered(_) => {}
            Outcome::Saved(path) => {
                self.note_own_save(&path);
                if self.scene_save == Some(id) {
                    self.provenance.stamp = Some(files::stamp(&path));
                }
                self.report_written(&path, None);
            }
            Outcome::Cramped { path, warning } => {
                self.report_written(&path, None);
                self.panels.notices.add_warning(&warning);
            }
            Outcome::Opened { document, path } => {
                self.take_document(id, document.convert(PlainScene::resolve)?, path)?
            }
            Outcome::HandInRead(hand_in) => self.offer_work(hand_in.portfolio),
            Outcome::Graded(book) => self.panels.gradebook = Some(GradebookWindow::new(book)),
            Outcome::Checked { report, is_asked_for } => {
                let has_findings = !report.faults.is_empty() || is_asked_for && !report.remarks.is_empty();
                if is_asked_for && !has_findings {
                    self.panels.notices.inform("All is well with this lesson.".to_owned());
                }
                self.panels.faults = has_findings.then_some(FaultsWindow(report));
            }
            Outcome::Filmable(film) => drop(self.jobs.start(Job::ExportFilm(film))),
            Outcome::Recordable(replay) => drop(self.jobs.start(Job::Record(replay))),
            Outcome::Recorded(path) => self.open_recording(path)?,
            Outcome::Columns(list) => self.panels.research.file = Some(list),
            Outcome::Trial(trial) => self.take_trial(id, trial),
            Outcome::Fitted(fitted) => self.take_fitted(id, *fitted),
            Outcome::Leverages(changes) => self.take_leverages(id, changes),
            Outcome::Reread { scene, path } => self.take_up(scene.resolve()?, &path),
            Outcome::Pinned { snapshot, run } => self.take_ghost(id, Ghost::new(*snapshot, run)?),
            Outcome::Command { line, remark } => {
                desktop::copy(&self.context, line);
                self.panels.notices.inform(remark);
            }
            Outcome::Tried { basis, failure } => {
                // A job that was started in another step may end just as it is cancelled.
                let is_wanted = self.trial_job.take_if(|(job, _)| *job == id).is_some();
                self.panels
                    .course
                    .iter_mut()
                    .filter(|_| is_wanted)
                    .for_each(|course| course.take_verdict(basis, failure.clone()));
            }
            Outcome::Attached(picture) => self.keep_picture(id, picture),
            Outcome::StepAdded { path, steps } => {
                let done = format!("Added step {steps} to {}. Write its text there.", files::shown(&path));
                self.report_written(&path, Some(done));
                self.preferences.own_lesson = Some(path);
            }
            Outcome::Found(findings) => self.panels.findings = Some(FindingsWindow::new(findings)),
            Outcome::SweepRun { run, outcome } => {
                if let Some(window) = self.panels.sweeps.values_mut().find(|window| window.job() == Some(id))
                {
                    window.add(run, outcome);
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
            Closable::Course => self.leave_course(),
            Closable::Dialog => self.panels.dialog = None,
            Closable::Editor => {
                self.take_edit();
                self.panels.editor.is_open = false;
            }
            Closable::QuitDialog => self.panels.quit_dialog = None,
            Closable::Faults => self.panels.faults = None,
            Closable::Gradebook => self.panels.gradebook = None,
            Closable::MissingFiles => self.missing = None,
            Closable::StudentDialog => self.panels.student_dialog = None,
            Closable::Findings => self.panels.findings = None,
            Closable::Gallery => self.panels.gallery = None,
            Closable::Walkthrough => self.panels.walkthrough = None,
            Closable::Welcome => self.panels.shows_welcome = false,
            Closable::Ghost => {
                if let Some(ghost) = self.panels.ghost.take() {
                    self.bench.act(Command::Mark);
                    self.removed_pins.add(self.bench.engine.sent(), ghost);
                }
            }
            Closable::Help => self.panels.shows_help = false,
            Closable::Sweep => {
                let window =
                    self.bench.engine.shown().and_then(|shown| self.panels.sweeps.remove(shown.lab.name));
                if let Some(id) = window.and_then(|window| window.job()) {
                    self.jobs.cancel(id);
                }
            }
        }
    }

    fn travel(&mut self, direction: Direction) {
        self.tip = None;
        // The step may lead to another scene.
        self.note_visit();
        self.bench.engine.send(Command::Travel(direction));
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
        self.end_visit(provenance.visit);
        if self.bench.engine.failure().is_some() {
            // The next simulation counts its commands from the start.
            self.removed_pins = RemovedPins::default();
        }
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
        let is_step = course.is_some();
        self.show(scene.clone(), course, provenance);
        self.missing = MissingFiles::of(&scene, self.bench.origin()).filter(|_| !is_step);
    }

    /// Starts a new simulation on the scene that the last one had.
    fn restart_engine(&mut self) {
        let scene = self.bench.latest_scene().unwrap_or_else(first_scene);
        self.show(scene, self.panels.course.clone(), self.provenance.clone());
    }

    pub(super) fn open(&mut self, opening: Opening) {
        if let Some(path) = &opening.path {
            self.note_folder_of(path);
        }
        let provenance = opening.provenance();
        let is_data = opening.data_scene().is_some();
        match opening.document {
            Document::Scene(scene) => self.load(*scene, None, provenance),
            Document::Lesson(lesson) => {
                let course = Course::resume(lesson, &mut self.panels.notebook);
                // Whoever opens a lesson's own file may well be its author.
                if let Some(path) = provenance.lesson_file.clone().filter(|path| !files::is_on_site(path)) {
                    self.jobs.start(Job::Check { path: path.clone(), is_asked_for: false });
                    self.preferences.own_lesson = Some(path);
                }
                self.take_course(course, provenance);
            }
        }
        if is_data {
            self.panels.begin_walkthrough();
        }
    }

    /// Changes parameters of the live run, or says why not.
    pub(super) fn change(&mut self, changes: Changes) {
        let is_of_file = self.bench.engine.params().is_some_and(|params| chooses_a_file(&params, &changes));
        match if is_of_file {
            self.change_file(&changes).map(|()| false)
        } else {
            self.bench.change(&changes)
        } {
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
}
