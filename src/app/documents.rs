//! Opening, saving and exporting, all off the UI thread.

use std::path::{Path, PathBuf};

use super::App;
use super::dialog::{Exhibit, Purpose};
use super::jobs::{Ending, ending};
use crate::engine::View;
use crate::files::{self, Draft};
use crate::labs::{self, Lab};
use crate::param::{Kind, Param};
use crate::plot::Overlay;
use crate::plot::export::{self, Film, Format, Studio};
use crate::scene::lesson::{Document, Lesson};
use crate::value::changes;
use crate::{Error, Result, Run, Scene, Task};

/// Shells refuse much longer lines.
const LONGEST_COMMAND: usize = 30_000;

/// Exported PNG files have two pixels to a point, for print.
const PNG_MAGNIFICATION: f32 = 2.0;

/// The parameter through which a lab reads a file like this.
fn reader_in(lab: &'static Lab, path: &Path) -> Option<&'static Param> {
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
pub fn check_figures(lesson: &Lesson, task: &Task) -> Result<()> {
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

fn saved(path: PathBuf) -> Result<Ending> {
    ending(move |app, _| app.inform(format!("Saved {}", path.display())))
}

impl App {
    pub(super) fn use_path(&mut self, purpose: Purpose, path: PathBuf) {
        self.remember_folder_of(&path);
        match purpose {
            Purpose::Open => self.open_file(path),
            Purpose::Data(param) => self.change(changes![param.name => path.to_string_lossy().as_ref()]),
            Purpose::SaveScene => {
                let Some(scene) = self.present_scene() else { return };
                self.start_job("Saving", move |_| scene.save(&path).and_then(|()| saved(path)));
            }
            Purpose::SaveRun => {
                let page = self.stage.page.clone();
                self.start_job_on_run("Saving", move |run, _| {
                    Scene { page, ..run.recording() }.save(&path).and_then(|()| saved(path))
                });
            }
            Purpose::Table(name) => {
                self.start_job_on_run("Exporting", move |run, _| {
                    files::save(&path, &run.table(name)?.to_csv()).and_then(|()| saved(path))
                });
            }
            Purpose::Picture(Some(exhibit), _) => self.export_figure(*exhibit, path),
            Purpose::Picture(None, _) => self.export_page(path),
        }
    }

    /// A data file goes to the present lab if that reads such files.
    pub(super) fn open_file(&mut self, path: PathBuf) {
        if let Some(param) = self.engine.status().and_then(|status| reader_in(status.snapshot.lab, &path)) {
            return self.use_path(Purpose::Data(param), path);
        }
        self.start_job("Opening", move |task| {
            let document = read(&path, task)?;
            ending(|app, _| app.open_document(document))
        });
    }

    pub(super) fn open_document(&mut self, document: Document) {
        match document {
            Document::Scene(scene) => self.load(*scene),
            Document::Lesson(lesson) => self.begin_lesson(lesson),
        }
    }

    fn export_figure(&mut self, exhibit: Exhibit, path: PathBuf) {
        let (theme, silenced) =
            (self.preferences.theme, self.engine.status().map(|status| status.snapshot.silenced.clone()));
        let ghost = self.stage.ghost.as_ref().and_then(|ghost| ghost.figure(&exhibit.name)).cloned();
        self.start_job("Exporting", move |_| {
            let overlay = Overlay {
                ghost: ghost.as_ref(),
                silenced: silenced.as_deref().unwrap_or_default(),
                ..Overlay::default()
            };
            let picture = || Studio::new([640, 480], theme).figure(&exhibit.figure, exhibit.camera, &overlay);
            let bytes = match Format::of(&path)? {
                Format::Svg => picture().into_bytes(),
                Format::Png => export::png(&picture(), PNG_MAGNIFICATION)?,
                Format::Csv => exhibit.figure.to_sheet().to_csv(),
                Format::Gif => {
                    return Err(Error::input(
                        "for a GIF of one figure, enlarge it and choose File, Export run as GIF",
                    ));
                }
            };
            files::save(&path, &bytes).and_then(|()| saved(path))
        });
    }

    fn export_page(&mut self, path: PathBuf) {
        let (theme, cameras, view) = (self.preferences.theme, self.stage.cameras.clone(), self.view());
        self.start_job_on_run("Exporting", move |run, task| {
            let (format, draft) = (Format::of(&path)?, Draft::create(&path)?);
            let picture = || Studio::new([1280, 720], theme).snapshot(&run.snapshot(&view), &cameras);
            let bytes = match format {
                Format::Svg => picture().into_bytes(),
                Format::Png => export::png(&picture(), PNG_MAGNIFICATION)?,
                Format::Gif => Film {
                    scene: run.recording(),
                    steps: run.state.step,
                    view,
                    cameras,
                    size: Film::SIZE,
                    theme,
                }
                .shoot(task)?,
                Format::Csv => {
                    return Err(Error::input(
                        "a CSV file holds one figure. Export it from that figure's own menu",
                    ));
                }
            };
            draft.finish(&bytes).and_then(|()| saved(path))
        });
    }

    pub(super) fn copy_command(&mut self) {
        self.start_job_on_run("", |run, _| {
            let (mut command, mut message) = (run.recording().command(), "Copied the command that repeats this run.");
            if command.len() > LONGEST_COMMAND {
                let (params, waves) = (run.state.params.clone(), run.state.waves.clone());
                command = Scene { params, waves, cues: Vec::new(), ..run.recording() }.command();
                message = "Copied the command for the present values. The moves are too many for one line: Save run keeps them.";
            }
            ending(move |app, context| {
                context.copy_text(command);
                app.inform(message.to_owned());
            })
        });
    }
}
