//! Bytes that wait on the disk for their place in a file.

use std::fs::File;
use std::io::{self, BufReader, Seek, Write};
use std::path::{Path, PathBuf};

/// A spool keeps fewer bytes than this in memory. So a small one needs no file.
const BUFFER_BYTES: usize = 1 << 16;

/// A growing list of bytes. Its file has no name, and so goes with the process.
pub struct Spool {
    folder: PathBuf,
    file: Option<File>,
    buffer: Vec<u8>,
}

impl Spool {
    /// The most that all spools of one file may hold, where that is limited.
    pub const MOST_BYTES: Option<u64> = None;

    /// An empty spool on the disk of the file at `path`, since the folder for temporary files is often in memory.
    pub fn beside(path: &Path) -> Self {
        let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        Self { folder: folder.to_owned(), file: None, buffer: Vec::new() }
    }

    pub fn add(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.buffer.len() + bytes.len() < BUFFER_BYTES {
            self.buffer.extend_from_slice(bytes);
            return Ok(());
        }
        let file = match &mut self.file {
            Some(file) => file,
            // A pipe is in no folder that can be written.
            none => none.insert(tempfile::tempfile_in(&self.folder).or_else(|_| tempfile::tempfile())?),
        };
        file.write_all(&self.buffer)?;
        self.buffer.clear();
        file.write_all(bytes)
    }

    pub fn pour_into(self, target: &mut impl Write) -> io::Result<()> {
        if let Some(mut file) = self.file {
            file.rewind()?;
            io::copy(&mut BufReader::with_capacity(4 * BUFFER_BYTES, file), target)?;
        }
        target.write_all(&self.buffer)
    }
}
