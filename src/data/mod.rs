//! Tables and arrays from users' files.

mod text;

pub use text::read_text;
