//! The file system.

use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub use super::draft::Draft;
pub use super::identity::is_same_file;
pub use super::journal::Journal;
pub use super::spool::Spool;
use crate::platform::files::Entry;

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

/// The names of the files in a folder, in order. There are none if it cannot be listed.
pub fn names_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut names: Vec<PathBuf> = entries.map(|entry| entry.file_name().into()).collect();
    names.sort();
    names
}

/// The absolute form of `path`, with its symbolic links left as they are.
pub fn absolute(path: &Path) -> Option<PathBuf> {
    std::path::absolute(path).ok()
}

/// The path by which a file in `folder` names the one at `path`, if the two can move together.
pub fn relative_to<'a>(path: &'a Path, folder: &Path) -> Option<&'a Path> {
    path.strip_prefix(folder).ok()
}

/// Waits until no other window holds the lock of this `folder`, and holds it until the result is dropped. Where that is
/// impossible, as on some network file systems, the work goes on without it.
pub fn lock(folder: &Path) -> impl Sized + use<> {
    File::create(folder.join("lock")).ok().filter(|file| file.lock().is_ok())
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

/// The file at an `address` on the site that the program was loaded from. A desktop has no such site.
pub fn on_site(_address: &str) -> Option<PathBuf> {
    None
}

pub fn is_on_site(_path: &Path) -> bool {
    false
}

/// A `path` as the user knows it, for messages and commands: without the prefix `\\?\` that Windows gives to resolved
/// paths.
pub fn familiar(path: &Path) -> &Path {
    let unmarked = path.to_str().and_then(|text| text.strip_prefix(r"\\?\"));
    let has_drive = |text: &&str| text.get(1..2) == Some(":");
    unmarked.filter(has_drive).map_or(path, Path::new)
}
