//! Columns of a user's file over time, for a parameter to follow or a readout to match.

use std::path::{Path, PathBuf};

use super::clocks::Clocks;
use super::guess::stated_angles;
use super::plan::{Basis, stated_by_words};
use super::request::Units;
use crate::data::{self, Item, Pick, ROUNDING, Source, TablePlace};
use crate::figure::{short_number, significant};
use crate::platform::files;
use crate::{Error, Result, Task, statistics};

const TIME_WORDS: [&str; 10] =
    ["time", "times", "t", "timestamp", "timestamps", "stamp", "sec", "secs", "seconds", "milliseconds"];

/// A first time stamp after so many seconds is taken to be from another clock than the model's.
const LATEST_START: f64 = 60.0;

/// Among evenly spaced samples, a step that is so many times the usual one is a gap.
const GAP_STEPS: f64 = 2.5;

/// Where the values and their times are.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct CourseFile {
    pub path: PathBuf,
    /// The names of the columns, with commas between.
    pub value: String,
    /// The name of the time's column. If it is empty, that is found.
    pub time: String,
}

/// Samples in the order of time, none of which lacks a value.
pub struct Course {
    /// What the file's clock showed at zero of the `seconds`. It is zero unless the samples start late.
    first: f64,
    pub seconds: Vec<f64>,
    pub columns: Vec<Vec<f64>>,
    /// What the user should know about the file, a sentence each.
    notes: Vec<String>,
}

impl Course {
    fn span(&self) -> [f64; 2] {
        [0, self.seconds.len() - 1].map(|sample| self.first + self.seconds[sample])
    }

    /// The model time at zero of its `seconds`. Courses that overlap on their clocks share one, which starts with the earliest of the `leaders`.
    pub fn delay_among<'a>(&self, leaders: impl Iterator<Item = &'a Self>) -> f64 {
        let [start, end] = self.span();
        let overlapping = leaders.filter(|other| other.span()[0] <= end && start <= other.span()[1]);
        self.first - overlapping.map(|other| other.first).reduce(f64::min).unwrap_or(self.first)
    }

    /// The model time at zero of its `seconds`, if it is followed from the model time `now`. Samples that start far later start now.
    pub fn delay_from(&self, now: f64) -> f64 {
        if self.first > now + LATEST_START { now } else { self.first }
    }

    /// The [notes](Self::notes), and one on where the samples lie in model time after this `delay`, unless that is as the file says.
    /// They are followed from the model time `since`.
    pub fn notes_after(&self, delay: f64, since: f64) -> impl Iterator<Item = String> {
        let start = self.seconds[0] + delay;
        let moved = (self.first != delay).then(|| {
            format!("Its first time, {} s, is taken as {} s.", self.span()[0], significant(start, 6))
        });
        let advice =
            if since > 0.0 { " Its times are the run's, and do not count from that moment." } else { "" };
        let early =
            (start < since - ROUNDING).then(|| format!("What comes before {since} s is left out.{advice}"));
        self.notes.iter().cloned().chain(moved).chain(early)
    }
}

/// A [`Course`] that still knows where its samples stood.
pub struct PlacedCourse {
    pub course: Course,
    source: Source,
    /// The item of each column.
    items: Vec<usize>,
    /// The row of each sample.
    rows: Vec<usize>,
}

/// One list of numbers in a source.
struct Column {
    item: usize,
    /// Its place among the item's columns.
    index: usize,
    values: Vec<f64>,
}

/// The lists that a `pick` holds. Time runs along an array's longer side.
fn columns_of(source: &Source, pick: &Pick) -> Result<Vec<Column>> {
    let item = pick.item;
    let Ok([rows, columns]) = source.items()[item].shape else {
        // The reader knows the cell that is no number.
        source.series(item, false)?;
        return Err(source.refusal(item, "holds no numbers").into());
    };
    let (length, count) = (rows.max(columns), rows.min(columns));
    let wanted = pick.columns.clone().unwrap_or(0..count);
    if wanted.end > count {
        return Err(source.refusal(item, format!("has no column {}", wanted.end)).into());
    }
    let values = source.columns(item, columns > rows, wanted.clone())?;
    Ok(wanted
        .zip(values.chunks(length))
        .map(|(index, list)| Column { item, index, values: list.to_vec() })
        .collect())
}

/// The lists with these `names`. A bare number counts the columns of a table, or of a file's only array.
fn named_columns(source: &mut Source, names: &str, task: &Task) -> Result<Vec<Column>> {
    let by_number = |name: &str| {
        let index = name.parse::<usize>().ok().filter(|_| !source.is_name(name))?.checked_sub(1)?;
        match source.is_table() {
            true => (index < source.items().len()).then(|| Pick::whole(index)),
            false => source.is_single().then(|| Pick { item: 0, columns: Some(index..index + 1) }),
        }
    };
    // A heading such as `yaw (rad)` can be named without its unit.
    let by_start = |name: &str| {
        let is_it = |item: &Item| {
            item.name.split(['(', '[']).next().is_some_and(|start| start.trim().eq_ignore_ascii_case(name))
        };
        let mut fitting = source.items().iter().enumerate().filter(|(_, item)| is_it(item));
        fitting.next().filter(|_| fitting.next().is_none()).map(|(item, _)| Pick::whole(item))
    };
    let picks = match names
        .split(',')
        .map(|name| by_number(name.trim()).or_else(|| by_start(name.trim())))
        .collect::<Option<Vec<_>>>()
    {
        Some(picks) => picks,
        None => source.pick(names, task).map_err(|error| match error {
            Error::Cancelled => error,
            _ => source.named(error).into(),
        })?,
    };
    let lists: Vec<_> = picks.iter().map(|pick| columns_of(source, pick)).collect::<Result<_>>()?;
    Ok(lists.into_iter().flatten().collect())
}

/// The times of a list of `values`: its own stamps, a list of its length that is named like time, or else the first column.
fn found_time(source: &Source, values: &Column) -> Result<Column> {
    let items = source.items();
    let fits = |item: &usize| items[*item].lengths == [values.values.len()] && *item != values.item;
    let named = || (0..items.len()).filter(fits).filter(|item| items[*item].has_word(&TIME_WORDS));
    // A column such as `reaction time` must not win over `time`.
    let is_only_time = |item: &usize| TIME_WORDS.contains(&items[*item].words()[0].as_str());
    let stamps = source.beside(values.item, "timestamps").or(named().find(is_only_time)).or(named().next());
    let first = Pick { item: if source.is_table() { 0 } else { values.item }, columns: Some(0..1) };
    Ok(columns_of(source, &stamps.map_or(first, Pick::whole))?.swap_remove(0))
}

/// How many of an `item`'s units of time make a second: by its unit or its name, or else by the size of a `first` stamp that counts from 1970.
fn units_in_a_second(source: &Source, item: usize, first: f64) -> f64 {
    const UNITS: [(&[&str], f64); 4] = [
        (&["us", "µs", "μs", "usec", "microseconds"], 1e6),
        (&["ns", "nsec", "nanoseconds"], 1e9),
        (&["min", "minute", "minutes"], 1.0 / 60.0),
        (&["h", "hr", "hour", "hours"], 1.0 / 3600.0),
    ];
    let (own, usual) = (&source.items()[item], Clocks::default().of(source, item));
    // A column that is only called `h` or `min` says nothing about its unit.
    let name = if own.words().len() > 1 { own.name.as_str() } else { "" };
    let since_1970 = [1e3, 1e6, 1e9].into_iter().find(|units| (1e9..4e9).contains(&(first / units)));
    match usual.basis {
        Basis::Default => stated_by_words(&own.unit, name, &UNITS)
            .map(|stated| stated.value)
            .or(since_1970)
            .unwrap_or(usual.value),
        _ => usual.value,
    }
}

/// The first step that is a gap, and the number of gaps. Times that are uneven throughout have none.
fn gaps_in(seconds: &[f64]) -> Option<(usize, usize)> {
    let steps = || seconds.windows(2).map(|pair| pair[1] - pair[0]);
    let usual = statistics::median(steps().step_by(seconds.len().div_ceil(1000)))?;
    let even = steps().filter(|step| (step - usual).abs() < 0.5 * usual).count();
    let mut gaps = steps().enumerate().filter(|(_, step)| *step > GAP_STEPS * usual);
    let (first, _) = gaps.next().filter(|_| even >= 3 && 4 * even >= 3 * (seconds.len() - 1))?;
    Some((first, 1 + gaps.count()))
}

impl CourseFile {
    /// Reads `FILE:COLUMN`, which `:time=COLUMN` may follow. Both a path and a column may have colons of their own.
    pub fn parse(text: &str) -> Option<Self> {
        let (text, time) = text.rsplit_once(":time=").unwrap_or((text, ""));
        let colons = || text.match_indices(':').map(|(at, _)| at);
        let at = colons().rfind(|at| files::exists(&files::path_of(&text[..*at]))).or(colons().next_back())?;
        let (path, value) = (&text[..at], text[at + 1..].trim());
        (!path.is_empty() && !value.is_empty()).then(|| Self {
            path: files::path_of(path),
            value: value.to_owned(),
            time: time.trim().to_owned(),
        })
    }

    /// What [`parse`](Self::parse) reads, with the file at this `path`.
    pub fn spelled(&self, path: &Path) -> String {
        let time = if self.time.is_empty() { String::new() } else { format!(":time={}", self.time) };
        format!("{}:{}{time}", files::text_of(path), self.value)
    }

    /// Every file that may be read.
    pub fn files(&self) -> Vec<PathBuf> {
        data::files_read(&self.path, &[], [self.value.as_str(), &self.time].into_iter())
    }

    /// The names by which the lists of numbers in the file at `path` can be asked for.
    pub fn columns_in(path: &Path, task: &Task) -> Result<Vec<String>> {
        const MOST_OF_AN_ARRAY: usize = 16;
        let source = Source::read(path, &TablePlace::default(), task)?;
        let names = source.items().iter().filter(|item| !item.is_part).flat_map(|item| {
            match item.shape.map_or(0, |[rows, columns]| rows.min(columns)) {
                1 => vec![item.name.clone()],
                count => (1..=count.min(MOST_OF_AN_ARRAY)).map(|at| format!("{}:{at}", item.name)).collect(),
            }
        });
        let none = || source.named(Error::input("it has no column of numbers")).into();
        Some(Vec::from_iter(names)).filter(|names| !names.is_empty()).ok_or_else(none)
    }

    /// Reads the samples. If they are wanted `in_degrees`, a column that says it is in radians is converted.
    pub fn read(&self, in_degrees: bool, task: &Task) -> Result<PlacedCourse> {
        let source = Source::read(&self.path, &TablePlace::default(), task)?;
        PlacedCourse::read(source, &self.value, &self.time, in_degrees, task)
    }
}

impl PlacedCourse {
    /// Reads the columns with these `names` over the one called `time`, as a [`CourseFile`] has both.
    pub(super) fn read(
        mut source: Source,
        names: &str,
        time: &str,
        in_degrees: bool,
        task: &Task,
    ) -> Result<Self> {
        let values = named_columns(&mut source, names, task)?;
        let time = match time {
            "" => found_time(&source, &values[0])?,
            name => named_columns(&mut source, name, task)?.swap_remove(0),
        };
        if let Some(same) = values.iter().find(|list| (list.item, list.index) == (time.item, time.index)) {
            return Err(source
                .refusal(
                    same.item,
                    "would be both the values and their time. Choose another column, or name the time's",
                )
                .into());
        }
        if let Some(other) = values.iter().find(|list| list.values.len() != time.values.len()) {
            let [own, times] = [other, &time].map(|list| list.values.len());
            let does = format!("has {own} values, but {} has {times} times", source.quoted(time.item));
            return Err(source.refusal(other.item, does).into());
        }

        let lacking = |row: usize| values.iter().chain([&time]).find(|list| !list.values[row].is_finite());
        let (rows, empty): (Vec<usize>, Vec<usize>) =
            (0..time.values.len()).partition(|row| lacking(*row).is_none());
        if rows.len() < 2 {
            return Err(source.refusal(values[0].item, "has fewer than two samples with a time").into());
        }
        let first_empty = empty.first().and_then(|row| Some((lacking(*row)?.item, *row)));
        let per_second = units_in_a_second(&source, time.item, time.values[rows[0]]);
        let scaled = |list: &Column| {
            let units = stated_angles(&source.items()[list.item]).map(|units| units.value);
            let factor = if in_degrees && units == Some(Units::Radians) { 1_f64.to_degrees() } else { 1.0 };
            rows.iter().map(|row| factor * list.values[*row]).collect()
        };
        let course = Course {
            first: 0.0,
            seconds: rows.iter().map(|row| time.values[*row] / per_second).collect(),
            columns: values.iter().map(scaled).collect(),
            notes: source.notes().to_vec(),
        };
        let items = values.iter().map(|list| list.item).collect();
        let mut placed = Self { course, source, items, rows };
        if let Some((item, row)) = first_empty {
            placed.note(item, row, "a value is missing, so the row is left out", empty.len());
        }
        placed.check_times(time.item)?;
        Ok(placed)
    }

    fn about(&self, item: usize, row: usize, cause: &str) -> Error {
        self.source.value_error(item, &self.source.items()[item].name, row, cause).into()
    }

    /// Notes what was found in a `row`, which is the first of `count` such places.
    fn note(&mut self, item: usize, row: usize, finding: &str, count: usize) {
        let others =
            if count > 1 { format!(" It is the first of {count} such places.") } else { String::new() };
        self.course.notes.push(format!("{}.{others}", self.about(item, row, finding)));
    }

    /// The error for one `sample` of a `column`, with its line or row.
    pub fn refusal(&self, column: usize, sample: usize, cause: &str) -> Error {
        self.about(self.items[column], self.rows[sample], cause)
    }

    /// Refuses times that go back, and notes those that repeat or leave a gap. `item` holds them.
    fn check_times(&mut self, item: usize) -> Result<()> {
        let seconds = &self.course.seconds;
        if let Some(step) = seconds.windows(2).position(|pair| pair[1] < pair[0]) {
            let cause = format!(
                "the time goes back from {} s to {} s. Sort the rows by time",
                seconds[step],
                seconds[step + 1]
            );
            return Err(self.about(item, self.rows[step + 1], &cause));
        }
        let (start, end) = (seconds[0], seconds[seconds.len() - 1]);
        if start == end {
            return Err(self.source.refusal(item, "is taken as the time, but never changes").into());
        }
        let repeats = Vec::from_iter((1..seconds.len()).filter(|at| seconds[*at] == seconds[at - 1]));
        let gaps = gaps_in(seconds).filter(|(step, _)| self.rows[step + 1] == self.rows[*step] + 1);
        if let Some((step, count)) = gaps {
            let finding = format!("a gap of {} s ends here", short_number(seconds[step + 1] - seconds[step]));
            self.note(item, self.rows[step + 1], &finding, count);
        }
        if let Some(first) = repeats.first() {
            self.note(item, self.rows[*first], "the time repeats, so the values jump", repeats.len());
        }
        if start > LATEST_START {
            self.course.first = start;
            self.course.seconds.iter_mut().for_each(|time| *time -= start);
        }
        Ok(())
    }
}

/// Adds whole turns to angles in `degrees`, so that each is reached from the last the short way round. NaN is passed over.
pub fn count_turns(degrees: &mut [f64]) {
    let mut last: Option<f64> = None;
    for angle in degrees.iter_mut().filter(|angle| angle.is_finite()) {
        *angle += last.map_or(0.0, |last| 360.0 * ((last - *angle) / 360.0).round());
        last = Some(*angle);
    }
}
