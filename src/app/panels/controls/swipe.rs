//! Tells a finger that scrolls a panel from one that moves the control on which it has landed.

use egui::style::ScrollAnimation;
use egui::{Id, InputState, Response, Ui, vec2};

/// How far a finger goes, in points, before its direction counts.
const LEEWAY: f32 = 8.0;

/// What a finger has done since it came down.
#[derive(Clone, Copy, PartialEq)]
enum Swipe {
    Undecided,
    Sideways,
    Upright,
}

impl Swipe {
    fn after(last: Option<Self>, input: &InputState) -> Option<Self> {
        if input.pointer.any_released() {
            // A finger that lifts undecided has tapped.
            return last.filter(|last| *last == Self::Upright);
        }
        // A browser tells of a press one frame before it tells that a finger has made it.
        if input.pointer.any_pressed() {
            return Some(Self::Undecided);
        }
        if !input.any_touches() {
            return None;
        }
        let way = input.pointer.latest_pos()? - input.pointer.press_origin()?;
        Some(match last {
            Some(decided @ (Self::Sideways | Self::Upright)) => decided,
            _ if way.length() < LEEWAY => Self::Undecided,
            _ if way.x.abs() >= way.y.abs() => Self::Sideways,
            _ => Self::Upright,
        })
    }

    /// `None` for a mouse, except in the frame of its press.
    fn now(ui: &Ui) -> Option<Self> {
        let id = Id::unique("swipe");
        let last = ui.data(|data| data.get_temp::<Option<Self>>(id)).flatten();
        let now = ui.input(|input| Self::after(last, input));
        ui.data_mut(|data| data.insert_temp(id, now));
        now
    }
}

/// Whether the control under the pointer may follow it.
pub fn moves_controls(ui: &Ui) -> bool {
    matches!(Swipe::now(ui), None | Some(Swipe::Sideways))
}

/// Hands a swipe up or down that a `control` has caught on to its panel.
pub fn scroll_past(ui: &Ui, control: &Response) {
    if control.dragged() && Swipe::now(ui) == Some(Swipe::Upright) {
        ui.scroll_with_delta_animation(vec2(0.0, control.drag_delta().y), ScrollAnimation::none());
    }
}
