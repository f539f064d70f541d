use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use super::session::Session;
use super::*;
use crate::testing::{parse, scene};
use crate::{Scene, Task, labs};

fn seek(session: &mut Session, step: u64) {
    session.approach(step).unwrap();
    session.advance(step - session.step()).unwrap();
}

#[test]
fn going_back_and_playing_on_gives_identical_numbers_in_every_lab() {
    for lab in labs::all() {
        let mut session =
            Session::start(&crate::scene::presets::opening(lab), history::BUDGET, &Task::default()).unwrap();
        session.advance(40).unwrap();
        session.keep_checkpoint();
        session.change(parse("lesion_fraction=0.2")).unwrap();
        session.advance(80).unwrap();
        let readouts = session.run.readouts();
        for step in [70, 40, 13] {
            seek(&mut session, step);
            seek(&mut session, 120);
            assert_eq!(session.run.readouts(), readouts, "{}", lab.name);
        }
        let saved = session.run.recording().to_toml("run.toml".as_ref());
        let mut replay = Run::new(&Scene::parse(&saved, "run.toml".as_ref()).unwrap()).unwrap();
        replay.settle().unwrap();
        assert_eq!(replay.readouts(), readouts, "{}", lab.name);
    }
}

#[test]
fn a_change_in_the_past_replaces_the_users_later_changes_and_keeps_the_scenes_cues() {
    let mut session =
        Session::start(&scene("attractor-memory", ""), history::BUDGET, &Task::default()).unwrap();
    session.advance(500).unwrap();
    session.change(parse("neurons=64")).unwrap();
    session.advance(100).unwrap();
    session.keep_checkpoint();
    assert_eq!(session.setup().params.count("neurons"), 64);
    seek(&mut session, 200);
    session.change(parse("eta=0.5")).unwrap();
    assert_eq!(session.end, 200);
    session.advance(1000).unwrap();
    let params = &session.run.state.params;
    assert_eq!((params.count("neurons"), params.number("eta"), params.number("beta_v")), (256, 0.5, 0.0));
    let setup = &session.setup().params;
    assert_eq!((setup.count("neurons"), setup.number("eta"), setup.number("beta_v")), (256, 0.5, 0.4));
}

#[test]
fn an_hour_of_history_keeps_to_its_budget_and_leaves_no_long_gap() {
    const BUDGET: usize = 1 << 20;
    let mut session =
        Session::start(&scene("population", "neurons=3 noise=poisson"), BUDGET, &Task::default()).unwrap();
    let mut at_half_time = Vec::new();
    for second in 1..=3600 {
        session.advance(1000).unwrap();
        session.keep_checkpoint();
        assert!(session.history.bytes_beside(&session.run.state) <= BUDGET);
        if second == 1800 {
            at_half_time = session.run.readouts();
        }
    }
    session.approach(1_800_000).unwrap();
    assert!(session.step() > 1_600_000, "{}", session.step());
    seek(&mut session, 1_800_000);
    assert_eq!(session.run.readouts(), at_half_time);
}

#[test]
fn without_room_for_checkpoints_the_run_starts_again() {
    let mut session = Session::start(&scene("frames-rotation", ""), 0, &Task::default()).unwrap();
    session.advance(50).unwrap();
    let readouts = session.run.readouts();
    session.advance(50).unwrap();
    seek(&mut session, 50);
    assert_eq!(session.run.readouts(), readouts);
}

#[test]
fn a_wave_moves_its_parameter_until_that_is_set() {
    let mut run = Run::new(&scene("frames-head-follows-target", "")).unwrap();
    run.advance(3.0).unwrap();
    assert_eq!(run.state.params.number("phi"), 45.0);
    run.change(parse("phi=10")).unwrap();
    run.advance(1.0).unwrap();
    assert_eq!(run.state.params.number("phi"), 10.0);
}

fn wait_until(engine: &mut Engine, done: impl Fn(&Status) -> bool) -> Arc<Status> {
    for _ in 0..60_000 {
        assert_eq!(engine.poll(), []);
        if let Some(status) = engine.status().filter(|status| engine.is_current() && done(status)) {
            return status;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    panic!("the engine never got there");
}

#[test]
fn the_thread_gives_the_numbers_of_a_plain_run_at_any_speed_and_sleeps_when_paused() {
    let scene = Scene { time: Some(0.25), ..scene("population-noisy-spikes", "") };
    let mut plain = Run::new(&scene).unwrap();
    plain.settle().unwrap();
    for speed in [Speed::Times(2.0), Speed::Fastest] {
        let wakes = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&wakes);
        let mut engine = Engine::spawn(move || _ = counter.fetch_add(1, Relaxed));
        engine.send(Command::Load(Box::new(scene.clone())));
        engine.send(Command::Speed(speed));
        let status = wait_until(&mut engine, |status| !status.playing);
        assert_eq!((status.snapshot.step, &status.snapshot.readings), (250, &plain.simulation().readouts()));
        let before = wakes.load(Relaxed);
        std::thread::sleep(Duration::from_millis(100));
        // The call that announces the last snapshot may still be on its way.
        assert!(wakes.load(Relaxed) <= before + 1);
    }
}

#[test]
fn a_long_build_can_be_cancelled_and_the_old_network_goes_on() {
    let mut engine = Engine::spawn(|| {});
    engine.send(Command::Load(Box::new(scene("attractor", ""))));
    engine.send(Command::Change(parse("space=sphere neurons=2000 layout=self-organized")));
    while engine.build_progress().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    engine.cancel();
    let status = wait_until(&mut engine, |status| status.snapshot.step > 0);
    assert_eq!(status.snapshot.params.count("neurons"), 256);
    assert!(engine.params().unwrap() == status.snapshot.params);
}
