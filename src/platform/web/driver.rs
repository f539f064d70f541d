//! Drives a [`Simulation`] in a worker.
//!
//! That has one thread. So slow work and the jobs that it starts are done between ticks, and the scene plays on
//! in the turns that they give away. Commands wait until they end.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::jobs::{self, News};
use super::workers::{self, REPORT_INTERVAL, Remote, Resident};
use super::{clock, threads};
use crate::platform::Task;
use crate::platform::background::{Chore, Event, Host, JobId, Ledger, Simulation, gather};

/// See [`Simulation::new`]. A tablet gives a page little memory.
const BUDGET: usize = 64 << 20;

/// The page is not told of what is over within this time.
const BRIEF: Duration = Duration::from_millis(125);

/// The most that the scene takes of one turn in the middle of other work.
const TURN: Duration = Duration::from_millis(8);

/// In the middle of other work, no word comes that a status was read. Then one is sent this often.
const UNANSWERED_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Serialize, Deserialize)]
enum Request<C> {
    Command(C),
    StatusWasRead,
}

#[derive(Serialize, Deserialize)]
enum Report<E> {
    Events(Vec<E>),
    /// What has been taking long, until it ends.
    Busy(Option<Business>),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Business {
    /// A build, with its progress and the time that it has taken.
    Attempt(f64, Duration),
    SlowWork,
}

struct Mailbox<E> {
    events: Vec<E>,
    business: Option<Business>,
    failure: Option<String>,
}

/// The worker ends when this is dropped.
pub struct Driver<S: Simulation> {
    remote: Remote,
    mailbox: Rc<RefCell<Mailbox<S::Event>>>,
}

impl<S: Simulation> Driver<S> {
    /// Starts the worker, which is to [`serve`], and wakes the `ledger` whenever there is news.
    pub fn spawn(ledger: impl Ledger<Outcome = S::Outcome>) -> Self {
        jobs::listen(ledger.clone());
        let mailbox = Rc::new(RefCell::new(Mailbox { events: Vec::new(), business: None, failure: None }));
        let shared = Rc::clone(&mailbox);
        let listen = move |news| {
            let mut mailbox = shared.borrow_mut();
            match news {
                Ok(Report::Events(events)) => gather(&mut mailbox.events, events),
                Ok(Report::Busy(business)) => mailbox.business = business,
                Err(cause) => (mailbox.business, mailbox.failure) = (None, Some(cause)),
            }
            ledger.wake();
        };
        Self { remote: Remote::start("simulation", listen), mailbox }
    }

    pub fn send(&self, command: S::Command) {
        let is_working = matches!(self.mailbox.borrow().business, Some(Business::SlowWork));
        if is_working && S::stops_work(&command) {
            self.remote.0.interrupt();
        }
        self.remote.send(&Request::Command(command));
    }

    pub fn take_events(&self) -> Vec<S::Event> {
        let events = std::mem::take(&mut self.mailbox.borrow_mut().events);
        if events.iter().any(Event::is_status) {
            self.remote.send(&Request::<S::Command>::StatusWasRead);
        }
        events
    }

    /// Cancels the build that the worker is in the middle of.
    pub fn interrupt(&self) {
        if matches!(self.mailbox.borrow().business, Some(Business::Attempt(..))) {
            self.remote.0.interrupt();
        }
    }

    /// The progress of that build, if it has taken longer than `patience`.
    pub fn progress_after(&self, patience: Duration) -> Option<f64> {
        let Business::Attempt(progress, taken) = self.mailbox.borrow().business? else { return None };
        (taken > patience).then_some(progress)
    }

    pub fn failure(&self) -> Option<String> {
        self.mailbox.borrow().failure.clone()
    }
}

/// What is to be done between ticks.
enum Errand<T> {
    Job(JobId, Chore<T>),
    Work(Chore<()>, Task),
}

/// Something that may take long.
struct Watched {
    task: Task,
    since: Duration,
    tell_progress: Box<dyn Fn()>,
}

struct Server<S: Simulation> {
    simulation: RefCell<S>,
    commands: RefCell<Vec<S::Command>>,
    errands: RefCell<VecDeque<Errand<S::Outcome>>>,
    attempt: RefCell<Option<Watched>>,
    errand: RefCell<Option<Watched>>,
    next_tick: Cell<Option<Duration>>,
    next_report: Cell<Duration>,
    /// The page has been told of business, and not yet of its end.
    seems_busy: Cell<bool>,
    /// When the status was sent that has not been read yet.
    unread_since: Cell<Option<Duration>>,
}

/// Makes this worker the simulation's.
pub fn serve<S: Simulation>() {
    let server = Rc::new(Server {
        simulation: RefCell::new(S::new(BUDGET)),
        commands: RefCell::default(),
        errands: RefCell::default(),
        attempt: RefCell::default(),
        errand: RefCell::default(),
        next_tick: Cell::default(),
        next_report: Cell::default(),
        seems_busy: Cell::default(),
        unread_since: Cell::default(),
    });
    let attendant = Rc::clone(&server);
    threads::attend_with(move || attendant.attend());
    workers::settle(server);
}

impl<S: Simulation> Server<S> {
    fn tick(&self, commands: Vec<S::Command>) {
        let tick = self.simulation.borrow_mut().tick(commands, self);
        self.next_tick.set(tick.next);
        if tick.events.iter().any(Event::is_status) {
            self.unread_since.set(Some(clock::now()));
        }
        if !tick.events.is_empty() {
            workers::tell(&Report::Events(tick.events));
        }
    }

    fn run_errand(&self, errand: Errand<S::Outcome>) {
        let since = clock::now();
        match errand {
            Errand::Job(id, job) => {
                let task = Task::default();
                let watched = task.clone();
                let tell_progress =
                    Box::new(move || News::<S::Outcome>::Progress(watched.progress()).tell(id));
                self.errand.replace(Some(Watched { task: task.clone(), since, tell_progress }));
                News::End(job(&task)).tell(id);
            }
            Errand::Work(work, task) => {
                let tell_progress = Box::new(|| Self::tell_business(Some(Business::SlowWork)));
                self.errand.replace(Some(Watched { task: task.clone(), since, tell_progress }));
                let outcome = work(&task);
                self.simulation.borrow_mut().end_work(outcome);
            }
        }
        self.errand.take();
        self.end_business();
    }

    fn tell_business(business: Option<Business>) {
        workers::tell(&Report::<S::Event>::Busy(business));
    }

    fn end_business(&self) {
        if self.seems_busy.take() {
            Self::tell_business(None);
        }
    }

    /// A turn in the middle of a build or an errand.
    fn attend(&self) {
        let start = clock::now();
        if start >= self.next_report.get() {
            self.next_report.set(start + REPORT_INTERVAL);
            let (errand, attempt) = (self.errand.borrow(), self.attempt.borrow());
            let is_long = |watched: &&Watched| start - watched.since > BRIEF;
            if let Some(watched) = errand.as_ref().or(attempt.as_ref()).filter(is_long) {
                self.seems_busy.set(true);
                (watched.tell_progress)();
                if workers::is_interrupted() {
                    watched.task.cancel();
                }
            }
        }
        let is_due = || self.next_tick.get().is_some_and(|next| next <= clock::now());
        // A turn that the simulation itself gives away cannot be its own.
        let is_free = self.errand.borrow().is_some() && self.simulation.try_borrow_mut().is_ok();
        while is_free && is_due() && clock::now() < start + TURN {
            self.tick(Vec::new());
        }
    }
}

impl<S: Simulation> Resident for Server<S> {
    fn take(&self, message: &[u8]) {
        match workers::decode(message) {
            Request::Command(command) => self.commands.borrow_mut().push(command),
            Request::StatusWasRead => self.unread_since.set(None),
        }
    }

    fn wake(&self) {
        self.tick(self.commands.take());
        let errand = self.errands.borrow_mut().pop_front();
        if let Some(errand) = errand {
            self.run_errand(errand);
            self.next_tick.set(Some(Duration::ZERO));
        }
        self.next_tick.get().into_iter().for_each(workers::wake_at);
    }
}

impl<S: Simulation> Host<S::Outcome> for Server<S> {
    fn now(&self) -> Duration {
        clock::now()
    }

    fn watch(&self, task: Option<&Task>) {
        let watched = |task: &Task| {
            let (own, since) = (task.clone(), clock::now());
            let business = move || Business::Attempt(own.progress(), clock::now() - since);
            let tell_progress = Box::new(move || Self::tell_business(Some(business())));
            Watched { task: task.clone(), since, tell_progress }
        };
        self.attempt.replace(task.map(watched));
        if task.is_none() && self.errand.borrow().is_none() {
            self.end_business();
        }
    }

    fn has_unread_status(&self) -> bool {
        let can_hear = self.errand.borrow().is_none();
        self.unread_since.get().is_some_and(|since| can_hear || clock::now() - since < UNANSWERED_INTERVAL)
    }

    fn start_job(&self, id: JobId, job: Chore<S::Outcome>) {
        self.errands.borrow_mut().push_back(Errand::Job(id, job));
    }

    fn start_work(&self, work: Chore<()>, task: Task) {
        self.errands.borrow_mut().push_back(Errand::Work(work, task));
    }
}
