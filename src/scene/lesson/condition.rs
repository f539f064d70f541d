//! What must be true of a parameter or a readout.

use serde::Deserialize;

use crate::labs::Lab;
use crate::param::Params;
use crate::sheet::flatten;
use crate::{Error, Result, Value};

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(any(test, web), derive(serde::Serialize))]
pub struct Condition {
    readout: Option<String>,
    param: Option<String>,
    above: Option<f64>,
    below: Option<f64>,
    /// A value to equal. "undefined" stands for a readout without a value.
    is: Option<toml::Value>,
}

pub fn readout_names(lab: &Lab) -> impl Iterator<Item = &'static str> + Clone {
    lab.readouts.iter().map(|readout| readout.name)
}

/// The component of a parameter that a `name` such as grid_1 means, unless a whole parameter has that name.
fn part_of(params: &Params, name: &str) -> Option<Value> {
    let (whole, _) = name.rsplit_once('_').filter(|_| params.find(name).is_none())?;
    let parts = flatten(whole, params.find(whole)?);
    parts.into_iter().find(|(part, _)| part == name).map(|(_, value)| value)
}

impl Condition {
    pub(super) fn checked(mut self, lab: &Lab, params: &Params) -> Result<Self> {
        if self.above.is_none() && self.below.is_none() && self.is.is_none() {
            return Err(Error::input("a condition needs `above`, `below` or `is`"));
        }
        match (&self.readout, &self.param) {
            (Some(name), None) => {
                // A column, such as output_1, names one part of a readout.
                let is_readout = readout_names(lab).any(|known| known == name);
                if !is_readout && lab.columns().all(|known| known != name) {
                    return Err(Error::unknown("readout", name, readout_names(lab)));
                }
            }
            (None, Some(name)) if part_of(params, name).is_some() => {}
            (None, Some(name)) => {
                let kind = &params.declaration(name)?.kind;
                let wanted = self.is.map(|value| kind.accept(name, &Value::from_toml(value))).transpose()?;
                self.is = wanted.map(|value| value.to_toml());
            }
            _ => return Err(Error::input("a condition needs either `readout` or `param`")),
        }
        Ok(self)
    }

    /// The value that the condition looks at, or `None` for a readout that the present mode does not have.
    fn value(&self, params: &Params, readings: &[(impl AsRef<str>, Value)]) -> Option<Value> {
        if let Some(name) = &self.param {
            return params.find(name).cloned().or_else(|| part_of(params, name));
        }
        readings.iter().find_map(|(name, value)| {
            let name = name.as_ref();
            let wanted = self.readout.as_deref().filter(|wanted| wanted.starts_with(name))?;
            let part =
                || flatten(name, value).into_iter().find(|(part, _)| part == wanted).map(|(_, value)| value);
            if wanted == name { Some(value.clone()) } else { part() }
        })
    }

    pub fn holds(&self, params: &Params, readings: &[(impl AsRef<str>, Value)]) -> bool {
        let Some(value) = self.value(params, readings) else { return false };
        // A vector counts by its length.
        let size =
            value.as_number().or_else(|| Some(value.as_numbers()?.iter().map(|x| x * x).sum::<f64>().sqrt()));
        let equals = |wanted: &toml::Value| match Value::from_toml(wanted.clone()).as_number() {
            Some(number) => value.as_number() == Some(number),
            None => value.to_toml() == *wanted,
        };
        self.is.as_ref().is_none_or(equals)
            && self.above.is_none_or(|bound| size.is_some_and(|size| size > bound))
            && self.below.is_none_or(|bound| size.is_some_and(|size| size < bound))
    }

    /// What the condition demands, in words such as "above 1 and below 2".
    pub fn demand(&self) -> String {
        let bounds = [("above", self.above), ("below", self.below)];
        let bounds = bounds.into_iter().filter_map(|(side, bound)| Some(format!("{side} {}", bound?)));
        self.is.iter().map(toml::Value::to_string).chain(bounds).collect::<Vec<_>>().join(" and ")
    }

    /// What a student is told when the condition does not hold, with a readout of the `lab` as the window shows it.
    pub fn shortfall(&self, lab: &Lab, params: &Params, readings: &[(impl AsRef<str>, Value)]) -> String {
        let mut evidence = self.evidence(params, readings);
        let readout = lab.readouts.iter().find(|readout| self.readout.as_deref() == Some(readout.name));
        let unit = readout.map_or("", |readout| &readout.unit);
        if let Some(readout) = readout {
            evidence = evidence.replacen(readout.name, &readout.label, 1);
        }
        let has_number = self.value(params, readings).is_some_and(|value| value.as_number().is_some());
        let unit = if unit.chars().count() > 1 { format!(" {unit}") } else { unit.to_owned() };
        format!("{evidence}{}, and should be {}{unit}", if has_number { &unit } else { "" }, self.demand())
    }

    /// The value that the condition looks at, in words such as "beta is 0.3".
    pub fn evidence(&self, params: &Params, readings: &[(impl AsRef<str>, Value)]) -> String {
        let name = self.param.as_ref().or(self.readout.as_ref()).map_or("", String::as_str);
        match self.value(params, readings) {
            Some(Value::Number(number)) => format!("{name} is {}", crate::figure::short_number(number)),
            Some(value) => format!("{name} is {}", crate::error::excerpt(&value.to_string())),
            None => format!("{name} is not measured in this mode"),
        }
    }
}
