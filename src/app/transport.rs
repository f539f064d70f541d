//! Play, step, restart, speed and the timeline.

use egui::{Align, Button, ComboBox, Label, Layout, RichText, Slider, Ui, vec2};

use super::App;
use super::action::{Action, SPEEDS};
use super::style::named;
use crate::engine::{Command, Speed, Status};
use crate::figure::short_number;

fn speed_name(speed: Speed) -> String {
    match speed {
        Speed::Times(times) => format!("{times}×"),
        Speed::Fastest => "fastest".to_owned(),
    }
}

/// What playback is doing, and whether that is less than was asked for.
fn pace_text(status: &Status) -> (String, bool) {
    let rate = |speed: f64| {
        format!("{}× real time", if speed < 1.0 { short_number(speed) } else { format!("{speed:.1}") })
    };
    match (status.hurrying_to, status.playing, status.speed, status.achieved_speed) {
        (Some(_), ..) => ("catching up…".to_owned(), false),
        (_, false, ..) => ("paused".to_owned(), false),
        (_, _, Speed::Times(asked), Some(achieved)) if achieved < 0.85 * asked => {
            (format!("only {}", rate(achieved)), true)
        }
        (_, _, Speed::Times(asked), _) => (format!("{asked}× real time"), false),
        (_, _, Speed::Fastest, achieved) => (achieved.map(rate).unwrap_or_default(), false),
    }
}

impl App {
    pub(super) fn transport_ui(&mut self, ui: &mut Ui, status: &Status) {
        ui.horizontal(|ui| {
            let play = Button::new(if status.playing { "Pause" } else { "Play" }).selected(!status.playing);
            self.button(ui, play.min_size(vec2(56.0, 0.0)), Action::PlayPause);
            self.button(ui, Button::new("Step"), Action::Step);
            self.button(ui, Button::new("Restart"), Action::Restart);
            self.button(ui, Button::new("To end"), Action::Finish);
            let mut speed = status.speed;
            let menu = ComboBox::from_id_salt("speed")
                .selected_text(speed_name(speed))
                .width(72.0)
                .height(400.0)
                .show_ui(ui, |ui| {
                    for choice in SPEEDS {
                        ui.selectable_value(&mut speed, choice, speed_name(choice));
                    }
                });
            named(menu.response, "Speed").on_hover_text("Speed, against real time");
            if speed != status.speed {
                self.engine.send(Command::Speed(speed));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if self.presenting {
                    self.button(ui, Button::new("Leave"), Action::Present);
                }
                let (pace, is_behind) = pace_text(status);
                let colour =
                    if is_behind { ui.visuals().error_fg_color } else { ui.visuals().weak_text_color() };
                ui.add_sized([140.0, 20.0], Label::new(RichText::new(pace).color(colour)).truncate());
                ui.add_sized([84.0, 20.0], Label::new(format!("{:.3} s", status.snapshot.time())).truncate());
                self.timeline_ui(ui, status);
            });
        });
    }

    fn timeline_ui(&mut self, ui: &mut Ui, status: &Status) {
        let lab = status.snapshot.lab;
        let step =
            status.hurrying_to.filter(|_| !status.playing).unwrap_or(status.snapshot.step).min(status.end);
        let mut seconds = lab.seconds_in(step);
        ui.spacing_mut().slider_width = (ui.available_width() - 8.0).max(20.0);
        let slider = Slider::new(&mut seconds, 0.0..=lab.seconds_in(status.end.max(1)))
            .show_value(false)
            .smart_aim(false);
        let slider = named(ui.add(slider), "Timeline")
            .on_hover_text("Drag to go back. Change something there to carry on from it.");
        let wanted = lab.steps_in(seconds).min(status.end);
        if slider.changed() && wanted != step {
            self.engine.send(Command::Seek(wanted));
        }
    }
}
