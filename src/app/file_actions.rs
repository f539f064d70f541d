//! The actions of asking for files, and of reading or writing those that the user has named.

use std::path::{Path, PathBuf};

use super::App;
use super::data_files::{home_of_further_files, name_of_data};
use super::documents::{self, Selection, reader_in};
use super::jobs::{FigureExport, Job, PageExport, RunJob};
use super::panels::Dialog;
use super::provenance::Provenance;
use super::purpose::{PaperSize, Purpose};
use crate::engine::Speed;
use crate::platform::files::{self, Outputs};
use crate::platform::{Downloads, desktop, dialog};
use crate::scene::PlainScene;
use crate::{Error, Result};

impl App {
    /// The size at which a page was last exported for a journal, or else a figure, as the `purpose` has it.
    fn last_paper_size(&mut self, purpose: &Purpose) -> &mut Option<PaperSize> {
        &mut self.paper_sizes[usize::from(matches!(purpose, Purpose::Page(_)))]
    }

    pub(super) fn ask_for_path(&mut self, mut purpose: Purpose) {
        let earlier = *self.last_paper_size(&purpose);
        if let Some((size, earlier)) = purpose.paper_size().zip(earlier) {
            *size = earlier;
        }
        let lab = self.bench.engine.shown().map_or("scene", |shown| shown.lab.name);
        let (purpose, scene_file) = match purpose {
            Purpose::HandIn(_) => (Purpose::HandIn(self.panels.notebook.portfolio().student.clone()), None),
            Purpose::AddStep => (purpose, self.preferences.own_lesson.clone()),
            _ => (purpose, self.provenance.scene_file.clone()),
        };
        let folder = match &purpose {
            Purpose::FurtherFiles(name, _) => {
                self.bench.engine.params().and_then(|params| home_of_further_files(&params, name))
            }
            Purpose::MissingFiles => {
                self.missing.as_ref().and_then(|missing| Some(missing.paths[0].parent()?.to_owned()))
            }
            _ => None,
        };
        let folder = folder.filter(|folder| files::is_folder(folder)).unwrap_or_else(|| self.folder.clone());
        let data = self.bench.engine.params().and_then(|params| name_of_data(&params));
        let dialog = Dialog::new(purpose.clone(), lab, data, scene_file, folder);
        if dialog::HAS_PATHS || purpose.writes() {
            self.panels.dialog = Some(dialog);
        } else {
            self.picking = purpose;
            self.jobs.start(Job::Browse(dialog.question()));
        }
    }

    pub(super) fn note_folder_of(&mut self, path: &Path) {
        let folder = files::absolute(path).and_then(|path| Some(path.parent()?.to_owned()));
        if let Some(folder) = folder.filter(|folder| dialog::HAS_PATHS && files::is_folder(folder)) {
            self.folder = folder;
        }
    }

    /// Refuses a `path` that cannot be written, that what is on screen was read from, or that a job is writing.
    /// Only a scene may take the place of its own file.
    fn check_output(&self, purpose: &Purpose, path: &Path) -> Result<()> {
        let data_files = self.bench.engine.shown().map(|shown| shown.data_files.clone()).unwrap_or_default();
        let Provenance { scene_file, lesson_files, .. } = self.provenance.clone();
        let scene_file = scene_file.filter(|_| !matches!(purpose, Purpose::SaveScene | Purpose::SaveRun));
        let lesson_files = lesson_files.into_iter().filter(|_| !matches!(purpose, Purpose::AddStep));
        let measured = self.panels.research.file.as_ref().map(|file| file.path.clone());
        let inputs = data_files.into_iter().chain(measured).chain(lesson_files).chain(scene_file);
        Outputs::sparing(inputs).besides(self.jobs.outputs()).draft(path).map(drop)
    }

    pub(super) fn propose_path(&mut self, purpose: Purpose, path: PathBuf) {
        let is_own = matches!(purpose, Purpose::SaveScene) && self.provenance.is_safe_to_replace(&path);
        let replaces = purpose.replaces() && files::is_file(&path) && !is_own;
        // A path that will be refused is not worth a question.
        let asks = replaces && self.check_output(&purpose, &path).is_ok();
        match &mut self.panels.dialog {
            Some(dialog) if asks => dialog.ask_to_replace(),
            Some(dialog) if !purpose.writes() && !files::exists(&path) => {
                dialog.refuse(Error::input("There is no such file."));
            }
            _ => self.use_path(purpose, path),
        }
    }

    pub(super) fn use_path(&mut self, purpose: Purpose, path: PathBuf) {
        if !purpose.writes() {
            return self.read_files(purpose, vec![path]);
        }
        match (self.check_output(&purpose, &path), &mut self.panels.dialog) {
            (Err(error), Some(dialog)) => dialog.refuse(error),
            (Err(error), None) => self.panels.notices.show_error(&error),
            (Ok(()), _) => self.write_file(purpose, path),
        }
    }

    /// Uses the files that the user has chosen together.
    pub(super) fn read_files(&mut self, purpose: Purpose, paths: Vec<PathBuf>) {
        let Some(first) = paths.first() else { return };
        self.panels.dialog = None;
        self.note_folder_of(first);
        match purpose {
            Purpose::Data(name, extensions) => {
                let fitting = paths.iter().find(|path| extensions.contains(&files::extension(path).as_str()));
                let main = documents::main_data_file(&paths).filter(|_| fitting.is_some()).unwrap_or(first);
                self.open_data(name, main);
            }
            Purpose::FurtherFiles(name, _) => self.add_further_files(name, &paths),
            Purpose::MissingFiles => {
                self.supply_missing_files(&paths)
                    .unwrap_or_else(|error| self.panels.notices.show_error(&error));
            }
            Purpose::Columns => drop(self.jobs.start(Job::ListColumns(first.clone()))),
            Purpose::Grade => drop(self.jobs.start(Job::Grade(paths))),
            _ => self.open_files(paths),
        }
    }

    /// Opens what the user most likely means by the files at `paths`.
    fn open_files(&mut self, paths: Vec<PathBuf>) {
        let job = match Selection::of(&paths) {
            Selection::HandIn(path) => Job::OpenHandIn(path),
            Selection::HandIns => Job::Grade(paths),
            Selection::Documents(paths) => Job::Open(paths),
            Selection::Other(_) if self.missing.as_ref().is_some_and(|missing| missing.is_among(&paths)) => {
                return self.read_files(Purpose::MissingFiles, paths);
            }
            // A data file goes to the present lab if that reads such files.
            Selection::Other(path) => {
                let shown = self.bench.engine.shown().filter(|_| !self.bench.engine.is_loading());
                match shown.and_then(|shown| reader_in(&shown.lab, &path).map(|param| param.name)) {
                    Some(name) => return self.open_data(name, &path),
                    None => Job::Open(vec![path]),
                }
            }
        };
        self.jobs.start(job);
    }

    fn write_file(&mut self, mut purpose: Purpose, path: PathBuf) {
        if let Some(size) = purpose.paper_size().copied() {
            *self.last_paper_size(&purpose) = Some(size);
        }
        self.panels.dialog = None;
        self.note_folder_of(&path);
        let shown = self.bench.engine.shown();
        let theme = self.preferences.theme;
        match purpose {
            Purpose::Open
            | Purpose::Data(..)
            | Purpose::FurtherFiles(..)
            | Purpose::MissingFiles
            | Purpose::Columns
            | Purpose::Grade => {}
            Purpose::Record(choice) => {
                self.start_on_run(RunJob::Record { choice, path, is_for_analysis: false })
            }
            Purpose::HandIn(name) => self.hand_in(&name, path),
            Purpose::AddStep => self.add_step(path),
            Purpose::SaveScene => {
                if let Some(scene) = self.bench.shared_scene() {
                    self.provenance.scene_file = Some(path.clone());
                    self.scene_save =
                        Some(self.jobs.start(Job::SaveScene { scene: PlainScene::new(scene), path }));
                }
            }
            Purpose::SaveRun => {
                self.start_on_run(RunJob::SaveRun { page: self.panels.desk.page.clone(), path })
            }
            Purpose::Table(name) => self.start_on_run(RunJob::ExportTable { name, path }),
            Purpose::Sheet(_, sheet) => {
                self.jobs.start(Job::SaveSheet { sheet: (*sheet).clone(), path });
            }
            Purpose::Figure(captured, form) => {
                let ghost =
                    self.panels.ghost.as_ref().and_then(|ghost| ghost.figure(&captured.name)).cloned();
                let silenced = shown.map(|shown| shown.snapshot.silenced.clone()).unwrap_or_default();
                let export = FigureExport {
                    captured: *captured,
                    ghost,
                    silenced,
                    medium: form.medium([640, 480], theme),
                    path,
                };
                self.jobs.start(Job::ExportFigure(Box::new(export)));
            }
            Purpose::Page(form) => {
                let view = self.panels.view(shown.as_ref().map(|shown| &*shown.lab), &self.preferences);
                let cameras = self.panels.desk.cameras.clone();
                let ghosts = self.panels.ghost.as_ref().map(|ghost| ghost.figures()).unwrap_or_default();
                let charts = shown
                    .iter()
                    .flat_map(|shown| self.panels.desk.recorder.figures(&shown.lab, &shown.snapshot));
                let plotted = charts.map(|(readout, chart)| (readout.to_owned(), chart)).collect();
                let speed = shown.and_then(|shown| match shown.playback.speed {
                    Speed::Times(times) => Some(times),
                    Speed::Fastest => None,
                });
                let medium = form.medium([1280, 720], theme);
                let export = PageExport { view, cameras, ghosts, plotted, speed, medium, path };
                self.start_on_run(RunJob::ExportPage(Box::new(export)));
            }
        }
    }

    /// Tells the user what has become of the file that was written at `path`. If it has reached them, `done` is said.
    pub(super) fn report_written(&mut self, path: &Path, done: Option<String>) {
        let name = path.file_name().unwrap_or_default().display();
        let notices = &mut self.panels.notices;
        match desktop::downloads() {
            Downloads::Allowed => notices.inform(done.unwrap_or_else(|| match dialog::HAS_PATHS {
                true => format!("Saved {}", files::shown(path)),
                false => format!("Downloaded {name}"),
            })),
            Downloads::Blocked => notices.show_error(&Error::Failure(format!(
                "{name} was not downloaded, because this frame blocks downloads. Go on in a tab of its own."
            ))),
            Downloads::Unknown => {
                notices.inform(format!(
                    "Asked the browser to download {name}. If nothing came, go on in a tab of its own."
                ));
            }
        }
        self.panels.banners.has_written = true;
    }
}
