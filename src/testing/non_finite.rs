//! Counts the numbers that were NaN or infinite when they became a `Value`, which hides them as undefined.

use std::cell::Cell;

thread_local! {
    static COUNT: Cell<usize> = const { Cell::new(0) };
}

pub fn note() {
    COUNT.set(COUNT.get() + 1);
}

/// How many this thread has met.
pub fn count() -> usize {
    COUNT.get()
}
