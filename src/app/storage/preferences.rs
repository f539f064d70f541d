//! The user's preferences.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Storage;
use crate::Result;
use crate::param::{Param, Params};
use crate::plot::Theme;

const PREFERENCES: &str = "preferences.toml";

/// The range of the window's zoom, in per cent.
pub const ZOOMS: std::ops::RangeInclusive<u32> = 50..=300;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub theme: Theme,
    pub zoom_percent: u32,
    pub shows_guide: bool,
    /// The lesson that a step was last added to, or that was last opened from a file.
    pub own_lesson: Option<PathBuf>,
    /// What to present of each lab, by the lab's name.
    pub presented: BTreeMap<String, Presented>,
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
            own_lesson: None,
            presented: BTreeMap::new(),
        }
    }
}

impl Preferences {
    pub fn zoom_percent(&self) -> u32 {
        self.zoom_percent.clamp(*ZOOMS.start(), *ZOOMS.end())
    }
}

/// Copies into `stored` what differs between `before` and `after`.
fn copy_changes(stored: &mut toml::Table, before: &toml::Table, after: toml::Table) {
    stored.retain(|key, _| after.contains_key(key) || !before.contains_key(key));
    for (key, value) in after.into_iter().filter(|(key, value)| before.get(key) != Some(value)) {
        match (stored.get_mut(&key), before.get(&key), value) {
            (
                Some(toml::Value::Table(stored)),
                Some(toml::Value::Table(before)),
                toml::Value::Table(after),
            ) => {
                copy_changes(stored, before, after);
            }
            (_, _, value) => drop(stored.insert(key, value)),
        }
    }
}

impl Storage {
    /// The stored preferences, or the defaults if they cannot be read, which is not worth a message.
    pub fn preferences(&self) -> Preferences {
        self.preferences_as().unwrap_or_default()
    }

    /// The file of the preferences as a `T`. The first release also kept the student's name and the open lesson there.
    pub(super) fn preferences_as<T: DeserializeOwned>(&self) -> Option<T> {
        toml::from_slice(&self.read(PREFERENCES)?).ok()
    }

    /// Stores what a window has changed from `before` to `after`. What other windows have changed meanwhile stays.
    pub(super) fn save_preferences(&self, before: &Preferences, after: &Preferences) -> Result<()> {
        let [mut stored, before, after] = [&self.preferences(), before, after]
            .map(|version| toml::Table::try_from(version).unwrap_or_default());
        copy_changes(&mut stored, &before, after);
        self.write(PREFERENCES, stored.to_string().as_bytes())
    }
}
