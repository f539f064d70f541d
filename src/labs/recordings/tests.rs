use std::fs;
use std::path::{Path, PathBuf};

use crate::data::fixtures;
use crate::sheet::flatten;
use crate::testing::{number, parse, settled};
use crate::{Error, Result, Run, Scene, Task, Value};

fn open(path: &Path, settings: &str) -> Result<Run> {
    let mut changes = parse(settings);
    changes.push(("data".to_owned(), path.to_str().unwrap().into()));
    Run::new(&Scene::load("recordings")?.changed(&changes)?)
}

fn numbers(run: &Run) -> Vec<f64> {
    let parts = ["rows", "errors", "tuning"].map(|name| flatten(name, &run.readout(name).unwrap())).concat();
    parts.iter().filter_map(|(_, value)| value.as_number()).collect()
}

fn with_table(edit: impl Fn(String) -> String, settings: &str) -> Result<Run> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trials.csv");
    fs::write(&path, edit(fs::read_to_string(fixtures::path("trials.csv")).unwrap())).unwrap();
    open(&path, settings)
}

#[test]
fn every_format_gives_the_result_of_the_table() {
    let table = open(&fixtures::path("trials.csv"), "").unwrap();
    assert_eq!((number(&table, "rows"), number(&table, "neurons")), (24.0, 5.0));
    // The second neuron was made with 6 + 1 spikes in 0.5 s, and prefers 70°.
    let expected = numbers(&table);
    assert!((expected[7] - 14.0).abs() < 0.3 && (expected[9] - 70.0).abs() < 3.0, "{expected:?}");
    for (file, settings) in [
        ("trials.xlsx", ""),
        ("v6.mat", "activity=spikes direction=vel duration=bin"),
        ("v73.mat", "activity=session.spikes direction=vel duration=0.5"),
        ("trials.nwb", "activity=trial_counts direction=target_angle"),
        ("counts.npy", "direction=labels.npy units=index duration=0.5"),
        ("matrix.npy", "activity=matrix:2-6 direction=matrix:1 units=rad duration=0.5"),
        ("matrix.npy", "activity=matrix direction=matrix:1 units=rad duration=0.5"),
        ("records.npy", "duration=0.5"),
    ] {
        let found =
            numbers(&open(&fixtures::path(file), settings).unwrap_or_else(|error| panic!("{file}: {error}")));
        assert!(
            found.len() == expected.len() && found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-6),
            "{file}: {found:?}"
        );
    }
}

#[test]
fn milliseconds_an_index_column_and_a_missing_value_are_understood() {
    let clean = numbers(&with_table(|text| text, "").unwrap());
    let in_milliseconds =
        with_table(|text| text.replace("duration_s", "Duration (ms)").replace(",0.5,", ",500,"), "");
    assert_eq!(numbers(&in_milliseconds.unwrap()), clean);
    assert_eq!(numbers(&with_table(|text| text.replace("trial,", "Unnamed: 0,"), "").unwrap()), clean);
    let gapped = with_table(|text| text + "25,0,0.5,1,NA,1,1,1\n", "").unwrap();
    assert_eq!((numbers(&gapped), number(&gapped, "dropped_rows")), (clean, 1.0));
}

#[test]
fn a_column_that_describes_the_row_is_no_neuron() {
    let clean = numbers(&with_table(|text| text, "").unwrap());
    // Steps of 7 shuffle the column, so that only its name tells. Steps of 1 make it rise.
    for (name, step) in
        [("Unnamed: 0", 7), ("start", 7), ("onset_ms", 7), ("trialnum", 7), ("t0", 1), ("x", 1)]
    {
        let cells = std::iter::once(name.to_owned()).chain((0..).map(|row| (row * step % 24).to_string()));
        let add = |text: String| {
            text.lines().zip(cells.clone()).map(|(line, cell)| format!("{line},{cell}\n")).collect()
        };
        assert_eq!(numbers(&with_table(add, "").unwrap()), clean, "{name}");
    }
    assert_eq!(numbers(&with_table(|text| text, "activity=d*,n*").unwrap()), clean);
}

#[test]
fn what_is_unclear_or_wrong_is_named() {
    let message = |outcome: Result<Run>| outcome.err().unwrap().to_string();
    let unchosen = message(open(&fixtures::path("v6.mat"), ""));
    assert!(
        unchosen.contains("(--set activity=NAME). The guess is \"spikes\"")
            && unchosen.contains("vel (3 × 24)"),
        "{unchosen}"
    );
    for (outcome, expected) in [
        (open(&fixtures::path("counts.npy"), "direction=labels.npy"), "--set units=deg, rad or index"),
        (open(&fixtures::path("v6.mat"), "activity=bin direction=vel"), "but the direction has 24 rows"),
        (open(&fixtures::path("v6.mat"), "activity=spkes direction=vel"), "Did you mean \"spikes\"?"),
        (open(&fixtures::path("v6.mat"), "activity=spikes direction=vel:4"), "has no column 4"),
        (
            with_table(|text| text.replace("2,45,0.5,11", "2,45,0.5,-1"), ""),
            "line 3, column \"n1\": a count or a rate must be zero or more",
        ),
        (with_table(|text| text.replace("2,45,0.5,11", "2,45,0.5,many"), ""), "line 3, column \"n1\""),
        (
            with_table(|text| text.replace("2,45,0.5", "2,45,0"), ""),
            "line 3, column \"duration_s\": a duration must be above zero",
        ),
        (with_table(|text| text.replace("n5", "angle"), ""), "--set direction=NAME"),
        (with_table(|text| text.replace(",0.5,", ",0.5 s,"), ""), "line 2, column \"duration_s\""),
        (with_table(|text| text, "activity=direction_deg"), "only the columns of the direction"),
        (with_table(|text| text, "pool=4"), "too few rows"),
    ] {
        let message = message(outcome);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_columns_name_stays_text_in_the_exported_fits() {
    let fits = with_table(|text| text.replace("n1", "=cmd()"), "").unwrap().table("fits").unwrap();
    assert!(String::from_utf8(fits.to_csv()).unwrap().contains("\n'=cmd(),"));
}

#[test]
fn simulated_recordings_say_so_and_two_peaked_cells_are_marked() {
    let shapes = |settings: &str| {
        let run = settled("recordings", settings);
        assert_eq!(run.readout("source"), Ok("simulated".into()));
        run.table("fits").unwrap().rows.iter().filter(|row| row[5] == "two-peaked".into()).count()
    };
    assert!(shapes("two_peaked=0 trials=400") <= 1 && shapes("two_peaked=1 trials=400") >= 54);
}

#[test]
fn a_lesion_and_the_dropping_curve_leave_their_work_to_whoever_looks() {
    let mut run = settled("recordings", "cells=8");
    let healthy = number(&run, "error_linear");
    let pending = |run: &Run, figures: &[&str]| run.simulation().pending_work(figures).len();
    assert_eq!([pending(&run, &["fan"]), pending(&run, &["dropping"])], [0, 1]);

    run.change(parse("lesion=[0,1,2,3,4]")).unwrap();
    assert_eq!([pending(&run, &["fan"]), pending(&run, &["dropping"])], [1, 2]);
    let meanwhile = run.glance(&crate::engine::View::default());
    assert!(meanwhile.readings_are_pending && meanwhile.reading("error_linear") == Some(&healthy.into()));
    let mut cancelled = run.clone();
    cancelled.task = Task::default();
    cancelled.task.cancel();
    assert_eq!(cancelled.readout("error_linear"), Err(Error::Cancelled));
    assert!(number(&run, "error_linear") > healthy);
    assert_eq!(pending(&run, &["fan"]), 0);

    run.change(parse("lesion_fraction=1")).unwrap();
    assert_eq!(run.readout("error_linear"), Ok(Value::Undefined));
}

#[test]
#[ignore = "needs the real recordings in POPSCOPE_DATA"]
fn real_recordings_match_numpy() {
    let folder = PathBuf::from(std::env::var_os("POPSCOPE_DATA").unwrap());
    let m1 = "activity=spikes direction=handVel duration=0.05 pool=4 min_speed=0.1";
    for (file, settings, expected) in [
        ("m1_trials.csv", "", &[267.0, 12.603, 8.970, 11.195, 15.067, 6.977, 114.40][..]),
        ("m1_stevenson_2011.mat", m1, &[568.0, 17.743, 13.394, 16.493]),
        ("m1_stevenson_2011.mat", &format!("{m1} split=blocks"), &[568.0, 17.785, 13.623, 16.868]),
        (
            "s1_data.mat",
            "activity=spikes direction=vel duration=0.05 pool=4 min_speed=5",
            &[4139.0, 26.530, 18.707, 22.061],
        ),
    ] {
        let found = numbers(&open(&folder.join(file), settings).unwrap());
        assert!(
            found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.05),
            "{file} {settings}: {:?}",
            &found[..7]
        );
    }
}

#[test]
fn weighting_by_density_takes_the_bias_out_of_a_lopsided_population_vector() {
    let error = |weighting: &str| {
        let run =
            crate::testing::settled("recordings-lopsided", &format!("two_peaked=0 weighting={weighting}"));
        run.readout("errors").unwrap().to_json()["vector"].as_f64().unwrap()
    };
    assert!(error("density") < 0.7 * error("equal"), "{} {}", error("density"), error("equal"));
}
