//! The linear-map lab's parameters.

use nalgebra::{DMatrix, Matrix3, Vector2, Vector3, dmatrix};

use crate::labs::common::noise::{self, NoiseKind};
use crate::labs::common::weighting::{WEIGHTING, weighting_param};
use crate::labs::{Grip, LabSettings};
use crate::models::linear_map::Rule;
use crate::models::population::{Layout, Noise, Space, Tuning, Weighting};
use crate::param::{Key, Param, Params, choices};
use crate::{Error, Result};

const METHOD: Key<Method> = Key::new("method");
pub const MATRIX: Key<DMatrix<f64>> = Key::new("matrix");
const X: Key<Vec<f64>> = Key::new("x");
const TARGET: Key<Vector2<f64>> = Key::new("target");
const NEURONS: Key<usize> = Key::new("neurons");
const LAYOUT: Key<LayoutKind> = Key::new("layout");
const SPREAD: Key<f64> = Key::new("spread");
const STRETCH: Key<f64> = Key::new("stretch");
const TUNING: Key<TuningKind> = Key::new("tuning");
const WIDTH: Key<f64> = Key::new("width");
const NOISE: Key<NoiseKind> = Key::new("noise");
const SIGMA: Key<f64> = Key::new("sigma");
const SPIKES: Key<f64> = Key::new("spikes");
const CORRELATION: Key<f64> = Key::new("correlation");
const EXAMPLE_STRETCH: Key<f64> = Key::new("example_stretch");
const WINNERS: Key<f64> = Key::new("winners");
const CORRECT_NORMS: Key<bool> = Key::new("correct_norms");
const NEURON_AT: Key<f64> = Key::new("neuron_at");
const EXAMPLES: Key<usize> = Key::new("examples");
const BASELINE: Key<f64> = Key::new("baseline");
const BASELINE_SPREAD: Key<f64> = Key::new("baseline_spread");
const SUBTRACT_BASELINES: Key<bool> = Key::new("subtract_baselines");
const PASSES: Key<usize> = Key::new("passes");
const LATERAL_GAIN: Key<f64> = Key::new("lateral_gain");
const LEARNED_FILTER: Key<bool> = Key::new("learned_filter");
const GIVEN_SHARE: Key<f64> = Key::new("given_share");

/// The most weights that all passes of the lateral filter may go through together, so that its figures stay quick.
const MOST_LATERAL_WEIGHTS: usize = 8_000_000;

pub const INPUT_TIP: Grip<Settings> = Grip::new("input", |settings, tip| {
    let dimensions = settings.spaces[0].dimensions();
    vec![X.to(tip.as_slice()[..dimensions].to_vec())]
});
pub const TARGET_POINT: Grip<Settings> = Grip::new("target", |_, at| vec![TARGET.to(at.xy())]);

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Analytic,
    Hebbian,
    HebbianInverse,
    WinnerTakeAll,
    Jacobian,
}

#[derive(Clone, Copy, PartialEq)]
enum LayoutKind {
    Even,
    Random,
    Clustered,
    Lopsided,
}

#[derive(Clone, Copy, PartialEq)]
enum TuningKind {
    Cosine,
    CircularNormal,
}

choices!(Method {
    Analytic => "analytic",
    Hebbian => "hebbian",
    HebbianInverse => "hebbian-inverse",
    WinnerTakeAll => "winner-take-all",
    Jacobian => "jacobian",
});
choices!(LayoutKind { Even => "even", Random => "random", Clustered => "clustered", Lopsided => "lopsided" });
choices!(TuningKind { Cosine => "cosine", CircularNormal => "circular-normal" });

pub fn declarations() -> Vec<Param> {
    [map_params(), code_params(), noise_params(), learning_params(), lateral_params(), baseline_params()]
        .concat()
}

fn map_params() -> Vec<Param> {
    vec![
        METHOD
            .choice("weights")
            .worded(&[
                ("hebbian", "Hebbian"),
                ("hebbian-inverse", "Hebbian, backwards"),
                ("winner-take-all", "winner takes all"),
                ("jacobian", "Jacobian"),
            ])
            .help(
                "Written down, learned from examples of M, learned from M run backwards, or learned for each \
                 posture of an arm.",
            )
            .structural()
            .into(),
        MATRIX
            .matrix("matrix", dmatrix![2.0, 1.0; 0.0, 1.0], 2..=3, -1000.0..=1000.0)
            .symbol("M")
            .help("The linear map, as a list of rows.")
            .structural()
            .when(has_matrix)
            .into(),
        X.numbers("input", &[0.6, 0.8], 2..=3, -100.0..=100.0)
            .symbol("X")
            .help(
                "The input vector. It has a number for each column of M, or for each row if the network \
                 learns M backwards.",
            )
            .default_from(|params| match spaces(params)[0] {
                Space::Ring => vec![0.6, 0.8],
                Space::Sphere => vec![0.48, 0.64, 0.6],
            })
            .when(has_matrix)
            .into(),
        TARGET
            .vector("target", [0.1, 0.35], -1.0..=1.0)
            .unit("m")
            .help("Where the hand should go.")
            .when(is_arm)
            .into(),
    ]
}

fn code_params() -> Vec<Param> {
    vec![
        NEURONS
            .integer("neurons", 240, 4..=200_000)
            .symbol("N")
            .help(
                "The size of each population. The default is 600 with three dimensions, and 120 with \
                 circular-normal tuning.",
            )
            .slider(4.0..=2000.0)
            .logarithmic()
            .structural()
            .default_from(usual_size)
            .into(),
        LAYOUT
            .choice("layout")
            .help(
                "How the preferred attributes are spread. Clusters on the axes are regular, and a lopsided \
                 layout is not.",
            )
            .structural()
            .into(),
        weighting_param().when(|params| params.get(LAYOUT) != LayoutKind::Even).into(),
        SPREAD
            .number("cluster spread", 0.03, 1e-12..=3.0)
            .symbol("V")
            .help("The density falls as exp(−θ²/V) away from each axis.")
            .slider(0.001..=3.0)
            .logarithmic()
            .structural()
            .when(|params| params.get(LAYOUT) == LayoutKind::Clustered)
            .into(),
        STRETCH
            .number("lopsidedness", 3.0, 1.0..=10.0)
            .help("How far the preferred attributes are pulled towards ±x.")
            .structural()
            .when(|params| params.get(LAYOUT) == LayoutKind::Lopsided)
            .into(),
        TUNING.choice("tuning").help("The shape of every tuning curve.").structural().when(has_matrix).into(),
        WIDTH
            .number("tuning width", 60.0, 20.0..=179.0)
            .unit("°")
            .help("The full width at half height.")
            .structural()
            .when(is_circular_normal)
            .into(),
    ]
}

fn noise_params() -> Vec<Param> {
    vec![
        NOISE
            .choice("noise")
            .worded(noise::WORDING)
            .help("Noise on the input neurons, drawn afresh every 50 ms.")
            .when(has_matrix)
            .into(),
        SIGMA
            .number("noise deviation", 0.2, 0.0..=2.0)
            .symbol("σ")
            .help("The Gaussian noise's standard deviation, in units of the swing that a unit vector causes.")
            .when(|params| noise_kind(params) == NoiseKind::Gaussian)
            .into(),
        SPIKES
            .number("spikes at rate 1", 20.0, 1.0..=1000.0)
            .help("The mean count of a neuron whose rate is 1.")
            .logarithmic()
            .when(|params| noise_kind(params) == NoiseKind::Poisson)
            .into(),
        CORRELATION
            .number("noise correlation", 0.0, 0.0..=1.0)
            .symbol("c")
            .help("The correlation between the noise of every two neurons.")
            .when(|params| noise_kind(params) != NoiseKind::None)
            .into(),
    ]
}

fn learning_params() -> Vec<Param> {
    let competes = |params: &Params| params.get(METHOD) == Method::WinnerTakeAll;
    vec![
        EXAMPLE_STRETCH
            .number("lopsided examples", 1.0, 1.0..=10.0)
            .help("Above 1 the examples crowd towards ±x, which breaks eq. 3.6.")
            .structural()
            .when(|params| learns(params) && has_matrix(params))
            .into(),
        WINNERS
            .number("share of winners", 0.0, 0.0..=0.5)
            .help("The share of the input neurons that win. At 0 only one does, and more make the competition soft.")
            .structural()
            .when(competes)
            .into(),
        CORRECT_NORMS
            .flag("correct for norms", true)
            .help("Allows for examples of unequal length (end of section 3.4.2).")
            .structural()
            .when(competes)
            .into(),
        NEURON_AT
            .number("neuron shown", 0.17, 0.0..=1.0)
            .help("The output neuron whose preferred attributes are shown, as a share of the population.")
            .folded()
            .into(),
        EXAMPLES
            .integer("examples", 20_000, 1..=1_000_000)
            .help("How many examples are learned from. The arm's default is 150,000 movements.")
            .logarithmic()
            .structural()
            .folded()
            .default_from(|params| if is_arm(params) { 150_000 } else { 20_000 })
            .when(learns)
            .into(),
    ]
}

fn lateral_params() -> Vec<Param> {
    vec![
        PASSES
            .integer("lateral passes", 1, 1..=100)
            .help("How often the lateral weights are applied, in the filter and in the completion.")
            .when(has_matrix)
            .idle_on(&["Map", "Learning", "Tuning", "Regularity"]).into(),
        LATERAL_GAIN
            .number("lateral gain", 1.0, 0.5..=1.5)
            .help("A factor on the filter's weights. Below 1 repeated passes fade, and above 1 they grow.")
            .folded()
            .when(has_matrix)
            .into(),
        LEARNED_FILTER
            .flag("learn the filter", false)
            .help("The filter is W*, learned by Hebb's rule from 2000 examples (section 4.3), and not written down.")
            .structural()
            .folded()
            .when(has_matrix)
            .into(),
        GIVEN_SHARE
            .number("activities given", 0.1, 0.0..=1.0)
            .help("The share of a matrix of activities from which lateral weights complete the rest (section 3.2.3).")
            .folded()
            .when(has_matrix)
            .into(),
    ]
}

fn baseline_params() -> Vec<Param> {
    vec![
        BASELINE
            .number("baseline", 1.5, 0.0..=5.0)
            .symbol("b")
            .help("The mean resting rate. Below 1, rates are cut off at zero.")
            .structural()
            .folded()
            .into(),
        BASELINE_SPREAD
            .number("baseline spread", 0.0, 0.0..=1.0)
            .help("Baselines are drawn from b ± this share of it.")
            .structural()
            .folded()
            .into(),
        SUBTRACT_BASELINES
            .flag("subtract baselines", true)
            .help("Baselines that are not subtracted reach the weights and the population vector (appendix A.3).")
            .structural()
            .folded()
            .into(),
    ]
}

fn is_arm(params: &Params) -> bool {
    params.get(METHOD) == Method::Jacobian
}

fn has_matrix(params: &Params) -> bool {
    !is_arm(params)
}

fn learns(params: &Params) -> bool {
    params.get(METHOD) != Method::Analytic
}

fn learns_filter(params: &Params) -> bool {
    params.get(LEARNED_FILTER) && has_matrix(params)
}

fn is_circular_normal(params: &Params) -> bool {
    params.get(TUNING) == TuningKind::CircularNormal && has_matrix(params)
}

fn noise_kind(params: &Params) -> NoiseKind {
    if is_arm(params) { NoiseKind::None } else { params.get(NOISE) }
}

/// The spaces of the network's input and output.
fn spaces(params: &Params) -> [Space; 2] {
    let (rows, columns) = params.get(MATRIX).shape();
    let dimensions = match params.get(METHOD) {
        Method::Jacobian => [2, 2],
        Method::Analytic | Method::Hebbian => [columns, rows],
        Method::HebbianInverse | Method::WinnerTakeAll => [rows, columns],
    };
    dimensions.map(|count| if count == 2 { Space::Ring } else { Space::Sphere })
}

fn usual_size(params: &Params) -> usize {
    if is_circular_normal(params) {
        120
    } else if spaces(params).contains(&Space::Sphere) {
        600
    } else {
        240
    }
}

/// Where the weights come from.
#[derive(Clone, Copy)]
pub enum Teaching {
    Formula,
    Examples(Rule),
    Babbling,
}

/// What the lateral weights do.
#[derive(Clone, Copy)]
pub struct Lateral {
    pub passes: usize,
    pub gain: f64,
    pub is_learned: bool,
    /// The share of the activities that the completion starts from.
    pub given_share: f64,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub teaching: Teaching,
    pub matrix: Matrix3<f64>,
    pub x: Vector3<f64>,
    /// Where the hand should go, in metres.
    pub target: Vector2<f64>,
    /// The spaces of the input and the output population.
    pub spaces: [Space; 2],
    /// The number of neurons in each population.
    pub neurons: usize,
    pub layout: Layout,
    pub weighting: Weighting,
    pub lateral: Lateral,
    pub tuning: Tuning,
    pub noise: Noise,
    pub examples: u64,
    pub example_stretch: f64,
    /// The output neuron whose attributes are shown, as a share of the population.
    pub neuron_at: f64,
    pub baseline: f64,
    pub baseline_spread: f64,
    pub subtracts_baselines: bool,
}

impl LabSettings for Settings {
    fn read(params: &Params) -> Result<Self> {
        let spaces = spaces(params);
        let x = params.get(X);
        let needed = spaces[0].dimensions();
        if x.len() != needed && has_matrix(params) {
            return Err(Error::input(format!(
                "{X} must have {needed} numbers to fit this matrix and method, not {}",
                x.len()
            )));
        }
        check_size(params)?;
        check_passes(params)?;
        Ok(Self {
            teaching: teaching(params),
            matrix: params.get(MATRIX).fixed_resize(0.0),
            x: Vector3::from_iterator(x.into_iter().chain([0.0])),
            target: params.get(TARGET),
            spaces,
            neurons: params.get(NEURONS),
            layout: layout(params),
            weighting: params.get(WEIGHTING),
            lateral: Lateral {
                passes: params.get(PASSES),
                gain: params.get(LATERAL_GAIN),
                is_learned: learns_filter(params),
                given_share: params.get(GIVEN_SHARE),
            },
            tuning: tuning(params),
            noise: noise_kind(params).with(params.get(SIGMA), params.get(SPIKES), params.get(CORRELATION)),
            examples: params.get(EXAMPLES) as u64,
            example_stretch: params.get(EXAMPLE_STRETCH),
            neuron_at: params.get(NEURON_AT),
            baseline: params.get(BASELINE),
            baseline_spread: params.get(BASELINE_SPREAD),
            subtracts_baselines: params.get(SUBTRACT_BASELINES),
        })
    }
}

/// Refuses more neurons than the method can bear. A tuning that is no cosine needs a weight for every pair of neurons,
/// and the arm needs a set of weights for each posture.
fn check_size(params: &Params) -> Result<()> {
    let is_trained = learns(params) || learns_filter(params);
    let (most, why) = if is_circular_normal(params) && is_trained {
        (400, "to learn with circular-normal tuning")
    } else if is_circular_normal(params) {
        (2000, "with circular-normal tuning")
    } else if is_arm(params) {
        (1000, "for the arm")
    } else if is_trained {
        (20_000, "for learning")
    } else {
        return Ok(());
    };
    if params.get(NEURONS) > most {
        return Err(Error::input(format!("{NEURONS} must be at most {most} {why}")));
    }
    Ok(())
}

fn check_passes(params: &Params) -> Result<()> {
    let neurons = params.get(NEURONS);
    let weights = neurons * if is_circular_normal(params) { neurons } else { 4 };
    let most = MOST_LATERAL_WEIGHTS / weights;
    if params.get(PASSES) > most {
        return Err(Error::input(format!(
            "{PASSES} must be at most {most} for {neurons} neurons with this tuning"
        )));
    }
    Ok(())
}

fn teaching(params: &Params) -> Teaching {
    match params.get(METHOD) {
        Method::Analytic => Teaching::Formula,
        Method::Hebbian => Teaching::Examples(Rule::Hebbian),
        Method::HebbianInverse => Teaching::Examples(Rule::HebbianInverse),
        Method::WinnerTakeAll => Teaching::Examples(Rule::WinnerTakeAll {
            winners: params.get(WINNERS),
            corrects_norms: params.get(CORRECT_NORMS),
        }),
        Method::Jacobian => Teaching::Babbling,
    }
}

fn layout(params: &Params) -> Layout {
    match params.get(LAYOUT) {
        LayoutKind::Even => Layout::Even,
        LayoutKind::Random => Layout::Random,
        LayoutKind::Clustered => Layout::EvenlyClustered { spread: params.get(SPREAD) },
        LayoutKind::Lopsided => Layout::Lopsided { stretch: params.get(STRETCH) },
    }
}

fn tuning(params: &Params) -> Tuning {
    if is_circular_normal(params) {
        Tuning::circular_normal_of_width(params.get(WIDTH))
    } else {
        Tuning::Cosine
    }
}
