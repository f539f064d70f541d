//! A control changes something on every page, or says that it has no effect there.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::*;
use crate::param::{Kind, Params};
use crate::testing::brisk_snapshot;

/// A few values for a `param` that differ from the one in `params`.
fn other_values(param: &Param, params: &Params) -> Vec<Value> {
    let mut generator = random::stream(1, param.name);
    let values = match (&param.kind, &param.slider) {
        (Kind::Choice(names), _) => names.iter().map(|name| (*name).into()).collect(),
        (Kind::Choices(names), _) => vec![Value::List(vec![names[0].into()])],
        (Kind::Flag, _) => vec![true.into(), false.into()],
        (Kind::Scalar(limits), _) if limits.whole => {
            let now = params.value(param.name).as_number().unwrap();
            vec![(now + 3.0).min(limits.max).into(), (now - 1.0).max(limits.min).into()]
        }
        (Kind::Scalar(_), Some(slider)) => {
            [0.37, 0.83].map(|share| (slider.start() + share * (slider.end() - slider.start())).into()).into()
        }
        _ => (0..3).map(|_| random_value(param, params, &mut generator)).collect(),
    };
    values.into_iter().filter(|value: &Value| value != params.value(param.name)).collect()
}

/// The `lab`'s defaults with each other value of each choice that is in view, since a preset may hide a control's effect.
fn in_each_mode(lab: &Arc<Lab>) -> Vec<Scene> {
    let is_mode = |param: &&Param| !param.folded && matches!(param.kind, Kind::Choice(_));
    let scenes = |param: &Param| {
        let with = |value| Scene::of(lab).set([(param.name, value)]).ok();
        Vec::from_iter(other_values(param, &lab.defaults()).into_iter().filter_map(with))
    };
    lab.params.iter().filter(is_mode).flat_map(scenes).collect()
}

/// All that a `page` shows of a `run`, but for its warnings.
fn contents(run: &Run, page: &str) -> String {
    let snapshot = brisk_snapshot(run, &View { page: Some(page.to_owned()), ..View::default() }).unwrap();
    let figures = snapshot.figures.iter().map(|placed| {
        (&placed.figure.title, &placed.figure.note, &placed.figure.frame, &placed.figure.marks)
    });
    let readings = snapshot.shown_readouts.iter().map(|name| snapshot.reading(name));
    format!("{:?} {:?}", Vec::from_iter(figures), Vec::from_iter(readings))
}

#[test]
fn a_control_is_declared_idle_on_just_those_pages_that_it_leaves_unchanged() {
    const MOST_NEURONS: usize = 30_000;
    let mut has_effect: BTreeMap<(&str, &str, &str), bool> = BTreeMap::new();
    let scenes = chosen_scenes().map(|(_, scene)| scene).chain(chosen_labs().flat_map(in_each_mode));
    // What a circuit's knob does is up to whoever wrote it.
    for scene in scenes.filter(|scene| scene.lab.definition.is_none()) {
        let Ok(mut start) = Run::new(&scene) else { continue };
        if start.simulation().neuron_count() > MOST_NEURONS {
            continue;
        }
        start.advance_steps(100).unwrap();
        let later = |change: Option<(&str, Value)>| {
            let mut run = start.clone();
            run.set(change).and_then(|()| run.advance_steps(600)).ok().map(|()| run)
        };
        let (unchanged, params) = (LazyLock::new(|| later(None).unwrap()), &start.state.params);
        let mut expected = BTreeMap::new();
        let is_in_view = |param: &&Param| {
            !param.folded
                && (param.applies)(params)
                && !matches!(param.kind, Kind::Path(_) | Kind::Text | Kind::Names)
        };
        for param in scene.lab.params.iter().filter(is_in_view) {
            let mut pages = Vec::from_iter(start.simulation().pages().iter().map(|page| page.title));
            for value in other_values(param, params) {
                pages.retain(|page| !*has_effect.entry((scene.lab.name, param.name, *page)).or_default());
                let Some(changed) = (!pages.is_empty()).then(|| later(Some((param.name, value)))).flatten()
                else {
                    continue;
                };
                for page in &pages {
                    let differs = *expected.entry(*page).or_insert_with(|| contents(&unchanged, page))
                        != contents(&changed, page);
                    has_effect.insert((scene.lab.name, param.name, *page), differs);
                }
            }
        }
    }
    let is_declared = |lab: &str, param: &str, page: &str| {
        find(lab).unwrap().defaults().declaration(param).unwrap().idle_on.contains(&page)
    };
    has_effect.retain(|(lab, param, page), has_effect| *has_effect == is_declared(lab, param, page));
    assert!(has_effect.is_empty(), "whether each has an effect, against its declaration: {has_effect:?}");
}
