use std::f64::consts::PI;

use nalgebra::Vector3;

use crate::Value;
use crate::testing::{drag, number, settled, vector};

#[test]
fn the_vector_is_the_input_in_both_firing_regimes() {
    for settings in ["baseline=-0.5", "baseline=0.5", "baseline=3", "space=sphere baseline=0.4"] {
        let run =
            settled("population", &format!("{settings} neurons=1000 azimuth=90 elevation=0 amplitude=1.5"));
        assert!((vector(&run, "vector") - Vector3::new(0.0, 1.5, 0.0)).norm() < 0.005, "{settings}");
    }
    assert!((number(&settled("population", "baseline=3"), "kappa") - PI).abs() < 1e-12);
}

#[test]
fn a_silent_population_has_no_vector() {
    for settings in ["baseline=-1", "amplitude=0", "baseline=-2 noise=gaussian", "lesion_fraction=1"] {
        let run = settled("population", settings);
        for readout in ["vector", "amplitude_error", "angle_error"] {
            assert_eq!(run.readout(readout), Ok(Value::Undefined), "{settings}");
        }
    }
}

#[test]
fn self_organizing_ends_more_evenly_than_it_starts() {
    let settings = "space=sphere neurons=100 layout=";
    let [random, organized] = ["random", "self-organized"]
        .map(|layout| number(&settled("population", &format!("{settings}{layout}")), "uniformity"));
    assert!(organized < 0.04 && organized < 0.5 * random, "{random} to {organized}");
}

/// Each component of Σ ξ r (2π/n) / κ₀ has the variance 8σ²/n.
#[test]
fn gaussian_noise_scatters_the_vector_as_theory_says() {
    let mut run = settled("population", "noise=gaussian sigma=0.3 neurons=72 azimuth=0");
    let squares = (0..1000).map(|_| {
        run.advance(0.05).unwrap();
        vector(&run, "vector").y.powi(2)
    });
    let variance = squares.sum::<f64>() / 1000.0;
    assert!((variance / 0.01 - 1.0).abs() < 0.15, "{variance}");
}

#[test]
fn the_input_follows_its_handles() {
    let mut sphere = settled("population", "space=sphere");
    sphere.change(drag(&sphere, "profile", "tip of the input", [0.3, -0.4, 1.2])).unwrap();
    assert!((vector(&sphere, "exact") - Vector3::new(0.3, -0.4, 1.2)).norm() < 1e-12);
    let mut ring = settled("population", "");
    ring.change(drag(&ring, "tuning", "input azimuth", [-90.0, 0.5])).unwrap();
    assert!((vector(&ring, "exact") + Vector3::y()).norm() < 1e-12);
}

#[test]
fn weighting_by_density_undoes_an_uneven_layout() {
    for settings in
        ["layout=random", "layout=clustered space=sphere spread=0.5", "layout=self-organized neurons=40"]
    {
        let error = |weighting: &str| {
            let run = settled("population", &format!("{settings} azimuth=25 weighting={weighting}"));
            (vector(&run, "vector") - vector(&run, "exact")).norm()
        };
        assert!(
            error("density") < 0.3 * error("equal"),
            "{settings}: {} {}",
            error("density"),
            error("equal")
        );
    }
}

/// Table 1: with every neuron firing, κ is twice κ₀.
#[test]
fn the_projection_has_fixed_weights_and_so_grows_with_the_baseline() {
    for (baseline, length) in [(0.0, 1.0), (2.0, 2.0)] {
        let run = settled("population", &format!("space=sphere elevation=0 baseline={baseline}"));
        let figure = run.simulation().figure("ring").unwrap();
        let arrow =
            figure.marks.iter().find(|mark| mark.label.as_deref() == Some("the ring's vector")).unwrap();
        let crate::figure::Shape::Arrows(arrows) = &arrow.shape else { panic!("no arrow") };
        assert!((arrows[0][1].norm() - length).abs() < 0.01, "{baseline}: {}", arrows[0][1].norm());
    }
}

#[test]
fn the_votes_head_to_tail_end_at_the_population_vector() {
    let run = settled("population", "layout=random neurons=100 baseline=0.3");
    let figure = run.simulation().figure("chain").unwrap();
    let crate::figure::Shape::Arrows(links) = &figure.marks.last().unwrap().shape else { panic!() };
    let decoded = run.readout("vector").unwrap().as_numbers().unwrap();
    assert!(links.len() > 10 && links.array_windows().all(|[first, next]| first[1] == next[0]));
    assert!((links.last().unwrap()[1] - nalgebra::Vector3::new(decoded[0], decoded[1], 0.0)).norm() < 1e-9);
    assert!(run.warnings()[0].contains("weighting to density"));
}
