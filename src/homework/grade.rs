//! Many hand-ins as one table, with a summary of each question's first answers.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::hand_in::HandIn;
use super::work::{Attempt, Portfolio, StepKey, StepWork, as_read, is_same_text, place_in_course};
use crate::error::excerpt;
use crate::platform::files;
use crate::scene::lesson::{self, Answer};
use crate::{Error, Result, Sheet, Task, Value};

/// How many levels of folders are searched. A course system makes one or two, and a symbolic link can make any number.
const DEEPEST: usize = 4;

const STEP_COLUMNS: [&str; 20] = [
    "student",
    "date",
    "file",
    "lesson",
    "step",
    "title",
    "opened",
    "done",
    "question",
    "first_answer",
    "first_right",
    "last_answer",
    "last_right",
    "told",
    "goal",
    "goal_result",
    "hints",
    "note",
    "figure",
    "lesson_changed",
];

/// One student's work, from one hand-in or from several.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Student {
    /// The name in the hand-in, or else that of its file.
    pub name: String,
    /// The date of the latest hand-in.
    pub date: String,
    files: Vec<String>,
    pub portfolio: Portfolio,
}

/// The first answers that a class gave to one question.
pub struct Poll {
    pub lesson: String,
    /// The number of the step, counted from 1, unless the lesson no longer has it.
    pub step: Option<usize>,
    pub question: String,
    /// Each answer with the number of students who gave it, the commonest first.
    pub answers: Vec<(Attempt, usize)>,
}

#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Gradebook {
    /// The students in the order of their names.
    pub students: Vec<Student>,
    /// Why each file that is missing from the table could not be read.
    pub unread: Vec<String>,
    /// What the teacher should know before trusting the table.
    pub warnings: Vec<String>,
}

/// The files to read, which are those among `paths` and those in the folders among them that are named like hand-ins. With
/// them comes whatever else those folders hold.
pub fn files_among(paths: &[PathBuf]) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let (folders, mut wanted): (Vec<_>, Vec<_>) =
        paths.iter().cloned().partition(|path| files::is_folder(path));
    let below = folders.iter().flat_map(|folder| files_below(folder, DEEPEST));
    let (found, others): (Vec<_>, Vec<_>) = below.partition(|path| HandIn::is_likely_at(path));
    wanted.extend(found);
    let mut seen = BTreeSet::new();
    wanted.retain(|path| seen.insert(files::absolute(path)));
    (wanted, others)
}

/// The files in a `folder`, down to so many `levels`, and the folders below those. Hidden ones are left out, such as those that macOS adds to an archive.
fn files_below(folder: &Path, levels: usize) -> Vec<PathBuf> {
    let names = files::names_in(folder).into_iter().filter(|name| !files::text_of(name).starts_with('.'));
    let within = |path: PathBuf| match files::is_folder(&path) {
        true if levels > 1 => files_below(&path, levels - 1),
        _ => vec![path],
    };
    names.map(|name| folder.join(name)).flat_map(within).collect()
}

/// Whether two portfolios give different first answers to one question, which one student's work on one computer never does.
fn disagree(first: &Portfolio, second: &Portfolio) -> bool {
    let first_answers = |portfolio: &Portfolio| -> Vec<_> {
        let of_lesson = |(title, work): (&String, &super::Work)| -> Vec<_> {
            let answer =
                |(key, step): (_, &StepWork)| Some(((title.clone(), key), step.first_answer.clone()?.text));
            work.keyed().filter_map(answer).collect()
        };
        portfolio.lessons.iter().flat_map(of_lesson).collect()
    };
    let known: BTreeMap<_, _> = first_answers(first).into_iter().collect();
    first_answers(second)
        .iter()
        .any(|(key, text)| known.get(key).is_some_and(|known| !is_same_text(known, text)))
}

/// The answer to a `step` of the lesson with this `title`, if the course asks the same question there.
fn answer_in_course(title: &str, step: &StepWork) -> Option<&'static Answer> {
    let scripts = lesson::titled(title)?.steps.iter().map(|known| &known.script);
    let asked = scripts.filter(|script| is_same_text(&script.title, &step.title));
    let question = step.question.as_ref()?;
    let same =
        asked.filter_map(|script| script.question.as_ref()).find(|asked| is_same_text(&asked.text, question));
    same.map(|asked| &asked.answer)
}

fn name_of(path: &Path) -> String {
    files::shown(path).to_string().replace(char::is_control, " ")
}

/// An answer as it is counted in a poll. A number is the same however it was typed.
fn as_counted(text: &str) -> String {
    let number = text.trim().trim_end_matches('°').replace('−', "-").replace(',', ".").parse::<f64>();
    number.ok().filter(|number| number.is_finite()).map_or_else(|| as_read(text), |number| number.to_string())
}

impl Student {
    fn from_file(path: &Path) -> Result<Self> {
        let HandIn { date, mut portfolio } = HandIn::open(path)?;
        portfolio.pictures.clear();
        // A course system names the file or its folder after the student.
        let own_part: PathBuf = path.iter().skip(path.iter().count().saturating_sub(2)).collect();
        let own_part = if files::familiar(path).iter().count() > 2 { &own_part } else { path };
        let name = Some(portfolio.student.trim().to_owned()).filter(|name| !name.is_empty());
        Ok(Self {
            name: name.unwrap_or_else(|| name_of(own_part)),
            date,
            files: vec![name_of(path)],
            portfolio,
        })
    }

    /// The name in a form that ignores capitals and spacing.
    fn key(&self) -> String {
        as_read(&self.name).to_lowercase()
    }

    fn add(&mut self, later: Self) {
        self.portfolio = later.portfolio.joined_with(&self.portfolio);
        self.date = later.date;
        self.files.extend(later.files);
    }

    /// Judges the answers to the course's own questions again, and gives a warning if the file had judged any otherwise.
    fn judge_again(&mut self) -> Option<String> {
        let mut differences = 0;
        for (title, work) in &mut self.portfolio.lessons {
            for step in &mut work.steps {
                let Some(answer) = answer_in_course(title, step) else { continue };
                differences += usize::from(step.judge_by(answer));
            }
        }
        (differences > 0).then(|| {
            let file = self.files.join(", ");
            format!("{file} marks the answers in {differences} of its steps otherwise than the course does. The table follows the course")
        })
    }

    /// A warning if a lesson has the title of one of the course's, but other questions or another number of steps.
    fn departure_from_course(&self) -> Option<String> {
        let (title, _) = self.portfolio.begun().into_iter().find(|(title, work)| {
            let is_unknown =
                |step: &StepWork| step.question.is_some() && answer_in_course(title, step).is_none();
            let known = lesson::titled(title);
            known.is_some_and(|known| {
                known.steps.len() != work.steps.len() || work.steps.iter().any(is_unknown)
            })
        })?;
        Some(format!(
            "{} has other steps in \"{title}\" than the course has. Those are not judged again",
            self.files.join(", ")
        ))
    }

    /// Each step of each lesson that was begun, with the lesson's title and, unless it is retired, its number.
    fn steps(&self) -> impl Iterator<Item = (&str, Option<usize>, &StepWork)> {
        self.portfolio.begun().into_iter().flat_map(|(title, work)| {
            let numbers = (1..=work.steps.len()).map(Some).chain(std::iter::repeat(None));
            numbers.zip(work.all_steps()).map(move |(number, step)| (title, number, step))
        })
    }
}

/// A cell of text. A negative number becomes a number, since as text it would need a mark against being run as a formula.
fn cell(text: &str) -> Value {
    let is_negative = text.parse::<f64>().is_ok_and(|number| number.is_finite() && number < 0.0);
    if is_negative { Value::parse(text) } else { as_read(text).into() }
}

/// A cell of 1 or 0, which a spreadsheet can add up.
fn mark(is_so: bool) -> Value {
    usize::from(is_so).into()
}

impl Poll {
    pub fn answered(&self) -> usize {
        self.answers.iter().map(|(_, count)| count).sum()
    }

    /// The poll's heading, which says how many were right.
    pub fn heading(&self) -> String {
        let right: usize =
            self.answers.iter().filter(|(answer, _)| answer.is_right).map(|(_, count)| count).sum();
        let step = self.step.map_or("an earlier step".to_owned(), |number| format!("step {number}"));
        format!("{}, {step}: {right} of {} right at first", self.lesson, self.answered())
    }
}

impl Gradebook {
    /// Reads the hand-ins at `paths`, or in the folders there. A file that cannot be read is left out, unless that leaves none.
    pub fn read(paths: &[PathBuf], task: &Task) -> Result<Self> {
        let mut book = Self { students: Vec::new(), unread: Vec::new(), warnings: Vec::new() };
        let (paths, others) = files_among(paths);
        book.warnings.extend(
            others.iter().map(|path| format!("{} is passed over, since it is no .html file", name_of(path))),
        );
        let mut found = Vec::new();
        task.begin(paths.len() as u64);
        for path in &paths {
            match Student::from_file(path) {
                Ok(student) => found.push(student),
                Err(error) => book.unread.push(error.to_string()),
            }
            task.advance(1)?;
        }
        if found.is_empty() {
            let none = "there is no hand-in among these files. They end in .html, and an archive must be unpacked first";
            return Err(Error::Input(if book.unread.is_empty() {
                none.to_owned()
            } else {
                book.unread.join("\n")
            }));
        }
        found.sort_by_cached_key(|student| (student.key(), student.date.clone()));
        for mut student in found {
            book.warnings.extend(student.judge_again().into_iter().chain(student.departure_from_course()));
            let mut namesakes =
                book.students.iter_mut().rev().take_while(|other| other.key() == student.key());
            match namesakes.find(|other| {
                !student.portfolio.student.is_empty() && !disagree(&other.portfolio, &student.portfolio)
            }) {
                Some(same) => same.add(student),
                None => book.students.push(student),
            }
        }
        book.warn_of_names();
        for poll in book.polls() {
            let mut seen = BTreeSet::new();
            if !poll.answers.iter().all(|(answer, _)| seen.insert(&answer.text)) {
                let question = excerpt(&poll.question);
                book.warnings.push(format!(
                    "One answer to \"{question}\" is marked both right and wrong. Was the lesson corrected?"
                ));
            }
        }
        Ok(book)
    }

    fn warn_of_names(&mut self) {
        for namesakes in self.students.chunk_by(|first, second| first.key() == second.key()) {
            let name = excerpt(&namesakes[0].name);
            let files: Vec<String> = namesakes.iter().flat_map(|student| student.files.clone()).collect();
            let list = files.join(", ");
            if namesakes.len() > 1 {
                self.warnings.push(format!(
                    "{list} all name {name}, but differ in first answers. They are kept apart"
                ));
            } else if files.len() > 1 {
                self.warnings.push(format!("{list} all name {name}, and are taken together"));
            }
        }
    }

    /// A line of headings, and a line that sums up each student's work.
    pub fn overview(&self) -> Vec<[String; 6]> {
        let line = |student: &Student| {
            let tally = student.portfolio.tally();
            [
                excerpt(&student.name),
                excerpt(&student.date),
                student.portfolio.begun().len().to_string(),
                format!("{} of {}", tally.done, tally.steps),
                format!("{} of {}", tally.right_at_first, tally.questions),
                format!("{} of {}", tally.met_unaided, tally.goals),
            ]
        };
        let headings = ["student", "date", "lessons", "steps done", "right at first", "goals met, not shown"];
        [headings.map(str::to_owned)].into_iter().chain(self.students.iter().map(line)).collect()
    }

    /// The table with a row for each student and step.
    pub fn steps(&self) -> Sheet {
        let mut sheet = Sheet::new(STEP_COLUMNS);
        for student in &self.students {
            let who = [&student.name, &student.date, &student.files.join("; ")]
                .map(|text| Value::from(text.as_str()));
            for (lesson, number, step) in student.steps() {
                let mut row = who.to_vec();
                row.extend([cell(lesson), Value::from(number), cell(&step.title)]);
                row.extend([
                    mark(step.was_opened),
                    mark(step.is_done()),
                    Value::from(step.question.as_deref().map(cell)),
                ]);
                for attempt in [step.first_answer.as_ref(), step.last_answer.as_ref()] {
                    row.push(Value::from(attempt.map(|attempt| cell(&attempt.text))));
                    row.push(Value::from(attempt.map(|attempt| mark(attempt.is_right))));
                }
                let tried_goal = step.goal.as_ref().filter(|_| step.was_opened);
                row.extend([
                    Value::from(step.first_answer.as_ref().map(|_| mark(step.was_told))),
                    Value::from(step.goal.as_deref().map(cell)),
                    Value::from(tried_goal.map(|_| step.goal_result())),
                    Value::from(tried_goal.map(|_| step.hints_taken)),
                    step.note.as_str().into(),
                    mark(step.picture_id.is_some()),
                    mark(number.is_none()),
                ]);
                sheet.push(row);
            }
        }
        sheet
    }

    /// A poll for each question that anyone has answered, in the order of the lessons and their steps.
    pub fn polls(&self) -> Vec<Poll> {
        type Counts = BTreeMap<(String, bool), usize>;
        let mut counted: BTreeMap<(&str, StepKey, String), (Option<usize>, Counts)> = BTreeMap::new();
        for (lesson, work) in self.students.iter().flat_map(|student| student.portfolio.begun()) {
            for (number, (key, step)) in (1..).zip(work.keyed()) {
                let Some((question, answer)) = step.question.as_ref().zip(step.first_answer.as_ref()) else {
                    continue;
                };
                let (place, counts) = counted.entry((lesson, key, as_read(question))).or_default();
                *place = place.or((number <= work.steps.len()).then_some(number));
                *counts.entry((as_counted(&answer.text), answer.is_right)).or_default() += 1;
            }
        }
        let mut counted = Vec::from_iter(counted);
        counted.sort_by_key(|((lesson, ..), (step, _))| {
            (place_in_course(lesson), *lesson, step.unwrap_or(usize::MAX))
        });
        let polls = counted.into_iter().map(|((lesson, _, question), (step, counts))| {
            let mut answers: Vec<_> = counts
                .into_iter()
                .map(|((text, is_right), count)| (Attempt { text, is_right }, count))
                .collect();
            answers.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
            Poll { lesson: as_read(lesson), step, question, answers }
        });
        polls.collect()
    }

    /// The table with a row for each question and first answer.
    pub fn summary(&self) -> Sheet {
        let mut sheet =
            Sheet::new(["lesson", "step", "question", "first_answer", "right", "students", "answered"]);
        for poll in self.polls() {
            let asked = [cell(&poll.lesson), Value::from(poll.step), cell(&poll.question)];
            let answered = poll.answered();
            for (answer, count) in poll.answers {
                let given = [cell(&answer.text), mark(answer.is_right), count.into(), answered.into()];
                sheet.push([&asked[..], &given].concat());
            }
        }
        sheet
    }
}
