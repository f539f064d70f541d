use super::*;
use crate::Value;
use crate::figure::{Point, Shape};
use crate::testing::{parse, scene, sweep};

#[test]
fn ranges_and_lists_give_the_values_that_they_name() {
    let values = |lab: &str, text: &str| {
        Value::List(Dimension::parse(&scene(lab, "").params, text).unwrap().values).to_string()
    };
    assert_eq!(values("frames", "eta=0.1:0.4:4"), "[0.1, 0.2, 0.3, 0.4]");
    assert_eq!(values("frames", "neurons=8:128:5:log"), "[8, 16, 32, 64, 128]");
    assert_eq!(values("frames", "v=[1,0,0],[0,1,0]"), "[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]");
    assert_eq!(values("population", "space=ring,sphere"), "[\"ring\", \"sphere\"]");
}

#[test]
fn a_bad_grid_is_refused() {
    for (varied, expected) in [
        (["amplitude=0:1", "baseline=0"], "--vary takes"),
        (["amplitude=0:1:x", "baseline=0"], "--vary takes"),
        (["amplitude=1,,2", "baseline=0"], "--vary takes"),
        (["amplitude=0:1:0", "baseline=0"], "the count for amplitude"),
        (["amplitude=0:99:3", "baseline=0"], "amplitude must be a number from 0 to 10"),
        (["amplitude=0:1:3:log", "baseline=0"], "must be above zero"),
        (["space=0:1:2", "baseline=0"], "space is not a number"),
        (["baseline=1", "baseline=0"], "baseline is varied twice"),
        (["amplitude=0:1:2000", "baseline=0:1:2000"], "from 1 to 1000000 runs"),
    ] {
        let message = sweep("population", "", &varied, 1).err().unwrap().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn the_curve_has_the_mean_and_its_standard_error_and_a_click_finds_its_point() {
    let mut tally = Tally::new(sweep("population", "", &["baseline=0,1"], 2).unwrap());
    for (run, kappa) in [1.0, 3.0, 5.0, 5.0].into_iter().enumerate() {
        let cells = tally.sweep.scene.lab.cells(&vec![("kappa", kappa.into())]);
        tally.add(run, Ok(Measurement { time: 0.0, cells, warnings: Vec::new() }));
    }
    let Shape::Segments(bars) = tally.figure("kappa").unwrap().marks.pop().unwrap().shape else {
        panic!("no error bars")
    };
    assert_eq!(
        bars.iter().map(|[low, high]| [low.x, low.y, high.y]).collect::<Vec<_>>(),
        [[0.0, 1.0, 3.0], [1.0, 5.0, 5.0]]
    );
    assert_eq!(tally.changes_near(Point::new(0.8, 0.0, 0.0)), parse("baseline=1.0"));
}

#[test]
fn a_maps_table_has_the_parameters_values_and_not_their_places() {
    let mut tally = Tally::new(sweep("attractor", "", &["eta=0.2,0.5", "h=0.3,0.9"], 1).unwrap());
    for run in 0..4 {
        let cells = tally.sweep.scene.lab.cells(&vec![("beta", (run as f64).into())]);
        tally.add(run, Ok(Measurement { time: 0.0, cells, warnings: Vec::new() }));
    }
    let rows = tally.figure("beta").unwrap().to_sheet().rows;
    let cell = |beta: f64| rows.iter().find(|row| row[4].as_number() == Some(beta)).unwrap();
    assert_eq!(
        [&cell(1.0)[2..4], &cell(2.0)[2..4]],
        [[0.2, 0.9].map(Value::from), [0.5, 0.3].map(Value::from)]
    );
}

#[test]
fn the_roles_of_a_scene_hold_for_every_file_that_is_swept_over() {
    let sweep = sweep("recordings", "direction=labels.npy:1", &["data=a.npy,b.npy"], 1).unwrap();
    assert_eq!(*sweep.scene_of(1).unwrap().params.value("direction"), "labels.npy:1".into());
}

#[test]
fn a_sweep_that_is_cut_short_says_how_many_seeds_it_has_and_marks_what_warned() {
    use crate::figure::Shape;

    let sweep = crate::testing::sweep("attractor", "", &["h=0.1,0.2,0.3"], 4).unwrap();
    let mut tally = super::Tally::new(sweep.clone());
    for run in 0..6 {
        let warnings = Vec::from_iter((run == 1).then(|| "Odd.".to_owned()));
        let cells = vec![1.0.into(); sweep.scene.lab.columns().count()];
        tally.add(run, Ok(super::Measurement { time: 1.0, cells, warnings }));
    }
    let marks = tally.figure("beta").unwrap().marks;
    let labelled = |label: &str| marks.iter().find(|mark| mark.label.as_deref() == Some(label));
    assert!(labelled("mean of 2 to 4 seeds").is_some() && format!("{marks:?}").contains("2 of 4"));
    let Shape::Dots { points, .. } = &labelled("warned").unwrap().shape else { panic!("no dots") };
    assert_eq!(Vec::from_iter(points.iter().map(|point| point.x)), [0.1]);
}

#[test]
fn rows_are_those_of_single_runs_in_whatever_parts_they_are_made() {
    let scene = scene("population", "noise=poisson neurons=12");
    let sweep = Sweep::over(scene.clone(), [("amplitude", vec![1.0.into(), 2.0.into()])], 3).unwrap();
    let rows = |runs| sweep.rows(runs, &Task::default());
    let whole = rows(0..6).unwrap();
    assert_eq!(whole.rows, [rows(0..1).unwrap().rows, rows(1..6).unwrap().rows].concat());
    assert!(rows(0..7).is_err());
    let mut fifth = Run::new(&scene.with_seed(2).changed(&parse("amplitude=2")).unwrap()).unwrap();
    fifth.settle().unwrap();
    let column = whole.columns.iter().position(|name| name == "angle_error").unwrap();
    assert_eq!(Ok(&whole.rows[4][column]), fifth.readout("angle_error").as_ref());
    assert_ne!(whole.rows[4][column], whole.rows[5][column]);
}

#[test]
fn a_cue_that_overrules_the_varied_value_is_warned_of() {
    let warnings = |seconds: f64| {
        let scene = scene("attractor", "").set_at(seconds, [("eta", 0.5.into())]).unwrap();
        Sweep::over(scene, [("eta", vec![0.2.into()])], 1).unwrap().warnings()
    };
    assert_eq!(warnings(0.0), ["a cue sets eta at 0 s, in place of the varied value"]);
    assert_eq!(warnings(0.1), [""; 0]);
}
