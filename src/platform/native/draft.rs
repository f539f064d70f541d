//! Writing files so that a failure leaves the old one whole, and an interruption leaves nothing behind.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use same_file::Handle;
use tempfile::NamedTempFile;

use super::identity::destination;
use super::{journal, threads};
use crate::Result;
use crate::platform::files::{write_failure, write_refusal};

/// A file that takes its name only once it is complete. Until then nothing of it is on the disk.
///
/// Creating it first shows that the path can be written before any long work starts.
pub struct Draft {
    path: PathBuf,
    /// Whether the path is a pipe, a device or a file that the shell has opened for us. Those cannot be replaced, and are
    /// added to.
    is_stream: bool,
}

/// The program's standard output or error, if the shell has sent it to the file at `path`. The copy shares its place in the file.
fn standard_stream(path: &Path) -> Option<File> {
    // Opening a pipe to look at it could wait for ever.
    let named = path.is_file().then(|| Handle::from_path(path).ok())??;
    let mut streams = [Handle::stdout(), Handle::stderr()].into_iter().flatten();
    streams.find(|stream| *stream == named)?.as_file().try_clone().ok()
}

/// Opens a [stream](Draft::is_stream) to add to it.
pub(super) fn open_stream(path: &Path) -> io::Result<File> {
    standard_stream(path).map_or_else(|| OpenOptions::new().append(true).open(path), Ok)
}

/// Windows replaces no file that is open, and a reader or a virus scanner may have it open for a moment. So there this
/// keeps trying for a second.
fn move_into_place(mut file: NamedTempFile<()>, path: &Path) -> io::Result<()> {
    const RETRIES: usize = 50;
    const PAUSE: Duration = Duration::from_millis(20);
    // ERROR_ACCESS_DENIED and ERROR_SHARING_VIOLATION.
    let is_in_use = |error: &io::Error| cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32));
    for _ in 0..RETRIES {
        match file.persist(path) {
            Err(failure) if is_in_use(&failure.error) => file = failure.file,
            moved => return Ok(moved?),
        }
        threads::sleep(PAUSE);
    }
    Ok(file.persist(path)?)
}

impl Draft {
    pub fn create(path: &Path) -> Result<Self> {
        let draft = Self::ignoring_locks(path)?;
        if !draft.is_stream {
            journal::check_unlocked(path)?;
        }
        Ok(draft)
    }

    pub(super) fn ignoring_locks(path: &Path) -> Result<Self> {
        let is_descriptor = ["/dev/fd", "/proc/self/fd"].iter().any(|folder| path.starts_with(folder));
        match fs::metadata(path).ok() {
            Some(metadata) if metadata.is_dir() => return Err(write_refusal(path, "it is a folder")),
            Some(metadata) if !metadata.is_file() || is_descriptor || standard_stream(path).is_some() => {
                return Ok(Self { path: path.to_owned(), is_stream: true });
            }
            Some(metadata) if metadata.permissions().readonly() => {
                return Err(write_refusal(path, "it is read-only"));
            }
            None if path.file_name().is_none() => return Err(write_refusal(path, "no file name is given")),
            _ => {}
        }
        // Through a link, replace the file and keep the link.
        let draft = Self { path: destination(path), is_stream: false };
        draft.temporary(|_| Ok(())).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => write_refusal(path, "there is no such folder"),
            cause => write_refusal(path, cause),
        })?;
        Ok(draft)
    }

    pub(super) fn is_stream(&self) -> bool {
        self.is_stream
    }

    pub fn finish(self, bytes: &[u8]) -> Result<()> {
        self.finish_with(|file| file.write_all(bytes))
    }

    /// Finishes a file that is too large for the memory, by a function that does the `writing`.
    pub fn finish_with(self, writing: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        // A sweep may have taken the file since the draft was made.
        if !self.is_stream {
            journal::check_unlocked(&self.path)?;
        }
        self.finish_ignoring_locks(writing)
    }

    pub(super) fn finish_ignoring_locks(
        self,
        writing: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let written = if self.is_stream {
            open_stream(&self.path).and_then(|mut stream| writing(&mut stream))
        } else {
            self.temporary(writing).and_then(|file| move_into_place(file, &self.path))
        };
        written.map_err(|error| write_failure(&self.path, &error))
    }

    /// A hidden file beside the draft's path, after the `writing`.
    fn temporary(
        &self,
        writing: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<NamedTempFile<()>> {
        let folder = self.path.parent().unwrap_or(Path::new("."));
        let mut hidden = tempfile::Builder::new();
        hidden.prefix(".popscope");
        // Opened the ordinary way, so that the file gets the user's usual permissions.
        let named = || hidden.make_in(folder, |path| File::create_new(path)).map(NamedTempFile::into_parts);
        #[cfg(target_os = "linux")]
        if let Ok(mut file) = unnamed::create(folder) {
            self.fill(&file, writing)?;
            return hidden.make_in(folder, |path| unnamed::name(&file, path)).or_else(|_| {
                // Without /proc it cannot get a name, and is copied.
                let (copy, path) = named()?;
                io::Seek::rewind(&mut file)?;
                self.fill(&copy, |target| io::copy(&mut file, target).map(drop))?;
                Ok(NamedTempFile::from_parts((), path))
            });
        }
        let (file, path) = named()?;
        self.fill(&file, writing)?;
        Ok(NamedTempFile::from_parts((), path))
    }

    fn fill(
        &self,
        mut file: &File,
        writing: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        if let Ok(replaced) = fs::metadata(&self.path) {
            // Some file systems have no permissions to keep.
            file.set_permissions(replaced.permissions()).ok();
        }
        writing(&mut file)?;
        if file.metadata()?.len() == 0 { Ok(()) } else { file.sync_all() }
    }
}

/// Files without a name, which vanish with the process even if it is killed while it writes.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    pub fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        Ok(open(folder, flags, Mode::from_raw_mode(0o666))?.into())
    }

    /// Gives an unnamed `file` the name `path`, as open(2) describes it for `O_TMPFILE`.
    pub fn name(file: &File, path: &Path) -> io::Result<()> {
        let own_path = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(linkat(CWD, own_path, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;
    use crate::platform::files::save;

    #[test]
    fn an_unfinished_draft_leaves_the_old_file_and_nothing_else_even_if_it_is_never_dropped() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("scene.toml");
        save(&path, b"old").unwrap();
        let _unfinished = Draft::create(&path).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        assert!(matches!(save(&folder.path().join("no/such.toml"), b""), Err(Error::Input(_))));
    }

    #[test]
    fn a_draft_that_began_earlier_spares_a_file_that_has_been_locked_since() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("rows.csv");
        let draft = Draft::create(&path).unwrap();
        let mut journal = journal::Journal::open(&path).unwrap();
        journal.add(b"a row").unwrap();
        assert!(draft.finish(b"other").unwrap_err().to_string().contains("another popscope is writing it"));
        drop(journal);
        assert_eq!(fs::read(&path).unwrap(), b"a row");
    }

    #[test]
    fn a_save_outlasts_a_reader_of_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("scene.toml");
        save(&path, b"old").unwrap();
        let reader = File::open(&path).unwrap();
        std::thread::spawn(move || {
            threads::sleep(Duration::from_millis(200));
            drop(reader);
        });
        save(&path, b"new").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
    }

    #[cfg(unix)]
    #[test]
    fn a_save_keeps_the_link_and_the_permissions() {
        use std::os::unix::fs::{PermissionsExt, symlink};

        let folder = tempfile::tempdir().unwrap();
        let [link, file] = ["link", "file"].map(|name| folder.path().join(name));
        symlink("file", &link).unwrap();
        save(&link, b"first").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        save(&link, b"second").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"second");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
