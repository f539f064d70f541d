//! The parameters of the linear-map lab, and what they mean to the models.

use nalgebra::Matrix3;
use rand::RngExt;

use crate::models::linear_map::{Code, Rule};
use crate::models::population::{Layout, Noise, Space, Tuning};
use crate::param::{Param, Params};
use crate::{Error, Result, random};

pub fn is_arm(params: &Params) -> bool {
    params.is("method", "jacobian")
}

fn learns(params: &Params) -> bool {
    !params.is("method", "analytic")
}

pub fn is_circular_normal(params: &Params) -> bool {
    params.is("tuning", "circular-normal") && !is_arm(params)
}

pub fn declarations() -> Vec<Param> {
    let has_matrix = |params: &Params| !is_arm(params);
    let competes = |params: &Params| params.is("method", "winner-take-all");
    let advanced = |param: Param| param.structural().folded();
    vec![
        Param::choice("method", "weights", &["analytic", "hebbian", "hebbian-inverse", "winner-take-all", "jacobian"])
            .help("Written down, learned from examples of M, learned from M run backwards, or learned for each posture of an arm.")
            .structural(),
        Param::matrix("matrix", "matrix", [[2.0, 1.0], [0.0, 1.0]], 2..=3, -1000.0..=1000.0)
            .symbol("M")
            .help("The linear map, as a list of rows.")
            .structural()
            .when(has_matrix),
        Param::vector("x", "input", &[0.6, 0.8], -100.0..=100.0)
            .symbol("X")
            .lengths(2..=3)
            .help("The input vector. It has a number for each column of M, or for each row if the network learns M backwards.")
            .default_from(|params| if spaces(params)[0] == Space::Ring { vec![0.6, 0.8] } else { vec![0.48, 0.64, 0.6] }.into())
            .when(has_matrix),
        Param::vector("target", "target", &[0.1, 0.35], -1.0..=1.0).unit("m").help("Where the hand should go.").when(is_arm),
        Param::integer("neurons", "neurons", 240, 4..=200_000)
            .symbol("N")
            .help("The size of each population. The default is 600 with three dimensions, and 120 with circular-normal tuning.")
            .slider(4.0..=2000.0)
            .logarithmic()
            .structural()
            .default_from(|params| match (is_circular_normal(params), spaces(params)) {
                (true, _) => 120.into(),
                (_, [Space::Ring, Space::Ring]) => 240.into(),
                _ => 600.into(),
            }),
        Param::choice("layout", "layout", &["even", "random", "clustered", "lopsided"])
            .help("How the preferred attributes are spread. Clusters on the axes are regular, and a lopsided layout is not.")
            .structural(),
        Param::number("spread", "cluster spread", 0.03, 1e-12..=3.0)
            .symbol("V")
            .help("The density falls as exp(−θ²/V) away from each axis.")
            .slider(0.001..=3.0)
            .logarithmic()
            .structural()
            .when(|params| params.is("layout", "clustered")),
        Param::number("stretch", "lopsidedness", 3.0, 1.0..=10.0)
            .help("How far the preferred attributes are pulled towards ±x.")
            .structural()
            .when(|params| params.is("layout", "lopsided")),
        Param::choice("tuning", "tuning", &["cosine", "circular-normal"]).help("The shape of every tuning curve.").structural().when(has_matrix),
        Param::number("width", "tuning width", 60.0, 20.0..=179.0).unit("°").help("The full width at half height.").structural().when(is_circular_normal),
        Param::choice("noise", "noise", &["none", "gaussian", "poisson"]).help("Noise on the input neurons, drawn afresh every 50 ms.").when(has_matrix),
        Param::number("sigma", "noise deviation", 0.2, 0.0..=2.0)
            .symbol("σ")
            .help("In units of the swing that a unit vector causes.")
            .when(|params| params.is("noise", "gaussian") && !is_arm(params)),
        Param::number("spikes", "spikes at rate 1", 20.0, 1.0..=1000.0)
            .help("The mean count of a neuron whose rate is 1.")
            .logarithmic()
            .when(|params| params.is("noise", "poisson") && !is_arm(params)),
        Param::number("correlation", "noise correlation", 0.0, 0.0..=1.0)
            .symbol("c")
            .help("Between the noise of every two neurons.")
            .when(|params| !params.is("noise", "none") && !is_arm(params)),
        Param::number("example_stretch", "lopsided examples", 1.0, 1.0..=10.0)
            .help("Above 1 the examples crowd towards ±x, which breaks eq. 3.6.")
            .structural()
            .when(|params| learns(params) && !is_arm(params)),
        Param::number("winners", "share of winners", 0.0, 0.0..=0.5).help("At 0 one input neuron wins. More make the competition soft.").structural().when(competes),
        Param::flag("correct_norms", "correct for norms", true).help("Allows for examples of unequal length (end of section 3.4.2).").structural().when(competes),
        Param::number("neuron_at", "neuron shown", 0.17, 0.0..=1.0).help("The output neuron whose preferred attributes are shown, as a share of the population.").folded(),
        advanced(Param::integer("examples", "examples", 20_000, 1..=1_000_000).logarithmic())
            .help("How many examples are learned from. The arm's default is 150,000 movements.")
            .default_from(|params| if is_arm(params) { 150_000 } else { 20_000 }.into())
            .when(learns),
        advanced(Param::number("baseline", "baseline", 1.5, 0.0..=5.0).symbol("b")).help("The mean resting rate. Below 1, rates are cut off at zero."),
        advanced(Param::number("baseline_spread", "baseline spread", 0.0, 0.0..=1.0)).help("Baselines are drawn from b ± this share of it."),
        advanced(Param::flag("subtract_baselines", "subtract baselines", true)).help("Otherwise they reach the weights and the population vector (appendix A.3)."),
    ]
}

/// The spaces of the network's input and output.
pub fn spaces(params: &Params) -> [Space; 2] {
    let (rows, columns) = params.matrix("matrix").shape();
    let space = |dimensions: usize| if dimensions == 2 { Space::Ring } else { Space::Sphere };
    match params.text("method") {
        "jacobian" => [2, 2],
        "analytic" | "hebbian" => [columns, rows],
        _ => [rows, columns],
    }
    .map(space)
}

pub fn check(params: &Params) -> Result<()> {
    let (needed, given) = (spaces(params)[0].dimensions(), params.numbers("x").len());
    if given != needed && !is_arm(params) {
        return Err(Error::input(format!(
            "x must have {needed} numbers to fit this matrix and method, not {given}"
        )));
    }
    // Other tuning than a cosine needs a weight for every pair of neurons, and the arm a set for each posture.
    let (most, why) = match (is_circular_normal(params), is_arm(params), learns(params)) {
        (true, _, true) => (400, "to learn with circular-normal tuning"),
        (true, ..) => (2000, "with circular-normal tuning"),
        (_, true, _) => (1000, "for the arm"),
        (.., true) => (20_000, "for learning"),
        _ => return Ok(()),
    };
    if params.count("neurons") > most {
        return Err(Error::input(format!("neurons must be at most {most} {why}")));
    }
    Ok(())
}

pub fn matrix(params: &Params) -> Matrix3<f64> {
    params.matrix("matrix").fixed_resize(0.0)
}

pub fn rule(params: &Params) -> Option<Rule> {
    match params.text("method") {
        "hebbian" => Some(Rule::Hebbian),
        "hebbian-inverse" => Some(Rule::HebbianInverse),
        "winner-take-all" => Some(Rule::WinnerTakeAll {
            winners: params.number("winners"),
            corrects_norms: params.flag("correct_norms"),
        }),
        _ => None,
    }
}

pub fn noise(params: &Params) -> Noise {
    let correlation = params.number("correlation");
    match params.text("noise") {
        _ if is_arm(params) => Noise::None,
        "gaussian" => Noise::Gaussian { deviation: params.number("sigma"), correlation },
        "poisson" => Noise::Poisson { spikes_per_unit: params.number("spikes"), correlation },
        _ => Noise::None,
    }
}

/// The input and the output population.
pub fn codes(params: &Params, seed: u64) -> [Code; 2] {
    let layout = match params.text("layout") {
        "even" => Layout::Even,
        "random" => Layout::Random,
        "clustered" => Layout::EvenlyClustered { spread: params.number("spread") },
        _ => Layout::Lopsided { stretch: params.number("stretch") },
    };
    let tuning = if is_circular_normal(params) {
        Tuning::circular_normal_of_width(params.number("width"))
    } else {
        Tuning::Cosine
    };
    let (baseline, spread, mut generator) =
        (params.number("baseline"), params.number("baseline_spread"), random::stream(seed, "codes"));
    spaces(params).map(|space| {
        Code::new(space, layout.directions(space, params.count("neurons"), &mut generator))
            .with_tuning(tuning)
            .with_baselines(
                || baseline * (1.0 + spread * generator.random_range(-1.0..1.0)),
                params.flag("subtract_baselines"),
            )
    })
}
