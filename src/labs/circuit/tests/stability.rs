use std::f64::consts::PI;

use nalgebra::DMatrix;

use super::*;
use crate::Task;
use crate::labs::Readings;
use crate::models::stability::{BifurcationKind, Branch, BranchEnd, Caveat, Spectrum};

const RING: &str = r#"
    [knobs]
    J0 = -2
    J1 = 4
    bias = 0
    [groups.cortex]
    space = "ring"
    neurons = 256
    start = "0.01 * cos(x - 0.5)"
    input = "1 + bias * cos(x - 0.5)"
    [[connections]]
    from = "cortex"
    to = "cortex"
    weight = "J0 + J1 * cos(d)"
    [readouts]
    active = "mean(step(cortex))"
"#;

const NORMALISED: &str = r#"
    [knobs]
    k = 0.5
    m = 0
    [groups.bump]
    space = "ring"
    neurons = 96
    start = "10 * gauss(x, 0.57)"
    rate = "max(u, 0)^2 / (1 + k / (3.2 * sqrt(2 * pi)) * 2 * pi * mean(max(u, 0)^2))"
    input = "-fatigue"
    [groups.fatigue]
    space = "ring"
    neurons = 96
    tau = 0.1
    rate = "u"
    input = "m * bump.u"
    [[connections]]
    from = "bump"
    to = "bump"
    weight = "sqrt(2 * pi) * gauss(d, 0.4) / 0.4"
    [readouts]
    height = "mean(bump.u) * sqrt(pi) / 0.4"
"#;

fn spectrum(run: &Run) -> Spectrum {
    run.simulation().dynamics().unwrap().spectrum(&Task::default()).unwrap()
}

fn follow(body: &str, knob: &str, [from, to]: [f64; 2]) -> Branch<Readings> {
    let run = run_for(body, &format!("{knob}={from}"), 1.5);
    run.simulation().dynamics().unwrap().follow(knob, [from, to], &Task::default()).unwrap()
}

#[track_caller]
fn assert_bifurcations(branch: &Branch<Readings>, expected: &[(BifurcationKind, f64)], end: BranchEnd) {
    assert_eq!((branch.bifurcations.len(), branch.end), (expected.len(), end), "{:?}", branch.bifurcations);
    for (found, (kind, at)) in branch.bifurcations.iter().zip(expected) {
        assert_eq!(found.kind, *kind);
        assert_near(found.at, *at, 0.01 * at.abs());
    }
}

fn reading(readings: &Readings, name: &str) -> f64 {
    readings.iter().find(|(own, _)| *own == name).unwrap().1.as_number().unwrap()
}

#[test]
fn a_flat_ring_has_its_cosine_mode_twice_and_a_bump_can_slide() {
    let flat = spectrum(&run_for(RING, "J0=0.5 J1=1.5", 1.5));
    for (mode, expected) in flat.modes.iter().zip([-25.0, -25.0, -50.0, -100.0]) {
        assert_near(mode.eigenvalue.re, expected, 1e-6);
    }
    assert!(flat.caveats.is_empty() && flat.modes.iter().all(|mode| !mode.slides));
    let sliding =
        |settings: &str| spectrum(&run_for(RING, settings, 1.0)).modes.iter().position(|mode| mode.slides);
    assert_eq!([sliding(""), sliding("J1=3.3"), sliding("bias=0.01")], [Some(0), Some(0), None]);
}

#[test]
fn the_leading_modes_of_a_large_sheet_are_the_fourier_coefficients_of_its_kernel() {
    let sheet = "[groups.a]\nspace = \"torus\"\nneurons = [40, 40]\nrate = \"u\"\n[[connections]]\nfrom = \"a\"\nto = \"a\"\nweight = \"10 * gauss(d, 0.5)\"";
    let modes = spectrum(&run_for(sheet, "", 0.0)).modes;
    // The squared wave numbers 0, 1, 2 and 4 have one, four, four and four modes.
    for (mode, wave) in modes.iter().zip([0.0, 1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 4.0]) {
        assert_near(
            mode.eigenvalue.re,
            100.0 * (10.0 * 0.25 / (2.0 * PI) * f64::exp(-0.125 * wave) - 1.0),
            1e-3,
        );
    }
    assert!(modes.len() >= 10);
}

#[test]
fn a_random_network_has_the_eigenvalues_of_its_dense_matrix() {
    let body = "[groups.a]\nspace = \"line\"\nneurons = 200\nrate = \"tanh(u)\"\n[[connections]]\nfrom = \"a\"\nto = \"a\"\nweight = \"0.8 * sqrt(N) * normal()\"";
    let scene = read(body).unwrap();
    let settings = crate::labs::circuit::params::Settings::read(
        &crate::labs::circuit::Design::read(body).unwrap().into(),
        &scene.params,
    )
    .unwrap();
    let lab =
        <crate::labs::circuit::CircuitLab as crate::labs::Simulation>::build(settings, 1, &Task::default())
            .unwrap();
    let weight = |target, source| lab.network.synapses()[0].weight(target, source).unwrap() / 200.0;
    let mut expected = Vec::from_iter(
        DMatrix::from_fn(200, 200, weight).complex_eigenvalues().iter().map(|value| 100.0 * (value - 1.0)),
    );
    expected.sort_by(|a, b| [b.re, b.im].partial_cmp(&[a.re, a.im]).unwrap());
    for (mode, expected) in
        Spectrum::of(&mut crate::models::circuit::CircuitFlow::new(&lab.network), &Task::default())
            .unwrap()
            .modes
            .iter()
            .zip(&expected)
            .take(10)
    {
        assert!((mode.eigenvalue - expected).norm() < 0.05, "{} {expected}", mode.eigenvalue);
    }
    // They fill a disc of radius g/τ about −1/τ.
    assert_near(expected.iter().map(|value| (value + 100.0).norm()).fold(0.0, f64::max), 80.0, 8.0);
}

#[test]
fn means_interpolation_lesions_and_a_time_constant_that_follows_the_state_are_differentiated() {
    let body = r#"
        dt = 1e-7
        [groups.a]
        space = "ring"
        neurons = 3
        start = "1 + 0.5 * sin(x + 1)"
        tau = "0.01 * (1 + u^2)"
        rate = "u^2 / (1 + mean(u))"
        input = "2 * a(x + b) - b"
        [groups.b]
        space = "point"
        start = 0.4
        input = "mean(a * cos(x)) + 1"
    "#;
    // The trace of the Jacobian from differences of the simulation itself, one start at a time.
    let slope = |neuron: usize, nudge: f64| {
        let of_ring = format!(
            "start = \"1 + 0.5 * sin(x + 1) + {nudge} * step(0.1 - abs(x - ({})))\"",
            -PI + 2.0 * PI * neuron as f64 / 3.0
        );
        let body = match neuron {
            3 => body.replace("start = 0.4", &format!("start = {}", 0.4 + nudge)),
            _ => body.replace("start = \"1 + 0.5 * sin(x + 1)\"", &of_ring),
        };
        let readout = if neuron == 3 {
            "b.u".to_owned()
        } else {
            format!("3 * mean(a.u * step(0.1 - abs(x - ({}))))", -PI + 2.0 * PI * neuron as f64 / 3.0)
        };
        let [before, after] = [0.0, 1e-7].map(|time| {
            number(&run_for(&format!("{body}[readouts]\nown = \"{readout}\""), "lesion=[1]", time), "own")
        });
        (after - before) / 1e-7
    };
    let trace: f64 = (0..4).map(|neuron| (slope(neuron, 1e-4) - slope(neuron, -1e-4)) / 2e-4).sum();
    let spectrum = spectrum(&run_for(body, "lesion=[1]", 0.0));
    assert_near(spectrum.modes.iter().map(|mode| mode.eigenvalue.re).sum(), trace, 0.01);
    assert_eq!(spectrum.caveats, [Caveat::NotAtRest]);
}

#[test]
fn each_reason_why_the_modes_may_not_apply_is_named() {
    for (group, connection, caveat) in [
        ("rate = 'step(u)'", "", Caveat::Jumps),
        ("rate = 'max(u, 0)'", "", Caveat::Corner),
        ("rate = 'u'", "delay = 0.01", Caveat::Delays),
        ("rate = 'u'", "learn = '-w'", Caveat::Learning),
        ("rate = 'u^2'\nspikes = true", "", Caveat::Noise),
        ("rate = 'u'\ninput = '0 * sin(t)'", "", Caveat::Driven),
    ] {
        let body = format!(
            "[groups.a]\nspace = \"point\"\n{group}\n[[connections]]\nfrom = \"a\"\nto = \"a\"\nweight = 0.5\n{connection}"
        );
        assert_eq!(spectrum(&run_for(&body, "", 0.0)).caveats, [caveat]);
    }
}

#[test]
fn the_ring_model_branches_at_two_and_its_bump_has_the_width_of_theory_until_it_runs_away() {
    let flat = follow(RING, "J1", [0.0, 6.0]);
    assert_bifurcations(&flat, &[(BifurcationKind::Branch, 2.0)], BranchEnd::Arrived);
    assert!(flat.points.iter().all(|point| point.is_stable == (point.at <= 2.0 + 1e-5)));

    let bump = follow(RING, "J1", [3.0, 6.0]);
    assert_bifurcations(&bump, &[], BranchEnd::Arrived);
    for point in &bump.points {
        let width = PI * reading(&point.measured, "active");
        assert_near(point.at * (width - width.sin() * width.cos()), 2.0 * PI, 0.15);
        assert!(point.is_stable);
    }
    // The half-width is 90° here, so it runs away from J0 = 0 up.
    let growing = follow(RING, "J0", [-2.0, 2.0]);
    assert_bifurcations(&growing, &[], BranchEnd::RanAway);
    assert_near(growing.points.last().unwrap().at, 0.0, 0.02);
}

#[test]
fn a_normalised_bump_folds_at_the_critical_inhibition_and_travels_beyond_the_ratio_of_time_constants() {
    let branch = follow(NORMALISED, "k", [0.5, 1.5]);
    assert_bifurcations(&branch, &[(BifurcationKind::Fold, 1.0)], BranchEnd::TurnedBack);
    for point in branch.points.iter().filter(|point| point.at < 0.99) {
        let root = if point.is_stable { 1.0 } else { -1.0 } * (1.0 - point.at).sqrt();
        assert_near(reading(&point.measured, "height"), 8_f64.sqrt() * (1.0 + root) / point.at, 0.01);
    }
    assert_bifurcations(
        &follow(NORMALISED, "m", [0.0, 0.13]),
        &[(BifurcationKind::Branch, 0.1)],
        BranchEnd::Arrived,
    );
}

#[test]
fn slow_inhibition_gives_a_hopf_bifurcation() {
    let body = "[knobs]\nslow = 0.03\n[groups.E]\nspace = \"point\"\nrate = \"u\"\nstart = 30\ninput = \"max(1.25 * E - I + 10, 0)\"\n\
                [groups.I]\nspace = \"point\"\ntau = \"slow\"\nrate = \"u\"\nstart = 15\ninput = \"max(E - 10, 0)\"";
    let branch = follow(body, "slow", [0.01, 0.08]);
    assert_bifurcations(&branch, &[(BifurcationKind::Hopf, 0.04)], BranchEnd::Arrived);
    assert_near(reading(&branch.points.last().unwrap().measured, "E_mean"), 80.0 / 3.0, 1e-6);
    assert_eq!(branch.caveats, [Caveat::CoarseSteps]);

    // Steps of 1 ms start the oscillation at 0.0385 s, where the determinant of the step's matrix is 1.
    let at = |slow: &str| spectrum(&run_for(&body.replace("0.03", slow), "", 4.0));
    assert_eq!(at("0.02").caveats, []);
    let ringing = at("0.039");
    assert!(ringing.growing().count() == 0 && !ringing.is_at_rest());
    assert!(at("0.038").caveats.contains(&Caveat::CoarseSteps));
}

#[test]
fn a_branch_is_followed_round_sharp_corners_and_otherwise_ends_with_its_reason() {
    let unit = |rate: &str| {
        format!("[knobs]\nh = 0\n[groups.a]\nspace = \"point\"\nrate = \"{rate}\"\ninput = \"h - 1 + 2 * a\"")
    };
    let folds = [(BifurcationKind::Fold, 1.0), (BifurcationKind::Fold, 0.5)];
    assert_bifurcations(&follow(&unit("min(max(u, 0), 0.5)"), "h", [0.0, 2.0]), &folds, BranchEnd::Arrived);
    let jumping = follow(&unit("step(u)"), "h", [0.0, 2.0]);
    assert_eq!((jumping.end, jumping.points.len()), (BranchEnd::Jumps, 1));
    let rootless =
        follow("[knobs]\nh = 1\n[groups.a]\nspace = \"point\"\ninput = \"1 + h^1.5\"", "h", [1.0, -1.0]);
    assert_eq!(rootless.end, BranchEnd::Lost);
    assert_near(rootless.points.last().unwrap().at, 0.0, 1e-3);
}

#[test]
fn a_pattern_between_few_neurons_does_not_slide_freely() {
    let ring = |weight: f64| {
        let body = format!(
            "[groups.a]\nspace = 'ring'\nneurons = 8\nrate = 'tanh(u)'\nstart = 'cos(x)'\n\
             [[connections]]\nfrom = 'a'\nto = 'a'\nweight = '{weight} * cos(d)'"
        );
        spectrum(&run_for(&body, "", 0.5))
    };
    assert_eq!(ring(4.0).growing().count(), 1);
    assert_eq!(ring(3.0).caveats, [Caveat::FewNeurons]);
}

#[test]
fn the_stretches_of_a_bistable_unit_end_at_its_folds() {
    let body = "[knobs]\nI = -6\n[groups.a]\nspace = 'point'\nrate = 'sigmoid(u)'\ninput = 'I'\n\
                [[connections]]\nfrom = 'a'\nto = 'a'\nweight = 8";
    // At a fold 8 r (1 − r) = 1, and I = ln(r / (1 − r)) − 8 r.
    let [lower, upper] = [1.0, -1.0].map(|sign| {
        let rate = (1.0 + sign * 0.5_f64.sqrt()) / 2.0;
        (rate / (1.0 - rate)).ln() - 8.0 * rate
    });
    let expected = [(true, [-40.0, upper]), (false, [lower, upper]), (true, [lower, 40.0])];
    let found = follow(body, "I", [-40.0, 40.0]).stretches();
    assert_eq!(found.len(), 3);
    for (found, (is_stable, ends)) in found.into_iter().zip(expected) {
        assert_eq!(found.0, is_stable);
        (0..2).for_each(|end| assert_near(found.1[end], ends[end], 1e-3));
    }
}
