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
            let mut names = run.figure_names().into_iter().filter(|name| *name != "scaling");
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
    let crate::figure::Shape::Line(points) = &figure.marks[0].shape else { panic!("no curve") };
    assert!(points[points.len() - 1].y < points[0].y / 10.0);
}

#[test]
fn a_wrong_length_is_refused_and_a_large_operand_is_flagged() {
    let error = settled([("function", "quaternion".into()), ("b", [1.0, 0.0, 0.0].into())]).err().unwrap();
    assert!(error.to_string().contains("b must be a list of 4 numbers"));
    assert!(settled([("a", [1.5].into())]).unwrap().warnings()[0].contains("beyond"));
}
