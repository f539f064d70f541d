//! Play, step, restart, speed and the timeline.

use egui::{Align, Button, ComboBox, Label, Layout, RichText, Slider, Ui, vec2};

use super::screen::Screen;
use crate::app::action::Action;
use crate::app::shortcut::{SPEEDS, Shortcut};
use crate::app::style::named;
use crate::engine::{Command, Playback, Shown, Speed};
use crate::figure::short_number;

fn speed_name(speed: Speed) -> String {
    match speed {
        Speed::Times(times) => format!("{times}×"),
        Speed::Fastest => "fastest".to_owned(),
    }
}

/// What playback is doing, and whether that is less than was asked for.
fn pace_text(playback: Playback) -> (String, bool) {
    let rate = |speed: f64| {
        format!("{}× real time", if speed < 1.0 { short_number(speed) } else { format!("{speed:.1}") })
    };
    match (playback.fast_forward_to, playback.playing, playback.speed, playback.achieved_speed) {
        (Some(_), ..) => ("catching up…".to_owned(), false),
        (_, false, ..) => ("paused".to_owned(), false),
        (_, _, Speed::Times(asked), Some(achieved)) if achieved < 0.85 * asked => {
            (format!("only {}", rate(achieved)), true)
        }
        (_, _, Speed::Times(asked), _) => (format!("{asked}× real time"), false),
        (_, _, Speed::Fastest, achieved) => (achieved.map(rate).unwrap_or_default(), false),
    }
}

/// Draws the list of speeds.
pub(super) fn speeds_ui(ui: &mut Ui, shown: &Shown) -> Option<Action> {
    let mut speed = shown.playback.speed;
    for choice in SPEEDS {
        ui.selectable_value(&mut speed, choice, speed_name(choice));
    }
    (speed != shown.playback.speed).then_some(Action::Send(Command::Speed(speed)))
}

fn fold_button(sign: &str, is_open: bool) -> Button<'_> {
    Button::new(sign).selected(!is_open)
}

pub struct Transport<'a> {
    pub shown: &'a Shown,
    pub presenting: bool,
    pub screen: Screen,
    /// Whether the panel on the left and on the right is open, if there is one.
    pub sides: [Option<bool>; 2],
}

impl Transport<'_> {
    pub fn ui(&self, ui: &mut Ui) -> Vec<Action> {
        let playing = self.shown.playback.playing;
        let play = Button::new(if playing { "Pause" } else { "Play" }).selected(!playing);
        let mut actions = Vec::new();
        ui.horizontal(|ui| {
            let is_phone = self.screen == Screen::Upright;
            let sign = if is_phone { "⬓" } else { "◧" };
            actions.extend(
                self.sides[0].and_then(|is_open| Shortcut::FoldLeft.sign(ui, fold_button(sign, is_open))),
            );
            actions.extend(Shortcut::PlayPause.button(ui, play.min_size(vec2(56.0, 0.0))));
            actions.extend(Shortcut::Step.button(ui, Button::new("Step")));
            actions.extend(Shortcut::Restart.button(ui, Button::new("Restart")));
            actions.extend(Shortcut::Finish.button(ui, Button::new("To end")));
            // A phone has the speed in its menu.
            if !is_phone {
                actions.extend(self.speed_ui(ui));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                actions.extend(
                    self.sides[1].and_then(|is_open| Shortcut::FoldRight.sign(ui, fold_button("◨", is_open))),
                );
                if self.presenting {
                    actions.extend(Shortcut::Present.button(ui, Button::new("Exit")));
                }
                self.clock_ui(ui);
                actions.extend(self.timeline_ui(ui));
            });
        });
        actions
    }

    fn speed_ui(&self, ui: &mut Ui) -> Option<Action> {
        let menu = ComboBox::from_id_salt("speed").selected_text(speed_name(self.shown.playback.speed));
        let menu = menu.width(72.0).height(400.0).show_ui(ui, |ui| speeds_ui(ui, self.shown));
        named(menu.response, "Speed").on_hover_text("Speed, against real time");
        menu.inner.flatten()
    }

    fn clock_ui(&self, ui: &mut Ui) {
        let (pace, is_behind) = pace_text(self.shown.playback);
        let colour = if is_behind { ui.visuals().error_fg_color } else { ui.visuals().weak_text_color() };
        let pace = Label::new(RichText::new(pace).color(colour));
        let time = Label::new(format!("{:.3} s", self.shown.snapshot.time));
        // In a narrow window these labels give way to the timeline, the pace first.
        for (label, width, needed) in [(pace, 140.0, 330.0), (time, 84.0, 170.0)] {
            if ui.available_width() >= needed {
                ui.add_sized([width, 20.0], label.truncate());
            }
        }
    }

    fn timeline_ui(&self, ui: &mut Ui) -> Option<Action> {
        let Shown { lab, playback, snapshot, .. } = self.shown;
        let sought = playback.fast_forward_to.filter(|_| !playback.playing);
        let step = sought.unwrap_or(snapshot.step).min(playback.end);
        let mut seconds = lab.seconds_in(step);
        ui.spacing_mut().slider_width = (ui.available_width() - 8.0).max(20.0);
        let slider = Slider::new(&mut seconds, 0.0..=lab.seconds_in(playback.end.max(1)))
            .show_value(false)
            .smart_aim(false);
        let slider = named(ui.add(slider), "Timeline")
            .on_hover_text("Drag to go back. Change something there to carry on from it.");
        let wanted = lab.steps_in(seconds).min(playback.end);
        (slider.changed() && wanted != step).then_some(Action::Send(Command::Seek(wanted)))
    }
}
