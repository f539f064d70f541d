use std::path::Path;

use rand::RngExt;
use rand_distr::StandardNormal;

use super::{Fit, Fitted, leverages};
use crate::import::course::CourseFile;
use crate::scene::Track;
use crate::testing::{number, on_threads, scene, settled};
use crate::{Error, Run, Scene, Task, random};

fn fitted(fit: &Fit) -> Fitted {
    fit.run(&Task::default()).unwrap()
}

fn value(fitted: &Fitted, name: &str) -> f64 {
    fitted.params.iter().find(|(own, _)| own == name).unwrap().1.as_number().unwrap()
}

fn warns(fitted: &Fitted, words: &str) -> bool {
    fitted.warnings.iter().any(|warning| warning.contains(words))
}

fn write_course(path: &Path, names: &str, rows: impl Iterator<Item = Vec<f64>>) {
    let lines = rows.map(|row| Vec::from_iter(row.iter().map(f64::to_string)).join(",") + "\n");
    std::fs::write(path, format!("{names}\n{}", String::from_iter(lines))).unwrap();
}

/// One unit whose rate at rest is a formula of the knobs `a` and `b`.
fn unit(input: &str) -> Scene {
    let text = format!(
        "format = 2\nlab = 'circuit'\ndt = 0.002\n[knobs]\na = {{ value = 1, min = -5, max = 5 }}\nb = {{ value = 1, min = -5, max = 5 }}\n\
         [groups.g]\nspace = 'point'\nrate = 'u'\ninput = '{input}'"
    );
    Scene::parse(&text, "unit.toml".as_ref()).unwrap()
}

#[test]
fn the_compass_gets_back_its_planted_gain_from_headings_that_wrap() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("head.csv");
    let generator = &mut random::stream(1, "tracker");
    let row = |index: usize| {
        let time = 0.02 * index as f64;
        let turned = 200.0 * time + 60.0 * (3.0 * time).sin();
        let noise: f64 = generator.sample(StandardNormal);
        vec![time, turned.rem_euclid(360.0), (0.87 * turned + 2.0 * noise).rem_euclid(360.0)]
    };
    write_course(&path, "time,head,cells", (0..=200).map(row));
    let mut compass = scene("attractor", "azimuth=0 beta_v=0.4 neurons=128");
    compass.add_cue(0.002, crate::testing::parse("beta_v=0")).unwrap();
    let file = CourseFile { path: path.clone(), value: "head".to_owned(), time: String::new() };
    compass.add_track(Track::new(&compass.params, "turn", file, true).unwrap());
    let found = fitted(&Fit::new(compass).free("turn_gain", 0.5, 1.5).matching("heading", &path, "cells"));
    assert!(found.converged && (value(&found, "turn_gain") - 0.87).abs() < 0.005, "{found:?}");
    assert!((found.courses[0].rms() - 2.0).abs() < 0.4, "{}", found.courses[0].rms());
}

#[test]
fn a_track_and_a_course_that_start_apart_on_one_clock_stay_in_step() {
    const EPOCH: f64 = 1.7e9;
    let folder = tempfile::tempdir().unwrap();
    let [ramp, late] = ["ramp.csv", "late.csv"].map(|name| folder.path().join(name));
    write_course(&ramp, "time,a", [0.0, 1.0].into_iter().map(|time| vec![EPOCH + time, time]));
    // With an input that is held over each step, the unit follows a ramp by dt / (1 − e^(−dt/τ)).
    let lag = 0.002 / (1.0 - (-0.2_f64).exp());
    write_course(
        &late,
        "time,y",
        (5..10).map(|tenths| 0.1 * f64::from(tenths)).map(|time| vec![EPOCH + time, time - lag + 0.3]),
    );
    let scene = unit("a + b").track("a", &ramp, "a").unwrap();
    let found = fitted(&Fit::new(scene).free("b", -1.0, 1.0).matching("g_mean", &late, "y"));
    assert!((value(&found, "b") - 0.3).abs() < 1e-4 && warns(&found, "is taken as 0.5 s"), "{found:?}");
}

#[test]
fn a_circuit_gets_back_two_planted_couplings_on_any_number_of_threads() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rates.csv");
    let text = "format = 2\nlab = 'circuit'\ndt = 0.0001\n[knobs]\nself = { value = 0, min = 0, max = 2 }\nback = { value = 0.5, min = 0, max = 4 }\n\
                [groups.E]\nspace = 'point'\ninput = 1\n[groups.I]\nspace = 'point'\ntau = 0.03\n\
                [[connections]]\nfrom = 'E'\nto = 'E'\nweight = 'self'\n[[connections]]\nfrom = 'E'\nto = 'I'\nweight = 1\n\
                [[connections]]\nfrom = 'I'\nto = 'E'\nweight = '-back'";
    let circuit = Scene::parse(text, "c.toml".as_ref()).unwrap();
    let mut planted =
        Run::new(&circuit.clone().set([("self", 1.1.into()), ("back", 2.3.into())]).unwrap()).unwrap();
    let row = |_| {
        planted.advance(0.005).unwrap();
        vec![planted.time(), number(&planted, "E_mean")]
    };
    write_course(&path, "t,E", (0..60).map(row));
    let fit = Fit::new(circuit).free("self", 0.0, 2.0).free("back", 0.0, 4.0).matching("E_mean", &path, "E");
    let [one, three] = [1, 3].map(|threads| on_threads(threads, || fitted(&fit)));
    assert_eq!((&one.params, one.runs), (&three.params, three.runs));
    assert!((value(&one, "self") - 1.1).abs() < 1e-4 && (value(&one, "back") - 2.3).abs() < 1e-4, "{one:?}");
    assert!(one.converged && one.has_used_slopes && one.warnings.is_empty(), "{:?}", one.warnings);
}

#[test]
fn a_noisy_lab_gets_back_its_planted_noise_and_is_checked_on_fresh_seeds() {
    let noisy =
        |sigma: f64| scene("decoding", &format!("noise=gaussian sigma={sigma} trials=400 neurons=24"));
    let column = "rmse_vector";
    let measured = (100..116).map(|seed| {
        let mut run = Run::new(&noisy(1.3).with_seed(seed)).unwrap();
        run.settle().and_then(|()| run.number_in(column)).unwrap()
    });
    let target = crate::statistics::mean(measured).unwrap();
    let found = fitted(&Fit::new(noisy(0.3)).free("sigma", 0.1, 4.0).target(column, target));
    assert!(
        found.converged && !found.has_used_slopes && (value(&found, "sigma") / 1.3 - 1.0).abs() < 0.06,
        "{found:?}"
    );
    let [fresh, error] = found.fresh.unwrap().readouts[0].1;
    assert!(error > 0.0 && fresh != target && (fresh - target).abs() < 5.0 * error);
}

#[test]
fn a_least_value_that_is_only_noise_is_called_so() {
    // A dense code is as good at one stimulus as at any other.
    let noisy = || Fit::new(scene("decoding", "trials=200 neurons=64"));
    assert!(warns(
        &fitted(&noisy().free("stimulus", -90.0, 90.0).minimize("rmse_vector")),
        "lost in the noise"
    ));
    assert!(!warns(&fitted(&noisy().free("window", 0.05, 1.0).minimize("rmse_vector")), "lost in the noise"));
}

#[test]
fn targets_and_extremes_agree_with_their_closed_forms() {
    let found = fitted(
        &Fit::new(scene("attractor", "beta_v=0")).free("eta", 0.05, 0.9).target("beta_predicted", 2.0),
    );
    assert!(found.converged && (value(&found, "eta") - 0.25).abs() < 1e-6, "{found:?}");
    let bowl = Fit::new(unit("3 + (a - 2)^2 + (a + b)^2")).free("a", -5.0, 5.0).free("b", -5.0, 5.0);
    let found = fitted(&bowl.minimize("g_mean"));
    assert!((value(&found, "a") - 2.0).abs() < 0.01 && (value(&found, "b") + 2.0).abs() < 0.01, "{found:?}");
    assert!(found.converged && found.warnings.is_empty(), "{:?}", found.warnings);
    // The nearer peak is the lower one.
    let found = fitted(
        &Fit::new(unit("exp(-(a - 1)^2) + 2 * exp(-(a + 3)^2)")).free("a", -5.0, 5.0).maximize("g_mean"),
    );
    assert!((value(&found, "a") + 3.0).abs() < 0.01, "{found:?}");
    // The bound falls with the number of neurons, which is whole.
    let bound = number(&settled("decoding", "trials=200 neurons=50"), "cramer_rao");
    let found = fitted(
        &Fit::new(scene("decoding", "trials=200")).free("neurons", 8.0, 200.0).target("cramer_rao", bound),
    );
    assert_eq!(found.params[0].1, crate::Value::Integer(50), "{found:?}");
}

#[test]
fn it_says_what_is_out_of_reach_at_a_bound_idle_or_traded_off() {
    let both = |input: &str| Fit::new(unit(input)).free("a", 0.0, 2.0).free("b", 0.0, 3.0);
    let far = fitted(&both("a + 0 * b").target("g_mean", 4.0));
    assert!(!far.converged && warns(&far, "g_mean = 4 is out of reach"), "{far:?}");
    assert!(warns(&far, "a ended at its upper bound, 2") && warns(&far, "b has no effect"), "{far:?}");
    assert_eq!([value(&far, "a"), value(&far, "b")], [2.0, 1.0]);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("course.csv");
    write_course(
        &path,
        "time,y",
        (5..40).map(|index| vec![0.02 * f64::from(index), 1.5 * 0.02 * f64::from(index) - 0.015]),
    );
    let traded = fitted(&both("a * b * t").matching("g_mean", &path, "y"));
    assert!(warns(&traded, "a and b trade off") && traded.intervals.is_empty(), "{traded:?}");
    let apart = fitted(&both("a * t + b - 1").matching("g_mean", &path, "y"));
    assert!(apart.converged && apart.warnings.is_empty() && apart.intervals.len() == 2, "{apart:?}");
    let wrong = fitted(&both("a * sin(40 * t) + b").matching("g_mean", &path, "y"));
    assert!(!wrong.converged && warns(&wrong, "less than half"), "{wrong:?}");
}

#[test]
fn intervals_hold_the_planted_value_also_if_the_noise_is_correlated() {
    const FITS: usize = 60;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("course.csv");
    let mut exact = Run::new(&unit("a * (1 + t)").set([("a", 2.0.into())]).unwrap()).unwrap();
    let truth = Vec::from_iter(
        (0..200).map(|_| exact.advance(0.002).map(|()| [exact.time(), number(&exact, "g_mean")]).unwrap()),
    );
    for memory in [0.0, 0.7] {
        let generator = &mut random::stream(2, "measurement");
        let (mut covered, mut width) = (0, 0.0);
        for _ in 0..FITS {
            let mut noise = 0.0;
            let row = |[time, value]: &[f64; 2]| {
                noise = memory * noise + 0.05 * generator.sample::<f64, _>(StandardNormal);
                vec![*time, value + noise]
            };
            write_course(&path, "time,y", truth.iter().map(row));
            let [low, high] =
                fitted(&Fit::new(unit("a * (1 + t)")).free("a", 0.0, 5.0).matching("g_mean", &path, "y"))
                    .intervals[0]
                    .1;
            covered += usize::from((low..high).contains(&2.0));
            width += (high - low) / FITS as f64;
        }
        // The standard error of a regression through zero, with the noise's long-run deviation.
        let error =
            0.05 / (1.0 - memory) / truth.iter().map(|[_, value]| (value / 2.0).powi(2)).sum::<f64>().sqrt();
        assert!(
            covered >= 52 && (width / (2.0 * 1.96 * error) - 1.0).abs() < 0.25,
            "{memory}: {covered}, {width}, {error}"
        );
    }
}

#[test]
fn values_without_a_result_are_passed_over_and_bad_requests_are_named() {
    let found = fitted(&Fit::new(unit("sqrt(a - 2)")).free("a", -5.0, 5.0).target("g_mean", 1.0));
    assert!(found.converged && (value(&found, "a") - 3.0).abs() < 1e-3, "{found:?}");
    let attractor = || Fit::new(scene("attractor", ""));
    for (fit, words) in [
        (attractor().free("eta", 0.1, 0.9), "needs a parameter"),
        (attractor().free("eta", 0.1, 7.0).minimize("beta"), "eta must be"),
        (attractor().free("eta", 0.5, 0.5).minimize("beta"), "bounds that differ"),
        (attractor().free("space", 0.0, 1.0).minimize("beta"), "only a number"),
        (attractor().free("h", 0.0, 1.0).free("h", 0.0, 1.0).minimize("beta"), "freed twice"),
        (attractor().free("h", 0.0, 1.0).minimize("betta"), "beta"),
        (attractor().free("h", 0.0, 1.0).target("beta", f64::NAN), "cannot be NaN"),
        (attractor().free("h", 0.0, 1.0).minimize("diffusion"), "diffusion is undefined"),
    ] {
        let error = fit.run(&Task::default()).unwrap_err();
        assert!(matches!(error, Error::Input(_)) && error.to_string().contains(words), "{error}");
    }
    let task = Task::default();
    let outcome = attractor().free("h", 0.0, 1.0).target("beta", 3.0).run_watched(&task, &|_| task.cancel());
    assert_eq!(outcome.unwrap_err(), Error::Cancelled);
}

#[test]
fn a_sliders_leverage_is_the_slope_of_the_closed_form() {
    let found = leverages(scene("attractor", ""), "beta", &Task::default()).unwrap();
    let of = |name: &str| found.iter().find(|(own, _)| own == name).unwrap().1;
    // β = h/η + β_v/χ, and the sliders of h and β_v are 2.5 and 1.5 long.
    let chi = number(&settled("attractor", ""), "chi");
    assert!(
        (of("h") / (0.025 / 0.3) - 1.0).abs() < 0.05 && (of("beta_v") / (0.015 / chi) - 1.0).abs() < 0.05,
        "{found:?}"
    );
    assert!(of("eta") < 0.0 && of("turn_gain") == 0.0, "{found:?}");
}
