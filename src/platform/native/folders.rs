//! The user's folders.

use std::path::{Path, PathBuf};

pub fn home() -> Option<PathBuf> {
    dirs::home_dir()
}

/// Where relative paths start.
pub fn current() -> PathBuf {
    std::env::current_dir().unwrap_or_default()
}

/// Where the program keeps things from one start to the next.
pub fn program_data() -> Option<PathBuf> {
    dirs::data_local_dir().map(|folder| folder.join("popscope"))
}

/// The folder for files that the program makes for itself: in its `storage`, if it has any.
pub fn own_files(storage: Option<&Path>) -> PathBuf {
    storage.map_or_else(|| std::env::temp_dir().join("popscope"), Path::to_owned).join("made")
}
