//! Runs a [`Worker`](super::worker::Worker) beside the window: on a thread, or in a browser's worker.

#[cfg(web)]
mod browser;
#[cfg(not(web))]
mod desktop;

#[cfg(web)]
pub use self::browser::{Driver, Order, Prepared, serve};
#[cfg(not(web))]
pub use self::desktop::{Driver, Order};
use super::message::Event;

fn is_status(event: &Event) -> bool {
    matches!(event, Event::Status(_))
}

/// Adds `events` to those that are `unread`, which keep at most one status, the newest.
fn gather(unread: &mut Vec<Event>, events: Vec<Event>) {
    if events.iter().any(is_status) {
        unread.retain(|event| matches!(event, Event::Error(_)));
    }
    unread.extend(events);
}
