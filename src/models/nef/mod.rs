//! The Neural Engineering Framework.
