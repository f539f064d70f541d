//! What there is to load, and what a scene's lab has, as plain values.

use super::{Scene, presets};
use crate::Value;
use crate::figure::plain;
use crate::labs::{self, Readout};
use crate::param::{Kind, Param, Params};
use crate::value::changes;

/// A parameter with its `default`, as it is among these `params`.
fn described(param: &Param, default: &Value, params: &Params) -> Value {
    let mut entry = changes!["name" => param.name, "kind" => param.kind.name(), "default" => default.clone()];
    if let Some(limits) = param.kind.limits() {
        let ends = ["min", "max"].into_iter().zip(limits.ends());
        entry.extend(ends.filter_map(|(key, end)| Some((key.to_owned(), limits.nearest(end?)))));
    }
    if let Kind::Choice(choices) | Kind::Choices(choices) = &param.kind {
        entry.extend(changes!["choices" => choices.clone()]);
    }
    entry.extend(changes![
        "unit" => plain(&param.unit),
        "help" => plain(&param.help),
        "structural" => param.structural,
        "label" => plain(&param.caption()),
        "applies" => (param.applies)(params),
        "folded" => param.folded,
    ]);
    if let Some(span) = param.span() {
        entry.extend(changes!["slider" => [*span.start(), *span.end()], "logarithmic" => param.logarithmic]);
    }
    Value::Record(entry)
}

impl Scene {
    /// The names of the labs, which [`load`](Self::load) takes.
    pub fn lab_names() -> Vec<&'static str> {
        labs::all().iter().map(|lab| lab.name).collect()
    }

    /// The names of the presets, lab by lab, which [`load`](Self::load) takes.
    pub fn preset_names() -> Vec<&'static str> {
        labs::all().iter().flat_map(|lab| presets::of(lab)).map(|preset| preset.name).collect()
    }

    /// The lab's parameters and readouts with their limits, units and help, in the form of `popscope describe --json`.
    pub fn describe(&self) -> Value {
        let defaults = self.lab.defaults();
        let params = defaults.iter().map(|(param, default)| described(param, default, &self.params));
        let readout = |Readout { name, unit, help, .. }: &Readout| {
            Value::Record(changes!["name" => *name, "unit" => plain(unit), "help" => plain(help)])
        };
        Value::Record(changes![
            "lab" => self.lab.name,
            "dt" => self.lab.dt,
            "params" => Value::from_iter(params),
            "readouts" => Value::from_iter(self.lab.readouts.iter().map(readout)),
        ])
    }
}
