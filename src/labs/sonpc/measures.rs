//! How well the network does on the test pairs.

use super::source::Source;
use crate::models::sonpc::Network;
use crate::models::sonpc::evaluation::{Coverage, Mapping};
use crate::{Result, Task};

/// Test pairs times neurons. Beyond this, measuring takes over about 50 ms, which is too long for a look.
const MOST_QUICK_WORK: usize = 1_000_000;

/// What several readouts and figures share.
pub struct Measures {
    /// `None` if a whole population is silenced.
    pub mapping: Option<Mapping>,
    /// Of the vision and the motor code.
    pub coverage: Option<[Coverage; 2]>,
}

impl Measures {
    pub fn are_slow(network: &Network, source: &Source) -> bool {
        source.test.len() * network.vision().neurons() > MOST_QUICK_WORK
    }

    pub fn of(network: &Network, source: &Source, task: &Task) -> Result<Self> {
        let mapping = Mapping::watched(network, &source.test, task)?;
        let vision = Coverage::of(network.vision(), &source.brief_test.vision);
        let motor = Coverage::of(network.motor(), &source.brief_test.motor);
        Ok(Self { mapping, coverage: vision.zip(motor).map(Into::into) })
    }
}
