//! Scene files.

use std::ops::RangeInclusive;
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::toml_text::{Assignments, FORMAT, MOST_BYTES, TomlText};
use super::{Scene, Wave, check_time};
use crate::param::Kind;
use crate::platform::files;
use crate::{Error, Result, Value, data, labs};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SceneFile {
    #[serde(rename = "format")]
    _format: i64,
    lab: Spanned<String>,
    title: Option<String>,
    #[serde(default)]
    about: String,
    seed: Option<u64>,
    page: Option<String>,
    speed: Option<Spanned<f64>>,
    time: Option<Spanned<f64>>,
    #[serde(default)]
    params: Assignments,
    #[serde(default)]
    cue: Vec<CueEntry>,
    #[serde(default)]
    wave: Vec<WaveEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CueEntry {
    at: Spanned<f64>,
    set: Assignments,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WaveEntry {
    param: Spanned<String>,
    from: toml::Value,
    to: toml::Value,
    period: f64,
    #[serde(default)]
    ramp: bool,
    #[serde(default)]
    arc: bool,
}

impl Scene {
    /// The playback speeds that a scene can ask for.
    pub(crate) const SPEEDS: RangeInclusive<f64> = 0.01..=100.0;

    /// Reads a scene file. An error names the file and the line.
    pub fn open(path: &Path) -> Result<Self> {
        Self::parse(&data::read_text(path, MOST_BYTES)?, path)
    }

    pub(crate) fn parse(text: &str, path: &Path) -> Result<Self> {
        let source = TomlText { text, path };
        let file: SceneFile = source.parse()?;
        let in_file = |error: Error| error.at(path.display());
        let mut scene = Self::of(source.at(file.lab.span(), labs::find(file.lab.get_ref()))?);
        let changes = source.changes(&scene.params, &file.params)?;
        scene = scene.changed(&changes).map_err(in_file)?;
        scene.title = file.title.unwrap_or(scene.title);
        scene.seed = file.seed.unwrap_or(scene.seed);
        scene.about = file.about;
        scene.page = file.page;
        if let Some(speed) = file.speed {
            let refusal = || Error::input(format!("speed must be from 0.01 to 100, not {}", speed.get_ref()));
            let checked =
                Some(*speed.get_ref()).filter(|speed| Self::SPEEDS.contains(speed)).ok_or_else(refusal);
            scene.speed = source.at(speed.span(), checked)?;
        }
        if let Some(time) = file.time {
            scene.time = Some(source.at(time.span(), check_time("time", *time.get_ref()))?);
        }
        for cue in file.cue {
            let changes = source.changes(&scene.params, &cue.set)?;
            source.at(cue.at.span(), scene.add_cue(*cue.at.get_ref(), changes))?;
        }
        for entry in file.wave {
            source.at(entry.param.span(), scene.read_wave(entry).and_then(|wave| scene.add_wave(wave)))?;
        }
        scene.check_cues().map_err(in_file)?;
        Ok(scene)
    }

    fn read_wave(&self, entry: WaveEntry) -> Result<Wave> {
        let name = entry.param.get_ref();
        let from = Value::from_toml(entry.from);
        let to = Value::from_toml(entry.to);
        let mut wave = Wave::new(&self.params, name, &from, &to, entry.period)?;
        wave.ramp = entry.ramp;
        if entry.arc { wave.along_arc() } else { Ok(wave) }
    }

    /// Writes a scene file, or leaves the file at `path` as it was.
    pub fn save(&self, path: &Path) -> Result<()> {
        files::save(path, self.to_toml(path).as_bytes())
    }

    /// The text of a file at `path`. It holds every parameter, so that a later change of a default
    /// cannot change the scene.
    pub(crate) fn to_toml(&self, path: &Path) -> String {
        let line = |key: &str, value: Value| format!("{key} = {value}\n");
        let mut text = format!("format = {FORMAT}\n");
        text += &line("lab", self.lab.name.into());
        text += &line("title", self.title.as_str().into());
        text += &format!("seed = {}\n", self.seed);
        text.extend((!self.about.is_empty()).then(|| line("about", self.about.as_str().into())));
        text.extend(self.page.as_deref().map(|page| line("page", page.into())));
        text.extend((self.speed != 1.0).then(|| line("speed", self.speed.into())));
        text.extend(self.time.map(|time| line("time", time.into())));
        text += "\n[params]\n";
        text.extend(
            self.params.iter().map(|(param, value)| line(param.name, self.portable(param.name, value, path))),
        );
        for wave in &self.waves {
            text += "\n[[wave]]\n";
            text += &line("param", wave.param.into());
            text += &line("from", wave.from.clone());
            text += &line("to", wave.to.clone());
            text += &line("period", wave.period.into());
            text.extend(wave.ramp.then_some("ramp = true\n"));
            text.extend(wave.arc.then_some("arc = true\n"));
        }
        for cue in &self.cues {
            let set =
                cue.changes.iter().map(|(name, value)| (name.clone(), self.portable(name, value, path)));
            text += "\n[[cue]]\n";
            text += &line("at", self.lab.seconds_in(cue.step).into());
            text += &line("set", Value::Record(set.collect()));
        }
        text
    }

    /// A data file in or below the scene's folder is named relative to it, so that they can move together.
    fn portable(&self, name: &str, value: &Value, scene_path: &Path) -> Value {
        let is_path = self.params.declaration(name).is_ok_and(|param| matches!(param.kind, Kind::Path(_)));
        let relocated = || {
            let data = files::absolute(value.as_text().filter(|_| is_path)?.as_ref())?;
            let scene = files::absolute(scene_path)?;
            Some(match data.strip_prefix(scene.parent()?) {
                Ok(relative) => relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/").into(),
                Err(_) => data.to_string_lossy().as_ref().into(),
            })
        };
        relocated().unwrap_or_else(|| value.clone())
    }
}
