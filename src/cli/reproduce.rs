//! `popscope reproduce`

use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::options::Threads;
use super::terminal;
use crate::Result;
use crate::experiment::papers::{self, Experiment, Finding, Measure, Outcome};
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

/// The experiments with these `names` in the order of the papers, or all if there are no names.
fn chosen(names: &[String]) -> Result<Vec<&'static Experiment>> {
    names.iter().try_for_each(|name| papers::find(name).map(drop))?;
    let is_named =
        |experiment: &&Experiment| names.is_empty() || names.iter().any(|name| name == experiment.name);
    Ok(papers::all().iter().filter(is_named).collect())
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    arguments.threads.apply()?;
    let experiments = chosen(&arguments.names)?;
    let folder = &arguments.out;
    files::create_folder(folder).map_err(|error| files::write_refusal(folder, error))?;
    let index = Draft::create(&folder.join("index.html"))?;

    let findings: Vec<(&Experiment, Finding)> = terminal::with_progress("experiments", |task| {
        task.begin(experiments.len() as u64);
        let run = |experiment: &'static Experiment| {
            let finding = experiment.judge(&task.part()).map_err(|error| error.at(experiment.name))?;
            task.advance(1).map(|()| (experiment, finding))
        };
        experiments.into_par_iter().with_max_len(1).map(run).collect::<Result<_>>()
    })?;
    index.finish(report::write(folder, &findings)?.as_bytes())?;
    terminal::tell(&format!("wrote {}", folder.join("index.html").display()));

    if arguments.json {
        let entries = findings.iter().map(|(experiment, finding)| finding_json(experiment, finding));
        return terminal::print_json(&entries.collect());
    }
    let row = |(experiment, finding): &(&Experiment, Finding)| {
        vec![experiment.name.to_owned(), finding.qualified_verdict(), plain(&finding.main.measured)]
    };
    terminal::print(&terminal::aligned(&findings.iter().map(row).collect::<Vec<_>>()))
}

fn finding_json(experiment: &Experiment, finding: &Finding) -> Value {
    let main = &finding.main;
    let reason = (!main.reason.is_empty()).then(|| plain(&main.reason));
    json!({
        "name": experiment.name,
        "paper": experiment.paper,
        "claim": plain(experiment.claim),
        "criterion": plain(experiment.criterion),
        "measured": plain(&main.measured),
        "verdict": main.verdict(),
        "illustration": experiment.illustration,
        "reason": reason.as_ref().filter(|_| !main.is_reproduced()),
        "note": reason.as_ref().filter(|_| main.is_reproduced()),
        "checks": checks_json(main),
        "measures": measures_json(main),
        "alternative": finding.alternative.as_ref().map(|(choice, other)| json!({
            "kind": choice.labels()[1],
            "change": plain(choice.description()),
            "verdict": other.verdict(),
            "measured": plain(&other.measured),
            "checks": checks_json(other),
            "measures": measures_json(other),
        })),
        "control": {
            "change": plain(experiment.control),
            "fails": finding.control_fails(),
            "measured": plain(&finding.control.measured),
            "checks": checks_json(&finding.control),
            "measures": measures_json(&finding.control),
        },
    })
}

fn checks_json(outcome: &Outcome) -> Value {
    outcome
        .checks
        .iter()
        .map(|check| json!({"statement": plain(check.statement), "holds": check.holds}))
        .collect()
}

fn measures_json(outcome: &Outcome) -> Value {
    let entry = |measure: &Measure| {
        json!({
            "name": plain(&measure.name),
            "unit": measure.unit.trim(),
            "seeds": measure.values.len(),
            "mean": measure.mean(),
            "deviation": measure.deviation(),
            "min": measure.least(),
            "max": measure.most(),
        })
    };
    outcome.measures.iter().map(entry).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_names_mean_every_experiment() {
        assert_eq!(chosen(&[]).unwrap().len(), papers::all().len());
        let two = chosen(&["sonpc-size".to_owned(), "sauser-fig3".to_owned()]).unwrap();
        assert_eq!(
            two.iter().map(|experiment| experiment.name).collect::<Vec<_>>(),
            ["sauser-fig3", "sonpc-size"]
        );
    }
}
