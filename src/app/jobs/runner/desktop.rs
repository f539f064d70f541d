//! Each job on threads of its own.

use super::Runner;
use crate::app::jobs::{Job, JobId, Order, Outcome};
use crate::platform::threads;
use crate::{Result, Run, Task};

impl Runner {
    pub(super) fn start(&self, id: JobId, job: Job) {
        let runner = self.clone();
        self.launch(id, move |task| job.perform(task, &|outcome| runner.report(id, outcome)));
    }

    /// Starts an ordered job, now that the engine has copied the `run`.
    pub fn fill(&self, order: Order, run: Run) {
        self.launch(order.id, move |task| order.job.perform(run, task));
    }

    fn launch(&self, id: JobId, work: impl FnOnce(&Task) -> Result<Outcome> + Send + 'static) {
        let Some(task) = self.begin(id) else { return };
        let runner = self.clone();
        threads::beside(move || work(&task), move |outcome| runner.end(id, outcome));
    }
}
