//! The system's dialog for choosing a file.

use std::time::Duration;

use super::clock;
use crate::platform::dialog::{FileAnswer, FileQuestion};

/// A dialog that ends sooner than this was never shown. rfd answers alike to a cancelled dialog and to none at all, but
/// nobody cancels this fast.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);

/// Whether files are named by paths that can be typed, as they are on a desktop.
pub const HAS_PATHS: bool = true;

/// Shows the dialog, and waits for the user.
pub fn ask(question: FileQuestion) -> FileAnswer {
    let mut picker = rfd::FileDialog::new().set_title(question.title).set_directory(question.folder);
    // On macOS, rfd merges the filters into one list of extensions, so "All files" could not be chosen.
    if !question.extensions.is_empty() && !cfg!(target_os = "macos") {
        picker = picker.add_filter("Data", &question.extensions).add_filter("All files", &["*"]);
    }
    let start = clock::now();
    let path = match question.save_as {
        Some(name) => picker.set_file_name(name).save_file(),
        None if question.wants_folder => picker.pick_folder(),
        None => picker.pick_file(),
    };
    match path {
        Some(path) => FileAnswer::Chosen(path),
        None if clock::now() - start < QUICKEST_CANCEL => FileAnswer::Unavailable,
        None => FileAnswer::Cancelled,
    }
}
