//! The window, driven by the labels that a screen reader sees.

mod circuits;
mod classroom;
mod controls;
mod drawing;
mod exploring;
mod exports;
mod files;
mod homework;
mod jobs;
mod legibility;
mod lessons;
mod links;
mod phone;
mod research;
mod saving;
mod storage;
mod typing;
mod walkthrough;

use std::time::{Duration, Instant};

use egui::{Key, Modifiers, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::*;
use crate::app::action::Action;
use crate::app::workbench::Command;
use crate::engine::{Speed, WorkState};
use crate::scene::PlainScene;
use crate::scene::lesson::Document;
use crate::testing::scene;

/// The harness itself fails on a missing glyph and on a control without a name.
struct Window(Harness<'static, Option<App>>);

impl Window {
    fn start(opening: Option<Opening>, storage: Storage) -> Self {
        Self::start_with(opening.map_or(Start::AsLeft, Start::On), storage)
    }

    fn start_with(start: Start, storage: Storage) -> Self {
        let mut start = Some((start, storage));
        let frame = move |ui: &mut Ui, app: &mut Option<App>| match start.take() {
            // As in eframe, the first frame comes after the fonts are installed.
            Some((start, storage)) => *app = Some(App::new(ui.ctx(), start, storage)),
            None => {
                let app = app.as_mut().unwrap();
                app.catch_up();
                app.frame_ui(ui);
            }
        };
        let mut window = Self(
            Harness::builder()
                .with_size([1280.0, 720.0])
                .with_max_steps(1000)
                .with_step_dt(0.1)
                .build_ui_state(frame, None),
        );
        window.idle();
        window
    }

    /// A window that is paused at the start of a scene.
    fn on(name: &str, settings: &str) -> Self {
        let mut window = Self::start(Some(scene(name, settings).into()), Storage(None));
        window.send(Command::Seek(0));
        window
    }

    fn app(&mut self) -> &mut App {
        self.0.state_mut().as_mut().unwrap()
    }

    fn status(&mut self) -> std::sync::Arc<Shown> {
        self.app().bench.engine.shown().unwrap()
    }

    fn number(&mut self, param: &str) -> f64 {
        self.status().params.value(param).as_number().unwrap()
    }

    fn wait_until(&mut self, done: impl Fn(&mut Self) -> bool) {
        // Only so that a hang ends as a failure.
        const LONGEST_WAIT: Duration = Duration::from_secs(120);
        let start = Instant::now();
        while start.elapsed() < LONGEST_WAIT {
            self.0.step();
            if done(self) {
                return;
            }
            // Frames come less often during a long wait, or they would take the processor from the work.
            std::thread::sleep(
                (start.elapsed() / 8).clamp(Duration::from_millis(1), Duration::from_millis(30)),
            );
        }
        let App { jobs, bench, .. } = self.app();
        panic!(
            "the window never got there. No jobs: {}, current: {}, {:?}",
            jobs.is_empty(),
            bench.engine.is_current(),
            bench.engine.shown().map(|shown| (shown.playback, shown.work.clone()))
        );
    }

    fn is_idle(&mut self) -> bool {
        let App { jobs, bench, .. } = self.app();
        let is_at_rest = |shown: std::sync::Arc<Shown>| {
            // The modes are found anew for as long as the scene plays.
            let is_endless = |label: &str| shown.playback.playing && label == "Finding the modes";
            let is_working = shown
                .work
                .as_ref()
                .is_some_and(|work| work.state != WorkState::Stopped && !is_endless(&work.label));
            shown.playback.fast_forward_to.is_none() && !is_working
        };
        let is_current = bench.engine.is_current() && bench.engine.shown().is_some_and(is_at_rest);
        jobs.is_empty() && (is_current || bench.engine.failure().is_some())
    }

    /// Lets everything that is under way finish, and show.
    fn idle(&mut self) {
        // One frame takes the input, the next lays out what that has opened, and the third shows it.
        for _ in 0..3 {
            self.wait_until(Self::is_idle);
        }
    }

    /// Turns to a `page` of the `preset`. Its phase diagram and its branches are stopped unless they are known to be quick.
    fn turn_to(&mut self, page: &str, preset: &str) {
        self.app().panels.desk.page = Some(page.to_owned());
        let quick = [
            ("Phases", "circuit-ring-phases"),
            ("Branch", "circuit-ring-phases"),
            ("Branch", "attractor"),
            ("Branch", "circuit-rhythm"),
        ];
        if ["Phases", "Branch"].contains(&page) && !quick.contains(&(page, preset)) {
            self.wait_until(|window| window.status().snapshot.page == page);
            self.app().bench.engine.send(Command::StopWork);
        }
    }

    fn send(&mut self, command: Command) {
        self.app().bench.act(command);
        self.idle();
    }

    fn click(&mut self, label: &str) {
        self.0.get_all_by_label(label).last().unwrap().click_accesskit();
        self.idle();
    }

    /// Chooses the menu item whose label starts like this.
    fn menu(&mut self, menu: &str, item: &str) {
        self.0.get_all_by_label(menu).next().unwrap().click_accesskit();
        self.idle();
        self.0.get_all_by_label_contains(item).last().unwrap().click();
        self.idle();
    }

    fn press(&mut self, key: Key) {
        self.0.key_press(key);
        self.idle();
    }

    fn press_with_command(&mut self, key: Key) {
        self.0.key_press_modifiers(Modifiers::COMMAND, key);
        self.idle();
    }

    fn type_into(&mut self, label: &str, text: &str) {
        self.begin_typing(label, text);
        self.press(Key::Enter);
    }

    fn begin_typing(&mut self, label: &str, text: &str) {
        self.0.get_all_by_label(label).last().unwrap().focus();
        self.idle();
        self.press_with_command(Key::A);
        self.0.event(egui::Event::Text(text.to_owned()));
        self.idle();
    }

    fn type_path(&mut self, path: &std::path::Path) {
        self.type_into("Path", path.to_str().unwrap());
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.0.hover_at(from);
        self.0.drag_at(from);
        for share in [0.0, 0.5, 0.75, 1.0] {
            self.0.hover_at(from.lerp(to, share));
            self.idle();
        }
        self.0.drop_at(to);
        self.idle();
    }

    /// Drags a slider to a share of its length.
    fn slide(&mut self, label: &str, share: f32) {
        let rect = self.0.get_by_role_and_label(egui::Role::Slider, label).rect();
        self.drag(rect.center(), rect.left_center().lerp(rect.right_center(), share));
    }

    fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }
}
