//! Learning sample by sample, and measuring the result.

use std::sync::{Arc, OnceLock};

use nalgebra::Vector2;

use super::source::{Origin, Side, Source};
use super::table::Recording;
use super::{charts, codes, export, params, robot};
use crate::data::Table;
use crate::figure::{Figure, Frame, Page};
use crate::labs::{Memory, Readings, Simulation};
use crate::models::sonpc::evaluation::{BORDER, CENTRE, Coverage, Mapping, folded_share};
use crate::models::sonpc::{Code, Network, Training};
use crate::param::Params;
use crate::random::{self, Generator};
use crate::sheet::Sheet;
use crate::{Error, Result, Task, Value};

/// The learning curve gets this many points over the schedule, and is thinned at four times as many.
const CURVE_POINTS: usize = 40;

pub fn build(params: &Params, seed: u64, task: &Task) -> Result<Box<dyn Simulation>> {
    let (kind, sides, start) = (params::kind(params), params::sides(params), params::start(params));
    let (vision, motor) = (params.texts("vision"), params.texts("motor"));
    let mut columns = Vec::new();
    let (network, origin) = match params.path("data") {
        None if vision.is_empty() && motor.is_empty() => {
            let world = params::world(params);
            (world.network(kind, sides, start, seed)?, Origin::Robot(world))
        }
        None => return Err(Error::input("vision and motor name a table's columns, so data must be set too")),
        Some(path) => {
            let table = Table::read(path, task)?;
            let numeric = table.columns().iter().filter(|column| column.is_numeric());
            columns = numeric.map(|column| column.name.clone()).collect();
            if vision.is_empty() || motor.is_empty() {
                return Ok(Box::new(Unchosen { columns }));
            }
            let recording = Recording::new(&table, &vision, &motor)?;
            let network = Network::for_pairs(&recording.training, kind, sides, start, seed)?;
            (network, Origin::Table(Arc::new(recording)))
        }
    };
    let source = Arc::new(Source::new(origin));
    Ok(Box::new(Learner {
        network,
        first_source: Arc::clone(&source),
        source,
        params: params.clone(),
        training: params::training(params),
        random: random::stream(seed, "babbling"),
        columns: columns.into(),
        adapted_by: 0,
        curve: Vec::new(),
        mapping: OnceLock::new(),
    }))
}

#[derive(Clone)]
pub struct Learner {
    pub network: Network,
    pub source: Arc<Source>,
    /// The source at the build. The figures keep its range in view, so that a move shows as one.
    pub first_source: Arc<Source>,
    pub params: Params,
    pub training: Training,
    random: Generator,
    /// The table's numeric columns.
    columns: Arc<[String]>,
    /// The sample by which the codes have had time to follow the last change of the world.
    adapted_by: u64,
    /// The MSE after some numbers of samples.
    pub curve: Vec<(u64, f64)>,
    /// Computed when first looked at, and dropped by any change.
    mapping: OnceLock<Option<Arc<Mapping>>>,
}

impl Learner {
    pub fn code(&self, side: Side) -> &Code {
        if side == Side::Vision { self.network.vision() } else { self.network.motor() }
    }

    /// The index of a population's first neuron among all neurons.
    pub fn first_neuron(&self, side: Side) -> usize {
        if side == Side::Vision { 0 } else { self.network.vision().neurons() }
    }

    /// What the network commands for the test pairs.
    pub fn mapping(&self) -> Option<&Mapping> {
        self.mapping.get_or_init(|| Mapping::of(&self.network, &self.source.test).map(Arc::new)).as_deref()
    }

    /// The coordinates, on each side, of the sample that the next step learns from.
    pub fn next_sample(&self) -> [Vec<f64>; 2] {
        self.source.draw(&mut self.random.clone(), |vision, motor| [vision.to_vec(), motor.to_vec()])
    }

    /// The target in the arm's plane, in metres.
    pub fn target(&self) -> Vector2<f64> {
        params::pair(&self.params, "target").into()
    }

    /// The target's vision coordinates.
    pub fn seen_target(&self) -> Vec<f64> {
        if let Some(world) = self.source.world() {
            return world.look_at(self.target()).as_slice()[..world.joints()].to_vec();
        }
        let shares = self.params.numbers("probe").into_iter().chain(std::iter::repeat(0.5));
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

    /// The robot's posture, in degrees, when it points at the target.
    pub fn pointing_posture(&self) -> Option<Vector2<f64>> {
        Some(self.source.world()?.full_posture(self.network.command(&self.seen_target())?.as_slice()))
    }

    /// The sample at which the schedule has run out and the codes have followed every change.
    pub fn end(&self) -> u64 {
        self.training.iterations.max(self.adapted_by)
    }

    fn record_curve(&mut self) {
        let now = self.network.iteration();
        let interval = (self.training.iterations.max(now / 2) / CURVE_POINTS as u64).max(10);
        if self.curve.last().is_some_and(|&(last, _)| now < last + interval) {
            return;
        }
        if self.curve.len() >= 4 * CURVE_POINTS {
            self.curve = self.curve.iter().copied().step_by(2).collect();
        }
        let mse = Mapping::of(&self.network, &self.source.brief_test).and_then(|mapping| mapping.mse());
        self.curve.push((now, mse.unwrap_or(f64::NAN)));
    }
}

impl Simulation for Learner {
    fn apply(&mut self, params: &Params) {
        let world = params::world(params);
        if self.source.world().is_some_and(|before| *before != world) {
            self.source = Arc::new(Source::new(Origin::Robot(world)));
            self.adapted_by = self.network.iteration() + self.training.iterations / 2;
            self.mapping.take();
        }
        if params.number("width") != self.params.number("width") {
            self.network.set_fixed_width(params.number("width"));
            self.mapping.take();
        }
        (self.training, self.params) = (params::training(params), params.clone());
    }

    fn advance(&mut self, steps: u64) {
        if !self.params.flag("learning") {
            return;
        }
        for _ in 0..steps {
            self.record_curve();
            self.source
                .draw(&mut self.random, |vision, motor| self.network.learn(vision, motor, &self.training));
        }
        self.mapping.take();
    }

    fn steps_to_settle(&self) -> u64 {
        if self.params.flag("learning") { self.end().saturating_sub(self.network.iteration()) } else { 0 }
    }

    fn readouts(&self) -> Readings {
        let (mapping, source) = (self.mapping(), &self.source);
        let mse = mapping.and_then(Mapping::mse);
        let within = |band| mapping.and_then(|mapping| mapping.mse_within(&source.eccentricities, band));
        let (vision, motor) = (self.network.vision(), self.network.motor());
        let coverage = Coverage::of(vision, &source.brief_test.vision)
            .zip(Coverage::of(motor, &source.brief_test.motor));
        let of_both =
            |measure: fn(&Coverage) -> f64| coverage.map(|(a, b)| 0.5 * (measure(&a) + measure(&b)));
        let profile: Option<Vec<f64>> =
            mapping.and_then(|mapping| mapping.profile(&source.eccentricities).into_iter().collect());
        let hand = source.world().zip(self.pointing_posture()).map(|(world, posture)| world.hand(posture));
        vec![
            ("samples", (self.network.iteration() as usize).into()),
            ("mse", mse.into()),
            ("mse_centre", within(CENTRE).into()),
            ("mse_border", within(BORDER).into()),
            ("rmse", mse.map(f64::sqrt).into()),
            ("target_error", hand.map(|hand| 100.0 * (hand - self.target()).norm()).into()),
            ("command", self.network.command(&self.seen_target()).into()),
            ("mse_by_distance", profile.into()),
            ("quantization_error", of_both(|coverage| coverage.quantization_error).into()),
            ("topographic_error", of_both(|coverage| coverage.topographic_error).into()),
            ("folded", [vision, motor].into_iter().filter_map(folded_share).reduce(f64::max).into()),
        ]
    }

    fn pages(&self) -> Vec<Page> {
        let (learning, pointing): (&[_], &[_]) = match self.source.origin {
            Origin::Robot(_) => (
                &["vision motor", "vision motor", "vision motor", "robot curve", "robot curve"],
                &[
                    "robot robot robot vision-activity vision-activity",
                    "robot robot robot motor-activity motor-activity",
                ],
            ),
            Origin::Table(_) => (
                &["vision motor", "vision motor", "vision motor", "mapping curve", "mapping curve"],
                &["vision motor", "vision-activity motor-activity"],
            ),
        };
        vec![
            Page::new("Learning", learning),
            Page::new("Codes", &["vision motor"]),
            Page::new("Pointing", pointing),
            Page::new(
                "Accuracy",
                &["mapping mapping mapping profile profile", "mapping mapping mapping curve curve"],
            ),
            Page::new(
                "Weights",
                &["weights weights weights rate rate", "weights weights weights reach reach"],
            ),
        ]
    }

    fn figure(&self, name: &str) -> Option<Figure> {
        Some(match name {
            "robot" => robot::figure(self, self.source.world()?),
            "vision" => codes::figure(self, Side::Vision),
            "motor" => codes::figure(self, Side::Motor),
            "vision-activity" => charts::activity(self, Side::Vision),
            "motor-activity" => charts::activity(self, Side::Motor),
            "mapping" => charts::mapping(self),
            "profile" => charts::profile(self),
            "curve" => charts::curve(self),
            "weights" => charts::weights(self),
            "rate" => charts::rate(self),
            "reach" => charts::reach(self),
            _ => return None,
        })
    }

    fn neuron_count(&self) -> usize {
        self.network.vision().neurons() + self.network.motor().neurons()
    }

    fn silence(&mut self, silenced: &[bool]) {
        self.network.silence(|neuron| silenced[neuron]);
        self.mapping.take();
    }

    fn inspect(&self, neuron: usize) -> Option<Figure> {
        let side = if neuron < self.first_neuron(Side::Motor) { Side::Vision } else { Side::Motor };
        (neuron < self.neuron_count()).then(|| codes::tuning(self, side, neuron - self.first_neuron(side)))
    }

    fn memory(&self) -> Memory {
        let curve = 4 * CURVE_POINTS * size_of::<(u64, f64)>();
        // A checkpoint may hold a mapping, and a source of its own if the world was moving.
        let own_source = self.source.world().map_or(0, |_| self.source.bytes());
        let state = self.network.bytes() + curve + own_source + self.source.bytes() / 6;
        Memory { state, shared: self.source.bytes() }
    }

    fn warnings(&self) -> Vec<String> {
        match &self.source.origin {
            Origin::Table(table) => table.notes.clone(),
            Origin::Robot(_) => Vec::new(),
        }
    }

    fn suggestions(&self, _param: &str) -> Vec<String> {
        self.columns.to_vec()
    }

    fn table_names(&self) -> Vec<&'static str> {
        vec!["vision", "motor", "weights"]
    }

    fn table(&self, name: &str) -> Option<Sheet> {
        match name {
            "vision" => Some(export::code(self, Side::Vision)),
            "motor" => Some(export::code(self, Side::Motor)),
            "weights" => Some(export::weights(&self.network)),
            _ => None,
        }
    }
}

/// A table whose columns have no roles yet.
#[derive(Clone)]
struct Unchosen {
    columns: Vec<String>,
}

impl Simulation for Unchosen {
    fn apply(&mut self, _params: &Params) {}

    fn advance(&mut self, _steps: u64) {}

    fn steps_to_settle(&self) -> u64 {
        0
    }

    fn readouts(&self) -> Readings {
        Vec::new()
    }

    fn pages(&self) -> Vec<Page> {
        vec![Page::new("Learning", &["columns"])]
    }

    fn figure(&self, _name: &str) -> Option<Figure> {
        let mut sheet = Sheet::new(["column"]);
        sheet.rows = self.columns.iter().map(|name| vec![Value::from(name.as_str())]).collect();
        Some(Figure::new("The table's numeric columns", Frame::Table(sheet)))
    }

    fn neuron_count(&self) -> usize {
        0
    }

    fn silence(&mut self, _silenced: &[bool]) {}

    fn inspect(&self, _neuron: usize) -> Option<Figure> {
        None
    }

    fn memory(&self) -> Memory {
        Memory { state: self.columns.iter().map(String::len).sum(), shared: 0 }
    }

    fn missing_choice(&self) -> Option<String> {
        let columns = crate::error::excerpt(&self.columns.join(", "));
        Some(format!("Choose the vision and the motor columns, one or more each, from: {columns}"))
    }

    fn suggestions(&self, _param: &str) -> Vec<String> {
        self.columns.clone()
    }
}
