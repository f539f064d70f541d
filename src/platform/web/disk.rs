//! The page's own files: those that the user has handed over or downloaded, the program's storage, and the site's.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Component, Path, PathBuf};

use wasm_bindgen::JsValue;

use super::host;
use crate::Result;
use crate::platform::files::{Entry, write_failure, write_refusal};

/// Where the site's files appear.
const SITE: &str = "/site";

/// Where the user's files appear. Those that were handed over together have a folder of their own in it, so that no file
/// can be taken for another of the same name.
const HANDED_OVER: &str = "/files";

/// The one spelling of a `path` that the scripts know it by.
pub(super) fn key(path: &Path) -> String {
    let mut names = Vec::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => names.push(name.to_string_lossy()),
            Component::ParentDir => drop(names.pop()),
            Component::Prefix(_) | Component::RootDir | Component::CurDir => {}
        }
    }
    // The first release saved the path of a site's file as `site/…`, which would lead into the scene's own folder.
    let start = if names.len() > 3 && names[0] == HANDED_OVER[1..] && names[2] == SITE[1..] { 2 } else { 0 };
    format!("/{}", names[start..].join("/"))
}

fn failure(thrown: JsValue) -> io::Error {
    io::Error::other(host::words_of(&thrown))
}

pub fn entry(path: &Path) -> io::Result<Entry> {
    match host::file_size(&key(path)).map_err(failure)? {
        Some(size) if size < 0.0 => Ok(Entry::Folder),
        Some(size) => Ok(Entry::File { bytes: size as u64 }),
        None if is_on_site(path) => Err(io::Error::other("this site has no such file")),
        None => Err(io::Error::other(
            "the browser has not been given this file. Choose or drop it together with the file that names it",
        )),
    }
}

pub fn exists(path: &Path) -> bool {
    entry(path).is_ok()
}

pub fn is_file(path: &Path) -> bool {
    matches!(entry(path), Ok(Entry::File { .. }))
}

pub fn is_folder(path: &Path) -> bool {
    matches!(entry(path), Ok(Entry::Folder))
}

/// The names of the files and the folders in a folder, in order.
pub fn names_in(folder: &Path) -> Vec<PathBuf> {
    host::names_in(&key(folder)).into_iter().map(PathBuf::from).collect()
}

pub fn absolute(path: &Path) -> Option<PathBuf> {
    (!path.as_os_str().is_empty()).then(|| key(path).into())
}

pub fn is_same_file(first: &Path, second: &Path) -> bool {
    key(first) == key(second)
}

/// The file at an `address`, unless that is on another site than the page.
pub fn on_site(address: &str) -> Option<PathBuf> {
    host::path_on_site(address).map(PathBuf::from).filter(|path| is_on_site(path))
}

pub fn is_on_site(path: &Path) -> bool {
    Path::new(&key(path)).starts_with(SITE)
}

/// A `path` as the user knows it, for messages and commands: without the made-up folder that it is in.
pub fn familiar(path: &Path) -> &Path {
    let handed_over = path.strip_prefix(HANDED_OVER).ok().map(|rest| {
        let mut parts = rest.components();
        parts.next();
        parts.as_path()
    });
    handed_over.or(path.strip_prefix(SITE).ok()).or(path.strip_prefix("/").ok()).unwrap_or(path)
}

/// The path by which a file in `folder` names the one at `path`. A download names the user's files as the user knows them.
pub fn relative_to<'a>(path: &'a Path, folder: &Path) -> Option<&'a Path> {
    let is_stored = super::folders::program_data().is_some_and(|storage| folder.starts_with(storage));
    (!is_stored && !is_on_site(path)).then(|| familiar(path))
}

/// Holds nothing. A tab reads and writes its storage in one turn, and cannot wait for a lock within it.
pub fn lock(_folder: &Path) -> impl Sized + use<> {}

/// A file's version number, which tells cheaply that it has changed.
#[derive(Clone, PartialEq)]
pub struct Stamp(Option<f64>);

pub fn stamp(path: &Path) -> Stamp {
    Stamp(host::file_version(&key(path)))
}

/// A reader of one of the page's files. It fetches only what is read, so a file may be larger than the memory.
struct Reader {
    key: String,
    size: u64,
    position: u64,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = host::read_file(&self.key, self.position as f64, buffer).map_err(failure)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Reader {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.size.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

pub fn open(path: &Path) -> io::Result<impl Read + Seek + Send + use<>> {
    match entry(path)? {
        Entry::File { bytes } => Ok(Reader { key: key(path), size: bytes, position: 0 }),
        Entry::Folder | Entry::Stream => Err(io::ErrorKind::IsADirectory.into()),
    }
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn remove(path: &Path) -> io::Result<()> {
    host::remove_file(&key(path)).map_err(failure)
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    host::write_file(&key(to), &read(from)?).map_err(failure)?;
    remove(from)
}

/// Does nothing, since a folder exists as soon as it has a file.
pub fn create_folder(_path: &Path) -> io::Result<()> {
    Ok(())
}

/// A file that is downloaded once it is complete.
pub struct Draft(PathBuf);

impl Draft {
    pub fn create(path: &Path) -> Result<Self> {
        if is_on_site(path) || is_folder(path) {
            return Err(write_refusal(path, "give a plain file name"));
        }
        Ok(Self(path.to_owned()))
    }

    pub fn finish(self, bytes: &[u8]) -> Result<()> {
        host::write_file(&key(&self.0), bytes).map_err(|thrown| write_failure(&self.0, &failure(thrown)))
    }

    pub fn finish_with(self, writing: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut bytes = Vec::new();
        writing(&mut bytes).map_err(|error| write_failure(&self.0, &error))?;
        self.finish(&bytes)
    }
}

/// Bytes that wait in the memory for their place in a file.
pub struct Spool(Vec<u8>);

impl Spool {
    /// The most that all spools of one file may hold. They are copied twice, and the program has at most 4 GB.
    pub const MOST_BYTES: Option<u64> = Some(300_000_000);

    pub fn beside(_path: &Path) -> Self {
        Self(Vec::new())
    }

    pub fn add(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    pub fn pour_into(self, target: &mut impl Write) -> io::Result<()> {
        target.write_all(&self.0)
    }
}
