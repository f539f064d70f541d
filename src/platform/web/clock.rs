//! Real time.

use std::time::Duration;

/// The time since the page or the worker started. It never runs backwards.
pub fn now() -> Duration {
    Duration::from_secs_f64(super::host::now() / 1000.0)
}

/// The time by the computer's calendar, in milliseconds since 1970. Unlike [`now`], it can be compared between tabs.
pub fn unix_milliseconds() -> u64 {
    super::host::unix_milliseconds() as u64
}

/// The local date and time, as in `2027-01-02 10:15 +01:00`.
pub fn date() -> String {
    super::host::date()
}
