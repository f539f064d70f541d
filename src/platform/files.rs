//! The file system.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

pub use super::draft::Draft;
use crate::{Error, Result};

/// What a path leads to.
pub enum Entry {
    File {
        bytes: u64,
    },
    Folder,
    /// A pipe or a device.
    Stream,
}

pub fn entry(path: &Path) -> io::Result<Entry> {
    let metadata = fs::metadata(path)?;
    if metadata.is_file() {
        return Ok(Entry::File { bytes: metadata.len() });
    }
    Ok(if metadata.is_dir() { Entry::Folder } else { Entry::Stream })
}

pub fn exists(path: &Path) -> bool {
    path.exists()
}

/// Whether there is a regular file at `path`, and not a folder, a pipe or a device.
pub fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub fn is_folder(path: &Path) -> bool {
    path.is_dir()
}

/// `path` from the root, with its links left as they are.
pub fn absolute(path: &Path) -> Option<PathBuf> {
    std::path::absolute(path).ok()
}

/// The one path of an existing file, whatever the spelling of `path` and the links in it.
pub fn canonical(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).ok()
}

pub fn open(path: &Path) -> io::Result<impl Read + Seek + Send + use<>> {
    File::open(path)
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    fs::read(path)
}

/// Opens a file to add to its end.
pub fn append_to(path: &Path) -> io::Result<Box<dyn Write + Send>> {
    Ok(Box::new(OpenOptions::new().append(true).open(path)?))
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// Makes a folder, and those above it, unless it is there.
pub fn create_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

/// Replaces the file at `path` with `bytes`, or leaves it as it was.
pub fn save(path: &Path, bytes: &[u8]) -> Result<()> {
    Draft::create(path)?.finish(bytes)
}

pub fn write_failure(path: &Path, error: &io::Error) -> Error {
    Error::Failure(format!("cannot write {}: {error}", path.display()))
}

/// A path's extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
