//! What several labs share. No lab imports from another.

pub mod broadening;
pub mod noise;
pub mod populations;
pub mod profiles;
pub mod sauser;
pub mod spiking;
pub mod stability;
mod trace;
pub mod vectors;
pub mod weighting;

pub use trace::{Trace, wrapped_line};
