//! The browser's dialog for choosing files.

use crate::platform::dialog::{FileAnswer, FileQuestion};

/// Files come only by picker or drop, and leave as downloads.
pub const HAS_PATHS: bool = false;

/// Shows the dialog, and does not wait. What the user chooses comes as an [`Arrival`](crate::platform::Arrival).
pub fn ask(_question: FileQuestion) -> FileAnswer {
    super::host::pick_files();
    FileAnswer::Cancelled
}
