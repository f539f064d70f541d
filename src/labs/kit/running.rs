//! A simulation joined with its lab's workings, as the engine drives it.

use std::any::Any;
use std::sync::Arc;

use super::settling::Age;
use super::stillness::{INTERVAL, LONGEST_WAIT, Stillness};
use super::{
    Dynamics, Intervention, Neuron, OpenChoices, Populations, Prompt, Readings, Simulation, Work, Workings,
};
use crate::figure::{Figure, Ink, Page, Point};
use crate::memory::Memory;
use crate::param::{Params, Question};
use crate::sheet::Sheet;
use crate::value::Changes;
use crate::{Result, Task};

/// The simulation of any lab. Methods that [`Simulation`] has too mean the same here.
pub trait AnySimulation: Any + Send {
    /// Takes up the parameters, or refuses them as [`Workings::settings`] does and stays as it is.
    fn apply(&mut self, params: &Params) -> Result<()>;

    fn carry_on_from(&mut self, earlier: &dyn AnySimulation);

    fn advance(&mut self, steps: u64);

    /// How many more steps it takes to settle or to finish learning. Ask again afterwards, until it is zero.
    fn steps_to_settle(&self) -> u64;

    /// Whether it was waited for as long as any run waits, and has not come to rest.
    fn keeps_moving(&self) -> bool;

    fn has_failed(&self) -> bool;

    fn may_never_rest(&self) -> bool;

    /// The readouts of the present mode.
    fn readouts(&self) -> Readings;

    /// Those of the readouts that are not [slow](super::Readout::is_slow).
    fn quick_readouts(&self) -> Readings;

    /// The pages of the present mode. A figure may be on several.
    fn pages(&self) -> Vec<Page>;

    /// A figure that one of the pages names.
    fn figure(&self, name: &str) -> Option<Figure>;

    /// The slow work that the readouts, the tables and these `figures` wait for.
    fn pending_work(&self, figures: &[&str]) -> Vec<Work>;

    fn readouts_are_pending(&self) -> bool;

    fn populations(&self) -> Populations<'_>;

    fn neuron_count(&self) -> usize;

    /// Stops the marked neurons from firing and heals the others. There is a mark for each neuron.
    fn silence(&mut self, silenced: &[bool]);

    /// A small chart of one neuron's tuning.
    fn inspect(&self, neuron: usize) -> Option<Figure>;

    fn has_spiked(&self, neuron: usize) -> Option<bool>;

    /// For each spike of the latest step, its neuron's index in the `population` at this place in the list. `None` if that has no spikes.
    fn spikes_in(&self, population: usize) -> Option<Vec<usize>>;

    fn partners(&self, neuron: usize) -> Vec<(usize, f32)>;

    fn memory(&self) -> Memory;

    fn warnings(&self) -> Vec<String>;

    fn dynamics(&self) -> Option<&dyn Dynamics>;

    fn intervene(&mut self, intervention: &Intervention, task: &Task) -> Result<()>;

    fn pick(&self, figure: &str, point: Point) -> Changes;

    fn open_choices(&self) -> Option<&OpenChoices>;

    fn advice(&self) -> &[Question];

    fn prompts(&self) -> Arc<[Prompt]>;

    fn suggestions(&self, param: &str) -> Vec<String>;

    /// The tables of the present mode.
    fn table_names(&self) -> Vec<&'static str>;

    fn table(&self, name: &str) -> Option<Sheet>;

    /// `Clone` for a boxed simulation.
    fn fork(&self) -> Box<dyn AnySimulation>;
}

impl Clone for Box<dyn AnySimulation> {
    fn clone(&self) -> Self {
        self.as_ref().fork()
    }
}

pub(super) struct Running<W: Workings> {
    simulation: W::Simulation,
    workings: Arc<W>,
    neuron_count: usize,
    age: Age,
    stillness: Stillness,
    /// Whether the simulation's moving parts were seen at rest, after the time that it asked for.
    has_arrived: bool,
}

impl<W: Workings> Running<W> {
    pub fn new(simulation: W::Simulation, workings: Arc<W>) -> Self {
        let neuron_count = simulation.populations().neuron_count();
        Self {
            neuron_count,
            simulation,
            workings,
            age: Age::default(),
            stillness: Stillness::default(),
            has_arrived: false,
        }
    }

    fn locate(&self, neuron: usize) -> Option<Neuron> {
        self.simulation.populations().locate(neuron)
    }

    fn unsettle(&mut self) {
        self.age.since_change = 0;
        self.stillness = Stillness::default();
        self.has_arrived = false;
    }

    fn steps_asked_for(&self) -> u64 {
        self.simulation.settling().steps_left(self.age)
    }

    fn is_moving(&self) -> bool {
        !self.has_arrived && !self.simulation.moving_parts().is_empty()
    }

    fn steps_to_next_look(&self) -> u64 {
        INTERVAL - self.age.since_change % INTERVAL
    }
}

impl<W: Workings> AnySimulation for Running<W> {
    fn apply(&mut self, params: &Params) -> Result<()> {
        let settings = self.workings.settings(params)?;
        if self.simulation.is_unsettled_by(&settings) {
            self.unsettle();
        }
        self.simulation.apply(settings);
        Ok(())
    }

    fn carry_on_from(&mut self, earlier: &dyn AnySimulation) {
        if let Some(earlier) = (earlier as &dyn Any).downcast_ref::<Self>() {
            self.simulation.carry_on_from(&earlier.simulation);
        }
    }

    fn advance(&mut self, mut steps: u64) {
        while steps > 0 {
            let stretch = if self.has_arrived { steps } else { steps.min(self.steps_to_next_look()) };
            self.simulation.advance(stretch);
            self.age.since_build += stretch;
            self.age.since_change += stretch;
            steps -= stretch;
            if !self.has_arrived && self.age.since_change.is_multiple_of(INTERVAL) {
                let is_still = self.stillness.has_arrived(self.simulation.moving_parts());
                self.has_arrived = is_still && self.steps_asked_for() == 0;
            }
        }
    }

    fn steps_to_settle(&self) -> u64 {
        match self.steps_asked_for() {
            0 if self.age.since_change < LONGEST_WAIT && self.is_moving() => self.steps_to_next_look(),
            steps => steps,
        }
    }

    fn keeps_moving(&self) -> bool {
        let is_given_up = self.age.since_change >= LONGEST_WAIT && self.is_moving();
        self.steps_asked_for() == 0 && (is_given_up || self.simulation.is_unfinished())
    }

    fn has_failed(&self) -> bool {
        self.simulation.has_failed()
    }

    fn may_never_rest(&self) -> bool {
        self.simulation.may_never_rest()
    }

    fn readouts(&self) -> Readings {
        self.workings.readouts(&self.simulation)
    }

    fn quick_readouts(&self) -> Readings {
        self.workings.quick_readouts(&self.simulation)
    }

    fn pages(&self) -> Vec<Page> {
        self.workings.pages(&self.simulation)
    }

    fn figure(&self, name: &str) -> Option<Figure> {
        let mut figure = self.workings.figure(&self.simulation, name)?;
        if self.neuron_count() == 0 {
            figure.replace_ink(Ink::Network, Ink::Neutral);
        }
        Some(figure)
    }

    fn pending_work(&self, figures: &[&str]) -> Vec<Work> {
        let mut pending = Vec::from_iter(self.simulation.pending_work());
        for figure in figures {
            let work = self.workings.pending_work(&self.simulation, figure);
            pending.extend(work.filter(|work| !pending.contains(work)));
        }
        pending
    }

    fn readouts_are_pending(&self) -> bool {
        self.simulation.readouts_are_pending()
    }

    fn populations(&self) -> Populations<'_> {
        self.simulation.populations()
    }

    fn neuron_count(&self) -> usize {
        self.neuron_count
    }

    fn silence(&mut self, silenced: &[bool]) {
        let lesions = self.populations().lesions(silenced);
        self.simulation.silence(&lesions);
        self.unsettle();
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        self.workings.inspect(&self.simulation, self.locate(neuron)?)
    }

    fn has_spiked(&self, neuron: usize) -> Option<bool> {
        Some(self.simulation.spike_count(self.locate(neuron)?)? > 0)
    }

    fn spikes_in(&self, population: usize) -> Option<Vec<usize>> {
        let mut spikes = Vec::new();
        for (index, overall) in self.populations().spans().nth(population)?.enumerate() {
            let count = self.simulation.spike_count(Neuron { population, index, overall })?;
            spikes.extend(std::iter::repeat_n(index, count));
        }
        Some(spikes)
    }

    fn partners(&self, neuron: usize) -> Vec<(usize, f32)> {
        self.locate(neuron).map(|neuron| self.simulation.partners(neuron)).unwrap_or_default()
    }

    fn memory(&self) -> Memory {
        self.simulation.memory()
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = self.simulation.warnings();
        if self.steps_asked_for() == 0 && !self.is_moving() {
            warnings.extend(self.simulation.warnings_at_rest());
        }
        warnings
    }

    fn prompts(&self) -> Arc<[Prompt]> {
        self.simulation.prompts()
    }

    fn advice(&self) -> &[Question] {
        self.simulation.advice()
    }

    fn dynamics(&self) -> Option<&dyn Dynamics> {
        self.simulation.dynamics()
    }

    fn intervene(&mut self, intervention: &Intervention, task: &Task) -> Result<()> {
        self.simulation.intervene(intervention, task).map(|()| self.unsettle())
    }

    fn pick(&self, figure: &str, point: Point) -> Changes {
        self.simulation.pick(figure, point)
    }

    fn open_choices(&self) -> Option<&OpenChoices> {
        self.simulation.open_choices()
    }

    fn suggestions(&self, param: &str) -> Vec<String> {
        self.simulation.suggestions(param)
    }

    fn table_names(&self) -> Vec<&'static str> {
        self.workings.table_names(&self.simulation)
    }

    fn table(&self, name: &str) -> Option<Sheet> {
        self.workings.table(&self.simulation, name)
    }

    fn fork(&self) -> Box<dyn AnySimulation> {
        let (simulation, stillness) = (self.simulation.clone(), self.stillness.clone());
        Box::new(Self { simulation, stillness, workings: Arc::clone(&self.workings), ..*self })
    }
}
