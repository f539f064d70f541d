//! Linear maps between two populations, written down or learned.

mod figures;
mod learning;
mod params;
#[cfg(test)]
mod tests;
mod theory;

use std::sync::Arc;

use nalgebra::{Matrix3, Vector2, Vector3};

use super::common::Trace;
use super::common::code::{components, decoded_readout, error_readings, error_readouts};
use super::{Guide, Lab, Memory, Readings, Readout, Simulation};
use crate::figure::{Figure, Page};
use crate::geometry::arm::Arm;
use crate::models::linear_map::{Learner, Network, PostureMap, Response, shape_distance};
use crate::models::population::{Noise, Tuning};
use crate::param::Params;
use crate::{Result, Task, Value, random};

pub use theory::broadening_figure;

const DT: f64 = 0.01;

/// Learning takes this many steps, slowly at first.
const LEARNING_STEPS: u64 = 600;
const STEPS_PER_NOISE: u64 = 5;

/// How long the arm gets to reach a target.
const REACHING_STEPS: u64 = 500;

pub fn lab() -> Lab {
    let [amplitude_error, angle_error] = error_readouts();
    Lab {
        name: "linear-map",
        title: "Linear maps",
        paper: "Baraduc & Guigon 2002",
        dt: DT,
        params: params::declarations(),
        readouts: vec![
            decoded_readout(
                "output",
                "decoded Y",
                "The output's population vector. For the arm, the joints' velocity in rad/s.",
            ),
            Readout::new(
                "exact",
                "exact Y",
                "What the method should give, without neurons: M X, its transpose's or its inverse's.",
            )
            .list(3),
            amplitude_error.hidden(),
            angle_error,
            Readout::new("learned_matrix", "matrix read back", "The map that the weights stand for.")
                .list(3)
                .list(3)
                .hidden(),
            Readout::new(
                "matrix_error",
                "matrix error",
                "The distance between that matrix and the right one, both scaled to unit norm.",
            )
            .undefined("no weights"),
            Readout::new("examples_seen", "examples", "How many examples have been learned from."),
            Readout::new(
                "reach_error",
                "hand to target",
                "The hand's distance from the target, as a fraction of the arm's length.",
            )
            .percent(),
        ],
        guide: Guide {
            about: "One matrix of weights between two cosine-tuned populations computes any linear map, if the preferred attributes \
                    are regular. A Hebbian rule can learn it.",
            equations: &[
                "x = E^{T} X + b",
                "weights = F^{T} M E",
                "Q = E E^{T} / N ∝ I",
                "Δw_{ij} ∝ y_{i} x_{j} − w_{ij}",
            ],
            things_to_try: &[
                "Edit M, and drag X.",
                "Make the layout clustered, then lopsided.",
                "Learn M backwards, with and without winners.",
            ],
        },
        check: params::check,
        build,
    }
}

/// Where the weights come from.
#[derive(Clone)]
enum Teacher {
    Formula,
    Examples(Box<Learner>),
    Babbling(Box<PostureMap>),
}

/// The input neurons come first, and the output neurons follow.
#[derive(Clone)]
struct LinearMapLab {
    teacher: Teacher,
    /// With the lesions. The teacher has none.
    network: Network,
    /// The lateral filter W of section 3.3.3.
    filter: Arc<Network>,
    silenced: Arc<[bool]>,
    /// The matrix that the weights should stand for.
    goal: Matrix3<f64>,
    x: Vector3<f64>,
    noise: Noise,
    neuron_at: f64,
    posture: Vector2<f64>,
    target: Vector2<f64>,
    examples: u64,
    /// The number of examples and the matrix error, now and then.
    learning_curve: Vec<[f64; 2]>,
    /// What the noise added to the output, or where the hand was.
    trace: Trace,
    seed: u64,
    step: u64,
    changed_at: u64,
}

fn build(params: &Params, seed: u64, _: &Task) -> Result<Box<dyn Simulation>> {
    let ([input, output], matrix, generator) =
        (params::codes(params, seed), params::matrix(params), random::stream(seed, "examples"));
    let filter = Arc::new(Network::new(input.clone(), input.clone(), &Matrix3::identity()));
    let posture = Vector2::new(-0.3, 1.4);
    let (network, goal, teacher) = if let Some(rule) = params::rule(params) {
        let learner = Learner::new(input, output, &matrix, rule, generator)
            .with_example_stretch(params.number("example_stretch"));
        (learner.network().clone(), rule.goal(&matrix), Teacher::Examples(Box::new(learner)))
    } else if params::is_arm(params) {
        let map = PostureMap::new(Arm::default(), input, output, generator);
        (map.network_at(posture), map.goal(posture), Teacher::Babbling(Box::new(map)))
    } else {
        (Network::new(input, output, &matrix), matrix, Teacher::Formula)
    };
    let mut lab = LinearMapLab {
        trace: if params::is_arm(params) { Trace::new(3.0, 100, DT) } else { Trace::new(10.0, 200, DT) },
        teacher,
        network,
        filter,
        silenced: Arc::new([]),
        goal,
        x: Vector3::zeros(),
        noise: Noise::None,
        neuron_at: 0.0,
        posture,
        target: Vector2::zeros(),
        examples: params.count("examples") as u64,
        learning_curve: Vec::new(),
        seed,
        step: 0,
        changed_at: 0,
    };
    lab.apply(params);
    Ok(Box::new(lab))
}

impl LinearMapLab {
    /// X, or for the arm the hand velocity that heads for the target.
    fn input(&self) -> Vector3<f64> {
        if let Teacher::Babbling(map) = &self.teacher { map.pull(self.posture, self.target) } else { self.x }
    }

    /// The noise depends on the time alone, so that looking at it changes nothing.
    fn response(&self) -> Response {
        let mut generator = random::substream(self.seed, "noise", self.step / STEPS_PER_NOISE);
        self.network.respond_noisily(&self.input(), self.noise, &mut generator)
    }

    fn examples_seen(&self) -> Option<u64> {
        match &self.teacher {
            Teacher::Formula => None,
            Teacher::Examples(learner) => Some(learner.examples()),
            Teacher::Babbling(map) => Some(map.movements()),
        }
    }

    fn matrix_error(&self) -> Option<f64> {
        shape_distance(&self.network.matrix(), &self.goal)
    }

    fn step(&mut self) {
        self.step += 1;
        self.learn();
        let mut trace = std::mem::take(&mut self.trace);
        trace.record(|| {
            <[f64; 3]>::from(match &self.teacher {
                Teacher::Babbling(_) if self.step > LEARNING_STEPS => {
                    Arm::default().hand(self.posture).push(0.0)
                }
                _ if self.noise == Noise::None => Vector3::repeat(f64::NAN),
                _ => self.response().output - self.network.respond(&self.x).output,
            })
        });
        self.trace = trace;
    }
}

impl Simulation for LinearMapLab {
    fn apply(&mut self, params: &Params) {
        (self.x, self.target) = (params.vector("x"), params.vector("target").xy());
        (self.noise, self.neuron_at, self.changed_at) =
            (params::noise(params), params.number("neuron_at"), self.step);
    }

    fn advance(&mut self, steps: u64) {
        (0..steps).for_each(|_| self.step());
    }

    fn steps_to_settle(&self) -> u64 {
        let end = match self.teacher {
            Teacher::Formula => self.changed_at + STEPS_PER_NOISE,
            Teacher::Examples(_) => LEARNING_STEPS,
            Teacher::Babbling(_) => self.changed_at.max(LEARNING_STEPS) + REACHING_STEPS,
        };
        // With noise, until the cloud is full.
        end.max(if self.noise == Noise::None { 0 } else { self.changed_at + 200 * STEPS_PER_NOISE })
            .saturating_sub(self.step)
    }

    fn readouts(&self) -> Readings {
        let (response, exact) = (self.response(), self.goal * self.input());
        let (from, to) = (self.network.input().space(), self.network.output().space());
        let output = response.output_rates.iter().any(|rate| *rate > 0.0).then_some(response.output);
        let matrix = self.network.matrix().view((0, 0), (to.dimensions(), from.dimensions())).into_owned();
        let mut readings = vec![
            ("output", components(to, output)),
            ("exact", components(to, Some(exact))),
            ("learned_matrix", matrix.into()),
            ("matrix_error", self.matrix_error().into()),
        ];
        readings.extend(self.examples_seen().map(|count| ("examples_seen", Value::from(count as usize))));
        match (&self.teacher, Arm::default()) {
            (Teacher::Babbling(_), arm) => readings.push((
                "reach_error",
                ((arm.hand(self.posture) - self.target).norm() / (arm.upper + arm.lower)).into(),
            )),
            _ => readings.extend(error_readings(output, &exact)),
        }
        readings
    }

    fn pages(&self) -> Vec<Page> {
        const PLANES: &str = "circle image";
        const NEURONS: &str = "input weights output";
        let mut pages = vec![Page::new("Map", &[PLANES, PLANES, PLANES, NEURONS, NEURONS])];
        match self.teacher {
            Teacher::Formula => {}
            Teacher::Examples(_) => pages.push(Page::new(
                "Learning",
                &["image image image curve curve", "image image image weights weights"],
            )),
            Teacher::Babbling(_) => {
                pages.insert(0, Page::new("Arm", &["arm arm arm curve curve", "arm arm arm weights weights"]))
            }
        }
        pages.push(Page::new("Regularity", &["regularity bias", "regularity attributes"]));
        pages.extend((self.noise != Noise::None).then(|| Page::new("Noise", &["cloud filter"])));
        pages.extend(
            (self.network.input().tuning() != Tuning::Cosine)
                .then(|| Page::new("Tuning", &["broadening regularity", "bias regularity"])),
        );
        pages
    }

    fn figure(&self, name: &str) -> Option<Figure> {
        figures::figure(self, name)
            .or_else(|| theory::figure(self, name))
            .or_else(|| learning::figure(self, name))
    }

    fn neuron_count(&self) -> usize {
        2 * self.network.input().neuron_count()
    }

    fn silence(&mut self, silenced: &[bool]) {
        self.silenced = silenced.into();
        self.network.silence(silenced);
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        Some(figures::tuning(self, neuron))
    }

    fn memory(&self) -> Memory {
        let weights = 8 * self.network.cost();
        let learned = match &self.teacher {
            Teacher::Formula => 0,
            Teacher::Examples(_) => 2 * weights,
            Teacher::Babbling(map) => map.bytes() + weights,
        };
        Memory {
            state: learned + self.trace.bytes() + 16 * self.learning_curve.len(),
            shared: 2 * weights + 34 * self.neuron_count(),
        }
    }

    fn warnings(&self) -> Vec<String> {
        let response = self.network.respond(&self.input());
        let rates = response.input_rates.iter().chain(&response.output_rates).enumerate();
        let clipped =
            rates.filter(|(neuron, rate)| **rate == 0.0 && self.silenced.get(*neuron) != Some(&true)).count();
        let is_bent = clipped > 0
            && self.network.input().tuning() == Tuning::Cosine
            && self.examples_seen().is_none_or(|seen| seen == self.examples);
        is_bent
            .then(|| {
                format!("{clipped} neurons are cut off at zero, which bends the cosine. Raise the baseline.")
            })
            .into_iter()
            .collect()
    }
}
