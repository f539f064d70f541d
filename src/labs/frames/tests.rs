use nalgebra::Vector3;
use rand::RngExt;

use crate::models::population::Space;
use crate::testing::{drag, number, parse, scene, settled, vector};
use crate::value::changes;
use crate::{Run, Value, random};

#[test]
fn errors_stay_within_the_targets_in_any_direction() {
    for (transform, space, most_length, most_angle) in [
        ("planar", Space::Ring, 0.01, 0.6),
        ("axis", Space::Sphere, 0.01, 0.6),
        ("chain", Space::Sphere, 0.02, 1.2),
    ] {
        let mut generator = random::stream(1, transform);
        for trial in 0..20 {
            let length = if trial < 8 { 1.0 } else { generator.random_range(0.5..1.0) };
            let mut settings = changes!["v" => length * space.random_direction(&mut generator), "axis" => Space::Sphere.random_direction(&mut generator)];
            settings.extend(
                ["phi", "phi_x", "phi_y", "phi_z"]
                    .map(|angle| (angle.to_owned(), generator.random_range(-180.0..180.0).into())),
            );
            let mut run =
                Run::new(&scene("frames", &format!("transform={transform}")).changed(&settings).unwrap())
                    .unwrap();
            run.advance(1.2).unwrap();
            let errors = [number(&run, "amplitude_error"), number(&run, "angle_error")];
            assert!(
                errors[0] <= most_length && errors[1] <= most_angle,
                "{transform} {settings:?}: {errors:?}"
            );
        }
    }
}

#[test]
fn the_order_is_shift_then_z_then_y_then_x_each_by_minus_phi() {
    let run = settled("frames", "transform=chain v=[0,0.5,0] shift=[0,0.5,0] phi_z=90 phi_y=90 phi_x=90");
    // y goes to x, x to z, and z to y.
    assert!((vector(&run, "exact") - Vector3::y()).norm() < 1e-12);
    assert!((vector(&run, "output") - Vector3::y()).norm() < 0.03);
    assert!((vector(&settled("frames", "v=[1,0,5] phi=90"), "exact") + Vector3::y()).norm() < 1e-12);
}

#[test]
fn a_half_turn_in_one_jump_is_followed_and_eta_keeps_the_activity() {
    let mut run = settled("frames", "v=[1,0,0] phi=0");
    run.change(parse("eta=0.21")).unwrap();
    run.advance(0.001).unwrap();
    assert!(number(&run, "amplitude_error") < 0.02);
    run.change(parse("phi=180")).unwrap();
    run.settle().unwrap();
    assert!((vector(&run, "output") + Vector3::x()).norm() < 0.02, "{}", vector(&run, "output"));
}

#[test]
fn a_zero_vector_is_no_vector_and_a_zero_axis_is_refused() {
    assert_eq!(settled("frames", "v=[0,0,0]").readout("output"), Ok(Value::Undefined));
    let refusal = scene("frames", "transform=axis").changed(&parse("axis=[0,0,0]")).err().unwrap();
    assert!(refusal.to_string().starts_with("axis must not be zero"));
}

#[test]
fn the_smallest_fields_stay_finite() {
    for neurons in 4..10 {
        let mut run = settled("frames", &format!("neurons={neurons} eta=0.01 tau=0.001"));
        run.advance(60.0).unwrap();
        assert!(vector(&run, "output").norm().is_finite(), "{neurons}");
    }
}

#[test]
fn the_vector_and_the_angle_follow_their_handles() {
    let mut run = settled("frames", "transform=axis");
    run.change(drag(&run, "v", "tip of v", [0.0, 0.5, 0.0])).unwrap();
    run.change(drag(&run, "translation", "tip of T", [0.0, 0.25, 0.0])).unwrap();
    run.change(drag(&run, "geometry", "tip of the axis", [2.0, 0.0, 0.0])).unwrap();
    run.change(drag(&run, "phi", "tip of φ", [0.0, 1.0])).unwrap();
    assert!((vector(&run, "exact") + Vector3::new(0.0, 0.0, 0.75)).norm() < 1e-12);
}

/// The head is at (1, 1) and faces to the right. A unit of the page is 1/0.88 here.
#[test]
fn turning_the_head_leaves_the_target_where_it_was_dragged() {
    let mut run = settled("frames", "shift=[0.1,0,0]");
    let to_the_left = Vector3::new(0.0, 0.5, 0.0);
    run.change(drag(&run, "head", "target", [1.0, 1.44])).unwrap();
    assert!((vector(&run, "exact") - to_the_left).norm() < 1e-12);
    run.change(drag(&run, "head", "direction of the head", [1.0, 0.5])).unwrap();
    assert!((vector(&run, "exact") - to_the_left).norm() < 1e-12);
    assert_eq!(*run.state.params.value("phi"), 90.0.into());
}

#[test]
fn an_output_that_locks_to_the_grid_is_flagged() {
    let locked = settled("frames", "v=[1,0,0] eta=0.05 phi=0.5");
    assert!((number(&locked, "angle_error") - 2.31).abs() < 0.01);
    assert!(locked.warnings()[0].contains("jumps of up to 5.6"), "{:?}", locked.warnings());
    let unturned = settled("frames", "v=[1,0,0] eta=0.05 phi=0");
    assert!(number(&unturned, "angle_error") < 0.01 && unturned.warnings().is_empty());
    let mut generator = random::stream(1, "lock");
    for _ in 0..40 {
        let eta = generator.random_range(0.03..0.3);
        let length = generator.random_range(0.1..1.5);
        let phi = generator.random_range(0.0..90.0);
        let run = settled("frames", &format!("eta={eta} v=[{length},0,0] phi={phi} tau=0.001"));
        let error = number(&run, "angle_error");
        assert!(error < 1.0 || !run.warnings().is_empty(), "η = {eta}, length {length}, φ = {phi}: {error}°");
    }
    assert!(
        settled("frames", "").warnings().is_empty()
            && settled("frames", "transform=chain").warnings().is_empty()
    );
}

#[test]
fn an_output_that_rests_in_the_wrong_direction_is_flagged_with_its_cause() {
    let mut reversed = settled("frames", "v=[3,0,0] phi=0");
    reversed.set([("phi", 180.0.into())]).unwrap();
    reversed.advance(0.1).unwrap();
    assert!(reversed.warnings().is_empty(), "a lag is no fault");
    reversed.settle().unwrap();
    assert!(number(&reversed, "angle_error") > 170.0 && reversed.warnings()[0].contains("have stuck"));
    assert!(settled("frames", "v=[10,0,0] phi=2").warnings()[0].contains("have stuck"));
    assert!(settled("frames", "transform=axis sphere_neurons=20").warnings()[0].contains("too coarse"));
}

/// NumPy, in double precision, is off by 0.7%.
#[test]
fn a_tiny_vector_keeps_its_length() {
    let error = number(&settled("frames", "v=[1e-5,2e-5,0]"), "amplitude_error");
    assert!((error - 0.007).abs() < 0.001, "{error}");
}

#[test]
fn the_precise_preset_is_within_a_thousandth_and_a_tenth_of_a_degree() {
    let mut run = settled("frames-precise", "");
    for change in ["", "v=[-0.5,0.2,0.6] phi_z=-110.3 phi_y=71.7 phi_x=158.1"] {
        run.change(parse(change)).unwrap();
        run.settle().unwrap();
        let errors = [number(&run, "amplitude_error"), number(&run, "angle_error")];
        assert!(errors[0] < 0.001 && errors[1] < 0.1 && run.warnings().is_empty(), "{errors:?}");
    }
}

#[test]
fn uneven_spheres_are_flagged_and_weighting_by_density_mends_them() {
    let uneven = "transform=axis layout=random recurrent_spheres=true";
    assert!(settled("frames", uneven).warnings()[0].contains("too uneven"));
    let mended = settled("frames", &format!("{uneven} weighting=density"));
    assert!(mended.warnings().iter().all(|warning| !warning.contains("uneven")));
    assert!(number(&mended, "amplitude_error") < 0.02);
}

#[test]
fn an_output_that_rests_too_long_is_warned_of_with_advice_that_mends_it() {
    assert_eq!(
        settled("frames", "eta=0.81").warnings(),
        ["The output rests 13% too long. Lower η for a more exact product."]
    );
    assert!(settled("frames", "output_rule=published").warnings()[0].contains("published output rule"));
    assert_eq!(settled("frames", "eta=0.4").warnings(), [""; 0]);
}

#[test]
fn the_lag_is_least_near_a_beta_phi_of_one() {
    let lag = |beta_phi: f64| {
        let mut run = Run::new(&scene("frames-rotation", &format!("beta_phi={beta_phi}"))).unwrap();
        run.advance(2.0).unwrap();
        (0..30).map(|_| run.advance(0.2).map(|()| number(&run, "angle_error")).unwrap()).sum::<f64>()
    };
    assert!(1.2 * lag(1.0) < lag(0.2).min(lag(3.0)));
}

#[test]
fn the_tuning_that_is_read_off_the_field_is_what_the_neuron_does_when_v_and_phi_turn() {
    let figure = settled("frames", "v=[0.34,0.94,0] phi=-100").simulation().figure("tuning").unwrap();
    for (mark, phi) in figure.marks.iter().zip([0.0, 40.0, 60.0, 80.0]) {
        let crate::figure::Shape::Line(points) = &mark.shape else { panic!("no curve") };
        assert!(points[0].x < -170.0 && points[points.len() - 1].x > 170.0);
        for point in points.iter().skip(20).step_by(11).take(3) {
            let (sin, cos) = point.x.to_radians().sin_cos();
            let field = settled("frames", &format!("v=[{cos},{sin},0] phi={phi}"))
                .simulation()
                .figure("field")
                .unwrap();
            let image = field.images().next().unwrap();
            let at_zero = f64::from(image.values[(image.columns + 1) * (image.columns / 2)]);
            assert!((at_zero - point.y).abs() < 0.02, "{phi}: {at_zero} at {point}");
        }
    }
}

#[test]
fn the_lag_is_the_error_over_the_speed_and_a_still_input_has_none() {
    let mut run = Run::new(&crate::Scene::load("frames-rotation").unwrap()).unwrap();
    // Half way through its swing of 120° in 4 s, φ turns at 60° × 2π / 8 s.
    run.advance(6.2).unwrap();
    let expected = number(&run, "angle_error") / (60.0 * std::f64::consts::TAU / 8.0);
    assert!((number(&run, "lag") / expected - 1.0).abs() < 0.1, "{} against {expected}", number(&run, "lag"));
    assert!(run.simulation().figure("field").unwrap().note.unwrap().contains("lags"));
    run.set([("phi", 90.0.into())]).unwrap();
    run.advance(1.0).unwrap();
    assert_eq!(run.readout("lag").unwrap(), Value::Undefined);
}

#[test]
fn an_output_that_is_too_long_is_warned_of_while_the_angle_swings() {
    let warnings = |settings: &str| {
        let mut run = Run::new(&crate::testing::scene("frames-rotation", settings)).unwrap();
        run.advance(5.0).unwrap();
        run.warnings().join(" ")
    };
    assert_eq!(warnings(""), "");
    assert!(warnings("eta=0.81").contains("too long. Lower η"));
}
