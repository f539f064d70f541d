//! Builds and steps a circuit.

use std::sync::Arc;

use nalgebra::Vector3;

use super::design::Design;
use super::pages::PHASE_PLANE;
use super::params::Settings;
use super::past::Past;
use super::paths::ClickedPaths;
use super::phases::PhaseMap;
use super::warnings::{self, StepWatch};
use crate::figure::Point;
use crate::geometry::sphere::{azimuth, direction};
use crate::labs::common::Trace;
use crate::labs::common::stability::Stability;
use crate::labs::{
    Dynamics, Intervention, JUMP, Lesions, Neuron, Poke, PopulationView, Populations, Readings, Settling,
    Simulation, Studies,
};
use crate::memory::{Memory, bytes_of};
use crate::models::circuit::{Axis, Grid, Layer, Network, Space, Variable};
use crate::models::population::{self, Population};
use crate::models::stability::PhasePlane;
use crate::value::{Changes, changes};
use crate::{Result, Task, arrays};

/// A run without a given time lasts at least so many of the longest time constant, and then until the state holds still.
const SETTLING_TIME_CONSTANTS: f64 = 25.0;
const MOST_SETTLING_STEPS: f64 = 60_000.0;

/// A population vector that is below this share of the mean rate is only rounding.
const SHORTEST_SHARE: f64 = 1e-9;
/// Below this share, its direction is not drawn over time. That of a grid of many bumps would only flicker.
const CLEAR_SHARE: f64 = 0.3;
/// A mean rate below this is what is left of activity that has died away.
const SILENCE: f64 = 1e-30;

/// The number of samples of a readout over the history.
const READOUT_ROWS: usize = 400;

/// The most neurons that a hovered one lights.
const MOST_PARTNERS: usize = 12;

#[derive(Clone)]
pub struct CircuitLab {
    pub design: Arc<Design>,
    pub network: Network,
    pub pasts: Vec<Past>,
    /// The recent values of the [followed](Design::followed) readouts.
    pub readout_past: Trace,
    /// For each ring and sphere its neurons' directions, and for a torus those of its rows.
    pub directions: Arc<[Option<Population>]>,
    /// The knobs' values in their own units.
    pub knob_values: Vec<f64>,
    pub stability: Stability,
    pub phase_maps: Studies<PhaseMap>,
    pub planes: Studies<PhasePlane>,
    pub clicked_paths: ClickedPaths,
    pub(super) step_watch: StepWatch,
}

fn directions_in(grid: &Grid) -> Option<Population> {
    let along = |index: usize| {
        let elevation = if grid.space == Space::Sphere { grid.coordinate(Axis::Y, index) } else { 0.0 };
        direction(grid.coordinate(Axis::X, index), elevation)
    };
    let space = if grid.space == Space::Sphere { population::Space::Sphere } else { population::Space::Ring };
    grid.space.is_angular().then(|| Population::new(space, (0..grid.side(Axis::X)).map(along).collect()))
}

fn mean_size(rates: &[f64]) -> f64 {
    arrays::absolute_sum(rates) / rates.len() as f64
}

/// The population vector of a `layer` with these `directions`, if its part in the plane is long enough to have an azimuth
/// or `needs_azimuth` is false and it has any length.
fn vector_of(layer: &Layer, directions: Option<&Population>, needs_azimuth: bool) -> Option<Vector3<f64>> {
    let (directions, rates) = (directions?, layer.rates());
    let vector = match rates.len() / directions.neuron_count() {
        1 => directions.integrate(rates.iter().copied()),
        length => {
            directions.integrate(rates.chunks_exact(length).map(|row| arrays::sum(row) / length as f64))
        }
    };
    let mean = mean_size(rates);
    let length = if needs_azimuth { vector.xy().norm() } else { vector.norm() };
    // A sphere's directions do not quite cancel, so even rates would seem to point somewhere.
    let is_even = || rates.iter().all(|rate| (rate - rates[0]).abs() <= SHORTEST_SHARE * mean);
    (mean > SILENCE && length > SHORTEST_SHARE * mean && !is_even()).then_some(vector)
}

impl CircuitLab {
    /// The lab with another state of its `network`, to read or to analyse. It has no past.
    pub fn with_network(&self, network: Network) -> Self {
        Self::of(Arc::clone(&self.design), network, self.knob_values.clone(), Arc::clone(&self.directions))
    }

    fn of(
        design: Arc<Design>,
        network: Network,
        knob_values: Vec<f64>,
        directions: Arc<[Option<Population>]>,
    ) -> Self {
        let circuit = &design.circuit;
        Self {
            network,
            pasts: circuit
                .groups
                .iter()
                .map(|group| Past::new(&group.grid, design.history, circuit.dt))
                .collect(),
            readout_past: Trace::new(design.history, READOUT_ROWS, circuit.dt),
            directions,
            knob_values,
            stability: Stability::default(),
            phase_maps: Studies::default(),
            planes: Studies::default(),
            clicked_paths: ClickedPaths::default(),
            step_watch: StepWatch::new(),
            design,
        }
    }

    fn poke(&mut self, poke: &Poke) {
        let Some(group) = (0..self.pasts.len()).find(|group| self.name(*group) == poke.group) else { return };
        let factor = if self.grid(group).space.is_angular() { 1_f64.to_radians() } else { 1.0 };
        let shape = [poke.strength, poke.width.map(|width| factor * width), poke.duration];
        self.network.poke(group, [factor * poke.x, factor * poke.y], shape);
    }

    pub fn grid(&self, group: usize) -> &Grid {
        &self.design.circuit.groups[group].grid
    }

    pub fn name(&self, group: usize) -> &str {
        &self.design.circuit.groups[group].name
    }

    pub fn readings(&self) -> Readings {
        self.design.measures.iter().map(|measure| (measure.readout.name, measure.read(self).into())).collect()
    }

    /// The index of a `group`'s first neuron among all neurons.
    pub fn first_neuron(&self, group: usize) -> usize {
        self.populations().first_of(self.name(group))
    }

    /// The population vector of a ring, a torus or a sphere, unless its activity has no direction.
    pub fn vector(&self, group: usize) -> Option<Vector3<f64>> {
        vector_of(&self.network.layers()[group], self.directions[group].as_ref(), false)
    }

    /// The population [vector](Self::vector), unless it has no azimuth.
    pub fn flat_vector(&self, group: usize) -> Option<Vector3<f64>> {
        vector_of(&self.network.layers()[group], self.directions[group].as_ref(), true)
    }

    /// The index of each connection that ends in a `group`, with the weight from each source that reaches this neuron of it.
    pub fn weights_onto(
        &self,
        group: usize,
        neuron: usize,
    ) -> impl Iterator<Item = (usize, impl Iterator<Item = (usize, f64)>)> {
        let incoming = self
            .design
            .circuit
            .connections
            .iter()
            .enumerate()
            .filter(move |(_, connection)| connection.to == group);
        incoming.map(move |(index, connection)| {
            let (links, synapses) = (connection.links, &self.network.synapses()[index]);
            let sources = (0..links.per_target())
                .map(move |position| links.source_at(links.slice_of(neuron), position));
            (index, sources.filter_map(move |source| Some((source, synapses.weight(neuron, source)?))))
        })
    }

    fn record(&mut self) {
        if !self.design.followed().is_empty() {
            let mut past = std::mem::take(&mut self.readout_past);
            past.record(|| {
                self.design.followed().iter().map(|measure| measure.read(self).unwrap_or(f64::NAN))
            });
            self.readout_past = past;
        }
        for (group, (past, layer)) in self.pasts.iter_mut().zip(self.network.layers()).enumerate() {
            let vector = || vector_of(layer, self.directions[group].as_ref(), true);
            let is_clear =
                |vector: &Vector3<f64>| vector.xy().norm() > CLEAR_SHARE * mean_size(layer.rates());
            let angle = || vector().filter(is_clear).map_or(f64::NAN, |vector| azimuth(&vector).to_degrees());
            past.record(&self.design.circuit.groups[group].grid, layer, self.network.steps(), angle);
        }
    }

    /// Whether any formula changes with the time itself.
    fn is_driven(&self) -> bool {
        let mut formulas = self
            .design
            .circuit
            .groups
            .iter()
            .flat_map(|group| [&group.input, &group.rate, &group.tau, &group.noise]);
        formulas.any(|formula| formula.mentions(&|variable| variable == Variable::Time))
    }
}

impl Simulation for CircuitLab {
    type Settings = Settings;

    fn build(Settings { design, knobs, knob_values }: Settings, seed: u64, task: &Task) -> Result<Self> {
        let network = Network::new(Arc::clone(&design.circuit), knobs, seed, task)?;
        let directions = design.circuit.groups.iter().map(|group| directions_in(&group.grid)).collect();
        Ok(Self::of(design, network, knob_values, directions))
    }

    fn apply(&mut self, settings: Settings) {
        if settings.knobs != self.network.knobs() {
            self.network.tune(settings.knobs);
            self.knob_values = settings.knob_values;
            self.step_watch.note_change();
            self.stability.note_tuning();
            self.clicked_paths.forget();
        }
    }

    fn intervene(&mut self, intervention: &Intervention, task: &Task) -> Result<()> {
        if let Intervention::Poke(poke) = intervention {
            self.poke(poke);
            return Ok(());
        }
        let (frozen, present) = (self.frozen(), self.network.potentials());
        let potentials = self.stability.potentials_after(intervention, frozen.as_ref(), present, task)?;
        let ranges = self.design.circuit.is_two_units().then(|| self.plane_ranges());
        self.network.set_potentials(&potentials);
        ranges.into_iter().for_each(|ranges| self.clicked_paths.add(&self.network, ranges));
        Ok(())
    }

    fn pick(&self, figure: &str, point: Point) -> Changes {
        match figure {
            PHASE_PLANE => changes![JUMP => [point.x, point.y]],
            _ => self.stability.pick(self, figure, point),
        }
    }

    fn carry_on_from(&mut self, earlier: &Self) {
        let course = |lab: &Self| {
            (
                lab.design.history,
                Vec::from_iter(lab.design.followed().iter().map(|measure| measure.readout.name)),
            )
        };
        if course(self) == course(earlier) {
            self.readout_past.clone_from(&earlier.readout_past);
        }
        let origins = self.network.carry_on_from(&earlier.network);
        for (past, origin) in self.pasts.iter_mut().zip(origins) {
            if let Some(origin) = origin.filter(|_| self.design.history == earlier.design.history) {
                past.clone_from(&earlier.pasts[origin]);
            }
        }
    }

    fn advance(&mut self, steps: u64) {
        if steps > 0 {
            self.stability.note_motion();
        }
        for _ in 0..steps {
            let is_running = self.network.halt().is_none() && !self.pasts.is_empty();
            self.network.step();
            if is_running {
                self.record();
                self.step_watch.follow(&self.network);
            }
        }
    }

    fn settling(&self) -> Settling {
        if self.has_failed() {
            return Settling::DONE;
        }
        let slowest =
            (0..self.pasts.len()).map(|group| self.network.time_constant_range(group)[1]).fold(0.0, f64::max);
        // Nothing tells when such a network is done, so it runs for as long as its figures show.
        let shown = if self.network.is_noisy() || self.is_driven() { self.design.history } else { 0.0 };
        let steps = ((SETTLING_TIME_CONSTANTS * slowest).max(shown) / self.design.circuit.dt)
            .clamp(1.0, MOST_SETTLING_STEPS);
        Settling::after_change(steps.round() as u64 + self.network.delays().iter().sum::<usize>() as u64)
            .and(Settling::work_left(self.network.steps_of_poke().min(MOST_SETTLING_STEPS as u64)))
    }

    fn moving_parts(&self) -> Vec<f64> {
        if self.has_failed() || self.network.is_noisy() {
            return Vec::new();
        }
        let mut parts = self.network.potentials();
        let learning = self.network.synapses().iter().map(|synapses| synapses.learning_weights());
        // A sample of the weights is enough to tell that they move.
        parts.extend(learning.flat_map(|weights| weights.iter().step_by(weights.len() / 1000 + 1)));
        parts
    }

    fn populations(&self) -> Populations<'_> {
        let view = |group: usize| {
            let (grid, layer) = (self.grid(group), &self.network.layers()[group]);
            let shape = if grid.space.is_sheet() { &grid.sides[..] } else { &grid.sides[..1] };
            let axes = move || Axis::BOTH.into_iter().filter(|axis| grid.space.has(*axis));
            let (factor, unit) =
                if grid.space.is_angular() { (1_f64.to_degrees(), " (°)") } else { (1.0, "") };
            let place = move |index: usize| axes().map(|axis| factor * layer.places(axis)[index]).collect();
            PopulationView::new(self.name(group), shape, || layer.rates().to_vec())
                .preferring(axes().map(|axis| format!("{}{unit}", axis.name())), place)
        };
        (0..self.pasts.len()).map(view).collect()
    }

    fn silence(&mut self, lesions: &Lesions<'_>) {
        self.stability.note_new_equations();
        (self.phase_maps, self.planes) = Default::default();
        self.clicked_paths.forget();
        self.network.silence(lesions.by_population.iter().copied());
    }

    fn spike_count(&self, Neuron { population: group, index, .. }: Neuron) -> Option<usize> {
        let per_second = self.network.layers()[group].spikes()?[index];
        Some(if self.has_failed() { 0 } else { (per_second * self.design.circuit.dt).round() as usize })
    }

    /// The sources that excite the neuron most.
    fn partners(&self, Neuron { population: group, index, .. }: Neuron) -> Vec<(usize, f32)> {
        let mut links = Vec::new();
        for (connection, weights) in self.weights_onto(group, index) {
            let first = self.first_neuron(self.design.circuit.connections[connection].from);
            links.extend(
                weights.filter(|(_, weight)| *weight > 0.0).map(|(source, weight)| (first + source, weight)),
            );
        }
        if links.len() > MOST_PARTNERS {
            links.select_nth_unstable_by(MOST_PARTNERS, |(_, a), (_, b)| b.total_cmp(a));
            links.truncate(MOST_PARTNERS);
        }
        let strongest = links.iter().map(|(_, weight)| *weight).fold(0.0, f64::max);
        links
            .into_iter()
            .map(|(source, weight)| (source, (weight / strongest) as f32))
            .filter(|(_, share)| *share >= 0.1)
            .collect()
    }

    fn memory(&self) -> Memory {
        let directions =
            self.directions.iter().flatten().map(|directions| Memory::of_shared(directions.memory().total()));
        let followed = if self.design.followed().is_empty() { 0 } else { self.readout_past.bytes() };
        let parts: Memory = self.pasts.iter().map(Past::memory).chain(directions).sum();
        self.network.memory() + parts + Memory::of_state(bytes_of(&self.pasts) + followed)
    }

    fn dynamics(&self) -> Option<&dyn Dynamics> {
        Some(self)
    }

    fn has_failed(&self) -> bool {
        self.network.halt().is_some()
    }

    fn may_never_rest(&self) -> bool {
        true
    }

    fn warnings(&self) -> Vec<String> {
        warnings::all(&self.design, &self.network, self.step_watch.worst)
    }
}
