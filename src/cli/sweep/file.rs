//! A sweep's CSV file: rows are added as runs finish, and put in order at the end.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::fingerprint::{Fingerprint, PROGRAM};
use crate::experiment::sweep::rows::{FINGERPRINT, RowMaker};
use crate::experiment::sweep::{Measurement, Outcome, Sweep};
use crate::platform::files::{self, Journal};
use crate::platform::lock;
use crate::sheet::{csv_cell, csv_line};
use crate::{Error, Result};

/// Lines of CSV, by their runs.
type Rows = BTreeMap<usize, Vec<u8>>;

/// The CSV file of a sweep that is under way. No other process can write the file while this exists.
pub struct SweepFile<'a> {
    sweep: &'a Sweep,
    path: &'a Path,
    maker: RowMaker<'a>,
    fingerprint: Fingerprint,
    journal: Mutex<Journal>,
    rows: Mutex<Rows>,
    /// A copy of the file as it was, if it held rows of this sweep that are not made again.
    pub set_aside: Option<PathBuf>,
}

/// The lines that have their end. A last one without it was cut off by an interruption.
fn whole_lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| *byte == b'\n').filter(|line| line.ends_with(b"\n"))
}

impl<'a> SweepFile<'a> {
    /// Starts the file for these `runs`, in rising order. With `resume`, the whole rows that it has are kept.
    pub fn open(sweep: &'a Sweep, path: &'a Path, runs: &[usize], resume: bool) -> Result<Self> {
        let mut journal = Journal::open(path)?;
        let old = journal.read().map_err(|error| files::write_refusal(path, error))?;
        let fingerprint = Fingerprint::of(sweep, PROGRAM);
        let mut file = Self {
            sweep,
            path,
            maker: RowMaker::of(sweep),
            fingerprint,
            journal: Mutex::new(journal),
            rows: Mutex::default(),
            set_aside: None,
        };

        let mut kept_bytes = 0;
        if resume {
            *lock(&file.rows) = file.finished_rows(&old, runs)?;
            kept_bytes = whole_lines(&old).map(<[u8]>::len).sum();
        } else {
            file.set_aside = file.copy_of_other_shard(&old, runs)?;
        }
        lock(&file.journal).keep(kept_bytes)?;
        if kept_bytes == 0 {
            lock(&file.journal).add(&file.header())?;
        }
        Ok(file)
    }

    fn header(&self) -> Vec<u8> {
        csv_line(self.maker.columns().into_iter().chain([FINGERPRINT.to_owned()]))
    }

    /// The run that a row is of, if the row is of this sweep.
    fn run_of(&self, row: &[u8]) -> Option<usize> {
        let cells = row.strip_suffix(b"\n")?.strip_suffix(self.fingerprint.text.as_bytes())?;
        let number = cells.split(|byte| *byte == b',').next()?;
        std::str::from_utf8(number).ok()?.parse::<usize>().ok()?.checked_sub(1)
    }

    /// Shards that take turns at one file each replace it, so each keeps what the last one made.
    fn copy_of_other_shard(&self, old: &[u8], runs: &[usize]) -> Result<Option<PathBuf>> {
        let mut held = whole_lines(old).filter_map(|row| self.run_of(row));
        let Some(first) = held.find(|run| runs.binary_search(run).is_err()) else { return Ok(None) };
        let suffixes = std::iter::once(String::new()).chain((2..).map(|number| format!("-{number}")));
        let mut names =
            suffixes.map(|suffix| self.path.with_added_extension(format!("from-run-{}{suffix}", first + 1)));
        let copy = names.find(|name| !files::exists(name)).expect("the numbers never end");
        files::save(&copy, old)?;
        Ok(Some(copy))
    }

    fn finished_rows(&self, old: &[u8], runs: &[usize]) -> Result<Rows> {
        let refuse = |cause: &str| Error::input(format!("cannot resume {}: {cause}", self.path.display()));
        let header = self.header();
        if !old.starts_with(&header) && !header.starts_with(old) {
            return Err(refuse("its columns are not those of this sweep"));
        }
        let row = |(line, row): (usize, &[u8])| match self.run_of(row) {
            Some(run) if runs.binary_search(&run).is_ok() => Ok((run, row.to_vec())),
            Some(_) => Err(refuse(&format!("line {line} is from another shard"))),
            None => Err(refuse(&format!(
                "line {line} is from another sweep. The scene, the grid, a data file or popscope itself has changed"
            ))),
        };
        (1..).zip(whole_lines(old)).skip(1).map(row).collect()
    }

    pub fn has(&self, run: usize) -> bool {
        lock(&self.rows).contains_key(&run)
    }

    /// The outcome of each run that the file has, as far as its row tells it.
    pub fn outcomes(&self) -> Vec<(usize, Outcome)> {
        let count = self.sweep.scene.lab.columns().count();
        let read = |row: &[u8]| {
            let record =
                csv::ReaderBuilder::new().has_headers(false).from_reader(row).into_records().next()?.ok()?;
            let cells = Vec::from_iter(&record);
            let [time, readouts @ .., warning, error, _] =
                cells.get(cells.len().checked_sub(count + 4)?..)?
            else {
                return None;
            };
            let cells = readouts.iter().map(|cell| cell.parse::<f64>().ok().into()).collect();
            let warnings = Vec::from_iter((!warning.is_empty()).then(|| (*warning).to_owned()));
            Some(
                time.parse()
                    .map(|time| Measurement { time, cells, warnings })
                    .map_err(|_| Error::input(*error)),
            )
        };
        lock(&self.rows).iter().filter_map(|(run, row)| Some((*run, read(row)?))).collect()
    }

    pub fn add(&self, run: usize, outcome: &Outcome) -> Result<()> {
        self.fingerprint.check_data()?;
        let row = self.maker.row(run, outcome);
        let cells = row.iter().map(csv_cell).chain([self.fingerprint.text.clone()]);
        // One row is one line, so that a cut-off row can be told from a whole one.
        let row = csv_line(cells.map(|cell| cell.replace(['\n', '\r'], " ")));
        lock(&self.journal).add(&row)?;
        lock(&self.rows).insert(run, row);
        Ok(())
    }

    /// Puts the rows in order. A pipe keeps the order in which they came.
    pub fn finish(self) -> Result<()> {
        let mut contents = self.header();
        contents.extend(lock(&self.rows).values().flatten());
        self.journal.into_inner().unwrap_or_else(PoisonError::into_inner).finish(&contents)
    }
}
