//! A simulation's neurons as data. They are numbered population after population, in the order of the list.

use std::ops::Range;

/// One population of a simulation. What takes time is worked out only when it is asked for.
pub struct PopulationView<'a> {
    /// A word that no other population of the simulation has.
    pub name: String,
    /// The number of neurons along each of its axes, of which the last runs fastest.
    pub shape: Vec<usize>,
    /// What each number of a neuron's preference is, such as "azimuth (°)".
    pub quantities: Vec<String>,
    preference: Box<dyn Fn(usize) -> Vec<f64> + 'a>,
    activity: Box<dyn Fn() -> Vec<f64> + 'a>,
}

impl<'a> PopulationView<'a> {
    /// A population whose neurons prefer nothing. `activity` gives the present rate or response of each.
    pub fn new(name: impl Into<String>, shape: &[usize], activity: impl Fn() -> Vec<f64> + 'a) -> Self {
        Self {
            name: name.into(),
            shape: shape.to_vec(),
            quantities: Vec::new(),
            preference: Box::new(|_| Vec::new()),
            activity: Box::new(activity),
        }
    }

    /// Says what the neuron with each index prefers: a number for each of the first few `quantities`, or for all.
    pub fn preferring(
        self,
        quantities: impl IntoIterator<Item = impl Into<String>>,
        preference: impl Fn(usize) -> Vec<f64> + 'a,
    ) -> Self {
        Self {
            quantities: quantities.into_iter().map(Into::into).collect(),
            preference: Box::new(preference),
            ..self
        }
    }

    pub fn neuron_count(&self) -> usize {
        self.shape.iter().product()
    }

    /// What the neuron with this `index` in the population prefers.
    pub fn preference(&self, index: usize) -> Vec<f64> {
        (self.preference)(index)
    }

    /// The shape and the numbers of an array of all preferences. One number for each neuron needs no axis of its own, and NaN
    /// stands for any that a neuron lacks.
    pub fn preferences(&self) -> (Vec<usize>, Vec<f64>) {
        let mut lists = Vec::from_iter((0..self.neuron_count()).map(|index| self.preference(index)));
        let width = lists.iter().map(Vec::len).max().unwrap_or(0);
        lists.iter_mut().for_each(|list| list.resize(width, f64::NAN));
        (self.shape.iter().copied().chain((width != 1).then_some(width)).collect(), lists.concat())
    }

    /// The present rate or response of each neuron, which is zero for a silenced one.
    pub fn activity(&self) -> Vec<f64> {
        (self.activity)()
    }
}

/// One neuron of a simulation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Neuron {
    /// The place of its population in the list.
    pub population: usize,
    /// Its index within that population.
    pub index: usize,
    /// Its index among all neurons, which is how lesions and figures name it.
    pub overall: usize,
}

/// The populations of a simulation, in the order of their neurons' indices.
#[derive(Default)]
pub struct Populations<'a>(pub Vec<PopulationView<'a>>);

impl<'a> FromIterator<PopulationView<'a>> for Populations<'a> {
    fn from_iter<I: IntoIterator<Item = PopulationView<'a>>>(populations: I) -> Self {
        Self(populations.into_iter().collect())
    }
}

impl Populations<'_> {
    pub fn neuron_count(&self) -> usize {
        self.0.iter().map(PopulationView::neuron_count).sum()
    }

    /// The indices of each population's neurons among all neurons.
    pub(super) fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        self.0
            .iter()
            .scan(0, |end, population| Some(std::mem::replace(end, *end + population.neuron_count())..*end))
    }

    /// The index among all neurons of the first in the population with this `name`, which must be in the list.
    pub fn first_of(&self, name: &str) -> usize {
        let found = self.0.iter().zip(self.spans()).find(|(population, _)| population.name == name);
        found.expect("the simulation lists this population").1.start
    }

    /// The neuron with this index among all, if there is one.
    pub fn locate(&self, overall: usize) -> Option<Neuron> {
        let (population, span) = self.spans().enumerate().find(|(_, span)| span.contains(&overall))?;
        Some(Neuron { population, index: overall - span.start, overall })
    }

    /// Shares out the marks of the neurons that are `silenced`, of which there must be one for each neuron.
    pub fn lesions<'m>(&self, silenced: &'m [bool]) -> Lesions<'m> {
        Lesions { all: silenced, by_population: self.spans().map(|span| &silenced[span]).collect() }
    }
}

/// Whether each neuron of a simulation is silenced.
pub struct Lesions<'a> {
    pub all: &'a [bool],
    /// The same marks, for each of the populations in the order of their list.
    pub by_population: Vec<&'a [bool]>,
}
