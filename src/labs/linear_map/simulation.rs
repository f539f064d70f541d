//! Builds and steps the linear-map lab.

use std::sync::Arc;

use nalgebra::{DMatrix, Matrix3, Vector2, Vector3};
use rand::RngExt;

use super::params::{Settings, Teaching};
use crate::geometry::arm::Arm;
use crate::labs::common::Trace;
use crate::labs::common::populations::by_direction;
use crate::labs::{Lesions, Populations, Settling, Simulation};
use crate::memory::{Memory, bytes_of};
use crate::models::lesion::Lesion;
use crate::models::linear_map::{
    Code, Completion, Filter, Learner, Network, PostureMap, Response, shape_distance,
};
use crate::models::population::{Noise, Tuning};
use crate::{Result, Task, random};

pub const DT: f64 = 0.01;

/// The name of the output population.
pub const OUTPUT: &str = "output";

/// The number of steps that learning takes. The examples come slowly at first.
const LEARNING_STEPS: u64 = 600;
const STEPS_PER_NOISE: u64 = 5;
/// The number of draws of noise that fill the cloud of decoded vectors.
const CLOUD_DRAWS: u64 = 200;
/// The number of steps that the arm gets to reach a target.
const REACHING_STEPS: u64 = 500;
/// While it babbles, the arm is shown in a new posture after this many steps.
const STEPS_PER_POSTURE: u64 = 20;
const STEPS_PER_CURVE_POINT: u64 = 5;
const FILTER_EXAMPLES: u64 = 2000;

/// What makes the weights.
#[derive(Clone)]
enum Teacher {
    Formula,
    Examples(Box<Learner>),
    Babbling(Box<PostureMap>),
}

/// The state of the linear-map lab. The input neurons have the indices from 0, and the output neurons follow.
#[derive(Clone)]
pub struct LinearMapLab {
    pub settings: Settings,
    teacher: Teacher,
    /// The network with its lesions. The teacher's own has none.
    pub network: Network,
    /// The lateral filter of the input population, at a gain of 1 and without lesions.
    filter: Arc<Filter>,
    lesion: Lesion,
    /// The matrix that the weights should stand for.
    pub goal: Matrix3<f64>,
    /// The arm's joint angles, in radians.
    pub posture: Vector2<f64>,
    /// The number of examples and the matrix error, every few steps while the network learns.
    pub learning_curve: Vec<[f64; 2]>,
    /// What the noise added to the output, or where the hand was.
    pub trace: Trace,
    seed: u64,
    step: u64,
}

/// The input and the output population.
fn codes(settings: &Settings, seed: u64) -> [Code; 2] {
    let mut generator = random::stream(seed, "codes");
    settings.spaces.map(|space| {
        let directions = settings.layout.directions(space, settings.neurons, &mut generator);
        let baseline =
            || settings.baseline * (1.0 + settings.baseline_spread * generator.random_range(-1.0..1.0));
        Code::new(space, directions)
            .with_tuning(settings.tuning)
            .with_weighting(settings.weighting)
            .with_baselines(baseline, settings.subtracts_baselines)
    })
}

impl LinearMapLab {
    pub fn is_arm(&self) -> bool {
        matches!(self.teacher, Teacher::Babbling(_))
    }

    pub fn is_learning(&self) -> bool {
        self.step <= LEARNING_STEPS
    }

    pub fn learner(&self) -> Option<&Learner> {
        if let Teacher::Examples(learner) = &self.teacher { Some(learner) } else { None }
    }

    /// X, or for the arm the hand velocity that heads for the target.
    pub fn input(&self) -> Vector3<f64> {
        match &self.teacher {
            Teacher::Babbling(map) => map.pull(self.posture, self.settings.target),
            Teacher::Formula | Teacher::Examples(_) => self.settings.x,
        }
    }

    /// The network's response to the present input, with noise. The noise depends on the time alone, so that looking at
    /// it changes nothing.
    pub fn response(&self) -> Response {
        let mut generator = random::substream(self.seed, "noise", self.step / STEPS_PER_NOISE);
        self.network.respond_noisily(&self.input(), self.settings.noise, &mut generator)
    }

    /// The output's population vector. `None` while no output neuron fires.
    pub fn decoded(&self) -> Option<Vector3<f64>> {
        let response = self.response();
        response.output_rates.iter().any(|rate| *rate > 0.0).then_some(response.output)
    }

    pub fn exact(&self) -> Vector3<f64> {
        self.goal * self.input()
    }

    /// The `error` of the decoded vector against the exact one. The arm has `reach_error` in its place.
    pub fn error_by(&self, error: fn(&Vector3<f64>, &Vector3<f64>) -> Option<f64>) -> Option<Option<f64>> {
        (!self.is_arm()).then(|| error(&self.decoded()?, &self.exact()))
    }

    pub fn learned_matrix(&self) -> DMatrix<f64> {
        let [columns, rows] = self.settings.spaces.map(|space| space.dimensions());
        self.network.matrix().view((0, 0), (rows, columns)).into_owned()
    }

    pub fn matrix_error(&self) -> Option<f64> {
        shape_distance(&self.network.matrix(), &self.goal)
    }

    /// For the arm, the size of its map over that of the inverse Jacobian.
    pub fn map_gain(&self) -> Option<f64> {
        self.is_arm().then(|| self.network.matrix().norm() / self.goal.norm())
    }

    /// The lateral filter, with its gain and the lesions.
    pub fn filter(&self) -> Filter {
        let mut filter = self.filter.scaled(self.settings.lateral.gain);
        filter.silence(self.network.input().silenced());
        filter
    }

    /// The activities that stand for the right matrix, after so many `passes` from those that are given.
    pub fn completion(&self, passes: usize) -> Completion {
        let Settings { spaces, lateral, .. } = self.settings;
        let mut generator = random::stream(self.seed, "given activities");
        let mut completion = Completion::new(spaces, &self.goal, lateral.given_share, &mut generator);
        (0..passes).for_each(|_| completion.pass());
        completion
    }

    pub fn examples_seen(&self) -> Option<u64> {
        match &self.teacher {
            Teacher::Formula => None,
            Teacher::Examples(learner) => Some(learner.examples()),
            Teacher::Babbling(map) => Some(map.movements()),
        }
    }

    /// The hand's distance from the target, as a fraction of the arm's length. `None` without the arm.
    pub fn reach_error(&self) -> Option<f64> {
        let arm = Arm::default();
        let distance = (arm.hand(self.posture) - self.settings.target).norm();
        self.is_arm().then_some(distance / (arm.upper + arm.lower))
    }

    fn step(&mut self) {
        self.step += 1;
        if self.is_learning() {
            self.learn();
        } else if self.is_arm() {
            self.posture = PostureMap::moved(self.posture, &self.response().output, DT);
            self.take_weights();
        }
        let mut trace = std::mem::take(&mut self.trace);
        trace.record(|| <[f64; 3]>::from(self.traced()));
        self.trace = trace;
    }

    fn learn(&mut self) {
        let share = (self.step as f64 / LEARNING_STEPS as f64).powi(3);
        let due = (self.settings.examples as f64 * share).ceil() as u64;
        match &mut self.teacher {
            Teacher::Formula => return,
            Teacher::Examples(learner) => learner.train(due - learner.examples()),
            Teacher::Babbling(map) => {
                let is_shown = self.step.is_multiple_of(STEPS_PER_POSTURE);
                for _ in map.movements()..due {
                    let posture = map.babble();
                    if is_shown {
                        self.posture = posture;
                    }
                }
            }
        }
        self.take_weights();
        if self.step.is_multiple_of(STEPS_PER_CURVE_POINT) {
            let error = match &self.teacher {
                Teacher::Babbling(map) => map.error(&self.lesion),
                Teacher::Formula | Teacher::Examples(_) => self.matrix_error().unwrap_or(f64::NAN),
            };
            self.learning_curve.push([due as f64, error]);
        }
    }

    /// Gives the network the teacher's present weights.
    fn take_weights(&mut self) {
        match &self.teacher {
            Teacher::Formula => {}
            Teacher::Examples(learner) => self.network = learner.network().clone(),
            Teacher::Babbling(map) => {
                self.network = map.network_at(self.posture);
                self.goal = map.goal(self.posture);
            }
        }
        self.network.silence(&self.lesion);
    }

    fn traced(&self) -> Vector3<f64> {
        if self.is_arm() && !self.is_learning() {
            Arm::default().hand(self.posture).push(0.0)
        } else if self.settings.noise == Noise::None {
            Vector3::repeat(f64::NAN)
        } else {
            self.response().output - self.network.respond(&self.settings.x).output
        }
    }
}

impl Simulation for LinearMapLab {
    type Settings = Settings;

    fn build(settings: Settings, seed: u64, task: &Task) -> Result<Self> {
        let [input, output] = codes(&settings, seed);
        let generator = random::stream(seed, "examples");
        let filter = Arc::new(if settings.lateral.is_learned {
            Filter::learned(&input, FILTER_EXAMPLES, random::stream(seed, "filter"), task)?
        } else {
            Filter::by_formula(&input)
        });
        let posture = Vector2::new(-0.3, 1.4);
        let matrix = settings.matrix;
        let (network, goal, teacher) = match settings.teaching {
            Teaching::Formula => (Network::new(input, output, &matrix), matrix, Teacher::Formula),
            Teaching::Examples(rule) => {
                let learner = Learner::new(input, output, &matrix, rule, generator)
                    .with_example_stretch(settings.example_stretch);
                (learner.network().clone(), rule.goal(&matrix), Teacher::Examples(Box::new(learner)))
            }
            Teaching::Babbling => {
                let map = PostureMap::new(Arm::default(), input, output, generator);
                (map.network_at(posture), map.goal(posture), Teacher::Babbling(Box::new(map)))
            }
        };
        let trace = match settings.teaching {
            Teaching::Babbling => Trace::new(3.0, 100, DT),
            Teaching::Formula | Teaching::Examples(_) => Trace::new(10.0, CLOUD_DRAWS as usize, DT),
        };
        Ok(Self {
            settings,
            teacher,
            network,
            filter,
            lesion: Lesion::none(2 * settings.neurons),
            goal,
            posture,
            learning_curve: Vec::new(),
            trace,
            seed,
            step: 0,
        })
    }

    fn apply(&mut self, settings: Settings) {
        self.settings = settings;
    }

    fn advance(&mut self, steps: u64) {
        (0..steps).for_each(|_| self.step());
    }

    fn settling(&self) -> Settling {
        let weights = match self.teacher {
            Teacher::Formula => Settling::after_change(STEPS_PER_NOISE),
            Teacher::Examples(_) => Settling::after_build(LEARNING_STEPS),
            Teacher::Babbling(_) => Settling::after_build(LEARNING_STEPS + REACHING_STEPS)
                .and(Settling::after_change(REACHING_STEPS)),
        };
        if self.settings.noise == Noise::None {
            return weights;
        }
        weights.and(Settling::after_change(CLOUD_DRAWS * STEPS_PER_NOISE))
    }

    fn moving_parts(&self) -> Vec<f64> {
        if self.is_arm() { Arm::default().hand(self.posture).as_slice().to_vec() } else { Vec::new() }
    }

    fn populations(&self) -> Populations<'_> {
        let (input, output) = (self.network.input(), self.network.output());
        Populations(vec![
            by_direction("input", input.space(), input.directions(), || self.response().input_rates),
            by_direction(OUTPUT, output.space(), output.directions(), || self.response().output_rates),
        ])
    }

    fn silence(&mut self, lesions: &Lesions<'_>) {
        self.lesion = lesions.all.iter().copied().collect();
        self.network.silence(lesions.all);
    }

    fn memory(&self) -> Memory {
        let learned = match &self.teacher {
            Teacher::Formula => 0,
            Teacher::Examples(learner) => learner.bytes(),
            // The network's weights are made anew for each posture.
            Teacher::Babbling(map) => map.bytes() + self.network.weight_bytes(),
        };
        let state = learned + self.trace.bytes() + bytes_of(&self.learning_curve);
        self.network.memory() + self.filter.memory() + Memory { state, shared: self.lesion.bytes() }
    }

    fn warnings(&self) -> Vec<String> {
        let response = self.network.respond(&self.input());
        let rates = response.input_rates.iter().chain(&response.output_rates);
        let clipped = rates.zip(self.lesion.iter()).filter(|(rate, silenced)| **rate == 0.0 && !**silenced);
        let clipped = clipped.count();
        let has_learned = self.examples_seen().is_none_or(|seen| seen == self.settings.examples);
        if clipped == 0 || self.settings.tuning != Tuning::Cosine || !has_learned {
            return Vec::new();
        }
        vec![format!("{clipped} neurons are cut off at zero, which bends the cosine. Raise the baseline.")]
    }
}
