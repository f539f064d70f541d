//! The kinds of parameter, and which values each accepts.

use std::ops::RangeInclusive;

use crate::error::excerpt;
use crate::{Error, Result, Value};

/// The range of a number, ends included. The largest float at an end means that there is no limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    pub min: f64,
    pub max: f64,
    pub whole: bool,
}

impl Limits {
    pub(super) fn real(range: RangeInclusive<f64>) -> Self {
        Self { min: *range.start(), max: *range.end(), whole: false }
    }

    pub(super) fn whole(range: RangeInclusive<usize>) -> Self {
        Self { min: *range.start() as f64, max: *range.end() as f64, whole: true }
    }

    /// The lowest and the highest value, where there is one.
    pub fn ends(&self) -> [Option<f64>; 2] {
        [self.min, self.max].map(|end| (end.abs() < f64::MAX).then_some(end))
    }

    pub fn is_bounded(&self) -> bool {
        !self.ends().contains(&None)
    }

    /// The allowed value nearest to `number`.
    pub fn nearest(&self, number: f64) -> Value {
        let number = if number.is_nan() { self.min } else { number.clamp(self.min, self.max) };
        if self.whole { Value::Integer(number.round() as i64) } else { Value::Number(number) }
    }

    fn accept(&self, value: &Value) -> Option<Value> {
        // Such as ".5", which TOML does not count as a number.
        let number = value.as_number().or_else(|| value.as_text()?.parse().ok())?;
        let allowed = (self.min..=self.max).contains(&number) && (!self.whole || number.fract() == 0.0);
        allowed.then(|| self.nearest(number))
    }

    fn accept_list(&self, value: &Value, lengths: &RangeInclusive<usize>) -> Option<Value> {
        let items = items(value);
        lengths.contains(&items.len()).then(|| items.iter().map(|item| self.accept(item)).collect())?
    }

    fn describe(&self, plural: &str) -> String {
        let whole = if self.whole { "whole " } else { "" };
        match self.ends() {
            [Some(min), Some(max)] => format!("{whole}number{plural} from {min} to {max}"),
            [Some(min), None] => format!("{whole}number{plural} of {min} or more"),
            [None, Some(max)] => format!("{whole}number{plural} of {max} or less"),
            [None, None] => format!("finite {whole}number{plural}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Scalar(Limits),
    Choice(Vec<&'static str>),
    Choices(Vec<&'static str>),
    Flag,
    Vector {
        lengths: RangeInclusive<usize>,
        limits: Limits,
    },
    Matrix {
        sizes: RangeInclusive<usize>,
        limits: Limits,
    },
    Text,
    Names,
    Path(&'static [&'static str]),
    /// Indices of neurons, sorted and without repeats.
    Neurons,
}

const NEURON_INDEX: Limits = Limits { min: 0.0, max: 1e9, whole: true };

impl Kind {
    /// The name that `describe` gives.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Scalar(Limits { whole: false, .. }) => "number",
            Self::Scalar(Limits { whole: true, .. }) => "integer",
            Self::Choice(_) => "choice",
            Self::Choices(_) => "choices",
            Self::Flag => "flag",
            Self::Vector { .. } => "vector",
            Self::Matrix { .. } => "matrix",
            Self::Text => "text",
            Self::Names => "names",
            Self::Path(_) => "path",
            Self::Neurons => "indices",
        }
    }

    pub fn limits(&self) -> Option<Limits> {
        match self {
            Self::Scalar(limits) | Self::Vector { limits, .. } | Self::Matrix { limits, .. } => Some(*limits),
            _ => None,
        }
    }

    /// What is allowed, in words that complete "it must be …".
    pub fn allowed(&self) -> String {
        let count = |range: &RangeInclusive<usize>| match range.end() - range.start() {
            0 => range.start().to_string(),
            1 => format!("{} or {}", range.start(), range.end()),
            _ => format!("{} to {}", range.start(), range.end()),
        };
        match self {
            Self::Scalar(limits) => format!("a {}", limits.describe("")),
            Self::Choice(choices) => format!("one of {}", choices.join(", ")),
            Self::Choices(choices) => format!("a list of any of {}", choices.join(", ")),
            Self::Flag => "true or false".to_owned(),
            Self::Vector { lengths, limits } => {
                format!("a list of {} {}", count(lengths), limits.describe("s"))
            }
            Self::Matrix { sizes, limits } => {
                format!(
                    "a list of {0} rows of equal length, each of {0} {1}",
                    count(sizes),
                    limits.describe("s")
                )
            }
            Self::Text => "text".to_owned(),
            Self::Names => "a list of names".to_owned(),
            Self::Path(_) => "a path".to_owned(),
            Self::Neurons => "a list of neuron indices, counted from 0".to_owned(),
        }
    }

    /// `value` in this kind's own form, or a message that names the parameter and says what is allowed.
    pub fn accept(&self, name: &str, value: &Value) -> Result<Value> {
        let choose = |choices: &[&str], value: &Value| {
            let word = word(value).unwrap_or_else(|| value.to_string());
            let choice = choices.iter().find(|choice| choice.eq_ignore_ascii_case(&word));
            choice
                .map(|choice| Value::from(*choice))
                .ok_or_else(|| Error::unknown(&format!("choice for {name}:"), &word, choices))
        };
        let accepted = match self {
            Self::Scalar(limits) => limits.accept(value),
            Self::Choice(choices) => Some(choose(choices, value)?),
            Self::Choices(choices) => {
                let chosen: Vec<Value> =
                    items(value).iter().map(|item| choose(choices, item)).collect::<Result<_>>()?;
                Some(
                    choices
                        .iter()
                        .map(|choice| Value::from(*choice))
                        .filter(|choice| chosen.contains(choice))
                        .collect(),
                )
            }
            Self::Flag => word(value).and_then(|word| word.to_lowercase().parse().ok()).map(Value::Flag),
            Self::Vector { lengths, limits } => limits.accept_list(value, lengths),
            Self::Matrix { sizes, limits } => {
                value.as_list().filter(|rows| sizes.contains(&rows.len())).and_then(|rows| {
                    let width =
                        rows[0].as_list().map(<[Value]>::len).filter(|width| sizes.contains(width))?;
                    rows.iter().map(|row| limits.accept_list(row, &(width..=width))).collect()
                })
            }
            Self::Text | Self::Path(_) => word(value).map(Value::Text),
            Self::Names => items(value).iter().map(word).collect(),
            Self::Neurons => NEURON_INDEX.accept_list(value, &(0..=usize::MAX)).and_then(|list| {
                let mut indices: Vec<usize> =
                    list.as_numbers()?.into_iter().map(|index| index as usize).collect();
                indices.sort_unstable();
                indices.dedup();
                Some(indices.into())
            }),
        };
        accepted.ok_or_else(|| {
            Error::input(format!("{name} must be {}, not {}", self.allowed(), excerpt(&value.to_string())))
        })
    }

    /// A dragged value, rounded to a thousandth of the decade of its greatest `size`, and kept within limits.
    pub(super) fn fit(&self, value: &Value, size: f64) -> Value {
        match (self.limits(), value) {
            (Some(_), Value::List(items)) => items.iter().map(|item| self.fit(item, size)).collect(),
            (Some(limits), _) => value.as_number().map_or(Value::Undefined, |number| {
                let decimals = (3.0 - size.log10().floor()).clamp(1.0, 12.0);
                let factor = 10_f64.powf(decimals);
                limits.nearest((number * factor).round() / factor + 0.0)
            }),
            _ => value.clone(),
        }
    }
}

fn word(value: &Value) -> Option<String> {
    match value {
        Value::Text(text) => Some(text.clone()),
        Value::Number(_) | Value::Integer(_) | Value::Flag(_) => Some(value.to_string()),
        _ => None,
    }
}

/// The items of a list. A shell strips quotes, so `[a,b]`, `a,b` and a single item count as lists too.
fn items(value: &Value) -> Vec<Value> {
    match value {
        Value::List(items) => items.clone(),
        Value::Text(text) => {
            let inner = text.strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(text);
            if inner.trim().is_empty() {
                Vec::new()
            } else {
                inner.split(',').map(|item| item.trim().into()).collect()
            }
        }
        _ => vec![value.clone()],
    }
}
