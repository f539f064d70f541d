//! All that the program asks of the computer it runs on. No other module starts a thread, reads the
//! clock, touches a file or opens a system dialog, so another platform needs changes only here.

pub mod clock;
#[cfg(feature = "window")]
pub mod desktop;
#[cfg(feature = "window")]
pub mod dialog;
mod draft;
pub mod files;
#[cfg(feature = "window")]
pub mod folders;
#[cfg(feature = "cli")]
pub mod fonts;
mod identity;
mod journal;
mod path_text;
#[cfg(feature = "window")]
pub mod sound;
#[cfg(test)]
mod tests;
pub mod threads;
