//! Lessons: steps that each set up a scene, explain it, and ask for a prediction or set a goal.

mod condition;
mod question;
mod read;
mod route;
mod staging;
mod tip;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

pub use condition::Condition;
pub use question::{Answer, Question};
pub use route::{Move, Route, Trial};
pub use staging::Staging;
pub use tip::{Tip, tips};

use super::Scene;
use super::toml_text::{self, TomlText};
use crate::labs::{LESION, LESION_FRACTION};
use crate::param::{Param, Params};
use crate::value::Changes;
use crate::{Result, Value};

/// The format of the lesson files that this version writes, and the newest that it reads.
pub const FORMAT: i64 = 2;

/// A lesson's cover and its steps. `S` is the form of its scenes.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Lesson<S = Scene> {
    pub cover: Cover,
    pub steps: Vec<Step<S>>,
}

/// What a lesson says before its first step and after its last. Any of it but the title may be empty.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Cover {
    pub title: String,
    pub teaches: String,
    pub summary: String,
    pub reading: Vec<String>,
    pub is_advanced: bool,
}

#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Step<S = Scene> {
    pub scene: S,
    pub script: Script,
}

impl Step {
    /// The controls that the step shows: those that it names, and any knobs among the `params` that the student has added.
    pub fn controls_among<'a>(&self, params: &'a Params) -> Vec<&'a Param> {
        let named = self.script.controls.iter().filter_map(|name| params.declaration(name).ok());
        let is_added =
            |param: &&Param| self.script.is_editable && self.scene.params.find(param.name).is_none();
        named.chain(params.iter().map(|(param, _)| param).filter(is_added)).collect()
    }
}

/// All of a step but its scene. A `place` is a file and a line, for what can be checked only by running.
#[derive(Clone, Default)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Script {
    pub title: String,
    pub text: String,
    pub place: String,
    /// The file that the scene was read from, unless it is a lab or a preset.
    pub scene_file: Option<PathBuf>,
    /// The only controls that are shown.
    pub controls: Vec<String>,
    /// The only figures that are shown. Without any, the scene's page is shown.
    pub figures: Vec<String>,
    pub figures_place: String,
    pub staging: Staging,
    /// Whether the student may edit the circuit.
    pub is_editable: bool,
    /// Whether Restart brings back the step's own values, and does not keep the student's.
    pub resets_on_restart: bool,
    /// What the text says of the scene as it starts.
    pub expected: Vec<Condition>,
    pub download: Option<Download>,
    pub question: Option<Question>,
    pub goal: Option<Goal>,
}

/// A data file that the student is to fetch and open.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Download {
    pub name: String,
    /// The https address of the file.
    pub link: String,
    /// The changes of parameters that are made together with the choice of the file.
    pub changes: Changes,
}

impl Download {
    /// Whether `path` is this file. A browser may add to the name, as in `data (1).mat`.
    pub fn is_at(&self, path: &Path) -> bool {
        let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        stem(path).starts_with(&stem(Path::new(&self.name)))
    }
}

#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Goal {
    pub text: String,
    pub place: String,
    conditions: Vec<Condition>,
    /// The runs of the student's own network that must each end as they ask.
    pub trials: Vec<Trial>,
    /// The lesion's parameters that the step does not offer, with their values at its start.
    untouched: Changes,
    /// Seconds of model time for which the conditions must hold.
    pub hold: f64,
    /// The hints, which are given one by one, before "Show me".
    pub hints: Vec<String>,
    /// What the text says to do, which "Show me" plays. It may have no moves.
    pub route: Route,
    pub wrong_routes: Vec<Route>,
    /// The controls that may meet the goal at an end of their sliders.
    pub fair_ends: Vec<String>,
    /// The explanation that is shown once the goal is met.
    pub why: String,
}

impl Goal {
    /// Whether every condition holds at this moment. The trials are judged apart.
    pub fn holds(&self, params: &Params, readings: &[(impl AsRef<str>, Value)]) -> bool {
        !self.has_unrelated_lesion(params)
            && self.conditions.iter().all(|condition| condition.holds(params, readings))
    }

    /// Whether the lesion has been changed in a step that is not about lesions. The brush is always in reach.
    pub fn has_unrelated_lesion(&self, params: &Params) -> bool {
        self.untouched.iter().any(|(name, value)| params.value(name) != value)
    }

    /// The value of everything that the goal looks at, in words.
    pub fn evidence(&self, params: &Params, readings: &[(impl AsRef<str>, Value)]) -> String {
        self.conditions
            .iter()
            .map(|condition| condition.evidence(params, readings))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

/// Judges a goal over time.
#[derive(Clone, Copy, Default)]
pub struct Stopwatch {
    /// The model time since which the conditions have held, in seconds.
    pub since: Option<f64>,
}

impl Stopwatch {
    /// Takes whether the conditions hold `now`, and tells whether they have for `hold` seconds.
    pub fn has_held(&mut self, holds: bool, now: f64, hold: f64) -> bool {
        self.since = holds.then(|| self.since.unwrap_or(now).min(now));
        self.since.is_some_and(|since| now - since >= hold)
    }
}

impl Script {
    /// Keeps those of a dragged handle's `changes` that the step allows. A step that chooses its handles lets them
    /// change only its controls.
    pub fn allowed(&self, mut changes: Changes) -> Changes {
        if self.staging.handles.is_some() {
            changes.retain(|(name, _)| self.controls.contains(name));
        }
        changes
    }

    /// The step's staging, which depends on whether its question `is_answered`.
    pub fn staged(&self, is_answered: bool) -> Staging {
        match self.question.as_ref().filter(|question| question.comes_first && !is_answered) {
            Some(question) => {
                Staging { handles: Some(Vec::new()), hidden: question.hidden.clone(), ..self.staging.clone() }
            }
            None => self.staging.clone(),
        }
    }

    fn lesion_untouched(&self, params: &Params) -> Changes {
        let names = [LESION.name(), LESION_FRACTION.name()];
        let is_offered = names.iter().any(|name| self.controls.iter().any(|control| control == name));
        let kept = names.into_iter().filter(|_| !is_offered);
        kept.map(|name| (name.to_owned(), params.value(name).clone())).collect()
    }
}

/// Each built-in lesson's name, such as `02-population-vector`, and its text.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/lessons.rs"));

static COURSE: LazyLock<Vec<Lesson>> = LazyLock::new(|| {
    let lesson = |(name, text): &(&str, &str)| {
        Lesson::parse(text, Path::new(name)).unwrap_or_else(|error| panic!("broken lesson: {error}"))
    };
    FILES.iter().map(lesson).collect()
});

/// The lessons in `assets/lessons/`, in the order of their file names.
pub fn course() -> &'static [Lesson] {
    &COURSE
}

/// The names of the course's lessons, without their numbers.
pub fn names() -> impl Iterator<Item = &'static str> + Clone {
    FILES.iter().map(|(file, _)| file.split_once('-').map_or(*file, |(_, name)| name))
}

/// The index of the course's lesson of this `title`.
pub fn index_of(title: &str) -> Option<usize> {
    course().iter().position(|lesson| lesson.cover.title == title)
}

/// The course's lesson of this `title`.
pub fn titled(title: &str) -> Option<&'static Lesson> {
    index_of(title).map(|index| &course()[index])
}

/// The course's lesson of this name or number.
pub fn named(name: &str) -> Option<&'static Lesson> {
    let by_number = || name.parse::<usize>().ok()?.checked_sub(1);
    course().get(names().position(|known| known == name).or_else(by_number)?)
}

/// What a TOML file turns out to hold.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Document<S = Scene> {
    Scene(Box<S>),
    Lesson(Lesson<S>),
}

impl<S> Document<S> {
    /// This document, with each of its scenes in another form.
    pub fn convert<T>(self, convert: impl Fn(S) -> Result<T>) -> Result<Document<T>> {
        let convert_step = |Step { scene, script }: Step<S>| Ok(Step { scene: convert(scene)?, script });
        Ok(match self {
            Self::Scene(scene) => Document::Scene(Box::new(convert(*scene)?)),
            Self::Lesson(Lesson { cover, steps }) => {
                let steps = steps.into_iter().map(convert_step).collect::<Result<_>>()?;
                Document::Lesson(Lesson { cover, steps })
            }
        })
    }
}

impl Document {
    pub fn open(path: &Path) -> Result<Self> {
        let text = toml_text::read(path)?;
        let (head, _) = TomlText::split(&text, path)?;
        let is_lesson = match head.text.parse::<toml::Table>() {
            // A misspelt `step` is a fault of a lesson, and not one of a scene.
            Ok(table) => {
                table.contains_key("step")
                    || !table.contains_key("lab")
                        && table.keys().any(|key| key.to_lowercase().starts_with("step"))
            }
            Err(_) => text.contains("[[step]]"),
        };
        if is_lesson {
            return Lesson::parse(&text, path).map(Self::Lesson);
        }
        Ok(Self::Scene(Box::new(Scene::parse(&text, path)?)))
    }
}
