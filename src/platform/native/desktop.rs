//! What the user's desktop can do.

use egui::{Context, ViewportCommand};

use crate::platform::{Downloads, OpenRequest};

/// Whether the program has a window of its own, which it can close and which is never a frame in something else.
pub const HAS_OWN_WINDOW: bool = true;

/// Whether a file can be dropped on the window. winit takes no drops on Wayland, which it prefers to X11
/// if either of these variables is set.
pub fn takes_drops() -> bool {
    let is_set = |name: &&str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || !["WAYLAND_DISPLAY", "WAYLAND_SOCKET"].iter().any(is_set)
}

pub fn is_windows() -> bool {
    cfg!(windows)
}

pub fn take_open_requests() -> Vec<OpenRequest> {
    Vec::new()
}

pub fn fill_screen(context: &Context, fills: bool) {
    context.send_viewport_cmd(ViewportCommand::Fullscreen(fills));
}

pub fn copy(context: &Context, text: String) {
    context.copy_text(text);
}

/// The address of the page that links lead to, if the user has named one.
pub fn site() -> Option<String> {
    std::env::var("POPSCOPE_SITE").ok().filter(|address| !address.is_empty())
}

/// Does nothing, since a window has no Back button.
pub fn begin_history_entry() {}

/// Does nothing, since a window has no address bar.
pub fn update_history_entry(_fragment_and_state: impl FnOnce() -> (String, String)) {}

/// Nothing, since on a desktop a write that fails says so itself.
pub fn storage_trouble() -> Option<String> {
    None
}

/// Does nothing, since a desktop clears no program's files by itself.
pub fn ask_to_keep_storage() {}

pub fn downloads() -> Downloads {
    Downloads::Allowed
}

/// Opens nothing, since a window has no tabs.
pub fn open_tab(_address: &str) -> bool {
    false
}

/// Does nothing: the window keeps the program's name as its title, by which scripts find it.
pub fn set_title(_scene: &str) {}

/// Whether the program is a frame in another page, which on a desktop it never is.
pub fn is_in_frame() -> bool {
    false
}

/// Shows an error in a box, for a start without a terminal.
pub fn alert(message: &str) {
    let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title("popscope");
    dialog.set_description(message).show();
}
