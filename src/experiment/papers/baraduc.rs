//! Baraduc & Guigon 2002.

use nalgebra::{Matrix3, Vector3};
use rayon::prelude::*;

use super::{Experiment, Finding, mean_or_nan, series};
use crate::figure::{Axis, Figure, Ink, Mark};
use crate::geometry::sphere::{angle_between, direction};
use crate::labs::common::broadening::broadening_figure;
use crate::models::linear_map::{Code, Learner, Network, Profile, Rule, shape_distance};
use crate::models::population::{Layout, Noise, Space, Tuning};
use crate::{Result, Task, random};

pub fn experiments() -> Vec<Experiment> {
    vec![
        Experiment {
            name: "baraduc-fig1",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, Fig. 1",
            title: "Learning broadens tuning",
            claim: "The dot product h is broader than a circular-normal f, and the learned tuning is broader still. Broadening peaks near a width of 110°.",
            criterion: "Both are broader at every width, and the peak is within 10° of 110°.",
            run: broadening,
        },
        Experiment {
            name: "baraduc-fig2",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, Fig. 2",
            title: "Clustered directions",
            claim: "Clustering raises the error of the identity map and broad tuning lowers it: from a width of 100° on, it is under 5°.",
            criterion: "The error grows with clustering at a width of 60°, and is under 5° for every clustering from 100° on.",
            run: clustering,
        },
        Experiment {
            name: "baraduc-finite-size",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, sections 3.1.1 and 3.2.1",
            title: "Errors of finite populations",
            claim: "With 1000 random directions on the sphere, the angular error is 0.55° for decoding and 0.84° through the identity map.",
            criterion: "Both RMS errors are within 25% of those values.",
            run: finite_size,
        },
        Experiment {
            name: "baraduc-noise",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, section 3.3",
            title: "Noise and correlations",
            claim: "The variance of the decoded vector falls as 1/N, except under correlated Poisson noise, where it levels off.",
            criterion: "Sampled variances are within 15% of appendix A.2. From 30 to 3000 neurons they fall more than 50 times, and for correlated Poisson noise less than 10 times.",
            run: noise,
        },
        Experiment {
            name: "baraduc-learning",
            lab: "linear-map",
            paper: "Baraduc & Guigon 2002, section 3.4",
            title: "What each rule learns",
            claim: "Hebbian learning finds M from its examples, and the transpose from those of its inverse. Winner-take-all finds the inverse.",
            criterion: "After 20,000 examples each learned matrix is within 0.06 of the right one, both at unit norm.",
            run: learning,
        },
    ]
}

fn broadening(_: &Task) -> Result<Finding> {
    let widths = |width: i32| {
        Profile::family(Tuning::circular_normal_of_width(width.into())).map(|profile| profile.width_degrees())
    };
    let table: Vec<[f64; 3]> = (20..180).step_by(2).map(widths).collect();
    let peak =
        table.iter().max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))).map_or(f64::NAN, |row| row[0]);
    let curve = |column: usize, ink: Ink, label: &str| {
        Mark::line(table.iter().map(|row| [row[0], row[column]]), ink).labelled(label)
    };
    let chart = Figure::chart(
        "Widths at half height",
        Axis::degrees("width of f (°)", 0.0..=180.0),
        Axis::degrees("width (°)", 0.0..=185.0),
    );
    let [f, h, g] = widths(60);
    Ok(Finding {
        figures: vec![
            broadening_figure(Tuning::circular_normal_of_width(60.0)),
            chart.with_all([
                curve(0, Ink::Input, "f"),
                curve(1, Ink::Neutral, "h"),
                curve(2, Ink::Network, "learned g"),
            ]),
        ],
        measured: format!(
            "A width of {f:.1}° becomes {h:.1}° and then {g:.1}°. h gains most over f at {peak:.0}°."
        ),
        reproduced: table.iter().all(|[f, h, g]| f < h && h <= &(g + 1e-6)) && (peak - 110.0).abs() <= 10.0,
        reason: "The peak is flat, so its place depends on how the width is measured.",
    })
}

const SPREADS: [f64; 4] = [3.0, 0.3, 0.03, 1e-12];

/// The mean angle in degrees between an encoded direction and what the identity map makes of it.
fn clustered_error(spread: f64, width: f64) -> f64 {
    let directions =
        Layout::EvenlyClustered { spread }.directions(Space::Ring, 1000, &mut random::stream(0, "even"));
    let code = Code::new(Space::Ring, directions).with_tuning(Tuning::circular_normal_of_width(width));
    let network = Network::new(code.clone(), code, &Matrix3::identity());
    // By symmetry, the first 45° stand for all directions.
    let inputs = (0..30).map(|step| direction((1.5 * (f64::from(step) + 0.5)).to_radians(), 0.0));
    mean_or_nan(inputs.map(|input| angle_between(&network.respond(&input).output, &input).to_degrees()))
}

fn clustering(task: &Task) -> Result<Finding> {
    const WIDTHS: [f64; 7] = [40.0, 60.0, 80.0, 100.0, 120.0, 140.0, 160.0];
    task.begin(SPREADS.len() as u64);
    let row = |spread: f64| task.advance(1).map(|()| WIDTHS.map(|width| clustered_error(spread, width)));
    let table: Vec<[f64; 7]> = SPREADS.into_par_iter().map(row).collect::<Result<_>>()?;
    let curves = table.iter().zip(["3", "0.3", "0.03", "10^{−12}"]).enumerate().flat_map(
        |(index, (errors, spread))| {
            series(
                WIDTHS.into_iter().zip(*errors).map(Into::into),
                Ink::Series(index),
                format!("V = {spread}"),
            )
        },
    );
    let listed = |column: usize| {
        table.iter().map(|errors| format!("{:.1}°", errors[column])).collect::<Vec<_>>().join(", ")
    };
    Ok(Finding {
        figures: vec![
            Figure::chart(
                "Error of the identity map",
                Axis::new("tuning width (°)", 35.0..=165.0),
                Axis::new("mean error (°)", 0.0..=25.0),
            )
            .with_all(curves),
        ],
        measured: format!(
            "From the least to the most clustered, the error is {} at a width of 60°, and {} at 100°.",
            listed(1),
            listed(3)
        ),
        reproduced: table.is_sorted_by_key(|errors| errors[1])
            && table.iter().all(|errors| errors[3..].iter().all(|error| *error < 5.0)),
        reason: "The error is measured against the encoded direction, so it holds the bias of both populations.",
    })
}

/// The RMS angular errors in degrees of decoding and of the identity map, over random populations.
fn random_errors(neurons: usize) -> [f64; 2] {
    let squares = |trial: u64| {
        let mut generator = random::stream(trial, "finite size");
        let [input, output] = [(); 2].map(|()| {
            Code::new(Space::Sphere, Layout::Random.directions(Space::Sphere, neurons, &mut generator))
                .with_baselines(|| 3.0, true)
        });
        let response = Network::new(input, output, &Matrix3::identity()).respond(&Vector3::x());
        [response.input, response.output]
            .map(|decoded| angle_between(&decoded, &Vector3::x()).to_degrees().powi(2))
    };
    let squares: Vec<[f64; 2]> = (0..400_u64).into_par_iter().map(squares).collect();
    [0, 1].map(|which| mean_or_nan(squares.iter().map(|pair| pair[which])).sqrt())
}

fn finite_size(task: &Task) -> Result<Finding> {
    const SIZES: [usize; 5] = [30, 100, 300, 1000, 3000];
    let errors: Vec<[f64; 2]> =
        SIZES.into_iter().map(|size| task.check().map(|()| random_errors(size))).collect::<Result<_>>()?;
    let points =
        |which: usize| SIZES.iter().zip(&errors).map(move |(size, pair)| [*size as f64, pair[which]]);
    let theory = |factor: f64| {
        Mark::curve(25.0..=3500.0, 1, |size| [size, (factor * 1.2 / size).sqrt().to_degrees()], Ink::Exact)
            .weight(0.6)
            .labelled("√(6/5N) and √(12/5N)")
    };
    let figure = Figure::chart(
        "Error against size",
        Axis::log("neurons", 25.0..=3500.0),
        Axis::log("RMS error (°)", 0.4..=25.0),
    )
    .with_all(series(points(0), Ink::Input, "decoding").into_iter().chain(series(
        points(1),
        Ink::Network,
        "identity map",
    )))
    .with_all([
        theory(1.0),
        theory(2.0),
        Mark::dots([[1000.0, 0.55], [1000.0, 0.84]], Ink::Warning).weight(1.4).labelled("printed"),
    ]);
    let [decoding, mapped] = errors[3];
    Ok(Finding {
        figures: vec![figure],
        measured: format!(
            "With 1000 neurons the RMS error is {decoding:.2}° for decoding and {mapped:.2}° through the map."
        ),
        reproduced: (decoding / 0.55 - 1.0).abs() < 0.25 && (mapped / 0.84 - 1.0).abs() < 0.25,
        reason: "On the sphere each of the two components across the input has the variance 3/5N, which gives 2.0° and 2.8°. The printed values do not follow from the paper's own formulas.",
    })
}

fn noise(task: &Task) -> Result<Finding> {
    const SIZES: [usize; 5] = [30, 100, 300, 1000, 3000];
    let kinds = [0.0, 0.3].map(|correlation| {
        [
            ("Gaussian", Noise::Gaussian { deviation: 0.2, correlation }),
            ("Poisson", Noise::Poisson { spikes_per_unit: 10.0, correlation }),
        ]
        .map(|(name, noise)| (format!("{name}, c = {correlation}"), noise))
    });
    let mut figure = Figure::chart(
        "Variance of the decoded vector",
        Axis::log("neurons", 25.0..=3500.0),
        Axis::log("variance", 1e-5..=0.1),
    );
    let mut worst = 0.0_f64;
    let mut falls: Vec<f64> = Vec::new();
    for (index, (label, noise)) in kinds.into_iter().flatten().enumerate() {
        task.check()?;
        let variances = |size: usize| {
            let code = Code::even(Space::Sphere, size).with_baselines(|| 2.0, true);
            let network = Network::new(code.clone(), code, &Matrix3::identity());
            let mut generator = random::stream(size as u64, "noise");
            let clean = network.respond(&Vector3::z()).input;
            let sampled = mean_or_nan((0..1000).map(|_| {
                (network.respond_noisily(&Vector3::z(), noise, &mut generator).input - clean).norm_squared()
            }));
            [size as f64, sampled, network.predicted_covariances(&Vector3::z(), noise)[0].trace()]
        };
        let rows: Vec<[f64; 3]> = SIZES.into_par_iter().map(variances).collect();
        worst = rows
            .iter()
            .map(|[_, sampled, predicted]| (sampled / predicted - 1.0).abs())
            .fold(worst, f64::max);
        falls.push(rows[0][1] / rows[4][1]);
        figure = figure
            .with(
                Mark::line(rows.iter().map(|row| [row[0], row[2]]), Ink::Exact)
                    .weight(0.6)
                    .labelled("appendix A.2"),
            )
            .with(
                Mark::dots(rows.iter().map(|row| [row[0], row[1]]), Ink::Series(index))
                    .weight(1.4)
                    .labelled(label),
            );
    }
    Ok(Finding {
        figures: vec![figure],
        measured: format!(
            "Samples are within {:.0}% of the formulas. The variance falls {:.0}, {:.0} and {:.0} times, and {:.1} times for correlated Poisson noise.",
            100.0 * worst,
            falls[0],
            falls[1],
            falls[2],
            falls[3]
        ),
        reproduced: worst < 0.15 && falls[..3].iter().all(|fall| *fall > 50.0) && falls[3] < 10.0,
        reason: "A thousand samples estimate a variance only to about 5%, and rates are cut off at zero.",
    })
}

fn learning(task: &Task) -> Result<Finding> {
    let matrix = Matrix3::new(2.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0);
    let winners = |winners: f64, corrects_norms: bool| Rule::WinnerTakeAll { winners, corrects_norms };
    let rules = [
        ("Hebbian", Rule::Hebbian),
        ("Hebbian, backwards", Rule::HebbianInverse),
        ("one winner", winners(0.0, true)),
        ("5% winners", winners(0.05, true)),
        ("one winner, uncorrected", winners(0.0, false)),
    ];
    let mut figure = Figure::chart(
        "Distance from the right matrix",
        Axis::log("examples", 10.0..=20_000.0),
        Axis::log("distance at unit norm", 1e-4..=1.0),
    );
    let mut ends = Vec::new();
    for (index, (label, rule)) in rules.into_iter().enumerate() {
        task.check()?;
        let ring = Code::even(Space::Ring, 240);
        let mut learner = Learner::new(ring.clone(), ring, &matrix, rule, random::stream(1, "examples"));
        let point = |stage: i32| {
            learner
                .train((10.0 * 2000_f64.powf(f64::from(stage) / 40.0)).round() as u64 - learner.examples());
            [
                learner.examples() as f64,
                shape_distance(&learner.network().matrix(), &rule.goal(&matrix)).unwrap_or(f64::NAN),
            ]
        };
        let curve: Vec<[f64; 2]> = (0..=40).map(point).collect();
        ends.push((label, curve[40][1]));
        figure = figure.with(Mark::line(curve, Ink::Series(index)).labelled(label));
    }
    Ok(Finding {
        figures: vec![figure],
        measured: format!(
            "For [[2, 1], [0, 1]]: {}.",
            ends.iter()
                .map(|(label, distance)| format!("{label} {distance:.3}"))
                .collect::<Vec<_>>()
                .join("; ")
        ),
        reproduced: ends[..4].iter().all(|(_, distance)| *distance < 0.06),
        reason: "20,000 random examples are not regular enough.",
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_errors_of_clustered_directions_equal_the_reference() {
        for (width, reference) in
            [(60.0, [0.8, 6.4, 13.1, 13.6]), (100.0, [0.2, 1.7, 3.9, 4.3]), (120.0, [0.1, 0.8, 1.8, 2.0])]
        {
            let errors = SPREADS.map(|spread| clustered_error(spread, width));
            assert!(
                errors
                    .iter()
                    .zip(reference)
                    .all(|(error, reference)| (error - reference).abs() < 0.05 + 0.03 * reference),
                "{width}: {errors:?}"
            );
        }
    }

    #[test]
    fn the_errors_of_a_thousand_random_directions_equal_the_reference() {
        let [decoding, mapped] = random_errors(1000);
        assert!((decoding - 2.0).abs() < 0.15 && (mapped - 2.8).abs() < 0.2, "{decoding} {mapped}");
    }
}
