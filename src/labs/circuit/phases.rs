//! What a circuit's runs end as, over a grid of two knobs.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::simulation::CircuitLab;
use crate::labs::common::stability::{KnobRange, other_values};
use crate::labs::{Dynamics, Finding, FlowKnob};
use crate::models::circuit::{Circuit, Fate, Network};
use crate::platform::{lock, threads};
use crate::{Error, Result, Task};

/// The number of cells along each axis.
pub const SIDE: usize = 50;
/// The first runs are so many cells apart. Each further round halves that.
const COARSEST: usize = 8;
/// A circuit with much finer steps than these is mapped with these, unless it has delays.
const STEPS_TO_A_TIME_CONSTANT: f64 = 50.0;

/// The arguments for where each run starts, with their words.
pub const STARTS: [(&str, &str); 2] = [("start", "the start"), ("poke", "a poke")];

/// What a variant of the diagram shows.
#[derive(Clone)]
pub struct Choice {
    pub axes: [KnobRange; 2],
    /// Whether each run begins with a poke in the middle of the first group.
    pub is_poked: bool,
}

/// The fate in each cell, row by row from the bottom. A cell has none if its run is still to do, or the circuit cannot have its values.
#[derive(Clone)]
pub struct PhaseMap {
    /// `None` until the cell's run is done.
    cells: Vec<Option<Option<Fate>>>,
}

/// The cells from coarse to fine, each as its column and its row.
fn cells_in_order() -> Vec<[usize; 2]> {
    let mut cells = Vec::from_iter((0..SIDE * SIDE).map(|cell| [cell % SIDE, cell / SIDE]));
    cells.sort_by_key(|[column, row]| std::cmp::Reverse((column | row | COARSEST).trailing_zeros()));
    cells
}

impl Choice {
    pub fn read(knobs: &[FlowKnob], arguments: &[&str]) -> Option<Self> {
        let mut usual = Vec::from_iter(KnobRange::all(knobs));
        usual.sort_by_key(|own| knobs[own.index].rank);
        let axis = |place: usize, taken: Option<usize>| match arguments.get(place) {
            Some(argument) => KnobRange::read(knobs, argument).filter(|own| Some(own.index) != taken),
            None => usual.iter().find(|own| Some(own.index) != taken).cloned(),
        };
        let x = axis(0, None)?;
        let y = axis(1, Some(x.index))?;
        let start = arguments
            .get(2)
            .map_or(Some(0), |wanted| STARTS.iter().position(|(start, _)| start == wanted))?;
        (arguments.len() <= 3).then_some(Self { axes: [x, y], is_poked: start == 1 })
    }

    /// The knob's value along an `axis`, so many `cells` from its low end.
    pub fn value_at(&self, axis: usize, cells: f64) -> f64 {
        let [low, high] = self.axes[axis].range;
        low + (high - low) * cells / SIDE as f64
    }

    /// The map for a `lab`'s other knobs, as far as it has been worked out.
    pub fn map(&self, lab: &CircuitLab) -> Finding<PhaseMap> {
        let knobs = lab.knobs();
        let [x, y] = &self.axes;
        let name = format!("{:?}", (x.index, x.range, y.index, y.range, self.is_poked));
        lab.phase_maps.ask(
            &name,
            other_values(&knobs, &[x, y]),
            "Mapping the phases",
            |_| false,
            |_| {
                let (choice, network) = (self.clone(), lab.network.clone());
                let factors = self.axes.each_ref().map(|axis| knobs[axis.index].factor);
                Box::new(move |task, show| choice.fill(&network, factors, task, show))
            },
        )
    }

    /// Does every cell's run, and hands the map to `show` after each. The `factors` turn the two knobs' values
    /// into those that formulas get.
    fn fill(
        &self,
        network: &Network,
        factors: [f64; 2],
        task: &Task,
        show: &(dyn Fn(PhaseMap) + Sync),
    ) -> Result<()> {
        let circuit = Arc::new(network.circuit().without_noise());
        let fate_in = |cell: [usize; 2]| {
            let mut knobs = network.knobs().to_vec();
            for axis in 0..2 {
                knobs[self.axes[axis].index] = factors[axis] * self.value_at(axis, cell[axis] as f64 + 0.5);
            }
            circuit.check(&knobs).map_err(|refusal| refusal.error)?;
            let mut fresh = network.restarted_as(Arc::clone(&circuit), knobs, &task.part())?;
            let dt = fresh.shortest_time_constant() / STEPS_TO_A_TIME_CONSTANT;
            if dt > 2.0 * circuit.dt && fresh.delays().iter().all(|delay| *delay == 0) {
                let coarser = Circuit { dt, ..circuit.without_noise() };
                fresh = network.restarted_as(coarser.into(), fresh.knobs().to_vec(), &task.part())?;
            }
            if self.is_poked {
                fresh.poke(
                    0,
                    circuit.groups[0].grid.extents.map(|[low, high]| 0.5 * (low + high)),
                    [None; 3],
                );
            }
            Fate::of(fresh, task)
        };
        let (order, next, map) =
            (cells_in_order(), AtomicUsize::new(0), Mutex::new(PhaseMap { cells: vec![None; SIDE * SIDE] }));
        task.begin(order.len() as u64);
        threads::on_each(threads::count(), || {
            while let Some(cell) = order.get(next.fetch_add(1, Relaxed)) {
                let fate = match fate_in(*cell) {
                    Err(Error::Cancelled) => return Err(Error::Cancelled),
                    outcome => outcome.ok(),
                };
                let mut map = lock(&map);
                map.cells[cell[1] * SIDE + cell[0]] = Some(fate);
                show(map.clone());
                drop(map);
                task.advance(1)?;
            }
            Ok(())
        })
    }
}

impl PhaseMap {
    /// The number of runs that are done.
    pub fn done(&self) -> usize {
        self.cells.iter().flatten().count()
    }

    /// The fate in a cell, or until its run is done that in the corner of the smallest block round it whose run is.
    pub fn fate(&self, column: usize, row: usize) -> Option<Fate> {
        let corner = |block: usize| self.cells[(row - row % block) * SIDE + column - column % block];
        (0..=COARSEST.ilog2()).find_map(|power| corner(1 << power)).flatten()
    }
}
