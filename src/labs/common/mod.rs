//! What several labs share.

pub mod code;
pub mod profiles;
mod trace;

pub use trace::Trace;
