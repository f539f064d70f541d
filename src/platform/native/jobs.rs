//! Each job on threads of its own.

use super::threads;
use crate::platform::background::{Chore, Job, JobId, Ledger};

pub fn start<L: Ledger>(ledger: &L, id: JobId, job: impl Job<Outcome = L::Outcome>) {
    let reporter = ledger.clone();
    launch(ledger, id, Box::new(move |task| job.perform(task, &|outcome| reporter.report(id, outcome))));
}

pub(super) fn launch<L: Ledger>(ledger: &L, id: JobId, job: Chore<L::Outcome>) {
    let Some(task) = ledger.task(id) else { return };
    ledger.begin(id);
    let ledger = ledger.clone();
    threads::beside(move || job(&task), move |outcome| ledger.end(id, outcome));
}
