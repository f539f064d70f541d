//! What the window stores from one start to the next: the last scene, the user's preferences, and their work in
//! lessons.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::notebook::Works;
use crate::error::excerpt;
use crate::param::{Param, Params};
use crate::platform::{files, folders};
use crate::plot::Theme;
use crate::{Error, Result, Scene, Value};

const SCENE: &str = "last-scene.toml";
const UNOPENED_SCENE: &str = "last-scene-unopened.toml";
const PREFERENCES: &str = "preferences.toml";
const WORKS: &str = "lessons.json";
const MOST_EARLIER_SCENES: usize = 9;

/// The range of the window's zoom, in per cent.
pub const ZOOMS: std::ops::RangeInclusive<u32> = 50..=300;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub theme: Theme,
    pub zoom_percent: u32,
    pub shows_guide: bool,
    /// The name on work that is handed in.
    pub student: String,
    pub lesson: Option<OpenLesson>,
    /// What to present of each lab, by the lab's name.
    pub presented: BTreeMap<String, Presented>,
}

/// The lesson to go on with at the next start.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenLesson {
    pub title: String,
    /// The lesson's file, or `None` for a lesson of the built-in course.
    pub file: Option<PathBuf>,
}

/// What a lecturer has chosen to show of one lab.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Presented {
    pub figures: Vec<String>,
    /// The names of the controls. Until there is a choice, the first few that keep the network's state are shown.
    pub controls: Option<BTreeSet<String>>,
}

impl Presented {
    /// The chosen controls in the order of the panel, also those that do not apply now. `None` until there is a choice, or
    /// if it was made among another circuit's knobs.
    pub fn controls_among<'a>(&self, params: &'a Params) -> Option<Vec<&'a Param>> {
        let names = self.controls.as_ref()?;
        let chosen: Vec<_> =
            params.iter().map(|(param, _)| param).filter(|param| names.contains(param.name)).collect();
        (names.is_empty() || !chosen.is_empty()).then_some(chosen)
    }
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            theme: Theme::Light,
            zoom_percent: 100,
            shows_guide: true,
            student: String::new(),
            lesson: None,
            presented: BTreeMap::new(),
        }
    }
}

impl Preferences {
    pub fn zoom_percent(&self) -> u32 {
        self.zoom_percent.clamp(*ZOOMS.start(), *ZOOMS.end())
    }
}

/// The folder that keeps things between starts. Without one, nothing is stored.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Storage(pub Option<PathBuf>);

impl Storage {
    pub fn of_user() -> Self {
        Self(folders::program_data())
    }

    /// The stored preferences, or the defaults if they cannot be read, which is not worth a message.
    pub fn preferences(&self) -> Preferences {
        let bytes = self.0.as_ref().and_then(|folder| files::read(&folder.join(PREFERENCES)).ok());
        bytes.and_then(|bytes| toml::from_slice(&bytes).ok()).unwrap_or_default()
    }

    pub fn last_scene(&self) -> Option<Result<Scene>> {
        let path = self.0.as_ref()?.join(SCENE);
        files::exists(&path).then(|| Scene::open(&path))
    }

    /// Moves a last scene that would not open out of the way of the next save, and gives its new path.
    pub fn set_aside(&self) -> Option<PathBuf> {
        let folder = self.0.as_ref()?;
        let aside = folder.join(UNOPENED_SCENE);
        files::rename(&folder.join(SCENE), &aside).ok()?;
        Some(aside)
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.0.as_ref().is_some_and(|folder| path.starts_with(folder))
    }

    /// The paths of the earlier scenes, the newest first.
    fn earlier_paths(&self) -> Vec<PathBuf> {
        let names = (1..=MOST_EARLIER_SCENES).map(|age| format!("earlier-scene-{age}.toml"));
        names.filter_map(|name| Some(self.0.as_ref()?.join(name))).collect()
    }

    /// Keeps a copy of the last scene, for a start that opens on something else.
    pub fn keep_as_earlier(&self) -> Result<()> {
        let last = self.0.as_ref().and_then(|folder| files::read(&folder.join(SCENE)).ok());
        let Some(last) = last else { return Ok(()) };
        let paths = self.earlier_paths();
        // A copy that is there already moves to the front. Otherwise the oldest makes room.
        let is_copy = |path: &PathBuf| files::read(path).is_ok_and(|bytes| bytes == last);
        let freed = paths.iter().position(is_copy).unwrap_or(paths.len() - 1);
        for pair in paths[..=freed].windows(2).rev().filter(|pair| files::exists(&pair[0])) {
            files::rename(&pair[0], &pair[1]).map_err(|error| files::write_failure(&pair[1], &error))?;
        }
        files::save(&paths[0], &last)
    }

    pub fn earlier_scenes(&self) -> Vec<EarlierScene> {
        let entry = |path: PathBuf| Some(EarlierScene { title: title_in(&path)?, path });
        self.earlier_paths().into_iter().filter_map(entry).collect()
    }

    /// The stored work in lessons. A file that cannot be parsed is moved out of the way of the next save.
    pub fn works(&self) -> Result<Works> {
        let Some(path) = self.0.as_ref().map(|folder| folder.join(WORKS)).filter(|path| files::exists(path))
        else {
            return Ok(Works::new());
        };
        let bytes =
            files::read(&path).map_err(|error| Error::Failure(error.to_string()).at(files::shown(&path)))?;
        serde_json::from_slice(&bytes).map_err(|error| {
            let mut names =
                (1..).map(|number| path.with_file_name(format!("lessons-unopened-{number}.json")));
            let aside =
                names.find(|aside| !files::exists(aside)).filter(|aside| files::rename(&path, aside).is_ok());
            let kept =
                aside.map(|aside| format!(" It is kept as {}.", files::shown(&aside))).unwrap_or_default();
            Error::Failure(format!("Your work in the lessons could not be read: {error}.{kept}"))
        })
    }

    /// Stores the `preferences`, the `works` and the `scene`. Without a scene, the stored one stays. So does the work
    /// in other lessons.
    pub fn save(&self, scene: Option<&Scene>, preferences: &Preferences, works: Works) -> Result<()> {
        let Some(folder) = &self.0 else { return Ok(()) };
        files::create_folder(folder).map_err(|error| files::write_failure(folder, &error))?;
        if !works.is_empty() {
            let mut all = self.works()?;
            all.extend(works);
            files::save(&folder.join(WORKS), &serde_json::to_vec(&all).unwrap_or_default())?;
        }
        files::save(&folder.join(PREFERENCES), toml::to_string(preferences).unwrap_or_default().as_bytes())?;
        scene.map_or(Ok(()), |scene| scene.save(&folder.join(SCENE)))
    }

    /// Whether the mark of this `name` is set. A mark is an empty file.
    pub fn is_marked(&self, name: &str) -> bool {
        self.0.as_ref().is_some_and(|folder| files::exists(&folder.join(name)))
    }

    /// Sets or clears the mark of this `name`. A folder that cannot be written is reported when the scene is stored,
    /// and not here.
    pub fn mark(&self, name: &str, is_set: bool) {
        let Some(folder) = &self.0 else { return };
        if is_set {
            files::create_folder(folder).ok();
            files::save(&folder.join(name), b"").ok();
        } else {
            files::remove(&folder.join(name)).ok();
        }
    }
}

/// A scene that was the last one when the program was started on something else.
pub struct EarlierScene {
    pub title: String,
    pub path: PathBuf,
}

/// The title of a saved scene, which stands near its start.
fn title_in(path: &Path) -> Option<String> {
    let mut start = Vec::new();
    files::open(path).ok()?.take(2000).read_to_end(&mut start).ok()?;
    let start = String::from_utf8_lossy(&start);
    let title = start.lines().find_map(|line| line.strip_prefix("title = ")).map(Value::parse);
    Some(excerpt(title.as_ref().and_then(Value::as_text).unwrap_or_default()))
}
