//! The parts of the model that the dense formula does not cover, against closed forms.

use std::f64::consts::PI;

use super::*;
use crate::statistics::mean;

fn variance(values: &[f64]) -> f64 {
    let middle = mean(values.iter().copied()).unwrap();
    mean(values.iter().map(|value| (value - middle).powi(2))).unwrap()
}

fn recurrent(space: &str, neurons: &str, rest: &str) -> String {
    format!(
        "[knobs]\nk = 1\n[groups.a]\nspace = '{space}'\nneurons = {neurons}\n[[connections]]\nfrom = 'a'\nto = 'a'\n{rest}"
    )
}

#[test]
fn each_weight_gets_the_structure_that_its_formula_has() {
    let cases = [
        ("ring", "512", "weight = '-2 * k'", "a constant"),
        ("ring", "512", "weight = 'k + 3 * cos(d)'", "low rank (3)"),
        ("ring", "512", "weight = 'cos(2 * dx - k)'", "low rank (2)"),
        ("sphere", "5000", "weight = 'cos(d)'", "low rank (3)"),
        ("ring", "512", "weight = 'cos(1.5 * dx)'", "a convolution by FFT"),
        ("ring", "512", "weight = 'cos(dx) * gauss(d, k)'", "a convolution by FFT"),
        ("ring", "512", "weight = 'gauss(wrap(x - x0 - k), 1) - 1'", "a constant + a convolution by FFT"),
        ("line", "1000", "weight = '(1 + x) * (gauss(d, 1) - gauss(d, 2))'", "a convolution by FFT"),
        ("torus", "[128, 128]", "weight = 'gauss(d, 0.4)'", "a convolution by FFT"),
        ("plane", "[32, 32]", "weight = 'gauss(d, 0.4)'", "separable factors"),
        ("torus", "[32, 32]", "weight = 'cos(dx)'\nsame = 'y'", "low rank (2)"),
        ("line", "300", "weight = 'k * sqrt(N) * normal() - 1'", "a constant + a dense matrix"),
        ("ring", "64", "weight = 'cos(dx)'\nlearn = 'pre * post'", "a dense matrix"),
    ];
    for (space, neurons, connection, expected) in cases {
        assert_eq!(
            method(&run_for(&recurrent(space, neurons, connection), "", 0.0), 1).unwrap(),
            expected,
            "{connection}"
        );
    }
}

#[test]
fn with_a_convolution_memory_grows_as_the_neurons_do() {
    let bytes = |neurons: &str| {
        run_for(&recurrent("ring", neurons, "weight = 'gauss(d, 0.4)'"), "", 0.0)
            .simulation()
            .memory()
            .total() as f64
    };
    assert_near(bytes("200000") / bytes("20000"), 10.0, 1.0);
}

/// A step takes u to (1 − s) u + σ √(dt/τ) ξ, whose variance settles at σ² (dt/τ) / (1 − (1 − s)²).
#[test]
fn noise_gives_the_variance_of_its_recursion() {
    let run = run_for("[groups.a]\nspace = 'line'\nneurons = 20000\nrate = 'u'\nnoise = 2", "", 0.1);
    let expected = 4.0 * 0.1 / (1.0 - (-0.2_f64).exp());
    // Four standard errors of a variance.
    assert_near(variance(&rates(&run, "a")), expected, 4.0 * expected * (2.0 / 20000_f64).sqrt());
}

#[test]
fn a_spiking_group_sends_counts_divided_by_the_step_and_keeps_its_rates() {
    let text = "[groups.a]\nspace = 'line'\nneurons = 20000\nrate = 300\nspikes = true\n\
                [groups.b]\nspace = 'line'\nneurons = 20000\ntau = 1e-6\n\
                [[connections]]\nfrom = 'a'\nto = 'b'\nsame = 'x'\nweight = 'dt'\n[readouts]\ncount = 'a.spikes * dt'";
    let run = run_for(text, "", 0.003);
    let counts = rates(&run, "b");
    assert!(counts.iter().all(|count| (count - count.round()).abs() < 1e-9));
    for estimate in [mean(counts.iter().copied()).unwrap(), variance(&counts), number(&run, "count")] {
        assert_near(estimate, 0.3, 0.02);
    }
    assert_eq!(number(&run, "a_mean"), 300.0);
}

#[test]
fn draws_are_fixed_in_a_start_and_a_weight_and_fresh_in_an_input() {
    let text = "[knobs]\nk = 1\n[groups.one]\nspace = 'point'\nrate = 1\n\
                [groups.fixed]\nspace = 'line'\nneurons = 4000\ntau = 1e-6\nrate = 'u'\nstart = 'k * poisson(4)'\n\
                [groups.fresh]\nspace = 'line'\nneurons = 4000\ntau = 1e-6\nrate = 'u'\ninput = 'normal() - normal()'\n\
                [[connections]]\nfrom = 'one'\nto = 'fixed'\nweight = 'sin(k * normal())'";
    let mut run = run_for(text, "", 0.0);
    assert_near(variance(&rates(&run, "fixed")), 4.0, 0.4);
    run.advance(0.001).unwrap();
    let (weights, inputs) = (rates(&run, "fixed"), rates(&run, "fresh"));
    assert_near(variance(&inputs), 2.0, 0.2);
    run.change(parse("k=-1")).unwrap();
    assert_eq!(rates(&run, "fixed"), weights, "a knob in a start waits for Restart");
    run.advance(0.001).unwrap();
    rates(&run, "fixed")
        .iter()
        .zip(&weights)
        .for_each(|(mirrored, weight)| assert_near(*mirrored, -weight, 1e-12));
    let changes: Vec<f64> =
        rates(&run, "fresh").iter().zip(&inputs).map(|(later, earlier)| later - earlier).collect();
    assert_near(variance(&changes), 4.0, 0.4);
    assert_ne!(rates(&advanced(&read(text).unwrap().with_seed(2), 0.001), "fixed"), weights);
}

#[test]
fn a_delay_that_a_knob_lengthens_reads_the_true_past() {
    for limits in [", min = 0, max = 0.05", ""] {
        let text = format!(
            "[knobs]\nlag = {{ value = 0.002{limits} }}\n[groups.clock]\nspace = 'point'\nrate = 't'\n\
             [groups.late]\nspace = 'point'\ntau = 1e-6\n[[connections]]\nfrom = 'clock'\nto = 'late'\nweight = 1\ndelay = 'lag'"
        );
        let mut run = run_for(&text, "", 0.1);
        assert_near(number(&run, "late_mean"), 0.099 - 0.002, 1e-12);
        run.change(parse("lag=0.04")).unwrap();
        run.advance(0.001).unwrap();
        assert_near(number(&run, "late_mean"), 0.1 - 0.04, 1e-12);
    }
}

#[test]
fn names_reach_rates_potentials_places_and_angles_in_radians() {
    let text = "[knobs]\n\"θ\" = { value = 30, unit = '°' }\n\
                [groups.\"α\"]\nspace = 'ring'\nneurons = 4\nstart = 'x'\nrate = '2 * u'\n\
                [groups.p]\nspace = 'point'\nstart = 3\n\
                [readouts]\nbetween = 'α(θ)'\nacross = 'α(0.75 * pi)'\nu_mean = 'α.u'\nmoment = 'α * x / N'\nscaled = 'p * mean(α^2)'\nradians = 'θ'";
    let run = run_for(text, "", 0.0);
    let expected = [
        ("between", PI / 3.0),
        ("across", -PI / 2.0),
        ("u_mean", -PI / 4.0),
        ("moment", 3.0 * PI * PI / 16.0),
    ];
    for (name, value) in expected.into_iter().chain([
        ("scaled", 4.5 * PI * PI),
        ("radians", PI / 6.0),
        ("α_peak", PI),
        ("α_angle", 45.0),
    ]) {
        assert_near(number(&run, name), value, 1e-12);
    }
}

#[test]
fn neurons_are_numbered_group_by_group_with_y_running_fastest() {
    let text = "[groups.z]\nspace = 'point'\nrate = 1\n[groups.a]\nspace = 'plane'\nneurons = [2, 3]\nextent = [[0, 2], [0, 30]]\nrate = 'x + y'";
    let run = run_for(text, "lesion=[2]", 0.0);
    assert_eq!(rates(&run, "a"), [5.5, 0.0, 25.5, 6.5, 16.5, 26.5]);
    let populations = run.simulation().populations();
    assert_eq!((&populations.0[1].shape, populations.0[1].preference(5)), (&vec![2, 3], vec![1.5, 25.0]));
}

#[test]
fn a_large_matrix_gives_the_same_numbers_on_any_number_of_threads() {
    let text =
        recurrent("line", "700", "weight = 'sqrt(N) * normal()'").replace("neurons", "input = 1\nneurons");
    let [one, three] =
        [1, 3].map(|threads| crate::testing::on_threads(threads, || rates(&run_for(&text, "", 0.005), "a")));
    assert_eq!(one, three);
}

#[test]
fn a_learning_rule_sees_a_point_and_a_group_of_its_targets_shape() {
    let text = "[groups.reward]\nspace = 'point'\nrate = 3\n[groups.cells]\nspace = 'line'\nneurons = 2\n\
                [groups.threshold]\nspace = 'line'\nneurons = 2\nrate = 'x'\n\
                [[connections]]\nfrom = 'reward'\nto = 'cells'\nweight = 0\nlearn = 'reward * threshold'";
    let rows = run_for(text, "", 0.1).table("learned").unwrap().rows;
    assert_near(rows[0][3].as_number().unwrap(), -0.15, 1e-12);
    assert_near(rows[1][3].as_number().unwrap(), 0.15, 1e-12);
    let error = read(&text.replace("2\nrate", "3\nrate")).err().unwrap().to_string();
    assert!(error.contains("threshold (3) is no point"), "{error}");
}

#[test]
fn where_a_convolution_should_give_zero_its_rounding_has_no_sign() {
    for (space, neurons) in [("ring", "512"), ("ring", "1009"), ("line", "40000"), ("torus", "[90, 64]")] {
        let group = |name: &str, rest: &str| {
            format!("[groups.{name}]\nspace = '{space}'\nneurons = {neurons}\n{rest}\n")
        };
        let text = group("a", "rate = 'step(0.2 - abs(x)) * (2 + cos(99 * x))'")
            + &group("b", "rate = 'sqrt(u)'")
            + "[[connections]]\nfrom = 'a'\nto = 'b'\nweight = 'step(0.3 - d)'\n\
               [readouts]\nfar = 'b * step(abs(x) - 0.5)'\nsilent_near = '(1 - step(b)) * step(0.35 - abs(x))'";
        let run = run_for(&text, "", 0.003);
        assert_eq!(method(&run, 1).unwrap(), "a convolution by FFT");
        assert_eq!([number(&run, "far"), number(&run, "silent_near")], [0.0; 2], "{space} of {neurons}");
    }
}
