//! Waves and tracks that a program gives, or that a cue starts.

use crate::scene::{Paths, Track};
use crate::testing::{parse, scene};
use crate::{Error, Motion, Run, Scene, Task, Value};

fn param(run: &Run, name: &str) -> f64 {
    run.state.params.value(name).as_number().unwrap()
}

fn attractor_at(seconds: f64) -> Run {
    let mut run = Run::new(&scene("attractor", "neurons=16 noise=0.1")).unwrap();
    run.advance(seconds).unwrap();
    run
}

#[test]
fn a_wave_begins_when_it_is_started_and_a_track_keeps_to_model_time() {
    // Samples that start so late would be moved to 0 s in a scene's own track.
    let mut run = attractor_at(70.3);
    run.start_moving("h", Motion::wave(1.0, 2.0, 1.0)).unwrap();
    run.start_moving("turn", Motion::track(&[70.3, 71.3], [10.0, 30.0])).unwrap();
    assert_eq!([param(&run, "h"), param(&run, "turn")], [1.0, 10.0]);
    run.advance(0.25).unwrap();
    assert!((param(&run, "h") - 1.5).abs() < 1e-9 && (param(&run, "turn") - 15.0).abs() < 1e-9);
    assert_eq!(run.warnings(), [""; 0]);
    run.settle().unwrap();
    assert_eq!(run.time(), 71.3);

    run.start_moving("turn", Motion::track(&[0.0, 1.0], [5.0, 6.0])).unwrap();
    assert_eq!(param(&run, "turn"), 6.0);
    assert!(run.warnings()[0].contains("What comes before 71.3 s is left out"), "{:?}", run.warnings());
}

#[test]
fn a_run_with_motions_is_repeated_by_its_text_and_by_its_link() {
    let mut run = attractor_at(0.0);
    run.start_moving("azimuth", Motion::track(&[0.0, 0.1, 0.3, 9.0], [170.0, f64::NAN, -170.0, 0.0]))
        .unwrap();
    run.advance(0.2).unwrap();
    // The order of these three, which are at one step, decides what is left moving.
    run.start_moving("h", Motion::wave(1.0, 2.0, 0.3)).unwrap();
    run.set([("h", 0.7.into()), ("turn", 5.0.into())]).unwrap();
    run.start_moving("turn", Motion::track(&[0.2, 0.9], [0.0, 40.0]).slope()).unwrap();
    run.start_moving("drop", Motion::track(&[0.2, 0.9], [[0.0, 0.0, 0.0], [1.0, 0.5, 0.0]])).unwrap();
    run.set_at(0.45, [("eta", 0.5.into())]).unwrap();
    run.advance(0.2).unwrap();
    let scenes =
        [Scene::from_text(&run.scene().to_text().unwrap()), Scene::load(&run.scene().link("").unwrap())];
    run.advance(0.1).unwrap();
    for scene in scenes.map(Result::unwrap) {
        let mut again = Run::new(&scene).unwrap();
        again.advance(scene.start() + 0.1).unwrap();
        assert_eq!((again.params(), again.populations()), (run.params(), run.populations()));
    }
    assert_eq!([param(&run, "h"), param(&run, "eta")], [0.7, 0.5]);
}

#[test]
fn a_track_of_samples_comes_back_from_its_command() {
    let motion = Motion::track(&[0.0, 0.5, 1.0], [1.0, f64::NAN, 3.0]).slope();
    let scene = scene("attractor", "").moving("turn", motion).unwrap();
    let words = scene.arguments(Paths::AsGiven);
    assert_eq!(words[1..3], ["--track", "turn={times=[0.0,0.5,1.0],values=[1.0,nan,3.0]}:slope"]);
    assert!(scene.tracks().eq([&Track::parse(&scene.params, &words[2]).unwrap()]));
}

#[test]
fn a_motion_that_is_refused_changes_nothing() {
    for seconds in [0.0, 0.1] {
        for (name, motion, cause) in [
            ("eta", Motion::wave(0.1, 7.0, 1.0), "eta must be a number from 0.01 to 0.99"),
            ("space", Motion::wave("ring", "sphere", 1.0), "only a number or a vector"),
            ("h", Motion::wave(0.0, 1.0, 1.0).slope(), "unknown key \"slope\""),
            ("h", Motion::track(&[0.0, 1.0], [0.0, 99.0]), "row 2 of \"values\": 99 is out of range"),
            ("h", Motion::track(&[1.0, 0.0], [0.0, 1.0]), "the time goes back"),
            ("h", Motion::track(&[0.0, 1.0, 2.0], [0.0, 1.0]), "has 2 values, but \"times\" has 3"),
            ("h", Motion::track(&[], [0.0; 0]), "holds nothing"),
            ("drop", Motion::track(&[0.0, 1.0], [vec![0.0], vec![0.0, 1.0]]), "equally long"),
        ] {
            let mut run = attractor_at(seconds);
            let message = run.start_moving(name, motion).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
            assert_eq!(run.scene().to_text(), attractor_at(seconds).scene().to_text());
        }
    }
    let from_file = parse("start-track={param='h',file='a.csv',value='h'}");
    assert!(attractor_at(0.1).change(from_file).unwrap_err().to_string().contains("can name a file"));
}

#[test]
fn a_cancelled_run_goes_on_with_another_task() {
    let (mut run, task) = (attractor_at(0.1), Task::default());
    run.set_task(&task);
    task.cancel();
    assert_eq!(run.advance(0.1), Err(Error::Cancelled));
    run.set_task(&Task::default());
    run.advance(0.1).unwrap();
    assert_eq!(run.readout("heading"), attractor_at(0.2).readout("heading"));
    assert_ne!(run.readout("heading"), Ok(Value::Undefined));
}

#[test]
fn a_slope_is_zero_at_a_last_sample_whose_time_is_rounded_up() {
    let mut run = attractor_at(0.0);
    run.start_moving("turn", Motion::track(&[0.0, 0.1 + 0.2], [0.0, 30.0]).slope()).unwrap();
    run.settle().unwrap();
    assert_eq!((run.time(), param(&run, "turn")), (0.3, 0.0));
}
