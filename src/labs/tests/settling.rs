//! Settled means settled.

use crate::labs;
use crate::testing::{parse, scene, settled};
use crate::{Run, Value};

/// A lab, its settings, a change after it has settled, a readout, and the share by which that may still move.
/// The labs that noise keeps moving get room for it.
const CASES: [(&str, &str, &str, &str, f64); 21] = [
    ("circuit", "contrast=0.02", "stimulus=-100", "ring_angle", 1e-3),
    ("decoding", "trials=1000", "window=1", "rmse_likelihood", 1e-9),
    ("population", "tau=1 space=sphere", "azimuth=-100", "vector", 1e-3),
    ("population", "layout=self-organized weighting=density", "", "vector", 1e-3),
    ("attractor", "eta=0.9 beta_v=0", "", "beta", 1e-3),
    ("attractor", "eta=0.9 beta_v=0 space=sphere neurons=200", "", "direction", 1e-3),
    ("attractor", "layout=random beta_v=0.02", "azimuth=-100", "direction", 1e-3),
    ("attractor", "azimuth=0 beta_v=0.1", "azimuth=180", "direction", 1e-3),
    ("frames", "eta=0.9 beta_phi=0.05 neurons=32", "phi=-100", "output", 1e-3),
    ("frames", "transform=chain neurons=32 v=[5,0,0]", "phi_z=-130", "output", 1e-3),
    ("frames", "transform=axis recurrent_spheres=true eta=0.05 neurons=32", "v=[0,0,1]", "output", 1e-3),
    ("linear-map", "method=hebbian", "x=[1,0]", "output", 1e-9),
    (
        "linear-map",
        "method=jacobian examples=20000 lesion_fraction=0.85",
        "target=[-0.3,-0.3]",
        "reach_error",
        1e-2,
    ),
    ("sonpc", "reflection=false", "reflection=true", "mse", 0.25),
    ("motion", "neurons=100", "window=1", "rmse_likelihood", 1e-9),
    ("motion", "topic=oscillation", "frequency=2", "recovered", 1e-9),
    ("ensemble", "mode=rate function=dual-quaternion", "", "output", 1e-3),
    ("ensemble", "", "a=[-0.8]", "output", 0.02),
    ("reach", "mode=gain-field", "gaze_azimuth=50", "output", 1e-3),
    (
        "reach",
        "mode=rate wiring=published sum_range=minus-one-to-one neurons=60",
        "gaze_azimuth=50",
        "output",
        1e-3,
    ),
    ("recordings", "", "lesion_fraction=0.5", "rows", 1e-9),
];

fn numbers(run: &Run, readout: &str) -> nalgebra::DVector<f64> {
    let value = run.readout(readout).unwrap();
    value.as_number().map_or_else(|| value.as_numbers().unwrap(), |number| vec![number]).into()
}

#[test]
fn a_run_that_has_settled_gives_the_same_answer_when_it_goes_on() {
    assert!(labs::all().iter().all(|lab| CASES.iter().any(|(name, ..)| *name == lab.name)));
    let mut wrong = Vec::new();
    let cases = CASES.into_iter().filter(|(lab, ..)| crate::testing::is_chosen(labs::find(lab).unwrap()));
    for (lab, settings, change, readout, tolerance) in cases {
        let mut run = settled(lab, settings);
        run.change(parse(change)).unwrap();
        run.settle().unwrap();
        let answer = numbers(&run, readout);
        let is_settled = run.is_settled();
        run.advance_steps(run.state.step).unwrap();
        let later = numbers(&run, readout);
        if !is_settled || (&later - &answer).norm() > tolerance * later.norm().max(0.01) {
            wrong.push(format!(
                "{lab} {settings}: {is_settled}, {:?} to {:?}",
                answer.as_slice(),
                later.as_slice()
            ));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// A bump at rest has the amplitude β = h/η (Sauser & Billard, eq. 13).
#[test]
fn a_slow_bump_is_waited_for_and_a_slower_one_is_said_not_to_have_settled() {
    let slow = settled("attractor", "eta=0.9 beta_v=0");
    let beta = slow.readout("beta").unwrap().as_number().unwrap();
    assert!((beta - 0.5 / 0.9).abs() < 1e-3 && slow.warnings().is_empty(), "{beta}");
    let slower = settled("attractor", "eta=0.99 beta_v=0");
    assert!(!slower.is_settled() && slower.warnings()[0].contains("has not settled"));
}

#[test]
fn a_bump_that_was_switched_off_for_long_grows_again() {
    let mut run = settled("attractor", "eta=0.9 beta_v=0 h=-1");
    run.change(parse("h=0.5")).unwrap();
    run.settle().unwrap();
    assert!((numbers(&run, "beta")[0] - 0.5 / 0.9).abs() < 1e-3);
}

#[test]
fn learning_whose_error_still_falls_is_not_settled() {
    let hasty = settled("sonpc", "iterations=5000");
    assert!(!hasty.is_settled() && hasty.warnings()[0].contains("has not settled"));
    assert!(settled("sonpc", "").is_settled());
}

#[test]
fn a_run_that_is_cut_short_or_still_driven_is_not_settled() {
    let mut early = Run::new(&scene("frames", "")).unwrap();
    early.advance(0.1).unwrap();
    assert!(!early.is_settled() && early.readout("output") != Ok(Value::Undefined));
    assert!(!settled("frames-head-turns", "").is_settled());
}
