use std::collections::HashSet;
use std::path::Path;

use super::file::SweepFile;
use super::fingerprint::Fingerprint;
use crate::experiment::sweep::rows::columns;
use crate::experiment::sweep::{Dimension, Sweep};
use crate::platform::files;
use crate::testing::{scene, sweep};
use crate::{Error, Result, Task, labs};

fn write(sweep: &Sweep, path: &Path, resume: bool) -> Result<String> {
    let mut runs: Vec<usize> = (0..sweep.run_count()).collect();
    let file = SweepFile::open(sweep, path, &runs, resume)?;
    runs.retain(|run| !file.has(*run));
    sweep.execute(&runs, 2, &Task::default(), |run, outcome| file.add(run, &outcome))?;
    file.finish()?;
    Ok(std::fs::read_to_string(path).unwrap())
}

#[test]
fn a_failed_run_is_a_row_and_an_interrupted_file_is_completed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sweep.csv");
    let sweep = sweep("population", "noise=poisson", &["layout=random,self-organized", "neurons=10,3000"], 2)
        .unwrap();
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
fn a_file_is_one_shards_alone_while_it_is_written_and_the_next_keeps_a_copy_of_its_rows() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sweep.csv");
    let sweep = sweep("population", "", &["baseline=0,1"], 1).unwrap();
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
fn no_copy_of_other_shards_rows_replaces_an_earlier_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sweep.csv");
    let sweep = sweep("population", "", &["baseline=0,1"], 1).unwrap();
    let whole = write(&sweep, &path, false).unwrap();
    let copies = [0, 1, 0].map(|run| {
        let file = SweepFile::open(&sweep, &path, &[run], false).unwrap();
        file.add(run, &Err(Error::input("a row"))).unwrap();
        file.set_aside.clone().unwrap()
    });
    assert_eq!(std::fs::read_to_string(&copies[0]).unwrap(), whole);
    assert!(copies[2].ends_with("sweep.csv.from-run-2-2"));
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
    let of = |program: &str| Fingerprint::of(&sweep, program);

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

#[test]
fn the_fingerprint_covers_a_circuits_text() {
    let of = |rate: &str| {
        let text = format!(
            "format = 2\nlab = 'circuit'\n[knobs]\nk = 1\n[groups.a]\nspace = 'point'\nrate = '{rate}'"
        );
        let scene = crate::Scene::parse(&text, Path::new("c.toml")).unwrap();
        let dimension = Dimension::parse(&scene.params, "k=1,2").unwrap();
        Fingerprint::of(&Sweep::new(scene, vec![dimension], 1).unwrap(), "1").text
    };
    assert!(of("k") == of("k") && of("k") != of("-k"));
}

#[test]
fn the_ensembles_error_and_a_failures_message_have_a_column_each() {
    let folder = tempfile::tempdir().unwrap();
    let sweep = sweep("ensemble", "function=formula", &["formula=a*b,a*"], 1).unwrap();
    let text = write(&sweep, &folder.path().join("sweep.csv"), false).unwrap();
    let mut table = csv::Reader::from_reader(text.as_bytes());
    let header = table.headers().unwrap().clone();
    let rows: Vec<_> = table.records().map(std::result::Result::unwrap).collect();
    let cell = |row: usize, column: &str| &rows[row][header.iter().position(|name| name == column).unwrap()];
    assert!(cell(0, "readout_error").parse::<f64>().is_ok() && cell(0, "error").is_empty(), "{text}");
    assert!(cell(1, "readout_error").is_empty() && cell(1, "error").contains("formula"), "{text}");
}

#[test]
fn no_sweep_of_any_lab_names_a_column_twice() {
    for lab in labs::all() {
        let every_param: Vec<&str> = lab.params.iter().map(|param| param.name).collect();
        for params in [&every_param[..], &[]] {
            let columns = columns(lab, params);
            assert_eq!(columns.iter().collect::<HashSet<_>>().len(), columns.len(), "{columns:?}");
        }
    }
}
