//! A circuit's stability, for the window and for the command line.

use std::sync::{Arc, OnceLock};

use super::simulation::CircuitLab;
use crate::labs::{Deferred, Dynamics, Readings, Series, Work};
use crate::models::circuit::Network;
use crate::models::circuit::stability::{Branch, Spectrum};
use crate::{Error, Result, Task};

/// The spectrum of the present state, which is worked out only if a figure asks for it.
#[derive(Clone)]
pub struct LiveSpectrum {
    present: OnceLock<Deferred<Arc<Result<Spectrum>>>>,
    series: Series<Result<Spectrum>>,
}

impl LiveSpectrum {
    pub fn new() -> Self {
        Self { present: OnceLock::new(), series: Series::starting_with(None) }
    }

    /// Call it whenever the network changes.
    pub fn forget(&mut self) {
        self.present.take();
    }

    fn present(&self, network: &Network) -> &Deferred<Arc<Result<Spectrum>>> {
        self.present.get_or_init(|| {
            let network = network.clone();
            // A state that has no modes is a result too, which the figure explains.
            self.series.next("Finding the modes", move |task| {
                let spectrum = Spectrum::of(&network, task);
                task.check().map(|()| spectrum)
            })
        })
    }

    pub fn work(&self, network: &Network) -> Option<Work> {
        self.present(network).work()
    }

    /// The spectrum of the `network`'s present state, or until that is done the last one that was.
    pub fn latest(&self, network: &Network) -> Option<Arc<Result<Spectrum>>> {
        self.series.best(self.present(network))
    }
}

impl Dynamics for CircuitLab {
    fn spectrum(&self, task: &Task) -> Result<Spectrum> {
        Spectrum::of(&self.network, task)
    }

    fn follow(&self, name: &str, range: [f64; 2], task: &Task) -> Result<Branch<Readings>> {
        let knobs = &self.design.knobs;
        let unknown = || Error::unknown("knob", name, knobs.iter().map(|knob| knob.param.name));
        let index = knobs.iter().position(|knob| knob.param.name == name).ok_or_else(unknown)?;
        let factor = knobs[index].in_formulas(1.0);
        let measure = |network: Network| Self { network, ..self.clone() }.readings();
        let mut branch =
            Branch::follow(&self.network, index, range.map(|value| value * factor), measure, task)?;
        branch.points.iter_mut().for_each(|point| point.at /= factor);
        branch.bifurcations.iter_mut().for_each(|bifurcation| bifurcation.at /= factor);
        Ok(branch)
    }
}
