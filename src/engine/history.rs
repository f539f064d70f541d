//! Checkpoints of a run, within a memory budget.

use std::collections::HashMap;
use std::sync::Arc;

use super::run::State;

/// The most memory that checkpoints take, in bytes.
pub const BUDGET: usize = 256 << 20;

const MOST_CHECKPOINTS: usize = 400;

/// Checkpoints in order of time: dense in the recent past, and sparser further back.
pub struct History {
    checkpoints: Vec<State>,
    budget: usize,
}

impl History {
    pub fn new(budget: usize) -> Self {
        Self { checkpoints: Vec::new(), budget }
    }

    pub fn keep(&mut self, state: &State) {
        let Err(place) = self.checkpoints.binary_search_by_key(&state.step, |checkpoint| checkpoint.step)
        else {
            return;
        };
        self.checkpoints.insert(place, state.clone());
        while self.checkpoints.len() > MOST_CHECKPOINTS || self.bytes_beside(state) > self.budget {
            self.checkpoints.remove(self.least_missed(state.step));
        }
    }

    /// The memory that the checkpoints take beyond what they share with the `live` state.
    pub fn bytes_beside(&self, live: &State) -> usize {
        let mut builds = HashMap::new();
        let mut bytes = 0;
        for checkpoint in &self.checkpoints {
            let memory = checkpoint.simulation.memory();
            // Each new lesion has a mask here, and about as much again in the model.
            builds.insert(Arc::as_ptr(&checkpoint.silenced).addr(), 5 * checkpoint.silenced.len());
            builds.insert(Arc::as_ptr(&checkpoint.build).addr(), memory.shared);
            bytes += memory.state;
        }
        builds.remove(&Arc::as_ptr(&live.build).addr());
        bytes + builds.values().sum::<usize>()
    }

    /// The checkpoint whose loss leaves the smallest gap for its distance from `now`.
    fn least_missed(&self, now: u64) -> usize {
        let loss = |index: usize| {
            let [before, this, after] =
                [index - 1, index, index + 1].map(|index| self.checkpoints[index].step);
            (after - before) as f64 / (1.0 + this.abs_diff(now) as f64).sqrt()
        };
        (1..self.checkpoints.len().saturating_sub(1))
            .min_by(|a, b| loss(*a).total_cmp(&loss(*b)))
            .unwrap_or(0)
    }

    pub fn latest_up_to(&self, step: u64) -> Option<&State> {
        self.checkpoints.iter().rfind(|checkpoint| checkpoint.step <= step)
    }

    pub fn forget_after(&mut self, step: u64) {
        self.checkpoints.retain(|checkpoint| checkpoint.step <= step);
    }
}
