//! A sweep's CSV file: rows are added as runs finish, and put in order at the end.

use std::collections::BTreeMap;
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::Mutex;

use rand::RngExt;

use super::{Outcome, Sweep};
use crate::platform::files::{self, Draft};
use crate::platform::threads::lock;
use crate::sheet::{csv_cell, csv_line};
use crate::value::Changes;
use crate::{Error, Result, Value, random};

/// Lines of CSV, by their runs.
type Rows = BTreeMap<usize, Vec<u8>>;

pub struct SweepFile<'a> {
    sweep: &'a Sweep,
    path: &'a Path,
    /// The parameters that are neither varied nor at their defaults.
    fixed: Changes,
    /// The same in every row of one sweep, and different for any other scene or grid.
    fingerprint: String,
    rows: Mutex<(Option<Box<dyn Write + Send>>, Rows)>,
}

impl<'a> SweepFile<'a> {
    /// Starts the file. With `resume`, the whole rows that it has for any of `runs` are kept.
    pub fn open(sweep: &'a Sweep, path: &'a Path, runs: &[usize], resume: bool) -> Result<Self> {
        let mut fixed = sweep.scene.params.changes_from(&sweep.scene.lab.defaults());
        fixed.retain(|(name, _)| sweep.dimensions.iter().all(|dimension| dimension.param.name != name));
        let grid = sweep
            .dimensions
            .iter()
            .map(|dimension| format!("{}={}", dimension.param.name, Value::List(dimension.values.clone())));
        let identity: Vec<String> = sweep.scene.arguments().into_iter().chain(grid).collect();
        let fingerprint =
            format!("s{:08x}", random::stream(sweep.seeds as u64, &identity.join("\n")).random::<u32>());
        let file = Self { sweep, path, fixed, fingerprint, rows: Mutex::default() };

        let draft = Draft::create(path)?;
        let rows = if resume { file.finished_rows(runs)? } else { BTreeMap::new() };
        draft.finish(&file.contents(&rows))?;
        let handle = files::append_to(path).map_err(|error| files::write_failure(path, &error))?;
        Ok(Self { rows: Mutex::new((Some(handle), rows)), ..file })
    }

    fn header(&self) -> Vec<u8> {
        let varied = self.sweep.dimensions.iter().map(|dimension| dimension.param.name);
        let params: Vec<&str> = varied.chain(self.fixed.iter().map(|(name, _)| name.as_str())).collect();
        let readout = |column: &str| {
            if params.contains(&column) { format!("{column}_readout") } else { column.to_owned() }
        };
        let start =
            ["run"].into_iter().chain(params.iter().copied()).chain(["seed", "time"]).map(str::to_owned);
        csv_line(
            start
                .chain(self.sweep.scene.lab.columns().map(readout))
                .chain(["error", "sweep"].map(str::to_owned)),
        )
    }

    fn contents(&self, rows: &Rows) -> Vec<u8> {
        self.header().into_iter().chain(rows.values().flatten().copied()).collect()
    }

    fn finished_rows(&self, runs: &[usize]) -> Result<Rows> {
        let refuse = |cause: String| Error::input(format!("cannot resume {}: {cause}", self.path.display()));
        let bytes = match files::read(self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            read => read.map_err(|error| refuse(error.to_string()))?,
        };
        let header = self.header();
        if !bytes.starts_with(&header) && !header.starts_with(&bytes) {
            return Err(refuse("its columns are not those of this sweep".to_owned()));
        }
        let ending = format!(",{}\n", self.fingerprint);
        let row = |(line, row): (usize, &[u8])| {
            let number = row
                .split(|byte| *byte == b',')
                .next()
                .and_then(|cell| std::str::from_utf8(cell).ok()?.parse::<usize>().ok());
            let run =
                number.and_then(|number| number.checked_sub(1)).filter(|run| runs.binary_search(run).is_ok());
            let run = run.filter(|_| row.ends_with(ending.as_bytes()));
            Ok((
                run.ok_or_else(|| refuse(format!("line {line} is from another sweep or shard")))?,
                row.to_vec(),
            ))
        };
        // A last line without its end was cut off by the interruption.
        let lines = (1..).zip(bytes.split_inclusive(|byte| *byte == b'\n')).skip(1);
        lines.filter(|(_, row)| row.ends_with(b"\n")).map(row).collect()
    }

    pub fn has(&self, run: usize) -> bool {
        lock(&self.rows).1.contains_key(&run)
    }

    pub fn add(&self, run: usize, outcome: &Outcome) -> Result<()> {
        let params =
            self.sweep.changes_of(run).into_iter().chain(self.fixed.iter().cloned()).map(|(_, value)| value);
        let mut results = match outcome {
            Ok(measurement) => [&[measurement.time.into()], measurement.cells.as_slice()].concat(),
            Err(_) => vec![Value::Undefined; 1 + self.sweep.scene.lab.columns().count()],
        };
        results.push(outcome.as_ref().err().map(Error::to_string).unwrap_or_default().into());
        let cells = [csv_cell(&(run + 1).into())]
            .into_iter()
            .chain(params.map(|value| csv_cell(&value)))
            .chain([self.sweep.seed_of(run).to_string()])
            .chain(results.iter().map(csv_cell))
            .chain([self.fingerprint.clone()]);
        // One row is one line, so that a cut-off row can be told from a whole one.
        let row = csv_line(cells.map(|cell| cell.replace(['\n', '\r'], " ")));
        let (file, rows) = &mut *lock(&self.rows);
        file.iter_mut()
            .try_for_each(|file| file.write_all(&row))
            .map_err(|error| files::write_failure(self.path, &error))?;
        rows.insert(run, row);
        Ok(())
    }

    /// Puts the rows in order. A pipe keeps the order in which they came.
    pub fn finish(self) -> Result<()> {
        let (file, rows) = std::mem::take(&mut *lock(&self.rows));
        drop(file);
        if files::is_file(self.path) { files::save(self.path, &self.contents(&rows)) } else { Ok(()) }
    }
}
