//! What the window and the simulation tell each other. All of it is plain data.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::{Run, Snapshot, View};
use crate::figure::Point;
use crate::platform::background::{self, JobId, Message};
use crate::scene::{PlainParams, PlainScene};
use crate::value::Changes;
use crate::{Error, Result, Task};

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Speed {
    /// Model seconds per real second.
    Times(f64),
    Fastest,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Direction {
    Back,
    Forward,
}

/// A job that needs a copy of the run. The engine knows nothing more of it.
pub trait JobOnRun: Message {
    type Outcome: Message;

    fn id(&self) -> JobId;

    fn perform(self, run: Run, task: &Task) -> Result<Self::Outcome>;
}

/// What the window asks of the simulation. `Load`, `Restart`, `Change`, `Pick`, `Describe`, `Mark` and `Seek` can be undone, and those of one kind
/// are one undo step until `EndStep`.
///
/// `J` is a [`JobOnRun`].
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Command<J> {
    /// Builds a scene and plays it at its own speed. If the build fails, the old scene goes on.
    Load(Box<PlainScene>),
    /// Starts again, with all the user's changes as the parameters, also those later on the timeline.
    Restart,
    Change(Changes),
    /// Makes the changes that a click stands for, at a point among the targets of the figure with this name.
    Pick {
        figure: String,
        point: Point,
    },
    /// Gives the scene another title and description.
    Describe {
        title: String,
        about: String,
    },
    /// Changes nothing but the status's [mark](Status::mark), so that something that the window has done is a step to undo.
    Mark,
    /// Runs the scene of this [origin](Status::origin) as fast as possible to a model time, or to its end if that is sooner.
    CatchUp {
        origin: u64,
        seconds: f64,
    },
    Play(bool),
    Step,
    Speed(Speed),
    /// Runs as fast as possible until the model has settled or finished learning.
    Finish,
    /// Pauses at this step.
    Seek(u64),
    /// Undoes or redoes one step.
    Travel(Direction),
    /// The drag is over, so the next action is a step of its own.
    EndStep,
    /// Makes all that comes before the next `EndStep` a part of the last undo step.
    ExtendStep,
    Look(View),
    /// Starts a job on a copy of the run, so that nothing it does can disturb the live one.
    Job(J),
    /// Stops finishing or seeking.
    Halt,
    /// Gives up the slow work that the view waits for.
    StopWork,
    /// Starts the slow work that was given up, or that failed, again.
    ResumeWork,
    /// Panics, as a fault in a model would.
    #[cfg(test)]
    Fail,
}

#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Event {
    /// The state of the simulation, which replaces every earlier status.
    Status(Box<Status>),
    /// The number of commands that have been dealt with. The latest status shows their effect.
    Handled(u64),
    Error(Error),
}

impl background::Event for Event {
    fn is_status(&self) -> bool {
        matches!(self, Self::Status(_))
    }

    fn is_transient(&self) -> bool {
        !matches!(self, Self::Error(_))
    }
}

#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Status {
    pub snapshot: Snapshot,
    /// The scene with the user's changes up to the present step as its parameters.
    pub setup: PlainScene,
    /// The scene with all the user's changes as its parameters, also those later on the timeline.
    pub latest: PlainScene,
    /// The parameters that the run started from.
    pub initial: PlainParams,
    /// Every file that the run reads.
    pub data_files: Vec<PathBuf>,
    /// The number, among all commands, of the one that loaded this scene.
    pub origin: u64,
    /// The number, among all commands, of the last [`Command::Mark`] that is not undone, or else 0.
    pub mark: u64,
    pub undo: UndoStatus,
    pub playback: Playback,
    /// The parameters that waves or tracks are moving.
    pub moving: Vec<String>,
    pub work: Option<WorkStatus>,
}

#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct UndoStatus {
    pub can_undo: bool,
    pub can_redo: bool,
    /// The [origins](Status::origin) of the scenes that Undo and Redo can reach.
    pub origins: BTreeSet<u64>,
    /// How often Undo and Redo have been carried out.
    pub travels: u64,
    /// The first step at which the last of them changed the run's course, if it did.
    pub changed_from: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Playback {
    pub playing: bool,
    pub speed: Speed,
    /// Model seconds per real second, as lately measured.
    pub achieved_speed: Option<f64>,
    /// The furthest step that the timeline reaches.
    pub end: u64,
    /// The step that the run is going to as fast as it can, while it seeks or finishes.
    pub fast_forward_to: Option<u64>,
}

impl Playback {
    pub fn is_running(&self) -> bool {
        self.playing || self.fast_forward_to.is_some()
    }
}

/// Slow work that the view waits for.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct WorkStatus {
    pub label: String,
    pub state: WorkState,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum WorkState {
    /// The work has only just begun, and may be over before a bar could be read.
    Starting,
    /// The work is under way, and this share of it is done, from 0 to 1.
    Running(f64),
    /// The work was cancelled or has failed, and waits for [`Command::ResumeWork`].
    Stopped,
}
