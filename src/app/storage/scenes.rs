//! The scenes that have been on screen. Each is an ordinary scene file, with what else was on screen in a comment on its first line.

use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use serde::{Deserialize, Serialize};

use super::Storage;
use crate::error::excerpt;
use crate::platform::{clock, files};
use crate::scene::PlainScene;
use crate::{Error, Result, Scene, Value, random};

/// The most earlier scenes that are kept with the user's changes.
const MOST_CHANGED: usize = 30;

/// The most earlier scenes that are kept just as they open. They are counted apart, so that browsing presets costs no work.
const MOST_UNTOUCHED: usize = 9;

const PREFIX: &str = "scene-";
const COMMENT: &str = "# popscope ";

/// The first release kept the last scene, and nine earlier ones, in files of these names, without the comment.
const OLDER_LAST: &str = "last-scene.toml";
const OLDER_PREFIX: &str = "earlier-scene-";

/// What tells one stay on a scene from all others, in any window. Each has a file of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(Serialize, Deserialize))]
pub struct VisitId(u64);

impl Default for VisitId {
    /// A new id.
    fn default() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let moment = (clock::unix_milliseconds(), clock::now(), COUNT.fetch_add(1, Ordering::Relaxed));
        Self(random::hash(&format!("{moment:?}")))
    }
}

impl VisitId {
    fn file(self) -> String {
        format!("{PREFIX}{:016x}.toml", self.0)
    }
}

/// What was on screen.
#[derive(Clone, PartialEq)]
#[cfg_attr(any(test, web), derive(Serialize, Deserialize))]
pub struct Visit {
    pub scene: PlainScene,
    /// The model time that the run had reached.
    pub seconds: f64,
    pub lesson: Option<LessonPlace>,
    /// The run that was pinned, as a scene that repeats it.
    pub pin: Option<PlainScene>,
    /// How the list of earlier scenes names it.
    pub label: String,
    /// Whether it is a lab, a preset or a step just as it opens.
    pub is_untouched: bool,
}

impl Visit {
    /// The visit of a `scene` that has not begun.
    pub fn of(scene: PlainScene) -> Self {
        Self { scene, seconds: 0.0, lesson: None, pin: None, label: String::new(), is_untouched: false }
    }
}

/// Where a student was in a lesson.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LessonPlace {
    pub title: String,
    /// The lesson's file, or `None` for a lesson of the built-in course.
    pub file: Option<PathBuf>,
    /// The page, and the [owner](crate::homework::Portfolio::owner) of the work, for whom alone it holds.
    pub page: Option<(usize, u64)>,
    /// A hash of the step's own scene, if the student's values can carry on in that.
    pub step_hash: Option<u64>,
}

/// The comment on the first line.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Heading {
    /// When the scene was stored, in milliseconds since 1970.
    stored_at: u64,
    /// A hash of the scene, the place in the lesson and the pin, by which a copy is known.
    contents: u64,
    label: String,
    is_untouched: bool,
    seconds: f64,
    lesson: Option<LessonPlace>,
    /// The text of the pinned run's scene file.
    pin: Option<String>,
}

impl Heading {
    fn in_line(line: &str) -> Option<Self> {
        serde_json::from_str(line.strip_prefix(COMMENT)?).ok()
    }
}

#[derive(Deserialize)]
struct OlderPreferences {
    lesson: LessonPlace,
}

/// An entry in the list of stored scenes.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(Serialize, Deserialize))]
pub struct EarlierScene {
    pub label: String,
    /// The name of its file in the storage.
    pub file: String,
    stored_at: u64,
    contents: u64,
    is_untouched: bool,
}

impl EarlierScene {
    pub fn is_of(&self, id: VisitId) -> bool {
        self.file == id.file()
    }

    fn at(path: &Path, file: String) -> Option<Self> {
        let mut reader = BufReader::new(files::open(path).ok()?);
        let mut start = String::new();
        reader.read_line(&mut start).ok()?;
        if let Some(Heading { label, stored_at, contents, is_untouched, .. }) = Heading::in_line(&start) {
            return Some(Self { label, file, stored_at, contents, is_untouched });
        }
        let mut more = Vec::new();
        reader.take(2000).read_to_end(&mut more).ok()?;
        start += &String::from_utf8_lossy(&more);
        let title = start.lines().find_map(|line| line.strip_prefix("title = ")).map(Value::parse);
        let label = excerpt(title.as_ref().and_then(Value::as_text).unwrap_or(&file));
        // The names of the first release's files give their order, and all are older than any that has a time.
        let stored_at = u64::from(file == OLDER_LAST);
        Some(Self { label, contents: random::hash(&file), file, stored_at, is_untouched: false })
    }
}

impl Storage {
    /// The path that the data files of stored scenes are named from.
    fn scene_path(&self, name: &str) -> PathBuf {
        self.path(name).unwrap_or_default()
    }

    /// The stored scenes, the newest first.
    pub fn scenes(&self) -> Vec<EarlierScene> {
        let names = self.0.iter().flat_map(|folder| files::names_in(folder)).map(files::text_of);
        let is_scene =
            |name: &String| name.starts_with(PREFIX) || name.starts_with(OLDER_PREFIX) || name == OLDER_LAST;
        let mut scenes: Vec<_> = names
            .filter(is_scene)
            .filter_map(|name| EarlierScene::at(&self.scene_path(&name), name))
            .collect();
        scenes.sort_by_key(|scene| std::cmp::Reverse(scene.stored_at));
        scenes
    }

    /// The text that a `visit` is stored as.
    pub fn text_of(&self, visit: &Visit) -> Result<String> {
        self.stored_form(visit, 0).map(|(text, _)| text)
    }

    /// The text of a `visit`, and the hash of its [contents](Heading::contents).
    fn stored_form(&self, visit: &Visit, stored_at: u64) -> Result<(String, u64)> {
        let Visit { scene, seconds, lesson, pin, label, is_untouched } = visit.clone();
        let text_of = |scene: PlainScene| Ok::<_, Error>(scene.resolve()?.to_toml(&self.scene_path(PREFIX)));
        let (scene, pin) = (text_of(scene)?, pin.map(text_of).transpose()?);
        let contents = random::hash(&format!("{scene}{lesson:?}{pin:?}"));
        let heading = Heading { stored_at, contents, label, is_untouched, seconds, lesson, pin };
        let heading = serde_json::to_string(&heading).map_err(|error| Error::Failure(error.to_string()))?;
        // TOML allows no control character in a comment, and JSON leaves this one as it is.
        Ok((format!("{COMMENT}{}\n{scene}", heading.replace('\u{7f}', "\\u007f")), contents))
    }

    /// Reads the `text` of a visit. An error calls it by this `name`.
    pub fn visit_in(&self, text: &str, name: &str) -> Result<Visit> {
        let scene_in = |text: &str| Scene::parse(text, &self.scene_path(name)).map(PlainScene::new);
        let heading = text.lines().next().and_then(Heading::in_line).unwrap_or_default();
        let Heading { label, is_untouched, seconds, lesson, pin, .. } = heading;
        // The scene is worth having without its pin.
        let pin = pin.and_then(|text| scene_in(&text).ok());
        Ok(Visit { scene: scene_in(text)?, seconds, lesson, pin, label, is_untouched })
    }

    /// Reads the stored scene in this `file`.
    pub fn visit(&self, file: &str) -> Result<Visit> {
        let gone = || Error::input("This scene is no longer stored.");
        let mut visit = self.visit_in(&String::from_utf8_lossy(&self.read(file).ok_or_else(gone)?), file)?;
        if file == OLDER_LAST {
            visit.lesson = self.preferences_as::<OlderPreferences>().map(|older| older.lesson);
        }
        Ok(visit)
    }

    /// Stores a `visit` as the newest. Copies of it go, and so do the oldest scenes if there are too many.
    pub(super) fn save_visit(&self, id: VisitId, visit: &Visit) -> Result<()> {
        let mut others = self.scenes();
        others.retain(|scene| !scene.is_of(id));
        // The order must hold even if the computer's clock is set back.
        let stored_at = clock::unix_milliseconds()
            .max(others.first().map_or(0, |newest| newest.stored_at.saturating_add(1)));
        let (text, contents) = self.stored_form(visit, stored_at)?;
        self.write(&id.file(), text.as_bytes())?;
        let (copies, others): (Vec<_>, Vec<_>) = others.iter().partition(|scene| scene.contents == contents);
        let (untouched, changed): (Vec<_>, Vec<_>) = others.into_iter().partition(|scene| scene.is_untouched);
        let surplus =
            untouched.into_iter().skip(MOST_UNTOUCHED).chain(changed.into_iter().skip(MOST_CHANGED));
        copies.into_iter().chain(surplus).for_each(|scene| self.remove(&scene.file));
        Ok(())
    }
}
