//! Taking a lesson: where the student is, and what the step is doing by itself.

mod page;
mod question;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::app::notebook::Notebook;
use crate::app::route_player::RoutePlayer;
use crate::app::storage::LessonPlace;
use crate::engine::Shown;
use crate::error::excerpt;
use crate::experiment::check::trials::{self, Failure};
use crate::figure::plain;
use crate::homework::{Picture, StepWork};
use crate::platform::files;
use crate::scene::lesson::{self, Lesson, Script, Staging, Step, Stopwatch, Trial};
use crate::value::Changes;
use crate::{Scene, random};

/// A lesson, and how far the student has come in its present step.
#[derive(Clone)]
pub struct Course {
    lesson: Rc<Lesson>,
    /// The [owner](crate::homework::Portfolio::owner) of the work for whom the lesson was opened.
    owner: u64,
    /// The index of the step that is shown. One past the last step is the summary.
    page: usize,
    /// The circuits that the student has left on other pages.
    own_scenes: BTreeMap<usize, Scene>,
    stopwatch: Stopwatch,
    /// Whether the goal was met since the step's scene last started, and not on an earlier visit.
    is_freshly_met: bool,
    /// The basis of the network that the goal's trials were last run on, and the trial that it failed.
    verdict: Option<(u64, Option<Failure>)>,
    /// The basis of the network that is running.
    basis: u64,
    /// What is still to be played of the routes that the step shows.
    pub player: RoutePlayer,
    /// The student's numeric answer as it is being typed.
    draft: String,
    /// Whether the draft was handed in and is no number.
    is_draft_unreadable: bool,
    /// The wrong option whose reply the student is reading after the right answer.
    browsed_option: Option<String>,
}

impl Course {
    fn at(lesson: Rc<Lesson>, owner: u64, page: usize) -> Self {
        Self {
            lesson,
            owner,
            page,
            own_scenes: BTreeMap::new(),
            stopwatch: Stopwatch::default(),
            is_freshly_met: false,
            verdict: None,
            basis: 0,
            player: RoutePlayer::default(),
            draft: String::new(),
            is_draft_unreadable: false,
            browsed_option: None,
        }
    }

    /// Opens a lesson on the page where the student left it. A lesson that was left at its end begins again.
    pub fn resume(lesson: Lesson, notebook: &mut Notebook) -> Self {
        let page = notebook.open(&lesson).page;
        let page = if page < lesson.steps.len() { page } else { 0 };
        Self::at(Rc::new(lesson), notebook.portfolio().owner, page)
    }

    /// Where the student is, in the lesson that was read from this `file`.
    pub fn place(&self, file: Option<PathBuf>) -> LessonPlace {
        // Values that are half way through a route, or that a restart must not keep, would meet a goal unearned.
        let carries_on = self.player.is_done() && !self.script().resets_on_restart;
        let step_hash = carries_on.then(|| self.step_hash());
        LessonPlace { title: self.title().to_owned(), file, page: Some((self.page, self.owner)), step_hash }
    }

    fn step_hash(&self) -> u64 {
        random::hash(&format!("{} {} {}", self.owner, self.page, self.step().scene.to_toml(Path::new(""))))
    }

    /// The course on the page of a `place`, if that was this student's and the lesson still has it.
    pub fn turned_to(self, place: &LessonPlace) -> Self {
        match place.page {
            Some((page, owner)) if owner == self.owner && page <= self.lesson.steps.len() => {
                Self::at(self.lesson, owner, page)
            }
            _ => self,
        }
    }

    /// Whether the values that the student had at a `place` belong to the present step, as its teacher now has it.
    pub fn can_carry_on_from(&self, place: &LessonPlace) -> bool {
        place.step_hash == Some(self.step_hash())
    }

    /// Whether the work in the `notebook` is still that of the student for whom the lesson was opened.
    pub fn belongs_to(&self, notebook: &Notebook) -> bool {
        self.owner == notebook.portfolio().owner
    }

    /// The lesson and the step, in a few words.
    pub fn label(&self) -> String {
        format!("{}, step {}", excerpt(&plain(self.title())), self.step_index() + 1)
    }

    /// The course at the start of its present step.
    pub fn again(self) -> Self {
        Self::at(self.lesson, self.owner, self.page)
    }

    pub fn previous(self) -> Self {
        Self::at(self.lesson, self.owner, self.page.saturating_sub(1))
    }

    /// The course on its next page. Past the last page the next built-in lesson begins, if there is one.
    pub fn next(self) -> Option<Self> {
        if !self.is_on_last_page() {
            return Some(Self::at(self.lesson, self.owner, self.page + 1));
        }
        Some(Self::at(Rc::new(self.next_lesson()?.clone()), self.owner, 0))
    }

    /// This course, come to from another page of it, where the student has `left` this scene. A step that is begun again
    /// forgets its own.
    pub fn with_circuits_of(mut self, earlier: &Self, left: Option<Scene>) -> Self {
        self.own_scenes = earlier.own_scenes.clone();
        self.own_scenes.remove(&earlier.page);
        let is_kept = earlier.page != self.page && earlier.script().is_editable && earlier.player.is_done();
        self.own_scenes.extend(left.filter(|_| is_kept).map(|scene| (earlier.page, scene)));
        self
    }

    /// Records in the `notebook` that the student is on this page.
    pub fn note_page(&self, notebook: &mut Notebook) {
        let work = notebook.open(&self.lesson);
        work.page = self.page;
        work.steps[self.step_index()].was_opened = true;
    }

    /// Records the page in the `notebook`, as its scene starts. If its question has been answered, the moves that
    /// follow the answer are played again.
    pub fn enter(&mut self, notebook: &mut Notebook) {
        self.note_page(notebook);
        if !self.is_on_summary() && self.entry(notebook).first_answer.is_some() {
            self.show_outcome();
        }
    }

    fn show_outcome(&mut self) {
        let then = self.script().question.as_ref().map(|question| question.then.clone());
        self.player.play(&then.unwrap_or_default());
    }

    /// Plays the goal's route, after whatever is being played.
    pub fn show_route(&mut self) {
        let route = self.script().goal.as_ref().map(|goal| goal.route.clone());
        self.player.play(&route.unwrap_or_default());
    }

    pub fn lesson(&self) -> &Lesson {
        &self.lesson
    }

    pub fn title(&self) -> &str {
        &self.lesson.cover.title
    }

    /// The index of the step whose scene is shown. On the summary, that is the last step.
    pub fn step_index(&self) -> usize {
        self.page.min(self.lesson.steps.len() - 1)
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.step_index()]
    }

    /// The step's scene, with the circuit that the student has left in it, or their data file if that is still there.
    pub fn scene(&self, notebook: &Notebook) -> Scene {
        let scene = self.own_scenes.get(&self.page).unwrap_or(&self.step().scene);
        let opened = self.entry(notebook).data_file.map(|(param, path)| (param, files::path_of(&path)));
        let opened = opened.filter(|(_, path)| files::is_file(path));
        let reopened =
            opened.and_then(|(param, path)| scene.clone().changed(&self.opening(&param, &path)).ok());
        reopened.unwrap_or_else(|| scene.clone())
    }

    /// Whether the step lets the student open a data file in this `param`.
    pub fn takes_file_in(&self, param: &str) -> bool {
        self.script().download.is_some() || self.script().controls.iter().any(|control| control == param)
    }

    /// Records that the student opens a data file in this `param`, and gives all the changes that go with it.
    pub fn open_data(&self, param: &str, path: &Path, notebook: &mut Notebook) -> Changes {
        self.keep(
            StepWork { data_file: Some((param.to_owned(), files::text_of(path))), ..self.entry(notebook) },
            notebook,
        );
        self.opening(param, path)
    }

    fn opening(&self, param: &str, path: &Path) -> Changes {
        let download = self.script().download.as_ref().filter(|file| file.is_at(path));
        let mut changes = download.map(|file| file.changes.clone()).unwrap_or_default();
        changes.push((param.to_owned(), files::text_of(path).into()));
        changes
    }

    pub fn script(&self) -> &Script {
        &self.step().script
    }

    fn entry(&self, notebook: &Notebook) -> StepWork {
        match notebook.work(self.title()) {
            Some(work) if work.fits(&self.lesson) => work.steps[self.step_index()].clone(),
            // Another window has another version of the lesson.
            Some(work) => work.fitted_to(&self.lesson).steps.swap_remove(self.step_index()),
            None => StepWork::blank(self.script()),
        }
    }

    fn keep(&self, entry: StepWork, notebook: &mut Notebook) {
        if self.belongs_to(notebook) {
            notebook.open(&self.lesson).steps[self.step_index()] = StepWork { was_opened: true, ..entry };
        }
    }

    pub fn keep_picture(&self, picture: Picture, notebook: &mut Notebook) {
        let picture_id = Some(notebook.edit().add_picture(picture));
        self.keep(StepWork { picture_id, ..self.entry(notebook) }, notebook);
    }

    /// Whether a prediction must be made before anything can be changed.
    pub fn is_locked(&self, notebook: &Notebook) -> bool {
        let comes_first = self.script().question.as_ref().is_some_and(|question| question.comes_first);
        comes_first && self.entry(notebook).first_answer.is_none()
    }

    pub fn staging(&self, notebook: &Notebook) -> Staging {
        self.script().staged(!self.is_locked(notebook))
    }

    fn is_on_summary(&self) -> bool {
        self.page == self.lesson.steps.len()
    }

    fn is_on_last_page(&self) -> bool {
        let cover = &self.lesson.cover;
        let has_summary = !cover.summary.is_empty() || !cover.reading.is_empty();
        self.page + 1 == self.lesson.steps.len() + usize::from(has_summary)
    }

    /// The lesson after this one in the built-in course.
    fn next_lesson(&self) -> Option<&'static Lesson> {
        lesson::course().iter().skip_while(|lesson| lesson.cover.title != self.title()).nth(1)
    }

    /// Checks the goal against what is `shown` of this step's scene. Once met, it stays met.
    pub fn watch(&mut self, shown: &Shown, notebook: &mut Notebook) {
        let entry = self.entry(notebook);
        let is_open = !self.is_freshly_met && !self.is_locked(notebook) && !self.is_on_summary();
        let Some(goal) = self.lesson.steps[self.step_index()].script.goal.as_ref().filter(|_| is_open) else {
            return;
        };
        let snapshot = &shown.snapshot;
        self.basis = if goal.trials.is_empty() { 0 } else { trials::basis_of(&shown.setup) };
        let has_passed = goal.trials.is_empty() || self.verdict == Some((self.basis, None));
        let holds =
            has_passed && !snapshot.readings_are_pending && goal.holds(&shown.params, &snapshot.readings);
        if self.stopwatch.has_held(holds, snapshot.time, goal.hold) {
            self.is_freshly_met = true;
            self.keep(StepWork { is_met: true, ..entry }, notebook);
        }
    }

    /// The goal's trials and the basis of the network that is running, if they have yet to be run on it.
    pub fn due_trials(&self, notebook: &Notebook) -> Option<(&[Trial], u64)> {
        let is_open = !self.is_freshly_met && !self.is_locked(notebook) && !self.is_on_summary();
        let goal = self.script().goal.as_ref().filter(|goal| is_open && !goal.trials.is_empty())?;
        self.verdict
            .as_ref()
            .is_none_or(|(tried, _)| *tried != self.basis)
            .then_some((&goal.trials, self.basis))
    }

    /// Takes in how the network with this `basis` has done in the trials.
    pub fn take_verdict(&mut self, basis: u64, failure: Option<Failure>) {
        self.verdict = Some((basis, failure));
    }
}
