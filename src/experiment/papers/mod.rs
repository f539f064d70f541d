//! The papers' figures, run again and judged.

mod baraduc;
mod dewolf;
mod sauser;
mod sonpc;
mod zhang;

use std::sync::LazyLock;

use crate::engine::View;
use crate::figure::{Figure, Ink, Mark};
use crate::{Error, Result, Run, Task, statistics};

/// One claim of a paper, and how to test it.
pub struct Experiment {
    /// Such as "sauser-fig3".
    pub name: &'static str,
    /// The lab in whose menu it appears.
    pub lab: &'static str,
    /// Authors, year and figure.
    pub paper: &'static str,
    /// A few words for the menu.
    pub title: &'static str,
    /// What the paper says, in our words.
    pub claim: &'static str,
    /// What counts as reproducing it, with the tolerance.
    pub criterion: &'static str,
    /// Runs with fixed seeds, on rayon's current pool if it likes, and reports to the task.
    pub run: fn(&Task) -> Result<Finding>,
}

/// What an experiment found.
#[derive(Clone)]
pub struct Finding {
    /// One to four, each shown at about 520 by 380 points.
    pub figures: Vec<Figure>,
    /// The measured values, in a sentence.
    pub measured: String,
    /// Whether the measured values meet the criterion.
    pub reproduced: bool,
    /// Why the result differs from the paper. It is shown only if it does.
    pub reason: &'static str,
}

impl Finding {
    pub fn verdict(&self) -> &'static str {
        if self.reproduced { "reproduced" } else { "differs" }
    }

    /// The claim and what became of it, each under its heading.
    pub fn statements<'a>(&'a self, experiment: &Experiment) -> Vec<(&'static str, &'a str)> {
        let mut statements = vec![
            ("Claim", experiment.claim),
            ("Criterion", experiment.criterion),
            ("Measured", &self.measured),
        ];
        statements.extend((!self.reproduced).then_some(("Why", self.reason)));
        statements
    }
}

static EXPERIMENTS: LazyLock<Vec<Experiment>> = LazyLock::new(|| {
    let papers = [
        sauser::experiments,
        sonpc::experiments,
        dewolf::experiments,
        baraduc::experiments,
        zhang::experiments,
    ];
    papers.into_iter().flat_map(|experiments| experiments()).collect()
});

pub fn all() -> &'static [Experiment] {
    &EXPERIMENTS
}

pub fn find(name: &str) -> Result<&'static Experiment> {
    let experiment = all().iter().find(|experiment| experiment.name == name);
    experiment
        .ok_or_else(|| Error::unknown("experiment", name, all().iter().map(|experiment| experiment.name)))
}

/// The mean of no values is NaN, which meets no criterion.
fn mean_or_nan(values: impl IntoIterator<Item = f64>) -> f64 {
    statistics::mean(values).unwrap_or(f64::NAN)
}

fn median_or_nan(values: impl IntoIterator<Item = f64>) -> f64 {
    statistics::median(values).unwrap_or(f64::NAN)
}

/// Measured points, joined by a line.
fn series(points: impl IntoIterator<Item = [f64; 2]>, ink: Ink, label: impl Into<String>) -> [Mark; 2] {
    let points: Vec<[f64; 2]> = points.into_iter().collect();
    [Mark::line(points.clone(), ink).labelled(label), Mark::dots(points, ink)]
}

/// Figures of a lab, as the window would show them now.
fn figures_of(run: &Run, names: &[&str]) -> Result<Vec<Figure>> {
    let view = View { figures: names.iter().map(|name| (*name).to_owned()).collect(), ..View::default() };
    Ok(run.snapshot(&view)?.figures.into_iter().map(|placed| placed.figure).collect())
}

/// A readout that is a number. An undefined one is NaN, which meets no criterion.
fn number(run: &Run, readout: &str) -> Result<f64> {
    Ok(run.readout(readout)?.as_number().unwrap_or(f64::NAN))
}
