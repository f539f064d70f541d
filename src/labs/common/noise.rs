//! The choice of noise on a population's rates.

use crate::models::population::Noise;
use crate::param::choices;

#[derive(Clone, Copy, PartialEq)]
pub enum NoiseKind {
    None,
    Gaussian,
    Poisson,
}

choices!(NoiseKind { None => "none", Gaussian => "gaussian", Poisson => "poisson" });

pub const WORDING: &[(&str, &str)] = &[("gaussian", "Gaussian"), ("poisson", "Poisson")];

impl NoiseKind {
    /// Noise of this kind. Gaussian noise takes the `deviation`, and Poisson noise the `spikes_per_unit`.
    pub fn with(self, deviation: f64, spikes_per_unit: f64, correlation: f64) -> Noise {
        match self {
            Self::None => Noise::None,
            Self::Gaussian => Noise::Gaussian { deviation, correlation },
            Self::Poisson => Noise::Poisson { spikes_per_unit, correlation },
        }
    }
}
