//! Every tip is true in every scene that offers it.

use rayon::prelude::*;

use crate::engine::{Session, View};
use crate::scene::lesson::{Move, Route, Tip, tips};
use crate::sheet::flatten;
use crate::{Run, Scene, Task};

/// The factor by which a readout must differ to be clearly higher or lower.
const CLEARLY: f64 = 1.2;

/// The run after a `route`, at the window's pace. With `skipped`, the move of that index is left out, but takes its time.
fn played(scene: &Scene, route: &Route, skipped: Option<usize>) -> Run {
    let task = Task::default();
    let mut session = Session::start(scene, 0, &task).unwrap();
    let wait = |session: &mut Session, seconds: f64| session.advance(scene.lab.steps_in(seconds)).unwrap();
    for (index, (next, pauses)) in route.paced().enumerate() {
        wait(&mut session, if pauses { Route::pause(scene.speed) } else { 0.0 });
        match next {
            _ if Some(index) == skipped => {}
            Move::Set(changes) | Move::Drag { changes, .. } => session.change(changes.clone()).unwrap(),
            Move::Wait(seconds) => wait(&mut session, *seconds),
            Move::Finish => {
                while let steps @ 1.. = session.run.steps_to_end() {
                    session.advance(steps).unwrap();
                }
            }
            Move::Restart => session = Session::start(&session.timeline.latest, 0, &task).unwrap(),
        }
    }
    session.run
}

/// A readout's number, or a vector's length.
fn size_of(run: &Run, column: &str) -> f64 {
    let readings = run.present_readouts().unwrap();
    let mut parts = readings.iter().flat_map(|(name, value)| {
        flatten(name, value).into_iter().chain([((*name).to_owned(), value.clone())])
    });
    let value = parts.find(|(name, _)| name == column).map(|(_, value)| value);
    let length = |numbers: Vec<f64>| numbers.iter().map(|x| x * x).sum::<f64>().sqrt();
    value.and_then(|value| value.as_number().or_else(|| value.as_numbers().map(length))).unwrap_or(f64::NAN)
}

fn faults(tip: &Tip) -> Vec<String> {
    let opening = || crate::scene::presets::opening(crate::labs::find(&tip.lab).unwrap());
    let scene = tip.scene.clone().unwrap_or_else(opening);
    let run = played(&scene, &tip.route, None);
    let mut faults = Vec::from_iter(
        run.check_view(&View { page: tip.page.clone(), ..View::default() })
            .err()
            .map(|error| error.to_string()),
    );
    if tip.inspected.is_some_and(|neuron| run.simulation().inspect(neuron).is_none()) {
        faults.push("there is no such neuron".to_owned());
    }
    let expected = &tip.expectation;
    let unmet = |run: &Run| {
        let readings = run.present_readouts().unwrap();
        let unmet =
            expected.conditions.iter().find(|condition| !condition.holds(&run.state.params, &readings))?;
        Some(unmet.shortfall(run.lab(), &run.state.params, &readings))
    };
    faults.extend(unmet(&run));
    let last_change =
        tip.route.moves.iter().rposition(|next| matches!(next, Move::Set(_) | Move::Drag { .. }));
    if let Some(last) = last_change.or(tip.route.moves.len().checked_sub(1)) {
        let control = played(&scene, &tip.route, Some(last));
        for (columns, [more, less]) in
            [(&expected.higher, [&run, &control]), (&expected.lower, [&control, &run])]
        {
            let is_wrong = |column: &&String| {
                size_of(more, column)
                    .partial_cmp(&(CLEARLY * size_of(less, column)))
                    .is_none_or(|order| order.is_le())
            };
            let fault = |column: &String| {
                format!(
                    "{column} is {}, and {} without the change",
                    size_of(&run, column),
                    size_of(&control, column)
                )
            };
            faults.extend(columns.iter().filter(is_wrong).map(fault));
        }
        if expected.higher.is_empty() && expected.lower.is_empty() && unmet(&control).is_none() {
            faults.push("it is as expected without its last change too".to_owned());
        }
    }
    faults.into_iter().map(|fault| format!("{}, \"{}\": {fault}", scene.title, tip.text)).collect()
}

#[test]
fn every_tip_holds_in_each_of_its_scenes_and_only_by_its_last_change() {
    // The files are read anew, so that a tip can be tried without a build.
    let text = |lab: &str| {
        std::fs::read_to_string(format!("{}/assets/tips/{lab}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    let of_lab = |lab: &str| {
        let read = Tip::parse(lab, &text(lab)).unwrap_or_else(|error| panic!("{error}"));
        assert!(
            read.iter()
                .any(|tip| tip.applies_to(&crate::scene::presets::opening(crate::labs::find(lab).unwrap()))),
            "{lab}"
        );
        read
    };
    let read = Vec::from_iter(crate::testing::chosen_labs().flat_map(|lab| of_lab(lab.name)));
    let faults: Vec<String> = read.par_iter().flat_map_iter(faults).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_false_tip_and_one_that_proves_nothing_are_found_out() {
    let faults_of = |rest: &str| {
        let text = format!(
            "format = 2\n[[tip]]\ntext = 'Take h below zero.'\nscenes = ['attractor']\nroute = [{{ set = {{ h = -0.1 }} }}, {{ wait = 1 }}]\n{rest}"
        );
        faults(&Tip::parse("attractor", &text).unwrap()[0]).join(" ")
    };
    assert_eq!(faults_of("lower = ['beta']"), "");
    assert!(faults_of("higher = ['beta']").contains("without the change"));
    assert!(faults_of("expect = [{ readout = 'beta', below = 0.01 }]").contains("should be below 0.01"));
    assert!(
        faults_of("expect = [{ readout = 'beta', above = 0.01 }]").contains("without its last change too")
    );
}

#[test]
fn a_tip_is_offered_only_in_its_scene_and_its_mode() {
    let tip = tips().iter().find(|tip| tip.lab == "population" && tip.scene.is_some()).unwrap();
    let own = tip.scene.clone().unwrap();
    let changed = |text: &str| own.clone().changed(&crate::testing::parse(text)).unwrap();
    assert!(tip.applies_to(&own) && tip.applies_to(&changed("amplitude=2")));
    assert!(
        !tip.applies_to(&changed("noise=poisson"))
            && !tip.applies_to(&Scene::load("population-falls-silent").unwrap())
    );
}
