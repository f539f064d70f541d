//! Text files in any common encoding.

use std::path::Path;

use crate::{Error, Result};

/// The text of a file of at most `most_bytes`. Errors name the file.
pub fn read_text(path: &Path, most_bytes: u64) -> Result<String> {
    let refuse = |cause: String| Error::input(cause).at(path.display());
    let size = std::fs::metadata(path).map_err(|error| refuse(error.to_string()))?.len();
    if size > most_bytes {
        return Err(refuse(format!("larger than the limit of {most_bytes} bytes")));
    }
    let bytes = std::fs::read(path).map_err(|error| refuse(error.to_string()))?;
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}
