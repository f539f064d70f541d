//! Lessons: steps that each set up a scene, explain it, and ask a question or set a goal.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use serde::Deserialize;
use toml::Spanned;

use super::Scene;
use super::toml_text::{self, Assignments, TomlText};
use crate::param::Params;
use crate::sheet::flatten;
use crate::value::Changes;
use crate::{Error, Result, Value};

const MOST_STEPS: usize = 10_000;

/// `S` is the form of its scenes.
#[derive(Clone)]
#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub struct Lesson<S = Scene> {
    pub title: String,
    pub steps: Vec<Step<S>>,
}

#[derive(Clone)]
#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub struct Step<S = Scene> {
    pub title: String,
    pub text: String,
    pub scene: S,
    /// The file that the scene was read from, unless it is a lab or a preset.
    pub scene_file: Option<PathBuf>,
    /// The only controls that are shown.
    pub controls: Vec<String>,
    /// The only figures that are shown. Without any, the scene's page.
    pub figures: Vec<String>,
    /// The file and the line of `figures`, which can be checked only once the scene is built.
    pub figures_place: String,
    pub question: Option<Question>,
    pub goal: Option<Goal>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(serde::Serialize))]
pub struct Question {
    pub text: String,
    pub options: Vec<String>,
    /// The right option, counted from 1.
    pub answer: usize,
    /// Shown after the choice.
    pub why: String,
}

#[derive(Clone)]
#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub struct Goal {
    pub text: String,
    conditions: Vec<Condition>,
    /// Seconds of model time for which the conditions must hold.
    pub hold: f64,
    /// Changes that meet the goal, which "Show me" applies.
    pub solution: Changes,
    /// Shown once the goal is met.
    pub why: String,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(serde::Serialize))]
struct Condition {
    readout: Option<String>,
    param: Option<String>,
    above: Option<f64>,
    below: Option<f64>,
    /// A value to equal. "undefined" stands for a readout without a value.
    is: Option<toml::Value>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LessonFile {
    #[serde(rename = "format")]
    _format: i64,
    title: Spanned<String>,
    step: Vec<StepEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StepEntry {
    title: String,
    text: String,
    scene: Spanned<String>,
    #[serde(default)]
    set: Assignments,
    #[serde(default)]
    controls: Vec<Spanned<String>>,
    figures: Option<Spanned<Vec<String>>>,
    question: Option<Spanned<Question>>,
    goal: Option<GoalEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GoalEntry {
    text: Spanned<String>,
    require: Vec<Spanned<Condition>>,
    hold: Option<Spanned<f64>>,
    #[serde(default)]
    solution: Assignments,
    #[serde(default)]
    why: String,
}

static COURSE: LazyLock<Vec<Lesson>> = LazyLock::new(|| {
    let files: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/lessons.rs"));
    let lesson = |(name, text): &(&str, &str)| {
        Lesson::parse(text, Path::new(name)).unwrap_or_else(|error| panic!("broken lesson: {error}"))
    };
    files.iter().map(lesson).collect()
});

/// The lessons in `assets/lessons/`, in the order of their file names.
pub fn course() -> &'static [Lesson] {
    &COURSE
}

/// What a TOML file turns out to hold.
#[derive(Clone)]
#[cfg_attr(test, derive(serde::Serialize, serde::Deserialize))]
pub enum Document<S = Scene> {
    Scene(Box<S>),
    Lesson(Lesson<S>),
}

impl<S> Document<S> {
    /// The same document, with each of its scenes in another form.
    pub fn convert<T>(self, convert: impl Fn(S) -> Result<T>) -> Result<Document<T>> {
        let convert_step = |step: Step<S>| {
            let Step { title, text, scene, scene_file, controls, figures, figures_place, question, goal } =
                step;
            Ok(Step {
                title,
                text,
                scene: convert(scene)?,
                scene_file,
                controls,
                figures,
                figures_place,
                question,
                goal,
            })
        };
        Ok(match self {
            Self::Scene(scene) => Document::Scene(Box::new(convert(*scene)?)),
            Self::Lesson(Lesson { title, steps }) => {
                let steps = steps.into_iter().map(convert_step).collect::<Result<_>>()?;
                Document::Lesson(Lesson { title, steps })
            }
        })
    }
}

impl Document {
    pub fn open(path: &Path) -> Result<Self> {
        let text = toml_text::read(path)?;
        let (head, _) = TomlText::split(&text, path)?;
        let is_lesson = match head.text.parse::<toml::Table>() {
            Ok(table) => table.contains_key("step"),
            Err(_) => text.contains("[[step]]"),
        };
        if is_lesson {
            return Lesson::parse(&text, path).map(Self::Lesson);
        }
        Ok(Self::Scene(Box::new(Scene::parse(&text, path)?)))
    }
}

impl Lesson {
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let (source, cues) = TomlText::split(text, path)?;
        let file: LessonFile = source.parse()?;
        if let Some(cues) = cues.first() {
            return cues
                .at(0..0, Err(Error::input("a lesson has no cues. Put them in the scene file of a step")));
        }
        if !(1..=MOST_STEPS).contains(&file.step.len()) {
            let cause = format!("a lesson needs at least one [[step]], and can have {MOST_STEPS}");
            return source.at(file.title.span(), Err(Error::Input(cause)));
        }
        let steps = file.step.into_iter().map(|entry| read_step(&source, entry)).collect::<Result<_>>()?;
        Ok(Self { title: file.title.into_inner(), steps })
    }
}

fn read_step(source: &TomlText<'_>, entry: StepEntry) -> Result<Step> {
    let scene = source.at(entry.scene.span(), Scene::load_near(entry.scene.get_ref(), source.folder()))?;
    let changes = source.changes(&scene.params, &entry.set)?;
    let scene = source.at(entry.scene.span(), scene.changed(&changes))?;
    let control = |name: &Spanned<String>| {
        source.at(name.span(), scene.params.declaration(name.get_ref()))?;
        Ok(name.get_ref().clone())
    };
    if let Some(question) = &entry.question {
        let Question { answer, options, .. } = question.get_ref();
        if !(1..=options.len()).contains(answer) {
            let message =
                format!("answer must be from 1 to {}, the number of options, not {answer}", options.len());
            return source.at(question.span(), Err(Error::Input(message)));
        }
    }
    Ok(Step {
        scene_file: Scene::file_of(entry.scene.get_ref(), source.folder()),
        title: entry.title,
        text: entry.text.trim().to_owned(),
        controls: entry.controls.iter().map(control).collect::<Result<_>>()?,
        figures_place: source.place(entry.figures.as_ref().map_or(entry.scene.span(), Spanned::span)),
        figures: entry.figures.map(Spanned::into_inner).unwrap_or_default(),
        question: entry.question.map(Spanned::into_inner),
        goal: entry.goal.map(|goal| read_goal(source, &scene, goal)).transpose()?,
        scene,
    })
}

fn read_goal(source: &TomlText<'_>, scene: &Scene, entry: GoalEntry) -> Result<Goal> {
    if entry.require.is_empty() {
        return source.at(entry.text.span(), Err(Error::input("a goal must require something")));
    }
    let solution = source.changes(&scene.params, &entry.solution)?;
    source.at(entry.text.span(), scene.lab.change(&scene.params, &solution))?;
    let hold = entry.hold.map(|hold| source.at(hold.span(), super::check_time("hold", *hold.get_ref())));
    let condition = |entry: Spanned<Condition>| source.at(entry.span(), entry.into_inner().checked(scene));
    Ok(Goal {
        conditions: entry.require.into_iter().map(condition).collect::<Result<_>>()?,
        text: entry.text.into_inner(),
        hold: hold.transpose()?.unwrap_or(0.5),
        solution,
        why: entry.why,
    })
}

impl Goal {
    /// Whether every condition holds at this moment.
    pub fn holds(&self, params: &Params, readings: &[(impl AsRef<str>, Value)]) -> bool {
        self.conditions.iter().all(|condition| condition.holds(params, readings))
    }
}

impl Condition {
    fn checked(mut self, scene: &Scene) -> Result<Self> {
        if self.above.is_none() && self.below.is_none() && self.is.is_none() {
            return Err(Error::input("a condition needs `above`, `below` or `is`"));
        }
        match (&self.readout, &self.param) {
            (Some(name), None) => {
                let names = || scene.lab.readouts.iter().map(|readout| readout.name);
                // A column, such as output_1, names one part of a readout.
                if !names().chain(scene.lab.columns()).any(|known| known == name) {
                    return Err(Error::unknown("readout", name, names()));
                }
            }
            (None, Some(name)) => {
                let kind = &scene.params.declaration(name)?.kind;
                self.is = self
                    .is
                    .map(|value| kind.accept(name, &Value::from_toml(value)))
                    .transpose()?
                    .map(|value| value.to_toml());
            }
            _ => return Err(Error::input("a condition needs either `readout` or `param`")),
        }
        Ok(self)
    }

    fn holds(&self, params: &Params, readings: &[(impl AsRef<str>, Value)]) -> bool {
        let value = match (&self.param, &self.readout) {
            (Some(name), _) => Some(params.value(name).clone()),
            (_, wanted) => readings.iter().find_map(|(name, value)| {
                let name = name.as_ref();
                let wanted = wanted.as_deref().filter(|wanted| wanted.starts_with(name))?;
                let part = || {
                    flatten(name, value).into_iter().find(|(part, _)| part == wanted).map(|(_, value)| value)
                };
                if wanted == name { Some(value.clone()) } else { part() }
            }),
        };
        let Some(value) = value else { return false };
        // A vector counts by its length.
        let size =
            value.as_number().or_else(|| Some(value.as_numbers()?.iter().map(|x| x * x).sum::<f64>().sqrt()));
        let equals = |wanted: &toml::Value| match Value::from_toml(wanted.clone()).as_number() {
            Some(number) => value.as_number() == Some(number),
            None => value.to_toml() == *wanted,
        };
        self.is.as_ref().is_none_or(equals)
            && self.above.is_none_or(|bound| size.is_some_and(|size| size > bound))
            && self.below.is_none_or(|bound| size.is_some_and(|size| size < bound))
    }
}
