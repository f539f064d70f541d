//! All that the program asks of the computer it runs on. No other module starts a thread, reads the
//! clock, touches a file or opens a system dialog. `native` and `web` have modules of the same names.

pub mod background;
#[cfg(feature = "window")]
pub mod dialog;
pub mod files;
#[cfg(not(web))]
mod native;
mod outputs;
mod path_text;
mod task;
#[cfg(test)]
mod tests;
#[cfg(web)]
mod web;

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(not(web))]
pub use self::native::*;
pub use self::task::Task;
#[cfg(web)]
pub use self::web::*;

/// Takes a lock, even if a thread has panicked while it held it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What the user has handed to the running program from outside its window.
#[cfg_attr(not(web), expect(dead_code, reason = "a desktop has no address, and its dialog answers at once"))]
pub enum OpenRequest {
    Dropped(Vec<PathBuf>),
    /// The answer to the last file dialog.
    Picked(Vec<PathBuf>),
    /// The tab has come to another address. If it was there before, `state` is what the window left with it.
    Address {
        link: Option<String>,
        state: Option<String>,
    },
}

/// Whether the files that the program writes reach the user. A frame in another page can block them, without a word.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(web), expect(dead_code, reason = "a desktop is no frame"))]
pub enum Downloads {
    Allowed,
    Blocked,
    /// The page around the frame is on another site, so the frame's permissions cannot be seen.
    Unknown,
}

/// A font of the computer's own.
#[derive(Clone)]
pub struct SystemFont {
    /// The font's place among those that have been found, counted from 0.
    pub number: usize,
    pub file: std::sync::Arc<Vec<u8>>,
    /// The index of the face in its file.
    pub index: u32,
}
