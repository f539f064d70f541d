//! Letting the user choose a file.

use std::path::PathBuf;

pub use super::picker::*;

#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct FileQuestion {
    pub title: String,
    /// Where the dialog starts. In a browser, files that were picked earlier make a folder, and the chosen ones join those.
    pub folder: PathBuf,
    /// The extensions of the files to offer first. Without any, all files are offered.
    pub extensions: Vec<String>,
    pub wants_folder: bool,
    /// The name to suggest for a file that is to be written.
    pub save_as: Option<String>,
}

#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum FileAnswer {
    Chosen(PathBuf),
    Cancelled,
    /// This desktop has no such dialog.
    Unavailable,
}
