//! What several labs share.

mod trace;

pub use trace::Trace;
