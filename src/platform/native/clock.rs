//! Real time.

use std::sync::LazyLock;
use std::time::{Duration, Instant, SystemTime};

/// The time since the clock was first read. It never runs backwards.
pub fn now() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// The time by the computer's calendar, in milliseconds since 1970. Unlike [`now`], it can be compared between programs.
pub fn unix_milliseconds() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64
}

/// The local date and time, as in `2027-01-02 10:15 +01:00`.
#[cfg(feature = "window")]
pub fn date() -> String {
    jiff::ZonedDateTime::now().strftime("%Y-%m-%d %H:%M %:z").to_string()
}
