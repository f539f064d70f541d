//! Holds the labs against every name, choice and limit that has been released.

use std::collections::BTreeMap;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use serde::Deserialize;

use crate::labs::{self, Lab};
use crate::param::{Kind, Param};
use crate::{Run, Scene, Value};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ReleasedLab {
    readouts: Vec<String>,
    columns: Vec<String>,
    tables: Vec<String>,
    params: BTreeMap<String, ReleasedParam>,
    scenes: BTreeMap<String, ReleasedScene>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ReleasedParam {
    kind: String,
    default: toml::Value,
    min: Option<f64>,
    max: Option<f64>,
    #[serde(default)]
    choices: Vec<String>,
    lengths: Option<[usize; 2]>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ReleasedScene {
    pages: Vec<String>,
    figures: Vec<String>,
}

fn released() -> Vec<(&'static Arc<Lab>, ReleasedLab)> {
    let by_name: BTreeMap<String, ReleasedLab> =
        toml::from_str(include_str!("../../../tests/fixtures/released/names.toml")).unwrap();
    by_name.into_iter().map(|(name, released)| (labs::find(&name).unwrap(), released)).collect()
}

#[track_caller]
fn assert_kept(released: &[String], present: &[&str], context: &str) {
    let gone: Vec<_> = released.iter().filter(|name| !present.contains(&name.as_str())).collect();
    assert!(gone.is_empty(), "{context}: {gone:?} are gone");
}

/// A parameter may come to allow more, and never less.
fn assert_allows_as_much(param: &Param, released: &ReleasedParam, context: &str) {
    assert_eq!(param.kind.name(), released.kind, "{context}");
    if let (Some(min), Some(max)) = (released.min, released.max) {
        let limits = param.kind.limits().unwrap();
        assert!(limits.min <= min && limits.max >= max, "{context}: {limits:?}");
    }
    if let Kind::Choice(choices) | Kind::Choices(choices) = &param.kind {
        assert_kept(&released.choices, choices, context);
    }
    if let Kind::Vector { lengths, .. } | Kind::Matrix { sizes: lengths, .. } = &param.kind {
        let ends = released.lengths.unwrap();
        assert!(ends.iter().all(|length| lengths.contains(length)), "{context}: {lengths:?}");
    }
}

#[test]
fn every_parameter_keeps_its_kind_default_limits_and_choices() {
    let mut count = 0;
    for (lab, released) in released() {
        let defaults = lab.defaults();
        for (name, was) in &released.params {
            let context = format!("{}: {name}", lab.name);
            assert_allows_as_much(defaults.declaration(name).unwrap(), was, &context);
            assert_eq!(*defaults.value(name), Value::from_toml(was.default.clone()), "{context}");
            count += 1;
        }
    }
    assert_eq!(count, 190);
}

#[test]
fn every_readout_column_and_table_keeps_its_name() {
    for (lab, released) in released() {
        let readouts: Vec<_> = lab.readouts.iter().map(|readout| readout.name).collect();
        assert_kept(&released.readouts, &readouts, lab.name);
        assert_kept(&released.columns, &lab.columns().collect::<Vec<_>>(), lab.name);
        assert_kept(&released.tables, &Run::new(&Scene::of(lab)).unwrap().table_names(), lab.name);
    }
}

#[test]
fn every_preset_keeps_its_name_and_those_of_its_pages_and_figures() {
    for (lab, released) in released() {
        for (name, was) in &released.scenes {
            let run = Run::new(&Scene::named(name).expect(name)).unwrap();
            let pages: Vec<_> = run.simulation().pages().iter().map(|page| page.title).collect();
            assert_eq!(run.lab().name, lab.name);
            assert_kept(&was.pages, &pages, name);
            assert_kept(&was.figures, &run.figure_names(), name);
        }
    }
}

#[test]
fn every_released_lab_has_a_lesson() {
    for (lab, _) in released() {
        let mut course = crate::scene::lesson::course().iter();
        assert!(course.any(|lesson| lesson.steps[0].scene.lab.name == lab.name), "{}", lab.name);
    }
}

/// A scene refers to its lab, so a closure in a lab could take these from it.
const _: () = {
    const fn has_auto_traits<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    has_auto_traits::<Scene>();
};
