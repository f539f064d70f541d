//! Linear maps between populations.
