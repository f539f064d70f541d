//! `popscope run`

use std::path::PathBuf;

use serde_json::json;

use super::options::{SceneOptions, any_text, outputs};
use super::terminal;
use crate::figure::plain;
use crate::param::Spelling;
use crate::platform::files::{self, Draft};
use crate::scene::check_time;
use crate::sheet::{csv_cell, csv_line};
use crate::{Error, Result, Run, Task, Value};

const MOST_ROWS: u64 = 1_000_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// A lab's name, a preset's name or a path
    #[arg(value_parser = any_text())]
    scene: String,
    #[command(flatten)]
    options: SceneOptions,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write the readouts over time to a CSV file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Seconds of model time between the rows of --csv
    #[arg(long, value_name = "T", default_value_t = 0.01, requires = "csv", allow_negative_numbers = true)]
    every: f64,
    /// Write one of the lab's tables, such as what it has learned, to a CSV file
    #[arg(long, value_name = "TABLE=FILE", value_parser = any_text())]
    export: Vec<String>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.options.threads.apply()?;
    let scene = arguments.options.scene(&arguments.scene)?;
    let steps_per_row = scene.lab.steps_in(check_time("--every", arguments.every)?).max(1);
    let mut outputs = outputs(&arguments.scene, scene.data_files());
    let csv = arguments.csv.as_deref().map(|path| outputs.draft(path)).transpose()?;
    let exports = arguments.export.iter().map(|text| {
        let (table, path) =
            text.split_once('=').ok_or_else(|| Error::malformed("--export", "TABLE=FILE", text))?;
        Ok((table, outputs.draft(&files::path_of(path))?))
    });
    let exports: Vec<_> = exports.collect::<Result<_>>()?;

    let mut run = start(&scene)?;
    // A lab that waits for a choice has no tables yet.
    if run.simulation().open_choices().is_none() {
        exports.iter().try_for_each(|(table, _)| run.table(table).map(drop))?;
    }
    match csv {
        Some(draft) => draft
            .finish(&terminal::with_progress("running", |task| record(&mut run, steps_per_row, task))?)?,
        None => finish(&mut run)?,
    }
    conclude(&run, exports, Spelling::Set)?;
    if arguments.json {
        terminal::print_json(&to_json(&run)?)
    } else {
        terminal::print(&format!(
            "{} after {} s, seed {}{}\n{}",
            run.lab().name,
            run.time(),
            run.scene.seed,
            if run.is_settled() { "" } else { ", not settled" },
            readouts_text(&run)?
        ))
    }
}

pub fn start(scene: &crate::Scene) -> Result<Run> {
    terminal::with_progress("building", |task| Run::with_task(scene, task))
}

pub fn finish(run: &mut Run) -> Result<()> {
    terminal::with_progress("running", |task| run.settle_watched(1000, task, |_| Ok(())))
}

/// Writes the tables that were asked for, and prints the run's warnings.
pub fn conclude(run: &Run, exports: Vec<(&str, Draft)>, spelling: Spelling) -> Result<()> {
    exports.into_iter().try_for_each(|(table, draft)| draft.finish(&run.table(table)?.to_csv()))?;
    run.spelled_warnings(spelling).iter().for_each(|warning| terminal::tell(&format!("warning: {warning}")));
    Ok(())
}

/// The readouts as CSV, from the start to the end of the run.
fn record(run: &mut Run, steps_per_row: u64, task: &Task) -> Result<Vec<u8>> {
    let lab = run.scene.lab.clone();
    let mut bytes = csv_line(["time"].into_iter().chain(lab.columns()).map(str::to_owned));
    let mut add_row = |run: &Run| {
        if (run.state.step + run.steps_to_end()) / steps_per_row > MOST_ROWS {
            return Err(Error::input(format!(
                "--csv would have more than {MOST_ROWS} rows. Raise --every, or shorten the run"
            )));
        }
        bytes.extend(csv_line([run.time().into()].iter().chain(&lab.cells(&run.readouts()?)).map(csv_cell)));
        Ok(())
    };
    add_row(run)?;
    run.settle_watched(steps_per_row, task, &mut add_row)?;
    if !run.state.step.is_multiple_of(steps_per_row) {
        add_row(run)?;
    }
    Ok(bytes)
}

fn to_json(run: &Run) -> Result<serde_json::Value> {
    let params = run.state.params.iter().map(|(param, value)| (param.name, value.to_json()));
    let readouts = run.readouts()?.into_iter().map(|(name, value)| (name, value.to_json()));
    Ok(json!({
        "lab": run.lab().name,
        "seed": run.scene.seed,
        "time": run.time(),
        "settled": run.is_settled(),
        "warnings": run.warnings(),
        "params": params.collect::<serde_json::Value>(),
        "readouts": readouts.collect::<serde_json::Value>(),
    }))
}

pub fn readouts_text(run: &Run) -> Result<String> {
    let readings = run.present_readouts()?;
    let rows = run.lab().readouts.iter().filter_map(|readout| {
        let (_, value) = readings.iter().find(|(name, _)| *name == readout.name)?;
        let text = if *value == Value::Undefined {
            readout.undefined.to_owned()
        } else {
            format!("{} {}", rounded(value), readout.unit)
        };
        Some(vec![readout.name.to_owned(), plain(&text)])
    });
    Ok(terminal::aligned(&rows.collect::<Vec<_>>()))
}

/// A `value` as text, to six decimals, for reading. JSON and CSV keep every digit.
fn rounded(value: &Value) -> String {
    match value {
        Value::Number(number) => ((number * 1e6).round() / 1e6 + 0.0).to_string(),
        // A sentence with quotation marks of its own.
        Value::Text(text) if text.contains('"') => text.clone(),
        Value::List(items) if matches!(items.first(), Some(Value::Record(_))) => {
            format!("{} items (--json lists them)", items.len())
        }
        Value::List(items) => format!("[{}]", items.iter().map(rounded).collect::<Vec<_>>().join(", ")),
        Value::Record(parts) => parts
            .iter()
            .map(|(name, part)| format!("{name} {}", rounded(part)))
            .collect::<Vec<_>>()
            .join(", "),
        _ => value.to_string(),
    }
}
