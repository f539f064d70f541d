//! Takes the readers' place in a build without them, so that no other module needs to know.

use std::path::Path;

use super::arrays::Array;
use super::file::Format;
use super::{Table, TablePlace};
use crate::{Error, Result, Task};

fn no_readers() -> Error {
    Error::input("this build of popscope reads no data files. Build it with the feature \"readers\"")
}

impl Format {
    pub fn of(_: &Path) -> Result<Self> {
        Err(no_readers())
    }
}

impl Table {
    pub fn read_at(path: &Path, _: &TablePlace, _: &Task) -> Result<Self> {
        Err(no_readers().at(path.display()))
    }
}

pub fn read_arrays(_: &Path, _: Format, _: &Task) -> Result<Vec<Array>> {
    Err(no_readers())
}
