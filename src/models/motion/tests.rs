use std::f64::consts::PI;

use nalgebra::{Isometry3, Matrix6, Rotation3, UnitQuaternion, Vector3, Vector6, point, vector};

use super::*;
use crate::geometry::rigid::RigidMotion;
use crate::geometry::sphere::angle_between;
use crate::random;

const MOTION: RigidMotion = RigidMotion { u: vector![0.6, -0.3, 0.2], omega: vector![0.4, 0.9, -1.0] };
const CELL: MotionCell = MotionCell { t: vector![0.5, -0.2, 0.7], r: vector![0.3, 0.8, -0.4] };

fn population(arrangement: Arrangement, count: usize, firing: Firing) -> MotionPopulation {
    MotionPopulation::new(&arrangement.cells(count, &mut random::stream(1, "test")), firing)
}

/// The overall errors of the population vector and of the likelihood, and the bound.
fn errors(population: &MotionPopulation, window: f64, trials: usize) -> [f64; 3] {
    let mut accuracy = Accuracy::default();
    accuracy.add(&Trial::run(population, &MOTION, window, 1, 0..trials), &MOTION);
    let bound = population.cramer_rao(&MOTION, window).map(|bound| bound.diagonal());
    [accuracy.vector_errors(), accuracy.likelihood_errors(), bound].map(|e| Accuracy::overall(e.unwrap()))
}

/// Eq. 19 as printed, with the cutoff.
fn log_likelihood(population: &MotionPopulation, spikes: &SpikeCounts, motion: Vector6<f64>) -> f64 {
    let term = |(rate, &count): (f64, &f64)| {
        let mean = rate * spikes.window;
        if count > 0.0 { count * mean.ln() - mean } else { -mean }
    };
    population.rates(&RigidMotion::from_components(motion)).zip(&spikes.counts).map(term).sum()
}

#[test]
fn the_drive_is_the_rate_of_change_of_any_function_of_the_pose() {
    let function = |pose: &Isometry3<f64>| {
        let (roll, pitch, yaw) = pose.rotation.euler_angles();
        (pose.translation.x * yaw).sin() + pitch * pose.translation.z.exp() + roll * pose.translation.y
    };
    let pose = Isometry3::new(vector![0.3, -0.5, 0.2], vector![0.2, 0.4, -0.3]);
    let after = |seconds| function(&(MOTION.displacement(seconds) * pose));
    let change = (after(1e-4) - after(-1e-4)) / 2e-4;
    assert!((MotionCell::from_function(function, &pose).drive(&MOTION) - change).abs() < 1e-6);
}

#[test]
fn the_preferred_axis_follows_the_reference_point() {
    let reference = vector![1.0, 2.0, -0.5];
    let velocity = vector![0.1, 0.2, 0.3];
    let by_eq_7 = CELL.t.dot(&velocity) + CELL.axis_about(reference).dot(&MOTION.omega);
    assert!((CELL.drive(&RigidMotion::about(reference, velocity, MOTION.omega)) - by_eq_7).abs() < 1e-12);
}

#[test]
fn eq_9_holds_on_the_corrected_central_axis_and_not_on_the_printed_one() {
    let central = CELL.central_point().unwrap();
    let by_eq_9 = CELL.t * CELL.r.dot(&CELL.t) / CELL.t.norm_squared();
    for k in [-2.0, 0.0, 0.7] {
        assert!((CELL.axis_about(central + k * CELL.t) - by_eq_9).norm() < 1e-12);
    }
    assert!((CELL.axis_about(-central) - by_eq_9).norm() > 1.0);
    let tiny = MotionCell { t: 1e-200 * Vector3::x(), r: 1e-200 * Vector3::y() };
    assert_eq!(tiny.central_point(), Some(Vector3::z()));
}

#[test]
fn detectors_sense_local_velocity_and_opposite_ones_have_no_central_axis() {
    let first = vector![0.4, 0.1, 0.3];
    let second = vector![-0.2, 0.5, 0.0];
    let direction = vector![0.6, 0.0, 0.8];
    let single = MotionCell::detector(first, direction);
    assert!((single.drive(&MOTION) - direction.dot(&MOTION.velocity_at(first))).abs() < 1e-12);
    let pair = single + MotionCell::detector(second, -direction);
    assert!((pair.axis_about(vector![5.0, 1.0, 2.0]) - (first - second).cross(&direction)).norm() < 1e-12);
    assert_eq!(pair.central_point(), None);
}

#[test]
fn fields_from_a_function_have_no_curl_and_a_circular_one_obeys_stokes() {
    let path = Loop::circle(vector![0.3, 0.4, 0.2], 0.8, 0.5);
    for field in [Field::Sum, Field::Product] {
        let integral = path.running_integral(|x| field.cell_at(x).t);
        assert!(integral.iter().any(|partial| partial.abs() > 0.1));
        assert!(path.circulation(|x| field.cell_at(x).t).abs() < 1e-8);
    }
    let by_stokes = 1.4 * PI * 0.8 * 0.8 * 0.5_f64.cos();
    assert!((path.circulation(|x| Field::Circular.cell_at(x).t) - by_stokes).abs() < 1e-12);
}

#[test]
fn r_has_no_divergence_for_a_sum_of_features_but_has_for_a_product() {
    let centre = vector![0.3, 0.4, 0.2];
    let radius = 0.8;
    let sum = Flux::through_sphere(centre, radius, |x| Field::Sum.cell_at(x).r);
    assert!(sum.outward > 0.1 && sum.net().abs() < 1e-8, "{sum:?}");
    assert!(Flux::through_sphere(centre, radius, |x| Field::Product.cell_at(x).r).net().abs() > 0.1);
    // For A = a(r₁) b(r₂), div R = (r₁ − r₂)·(∇a × ∇b), which is 0.5 here.
    let product = |pose: &Isometry3<f64>| (pose * point![0.0, 0.0, 0.5]).x * (pose * point![0.0, 0.0, 0.0]).y;
    let flux = Flux::through_sphere(centre, radius, |x| MotionCell::from_function(product, &x.into()).r);
    assert!((flux.net() - 0.5 * 4.0 / 3.0 * PI * radius.powi(3)).abs() < 1e-8, "{flux:?}");
}

#[test]
fn the_likelihood_reaches_the_bound_and_beats_the_population_vector() {
    for arrangement in [Arrangement::Random, Arrangement::Detectors] {
        let [vector, likelihood, bound] = errors(&population(arrangement, 200, Firing::default()), 0.2, 1000);
        assert!((likelihood / bound - 1.0).abs() < 0.05, "{arrangement:?}: {likelihood} against {bound}");
        assert!(likelihood < vector, "{arrangement:?}: {likelihood} against {vector}");
    }
}

#[test]
fn the_bound_at_rest_has_its_closed_form() {
    let Firing { baseline, gain } = Firing::default();
    let balanced = population(Arrangement::Balanced, 2000, Firing::default());
    let variance = 3.0 * baseline / (2000.0 * 0.1 * gain * gain);
    let bound = balanced.cramer_rao(&RigidMotion::default(), 0.1).unwrap();
    assert!((bound / variance - Matrix6::identity()).amax() < 1e-3);
}

#[test]
fn mean_counts_decode_exactly_and_the_baseline_adds_no_bias() {
    let means = |population: &MotionPopulation, motion| SpikeCounts {
        counts: population.rates(motion).collect(),
        window: 1.0,
    };
    let few = population(Arrangement::Random, 30, Firing::default());
    assert!((few.most_likely(&means(&few, &MOTION)).components() - MOTION.components()).norm() < 1e-9);
    let rest = RigidMotion::default();
    assert_eq!(few.vector(&means(&few, &rest)), rest);
    let balanced = population(Arrangement::Balanced, 2000, Firing::default());
    assert!((balanced.vector(&means(&balanced, &MOTION)).components() - MOTION.components()).norm() < 1e-3);
}

#[test]
fn no_nearby_motion_is_more_likely_also_when_rates_are_cut_off() {
    for baseline in [40.0, 5.0, 0.0] {
        let population = population(Arrangement::Random, 300, Firing { baseline, gain: 10.0 });
        let mut generator = random::stream(2, "test");
        for _ in 0..20 {
            let spikes = population.spike_counts(&MOTION, 0.2, &mut generator);
            let best = population.most_likely(&spikes).components();
            let peak = log_likelihood(&population, &spikes, best);
            assert!(peak >= log_likelihood(&population, &spikes, MOTION.components()));
            for (axis, nudge) in (0..6).flat_map(|axis| [(axis, 0.02), (axis, -0.02)]) {
                let nearby = log_likelihood(&population, &spikes, best + Vector6::ith(axis, nudge));
                assert!(nearby < peak + 0.01, "f₀ = {baseline}: {nearby} above {peak}");
            }
        }
    }
}

#[test]
fn lesions_raise_the_bound_and_too_few_cells_leave_none() {
    let mut population = population(Arrangement::Random, 800, Firing::default());
    let intact = errors(&population, 0.1, 1)[2];
    population.silence(&[true; 600]);
    let [_, likelihood, bound] = errors(&population, 0.1, 500);
    assert!((bound / intact - 2.0).abs() < 0.1 && (likelihood / bound - 1.0).abs() < 0.1);
    for dead in [797, 800] {
        population.silence(&vec![true; dead]);
        assert_eq!(population.cramer_rao(&MOTION, 0.1), None);
        for trial in Trial::run(&population, &MOTION, 0.01, 1, 0..50) {
            assert!(trial.vector.components().norm() < 1e3 && trial.likelihood.components().norm() < 1e3);
        }
    }
    population.silence(&[]);
    assert_eq!(errors(&population, 0.1, 1)[2], intact);
}

#[test]
fn oscillation_recovers_the_axis_about_its_pivot_and_the_direction() {
    for pivot in [Some(Vector3::zeros()), Some(vector![1.0, 0.0, -0.5]), None] {
        let oscillation = Oscillation { frequency: 2.0, amplitude: 0.15, pivot };
        let mut recording = Recording::new(oscillation, random::stream(1, "test"));
        recording.record(&CELL, &Firing::default(), 2000);
        let exact = pivot.map_or(CELL.t, |pivot| CELL.r + CELL.t.cross(&pivot));
        assert!((recording.recovered(10.0) - exact).norm() < 0.02, "{pivot:?}");
    }
}

#[test]
fn motor_cells_turn_with_the_hand_and_their_vectors_retrace_its_path() {
    let cortex = MotorCortex::default();
    let path = MotorCortex::PATH;
    let preferred = |hand| cortex.preferred(Vector3::x(), hand);
    assert!((preferred(path.centre) - Vector3::x()).norm() < 1e-12);
    assert!(angle_between(&preferred(path.point(0.0)), &preferred(path.point(PI))) > 0.1);
    assert!(path.circulation(preferred).abs() < 1e-12);
    // Without a cutoff the vectors add up to the joints' travel, mapped by the Jacobian at the middle.
    let posture = |hand: Vector3<f64>| cortex.arm.posture_for(hand.xy());
    for (angle, decoded) in Loop::angles().zip(cortex.decoded_path(&Firing::default(), &[], 0.3)) {
        let travel = posture(path.point(angle)) - posture(path.point(0.0));
        let exact = path.point(0.0).xy() + cortex.arm.jacobian(posture(path.centre)) * travel;
        assert!((decoded.xy() - exact).norm() < 1e-4);
    }
}

fn view_error_degrees(cells: &ViewCells, exact: &Rotation3<f64>) -> f64 {
    UnitQuaternion::from(cells.orientation().unwrap().inverse() * exact).angle().to_degrees()
}

#[test]
fn the_bump_rests_anywhere_and_integrates_rotation_in_the_dark() {
    let start = Rotation3::new(vector![0.3, -1.1, 0.7]);
    let mut cells = ViewCells::new(&start);
    let peak = |cells: &ViewCells| cells.activity().fold(0.0, f64::max);
    let first_peak = peak(&cells);
    (0..300).for_each(|_| cells.step(Vector3::zeros(), None, 0.01));
    assert!(view_error_degrees(&cells, &start) < 1e-6 && (peak(&cells) - first_peak).abs() < 1e-9);
    (0..500).for_each(|_| cells.step(MOTION.omega, None, 0.01));
    assert!(view_error_degrees(&cells, &(Rotation3::new(5.0 * MOTION.omega) * start)) < 0.1);
}

#[test]
fn sight_brings_the_bump_back_after_a_total_lesion() {
    let mut cells = ViewCells::new(&Rotation3::identity());
    cells.silence(&[true; ViewCells::COUNT]);
    (0..50).for_each(|_| cells.step(MOTION.omega, None, 0.01));
    assert_eq!(cells.orientation(), None);
    cells.silence(&[]);
    let seen = Rotation3::new(vector![2.0, 0.5, 0.0]);
    (0..100).for_each(|_| cells.step(Vector3::zeros(), Some(&seen), 0.01));
    assert!(view_error_degrees(&cells, &seen) < 0.01);
}
