//! What the frames lab keeps of its recent past.

use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::Vector3;

use crate::geometry::sphere::direction;
use crate::labs::common::Trace;
use crate::labs::common::sauser::DT;
use crate::memory::{Memory, bytes_of};
use crate::models::frames::Chain;
use crate::models::population::Population;

/// The rows of one second.
const COMPARED_ROWS: usize = 50;

/// How far back the traces reach, in seconds.
const SPAN: f64 = 6.0;

/// A population is watched at this many azimuths, and once more where the circle closes.
pub const PROBES: usize = 64;

/// The rates of the neurons nearest to evenly spaced azimuths, from −180° to 180°.
#[derive(Clone)]
pub struct RateMap {
    probes: Arc<[usize]>,
    pub trace: Trace,
}

impl RateMap {
    fn new(population: &Population) -> Self {
        let nearest = |probe: usize| {
            let wanted = direction(TAU * (probe as f64 / PROBES as f64 - 0.5), 0.0);
            let cosines = population.directions().iter().map(|direction| direction.dot(&wanted));
            cosines.enumerate().max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(neuron, _)| neuron)
        };
        Self { probes: (0..=PROBES).map(nearest).collect(), trace: Trace::new(SPAN, 150, DT) }
    }

    fn memory(&self) -> Memory {
        Memory { state: self.trace.bytes(), shared: bytes_of(&self.probes) }
    }

    fn record(&mut self, population: &Population) {
        self.trace.record(|| self.probes.iter().map(|neuron| population.rate(*neuron)));
    }
}

#[derive(Clone)]
pub struct Past {
    pub input: RateMap,
    /// The rates of the ring that codes the first rotation's angle.
    pub angle: RateMap,
    pub output: RateMap,
    /// The three components of the decoded vector, and then those of the exact one.
    pub vectors: Trace,
}

impl Past {
    pub fn new(chain: &Chain) -> Self {
        Self {
            input: RateMap::new(chain.input()),
            angle: RateMap::new(chain.stages()[1].control()),
            output: RateMap::new(chain.output()),
            vectors: Trace::new(SPAN, 300, DT),
        }
    }

    pub fn record(&mut self, chain: &Chain, exact: &Vector3<f64>) {
        self.input.record(chain.input());
        self.angle.record(chain.stages()[1].control());
        self.output.record(chain.output());
        self.vectors.record(|| [chain.output().vector(), *exact].into_iter().flat_map(<[f64; 3]>::from));
    }

    pub fn memory(&self) -> Memory {
        self.input.memory()
            + self.angle.memory()
            + self.output.memory()
            + Memory::of_state(self.vectors.bytes())
    }

    /// Whether the exact vector has changed in the last few rows.
    pub fn is_moving(&self) -> bool {
        let rows = Vec::from_iter(self.vectors.samples());
        matches!(rows[..], [.., (_, earlier), _, _, _, (_, newest)] if newest[3..] != earlier[3..])
    }

    /// The least share by which the decoded vector was too long in the last second, if the exact one kept its length in that time.
    pub fn excess_length(&self) -> Option<f64> {
        let length = |part: &[f32]| f64::from(Vector3::from_row_slice(part).norm());
        let rows =
            Vec::from_iter(self.vectors.samples().map(|(_, row)| [length(&row[..3]), length(&row[3..])]));
        let last_second = rows.last_chunk::<COMPARED_ROWS>()?;
        let exact = last_second[0][1];
        let is_steady = exact > 0.0 && last_second.iter().all(|[_, own]| (own - exact).abs() < 1e-3 * exact);
        is_steady
            .then(|| last_second.iter().map(|[decoded, _]| decoded / exact - 1.0).fold(f64::MAX, f64::min))
    }

    /// The delay in seconds with which the decoded vector has followed the exact one's direction in the last second. `None`
    /// unless the exact one is moving, and such a delay takes away half of the error or more.
    pub fn lag(&self) -> Option<f64> {
        const MOST_ROWS_BEHIND: usize = 100;
        let unit = |part: &[f32]| {
            Vector3::from_row_slice(part).cast::<f64>().try_normalize(1e-6).unwrap_or_default()
        };
        let mut rows = Vec::from_iter(self.vectors.samples());
        rows.reverse();
        let [(now, _), (before, _), ..] = rows[..] else { return None };
        if !self.is_moving() {
            return None;
        }
        let rows = Vec::from_iter(
            rows.iter()
                .take(COMPARED_ROWS + MOST_ROWS_BEHIND)
                .map(|(_, row)| [unit(&row[..3]), unit(&row[3..])]),
        );
        let compared = COMPARED_ROWS.min(rows.len() / 2);
        let misfit = |behind: usize| {
            (0..compared).map(|age| (rows[age][0] - rows[age + behind][1]).norm_squared()).sum::<f64>()
        };
        let misfits = Vec::from_iter((0..=rows.len() - compared).map(misfit));
        let (index, [less, best, more]) =
            misfits.array_windows().enumerate().min_by(|(_, a), (_, b)| a[1].total_cmp(&b[1]))?;
        // The lowest point of the parabola through the three.
        let between = 0.5 * (less - more) / (less - 2.0 * best + more);
        (*best < 0.25 * misfits[0] && best < less && best < more)
            .then_some((index as f64 + 1.0 + between) * (now - before))
    }

    /// A quantity of the decoded and the exact vector, over time. NaN leaves a gap where it is undefined.
    pub fn series(&self, quantity: impl Fn(&Vector3<f64>, &Vector3<f64>) -> Option<f64>) -> Vec<[f64; 2]> {
        let vector = |row: &[f32]| Vector3::from_row_slice(row).cast::<f64>();
        let point = |(time, row): (f64, &[f32])| {
            [time, quantity(&vector(&row[..3]), &vector(&row[3..])).unwrap_or(f64::NAN)]
        };
        self.vectors.samples().map(point).collect()
    }
}
