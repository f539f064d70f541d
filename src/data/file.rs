//! Opening a file within limits, and telling its format from its first bytes.

use std::io::{self, BufReader, Read, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

#[cfg(feature = "readers")]
use zip::ZipArchive;

use crate::platform::files::{self, Entry};
use crate::{Error, Result};

/// The most numbers in one table or array.
pub const MOST_VALUES: usize = 100_000_000;
/// The most bytes in a file that is read whole, and in what a compressed file unpacks to.
pub const MOST_BYTES: u64 = 1 << 30;

/// What a file is, whatever its name says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Xlsx,
    Mat,
    Hdf5,
    Npy,
    Npz,
}

#[cfg(feature = "readers")]
impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        let mut start = Vec::new();
        open(path)?.take(128).read_to_end(&mut start).map_err(unreadable)?;
        let has = |at: usize, mark: &[u8]| start.get(at..at + mark.len()) == Some(mark);
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let refuse = |cause: &str| Err(Error::input(cause));
        if start.is_empty() {
            refuse("the file is empty")
        } else if let Some(superblock) = hdf5_superblock(path)? {
            let size = size_of_file(path)?;
            match hdf5_end(&superblock) {
                Some(end) if end > size => Err(damaged(format_args!("it has {size} of {end} bytes"))),
                _ => Ok(Self::Hdf5),
            }
        } else if has(124, b"\0\x01IM") || has(124, b"\x01\0MI") {
            Ok(Self::Mat)
        } else if has(0, b"\x93NUMPY") {
            Ok(Self::Npy)
        } else if has(0, b"PK\x03\x04") || has(0, b"PK\x05\x06") {
            Self::of_archive(path)
        } else if has(0, b"\xd0\xcf\x11\xe0") {
            refuse("this is an old (.xls) or encrypted workbook. Save it as .xlsx or CSV, with no password")
        } else if has(0, b"\x1f\x8b") {
            refuse("the file is compressed with gzip. Unpack it first")
        } else if matches!(start[..], [0x80, 2..=5, ..]) || ["pkl", "pickle"].contains(&extension.as_str()) {
            refuse(
                "this is a Python pickle, which popscope never opens, since that can run any code. \
                 Save its arrays as .npz: numpy.savez(\"data.npz\", counts=counts, angles=angles)",
            )
        } else if extension == "mat" {
            refuse("the file is cut short, or no MAT-file of version 5 or later. In MATLAB, save it with -v7")
        } else if ["npy", "npz", "nwb", "h5", "hdf5", "xlsx"].contains(&extension.as_str()) {
            Err(damaged(format_args!("it does not start as a .{extension} file does")))
        } else {
            Ok(Self::Text)
        }
    }

    fn of_archive(path: &Path) -> Result<Self> {
        let archive = open_archive(path)?;
        let holds = |end: &str| archive.file_names_raw().any(|name| name.ends_with(end.as_bytes()));
        if holds("workbook.xml") {
            Ok(Self::Xlsx)
        } else if holds(".npy") {
            Ok(Self::Npz)
        } else {
            Err(Error::input("this archive is neither .xlsx nor .npz. Unpack it, or save it as .xlsx or CSV"))
        }
    }
}

/// Where the superblock of an HDF5 file of this `size` can stand: at the start, or after a user block of 512, 1024, … bytes.
pub fn superblock_places(size: u64) -> impl Iterator<Item = u64> {
    [0].into_iter().chain((9..u64::BITS).map(|power| 1 << power)).take_while(move |place| *place < size)
}

/// The first bytes of the superblock, if the file is HDF5.
fn hdf5_superblock(path: &Path) -> Result<Option<Vec<u8>>> {
    let mut file = open(path)?;
    for place in superblock_places(size_of_file(path)?) {
        let mut bytes = Vec::new();
        file.seek(io::SeekFrom::Start(place)).map_err(unreadable)?;
        file.by_ref().take(64).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.starts_with(b"\x89HDF\r\n\x1a\n") {
            return Ok(Some(bytes));
        }
    }
    Ok(None)
}

/// The end-of-file address in an HDF5 superblock with addresses of eight bytes.
fn hdf5_end(superblock: &[u8]) -> Option<u64> {
    let (width_at, end_at) = match superblock.get(8)? {
        0 => (13, 40),
        1 => (13, 44),
        _ => (9, 28),
    };
    let end = superblock.get(end_at..end_at + 8).filter(|_| superblock[width_at] == 8)?;
    Some(u64::from_le_bytes(end.try_into().ok()?))
}

/// The size of a regular file in bytes. A pipe or a device could keep the reader waiting for ever.
fn size_of_file(path: &Path) -> Result<u64> {
    let what = match files::entry(path).map_err(unreadable)? {
        Entry::File { bytes } => return Ok(bytes),
        Entry::Folder => "a folder",
        Entry::Stream => "a pipe or a device",
    };
    Err(Error::input(format!("this is {what}, not a file")))
}

/// Opens a regular file.
pub fn open(path: &Path) -> Result<impl Read + Seek + Send + use<>> {
    size_of_file(path)?;
    files::open(path).map_err(unreadable)
}

/// The whole of a file of at most `most_bytes`.
pub fn read_bytes(path: &Path, most_bytes: u64) -> Result<Vec<u8>> {
    let file = open(path)?;
    let size = size_of_file(path)?;
    if size > most_bytes {
        return Err(Error::input(format!("larger than the limit of {most_bytes} bytes")));
    }
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(most_bytes).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

#[cfg(feature = "readers")]
pub fn open_archive(path: &Path) -> Result<ZipArchive<impl Read + Seek + use<>>> {
    ZipArchive::new(BufReader::new(open(path)?)).map_err(damaged)
}

/// Runs another crate's parser, so that its panic on a damaged file becomes a message.
pub fn guarded<T>(parse: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(parse)).unwrap_or_else(|_| Err(damaged("its structure makes no sense")))
}

/// The error for a file that breaks the rules of its format.
pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the file is damaged or cut short ({})", crate::error::excerpt(&cause.to_string())))
}

pub fn too_many_values() -> Error {
    Error::input(format!("more than the limit of {} million values", MOST_VALUES / 1_000_000))
}

pub fn unpacks_too_large() -> Error {
    Error::input(format!("unpacks to more than the limit of {MOST_BYTES} bytes"))
}

fn unreadable(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => Error::input("there is no such file"),
        _ => Error::input(format!("cannot be read: {error}")),
    }
}
