//! The live simulation, as a state that each [`tick`](Simulation::tick) moves on. Whoever calls it decides
//! where it runs and how it waits.

use std::collections::VecDeque;
use std::time::Duration;

use super::backlog::Backlog;
use super::message::{Command, Direction, Event, JobOnRun, Playback, Speed, Status, UndoStatus};
use super::pace::Pace;
use super::session::Session;
use super::undo::{ActionKind, UndoStack, UndoStep};
use super::{Run, View};
use crate::platform::background::{Host, Simulation, Tick};
use crate::scene::{LATEST_TIME, PlainParams, PlainScene};
use crate::{Error, Result, Task};

const FRAME: Duration = Duration::from_millis(16);

/// How often a paused scene tells the progress of slow work.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// About how long one tick steps.
const SLICE: Duration = Duration::from_millis(3);

/// The computing time between checkpoints, and so about the longest replay to a recent moment.
const CHECKPOINT_EFFORT: Duration = Duration::from_millis(20);

/// A reason to run as fast as possible.
#[derive(Clone, Copy, PartialEq)]
enum FastForward {
    Seek(u64),
    Finish,
    /// Like `Finish`, but no further than this step.
    CatchUp(u64),
}

impl FastForward {
    /// A lower bound on the steps that a `run` still has to take, and zero once it is there.
    fn steps_left(self, run: &Run) -> u64 {
        match self {
            Self::Seek(target) => target.saturating_sub(run.state.step),
            Self::Finish => run.steps_to_end(),
            Self::CatchUp(target) => target.saturating_sub(run.state.step).min(run.steps_to_end()),
        }
    }
}

pub struct Worker<J> {
    queue: VecDeque<Command<J>>,
    handled: u64,
    events: Vec<Event>,
    session: Option<Session>,
    /// The [origin](Status::origin) of the session's scene.
    origin: u64,
    /// The [`travels`](UndoStatus::travels) so far, and the step from which the last one changed the run.
    travels: (u64, Option<u64>),
    /// The present [mark](Status::mark).
    mark: u64,
    undo: UndoStack,
    /// The most bytes for the checkpoints of the session, and again for those of the undo steps.
    budget: usize,
    backlog: Backlog,
    view: View,
    /// The model times of the latest spikes of the neuron that is listened to, in seconds.
    spike_times: VecDeque<f64>,
    playing: bool,
    speed: Speed,
    fast_forward: Option<FastForward>,
    pace: Pace,
    /// The number of steps that take about one [`SLICE`].
    batch: u64,
    /// Computing time since the last checkpoint.
    effort: Duration,
    /// Whether something has happened that must be sent without waiting for the next frame.
    has_news: bool,
    shown_step: u64,
    next_frame: Duration,
}

impl<J: JobOnRun> Simulation for Worker<J> {
    type Command = Command<J>;
    type Event = Event;
    type Outcome = J::Outcome;

    fn new(budget: usize) -> Self {
        Self {
            queue: VecDeque::new(),
            handled: 0,
            events: Vec::new(),
            session: None,
            origin: 0,
            travels: (0, None),
            mark: 0,
            undo: UndoStack::new(budget),
            budget,
            backlog: Backlog::default(),
            view: View::default(),
            spike_times: VecDeque::new(),
            playing: true,
            speed: Speed::Times(1.0),
            fast_forward: None,
            pace: Pace::default(),
            batch: 1,
            effort: Duration::ZERO,
            has_news: false,
            shown_step: 0,
            next_frame: Duration::ZERO,
        }
    }

    fn tick(&mut self, commands: Vec<Command<J>>, host: &impl Host<J::Outcome>) -> Tick<Event> {
        self.queue.extend(commands);
        let before = (self.handled, self.playing, self.fast_forward);
        while let Some(command) = self.next_command() {
            self.attempt(host, |worker, task| worker.execute_with_undo(command, task, host));
        }
        let is_behind = self.attempt(host, |worker, _| worker.advance(host)).unwrap_or(false);
        self.has_news |= before != (self.handled, self.playing, self.fast_forward);
        self.publish(host);
        let next = if is_behind || !self.queue.is_empty() {
            Some(host.now())
        } else {
            (self.is_running() || self.backlog.is_busy()).then_some(self.next_frame)
        };
        Tick { events: std::mem::take(&mut self.events), next }
    }

    /// Takes the outcome of slow work, which the next tick shows.
    fn end_work(&mut self, outcome: Result<()>) {
        if let Some(error) = self.backlog.end(outcome) {
            self.report(error);
        }
        self.has_news = true;
    }

    fn stops_work(command: &Command<J>) -> bool {
        matches!(command, Command::StopWork | Command::Load(_) | Command::Travel(_))
    }
}

impl<J: JobOnRun> Worker<J> {
    fn is_running(&self) -> bool {
        self.session.is_some() && (self.playing || self.fast_forward.is_some())
    }

    fn report(&mut self, error: Error) {
        if error != Error::Cancelled {
            self.events.push(Event::Error(error));
        }
    }

    /// Takes the next command off the queue. Changes that have piled up during a build become one. A command that is
    /// meant for the moment being sought waits until the run is there.
    fn next_command(&mut self) -> Option<Command<J>> {
        let queue = &mut self.queue;
        let is_halted = queue.iter().any(|command| matches!(command, Command::Halt | Command::Load(_)));
        let waits = matches!(
            queue.front()?,
            Command::Change(_) | Command::Pick { .. } | Command::Step | Command::Job(_)
        );
        if waits && !is_halted && matches!(self.fast_forward, Some(FastForward::Seek(_))) {
            return None;
        }
        let mut command = queue.pop_front()?;
        self.handled += 1;
        while let Command::Change(changes) = &mut command
            && let Some(Command::Change(later)) = queue.front_mut()
        {
            changes.retain(|(name, _)| later.iter().all(|(later_name, _)| later_name != name));
            changes.append(later);
            queue.pop_front();
            self.handled += 1;
        }
        Some(command)
    }

    /// Does something that the window can watch and cancel, and reports its error.
    fn attempt<T>(
        &mut self,
        host: &impl Host<J::Outcome>,
        act: impl FnOnce(&mut Self, &Task) -> Result<T>,
    ) -> Option<T> {
        let task = Task::default();
        if let Some(session) = &mut self.session {
            session.run.task = task.clone();
        }
        host.watch(Some(&task));
        let outcome = act(self, &task);
        host.watch(None);
        outcome.map_err(|error| self.report(error)).ok()
    }

    fn replace_session(&mut self, session: Session) {
        self.session = Some(session);
        self.fast_forward = None;
        self.batch = 1;
        // The stopped work belonged to the last session, and would only keep its memory.
        self.backlog.resume();
    }

    /// The step that the run is at, or on its way to.
    fn intended_step(&self) -> Option<u64> {
        match self.fast_forward {
            Some(FastForward::Seek(target)) => Some(target),
            Some(FastForward::Finish | FastForward::CatchUp(_)) | None => {
                self.session.as_ref().map(Session::step)
            }
        }
    }

    /// The present state, as the undo step for an action of this `kind`.
    fn present(&self, kind: ActionKind) -> Option<UndoStep> {
        let session = self.session.as_ref()?.suspend(self.intended_step()?);
        let cue_bytes = session.scene.cues.bytes();
        Some(UndoStep {
            kind,
            session,
            origin: self.origin,
            mark: self.mark,
            playing: self.playing,
            speed: self.speed,
            cue_bytes,
        })
    }

    fn travel(&mut self, direction: Direction, task: &Task) -> Result<()> {
        let Some(step) = self.undo.nearest(direction) else { return Ok(()) };
        let Some(left) = self.present(step.kind) else { return Ok(()) };
        let session = Session::restore(&step.session, task)?;
        let fast_forward =
            (session.step() < step.session.step).then_some(FastForward::Seek(step.session.step));
        (self.origin, self.mark) = (step.origin, step.mark);
        self.travels = (self.travels.0 + 1, left.session.first_difference(&step.session));
        // Only those settings of playback come back that this kind of action changes.
        if matches!(step.kind, ActionKind::Load | ActionKind::Seek) {
            self.playing = step.playing;
        }
        if step.kind == ActionKind::Load {
            self.speed = step.speed;
        }
        self.replace_session(session);
        self.fast_forward = fast_forward;
        self.undo.travel(direction, left);
        Ok(())
    }

    /// Carries a command out. If it is an action and succeeds, the state before it is a step to undo.
    fn execute_with_undo(
        &mut self,
        command: Command<J>,
        task: &Task,
        host: &impl Host<J::Outcome>,
    ) -> Result<()> {
        let keeps_pace = matches!(
            command,
            Command::Change(_) | Command::EndStep | Command::ExtendStep | Command::Look(_) | Command::Job(_)
        );
        let kind = match command {
            Command::Load(_) => Some(ActionKind::Load),
            Command::Restart => Some(ActionKind::Restart),
            Command::Mark => Some(ActionKind::Mark),
            Command::Change(_) | Command::Pick { .. } | Command::Describe { .. } => Some(ActionKind::Change),
            Command::Seek(step) if Some(step) != self.intended_step() => Some(ActionKind::Seek),
            _ => None,
        };
        let before = kind.filter(|kind| !self.undo.continues(*kind)).and_then(|kind| self.present(kind));
        let outcome = self.execute(command, task, host);
        // A seek that fails has moved all the same.
        if let Some(before) = before.filter(|before| outcome.is_ok() || before.kind == ActionKind::Seek) {
            self.undo.push(before);
        }
        if !keeps_pace {
            self.pace = Pace::new(self.session.as_ref().map_or(0, Session::step), host.now());
        }
        outcome
    }

    fn execute(&mut self, command: Command<J>, task: &Task, host: &impl Host<J::Outcome>) -> Result<()> {
        match (command, &mut self.session) {
            (Command::Load(scene), _) => {
                let scene = scene.resolve()?;
                self.replace_session(Session::start(&scene, self.budget, task)?);
                self.origin = self.handled;
                self.playing = true;
                self.speed = Speed::Times(scene.speed);
            }
            (Command::Look(view), _) => self.view = view,
            #[cfg(test)]
            (Command::Fail, _) => panic!("a fault made for a test"),
            (_, None) => {}
            (Command::Restart, Some(session)) => {
                let restarted = Session::start(&session.timeline.latest, self.budget, task)?;
                self.replace_session(restarted);
            }
            (Command::Travel(direction), _) => self.travel(direction, task)?,
            (Command::Mark, _) => self.mark = self.handled,
            (Command::CatchUp { origin, seconds }, Some(session)) => {
                // The scene may have failed to build, and then the last one goes on.
                if origin == self.origin {
                    self.fast_forward = Some(FastForward::CatchUp(session.run.lab().steps_in(seconds)));
                }
            }
            (Command::EndStep, _) => self.undo.close(),
            (Command::ExtendStep, _) => self.undo.extend(),
            (Command::Change(changes), Some(session)) => {
                // A rebuild may make steps far slower.
                self.batch = 1;
                session.change(changes)?;
            }
            (Command::Pick { figure, point }, Some(session)) => {
                let changes =
                    session.run.simulation().pick(session.run.variant_of(&figure, &self.view), point);
                if changes.is_empty() {
                    // The figure has moved on since the click, and there is nothing to undo.
                    return Err(Error::Cancelled);
                }
                session.change(changes)?;
            }
            (Command::Describe { title, about }, Some(session)) => session.describe(&title, &about),
            (Command::Job(job), Some(session)) => {
                let run = session.run.clone();
                host.start_job(job.id(), Box::new(move |task| job.perform(run, task)));
            }
            (Command::StopWork, _) => self.backlog.stop(),
            (Command::ResumeWork, _) => self.backlog.resume(),
            (Command::Play(playing), _) => {
                self.playing = playing;
                self.fast_forward =
                    self.fast_forward.filter(|fast_forward| playing && *fast_forward != FastForward::Finish);
            }
            (Command::Speed(speed), _) => self.speed = speed,
            (Command::Finish, _) => self.fast_forward = Some(FastForward::Finish),
            (Command::Step, Some(session)) => {
                self.playing = false;
                self.fast_forward = None;
                session.advance(1)?;
            }
            (Command::Seek(step), Some(session)) => {
                let step = step.min(session.timeline.end);
                self.playing = false;
                self.fast_forward = Some(FastForward::Seek(step));
                session.approach(step)?;
            }
            (Command::Halt, Some(session)) => {
                self.fast_forward = None;
                // Playing on would start the build again.
                self.playing &= !session.run.has_build_due();
            }
        }
        Ok(())
    }

    /// Takes one batch of the steps that are due, and tells whether more are.
    fn advance(&mut self, host: &impl Host<J::Outcome>) -> Result<bool> {
        let Some(session) = &mut self.session else { return Ok(false) };
        let lab = session.run.lab().clone();
        let step = session.step();
        let start = host.now();
        let due = match (self.fast_forward, self.playing, self.speed) {
            (Some(fast_forward), ..) => fast_forward.steps_left(&session.run),
            (None, false, _) => 0,
            (None, true, Speed::Fastest) => u64::MAX,
            (None, true, Speed::Times(speed)) => self.pace.due(speed / lab.dt, start),
        };
        if due == 0 {
            if self.fast_forward.take().is_some() {
                self.pace = Pace::new(step, start);
            }
            return Ok(false);
        }
        let stop = session.run.scene.time.map(|time| lab.steps_in(time)).filter(|stop| *stop > step);
        let steps = due.min(self.batch).min(stop.map_or(u64::MAX, |stop| stop - step));
        let outcome = match self.view.listened.filter(|_| self.fast_forward.is_none()) {
            Some(neuron) => session.advance_listening(steps, neuron, &mut self.spike_times),
            None => session.advance(steps),
        };
        if session.run.time() >= LATEST_TIME {
            self.playing = false;
            self.fast_forward = None;
        }
        outcome?;

        let end = host.now();
        let took = end - start;
        let per_slice = steps as f64 * SLICE.as_secs_f64() / took.as_secs_f64().max(1e-9);
        self.batch = (per_slice as u64).clamp(1, (2 * self.batch).min(10_000));
        self.pace.count_taken(steps);
        self.pace.measure(session.step(), lab.dt, end);
        self.effort += took;
        if self.effort >= CHECKPOINT_EFFORT {
            session.keep_checkpoint();
            self.effort = Duration::ZERO;
        }
        if stop == Some(session.step()) {
            self.playing = false;
        }
        Ok(steps < due || self.fast_forward.is_some())
    }

    /// Sends a status at once after news, and otherwise once a frame if the last one was read.
    fn publish(&mut self, host: &impl Host<J::Outcome>) {
        let start = host.now();
        let has_news = std::mem::take(&mut self.has_news);
        if !has_news && start < self.next_frame {
            return;
        }
        let has_moved = self.session.as_ref().is_some_and(|session| session.step() != self.shown_step);
        let is_stale = has_moved || self.backlog.is_busy();
        if has_news || is_stale && !host.has_unread_status() {
            if let Some(status) = self.status(host) {
                self.shown_step = status.snapshot.step;
                self.events.push(Event::Status(Box::new(status)));
            }
            self.events.push(Event::Handled(self.handled));
        }
        let interval = if self.is_running() { FRAME } else { PROGRESS_INTERVAL };
        // Slow figures come less often, so that they take at most a third of the time.
        self.next_frame = start + interval.max(3 * (host.now() - start));
    }

    /// Looks at the run, and starts the slow work that the view turns out to wait for.
    fn status(&mut self, host: &impl Host<J::Outcome>) -> Option<Status> {
        let session = self.session.as_mut()?;
        // Asked before the glance: work that ends between the two must not pass as shown.
        let pending = session.run.pending_work(&self.view);
        let mut snapshot = session.run.glance(&self.view);
        self.spike_times.retain(|time| *time <= snapshot.time);
        snapshot.spike_times = self.spike_times.iter().copied().collect();
        let now = host.now();
        if let Some((work, task)) = self.backlog.follow(pending, now) {
            host.start_work(Box::new(move |task| work.run(task)), task);
        }
        let fast_forward_to =
            self.fast_forward.map(|fast_forward| session.step() + fast_forward.steps_left(&session.run));
        Some(Status {
            snapshot,
            setup: PlainScene::new(session.setup().clone()),
            latest: PlainScene::new(session.timeline.latest.clone()),
            initial: PlainParams::new(&session.timeline.start.lab, &session.timeline.start.params),
            data_files: session.timeline.data_files.iter().cloned().collect(),
            origin: self.origin,
            mark: self.mark,
            undo: UndoStatus {
                can_undo: self.undo.nearest(Direction::Back).is_some(),
                can_redo: self.undo.nearest(Direction::Forward).is_some(),
                origins: self.undo.steps().map(|step| step.origin).collect(),
                travels: self.travels.0,
                changed_from: self.travels.1,
            },
            playback: Playback {
                playing: self.playing,
                speed: self.speed,
                achieved_speed: self.pace.achieved,
                end: session.timeline.end,
                fast_forward_to,
            },
            moving: session.run.state.movers.iter().map(|mover| mover.param().to_owned()).collect(),
            work: self.backlog.status(now),
        })
    }
}
