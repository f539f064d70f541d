use std::path::Path;

use super::*;
use crate::Value;
use crate::figure::{Point, Shape};
use crate::platform::files;
use crate::testing::{parse, scene};

fn sweep(settings: &str, varied: &[&str], seeds: usize) -> Result<Sweep> {
    let scene = scene("population", settings);
    let dimensions =
        varied.iter().map(|text| Dimension::parse(&scene.params, text)).collect::<Result<_>>()?;
    Sweep::new(scene, dimensions, seeds)
}

fn write(sweep: &Sweep, path: &Path, resume: bool) -> Result<String> {
    let mut runs: Vec<usize> = (0..sweep.run_count()).collect();
    let file = SweepFile::open(sweep, path, &runs, resume)?;
    runs.retain(|run| !file.has(*run));
    sweep.execute(&runs, 2, &Task::default(), |run, outcome| file.add(run, &outcome))?;
    file.finish()?;
    Ok(std::fs::read_to_string(path).unwrap())
}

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
        let message = sweep("", &varied, 1).err().unwrap().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_failed_run_is_a_row_and_an_interrupted_file_is_completed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sweep.csv");
    let sweep = sweep("noise=poisson", &["layout=random,self-organized", "neurons=10,3000"], 2).unwrap();
    let whole = write(&sweep, &path, false).unwrap();
    let lines: Vec<&str> = whole.lines().collect();
    assert!(lines[0].starts_with("run,layout,neurons,noise,seed,time,"));
    assert_eq!(
        lines.iter().map(|line| line.contains("neurons must be at most")).collect::<Vec<_>>(),
        [&[false; 7][..], &[true; 2]].concat()
    );

    // Out of order, marked so that a kept row can be told from a new one, and cut off in the last line.
    let kept = lines[3].replace("poisson", "kept");
    std::fs::write(&path, format!("{}\n{kept}\n{}\n{}", lines[0], lines[1], &lines[2][..20])).unwrap();
    assert_eq!(write(&sweep, &path, true).unwrap(), whole.replace(lines[3], &kept));

    let other = Sweep { scene: sweep.scene.clone().with_seed(9), ..sweep };
    assert!(write(&other, &path, true).unwrap_err().to_string().contains("line 2 is from another sweep"));
    assert!(std::fs::read_to_string(&path).unwrap().contains("kept"));
}

#[test]
fn the_curve_has_the_mean_and_its_standard_error_and_a_click_finds_its_point() {
    let mut tally = Tally::new(sweep("", &["baseline=0,1"], 2).unwrap());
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
fn a_file_is_one_shards_alone_while_it_is_written_and_the_next_keeps_a_copy_of_its_rows() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sweep.csv");
    let sweep = sweep("", &["baseline=0,1"], 1).unwrap();
    let refusal =
        |runs: &[usize], resume| SweepFile::open(&sweep, &path, runs, resume).err().unwrap().to_string();

    let first = SweepFile::open(&sweep, &path, &[0], false).unwrap();
    first.add(0, &Err(Error::input("a row"))).unwrap();
    for message in
        [refusal(&[1], false), refusal(&[0], true), files::save(&path, b"").unwrap_err().to_string()]
    {
        assert!(message.contains("another popscope is writing it"), "{message}");
    }
    first.finish().unwrap();
    assert!(refusal(&[1], true).contains("line 2 is from another shard"));
    let second = SweepFile::open(&sweep, &path, &[1], false).unwrap();
    assert!(std::fs::read_to_string(second.set_aside.as_ref().unwrap()).unwrap().contains("a row"));
    second.add(1, &Err(Error::input("another row"))).unwrap();
    second.finish().unwrap();
    assert_eq!(SweepFile::open(&sweep, &path, &[0, 1], false).unwrap().set_aside, None);
}

#[test]
fn the_fingerprint_covers_every_data_file_and_the_program() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    for name in ["a.npy", "b.npy", "labels.npy"] {
        std::fs::write(path(name), "old").unwrap();
    }
    let scene = scene("recordings", "direction=labels.npy:1");
    let varied = format!("data={},{}", path("a.npy").display(), path("b.npy").display());
    let dimension = Dimension::parse(&scene.params, &varied).unwrap();
    let sweep = Sweep::new(scene, vec![dimension], 1).unwrap();
    assert_eq!(*sweep.scene_of(1).unwrap().params.value("direction"), "labels.npy:1".into());
    let of = |program: &str| fingerprint::Fingerprint::of(&sweep, program);

    let original = of("1");
    assert!(original.check_data().is_ok() && original.text != of("2").text);
    for name in ["b.npy", "labels.npy"] {
        std::fs::write(path(name), "odd").unwrap();
        assert_ne!(of("1").text, original.text, "{name}");
        std::fs::write(path(name), "old").unwrap();
        assert_eq!(of("1").text, original.text, "{name}");
    }
    std::fs::write(path("a.npy"), "longer").unwrap();
    assert!(original.check_data().unwrap_err().to_string().contains("a.npy changed during the sweep"));
}
