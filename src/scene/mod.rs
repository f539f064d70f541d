//! Scenes: a lab with its parameters and what happens to them over time.

mod command;
mod cue;
mod definition;
mod description;
mod file;
pub(crate) mod lesson;
#[cfg(feature = "cli")]
pub(crate) mod link;
mod motion;
mod mover;
mod outline;
mod overruling;
mod plain;
pub(crate) mod presets;
mod revision;
mod shell;
#[cfg(test)]
mod tests;
mod toml_text;
mod track;
mod wave;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use command::{NEXT_CUE, Paths};
pub(crate) use cue::{Cue, Cues};
pub use motion::Motion;
pub(crate) use motion::{moved_by, starts_mover};
pub(crate) use mover::Mover;
pub(crate) use plain::{PlainParams, PlainScene};
pub(crate) use revision::Revision;
pub(crate) use shell::Shell;
pub(crate) use toml_text::MOST_BYTES;
pub(crate) use track::Track;
pub(crate) use wave::Wave;

use crate::data::HeldFile;
use crate::import::course::CourseFile;
use crate::labs::{self, Lab};
use crate::param::{Kind, Params};
use crate::platform::files;
use crate::value::{Changes, changes_of};
use crate::{DataArray, Error, Result, Task, Value};

/// The latest model time that a cue or a run can name, in seconds: about eleven days.
pub(crate) const LATEST_TIME: f64 = 1e6;

/// A lab, its parameters, a seed, and changes over time. It fixes every number of a [`Run`](crate::Run).
#[derive(Clone)]
pub struct Scene {
    pub(crate) lab: Arc<Lab>,
    pub(crate) title: String,
    /// A sentence or two on what to look at.
    pub(crate) about: String,
    pub(crate) seed: u64,
    pub(crate) params: Params,
    pub(crate) cues: Cues,
    pub(crate) movers: Vec<Mover>,
    /// The title of the page to open on.
    pub(crate) page: Option<String>,
    /// Model seconds per real second when the window opens the scene.
    pub(crate) speed: f64,
    /// Seconds that the command line runs for, unless told otherwise.
    pub(crate) time: Option<f64>,
    /// The model time, in seconds, to which the window runs at once when it opens the scene.
    pub(crate) start: f64,
}

impl Scene {
    pub(crate) fn of(lab: &Arc<Lab>) -> Self {
        Self {
            lab: Arc::clone(lab),
            title: lab.title.to_owned(),
            about: String::new(),
            seed: 1,
            params: lab.defaults(),
            cues: Cues::default(),
            movers: Vec::new(),
            page: None,
            speed: 1.0,
            time: None,
            start: 0.0,
        }
    }

    /// A lab's defaults or a preset by name, or else the scene file at this path. With the feature `cli` it takes a link too.
    pub fn load(name_or_path: &str) -> Result<Self> {
        #[cfg(feature = "cli")]
        if link::is_link(name_or_path) && !files::is_file(&files::path_of(name_or_path)) {
            return Self::of_link(name_or_path);
        }
        Self::load_near(name_or_path, Path::new(""))
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        let preset =
            || presets::all().iter().find(|preset| preset.name == name).map(|preset| preset.scene.clone());
        labs::find(name).ok().map(Self::of).or_else(preset)
    }

    /// A lab's defaults or a preset by `name`, or else the scene file at that path, relative to `folder`.
    pub(crate) fn load_near(name: &str, folder: &Path) -> Result<Self> {
        if let Some(scene) = Self::named(name) {
            return Ok(scene);
        }
        let path = folder.join(files::path_of(name));
        if name.contains(['/', '\\', '.']) || files::is_file(&path) {
            return Self::open(&path);
        }
        let names =
            labs::all().iter().map(|lab| lab.name).chain(presets::all().iter().map(|preset| preset.name));
        Err(Error::unknown("lab or preset", name, names))
    }

    /// The file that [`load_near`](Self::load_near) reads, unless this is a lab's or a preset's `name`.
    pub(crate) fn file_of(name: &str, folder: &Path) -> Option<PathBuf> {
        Self::named(name).is_none().then(|| folder.join(files::path_of(name)))
    }

    /// Sets parameters together, from the start. A wave or a track on one of them stops.
    pub fn set<'a>(self, values: impl IntoIterator<Item = (&'a str, Value)>) -> Result<Self> {
        self.changed(&changes_of(values))
    }

    pub(crate) fn changed(mut self, changes: &[(String, Value)]) -> Result<Self> {
        let (lab, params) = self.lab.revised(&self.params, changes)?;
        lab.check(&params)?;
        if lab.dt != self.lab.dt {
            self.cues
                .edit()
                .iter_mut()
                .for_each(|cue| cue.step = lab.steps_in(self.lab.seconds_in(cue.step)));
        }
        if !Arc::ptr_eq(&lab, &self.lab) {
            self.movers = self.movers.iter().filter_map(|mover| mover.among(&params)).collect();
        }
        (self.lab, self.params) = (lab, params);
        self.movers.retain(|mover| changes.iter().all(|(name, _)| name != mover.param()));
        Ok(self)
    }

    /// Replaces the seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The seed of everything random.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Every parameter with its value at the start, in the order of [`describe`](Self::describe).
    pub fn params(&self) -> Vec<(&'static str, Value)> {
        self.params.iter().map(|(param, value)| (param.name, value.clone())).collect()
    }

    /// Makes runs end at a model time in `seconds`, as `--time` does, and not once they have settled.
    pub fn ending_at(self, seconds: f64) -> Result<Self> {
        Ok(Self { time: Some(check_time("time", seconds)?), ..self })
    }

    /// The model time, in seconds, to which the window runs at once when it opens the scene.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The model seconds that the window plays in a real second.
    pub fn speed(&self) -> f64 {
        self.speed
    }

    /// Changes parameters together at the model time of `seconds`, as `--at` does.
    pub fn set_at<'a>(
        self,
        seconds: f64,
        values: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<Self> {
        self.cued(seconds, changes_of(values))
    }

    pub(crate) fn cued(mut self, seconds: f64, changes: Changes) -> Result<Self> {
        self.add_cue(seconds, changes)?;
        self.check_cues().map(|()| self)
    }

    /// Gives a scene of the `recordings` lab `arrays` that are in memory. It reads them as if they were in a file of this
    /// `name`, after any that it has. Lists of one length count as the columns of a table. Such a scene cannot be saved or fitted.
    ///
    /// ```
    /// use popscope::{DataArray, Run, Scene};
    ///
    /// let degrees = Vec::from_iter((0..40).map(|trial| f64::from(135 * trial % 360)));
    /// let counts = |angle: &f64| [0.0, 120.0, 240.0].map(|best| (20.0 + 15.0 * (angle - best).to_radians().cos()).round());
    /// let counts = DataArray::Numbers { shape: vec![40, 3], values: degrees.iter().flat_map(counts).collect() };
    /// let scene = Scene::load("recordings")?
    ///     .with_arrays("trials", [("counts", counts), ("angle", degrees.into())])?
    ///     .set([("activity", "counts".into()), ("direction", "angle".into()), ("duration", 0.5.into())])?;
    /// assert!(Run::new(&scene)?.readout("error_linear")?.as_number().unwrap() < 3.0);
    /// # Ok::<(), popscope::Error>(())
    /// ```
    pub fn with_arrays<'a>(
        mut self,
        name: &str,
        arrays: impl IntoIterator<Item = (&'a str, DataArray)>,
    ) -> Result<Self> {
        if self.lab.name != labs::RECORDINGS {
            return Err(Error::input(format!(
                "only the lab {} reads arrays, and not {}",
                labs::RECORDINGS,
                self.lab.name
            )));
        }
        let arrays = arrays.into_iter().map(|(name, array)| (name.to_owned(), array));
        self.params.held.push(HeldFile::new(name, arrays.collect())?);
        Ok(self)
    }

    /// Lets the parameter of this `name` move from the start, in place of whatever moved it.
    pub fn moving(mut self, name: &str, motion: Motion) -> Result<Self> {
        match motion.mover(name, &self.params)? {
            Mover::Wave(wave) => self.add_wave(wave)?,
            Mover::Track(track) => self.add_track(track.read(&Task::default())?),
        }
        Ok(self)
    }

    /// Adds a cue after any others at the same time. [`check_cues`](Self::check_cues) validates it.
    pub(crate) fn add_cue(&mut self, seconds: f64, changes: Changes) -> Result<()> {
        let step = self.lab.steps_in(check_time("the time of a cue", seconds)?);
        let place = self.cues.partition_point(|cue| cue.step <= step);
        self.cues.edit().insert(place, Cue { step, changes, by_user: false });
        Ok(())
    }

    /// Adds a wave, in place of whatever moved its parameter.
    pub(crate) fn add_wave(&mut self, wave: Wave) -> Result<()> {
        wave.check(&self.lab, &self.params)?;
        Mover::Wave(wave).join(&mut self.movers);
        Ok(())
    }

    pub(crate) fn add_track(&mut self, track: Track) {
        Mover::Track(Box::new(track)).join(&mut self.movers);
    }

    /// Lets the parameter of this `name` follow a `column` of the data file at `path`, as `--track` does. A vector takes several
    /// columns, with commas between. The file is read when a run starts.
    pub fn track(mut self, name: &str, path: &Path, column: &str) -> Result<Self> {
        let file = CourseFile { path: path.to_owned(), value: column.to_owned(), time: String::new() };
        self.add_track(Track::new(&self.params, name, file, false)?);
        Ok(self)
    }

    /// The model time, in seconds, of the first cue up to the scene's [`start`](Self::start) that sets or moves the parameter
    /// of this `name`. A value from [`set`](Self::set) holds only until then.
    pub fn overruled_at(&self, name: &str) -> Option<f64> {
        let mut early = self.cues.iter().take_while(|cue| cue.step <= self.lab.steps_in(self.start));
        let first = early.find(|cue| cue.changes.iter().any(|change| moved_by(change) == name));
        first.map(|cue| self.lab.seconds_in(cue.step))
    }

    pub(crate) fn tracks(&self) -> impl Iterator<Item = &Track> {
        self.movers.iter().filter_map(Mover::as_track)
    }

    /// This scene with its tracks' samples, so that its runs need not each read them.
    pub(crate) fn with_tracks_read(mut self, task: &Task) -> Result<Self> {
        let read: Vec<Track> = self.tracks().map(|track| track.read(task)).collect::<Result<_>>()?;
        let tracks = self
            .movers
            .iter_mut()
            .filter_map(|mover| if let Mover::Track(track) = mover { Some(track) } else { None });
        for (track, own) in tracks.zip(&read) {
            track.as_mut().clone_from(own);
            track.align(read.iter().map(Track::course));
        }
        Ok(self)
    }

    /// The data files that a run may read, at its start or after a cue.
    pub fn data_files(&self) -> BTreeSet<PathBuf> {
        let mut params = self.params.clone();
        let mut paths = BTreeSet::from_iter(self.lab.files(&params));
        paths.extend(self.tracks().flat_map(|track| track.origin.files()));
        let rebuilds =
            |(name, _): &(String, Value)| self.params.declaration(name).is_ok_and(|param| param.structural);
        for cue in self.cues.iter().filter(|cue| cue.changes.iter().any(rebuilds)) {
            params = params.with(&cue.changes).unwrap_or(params);
            paths.extend(self.lab.files(&params));
        }
        paths
    }

    /// The path that a `value` is, if it is not empty and the parameter of this `name` holds paths.
    fn path_in<'a>(&self, name: &str, value: &'a Value) -> Option<&'a str> {
        let holds_paths =
            self.params.declaration(name).is_ok_and(|param| matches!(param.kind, Kind::Path(_)));
        value.as_text().filter(|path| holds_paths && !path.is_empty())
    }

    /// Whether a track follows a file, arrays stand for one, or a parameter holds a path at the start or after a cue. It looks at no file.
    pub(crate) fn names_a_file(&self) -> bool {
        let is_path = |name: &str, value: &Value| self.path_in(name, value).is_some();
        self.tracks().any(|track| track.origin.file().is_some())
            || !self.params.held.is_empty()
            || self.params.iter().any(|(param, value)| is_path(param.name, value))
            || self.cues.iter().flat_map(|cue| &cue.changes).any(|(name, value)| is_path(name, value))
    }

    /// Plays the cues on the parameters alone, so that a bad one is refused before the run starts.
    pub(crate) fn check_cues(&self) -> Result<()> {
        let play = |(lab, params): (Arc<Lab>, Params), cue: &Cue| {
            let place = || format!("the cue at {} s", self.lab.seconds_in(cue.step));
            let played = after_cue(&lab, &params, &cue.changes)
                .and_then(|(lab, params)| lab.check(&params).map(|()| (lab, params)));
            played.map_err(|error| error.at(place()))
        };
        self.cues.iter().try_fold((Arc::clone(&self.lab), self.params.clone()), play).map(drop)
    }
}

/// Those `changes` that are no interventions, and so still hold after their moment.
pub(crate) fn lasting(changes: &[(String, Value)]) -> Changes {
    changes.iter().filter(|(name, _)| !labs::is_intervention(name)).cloned().collect()
}

/// The [revised](Lab::revised) lab and its parameters after the `changes` of a cue, which cannot change the length of a step.
pub(crate) fn after_cue(
    lab: &Arc<Lab>,
    params: &Params,
    changes: &[(String, Value)],
) -> Result<(Arc<Lab>, Params)> {
    let (revised, params) = lab.revised(params, &lasting(changes))?;
    revised.interventions_in(changes)?;
    Mover::started_by(changes, &revised, &params, 0.0)?;
    if revised.dt != lab.dt {
        return Err(Error::input(format!("dt cannot change from {} to {} during a run", lab.dt, revised.dt)));
    }
    Ok((revised, params))
}

/// `seconds`, if a run can reach that time.
pub(crate) fn check_time(what: &str, seconds: f64) -> Result<f64> {
    if (0.0..=LATEST_TIME).contains(&seconds) {
        return Ok(seconds);
    }
    Err(Error::input(format!("{what} must be from 0 to {LATEST_TIME} seconds, not {seconds}")))
}
