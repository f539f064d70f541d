//! Undo gives exactly the state before an action, and Redo the state that Undo left.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::rig::{Command, Rig, load};
use crate::engine::{Direction, View};
use crate::platform::driver::BUDGET;
use crate::scene::{PlainScene, presets};
use crate::testing::{parse, random_value, scene};
use crate::{Run, Scene, Value, random};

const UNDO: Command = Command::Travel(Direction::Back);
const REDO: Command = Command::Travel(Direction::Forward);

/// All that a user can learn about a session.
#[derive(Debug, PartialEq)]
struct State {
    step: u64,
    end: u64,
    /// With the cues that are still to come.
    scene: PlainScene,
    setup: PlainScene,
    latest: PlainScene,
    moving: Vec<String>,
    readouts: Vec<(&'static str, Value)>,
    /// These show what the network holds beyond its readouts, such as a random generator.
    later_readouts: Vec<(&'static str, Value)>,
}

impl Rig {
    fn paused_on(scene: Scene, budget: usize) -> Self {
        let mut rig = Self::with_budget(scene, budget);
        rig.act(Command::Play(false));
        rig
    }

    /// One action, after which the run is at rest.
    fn act(&mut self, command: Command) {
        self.tick([command, Command::EndStep, Command::Job(0)]);
        while self.host.jobs.borrow().is_empty() {
            self.tick([]);
        }
        self.host.jobs.take();
        self.tick([Command::Play(false)]);
    }

    fn pass(&mut self, steps: usize) {
        self.tick((0..steps).map(|_| Command::Step));
    }

    fn run(&mut self) -> Run {
        self.tick([Command::Job(0), Command::Look(View::default())]);
        self.host.jobs.take().remove(0).1
    }

    fn state(&mut self) -> State {
        let mut run = self.run();
        let shown = self.shown();
        let readouts = run.readouts().unwrap();
        run.advance_steps(7).ok();
        State {
            step: shown.snapshot.step,
            end: shown.playback.end,
            scene: PlainScene::new(run.scene.clone()),
            setup: PlainScene::new(shown.setup.clone()),
            latest: shown.latest.clone(),
            moving: shown.moving.clone(),
            readouts,
            later_readouts: run.readouts().unwrap(),
        }
    }

    fn value(&self, param: &str) -> f64 {
        self.shown().params.value(param).as_number().unwrap()
    }
}

/// The smaller budget holds the cues but hardly a checkpoint, so most steps are reached by replaying.
#[test]
fn undo_and_redo_are_exact_over_random_changes_rewinds_restarts_resets_and_loads() {
    let is_quick = |scene: &&Scene| !["reach", "ensemble"].contains(&scene.lab.name);
    let scenes: Vec<&Scene> = presets::all().iter().map(|preset| &preset.scene).filter(is_quick).collect();
    let mut travels = 0;
    for (seed, budget) in (0..6).flat_map(|seed| [(seed, BUDGET), (seed, 60_000)]) {
        let mut generator = random::stream(seed, "undo");
        let mut rig = Rig::paused_on((*scenes.choose(&mut generator).unwrap()).clone(), budget);
        let [mut back, mut forward] = [Vec::new(), Vec::new()];
        for turn in 0..50 {
            rig.pass(generator.random_range(0..3) * 9);
            let before = rig.state();
            let shown = rig.shown();
            let place = format!("seed {seed}, budget {budget}, turn {turn}");
            assert_eq!(
                [shown.undo.can_undo, shown.undo.can_redo],
                [!back.is_empty(), !forward.is_empty()],
                "{place}"
            );
            let action = match generator.random_range(0..16) {
                choice @ 0..7 => {
                    let (command, from, to) = if choice < 4 {
                        (UNDO, &mut back, &mut forward)
                    } else {
                        (REDO, &mut forward, &mut back)
                    };
                    rig.act(command);
                    let Some(expected) = from.pop() else {
                        assert_eq!(rig.state(), before, "{place}");
                        continue;
                    };
                    assert_eq!(rig.state(), expected, "{place}");
                    to.push(before);
                    travels += 1;
                    continue;
                }
                7..11 => {
                    let param = shown.lab.params.choose(&mut generator).unwrap();
                    Command::Change(vec![(
                        param.name.to_owned(),
                        random_value(param, &shown.params, &mut generator),
                    )])
                }
                11..13 => match generator.random_range(0..=before.end) {
                    step if step == before.step => continue,
                    step => Command::Seek(step),
                },
                13 => Command::Restart,
                14 => load(Scene::of(shown.lab)),
                _ => load((*scenes.choose(&mut generator).unwrap()).clone()),
            };
            rig.errors.clear();
            rig.act(action);
            if rig.errors.is_empty() {
                back.push(before);
                forward.clear();
            } else {
                assert_eq!(rig.state(), before, "{place}: a refused action changes nothing");
            }
        }
    }
    assert!(travels > 100, "{travels}");
}

#[test]
fn after_a_rewind_undo_and_restart_both_have_the_later_values() {
    let mut rig = Rig::paused_on(scene("frames", ""), BUDGET);
    for change in ["eta=0.5", "beta_phi=0.7"] {
        rig.pass(20);
        rig.act(Command::Change(parse(change)));
    }
    rig.act(Command::Seek(10));
    assert_eq!(rig.value("eta"), 0.2);
    rig.act(UNDO);
    assert_eq!((rig.shown().snapshot.step, rig.value("eta"), rig.value("beta_phi")), (40, 0.5, 0.7));
    rig.act(REDO);
    rig.act(Command::Restart);
    assert_eq!((rig.shown().snapshot.step, rig.value("eta"), rig.value("beta_phi")), (0, 0.5, 0.7));
}

#[test]
fn undoing_a_reset_has_what_was_learned_at_once() {
    let mut rig = Rig::on(scene("sonpc", "iterations=4000"));
    rig.tick([Command::Play(false), Command::Finish]);
    rig.wait(0);
    let learned = rig.state();
    rig.act(load(scene("sonpc", "")));
    rig.tick([UNDO]);
    assert_eq!((rig.shown().snapshot.step, rig.shown().playback.hurrying_to), (4000, None));
    assert_eq!(rig.state(), learned);
}

#[test]
fn a_drag_is_one_step_and_playback_comes_back_only_from_what_set_it() {
    let mut rig = Rig::on(scene("frames-rotation", ""));
    for change in ["phi=10", "phi=20", "phi=30"] {
        rig.wait(50);
        rig.tick([Command::Change(parse(change))]);
    }
    rig.tick([Command::Seek(5), Command::Seek(3), Command::EndStep]);
    rig.wait(0);
    rig.tick([UNDO]);
    assert!(rig.shown().playback.playing && rig.value("phi") == 30.0);
    rig.tick([Command::Play(false), UNDO]);
    assert!(!rig.shown().playback.playing && !rig.shown().undo.can_undo);
    assert!(rig.shown().moving == ["phi"] && rig.shown().snapshot.step > 0);
}

#[test]
fn the_steps_keep_to_their_budget() {
    const BUDGET: usize = 4 << 20;
    crate::testing::on_threads(1, || {
        let mut rig = Rig::paused_on(scene("attractor", "neurons=20000"), BUDGET);
        let mut held_after = |changes: usize| {
            for change in 0..changes {
                rig.pass(1);
                rig.act(Command::Change(parse(&format!("neurons={}", 20_000 + change))));
                rig.statuses.drain(..rig.statuses.len() - 1);
            }
            crate::testing::heap::held()
        };
        let start = held_after(1);
        // Each of these steps has a network of its own, of 0.7 MB.
        let grown = (held_after(60) - start) as usize;
        assert!((BUDGET / 2..BUDGET * 5 / 4).contains(&grown), "{grown}");
    });
}
