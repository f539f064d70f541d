//! The slow work that a view waits for, done one piece at a time while the scene runs on.

use std::time::Duration;

use super::{PROGRESS_DELAY, WorkState, WorkStatus};
use crate::labs::Work;
use crate::{Error, Result, Task};

/// How many stopped pieces are remembered, in case they come back into view.
const MOST_STOPPED: usize = 8;

struct RunningWork {
    work: Work,
    task: Task,
    started: Duration,
}

impl Drop for RunningWork {
    fn drop(&mut self) {
        self.task.cancel();
    }
}

#[derive(Default)]
pub struct Backlog {
    pending: Vec<Work>,
    /// The piece that is being computed. A cancelled piece stays here until it has ended, so that a drag cannot pile up
    /// threads.
    running: Option<RunningWork>,
    /// The pieces that the user cancelled or that failed, the latest last.
    stopped: Vec<Work>,
    /// The label of the piece that was finished last.
    last_finished: &'static str,
    /// The time on the clock since which there has been something to do.
    busy_since: Option<Duration>,
    /// When the piece of a series that has just been finished was started.
    refresh_started: Option<Duration>,
}

impl Backlog {
    /// Replaces the list of `pending` work, and cancels the running piece unless it is on the list or stands in for one
    /// that is. Gives a piece to start, with its task, whose outcome must come back through [`end`](Self::end).
    pub fn follow(&mut self, pending: Vec<Work>, now: Duration) -> Option<(Work, Task)> {
        self.pending = pending;
        // A series that keeps up with a running scene never ends, but nobody waits for it.
        if self.refresh_started.take().is_some_and(|started| now - started <= PROGRESS_DELAY) {
            self.busy_since = None;
        }
        self.busy_since = self.next().and(self.busy_since.or(Some(now)));
        if let Some(running) = &self.running {
            if !self.pending.iter().any(|work| *work == running.work || running.work.stands_in_for(work)) {
                running.task.cancel();
            }
            return None;
        }
        let work = self.next()?.clone();
        let task = Task::default();
        self.running = Some(RunningWork { work: work.clone(), task: task.clone(), started: now });
        Some((work, task))
    }

    /// The piece to start next. Pieces take turns, so that a series which never ends holds nothing up.
    fn next(&self) -> Option<&Work> {
        let wanted = self.pending.iter().filter(|work| !self.stopped.contains(work));
        wanted.min_by_key(|work| work.label() == self.last_finished)
    }

    fn wanted_running(&self) -> Option<&RunningWork> {
        self.running.as_ref().filter(|running| !running.task.is_cancelled())
    }

    /// Notes how the piece that was under way has ended, and gives its error if it was still wanted.
    pub fn end(&mut self, outcome: Result<()>) -> Option<Error> {
        let wanted = self.wanted_running().map(|running| (running.work.clone(), running.started));
        self.running = None;
        let (work, started) = wanted?;
        let Err(error) = outcome else {
            self.last_finished = work.label();
            self.refresh_started = work.is_in_series().then_some(started);
            return None;
        };
        let error = error.at(work.label());
        self.set_aside(work);
        Some(error)
    }

    pub fn stop(&mut self) {
        if let Some(running) = &self.running {
            running.task.cancel();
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
        let running = self.wanted_running();
        let work = running.map(|running| &running.work).or(self.next()).or(self.pending.first())?;
        let state = match self.busy_since {
            None => WorkState::Stopped,
            Some(since) if now - since <= PROGRESS_DELAY => WorkState::Starting,
            Some(_) => WorkState::Running(running.map_or(0.0, |running| running.task.progress())),
        };
        Some(WorkStatus { label: work.label().to_owned(), state })
    }
}
