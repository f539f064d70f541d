//! Tables and arrays from users' files. `docs/data-files.md` describes the formats and the limits.

#[cfg(not(feature = "readers"))]
mod absent;
mod arrays;
mod curation;
mod error;
mod file;
#[cfg(test)]
pub mod fixtures;
mod held;
mod ids;
mod item;
mod names;
mod pick;
pub mod recorded;
mod schema;
mod sorter;
mod source;
mod table;
#[cfg(all(test, feature = "readers"))]
mod tests;
mod text;
mod trains;

pub use arrays::{Blocks, ItemLayout, NoMatrix};
pub use curation::{Curation, UnitQuality};
pub use error::{FileError, FileResult};
pub use file::MOST_VALUES;
pub use held::{DataArray, HeldFile};
pub use ids::Ids;
pub use item::{Item, words_of};
pub use pick::{Pick, files_read, home_of, is_beside};
pub use schema::{IntervalTable, SPIKE_TIMES};
pub use sorter::{TIMES_FILE as SORTER_TIMES_FILE, folder_of as sorter_folder_of};
pub use source::Source;
pub use table::{Table, TablePlace, means_missing};
pub use text::read_text;
pub use trains::{Gaps, ROUNDING, Span, Train};
