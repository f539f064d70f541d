//! The live simulation, as a state that each [`tick`](Simulation::tick) moves on. Whoever calls it decides
//! where it runs and how it waits.

use std::collections::VecDeque;
use std::time::Duration;

use super::View;
use super::backlog::Backlog;
use super::message::{Command, Direction, Event, Order, Playback, Speed, Status, UndoStatus};
use super::pace::Pace;
use super::session::Session;
use super::undo::{Deed, Step, UndoStack};
use crate::platform::background::{Host, Simulation, Tick};
use crate::scene::{LATEST_TIME, PlainScene};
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
enum Hurry {
    Seek(u64),
    Finish,
}

pub struct Worker<J> {
    queue: VecDeque<Command<J>>,
    handled: u64,
    events: Vec<Event>,
    session: Option<Session>,
    /// See [`Status::origin`].
    origin: u64,
    undo: UndoStack,
    /// The most memory for the checkpoints of the session, and again for those of the undo steps.
    budget: usize,
    backlog: Backlog,
    view: View,
    /// See [`Snapshot::spike_times`](super::Snapshot::spike_times).
    spike_times: VecDeque<f64>,
    playing: bool,
    speed: Speed,
    hurry: Option<Hurry>,
    pace: Pace,
    /// Steps that take about a slice.
    batch: u64,
    /// Computing time since the last checkpoint.
    effort: Duration,
    /// Something has happened that the next status must not wait to tell.
    has_news: bool,
    shown_step: u64,
    next_frame: Duration,
}

impl<J: Order> Simulation for Worker<J> {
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
            undo: UndoStack::new(budget),
            budget,
            backlog: Backlog::default(),
            view: View::default(),
            spike_times: VecDeque::new(),
            playing: true,
            speed: Speed::Times(1.0),
            hurry: None,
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
        let before = (self.handled, self.playing, self.hurry);
        while let Some(command) = self.next_command() {
            self.attempt(host, |worker, task| worker.obey(command, task, host));
        }
        let is_behind = self.attempt(host, |worker, _| worker.advance(host)).unwrap_or(false);
        self.has_news |= before != (self.handled, self.playing, self.hurry);
        self.publish(host);
        let next = if is_behind || !self.queue.is_empty() {
            Some(host.now())
        } else {
            (self.is_running() || self.backlog.is_busy()).then_some(self.next_frame)
        };
        Tick { events: std::mem::take(&mut self.events), next }
    }

    /// The next tick shows it.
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

impl<J: Order> Worker<J> {
    fn is_running(&self) -> bool {
        self.session.is_some() && (self.playing || self.hurry.is_some())
    }

    fn report(&mut self, error: Error) {
        if error != Error::Cancelled {
            self.events.push(Event::Error(error));
        }
    }

    /// Changes that have piled up during a build become one. One that is meant for the moment being
    /// sought waits until the run is there.
    fn next_command(&mut self) -> Option<Command<J>> {
        let queue = &mut self.queue;
        let is_halted = queue.iter().any(|command| matches!(command, Command::Halt | Command::Load(_)));
        let waits = matches!(queue.front()?, Command::Change(_) | Command::Step | Command::Job(_));
        if waits && !is_halted && matches!(self.hurry, Some(Hurry::Seek(_))) {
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

    fn take_up(&mut self, session: Session) {
        self.session = Some(session);
        self.hurry = None;
        self.batch = 1;
        // The stopped work belonged to the last session, and would only keep its memory.
        self.backlog.resume();
    }

    /// The step that the run is at, or on its way to.
    fn intended_step(&self) -> Option<u64> {
        match self.hurry {
            Some(Hurry::Seek(target)) => Some(target),
            Some(Hurry::Finish) | None => self.session.as_ref().map(Session::step),
        }
    }

    /// The present, as something to come back to over a `deed`.
    fn present(&self, deed: Deed) -> Option<Step> {
        let session = self.session.as_ref()?.shelve(self.intended_step()?);
        let cue_bytes = session.scene.cues.bytes();
        Some(Step { deed, session, origin: self.origin, playing: self.playing, speed: self.speed, cue_bytes })
    }

    fn travel(&mut self, direction: Direction, task: &Task) -> Result<()> {
        let Some(step) = self.undo.nearest(direction) else { return Ok(()) };
        let Some(left) = self.present(step.deed) else { return Ok(()) };
        let session = Session::unshelve(&step.session, task)?;
        let hurry = (session.step() < step.session.step).then_some(Hurry::Seek(step.session.step));
        self.origin = step.origin;
        // Playback comes back as far as the deed sets it.
        if matches!(step.deed, Deed::Load | Deed::Seek) {
            self.playing = step.playing;
        }
        if step.deed == Deed::Load {
            self.speed = step.speed;
        }
        self.take_up(session);
        self.hurry = hurry;
        self.undo.travel(direction, left);
        Ok(())
    }

    /// Carries a command out. If it is an action and succeeds, the state before it is a step to undo.
    fn obey(&mut self, command: Command<J>, task: &Task, host: &impl Host<J::Outcome>) -> Result<()> {
        let keeps_pace =
            matches!(command, Command::Change(_) | Command::EndStep | Command::Look(_) | Command::Job(_));
        let deed = match command {
            Command::Load(_) => Some(Deed::Load),
            Command::Restart => Some(Deed::Restart),
            Command::Change(_) => Some(Deed::Change),
            Command::Seek(step) if Some(step) != self.intended_step() => Some(Deed::Seek),
            _ => None,
        };
        let before = deed.filter(|deed| !self.undo.continues(*deed)).and_then(|deed| self.present(deed));
        let outcome = self.carry_out(command, task, host);
        // A seek that fails has moved all the same.
        if let Some(before) = before.filter(|before| outcome.is_ok() || before.deed == Deed::Seek) {
            self.undo.push(before);
        }
        if !keeps_pace {
            self.pace = Pace::new(self.session.as_ref().map_or(0, Session::step), host.now());
        }
        outcome
    }

    fn carry_out(&mut self, command: Command<J>, task: &Task, host: &impl Host<J::Outcome>) -> Result<()> {
        match (command, &mut self.session) {
            (Command::Load(scene), _) => {
                let scene = scene.resolve()?;
                self.take_up(Session::start(&scene, self.budget, task)?);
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
                self.take_up(restarted);
            }
            (Command::Travel(direction), _) => self.travel(direction, task)?,
            (Command::EndStep, _) => self.undo.close(),
            (Command::Change(changes), Some(session)) => {
                // A rebuild may make steps far dearer.
                self.batch = 1;
                session.change(changes)?;
            }
            (Command::Job(job), Some(session)) => {
                let run = session.run.clone();
                host.start_job(job.id(), Box::new(move |task| job.perform(run, task)));
            }
            (Command::StopWork, _) => self.backlog.stop(),
            (Command::ResumeWork, _) => self.backlog.resume(),
            (Command::Play(playing), _) => {
                self.playing = playing;
                self.hurry = self.hurry.filter(|hurry| playing && *hurry != Hurry::Finish);
            }
            (Command::Speed(speed), _) => self.speed = speed,
            (Command::Finish, _) => self.hurry = Some(Hurry::Finish),
            (Command::Step, Some(session)) => {
                self.playing = false;
                self.hurry = None;
                session.advance(1)?;
            }
            (Command::Seek(step), Some(session)) => {
                let step = step.min(session.timeline.end);
                self.playing = false;
                self.hurry = Some(Hurry::Seek(step));
                session.approach(step)?;
            }
            (Command::Halt, Some(session)) => {
                self.hurry = None;
                // Playing on would start the build again.
                self.playing &= !session.run.has_build_due();
            }
        }
        Ok(())
    }

    /// Takes one batch of the steps that are due, and tells whether more are.
    fn advance(&mut self, host: &impl Host<J::Outcome>) -> Result<bool> {
        let Some(session) = &mut self.session else { return Ok(false) };
        let lab = session.run.lab();
        let step = session.step();
        let start = host.now();
        let due = match (self.hurry, self.playing, self.speed) {
            (Some(Hurry::Seek(target)), ..) => target.saturating_sub(step),
            (Some(Hurry::Finish), ..) => session.run.steps_to_end(),
            (None, false, _) => 0,
            (None, true, Speed::Fastest) => u64::MAX,
            (None, true, Speed::Times(speed)) => self.pace.due(speed / lab.dt, start),
        };
        if due == 0 {
            if self.hurry.take().is_some() {
                self.pace = Pace::new(step, start);
            }
            return Ok(false);
        }
        let stop = session.run.scene.time.map(|time| lab.steps_in(time)).filter(|stop| *stop > step);
        let steps = due.min(self.batch).min(stop.map_or(u64::MAX, |stop| stop - step));
        let outcome = match self.view.listened.filter(|_| self.hurry.is_none()) {
            Some(neuron) => session.advance_listening(steps, neuron, &mut self.spike_times),
            None => session.advance(steps),
        };
        if session.run.time() >= LATEST_TIME {
            self.playing = false;
            self.hurry = None;
        }
        outcome?;

        let end = host.now();
        let took = end - start;
        let per_slice = steps as f64 * SLICE.as_secs_f64() / took.as_secs_f64().max(1e-9);
        self.batch = (per_slice as u64).clamp(1, (2 * self.batch).min(10_000));
        self.pace.pay(steps);
        self.pace.measure(session.step(), lab.dt, end);
        self.effort += took;
        if self.effort >= CHECKPOINT_EFFORT {
            session.keep_checkpoint();
            self.effort = Duration::ZERO;
        }
        if stop == Some(session.step()) {
            self.playing = false;
        }
        Ok(steps < due || self.hurry.is_some())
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
        // Dear figures come less often, so that they take at most a third of the time.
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
        let hurrying_to = self.hurry.map(|hurry| match hurry {
            Hurry::Seek(target) => target,
            Hurry::Finish => session.step() + session.run.steps_to_end(),
        });
        Some(Status {
            snapshot,
            setup: PlainScene::new(session.setup().clone()),
            latest: PlainScene::new(session.timeline.latest.clone()),
            data_files: session.timeline.data_files.iter().cloned().collect(),
            origin: self.origin,
            undo: UndoStatus {
                can_undo: self.undo.nearest(Direction::Back).is_some(),
                can_redo: self.undo.nearest(Direction::Forward).is_some(),
                origins: self.undo.steps().map(|step| step.origin).collect(),
            },
            playback: Playback {
                playing: self.playing,
                speed: self.speed,
                achieved_speed: self.pace.achieved,
                end: session.timeline.end,
                hurrying_to,
            },
            moving: session.run.state.waves.iter().map(|wave| wave.param.to_owned()).collect(),
            work: self.backlog.status(now),
        })
    }
}
