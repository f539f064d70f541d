//! The user's folders.

use std::path::PathBuf;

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
