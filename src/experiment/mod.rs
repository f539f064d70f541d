//! Many runs at once: sweeps over parameters, and the papers' figures with their verdicts.

pub mod papers;
