//! Many runs at once: sweeps over parameters, checks of lessons, and the papers' figures with their verdicts.

pub mod check;
pub mod papers;
pub mod report;
pub mod sweep;
