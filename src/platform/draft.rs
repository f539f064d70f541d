//! Writing files so that a failure leaves the old one whole.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::files::write_failure;
use crate::{Error, Result};

/// A file that takes its name only once it is complete.
///
/// Creating it first shows that the path can be written before any long work starts.
pub struct Draft {
    path: PathBuf,
    /// `None` for a pipe or a device, which cannot be replaced and is written directly.
    temporary: Option<NamedTempFile>,
}

impl Draft {
    pub fn create(path: &Path) -> Result<Self> {
        let refuse =
            |cause: &dyn std::fmt::Display| Error::input(format!("cannot write {}: {cause}", path.display()));
        let existing = fs::metadata(path).ok();
        match &existing {
            Some(metadata) if metadata.is_dir() => return Err(refuse(&"it is a folder")),
            Some(metadata) if !metadata.is_file() => {
                return Ok(Self { path: path.to_owned(), temporary: None });
            }
            Some(metadata) if metadata.permissions().readonly() => return Err(refuse(&"it is read-only")),
            None if path.file_name().is_none() => return Err(refuse(&"no file name is given")),
            _ => {}
        }
        // Through a link, replace the file and keep the link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder =
            target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opened the ordinary way, so that the file gets the user's usual permissions.
        let temporary = tempfile::Builder::new()
            .prefix(".popscope")
            .make_in(folder, |path| fs::File::create_new(path))
            .map_err(|error| refuse(&error))?;
        if let Some(metadata) = existing {
            // Some file systems have no permissions to keep.
            temporary.as_file().set_permissions(metadata.permissions()).ok();
        }
        Ok(Self { path: target, temporary: Some(temporary) })
    }

    pub fn finish(self, bytes: &[u8]) -> Result<()> {
        let written = match self.temporary {
            None => fs::write(&self.path, bytes),
            Some(mut file) => (file.as_file_mut().write_all(bytes))
                .and_then(|()| file.as_file().sync_all())
                .and_then(|()| file.persist(&self.path).map(drop).map_err(|failure| failure.error)),
        };
        written.map_err(|error| write_failure(&self.path, &error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::files::save;

    #[test]
    fn an_unfinished_draft_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("scene.toml");
        save(&path, b"old").unwrap();
        drop(Draft::create(&path).unwrap());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        assert!(matches!(save(&folder.path().join("no/such.toml"), b""), Err(Error::Input(_))));
    }
}
