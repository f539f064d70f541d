//! Every neuron's recent spikes, for export.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::models::nef::{STEP, Simulator};
use crate::sheet::Sheet;

/// The log holds so many steps, unless those of all neurons together would be more than `MOST_BITS`.
const MOST_STEPS: usize = 5000;
const MOST_BITS: usize = 1 << 23;

#[derive(Clone)]
pub struct SpikeLog {
    /// For each step, a bit for each neuron. Copies share the rows.
    rows: VecDeque<Arc<[u64]>>,
    capacity: usize,
    /// Since the build.
    steps: u64,
}

impl SpikeLog {
    pub fn new(neurons: usize) -> Self {
        Self { rows: VecDeque::new(), capacity: (MOST_BITS / neurons.max(1)).clamp(1, MOST_STEPS), steps: 0 }
    }

    pub fn record(&mut self, simulator: &Simulator) {
        if self.rows.len() == self.capacity {
            self.rows.pop_front();
        }
        self.rows.push_back(simulator.spikes().into());
        self.steps += 1;
    }

    /// A row for each spike, with the end of its step in seconds since the build.
    pub fn table(&self) -> Sheet {
        let mut sheet = Sheet::new(["time", "neuron"]);
        for (step, words) in (self.steps + 1 - self.rows.len() as u64..).zip(&self.rows) {
            let time = step as f64 / STEP.recip();
            for neuron in (0..64 * words.len()).filter(|neuron| words[neuron / 64] >> (neuron % 64) & 1 == 1)
            {
                sheet.push(vec![time.into(), neuron.into()]);
            }
        }
        sheet
    }

    /// The most that a copy keeps alive.
    pub fn bytes(&self) -> usize {
        self.rows.len() * (48 + self.rows.front().map_or(0, |words| 8 * words.len()))
    }
}
