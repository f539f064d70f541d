//! What a student has done, lesson by lesson and step by step.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::figure::plain;
use crate::random;
use crate::scene::lesson::{self, Answer, Lesson, Script};

/// All the work of one student.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Portfolio {
    /// A number that changes when someone else starts on this computer, by which other windows notice that.
    pub owner: u64,
    /// The student's name. It is empty until they first hand in.
    pub student: String,
    /// The work in each lesson, by its title.
    pub lessons: BTreeMap<String, Work>,
    /// The steps' pictures, by their [ids](Picture::id). One is missing if it could not be stored.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub pictures: BTreeMap<u64, Arc<Picture>>,
}

/// The work in one lesson.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Work {
    /// The page that the student was last on.
    pub page: usize,
    pub steps: Vec<StepWork>,
    /// Work on steps that the lesson no longer has.
    pub retired: Vec<StepWork>,
}

/// The work on one step. It holds its own texts, so that it can be handed in without the lesson.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StepWork {
    pub title: String,
    pub question: Option<String>,
    pub goal: Option<String>,
    /// Whether the step has been on the student's screen.
    pub was_opened: bool,
    pub first_answer: Option<Attempt>,
    /// The right answer once it has been given, and until then the latest.
    pub last_answer: Option<Attempt>,
    /// Whether the student asked for the right answer.
    pub was_told: bool,
    pub hints_taken: usize,
    /// Whether "Show me" was pressed before the goal was met.
    pub was_shown: bool,
    pub is_met: bool,
    /// The name of a parameter, and the path of the data file that the student opened in it.
    #[serde(alias = "opened")]
    pub data_file: Option<(String, String)>,
    pub note: String,
    /// The key of the step's picture in [`Portfolio::pictures`].
    pub picture_id: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attempt {
    /// The option that was chosen, or the number as it was typed.
    pub text: String,
    pub is_right: bool,
}

/// The figures of a step, at the moment that the student chose.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Picture {
    pub png_in_base64: String,
    /// The command line that draws the figures again.
    pub command: String,
}

impl Picture {
    /// A hash of the picture, so that it has the same id in every window.
    pub fn id(&self) -> u64 {
        random::hash(&self.png_in_base64) ^ random::hash(&self.command)
    }
}

/// A lesson's marked-up `text` as it reads. A hand-in keeps no more of it than that, since it has no line breaks.
pub(super) fn as_read(text: &str) -> String {
    plain(text).split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn is_same_text(first: &str, second: &str) -> bool {
    first == second || as_read(first) == as_read(second)
}

/// What a step is known by: its title, question and goal, and how many steps with the same three come before it.
pub(super) type StepKey = ([String; 3], usize);

impl StepWork {
    pub fn blank(script: &Script) -> Self {
        Self {
            title: script.title.clone(),
            question: script.question.as_ref().map(|question| question.text.clone()),
            goal: script.goal.as_ref().map(|goal| goal.text.clone()),
            ..Self::default()
        }
    }

    fn texts(&self) -> [String; 3] {
        [Some(&self.title), self.question.as_ref(), self.goal.as_ref()]
            .map(|text| text.map(|text| as_read(text)).unwrap_or_default())
    }

    /// Records an answer, unless the right one has been given.
    pub fn answer(&mut self, attempt: Attempt) {
        self.first_answer.get_or_insert_with(|| attempt.clone());
        if !self.has_answered_rightly() {
            self.last_answer = Some(attempt);
        }
    }

    /// Judges the attempts again by the `answer`, and tells whether that has changed any verdict.
    pub(super) fn judge_by(&mut self, answer: &Answer) -> bool {
        let mut has_changed = false;
        for attempt in self.first_answer.iter_mut().chain(&mut self.last_answer) {
            let is_right = answer.judge(&attempt.text).unwrap_or(attempt.is_right);
            has_changed |= std::mem::replace(&mut attempt.is_right, is_right) != is_right;
        }
        has_changed
    }

    pub fn has_answered_rightly(&self) -> bool {
        self.last_answer.as_ref().is_some_and(|attempt| attempt.is_right)
    }

    pub fn is_done(&self) -> bool {
        let knows_answer = self.was_told || self.has_answered_rightly();
        self.was_opened && (self.question.is_none() || knows_answer) && (self.goal.is_none() || self.is_met)
    }

    /// Whether the student has done more than open the step.
    pub fn is_begun(&self) -> bool {
        let has_tried = self.first_answer.is_some() || self.hints_taken > 0 || self.was_shown || self.is_met;
        has_tried || !self.note.is_empty() || self.picture_id.is_some()
    }
}

/// The counts that sum some steps up. Questions and goals count only in steps that were opened.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub steps: usize,
    pub opened: usize,
    pub done: usize,
    pub questions: usize,
    pub right_at_first: usize,
    pub goals: usize,
    /// The goals that were met without "Show me".
    pub met_unaided: usize,
}

impl Tally {
    fn of<'a>(steps: impl Iterator<Item = &'a StepWork> + Clone) -> Self {
        let count = |is_counted: fn(&StepWork) -> bool| {
            steps.clone().filter(|step| step.was_opened && is_counted(step)).count()
        };
        Self {
            steps: steps.clone().count(),
            opened: count(|_| true),
            done: count(StepWork::is_done),
            questions: count(|step| step.question.is_some()),
            right_at_first: count(|step| step.first_answer.as_ref().is_some_and(|attempt| attempt.is_right)),
            goals: count(|step| step.goal.is_some()),
            met_unaided: count(|step| step.is_met && !step.was_shown),
        }
    }
}

impl Work {
    pub fn tally(&self) -> Tally {
        Tally::of(self.steps.iter())
    }

    pub fn is_begun(&self) -> bool {
        self.all_steps().any(|step| step.is_begun() || step.is_done())
    }

    /// The lesson's steps, and then the retired ones.
    pub fn all_steps(&self) -> impl Iterator<Item = &StepWork> + Clone {
        self.steps.iter().chain(&self.retired)
    }

    /// [All steps](Self::all_steps), each with its key.
    pub(super) fn keyed(&self) -> impl Iterator<Item = (StepKey, &StepWork)> {
        let mut counts: BTreeMap<[String; 3], usize> = BTreeMap::new();
        self.all_steps().map(move |step| {
            let count = counts.entry(step.texts()).or_default();
            *count += 1;
            ((step.texts(), *count - 1), step)
        })
    }

    /// Whether this has an entry for each step of the `lesson`, in its order and with its very texts.
    pub fn fits(&self, lesson: &Lesson) -> bool {
        let is_for = |entry: &StepWork, script: &Script| {
            entry.title == script.title
                && entry.question.as_ref() == script.question.as_ref().map(|question| &question.text)
                && entry.goal.as_ref() == script.goal.as_ref().map(|goal| &goal.text)
        };
        self.steps.len() == lesson.steps.len()
            && self.steps.iter().zip(&lesson.steps).all(|(entry, step)| is_for(entry, &step.script))
    }

    /// This work with an entry for each step of the `lesson`, whose teacher may have added, moved or changed steps.
    pub fn fitted_to(&self, lesson: &Lesson) -> Self {
        let steps = lesson.steps.iter().map(|step| StepWork::blank(&step.script)).collect();
        Self { page: self.page, ..Self::merged(&Self::default(), &Self { steps, ..Self::default() }, self) }
    }

    /// Judges the answers again, in case the `lesson`'s teacher has corrected its key. The work must [fit](Self::fits) it.
    pub fn judge_by(&mut self, lesson: &Lesson) {
        for (step, known) in self.steps.iter_mut().zip(&lesson.steps) {
            let Some(question) = &known.script.question else { continue };
            step.judge_by(&question.answer);
        }
    }

    /// Completes work from a release that did not note which steps were opened, and in which a look at another option
    /// replaced a right answer. Steps are reached in order, so all were opened up to the page or the last begun one.
    pub fn complete_older_record(&mut self) {
        let last_opened = self.steps.iter().rposition(StepWork::is_begun).unwrap_or_default().max(self.page);
        for step in self.steps.iter_mut().take(last_opened.saturating_add(1)).chain(&mut self.retired) {
            step.was_opened = true;
            if step.first_answer.as_ref().is_some_and(|attempt| attempt.is_right) {
                step.last_answer.clone_from(&step.first_answer);
            }
        }
    }
}

impl Portfolio {
    /// The lessons that were begun, by their titles: the course's in their order, and then the others.
    pub fn begun(&self) -> Vec<(&str, &Work)> {
        let begun = self.lessons.iter().filter(|(_, work)| work.is_begun());
        let mut begun: Vec<_> = begun.map(|(title, work)| (title.as_str(), work)).collect();
        begun.sort_by_key(|(title, _)| place_in_course(title));
        begun
    }

    /// The counts over all lessons that were begun.
    pub fn tally(&self) -> Tally {
        Tally::of(self.begun().iter().flat_map(|(_, work)| &work.steps))
    }

    /// The ids of the pictures that the steps name.
    pub fn picture_ids(&self) -> BTreeSet<u64> {
        self.lessons.values().flat_map(Work::all_steps).filter_map(|step| step.picture_id).collect()
    }

    /// Keeps a `picture`, and gives the id by which a step can name it.
    pub fn add_picture(&mut self, picture: Picture) -> u64 {
        let id = picture.id();
        self.pictures.insert(id, Arc::new(picture));
        id
    }
}

/// The index of the course's lesson of this `title`. Any other lesson comes after all of those.
pub(super) fn place_in_course(title: &str) -> usize {
    lesson::index_of(title).unwrap_or(usize::MAX)
}
