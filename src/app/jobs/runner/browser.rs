//! Each job in a browser's worker of its own. A job on the run is done in the simulation's.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Runner;
use crate::app::jobs::{Job, JobId, Order, Outcome};
use crate::engine::Prepared;
use crate::platform::workers::{self, REPORT_INTERVAL, Remote, Resident, WorkerId};
use crate::platform::{clock, lock, threads};
use crate::{Error, Result, Run, Task};

/// The steps in which the page's copy of a task follows the worker's.
const PROGRESS_STEPS: u64 = 1000;

#[derive(Serialize, Deserialize)]
enum News {
    Progress(f64),
    Report(Outcome),
    End(Result<Outcome>),
}

thread_local! {
    static REMOTES: RefCell<Vec<(JobId, Remote)>> = RefCell::default();
}

/// Stops the job's own worker, and tells whether it had one.
fn dismiss(id: JobId) -> bool {
    REMOTES.with_borrow_mut(|remotes| remotes.extract_if(.., |(job, _)| *job == id).count() > 0)
}

impl Runner {
    /// Takes in the news of all workers' jobs from now on.
    pub fn listen(&self) {
        let runner = self.clone();
        workers::listen_to_jobs(move |sender, (id, news)| runner.hear(sender, id, news));
    }

    pub(super) fn start(&self, id: JobId, job: Job) {
        let Some(task) = self.begin(id) else { return };
        // Only the page has the storage and the dialogs, and both are quick.
        if matches!(job, Job::Remember { .. } | Job::Browse(_)) {
            return self.end(id, job.perform(&task, &drop));
        }
        let runner = self.clone();
        let mourn = move |news: std::result::Result<(), String>| {
            if let Err(cause) = news {
                dismiss(id);
                runner.end(id, Err(Error::Failure(cause)));
            }
        };
        let remote = Remote::start("job", mourn);
        remote.send(&(id, job));
        REMOTES.with_borrow_mut(|remotes| remotes.push((id, remote)));
    }

    /// The run never comes to the page, so [`prepare`] does this in the simulation's worker.
    pub fn fill(&self, _order: Order, _run: Run) {}

    fn hear(&self, sender: WorkerId, id: JobId, news: News) {
        match news {
            News::Report(outcome) => self.report(id, outcome),
            News::End(outcome) => {
                dismiss(id);
                self.end(id, outcome);
            }
            News::Progress(share) => {
                let Some(task) = lock(&self.board).entry(id).map(|entry| entry.task.clone()) else { return };
                task.begin(PROGRESS_STEPS);
                match task.advance((share * PROGRESS_STEPS as f64) as u64) {
                    Err(cancelled) if dismiss(id) => self.end(id, Err(cancelled)),
                    Err(_) => sender.interrupt(),
                    Ok(()) => {}
                }
            }
        }
    }
}

fn tell(id: JobId, news: News) {
    workers::tell_of_job(&(id, news));
}

/// Makes ready to do an ordered job in the simulation's worker.
pub fn prepare(Order { id, job }: Order, run: Run) -> Prepared {
    let task = Task::default();
    let (watched, own) = (task.clone(), task.clone());
    let tell_progress = move || tell(id, News::Progress(watched.progress()));
    let perform = move || tell(id, News::End(job.perform(run, &own)));
    Prepared { task, tell_progress: Box::new(tell_progress), perform: Box::new(perform) }
}

struct Labourer;

/// Makes this worker the one for a job.
pub fn serve() {
    workers::settle(Rc::new(Labourer));
}

impl Resident for Labourer {
    fn take(&self, message: &[u8]) {
        let (id, job): (JobId, Job) = workers::decode(message);
        let task = Task::default();
        let watched = task.clone();
        let mut next_report = Duration::ZERO;
        threads::attend_with(move || {
            if clock::now() >= next_report {
                next_report = clock::now() + REPORT_INTERVAL;
                tell(id, News::Progress(watched.progress()));
            }
        });
        tell(id, News::End(job.perform(&task, &|outcome| tell(id, News::Report(outcome)))));
    }

    fn wake(&self) {}
}
