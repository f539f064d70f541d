//! Undo gives exactly the state before an action, and Redo the state that Undo left.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::harness::{Command, Harness, load};
use crate::engine::{Direction, View};
use crate::platform::driver::BUDGET;
use crate::scene::{PlainScene, presets};
use crate::testing::{parse, random_value, scene};
use crate::{Run, Scene, Value, random};

const UNDO: Command = Command::Travel(Direction::Back);
const REDO: Command = Command::Travel(Direction::Forward);

/// All that a user can learn about a session.
#[derive(Debug, PartialEq)]
struct Observed {
    step: u64,
    end: u64,
    /// The run's scene, with the cues that are still to come.
    scene: PlainScene,
    setup: PlainScene,
    latest: PlainScene,
    moving: Vec<String>,
    readouts: Vec<(&'static str, Value)>,
    /// The readouts some steps later, which show what the network holds beyond its readouts, such as a random
    /// generator.
    later_readouts: Vec<(&'static str, Value)>,
}

impl Harness {
    fn paused_on(scene: Scene, budget: usize) -> Self {
        let mut harness = Self::with_budget(scene, budget);
        harness.act(Command::Play(false));
        harness
    }

    /// Sends one action, and waits until the run is at rest.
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

    fn state(&mut self) -> Observed {
        let mut run = self.run();
        let shown = self.shown();
        let readouts = run.readouts().unwrap();
        run.advance_steps(7).ok();
        Observed {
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

/// The smaller budget holds the cues but hardly a checkpoint, so most undo steps are reached by replaying.
#[test]
fn undo_and_redo_are_exact_over_random_changes_rewinds_restarts_resets_and_loads() {
    let is_quick = |scene: &&Scene| !["reach", "ensemble"].contains(&scene.lab.name);
    let scenes: Vec<&Scene> = presets::all().iter().map(|preset| &preset.scene).filter(is_quick).collect();
    let mut travels = 0;
    for (seed, budget) in (0..6).flat_map(|seed| [(seed, BUDGET), (seed, 60_000)]) {
        let mut generator = random::stream(seed, "undo");
        let mut harness = Harness::paused_on((*scenes.choose(&mut generator).unwrap()).clone(), budget);
        let [mut back, mut forward] = [Vec::new(), Vec::new()];
        for turn in 0..50 {
            harness.pass(generator.random_range(0..3) * 9);
            let before = harness.state();
            let shown = harness.shown();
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
                    harness.act(command);
                    let Some(expected) = from.pop() else {
                        assert_eq!(harness.state(), before, "{place}");
                        continue;
                    };
                    assert_eq!(harness.state(), expected, "{place}");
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
                14 => load(Scene::of(&shown.lab)),
                _ => load((*scenes.choose(&mut generator).unwrap()).clone()),
            };
            harness.errors.clear();
            harness.act(action);
            if harness.errors.is_empty() {
                back.push(before);
                forward.clear();
            } else {
                assert_eq!(harness.state(), before, "{place}: a refused action changes nothing");
            }
        }
    }
    assert!(travels > 100, "{travels}");
}

#[test]
fn after_a_rewind_undo_and_restart_both_have_the_later_values() {
    let mut harness = Harness::paused_on(scene("frames", ""), BUDGET);
    for change in ["eta=0.5", "beta_phi=0.7"] {
        harness.pass(20);
        harness.act(Command::Change(parse(change)));
    }
    harness.act(Command::Seek(10));
    assert_eq!(harness.value("eta"), 0.2);
    harness.act(UNDO);
    assert_eq!(
        (harness.shown().snapshot.step, harness.value("eta"), harness.value("beta_phi")),
        (40, 0.5, 0.7)
    );
    harness.act(REDO);
    harness.act(Command::Restart);
    assert_eq!(
        (harness.shown().snapshot.step, harness.value("eta"), harness.value("beta_phi")),
        (0, 0.5, 0.7)
    );
}

#[test]
fn undoing_a_reset_has_what_was_learned_at_once() {
    let mut harness = Harness::on(scene("sonpc", "iterations=4000"));
    harness.tick([Command::Play(false), Command::Finish]);
    harness.wait(0);
    let learned = harness.state();
    harness.act(load(scene("sonpc", "")));
    harness.tick([UNDO]);
    assert_eq!((harness.shown().snapshot.step, harness.shown().playback.fast_forward_to), (4000, None));
    assert_eq!(harness.state(), learned);
}

#[test]
fn a_drag_is_one_step_and_playback_comes_back_only_from_what_set_it() {
    let mut harness = Harness::on(scene("frames-rotation", ""));
    for change in ["phi=10", "phi=20", "phi=30"] {
        harness.wait(50);
        harness.tick([Command::Change(parse(change))]);
    }
    harness.tick([Command::Seek(5), Command::Seek(3), Command::EndStep]);
    harness.wait(0);
    harness.tick([UNDO]);
    assert!(harness.shown().playback.playing && harness.value("phi") == 30.0);
    harness.tick([Command::Play(false), UNDO]);
    assert!(!harness.shown().playback.playing && !harness.shown().undo.can_undo);
    assert!(harness.shown().moving == ["phi"] && harness.shown().snapshot.step > 0);
}

#[test]
fn the_steps_keep_to_their_budget() {
    const BUDGET: usize = 4 << 20;
    crate::testing::on_threads(1, || {
        let mut harness = Harness::paused_on(scene("attractor", "neurons=20000"), BUDGET);
        let mut held_after = |changes: usize| {
            for change in 0..changes {
                harness.pass(1);
                harness.act(Command::Change(parse(&format!("neurons={}", 20_000 + change))));
                harness.statuses.drain(..harness.statuses.len() - 1);
            }
            crate::testing::heap::held()
        };
        let start = held_after(1);
        // Each of these steps has a network of its own, of 0.7 MB.
        let grown = (held_after(60) - start) as usize;
        assert!((BUDGET / 2..BUDGET * 5 / 4).contains(&grown), "{grown}");
    });
}
