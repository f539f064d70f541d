//! Ties steps to the clock. Real time only decides how many fixed steps are due.

use std::time::Duration;

/// A simulation that is more seconds than this behind the clock gives that time up.
const MOST_LAG: f64 = 0.25;

#[derive(Default)]
pub struct Pace {
    /// Steps that are due, with their fraction.
    owed: f64,
    counted_at: Duration,
    /// The time and the step at which the present measurement of speed began.
    measured_from: (Duration, u64),
    /// Model seconds per real second.
    pub achieved: Option<f64>,
}

impl Pace {
    pub fn new(step: u64, now: Duration) -> Self {
        Self { owed: 0.0, counted_at: now, measured_from: (now, step), achieved: None }
    }

    pub fn due(&mut self, steps_per_second: f64, now: Duration) -> u64 {
        let elapsed = (now - self.counted_at).as_secs_f64();
        let most_owed = (MOST_LAG * steps_per_second).max(1.5);
        self.counted_at = now;
        self.owed = (self.owed + elapsed * steps_per_second).min(most_owed);
        self.owed as u64
    }

    pub fn pay(&mut self, steps: u64) {
        self.owed = (self.owed - steps as f64).max(0.0);
    }

    /// Notes that the run, with steps of `dt` seconds, is at `step`.
    pub fn measure(&mut self, step: u64, dt: f64, now: Duration) {
        let (start, first_step) = self.measured_from;
        let elapsed = (now - start).as_secs_f64();
        let steps = step - first_step;
        if elapsed > 1.0 && (steps >= 100 || self.owed >= 2.0) {
            self.achieved = Some(steps as f64 * dt / elapsed);
            self.measured_from = (now, step);
        }
    }
}
