//! What the page around the window can do.

use std::cell::RefCell;

use egui::Context;

use super::host;
use crate::platform::Arrival;

/// The tab is the browser's to close.
pub const HAS_OWN_WINDOW: bool = false;

thread_local! {
    static ARRIVALS: RefCell<Vec<Arrival>> = RefCell::default();
}

pub fn takes_drops() -> bool {
    true
}

pub fn is_windows() -> bool {
    host::is_windows()
}

/// Keeps an `arrival` for the window's next frame.
pub fn receive(arrival: Arrival) {
    ARRIVALS.with_borrow_mut(|arrivals| arrivals.push(arrival));
}

pub fn arrivals() -> Vec<Arrival> {
    ARRIVALS.take()
}

pub fn fill_screen(_context: &Context, fills: bool) {
    host::fill_screen(fills);
}

/// Unlike egui's clipboard, this also works on a site without https.
pub fn copy(_context: &Context, text: String) {
    host::copy(&text);
}

/// The address of this page.
pub fn site() -> Option<String> {
    Some(host::site())
}

/// Puts a `link` in the address bar.
pub fn show_link(link: &str) {
    host::show_link(link);
}

/// Names the tab, and so a bookmark, after the `scene` of this title.
pub fn entitle(scene: &str) {
    host::entitle(scene);
}

/// Whether the page stands inside another.
pub fn is_in_frame() -> bool {
    host::is_in_frame()
}

/// A panic cannot be caught in a browser, so its message goes to the scripts.
pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        host::fail(&format!("internal fault: {}", panic.payload_as_str().unwrap_or("no message")));
    }));
}
