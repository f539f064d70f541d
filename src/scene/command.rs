//! A scene as a command line.

use super::{Motion, Mover, Scene, Shell, Track, Wave};
use crate::import::course::CourseFile;
use crate::import::samples::CourseOrigin;
use crate::labs::{self, inline_definition};
use crate::param::Params;
use crate::platform::files;
use crate::{Error, Result, Value};

/// `--at T:then` ends the cue at T, so that the changes after it make another.
pub const NEXT_CUE: &str = "then";

/// How a command names data files.
#[derive(Clone, Copy, PartialEq)]
pub enum Paths {
    AsGiven,
    /// Files get absolute paths, so that the command works from any folder.
    Absolute,
}

impl Scene {
    /// The words after `popscope run` that give this scene, starting from its lab's defaults.
    pub(crate) fn arguments(&self, paths: Paths) -> Vec<String> {
        let mut words = vec![self.lab.name.to_owned()];
        let mut option = |name: &str, value: String| words.extend([name.to_owned(), value]);
        let is_usual =
            |text: &&_| labs::find(self.lab.name).is_ok_and(|usual| usual.definition_text() == Some(text));
        if let Some(text) = self.lab.definition_text().filter(|text| !is_usual(text)) {
            option("--set", self.assignment(self.lab.name, &text.as_ref().into(), paths));
        }
        for (name, value) in self.params.changes_from(&self.lab.defaults()) {
            option("--set", self.assignment(&name, &value, paths));
        }
        for mover in &self.movers {
            match mover {
                Mover::Wave(wave) => option("--wave", wave.spelled()),
                Mover::Track(track) => option("--track", track.spelled(paths)),
            }
        }
        let mut last_step = None;
        for cue in self.cues.iter() {
            let time = self.lab.seconds_in(cue.step);
            if last_step.replace(cue.step) == Some(cue.step) {
                option("--at", format!("{time}:{NEXT_CUE}"));
            }
            for (name, value) in &cue.changes {
                option("--at", format!("{time}:{}", self.assignment(name, value, paths)));
            }
        }
        option("--seed", self.seed.to_string());
        if let Some(time) = self.time {
            option("--time", time.to_string());
        }
        words
    }

    fn assignment(&self, name: &str, value: &Value, paths: Paths) -> String {
        if let Some(text) = value.as_text().filter(|_| self.lab.is_redefined_by(name)) {
            return format!("{name}={}", inline_definition(text));
        }
        let path = self.absolute_path(name, value).filter(|_| paths == Paths::Absolute);
        let path = path.map(|path| Value::from(files::text_of(files::familiar(&path))));
        format!("{name}={}", bare(path.as_ref().unwrap_or(value)))
    }

    /// The `popscope run` line, quoted for a `shell`.
    pub(crate) fn command(&self, shell: Shell) -> String {
        self.command_line("run", shell)
    }

    /// The line that gives this scene to a `subcommand` of popscope, such as `render`, quoted for a `shell`.
    pub(crate) fn command_line(&self, subcommand: &str, shell: Shell) -> String {
        let words: Vec<String> =
            self.arguments(Paths::Absolute).iter().map(|word| shell.quote(word)).collect();
        format!("popscope {subcommand} {}", words.join(" "))
    }
}

/// The shortest text that `--set` reads back as this value.
fn bare(value: &Value) -> String {
    match value {
        Value::Text(text) if !text.is_empty() && Value::parse(text) == *value => text.clone(),
        Value::List(items) if items.iter().all(|item| item.as_text().is_none()) => {
            value.to_string().replace(' ', "")
        }
        _ => value.to_string(),
    }
}

impl Wave {
    pub(crate) const FORM: &str = "K=FROM:TO:PERIOD[:ramp][:arc]";

    fn spelled(&self) -> String {
        let flags =
            [(self.ramp, ":ramp"), (self.arc, ":arc")].map(|(is_set, flag)| if is_set { flag } else { "" });
        format!("{}={}:{}:{}{}", self.param, bare(&self.from), bare(&self.to), self.period, flags.concat())
    }

    /// Reads what follows `--wave`.
    pub(crate) fn parse(params: &Params, text: &str) -> Result<Self> {
        let malformed = || Error::malformed("--wave", Self::FORM, text);
        let (name, rest) = text.split_once('=').ok_or_else(malformed)?;
        let parts: Vec<&str> = rest.split(':').collect();
        let [from, to, period, flags @ ..] = parts.as_slice() else { return Err(malformed()) };
        let period = period.parse().map_err(|_| malformed())?;
        let wave = Self::new(params, name, &Value::parse(from), &Value::parse(to), period)?;
        flags.iter().try_fold(wave, |wave, flag| match *flag {
            "ramp" => Ok(Self { ramp: true, ..wave }),
            "arc" => wave.along_arc(),
            _ => Err(malformed()),
        })
    }
}

impl Track {
    const SLOPE: &str = ":slope";

    fn spelled(&self, paths: Paths) -> String {
        let origin = match &self.origin {
            CourseOrigin::File(file) => {
                let absolute = files::absolute(&file.path).filter(|_| paths == Paths::Absolute);
                file.spelled(absolute.as_deref().map_or(&file.path, files::familiar))
            }
            CourseOrigin::Samples(samples) => {
                Value::Record(samples.entries().into()).to_string().replace(' ', "")
            }
        };
        format!("{}={origin}{}", self.param.name, if self.is_slope { Self::SLOPE } else { "" })
    }

    /// Reads what follows `--track`.
    pub(crate) fn parse(params: &Params, text: &str) -> Result<Self> {
        let malformed = || Error::malformed("--track", "K=FILE:COLUMN[:time=COLUMN][:slope]", text);
        let (name, rest) = text.split_once('=').ok_or_else(malformed)?;
        let table = rest.strip_suffix(Self::SLOPE);
        if let Value::Record(keys) = Value::parse(table.unwrap_or(rest)) {
            let motion = Motion::of_track_keys(keys);
            let motion = if table.is_some() { motion.slope() } else { motion };
            return motion.mover(name.trim(), params)?.as_track().cloned().ok_or_else(malformed);
        }
        // The column itself may be called slope.
        let sloped = rest
            .strip_suffix(Self::SLOPE)
            .filter(|file| !files::exists(&files::path_of(file)))
            .and_then(CourseFile::parse);
        let is_slope = sloped.is_some();
        Self::new(
            params,
            name.trim(),
            sloped.or_else(|| CourseFile::parse(rest)).ok_or_else(malformed)?,
            is_slope,
        )
    }
}
