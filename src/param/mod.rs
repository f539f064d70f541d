//! Declarations of parameters. Controls, validation, the command line and the reference pages follow
//! from them.

mod declare;
mod key;
mod kind;
mod params;
mod question;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

pub use declare::Declaration;
pub(crate) use key::choices;
pub use key::{Choice, Key, Setting};
pub use kind::{Kind, Limits};
pub use params::Params;
pub use question::{Question, Spelling};

use crate::Value;

/// Works out a default from the other parameters.
type DefaultRule = Arc<dyn Fn(&Params) -> Value + Send + Sync + RefUnwindSafe>;

/// One parameter of a lab, as a [`Declaration`] leaves it. Angles are in degrees and times in seconds.
#[derive(Clone)]
pub struct Param {
    /// The name in scene files and after `--set`.
    pub name: &'static str,
    /// A plain name of at most about 20 characters. Symbol and label together are unique in a lab.
    pub label: Cow<'static, str>,
    /// The paper's symbol, such as `β_{φ}`, or nothing.
    pub symbol: &'static str,
    pub unit: Cow<'static, str>,
    pub help: Cow<'static, str>,
    pub kind: Kind,
    pub default: Value,
    /// The part of the limits that a slider covers, if not all of them.
    pub slider: Option<RangeInclusive<f64>>,
    /// For a list of names that stand for files, the extensions of such files. Otherwise there are none.
    pub file_extensions: &'static [&'static str],
    pub logarithmic: bool,
    /// A change rebuilds the simulation. Otherwise it keeps its state.
    pub structural: bool,
    /// Whether the value is a neuron's index from 0, which the window shows counted from 1.
    pub is_index: bool,
    /// The control is under "More" rather than in view. About eight fit in view.
    pub folded: bool,
    /// Whether the parameter has any effect, given the others. If not, its control is hidden.
    pub applies: fn(&Params) -> bool,
    /// The titles of the pages on which nothing depends on it.
    pub idle_on: &'static [&'static str],
    /// The choices that the window does not show by their names, each with its words.
    wording: &'static [(&'static str, &'static str)],
    default_from: Option<DefaultRule>,
    /// The name of the parameter on whose change this one returns to its default.
    pub reset_with: Option<&'static str>,
}

impl std::fmt::Debug for Param {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name)
    }
}

impl Param {
    /// What the window shows for the `choice` of this name.
    pub fn words_for(&self, choice: &str) -> String {
        let worded = self.wording.iter().find(|(name, _)| *name == choice);
        worded.map_or_else(|| choice.replace('-', " "), |(_, words)| (*words).to_owned())
    }

    /// The default, given the other parameters.
    pub fn default_in(&self, params: &Params) -> Value {
        self.default_from.as_ref().map_or_else(|| self.default.clone(), |default| default(params))
    }

    /// Whether it returns to its default when another parameter changes, as a column's name does with the file.
    pub fn is_reset_by_another(&self) -> bool {
        self.reset_with.is_some()
    }

    /// The range that a slider, a swing or a sweep covers at first, if the parameter holds numbers.
    pub fn span(&self) -> Option<RangeInclusive<f64>> {
        self.slider.clone().or(self.kind.limits().map(|limits| limits.min..=limits.max))
    }

    /// A dragged `value`, rounded and kept within the limits.
    pub fn fit(&self, value: &Value) -> Value {
        let bounded = self.kind.limits().filter(Limits::is_bounded).map(|limits| limits.min..=limits.max);
        let size = bounded.or(self.span()).map_or(1.0, |range| range.start().abs().max(range.end().abs()));
        self.kind.fit(value, size)
    }

    /// The symbol and the label, as the control shows them.
    pub fn caption(&self) -> String {
        if self.symbol.is_empty() {
            self.label.to_string()
        } else {
            format!("{}  {}", self.symbol, self.label)
        }
    }
}
