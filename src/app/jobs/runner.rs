//! Starts jobs beside the simulation, and keeps track of them.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::message::{Job, Outcome, RunJob, RunJobRequest};
use crate::engine::PROGRESS_DELAY;
use crate::platform::background::{JobId, JobTracker};
use crate::platform::{clock, jobs, lock};
use crate::{Error, Result, Task};

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// The job waits for the engine to copy the run.
    Requested,
    Running,
    /// The job is over, but its last outcome has not been taken yet.
    Ended,
}

struct JobRecord {
    id: JobId,
    label: Option<String>,
    output: Option<PathBuf>,
    task: Task,
    asked_at: Duration,
    phase: Phase,
}

#[derive(Default)]
struct JobTable {
    entries: Vec<JobRecord>,
    outcomes: Vec<(JobId, Result<Outcome>)>,
    issued_ids: u64,
}

impl JobTable {
    fn entry(&mut self, id: JobId) -> Option<&mut JobRecord> {
        self.entries.iter_mut().find(|entry| entry.id == id)
    }

    fn enter(&mut self, label: Option<String>, output: Option<PathBuf>) -> JobId {
        self.issued_ids += 1;
        let id = JobId(self.issued_ids);
        let entry = JobRecord {
            id,
            label,
            output,
            task: Task::default(),
            asked_at: clock::now(),
            phase: Phase::Requested,
        };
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
    table: Arc<Mutex<JobTable>>,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Runner {
    /// Ends the jobs that wait for an engine which has failed.
    pub fn fail_requests(&self) {
        let mut table = lock(&self.table);
        while let Some(entry) = table.entries.iter().find(|entry| entry.phase == Phase::Requested) {
            let id = entry.id;
            table.end(id, Err(Error::Failure("the simulation has stopped. Restart it first".to_owned())));
        }
    }
}

impl JobTracker for Runner {
    type Outcome = Outcome;

    fn wake(&self) {
        (self.wake)();
    }

    fn task(&self, id: JobId) -> Option<Task> {
        Some(lock(&self.table).entry(id)?.task.clone())
    }

    fn begin(&self, id: JobId) {
        if let Some(entry) = lock(&self.table).entry(id) {
            entry.phase = Phase::Running;
        }
    }

    fn report(&self, id: JobId, outcome: Outcome) {
        lock(&self.table).outcomes.push((id, Ok(outcome)));
    }

    fn end(&self, id: JobId, outcome: Result<Outcome>) {
        lock(&self.table).end(id, outcome);
        self.wake();
    }
}

/// A job's progress bar.
pub struct JobProgress {
    pub id: JobId,
    pub label: String,
    pub progress: f64,
}

/// The window's jobs. Dropping this cancels them.
pub struct Jobs(Runner);

impl Jobs {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self(Runner { table: Arc::default(), wake: Arc::new(wake) })
    }

    pub fn runner(&self) -> Runner {
        self.0.clone()
    }

    pub fn start(&mut self, job: Job) -> JobId {
        let id = lock(&self.0.table).enter(job.label(), job.output());
        jobs::start(&self.0, id, job);
        id
    }

    /// Registers a job, and gives the request that starts it once it is sent to the engine.
    pub fn request(&mut self, job: RunJob) -> RunJobRequest {
        RunJobRequest { id: lock(&self.0.table).enter(job.label(), job.output()), job }
    }

    pub fn cancel(&mut self, id: JobId) {
        if let Some(entry) = lock(&self.0.table).entry(id) {
            entry.task.cancel();
        }
    }

    /// The outcomes since the last call, in the order in which they came.
    pub fn take_outcomes(&mut self) -> Vec<(JobId, Result<Outcome>)> {
        let mut table = lock(&self.0.table);
        table.entries.retain(|entry| entry.phase != Phase::Ended);
        std::mem::take(&mut table.outcomes)
    }

    /// The last outcome of the job `id`, ahead of the others, if it has ended.
    pub fn take_outcome(&mut self, id: JobId) -> Option<Result<Outcome>> {
        let mut table = lock(&self.0.table);
        table.outcomes.extract_if(.., |(job, _)| *job == id).last().map(|(_, outcome)| outcome)
    }

    pub fn is_empty(&self) -> bool {
        lock(&self.0.table).entries.is_empty()
    }

    pub fn is_running(&self, id: JobId) -> bool {
        lock(&self.0.table).entry(id).is_some_and(|entry| entry.phase != Phase::Ended)
    }

    /// The files of the jobs whose outcomes have not been taken yet, unless they are cancelled.
    pub fn outputs(&self) -> Vec<PathBuf> {
        let table = lock(&self.0.table);
        let wanted = table.entries.iter().filter(|entry| !entry.task.is_cancelled());
        wanted.filter_map(|entry| entry.output.clone()).collect()
    }

    /// The share of a job that is done, from 0 to 1, unless the job is over or cancelled.
    pub fn progress(&self, id: JobId) -> Option<f64> {
        let task = self.0.task(id)?;
        (!task.is_cancelled()).then(|| task.progress())
    }

    /// A bar for each job that has a label and has taken longer than [`PROGRESS_DELAY`].
    pub fn bars(&self) -> Vec<JobProgress> {
        let bar = |entry: &JobRecord| {
            let is_shown = clock::now() - entry.asked_at > PROGRESS_DELAY && !entry.task.is_cancelled();
            let label = entry.label.clone().filter(|_| is_shown)?;
            Some(JobProgress { id: entry.id, label, progress: entry.task.progress() })
        };
        lock(&self.0.table).entries.iter().filter_map(bar).collect()
    }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        lock(&self.0.table).entries.iter().for_each(|entry| entry.task.cancel());
    }
}
