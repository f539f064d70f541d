//! Opening the window: on a desktop, or on a page.

#[cfg(web)]
mod browser;
#[cfg(not(web))]
mod desktop;

#[cfg(not(web))]
pub use self::desktop::*;
