//! `popscope decode`: the recordings lab, with its parameters as options.

use std::path::PathBuf;

use super::options::{Threads, any_text};
use super::{run, terminal};
use crate::labs::Spelling;
use crate::platform::files::Outputs;
use crate::{Error, Result, Run, Scene, Value};

#[derive(clap::Args)]
pub struct Arguments {
    /// A table (CSV, TSV, xlsx) or a file of arrays (mat, npy, npz, nwb, h5)
    #[arg(value_parser = any_text())]
    file: String,
    /// The counts or rates [default in a table: every numeric column without another role]
    #[arg(long, value_name = "NAME", value_parser = any_text())]
    activity: Option<String>,
    /// Angles, or vectors such as a velocity. NAME:2 is an array's second column
    #[arg(long, value_name = "NAME", value_parser = any_text())]
    direction: Option<String>,
    /// The unit of the angles. index means evenly spaced labels, the lowest at 0°
    #[arg(long, value_name = "deg|rad|index")]
    units: Option<String>,
    /// The length of a row [default: a column named like duration, or else 1]
    #[arg(long, value_name = "SECONDS|NAME", allow_negative_numbers = true, value_parser = any_text())]
    duration: Option<String>,
    /// First sum each N consecutive rows
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pool: Option<String>,
    /// Then drop rows whose vector is shorter than S
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    min_speed: Option<String>,
    /// How rows are dealt into five folds [default: interleaved]
    #[arg(long, value_name = "interleaved|blocks")]
    split: Option<String>,
    /// How much each neuron counts in the population vector [default: equal]
    #[arg(long, value_name = "equal|density")]
    weighting: Option<String>,
    /// A workbook's sheet [default: the first that holds a table]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Write each neuron's fit to a CSV file
    #[arg(long, value_name = "FILE")]
    fits: Option<PathBuf>,
    /// Write each row's decoded directions to a CSV file
    #[arg(long, value_name = "FILE")]
    decoded: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: Threads,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let Arguments {
        file,
        activity,
        direction,
        units,
        duration,
        pool,
        min_speed,
        split,
        weighting,
        sheet,
        fits,
        decoded,
        ..
    } = arguments;
    arguments.threads.apply()?;
    if file.is_empty() {
        return Err(Error::input("the file's name is empty"));
    }
    let options = [
        ("activity", activity),
        ("direction", direction),
        ("units", units),
        ("duration", duration),
        ("pool", pool),
        ("min_speed", min_speed),
        ("split", split),
        ("weighting", weighting),
        ("sheet", sheet),
    ];
    let given = options.into_iter().filter_map(|(name, value)| Some((name, Value::from(value.clone()?))));
    let scene = Scene::load("recordings")?.set(given.chain([("data", file.as_str().into())]))?;
    let mut outputs = Outputs::sparing(scene.data_files());
    let exports = [("fits", fits), ("decoded", decoded)]
        .into_iter()
        .filter_map(|(table, path)| Some((table, path.as_ref()?)));
    let exports: Vec<_> =
        exports.map(|(table, path)| Ok((table, outputs.draft(path)?))).collect::<Result<_>>()?;

    let run = terminal::with_progress("building", |task| Run::start(&scene, task))?;
    run.require_complete(Spelling::Options)?;
    run::conclude(&run, exports)?;
    if !arguments.json {
        return terminal::print(&run::readouts_text(&run)?);
    }
    let parts = ["rows", "dropped_rows", "neurons", "errors", "tuning"]
        .map(|name| Ok((name, run.readout(name)?.to_json())));
    terminal::print_json(&parts.into_iter().collect::<Result<_>>()?)
}
