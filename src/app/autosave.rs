//! Decides when the scene, the preferences and the work in lessons are stored, and takes in the work of other windows. It
//! watches the state, so no action can forget to ask for a save.

use std::time::Duration;

use super::App;
use super::jobs::{Job, JobId, Outcome};
use super::storage::{Deposit, Preferences, Receipt, Storage, Visit, VisitId};
use crate::homework::Portfolio;
use crate::platform::files::Stamp;
use crate::platform::{clock, desktop, threads};
use crate::{Error, Result};

/// How long a change waits to be remembered, in case the program is not closed properly.
const DELAY: Duration = Duration::from_secs(2);

/// The least time between two looks at whether another window has stored work. A window at rest does not wake for it.
const LOOK_INTERVAL: Duration = Duration::from_millis(500);

/// How long after a failure a save is tried again, if nothing else has asked for one.
const RETRY_DELAY: Duration = Duration::from_secs(20);

/// How long quitting waits for a save that is under way.
const PATIENCE: Duration = Duration::from_secs(10);

/// What a save that is under way was given.
struct Sent {
    visits: Vec<(VisitId, Visit)>,
    preferences: Preferences,
    work: Portfolio,
}

pub struct Autosave {
    pub storage: Storage,
    /// The count of commands, the preferences, the notebook's revision and the visit, as last seen.
    seen: Option<(u64, Preferences, u64, VisitId)>,
    /// The time on the clock at which the next save is due.
    due: Option<Duration>,
    /// The time on the clock at which a failed save is tried again.
    retry: Option<Duration>,
    /// The scenes that are still to be stored, the newest last.
    unstored: Vec<(VisitId, Visit)>,
    stored_preferences: Preferences,
    /// The job that is saving. Only one runs at a time, so that an older save cannot end after a newer one.
    job: Option<(JobId, Sent)>,
    /// The stamp that the stored work had at the last look, and the time on the clock from which the next is due.
    work_stamp: Option<Stamp>,
    pub next_look: Duration,
    /// Why the last save failed, if it did.
    failure: Option<Error>,
    /// Why the stored work could not be read, if that has happened since the start.
    unread: Option<Error>,
}

impl Autosave {
    pub fn new(storage: Storage, preferences: Preferences) -> Self {
        Self {
            work_stamp: storage.work_stamp(),
            storage,
            seen: None,
            due: None,
            retry: None,
            unstored: Vec::new(),
            stored_preferences: preferences,
            job: None,
            next_look: Duration::ZERO,
            failure: None,
            unread: None,
        }
    }

    /// Has a `visit` stored by the next save, in place of what it was before.
    pub fn add(&mut self, id: VisitId, visit: Visit) {
        self.unstored.retain(|(other, _)| *other != id);
        self.unstored.push((id, visit));
        self.due.get_or_insert(clock::now() + DELAY);
    }

    /// The time on the clock at which the window must wake to save.
    pub fn due(&self) -> Option<Duration> {
        self.due.into_iter().chain(self.retry).min().filter(|_| self.job.is_none())
    }

    pub fn hurry(&mut self) {
        self.due = Some(Duration::ZERO);
    }

    /// Why things are not being stored, if they are not.
    pub fn trouble(&self) -> Option<String> {
        self.storage.0.as_ref()?;
        self.failure.as_ref().or(self.unread.as_ref()).map(Error::to_string).or_else(desktop::storage_trouble)
    }
}

impl App {
    /// Starts a save some time after anything has happened, and at once if another window has stored work.
    pub(super) fn save_when_due(&mut self, now: Duration) {
        let Self { autosave, bench, panels, preferences, .. } = self;
        let state =
            (bench.engine.sent(), preferences.clone(), panels.notebook.revision, self.provenance.visit);
        if autosave.seen.replace(state) != autosave.seen {
            autosave.due.get_or_insert(now + DELAY);
        }
        if autosave.job.is_some() {
            // The job wakes the window when it ends.
            return;
        }
        let mut has_news = false;
        if now >= autosave.next_look {
            autosave.next_look = now + LOOK_INTERVAL;
            has_news = std::mem::replace(&mut autosave.work_stamp, autosave.storage.work_stamp())
                != autosave.work_stamp;
        }
        // News alone stores no scene. A playing one has always changed, so two tabs would answer each other for ever.
        if autosave.due.is_some_and(|due| due <= now) {
            let is_behind = bench.engine.failure().is_none() && !bench.engine.is_current();
            self.note_visit();
            self.autosave.due = is_behind.then_some(now + DELAY);
        } else if !has_news && autosave.retry.is_none_or(|retry| now < retry) {
            return;
        }
        if self.autosave.storage.0.is_some() {
            let (deposit, sent) = self.deposit();
            let job = Job::Remember(self.autosave.storage.clone(), Box::new(deposit));
            self.autosave.job = Some((self.jobs.start(job), sent));
        }
    }

    fn deposit(&mut self) -> (Deposit, Sent) {
        self.autosave.retry = None;
        let visits = std::mem::take(&mut self.autosave.unstored);
        let work = self.panels.notebook.versions();
        let sent =
            Sent { visits: visits.clone(), preferences: self.preferences.clone(), work: work[1].clone() };
        let preferences = [self.autosave.stored_preferences.clone(), self.preferences.clone()];
        (Deposit { visits, preferences, work }, sent)
    }

    /// Takes the `outcome` of the job `id` if that was saving, and otherwise gives it back.
    pub(super) fn unless_saved(&mut self, id: JobId, outcome: Result<Outcome>) -> Option<Result<Outcome>> {
        let Some((_, sent)) = self.autosave.job.take_if(|(job, _)| *job == id) else { return Some(outcome) };
        let receipt = match outcome {
            Ok(Outcome::Remembered(receipt)) => *receipt,
            other => Receipt { failure: other.err(), ..Receipt::default() },
        };
        self.take_receipt(sent, receipt);
        None
    }

    fn take_receipt(&mut self, sent: Sent, Receipt { work, scenes, failure }: Receipt) {
        let autosave = &mut self.autosave;
        match &failure {
            None => autosave.stored_preferences = sent.preferences,
            // They go with the next save, unless they have changed again.
            Some(_) => {
                let is_outdated = |id: &VisitId| autosave.unstored.iter().any(|(newer, _)| newer == id);
                let failed: Vec<_> = sent.visits.into_iter().filter(|(id, _)| !is_outdated(id)).collect();
                autosave.unstored.splice(..0, failed);
                autosave.retry = Some(clock::now() + RETRY_DELAY);
            }
        }
        match work {
            Some(work) => self.panels.notebook.take_in(&sent.work, work),
            // The next save will succeed if a damaged file was moved away, but the student must still learn of it.
            None => autosave.unread = failure.clone().or(autosave.unread.take()),
        }
        if self.panels.notebook.portfolio().lessons.values().any(|work| work.is_begun()) {
            desktop::ask_to_keep_storage();
        }
        autosave.failure = failure;
        self.panels.earlier_scenes = scenes;
    }

    /// Stores everything here and now, and takes in the work of other windows.
    pub(super) fn save_now(&mut self) -> Result<()> {
        if let Some(&(id, _)) = self.autosave.job.as_ref() {
            let deadline = clock::now() + PATIENCE;
            while self.jobs.is_running(id) && clock::now() < deadline {
                threads::sleep(Duration::from_millis(5));
            }
            let late = || Error::Failure("the last save has not ended".to_owned());
            let outcome = self.jobs.take_outcome(id).ok_or_else(late)?;
            self.unless_saved(id, outcome);
        }
        self.note_visit();
        let (deposit, sent) = self.deposit();
        let receipt = self.autosave.storage.store(&deposit);
        self.take_receipt(sent, receipt);
        self.autosave.failure.clone().map_or(Ok(()), Err)
    }
}
