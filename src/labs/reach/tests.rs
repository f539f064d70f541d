use nalgebra::Vector3;

use crate::testing::number;
use crate::{Result, Run, Scene, Value};

fn settled<const N: usize>(settings: [(&str, Value); N]) -> Result<Run> {
    let mut run = Run::new(&Scene::load("reach")?.set(settings)?)?;
    run.settle()?;
    Ok(run)
}

#[test]
fn the_sliders_give_the_reference_target_and_an_omitted_offset_is_missing() {
    let mut run =
        settled([("mode", "direct".into()), ("carry", "target".into()), ("donders", false.into())]).unwrap();
    let angles = [
        ("gaze_azimuth", -25.0),
        ("gaze_elevation", 10.0),
        ("head_yaw", 15.0),
        ("head_pitch", -10.0),
        ("head_roll", 20.0),
    ];
    run.set(angles.map(|(name, angle)| (name, angle.into()))).unwrap();
    run.settle().unwrap();
    let output = Vector3::from_vec(run.readout("output").unwrap().as_numbers().unwrap());
    assert!((output - Vector3::new(-20.4711, 57.4027, 19.7704)).amax() < 5e-5);
    run.set([("omit", "eye-offset".into())]).unwrap();
    run.settle().unwrap();
    assert!((number(&run, "error_cm") - 17_f64.hypot(15.0)).abs() < 1e-5);
}

#[test]
fn every_mode_has_its_figures_and_its_neurons_can_be_inspected() {
    for mode in ["spiking", "rate", "direct", "gain-field"] {
        let size = if ["spiking", "rate"].contains(&mode) { "neurons=100" } else { "" };
        let mut run = crate::testing::settled("reach", &format!("mode={mode} wrist=true {size}"));
        assert!(number(&run, "error_cm") < 3.0 && run.warnings().is_empty(), "{mode}");
        for stage in ["input", "listing", "wrist"] {
            run.set([("stage", stage.into())]).unwrap();
            assert!(run.figure_names().iter().all(|name| run.simulation().figure(name).is_some()));
        }
        let simulation = run.simulation();
        let count = run.simulation().neuron_count();
        assert!((0..count).step_by(211).all(|neuron| simulation.inspect(neuron).is_some()));
        assert!(simulation.inspect(count).is_none());
    }
}

#[test]
fn head_noise_scatters_the_end_points_as_geometry_predicts() {
    let mut run = settled([("mode", "direct".into()), ("head_noise", 2.0.into())]).unwrap();
    run.advance(90.0).unwrap();
    // Small turns about three axes move a vector v by √2 σ ‖v‖ in the mean square.
    let predicted = 2_f64.sqrt() * 2_f64.to_radians() * 15.0 * 3_f64.sqrt();
    assert!((number(&run, "scatter_cm") / predicted - 1.0).abs() < 0.15);
}

#[test]
fn bad_input_is_refused_or_flagged() {
    let message = |result: Result<Run>| result.err().unwrap().to_string();
    assert!(message(settled([("gaze_azimuth", 180.0.into())])).contains("straight behind"));
    assert!(
        message(settled([("wiring", "published".into()), ("neurons", 2e4.into())]))
            .contains("neurons = 20000")
    );
    let far = settled([("target", [0.0, 300.0, 0.0].into()), ("neurons", 20.0.into())]).unwrap();
    assert!(far.warnings()[0].contains("beyond their ensembles' range in: listing"));
}

#[test]
fn showing_another_stage_leaves_a_run_settled() {
    let mut run = settled([("mode", "direct".into())]).unwrap();
    run.set([("stage", "input".into())]).unwrap();
    assert_eq!(run.simulation().steps_to_settle(), 0);
    run.set([("head_yaw", 5.0.into())]).unwrap();
    assert!(run.simulation().steps_to_settle() > 0);
}

#[test]
fn each_handle_goes_where_it_is_dragged() {
    let lab: &'static crate::labs::Lab = Box::leak(Box::new(super::lab()));
    let start = [("mode".to_owned(), "direct".into()), ("head_roll".to_owned(), 20.0.into())];
    let params = lab.change(&lab.defaults(), &start).unwrap();
    let handles = |params: &crate::param::Params| {
        let simulation = lab.build(params, 1, &crate::Task::default()).unwrap();
        ["scene", "map"].map(|name| simulation.figure(name).unwrap().handles).concat()
    };
    let before = handles(&params);
    assert_eq!(before.len(), 4);
    for (index, handle) in before.iter().enumerate() {
        let point = handle.at + Vector3::new(6.0, -4.0, 0.0);
        let changes = lab.drag(&params, &handle.grip, handle.measure(point));
        let after = handles(&lab.change(&params, &changes).unwrap()).remove(index);
        // The eye moves with the head, so the gaze keeps only its direction.
        let miss = match handle.pivot.zip(after.pivot) {
            Some((from, to)) => (point - from).normalize() - (after.at - to).normalize(),
            None => point - after.at,
        };
        assert!(miss.norm() < 1e-9, "{}", handle.grip);
    }
}

#[test]
fn gain_fields_flag_a_vector_beyond_their_range() {
    let reach = |length: f64| {
        settled([("mode", "gain-field".into()), ("target", [0.0, length, 0.0].into())]).unwrap()
    };
    assert!(reach(300.0).warnings()[0].contains("beyond the gain fields' range in: input, listing"));
    assert!(reach(-60.0).warnings().is_empty());
}

/// A steady-state chain in Nengo that is given exact quaternions is off by 25.6 and by 5.5 cm.
#[test]
fn the_published_network_works_on_one_reading_of_its_sums_and_dies_on_the_other() {
    let [working, fading] =
        ["reach-published", "reach-published-fading"].map(|preset| crate::testing::settled(preset, ""));
    assert!((number(&fading, "error_cm") - 25.6).abs() < 1.0);
    assert!(number(&working, "error_cm") < 8.0, "{}", number(&working, "error_cm"));
}

#[test]
fn more_regularisation_is_less_exact_and_hardier() {
    let error = |regularization: f64, share: f64| {
        let settings = [("regularization", regularization.into()), ("lesion_fraction", share.into())];
        number(&settled(settings).unwrap(), "error_cm")
    };
    assert!(error(0.003, 0.0) < error(0.1, 0.0));
    assert!(error(0.003, 0.01) > error(0.1, 0.01));
}

#[test]
fn in_the_bodys_frame_another_gaze_changes_what_is_seen_and_not_the_reach() {
    let (target, hand) = (Vector3::new(-4.0, 52.0, 16.0), Vector3::new(-24.0, 42.0, 0.0));
    let looking = |frame: &str, azimuth: f64| {
        let places = [("target", target.into()), ("hand", hand.into())];
        let mut run =
            settled([("frame", frame.into()), ("gaze_azimuth", azimuth.into()), ("head_roll", 15.0.into())])
                .unwrap();
        run.set(places).unwrap();
        run.advance(0.5).unwrap();
        let seen = run.simulation().figure("seen").unwrap().to_sheet();
        ((crate::testing::vector(&run, "output") - (target - hand)).norm(), seen)
    };
    let [(left, seen_left), (right, seen_right)] = [-25.0, 35.0].map(|azimuth| looking("body", azimuth));
    assert!(left < 1.0 && right < 1.0 && seen_left != seen_right, "{left} {right}");
    assert!(looking("eye", 35.0).0 > 10.0);

    let run = crate::testing::settled("reach", "frame=body mode=direct gaze_azimuth=30");
    let dragged = run.state.params.with(&crate::testing::drag(&run, "scene", "target", target)).unwrap();
    assert!((Vector3::from_vec(dragged.value("target").as_numbers().unwrap()) - target).norm() < 1e-9);
}
