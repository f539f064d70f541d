//! Tables and arrays from users' files. `docs/data-files.md` describes the formats and the limits.

#[cfg(not(feature = "readers"))]
mod absent;
mod arrays;
mod file;
#[cfg(test)]
pub mod fixtures;
mod names;
mod source;
mod table;
#[cfg(all(test, feature = "readers"))]
mod tests;
mod text;

pub use file::MOST_VALUES;
pub use source::{Item, Pick, Source, companions};
pub use table::Table;
pub use text::read_text;
