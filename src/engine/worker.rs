//! The simulation thread. Wall time only decides how many fixed steps are due.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::View;
use super::handle::{Command, Mailbox, Speed, Status, lock};
use super::history::BUDGET;
use super::session::Session;
use crate::error::catch_panic;
use crate::{Error, Result, Scene, Task};

const FRAME: Duration = Duration::from_millis(16);

/// About how long the thread steps before it looks for commands.
const SLICE: Duration = Duration::from_millis(3);

/// The computing time between checkpoints, and so about the longest replay to a recent moment.
const CHECKPOINT_EFFORT: Duration = Duration::from_millis(20);

/// A simulation that is further behind the clock than this gives that time up.
const MOST_LAG: f64 = 0.25;

pub fn serve(commands: &Receiver<Command>, mailbox: &Mutex<Mailbox>, wake: &dyn Fn()) {
    let mut worker = Worker {
        mailbox,
        wake,
        session: None,
        view: View::default(),
        playing: true,
        speed: Speed::Times(1.0),
        hurry: None,
        handled: 0,
        pace: Pace::new(0),
        batch: 1,
        effort: Duration::ZERO,
        shown_step: 0,
        next_frame: Instant::now(),
    };
    let outcome = catch_panic(|| {
        worker.serve(commands);
        Ok(())
    });
    if let Err(error) = outcome {
        let mut mailbox = lock(mailbox);
        (mailbox.failure, mailbox.busy_since) = (Some(error.to_string()), None);
    }
    wake();
}

/// A reason to run as fast as possible.
#[derive(Clone, Copy, PartialEq)]
enum Hurry {
    Seek(u64),
    Finish,
}

/// Ties steps to the clock.
struct Pace {
    /// Steps that are due, with their fraction.
    owed: f64,
    counted_at: Instant,
    /// The start of the present measurement of speed.
    measured_from: (Instant, u64),
    achieved: Option<f64>,
}

impl Pace {
    fn new(step: u64) -> Self {
        Self { owed: 0.0, counted_at: Instant::now(), measured_from: (Instant::now(), step), achieved: None }
    }

    fn due(&mut self, steps_per_second: f64) -> u64 {
        let elapsed = std::mem::replace(&mut self.counted_at, Instant::now()).elapsed().as_secs_f64();
        self.owed = (self.owed + elapsed * steps_per_second).min((MOST_LAG * steps_per_second).max(1.5));
        self.owed as u64
    }

    fn measure(&mut self, step: u64, dt: f64) {
        let (elapsed, steps) = (self.measured_from.0.elapsed().as_secs_f64(), step - self.measured_from.1);
        if elapsed > 1.0 && (steps >= 100 || self.owed >= 2.0) {
            self.achieved = Some(steps as f64 * dt / elapsed);
            self.measured_from = (Instant::now(), step);
        }
    }
}

struct Worker<'a> {
    mailbox: &'a Mutex<Mailbox>,
    wake: &'a dyn Fn(),
    session: Option<Session>,
    view: View,
    playing: bool,
    speed: Speed,
    hurry: Option<Hurry>,
    handled: u64,
    pace: Pace,
    /// Steps that take about a slice.
    batch: u64,
    /// Computing time since the last checkpoint.
    effort: Duration,
    shown_step: u64,
    next_frame: Instant,
}

impl Worker<'_> {
    fn serve(&mut self, commands: &Receiver<Command>) {
        let (mut queue, mut is_behind) = (VecDeque::new(), false);
        loop {
            let is_running = self.session.is_some() && (self.playing || self.hurry.is_some());
            let first = match (is_running, is_behind || !queue.is_empty()) {
                (_, true) => commands.recv_timeout(Duration::ZERO),
                (true, false) => {
                    commands.recv_timeout(self.next_frame.saturating_duration_since(Instant::now()))
                }
                // Paused, the thread sleeps until it is told something.
                (false, false) => commands.recv().map_err(|_| RecvTimeoutError::Disconnected),
            };
            if matches!(first, Err(RecvTimeoutError::Disconnected)) {
                return;
            }
            queue.extend(first.into_iter().chain(commands.try_iter()));
            let before = (self.handled, self.playing, self.hurry);
            while let Some(command) = self.next_command(&mut queue) {
                self.attempt(|worker| worker.obey(command));
            }
            is_behind = self.attempt(Self::advance).unwrap_or(false);
            self.publish(before != (self.handled, self.playing, self.hurry));
        }
    }

    /// Changes that have piled up during a build become one. One that is meant for the moment being
    /// sought waits until the run is there.
    fn next_command(&mut self, queue: &mut VecDeque<Command>) -> Option<Command> {
        let is_halted = queue.iter().any(|command| matches!(command, Command::Halt | Command::Load(_)));
        let waits = matches!(queue.front()?, Command::Change(_) | Command::Step | Command::Share(_));
        if waits && !is_halted && matches!(self.hurry, Some(Hurry::Seek(_))) {
            return None;
        }
        let mut command = queue.pop_front()?;
        self.handled += 1;
        while let (Command::Change(changes), Some(Command::Change(later))) = (&mut command, queue.front_mut())
        {
            changes.retain(|(name, _)| later.iter().all(|(later_name, _)| later_name != name));
            changes.append(later);
            queue.pop_front();
            self.handled += 1;
        }
        Some(command)
    }

    /// Does work that the window can watch and cancel, and reports its error.
    fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        let task = Task::default();
        if let Some(session) = &mut self.session {
            session.run.task = task.clone();
        }
        let mut mailbox = lock(self.mailbox);
        (mailbox.task, mailbox.busy_since) = (task, Some(Instant::now()));
        drop(mailbox);
        let outcome = work(self);
        let mut mailbox = lock(self.mailbox);
        mailbox.busy_since = None;
        mailbox.errors.extend(outcome.as_ref().err().filter(|error| **error != Error::Cancelled).cloned());
        outcome.ok()
    }

    fn start(&mut self, scene: &Scene) -> Result<()> {
        let task = lock(self.mailbox).task.clone();
        self.session = Some(Session::start(scene, BUDGET, &task)?);
        (self.hurry, self.batch, self.pace) = (None, 1, Pace::new(0));
        Ok(())
    }

    fn obey(&mut self, command: Command) -> Result<()> {
        match (command, &mut self.session) {
            (Command::Load(scene), _) => {
                self.start(&scene)?;
                (self.playing, self.speed) = (true, Speed::Times(scene.speed));
                return Ok(());
            }
            (Command::Look(view), _) => {
                self.view = view;
                return Ok(());
            }
            #[cfg(test)]
            (Command::Fail, _) => panic!("a fault made for a test"),
            (_, None) => return Ok(()),
            (Command::Restart, Some(session)) => {
                let scene = session.setup().clone();
                return self.start(&scene);
            }
            (Command::Change(changes), Some(session)) => {
                // A rebuild may make steps far dearer.
                self.batch = 1;
                return session.change(changes);
            }
            (Command::Share(reply), Some(session)) => {
                // Nobody waits any more if the export was cancelled.
                reply.send(session.run.clone()).ok();
                return Ok(());
            }
            (Command::Play(playing), _) => {
                self.playing = playing;
                self.hurry = self.hurry.filter(|hurry| playing && *hurry != Hurry::Finish);
            }
            (Command::Speed(speed), _) => self.speed = speed,
            (Command::Finish, _) => self.hurry = Some(Hurry::Finish),
            (Command::Step, Some(session)) => {
                (self.playing, self.hurry) = (false, None);
                session.advance(1)?;
            }
            (Command::Seek(step), Some(session)) => {
                (self.playing, self.hurry) = (false, Some(Hurry::Seek(step.min(session.end))));
                session.approach(step.min(session.end))?;
            }
            (Command::Halt, Some(session)) => {
                self.hurry = None;
                // Playing on would start the cue's build again.
                self.playing &= session.run.due_cue().is_none();
            }
        }
        self.pace = Pace::new(self.session.as_ref().map_or(0, Session::step));
        Ok(())
    }

    /// Takes one batch of the steps that are due, and tells whether more are.
    fn advance(&mut self) -> Result<bool> {
        let Some(session) = &mut self.session else { return Ok(false) };
        let (lab, step) = (session.run.lab(), session.step());
        let stop = session.run.scene.time.map(|time| lab.steps_in(time)).filter(|stop| *stop > step);
        let due = match (self.hurry, self.playing, self.speed) {
            (Some(Hurry::Seek(target)), ..) => target.saturating_sub(step),
            (Some(Hurry::Finish), ..) => session.run.steps_to_end(),
            (None, false, _) => 0,
            (None, true, Speed::Fastest) => u64::MAX,
            (None, true, Speed::Times(speed)) => self.pace.due(speed / lab.dt),
        };
        if due == 0 {
            if self.hurry.take().is_some() {
                self.pace = Pace::new(step);
            }
            return Ok(false);
        }
        let steps = due.min(self.batch).min(stop.map_or(u64::MAX, |stop| stop - step));
        let start = Instant::now();
        session.advance(steps)?;
        let took = start.elapsed();
        let per_slice = steps as f64 * SLICE.as_secs_f64() / took.as_secs_f64().max(1e-9);
        self.batch = (per_slice as u64).clamp(1, (2 * self.batch).min(10_000));
        self.pace.owed = (self.pace.owed - steps as f64).max(0.0);
        self.pace.measure(session.step(), lab.dt);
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

    /// Sends a snapshot at once after `news`, and otherwise once a frame if the last one was taken.
    fn publish(&mut self, news: bool) {
        let start = Instant::now();
        if !news && start < self.next_frame {
            return;
        }
        let is_wanted = |session: &Session| {
            news || (session.step() != self.shown_step && lock(self.mailbox).status.is_none())
        };
        let wanted = self.session.as_ref().is_some_and(is_wanted);
        let status = self.session.as_mut().filter(|_| wanted).map(|session| Status {
            snapshot: session.run.snapshot(&self.view),
            setup: session.setup().clone(),
            playing: self.playing,
            speed: self.speed,
            achieved_speed: self.pace.achieved,
            end: session.end,
            hurrying_to: self.hurry.map(|hurry| match hurry {
                Hurry::Seek(target) => target,
                Hurry::Finish => session.step() + session.run.steps_to_end(),
            }),
            moving: session.run.state.waves.iter().map(|wave| wave.param).collect(),
            handled: self.handled,
        });
        // Dear figures come less often, so that they take at most a third of the thread.
        self.next_frame = start + FRAME.max(3 * start.elapsed());
        if status.is_some() || news {
            self.shown_step = status.as_ref().map_or(0, |status| status.snapshot.step);
            let mut mailbox = lock(self.mailbox);
            (mailbox.status, mailbox.handled) = (status, self.handled);
            drop(mailbox);
            (self.wake)();
        }
    }
}
