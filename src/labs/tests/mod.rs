//! What holds for every lab.

mod idle;
mod ink;
mod memory;
mod reference;
mod released;
mod settling;
mod tables;

use std::collections::HashSet;
use std::sync::LazyLock;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::engine::View;
use crate::figure::{Figure, Frame};
use crate::param::Param;
use crate::scene::presets;
use crate::sheet::flatten;
use crate::testing::{chosen_labs, chosen_scenes, non_finite, on_threads, parse, random_value};
use crate::{Run, Scene, Task, Value, random};

/// The lab of docs/adding-a-lab.md, which the program does not have.
static EXAMPLE: LazyLock<Arc<Lab>> = LazyLock::new(|| example::lab().into());

fn under_test() -> impl Iterator<Item = &'static Arc<Lab>> {
    chosen_labs().chain([&*EXAMPLE])
}

/// Computes every figure, readout and table, and checks them against the declarations.
fn look_at_everything(run: &Run, context: &str) {
    let simulation = run.simulation();
    check_readouts(run, context);
    check_populations(run, context);
    for name in run.figure_names() {
        let context = format!("{context}, figure {name}");
        check_figure(run, &simulation.figure(name).expect(&context), &context);
    }
    let count = simulation.neuron_count();
    for neuron in [0, count / 2, count.saturating_sub(1)] {
        run.glance(&View { focus: Some(neuron), ..View::default() });
    }
    for name in run.table_names() {
        let sheet = run.table(name).unwrap();
        assert_unique(sheet.columns.clone(), run.lab());
        assert!(sheet.rows.iter().all(|row| row.len() == sheet.columns.len()), "{context}: {name}");
    }
}

fn check_populations(run: &Run, context: &str) {
    let populations = run.simulation().populations();
    assert_eq!(populations.neuron_count(), run.simulation().neuron_count(), "{context}");
    assert_unique(populations.0.iter().map(|population| &population.name), run.lab());
    for population in &populations.0 {
        let (name, count, activity) = (&population.name, population.neuron_count(), population.activity());
        assert!(
            activity.len() == count && activity.iter().all(|value| value.is_finite()),
            "{context}: the activity of {name}"
        );
        let preference = count.checked_sub(1).map(|last| population.preference(last)).unwrap_or_default();
        assert!(preference.len() <= population.quantities.len(), "{context}: {name} prefers {preference:?}");
        assert!(preference.iter().all(|value| value.is_finite()), "{context}: {name} prefers {preference:?}");
    }
}

fn check_readouts(run: &Run, context: &str) {
    let hidden_before = non_finite::count();
    let readings = run.present_readouts().unwrap();
    assert_eq!(non_finite::count(), hidden_before, "{context}: NaN or infinity in {readings:?}");
    for (name, value) in readings {
        let readout = run.lab().readouts.iter().find(|readout| readout.name == name).unwrap();
        let is_list = readout.columns.contains(&format!("{name}_1"));
        for (part, value) in flatten(name, &value) {
            let is_undefined = value == Value::Undefined;
            assert!(!(is_undefined && is_list && part != name), "{context}: {part} is not a number");
            let has_column = is_undefined || readout.columns.is_empty() || readout.columns.contains(&part);
            assert!(has_column, "{context}: {part} has no column");
        }
    }
}

/// NaN in a mark is a gap, but a frame must have a size.
fn check_figure(run: &Run, figure: &Figure, context: &str) {
    assert!(!figure.title.is_empty(), "{context}");
    let extents = match &figure.frame {
        Frame::Chart { x, y, .. } => vec![x.max - x.min, y.max - y.min],
        Frame::Polar { radius } => vec![*radius],
        Frame::Space(scenery) => vec![scenery.radius],
        Frame::Diagram { size, .. } => size.to_vec(),
        Frame::Table(_) => Vec::new(),
    };
    assert!(extents.iter().all(|extent| extent.is_finite()), "{context}: {extents:?}");
    let params = &run.state.params;
    for handle in &figure.handles {
        let changes = run.lab().drag(params, &handle.grip, handle.measure(handle.at));
        assert!(!changes.is_empty(), "{context}: the blueprint lacks the grip {}", handle.grip);
        assert!(changes.iter().all(|(name, _)| params.declaration(name).is_ok()), "{context}: {changes:?}");
    }
}

#[track_caller]
fn assert_unique<T: Into<String>>(names: impl IntoIterator<Item = T>, lab: &Lab) {
    let mut seen = HashSet::new();
    for name in names.into_iter().map(T::into) {
        assert!(seen.insert(name.clone()), "{}: {name} is there twice", lab.name);
    }
}

#[test]
fn declarations_are_complete() {
    for lab in under_test() {
        let defaults = lab.change(&lab.defaults(), &[]).unwrap();
        assert_unique(lab.params.iter().map(|param| param.name), lab);
        assert_unique(lab.params.iter().map(Param::caption), lab);
        assert_unique(lab.readouts.iter().map(|readout| readout.name), lab);
        // The columns of `run --csv`.
        assert_unique(lab.columns().chain(["time"]), lab);
        for (param, value) in defaults.iter() {
            assert!(!param.help.is_empty(), "{}: {} has no help", lab.name, param.name);
            assert_eq!(param.kind.accept(param.name, value).as_ref(), Ok(value), "{}", lab.name);
        }
        assert!(lab.readouts.iter().all(|readout| !readout.help.is_empty()));
    }
    for lab in all() {
        let first = presets::of(lab).next().map(|preset| preset.name);
        assert_eq!(first, Some(lab.opening), "{} must open on one of its presets", lab.name);
    }
}

#[test]
fn every_scene_shows_all_that_it_declares_and_looking_changes_nothing() {
    for (name, scene) in chosen_scenes().chain([(EXAMPLE.name, Scene::of(&EXAMPLE))]) {
        let mut watched = Run::new(&scene).unwrap();
        let mut unwatched = watched.clone();
        watched.check_view(&View { page: scene.page.clone(), ..View::default() }).unwrap();
        assert_unique(watched.simulation().pages().iter().map(|page| page.title), &scene.lab);
        for steps in [0, 1, 59] {
            watched.advance_steps(steps).unwrap();
            look_at_everything(&watched, name);
        }
        unwatched.advance_steps(60).unwrap();
        assert_eq!(watched.readouts(), unwatched.readouts(), "{name}");
    }
}

#[test]
fn slow_work_gets_done_and_changes_no_readout() {
    for lab in under_test() {
        // The usual circuit is too large for a quick phase diagram.
        let scene = if lab.definition.is_some() {
            Scene::load("circuit-ring-phases").unwrap()
        } else {
            Scene::of(lab)
        };
        let run = Run::new(&scene).unwrap();
        let readouts = run.readouts().unwrap();
        let everything =
            View { figures: run.figure_names().into_iter().map(str::to_owned).collect(), ..View::default() };
        run.snapshot(&everything).unwrap();
        assert!(run.pending_work(&everything).is_empty(), "{}", lab.name);
        look_at_everything(&run, lab.name);
        assert_eq!(run.readouts(), Ok(readouts), "{}", lab.name);
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    for lab in under_test() {
        let [one, three] = [1, 3].map(|threads| {
            on_threads(threads, || {
                let mut run = Run::new(&Scene::of(lab)).unwrap();
                run.advance_steps(120).unwrap();
                run.readouts().unwrap()
            })
        });
        assert_eq!(one, three, "{}", lab.name);
    }
}

#[test]
fn silencing_every_neuron_changes_the_answer_in_every_lab() {
    for lab in under_test() {
        let mut healthy = Run::new(&Scene::of(lab)).unwrap();
        let mut lesioned = healthy.clone();
        lesioned.change(parse("lesion_fraction=1")).unwrap();
        for run in [&mut healthy, &mut lesioned] {
            run.advance_steps(300).unwrap();
        }
        assert!(healthy.simulation().inspect(0).is_some(), "{}", lab.name);
        assert_ne!(healthy.readouts().unwrap(), lesioned.readouts().unwrap(), "{}", lab.name);
        look_at_everything(&lesioned, lab.name);
    }
}

#[test]
fn a_lesion_of_one_populations_neurons_silences_that_population() {
    let modes = [
        ("reach", "mode=gain-field"),
        ("motion", "topic=place-cells"),
        ("population-projection", ""),
        ("circuit-basis-functions", ""),
    ];
    let scenes = under_test()
        .map(Scene::of)
        .chain(modes.map(|(name, settings)| crate::testing::scene(name, settings)));
    for scene in scenes {
        let mut healthy = Run::new(&scene).unwrap();
        healthy.advance_steps(60).unwrap();
        let populations = healthy.simulation().populations();
        let activity = |run: &Run, place: usize| run.simulation().populations().0[place].activity();
        assert!(activity(&healthy, 0).iter().any(|value| *value != 0.0), "{}", scene.lab.name);
        for (place, population) in populations.0.iter().enumerate() {
            let first = populations.first_of(&population.name);
            let mut run = healthy.clone();
            run.change(vec![LESION.to((first..first + population.neuron_count()).collect())]).unwrap();
            run.advance_steps(1).and_then(|()| run.readouts()).unwrap();
            assert!(
                activity(&run, place).iter().all(|value| *value == 0.0),
                "{}: {}",
                scene.lab.name,
                population.name
            );
            let is_first_spared = place == 0 || activity(&run, 0).iter().any(|value| *value != 0.0);
            assert!(is_first_spared, "{}: {}", scene.lab.name, population.name);
        }
    }
}

/// `POPSCOPE_ROUNDS` makes the search longer.
#[test]
fn random_changes_never_break_a_lab() {
    let rounds = std::env::var("POPSCOPE_ROUNDS").map_or(3, |rounds| rounds.parse().unwrap());
    for (lab, round) in under_test().flat_map(|lab| (0..rounds).map(move |round| (lab, round))) {
        let mut generator = random::stream(round, lab.name);
        let presets: Vec<_> = presets::of(lab).collect();
        let scene =
            presets.choose(&mut generator).map_or_else(|| Scene::of(lab), |preset| preset.scene.clone());
        let mut run = Run::start(&scene, &Task::default()).unwrap();
        for _ in 0..14 {
            let param = scene.lab.params.choose(&mut generator).unwrap();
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
            assert_eq!(
                outcome,
                Ok(()),
                "at {}={value} after: {}",
                param.name,
                run.recording().command(crate::scene::Shell::Posix)
            );
        }
    }
}
