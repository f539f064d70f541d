//! The files that `tests/fixtures/data/generate.py` writes, and what they hold.

use std::path::{Path, PathBuf};

pub const TRIALS: usize = 24;
pub const NEURONS: usize = 5;

pub fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/data").join(name)
}

/// The first neuron's counts in every trial, then the next one's.
pub fn counts() -> Vec<f64> {
    let count = |trial: usize, neuron: usize| {
        let cosine = (45.0 * trial as f64 - 70.0 * neuron as f64).to_radians().cos();
        (6.0 + 5.0 * cosine).round_ties_even() + ((trial + neuron) % 3) as f64
    };
    (0..NEURONS * TRIALS).map(|i| count(i % TRIALS, i / TRIALS)).collect()
}
