//! Starts jobs beside the simulation, and keeps track of them.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::message::{Job, Order, Outcome, RunJob};
use crate::engine::MOMENT;
use crate::platform::background::{JobId, Ledger};
use crate::platform::{clock, jobs, lock};
use crate::{Error, Result, Task};

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// It waits for the engine to copy the run.
    Ordered,
    Running,
    /// Its last outcome has not been taken yet.
    Ended,
}

struct Entry {
    id: JobId,
    label: Option<String>,
    output: Option<PathBuf>,
    task: Task,
    asked_at: Duration,
    phase: Phase,
}

#[derive(Default)]
struct Board {
    entries: Vec<Entry>,
    outcomes: Vec<(JobId, Result<Outcome>)>,
    issued_ids: u64,
}

impl Board {
    fn entry(&mut self, id: JobId) -> Option<&mut Entry> {
        self.entries.iter_mut().find(|entry| entry.id == id)
    }

    fn enter(&mut self, label: Option<String>, output: Option<PathBuf>) -> JobId {
        self.issued_ids += 1;
        let id = JobId(self.issued_ids);
        let entry =
            Entry { id, label, output, task: Task::default(), asked_at: clock::now(), phase: Phase::Ordered };
        self.entries.push(entry);
        id
    }

    fn end(&mut self, id: JobId, outcome: Result<Outcome>) {
        let Some(entry) = self.entry(id) else { return };
        entry.phase = Phase::Ended;
        let outcome = entry.task.check().and(outcome);
        self.outcomes.push((id, outcome));
    }
}

/// The side of [`Jobs`] that any thread can use.
#[derive(Clone)]
pub struct Runner {
    board: Arc<Mutex<Board>>,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Runner {
    /// Ends the jobs that wait for an engine which has failed.
    pub fn refuse_orders(&self) {
        let mut board = lock(&self.board);
        while let Some(entry) = board.entries.iter().find(|entry| entry.phase == Phase::Ordered) {
            let id = entry.id;
            board.end(id, Err(Error::Failure("the simulation has stopped. Restart it first".to_owned())));
        }
    }
}

impl Ledger for Runner {
    type Outcome = Outcome;

    fn wake(&self) {
        (self.wake)();
    }

    fn task(&self, id: JobId) -> Option<Task> {
        Some(lock(&self.board).entry(id)?.task.clone())
    }

    fn begin(&self, id: JobId) {
        if let Some(entry) = lock(&self.board).entry(id) {
            entry.phase = Phase::Running;
        }
    }

    fn report(&self, id: JobId, outcome: Outcome) {
        lock(&self.board).outcomes.push((id, Ok(outcome)));
    }

    fn end(&self, id: JobId, outcome: Result<Outcome>) {
        lock(&self.board).end(id, outcome);
        self.wake();
    }
}

/// A job's progress bar.
pub struct Bar {
    pub id: JobId,
    pub label: String,
    pub progress: f64,
}

/// The window's jobs. Dropping this cancels them.
pub struct Jobs(Runner);

impl Jobs {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self(Runner { board: Arc::default(), wake: Arc::new(wake) })
    }

    pub fn runner(&self) -> Runner {
        self.0.clone()
    }

    pub fn start(&mut self, job: Job) -> JobId {
        let id = lock(&self.0.board).enter(job.label(), job.output());
        jobs::start(&self.0, id, job);
        id
    }

    /// Notes a job, which starts when the engine gets the order.
    pub fn order(&mut self, job: RunJob) -> Order {
        Order { id: lock(&self.0.board).enter(job.label(), job.output()), job }
    }

    pub fn cancel(&mut self, id: JobId) {
        if let Some(entry) = lock(&self.0.board).entry(id) {
            entry.task.cancel();
        }
    }

    /// The outcomes since the last call, in the order in which they came.
    pub fn take_outcomes(&mut self) -> Vec<(JobId, Result<Outcome>)> {
        let mut board = lock(&self.0.board);
        board.entries.retain(|entry| entry.phase != Phase::Ended);
        std::mem::take(&mut board.outcomes)
    }

    pub fn is_empty(&self) -> bool {
        lock(&self.0.board).entries.is_empty()
    }

    pub fn is_running(&self, id: JobId) -> bool {
        lock(&self.0.board).entry(id).is_some_and(|entry| entry.phase != Phase::Ended)
    }

    /// The files of the jobs whose outcomes have not been taken yet, unless they are cancelled.
    pub fn outputs(&self) -> Vec<PathBuf> {
        let board = lock(&self.0.board);
        let wanted = board.entries.iter().filter(|entry| !entry.task.is_cancelled());
        wanted.filter_map(|entry| entry.output.clone()).collect()
    }

    /// The share that is done of a job, unless it is over or cancelled.
    pub fn progress(&self, id: JobId) -> Option<f64> {
        let task = self.0.task(id)?;
        (!task.is_cancelled()).then(|| task.progress())
    }

    /// A bar for each job with a label that takes more than a moment.
    pub fn bars(&self) -> Vec<Bar> {
        let bar = |entry: &Entry| {
            let is_shown = clock::now() - entry.asked_at > MOMENT && !entry.task.is_cancelled();
            let label = entry.label.clone().filter(|_| is_shown)?;
            Some(Bar { id: entry.id, label, progress: entry.task.progress() })
        };
        lock(&self.0.board).entries.iter().filter_map(bar).collect()
    }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        lock(&self.0.board).entries.iter().for_each(|entry| entry.task.cancel());
    }
}
