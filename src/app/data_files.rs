//! The actions of giving a scene its data files.

use std::path::{Path, PathBuf};

use super::App;
use super::documents;
use super::provenance::Provenance;
use super::storage::{Visit, VisitId};
use crate::import::samples::CourseOrigin;
use crate::labs::{LESION, LESION_FRACTION};
use crate::param::{Kind, Param, Params};
use crate::platform::files;
use crate::scene::{Cues, Mover, PlainScene};
use crate::value::{Changes, changes};
use crate::{Result, Scene, Value, data};

/// A scene that could not be opened without some files, and waits for the user to find them.
pub struct MissingFiles {
    pub visit: Visit,
    pub paths: Vec<PathBuf>,
    /// The [origin](crate::engine::Shown::origin) that the scene is shown with, if it opens after all.
    pub origin: u64,
}

impl MissingFiles {
    pub fn of(scene: &Scene, origin: u64) -> Option<Self> {
        let paths: Vec<PathBuf> =
            scene.data_files().into_iter().filter(|path| !files::exists(path)).collect();
        (!paths.is_empty()).then(|| Self { visit: Visit::of(PlainScene::new(scene.clone())), paths, origin })
    }

    pub fn names(&self) -> String {
        let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.paths.iter().map(name).collect::<Vec<_>>().join(", ")
    }

    /// Whether any of the `chosen` files has the name of a missing one.
    pub fn is_among(&self, chosen: &[PathBuf]) -> bool {
        self.paths.iter().any(|path| namesake(path, chosen).is_some())
    }

    /// A `scene` with the `chosen` files in place of the missing ones, and all its other values as they were.
    fn mended(&self, scene: PlainScene, chosen: &[PathBuf]) -> Result<PlainScene> {
        let mut scene = scene.resolve()?;
        let only = documents::main_data_file(chosen).filter(|_| self.paths.len() == 1);
        let found = |name: &Value| {
            let name = files::path_of(name.as_text().filter(|name| !name.is_empty())?);
            let missing = self.paths.iter().find(|path| path.ends_with(&name) && !files::exists(path))?;
            namesake(missing, chosen).or(only).map(|path| Value::from(files::text_of(path)))
        };
        let mended = |(param, value): (&Param, &Value)| {
            let value = match (&param.kind, value.as_list()) {
                (Kind::Path(_), _) => found(value).unwrap_or_else(|| value.clone()),
                (_, Some(names)) if !param.file_extensions.is_empty() => {
                    names.iter().map(|name| found(name).unwrap_or_else(|| name.clone())).collect()
                }
                _ => value.clone(),
            };
            (param.name.to_owned(), value)
        };
        // Every value is named, so that none is reset for the new file.
        scene.params = scene.params.with(&scene.params.iter().map(mended).collect::<Changes>())?;
        for mover in &mut scene.movers {
            if let Mover::Track(track) = mover
                && let CourseOrigin::File(file) = &mut track.origin
                && let Some(path) = found(&files::text_of(&file.path).into())
            {
                file.path = files::path_of(path.as_text().unwrap_or_default());
            }
        }
        Ok(PlainScene::new(scene))
    }
}

fn namesake<'a>(path: &Path, chosen: &'a [PathBuf]) -> Option<&'a PathBuf> {
    chosen.iter().find(|other| other.file_name() == path.file_name())
}

/// The folder in which the files are sought that the list of this `name` holds.
pub fn home_of_further_files(params: &Params, name: &str) -> Option<PathBuf> {
    let data = params.value(params.declaration(name).ok()?.reset_with?).as_text()?;
    files::absolute(data::home_of(&files::absolute(&files::path_of(data))?))
}

/// The name of the data file that the `params` choose, without its extension. A spike sorter's output goes by its folder.
pub fn name_of_data(params: &Params) -> Option<String> {
    let is_data =
        |(param, _): &(&Param, &Value)| matches!(param.kind, Kind::Path(_)) && (param.applies)(params);
    let path = params
        .iter()
        .filter(is_data)
        .find_map(|(_, value)| value.as_text().filter(|text| !text.is_empty()))?;
    let path = files::absolute(&files::path_of(path))?;
    data::sorter_folder_of(&path).map_or(path.file_stem(), Path::file_name).map(files::text_of)
}

/// Whether any of the `changes` chooses a data file.
pub fn chooses_a_file(params: &Params, changes: &Changes) -> bool {
    changes
        .iter()
        .any(|(name, _)| params.declaration(name).is_ok_and(|param| matches!(param.kind, Kind::Path(_))))
}

impl App {
    /// Makes `changes` that choose a data file. That starts a new run from the present values, so that the file is read
    /// anew, and nothing of the last one is left in the run's history.
    pub(super) fn change_file(&mut self, changes: &Changes) -> Result<()> {
        let Some((scene, before)) = self.bench.latest_scene().zip(self.bench.engine.params()) else {
            return Ok(());
        };
        let mut params = scene.lab.change(&before, changes)?;
        let is_main_file =
            |param: &Param| matches!(param.kind, Kind::Path(_)) && !param.is_reset_by_another();
        let course = self.panels.course.clone();
        if params.differences(&before).any(|(param, _)| is_main_file(param)) {
            // A lesion counts neurons, and the next file has others.
            let fresh = course
                .as_ref()
                .map_or_else(|| scene.lab.defaults(), |course| course.step().scene.params.clone());
            params = params
                .with(&[LESION.to(fresh.get(LESION)), LESION_FRACTION.to(fresh.get(LESION_FRACTION))])?;
        }
        let visit = if course.is_some() { self.provenance.visit } else { VisitId::default() };
        let scene = Scene { params, cues: Cues::default(), time: None, start: 0.0, ..scene };
        self.load(scene, course, Provenance { visit, ..self.provenance.clone() });
        Ok(())
    }

    /// Opens the data file at `path` in the parameter of this `name`.
    pub(super) fn open_data(&mut self, name: &str, path: &Path) {
        // A goal is set for the step's own data, and other data could meet it unearned.
        if self.panels.course.as_ref().is_some_and(|course| !course.takes_file_in(name)) {
            self.leave_course();
        }
        let changes = match &self.panels.course {
            Some(course) => course.open_data(name, path, &mut self.panels.notebook),
            None => changes![name => files::text_of(path)],
        };
        self.change(changes);
        if self.bench.engine.shown().is_some_and(|shown| shown.lab.name == documents::DATA_LAB) {
            self.panels.begin_walkthrough();
        }
    }

    /// Adds the files at `paths` to the list of this `name`.
    pub(super) fn add_further_files(&mut self, name: &str, paths: &[PathBuf]) {
        let Some(params) = self.bench.engine.params() else { return };
        let Some(home) = home_of_further_files(&params, name) else { return };
        let mut names = params.value(name).as_list().unwrap_or_default().to_vec();
        for path in paths {
            let added = Value::from(files::text_of(path.strip_prefix(&home).unwrap_or(path)));
            names.extend((!names.contains(&added)).then_some(added));
        }
        self.change(changes![name => Value::List(names)]);
    }

    /// Opens the scene that waits for files, with the `chosen` ones.
    pub(super) fn supply_missing_files(&mut self, chosen: &[PathBuf]) -> Result<()> {
        let Some(missing) = &self.missing else { return Ok(()) };
        let Visit { scene, pin, .. } = missing.visit.clone();
        let (scene, pin) =
            (missing.mended(scene, chosen)?, pin.and_then(|run| missing.mended(run, chosen).ok()));
        self.reopen(Visit { scene, pin, ..missing.visit.clone() })?;
        let remark =
            "The kept settings now apply to the chosen file. If that is another recording, open it anew.";
        self.panels.notices.advise(remark.to_owned());
        Ok(())
    }
}
