//! Where the samples of a course come from: a file, or the scene or the fit itself.

use std::path::PathBuf;
use std::sync::Arc;

use super::course::{CourseFile, PlacedCourse};
use crate::data::{HeldFile, Source};
use crate::{Error, Result, Task, Value};

/// Values over time as the user gave them, before any check.
#[derive(Debug)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Samples {
    pub times: Vec<f64>,
    /// The values of a number, or of each component of a vector.
    pub columns: Vec<Vec<f64>>,
}

/// Compares bits, so that samples with a missing value equal themselves.
impl PartialEq for Samples {
    fn eq(&self, other: &Self) -> bool {
        fn bits(samples: &Samples) -> impl Iterator<Item = u64> {
            samples.columns.iter().flatten().chain(&samples.times).map(|number| number.to_bits())
        }
        std::ptr::eq(self, other) || self.times.len() == other.times.len() && bits(self).eq(bits(other))
    }
}

impl Samples {
    /// Samples of a vector, which has one of the `rows` at each of the `times`.
    pub fn of_rows(times: Vec<f64>, rows: &[Vec<f64>]) -> Result<Self> {
        let width = rows.first().map_or(0, Vec::len);
        if width == 0 || rows.iter().any(|row| row.len() != width) {
            return Err(Error::input("the rows of `values` must be equally long, and not empty"));
        }
        let columns = (0..width).map(|column| rows.iter().map(|row| row[column]).collect()).collect();
        Ok(Self { times, columns })
    }

    /// The keys `times` and `values`, as a scene file has them. NaN stays NaN.
    pub fn entries(&self) -> [(String, Value); 2] {
        let list = |numbers: &[f64]| numbers.iter().copied().map(Value::Number).collect();
        let row =
            |row: usize| self.columns.iter().map(|column| Value::Number(column[row])).collect::<Value>();
        let values = match &self.columns[..] {
            [only] => list(only),
            columns => (0..columns[0].len()).map(row).collect(),
        };
        [("times".to_owned(), list(&self.times)), ("values".to_owned(), values)]
    }

    /// Reads them as a file's columns are read, and so with the same checks.
    fn read(&self, task: &Task) -> Result<PlacedCourse> {
        let name = |place: usize| match self.columns.len() {
            1 => "values".to_owned(),
            _ => format!("values {}", place + 1),
        };
        let names = Vec::from_iter((0..self.columns.len()).map(name));
        let lists = names.iter().cloned().zip(&self.columns).chain([("times".to_owned(), &self.times)]);
        let file = HeldFile::new("arrays", lists.map(|(name, list)| (name, list.clone().into())).collect())?;
        PlacedCourse::read(Source::of_held(&file), &names.join(","), "times", false, task)
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum CourseOrigin {
    File(CourseFile),
    Samples(Arc<Samples>),
}

impl From<CourseFile> for CourseOrigin {
    fn from(file: CourseFile) -> Self {
        Self::File(file)
    }
}

impl From<Samples> for CourseOrigin {
    fn from(samples: Samples) -> Self {
        Self::Samples(Arc::new(samples))
    }
}

impl CourseOrigin {
    pub fn file(&self) -> Option<&CourseFile> {
        if let Self::File(file) = self { Some(file) } else { None }
    }

    /// Every file that may be read.
    pub fn files(&self) -> Vec<PathBuf> {
        self.file().map(CourseFile::files).unwrap_or_default()
    }

    /// Reads the samples. If they are wanted `in_degrees`, a file's column that says it is in radians is converted.
    pub fn read(&self, in_degrees: bool, task: &Task) -> Result<PlacedCourse> {
        match self {
            Self::File(file) => file.read(in_degrees, task),
            Self::Samples(samples) => samples.read(task),
        }
    }
}
