//! What a panel can ask for, when that reaches beyond its own state.

use std::path::PathBuf;

use super::jobs::JobId;
use super::panels::Wish;
use super::purpose::Purpose;
use super::shortcut::Shortcut;
use super::storage::Presented;
use super::workbench::Command;
use crate::experiment::papers::Experiment;
use crate::experiment::sweep::Sweep;
use crate::figure::Point;
use crate::homework::Portfolio;
use crate::platform::dialog::FileQuestion;
use crate::plot::Theme;
use crate::scene::lesson::{Lesson, Tip};
use crate::value::Changes;
use crate::{Error, Scene};

pub enum Action {
    /// What a key, a menu item or a button of this name does.
    Shortcut(Shortcut),
    /// A command that goes to the engine as it is.
    Send(Command),
    Change(Changes),
    /// Changes parameters, with the values rounded and brought within their limits.
    ChangeToNearest(Changes),
    /// Puts the handle with this grip at a point.
    Drag {
        grip: String,
        point: Point,
    },
    /// Turns to the page of the phase diagram, and shows the variant of it with this name.
    ShowPhases(String),
    Silence(Vec<usize>),
    Heal(Vec<usize>),
    Load(Box<Scene>),
    /// Brings the running scene in line with this one, which its edited text gives.
    Revise(Box<Scene>),
    OpenLink(String),
    /// Brings back the stored scene in the file of this name.
    OpenEarlier(String),
    /// Goes on outside the frame that the page is in.
    OpenOwnTab,
    Reseed(u64),
    /// Starts the run again with a wave on the parameter of this name, whose period is given in seconds of real time.
    Swing(&'static str, f64),
    /// Starts a new simulation after the last one has failed.
    RestartEngine,
    CancelBuild,
    CancelJob(JobId),
    BeginLesson(Lesson),
    /// Starts the lesson's step again, and plays the route to its goal.
    ShowRoute,
    /// Starts the tip's scene again, and plays its route.
    PlayTip(&'static Tip),
    /// Adds the figures in view to the student's work on the step.
    AttachPicture,
    /// Asks what is to become of the work that is here.
    AskToChangeStudent,
    /// Removes the work that is here. A hand-in's may take its place.
    StartAsSomeoneElse(Option<Box<Portfolio>>),
    /// Merges a hand-in's work into the work that is here.
    AddWork(Box<Portfolio>),
    CheckLesson,
    RunExperiment(&'static Experiment),
    RunSweep(Box<Sweep>),
    Research(Wish),
    AskForPath(Purpose),
    /// Shows the system's file dialog.
    Browse(FileQuestion),
    /// Reads or writes the file at this path, but asks the user first if that would replace a file.
    ProposePath(Purpose, PathBuf),
    UsePath(Purpose, PathBuf),
    /// Starts the walkthrough, which asks what each part of the data file holds.
    BeginWalkthrough,
    /// Ends the walkthrough, and turns to the first page of results.
    ShowResults,
    /// Keeps this neuron in the inspector, or none.
    Inspect(Option<usize>),
    /// Leaves the innermost mode, such as the brush or a presentation, as Escape does.
    BackOut,
    Close(Closable),
    SetTheme(Theme),
    ShowGuide(bool),
    /// Chooses what to present of the lab that is shown.
    SetPresented(Presented),
    ShowError(Error),
    /// Quits, but asks first if a file is still being written.
    Quit,
    QuitAnyway,
}

/// The panels that come and go.
pub enum Closable {
    Chooser,
    Course,
    Dialog,
    Editor,
    QuitDialog,
    Faults,
    Findings,
    Gallery,
    Ghost,
    Gradebook,
    Help,
    MissingFiles,
    StudentDialog,
    Sweep,
    Walkthrough,
    Welcome,
}
