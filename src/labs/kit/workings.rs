//! How a lab reads its parameters and looks at its simulation.

use std::panic::RefUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

use super::running::Running;
use super::{AnySimulation, Neuron, Readings, Simulation, Work};
use crate::figure::{Figure, Page, Point};
use crate::param::Params;
use crate::sheet::Sheet;
use crate::value::Changes;
use crate::{Result, Task};

/// What a lab does with its simulation. A [`Blueprint`](super::Blueprint) supplies it from tables. A lab that is made at run
/// time implements it itself.
pub trait Workings: Send + Sync + RefUnwindSafe + 'static {
    type Simulation: Simulation;

    /// Does what [`LabSettings::read`](super::LabSettings::read) does.
    fn settings(&self, params: &Params) -> Result<<Self::Simulation as Simulation>::Settings>;

    /// Every file that a build with these `params` may read.
    fn files(&self, _params: &Params) -> Vec<PathBuf> {
        Vec::new()
    }

    /// The changes that put the handle with this `grip` at a `point`.
    fn drag(&self, params: &Params, grip: &str, point: Point) -> Option<Changes>;

    /// The readouts of the present mode.
    fn readouts(&self, simulation: &Self::Simulation) -> Readings;

    /// Those of the readouts that are not [slow](super::Readout::is_slow).
    fn quick_readouts(&self, simulation: &Self::Simulation) -> Readings {
        self.readouts(simulation)
    }

    /// The pages of the present mode.
    fn pages(&self, simulation: &Self::Simulation) -> Vec<Page>;

    /// A figure that one of the pages names.
    fn figure(&self, simulation: &Self::Simulation, name: &str) -> Option<Figure>;

    /// The slow work that the figure of this name waits for.
    fn pending_work(&self, _simulation: &Self::Simulation, _figure: &str) -> Option<Work> {
        None
    }

    /// A small chart of one neuron.
    fn inspect(&self, simulation: &Self::Simulation, neuron: Neuron) -> Option<Figure>;

    /// The tables of the present mode.
    fn table_names(&self, simulation: &Self::Simulation) -> Vec<&'static str>;

    fn table(&self, simulation: &Self::Simulation, name: &str) -> Option<Sheet>;
}

/// [`Workings`] without their simulation's type.
pub(super) trait AnyWorkings: Send + Sync + RefUnwindSafe {
    fn check(&self, params: &Params) -> Result<()>;

    fn files(&self, params: &Params) -> Vec<PathBuf>;

    fn drag(&self, params: &Params, grip: &str, point: Point) -> Option<Changes>;

    fn build(self: Arc<Self>, params: &Params, seed: u64, task: &Task) -> Result<Box<dyn AnySimulation>>;
}

impl<W: Workings> AnyWorkings for W {
    fn check(&self, params: &Params) -> Result<()> {
        self.settings(params).map(drop)
    }

    fn files(&self, params: &Params) -> Vec<PathBuf> {
        Workings::files(self, params)
    }

    fn drag(&self, params: &Params, grip: &str, point: Point) -> Option<Changes> {
        Workings::drag(self, params, grip, point)
    }

    fn build(self: Arc<Self>, params: &Params, seed: u64, task: &Task) -> Result<Box<dyn AnySimulation>> {
        let simulation = W::Simulation::build(self.settings(params)?, seed, task)?;
        Ok(Box::new(Running::new(simulation, self)))
    }
}
