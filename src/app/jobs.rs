//! Work that would make the window wait, done on threads of its own.

use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use egui::{Context, ProgressBar, Ui};

use super::App;
use super::style::named;
use crate::error::catch_panic;
use crate::experiment::sweep::pool;
use crate::{Error, Result, Run, Task};

/// What a finished job does to the window.
pub type Ending = Box<dyn FnOnce(&mut App, &Context) + Send>;

pub fn ending(end: impl FnOnce(&mut App, &Context) + Send + 'static) -> Result<Ending> {
    Ok(Box::new(end))
}

pub struct Job {
    label: String,
    task: Task,
    started: Instant,
    outcome: Receiver<Result<Ending>>,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.task.cancel();
    }
}

/// Threads for work beside the live simulation, which keeps a core to itself.
pub fn spare_threads() -> usize {
    rayon::current_num_threads().saturating_sub(1).max(1)
}

impl App {
    /// Starts a job, and gives the task that watches it. One without a label is not shown.
    pub(super) fn start_job(
        &mut self,
        label: &str,
        work: impl FnOnce(&Task) -> Result<Ending> + Send + 'static,
    ) -> Task {
        let (task, (sender, outcome)) = (Task::default(), mpsc::channel());
        let (watched, context) = (task.clone(), self.context.clone());
        let thread = std::thread::Builder::new().spawn(move || {
            // Nobody listens once the window has closed.
            sender.send(catch_panic(|| pool(spare_threads())?.install(|| work(&watched)))).ok();
            context.request_repaint();
        });
        match thread {
            Ok(_) => self.jobs.push(Job {
                label: label.to_owned(),
                task: task.clone(),
                started: Instant::now(),
                outcome,
            }),
            Err(error) => self.complain(&Error::Failure(format!("cannot start a thread: {error}"))),
        }
        task
    }

    /// Starts a job on a copy of the run, so that nothing it does can disturb the live one.
    pub(super) fn start_job_on_run(
        &mut self,
        label: &str,
        work: impl FnOnce(Run, &Task) -> Result<Ending> + Send + 'static,
    ) {
        let copy = self.engine.share();
        self.start_job(label, move |task| {
            let run = copy
                .recv()
                .map_err(|_| Error::Failure("the simulation has stopped. Restart it first".to_owned()))?;
            work(run, task)
        });
    }

    pub(super) fn end_jobs(&mut self, context: &Context) {
        let mut outcomes = Vec::new();
        self.jobs.retain(|job| {
            job.outcome.try_recv().map(|outcome| outcomes.push(job.task.check().and(outcome))).is_err()
        });
        for outcome in outcomes {
            match outcome {
                Ok(end) => end(self, context),
                Err(error) => self.complain(&error),
            }
        }
    }

    /// A bar with a Cancel button for each job and build that takes more than a moment.
    pub(super) fn progress_ui(&mut self, ui: &mut Ui) {
        let bar = |ui: &mut Ui, label: &str, progress: f64| {
            let row = ui.horizontal(|ui| {
                named(
                    ui.add(ProgressBar::new(progress as f32).desired_width(140.0).desired_height(8.0)),
                    label,
                );
                ui.label(label);
                named(ui.button("Cancel"), &format!("Cancel: {label}")).clicked()
            });
            row.inner
        };
        if self.engine.build_progress().is_some_and(|progress| bar(ui, "Building the network", progress)) {
            self.engine.cancel();
        }
        for job in self.jobs.iter().filter(|job| job.is_shown()) {
            if bar(ui, &job.label, job.task.progress()) {
                job.task.cancel();
            }
        }
    }

    pub(super) fn shows_progress(&self) -> bool {
        self.engine.build_progress().is_some() || self.jobs.iter().any(Job::is_shown)
    }
}

impl Job {
    fn is_shown(&self) -> bool {
        !self.label.is_empty()
            && self.started.elapsed() > Duration::from_millis(250)
            && self.task.check().is_ok()
    }
}
