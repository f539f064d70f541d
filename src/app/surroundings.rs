//! What the window has around a scene, and gets back when Undo returns to that scene.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::panels::{Course, Ghost};
use crate::engine::Shown;
use crate::platform::files::{self, Stamp};

/// The files that a scene came from.
#[derive(Clone, Default)]
pub struct Provenance {
    /// What it was opened from or last saved as, which "Save scene" suggests.
    pub scene_file: Option<PathBuf>,
    /// The scene file's at that moment.
    pub stamp: Option<Stamp>,
    /// The lesson's own file, unless it is built in.
    pub lesson_file: Option<PathBuf>,
    /// A lesson and the scenes of its steps, which nothing may replace.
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

#[derive(Default)]
pub struct Surroundings {
    pub course: Option<Course>,
    pub ghost: Option<Rc<Ghost>>,
    pub page: Option<String>,
    pub provenance: Provenance,
}

/// The surroundings of the scenes that were left, by their [origins](Shown::origin).
#[derive(Default)]
pub struct LeftScenes {
    /// The origin of the scene that the window is set up for.
    present: u64,
    left: BTreeMap<u64, Surroundings>,
}

impl LeftScenes {
    /// Puts the `present` surroundings away, and gives those that the scene with this `origin` had, if any.
    pub fn exchange(&mut self, present: Surroundings, origin: u64) -> Surroundings {
        self.left.insert(std::mem::replace(&mut self.present, origin), present);
        self.left.remove(&origin).unwrap_or_default()
    }

    /// Whether another scene is `shown` than the window is set up for, as after Undo or a failed load.
    /// Forgets the scenes that cannot come back.
    pub fn is_outdated_by(&mut self, shown: &Shown) -> bool {
        self.left.retain(|origin, _| *origin == shown.origin || shown.undo.origins.contains(origin));
        self.present != shown.origin
    }
}
