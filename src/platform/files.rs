//! The file system.

use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub use super::draft::Draft;
pub use super::identity::{Outputs, is_same_file};
pub use super::journal::Journal;
pub use super::path_text::{path_of, text_of};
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

/// The names of the files in a folder, in order. None if it cannot be listed.
pub fn names_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut names: Vec<PathBuf> = entries.map(|entry| entry.file_name().into()).collect();
    names.sort();
    names
}

/// `path` from the root, with its links left as they are.
pub fn absolute(path: &Path) -> Option<PathBuf> {
    std::path::absolute(path).ok()
}

/// A file's length and the time of its last change, which tell cheaply that it has changed.
#[derive(Clone, PartialEq)]
pub struct Stamp(Option<(u64, Option<SystemTime>)>);

pub fn stamp(path: &Path) -> Stamp {
    Stamp(fs::metadata(path).ok().map(|metadata| (metadata.len(), metadata.modified().ok())))
}

pub fn open(path: &Path) -> io::Result<impl Read + Seek + Send + use<>> {
    File::open(path)
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    fs::read(path)
}

pub fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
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

/// For a path that cannot be written at all.
pub fn write_refusal(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot write {}: {cause}", path.display()))
}

pub fn write_failure(path: &Path, error: &io::Error) -> Error {
    Error::Failure(format!("cannot write {}: {error}", path.display()))
}

/// A path's extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
