//! The folders of the page's own files.

use std::path::{Path, PathBuf};

pub fn home() -> Option<PathBuf> {
    None
}

/// Where the user's files are, and where downloads come from.
pub fn current() -> PathBuf {
    "/".into()
}

/// The folder of the program's storage. What is written there is kept by the browser.
pub fn program_data() -> Option<PathBuf> {
    Some("/memory".into())
}

/// The folder for files that the program makes for itself. They are kept as the user's own are, and not downloaded.
pub fn own_files(_storage: Option<&Path>) -> PathBuf {
    "/files/made".into()
}
