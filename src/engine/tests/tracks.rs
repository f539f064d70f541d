//! Parameters that follow a file.

use std::path::Path;

use crate::engine::Session;
use crate::scene::{Paths, Track};
use crate::testing::{number, parse, scene};
use crate::{Result, Run, Scene, Task, Value};

/// A scene of a `lab` with a track as `--track` takes it, in which FILE stands for a file with this `text`.
fn tracked(folder: &Path, lab: &str, track: &str, text: &str) -> Scene {
    let path = folder.join("my: track.csv");
    std::fs::write(&path, text).unwrap();
    let mut scene = scene(lab, "");
    scene.add_track(Track::parse(&scene.params, &track.replace("FILE", path.to_str().unwrap())).unwrap());
    scene
}

fn values_at(scene: &Scene, name: &str, times: &[f64]) -> Result<Vec<Value>> {
    let mut run = Run::new(scene)?;
    times
        .iter()
        .map(|time| run.advance(time - run.time()).map(|()| run.state.params.value(name).clone()))
        .collect()
}

#[test]
fn a_track_goes_straight_between_its_samples_and_a_direction_the_short_way() {
    let folder = tempfile::tempdir().unwrap();
    let radians = format!("t,a (rad)\n0,0\n1,{}\n", std::f64::consts::FRAC_PI_2);
    for (track, text, expected) in [
        ("h=FILE:h", "h,time\n1,0.25\n3,0.75\n", [1.0, 2.0, 3.0]),
        ("h=FILE:2", "0,1\n1,3\n", [1.0, 2.0, 3.0]),
        ("h=FILE:h", "frame;Time (ms);h\n7;0;0,5\n8;1000;1,5\n", [0.5, 1.0, 1.5]),
        ("h=FILE:h:time=b", "time,b,h\n5,0,0\n6,2,4\n", [0.0, 1.0, 2.0]),
        ("h=FILE:slope", "time,slope\n1700000000,0\n1700000001,2\n", [0.0, 1.0, 2.0]),
        ("h=FILE:h", "timestamp,h\n1700000000000,0\n1700000001000,2\n", [0.0, 1.0, 2.0]),
        ("h=FILE:h", "time_us,h\n0,0\n1000000,2\n", [0.0, 1.0, 2.0]),
        ("h=FILE:h", "time (min),h\n0,0\n0.05,6\n", [0.0, 1.0, 2.0]),
        ("azimuth=FILE:a", "t,a\n0,340\n1,40\n", [-20.0, 10.0, 40.0]),
        ("azimuth=FILE:a", &radians, [0.0, 45.0, 90.0]),
        ("turn=FILE:a:slope", "t,a\n0,350\n0.5,10\n1,0\n", [40.0, -20.0, 0.0]),
        ("neurons=FILE:n", "t,n\n0,8\n1,16\n", [8.0, 8.0, 16.0]),
    ] {
        let name = track.split('=').next().unwrap();
        let values =
            values_at(&tracked(folder.path(), "attractor", track, text), name, &[0.0, 0.5, 1.0]).unwrap();
        let is_near = |(value, expected): (&Value, f64)| (value.as_number().unwrap() - expected).abs() < 1e-6;
        assert!(values.iter().zip(expected).all(is_near), "{track}, {text}: {values:?}");
    }
    let vector = tracked(folder.path(), "frames", "v=FILE:x,y,z", "t,x,y,z\n0,1,0,0\n1,0,1,0\n");
    assert_eq!(values_at(&vector, "v", &[0.5]).unwrap(), [Value::from([0.5, 0.5, 0.0])]);
}

#[test]
fn the_head_turns_by_just_what_was_measured_and_the_run_ends_with_the_track() {
    let folder = tempfile::tempdir().unwrap();
    let rows = (0..=60).map(|frame| format!("{},{}\n", f64::from(frame) / 30.0, (frame * frame / 4) % 360));
    let scene = tracked(
        folder.path(),
        "attractor",
        "turn=FILE:head:slope",
        &format!("time,head\n{}", String::from_iter(rows)),
    );
    let mut run = Run::new(&scene).unwrap();
    let start = number(&run, "head");
    run.settle().unwrap();
    assert!(
        run.time() == 2.0 && (number(&run, "head") - start - 900.0).abs() < 1e-6,
        "{}",
        number(&run, "head")
    );
    assert!(run.warnings().is_empty(), "{:?}", run.warnings());
}

#[test]
fn faults_and_gaps_are_named_with_their_line() {
    let folder = tempfile::tempdir().unwrap();
    let told = |track: &str, text: &str| match Run::new(&tracked(folder.path(), "attractor", track, text)) {
        Ok(run) => format!("warning: {}", run.warnings().join(" ")),
        Err(error) => format!("error: {error}"),
    };
    for (track, text, words) in [
        ("h=FILE:h", "t,h\n0,0\n2,0\n1,0\n", ["error", "line 4", "goes back"]),
        ("h=FILE:h", "t,h\n0,0\n1,99\n", ["error", "line 3", "99 is out of range"]),
        ("h=FILE:h", "t,h\n0,0\n1,0\n2,lost?\n3,0\n", ["error", "line 4", "lost?"]),
        ("turn=FILE:h:slope", "t,h\n0,0\n0.001,90\n", ["error", "line 3", "the slope"]),
        ("h=FILE:h", "t,h\n0,0\n1,\n2,NaN\n3,1\n", ["warning", "line 3", "first of 2"]),
        ("h=FILE:h", "t,h\n0,0\n1,0\n2,0\n3,0\n9,1\n", ["warning", "line 6", "a gap of 6"]),
        ("h=FILE:h", "t,h\n0,0\n1,0\n1,1\n2,1\n", ["warning", "line 4", "repeats"]),
        ("h=FILE:h", "h\n0\n1\n", ["error", "\"h\"", "both the values and their time"]),
        ("h=FILE:a,b", "t,a,b\n0,0,0\n1,1,1\n", ["error", "2 columns", "a number"]),
        ("h=FILE:g", "t,h\n0,0\n1,1\n", ["error", "\"g\"", "the track of h"]),
    ] {
        let told = told(track, text);
        assert!(words.iter().all(|word| told.contains(word)), "{text}: {told}");
    }
}

#[test]
fn a_track_is_saved_spelled_rewound_and_read_anew_and_a_change_ends_it() {
    let folder = tempfile::tempdir().unwrap();
    let scene = tracked(folder.path(), "attractor", "turn=FILE:a:time=t:slope", "t,a\n0,0\n1,90\n");
    let saved = folder.path().join("scene.toml");
    scene.save(&saved).unwrap();
    assert!(std::fs::read_to_string(&saved).unwrap().contains("file = \"my: track.csv\""));
    assert!(Scene::open(&saved).unwrap().movers == scene.movers && scene.names_a_file());
    let spelled = Track::parse(&scene.params, &scene.arguments(Paths::Absolute)[2]).unwrap();
    assert!(scene.tracks().eq([&spelled]) && scene.data_files().contains(&spelled.origin.files()[0]));

    let mut session = Session::start(&scene, usize::MAX, &Task::default()).unwrap();
    session.advance(300).unwrap();
    let early = session.run.readouts();
    session.advance(500).unwrap();
    session.approach(300).unwrap();
    session.advance(300 - session.step()).unwrap();
    assert_eq!(session.run.readouts(), early);

    let mut run = Run::new(&scene).unwrap();
    std::fs::write(&spelled.origin.files()[0], "t,a\n0,0\n1,-45.0\n").unwrap();
    assert_eq!(values_at(&run.scene, "turn", &[0.0]).unwrap()[0].as_number().map(f64::round), Some(-45.0));
    run.change(parse("turn=7")).unwrap();
    run.advance(0.1).unwrap();
    assert_eq!(*run.state.params.value("turn"), 7.0.into());
}
