//! The eigenvalues of a run's state, and the branch of its fixed point, as plain values.

use super::Run;
use crate::figure::significant;
use crate::labs::{Dynamics, Readings};
use crate::models::stability::{Bifurcation, Branch, BranchPoint, Caveat, Spectrum};
use crate::value::{changes, changes_of};
use crate::{Error, Result, Value};

fn sentences(caveats: &[Caveat]) -> Value {
    caveats.iter().map(|caveat| caveat.sentence()).collect()
}

pub fn spectrum_value(spectrum: &Spectrum) -> Value {
    let eigenvalues = spectrum.modes.iter().map(|mode| [mode.eigenvalue.re, mode.eigenvalue.im]);
    let sliding = (0..spectrum.modes.len()).filter(|index| spectrum.modes[*index].slides);
    Value::Record(changes![
        "eigenvalues" => Value::from_iter(eigenvalues),
        "at_rest" => spectrum.is_at_rest(),
        "growing" => spectrum.growing().count(),
        "sliding" => Value::from_iter(sliding),
        "caveats" => sentences(&spectrum.caveats),
    ])
}

/// A `knob` with its `value`, for a sentence.
pub fn knob_at(knob: &str, value: f64) -> String {
    format!("{knob} = {}", Value::from(significant(value, 5)))
}

/// The sentence on why and where a `branch` along this `knob` ends.
pub fn reason_for_end(branch: &Branch<Readings>, knob: &str) -> String {
    let [_, reason] = branch.end.described();
    let place = branch.points.last().map(|last| format!(", at {}", knob_at(knob, last.at)));
    format!("{reason}{}.", place.unwrap_or_default())
}

pub fn branch_value(branch: &Branch<Readings>, knob: &str) -> Value {
    let point = |BranchPoint { at, is_stable, measured }: &BranchPoint<Readings>| {
        let readouts = Value::Record(changes_of(measured.iter().cloned()));
        Value::Record(changes!["at" => *at, "stable" => *is_stable, "readouts" => readouts])
    };
    let bifurcation = |Bifurcation { kind, at, .. }: &Bifurcation| {
        Value::Record(changes!["kind" => kind.name(), "at" => *at])
    };
    Value::Record(changes![
        "knob" => knob,
        "branch" => Value::from_iter(branch.points.iter().map(point)),
        "bifurcations" => Value::from_iter(branch.bifurcations.iter().map(bifurcation)),
        "end" => branch.end.described()[0],
        "reason" => reason_for_end(branch, knob),
        "caveats" => sentences(&branch.caveats),
    ])
}

impl Run {
    pub(crate) fn dynamics(&self) -> Result<&dyn Dynamics> {
        self.simulation().dynamics().ok_or_else(|| {
            Error::input(format!(
                "only circuits and the attractor lab can be analysed, and this is the lab {}",
                self.lab().name
            ))
        })
    }

    /// The eigenvalues of the present state in 1/s, in the form of `popscope stability --json`. That command settles the run first.
    pub fn stability(&self) -> Result<Value> {
        Ok(spectrum_value(&self.dynamics()?.spectrum(&self.task)?))
    }

    /// Follows the fixed point that is nearest to the present state while a `knob` goes between two values. The result has
    /// the form of `popscope stability --follow --json`. That command first settles the run with the knob at `from`.
    pub fn follow(&self, knob: &str, from: f64, to: f64) -> Result<Value> {
        let dynamics = self.dynamics()?;
        dynamics.knob_named(knob)?;
        for end in [from, to] {
            self.lab().change(&self.state.params, &changes![knob => Value::Number(end)])?;
        }
        if !(to - from).is_normal() {
            return Err(Error::input(format!("to follow {knob}, give two different values")));
        }
        Ok(branch_value(&dynamics.follow(knob, [from, to], &self.task)?, knob))
    }
}
