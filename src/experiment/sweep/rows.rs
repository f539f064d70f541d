//! A sweep's results as a table, with a row for each run.

use std::ops::Range;
use std::sync::Mutex;

use super::{Outcome, Sweep};
use crate::labs::Lab;
use crate::platform::{lock, threads};
use crate::value::Changes;
use crate::{Error, Result, Sheet, Task, Value};

/// The column that a sweep's file has beyond these, by which it is resumed.
pub const FINGERPRINT: &str = "sweep";

/// The names of the columns of a sweep of this `lab`, whose rows give the values of these `params`.
pub fn columns(lab: &Lab, params: &[&str]) -> Vec<String> {
    let before_readouts = [&["run"], params, &["seed", "time"]].concat();
    let after_readouts = ["warning", "error"];
    // A readout gives way to any other column of its name.
    let readout = |column: &str| {
        if params.contains(&column) {
            format!("{column}_readout")
        } else if before_readouts.contains(&column)
            || after_readouts.contains(&column)
            || column == FINGERPRINT
        {
            format!("readout_{column}")
        } else {
            column.to_owned()
        }
    };
    let start = before_readouts.iter().map(|name| (*name).to_owned());
    start.chain(lab.columns().map(readout)).chain(after_readouts.map(str::to_owned)).collect()
}

/// Makes the rows of one sweep.
pub struct RowMaker<'a> {
    sweep: &'a Sweep,
    /// The parameters that are neither varied nor at their defaults.
    fixed: Changes,
}

impl<'a> RowMaker<'a> {
    pub fn of(sweep: &'a Sweep) -> Self {
        let mut fixed = sweep.scene.params.changes_from(&sweep.scene.lab.defaults());
        fixed.retain(|(name, _)| sweep.dimensions.iter().all(|dimension| dimension.param.name != name));
        Self { sweep, fixed }
    }

    pub fn columns(&self) -> Vec<String> {
        let varied = self.sweep.dimensions.iter().map(|dimension| dimension.param.name);
        columns(
            &self.sweep.scene.lab,
            &Vec::from_iter(varied.chain(self.fixed.iter().map(|(name, _)| name.as_str()))),
        )
    }

    pub fn row(&self, run: usize, outcome: &Outcome) -> Vec<Value> {
        let params = self.sweep.changes_of(run).into_iter().chain(self.fixed.iter().cloned());
        let seed = self.sweep.seed_of(run);
        let mut row = vec![(run + 1).into()];
        row.extend(params.map(|(_, value)| value));
        row.push(i64::try_from(seed).map_or_else(|_| seed.to_string().into(), Value::Integer));
        match outcome {
            Ok(measurement) => {
                row.extend([measurement.time.into()].into_iter().chain(measurement.cells.iter().cloned()))
            }
            Err(_) => row.extend(vec![Value::Undefined; 1 + self.sweep.scene.lab.columns().count()]),
        }
        row.push(outcome.as_ref().map(|done| done.warnings.join(" ")).unwrap_or_default().into());
        row.push(outcome.as_ref().err().map(Error::to_string).unwrap_or_default().into());
        row
    }
}

impl Sweep {
    /// Does some of the `runs`, which count from 0, on all threads. Their rows are those of `popscope sweep --csv`, less the last
    /// column. A run that fails has its message in the column `error`.
    pub fn rows(&self, runs: Range<usize>, task: &Task) -> Result<Sheet> {
        if runs.end > self.run_count() {
            return Err(Error::input(format!(
                "the sweep has {} runs, and not {}",
                self.run_count(),
                runs.end
            )));
        }
        let maker = RowMaker::of(self);
        let rows = Mutex::new(vec![Vec::new(); runs.len()]);
        self.execute(&Vec::from_iter(runs.clone()), threads::count(), task, |run, outcome| {
            let row = maker.row(run, &outcome);
            lock(&rows)[run - runs.start] = row;
            Ok(())
        })?;
        Ok(Sheet { rows: std::mem::take(&mut lock(&rows)), ..Sheet::new(maker.columns()) })
    }
}
