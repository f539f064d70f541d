//! A run that a user steers: it can be rewound, and changed from any moment on.

use std::collections::{BTreeSet, VecDeque};
use std::path::PathBuf;

use super::Run;
use super::history::History;
use crate::scene::{Cue, Cues, LATEST_TIME, lasting};
use crate::value::Changes;
use crate::{Error, Result, Scene, Task};

/// All of a session but its present state, which any of its steps can be reached from.
#[derive(Clone)]
pub struct Timeline {
    /// The scene that the run started from, without the user's cues.
    pub start: Scene,
    /// The scene with all the user's changes as its parameters, also those after the present step.
    pub latest: Scene,
    pub history: History,
    /// The furthest step that the run has reached.
    pub end: u64,
    /// Every file that the run has read or will read.
    pub data_files: BTreeSet<PathBuf>,
}

/// A session that is put aside. It takes little memory once its checkpoints are dropped.
pub struct SuspendedSession {
    /// The run's scene, with the user's cues.
    pub scene: Scene,
    pub timeline: Timeline,
    pub step: u64,
}

impl SuspendedSession {
    /// The first step at which this session's run and an `other` one of the same scene may differ, if they do at all.
    pub fn first_difference(&self, other: &Self) -> Option<u64> {
        let [own, other] = [&self.scene, &other.scene];
        if own.params != other.params || own.lab.definition_text() != other.lab.definition_text() {
            return Some(0);
        }
        let shared = own.cues.iter().zip(other.cues.iter()).take_while(|(own, other)| own == other).count();
        [own, other].into_iter().filter_map(|scene| Some(scene.cues.get(shared)?.step)).min()
    }
}

pub struct Session {
    pub run: Run,
    pub timeline: Timeline,
    /// The scene that the run started from, with the user's changes among the first `folded` cues
    /// made part of its parameters.
    setup: Scene,
    folded: usize,
}

impl Session {
    pub fn start(scene: &Scene, budget: usize, task: &Task) -> Result<Self> {
        let run = Run::start(scene, task)?;
        let mut history = History::new(budget);
        history.keep(&run.state);
        let timeline = Timeline {
            start: scene.clone(),
            latest: scene.clone(),
            history,
            end: 0,
            data_files: scene.data_files(),
        };
        Ok(Self { run, timeline, setup: scene.clone(), folded: 0 })
    }

    /// A copy of the session to come back to at `step`, which is the present one unless the run is on its way there.
    pub fn suspend(&self, step: u64) -> SuspendedSession {
        let mut timeline = self.timeline.clone();
        timeline.history.keep(&self.run.state);
        SuspendedSession { scene: self.run.scene.clone(), timeline, step }
    }

    /// Restores a suspended session at its latest checkpoint. Advancing from there to its step repeats the run exactly.
    pub fn restore(suspended: &SuspendedSession, task: &Task) -> Result<Self> {
        let SuspendedSession { scene, timeline, step } = suspended;
        let run = match timeline.history.latest_up_to(*step) {
            Some(state) => Run { scene: scene.clone(), state: state.clone(), task: task.clone() },
            None => Run::start(scene, task)?,
        };
        Ok(Self { run, timeline: timeline.clone(), setup: timeline.start.clone(), folded: 0 })
    }

    pub fn step(&self) -> u64 {
        self.run.state.step
    }

    /// Advances by a number of `steps`. It stops at the latest time that a scene file can name, so that the run can
    /// always be saved.
    pub fn advance(&mut self, steps: u64) -> Result<()> {
        let steps_left = self.run.lab().steps_in(LATEST_TIME) - self.step();
        let outcome = self.run.advance_steps(steps.min(steps_left));
        self.timeline.end = self.timeline.end.max(self.step());
        if steps > steps_left {
            return Err(Error::input(format!(
                "The run has reached its limit of {LATEST_TIME} s. Restart to go on"
            )));
        }
        outcome
    }

    /// Advances by a number of `steps`, and keeps the latest `times` at which a `neuron` has spiked, in seconds.
    pub fn advance_listening(&mut self, steps: u64, neuron: usize, times: &mut VecDeque<f64>) -> Result<()> {
        const MOST_SPIKES: usize = 200;
        for _ in 0..steps {
            self.advance(1)?;
            if self.run.simulation().has_spiked(neuron) == Some(true) {
                times.push_back(self.run.time());
            }
        }
        times.drain(..times.len().saturating_sub(MOST_SPIKES));
        Ok(())
    }

    pub fn keep_checkpoint(&mut self) {
        self.timeline.history.keep(&self.run.state);
    }

    /// Changes parameters now. What the user did later than this moment is forgotten.
    pub fn change(&mut self, changes: Changes) -> Result<()> {
        let last_build = self.run.state.built_by;
        let lab = self.run.lab().clone();
        let is_edit = lab.is_redefined_in(&changes);
        self.run.change(changes)?;
        let cues = self.run.scene.cues.edit();
        let later = cues.split_off(self.run.state.cues_played).into_iter().filter(|cue| !cue.by_user);
        // A later edit that the scene brings, as a saved run does, would undo this one.
        cues.extend(later.take_while(|cue| !(is_edit && lab.is_redefined_in(&cue.changes))));
        let now = self.step();
        self.timeline.end = now;
        self.timeline.history.retain(|checkpoint| checkpoint.step <= now);
        self.timeline.latest = self.setup().clone();
        if self.run.state.built_by != last_build {
            self.timeline.data_files.extend(self.run.lab().files(&self.run.state.params));
        }
        Ok(())
    }

    /// Gives the scene another `title`, and another text `about` it, over its whole timeline.
    pub fn describe(&mut self, title: &str, about: &str) {
        for scene in
            [&mut self.run.scene, &mut self.setup, &mut self.timeline.start, &mut self.timeline.latest]
        {
            (scene.title, scene.about) = (title.to_owned(), about.to_owned());
        }
    }

    /// Goes to the latest known state at or before `step`. Advancing from there repeats the run exactly.
    pub fn approach(&mut self, step: u64) -> Result<()> {
        match self.timeline.history.latest_up_to(step) {
            Some(checkpoint) if step < self.step() || checkpoint.step > self.step() => {
                self.run.state = checkpoint.clone()
            }
            None if step < self.step() => self.run = Run::start(&self.run.scene, &self.run.task)?,
            _ => return Ok(()),
        }
        self.setup = self.timeline.start.clone();
        self.folded = 0;
        self.run.play_due_cues()
    }

    /// The scene as the user has set it up by the present step, which is what "Save scene" writes.
    pub fn setup(&mut self) -> &Scene {
        let played = self.run.state.cues_played;
        let is_edit = |cue: &Cue| self.run.lab().is_redefined_in(&cue.changes);
        // An edit of the lab's definition counts whoever made it, so that the text to edit is the one that runs.
        for cue in self.run.scene.cues[self.folded.min(played)..played]
            .iter()
            .filter(|cue| cue.by_user || is_edit(cue))
        {
            let mut scene = self.setup.clone();
            match is_edit(cue).then(|| scene.cues.iter().position(is_edit)).flatten() {
                Some(next) if cue.by_user => scene.cues.edit().truncate(next),
                Some(own) => _ = scene.cues.edit().remove(own),
                None => {}
            }
            let changed =
                scene.changed(&lasting(&cue.changes)).and_then(|scene| scene.check_cues().map(|()| scene));
            // A change that does not fit the scene's own cues takes their place.
            self.setup = changed.unwrap_or_else(|_| Scene {
                lab: self.run.lab().clone(),
                params: self.run.state.params.clone(),
                movers: self.run.state.movers.clone(),
                cues: Cues::default(),
                ..self.setup.clone()
            });
        }
        self.folded = played;
        &self.setup
    }
}
