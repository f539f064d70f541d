//! The slow work that a view waits for, done one piece at a time while the scene runs on.

use std::time::Duration;

use super::{MOMENT, WorkState, WorkStatus};
use crate::labs::Work;
use crate::{Error, Result, Task};

/// How many stopped pieces are remembered, in case they come back into view.
const MOST_STOPPED: usize = 8;

struct Underway {
    work: Work,
    task: Task,
}

impl Drop for Underway {
    fn drop(&mut self) {
        self.task.cancel();
    }
}

#[derive(Default)]
pub struct Backlog {
    pending: Vec<Work>,
    /// A cancelled piece stays here until it has ended, so that a drag cannot pile up threads.
    underway: Option<Underway>,
    /// The pieces that the user cancelled or that failed, the latest last.
    stopped: Vec<Work>,
    /// The label of the piece that was finished last.
    last_finished: &'static str,
    /// Since when there has been something to do.
    busy_since: Option<Duration>,
}

impl Backlog {
    /// Takes up what is `pending` now, and cancels a piece that no longer is and stands in for none. Gives a piece to start, with
    /// its task, whose outcome must come back through [`end`](Self::end).
    pub fn follow(&mut self, pending: Vec<Work>, now: Duration) -> Option<(Work, Task)> {
        self.pending = pending;
        self.busy_since = self.next().and(self.busy_since.or(Some(now)));
        if let Some(underway) = &self.underway {
            if !self.pending.iter().any(|work| *work == underway.work || underway.work.stands_in_for(work)) {
                underway.task.cancel();
            }
            return None;
        }
        let work = self.next()?.clone();
        let task = Task::default();
        self.underway = Some(Underway { work: work.clone(), task: task.clone() });
        Some((work, task))
    }

    /// They take turns, so that a series which never ends holds nothing up.
    fn next(&self) -> Option<&Work> {
        let wanted = self.pending.iter().filter(|work| !self.stopped.contains(work));
        wanted.min_by_key(|work| work.label() == self.last_finished)
    }

    fn wanted_underway(&self) -> Option<&Underway> {
        self.underway.as_ref().filter(|underway| !underway.task.is_cancelled())
    }

    /// Notes how the piece that was under way has ended, and gives its error if it was still wanted.
    pub fn end(&mut self, outcome: Result<()>) -> Option<Error> {
        let wanted = self.wanted_underway().map(|underway| underway.work.clone());
        self.underway = None;
        let work = wanted?;
        let Err(error) = outcome else {
            self.last_finished = work.label();
            return None;
        };
        let error = error.at(work.label());
        self.set_aside(work);
        Some(error)
    }

    pub fn stop(&mut self) {
        if let Some(underway) = &self.underway {
            underway.task.cancel();
        }
        for work in self.pending.clone() {
            self.set_aside(work);
        }
    }

    fn set_aside(&mut self, work: Work) {
        self.stopped.retain(|other| *other != work);
        self.stopped.push(work);
        if self.stopped.len() > MOST_STOPPED {
            self.stopped.remove(0);
        }
    }

    pub fn resume(&mut self) {
        self.stopped.clear();
    }

    pub fn is_busy(&self) -> bool {
        self.busy_since.is_some()
    }

    pub fn status(&self, now: Duration) -> Option<WorkStatus> {
        let underway = self.wanted_underway();
        let work = underway.map(|underway| &underway.work).or(self.next()).or(self.pending.first())?;
        let state = match self.busy_since {
            None => WorkState::Stopped,
            Some(since) if now - since <= MOMENT => WorkState::Starting,
            Some(_) => WorkState::Running(underway.map_or(0.0, |underway| underway.task.progress())),
        };
        Some(WorkStatus { label: work.label().to_owned(), state })
    }
}
