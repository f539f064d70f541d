use crate::engine::Run;
use crate::engine::session::Session;
use crate::param::Key;
use crate::platform::driver;
use crate::testing::{chosen_labs, parse, scene};
use crate::{Scene, Task};

const NEURONS: Key<usize> = Key::new("neurons");
const ETA: Key<f64> = Key::new("eta");
const BETA_V: Key<f64> = Key::new("beta_v");
const PHI: Key<f64> = Key::new("phi");

fn seek(session: &mut Session, step: u64) {
    session.approach(step).unwrap();
    session.advance(step - session.step()).unwrap();
}

#[test]
fn going_back_and_playing_on_gives_identical_numbers_in_every_lab() {
    for lab in chosen_labs() {
        let mut session =
            Session::start(&crate::scene::presets::opening(lab), driver::BUDGET, &Task::default()).unwrap();
        session.advance(40).unwrap();
        session.keep_checkpoint();
        session.change(parse("lesion_fraction=0.2")).unwrap();
        session.advance(80).unwrap();
        let readouts = session.run.readouts().unwrap();
        for step in [70, 40, 13] {
            seek(&mut session, step);
            seek(&mut session, 120);
            assert_eq!(session.run.readouts().unwrap(), readouts, "{}", lab.name);
        }
        let saved = session.run.recording().to_toml("run.toml".as_ref());
        let mut replay = Run::new(&Scene::parse(&saved, "run.toml".as_ref()).unwrap()).unwrap();
        replay.settle().unwrap();
        assert_eq!(replay.readouts().unwrap(), readouts, "{}", lab.name);
    }
}

#[test]
fn a_change_in_the_past_replaces_the_users_later_changes_and_keeps_the_scenes_cues() {
    let mut session =
        Session::start(&scene("attractor-memory", ""), driver::BUDGET, &Task::default()).unwrap();
    session.advance(500).unwrap();
    session.change(parse("neurons=64")).unwrap();
    session.advance(100).unwrap();
    session.keep_checkpoint();
    assert_eq!(session.setup().params.get(NEURONS), 64);
    seek(&mut session, 200);
    session.change(parse("eta=0.5")).unwrap();
    assert_eq!(session.timeline.end, 200);
    session.advance(1000).unwrap();
    let params = &session.run.state.params;
    assert_eq!((params.get(NEURONS), params.get(ETA), params.get(BETA_V)), (256, 0.5, 0.0));
    let setup = &session.setup().params;
    assert_eq!((setup.get(NEURONS), setup.get(ETA), setup.get(BETA_V)), (256, 0.5, 0.4));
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
        assert!(session.timeline.history.bytes_beside(&session.run.state) <= BUDGET);
        if second == 1800 {
            at_half_time = session.run.readouts().unwrap();
        }
    }
    session.approach(1_800_000).unwrap();
    assert!(session.step() > 1_600_000, "{}", session.step());
    seek(&mut session, 1_800_000);
    assert_eq!(session.run.readouts().unwrap(), at_half_time);
}

#[test]
fn without_room_for_checkpoints_the_run_starts_again() {
    let mut session = Session::start(&scene("frames-rotation", ""), 0, &Task::default()).unwrap();
    session.advance(50).unwrap();
    let readouts = session.run.readouts().unwrap();
    session.advance(50).unwrap();
    seek(&mut session, 50);
    assert_eq!(session.run.readouts().unwrap(), readouts);
}

#[test]
fn a_wave_that_rebuilds_moves_in_levels_and_makes_up_for_a_cancelled_build() {
    let mut scene = scene("ensemble", "lesion=[0]");
    let wave = crate::scene::Wave::new(&scene.params, "neurons", &8.0.into(), &512.0.into(), 1.2).unwrap();
    scene.add_wave(wave).unwrap();
    let mut run = crate::Run::new(&scene).unwrap();
    let mut sizes = Vec::new();
    for _ in 0..13 {
        sizes.push(run.simulation().neuron_count());
        run.advance_steps(100).unwrap();
    }
    assert_eq!(sizes, [8, 16, 32, 64, 128, 256, 512, 256, 128, 64, 32, 16, 8]);
    let mut at_a_level = run.clone();
    at_a_level.advance_steps(400).unwrap();
    assert!(crate::testing::number(&at_a_level, "error") < 0.02);
    assert!(run.state.silenced[0] && run.state.silenced.len() == 16);

    // As a cancelled build leaves it: at the time of a new level, with the last level's network.
    let mut behind = crate::Run::new(&scene).unwrap();
    behind.state.step = 1300;
    assert!(behind.has_build_due());
    for run in [&mut run, &mut behind] {
        run.advance_steps(50).unwrap();
    }
    assert_eq!(run.readout("output"), behind.readout("output"));
}

#[test]
fn a_wave_moves_its_parameter_until_that_is_set() {
    let mut run = Run::new(&scene("frames-head-follows-target", "")).unwrap();
    run.advance(3.0).unwrap();
    assert_eq!(run.state.params.get(PHI), 45.0);
    run.change(parse("phi=10")).unwrap();
    run.advance(1.0).unwrap();
    assert_eq!(run.state.params.get(PHI), 10.0);
}

#[test]
fn listening_changes_nothing_and_hears_a_neuron_at_its_rate() {
    let scene = scene("ensemble", "");
    let start = || Session::start(&scene, 1 << 20, &Task::default()).unwrap();
    let mut plain = start();
    plain.advance(400).unwrap();
    let tuning = |neuron| plain.run.simulation().inspect(neuron).unwrap().to_sheet();
    let rate = |neuron| tuning(neuron).rows.last().unwrap()[3].as_number().unwrap();
    let neuron = (0..20).find(|neuron| (100.0..400.0).contains(&rate(*neuron))).unwrap();
    let mut heard = start();
    let mut times = std::collections::VecDeque::new();
    heard.advance_listening(400, neuron, &mut times).unwrap();
    let late = times.iter().filter(|time| **time > 0.2).count() as f64;
    assert!((late - 0.2 * rate(neuron)).abs() < 2.0, "{late} at {}", rate(neuron));
    assert_eq!(heard.run.readout("output"), plain.run.readout("output"));
}

#[test]
fn a_setting_that_never_applies_and_a_cue_after_the_end_are_warned_of() {
    let warnings = |scene: Scene| {
        let mut run = Run::new(&scene.ending_at(0.01).unwrap()).unwrap();
        run.settle().unwrap();
        run.warnings()
    };
    assert_eq!(warnings(scene("ensemble", "formula=a*a")), ["formula has no effect with these settings."]);
    assert_eq!(warnings(scene("ensemble", "formula=a*a function=formula")), [""; 0]);
    let cued = |seconds: f64, change: &str| {
        scene("attractor", "second_azimuth=9").cued(seconds, parse(change)).unwrap()
    };
    let for_a_while = cued(0.002, "second=1").cued(0.004, parse("second=0")).unwrap();
    assert_eq!(warnings(for_a_while), [""; 0]);
    assert_eq!(
        warnings(cued(0.5, "second=1")),
        [
            "second_azimuth has no effect with these settings.",
            "The cue at 0.5 s comes after the run's end, so it is not played."
        ]
    );
}

#[test]
fn no_preset_sets_what_never_applies() {
    for (name, scene) in crate::testing::chosen_scenes().filter(|(_, scene)| scene.cues.is_empty()) {
        assert_eq!(Run::new(&scene).unwrap().state.idle, [""; 0], "{name}");
    }
}
