//! What the window remembers from one start to the next: the last scene, and the user's preferences.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::platform::{files, folders};
use crate::plot::Theme;
use crate::{Result, Scene};

const SCENE: &str = "last-scene.toml";
const UNOPENED_SCENE: &str = "last-scene-unopened.toml";
const PREFERENCES: &str = "preferences.toml";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub theme: Theme,
    pub zoom_percent: u32,
    pub shows_guide: bool,
    /// By the lab's name.
    pub presented: BTreeMap<String, Presented>,
}

/// What a lecturer has chosen to show of one lab.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Presented {
    pub figures: Vec<String>,
    /// Until there is a choice, the first few that keep the network's state.
    pub controls: Option<BTreeSet<String>>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { theme: Theme::Light, zoom_percent: 100, shows_guide: true, presented: BTreeMap::new() }
    }
}

impl Preferences {
    pub fn zoom_percent(&self) -> u32 {
        self.zoom_percent.clamp(50, 300)
    }
}

/// A folder to remember things in, or none.
#[derive(Clone)]
#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub struct Memory(pub Option<PathBuf>);

impl Memory {
    pub fn of_user() -> Self {
        Self(folders::program_data())
    }

    /// Preferences that cannot be read are not worth a message, and fall back to the defaults.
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

    pub fn save(&self, scene: &Scene, preferences: &Preferences) -> Result<()> {
        let Some(folder) = &self.0 else { return Ok(()) };
        files::create_folder(folder).map_err(|error| files::write_failure(folder, &error))?;
        scene.save(&folder.join(SCENE))?;
        files::save(&folder.join(PREFERENCES), toml::to_string(preferences).unwrap_or_default().as_bytes())
    }
}
