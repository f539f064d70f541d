//! The ways in which reading a recording can stop.

use crate::Error;
use crate::data::FileError;
use crate::import::doubts::Doubt;

/// Why a plan gave no rows.
pub enum ReadError {
    /// The values do not fit the plan, and an answer to this question would mend that.
    Asked(Box<Doubt>),
    /// Something is wrong in one of the files.
    InFile(FileError),
    /// Two arrays differ in length. That is no fault of the file, and choosing another array may mend it.
    Mismatch(FileError),
    /// The settings do not fit together, or the work was cancelled.
    Other(Error),
}

pub type ReadResult<T> = Result<T, ReadError>;

impl From<Doubt> for ReadError {
    fn from(question: Doubt) -> Self {
        Self::Asked(Box::new(question))
    }
}

impl From<FileError> for ReadError {
    fn from(error: FileError) -> Self {
        Self::InFile(error)
    }
}

impl From<Error> for ReadError {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}
