//! Keeping a value that the user has set after one of the scene's own cues had set it.

use std::sync::Arc;

use super::{Cue, Scene, after_cue};
use crate::Result;
use crate::param::Params;

/// The most model time between the last cue that has played and the user's own, in seconds. It lets the network come to
/// rest, and spares whoever opens the scene a wait as long as the user's.
const LONGEST_GAP: f64 = 2.0;

impl Scene {
    /// The scene that opens with the `present` parameters of its run at a `step`.
    ///
    /// This one has the user's values from the start, where its cues would overwrite them. So such values become one more cue,
    /// and the scene [starts](Scene::start) there. Until then they are the `initial` ones, so the network comes to the same state.
    pub(crate) fn overruling_cues(self, initial: &Params, present: &Params, step: u64) -> Self {
        self.overruled(initial, present, step).ok().flatten().unwrap_or(self)
    }

    fn overruled(&self, initial: &Params, present: &Params, step: u64) -> Result<Option<Self>> {
        let played = &self.cues[..self.cues.partition_point(|cue| cue.step <= step)];
        let Some(last) = played.last() else { return Ok(None) };
        let mut reached = (Arc::clone(&self.lab), self.params.clone());
        for cue in played {
            reached = after_cue(&reached.0, &reached.1, &cue.changes)?;
        }
        let mut changes = present.changes_from(&reached.1);
        let is_cued =
            |name: &String| played.iter().flat_map(|cue| &cue.changes).any(|(cued, _)| cued == name);
        changes.retain(|(name, _)| is_cued(name) || self.movers.iter().all(|mover| mover.param() != name));
        if changes.is_empty() {
            return Ok(None);
        }
        let first_values: Vec<_> = changes
            .iter()
            .filter_map(|(name, _)| Some((name.clone(), initial.find(name)?.clone())))
            .collect();
        let step = step.min(last.step + self.lab.steps_in(LONGEST_GAP));
        let mut scene = Self { start: self.lab.seconds_in(step), ..self.clone() };
        scene.params = self.lab.change(&self.params, &first_values).unwrap_or(scene.params);
        scene.cues.edit().insert(played.len(), Cue { step, changes, by_user: false });
        scene.check_cues()?;
        Ok(Some(scene))
    }
}
