//! Noting what is on screen, and bringing it back: at a start, after a reload or Back, and from the earlier scenes.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::documents::Opening;
use super::jobs::{Job, JobId};
use super::panels::{Course, Ghost, changed_settings};
use super::provenance::Provenance;
use super::storage::{LessonPlace, Visit, VisitId};
use super::{App, first_scene, link};
use crate::engine::Shown;
use crate::error::excerpt;
use crate::figure::plain;
use crate::param::Params;
use crate::platform::{desktop, files};
use crate::scene::lesson::{self, Document, Lesson};
use crate::scene::{PlainScene, presets};
use crate::{Error, Result, Scene};

/// The most values that the label of an earlier scene names.
const MOST_LABELLED: usize = 2;

#[derive(Default)]
pub struct Visits {
    /// The visit that has the present entry in the tab's history.
    entered: Option<VisitId>,
    /// What was last handed to the storage.
    noted: Option<Visit>,
    /// A scene that only stands in for another or was only looked at, with its values and its seed. It is not remembered
    /// until the user changes those.
    passing: Option<(VisitId, Params, u64)>,
    /// The job that is reading the lesson of a visit, and that visit.
    awaited_lesson: Option<(JobId, Visit)>,
    /// The job that is repeating the pinned run of the present visit, and that run.
    awaited_pin: Option<(JobId, PlainScene)>,
    /// Whether a stored scene has been tried as the first one.
    is_restoring: bool,
}

/// The name and the scene of the lab or preset that a `scene` began as, if its title tells that.
fn named_source(scene: &Scene) -> Option<(&'static str, Scene)> {
    let presets = presets::of(&scene.lab).map(|preset| preset.name);
    let named = presets.chain([scene.lab.name]).filter_map(|name| Some((name, Scene::named(name)?)));
    named.into_iter().find(|(_, named)| named.title == scene.title)
}

/// Whether a `scene` that is `shown` is still just as its `source` opens.
fn is_as_opened(scene: &Scene, source: &Scene, shown: &Shown) -> bool {
    let first_page = shown.snapshot.pages.first().map(|page| page.title.clone());
    let opened = Scene { page: source.page.clone().or(first_page), ..source.clone() };
    PlainScene::new(opened) == PlainScene::new(scene.clone())
}

impl App {
    /// What is on screen, unless another scene is about to take its place.
    fn present_visit(&self) -> Option<Visit> {
        let engine = &self.bench.engine;
        let shown = engine.shown().filter(|shown| self.left_scenes.is_set_up_for(shown))?;
        let scene = self.bench.remembered_scene()?;
        let course = self.panels.course.as_ref();
        let source =
            course.map(|course| course.step().scene.clone()).or(named_source(&scene).map(|(_, scene)| scene));
        let ghost = self.panels.ghost.as_ref().filter(|ghost| ghost.lab.name == scene.lab.name);
        let pin =
            self.visits.awaited_pin.as_ref().map(|(_, run)| run).or(ghost.map(|ghost| &ghost.run)).cloned();
        let mut label = vec![course.map_or_else(|| excerpt(&plain(&scene.title)), Course::label)];
        let before = source.as_ref().map_or_else(|| scene.lab.defaults(), |source| source.params.clone());
        // In a lesson, the values would give the next student the solution.
        let labelled = if course.is_some() { 0 } else { MOST_LABELLED };
        let values = self.bench.latest_scene()?.params;
        label.extend(changed_settings(&values, &before).take(labelled).map(|text| excerpt(&plain(&text))));
        label.extend(pin.as_ref().map(|_| "pinned".to_owned()));
        Some(Visit {
            seconds: shown.lab.seconds_in(shown.playback.fast_forward_to.unwrap_or(shown.snapshot.step)),
            lesson: course.map(|course| course.place(self.provenance.lesson_file.clone())),
            is_untouched: pin.is_none() && source.is_some_and(|source| is_as_opened(&scene, &source, &shown)),
            label: label.join(" · "),
            scene: PlainScene::new(scene),
            pin,
        })
    }

    /// What stands after the `#` of the address that opens a `visit` for anyone. Nothing does if it needs the user's files.
    fn fragment_of(&self, visit: &Visit) -> String {
        let on_site = |file: &Option<PathBuf>| {
            file.as_deref().filter(|file| files::is_on_site(file)).map(link::fragment_of_file)
        };
        let fragment = match &visit.lesson {
            Some(LessonPlace { file: None, title, .. }) => link::fragment_of_lesson(title),
            Some(LessonPlace { file, .. }) => on_site(file),
            None => visit.scene.clone().resolve().ok().and_then(|scene| {
                let shown = self.bench.engine.shown()?;
                let named = named_source(&scene).filter(|(_, source)| is_as_opened(&scene, source, &shown));
                let name = named.map(|(name, _)| name.to_owned());
                name.or_else(|| scene.fragment().ok()).or(on_site(&self.provenance.scene_file))
            }),
        };
        fragment.unwrap_or_default()
    }

    pub(super) fn present_fragment(&self) -> String {
        self.present_visit().map(|visit| self.fragment_of(&visit)).unwrap_or_default()
    }

    fn is_passing(&mut self) -> bool {
        let (Some(scene), id) = (self.bench.latest_scene(), self.provenance.visit) else { return true };
        let is_as_given = |(passing, params, seed): &mut (VisitId, Params, u64)| {
            *passing != id || *params == scene.params && *seed == scene.seed
        };
        self.visits.passing.take_if(|passing| !is_as_given(passing));
        self.visits.passing.as_ref().is_some_and(|(passing, ..)| *passing == id)
    }

    /// Hands what is on screen to the storage and to the tab's history, if it has changed.
    pub(super) fn note_visit(&mut self) {
        let id = self.provenance.visit;
        if self.autosave.storage.0.is_none() {
            return;
        }
        let Some(visit) = self.present_visit() else { return };
        if self.is_passing() {
            return;
        }
        let is_new = self.visits.entered.replace(id) != Some(id);
        if is_new {
            desktop::begin_history_entry();
            self.autosave.hurry();
        }
        if is_new || self.visits.noted.as_ref() != Some(&visit) {
            let text = || self.autosave.storage.text_of(&visit).unwrap_or_default();
            desktop::update_history_entry(|| (self.fragment_of(&visit), text()));
            self.visits.noted = Some(visit.clone());
            self.autosave.add(id, visit);
        }
    }

    /// Gives a scene that has just come on screen its address at once.
    pub(super) fn follow_visit(&mut self) {
        let id = self.provenance.visit;
        let is_passing = self.visits.passing.as_ref().is_some_and(|(passing, ..)| *passing == id);
        if self.visits.entered != Some(id) && !is_passing {
            self.note_visit();
        }
    }

    /// Notes the present visit for the last time, and gives up what was still on its way to it.
    pub(super) fn end_visit(&mut self, next: VisitId) {
        self.note_visit();
        self.visits.passing = None;
        let lesson = self.visits.awaited_lesson.take().map(|(job, _)| job);
        let pin = self.visits.awaited_pin.take_if(|_| next != self.provenance.visit).map(|(job, _)| job);
        lesson.into_iter().chain(pin).for_each(|job| self.jobs.cancel(job));
    }

    /// Makes the `scene`, which has just been sent to be shown, one that is not remembered until the user changes it.
    pub(super) fn let_pass(&mut self, scene: &Scene) {
        self.visits.passing = Some((self.provenance.visit, scene.params.clone(), scene.seed));
    }

    /// Lets the scene on screen stand in for that of the address which the tab has come to. If that cannot be opened, this
    /// one takes the address over once the user changes it.
    pub(super) fn stand_in_with_present(&mut self) {
        if let Some(scene) = self.bench.latest_scene().filter(|_| !self.bench.engine.is_loading()) {
            self.provenance.visit = VisitId::default();
            self.let_pass(&scene);
        }
    }

    /// Shows a `scene` until something else is ready, or the user goes on with it.
    fn show_in_passing(&mut self, scene: Scene) {
        self.show(scene.clone(), None, Provenance::default());
        self.let_pass(&scene);
    }

    fn newest_visit(&self) -> Option<Result<Visit>> {
        let storage = &self.autosave.storage;
        storage.scenes().first().map(|newest| storage.visit(&newest.file))
    }

    /// Brings back a stored `visit` or else the newest, as the first scene. Without any, it shows the scene of a first start.
    pub(super) fn restore(&mut self, visit: Option<Result<Visit>>) {
        self.visits.is_restoring = true;
        match visit.or_else(|| self.newest_visit()).map(|visit| self.reopen(visit?)) {
            Some(Ok(())) => {}
            Some(Err(error)) => self.fall_back(&error),
            None => {
                self.show(first_scene(), None, Provenance::default());
                self.panels.shows_welcome = true;
            }
        }
    }

    /// Shows the newest stored scene in place of one that is not ready, or could not be opened.
    pub(super) fn stand_in(&mut self) {
        self.visits.is_restoring = true;
        let newest = self.newest_visit();
        self.panels.shows_welcome = newest.is_none();
        let scene = newest.and_then(|visit| visit.and_then(|visit| visit.scene.resolve()).ok());
        self.show_in_passing(scene.unwrap_or_else(first_scene));
    }

    /// Shows something else after the first scene has failed, and says why.
    pub(super) fn fall_back(&mut self, error: &Error) {
        if !self.visits.is_restoring {
            self.stand_in();
            return self.panels.notices.show_error(error);
        }
        // A lesson or a link that is on its way is still wanted.
        let awaited_lesson = self.visits.awaited_lesson.take();
        self.show_in_passing(first_scene());
        self.visits.awaited_lesson = awaited_lesson;
        let message =
            format!("The last scene could not be opened: {error}. It stays under File, Earlier scenes.");
        self.panels.notices.show_error(&Error::Failure(message));
    }

    pub(super) fn reopen(&mut self, visit: Visit) -> Result<()> {
        let scene = visit.scene.clone().resolve()?;
        let place = visit.lesson.as_ref();
        match (
            place.and_then(|place| place.file.clone()),
            place.and_then(|place| lesson::titled(&place.title)),
        ) {
            (Some(file), _) if files::is_file(&file) => {
                if self.bench.engine.sent() == 0 {
                    self.show_in_passing(scene);
                }
                self.visits.awaited_lesson = Some((self.jobs.start(Job::Open(vec![file])), visit));
            }
            (None, Some(lesson)) => self.reopen_lesson(lesson.clone(), None, visit)?,
            _ => {
                self.load(scene, None, Provenance::default());
                self.carry_on(visit.seconds, visit.pin.clone());
                self.missing.iter_mut().for_each(|missing| missing.visit = visit.clone());
            }
        }
        Ok(())
    }

    /// Opens the `document` that the job `id` has read, as part of a visit if that is what it was read for.
    pub(super) fn take_document(&mut self, id: JobId, document: Document, path: PathBuf) -> Result<()> {
        match (self.visits.awaited_lesson.take_if(|(job, _)| *job == id), document) {
            (Some((_, visit)), Document::Lesson(lesson)) => self.reopen_lesson(lesson, Some(&path), visit)?,
            (_, document) => self.open(Opening { document, path: Some(path) }),
        }
        Ok(())
    }

    fn reopen_lesson(&mut self, lesson: Lesson, path: Option<&Path>, visit: Visit) -> Result<()> {
        let opening = Opening { document: Document::Lesson(lesson.clone()), path: path.map(Path::to_owned) };
        let place = visit.lesson.unwrap_or_default();
        let course = Course::resume(lesson, &mut self.panels.notebook).turned_to(&place);
        let scene = visit.scene.resolve()?;
        if !course.can_carry_on_from(&place) || !scene.data_files().iter().all(|file| files::exists(file)) {
            self.take_course(course, opening.provenance());
            self.carry_on(0.0, visit.pin);
            return Ok(());
        }
        course.note_page(&mut self.panels.notebook);
        self.load(scene, Some(course), opening.provenance());
        self.carry_on(visit.seconds, visit.pin);
        Ok(())
    }

    /// Runs the scene that has just been loaded on to a model time of `seconds`, and repeats the run that was pinned beside it.
    fn carry_on(&mut self, seconds: f64, pin: Option<PlainScene>) {
        self.bench.catch_up(seconds);
        self.visits.awaited_pin = pin.map(|run| (self.jobs.start(Job::Pin(run.clone())), run));
    }

    /// Pins the `ghost` that the job `id` has made.
    pub(super) fn take_ghost(&mut self, id: JobId, ghost: Ghost) {
        if let Some((job, _)) = self.visits.awaited_pin.take().filter(|(job, _)| *job != id) {
            self.jobs.cancel(job);
        }
        self.panels.ghost = Some(Rc::new(ghost));
    }

    /// Stops waiting for the job `id`, which has failed or was cancelled.
    pub(super) fn give_up(&mut self, id: JobId) {
        self.visits.awaited_pin.take_if(|(job, _)| *job == id);
        self.visits.awaited_lesson.take_if(|(job, _)| *job == id);
        self.pictured_steps.retain(|(job, _)| *job != id);
    }
}
