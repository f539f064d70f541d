//! Reading whatever file the user opens.

use std::path::Path;

use crate::engine::View;
use crate::labs::{self, Lab};
use crate::param::{Kind, Param};
use crate::platform::files;
use crate::scene::lesson::{Document, Lesson};
use crate::value::changes;
use crate::{Result, Run, Scene, Task};

/// The parameter through which a lab reads a file like this.
pub fn reader_in(lab: &'static Lab, path: &Path) -> Option<&'static Param> {
    let extension = files::extension(path);
    lab.params.iter().find(
        |param| matches!(param.kind, Kind::Path(extensions) if extensions.contains(&extension.as_str())),
    )
}

/// A scene or a lesson, or for a data file the recordings lab with that file.
pub fn read(path: &Path, task: &Task) -> Result<Document> {
    let recordings = labs::find("recordings")?;
    if let Some(param) = reader_in(recordings, path) {
        let scene =
            Scene::of(recordings).changed(&changes![param.name => path.to_string_lossy().as_ref()])?;
        return Ok(Document::Scene(Box::new(scene)));
    }
    let document = Document::open(path)?;
    if let Document::Lesson(lesson) = &document {
        check_figures(lesson, task)?;
    }
    Ok(document)
}

/// Builds each step that names figures, because only a built scene knows which it has.
fn check_figures(lesson: &Lesson, task: &Task) -> Result<()> {
    task.begin(lesson.steps.len() as u64);
    lesson.steps.iter().try_for_each(|step| {
        if !step.figures.is_empty() {
            let view = View { figures: step.figures.clone(), ..View::default() };
            Run::start(&step.scene, &task.part())
                .and_then(|run| run.check_view(&view))
                .map_err(|error| error.at(&step.figures_place))?;
        }
        task.advance(1)
    })
}
