//! The scenes in `presets/`, compiled in.

use std::path::Path;
use std::sync::LazyLock;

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

pub fn of(lab: &Lab) -> impl Iterator<Item = &'static Preset> {
    all().iter().filter(|preset| preset.scene.lab.name == lab.name)
}
