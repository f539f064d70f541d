//! The window's side of the simulation thread: commands go in, and the newest snapshot comes out.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{Run, Snapshot, View, worker};
use crate::param::Params;
use crate::value::Changes;
use crate::{Error, Scene, Task};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Speed {
    /// Model seconds per real second.
    Times(f64),
    Fastest,
}

pub enum Command {
    /// Builds a scene and plays it at its own speed. If the build fails, the old scene goes on.
    Load(Box<Scene>),
    /// Starts again, with the user's changes as the parameters.
    Restart,
    Change(Changes),
    Play(bool),
    Step,
    Speed(Speed),
    /// Runs as fast as possible until the model has settled or finished learning.
    Finish,
    /// Pauses at this step.
    Seek(u64),
    Look(View),
    /// Asks for a copy of the run, to export from.
    Share(Sender<Run>),
    /// Stops finishing or seeking.
    Halt,
    /// Panics, as a fault in a model would.
    #[cfg(test)]
    Fail,
}

/// A snapshot, and the state of playback.
#[derive(Clone)]
pub struct Status {
    pub snapshot: Snapshot,
    /// The scene with the user's changes as its parameters.
    pub setup: Scene,
    pub playing: bool,
    pub speed: Speed,
    /// Model seconds per real second, as lately measured.
    pub achieved_speed: Option<f64>,
    /// The furthest step that the timeline reaches.
    pub end: u64,
    /// The step that the run is hurrying to.
    pub hurrying_to: Option<u64>,
    /// The parameters that waves are moving.
    pub moving: Vec<&'static str>,
    /// How many commands have been dealt with.
    pub(super) handled: u64,
}

/// What the two threads share. The lock is held only to put something in or take it out.
#[derive(Default)]
pub(super) struct Mailbox {
    pub status: Option<Status>,
    pub handled: u64,
    pub errors: Vec<Error>,
    /// Why the thread has ended.
    pub failure: Option<String>,
    pub task: Task,
    pub busy_since: Option<Instant>,
}

pub(super) fn lock(mailbox: &Mutex<Mailbox>) -> MutexGuard<'_, Mailbox> {
    mailbox.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Engine {
    commands: Sender<Command>,
    mailbox: Arc<Mutex<Mailbox>>,
    status: Option<Arc<Status>>,
    sent: u64,
    handled: u64,
    last_load: u64,
    /// Changes that no snapshot shows yet, each with its number among the commands.
    pending: Vec<(u64, Changes)>,
}

impl Engine {
    /// Starts the thread, which calls `wake` whenever there is news. It ends when this is dropped.
    pub fn spawn(wake: impl Fn() + Send + 'static) -> Self {
        let (commands, receiver) = mpsc::channel();
        let mailbox = Arc::new(Mutex::new(Mailbox::default()));
        let shared = Arc::clone(&mailbox);
        let thread = std::thread::Builder::new().name("simulation".to_owned());
        if let Err(error) = thread.spawn(move || worker::serve(&receiver, &shared, &wake)) {
            lock(&mailbox).failure = Some(error.to_string());
        }
        Self { commands, mailbox, status: None, sent: 0, handled: 0, last_load: 0, pending: Vec::new() }
    }

    pub fn send(&mut self, command: Command) {
        self.sent += 1;
        match &command {
            Command::Change(changes) => self.pending.push((self.sent, changes.clone())),
            Command::Load(_) => {
                // Whatever is being built is no longer wanted.
                lock(&self.mailbox).task.cancel();
                self.last_load = self.sent;
            }
            _ => {}
        }
        // If the thread has ended, `failure` says why.
        self.commands.send(command).ok();
    }

    /// Abandons the build or the hurry that is under way.
    pub fn cancel(&mut self) {
        self.send(Command::Halt);
        lock(&self.mailbox).task.cancel();
    }

    /// A copy of the run, once the thread gets to it.
    pub fn share(&mut self) -> Receiver<Run> {
        let (sender, receiver) = mpsc::channel();
        self.send(Command::Share(sender));
        receiver
    }

    /// Takes the newest snapshot, and gives the errors since the last call.
    pub fn poll(&mut self) -> Vec<Error> {
        let mut mailbox = lock(&self.mailbox);
        let (status, errors) = (mailbox.status.take(), std::mem::take(&mut mailbox.errors));
        self.handled = mailbox.handled;
        drop(mailbox);
        if let Some(status) = status {
            self.pending.retain(|(number, _)| *number > status.handled);
            self.status = Some(Arc::new(status));
        }
        errors
    }

    pub fn status(&self) -> Option<Arc<Status>> {
        self.status.clone()
    }

    /// The parameters as the user last set them, which may be ahead of the snapshot.
    pub fn params(&self) -> Option<Params> {
        let shown = self.status.as_ref()?.snapshot.params.clone();
        Some(self.pending.iter().fold(shown, |params, (_, changes)| params.with(changes).unwrap_or(params)))
    }

    /// Whether the snapshot shows the effect of every command.
    pub fn is_current(&self) -> bool {
        self.handled == self.sent
    }

    pub fn is_loading(&self) -> bool {
        self.handled < self.last_load
    }

    /// The progress of a build that takes more than a moment.
    pub fn build_progress(&self) -> Option<f64> {
        let mailbox = lock(&self.mailbox);
        let is_slow = mailbox.busy_since.is_some_and(|start| start.elapsed() > Duration::from_millis(250));
        is_slow.then(|| mailbox.task.progress())
    }

    pub fn failure(&self) -> Option<String> {
        lock(&self.mailbox).failure.clone()
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        lock(&self.mailbox).task.cancel();
    }
}
