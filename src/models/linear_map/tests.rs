use nalgebra::{DMatrix, DVector, Matrix3, Vector2, Vector3};
use rand::RngExt;

use super::*;
use crate::geometry::arm::Arm;
use crate::models::population::{Layout, Noise, Space, Tuning, Weighting, regularity};
use crate::random::stream;

const SHEAR: Matrix3<f64> = Matrix3::new(2.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0);
const X: Vector3<f64> = Vector3::new(0.6, -0.8, 0.0);
const HARD: Rule = Rule::WinnerTakeAll { winners: 0.0, corrects_norms: true };

fn code(space: Space, layout: Layout, count: usize) -> Code {
    Code::new(space, layout.directions(space, count, &mut stream(count as u64, "test")))
}

fn ring() -> Code {
    Code::even(Space::Ring, 120)
}

fn learned(input: Code, output: Code, matrix: &Matrix3<f64>, rule: Rule) -> Network {
    let mut learner = Learner::new(input, output, matrix, rule, stream(1, "test"));
    learner.train(20_000);
    learner.network().clone()
}

fn relative_error(network: &Network, right: &Matrix3<f64>) -> f64 {
    (network.matrix() - right).norm() / right.norm()
}

#[test]
fn the_factored_weights_equal_the_dense_formula() {
    let input = code(Space::Sphere, Layout::Random, 40);
    let output = code(Space::Ring, Layout::Random, 30);
    let matrix = Matrix3::new(0.6, 0.0, 0.8, 0.0, 0.5, 0.0, 0.0, 0.0, 0.0);
    let columns = |code: &Code| DMatrix::from_fn(3, code.neuron_count(), |k, j| code.directions()[j][k]);
    let e = columns(&input);
    let f = columns(&output);
    let dense = f.transpose() * DMatrix::from_column_slice(3, 3, matrix.as_slice()) * &e;
    let network = Network::new(input, output, &matrix);
    assert!((DMatrix::from_fn(30, 40, |to, from| network.weight(from, to)) - &dense).amax() < 1e-12);
    let y = &dense * e.transpose() * DVector::from_column_slice(X.as_slice()) * (3.0 / 40.0);
    assert!((DVector::from_vec(network.respond(&X).output_rates) - y.add_scalar(1.0)).amax() < 1e-12);
    assert!((f * dense * e.transpose() * (6.0 / 1200.0) - network.matrix()).amax() < 1e-12);
}

#[test]
fn any_scale_and_any_rank_is_mapped_exactly() {
    let singular = Matrix3::new(1.0, 2.0, 0.0, 2.0, 4.0, 0.0, 0.0, 0.0, 0.0);
    for matrix in [SHEAR * 1e-6, SHEAR * 1e3, singular, Matrix3::zeros()] {
        for x in [X * 0.1, X * 50.0] {
            let output = Network::new(ring(), ring(), &matrix).respond(&x).output;
            assert!((output - matrix * x).norm() < 1e-12 * (1.0 + matrix.norm() * x.norm()));
        }
    }
}

#[test]
fn clusters_are_regular_and_lopsided_directions_are_not() {
    let defect = |space: Space, layout| {
        let q = regularity(code(space, layout, 1200).directions()) * space.dimensions() as f64;
        (q - Matrix3::from_diagonal(&space.flatten(Vector3::repeat(1.0)))).norm()
    };
    for spread in [3.0, 0.03, 1e-12] {
        assert!(defect(Space::Ring, Layout::EvenlyClustered { spread }) < 1e-12);
        assert!(defect(Space::Sphere, Layout::EvenlyClustered { spread }) < 0.01);
    }
    // On the ring, Q has the eigenvalues s/(s + 1) and 1/(s + 1).
    assert!((defect(Space::Ring, Layout::Lopsided { stretch: 3.0 }) - 0.5_f64.sqrt()).abs() < 1e-9);
}

#[test]
fn even_clusters_have_the_density_of_drawn_ones() {
    for (space, spread) in [(Space::Ring, 0.03), (Space::Ring, 3.0), (Space::Sphere, 0.1)] {
        let mean_offset = |layout| {
            let code = code(space, layout, 24_000);
            code.directions().iter().map(|e| e.amax().acos()).sum::<f64>() / 24_000.0
        };
        let ratio =
            mean_offset(Layout::EvenlyClustered { spread }) / mean_offset(Layout::Clustered { spread });
        assert!((ratio - 1.0).abs() < 0.02, "{space:?} {spread}: {ratio}");
    }
}

#[test]
fn without_a_baseline_clipping_halves_each_population_vector() {
    let clipped = ring().with_baselines(|| 0.0, true);
    let response = Network::new(clipped.clone(), clipped, &SHEAR).respond(&X);
    assert!(response.input_rates.iter().chain(&response.output_rates).all(|rate| *rate >= 0.0));
    assert!((response.input - X / 2.0).norm() < 1e-12);
    assert!((response.output - SHEAR * X / 4.0).norm() < 1e-12);
}

#[test]
fn a_baseline_that_is_left_in_shifts_the_population_vector() {
    let mut generator = stream(1, "test");
    let code = ring().with_baselines(|| generator.random_range(1.0..3.0), false);
    let shift: Vector3<f64> =
        code.directions().iter().zip(code.baselines()).map(|(e, b)| e * *b / 60.0).sum();
    assert!(shift.norm() > 0.01);
    assert!((code.decode(&code.encode(&X)) - X - shift).norm() < 1e-12);
}

#[test]
fn hebbian_learning_with_baselines_maps_rightly_but_moves_the_output_baseline() {
    let raw = ring().with_baselines(|| 1.5, false);
    let response = learned(raw.clone(), raw, &SHEAR, Rule::Hebbian).respond(&X);
    assert!((response.output - SHEAR * X).norm() < 0.15);
    // Appendix A.3: b_F (b_E · x), with both of the factors D = 2.
    let mean = response.output_rates.iter().sum::<f64>() / 120.0;
    assert!((mean / (4.0 * 1.5_f64.powi(3)) - 1.0).abs() < 0.01, "{mean}");
}

#[test]
fn silenced_neurons_drop_out_and_heal() {
    let mut network = Network::new(ring(), ring(), &SHEAR);
    let whole = network.respond(&X);
    network.silence(&(0..240).map(|index| index % 2 == 0).collect::<Vec<_>>());
    let halved = network.respond(&X);
    assert_eq!((halved.input_rates[0], halved.output_rates[0]), (0.0, 0.0));
    assert!((halved.output - whole.output / 4.0).norm() < 1e-12);
    assert!((network.matrix() - SHEAR / 4.0).norm() < 1e-12);
    network.silence(&[]);
    assert_eq!(network.respond(&X), whole);
}

#[test]
fn predicted_variances_equal_the_closed_forms() {
    let network = Network::new(Code::even(Space::Sphere, 20_000), ring(), &SHEAR);
    // The paper's population vector is smaller than ours by σ_E² = 1/3.
    let variance = |noise| network.predicted_covariances(&Vector3::z(), noise)[0].m33 / 9.0;
    let close = |a: f64, b: f64| assert!((a / b - 1.0).abs() < 1e-3, "{a} is not {b}");
    close(variance(Noise::Gaussian { deviation: 0.5, correlation: 0.3 }), 0.7 * 0.25 / 3.0 / 20_000.0);
    close(variance(Noise::Poisson { spikes_per_unit: 1.0, correlation: 0.0 }), 1.0 / 3.0 / 20_000.0);
    close(variance(Noise::Poisson { spikes_per_unit: 1.0, correlation: 1.0 }), 8.0 / 225.0);
}

#[test]
fn sampled_covariances_equal_the_predicted_ones() {
    let code = Code::even(Space::Ring, 40).with_baselines(|| 2.0, true);
    let network = Network::new(code.clone(), code, &SHEAR);
    let mut generator = stream(1, "test");
    for correlation in [0.0, 0.4] {
        let gaussian = Noise::Gaussian { deviation: 0.2, correlation };
        for noise in [gaussian, Noise::Poisson { spikes_per_unit: 20.0, correlation }] {
            let errors =
                (0..5000).map(|_| network.respond_noisily(&X, noise, &mut generator).output - SHEAR * X);
            let sampled = errors.map(|error| error * error.transpose()).sum::<Matrix3<f64>>() / 5000.0;
            let [input, output] = network.predicted_covariances(&X, noise);
            assert!((sampled - output).norm() < 0.08 * output.norm(), "{noise:?}");
            assert!((SHEAR * input * SHEAR.transpose() - output).norm() < 1e-12);
        }
    }
}

#[test]
fn the_lateral_filter_is_a_projection_that_keeps_the_vector() {
    let filter = Network::new(ring(), ring(), &Matrix3::identity());
    let noise = Noise::Gaussian { deviation: 0.1, correlation: 0.0 };
    let once = filter.respond_noisily(&(X / 2.0), noise, &mut stream(1, "test"));
    assert!((once.output - once.input).norm() < 1e-12);
    let twice = filter.pass(&once.output_rates);
    assert!(twice.iter().zip(&once.output_rates).all(|(a, b)| (a - b).abs() < 1e-12));
}

#[test]
fn each_rule_finds_its_matrix_at_the_right_scale() {
    let inverse = Matrix3::new(0.5, -0.5, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0);
    let soft = Rule::WinnerTakeAll { winners: 0.05, corrects_norms: true };
    for (rule, right, tolerance) in [
        (Rule::Hebbian, SHEAR, 0.03),
        (Rule::HebbianInverse, SHEAR.transpose(), 0.03),
        (HARD, inverse, 0.01),
        (soft, inverse, 0.06),
    ] {
        let error = relative_error(&learned(ring(), ring(), &SHEAR, rule), &right);
        assert!(error < tolerance, "{rule:?}: {error}");
    }
}

#[test]
fn winner_take_all_misses_without_the_correction() {
    let network =
        learned(ring(), ring(), &SHEAR, Rule::WinnerTakeAll { winners: 0.0, corrects_norms: false });
    let distance = shape_distance(&network.matrix(), &pseudo_inverse(&SHEAR)).unwrap();
    assert!((distance - 0.18).abs() < 0.01, "{distance}");
}

#[test]
fn winner_take_all_finds_the_pseudo_inverse_of_singular_and_wide_matrices() {
    let singular = Matrix3::new(1.0, 2.0, 0.0, 2.0, 4.0, 0.0, 0.0, 0.0, 0.0);
    assert!(relative_error(&learned(ring(), ring(), &singular, HARD), &(singular / 25.0)) < 0.06);
    let wide = Matrix3::new(1.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0);
    let right = Matrix3::new(2.0, -1.0, 0.0, -1.0, 2.0, 0.0, 1.0, 1.0, 0.0) / 3.0;
    assert!((pseudo_inverse(&wide) - right).norm() < 1e-12);
    assert!(relative_error(&learned(ring(), Code::even(Space::Sphere, 200), &wide, HARD), &right) < 0.06);
    assert_eq!(learned(ring(), ring(), &Matrix3::zeros(), HARD).matrix(), Matrix3::zeros());
}

#[test]
fn irregular_examples_multiply_the_matrix_by_their_covariance() {
    let learner = Learner::new(ring(), ring(), &SHEAR, Rule::Hebbian, stream(1, "test"));
    let mut learner = learner.with_example_stretch(3.0);
    learner.train(20_000);
    let covariance = Matrix3::from_diagonal(&Vector3::new(1.5, 0.5, 0.0));
    assert!(relative_error(learner.network(), &(SHEAR * covariance)) < 0.03);
}

#[test]
fn learning_does_not_depend_on_the_batches() {
    for rule in [Rule::Hebbian, HARD] {
        let mut whole = Learner::new(ring(), ring(), &SHEAR, rule, stream(1, "test"));
        let mut parts = whole.clone();
        whole.train(100);
        [1, 0, 60, 39].into_iter().for_each(|count| parts.train(count));
        assert_eq!(whole.network().respond(&X), parts.network().respond(&X));
    }
}

#[test]
fn circular_normal_neurons_map_rightly_and_learn_the_broadened_tuning() {
    let tuning = Tuning::CircularNormal { concentration: 5.2 };
    let code = Code::even(Space::Ring, 36).with_tuning(tuning).with_baselines(|| 0.0, true);
    assert!((Network::new(code.clone(), code.clone(), &SHEAR).respond(&X).output - SHEAR * X).norm() < 1e-9);
    let sphere = Code::even(Space::Sphere, 2000).with_tuning(tuning);
    assert!((sphere.decode(&sphere.encode(&X)) - X).norm() < 1e-3);

    let network = learned(code.clone(), code, &Matrix3::identity(), Rule::Hebbian);
    let rates = network.respond(&Vector3::x()).output_rates;
    let [_, _, broadened] = Profile::family(tuning);
    for (neuron, rate) in rates.iter().enumerate() {
        let height = (rate - rates[18]) / (rates[0] - rates[18]);
        assert!((height - broadened.at(10.0 * neuron as f64)).abs() < 0.03);
    }
}

#[test]
fn the_widths_of_figure_1_equal_the_reference() {
    let family = Profile::family(Tuning::CircularNormal { concentration: 5.2 });
    for (profile, width) in family.iter().zip([59.9, 86.5, 106.6]) {
        assert!((profile.width_degrees() - width).abs() < 0.1, "{}", profile.width_degrees());
    }
    for width in [20.0, 100.0, 179.0] {
        let [f, ..] = Profile::family(Tuning::circular_normal_of_width(width));
        assert!((f.width_degrees() - width).abs() < 1e-4);
    }
}

#[test]
fn after_babbling_the_map_is_right_up_to_the_elbows_limits_and_the_arm_reaches() {
    let arm = Arm::default();
    let mut map = PostureMap::new(arm, ring(), ring(), stream(1, "test"));
    while map.movements() < 150_000 {
        map.babble();
    }
    for (degrees, least_gain) in [(10.0, 0.8), (13.0, 0.9), (90.0, 0.95), (170.0, 0.95), (175.0, 0.8)] {
        for shoulder in [-2.0, 0.5, 1.0, 3.0] {
            let posture = Vector2::new(shoulder, f64::to_radians(degrees));
            let [learned, goal] = [map.network_at(posture).matrix(), map.goal(posture)];
            let gain = learned.norm() / goal.norm();
            assert!((least_gain..1.1).contains(&gain), "{degrees}°: a gain of {gain}");
            assert!(learned.angle(&goal).to_degrees() < 3.0, "{degrees}°");
        }
    }
    let mut posture = Vector2::new(0.5, 1.5);
    for index in 0..30 {
        let radius = 0.05 + 0.1 * f64::from(index % 6);
        let angle = 2.4 * f64::from(index);
        let target = radius * Vector2::new(angle.cos(), angle.sin());
        for _ in 0..400 {
            let command = map.network_at(posture).respond(&map.pull(posture, target)).output;
            posture = PostureMap::moved(posture, &command, 0.01);
        }
        let miss = (arm.hand(posture) - target).norm() / (arm.upper + arm.lower);
        assert!(miss < 0.02, "{miss} at {target}");
    }
}

#[test]
fn weighting_by_density_makes_irregular_directions_map_rightly() {
    for (space, layout) in [(Space::Ring, Layout::Lopsided { stretch: 3.0 }), (Space::Sphere, Layout::Random)]
    {
        let error = |weighting| {
            let code = code(space, layout, 300).with_weighting(weighting);
            let network = Network::new(code.clone(), code, &SHEAR);
            (network.respond(&X).output - SHEAR * X).norm()
        };
        let [weighted, equal] = [Weighting::Density, Weighting::Equal].map(error);
        // With SciPy's cells, a sum over 300 random directions is off by about 0.007. The map doubles it, twice.
        assert!(weighted < 0.04 && equal > 4.0 * weighted, "{space:?} {weighted} {equal}");
    }
}

#[test]
fn a_pass_of_the_completion_equals_the_dense_lateral_weights() {
    let mut layer = Completion::new([Space::Ring; 2], &SHEAR, 0.2, &mut stream(1, "test"));
    let given = layer.activities().clone();
    let ring = Code::even(Space::Ring, Completion::SIDE);
    let weight =
        |i: usize, j: usize| 2.0 * ring.directions()[i].dot(&ring.directions()[j]) / Completion::SIDE as f64;
    let lateral = DMatrix::from_fn(Completion::SIDE, Completion::SIDE, weight);
    let expected =
        (&lateral * &given * &lateral).zip_map(&given, |filled, own| if own == 0.0 { filled } else { own });
    layer.pass();
    // A unit that is given an activity of zero cannot be told from one that is given none.
    let differing =
        layer.activities().zip_map(&expected, |ours, dense| ours != 0.0 && (ours - dense).abs() > 1e-12);
    assert!(expected != given && differing.iter().all(|differs| !differs));
}
