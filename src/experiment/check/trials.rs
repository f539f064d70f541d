//! Judging a student's own network by a goal's trials.

use crate::scene::Cues;
use crate::scene::lesson::{Move, Trial};
use crate::{Error, Result, Run, Scene, Task, random};

/// The first trial that a network fails, by its index, and what was seen.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Failure {
    pub trial: usize,
    pub evidence: String,
}

/// The network of a `scene` with the user's values, but without anything that happens over time.
fn network_of(scene: &Scene) -> Scene {
    Scene { cues: Cues::default(), movers: Vec::new(), time: None, ..scene.clone() }
}

/// A number that differs between any two scenes whose trials may differ.
pub fn basis_of(scene: &Scene) -> u64 {
    let values = Vec::from_iter(scene.params.iter().map(|(_, value)| value));
    random::hash(&format!("{:?} {values:?} {}", scene.lab.definition_text(), scene.seed))
}

/// What was seen, if a `scene` fails a `trial`.
fn evidence_against(scene: &Scene, trial: &Trial, task: &Task) -> Result<Option<String>> {
    let mut run = Run::start(scene, task)?;
    for next in &trial.moves {
        match next {
            Move::Set(changes) | Move::Drag { changes, .. } => run.change(changes.clone())?,
            Move::Wait(seconds) => run.advance(*seconds)?,
            Move::Finish | Move::Restart => {}
        }
    }
    let (params, readings) = (&run.state.params, run.present_readouts()?);
    let unmet = trial.conditions.iter().find(|condition| !condition.holds(params, &readings));
    Ok(unmet.map(|unmet| match run.simulation().has_failed() {
        true => "the activity runs away".to_owned(),
        false => unmet.shortfall(run.lab(), params, &readings),
    }))
}

/// Runs the `trials` on the network of a `scene`. One that cannot be run, as for want of a group, is failed.
pub fn first_failure(scene: &Scene, trials: &[Trial], task: &Task) -> Result<Option<Failure>> {
    let scene = network_of(scene);
    for (index, trial) in trials.iter().enumerate() {
        let evidence = match evidence_against(&scene, trial, task) {
            Err(Error::Input(cause)) => Some(cause),
            other => other?,
        };
        if let Some(evidence) = evidence {
            return Ok(Some(Failure { trial: index, evidence }));
        }
    }
    Ok(None)
}
