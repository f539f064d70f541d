//! `popscope decode`: the recordings lab, with its parameters as options.

use std::path::PathBuf;

use super::options::{Threads, any_text};
use super::{run, terminal};
use crate::labs::Spelling;
use crate::platform::files::{self, Outputs};
use crate::{Error, Result, Run, Scene, Value};

#[derive(clap::Args)]
pub struct Arguments {
    /// A table (CSV, TSV, xlsx), a file of arrays (mat, npy, npz, nwb, h5), or a Kilosort or Phy folder
    #[arg(value_parser = any_text())]
    file: String,
    /// The counts or rates [default in a table: every numeric column without another role]
    #[arg(long, value_name = "NAME", value_parser = any_text())]
    activity: Option<String>,
    /// Another file whose arrays or columns can be named. May be repeated
    #[arg(long, value_name = "FILE", value_parser = any_text())]
    with: Vec<String>,
    /// Spike times, in place of --activity: a list for each neuron, or one list with --neuron-id
    #[arg(long, value_name = "NAME", value_parser = any_text())]
    spikes: Option<String>,
    /// Whose each row or spike is, in a long table
    #[arg(long, value_name = "NAME", value_parser = any_text())]
    neuron_id: Option<String>,
    /// The trial of each row or spike, in a long table
    #[arg(long, value_name = "NAME", value_parser = any_text())]
    trial_id: Option<String>,
    /// What each axis of the activity or the spikes is: neuron, trial, direction, repeat or time
    #[arg(long, value_name = "A,B,...")]
    axes: Option<String>,
    /// Rates are not divided by the duration. Signed values have no Poisson decoders
    #[arg(long, value_name = "counts|rates|signed")]
    values: Option<String>,
    /// Angles, or vectors such as a velocity. NAME:2 is an array's second column
    #[arg(long, value_name = "NAME", value_parser = any_text())]
    direction: Option<String>,
    /// The unit of the angles. index means evenly spaced labels, the lowest at 0°
    #[arg(long, value_name = "deg|rad|index")]
    units: Option<String>,
    /// 180 for orientations
    #[arg(long, value_name = "360|180")]
    period: Option<String>,
    /// For labels: the circle has K targets, though fewer may occur
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    targets: Option<String>,
    /// Leave out the rows with this direction, such as -1 for blanks. May be repeated
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    skip: Vec<String>,
    /// When each trial starts
    #[arg(long, value_name = "NAME", value_parser = any_text())]
    onset: Option<String>,
    /// When each trial ends
    #[arg(long, value_name = "NAME", value_parser = any_text())]
    offset: Option<String>,
    /// Count from FROM up to TO, in seconds after the onset
    #[arg(long, value_name = "FROM:TO", allow_hyphen_values = true)]
    window: Option<String>,
    /// The NWB table of trials [default: trials, or the only one]
    #[arg(long, value_name = "NAME")]
    intervals: Option<String>,
    /// Cut a continuous trace into bins
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    bin: Option<String>,
    /// The time stamps of a continuous direction
    #[arg(long, value_name = "NAME", value_parser = any_text())]
    times: Option<String>,
    /// The activity leads the direction by this much
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    lag: Option<String>,
    /// The unit of the times and durations in the files, or their sampling rate
    #[arg(long, value_name = "s|ms|HZ", allow_negative_numbers = true)]
    clock: Option<String>,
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
    /// Write how often each decoder took each direction for each other to a CSV file
    #[arg(long, value_name = "FILE")]
    confusion: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: Threads,
}

impl Arguments {
    /// The lab's parameters that are given.
    fn settings(&self) -> Vec<(&'static str, Value)> {
        let options = [
            ("activity", &self.activity),
            ("spikes", &self.spikes),
            ("neuron_id", &self.neuron_id),
            ("trial_id", &self.trial_id),
            ("axes", &self.axes),
            ("values", &self.values),
            ("direction", &self.direction),
            ("units", &self.units),
            ("period", &self.period),
            ("targets", &self.targets),
            ("onset", &self.onset),
            ("offset", &self.offset),
            ("window", &self.window),
            ("intervals", &self.intervals),
            ("bin", &self.bin),
            ("times", &self.times),
            ("lag", &self.lag),
            ("clock", &self.clock),
            ("duration", &self.duration),
            ("pool", &self.pool),
            ("min_speed", &self.min_speed),
            ("split", &self.split),
            ("weighting", &self.weighting),
            ("sheet", &self.sheet),
        ];
        // On a command line, a name means the file in the working folder if there is one.
        let from_here = |name: &String| {
            let path = files::path_of(name);
            files::absolute(&path).filter(|_| files::exists(&path)).map_or(name.clone(), files::text_of)
        };
        let lists = [
            ("data", self.file.as_str().into()),
            ("with", self.with.iter().map(from_here).map(Value::from).collect()),
            ("skip", self.skip.join(",").into()),
        ];
        options
            .into_iter()
            .filter_map(|(name, value)| Some((name, Value::from(value.clone()?))))
            .chain(lists)
            .collect()
    }
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.threads.apply()?;
    if arguments.file.is_empty() {
        return Err(Error::input("the file's name is empty"));
    }
    let scene = Scene::load("recordings")?.set(arguments.settings())?;
    let mut outputs = Outputs::sparing(scene.data_files());
    let exports =
        [("fits", &arguments.fits), ("decoded", &arguments.decoded), ("confusion", &arguments.confusion)]
            .into_iter()
            .filter_map(|(table, path)| Some((table, path.as_ref()?)));
    let exports: Vec<_> =
        exports.map(|(table, path)| Ok((table, outputs.draft(path)?))).collect::<Result<_>>()?;

    let run = terminal::with_progress("building", |task| Run::start(&scene, task))?;
    run.require_complete(Spelling::Options)?;
    run::conclude(&run, exports, Spelling::Options)?;
    if !arguments.json {
        return terminal::print(&run::readouts_text(&run)?);
    }
    let parts = ["read", "rows", "dropped_rows", "neurons", "errors", "chance", "chance_threshold", "tuning"]
        .map(|name| Ok((name, run.readout(name)?.to_json())));
    let warnings = Ok(("warnings", run.spelled_warnings(Spelling::Options).into()));
    terminal::print_json(&parts.into_iter().chain([warnings]).collect::<Result<_>>()?)
}
