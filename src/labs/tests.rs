//! What holds for every lab.

use std::collections::HashSet;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::engine::View;
use crate::scene::presets;
use crate::sheet::flatten;
use crate::testing::{every_scene, heap, parse, random_value};
use crate::{Run, Scene, Task, Value, random};

/// Computes every figure and readout, and checks them against the declarations.
fn look_at_everything(run: &Run, context: &str) {
    let (lab, simulation) = (run.lab(), run.simulation());
    for (name, value) in simulation.readouts() {
        let readout = lab
            .readouts
            .iter()
            .find(|readout| readout.name == name)
            .unwrap_or_else(|| panic!("{context}: {name} is not declared"));
        for (part, value) in flatten(name, &value) {
            assert!(value.as_number().is_none_or(f64::is_finite), "{context}: {part}");
            assert!(
                value != Value::Undefined || part == name || !readout.columns.contains(&format!("{name}_1")),
                "{context}: {part} is not a number"
            );
            let has_column =
                value == Value::Undefined || readout.columns.is_empty() || readout.columns.contains(&part);
            assert!(has_column, "{context}: {part} has no column");
        }
    }
    for name in run.figure_names() {
        let figure =
            simulation.figure(name).unwrap_or_else(|| panic!("{context}: the figure {name} is missing"));
        assert!(!figure.title.is_empty());
        for handle in &figure.handles {
            let changes = (handle.drag)(handle.at);
            assert!(
                changes.iter().all(|(name, _)| run.state.params.declaration(name).is_ok()),
                "{context}: {}",
                handle.label
            );
        }
    }
    let count = simulation.neuron_count();
    for neuron in [0, count / 2, count.saturating_sub(1)] {
        run.snapshot(&View {
            focus: Some(neuron),
            figures: run.figure_names().iter().take(1).map(|name| (*name).to_owned()).collect(),
            page: None,
        });
    }
    for name in simulation.table_names() {
        let sheet = run.table(name).unwrap();
        assert!(sheet.rows.iter().all(|row| row.len() == sheet.columns.len()), "{context}: {name}");
    }
}

#[test]
fn declarations_are_complete() {
    assert_eq!(all().len(), 9);
    for lab in all() {
        let defaults = lab.defaults();
        (lab.check)(&defaults).unwrap();
        let mut names = HashSet::new();
        for (param, value) in defaults.iter() {
            assert!(
                names.insert(param.name.to_owned()) && names.insert(format!("caption {}", param.caption())),
                "{}: {} twice",
                lab.name,
                param.name
            );
            assert!(!param.help.is_empty(), "{}: {} has no help", lab.name, param.name);
            assert_eq!(param.kind.accept(param.name, value).as_ref(), Ok(value), "{}", lab.name);
        }
        assert!(lab.readouts.iter().all(|readout| !readout.help.is_empty()));
        assert!(presets::of(lab).count() >= 3, "{} has too few presets", lab.name);
    }
}

#[test]
fn every_scene_shows_all_that_it_declares_and_looking_changes_nothing() {
    for (name, scene) in every_scene() {
        let mut watched = Run::new(&scene).unwrap();
        let mut unwatched = watched.clone();
        watched.check_view(&View { page: scene.page.clone(), ..View::default() }).unwrap();
        for steps in [0, 1, 59] {
            watched.advance_steps(steps).unwrap();
            look_at_everything(&watched, name);
        }
        unwatched.advance_steps(60).unwrap();
        assert_eq!(watched.readouts(), unwatched.readouts(), "{name}");
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    for lab in all() {
        let [one, three] = [1, 3].map(|threads| {
            crate::experiment::sweep::pool(threads).unwrap().install(|| {
                let mut run = Run::new(&Scene::of(lab)).unwrap();
                run.advance_steps(120).unwrap();
                run.readouts()
            })
        });
        assert_eq!(one, three, "{}", lab.name);
    }
}

#[test]
fn silencing_every_neuron_changes_the_answer_in_every_lab() {
    for lab in all() {
        let mut healthy = Run::new(&Scene::of(lab)).unwrap();
        let mut lesioned = healthy.clone();
        lesioned.change(parse("lesion_fraction=1")).unwrap();
        for run in [&mut healthy, &mut lesioned] {
            run.advance_steps(300).unwrap();
        }
        assert!(healthy.simulation().inspect(0).is_some(), "{}", lab.name);
        assert_ne!(healthy.readouts(), lesioned.readouts(), "{}", lab.name);
        look_at_everything(&lesioned, lab.name);
    }
}

/// `POPSCOPE_ROUNDS` makes the search longer.
#[test]
fn random_changes_never_break_a_lab() {
    let rounds = std::env::var("POPSCOPE_ROUNDS").map_or(3, |rounds| rounds.parse().unwrap());
    for (lab, round) in all().iter().flat_map(|lab| (0..rounds).map(move |round| (lab, round))) {
        let mut generator = random::stream(round, lab.name);
        let scenes: Vec<_> = presets::of(lab).collect();
        let mut run = Run::start(&scenes.choose(&mut generator).unwrap().scene, &Task::default()).unwrap();
        for _ in 0..14 {
            let param = lab.params.choose(&mut generator).unwrap();
            let value = random_value(param, &run.state.params, &mut generator);
            let outcome = crate::error::catch_panic(|| {
                let before = run.state.params.clone();
                if let Err(error) = run.change(vec![(param.name.to_owned(), value.clone())]) {
                    assert!(matches!(error, Error::Input(_)) && run.state.params == before, "{error}");
                }
                // A cue of the preset may no longer fit, which is an error like any other.
                run.advance_steps(generator.random_range(0..60)).ok();
                look_at_everything(&run, lab.name);
                Ok(())
            });
            assert_eq!(outcome, Ok(()), "at {}={value} after: {}", param.name, run.recording().command());
        }
    }
}

#[test]
fn the_largest_sizes_together_are_refused_or_stay_small() {
    for lab in all() {
        let largest = |param: &Param| {
            let limits = param.kind.limits().filter(|limits| limits.whole && param.structural)?;
            let most = limits.nearest(limits.max);
            Some((
                param.name.to_owned(),
                param.default.as_list().map_or(most.clone(), |list| vec![most; list.len()].into()),
            ))
        };
        let changes: Vec<_> = lab.params.iter().filter_map(largest).collect();
        match Scene::of(lab).changed(&changes) {
            Err(error) => assert!(
                changes.iter().any(|(name, _)| error.to_string().contains(name)),
                "{}: {error}",
                lab.name
            ),
            Ok(scene) => {
                let memory = Run::new(&scene).unwrap().simulation().memory();
                assert!(memory.state + memory.shared < 1 << 30, "{}", lab.name);
            }
        }
    }
}

#[test]
fn memory_stays_flat_and_checkpoints_are_as_small_as_declared() {
    for lab in all() {
        // On one thread, so that the count sees everything.
        crate::experiment::sweep::pool(1).unwrap().install(|| {
            let mut run = Run::new(&Scene::of(lab)).unwrap();
            let mut held_after = |seconds: f64| {
                run.advance(seconds).unwrap();
                run.snapshot(&View::default());
                heap::held()
            };
            let (early, late) = (held_after(7.0), held_after(7.0));
            assert!(late - early < 50_000, "{} grew by {} bytes", lab.name, late - early);
            let checkpoint = run.state.simulation.clone();
            let (copied, declared) = (heap::held() - late, checkpoint.memory().state as isize);
            assert!(
                copied < declared + declared / 4 + 4000,
                "{}: {copied} bytes, and {declared} declared",
                lab.name
            );
        });
    }
}
