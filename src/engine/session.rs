//! A run that a user steers: it can be rewound, and changed from any moment on.

use super::Run;
use super::history::History;
use crate::scene::Cue;
use crate::value::Changes;
use crate::{Result, Scene, Task};

pub struct Session {
    pub run: Run,
    pub history: History,
    /// The furthest step that the run has reached.
    pub end: u64,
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
        Ok(Self { run, history, end: 0, setup: scene.clone(), folded: 0 })
    }

    pub fn step(&self) -> u64 {
        self.run.state.step
    }

    pub fn advance(&mut self, steps: u64) -> Result<()> {
        let outcome = self.run.advance_steps(steps);
        self.end = self.end.max(self.step());
        outcome
    }

    pub fn keep_checkpoint(&mut self) {
        self.history.keep(&self.run.state);
    }

    /// Changes parameters now. What the user did later than this moment is forgotten.
    pub fn change(&mut self, changes: Changes) -> Result<()> {
        self.run.change(changes)?;
        let later = self.run.scene.cues.split_off(self.run.state.cues_played);
        self.run.scene.cues.extend(later.into_iter().filter(|cue| !cue.by_user));
        self.end = self.step();
        self.history.forget_after(self.end);
        Ok(())
    }

    /// Goes to the latest known state at or before `step`. Advancing from there repeats the run exactly.
    pub fn approach(&mut self, step: u64) -> Result<()> {
        match self.history.latest_up_to(step) {
            Some(checkpoint) if step < self.step() || checkpoint.step > self.step() => {
                self.run.state = checkpoint.clone()
            }
            None if step < self.step() => self.run = Run::start(&self.run.scene, &self.run.task)?,
            _ => return Ok(()),
        }
        self.setup = self.run.scene.clone();
        self.setup.cues.retain(|cue| !cue.by_user);
        self.folded = 0;
        self.run.play_due_cues()
    }

    /// The scene as the user has set it up: what a restart runs, and what "Save scene" writes.
    pub fn setup(&mut self) -> &Scene {
        let played = self.run.state.cues_played;
        let is_users = |cue: &&Cue| cue.by_user;
        for cue in self.run.scene.cues[self.folded.min(played)..played].iter().filter(is_users) {
            let changed =
                self.setup.clone().changed(&cue.changes).and_then(|scene| scene.check_cues().map(|()| scene));
            // A change that does not fit the scene's own cues takes their place.
            self.setup = changed.unwrap_or_else(|_| Scene {
                params: self.run.state.params.clone(),
                waves: self.run.state.waves.clone(),
                cues: Vec::new(),
                ..self.setup.clone()
            });
        }
        self.folded = played;
        &self.setup
    }
}
