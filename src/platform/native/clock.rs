//! Real time.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// The time since the clock was first read. It never runs backwards.
pub fn now() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}
