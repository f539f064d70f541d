//! Many runs at once: sweeps over parameters, and the papers' figures with their verdicts.

pub mod papers;
pub mod report;
pub mod sweep;
