//! The scenes in `presets/`, compiled in.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::Scene;
use crate::labs::Lab;

pub struct Preset {
    /// The file's name without its extension.
    pub name: &'static str,
    pub scene: Scene,
}

static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
    let files: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/presets.rs"));
    let preset = |&(name, text): &(&'static str, &str)| Preset {
        name,
        scene: Scene::parse(text, Path::new(name)).unwrap_or_else(|error| panic!("broken preset: {error}")),
    };
    files.iter().map(preset).collect()
});

pub fn all() -> &'static [Preset] {
    &PRESETS
}

/// A lab's presets in the order of their names, but with the one that it opens on first.
pub fn of(lab: &Lab) -> impl Iterator<Item = &'static Preset> + use<> {
    let mut presets: Vec<_> = all().iter().filter(|preset| preset.scene.lab.name == lab.name).collect();
    presets.sort_by_key(|preset| preset.name != lab.opening);
    presets.into_iter()
}

/// What the window shows when the user picks a lab.
pub fn opening(lab: &Arc<Lab>) -> Scene {
    of(lab).next().map_or_else(|| Scene::of(lab), |preset| preset.scene.clone())
}
