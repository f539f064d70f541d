//! Learning sample by sample, and measuring the result.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use nalgebra::{DVector, Vector2, Vector3};

use super::measures::Measures;
use super::params::Settings;
use super::source::{Origin, Side, Source};
use crate::Task;
use crate::labs::{Deferred, Neuron, PopulationView, Populations, Series, Settling, Work};
use crate::memory::Memory;
use crate::models::sonpc::evaluation::{Coverage, Mapping, folded_share};
use crate::models::sonpc::{Code, Network, SpatialArm, pairs};
use crate::random::{self, Generator};
use crate::statistics::mean;

/// The number of points that the learning curve gets over the schedule. It is thinned at four times as many.
const CURVE_POINTS: usize = 40;

#[derive(Clone)]
pub struct Learner {
    pub network: Network,
    pub source: Arc<Source>,
    /// The source at the build. The figures keep its range in view, so that a move shows as one.
    pub first_source: Arc<Source>,
    pub settings: Settings,
    random: Generator,
    /// The sample by which the codes have had time to follow the last change of the world, the training or
    /// the lesion.
    adapted_by: u64,
    /// The learning curve: numbers of samples, each with the MSE after it.
    pub curve: Vec<(u64, f64)>,
    /// The measures of the present network, which are set up when first looked at and dropped by any change.
    measured: OnceLock<Measuring>,
    slow_measures: Series<Measures>,
}

#[derive(Clone)]
enum Measuring {
    Done(Arc<Measures>),
    Slow(Deferred<Arc<Measures>>),
}

fn name_of(side: Side) -> &'static str {
    if side == Side::Vision { "vision" } else { "motor" }
}

impl Learner {
    pub fn new(network: Network, origin: Origin, settings: Settings, seed: u64) -> Self {
        let source = Arc::new(Source::new(origin));
        Self {
            network,
            first_source: Arc::clone(&source),
            source,
            settings,
            random: random::stream(seed, "babbling"),
            adapted_by: 0,
            curve: Vec::new(),
            measured: OnceLock::new(),
            slow_measures: Series::starting_with(None),
        }
    }

    pub fn code(&self, side: Side) -> &Code {
        if side == Side::Vision { self.network.vision() } else { self.network.motor() }
    }

    /// The index of a population's first neuron among all neurons.
    pub fn first_neuron(&self, side: Side) -> usize {
        self.populations().first_of(name_of(side))
    }

    /// The vision neurons and then the motor neurons, each of which prefers the mean of its Gaussian.
    pub fn populations(&self) -> Populations<'_> {
        let view = |side: Side| {
            let code = self.code(side);
            // A lattice's first side runs fastest.
            let shape: Vec<usize> =
                code.lattice().sides.into_iter().rev().skip_while(|side| *side == 1).collect();
            let quantities = (1..=code.dimensions()).map(|coordinate| format!("coordinate {coordinate}"));
            PopulationView::new(name_of(side), &shape, move || self.response(side))
                .preferring(quantities, |index| code.mean(index).as_slice().to_vec())
        };
        Populations(vec![view(Side::Vision), view(Side::Motor)])
    }

    fn measuring(&self) -> &Measuring {
        self.measured.get_or_init(|| {
            if !Measures::are_slow(&self.network, &self.source) {
                let measures = Measures::of(&self.network, &self.source, &Task::default());
                return Measuring::Done(Arc::new(measures.expect("nobody can cancel this task")));
            }
            let network = self.network.clone();
            let source = Arc::clone(&self.source);
            Measuring::Slow(
                self.slow_measures
                    .next("Testing the network", move |task| Measures::of(&network, &source, task)),
            )
        })
    }

    pub fn pending_work(&self) -> Option<Work> {
        match self.measuring() {
            Measuring::Done(_) => None,
            Measuring::Slow(measures) => measures.work(),
        }
    }

    /// The latest measures. Slow ones lag behind the learning in the window, and are `None` at first.
    pub fn measures(&self) -> Option<Arc<Measures>> {
        match self.measuring() {
            Measuring::Done(measures) => Some(Arc::clone(measures)),
            Measuring::Slow(measures) => self.slow_measures.best(measures),
        }
    }

    pub fn mse(&self) -> Option<f64> {
        self.measures()?.mapping.as_ref()?.mse()
    }

    /// The root of each motor coordinate's own mean squared error.
    pub fn rmse_by_joint(&self) -> Option<DVector<f64>> {
        let misses = &self.measures()?.mapping.as_ref()?.commanded - &self.source.test.motor;
        Some(pairs::mean_squares(&misses).map(f64::sqrt))
    }

    /// The MSE of the test pairs in a `band` of distances from the centre.
    pub fn mse_within(&self, band: Range<f64>) -> Option<f64> {
        self.measures()?.mapping.as_ref()?.mse_within(&self.source.eccentricities, band)
    }

    /// The MSE in each band of distances that has a test pair.
    pub fn profile(&self) -> Option<Vec<Option<f64>>> {
        Some(self.measures()?.mapping.as_ref()?.profile(&self.source.eccentricities))
    }

    /// The MSE in every band of distances from the centre. `None` if a band has no test pair.
    pub fn mse_by_distance(&self) -> Option<Vec<f64>> {
        self.profile()?.into_iter().collect()
    }

    /// A `measure` of coverage, averaged over both codes.
    pub fn coverage(&self, measure: fn(Coverage) -> f64) -> Option<f64> {
        mean(self.measures()?.coverage?.map(measure))
    }

    /// The share of the lattice's cells that are turned over, in the worse code.
    pub fn folded_share(&self) -> Option<f64> {
        [self.network.vision(), self.network.motor()].into_iter().filter_map(folded_share).reduce(f64::max)
    }

    /// The coordinates, on each side, of the sample that the next step learns from.
    pub fn next_sample(&self) -> [Vec<f64>; 2] {
        self.source.origin.draw(&mut self.random.clone(), |vision, motor| [vision.to_vec(), motor.to_vec()])
    }

    /// The target's vision coordinates.
    pub fn seen_target(&self) -> Vec<f64> {
        if let Some(world) = self.source.world() {
            return world.look_at(self.settings.target).as_slice()[..world.joints()].to_vec();
        }
        let shares = self.settings.probe.iter().copied().chain(std::iter::repeat(0.5));
        let ranges = self.source.ranges[Side::Vision as usize].iter().zip(shares);
        ranges.map(|(range, share)| range.start() + share * (range.end() - range.start())).collect()
    }

    /// A population's response to the target: eq. 4 for vision, and eq. 12 for the motor neurons.
    pub fn response(&self, side: Side) -> Vec<f64> {
        match side {
            Side::Vision => self.network.vision().activity(&self.seen_target()),
            Side::Motor => self.network.motor_activity(&self.seen_target()),
        }
    }

    /// The neurons of the other code to which a `neuron` has at least a tenth of its strongest weight, strongest
    /// first. Each comes with its share of that weight.
    pub fn partners(&self, neuron: Neuron) -> Vec<(usize, f32)> {
        const MOST: usize = 12;
        let mut links: Vec<(usize, f64)> = match neuron.population {
            0 => (self.first_neuron(Side::Motor)..).zip(self.network.weights_from(neuron.index)).collect(),
            _ => (0..).zip(self.network.weights_onto(neuron.index)).collect(),
        };
        links.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        let strongest = links[0].1;
        let shares = links.into_iter().map(|(partner, weight)| (partner, (weight / strongest) as f32));
        shares.take(MOST).filter(|(_, share)| *share >= 0.1).collect()
    }

    /// The motor coordinates that are decoded for the target (eq. 13).
    pub fn command(&self) -> Option<DVector<f64>> {
        self.network.command(&self.seen_target())
    }

    /// The robot's posture, in degrees, when it points at the target.
    pub fn pointing_posture(&self) -> Option<Vector2<f64>> {
        Some(self.source.world()?.full_posture(self.command()?.as_slice()))
    }

    /// How far the commanded posture leaves the hand from the target.
    pub fn miss_centimetres(&self) -> Option<f64> {
        let metres = match &self.source.origin {
            Origin::Robot(world) => (world.hand(self.pointing_posture()?) - self.settings.target).norm(),
            Origin::SpatialArm => {
                let hand = SpatialArm::hand(&Vector3::from_column_slice(self.command()?.as_slice()));
                (hand - Vector3::from_vec(self.seen_target())).norm()
            }
            Origin::Table(_) => return None,
        };
        Some(100.0 * metres)
    }

    /// The sample at which the schedule has run out and the codes have followed every change.
    pub fn end(&self) -> u64 {
        self.settings.training.iterations.max(self.adapted_by)
    }

    /// Whether the error has fallen by over a sixth in the last 15% of the samples.
    pub fn is_improving(&self) -> bool {
        let Some(&(now, error)) = self.curve.last().filter(|_| self.settings.is_learning) else {
            return false;
        };
        let earlier = self.curve.iter().rfind(|(samples, _)| 100 * samples <= 85 * now);
        earlier.is_some_and(|(_, before)| *before > 1.2 * error)
    }

    fn record_curve(&mut self) {
        let now = self.network.iteration();
        let interval = (self.settings.training.iterations.max(now / 2) / CURVE_POINTS as u64).max(10);
        if self.curve.last().is_some_and(|&(last, _)| now < last + interval) {
            return;
        }
        if self.curve.len() >= 4 * CURVE_POINTS {
            self.curve = self.curve.iter().copied().step_by(2).collect();
        }
        let mse = Mapping::of(&self.network, &self.source.brief_test).and_then(|mapping| mapping.mse());
        self.curve.push((now, mse.unwrap_or(f64::NAN)));
    }

    /// Notes a change that shows at once, and that the codes need time to follow.
    fn disturb(&mut self) {
        self.adapted_by = self.network.iteration() + self.settings.training.iterations / 2;
        self.measured.take();
    }

    pub fn apply(&mut self, settings: Settings) {
        if self.source.world().is_some_and(|before| *before != settings.world) {
            self.source = Arc::new(Source::new(Origin::Robot(settings.world)));
            self.disturb();
        }
        if settings.width != self.settings.width {
            self.network.set_fixed_width(settings.width);
            self.disturb();
        }
        if settings.training != self.settings.training {
            self.adapted_by = self.network.iteration() + settings.training.iterations / 2;
        }
        self.settings = settings;
    }

    pub fn learn(&mut self, samples: u64) {
        if !self.settings.is_learning {
            return;
        }
        for _ in 0..samples {
            self.record_curve();
            self.source.origin.draw(&mut self.random, |vision, motor| {
                self.network.learn(vision, motor, &self.settings.training)
            });
        }
        self.measured.take();
    }

    pub fn settling(&self) -> Settling {
        if !self.settings.is_learning {
            return Settling::DONE;
        }
        Settling::work_left(self.end().saturating_sub(self.network.iteration()))
    }

    pub fn silence(&mut self, silenced: &[bool]) {
        self.network.silence(|neuron| silenced[neuron]);
        self.disturb();
    }

    /// The heap that the learner holds, with room for a full learning curve and for its measures.
    pub fn memory(&self) -> Memory {
        let curve = 4 * CURVE_POINTS * size_of::<(u64, f64)>();
        // A checkpoint may hold a mapping, and a source of its own if the world was moving.
        let own_source = self.source.world().map_or(0, |_| self.source.bytes());
        let mapping = Mapping::bytes_for(&self.source.test);
        // Slow measures hold the network that they test.
        let copies = if matches!(self.measured.get(), Some(Measuring::Slow(_))) { 2 } else { 1 };
        let state = copies * self.network.bytes() + curve + own_source + mapping;
        Memory { state, shared: self.source.bytes() }
    }
}
