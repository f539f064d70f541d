//! A browser. The scripts in `web/page` are its other half.

pub mod clock;
pub mod desktop;
pub(super) mod disk;
pub mod folders;
pub mod fonts;
mod host;
pub(super) mod picker;
pub mod sound;
pub mod threads;
pub mod workers;
