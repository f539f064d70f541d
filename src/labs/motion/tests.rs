use super::params::Topic;
use crate::figure::Frame;
use crate::param::Choice;
use crate::testing::{drag, number};
use crate::{Run, Scene, Value};

fn scene(settings: &[(&'static str, &str)]) -> crate::Result<Scene> {
    Scene::load("motion")?.set(settings.iter().map(|(name, text)| (*name, Value::parse(text))))
}

fn settled(settings: &[(&'static str, &str)]) -> Run {
    let mut run = Run::new(&scene(settings).unwrap()).unwrap();
    run.settle().unwrap();
    run
}

#[test]
fn at_the_defaults_the_likelihood_meets_the_bound_and_beats_the_vector() {
    let run = settled(&[]);
    let likelihood = number(&run, "rmse_likelihood");
    assert_eq!(number(&run, "trials_done"), 1000.0);
    assert!((likelihood / number(&run, "cramer_rao") - 1.0).abs() < 0.1);
    assert!(likelihood <= number(&run, "rmse_vector"));
    assert_eq!(run.warnings(), [""; 0]);
}

#[test]
fn a_change_starts_the_trials_again() {
    let mut changed = settled(&[("neurons", "100"), ("trials", "200")]);
    changed.set([("window", 0.5.into()), ("trials", 120.into())]).unwrap();
    changed.settle().unwrap();
    assert_eq!(
        changed.readouts(),
        settled(&[("neurons", "100"), ("trials", "120"), ("window", "0.5")]).readouts()
    );
}

#[test]
fn the_central_point_is_t_cross_r_and_t_zero_has_none() {
    let run = settled(&[("trials", "1"), ("cell_t", "[2, 0, 0]"), ("cell_r", "[5, 1, 0]")]);
    assert_eq!(run.readout("central_point").unwrap(), Value::from([0.0, 0.0, 0.5]));
    for without in [("cell_t", "[0, 0, 0]"), ("cell", "detector-pair")] {
        let run = settled(&[("trials", "1"), without]);
        assert_eq!(run.readout("central_point").unwrap(), Value::Undefined);
        assert!(run.warnings().concat().contains("no central axis"));
    }
}

#[test]
fn clipping_is_reported_and_drawn() {
    for (topic, figure) in [("population", "rates"), ("cell", "tuning"), ("oscillation", "histogram")] {
        let run = settled(&[("topic", topic), ("trials", "1"), ("baseline", "1")]);
        assert!(run.warnings().concat().contains("cut off"), "{topic}");
        assert!(
            run.simulation()
                .figure(figure)
                .unwrap()
                .marks
                .iter()
                .any(|mark| mark.label.as_deref() == Some("cut off"))
        );
    }
}

#[test]
fn each_field_passes_and_fails_the_tests_that_it_should() {
    for (field, curl, divergence) in
        [("sum", false, false), ("product", false, true), ("circular", true, true)]
    {
        for radius in ["0.7", "1.5"] {
            let run = settled(&[("topic", "fields"), ("field", field), ("radius", radius), ("tilt", "20")]);
            let found = ["circulation", "flux"].map(|name| number(&run, name) != 0.0);
            assert_eq!(found, [curl, divergence], "{field} at {radius} m");
        }
    }
}

#[test]
fn the_hidden_view_is_followed_only_through_the_motion_cells() {
    let conjugate = |extra| settled(&[("topic", "conjugate"), ("omega", "[0.3, 0, 0.4]"), extra]);
    let coupled = conjugate(("coupled", "true"));
    assert_eq!(coupled.readout("view_hidden").unwrap(), Value::Flag(true));
    // The bound gives a random walk of 6° RMS in 3 s, while the object turns by 86°.
    assert!(number(&coupled, "view_error") < 15.0);
    let motion_cells = format!("{:?}", (0..1000).collect::<Vec<_>>());
    for cut in [("coupled", "false"), ("lesion", motion_cells.as_str())] {
        assert!((number(&conjugate(cut), "view_error") - 87.0).abs() < 2.0);
    }
}

#[test]
fn too_many_trials_are_refused_by_name() {
    let error = scene(&[("neurons", "200000"), ("trials", "5000")]).err().unwrap();
    assert_eq!(error.to_string(), "trials must be at most 1000 for 200000 neurons, not 5000");
}

#[test]
fn extremes_give_finite_figures() {
    let zero = "[0, 0, 0]";
    let far = "[100, -100, 100]";
    let fast = "[20, -20, 20]";
    let extremes: [&[(&str, &str)]; 5] = [
        &[
            ("u", zero),
            ("omega", zero),
            ("cell_t", zero),
            ("cell_r", zero),
            ("baseline", "0"),
            ("window", "0.001"),
        ],
        &[
            ("u", fast),
            ("omega", fast),
            ("cell_t", far),
            ("reference", far),
            ("gain", "1000"),
            ("window", "100"),
        ],
        &[
            ("gain", "0.1"),
            ("baseline", "500"),
            ("window", "0.001"),
            ("speed", "20"),
            ("cell_t", "[1e-300, 0, 0]"),
        ],
        &[("u", fast), ("omega", "[1e-9, 0, 0]"), ("baseline", "0"), ("arrangement", "balanced")],
        &[("lesion_fraction", "1")],
    ];
    for (topic, extreme) in
        Topic::ALL.iter().flat_map(|topic| extremes.map(|extreme| (topic.name(), extreme)))
    {
        let mut run =
            Run::new(&scene(&[&[("topic", topic), ("neurons", "6")], extreme].concat()).unwrap()).unwrap();
        run.advance(0.1).unwrap();
        let inspected = [run.simulation().inspect(0).unwrap()].into_iter().chain(run.simulation().inspect(6));
        for figure in
            run.figure_names().into_iter().map(|name| run.simulation().figure(name).unwrap()).chain(inspected)
        {
            let place = format!("{} with {extreme:?}", figure.title);
            if let Frame::Chart { x, y, .. } = &figure.frame {
                assert!([x, y].iter().all(|axis| axis.min < axis.max && axis.max.is_finite()), "{place}");
            }
            // The trace of the view's error has gaps where there is no bump.
            let marks = figure.marks.iter().filter(|mark| mark.label.as_deref() != Some("error"));
            assert!(
                marks
                    .map(|mark| format!("{mark:?}"))
                    .all(|text| !text.contains("NaN") && !text.contains("inf")),
                "{place}"
            );
        }
    }
}

#[test]
fn the_tips_of_p_and_of_the_radius_are_measured_from_their_own_points() {
    let detector = settled(&[("topic", "cell"), ("cell", "detector"), ("detector_point", "[1, 0, 0]")]);
    let changes = drag(&detector, "cell", "tip of p", [1.0, 0.5, 0.0]);
    assert_eq!(changes, [("detector_direction".to_owned(), [0.0, 0.5, 0.0].into())]);
    let fields = settled(&[("topic", "fields"), ("centre", "[1, 0, 0]")]);
    assert_eq!(drag(&fields, "t-field", "radius", [1.0, 0.5, 0.0]), [("radius".to_owned(), 0.5.into())]);
}

#[test]
fn the_motor_place_and_rocked_cells_can_be_lesioned() {
    // Every second motor cell leaves half of each vector, so the path is a circle of half the size.
    let halved = settled(&[("topic", "motor-cortex"), ("lesion", "[0, 2, 4, 6, 8, 10, 12, 14]")]);
    assert!((number(&halved, "path_error") - 10.0).abs() < 2.0, "{}", number(&halved, "path_error"));
    for (topic, cell, readout) in
        [("place-cells", "25", "speed_correlation"), ("oscillation", "0", "recovered")]
    {
        let answer = |lesion| settled(&[("topic", topic), ("lesion", lesion)]).readout(readout).unwrap();
        assert_eq!(answer(cell), Value::Undefined);
        assert_ne!(answer("1"), Value::Undefined);
    }
}
