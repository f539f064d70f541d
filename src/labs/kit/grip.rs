//! What dragging a handle does.

use crate::figure::{Handle, Ink, IntoPoint, Point};
use crate::value::Changes;

/// Turns a dragged point into changes of parameters, given the lab's settings `T`.
///
/// A figure holds only the id, so that it stays plain data.
pub struct Grip<T> {
    pub(super) id: &'static str,
    pub(super) drag: fn(&T, Point) -> Changes,
}

impl<T> Grip<T> {
    /// `drag` gives the values that put the handle at a point. The window rounds them and keeps them
    /// within their limits.
    pub const fn new(id: &'static str, drag: fn(&T, Point) -> Changes) -> Self {
        Self { id, drag }
    }

    /// A handle for a figure. The `label` is for the tooltip and for screen readers, such as "tip of v".
    pub fn handle(&self, at: impl IntoPoint, label: impl Into<String>, ink: Ink) -> Handle {
        Handle::new(self.id, at, label, ink)
    }
}
