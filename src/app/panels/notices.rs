//! The last message, the progress of long work, and a simulation that has stopped.

use std::time::Duration;

use egui::{
    Align, Align2, Area, Button, Context, Frame, Id, Label, Layout, ProgressBar, Rect, RichText, Ui, vec2,
};

use crate::Error;
use crate::app::action::Action;
use crate::app::jobs::{JobProgress, Jobs, RunJobRequest};
use crate::app::style::named;
use crate::engine::{Command, Engine, WorkState, WorkStatus};
use crate::platform::clock;

/// How long a message stays, unless it is an error.
const READING_TIME: Duration = Duration::from_secs(6);

pub struct Message {
    text: String,
    is_error: bool,
    /// The time on the clock at which the message goes. Without one, it stays until it is dismissed or something else succeeds.
    expires: Option<Duration>,
}

/// The progress of the builds, slow work and jobs that run beside the window, and the simulation's failure, if any.
pub struct BackgroundStatus {
    failure: Option<String>,
    build_progress: Option<f64>,
    /// The label and the progress of the slow work that the view waits for.
    work: Option<(String, f64)>,
    jobs: Vec<JobProgress>,
    /// Whether the simulation has been too busy with other work to take the user's changes, as happens in a browser.
    do_changes_wait: bool,
}

impl BackgroundStatus {
    pub fn of(engine: &Engine<RunJobRequest>, jobs: &Jobs) -> Self {
        let failure = engine.failure();
        let work = match engine.shown().and_then(|shown| shown.work.clone()) {
            Some(WorkStatus { label, state: WorkState::Running(progress) }) if failure.is_none() => {
                Some((label, progress))
            }
            _ => None,
        };
        let build_progress = engine.build_progress();
        let do_changes_wait = engine.has_overdue_changes() && build_progress.is_none();
        Self { failure, build_progress, work, jobs: jobs.bars(), do_changes_wait }
    }

    fn is_empty(&self) -> bool {
        self.failure.is_none() && self.build_progress.is_none() && self.work.is_none() && self.jobs.is_empty()
    }
}

#[derive(Default)]
pub struct Notices {
    pub message: Option<Message>,
}

/// Draws a progress bar, and gives the action `cancel` when its button is clicked.
fn bar_ui(ui: &mut Ui, label: &str, progress: f64, cancel: Action) -> Option<Action> {
    let row = ui.horizontal(|ui| {
        named(ui.add(ProgressBar::new(progress as f32).desired_width(140.0).desired_height(8.0)), label);
        ui.label(label);
        named(ui.button("Cancel"), &format!("Cancel: {label}")).clicked()
    });
    row.inner.then_some(cancel)
}

impl Notices {
    /// Adds a `warning` to the present message, which then stays until it is dismissed.
    pub fn add_warning(&mut self, warning: &str) {
        let said = self.message.take().map(|message| message.text.trim_end_matches('.').to_owned() + ". ");
        self.message =
            Some(Message { text: said.unwrap_or_default() + warning, is_error: true, expires: None });
    }

    pub fn show_error(&mut self, error: &Error) {
        if *error != Error::Cancelled {
            self.message = Some(Message { text: error.to_string(), is_error: true, expires: None });
        }
    }

    pub fn inform(&mut self, text: String) {
        self.message = Some(Message { text, is_error: false, expires: Some(clock::now() + READING_TIME) });
    }

    /// Shows a message that the user has to act on, and so stays.
    pub fn advise(&mut self, text: String) {
        self.message = Some(Message { text, is_error: false, expires: None });
    }

    pub fn dismiss_error(&mut self) {
        self.message.take_if(|message| message.expires.is_none());
    }

    /// Drops a message whose time is up. Otherwise gives the time at which it will be.
    pub fn expire(&mut self, now: Duration) -> Option<Duration> {
        self.message.take_if(|message| message.expires.is_some_and(|expiry| expiry <= now));
        self.message.as_ref()?.expires
    }

    /// Shows the notices over the figures on the `desk`, so that a message does not move them.
    pub fn float_over(
        &mut self,
        context: &Context,
        desk: Rect,
        background: &BackgroundStatus,
    ) -> Vec<Action> {
        if self.message.is_none() && background.is_empty() {
            return Vec::new();
        }
        // The foot of a figure has its menus and its legend, which must stay in reach while it is worked out.
        let is_only_progress = self.message.is_none() && background.failure.is_none();
        let (name, pivot, place) = match is_only_progress {
            true => ("progress", Align2::CENTER_TOP, desk.center_top() + vec2(0.0, 70.0)),
            false => ("notices", Align2::CENTER_BOTTOM, desk.center_bottom() - vec2(0.0, 60.0)),
        };
        let area = Area::new(Id::unique(name)).order(egui::Order::Foreground).pivot(pivot);
        let area = area.fixed_pos(place).show(context, |ui| {
            Frame::popup(ui.style()).inner_margin(10.0).show(ui, |ui| {
                if !is_only_progress {
                    ui.set_width((desk.width() - 60.0).clamp(200.0, 600.0));
                }
                self.ui(ui, background)
            })
        });
        area.inner.inner
    }

    pub fn ui(&mut self, ui: &mut Ui, background: &BackgroundStatus) -> Vec<Action> {
        let mut actions = Vec::new();
        if let Some(failure) = &background.failure {
            let text = format!("The simulation has stopped: {failure}. Your scene is kept.");
            ui.colored_label(ui.visuals().error_fg_color, text);
            actions.extend(ui.button("Restart the simulation").clicked().then_some(Action::RestartEngine));
        }
        self.message_ui(ui);
        if let Some(progress) = background.build_progress {
            actions.extend(bar_ui(ui, "Building the network", progress, Action::CancelBuild));
        }
        if let Some((label, progress)) = &background.work {
            actions.extend(bar_ui(ui, label, *progress, Action::Send(Command::StopWork)));
        }
        for job in &background.jobs {
            actions.extend(bar_ui(ui, &job.label, job.progress, Action::CancelJob(job.id)));
        }
        if background.do_changes_wait && (background.work.is_some() || !background.jobs.is_empty()) {
            ui.label("Your changes take effect when this is done.");
        }
        actions
    }

    fn message_ui(&mut self, ui: &mut Ui) {
        let Some(message) = &self.message else { return };
        let colour = if message.is_error { ui.visuals().error_fg_color } else { ui.visuals().text_color() };
        let label = Label::new(RichText::new(&message.text).color(colour)).wrap().selectable(true);
        let size = vec2(ui.available_width(), 0.0);
        ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Min), |ui| {
            if named(ui.add(Button::new("×")), "Dismiss").clicked() {
                self.message = None;
            }
            ui.with_layout(Layout::top_down(Align::Min), |ui| ui.add(label));
        });
    }
}
