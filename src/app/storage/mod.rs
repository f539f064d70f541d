//! What the window stores from one start to the next: the latest scenes, the user's preferences, and their work in lessons.
//!
//! Several windows or tabs may share it. So each writes only what it has changed, and takes in what the others have.

mod preferences;
mod scenes;
mod work;

use std::path::PathBuf;

pub use self::preferences::{Preferences, Presented, ZOOMS};
pub use self::scenes::{EarlierScene, LessonPlace, Visit, VisitId};
pub use self::work::Exchanged;
use crate::homework::Portfolio;
use crate::platform::{files, folders};
use crate::{Error, Result};

/// The folder that keeps things between starts. Without one, nothing is stored.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Storage(pub Option<PathBuf>);

/// What a window has to store.
#[derive(Default)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Deposit {
    /// The scenes that have changed, the newest last.
    pub visits: Vec<(VisitId, Visit)>,
    /// The window's preferences as they were last stored, and as they are.
    pub preferences: [Preferences; 2],
    /// The window's work as it was last stored, and as it is.
    pub work: [Portfolio; 2],
}

/// What the storage holds after a [`Deposit`].
#[derive(Default)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Receipt {
    /// The work, unless the stored one could not be read.
    pub work: Option<Exchanged>,
    pub scenes: Vec<EarlierScene>,
    /// The first thing that went wrong.
    pub failure: Option<Error>,
}

impl Storage {
    pub fn of_user() -> Self {
        Self(folders::program_data())
    }

    fn path(&self, name: &str) -> Option<PathBuf> {
        Some(self.0.as_ref()?.join(name))
    }

    fn read(&self, name: &str) -> Option<Vec<u8>> {
        files::read(&self.path(name)?).ok()
    }

    fn has(&self, name: &str) -> bool {
        self.path(name).is_some_and(|path| files::exists(&path))
    }

    fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        self.path(name).map_or(Ok(()), |path| files::save(&path, bytes))
    }

    /// Removes a file that is no longer needed. If that fails, it only takes room.
    fn remove(&self, name: &str) {
        self.path(name).map(|path| files::remove(&path));
    }

    /// Stores each part of a `deposit`, also if another fails.
    pub fn store(&self, deposit: &Deposit) -> Receipt {
        let Some(folder) = &self.0 else { return Receipt::default() };
        let mut outcomes =
            vec![files::create_folder(folder).map_err(|error| files::write_failure(folder, &error))];
        let _lock = files::lock(folder);
        let [base, ours] = &deposit.work;
        let work = self.exchange_work(base, ours, &mut outcomes);
        let [before, after] = &deposit.preferences;
        outcomes.extend((before != after).then(|| self.save_preferences(before, after)));
        outcomes.extend(deposit.visits.iter().map(|(id, visit)| self.save_visit(*id, visit)));
        Receipt { work, scenes: self.scenes(), failure: outcomes.into_iter().find_map(Result::err) }
    }

    /// Whether the mark of this `name` is set. A mark is an empty file.
    pub fn is_marked(&self, name: &str) -> bool {
        self.has(name)
    }

    /// Sets or clears the mark of this `name`. A folder that cannot be written is reported when the scene is stored,
    /// and not here.
    pub fn mark(&self, name: &str, is_set: bool) {
        let Some(folder) = &self.0 else { return };
        if is_set {
            files::create_folder(folder).ok();
            self.write(name, b"").ok();
        } else {
            self.remove(name);
        }
    }
}
