//! A file that grows while long work goes on, and that no other process may write meanwhile.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::draft::{Draft, open_stream};
use crate::Result;
use crate::platform::files::{write_failure, write_refusal};

const IN_USE: &str = "another popscope is writing it. Give each sweep or shard a file of its own";

/// Refuses a file that is some process's journal.
pub(super) fn check_unlocked(path: &Path) -> Result<()> {
    match File::open(path).map(|file| file.try_lock_shared()) {
        Ok(Err(TryLockError::WouldBlock)) => Err(write_refusal(path, IN_USE)),
        _ => Ok(()),
    }
}

/// A locked file that can be added to. The lock ends when this is dropped, or with the process.
pub struct Journal {
    path: PathBuf,
    file: File,
    is_stream: bool,
}

impl Journal {
    /// Opens the file as it is, or makes an empty one.
    pub fn open(path: &Path) -> Result<Self> {
        let is_stream = Draft::ignoring_locks(path)?.is_stream();
        let mut options = OpenOptions::new();
        options.read(true).write(true).create(true).truncate(false);
        let file = if is_stream { open_stream(path) } else { options.open(path) };
        let file = file.map_err(|error| write_refusal(path, error))?;
        let journal = Self { path: path.to_owned(), file, is_stream };
        // Some network file systems have no locks, and there the work goes on without one.
        if !is_stream
            && (matches!(journal.file.try_lock(), Err(TryLockError::WouldBlock)) || journal.is_replaced())
        {
            return Err(write_refusal(path, IN_USE));
        }
        Ok(journal)
    }

    /// Whether the path has come to name another file, as it does when the last holder of the lock finishes.
    fn is_replaced(&self) -> bool {
        match (self.file.try_clone().and_then(Handle::from_file), Handle::from_path(&self.path)) {
            (Ok(opened), Ok(named)) => opened != named,
            _ => false,
        }
    }

    /// What the file holds. A pipe or a device holds nothing.
    pub fn read(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if !self.is_stream {
            self.file.rewind()?;
            self.file.read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }

    /// Cuts the file to its first `bytes`. What is added next follows them.
    pub fn keep(&mut self, bytes: usize) -> Result<()> {
        if self.is_stream {
            return Ok(());
        }
        let cut = self.file.set_len(bytes as u64).and_then(|()| self.file.seek(SeekFrom::End(0)));
        cut.map(drop).map_err(|error| write_failure(&self.path, &error))
    }

    pub fn add(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_all(bytes).map_err(|error| write_failure(&self.path, &error))
    }

    /// Puts `bytes` in the place of all that was added, in one step. A pipe keeps what it was given.
    pub fn finish(self, bytes: &[u8]) -> Result<()> {
        let Self { path, file, is_stream } = self;
        // Windows replaces no file that is open. Elsewhere the lock is held to the end.
        let _lock = (!cfg!(windows)).then_some(file);
        if is_stream {
            Ok(())
        } else {
            Draft::ignoring_locks(&path)?.finish_ignoring_locks(|file| file.write_all(bytes))
        }
    }
}
