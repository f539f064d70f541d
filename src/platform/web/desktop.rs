//! What the page around the window can do.

use std::cell::RefCell;

use egui::Context;

use super::host;
use crate::platform::{Downloads, OpenRequest};

/// Whether the program has a window of its own to close. A tab is the browser's.
pub const HAS_OWN_WINDOW: bool = false;

thread_local! {
    static OPEN_REQUESTS: RefCell<Vec<OpenRequest>> = RefCell::default();
}

pub fn takes_drops() -> bool {
    true
}

pub fn is_windows() -> bool {
    host::is_windows()
}

/// Keeps a `request` for the window's next frame.
pub fn receive(request: OpenRequest) {
    OPEN_REQUESTS.with_borrow_mut(|requests| requests.push(request));
}

pub fn take_open_requests() -> Vec<OpenRequest> {
    OPEN_REQUESTS.take()
}

pub fn fill_screen(_context: &Context, fills: bool) {
    host::fill_screen(fills);
}

/// Copies `text` to the clipboard. Unlike egui's clipboard, this also works on a site without https.
pub fn copy(_context: &Context, text: String) {
    host::copy(&text);
}

/// The address of this page.
pub fn site() -> Option<String> {
    Some(host::site())
}

/// Gives the scene that has just been opened an entry of its own in the tab's history.
pub fn begin_history_entry() {
    host::begin_history_entry();
}

/// Sets what stands after the `#` in the address of the scene's entry, and the state that a reload or Back is to bring.
pub fn update_history_entry(fragment_and_state: impl FnOnce() -> (String, String)) {
    let (fragment, state) = fragment_and_state();
    host::update_history_entry(&fragment, &state);
}

/// Why the browser has not kept what was written to the storage. It tells that only some time after the write.
pub fn storage_trouble() -> Option<String> {
    host::storage_trouble()
}

/// Asks the browser not to clear the storage when it runs short of room.
pub fn ask_to_keep_storage() {
    host::ask_to_keep_storage();
}

pub fn downloads() -> Downloads {
    match host::may_download() {
        Some(true) => Downloads::Allowed,
        Some(false) => Downloads::Blocked,
        None => Downloads::Unknown,
    }
}

/// Opens an `address` in a new tab, and tells whether the browser allowed that.
pub fn open_tab(address: &str) -> bool {
    host::open_tab(address)
}

/// Names the tab, and so a bookmark, after the title of a `scene`.
pub fn set_title(scene: &str) {
    host::set_title(scene);
}

/// Whether the page stands inside another.
pub fn is_in_frame() -> bool {
    host::is_in_frame()
}

/// Sends the message of any panic to the scripts, since a panic cannot be caught in a browser.
pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        host::fail(&format!("internal fault: {}", panic.payload_as_str().unwrap_or("no message")));
    }));
}
