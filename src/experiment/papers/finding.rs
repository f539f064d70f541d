//! What an experiment found: in its main variant, its alternative and its control.

use super::{Alternative, Experiment, Measure};
use crate::figure::Figure;

/// One part of a criterion.
#[derive(Clone, Debug)]
pub struct Check {
    /// What must be so, such as "The error falls with η". It is the same in every variant.
    pub statement: &'static str,
    pub holds: bool,
}

impl Check {
    pub fn new(statement: &'static str, holds: bool) -> Self {
        Self { statement, holds }
    }
}

/// The result of one variant of an experiment.
#[derive(Clone, Default)]
pub struct Outcome {
    /// One to four figures, each shown at about 520 by 380 points. Only the main variant's are shown.
    pub figures: Vec<Figure>,
    /// The gist of the measures, in a sentence or two.
    pub measured: String,
    /// Every number on which a check or the reason rests.
    pub measures: Vec<Measure>,
    pub checks: Vec<Check>,
    /// Why the result differs from the paper, or what else a referee should know. A cause comes with the
    /// numbers of the run that tested it. It may be empty if all checks hold.
    pub reason: String,
}

impl Outcome {
    pub fn is_reproduced(&self) -> bool {
        self.checks.iter().all(|check| check.holds)
    }

    pub fn verdict(&self) -> &'static str {
        if self.is_reproduced() { "reproduced" } else { "differs" }
    }
}

fn quoted<'a>(checks: impl Iterator<Item = &'a Check>) -> String {
    checks.map(|check| format!("“{}”", check.statement)).collect::<Vec<_>>().join(", ")
}

/// The outcomes of all variants of an experiment.
#[derive(Clone)]
pub struct Finding {
    pub main: Outcome,
    pub alternative: Option<(Alternative, Outcome)>,
    pub control: Outcome,
    pub is_illustration: bool,
}

impl Finding {
    /// Whether the control fails a check that the main variant passes. One that both fail shows nothing.
    pub fn control_fails(&self) -> bool {
        let mut pairs = self.main.checks.iter().zip(&self.control.checks);
        pairs.any(|(main, control)| main.holds && !control.holds)
    }

    /// The main variant's verdict, unless that is of an illustration which has gone as it must.
    pub fn standing(&self) -> &'static str {
        if self.is_illustration && self.main.is_reproduced() { "illustration" } else { self.main.verdict() }
    }

    /// The [standing](Self::standing), which says so if it depends on a choice of ours.
    pub fn qualified_verdict(&self) -> String {
        let verdict = self.standing();
        match &self.alternative {
            Some((choice, other)) if other.verdict() != self.main.verdict() => {
                let [ours, theirs] = choice.labels();
                format!("{verdict} {ours}, {} {theirs}", other.verdict())
            }
            _ => verdict.to_owned(),
        }
    }

    /// The claim and what became of it, each under its heading.
    pub fn statements(&self, experiment: &Experiment) -> Vec<(&'static str, String)> {
        let mut statements = vec![
            ("Claim", experiment.claim.to_owned()),
            ("Criterion", experiment.criterion.to_owned()),
            ("Measured", self.main.measured.clone()),
        ];
        statements.extend(experiment.illustration.map(|why| ("No test of the paper", why.to_owned())));
        if !self.main.is_reproduced() {
            statements.push(("Fails", quoted(self.main.checks.iter().filter(|check| !check.holds))));
        }
        if !self.main.reason.is_empty() {
            let heading = if self.main.is_reproduced() { "Note" } else { "Why" };
            statements.push((heading, self.main.reason.clone()));
        }
        if let Some((choice, other)) = &self.alternative {
            let heading = match choice {
                Alternative::AsPrinted(_) => "Correction",
                Alternative::OtherReading(_) => "Reading",
            };
            let fate = if other.is_reproduced() { "is reproduced" } else { "differs" };
            let too = if other.verdict() == self.main.verdict() { " too" } else { "" };
            let [_, label] = choice.labels();
            let text = format!("{} The result {fate} {label}{too}. {}", choice.description(), other.measured);
            statements.push((heading, text));
        }
        let pairs = self.main.checks.iter().zip(&self.control.checks);
        let lost = pairs.filter(|(main, control)| main.holds && !control.holds).map(|(check, _)| check);
        let fate = match self.control_fails() {
            true => format!("As it must, it fails {}.", quoted(lost)),
            false => "It should fail, and does not.".to_owned(),
        };
        statements.push(("Control", format!("{} {fate} {}", experiment.control, self.control.measured)));
        statements
    }
}
