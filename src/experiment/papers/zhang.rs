//! Zhang & Sejnowski's predictions. The paper has no figures, so these test its equations.

use nalgebra::{Isometry3, Vector3, point, vector};

use super::{Experiment, Finding, number};
use crate::figure::{Axis, Figure, Ink, Mark};
use crate::geometry::rigid::RigidMotion;
use crate::geometry::sphere::angle_between;
use crate::models::motion::{Firing, MotionCell, Oscillation, Recording};
use crate::models::population::Space;
use crate::{Error, Result, Run, Scene, Task, Value, random};

pub fn experiments() -> Vec<Experiment> {
    vec![
        Experiment {
            name: "zhang-tuning",
            lab: "motion",
            paper: "Zhang & Sejnowski, eqs. 4 and 12",
            title: "The tuning rule",
            claim: "A cell that signals the change in any function of an object's pose is cosine-tuned to a \
                    translation and a rotation axis. Oscillating the object finds that axis, and modulates \
                    the rate in proportion to the frequency.",
            criterion: "Over 200 random motions, T·U + R·Ω is within 0.1% of dA/dt. Spikes from 1000 cycles \
                        about each of 24 axes give the axis within 2°, and a modulation within 10% of kF from \
                        0.5 to 2 Hz.",
            run: tuning,
        },
        Experiment {
            name: "zhang-constraints",
            lab: "motion",
            paper: "Zhang & Sejnowski, eqs. 5, 6, 8 and 9",
            title: "Curl, divergence and the central axis",
            claim: "For any function A, T has no curl and R has no divergence, which rules out circular \
                    fields. About the point of eq. 8, the preferred axis is parallel to T.",
            criterion: "Both integrals are below 0.000001 for a sum and for a product of features, the \
                        circular field fails, and R′ is within 0.01° of T at the printed point.",
            run: constraints,
        },
        Experiment {
            name: "zhang-decoding",
            lab: "motion",
            paper: "Zhang & Sejnowski, eqs. 18 and 19",
            title: "Decoding and the Cramér-Rao bound",
            claim: "Maximum likelihood is more accurate than the population vector, and reaches the \
                    Cramér-Rao bound.",
            criterion: "For 50 to 2000 random cells and windows of 0.03 to 10 s, over 1000 trials each, the \
                        likelihood's error is within 10% of the bound and no larger than the vector's.",
            run: decoding,
        },
    ]
}

fn settled<'a>(values: impl IntoIterator<Item = (&'a str, Value)>, task: &Task) -> Result<Run> {
    let mut run = Run::start(&Scene::load("motion")?.set(values)?, &task.part())?;
    run.settle()?;
    task.advance(1)?;
    Ok(run)
}

fn figure(run: &Run, name: &str) -> Result<Figure> {
    run.simulation().figure(name).ok_or_else(|| Error::unknown("figure", name, run.figure_names()))
}

/// An A that is far from linear: the shading of one face, times a grating seen at one corner.
fn appearance(pose: &Isometry3<f64>) -> f64 {
    let normal = pose * Vector3::y();
    let corner = pose * point![0.3, -0.2, 0.4];
    normal.dot(&vector![0.5, 0.6, 0.6]).exp() * (corner.x - 0.5 * corner.z + corner.y * corner.x).sin()
}

/// The tested axis nearest to `preferred`, counted from 1, whose histogram is the most modulated.
fn nearest_axis(preferred: &Vector3<f64>) -> usize {
    let axes = Recording::tested_axes().into_iter().zip(1..);
    axes.max_by(|a, b| a.0.dot(preferred).total_cmp(&b.0.dot(preferred))).map_or(1, |(_, number)| number)
}

fn tuning(task: &Task) -> Result<Finding> {
    const CYCLES: usize = 1000;
    task.begin(1);
    let pose = Isometry3::new(vector![0.2, 0.1, 0.0], vector![0.1, -0.2, 0.3]);
    let cell = MotionCell::from_function(appearance, &pose);
    let mut generator = random::stream(1, "zhang-tuning");
    let mut compare = |_| {
        let [u, omega] = [(); 2].map(|()| Space::Sphere.random_direction(&mut generator));
        let motion = RigidMotion { u, omega };
        let after = |seconds: f64| appearance(&(motion.displacement(seconds) * pose));
        [cell.drive(&motion), (after(0.001) - after(-0.001)) / 0.002]
    };
    let pairs: Vec<[f64; 2]> = (0..200).map(&mut compare).collect();
    let reach = cell.t.norm() + cell.r.norm();
    let rule_error = pairs.iter().map(|[rule, change]| (rule - change).abs() / reach).fold(0.0, f64::max);

    let firing = Firing::default();
    let modulation = |frequency: f64| {
        let oscillation =
            Oscillation { frequency, amplitude: 15_f64.to_radians(), pivot: Some(Vector3::zeros()) };
        let mut recording =
            Recording::new(oscillation, random::substream(1, "zhang-tuning", frequency.to_bits()));
        recording.record(&cell, &firing, CYCLES);
        let hertz = |axis: Vector3<f64>| firing.gain * oscillation.peak_speed() * axis.norm();
        [frequency, hertz(recording.recovered(firing.gain)), hertz(cell.r)]
    };
    let rows = [0.5, 0.75, 1.0, 1.5, 2.0].map(modulation);
    let slope_error =
        rows.iter().map(|[_, measured, exact]| (measured / exact - 1.0).abs()).fold(0.0, f64::max);

    let values = [
        ("topic", "oscillation".into()),
        ("cell_t", cell.t.into()),
        ("cell_r", cell.r.into()),
        ("reference", [0.0; 3].into()),
        ("cycles", CYCLES.into()),
        ("shown_axis", nearest_axis(&cell.r).into()),
    ];
    let run = settled(values, task)?;
    let axis_error = number(&run, "recovery_error")?;

    let both = |label: &str| Axis::new(label, -reach..=reach);
    let rule = Figure::chart("The rule against moving the object", both("T·U + R·Ω"), both("dA/dt"))
        .with(Mark::line([[-reach; 2], [reach; 2]], Ink::Exact).labelled("eq. 4"))
        .with(Mark::dots(pairs, Ink::Network).weight(0.7).labelled("random motions"));
    let heights = Axis::new("modulation about the best axis (Hz)", 0.0..=1.15 * rows[4][2]);
    let frequency = Figure::chart("Modulation grows with frequency", Axis::new("F (Hz)", 0.0..=2.2), heights)
        .with(Mark::line([[0.0; 2], [rows[4][0], rows[4][2]]], Ink::Exact).labelled("kF"))
        .with(
            Mark::dots(rows.map(|[frequency, measured, _]| [frequency, measured]), Ink::Network)
                .weight(1.4)
                .labelled("spikes"),
        );
    Ok(Finding {
        figures: vec![rule, figure(&run, "histogram")?, figure(&run, "modulation")?, frequency],
        measured: format!(
            "The rule is within {:.4}% of dA/dt. Spikes give the axis within {axis_error:.2}° and the modulation \
             within {:.1}%.",
            100.0 * rule_error,
            100.0 * slope_error
        ),
        reproduced: rule_error < 0.001 && axis_error < 2.0 && slope_error < 0.1,
        reason: "The spike counts are too noisy, or the rate is cut off at zero.",
    })
}

fn constraints(task: &Task) -> Result<Finding> {
    const FIELDS: [&str; 3] = ["sum", "product", "circular"];
    task.begin(3);
    let mut loops = Vec::new();
    let mut curls = [0.0; 3];
    let mut fluxes = [0.0; 3];
    let mut bars = Vec::new();
    for (index, field) in FIELDS.into_iter().enumerate() {
        let run = settled([("topic", "fields".into()), ("field", field.into())], task)?;
        curls[index] = number(&run, "circulation")?;
        fluxes[index] = number(&run, "flux")?;
        let curve = figure(&run, "circulation")?.marks.pop();
        loops.extend(curve.map(|curve| Mark { ink: Ink::Series(index), ..curve }.labelled(field)));
        if field != "circular" {
            bars.push(Figure {
                title: format!("Flux of R for a {field} of features"),
                ..figure(&run, "flux")?
            });
        }
    }
    let round = Axis::degrees("way round the loop (°)", 0.0..=360.0);
    let loops =
        Figure::chart("Adding up T round a loop", round, Axis::new("∫ T·dl", -2.0..=2.5)).with_all(loops);

    let cell = MotionCell { t: vector![0.5, -0.2, 0.7], r: vector![0.3, 0.8, 0.4] };
    let central = cell.central_point().unwrap_or_default();
    let printed = cell.r.cross(&cell.t) / cell.t.norm_squared();
    let angle = |point: Vector3<f64>| angle_between(&cell.axis_about(point), &cell.t).to_degrees();
    let marked =
        |at: f64, point, ink, label| Mark::dots([[at, angle(point)]], ink).weight(1.8).labelled(label);
    let across = Axis::new("C, in multiples of T × R / |T|²", -2.0..=3.0);
    let axis =
        Figure::chart("Where R′ lies along T", across, Axis::degrees("angle of R′ to T (°)", -5.0..=90.0))
            .with(
                Mark::curve(-2.0..=3.0, 200, |share| [share, angle(share * central)], Ink::Exact)
                    .labelled("eq. 7"),
            )
            .with(marked(-1.0, printed, Ink::Warning, "eq. 8 as printed"))
            .with(marked(1.0, central, Ink::Network, "corrected"));

    let vanishes = |integrals: &[f64]| integrals.iter().all(|integral| integral.abs() < 1e-6);
    Ok(Finding {
        figures: [vec![loops, axis], bars].concat(),
        measured: format!(
            "∮T·dl is {:.6} for the sum, {:.6} for the product and {:.2} for the circular field. The flux of R is \
             {:.6} for the sum and {:.2} for the product. R′ is {:.1}° from T at the printed point and {:.1}° at \
             the corrected one.",
            curls[0],
            curls[1],
            curls[2],
            fluxes[0],
            fluxes[1],
            angle(printed),
            angle(central)
        ),
        reproduced: vanishes(&curls[..2])
            && !vanishes(&curls[2..])
            && vanishes(&fluxes[..2])
            && angle(printed) < 0.01,
        reason: "Eq. 5 holds. Eq. 6 holds when A is a sum of features of single points, but not for every A: for \
                 a(r₁) b(r₂), div R = (r₁ − r₂)·(∇a × ∇b). Eq. 8 has its factors swapped, and must be T × R / |T|².",
    })
}

fn decoding(task: &Task) -> Result<Finding> {
    const NEURONS: [f64; 6] = [50.0, 100.0, 200.0, 500.0, 1000.0, 2000.0];
    const WINDOWS: [f64; 6] = [0.03, 0.1, 0.3, 1.0, 3.0, 10.0];
    task.begin((NEURONS.len() + WINDOWS.len()) as u64);
    let measure = |at: f64, neurons: f64, window: f64| -> Result<[f64; 4]> {
        let run = settled([("neurons", neurons.into()), ("window", window.into())], task)?;
        Ok([at, number(&run, "rmse_vector")?, number(&run, "rmse_likelihood")?, number(&run, "cramer_rao")?])
    };
    let by_size =
        NEURONS.iter().map(|&neurons| measure(neurons, neurons, 0.1)).collect::<Result<Vec<_>>>()?;
    let by_window =
        WINDOWS.iter().map(|&window| measure(window, 200.0, window)).collect::<Result<Vec<_>>>()?;
    let chart = |title: &str, across: Axis, errors, rows: &[[f64; 4]]| {
        let column = |index: usize| rows.iter().map(move |row| [row[0], row[index]]);
        Figure::chart(title, across, Axis::log("RMS error (m/s, rad/s)", errors))
            .with(Mark::line(column(1), Ink::Control).labelled("population vector"))
            .with(Mark::line(column(3), Ink::Exact).labelled("Cramér-Rao bound"))
            .with(Mark::dots(column(2), Ink::Network).weight(1.4).labelled("likelihood"))
    };
    let rows = || by_size.iter().chain(&by_window);
    let span = |ratio: fn(&[f64; 4]) -> f64| {
        (rows().map(ratio).fold(f64::MAX, f64::min), rows().map(ratio).fold(0.0, f64::max))
    };
    let to_bound = span(|row| row[2] / row[3]);
    let to_vector = span(|row| row[2] / row[1]);
    Ok(Finding {
        figures: vec![
            chart("More cells, window 0.1 s", Axis::log("cells", 40.0..=2500.0), 0.05..=1.0, &by_size),
            chart("Longer windows, 200 cells", Axis::log("window (s)", 0.02..=15.0), 0.01..=1.0, &by_window),
        ],
        measured: format!(
            "The likelihood's error is {:.2} to {:.2} times the bound, and {:.3} to {:.3} times the vector's.",
            to_bound.0, to_bound.1, to_vector.0, to_vector.1
        ),
        reproduced: rows().all(|[_, vector, likelihood, bound]| {
            (likelihood / bound - 1.0).abs() < 0.1 && likelihood <= vector
        }),
        reason: "The bound holds only for unbiased decoders, and the likelihood reaches it only as spikes become \
                 plentiful. With a few hundred spikes in all, the population vector of a near-regular population \
                 does as well, or slightly better.",
    })
}
