//! Plays a scene or a lesson as a student would, and tells what goes wrong.

mod ends;
pub mod trials;

use std::collections::BTreeSet;
use std::path::Path;

use crate::engine::{Session, View};
use crate::error::excerpt;
use crate::homework::Work;
use crate::param::Spelling;
use crate::scene::after_cue;
use crate::scene::lesson::{
    self, Answer, Condition, Document, Goal, Lesson, Move, Route, Script, Step, Stopwatch,
};
use crate::{Error, Result, Run, Scene, Task, labs};

/// A goal is looked at so many times in each stretch of a route, or as often as its `hold` needs.
const LOOKS: u64 = 40;

#[derive(Clone, Copy, PartialEq)]
enum Pace {
    Brisk,
    /// The student reads on between the moves, until the scene has settled.
    Slow,
}

impl Pace {
    const BOTH: [Self; 2] = [Self::Brisk, Self::Slow];

    fn words(self) -> &'static str {
        match self {
            Self::Brisk => "with a second between the moves",
            Self::Slow => "when the scene settles between the moves",
        }
    }
}

/// What is found in a lesson. Each finding has its file and line.
#[derive(Default)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Report {
    pub faults: Vec<Error>,
    /// What may be meant, but is worth a look.
    pub remarks: Vec<String>,
}

/// Checks the scene or the lesson at `path`. A scene's fault is the error.
pub fn file(path: &Path, task: &Task) -> Result<Report> {
    match Document::open(path)? {
        Document::Scene(opened) => scene(&opened, path, task).map(|()| Report::default()),
        Document::Lesson(opened) => lesson(&opened, task),
    }
}

/// Builds the scene that was read from `path`, plays its cues, and draws its page.
pub fn scene(scene: &Scene, path: &Path, task: &Task) -> Result<()> {
    let place = |key: &str, is_meant: &dyn Fn(&str) -> bool| Scene::place_in(path, key, is_meant);
    let mut run = Run::start(scene, task).map_err(|error| error.at(place("lab", &|_| true)))?;
    // A page may belong to a mode that only a cue brings.
    let view = View { page: scene.page.clone(), ..View::default() };
    let mut has_page = run.check_view(&view);
    for cue in scene.cues.iter() {
        let is_its_time = |time: &str| time.parse().is_ok_and(|time| scene.lab.steps_in(time) == cue.step);
        if let Some(end) = scene.time.filter(|end| cue.step > scene.lab.steps_in(*end)) {
            let fault =
                format!("this cue comes after the scene's time of {end} s, so a command never plays it");
            return Err(Error::Input(fault).at(place("at", &is_its_time)));
        }
        run.advance_steps(cue.step.saturating_sub(run.state.step))
            .map_err(|error| error.at(place("at", &is_its_time)))?;
        has_page = has_page.or_else(|error| run.check_view(&view).map_err(|_| error));
    }
    has_page.map_err(|error| error.at(place("page", &|_| true)))?;
    run.require_complete(Spelling::Set).map_err(|error| error.at(place("lab", &|_| true)))?;
    run.snapshot(&view).map(drop)
}

pub fn lesson(lesson: &Lesson, task: &Task) -> Result<Report> {
    task.begin(lesson.steps.len() as u64);
    let mut report = Report::default();
    let namesake = lesson::titled(&lesson.cover.title);
    if namesake.is_some_and(|known| !Work::default().fitted_to(known).fits(lesson)) {
        let remark = "the course has a lesson of this title, and a student's work counts only in the one that they opened last";
        report.remarks.push(format!("{}: {remark}", lesson.steps[0].script.place));
    }
    for step in &lesson.steps {
        let outcomes = match Player::start(step, task).and_then(|start| start.check_view().map(|()| start)) {
            Ok(start) => start.check_script(&mut report),
            Err(error) => vec![Err(error)],
        };
        report.faults.extend(outcomes.into_iter().filter_map(Result::err));
        task.advance(1)?;
    }
    Ok(report)
}

/// Builds each step that names figures, because only a built scene knows which it has.
pub fn figures(lesson: &Lesson, task: &Task) -> Result<()> {
    task.begin(lesson.steps.len() as u64);
    lesson.steps.iter().try_for_each(|Step { scene, script }| {
        if !script.figures.is_empty() {
            let view = View { figures: script.figures.clone(), ..View::default() };
            let run = Run::start(scene, &task.part());
            run.and_then(|run| run.check_view(&view)).map_err(|error| error.at(&script.figures_place))?;
        }
        task.advance(1)
    })
}

/// An answer is kept as its option's text, so two that read alike cannot be told apart.
fn check_options(answer: &Answer) -> Result<()> {
    let Answer::Choice { options, .. } = answer else { return Ok(()) };
    let mut seen = BTreeSet::new();
    let twice = options.iter().find(|option| !seen.insert(Vec::from_iter(option.split_whitespace())));
    twice.map_or(Ok(()), |option| {
        Err(Error::input(format!("the option \"{}\" stands twice", excerpt(option))))
    })
}

/// Plays one step of a lesson as a student would.
struct Player<'a> {
    step: &'a Step,
    script: &'a Script,
    session: Session,
    /// The goal, once it is being judged.
    goal: Option<&'a Goal>,
    stopwatch: Stopwatch,
    has_met_goal: bool,
    /// The basis of the network that the goal's trials were last run on, and whether it passed them.
    tried: Option<(u64, bool)>,
}

impl<'a> Player<'a> {
    fn start(step: &'a Step, task: &Task) -> Result<Self> {
        let session =
            Session::start(&step.scene, 0, &task.part()).map_err(|error| error.at(&step.script.place))?;
        Ok(Self {
            step,
            script: &step.script,
            session,
            goal: None,
            stopwatch: Stopwatch::default(),
            has_met_goal: false,
            tried: None,
        })
    }

    fn fork(&self) -> Result<Self> {
        let mut session = Session::restore(&self.session.suspend(self.session.step()), &self.run().task)?;
        session.run = self.run().clone();
        Ok(Self { session, ..*self })
    }

    fn run(&self) -> &Run {
        &self.session.run
    }

    fn view(&self) -> View {
        View { page: self.run().scene.page.clone(), figures: self.script.figures.clone(), ..View::default() }
    }

    /// What the step chooses, trims and hides must be there.
    fn check_view(&self) -> Result<()> {
        let script = self.script;
        self.run().check_view(&self.view()).map_err(|error| error.at(&script.figures_place))?;
        let snapshot = self.run().snapshot(&self.view())?;
        let figures = || snapshot.figures.iter().map(|placed| placed.name.as_str());
        for (name, trim) in &script.staging.figures {
            let figure =
                snapshot.figure(name).ok_or_else(|| Error::unknown("figure of this step", name, figures()));
            figure
                .and_then(|figure| trim.check_against(figure))
                .map_err(|error| error.at(&script.figures_place))?;
        }
        let Some(question) = &script.question else { return Ok(()) };
        let shown = || figures().chain(self.run().lab().readouts.iter().map(|readout| readout.name));
        let unknown = question.hidden.iter().find(|name| !shown().any(|shown| shown == *name));
        unknown.map_or(Ok(()), |name| {
            Err(Error::unknown("figure or readout to hide", name, shown()).at(&question.place))
        })
    }

    /// Gives the outcome of each check. What the ends of the sliders show goes straight into the `report`.
    fn check_script(mut self, report: &mut Report) -> Vec<Result<()>> {
        let script = self.script;
        let mut outcomes = vec![self.check_expected(&script.expected, &script.place)];
        self.goal = script.goal.as_ref();
        let mut measured = self.readout_names();
        if let Some(question) = &script.question {
            outcomes.push(check_options(&question.answer).map_err(|error| error.at(&question.place)));
            let shown = self.follow(&question.then, Pace::Brisk, false);
            outcomes.push(shown.and_then(|()| self.check_expected(&question.expected, &question.place)));
        }
        measured.extend(self.readout_names());
        let Some(goal) = self.goal else {
            outcomes.push(self.check_readouts(&measured));
            return outcomes;
        };
        let idle = Route { moves: Vec::new(), place: goal.place.clone() };
        outcomes.push(self.check_fails(&idle, "the goal is met without a move"));
        let solved = self.check_passes(goal).and_then(|end| {
            self.check_readouts(&[measured, end.readout_names()].concat())?;
            Ok(end.run().state.params.clone())
        });
        outcomes.push(solved.clone().map(drop));
        outcomes.extend(
            goal.wrong_routes.iter().map(|route| self.check_fails(route, "this wrong route meets the goal")),
        );
        // Restart keeps the student's values and forgets all else, which can be a way round the goal.
        let is_restart = |next: &Move| matches!(next, Move::Restart);
        if !script.resets_on_restart
            && !goal.route.moves.iter().any(is_restart)
            && outcomes.iter().all(Result::is_ok)
        {
            let cheat = [&idle]
                .into_iter()
                .chain(&goal.wrong_routes)
                .try_for_each(|route| self.check_restart_after(route));
            outcomes.push(cheat);
        }
        if let Some(solved) = solved.ok().filter(|_| outcomes.iter().all(Result::is_ok)) {
            outcomes.push(self.try_ends(goal, &solved, report));
        }
        outcomes
    }

    fn check_restart_after(&self, route: &Route) -> Result<()> {
        let restarted =
            Route { moves: [&route.moves[..], &[Move::Restart]].concat(), place: route.place.clone() };
        if !self.after(&restarted, Pace::Brisk)?.has_met_goal {
            return Ok(());
        }
        let when = if route.moves.is_empty() { "" } else { " after this wrong route" };
        let fault = format!(
            "Restart{when} meets the goal. Give the step `resets_on_restart = true`, or narrow the goal"
        );
        Err(Error::Input(fault).at(&route.place))
    }

    /// The readouts that apply in the present mode.
    fn readout_names(&self) -> Vec<&'static str> {
        self.run().simulation().readouts().into_iter().map(|(name, _)| name).collect()
    }

    /// Each readout that the step shows must be among those that were `measured` at some point of it. What applies to a file
    /// that the student is to fetch cannot be known.
    fn check_readouts(&self, measured: &[&str]) -> Result<()> {
        let mut shown =
            self.script.staging.readouts.iter().flatten().filter(|_| self.script.download.is_none());
        shown.find(|name| !measured.contains(&name.as_str())).map_or(Ok(()), |name| {
            let fault = format!(
                "the readout {name} applies neither at the step's start nor after its question or its route"
            );
            Err(Error::Input(fault).at(&self.script.place))
        })
    }

    /// The `conditions` must hold once the scene has settled.
    fn check_expected(&self, conditions: &[Condition], place: &str) -> Result<()> {
        if conditions.is_empty() {
            return Ok(());
        }
        let mut run = self.run().clone();
        run.settle().map_err(|error| error.at(place))?;
        let readings = run.present_readouts()?;
        let unmet = conditions.iter().find(|condition| !condition.holds(&run.state.params, &readings));
        let fault = |unmet: &Condition| {
            let evidence = unmet.evidence(&run.state.params, &readings);
            format!("the scene is not as expected: {evidence}, and should be {}", unmet.demand())
        };
        unmet.map_or(Ok(()), |unmet| Err(Error::Input(fault(unmet)).at(place)))
    }

    /// Gives a student who has met the `goal`.
    fn check_passes(&self, goal: &Goal) -> Result<Self> {
        if goal.route.moves.is_empty() {
            return Err(
                Error::input("the goal has no route, so nothing shows that it can be met").at(&goal.place)
            );
        }
        let passed = |pace: Pace| {
            let end = self.after(&goal.route, pace)?;
            if !end.has_met_goal {
                let failure =
                    trials::first_failure(&end.session.timeline.latest, &goal.trials, &end.run().task)?;
                let evidence = match failure {
                    Some(failure) => format!("of trial {}, {}", failure.trial + 1, failure.evidence),
                    None => goal.evidence(&end.run().state.params, &end.run().present_readouts()?),
                };
                let fault =
                    format!("the route does not meet the goal {}. In the end {evidence}", pace.words());
                return Err(Error::Input(fault).at(&goal.route.place));
            }
            Ok(end)
        };
        passed(Pace::Brisk).and_then(|_| passed(Pace::Slow))
    }

    fn check_fails(&self, route: &Route, fault: &str) -> Result<()> {
        let paces = if route.moves.is_empty() { &Pace::BOTH[..1] } else { &Pace::BOTH };
        for &pace in paces {
            if self.after(route, pace)?.has_met_goal {
                let when = if route.moves.is_empty() { String::new() } else { format!(" {}", pace.words()) };
                return Err(Error::input(format!("{fault}{when}")).at(&route.place));
            }
        }
        Ok(())
    }

    /// A student who has taken the `route`, and then waited for long enough.
    fn after(&self, route: &Route, pace: Pace) -> Result<Self> {
        let mut student = self.fork()?;
        student.follow(route, pace, true)?;
        let hold = self.goal.map_or(0.0, |goal| goal.hold);
        let rest = student.finish().and_then(|()| student.wait(hold + Route::pause(self.run().scene.speed)));
        rest.map_err(|error| error.at(&route.place))?;
        Ok(student)
    }

    /// A route that `is_students` may use only what is on the screen.
    fn follow(&mut self, route: &Route, pace: Pace, is_students: bool) -> Result<()> {
        let outcome = route.paced().try_for_each(|(next, pauses)| {
            if pauses && pace == Pace::Slow {
                self.finish()?;
            }
            if pauses {
                self.wait(Route::pause(self.run().scene.speed))?;
            }
            if is_students {
                self.check_is_offered(next)?;
            }
            self.make(next)
        });
        outcome.map_err(|error| error.at(&route.place))
    }

    fn check_is_offered(&self, next: &Move) -> Result<()> {
        match next {
            Move::Set(changes) => {
                let (lab, after) = after_cue(self.run().lab(), &self.run().state.params, changes)?;
                let controls = self.step.controls_among(&after);
                let is_shown = |name: &String| match labs::grip_of_intervention(name) {
                    Some(grip) => self.script.staging.allows(grip),
                    None if lab.is_redefined_by(name) => self.script.is_editable,
                    None => controls.iter().any(|param| param.name == name && (param.applies)(&after)),
                };
                let hidden = changes.iter().find(|(name, _)| !is_shown(name));
                hidden.map_or(Ok(()), |(name, _)| {
                    Err(Error::input(format!("the step shows no control for {name}")))
                })
            }
            Move::Drag { grip, changes } => {
                let figures =
                    self.run().glance(&View { staging: self.script.staged(true), ..self.view() }).figures;
                let mut handles = figures
                    .iter()
                    .flat_map(|placed| placed.figure.handles.iter().chain(&placed.figure.click));
                if !handles.any(|handle| handle.grip == *grip) {
                    return Err(Error::input(format!("no figure of the step shows the handle {grip}")));
                }
                if changes.is_empty() {
                    return Err(Error::input(format!(
                        "the handle {grip} changes none of the step's controls"
                    )));
                }
                Ok(())
            }
            Move::Wait(_) | Move::Finish | Move::Restart => Ok(()),
        }
    }

    fn make(&mut self, next: &Move) -> Result<()> {
        match next {
            Move::Set(changes) | Move::Drag { changes, .. } => self.session.change(changes.clone()),
            Move::Wait(seconds) => self.wait(*seconds),
            Move::Finish => self.finish(),
            Move::Restart => {
                self.session = Session::start(&self.session.timeline.latest, 0, &self.run().task)?;
                self.stopwatch = Stopwatch::default();
                Ok(())
            }
        }
    }

    fn finish(&mut self) -> Result<()> {
        while let steps @ 1.. = self.run().steps_to_end() {
            self.pass(steps)?;
        }
        Ok(())
    }

    fn wait(&mut self, seconds: f64) -> Result<()> {
        self.pass(self.run().lab().steps_in(seconds))
    }

    fn passes_trials(&mut self, goal: &Goal) -> Result<bool> {
        let scene = &self.session.timeline.latest;
        let basis = if goal.trials.is_empty() { return Ok(true) } else { trials::basis_of(scene) };
        if self.tried.is_none_or(|(tried, _)| tried != basis) {
            self.tried =
                Some((basis, trials::first_failure(scene, &goal.trials, &self.run().task)?.is_none()));
        }
        Ok(self.tried == Some((basis, true)))
    }

    /// Lets so many `steps` pass, with an eye on the goal.
    fn pass(&mut self, steps: u64) -> Result<()> {
        let Some(goal) = self.goal.filter(|_| !self.has_met_goal) else { return self.session.advance(steps) };
        let end = self.session.step() + steps;
        let interval = (steps / LOOKS).max(1);
        while self.session.step() < end {
            // While the conditions hold, a lapse between two looks would pass for holding.
            let close_interval = (self.run().lab().steps_in(goal.hold) / LOOKS).clamp(1, interval);
            let interval =
                if self.stopwatch.since.is_some() && !self.has_met_goal { close_interval } else { interval };
            self.session.advance(interval.min(end - self.session.step()))?;
            let holds = goal.holds(&self.run().state.params, &self.run().present_readouts()?)
                && self.passes_trials(goal)?;
            self.has_met_goal |= self.stopwatch.has_held(holds, self.session.run.time(), goal.hold);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod tips;
