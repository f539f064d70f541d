//! Drives a [`Worker`] in a browser's worker.
//!
//! That has one thread. So slow work and jobs on the run are done between ticks, and the scene plays on
//! in the turns that they give away. Commands wait until they end.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::marker::PhantomData;
use std::rc::Rc;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{gather, is_status};
use crate::Task;
use crate::engine::history::BUDGET;
use crate::engine::message::{Command, Event};
use crate::engine::worker::{Host, Worker};
use crate::engine::{MOMENT, Run};
use crate::labs::Work;
use crate::platform::workers::{self, REPORT_INTERVAL, Remote, Resident};
use crate::platform::{clock, threads};

/// The most that the scene takes of one turn in the middle of other work.
const TURN: Duration = Duration::from_millis(8);

/// In the middle of other work, no word comes that a status was read. Then one is sent this often.
const UNANSWERED_INTERVAL: Duration = Duration::from_millis(50);

/// The description of a job, which can be sent to the simulation.
pub trait Order: Serialize + DeserializeOwned + 'static {}

impl<J: Serialize + DeserializeOwned + 'static> Order for J {}

#[derive(Serialize, Deserialize)]
enum Request<J> {
    Command(Command<J>),
    StatusWasRead,
}

#[derive(Serialize, Deserialize)]
enum Report {
    Events(Vec<Event>),
    /// What has been taking long, until it ends.
    Busy(Option<Business>),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Business {
    /// A build, with its progress and the time that it has taken.
    Attempt(f64, Duration),
    SlowWork,
}

#[derive(Default)]
struct Mailbox {
    events: Vec<Event>,
    business: Option<Business>,
    failure: Option<String>,
}

/// The worker ends when this is dropped.
pub struct Driver<J> {
    remote: Remote,
    mailbox: Rc<RefCell<Mailbox>>,
    orders: PhantomData<J>,
}

impl<J: Order> Driver<J> {
    /// Starts the worker, and calls `wake` whenever there is news. Jobs are started over there, by [`serve`].
    pub fn spawn(wake: impl Fn() + 'static, _start_job: impl Fn(J, Run)) -> Self {
        let mailbox = Rc::<RefCell<Mailbox>>::default();
        let shared = Rc::clone(&mailbox);
        let listen = move |news| {
            let mut mailbox = shared.borrow_mut();
            match news {
                Ok(Report::Events(events)) => gather(&mut mailbox.events, events),
                Ok(Report::Busy(business)) => mailbox.business = business,
                Err(cause) => (mailbox.business, mailbox.failure) = (None, Some(cause)),
            }
            wake();
        };
        Self { remote: Remote::start("simulation", listen), mailbox, orders: PhantomData }
    }

    pub fn send(&self, command: Command<J>) {
        let is_working = matches!(self.mailbox.borrow().business, Some(Business::SlowWork));
        if is_working && matches!(command, Command::StopWork | Command::Load(_) | Command::Travel(_)) {
            self.remote.0.interrupt();
        }
        self.remote.send(&Request::Command(command));
    }

    pub fn take_events(&self) -> Vec<Event> {
        let events = std::mem::take(&mut self.mailbox.borrow_mut().events);
        if events.iter().any(is_status) {
            self.remote.send(&Request::<J>::StatusWasRead);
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
enum Chore<J> {
    Job(J, Box<Run>),
    Work(Work, Task),
}

/// A job that is ready to be done.
pub struct Prepared {
    pub task: Task,
    pub tell_progress: Box<dyn Fn()>,
    pub perform: Box<dyn FnOnce()>,
}

type Prepare<J> = fn(J, Run) -> Prepared;

/// Something that may take long.
struct Watched {
    task: Task,
    since: Duration,
    tell_progress: Box<dyn Fn()>,
}

struct Server<J> {
    worker: RefCell<Worker<J>>,
    prepare: Prepare<J>,
    commands: RefCell<Vec<Command<J>>>,
    chores: RefCell<VecDeque<Chore<J>>>,
    attempt: RefCell<Option<Watched>>,
    chore: RefCell<Option<Watched>>,
    next_tick: Cell<Option<Duration>>,
    next_report: Cell<Duration>,
    /// The page has been told of business, and not yet of its end.
    seems_busy: Cell<bool>,
    /// When the status was sent that has not been read yet.
    unread_since: Cell<Option<Duration>>,
}

/// Makes this worker the simulation's.
pub fn serve<J: Order>(prepare: Prepare<J>) {
    let server = Rc::new(Server {
        // A tablet gives a page little memory.
        worker: RefCell::new(Worker::new(BUDGET / 4)),
        prepare,
        commands: RefCell::default(),
        chores: RefCell::default(),
        attempt: RefCell::default(),
        chore: RefCell::default(),
        next_tick: Cell::default(),
        next_report: Cell::default(),
        seems_busy: Cell::default(),
        unread_since: Cell::default(),
    });
    let attendant = Rc::clone(&server);
    threads::attend_with(move || attendant.attend());
    workers::settle(server);
}

impl<J: Order> Server<J> {
    fn tick(&self, commands: Vec<Command<J>>) {
        let tick = self.worker.borrow_mut().tick(commands, self);
        self.next_tick.set(tick.next);
        if tick.events.iter().any(is_status) {
            self.unread_since.set(Some(clock::now()));
        }
        if !tick.events.is_empty() {
            workers::tell(&Report::Events(tick.events));
        }
    }

    fn do_chore(&self, chore: Chore<J>) {
        let since = clock::now();
        match chore {
            Chore::Job(job, run) => {
                let Prepared { task, tell_progress, perform } = (self.prepare)(job, *run);
                self.chore.replace(Some(Watched { task, since, tell_progress }));
                perform();
            }
            Chore::Work(work, task) => {
                let tell_progress = Box::new(|| workers::tell(&Report::Busy(Some(Business::SlowWork))));
                self.chore.replace(Some(Watched { task: task.clone(), since, tell_progress }));
                let outcome = work.run(&task);
                self.worker.borrow_mut().end_work(outcome);
            }
        }
        self.chore.take();
        self.end_business();
    }

    fn end_business(&self) {
        if self.seems_busy.take() {
            workers::tell(&Report::Busy(None));
        }
    }

    /// A turn in the middle of a build or a chore.
    fn attend(&self) {
        let start = clock::now();
        if start >= self.next_report.get() {
            self.next_report.set(start + REPORT_INTERVAL);
            let (chore, attempt) = (self.chore.borrow(), self.attempt.borrow());
            let is_long = |watched: &&Watched| start - watched.since > MOMENT / 2;
            if let Some(watched) = chore.as_ref().or(attempt.as_ref()).filter(is_long) {
                self.seems_busy.set(true);
                (watched.tell_progress)();
                if workers::is_interrupted() {
                    watched.task.cancel();
                }
            }
        }
        let is_due = || self.next_tick.get().is_some_and(|next| next <= clock::now());
        while self.chore.borrow().is_some() && is_due() && clock::now() < start + TURN {
            self.tick(Vec::new());
        }
    }
}

impl<J: Order> Resident for Server<J> {
    fn take(&self, message: &[u8]) {
        match workers::decode(message) {
            Request::Command(command) => self.commands.borrow_mut().push(command),
            Request::StatusWasRead => self.unread_since.set(None),
        }
    }

    fn wake(&self) {
        self.tick(self.commands.take());
        let chore = self.chores.borrow_mut().pop_front();
        if let Some(chore) = chore {
            self.do_chore(chore);
            self.next_tick.set(Some(Duration::ZERO));
        }
        self.next_tick.get().into_iter().for_each(workers::wake_at);
    }
}

impl<J: Order> Host<J> for Server<J> {
    fn now(&self) -> Duration {
        clock::now()
    }

    fn watch(&self, task: Option<&Task>) {
        let watched = |task: &Task| {
            let (own, since) = (task.clone(), clock::now());
            let business = move || Business::Attempt(own.progress(), clock::now() - since);
            let tell_progress = Box::new(move || workers::tell(&Report::Busy(Some(business()))));
            Watched { task: task.clone(), since, tell_progress }
        };
        self.attempt.replace(task.map(watched));
        if task.is_none() && self.chore.borrow().is_none() {
            self.end_business();
        }
    }

    fn has_unread_status(&self) -> bool {
        let can_hear = self.chore.borrow().is_none();
        self.unread_since.get().is_some_and(|since| can_hear || clock::now() - since < UNANSWERED_INTERVAL)
    }

    fn start_job(&self, job: J, run: Run) {
        self.chores.borrow_mut().push_back(Chore::Job(job, Box::new(run)));
    }

    fn start_work(&self, work: Work, task: Task) {
        self.chores.borrow_mut().push_back(Chore::Work(work, task));
    }
}
