//! Lesson files. Format 2 has every key of format 1, with the same meaning.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

use super::condition::readout_names;
use super::staging::Trim;
use super::{
    Answer, Condition, Cover, Download, FORMAT, Goal, Lesson, Move, Question, Route, Script, Staging, Step,
    Trial,
};
use crate::figure::Point;
use crate::labs::Lab;
use crate::param::Params;
use crate::scene::toml_text::{Assignments, TomlText};
use crate::scene::{after_cue, check_time};
use crate::{Error, Result, Scene};

const MOST_STEPS: usize = 10_000;

/// How long a goal's conditions must hold unless the lesson says otherwise, in seconds of model time.
const USUAL_HOLD: f64 = 0.5;

/// The lab and its parameters, as the moves so far have left them.
pub(super) type Reached = (Arc<Lab>, Params);
type Names = Vec<Spanned<String>>;
pub(super) type Conditions = Vec<Spanned<Condition>>;
pub(super) type RouteEntry = Spanned<Vec<Spanned<MoveEntry>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LessonFile {
    format: i64,
    title: Spanned<String>,
    #[serde(default)]
    teaches: String,
    #[serde(default)]
    summary: String,
    #[serde(default)]
    reading: Vec<String>,
    #[serde(default)]
    advanced: bool,
    step: Vec<StepEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StepEntry {
    title: Spanned<String>,
    text: String,
    scene: Spanned<String>,
    page: Option<String>,
    #[serde(default)]
    editable: bool,
    #[serde(default)]
    set: Assignments,
    #[serde(default)]
    controls: Names,
    figures: Option<Spanned<Vec<String>>>,
    readouts: Option<Names>,
    handles: Option<Names>,
    warnings: Option<bool>,
    #[serde(default)]
    resets_on_restart: bool,
    #[serde(default)]
    figure: BTreeMap<String, Spanned<Trim>>,
    #[serde(default)]
    expect: Conditions,
    file: Option<FileEntry>,
    question: Option<Spanned<QuestionEntry>>,
    goal: Option<GoalEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FileEntry {
    name: String,
    link: Spanned<String>,
    #[serde(default)]
    set: Assignments,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct QuestionEntry {
    text: String,
    options: Option<Vec<String>>,
    answer: Option<usize>,
    #[serde(default)]
    replies: Vec<String>,
    number: Option<f64>,
    #[serde(default)]
    within: f64,
    #[serde(default)]
    unit: String,
    #[serde(default)]
    hint: String,
    why: String,
    #[serde(default)]
    hides: Vec<String>,
    then: Option<RouteEntry>,
    #[serde(default)]
    expect: Conditions,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GoalEntry {
    text: Spanned<String>,
    #[serde(default)]
    require: Conditions,
    #[serde(default)]
    trial: Vec<TrialEntry>,
    hold: Option<Spanned<f64>>,
    #[serde(default)]
    hints: Vec<String>,
    /// The changes that meet the goal, as a short way to write a route of one move.
    #[serde(default)]
    solution: Assignments,
    route: Option<RouteEntry>,
    #[serde(default)]
    wrong: Vec<RouteEntry>,
    #[serde(default)]
    fair_ends: Names,
    #[serde(default)]
    why: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TrialEntry {
    text: String,
    moves: RouteEntry,
    require: Conditions,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MoveEntry {
    replace: Option<String>,
    with: Option<String>,
    set: Option<Assignments>,
    drag: Option<String>,
    to: Option<Vec<f64>>,
    wait: Option<f64>,
    press: Option<String>,
}

impl Lesson {
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let (source, cues) = TomlText::split(text, path)?;
        let file: LessonFile = source.parse(FORMAT, || FORMAT)?;
        if let Some(cues) = cues.first() {
            return cues
                .at(0..0, Err(Error::input("a lesson has no cues. Put them in the scene file of a step")));
        }
        if !(1..=MOST_STEPS).contains(&file.step.len()) {
            let cause = format!("a lesson needs at least one [[step]], and can have {MOST_STEPS}");
            return source.at(file.title.span(), Err(Error::Input(cause)));
        }
        let steps = file
            .step
            .into_iter()
            .map(|entry| read_step(&source, entry, file.format))
            .collect::<Result<_>>()?;
        let LessonFile { title, teaches, summary, reading, advanced, .. } = file;
        Ok(Self {
            cover: Cover { title: title.into_inner(), teaches, summary, reading, is_advanced: advanced },
            steps,
        })
    }
}

fn read_step(source: &TomlText<'_>, entry: StepEntry, format: i64) -> Result<Step> {
    let scene = source.at(entry.scene.span(), Scene::load_near(entry.scene.get_ref(), source.folder()))?;
    let changes = source.cue_changes(&mut (Arc::clone(&scene.lab), scene.params.clone()), entry.set)?;
    let mut scene = source.at(entry.scene.span(), scene.changed(&changes))?;
    scene.page = entry.page.or(scene.page);
    if entry.editable && scene.lab.definition.is_none() {
        return source.at(entry.scene.span(), Err(Error::input("only a circuit can be `editable`")));
    }
    let reader = Reader { source, scene: &scene, format };
    let lab = &scene.lab;
    let trim = |(name, trim): (String, Spanned<Trim>)| {
        Ok((name, source.at(trim.span(), trim.into_inner().checked())?))
    };
    let staging = Staging {
        readouts: entry
            .readouts
            .map(|names| reader.names(names, "readout", readout_names(lab)))
            .transpose()?,
        handles: entry
            .handles
            .map(|names| reader.names(names, "handle", lab.grips.iter().copied()))
            .transpose()?,
        figures: entry.figure.into_iter().map(trim).collect::<Result<_>>()?,
        hidden: Vec::new(),
        is_quiet: entry.warnings == Some(false),
    };
    let mut script = Script {
        place: source.place(entry.title.span()),
        title: entry.title.into_inner(),
        text: entry.text.trim().to_owned(),
        scene_file: Scene::file_of(entry.scene.get_ref(), source.folder()),
        controls: reader.names(entry.controls, "parameter", lab.params.iter().map(|param| param.name))?,
        figures_place: source.place(entry.figures.as_ref().map_or(entry.scene.span(), Spanned::span)),
        figures: entry.figures.map(Spanned::into_inner).unwrap_or_default(),
        staging,
        is_editable: entry.editable,
        resets_on_restart: entry.resets_on_restart,
        expected: reader.conditions(entry.expect, &(Arc::clone(lab), scene.params.clone()))?,
        download: entry.file.map(|file| reader.download(file)).transpose()?,
        question: None,
        goal: None,
    };
    // The goal starts from where the question has left the scene.
    let mut reached = (Arc::clone(lab), scene.params.clone());
    script.question =
        entry.question.map(|question| reader.question(question, &script, &mut reached)).transpose()?;
    script.goal = entry.goal.map(|goal| reader.goal(goal, &script, &reached)).transpose()?;
    Ok(Step { scene, script })
}

/// Reads the parts of one step or tip.
pub(super) struct Reader<'a> {
    pub source: &'a TomlText<'a>,
    pub scene: &'a Scene,
    pub format: i64,
}

impl Reader<'_> {
    fn names<'a>(
        &self,
        names: Names,
        what: &str,
        known: impl Iterator<Item = &'a str> + Clone,
    ) -> Result<Vec<String>> {
        let checked = |name: Spanned<String>| match known.clone().any(|known| known == name.get_ref()) {
            true => Ok(name.into_inner()),
            false => self.source.at(name.span(), Err(Error::unknown(what, name.get_ref(), known.clone()))),
        };
        names.into_iter().map(checked).collect()
    }

    pub fn conditions(&self, entries: Conditions, (lab, params): &Reached) -> Result<Vec<Condition>> {
        let checked =
            |entry: Spanned<Condition>| self.source.at(entry.span(), entry.into_inner().checked(lab, params));
        entries.into_iter().map(checked).collect()
    }

    fn download(&self, entry: FileEntry) -> Result<Download> {
        if !entry.link.get_ref().starts_with("https://") {
            return self.source.at(entry.link.span(), Err(Error::input("link must start with https://")));
        }
        let changes = self.source.changes(&self.scene.params, &entry.set)?;
        Ok(Download { name: entry.name, link: entry.link.into_inner(), changes })
    }

    fn question(
        &self,
        entry: Spanned<QuestionEntry>,
        script: &Script,
        reached: &mut Reached,
    ) -> Result<Question> {
        let span = entry.span();
        let entry = entry.into_inner();
        Ok(Question {
            answer: self.source.at(span.clone(), answer_of(&entry))?,
            text: entry.text,
            place: self.source.place(span),
            why: entry.why,
            comes_first: self.format >= 2,
            hidden: entry.hides,
            then: entry.then.map(|then| self.route(then, script, reached)).transpose()?.unwrap_or_default(),
            expected: self.conditions(entry.expect, reached)?,
        })
    }

    fn goal(&self, entry: GoalEntry, script: &Script, reached: &Reached) -> Result<Goal> {
        let (source, (lab, params)) = (self.source, reached);
        // What the goal asks about may be there only once its route has edited the circuit.
        let mut solved = reached.clone();
        let span = entry.text.span();
        if entry.require.is_empty() && entry.trial.iter().all(|trial| trial.require.is_empty()) {
            return source.at(span, Err(Error::input("a goal must require something")));
        }
        let solution = source.changes(params, &entry.solution)?;
        source.at(span.clone(), lab.change(params, &solution))?;
        let route = match entry.route {
            Some(_) if !solution.is_empty() => {
                return source
                    .at(span, Err(Error::input("a goal has a `route` or a `solution`, and not both")));
            }
            Some(route) => self.route(route, script, &mut solved)?,
            None => {
                let moves = Vec::from_iter((!solution.is_empty()).then_some(Move::Set(solution)));
                Route { moves, place: source.place(span.clone()) }
            }
        };
        let hold = entry.hold.map(|hold| source.at(hold.span(), check_time("hold", *hold.get_ref())));
        let wrong_route = |route: RouteEntry| self.route(route, script, &mut reached.clone());
        Ok(Goal {
            conditions: self.conditions(entry.require, &solved)?,
            trials: entry
                .trial
                .into_iter()
                .map(|trial| self.trial(trial, script, &solved))
                .collect::<Result<_>>()?,
            untouched: if self.format >= 2 { script.lesion_untouched(params) } else { Vec::new() },
            place: source.place(span),
            text: entry.text.into_inner(),
            hold: hold.transpose()?.unwrap_or(USUAL_HOLD),
            hints: entry.hints,
            route,
            wrong_routes: entry.wrong.into_iter().map(wrong_route).collect::<Result<_>>()?,
            fair_ends: self.names(
                entry.fair_ends,
                "control of this step",
                script.controls.iter().map(String::as_str),
            )?,
            why: entry.why,
        })
    }

    fn trial(&self, entry: TrialEntry, script: &Script, solved: &Reached) -> Result<Trial> {
        let span = entry.moves.span();
        let Route { moves, .. } = self.route(entry.moves, script, &mut solved.clone())?;
        let is_allowed = |next: &Move| match next {
            Move::Set(changes) => !solved.0.is_redefined_in(changes),
            other => matches!(other, Move::Wait(_)),
        };
        if !moves.iter().all(is_allowed) {
            return self.source.at(
                span,
                Err(Error::input(
                    "a trial's moves can only `set` and `wait`, and leave the circuit's text alone",
                )),
            );
        }
        Ok(Trial { text: entry.text, moves, conditions: self.conditions(entry.require, solved)? })
    }

    /// Reads a route, and changes what has been `reached` as its moves do.
    pub fn route(&self, entry: RouteEntry, script: &Script, reached: &mut Reached) -> Result<Route> {
        let place = self.source.place(entry.span());
        let mut moves = Vec::new();
        for entry in entry.into_inner() {
            let span = entry.span();
            let next = match entry.into_inner() {
                MoveEntry {
                    set: Some(set),
                    drag: None,
                    to: None,
                    wait: None,
                    press: None,
                    replace: None,
                    with: None,
                } => Move::Set(self.source.cue_changes(&mut reached.clone(), set)?),
                MoveEntry {
                    set: None,
                    drag: None,
                    to: None,
                    wait: None,
                    press: None,
                    replace: Some(old),
                    with: Some(new),
                } => self.source.at(span.clone(), replacement(&reached.0, &old, &new))?,
                other => self.source.at(span.clone(), other_move(other, script, reached))?,
            };
            if matches!(next, Move::Restart) && script.resets_on_restart {
                return self
                    .source
                    .at(span, Err(Error::input("no route can press Restart in a step that resets on it")));
            }
            if let Move::Set(changes) | Move::Drag { changes, .. } = &next {
                let checked = |(lab, params): Reached| lab.check(&params).map(|()| (lab, params));
                *reached =
                    self.source.at(span, after_cue(&reached.0, &reached.1, changes).and_then(checked))?;
            }
            moves.push(next);
        }
        Ok(Route { moves, place })
    }
}

/// The move that puts a `new` text in the place of an `old` one in the definition of a `lab`.
fn replacement(lab: &Lab, old: &str, new: &str) -> Result<Move> {
    let text = lab
        .definition_text()
        .ok_or_else(|| Error::input("only a circuit has a text to `replace` something in"))?;
    match text.matches(old).count() {
        1 => Ok(Move::Set(vec![(lab.name.to_owned(), text.replace(old, new).into())])),
        count => Err(Error::input(format!(
            "what is replaced must stand once in the circuit's text, and stands {count} times"
        ))),
    }
}

fn other_move(entry: MoveEntry, script: &Script, (lab, params): &Reached) -> Result<Move> {
    match entry {
        MoveEntry {
            set: None,
            drag: Some(grip),
            to: Some(to),
            wait: None,
            press: None,
            replace: None,
            with: None,
        } => {
            if !lab.grips.contains(&crate::figure::split_variant(&grip).0) {
                return Err(Error::unknown("handle", &grip, &lab.grips));
            }
            if !(1..=3).contains(&to.len()) || to.iter().any(|number| !number.is_finite()) {
                return Err(Error::input("`to` is a point of 1 to 3 finite numbers"));
            }
            let point = Point::from_iterator(to.into_iter().chain([0.0; 2]));
            Ok(Move::Drag { changes: params.fitted(script.allowed(lab.drag(params, &grip, point))), grip })
        }
        MoveEntry {
            set: None,
            drag: None,
            to: None,
            wait: Some(seconds),
            press: None,
            replace: None,
            with: None,
        } => check_time("wait", seconds).map(Move::Wait),
        MoveEntry {
            set: None,
            drag: None,
            to: None,
            wait: None,
            press: Some(button),
            replace: None,
            with: None,
        } => match button.as_str() {
            "To end" => Ok(Move::Finish),
            "Restart" => Ok(Move::Restart),
            other => Err(Error::unknown("button", other, ["To end", "Restart"])),
        },
        _ => Err(Error::input(
            "a move has one of `set`, `wait` and `press`, or `drag` with `to`, or `replace` with `with`",
        )),
    }
}

fn answer_of(entry: &QuestionEntry) -> Result<Answer> {
    match (&entry.options, entry.answer, entry.number) {
        (Some(options), Some(answer), None) => {
            let count = options.len();
            if !(1..=count).contains(&answer) {
                return Err(Error::input(format!(
                    "answer must be from 1 to {count}, the number of options, not {answer}"
                )));
            }
            if ![0, count - 1].contains(&entry.replies.len()) {
                return Err(Error::input(format!(
                    "replies needs one for each of the {} wrong options",
                    count - 1
                )));
            }
            let mut replies = entry.replies.clone();
            replies.resize(count - 1, String::new());
            replies.insert(answer - 1, String::new());
            Ok(Answer::Choice { options: options.clone(), right: answer - 1, replies })
        }
        (None, None, Some(value)) if value.is_finite() && entry.within >= 0.0 => Ok(Answer::Number {
            value,
            within: entry.within,
            unit: entry.unit.clone(),
            hint: entry.hint.clone(),
        }),
        (None, None, Some(_)) => Err(Error::input("number must be finite, and within 0 or more")),
        _ => Err(Error::input("a question has `options` and an `answer`, or else a `number`")),
    }
}
