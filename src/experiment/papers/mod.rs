//! The papers' figures, run again and judged.

mod baraduc;
mod dewolf;
mod finding;
mod measure;
#[cfg(test)]
mod pins;
mod sauser;
mod sonpc;
mod zhang;

use std::sync::LazyLock;

use rayon::prelude::*;

use finding::Check;
pub use finding::{Finding, Outcome};
pub use measure::Measure;
use measure::{largest, rounded};

use crate::engine::View;
use crate::figure::{Figure, Ink, Mark};
use crate::{Error, Result, Run, Task, statistics};

/// One claim of a paper, and how to test it.
pub struct Experiment {
    /// The name that `popscope reproduce` takes, such as "sauser-fig3".
    pub name: &'static str,
    /// The lab in whose menu it appears.
    pub lab: &'static str,
    /// The paper's authors and year, and the figure that is run again.
    pub paper: &'static str,
    /// A few words for the menu.
    pub title: &'static str,
    /// What the paper says, in our words, with its own numbers and conditions.
    pub claim: &'static str,
    /// What counts as reproducing it, with the seeds and the tolerance.
    pub criterion: &'static str,
    /// The other way of a choice on which the main variant rests. It is run too.
    pub alternative: Option<Alternative>,
    /// Why the run only illustrates the claim, if it could not refute it. It then does not count as reproduced.
    pub illustration: Option<&'static str>,
    /// What the control takes away, so that the criterion must fail.
    pub control: &'static str,
    /// Runs with fixed seeds, on rayon's current pool if it likes, and reports to the task.
    run: fn(Variant, &Task) -> Result<Outcome>,
}

/// A choice on which a result may depend, with a sentence or two on both sides of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alternative {
    /// The main variant corrects a misprint, and the alternative follows the text.
    AsPrinted(&'static str),
    /// The paper says two things or leaves a choice open, and the alternative goes the other way.
    OtherReading(&'static str),
}

impl Alternative {
    pub fn description(self) -> &'static str {
        let (Self::AsPrinted(description) | Self::OtherReading(description)) = self;
        description
    }

    /// What the main variant and the alternative are called after a verdict.
    pub fn labels(self) -> [&'static str; 2] {
        match self {
            Self::AsPrinted(_) => ["as corrected", "as printed"],
            Self::OtherReading(_) => ["on our reading", "on the other reading"],
        }
    }
}

/// The ways in which an experiment is run. All are judged by the same checks.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Variant {
    /// The run that gives the verdict.
    Main,
    /// The run as the paper prints it, or on the other reading of it.
    Alternative,
    /// The run with dead neurons, or with the effect removed. What it compares must still be different runs.
    Control,
}

impl Experiment {
    /// Runs every variant.
    pub fn judge(&self, task: &Task) -> Result<Finding> {
        task.begin(2 + u64::from(self.alternative.is_some()));
        let run = |variant: Variant| {
            let outcome = (self.run)(variant, &task.part())?;
            task.advance(1).map(|()| outcome)
        };
        let other_way = |choice| run(Variant::Alternative).map(|outcome| (choice, outcome));
        Ok(Finding {
            main: run(Variant::Main)?,
            alternative: self.alternative.map(other_way).transpose()?,
            control: run(Variant::Control)?,
            is_illustration: self.illustration.is_some(),
        })
    }
}

/// The results of `trial` for the seeds from 0 up to `count`, in their order.
fn over_seeds<T: Send>(count: u64, task: &Task, trial: impl Fn(u64) -> Result<T> + Sync) -> Result<Vec<T>> {
    (0..count).into_par_iter().map(|seed| task.check().and_then(|()| trial(seed))).collect()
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

/// The slope of the straight line that fits the `points` best.
fn slope(points: impl IntoIterator<Item = [f64; 2]>) -> f64 {
    let points: Vec<[f64; 2]> = points.into_iter().collect();
    let centre = mean_or_nan(points.iter().map(|[x, _]| *x));
    let moment: f64 = points.iter().map(|[x, y]| (x - centre) * y).sum();
    moment / points.iter().map(|[x, _]| (x - centre).powi(2)).sum::<f64>()
}

/// The power of x with which y grows.
fn exponent(points: impl IntoIterator<Item = [f64; 2]>) -> f64 {
    slope(points.into_iter().map(|point| point.map(f64::ln)))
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
