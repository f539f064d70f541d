//! What the user's desktop can do.

/// Whether a file can be dropped on the window. winit takes no drops on Wayland, which it prefers to X11
/// if either of these variables is set.
pub fn takes_drops() -> bool {
    let is_set = |name: &&str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || !["WAYLAND_DISPLAY", "WAYLAND_SOCKET"].iter().any(is_set)
}
