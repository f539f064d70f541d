//! `popscope run`

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::json;

use super::options::{SceneOptions, any_text, outputs};
use super::terminal;
use crate::engine::{Sampler, Sampling};
use crate::figure::plain;
use crate::labs::{Lab, Readings};
use crate::param::Spelling;
use crate::platform::files::{self, Draft};
use crate::record::Recorder;
use crate::scene::check_time;
use crate::sheet::{csv_cell, csv_line};
use crate::{Error, Result, Run, Value};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("rows").multiple(true))]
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
    #[arg(long, value_name = "FILE", group = "rows")]
    csv: Option<PathBuf>,
    /// Write the neurons' rates and spikes and the readouts over time to a NumPy .npz file
    #[arg(long, value_name = "FILE", group = "rows")]
    record: Option<PathBuf>,
    /// Record only these populations. An unknown name lists them all
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', requires = "record", alias = "population")]
    populations: Vec<String>,
    /// Seconds of model time between the rows of --csv and --record [default: 0.01, with slow readouts in only a few rows]
    #[arg(long, value_name = "T", requires = "rows", allow_negative_numbers = true)]
    every: Option<f64>,
    /// Write one of the lab's tables, such as what it has learned, to a CSV file
    #[arg(long, value_name = "TABLE=FILE", value_parser = any_text())]
    export: Vec<String>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.options.threads.apply()?;
    let scene = arguments.options.scene(&arguments.scene)?;
    arguments.every.map(|every| check_time("--every", every)).transpose()?;
    let mut outputs = outputs(&arguments.scene, scene.data_files());
    let csv = arguments.csv.as_deref().map(|path| outputs.draft(path)).transpose()?;
    let record = arguments.record.as_deref().map(|path| outputs.draft(path)).transpose()?;
    if arguments.record.as_deref().is_some_and(|path| !["npz", ""].contains(&files::extension(path).as_str()))
    {
        return Err(Error::input("--record writes a NumPy archive, so its file's name must end in .npz"));
    }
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
    let mut table = csv.map(|draft| (Table::of(&scene.lab), draft));
    let recorder = arguments.record.as_deref().map(|path| Recorder::new(&run, &arguments.populations, path));
    let mut recorder = recorder.transpose()?.zip(record);
    let mut samplers: Vec<&mut dyn Sampler> = Vec::new();
    samplers.extend(table.as_mut().map(|(table, _)| table as &mut dyn Sampler));
    samplers.extend(recorder.as_mut().map(|(recorder, _)| recorder as &mut dyn Sampler));
    if samplers.is_empty() {
        finish(&mut run)?;
    } else {
        let sampling = Sampling::every(&run, arguments.every)?;
        terminal::with_progress("running", |task| run.settle_sampled(sampling, task, &mut samplers))?;
    }
    table.map_or(Ok(()), |(table, draft)| draft.finish(&table.bytes))?;
    recorder.map_or(Ok(()), |(recorder, draft)| recorder.finish(&run, draft))?;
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

/// The readouts over time, as CSV.
struct Table {
    /// The lab at the start, whose columns these are.
    lab: Arc<Lab>,
    bytes: Vec<u8>,
}

impl Table {
    fn of(lab: &Arc<Lab>) -> Self {
        Self {
            lab: Arc::clone(lab),
            bytes: csv_line(["time"].into_iter().chain(lab.columns()).map(str::to_owned)),
        }
    }
}

impl Sampler for Table {
    fn row(&mut self, run: &Run, readings: &Readings) -> Result<()> {
        self.bytes
            .extend(csv_line([run.time().into()].iter().chain(&self.lab.cells(readings)).map(csv_cell)));
        Ok(())
    }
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
pub fn rounded(value: &Value) -> String {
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
