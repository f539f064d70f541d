//! The actions of playing a tip, of taking a lesson, of handing work in and taking it up again, and of making a lesson.

use std::path::PathBuf;

use super::App;
use super::documents::Opening;
use super::jobs::{Job, JobId, NewStep, RunJob};
use super::panels::{Course, StudentDialog, presented_controls};
use super::provenance::Provenance;
use super::route_player::RoutePlayer;
use super::workbench::Command;
use crate::engine::{JobOnRun, Shown};
use crate::error::excerpt;
use crate::homework::{HandIn, Picture, Portfolio, is_same_text};
use crate::platform::clock;
use crate::scene::PlainScene;
use crate::scene::lesson::{self, Document, Tip};

impl App {
    pub(super) fn take_course(&mut self, mut course: Course, provenance: Provenance) {
        course.enter(&mut self.panels.notebook);
        self.panels.folded = [false; 2];
        self.panels.desk.tool = None;
        self.load(course.scene(&self.panels.notebook), Some(course), provenance);
    }

    /// Goes to the page of the lesson that `walk` gives. If it gives none, the lesson ends.
    pub(super) fn walk_course(&mut self, walk: impl FnOnce(Course) -> Option<Course>) {
        let Some(present) = self.panels.course.clone() else { return };
        match walk(present.clone()) {
            Some(course) if course.title() == present.title() => self.take_course(
                course.with_circuits_of(&present, self.bench.latest_scene()),
                self.provenance.clone(),
            ),
            Some(course) => self.take_course(course, Provenance::default()),
            None => self.leave_course(),
        }
    }

    /// Keeps the step's scene, with all its controls.
    pub(super) fn leave_course(&mut self) {
        self.note_visit();
        self.panels.course = None;
        self.provenance.visit = Default::default();
    }

    /// Plays the step's next move if it is due. If someone else has started, here or in another window, the lesson begins
    /// again for them.
    pub(super) fn follow_course(&mut self, shown: &Shown) {
        let Some(course) = &mut self.panels.course else { return };
        if !course.belongs_to(&self.panels.notebook) {
            let course = Course::resume(course.lesson().clone(), &mut self.panels.notebook);
            let message = self.panels.notices.message.take();
            self.take_course(course, self.provenance.clone());
            self.panels.notices.message = message;
        } else if self.bench.engine.is_current() {
            let action = course.player.due_move(shown);
            self.apply_all(Vec::from_iter(action));
            self.try_network(shown);
        }
    }

    /// Shows what a `tip` says, from the start of its scene if it has one.
    pub(super) fn play_tip(&mut self, tip: &Tip) {
        if let Some(scene) = &tip.scene {
            self.open(scene.clone().into());
            self.bench.engine.send(Command::Play(true));
        }
        if let Some(page) = &tip.page {
            self.panels.desk.open_page(Some(page.clone()));
        }
        self.panels.desk.selected = tip.inspected;
        let mut player = RoutePlayer::default();
        player.play(&tip.route);
        self.tip = Some((self.bench.origin(), player));
    }

    /// Plays the tip's next move if it is due. Another scene ends the tip, and so does Undo.
    pub(super) fn follow_tip(&mut self, shown: &Shown) {
        if self.bench.engine.is_current() {
            self.tip.take_if(|(origin, player)| *origin != shown.origin || player.is_done());
            if let Some(action) = self.tip.as_mut().and_then(|(_, player)| player.due_move(shown)) {
                self.bench.act(Command::ExtendStep);
                self.apply_all(vec![action]);
            }
        }
    }

    /// Starts the goal's trials on the network that is `shown`, once the student has let go of it.
    fn try_network(&mut self, shown: &Shown) {
        let Some(course) = self.panels.course.as_ref().filter(|_| self.bench.engine.is_current()) else {
            return;
        };
        let due = course
            .due_trials(&self.panels.notebook)
            .map(|(trials, basis)| (trials, [self.bench.origin(), basis]));
        if let Some((job, _)) = self.trial_job.take_if(|(_, asked)| due.is_none_or(|(_, due)| due != *asked))
        {
            self.jobs.cancel(job);
        }
        let is_held = self.context.input(|input| input.pointer.any_down());
        if let Some((trials, asked)) = due.filter(|_| self.trial_job.is_none() && !is_held) {
            let job = Job::Try { scene: PlainScene::new(shown.setup.clone()), trials: trials.to_vec() };
            self.trial_job = Some((self.jobs.start(job), asked));
        }
    }

    pub(super) fn attach_picture(&mut self) {
        let Some(course) = self.panels.course.clone() else { return };
        let view = self.panels.view(None, &self.preferences);
        let request = self.jobs.request(RunJob::Attach { view, cameras: self.panels.desk.cameras.clone() });
        self.pictured_steps.push((request.id(), course));
        self.bench.engine.send(Command::Job(request));
    }

    /// Adds the `picture` that the job `id` has drawn to the step that it was asked for in.
    pub(super) fn keep_picture(&mut self, id: JobId, picture: Picture) {
        let asked = self.pictured_steps.extract_if(.., |(job, _)| *job == id).next();
        if let Some((_, course)) = asked.filter(|(_, course)| course.belongs_to(&self.panels.notebook)) {
            course.keep_picture(picture, &mut self.panels.notebook);
            self.panels.notices.inform("Added the figure to your work.".to_owned());
            self.autosave.hurry();
        }
    }

    /// The hand-in of all the work, also that of other windows.
    pub(super) fn present_hand_in(&mut self) -> HandIn {
        // Work that cannot be stored is all the more worth handing in, and a banner already tells of the failure.
        self.save_now().ok();
        HandIn { date: clock::date(), portfolio: self.panels.notebook.portfolio().clone() }
    }

    pub(super) fn hand_in(&mut self, name: &str, path: PathBuf) {
        name.trim().clone_into(&mut self.panels.notebook.edit().student);
        let hand_in = self.present_hand_in();
        self.jobs.start(Job::HandIn { hand_in: Box::new(hand_in), path });
    }

    /// Takes up the `work` of a hand-in, but asks first if the work that is here may be someone else's.
    pub(super) fn offer_work(&mut self, work: Portfolio) {
        self.save_now().ok();
        let present = self.panels.notebook.portfolio();
        let is_same_name = !work.student.is_empty()
            && is_same_text(&work.student.to_lowercase(), &present.student.to_lowercase());
        let is_copy = work.student == present.student && present.joined_with(&work) == *present;
        if is_same_name || is_copy || present.begun().is_empty() {
            self.add_work(&work);
        } else {
            self.panels.student_dialog = Some(StudentDialog { incoming: Some(work) });
        }
    }

    /// Merges `work` into the student's, and goes on with its first lesson that is not done.
    pub(super) fn add_work(&mut self, work: &Portfolio) {
        self.panels.student_dialog = None;
        let portfolio = self.panels.notebook.edit();
        if portfolio.begun().is_empty() {
            portfolio.lessons.clear();
            portfolio.student.clear();
        }
        *portfolio = portfolio.joined_with(work);
        let is_unfinished = |title: &str| portfolio.lessons[title].steps.iter().any(|step| !step.is_done());
        let mut unfinished = work.begun().into_iter().filter(|(title, _)| is_unfinished(title));
        let next = unfinished.find_map(|(title, _)| lesson::titled(title));
        if let Some(lesson) = next.filter(|_| self.panels.course.is_none()) {
            self.open(Opening { document: Document::Lesson(lesson.clone()), path: None });
        }
        let whose =
            if work.student.is_empty() { String::new() } else { format!(" of {}", excerpt(&work.student)) };
        let tally = work.tally();
        self.panels
            .notices
            .inform(format!("Took up the work{whose}: {} of {} steps done.", tally.done, tally.steps));
        self.autosave.hurry();
    }

    /// Removes the work that is here, in all windows. The `incoming` work takes its place, if there is any.
    pub(super) fn start_as_someone_else(&mut self, incoming: Option<Portfolio>) {
        self.panels.student_dialog = None;
        let portfolio = self.panels.notebook.edit();
        let owner = clock::unix_milliseconds().max(portfolio.owner.saturating_add(1));
        *portfolio = Portfolio { owner, ..Portfolio::default() };
        match incoming {
            Some(work) => self.add_work(&work),
            None => self
                .panels
                .notices
                .inform("The work that was here is removed. The lessons start afresh.".to_owned()),
        }
        self.autosave.hurry();
    }

    /// Plays the open lesson as `popscope check` does.
    pub(super) fn check_lesson(&mut self) {
        if let Some(path) = self.provenance.lesson_file.clone() {
            self.jobs.start(Job::Check { path, is_asked_for: true });
        }
    }

    /// Adds the present scene as a step to the lesson at `path`. The step shows the figures and readouts in view, and
    /// the controls that are chosen for presenting or have been changed.
    pub(super) fn add_step(&mut self, path: PathBuf) {
        let Some((scene, shown)) = self.bench.shared_scene().zip(self.bench.engine.shown()) else { return };
        let presented = presented_controls(&scene.params, self.preferences.presented.get(scene.lab.name), "");
        let is_offered =
            |name: &str, is_changed: bool| is_changed || presented.iter().any(|param| param.name == name);
        let values = &shown.setup.params;
        let offered = values.iter().filter(|(param, value)| {
            (param.applies)(values) && is_offered(param.name, **value != param.default_in(values))
        });
        self.jobs.start(Job::AddStep(NewStep {
            controls: offered.map(|(param, _)| param.name.to_owned()).collect(),
            figures: shown.snapshot.figures.iter().map(|placed| placed.name.clone()).collect(),
            readouts: shown.snapshot.shown_readouts.clone(),
            scene: PlainScene::new(scene),
            path,
        }));
    }
}
