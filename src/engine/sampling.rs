//! Looking at a run at even times, on its way to the end.

use super::Run;
use crate::labs::Readings;
use crate::param::Spelling;
use crate::scene::check_time;
use crate::{Error, Result, Task};

/// The seconds of model time between two rows, unless others are asked for.
pub const USUAL_INTERVAL: f64 = 0.01;

/// Unless an interval is asked for, slow readouts are worked out at the start and about so many more times.
const SLOW_ROWS: u64 = 40;

/// What takes down a run.
pub trait Sampler {
    /// Takes a row. A slow readout that was not worked out is not among the `readings`.
    fn row(&mut self, run: &Run, readings: &Readings) -> Result<()>;

    fn watches_steps(&self) -> bool {
        false
    }

    /// Looks at the run after a step. It is called for each if the sampler [watches them](Self::watches_steps).
    fn step(&mut self, _run: &Run) -> Result<()> {
        Ok(())
    }
}

/// How often rows are taken.
#[derive(Clone, Copy)]
pub struct Sampling {
    pub steps_per_row: u64,
    /// Whether slow readouts are wanted in every row.
    is_thorough: bool,
}

impl Sampling {
    /// Rows of a `run` that are so many `seconds` apart, or else the usual interval.
    pub fn every(run: &Run, seconds: Option<f64>) -> Result<Self> {
        let interval = check_time("the time between rows", seconds.unwrap_or(USUAL_INTERVAL))?;
        Ok(Self { steps_per_row: run.lab().steps_in(interval).max(1), is_thorough: seconds.is_some() })
    }
}

impl Run {
    /// The readouts that apply, without the slow ones. Where there are any, they are all that waits for slow work.
    fn quick_readouts(&self) -> Result<Readings> {
        match self.lab().readouts.iter().any(|readout| readout.is_slow) {
            true => Ok(self.simulation().quick_readouts()),
            false => self.present_readouts(),
        }
    }

    /// Advances to the end like [`settle`](Self::settle). The `samplers` get a row now, one after each interval, and one at the end.
    pub(crate) fn settle_sampled(
        &mut self,
        sampling: Sampling,
        progress: &Task,
        samplers: &mut [&mut dyn Sampler],
    ) -> Result<()> {
        const MOST_ROWS: u64 = 1_000_000;
        let Sampling { steps_per_row, is_thorough } = sampling;
        let stride = if samplers.iter().any(|sampler| sampler.watches_steps()) { 1 } else { steps_per_row };
        let (mut passed, mut slow_due, mut uncounted) = (0, 0, 0);
        loop {
            let left = if uncounted > 0 { uncounted } else { self.steps_to_end() };
            if left == 0 || passed % steps_per_row == 0 {
                if (passed + left) / steps_per_row > MOST_ROWS {
                    return Err(Error::input(format!(
                        "there would be more than {MOST_ROWS} rows. Raise --every, or shorten the run"
                    )));
                }
                let readings = if is_thorough || left == 0 || passed >= slow_due {
                    slow_due = passed + (passed + left) / SLOW_ROWS;
                    self.present_readouts()?
                } else {
                    self.quick_readouts()?
                };
                samplers.iter_mut().try_for_each(|sampler| sampler.row(self, &readings))?;
            }
            if left == 0 {
                return self.require_complete(Spelling::Set);
            }
            // The end may move away as it nears, so the progress is that of one stretch.
            if uncounted == 0 {
                uncounted = left;
                progress.begin(left);
            }
            let steps = uncounted.min(stride - passed % stride);
            self.advance_steps(steps)?;
            progress.advance(steps)?;
            (passed, uncounted) = (passed + steps, uncounted - steps);
            samplers
                .iter_mut()
                .filter(|sampler| sampler.watches_steps())
                .try_for_each(|sampler| sampler.step(self))?;
        }
    }
}
