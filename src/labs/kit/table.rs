//! The tables that a lab can export.

use crate::sheet::Sheet;

/// A table of the simulation `S`, in the File menu and for `run --export NAME=FILE`.
pub struct TableEntry<S> {
    pub(super) name: &'static str,
    pub(super) fill: fn(&S) -> Option<Sheet>,
    pub(super) applies: fn(&S) -> bool,
}

impl<S> TableEntry<S> {
    /// `fill` gives a table whenever the entry applies.
    pub const fn new(name: &'static str, fill: fn(&S) -> Option<Sheet>) -> Self {
        Self { name, fill, applies: |_| true }
    }

    /// Offers the table only in some modes.
    pub const fn when(self, applies: fn(&S) -> bool) -> Self {
        Self { applies, ..self }
    }
}
