//! What the window and the simulation tell each other. All of it is plain data.

use super::{Snapshot, View};
use crate::Error;
use crate::scene::PlainScene;
use crate::value::Changes;

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub enum Speed {
    /// Model seconds per real second.
    Times(f64),
    Fastest,
}

/// `J` describes the jobs that need a copy of the run, of which the engine knows nothing more.
#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub enum Command<J> {
    /// Builds a scene and plays it at its own speed. If the build fails, the old scene goes on.
    Load(Box<PlainScene>),
    /// Starts again, with the user's changes as the parameters.
    Restart,
    Change(Changes),
    Play(bool),
    Step,
    Speed(Speed),
    /// Runs as fast as possible until the model has settled or finished learning.
    Finish,
    /// Pauses at this step.
    Seek(u64),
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

#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub enum Event {
    /// Replaces every earlier status.
    Status(Box<Status>),
    /// So many commands have been dealt with, and the latest status shows their effect.
    Handled(u64),
    Error(Error),
}

#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub struct Status {
    pub snapshot: Snapshot,
    /// The scene with the user's changes as its parameters.
    pub setup: PlainScene,
    pub playback: Playback,
    /// The parameters that waves are moving.
    pub moving: Vec<String>,
    pub work: Option<WorkStatus>,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub struct Playback {
    pub playing: bool,
    pub speed: Speed,
    /// Model seconds per real second, as lately measured.
    pub achieved_speed: Option<f64>,
    /// The furthest step that the timeline reaches.
    pub end: u64,
    /// The step that the run is hurrying to.
    pub hurrying_to: Option<u64>,
}

impl Playback {
    pub fn is_running(&self) -> bool {
        self.playing || self.hurrying_to.is_some()
    }
}

/// Slow work that the view waits for.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub struct WorkStatus {
    pub label: String,
    pub state: WorkState,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub enum WorkState {
    /// It has taken only a moment so far, and may be over before a bar could be read.
    Starting,
    /// The share that is done.
    Running(f64),
    /// It was cancelled or has failed, and waits for [`Command::ResumeWork`].
    Stopped,
}
