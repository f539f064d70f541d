//! What a lab is: declarations, and a simulation that can be stepped, copied and looked at.

use crate::figure::{Figure, Ink, Page};
use crate::param::{Param, Params};
use crate::sheet::{Sheet, flatten};
use crate::{Result, Task, Value};

/// A lab's declarations. The registry adds the parameters `lesion` and `lesion_fraction` to each.
pub struct Lab {
    pub name: &'static str,
    /// A few words, such as "Frames of reference".
    pub title: &'static str,
    /// Authors and year.
    pub paper: &'static str,
    /// Seconds of model time in one step.
    pub dt: f64,
    pub params: Vec<Param>,
    pub readouts: Vec<Readout>,
    pub guide: Guide,
    /// Refuses combinations of values that are each within their limits. It must be quick and read no
    /// file, because the window calls it on every change.
    pub check: fn(&Params) -> Result<()>,
    /// Builds a simulation at rest from checked parameters and a seed, off the UI thread.
    pub build: fn(&Params, u64, &Task) -> Result<Box<dyn Simulation>>,
}

/// The panel beside the figures, about 32 characters wide. Keep all of it to some 25 lines.
pub struct Guide {
    /// Two or three sentences on the model.
    pub about: &'static str,
    /// One short equation to a line.
    pub equations: &'static [&'static str],
    pub things_to_try: &'static [&'static str],
}

/// The declaration of something that a lab measures.
#[derive(Clone, Debug)]
pub struct Readout {
    pub name: &'static str,
    /// As the window shows it, such as `E_{θ}` or "decoded".
    pub label: &'static str,
    pub unit: &'static str,
    pub help: &'static str,
    pub ink: Option<Ink>,
    /// The value is a fraction, which the window shows in per cent.
    pub percent: bool,
    /// What the window shows in place of an undefined value.
    pub undefined: &'static str,
    /// Whether the window shows it under the figures, where about six fit.
    pub shown: bool,
    /// Its columns in CSV files, named as [`flatten`](crate::sheet::flatten) names its parts.
    pub columns: Vec<String>,
}

impl Readout {
    pub fn new(name: &'static str, label: &'static str, help: &'static str) -> Self {
        Self {
            name,
            label,
            unit: "",
            help,
            ink: None,
            percent: false,
            undefined: "undefined",
            shown: true,
            columns: vec![name.to_owned()],
        }
    }

    /// The value is a list of up to `length` items. Call it twice for a matrix.
    pub fn list(self, length: usize) -> Self {
        let items =
            |column: &String| (1..=length).map(|index| format!("{column}_{index}")).collect::<Vec<_>>();
        Self { columns: self.columns.iter().flat_map(items).collect(), ..self }
    }

    /// The value is a record, of which these parts go into CSV files.
    pub fn parts(self, parts: &[&str]) -> Self {
        Self { columns: parts.iter().map(|part| format!("{}_{part}", self.name)).collect(), ..self }
    }

    pub fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub fn ink(self, ink: Ink) -> Self {
        Self { ink: Some(ink), ..self }
    }

    pub fn percent(self) -> Self {
        Self { percent: true, ..self }
    }

    pub fn undefined(self, undefined: &'static str) -> Self {
        Self { undefined, ..self }
    }

    pub fn hidden(self) -> Self {
        Self { shown: false, ..self }
    }
}

/// Readouts by name. One that does not apply in the current mode is left out.
pub type Readings = Vec<(&'static str, Value)>;

/// About how many bytes a simulation holds. The history of a run keeps to its budget by these.
#[derive(Clone, Copy, Debug, Default)]
pub struct Memory {
    /// What each clone takes for itself.
    pub state: usize,
    /// What all clones of one build share.
    pub shared: usize,
}

/// A running model. Implement `Clone` too: a clone is a checkpoint, and must go on exactly as the original.
///
/// Nothing that takes `&self` may affect later numbers.
pub trait Simulation: Send + Fork {
    /// Takes up the parameters that are not structural, and keeps the state. A wave calls this before
    /// every step, so it should be quick.
    fn apply(&mut self, params: &Params);

    /// Takes `steps` steps. The result must not depend on how steps are grouped into calls.
    fn advance(&mut self, steps: u64);

    /// How many more steps it takes to settle or to finish learning, after the build or the last change.
    /// It is asked again afterwards, until it answers zero.
    fn steps_to_settle(&self) -> u64;

    fn readouts(&self) -> Readings;

    /// The pages for the current mode. A figure may be on several.
    fn pages(&self) -> Vec<Page>;

    /// A figure that one of the pages names. Only those in view are asked for, up to 60 times a second.
    fn figure(&self, name: &str) -> Option<Figure>;

    /// The neurons have the indices from 0 up to this, which changes only with a rebuild.
    fn neuron_count(&self) -> usize;

    /// Stops the marked neurons from firing and heals the others. There is an entry for each neuron.
    fn silence(&mut self, silenced: &[bool]);

    /// A small chart of one neuron's tuning, with its present activity marked.
    fn inspect(&self, neuron: usize) -> Option<Figure>;

    fn memory(&self) -> Memory;

    /// What the user should know about the present state, a short sentence each.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// What the user must still choose before there is a result, such as a column's role. The window
    /// shows the message above the figures, and the command line refuses to run.
    fn missing_choice(&self) -> Option<String> {
        None
    }

    /// Values to offer for a parameter that holds text or names.
    fn suggestions(&self, _param: &str) -> Vec<String> {
        Vec::new()
    }

    /// The names of the tables that can be exported, in the File menu and by `run --export NAME=FILE`.
    fn table_names(&self) -> Vec<&'static str> {
        Vec::new()
    }

    fn table(&self, _name: &str) -> Option<Sheet> {
        None
    }
}

/// `Clone` for boxed simulations.
pub trait Fork {
    fn fork(&self) -> Box<dyn Simulation>;
}

impl<T: Simulation + Clone + 'static> Fork for T {
    fn fork(&self) -> Box<dyn Simulation> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Simulation> {
    fn clone(&self) -> Self {
        self.as_ref().fork()
    }
}

impl Lab {
    pub fn defaults(&'static self) -> Params {
        Params::defaults(&self.params)
    }

    /// `params` with `changes` applied, if the lab allows the result.
    pub fn change(&self, params: &Params, changes: &[(String, Value)]) -> Result<Params> {
        let next = params.with(changes)?;
        (self.check)(&next)?;
        Ok(next)
    }

    /// The columns that the readouts fill in CSV files.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.readouts.iter().flat_map(|readout| &readout.columns).map(String::as_str)
    }

    /// A value for each of the [`columns`](Self::columns).
    pub fn cells(&self, readings: &Readings) -> Vec<Value> {
        let parts: Vec<_> = readings.iter().flat_map(|(name, value)| flatten(name, value)).collect();
        let cell =
            |column: &str| parts.iter().find(|(part, _)| part == column).map(|(_, value)| value.clone());
        self.columns().map(|column| cell(column).into()).collect()
    }

    /// The whole number of steps nearest to `seconds`.
    pub fn steps_in(&self, seconds: f64) -> u64 {
        (seconds / self.dt).round() as u64
    }

    /// The time after `steps`, free of the rounding noise of a product with `dt`.
    pub fn seconds_in(&self, steps: u64) -> f64 {
        (steps as f64 * self.dt * 1e9).round() / 1e9
    }
}
