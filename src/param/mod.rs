//! Declarations of parameters. Controls, validation, the command line and the reference pages follow
//! from them.

mod kind;
mod params;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

pub use kind::{Kind, Limits};
pub use params::Params;

use crate::Value;

/// One parameter of a lab. Angles are in degrees and times in seconds.
#[derive(Clone, Debug)]
pub struct Param {
    /// The name in scene files and after `--set`.
    pub name: &'static str,
    /// A plain name of at most about 20 characters. Symbol and label together are unique in a lab.
    pub label: &'static str,
    /// The paper's symbol, such as `β_{φ}`, or nothing.
    pub symbol: &'static str,
    pub unit: &'static str,
    pub help: &'static str,
    pub kind: Kind,
    pub default: Value,
    /// The part of the limits that a slider covers, if not all of them.
    pub slider: Option<RangeInclusive<f64>>,
    pub logarithmic: bool,
    /// A change rebuilds the simulation. Otherwise it keeps its state.
    pub structural: bool,
    /// The control is under "More" rather than in view. About eight fit in view.
    pub folded: bool,
    /// Whether the parameter has any effect, given the others. If not, its control is hidden.
    pub applies: fn(&Params) -> bool,
    default_from: Option<fn(&Params) -> Value>,
    reset_with: Option<&'static str>,
}

impl Param {
    fn new(name: &'static str, label: &'static str, kind: Kind, default: impl Into<Value>) -> Self {
        Self {
            name,
            label,
            symbol: "",
            unit: "",
            help: "",
            kind,
            default: default.into(),
            slider: None,
            logarithmic: false,
            structural: false,
            folded: false,
            applies: |_| true,
            default_from: None,
            reset_with: None,
        }
    }

    pub fn number(
        name: &'static str,
        label: &'static str,
        default: f64,
        limits: RangeInclusive<f64>,
    ) -> Self {
        Self::new(name, label, Kind::Scalar(Limits::real(limits)), default)
    }

    /// An angle in degrees. The slider covers one turn, and two more can be typed.
    pub fn angle(name: &'static str, label: &'static str, default: f64) -> Self {
        Self::number(name, label, default, -720.0..=720.0).slider(-180.0..=180.0).unit("°")
    }

    pub fn integer(
        name: &'static str,
        label: &'static str,
        default: usize,
        limits: RangeInclusive<usize>,
    ) -> Self {
        Self::new(name, label, Kind::Scalar(Limits::whole(limits)), default)
    }

    /// The first choice is the default.
    pub fn choice(name: &'static str, label: &'static str, choices: &'static [&'static str]) -> Self {
        Self::new(name, label, Kind::Choice(choices), choices[0])
    }

    /// Any number of the choices, and none by default.
    pub fn choices(name: &'static str, label: &'static str, choices: &'static [&'static str]) -> Self {
        Self::new(name, label, Kind::Choices(choices), Value::List(Vec::new()))
    }

    pub fn flag(name: &'static str, label: &'static str, default: bool) -> Self {
        Self::new(name, label, Kind::Flag, default)
    }

    /// As many numbers as the default has, unless [`lengths`](Self::lengths) allows others.
    pub fn vector(
        name: &'static str,
        label: &'static str,
        default: &[f64],
        limits: RangeInclusive<f64>,
    ) -> Self {
        let kind = Kind::Vector { lengths: default.len()..=default.len(), limits: Limits::real(limits) };
        Self::new(name, label, kind, default.to_vec())
    }

    /// A vector of whole numbers.
    pub fn counts(
        name: &'static str,
        label: &'static str,
        default: &[usize],
        limits: RangeInclusive<usize>,
    ) -> Self {
        let kind = Kind::Vector { lengths: default.len()..=default.len(), limits: Limits::whole(limits) };
        Self::new(name, label, kind, default.to_vec())
    }

    /// A list of rows. `sizes` limits the number of rows and of columns.
    pub fn matrix(
        name: &'static str,
        label: &'static str,
        default: impl Into<Value>,
        sizes: RangeInclusive<usize>,
        limits: RangeInclusive<f64>,
    ) -> Self {
        Self::new(name, label, Kind::Matrix { sizes, limits: Limits::real(limits) }, default)
    }

    /// Any text, empty by default. The simulation's suggestions fill a drop-down.
    pub fn text(name: &'static str, label: &'static str) -> Self {
        Self::new(name, label, Kind::Text, "")
    }

    /// A list of names, empty by default. The simulation's suggestions become check boxes.
    pub fn names(name: &'static str, label: &'static str) -> Self {
        Self::new(name, label, Kind::Names, Value::List(Vec::new()))
    }

    /// A data file, none by default. A file with one of these `extensions` can be dropped on the window.
    pub fn path(name: &'static str, label: &'static str, extensions: &'static [&'static str]) -> Self {
        Self::new(name, label, Kind::Path(extensions), "").structural()
    }

    pub fn neuron_list(name: &'static str, label: &'static str) -> Self {
        Self::new(name, label, Kind::Neurons, Value::List(Vec::new()))
    }

    pub fn symbol(self, symbol: &'static str) -> Self {
        Self { symbol, ..self }
    }

    pub fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub fn slider(self, range: RangeInclusive<f64>) -> Self {
        Self { slider: Some(range), ..self }
    }

    pub fn logarithmic(self) -> Self {
        Self { logarithmic: true, ..self }
    }

    pub fn structural(self) -> Self {
        Self { structural: true, ..self }
    }

    pub fn folded(self) -> Self {
        Self { folded: true, ..self }
    }

    pub fn when(self, applies: fn(&Params) -> bool) -> Self {
        Self { applies, ..self }
    }

    /// The lengths that a vector may have. The lab's `check` ties the length to other parameters.
    pub fn lengths(mut self, allowed: RangeInclusive<usize>) -> Self {
        if let Kind::Vector { lengths, .. } = &mut self.kind {
            *lengths = allowed;
        }
        self
    }

    /// Makes the default depend on parameters declared earlier. Whenever a change moves that default,
    /// this parameter follows, unless the same change sets it too.
    pub fn default_from(self, default: fn(&Params) -> Value) -> Self {
        Self { default_from: Some(default), ..self }
    }

    /// Returns to the default when `leader`, declared earlier, changes without it, as column names do
    /// with a new file.
    pub fn reset_with(self, leader: &'static str) -> Self {
        Self { reset_with: Some(leader), ..self }
    }

    /// The default, given the other parameters.
    pub fn default_in(&self, params: &Params) -> Value {
        self.default_from.map_or_else(|| self.default.clone(), |default| default(params))
    }

    /// The symbol and the label, as the control shows them.
    pub fn caption(&self) -> String {
        if self.symbol.is_empty() {
            self.label.to_owned()
        } else {
            format!("{}  {}", self.symbol, self.label)
        }
    }
}
