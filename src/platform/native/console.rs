//! The terminal that started the program.

/// Finds the terminal, and tells whether there is anywhere to write messages to.
///
/// On Windows the program opens no console of its own, so it must ask for its parent's.
#[cfg(windows)]
pub fn attach() -> bool {
    use std::io::{stderr, stdout};
    use std::os::windows::io::{AsRawHandle, RawHandle};

    const PARENT_PROCESS: u32 = u32::MAX;
    const STANDARD_OUTPUT: u32 = -11_i32 as u32;
    const STANDARD_ERROR: u32 = -12_i32 as u32;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn AttachConsole(process: u32) -> i32;
        fn SetStdHandle(stream: u32, handle: RawHandle) -> i32;
    }

    let redirected =
        [(STANDARD_OUTPUT, stdout().as_raw_handle()), (STANDARD_ERROR, stderr().as_raw_handle())];
    AttachConsole(PARENT_PROCESS);
    for (stream, handle) in redirected.into_iter().filter(|(_, handle)| !handle.is_null()) {
        // SAFETY: it is the handle that this stream had a moment ago, which attaching may replace but does not close.
        unsafe { SetStdHandle(stream, handle) };
    }
    !stderr().as_raw_handle().is_null()
}

/// Finds the terminal, and tells whether there is anywhere to write messages to.
#[cfg(not(windows))]
pub fn attach() -> bool {
    true
}
