//! The system's dialog for choosing a file.

use std::path::PathBuf;
use std::time::Duration;

use super::clock;

/// rfd answers alike to a cancelled dialog and to none at all, but nobody cancels this fast.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);

#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub struct FileQuestion {
    pub title: String,
    /// Where the dialog starts.
    pub folder: PathBuf,
    /// The kinds of file to offer first. Without any, all files.
    pub extensions: Vec<String>,
    /// The name to suggest for a file that is to be written.
    pub save_as: Option<String>,
}

#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub enum FileAnswer {
    Chosen(PathBuf),
    Cancelled,
    /// This desktop has no such dialog.
    Unavailable,
}

/// Shows the dialog, and waits for the user.
pub fn ask(question: FileQuestion) -> FileAnswer {
    let mut picker = rfd::FileDialog::new().set_title(question.title).set_directory(question.folder);
    if !question.extensions.is_empty() {
        picker = picker.add_filter("Data", &question.extensions).add_filter("All files", &["*"]);
    }
    let start = clock::now();
    let path = match question.save_as {
        Some(name) => picker.set_file_name(name).save_file(),
        None => picker.pick_file(),
    };
    match path {
        Some(path) => FileAnswer::Chosen(path),
        None if clock::now() - start < QUICKEST_CANCEL => FileAnswer::Unavailable,
        None => FileAnswer::Cancelled,
    }
}
