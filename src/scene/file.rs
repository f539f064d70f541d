//! Scene files.

use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;

use super::motion::{TrackEntry, WaveEntry};
use super::outline::{self, MOST_TOKENS};
use super::toml_text::{self, Assignments, FORMAT, MOST_BYTES, TomlText};
use super::{Cue, Mover, Scene, check_time, definition, starts_mover};
use crate::import::course::CourseFile;
use crate::import::samples::CourseOrigin;
use crate::labs::Lab;
use crate::param::Params;
use crate::platform::files;
use crate::{Error, Result, Value, labs};

/// What says how the rest of a file is to be read.
#[derive(Deserialize)]
struct Heading {
    format: Spanned<i64>,
    lab: Option<Spanned<String>>,
}

/// The keys of a [`SceneFile`].
const SCENE_KEYS: [&str; 13] = [
    "format", "lab", "title", "about", "seed", "page", "speed", "time", "start", "params", "cue", "wave",
    "track",
];

/// A scene's file without its lab's definition.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SceneFile {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    #[serde(rename = "lab")]
    _lab: IgnoredAny,
    title: Option<String>,
    #[serde(default)]
    about: String,
    seed: Option<u64>,
    page: Option<String>,
    speed: Option<Spanned<f64>>,
    time: Option<Spanned<f64>>,
    start: Option<Spanned<f64>>,
    #[serde(default)]
    params: Assignments,
    #[serde(default)]
    cue: Vec<CueEntry>,
    #[serde(default)]
    wave: Vec<WaveEntry<Spanned<String>>>,
    #[serde(default)]
    track: Vec<TrackEntry<Spanned<String>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CueList {
    cue: Vec<CueEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CueEntry {
    at: Spanned<f64>,
    set: Assignments,
}

/// The oldest format that can hold a scene of this `lab`, which is the one that most programs open.
fn format_for(lab: &Lab) -> i64 {
    if lab.definition.is_some() { FORMAT } else { 1 }
}

/// The lab that a file names or defines. With a definition comes the rest of the text, in which that is blanked out.
fn read_lab(source: &TomlText<'_>) -> Result<(Arc<Lab>, Option<String>)> {
    #[derive(Deserialize)]
    struct Named {
        lab: String,
    }
    let named_lab = || labs::find(&source.deserialize::<Named>().ok()?.lab).ok();
    let Heading { format, lab } = source.parse(FORMAT, || named_lab().map_or(1, |lab| format_for(lab)))?;
    let Some(name) = lab else {
        if *format.get_ref() == FORMAT {
            return source
                .at(0..0, Err(Error::input("the key `lab` is missing. A circuit has `lab = \"circuit\"`")));
        }
        source.deserialize::<SceneFile>()?;
        return source.at(0..0, Err(Error::input("the key `lab` is missing")));
    };
    let lab = source.at(name.span(), labs::find(name.get_ref()))?;
    let Some(usual) = &lab.definition else { return Ok((Arc::clone(lab), None)) };
    if *format.get_ref() < FORMAT {
        return source
            .at(format.span(), Err(Error::input(format!("a {} needs `format = {FORMAT}`", lab.name))));
    }
    definition::read(usual, source, &SCENE_KEYS).map(|(lab, rest)| (lab, Some(rest)))
}

/// An `error` about these `bytes` of a file's `text`. If they are a top-level key that has slipped into a table, it says so.
fn advised(error: Error, text: &str, bytes: Option<Range<usize>>) -> (Error, Option<Range<usize>>) {
    let definitions = labs::all().iter().filter_map(|lab| lab.definition.as_ref());
    let mut top_level = definitions.flat_map(|definition| definition.keys).chain(&SCENE_KEYS);
    let slipped = bytes.clone().and_then(|bytes| {
        let is_in_table = text.get(..bytes.start)?.lines().any(|line| line.trim_start().starts_with('['));
        let is_key = text.get(bytes.end..)?.trim_start().starts_with('=');
        top_level.find(|key| is_in_table && is_key && text.get(bytes.clone()) == Some(key))
    });
    match slipped {
        Some(key) => {
            (Error::input(format!("{error}. The scene's own `{key}` belongs above the first table")), bytes)
        }
        None => (error, bytes),
    }
}

/// Reads cues that are checked against the `declared` lab and parameters. A cue that redefines the lab replaces those.
fn read_cues(
    source: &TomlText<'_>,
    entries: Vec<CueEntry>,
    declared: &mut (Arc<Lab>, Params),
) -> Result<Vec<Cue>> {
    let read = |entry: CueEntry| {
        let changes = source.cue_changes(declared, entry.set)?;
        let seconds = source.at(entry.at.span(), check_time("the time of a cue", *entry.at.get_ref()))?;
        Ok(Cue { step: declared.0.steps_in(seconds), changes, by_user: false })
    };
    entries.into_iter().map(read).collect()
}

/// How the scene at `scene_path` names a `data` file. One in or below its folder is named relative to it, so that they can
/// move together. A scene with an empty path has no folder.
fn relocated(data: &Path, scene_path: &Path) -> Option<String> {
    let (data, scene) = (files::absolute(data)?, files::absolute(scene_path));
    Some(match scene.as_deref().and_then(|scene| files::relative_to(&data, scene.parent()?)) {
        Some(relative) => files::text_of(relative).replace(std::path::MAIN_SEPARATOR, "/"),
        None => files::text_of(data),
    })
}

impl Scene {
    /// The playback speeds that a scene can ask for, in model seconds per real second.
    pub(crate) const SPEEDS: RangeInclusive<f64> = 0.01..=100.0;

    /// Reads a scene file. An error names the file and the line.
    pub fn open(path: &Path) -> Result<Self> {
        Self::parse(&toml_text::read(path)?, path)
    }

    pub(crate) fn parse(text: &str, path: &Path) -> Result<Self> {
        Self::parse_placing(text, path).map_err(|(error, _)| error)
    }

    /// Like [`parse`](Self::parse), but an error comes with the bytes of the `text` that are at fault, if they are known.
    pub(crate) fn parse_placing(
        text: &str,
        path: &Path,
    ) -> std::result::Result<Self, (Error, Option<Range<usize>>)> {
        Self::parse_within(text, path, MOST_TOKENS)
    }

    /// Reads the `text` of a scene file, however long it is. Relative paths in it start at the working folder.
    pub fn from_text(text: &str) -> Result<Self> {
        let text = outline::tidied(text.to_owned());
        Self::parse_within(&text, Path::new(""), usize::MAX).map_err(|(error, _)| error)
    }

    fn parse_within(
        text: &str,
        path: &Path,
        most_tokens: usize,
    ) -> std::result::Result<Self, (Error, Option<Range<usize>>)> {
        let (whole, further_cues) =
            TomlText::split_within(text, path, most_tokens).map_err(|error| (error, None))?;
        let (lab, rest) = read_lab(&whole).map_err(|error| advised(error, text, whole.take_blamed()))?;
        let source = whole.with_text(rest.as_deref().unwrap_or(whole.text));
        let blamed = || [&source].into_iter().chain(&further_cues).find_map(TomlText::take_blamed);
        Self::read(&lab, &source, &further_cues).map_err(|error| advised(error, text, blamed()))
    }

    /// Reads the scene's own keys from a `source` that has no others.
    fn read(lab: &Arc<Lab>, source: &TomlText<'_>, further_cues: &[TomlText<'_>]) -> Result<Self> {
        let file: SceneFile = source.deserialize()?;
        let in_file = |error: Error| source.in_file(error);
        let mut scene = Self::of(lab);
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
        if let Some(start) = file.start {
            scene.start = source.at(start.span(), check_time("start", *start.get_ref()))?;
        }
        let mut declared = (Arc::clone(lab), scene.params.clone());
        let mut cues = read_cues(source, file.cue, &mut declared)?;
        for piece in further_cues {
            cues.extend(read_cues(piece, piece.deserialize::<CueList>()?.cue, &mut declared)?);
        }
        scene.cues = cues.into();
        for entry in file.wave {
            let name = entry.param.clone();
            source.at(
                name.span(),
                entry.wave(name.get_ref(), &scene.params).and_then(|wave| scene.add_wave(wave)),
            )?;
        }
        for entry in file.track {
            let name = entry.param.clone();
            scene.add_track(
                source.at(name.span(), entry.track(name.get_ref(), &scene.params, source.folder()))?,
            );
        }
        scene.check_cues().map_err(in_file)?;
        Ok(scene)
    }

    /// The place for a message: the file at `path`, with the first line that gives `key` a value which `is_meant`, if
    /// there is one.
    pub(crate) fn place_in(path: &Path, key: &str, is_meant: &dyn Fn(&str) -> bool) -> String {
        let text = super::toml_text::read(path).unwrap_or_default();
        let is_it = |line: &str| {
            let assignment = line.split('#').next().and_then(|code| code.split_once('='));
            assignment.is_some_and(|(name, value)| name.trim() == key && is_meant(value.trim()))
        };
        let line = text.lines().position(is_it).map(|index| format!(", line {}", index + 1));
        format!("{}{}", files::shown(path), line.unwrap_or_default())
    }

    /// Writes a scene file, or leaves the file at `path` as it was. A scene that is too large to open again
    /// is refused.
    pub fn save(&self, path: &Path) -> Result<()> {
        self.require_no_arrays()?;
        let (text, cue_ends) = self.toml_with_cue_ends(path);
        let pieces = outline::pieces(&text);
        let is_too_large =
            |piece: &&outline::Piece| piece.tokens > MOST_TOKENS || piece.bytes.end as u64 > MOST_BYTES;
        let Some(excess) = pieces.iter().find(is_too_large) else {
            return files::save(path, text.as_bytes());
        };
        let fitting_cues = cue_ends.partition_point(|end| *end <= excess.bytes.start);
        let advice = self.cues[..fitting_cues].last().map(|cue| {
            format!(
                ". Its cues fit until before {} s, so carry on from there, or save the values alone",
                self.lab.seconds_in(cue.step)
            )
        });
        Err(files::write_refusal(
            path,
            format!("the scene would be too large to open again{}", advice.unwrap_or_default()),
        ))
    }

    fn require_no_arrays(&self) -> Result<()> {
        match self.params.held.is_empty() {
            true => Ok(()),
            false => Err(Error::input(
                "a scene file cannot hold arrays that are in memory. Save those as a data file",
            )),
        }
    }

    /// The text of a scene file, with absolute paths. [`from_text`](Self::from_text) reads it.
    pub fn to_text(&self) -> Result<String> {
        self.require_no_arrays().map(|()| self.to_toml(Path::new("")))
    }

    /// The text of a file at `path`. It holds every parameter, so that a later change of a default cannot change the
    /// scene. A lab's definition has the defaults in it, so beside one only the other values are written.
    pub(crate) fn to_toml(&self, path: &Path) -> String {
        self.toml_with_cue_ends(path).0
    }

    /// The text of a scene file at `path`, and the byte offset at which each cue's table ends in it.
    fn toml_with_cue_ends(&self, path: &Path) -> (String, Vec<usize>) {
        // A circuit's knob may have letters that TOML allows only in quotation marks.
        let line = |key: &str, value: Value| match key.is_ascii() {
            true => format!("{key} = {value}\n"),
            false => format!("{} = {value}\n", Value::from(key)),
        };
        let has_motion = self.cues.iter().flat_map(|cue| &cue.changes).any(|(name, _)| starts_mover(name));
        let format =
            if has_motion || self.tracks().next().is_some() { FORMAT } else { format_for(&self.lab) };
        let mut text = format!("format = {format}\n");
        text += &line("lab", self.lab.name.into());
        text += &line("title", self.title.as_str().into());
        text += &format!("seed = {}\n", self.seed);
        text.extend((!self.about.is_empty()).then(|| line("about", self.about.as_str().into())));
        text.extend(self.page.as_deref().map(|page| line("page", page.into())));
        text.extend((self.speed != 1.0).then(|| line("speed", self.speed.into())));
        text.extend(self.time.map(|time| line("time", time.into())));
        text.extend((self.start > 0.0).then(|| line("start", self.start.into())));
        text.extend(self.lab.definition_text().map(|definition| format!("\n{definition}\n")));
        let written = self
            .params
            .iter()
            .filter(|(param, value)| self.lab.definition.is_none() || **value != param.default);
        let params: String =
            written.map(|(param, value)| line(param.name, self.portable(param.name, value, path))).collect();
        text.extend((!params.is_empty()).then(|| format!("\n[params]\n{params}")));
        for mover in &self.movers {
            let param = line("param", mover.param().into());
            match mover {
                Mover::Wave(wave) => {
                    text += &format!("\n[[wave]]\n{param}");
                    text += &line("from", wave.from.clone());
                    text += &line("to", wave.to.clone());
                    text += &line("period", wave.period.into());
                    text.extend(wave.ramp.then_some("ramp = true\n"));
                    text.extend(wave.arc.then_some("arc = true\n"));
                }
                Mover::Track(track) => {
                    text += &format!("\n[[track]]\n{param}");
                    match &track.origin {
                        CourseOrigin::File(CourseFile { path: file, value, time }) => {
                            text += &line(
                                "file",
                                relocated(file, path).unwrap_or_else(|| files::text_of(file)).into(),
                            );
                            text += &line("value", value.as_str().into());
                            text.extend((!time.is_empty()).then(|| line("time", time.as_str().into())));
                        }
                        CourseOrigin::Samples(samples) => {
                            text.extend(samples.entries().map(|(key, list)| line(&key, list)))
                        }
                    }
                    text.extend(track.is_slope.then_some("slope = true\n"));
                }
            }
        }
        let mut cue_ends = Vec::new();
        for cue in self.cues.iter() {
            let set =
                cue.changes.iter().map(|(name, value)| (name.clone(), self.portable(name, value, path)));
            text += "\n[[cue]]\n";
            text += &line("at", self.lab.seconds_in(cue.step).into());
            text += &line("set", Value::Record(set.collect()));
            cue_ends.push(text.len());
        }
        (text, cue_ends)
    }

    /// A parameter's `value` as it is saved.
    fn portable(&self, name: &str, value: &Value, scene_path: &Path) -> Value {
        let data = self.absolute_path(name, value);
        data.and_then(|data| relocated(&data, scene_path)).map_or_else(|| value.clone(), Value::from)
    }

    /// The file that a `value` names, if the parameter of this `name` holds a path.
    pub(super) fn absolute_path(&self, name: &str, value: &Value) -> Option<PathBuf> {
        files::absolute(&files::path_of(self.path_in(name, value)?))
    }
}
