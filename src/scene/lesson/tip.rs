//! The things to try beside a scene, from `assets/tips/`. Each has a route that shows it, and says what must come of that.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use serde::Deserialize;
use toml::Spanned;

use super::read::{Conditions, Reader, RouteEntry};
use super::{Condition, FORMAT, Move, Route, Script};
use crate::param::{Kind, Param};
use crate::scene::toml_text::TomlText;
use crate::{Error, Result, Scene};

pub struct Tip {
    /// The name of the lab.
    pub lab: String,
    pub text: String,
    /// The scene of which it is true. Without one it claims nothing, and only turns to its page or its neuron.
    pub scene: Option<Scene>,
    /// The title of the page to turn to.
    pub page: Option<String>,
    /// The neuron to put in the inspector.
    pub inspected: Option<usize>,
    pub route: Route,
    #[cfg_attr(not(test), expect(dead_code, reason = "the tests hold each tip to it"))]
    pub expectation: Expectation,
}

/// What holds after a tip's route, and would not without its last change.
#[cfg_attr(not(test), expect(dead_code, reason = "the tests hold each tip to it"))]
pub struct Expectation {
    pub conditions: Vec<Condition>,
    /// The columns of the readouts that end clearly higher than they would without that change.
    pub higher: Vec<String>,
    /// The columns of the readouts that end clearly lower.
    pub lower: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TipFile {
    #[serde(rename = "format")]
    _format: i64,
    tip: Vec<TipEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TipEntry {
    text: Spanned<String>,
    #[serde(default)]
    scenes: Vec<Spanned<String>>,
    page: Option<String>,
    inspect: Option<usize>,
    route: Option<RouteEntry>,
    #[serde(default)]
    expect: Conditions,
    #[serde(default)]
    higher: Vec<String>,
    #[serde(default)]
    lower: Vec<String>,
}

/// The tips of all labs, one for each of its scenes.
pub fn tips() -> &'static [Tip] {
    static TIPS: LazyLock<Vec<Tip>> = LazyLock::new(|| {
        let files: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/tips.rs"));
        let read = |(lab, text): &(&str, &str)| {
            Tip::parse(lab, text).unwrap_or_else(|error| panic!("broken tip: {error}"))
        };
        files.iter().flat_map(read).collect()
    });
    &TIPS
}

impl Tip {
    /// The tips in the `text` of the file for the `lab` of this name.
    pub fn parse(lab: &str, text: &str) -> Result<Vec<Self>> {
        let (source, _) = TomlText::split(text, Path::new(lab))?;
        let file: TipFile = source.parse(FORMAT, || FORMAT)?;
        let mut tips = Vec::new();
        for entry in file.tip {
            let tip = |scene: Option<Scene>, route: Route, conditions: Vec<Condition>| Self {
                lab: lab.to_owned(),
                text: entry.text.get_ref().clone(),
                scene,
                page: entry.page.clone(),
                inspected: entry.inspect,
                route,
                expectation: Expectation {
                    conditions,
                    higher: entry.higher.clone(),
                    lower: entry.lower.clone(),
                },
            };
            if entry.scenes.is_empty() {
                if entry.route.is_some() {
                    return source
                        .at(entry.text.span(), Err(Error::input("a tip with a route must name its scenes")));
                }
                tips.push(tip(None, Route::default(), Vec::new()));
            }
            for name in &entry.scenes {
                let scene = source.at(name.span(), Scene::load(name.get_ref()))?;
                let reader = Reader { source: &source, scene: &scene, format: FORMAT };
                let mut reached = (Arc::clone(&scene.lab), scene.params.clone());
                let route = entry
                    .route
                    .clone()
                    .map(|route| reader.route(route, &Script::default(), &mut reached))
                    .transpose()?;
                let conditions = reader.conditions(entry.expect.clone(), &reached)?;
                tips.push(tip(Some(scene), route.unwrap_or_default(), conditions));
            }
        }
        Ok(tips)
    }

    /// Whether it is about the `present` scene: its own, in no other mode than its route leads through.
    pub fn applies_to(&self, present: &Scene) -> bool {
        let Some(own) = &self.scene else { return self.lab == present.lab.name };
        let is_set = |name: &str| {
            let sets = |next: &Move| matches!(next, Move::Set(changes) if changes.iter().any(|(set, _)| set == name));
            self.route.moves.iter().any(sets)
        };
        let is_mode = |param: &Param| matches!(param.kind, Kind::Choice(_) | Kind::Flag | Kind::Path(_));
        own.lab.name == present.lab.name
            && own.title == present.title
            && own.lab.definition_text() == present.lab.definition_text()
            && own
                .params
                .iter()
                .filter(|(param, _)| is_mode(param) && !is_set(param.name))
                .all(|(param, value)| present.params.find(param.name) == Some(value))
    }
}
