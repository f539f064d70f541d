//! Where a scene came from, which decides where it is saved and which files a save must spare.

use std::path::{Path, PathBuf};

use super::storage::VisitId;
use crate::platform::files::{self, Stamp};

/// The files that a scene came from, and its place in the storage.
#[derive(Clone, Default)]
pub struct Provenance {
    /// What the scene is stored under. It stays through a new seed, and from step to step of a lesson.
    pub visit: VisitId,
    /// The file that the scene was opened from or last saved as, which "Save scene" suggests.
    pub scene_file: Option<PathBuf>,
    /// The stamp that the scene's file had when it was opened or last saved.
    pub stamp: Option<Stamp>,
    /// The lesson's own file, unless it is built in.
    pub lesson_file: Option<PathBuf>,
    /// The files of a lesson and of the scenes of its steps, which no output may replace.
    pub lesson_files: Vec<PathBuf>,
}

impl Provenance {
    /// Whether `path` is the scene's own file, and holds nothing that a save would lose: no edit made
    /// elsewhere since, and no comment.
    pub fn is_safe_to_replace(&self, path: &Path) -> bool {
        self.scene_file.as_ref().is_some_and(|own| files::is_same_file(own, path))
            && self.stamp == Some(files::stamp(path))
            && files::read(path).is_ok_and(|bytes| !bytes.contains(&b'#'))
    }
}
