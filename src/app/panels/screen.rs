//! The shapes of window that have a layout of their own.

use egui::Context;

#[derive(Clone, Copy, PartialEq)]
pub enum Screen {
    Wide,
    /// One figure at a time, beside the controls.
    Narrow,
    /// A phone: one figure at a time, over the controls.
    Upright,
}

impl Screen {
    /// The shape of the window that a `context` draws.
    pub fn of(context: &Context) -> Self {
        let size = context.content_rect().size();
        // A phone's keyboard takes half of the height, and the layout must not change under a field that is typed in.
        let is_phone = size.x < 480.0 && size.y >= 280.0;
        match size.x {
            600.0.. => Self::Wide,
            _ if is_phone || size.y > size.x => Self::Upright,
            _ => Self::Narrow,
        }
    }
}
