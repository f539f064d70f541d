//! The window's side of the simulation: commands go in, and the newest status comes out.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::message::{Command, Event, JobOnRun, Playback, Status, UndoStatus, WorkStatus};
use super::{PROGRESS_DELAY, Snapshot, Worker};
use crate::labs::Lab;
use crate::param::Params;
use crate::platform::background::JobTracker;
use crate::platform::clock;
use crate::platform::driver::Driver;
use crate::scene::{PlainParams, PlainScene};
use crate::value::Changes;
use crate::{Error, Result, Scene};

/// A [`Status`], with its names looked up.
#[cfg_attr(test, derive(Clone))]
pub struct Shown {
    pub lab: Arc<Lab>,
    /// The parameters of the snapshot.
    pub params: Params,
    pub snapshot: Snapshot,
    pub setup: Scene,
    pub latest: PlainScene,
    pub initial: PlainParams,
    pub data_files: Vec<PathBuf>,
    pub origin: u64,
    pub mark: u64,
    pub undo: UndoStatus,
    pub playback: Playback,
    pub moving: Vec<String>,
    pub work: Option<WorkStatus>,
}

impl Shown {
    pub(super) fn new(status: Status) -> Result<Self> {
        let Status {
            snapshot,
            setup,
            latest,
            initial,
            data_files,
            origin,
            mark,
            undo,
            playback,
            moving,
            work,
        } = status;
        let setup = setup.resolve()?;
        let params = snapshot.params.resolve()?;
        Ok(Self {
            lab: Arc::clone(&setup.lab),
            params,
            snapshot,
            setup,
            latest,
            initial,
            data_files,
            origin,
            mark,
            undo,
            playback,
            moving,
            work,
        })
    }
}

/// The window's handle on the simulation. `J` describes the jobs of [`Command::Job`].
pub struct Engine<J: JobOnRun> {
    driver: Driver<Worker<J>>,
    shown: Option<Arc<Shown>>,
    sent: u64,
    handled: u64,
    /// The number of the last command that may bring another scene.
    last_load: u64,
    /// Changes that no snapshot shows yet, each with its number among the commands.
    pending: Vec<(u64, Changes)>,
    /// The time on the clock since which the oldest of those changes has waited its turn.
    waiting_since: Duration,
}

impl<J: JobOnRun> Engine<J> {
    /// Starts the simulation, which wakes the `tracker` whenever there is news, and enters its jobs there.
    /// It ends when this is dropped.
    pub fn spawn(tracker: impl JobTracker<Outcome = J::Outcome>) -> Self {
        let driver = Driver::spawn(tracker);
        Self {
            driver,
            shown: None,
            sent: 0,
            handled: 0,
            last_load: 0,
            pending: Vec::new(),
            waiting_since: Duration::ZERO,
        }
    }

    pub fn send(&mut self, command: Command<J>) {
        self.sent += 1;
        if self.pending.is_empty() {
            self.waiting_since = clock::now();
        }
        match &command {
            Command::Change(changes) => self.pending.push((self.sent, changes.clone())),
            Command::Load(_) => {
                // Whatever is being built is no longer wanted.
                self.driver.interrupt();
                self.last_load = self.sent;
            }
            Command::Travel(_) => self.last_load = self.sent,
            _ => {}
        }
        self.driver.send(command);
    }

    /// The number of the last command that was sent.
    pub fn sent(&self) -> u64 {
        self.sent
    }

    /// Abandons the build or the fast-forward that is under way.
    pub fn cancel(&mut self) {
        self.send(Command::Halt);
        self.driver.interrupt();
    }

    /// Takes the newest status, and gives the errors since the last call.
    pub fn poll(&mut self) -> Vec<Error> {
        let mut errors = Vec::new();
        for event in self.driver.take_events() {
            match event {
                Event::Status(status) => match Shown::new(*status) {
                    Ok(shown) => self.shown = Some(Arc::new(shown)),
                    Err(error) => errors.push(error),
                },
                Event::Handled(count) if count > self.handled => {
                    (self.handled, self.waiting_since) = (count, clock::now())
                }
                Event::Handled(_) => {}
                Event::Error(error) => errors.push(error),
            }
        }
        self.pending.retain(|(number, _)| *number > self.handled);
        errors
    }

    pub fn shown(&self) -> Option<Arc<Shown>> {
        self.shown.clone()
    }

    /// The parameters as the user last set them, which may be ahead of the snapshot.
    pub fn params(&self) -> Option<Params> {
        let shown = self.shown.as_ref()?.params.clone();
        Some(self.pending_changes().fold(shown, |params, changes| params.with(changes).unwrap_or(params)))
    }

    /// The changes that no snapshot shows yet, in their order.
    pub fn pending_changes(&self) -> impl Iterator<Item = &Changes> {
        self.pending.iter().map(|(_, changes)| changes)
    }

    /// Whether a change has waited for longer than [`PROGRESS_DELAY`].
    pub fn has_overdue_changes(&self) -> bool {
        !self.pending.is_empty() && clock::now() - self.waiting_since > PROGRESS_DELAY
    }

    /// Whether the snapshot shows the effect of every command.
    pub fn is_current(&self) -> bool {
        self.handled == self.sent
    }

    pub fn is_loading(&self) -> bool {
        self.handled < self.last_load
    }

    /// The progress of a build that has taken longer than [`PROGRESS_DELAY`], from 0 to 1.
    pub fn build_progress(&self) -> Option<f64> {
        self.driver.progress_after(PROGRESS_DELAY)
    }

    pub fn failure(&self) -> Option<String> {
        self.driver.failure()
    }
}
