//! Drives a [`Worker`] on a thread of its own.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{gather, is_status};
use crate::engine::Run;
use crate::engine::history::BUDGET;
use crate::engine::message::{Command, Event};
use crate::engine::worker::{Host, Worker};
use crate::error::catch_panic;
use crate::labs::Work;
use crate::platform::clock;
use crate::platform::{lock, threads};
use crate::{Result, Task};

/// The description of a job, which can be sent to the simulation.
pub trait Order: Send + 'static {}

impl<J: Send + 'static> Order for J {}

enum Input<J> {
    Command(Command<J>),
    WorkEnded(Result<()>),
    Quit,
}

/// What the two threads share. The lock is held only to put something in or take it out.
#[derive(Default)]
struct Mailbox {
    /// With at most one status, the newest.
    events: Vec<Event>,
    /// What the worker is in the middle of, and since when.
    attempt: Option<(Task, Duration)>,
    /// Why the thread has ended.
    failure: Option<String>,
}

/// The thread ends when this is dropped.
pub struct Driver<J> {
    inputs: Sender<Input<J>>,
    mailbox: Arc<Mutex<Mailbox>>,
}

impl<J: Order> Driver<J> {
    /// Starts the thread, which calls `wake` whenever there is news. `start_job` must not wait for its job.
    pub fn spawn(wake: impl Fn() + Send + 'static, start_job: impl Fn(J, Run) + Send + 'static) -> Self {
        let (inputs, receiver) = mpsc::channel();
        let mailbox = Arc::<Mutex<Mailbox>>::default();
        let host = ThreadHost {
            inputs: inputs.clone(),
            mailbox: Arc::clone(&mailbox),
            start_job: Box::new(start_job),
        };
        let serve = move || {
            let outcome = catch_panic(|| {
                host.serve(&receiver, &wake);
                Ok(())
            });
            host.watch(None);
            lock(&host.mailbox).failure = outcome.err().map(|error| error.to_string());
            wake();
        };
        if let Err(error) = threads::spawn("simulation", serve) {
            lock(&mailbox).failure = Some(error.to_string());
        }
        Self { inputs, mailbox }
    }
}

impl<J> Driver<J> {
    pub fn send(&self, command: Command<J>) {
        // If the thread has ended, `failure` says why.
        self.inputs.send(Input::Command(command)).ok();
    }

    pub fn take_events(&self) -> Vec<Event> {
        std::mem::take(&mut lock(&self.mailbox).events)
    }

    /// Cancels what the worker is in the middle of.
    pub fn interrupt(&self) {
        if let Some((task, _)) = &lock(&self.mailbox).attempt {
            task.cancel();
        }
    }

    /// The progress of what the worker is in the middle of, if that has taken longer than `patience`.
    pub fn progress_after(&self, patience: Duration) -> Option<f64> {
        let (task, since) = lock(&self.mailbox).attempt.clone()?;
        (clock::now() - since > patience).then(|| task.progress())
    }

    pub fn failure(&self) -> Option<String> {
        lock(&self.mailbox).failure.clone()
    }
}

impl<J> Drop for Driver<J> {
    fn drop(&mut self) {
        self.inputs.send(Input::Quit).ok();
        self.interrupt();
    }
}

struct ThreadHost<J> {
    inputs: Sender<Input<J>>,
    mailbox: Arc<Mutex<Mailbox>>,
    start_job: Box<dyn Fn(J, Run) + Send>,
}

impl<J: Send + 'static> ThreadHost<J> {
    fn serve(&self, inputs: &Receiver<Input<J>>, wake: &dyn Fn()) {
        let mut worker = Worker::new(BUDGET);
        let mut next_tick = None;
        loop {
            let mut commands = Vec::new();
            for input in threads::receive(inputs, next_tick).into_iter().chain(inputs.try_iter()) {
                match input {
                    Input::Command(command) => commands.push(command),
                    Input::WorkEnded(outcome) => worker.end_work(outcome),
                    Input::Quit => return,
                }
            }
            let tick = worker.tick(commands, self);
            next_tick = tick.next;
            if !tick.events.is_empty() {
                gather(&mut lock(&self.mailbox).events, tick.events);
                wake();
            }
        }
    }
}

impl<J: Send + 'static> Host<J> for ThreadHost<J> {
    fn now(&self) -> Duration {
        clock::now()
    }

    fn watch(&self, task: Option<&Task>) {
        lock(&self.mailbox).attempt = task.map(|task| (task.clone(), clock::now()));
    }

    fn has_unread_status(&self) -> bool {
        lock(&self.mailbox).events.iter().any(is_status)
    }

    fn start_job(&self, job: J, run: Run) {
        (self.start_job)(job, run);
    }

    fn start_work(&self, work: Work, task: Task) {
        let inputs = self.inputs.clone();
        // Nobody listens once the thread has ended.
        threads::beside(move || work.run(&task), move |outcome| drop(inputs.send(Input::WorkEnded(outcome))));
    }
}
