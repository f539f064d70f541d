//! Real time.

use std::time::Duration;

/// The time since the page or the worker started. It never runs backwards.
pub fn now() -> Duration {
    Duration::from_secs_f64(super::host::now() / 1000.0)
}
