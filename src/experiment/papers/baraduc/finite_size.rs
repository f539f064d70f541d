//! The errors of finite populations (sections 3.1.1 and 3.2.1).

use nalgebra::{Matrix3, Vector3};
use rand::RngExt;

use crate::experiment::papers::{
    Check, Measure, Outcome, Variant, exponent, mean_or_nan, over_seeds, rounded, series,
};
use crate::figure::{Axis, Figure, Ink, Mark};
use crate::geometry::sphere::angle_between;
use crate::models::linear_map::{Code, Network};
use crate::models::population::Space;
use crate::random::{self, Generator};
use crate::{Result, Task};

const POPULATIONS: usize = 200;
const SIZES: [usize; 3] = [30, 150, 1000];
const LARGEST: usize = SIZES.len() - 1;
/// N times the variance as the paper prints it: along X for uniform directions, and across X for either spread.
const PRINTED_ALONG: f64 = 13.0 / 5.0;
const PRINTED_ACROSS: f64 = 1.0;

#[derive(Clone, Copy)]
enum Spread {
    Uniform,
    /// Each direction lies on one of the six half-axes.
    OnAxes,
}

/// The errors of decoding X = (1, 0, 0), as means over random populations.
#[derive(Clone, Copy)]
struct FiniteSizeErrors {
    /// The squared distance of the decoded input from X, and then that of the output.
    squares: [f64; 2],
    /// The variance of the decoded input along X.
    along: f64,
    /// The variance of the decoded input in each of the two components across X.
    across: f64,
    /// The RMS angle in degrees of the input, and then of the output.
    angles: [f64; 2],
}

fn code(spread: Spread, neurons: usize, stretch: f64, generator: &mut Generator) -> Code {
    let mut direction = || match spread {
        Spread::Uniform => Space::Sphere.random_direction(generator),
        Spread::OnAxes => {
            Vector3::ith(generator.random_range(0..3), if generator.random() { 1.0 } else { -1.0 })
        }
    };
    let stretch = Vector3::new(stretch, 1.0, 1.0);
    let directions = (0..neurons).map(|_| direction().component_mul(&stretch).normalize()).collect();
    // High enough that no rate is cut off.
    Code::new(Space::Sphere, directions).with_baselines(|| 5.0, true)
}

fn errors(spread: Spread, neurons: usize, stretch: f64, generator: &mut Generator) -> FiniteSizeErrors {
    let x = Vector3::x();
    let respond = |_| {
        let [input, output] = [(); 2].map(|()| code(spread, neurons, stretch, generator));
        let response = Network::new(input, output, &Matrix3::identity()).respond(&x);
        [response.input, response.output]
    };
    let decoded: Vec<[Vector3<f64>; 2]> = (0..POPULATIONS).map(respond).collect();
    let mean = |stage: usize, value: &dyn Fn(&Vector3<f64>) -> f64| {
        mean_or_nan(decoded.iter().map(|pair| value(&pair[stage])))
    };
    FiniteSizeErrors {
        squares: [0, 1].map(|stage| mean(stage, &|vector| (vector - x).norm_squared())),
        along: mean(0, &|vector| (vector.x - 1.0).powi(2)),
        across: mean(0, &|vector| 0.5 * vector.yz().norm_squared()),
        angles: [0, 1]
            .map(|stage| mean(stage, &|vector| angle_between(vector, &x).to_degrees().powi(2)).sqrt()),
    }
}

pub fn finite_size(variant: Variant, task: &Task) -> Result<Outcome> {
    let stretch = if variant == Variant::Control { 2.0 } else { 1.0 };
    let trials = over_seeds(10, task, |seed| {
        let mut generator = random::stream(seed, "finite size");
        let by_size = |spread| SIZES.map(|size| errors(spread, size, stretch, &mut generator));
        Ok([Spread::Uniform, Spread::OnAxes].map(by_size))
    })?;
    let measure = |name: &str, unit, value: &dyn Fn(&[FiniteSizeErrors; SIZES.len()]) -> f64| {
        [(0, "uniform"), (1, "on the axes")].map(|(spread, label)| {
            Measure::over_seeds(
                format!("{name}, {label}"),
                unit,
                trials.iter().map(|trial| value(&trial[spread])),
            )
        })
    };
    let powers = measure("power of N in the squared error", "", &|by_size| {
        exponent(SIZES.iter().zip(by_size).map(|(size, errors)| [*size as f64, errors.squares[0]]))
    });
    let ratios = measure("N times the variance along X", "", &|by_size| 1000.0 * by_size[LARGEST].along);
    let across = measure("N times the variance across X", "", &|by_size| 1000.0 * by_size[LARGEST].across);
    let decoding = measure("RMS angle of decoding", "°", &|by_size| by_size[LARGEST].angles[0]);
    let mapping = measure("RMS angle through the map", "°", &|by_size| by_size[LARGEST].angles[1]);

    let is_near = |measure: &Measure, value: f64| (measure.mean() / value - 1.0).abs() < 0.1;
    let is_as_stated = across.iter().all(|measure| (measure.mean() - PRINTED_ACROSS).abs() < 0.06);
    let [decoded, mapped] = [&decoding[0], &mapping[0]].map(Measure::mean);
    Ok(Outcome {
        figures: vec![figure(&trials)],
        measured: format!(
            "N times the variance along X is {} for uniform directions, against {PRINTED_ALONG}, and {} on the axes, against 2.",
            ratios[0].summary(),
            ratios[1].summary()
        ),
        checks: vec![
            Check::new("The squared error falls as 1/N", powers.iter().all(|power| is_near(power, -1.0))),
            Check::new("Uniform directions have the stated δ²/σ⁴", is_near(&ratios[0], PRINTED_ALONG)),
            Check::new("Directions on the axes have δ²/σ⁴ = 2", is_near(&ratios[1], 2.0)),
            Check::new("Both have the stated variance across X", is_as_stated),
            Check::new("The map adds to the error", decoding[0].is_clearly_below(&mapping[0])),
        ],
        reason: format!(
            "On the uniform sphere E₁² has the mean 1/3 and the variance 4/45, so δ²/σ⁴ is 4/5 and not 13/5. The terms across X \
             work out at 3/5, and at 0 on the axes, and are measured as {} and {}. \
             For uniform directions the RMS angle is {}° for decoding and {}° through the map. Its variance in rad², \
             converted as if it were an angle, is {} and {} \"degree\", under the printed figures. Read as a \
             standard deviation or as square degrees, they are too small. Directions that lie exactly on the axes \
             decode this X with no error in angle.",
            across[0].summary(),
            across[1].summary(),
            rounded(decoded),
            rounded(mapped),
            rounded(decoded * decoded.to_radians()),
            rounded(mapped * mapped.to_radians())
        ),
        measures: [powers, ratios, across, decoding, mapping].concat(),
    })
}

fn figure(trials: &[[[FiniteSizeErrors; SIZES.len()]; 2]]) -> Figure {
    let labels = [["uniform", "uniform, through the map"], ["on the axes", "on the axes, through the map"]];
    let curve = |index: usize| {
        let [spread, stage] = [index / 2, index % 2];
        let error = |row: usize| mean_or_nan(trials.iter().map(|trial| trial[spread][row].squares[stage]));
        let points = SIZES.iter().enumerate().map(|(row, size)| [*size as f64, error(row)]);
        series(points, Ink::Series(index), labels[spread][stage])
    };
    // Both spreads have the same total: 4/5 + 3/5 + 3/5, and 2 + 0 + 0.
    let theory =
        |total: f64| Mark::curve(25.0..=1200.0, 1, |size| [size, total / size], Ink::Exact).weight(0.6);
    Figure::chart(
        "Error against size",
        Axis::log("neurons", 25.0..=1200.0),
        Axis::log("squared error", 1e-3..=0.3),
    )
    .with_all((0..4).flat_map(curve))
    .with_all([2.0, 4.0].map(|total| theory(total).labelled("2/N and 4/N")))
}
