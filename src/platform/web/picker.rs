//! The browser's dialog for choosing files.

use crate::platform::dialog::{FileAnswer, FileQuestion};

/// Whether files are named by paths that can be typed. In a browser they come only by picker or drop, and leave as
/// downloads.
pub const HAS_PATHS: bool = false;

/// Shows the dialog, and does not wait. What the user chooses comes as an
/// [`OpenRequest`](crate::platform::OpenRequest).
pub fn ask(question: FileQuestion) -> FileAnswer {
    super::host::pick_files(&super::disk::key(&question.folder));
    FileAnswer::Cancelled
}
