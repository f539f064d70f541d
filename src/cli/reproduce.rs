//! `popscope reproduce`

use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::json;

use super::options::Threads;
use super::terminal;
use crate::Result;
use crate::experiment::papers::{self, Experiment, Finding};
use crate::experiment::report;
use crate::figure::plain;
use crate::platform::files::{self, Draft};

#[derive(clap::Args)]
pub struct Arguments {
    /// The experiments to run [default: all]. An unknown name lists them
    names: Vec<String>,
    /// The folder for index.html, the figures and their data
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: Threads,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.threads.apply()?;
    arguments.names.iter().try_for_each(|name| papers::find(name).map(drop))?;
    let is_named = |experiment: &&Experiment| {
        arguments.names.is_empty() || arguments.names.iter().any(|name| name == experiment.name)
    };
    let experiments: Vec<&Experiment> = papers::all().iter().filter(is_named).collect();
    let folder = &arguments.out;
    files::create_folder(folder).map_err(|error| files::write_refusal(folder, error))?;
    let index = Draft::create(&folder.join("index.html"))?;

    let findings: Vec<(&Experiment, Finding)> = terminal::with_progress("experiments", |task| {
        task.begin(experiments.len() as u64);
        let run = |experiment: &'static Experiment| {
            let finding = (experiment.run)(&task.part()).map_err(|error| error.at(experiment.name))?;
            task.advance(1).map(|()| (experiment, finding))
        };
        experiments.into_par_iter().with_max_len(1).map(run).collect::<Result<_>>()
    })?;
    index.finish(report::write(folder, &findings)?.as_bytes())?;
    terminal::tell(&format!("wrote {}", folder.join("index.html").display()));

    if arguments.json {
        let entry = |(experiment, finding): &(&Experiment, Finding)| {
            json!({
                "name": experiment.name,
                "paper": experiment.paper,
                "claim": plain(experiment.claim),
                "criterion": plain(experiment.criterion),
                "measured": plain(&finding.measured),
                "verdict": finding.verdict(),
                "reason": (!finding.reproduced).then(|| plain(finding.reason)),
            })
        };
        return terminal::print_json(&findings.iter().map(entry).collect());
    }
    let row = |(experiment, finding): &(&Experiment, Finding)| {
        vec![experiment.name.to_owned(), finding.verdict().to_owned(), plain(&finding.measured)]
    };
    terminal::print(&terminal::aligned(&findings.iter().map(row).collect::<Vec<_>>()))
}
