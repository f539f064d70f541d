//! Reading whatever file the user opens.

use std::path::{Path, PathBuf};

use super::provenance::Provenance;
use crate::data::SORTER_TIMES_FILE;
use crate::experiment::check;
use crate::homework::{HandIn, grade};
use crate::labs::{self, Lab};
use crate::param::{Kind, Param};
use crate::platform::files::{self, Entry};
use crate::scene::lesson::{Document, Step};
use crate::value::changes;
use crate::{Error, Result, Scene, Task};

/// The lab that a data file opens in, unless the present one reads it.
pub const DATA_LAB: &str = "recordings";

/// The formats that [`DATA_LAB`] reads, as a message names them. Most have several extensions.
const DATA_FORMATS: &str = "CSV, xlsx, MATLAB, NumPy, HDF5 or NWB";

/// Something to show, and the file that it was read from.
#[derive(Clone)]
pub struct Opening {
    pub document: Document,
    pub path: Option<PathBuf>,
}

impl Opening {
    /// The scene that shows a data file, if that is what was opened.
    pub(super) fn data_scene(&self) -> Option<&Scene> {
        let Document::Scene(scene) = &self.document else { return None };
        reader_in(labs::find(DATA_LAB).ok()?, self.path.as_ref()?).map(|_| scene.as_ref())
    }

    pub(super) fn provenance(&self) -> Provenance {
        let path = self.path.as_deref().and_then(files::absolute);
        match &self.document {
            Document::Scene(_) => Provenance {
                stamp: path.as_deref().map(files::stamp),
                scene_file: path.filter(|_| self.data_scene().is_none()),
                ..Provenance::default()
            },
            Document::Lesson(lesson) => {
                let scene_files = lesson.steps.iter().filter_map(|step| step.script.scene_file.clone());
                Provenance {
                    lesson_files: scene_files.chain(path.clone()).collect(),
                    lesson_file: path,
                    ..Provenance::default()
                }
            }
        }
    }
}

impl From<Scene> for Opening {
    fn from(scene: Scene) -> Self {
        Self { document: Document::Scene(Box::new(scene)), path: None }
    }
}

/// What the user means by the files that they have chosen together.
pub enum Selection {
    /// One student's work, to go on with.
    HandIn(PathBuf),
    /// A class's work, to make a table of.
    HandIns,
    /// Scenes and lessons, of which one is to be opened.
    Documents(Vec<PathBuf>),
    /// Most likely a data file.
    Other(PathBuf),
}

impl Selection {
    /// The meaning of the files at `paths`, of which there must be some.
    pub fn of(paths: &[PathBuf]) -> Self {
        let documents: Vec<_> =
            paths.iter().filter(|path| files::extension(path) == "toml").cloned().collect();
        let main = main_data_file(paths).unwrap_or(&paths[0]);
        let is_sorters =
            |path: &Path| path.ends_with(SORTER_TIMES_FILE) || files::is_file(&path.join(SORTER_TIMES_FILE));
        let hand_ins =
            || grade::files_among(paths).0.into_iter().filter(|path| HandIn::is_likely_at(path)).count();
        match paths {
            [only] if HandIn::is_likely_at(only) => Self::HandIn(only.clone()),
            _ if !documents.is_empty() => Self::Documents(documents),
            _ if !is_sorters(main) && hand_ins() > 0 => Self::HandIns,
            _ => Self::Other(main.clone()),
        }
    }
}

/// The data file that the others among `paths` most likely belong to: a spike sorter's, or else the largest.
pub fn main_data_file(paths: &[PathBuf]) -> Option<&PathBuf> {
    let rank = |path: &&PathBuf| {
        let is_data = labs::find(DATA_LAB).is_ok_and(|lab| reader_in(lab, path).is_some());
        let bytes = if let Ok(Entry::File { bytes }) = files::entry(path) { bytes } else { u64::MAX };
        (path.ends_with(SORTER_TIMES_FILE), is_data, bytes)
    };
    paths.iter().rev().max_by_key(rank)
}

/// The parameter through which the `lab` reads a file of the type of `path`, if it has one.
pub fn reader_in<'a>(lab: &'a Lab, path: &Path) -> Option<&'a Param> {
    // A spike sorter's folder holds NumPy files.
    let extension = if files::is_folder(path) { "npy".to_owned() } else { files::extension(path) };
    lab.params.iter().find(
        |param| matches!(param.kind, Kind::Path(extensions) if extensions.contains(&extension.as_str())),
    )
}

/// Reads the lesson among the files at `paths`, since the others are then its scenes, or else the first file. A file that
/// cannot be read may be that lesson, so its error comes before any scene.
pub fn read_main(mut paths: Vec<PathBuf>, task: &Task) -> Result<(Document, PathBuf)> {
    if paths.len() > 1 {
        paths.sort_by_cached_key(|path| match Document::open(path) {
            Ok(Document::Lesson(_)) => 0,
            Err(_) => 1,
            Ok(Document::Scene(_)) => 2,
        });
    }
    let path = paths.swap_remove(0);
    Ok((read(&path, task)?, path))
}

/// Reads a scene or a lesson. A data file gives a scene of the recordings lab with that file.
pub fn read(path: &Path, task: &Task) -> Result<Document> {
    let recordings = labs::find(DATA_LAB)?;
    if let Some(param) = reader_in(recordings, path) {
        let scene = Scene::of(recordings).changed(&changes![param.name => files::text_of(path)])?;
        return Ok(Document::Scene(Box::new(scene)));
    }
    let document = Document::open(path).map_err(|error| with_known_kinds(error, path))?;
    if files::is_on_site(path) {
        keep_to_site(&document).map_err(|error| error.at(files::shown(path)))?;
    }
    if let Document::Lesson(lesson) = &document {
        check::figures(lesson, task)?;
    }
    Ok(document)
}

/// Adds the supported formats to the `error` for a file of unknown type. Such a file is tried as a scene, and that
/// error alone would puzzle someone who has dropped a script or a picture.
fn with_known_kinds(error: Error, path: &Path) -> Error {
    if ["toml", ""].contains(&files::extension(path).as_str()) || !files::is_file(path) {
        return error;
    }
    let name = files::shown(path);
    Error::input(format!(
        "{name} is no scene, lesson or data file. Those are TOML, {DATA_FORMATS} files.\n\
         Read as a scene: {error}"
    ))
}

/// Refuses a document that names a file outside the site. What a link has opened may read none of the user's files.
fn keep_to_site(document: &Document) -> Result<()> {
    let paths: Vec<PathBuf> = match document {
        Document::Scene(scene) => scene.data_files().into_iter().collect(),
        Document::Lesson(lesson) => {
            let read =
                |step: &Step| step.scene.data_files().into_iter().chain(step.script.scene_file.clone());
            lesson.steps.iter().flat_map(read).collect()
        }
    };
    let refusal = |path: &PathBuf| Error::input(format!("{} is not a file of this site", files::shown(path)));
    paths.iter().find(|path| !files::is_on_site(path)).map(refusal).map_or(Ok(()), Err)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_message_names_the_format_of_every_extension_that_is_read() {
        let param = reader_in(labs::find(DATA_LAB).unwrap(), Path::new("a.csv")).unwrap();
        let Kind::Path(extensions) = param.kind else { panic!("{} holds no path", param.name) };
        for extension in extensions {
            let format = match *extension {
                "csv" | "tsv" | "txt" | "tab" | "dat" => "CSV",
                "mat" => "MATLAB",
                "npy" | "npz" => "NumPy",
                "h5" | "hdf5" => "HDF5",
                "nwb" => "NWB",
                other => other,
            };
            assert!(DATA_FORMATS.contains(format), "{extension}");
        }
    }
}
