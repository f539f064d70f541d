use nalgebra::Vector3;

use crate::models::attractor::Coupling;
use crate::models::population::Space;
use crate::testing::{drag, number, parse, scene, settled, vector};
use crate::{Run, Value};

#[test]
fn the_default_sizes_reach_the_reference_amplitudes() {
    for (space, reference) in [("ring", 3.148638), ("sphere", 3.018882)] {
        let run = settled("attractor", &format!("space={space} eta=0.3 h=0.5 beta_v=0.4"));
        assert!((number(&run, "beta") / reference - 1.0).abs() < 0.001, "{space}");
        assert!((number(&run, "alpha") - 0.5).abs() < 1e-9);
    }
}

#[test]
fn the_bump_keeps_its_place_without_input_and_the_output_has_the_length_h() {
    let mut run = settled("attractor", "azimuth=90 eta=0.1");
    assert!((vector(&run, "output") - Vector3::new(0.0, 0.5, 0.0)).norm() < 0.005);
    run.change(parse("beta_v=0 azimuth=0")).unwrap();
    run.settle().unwrap();
    assert!((vector(&run, "direction") - Vector3::y()).norm() < 1e-6);
    assert!((number(&run, "beta") - 5.0).abs() < 0.01);
}

#[test]
fn a_negative_h_switches_the_network_off() {
    let run = settled("attractor", "h=-0.3 beta_v=0");
    assert_eq!(
        [run.readout("direction"), run.readout("output")],
        [Ok(Value::Undefined), Ok(Value::Undefined)]
    );
}

#[test]
fn free_bumps_gather_on_a_random_layout_and_not_on_an_even_ring() {
    let places = |layout: &str| {
        number(&settled("attractor", &format!("neurons=128 starts=20 layout={layout}")), "attractors")
    };
    assert!(places("random") <= 4.0 && places("even") >= 12.0);
}

#[test]
fn activity_that_runs_away_stays_finite_and_is_flagged() {
    let mut run = settled("attractor", "neurons=5 layout=random eta=0.01 tau=0.001");
    run.advance(60.0).unwrap();
    assert!((1e4..2e5).contains(&number(&run, "beta")) && run.warnings()[0].contains("runs away"));
    let large = settled("attractor", "eta=0.01 h=10");
    assert!(large.warnings().iter().all(|warning| !warning.contains("runs away")));
}

#[test]
fn the_input_follows_its_handle_which_is_drawn_at_v_over_chi() {
    let mut run = settled("attractor", "");
    run.change(drag(&run, "profile", "tip of the input", [0.0, 2.0])).unwrap();
    run.change(drag(&run, "amplitude", "uniform input h", [0.0, 5.0])).unwrap();
    run.settle().unwrap();
    assert!((number(&run, "beta_predicted") - 2.0).abs() < 1e-12);
    assert!((vector(&run, "direction") - Vector3::y()).norm() < 1e-6);
}

#[test]
fn a_random_layout_that_spoils_the_bump_is_flagged_and_weighting_by_density_mends_it() {
    let right = Coupling::new(Space::Ring, 0.1).steady_amplitude(0.5, 0.4);
    let mut spoilt = 0;
    for seed in 0..20 {
        let [equal, density] = ["equal", "density"].map(|weighting| {
            let scene =
                scene("attractor", &format!("layout=random eta=0.1 weighting={weighting}")).with_seed(seed);
            let mut run = Run::new(&scene).unwrap();
            run.settle().unwrap();
            ((number(&run, "beta") / right - 1.0).abs(), run.warnings())
        });
        assert!(equal.0 < 0.15 || equal.1[0].contains("weighting to density"), "seed {seed}: {equal:?}");
        assert!(density.0 < 0.01 && density.1.is_empty(), "seed {seed}: {density:?}");
        spoilt += usize::from(equal.0 > 0.5);
    }
    assert!(spoilt >= 5, "{spoilt}");
}

#[test]
fn a_dropped_bump_drifts_to_one_of_the_resting_places() {
    let mut run = settled("attractor", "neurons=64 starts=30 layout=random beta_v=0");
    let places = number(&run, "attractors");
    run.set([("drop", [0.3, -0.9, 0.5].into())]).unwrap();
    assert_eq!(number(&run, "attractors"), places + 1.0);
    run.settle().unwrap();
    assert_eq!(number(&run, "attractors"), places);
}

#[test]
fn a_free_bump_turns_at_the_speed_that_it_is_given() {
    for (settings, turn) in [("", 90.0), ("", -720.0), ("", 3.0), ("tau=0.001", 90.0), ("space=sphere", 90.0)]
    {
        let mut run = Run::new(&scene("attractor", &format!("beta_v=0 turn={turn} {settings}"))).unwrap();
        run.advance(5.0).unwrap();
        let turned = number(&run, "heading") - 45.0;
        assert!((turned / (5.0 * turn) - 1.0).abs() < 0.02, "{settings} {turn}: {turned}");
        assert!((number(&run, "head") - 45.0 - 5.0 * turn).abs() < 1e-6);
    }
}

#[test]
fn a_compass_drifts_in_the_dark_and_a_landmark_corrects_it() {
    let mut run = Run::new(&scene("attractor", "beta_v=0 turn=100 turn_gain=0.9")).unwrap();
    run.advance(4.0).unwrap();
    assert!((number(&run, "heading_error") + 40.0).abs() < 0.5);
    run.change(parse("landmark=0.2")).unwrap();
    run.advance(2.0).unwrap();
    // Only the lateral part of the bump is turned. The pull, landmark/(βτ) times the error, makes up for the rest.
    let landmarks_share = 0.2 / number(&run, "beta");
    let lag = (100.0 - 90.0 * (1.0 - landmarks_share)) * 0.01 / landmarks_share;
    assert!((number(&run, "heading_error") + lag).abs() < 0.15 * lag, "{lag}");
}

#[test]
fn bumps_diffuse_as_the_formula_says() {
    let reference = settled("attractor", "noise=0.1 copies=40");
    assert!((number(&reference, "diffusion_predicted") - 13.4).abs() < 0.05);
    for run in [reference, settled("attractor", "noise=0.3 copies=60 neurons=100 h=1 eta=0.5 tau=0.004")] {
        let ratio = number(&run, "diffusion") / number(&run, "diffusion_predicted");
        assert!((ratio - 1.0).abs() < 0.2, "{ratio}");
    }
}

#[test]
fn noise_moves_the_main_bump_as_it_does_the_copies() {
    let mut run = Run::new(&scene("attractor", "beta_v=0 noise=0.1")).unwrap();
    let mut squared_move = |_| {
        let before = number(&run, "heading");
        run.advance(0.25).unwrap();
        (number(&run, "heading") - before).powi(2)
    };
    let rate = (0..600).map(&mut squared_move).sum::<f64>() / 150.0;
    assert!((rate / 13.4 - 1.0).abs() < 0.2, "{rate}");
}

#[test]
fn a_second_input_pulls_a_held_bump_and_captures_a_free_one() {
    let mut run = settled("attractor", "azimuth=0 beta_v=0.3 second=0.01");
    let chi = number(&run, "chi");
    run.change(drag(&run, "profile", "tip of the second input", [0.0, 0.3 / chi])).unwrap();
    run.settle().unwrap();
    assert!((number(&run, "heading") - 45.0).abs() < 0.05);
    run.change(parse("beta_v=0")).unwrap();
    run.settle().unwrap();
    assert!((number(&run, "heading") - 90.0).abs() < 0.05);
}

#[test]
fn the_heat_map_shows_where_the_bump_has_been() {
    let mut run = Run::new(&scene("attractor", "beta_v=0 azimuth=-90 turn=90")).unwrap();
    run.advance(2.0).unwrap();
    let figure = run.simulation().figure("activity").unwrap();
    let image = figure.images().next().unwrap();
    let crest = |column: usize| {
        let rate = |row: &usize| image.values[row * image.columns + column];
        image.cell_centre(column, (0..image.rows()).max_by(|a, b| rate(a).total_cmp(&rate(b))).unwrap()).y
    };
    assert!((crest(0) + 90.0).abs() < 6.0 && (crest(image.columns - 1) - 90.0).abs() < 6.0);
}

#[test]
fn a_turn_that_is_too_slow_and_noise_that_is_too_strong_are_flagged() {
    for (settings, turn) in [("", 0.1), ("", 1.0), ("neurons=32", 10.0), ("neurons=32", 90.0)] {
        let mut run = Run::new(&scene("attractor", &format!("beta_v=0 turn={turn} {settings}"))).unwrap();
        run.advance(20.0).unwrap();
        let is_off = ((number(&run, "heading") - 45.0) / (20.0 * turn) - 1.0).abs() > 0.02;
        assert_eq!(
            run.warnings().iter().any(|warning| warning.contains("so slow")),
            is_off,
            "{settings} {turn}"
        );
    }
    assert!(Run::new(&scene("attractor", "noise=1 copies=2")).unwrap().warnings()[0].contains("too strong"));
}

#[test]
fn opened_as_a_circuit_it_has_the_same_rates() {
    let cases = [
        "",
        "eta=0.15 h=1 second=0.3 lesion=[3,40,300] lesion_fraction=0.1",
        "beta_v=0 turn=90 turn_gain=1.1 landmark=0.1 tau=0.02",
        "h=-0.1 output_rule=published",
        "space=sphere neurons=300 elevation=35 second=0.2 lesion_fraction=0.1",
        "space=sphere neurons=300 beta_v=0 turn=-50",
    ];
    for settings in cases {
        let scene = crate::testing::scene("attractor", settings);
        let text = super::circuit::write(&scene.params, scene.seed).unwrap();
        let [mut lab, mut circuit] = [scene, crate::Scene::parse(&text, "".as_ref()).unwrap()]
            .map(|scene| crate::Run::new(&scene).unwrap());
        // A circuit's ring starts at −180°.
        let shift = if settings.contains("sphere") { 0 } else { 128 };
        // The first layer agrees at every moment, and the output once it has caught up with a bump at rest.
        for (layer, seconds) in [(0, 0.02), (0, 0.3), (1, 6.0)]
            .into_iter()
            .filter(|(layer, _)| *layer == 0 || !settings.contains("turn"))
        {
            let [ours, mut theirs] = [&mut lab, &mut circuit].map(|run| {
                run.advance(seconds).unwrap();
                run.simulation().populations().0[layer].activity()
            });
            theirs.rotate_left(shift);
            let gap =
                ours.iter().zip(&theirs).map(|(ours, theirs)| (ours - theirs).abs()).fold(0.0, f64::max);
            assert!(
                gap < 1e-9 && ours.iter().any(|rate| *rate > 0.01),
                "{settings}, layer {layer}: {gap}\n{text}"
            );
        }
    }
}

fn spectrum_of(run: &Run) -> crate::models::stability::Spectrum {
    run.simulation().dynamics().unwrap().spectrum(&crate::Task::default()).unwrap()
}

#[test]
fn a_free_bump_slides_and_its_height_recovers_at_the_rate_that_theory_gives() {
    // Over the neurons that fire, the mean of cos² is κ − 2η √(1 − η²) on the ring, and that of sin² is κ itself.
    let (eta, spectrum) = (0.3_f64, spectrum_of(&settled("attractor", "beta_v=0 neurons=2000")));
    let kappa = eta * (1.0 - eta * eta).sqrt() + (-eta).acos();
    let expected = -100.0 * 2.0 * eta * (1.0 - eta * eta).sqrt() / kappa;
    assert!(spectrum.modes[0].slides && spectrum.modes[0].eigenvalue.norm() < 0.2 && spectrum.is_at_rest());
    assert!(
        (spectrum.modes[1].eigenvalue.re / expected - 1.0).abs() < 0.01,
        "{}",
        spectrum.modes[1].eigenvalue
    );

    let sliding = |settings: &str| {
        spectrum_of(&settled("attractor", settings)).modes.iter().filter(|mode| mode.slides).count()
    };
    assert_eq!([sliding("beta_v=0 space=sphere"), sliding("beta_v=0.4")], [2, 0]);
}

#[test]
fn the_branch_of_a_free_bump_is_h_over_eta_and_a_kick_along_its_slide_stays() {
    let mut run = settled("attractor", "beta_v=0");
    let branch =
        run.simulation().dynamics().unwrap().follow("eta", [0.3, 0.8], &crate::Task::default()).unwrap();
    assert!(branch.points.len() > 20 && branch.bifurcations.is_empty());
    for point in &branch.points {
        let (_, beta) = point.measured.iter().find(|(name, _)| *name == "beta").unwrap();
        assert!(point.is_stable && (beta.as_number().unwrap() * point.at / 0.5 - 1.0).abs() < 0.002);
    }
    let heading = number(&run, "heading");
    run.set([("kick-along", [0.0, 0.0].into())]).unwrap();
    run.advance(0.5).unwrap();
    assert!(
        (number(&run, "heading") - heading).abs() > 10.0 && (number(&run, "beta") - 0.5 / 0.3).abs() < 0.01
    );
}

#[test]
fn the_head_counts_whole_turns_as_the_bump_does() {
    let run = settled("attractor", "azimuth=270");
    assert!((number(&run, "head") - 270.0).abs() < 1e-9 && (number(&run, "heading") - 270.0).abs() < 0.1);
    let mut run = settled("attractor", "azimuth=100");
    for azimuth in [170, -120, -20, 90] {
        run.change(parse(&format!("azimuth={azimuth}"))).unwrap();
        run.settle().unwrap();
    }
    assert!((number(&run, "head") - 450.0).abs() < 1e-9 && (number(&run, "heading") - 450.0).abs() < 0.1);
}

#[test]
fn the_theory_of_diffusion_is_warned_of_where_it_fails() {
    for (settings, fails) in [("eta=0.5", false), ("eta=0.95", true), ("lesion_fraction=0.05", true)] {
        let run = settled("attractor-diffusion", settings);
        let ratio = number(&run, "diffusion") / number(&run, "diffusion_predicted");
        let is_warned = run.warnings().iter().any(|warning| warning.contains("theory"));
        assert_eq!((ratio > 1.1, is_warned), (fails, fails), "{settings}: {ratio}");
    }
}
