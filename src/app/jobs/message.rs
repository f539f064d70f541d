//! The requests for jobs, and their outcomes.

use std::path::PathBuf;

use super::record::{RecordChoice, Replay};
use crate::app::panels::ColumnList;
use crate::app::storage::{Deposit, Receipt, Storage};
use crate::engine::{Snapshot, View};
use crate::experiment::check::Report;
use crate::experiment::check::trials::Failure;
use crate::experiment::sweep::{self, PlainSweep};
use crate::figure::Figure;
use crate::homework::grade::Gradebook;
use crate::homework::{HandIn, Picture};
use crate::platform::background::JobId;
use crate::platform::dialog::{FileAnswer, FileQuestion};
use crate::plot::Camera;
use crate::plot::export::{Cameras, Ghosts, Medium};
use crate::scene::PlainScene;
use crate::scene::lesson::{Document, Trial};
use crate::{Fit, Fitted, Sheet, fit};

/// A job that needs nothing from the live run.
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Job {
    /// Reads a scene, a lesson or a data file. Of several files, it reads the lesson if there is one.
    Open(Vec<PathBuf>),
    OpenHandIn(PathBuf),
    /// Makes a table of these hand-ins, or folders of them.
    Grade(Vec<PathBuf>),
    /// Plays a lesson as `popscope check` does. Unless that `is_asked_for`, only faults are told.
    Check {
        path: PathBuf,
        is_asked_for: bool,
    },
    /// Judges a student's network by a goal's trials.
    Try {
        scene: PlainScene,
        trials: Vec<Trial>,
    },
    /// Repeats a run that was pinned, and draws every figure at its end.
    Pin(PlainScene),
    /// Reads the running scene's file again, which another program has changed.
    Reread(PathBuf),
    SaveScene {
        scene: PlainScene,
        path: PathBuf,
    },
    ExportFigure(Box<FigureExport>),
    ExportFilm(Box<FilmExport>),
    SaveSheet {
        sheet: Sheet,
        path: PathBuf,
    },
    /// Stores scenes, preferences and work in lessons for the next start.
    Remember(Storage, Box<Deposit>),
    /// Writes a student's work as HTML.
    HandIn {
        hand_in: Box<HandIn>,
        path: PathBuf,
    },
    AddStep(NewStep),
    /// Runs the papers' experiment of this name.
    Experiment(String),
    Sweep(PlainSweep),
    Fit(Box<Fit>),
    /// Measures how strongly each slider moves a column of the readouts.
    Leverages {
        scene: PlainScene,
        column: String,
    },
    /// Lists the columns of a data file.
    ListColumns(PathBuf),
    Record(Box<Replay>),
    /// Runs every preset for its picture in the gallery.
    DrawGallery,
    /// Shows the system's file dialog.
    Browse(FileQuestion),
}

/// A job on a copy of the live run.
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum RunJob {
    SaveRun {
        page: Option<String>,
        path: PathBuf,
    },
    ExportTable {
        name: String,
        path: PathBuf,
    },
    ExportPage(Box<PageExport>),
    Record {
        choice: RecordChoice,
        path: PathBuf,
        /// Whether the file is then opened, and not handed to the user.
        is_for_analysis: bool,
    },
    /// Draws the figures in view, for the student's work.
    Attach {
        view: View,
        cameras: Cameras,
    },
    /// Draws every figure, for a ghost.
    Pin,
    /// Writes the command line that repeats the run.
    SpellCommand,
}

/// A [`RunJob`] on its way to the engine, which has the run.
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct RunJobRequest {
    pub(super) id: JobId,
    pub(super) job: RunJob,
}

/// A step for the lesson at `path`, which need not exist yet.
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct NewStep {
    pub scene: PlainScene,
    pub controls: Vec<String>,
    pub figures: Vec<String>,
    pub readouts: Vec<String>,
    pub path: PathBuf,
}

/// A figure as it looked when the user asked to export it.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct CapturedFigure {
    pub name: String,
    pub figure: Figure,
    pub camera: Camera,
}

#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct FigureExport {
    pub captured: CapturedFigure,
    pub ghost: Option<Figure>,
    pub silenced: Vec<bool>,
    pub medium: Medium,
    /// The file to write, whose extension chooses the format.
    pub path: PathBuf,
}

#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct PageExport {
    pub view: View,
    pub cameras: Cameras,
    pub ghosts: Ghosts,
    /// The readouts that are plotted over time, each with its chart.
    pub plotted: Vec<(String, Figure)>,
    /// The speed of playback in model seconds per real second, unless it is the fastest.
    pub speed: Option<f64>,
    pub medium: Medium,
    /// The file to write, whose extension chooses the format.
    pub path: PathBuf,
}

/// A run to export as a GIF. It is played again from its start, so it needs nothing more from the live one.
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct FilmExport {
    pub run: PlainScene,
    pub steps: u64,
    pub page: PageExport,
}

#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Outcome {
    /// There is nothing to tell.
    Done,
    Saved(PathBuf),
    /// A picture was written, but its size is too small for it.
    Cramped {
        path: PathBuf,
        warning: String,
    },
    Opened {
        document: Document<PlainScene>,
        path: PathBuf,
    },
    Remembered(Box<Receipt>),
    HandInRead(Box<HandIn>),
    Graded(Gradebook),
    Checked {
        report: Report,
        is_asked_for: bool,
    },
    /// The trials have been run on the network with this basis.
    Tried {
        basis: u64,
        failure: Option<Failure>,
    },
    /// The run is ready to be filmed by a job of its own.
    Filmable(Box<FilmExport>),
    /// The run is ready to be recorded by a job of its own.
    Recordable(Box<Replay>),
    /// The run's neurons are in this file, to be analysed.
    Recorded(PathBuf),
    Columns(ColumnList),
    /// A fit's best values so far, of which more may come.
    Trial(fit::Trial),
    Fitted(Box<Fitted>),
    Leverages(Vec<(String, f64)>),
    Reread {
        scene: PlainScene,
        path: PathBuf,
    },
    Pinned {
        snapshot: Box<Snapshot>,
        /// The scene that repeats the run up to the snapshot.
        run: PlainScene,
    },
    Command {
        line: String,
        /// What to tell the user about the command line.
        remark: String,
    },
    Attached(Picture),
    /// A step was added to the lesson at `path`, which has this number of `steps` with it.
    StepAdded {
        path: PathBuf,
        steps: usize,
    },
    Found(Findings),
    /// The outcome of one run of a sweep, of which more may come.
    SweepRun {
        run: usize,
        outcome: sweep::Outcome,
    },
    /// One of the gallery's pictures, of which more may come.
    Picture {
        preset: String,
        figure: Box<Figure>,
    },
    Browsed(FileAnswer),
}

/// What one of the papers' experiments found, in the words that the window shows.
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Findings {
    pub name: String,
    pub title: String,
    pub verdict: String,
    pub reproduced: bool,
    pub statements: Vec<String>,
    pub figures: Vec<Figure>,
}
