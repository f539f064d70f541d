use crate::figure::{Point, Shape};
use crate::testing::{line, number, parse, scene, vector};
use crate::{Error, Result, Run, Scene, Task, Value};

fn settled<const N: usize>(settings: [(&str, Value); N]) -> Result<Run> {
    let mut run = Run::new(&Scene::load("ensemble")?.set(settings)?)?;
    run.settle()?;
    Ok(run)
}

#[test]
fn every_function_gives_its_known_result_and_its_figures_in_every_mode() {
    let results: [(&str, &[f64]); 8] = [
        ("identity", &[0.5]),
        ("sqrt", &[0.5_f64.sqrt()]),
        ("sin", &[0.5_f64.sin()]),
        ("cos", &[0.5_f64.cos()]),
        ("product", &[0.3]),
        ("triple-product", &[0.24]),
        ("quaternion", &[0.15, 0.0, 0.0, 0.15]),
        ("dual-quaternion", &[0.15, 0.0, 0.0, 0.15, 0.3, 0.3, 0.0, 0.3]),
    ];
    let variants = [
        ("direct", "published", 1e-9),
        ("rate", "tuned", 0.02),
        ("spiking", "tuned", 0.02),
        ("spiking", "published", 0.1),
    ];
    for (function, result) in results {
        for (mode, wiring, tolerance) in variants {
            let run =
                settled([("function", function.into()), ("mode", mode.into()), ("wiring", wiring.into())])
                    .unwrap();
            for (readout, tolerance) in [("exact", 1e-12), ("output", tolerance)] {
                let values = run.readout(readout).unwrap().as_numbers().unwrap();
                let close = values.iter().zip(result).all(|(value, exact)| (value - exact).abs() < tolerance);
                assert!(close && values.len() == result.len(), "{function}, {mode}, {wiring}: {values:?}");
            }
            let mut names =
                run.figure_names().into_iter().filter(|name| !["scaling", "hardiness"].contains(name));
            assert!(names.all(|name| run.simulation().figure(name).is_some()) && run.warnings().is_empty());
        }
    }
}

#[test]
fn the_error_falls_with_more_neurons_once_it_is_measured() {
    let run = settled([]).unwrap();
    let simulation = run.simulation();
    assert!(simulation.pending_work(&["output"]).is_empty());
    let work = simulation.pending_work(&["scaling"]).remove(0);
    let cancelled = Task::default();
    cancelled.cancel();
    assert_eq!(work.run(&cancelled), Err(Error::Cancelled));
    assert!(simulation.figure("scaling").unwrap().marks.is_empty());
    let task = Task::default();
    work.run(&task).unwrap();
    assert_eq!(task.progress(), 1.0);
    let figure = simulation.figure("scaling").unwrap();
    let Shape::Line(points) = &figure.marks[0].shape else { panic!("no curve") };
    assert!(points[points.len() - 1].y < points[0].y / 10.0);
}

#[test]
fn a_wrong_length_is_refused_and_a_large_operand_is_flagged() {
    let error = settled([("function", "quaternion".into()), ("b", [1.0, 0.0, 0.0].into())]).err().unwrap();
    assert!(error.to_string().contains("b must be a list of 4 numbers"));
    assert!(settled([("a", [1.5].into())]).unwrap().warnings()[0].contains("beyond"));
}

#[test]
fn a_typed_formula_is_decoded_in_every_mode() {
    let cases = [("a^2", 0.25, 0.01), ("abs(a) * b", 0.3, 0.03), ("sqrt(1 - a^2)", 0.75_f64.sqrt(), 0.01)];
    for (formula, value, tolerance) in cases {
        for mode in ["direct", "rate", "spiking"] {
            let settings = [
                ("function", "formula".into()),
                ("formula", formula.into()),
                ("mode", mode.into()),
                ("a", [-0.5].into()),
            ];
            let run = settled(settings).unwrap();
            assert!((vector(&run, "exact").x - value).abs() < 1e-12);
            assert!((vector(&run, "output").x - value).abs() < tolerance, "{formula}, {mode}");
        }
    }
    let error = settled([("function", "formula".into()), ("formula", "ln(a)".into())]).err().unwrap();
    assert!(error.to_string().contains("▶ln(a)"), "{error}");
}

#[test]
fn the_weighted_tuning_curves_add_up_to_what_is_decoded() {
    for settings in
        ["function=sin neurons=20", "function=product lesion_fraction=0.2", "function=formula formula=a-b"]
    {
        let run = Run::new(&scene("ensemble", settings)).unwrap();
        let decoded = line(&run, "function", "decoded");
        let sum = line(&run, "weighted", "their sum");
        assert!(
            sum.len() == 81 && sum.iter().zip(decoded).all(|(sum, decoded)| (sum - decoded).norm() < 1e-3)
        );
    }
}

#[test]
fn rates_and_intercepts_shape_the_tuning_curves() {
    let run =
        Run::new(&scene("ensemble", "peak_rate=70 lowest_intercept=0.6 highest_intercept=0.4")).unwrap();
    let curves =
        run.simulation().figure("tuning").unwrap().marks.into_iter().filter_map(|mark| match mark.shape {
            Shape::Line(points) => Some(points),
            _ => None,
        });
    let is_shaped = |points: &Vec<Point>| {
        let silent = points.iter().filter(|point| point.y == 0.0).count() as f64 / points.len() as f64;
        (0.68..0.82).contains(&silent) && (30.0..=70.0).contains(&points[60].y)
    };
    assert_eq!(curves.filter(is_shaped).count(), 27);
}

#[test]
fn slow_rates_are_noisier_a_slow_synapse_smoother_and_regularisation_hardier() {
    let errors = |settings: &str, label: &str| {
        line(&Run::new(&scene("ensemble", settings)).unwrap(), "hardiness", label)
    };
    let noise = |settings: &str| errors(&format!("neurons=60 {settings}"), "spikes")[6].y;
    assert!(
        noise("peak_rate=50") > 2.0 * noise("")
            && noise("peak_rate=50 synapse=0.05") < 0.5 * noise("peak_rate=50")
    );
    let intact = errors("function=sin neurons=100", "rates");
    let lesioned = errors("function=sin neurons=100", "rates, 5% lesioned");
    assert!(intact[0].y < 0.5 * intact[6].y && lesioned[0].y > lesioned[6].y, "{intact:?} {lesioned:?}");
}

/// The same integrator in Nengo holds 0.43 to 0.55 over six seeds.
#[test]
fn the_integrator_holds_its_sum_for_five_seconds() {
    for seed in 0..6 {
        let mut run = Run::new(&scene("ensemble", "function=integrator").with_seed(seed)).unwrap();
        run.advance(1.0).unwrap();
        run.change(parse("a=[0]")).unwrap();
        run.advance(5.0).unwrap();
        assert!((vector(&run, "exact").x - 0.5).abs() < 1e-9);
        assert!(
            (0.43..0.55).contains(&vector(&run, "output").x),
            "seed {seed}: {}",
            vector(&run, "output").x
        );
    }
}

/// The same oscillator in Nengo keeps its frequency within 0.3%.
#[test]
fn the_oscillator_keeps_its_frequency() {
    for seed in 0..6 {
        let mut run = Run::new(&scene("ensemble", "function=oscillator").with_seed(seed)).unwrap();
        run.advance(10.4).unwrap();
        assert!(
            (number(&run, "output_frequency") - 1.0).abs() < 0.003,
            "seed {seed}: {}",
            number(&run, "output_frequency")
        );
    }
    let fast = crate::testing::settled("ensemble", "function=oscillator frequency=20");
    assert!((vector(&fast, "output").norm() / vector(&fast, "exact").norm() - 1.0).abs() < 0.25);
    let direct = crate::testing::settled("ensemble", "function=oscillator mode=direct frequency=3");
    // Each filter passes 1/√(1 + (ωτ)²) of the circle's radius.
    let gain = |tau: f64| (3.0 * std::f64::consts::TAU * tau).hypot(1.0).recip();
    assert!((vector(&direct, "output").norm() - 0.8 * gain(0.005) * gain(0.05)).abs() < 1e-3);
    assert!((number(&direct, "output_frequency") - 3.0).abs() < 1e-4);
}

#[test]
fn the_integrators_portrait_tells_how_it_drifts() {
    let mut run =
        Run::new(&scene("ensemble", "function=integrator mode=rate neurons=20 regularization=0.1")).unwrap();
    run.advance(1.0).unwrap();
    run.change(parse("a=[0]")).unwrap();
    run.advance(60.0).unwrap();
    let rest = vector(&run, "output").x;
    let portrait = line(&run, "portrait", "neurons");
    let [below, above] = portrait.array_windows().find(|[_, above]| above.x > rest).unwrap();
    assert!(below.y >= 0.0 && above.y <= 0.0, "{rest}: {below} {above}");
}

#[test]
fn the_exported_spikes_are_those_of_the_neurons() {
    let mut run = Run::new(&scene("ensemble", "function=triple-product neurons=70")).unwrap();
    let mut seen = Vec::new();
    for step in 1..=50 {
        run.advance_steps(1).unwrap();
        let spiked = (0..140).filter(|neuron| run.simulation().has_spiked(*neuron) == Some(true));
        seen.extend(spiked.map(|neuron| vec![Value::from(f64::from(step) / 1000.0), neuron.into()]));
    }
    assert!(seen.len() > 500 && run.table("spikes").unwrap().rows == seen);
    run.advance(6.0).unwrap();
    assert_eq!(run.table("spikes").unwrap().rows[0][0], 1.051.into());
}

#[test]
fn an_integrator_that_has_overflowed_says_so_after_its_input_has_gone() {
    for (seconds, overflows) in [(1.0, false), (4.0, true)] {
        let mut run = Run::new(&scene("ensemble", "function=integrator mode=rate a=[0.5]")).unwrap();
        run.advance(seconds).unwrap();
        run.change(parse("a=[0]")).unwrap();
        run.advance(1.0).unwrap();
        let is_warned = run.warnings().iter().any(|warning| warning.contains("overflowed"));
        assert_eq!((number(&run, "error") > 0.5, is_warned), (overflows, overflows));
    }
}
