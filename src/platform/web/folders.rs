//! The folders of the page's own files.

use std::path::PathBuf;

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
