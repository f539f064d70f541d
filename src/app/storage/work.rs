//! The student's stored work: one file of text, and a file for each picture.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::Storage;
use crate::homework::{Picture, Portfolio, Work};
use crate::platform::files::{self, Stamp};
use crate::{Error, Result};

const WORK: &str = "work.json";

/// The file of the first release, which has the pictures in it. It is taken into the other, and then removed.
const OLDER_WORK: &str = "lessons.json";

/// A window's work after it has been merged with the stored one.
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Exchanged {
    pub merged: Portfolio,
    /// What the next merge starts from. It is the merged work, unless that could not be written.
    pub base: Portfolio,
}

/// Where the first release kept the pictures of a lesson.
#[derive(Deserialize)]
struct OlderPictures {
    #[serde(default)]
    steps: Vec<OlderStep>,
    #[serde(default)]
    retired: Vec<OlderStep>,
}

#[derive(Deserialize)]
struct OlderStep {
    picture: Option<Picture>,
}

#[derive(Deserialize)]
struct OlderPreferences {
    student: String,
}

fn picture_file(id: u64) -> String {
    format!("picture-{id:016x}.json")
}

fn json_of(value: &impl serde::Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("work is plain data")
}

impl Storage {
    /// A stamp that changes whenever another window stores work.
    pub fn work_stamp(&self) -> Option<Stamp> {
        self.path(WORK).map(|path| files::stamp(&path))
    }

    /// The JSON file of this `name`, if there is one. One that cannot be parsed is moved out of the way of the next save.
    fn parse<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let Some(path) = self.path(name).filter(|path| files::exists(path)) else { return Ok(None) };
        let bytes =
            files::read(&path).map_err(|error| Error::Failure(error.to_string()).at(files::shown(&path)))?;
        serde_json::from_slice(&bytes).map_err(|error| {
            let stem = name.trim_end_matches(".json");
            let mut names = (1..).map(|number| path.with_file_name(format!("{stem}-unopened-{number}.json")));
            let aside =
                names.find(|aside| !files::exists(aside)).filter(|aside| files::rename(&path, aside).is_ok());
            let kept =
                aside.map(|aside| format!(" It is kept as {}.", files::shown(&aside))).unwrap_or_default();
            Error::Failure(format!("the stored work could not be read: {error}.{kept}"))
        })
    }

    fn older_work(&self) -> Result<Option<Portfolio>> {
        let Some(lessons) = self.parse::<BTreeMap<String, Work>>(OLDER_WORK)? else { return Ok(None) };
        let mut pictures = self.parse::<BTreeMap<String, OlderPictures>>(OLDER_WORK)?.unwrap_or_default();
        let student =
            self.preferences_as::<OlderPreferences>().map(|older| older.student).unwrap_or_default();
        let mut portfolio = Portfolio { student, ..Portfolio::default() };
        for (title, mut work) in lessons {
            let older = pictures
                .remove(&title)
                .into_iter()
                .flat_map(|older| older.steps.into_iter().chain(older.retired));
            for (step, older) in work.steps.iter_mut().chain(&mut work.retired).zip(older) {
                step.picture_id = older.picture.map(|picture| portfolio.add_picture(picture));
            }
            work.complete_older_record();
            portfolio.lessons.insert(title, work);
        }
        Ok(Some(portfolio))
    }

    /// Merges `ours`, which has grown from `base`, with the stored work, and stores the result. The outcome of each read and
    /// write goes to `outcomes`.
    pub(super) fn exchange_work(
        &self,
        base: &Portfolio,
        ours: &Portfolio,
        outcomes: &mut Vec<Result<()>>,
    ) -> Option<Exchanged> {
        let read = self.parse::<Portfolio>(WORK).and_then(|stored| Ok((stored, self.older_work()?)));
        let (stored, older) = read.map_err(|error| outcomes.push(Err(error))).ok()?;
        // If the storage was cleared under an open window, that window's work is all there is.
        let mut merged = Portfolio::merged(base, ours, stored.as_ref().unwrap_or(base));
        // Once someone else has started, older work is not theirs.
        if let Some(older) = older.as_ref().filter(|_| merged.owner == 0) {
            merged = merged.joined_with(older);
        }
        let first = outcomes.len();
        for id in merged.picture_ids() {
            let name = picture_file(id);
            match merged.pictures.get(&id) {
                Some(picture) => {
                    outcomes.extend((!self.has(&name)).then(|| self.write(&name, &json_of(picture))))
                }
                None => {
                    let picture = self.read(&name).and_then(|bytes| serde_json::from_slice(&bytes).ok());
                    merged.pictures.extend(picture.map(|picture| (id, Arc::new(picture))));
                }
            }
        }
        let text = Portfolio { pictures: BTreeMap::new(), ..merged.clone() };
        let written = match stored.as_ref().unwrap_or(&Portfolio::default()) == &text {
            true => Ok(()),
            false => self.write(WORK, &json_of(&text)),
        };
        let is_written = written.is_ok();
        outcomes.push(written);
        if is_written {
            let earlier_ids = stored.as_ref().map(Portfolio::picture_ids).unwrap_or_default();
            earlier_ids.difference(&text.picture_ids()).for_each(|id| self.remove(&picture_file(*id)));
        }
        if older.is_some() && outcomes[first..].iter().all(Result::is_ok) {
            self.remove(OLDER_WORK);
        }
        let base = if is_written { merged.clone() } else { stored.unwrap_or_else(|| base.clone()) };
        Some(Exchanged { merged, base })
    }
}
