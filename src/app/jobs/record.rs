//! Recording the live run, by playing it again.

use std::path::PathBuf;

use super::message::Outcome;
use crate::engine::{Sampling, USUAL_INTERVAL};
use crate::platform::files::Draft;
use crate::record::Recorder;
use crate::scene::PlainScene;
use crate::{Error, Result, Run, Task};

/// Unless the user has chosen the interval, a recording has at most so many rows, and so many rates in all.
const MOST_ROWS: f64 = 5000.0;
const MOST_RATES: f64 = 10e6;

/// An analysis needs at least so many rows.
const FEWEST_ROWS: u64 = 30;

/// What is to be recorded.
#[derive(Clone, Default)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct RecordChoice {
    /// The names of the populations. None stands for all.
    pub populations: Vec<String>,
    pub every_seconds: Option<f64>,
}

/// A run to record. It is played again, so it needs nothing more from the live one.
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Replay {
    run: PlainScene,
    /// The step at which the present neurons were built.
    first_step: u64,
    choice: RecordChoice,
    pub path: PathBuf,
    is_for_analysis: bool,
}

impl Replay {
    pub(super) fn of(run: &Run, choice: RecordChoice, path: PathBuf, is_for_analysis: bool) -> Self {
        let first_step = run.state.built_by.map_or(0, |cue| run.scene.cues[cue].step);
        Self { run: PlainScene::new(run.recording()), first_step, choice, path, is_for_analysis }
    }

    pub(super) fn write(self, task: &Task) -> Result<Outcome> {
        let draft = Draft::create(&self.path)?;
        let mut run = Run::start(&self.run.resolve()?, task)?;
        run.advance_steps(self.first_step)?;
        let steps = run.steps_to_end();
        let rows = (MOST_RATES / run.simulation().neuron_count() as f64).min(MOST_ROWS);
        let bearable = USUAL_INTERVAL * (run.lab().seconds_in(steps) / rows / USUAL_INTERVAL).ceil();
        let every = self.choice.every_seconds.or(Some(bearable).filter(|every| *every > USUAL_INTERVAL));
        let sampling = Sampling::every(&run, every)?;
        if self.is_for_analysis && steps / sampling.steps_per_row < FEWEST_ROWS {
            let seconds = run.lab().seconds_in(FEWEST_ROWS * sampling.steps_per_row);
            return Err(Error::input(format!(
                "Let these neurons run for {seconds} s at least, and turn their input meanwhile."
            )));
        }
        run.record_with(Recorder::new(&run, &self.choice.populations, &self.path)?, sampling, draft)?;
        Ok(if self.is_for_analysis { Outcome::Recorded(self.path) } else { Outcome::Saved(self.path) })
    }
}
