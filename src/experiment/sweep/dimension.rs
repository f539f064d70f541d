//! The values that one parameter takes in a sweep.

use super::MOST_RUNS;
use crate::figure::significant;
use crate::param::{Kind, Param, Params};
use crate::{Error, Result, Value};

#[derive(Clone)]
pub struct Dimension {
    pub param: Param,
    pub values: Vec<Value>,
    /// The values are in equal ratios.
    pub logarithmic: bool,
}

impl Dimension {
    /// `count` values from `from` to `to`. Those of an integer are rounded, and repeats dropped.
    pub fn range(param: &Param, [from, to]: [f64; 2], count: usize, logarithmic: bool) -> Result<Self> {
        let name = param.name;
        let Kind::Scalar(limits) = param.kind else {
            return Err(Error::input(format!("{name} is not a number, so list its values: {name}=A,B,C")));
        };
        for end in [from, to] {
            param.kind.accept(name, &Value::Number(end))?;
        }
        if !(1..=MOST_RUNS).contains(&count) {
            return Err(Error::input(format!(
                "the count for {name} must be from 1 to {MOST_RUNS}, not {count}"
            )));
        }
        if logarithmic && from.min(to) <= 0.0 {
            return Err(Error::input(format!("a logarithmic range of {name} must be above zero")));
        }
        let value = |index: usize| {
            let share = index as f64 / (count - 1).max(1) as f64;
            let exact =
                if logarithmic { from * (to / from).powf(share) } else { from * (1.0 - share) + to * share };
            // To twelve digits, so that 0.3 is not written as 0.30000000000000004.
            limits.nearest(significant(exact, 12))
        };
        let mut values: Vec<Value> = (0..count).map(value).collect();
        values.dedup();
        Ok(Self { param: param.clone(), values, logarithmic })
    }

    pub fn list(param: &Param, values: impl IntoIterator<Item = Value>) -> Result<Self> {
        let values =
            values.into_iter().map(|value| param.kind.accept(param.name, &value)).collect::<Result<_>>()?;
        Ok(Self { param: param.clone(), values, logarithmic: false })
    }

    /// Reads what follows `--vary`.
    pub fn parse(params: &Params, text: &str) -> Result<Self> {
        let malformed =
            || Error::malformed("--vary", "K=FROM:TO:COUNT, K=FROM:TO:COUNT:log or K=A,B,C", text);
        let (name, values) = text.split_once('=').ok_or_else(malformed)?;
        let param = params.declaration(name.trim())?;
        if values.contains(':') && !matches!(param.kind, Kind::Text | Kind::Names | Kind::Path(_)) {
            let parts: Vec<&str> = values.split(':').map(str::trim).collect();
            let ([from, to, count] | [from, to, count, "log"]) = parts[..] else { return Err(malformed()) };
            let (Ok(from), Ok(to), Ok(count)) = (from.parse(), to.parse(), count.parse()) else {
                return Err(malformed());
            };
            return Self::range(param, [from, to], count, parts.len() == 4);
        }
        let mut depth = 0_i32;
        let is_separator = |character: char| {
            depth += i32::from(character == '[') - i32::from(character == ']');
            character == ',' && depth == 0
        };
        let items: Vec<&str> = values.split(is_separator).collect();
        if items.iter().any(|item| item.trim().is_empty()) {
            return Err(malformed());
        }
        Self::list(param, items.into_iter().map(Value::parse))
    }
}
