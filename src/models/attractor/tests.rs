use nalgebra::{DMatrix, DVector, Vector3};

use super::*;
use crate::geometry::sphere::direction;
use crate::models::population::Layout;
use crate::random;

fn settled(space: Space, neurons: usize, eta: f64, drive: Drive) -> Attractor {
    let mut attractor = Attractor::new(Population::even(space, neurons), eta);
    (0..400).for_each(|_| attractor.step(drive, 0.5));
    attractor
}

#[test]
fn constants_match_the_reference_table() {
    for (space, eta, kappa, gamma, chi) in [
        (Space::Ring, 0.1, 1.770462, 0.564824, 0.112776),
        (Space::Ring, 0.5, 2.527408, 0.395662, 0.378495),
        (Space::Sphere, 0.1, 2.407507, 0.415367, 0.130057),
        (Space::Sphere, 0.5, 3.534292, 0.282942, 0.407407),
    ] {
        let coupling = Coupling::new(space, eta);
        assert!((space.kappa(eta, 1.0) - kappa).abs() < 1e-6);
        assert!((coupling.gamma() - gamma).abs() < 1e-6);
        assert!((coupling.chi() - chi).abs() < 1e-6);
    }
}

#[test]
fn the_network_settles_at_the_amplitude_of_eq_11() {
    for (space, exact, approximate) in
        [(Space::Ring, 3.148638, 3.130037), (Space::Sphere, 3.018882, 2.983047)]
    {
        let coupling = Coupling::new(space, 0.3);
        assert!((coupling.steady_amplitude(0.5, 0.4) - exact).abs() < 1e-6);
        assert!((coupling.approximate_amplitude(0.5, 0.4) - approximate).abs() < 1e-6);
        let drive = Drive { vector: 0.4 * direction(1.0, 0.0), uniform: 0.5 };
        let fit = settled(space, 4000, 0.3, drive).population().fitted_cosine();
        assert!((fit.uniform - 0.5).abs() < 1e-9);
        assert!((fit.vector.norm() - exact).abs() < 2e-3, "{space:?}: {}", fit.vector.norm());
    }
}

#[test]
fn the_low_rank_step_equals_the_dense_matrix() {
    for space in [Space::Ring, Space::Sphere] {
        let directions = Layout::Random.directions(space, 60, &mut random::stream(1, "test"));
        let scale = space.measure() / 60.0 / space.kappa(0.4, 1.0);
        let weights = DMatrix::from_fn(60, 60, |i, j| scale * directions[i].dot(&directions[j]));
        let drive = Drive { vector: Vector3::new(0.2, -0.6, 0.3), uniform: 0.3 };
        let input = DVector::from_fn(60, |i, _| directions[i].dot(&drive.vector) + 0.3);
        let mut attractor = Attractor::new(Population::new(space, directions), 0.4);
        let mut dense: DVector<f64> = DVector::zeros(60);
        for _ in 0..50 {
            attractor.step(drive, 0.1);
            dense += (1.0 - (-0.1_f64).exp()) * (&weights * dense.map(|u| u.max(0.0)) + &input - &dense);
        }
        let low_rank = DVector::from_column_slice(attractor.population().potentials());
        assert!(dense.amax() > 1.0 && (low_rank - dense).amax() < 1e-12);
    }
}

#[test]
fn a_bump_outlives_its_input_while_h_is_positive() {
    let mut attractor = settled(Space::Ring, 256, 0.25, Drive { vector: Vector3::y(), uniform: 0.5 });
    (0..400).for_each(|_| attractor.step(Drive { vector: Vector3::zeros(), uniform: 0.5 }, 0.5));
    assert!((attractor.population().fitted_cosine().vector - Vector3::new(0.0, 2.0, 0.0)).norm() < 2e-3);
    (0..400).for_each(|_| attractor.step(Drive { vector: Vector3::zeros(), uniform: -0.1 }, 0.5));
    assert!(attractor.population().rates().all(|rate| rate == 0.0));
}

#[test]
fn only_the_published_rule_fires_for_negative_h() {
    let drive = Drive { vector: Vector3::x(), uniform: -0.5 };
    let attractor = settled(Space::Ring, 64, 0.2, drive);
    let peak = |rule| attractor.output_rates(drive, rule).fold(0.0, f64::max);
    assert_eq!(peak(OutputRule::Corrected), 0.0);
    assert!((peak(OutputRule::Published) - 0.1).abs() < 1e-9);
}
