use super::*;
use crate::Task;
use crate::geometry::sphere::direction;

#[test]
fn kappa_is_the_integral_in_every_regime() {
    for space in [Space::Ring, Space::Sphere] {
        let mut population = Population::even(space, 20_000);
        for baseline in [-3.0, -2.0, -1.2, 0.0, 0.2, 1.7, 2.0, 5.0] {
            let vector = 2.0 * direction(0.7, 0.0);
            population.relax_towards(Drive { vector, uniform: baseline }, f64::INFINITY);
            let integral = population.integrate(population.rates());
            let error = (integral - space.kappa(baseline, 2.0) * vector).norm();
            assert!(error < 1e-3, "{space:?}, α = {baseline}: {error}");
        }
        assert_eq!(space.kappa(0.0, 0.0), 0.0);
        assert!((space.kappa(1.0, 0.0) - 2.0 * space.kappa_zero()).abs() < 1e-12);
    }
}

#[test]
fn potentials_follow_the_exponential() {
    let mut population = Population::even(Space::Ring, 8);
    for _ in 0..10 {
        population.relax_towards(Vector3::x().into(), 0.1);
    }
    assert!((population.potentials()[0] - (1.0 - (-1.0_f64).exp())).abs() < 1e-12);
}

#[test]
fn a_sphere_projects_its_vector_onto_a_ring() {
    let mut sphere = Population::even(Space::Sphere, 2000);
    let mut ring = Population::even(Space::Ring, 128);
    sphere.relax_towards(Vector3::new(0.3, -0.5, 0.8).into(), f64::INFINITY);
    ring.relax_towards(sphere.vector().into(), f64::INFINITY);
    assert!((ring.vector() - Vector3::new(0.3, -0.5, 0.0)).norm() < 1e-3);
}

#[test]
fn self_organizing_lowers_the_uniformity_error() {
    let mut before = 0.0;
    let mut after = 0.0;
    for seed in 0..10 {
        let organizer = Organizer::new(Space::Sphere, 100, 50_000, random::stream(seed, "test"));
        before += uniformity_error(organizer.directions()) / 10.0;
        let directions = organizer.finish(&Task::default()).unwrap();
        assert!(directions.iter().all(|direction| (direction.norm() - 1.0).abs() < 1e-12));
        after += uniformity_error(&directions) / 10.0;
    }
    // N random directions have a mean ε of √(8 / 3πN) = 0.092.
    assert!((0.06..0.12).contains(&before), "{before}");
    assert!(after < 0.03, "{after}");
}

#[test]
fn clusters_on_the_axes_are_regular_and_lopsided_directions_are_not() {
    let mut generator = random::stream(1, "test");
    for space in [Space::Ring, Space::Sphere] {
        let even_share = 1.0 / space.dimensions() as f64;
        let clustered = Layout::Clustered { spread: 0.03 }.directions(space, 6000, &mut generator);
        assert!(clustered.iter().all(|direction| direction.amax() > 0.7));
        assert!((regularity(&clustered)[(0, 0)] - even_share).abs() < 0.005);
        let lopsided = Layout::Lopsided { stretch: 3.0 }.directions(space, 6000, &mut generator);
        assert!(regularity(&lopsided)[(0, 0)] > even_share + 0.2);
    }
}

#[test]
fn noise_has_the_declared_variance_and_correlation() {
    let gaussian = Noise::Gaussian { deviation: 0.5, correlation: 0.3 };
    let poisson = Noise::Poisson { spikes_per_unit: 8.0, correlation: 0.3 };
    for noise in [gaussian, poisson] {
        let mut generator = random::stream(1, "test");
        let mut variance = 0.0;
        let mut covariance = 0.0;
        for _ in 0..40_000 {
            let mut pair = [2.0, 2.0];
            noise.corrupt(&mut pair, &mut generator);
            variance += (pair[0] - 2.0).powi(2) / 40_000.0;
            covariance += (pair[0] - 2.0) * (pair[1] - 2.0) / 40_000.0;
        }
        assert!((variance - 0.25).abs() < 0.01, "{noise:?}: {variance}");
        assert!((covariance - 0.075).abs() < 0.01, "{noise:?}: {covariance}");
    }
}

#[test]
fn errors_are_undefined_without_a_vector() {
    assert_eq!(amplitude_error(&Vector3::x(), &Vector3::zeros()), None);
    assert_eq!(angle_error_degrees(&Vector3::zeros(), &Vector3::x()), None);
    assert_eq!(amplitude_error(&Vector3::x(), &(2.0 * Vector3::y())), Some(0.5));
    assert_eq!(angle_error_degrees(&Vector3::x(), &Vector3::y()), Some(90.0));
}
