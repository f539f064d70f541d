//! Linux, Windows and macOS.

pub mod clock;
#[cfg(feature = "cli")]
pub mod console;
#[cfg(feature = "window")]
pub mod desktop;
pub(super) mod disk;
mod draft;
pub mod driver;
#[cfg(feature = "window")]
pub mod folders;
#[cfg(feature = "cli")]
pub mod fonts;
mod identity;
pub mod jobs;
mod journal;
#[cfg(feature = "window")]
pub(super) mod picker;
#[cfg(feature = "window")]
pub mod sound;
mod spool;
pub mod threads;
