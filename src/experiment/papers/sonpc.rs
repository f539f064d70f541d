//! Not built yet.

pub fn experiments() -> Vec<super::Experiment> {
    Vec::new()
}
