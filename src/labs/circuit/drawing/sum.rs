//! A formula as a sum of terms, each with its numbers.

use std::ops::Range;

use super::templates::{self, BLANK, Role, Slot};
use super::tokens::{self, Amount, Joint, Kind, Token, scan};
use super::{Drawing, Field};
use crate::models::circuit::Grid;
use crate::param::Params;

/// A number in a formula, or a knob that stands in the place of one.
#[derive(Clone, Debug)]
pub struct Number {
    pub label: String,
    /// What it amounts to now, in its `unit`. The 2 in `x - 2` is a place of 2.
    pub value: f64,
    pub unit: &'static str,
    /// Its knob's name, and whether it is that knob's opposite.
    pub knob: Option<(String, bool)>,
    pub(super) role: Role,
    /// The name that a knob for it gets, unless that is taken.
    pub(super) knob_name: &'static str,
    /// The factor from its value to the signed number in the text.
    pub(super) factor: f64,
    pub(super) joint: Joint,
    pub(super) bytes: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Term {
    /// The name of its template, or `None` if it is the user's own.
    pub name: Option<&'static str>,
    pub text: String,
    pub numbers: Vec<Number>,
    pub(super) bytes: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Sum {
    pub field: Field,
    pub(super) text: String,
    pub terms: Vec<Term>,
}

impl Number {
    /// The least and the greatest value that makes sense for it.
    pub fn limits(&self) -> [f64; 2] {
        match self.role {
            Role::Tau => [1e-4, 1e3],
            Role::Width => [1e-3, 1e6],
            Role::Time | Role::Size => [0.0, 1e6],
            _ => [-1e6, 1e6],
        }
    }
}

/// The tokens of each term of a sum.
pub fn split(tokens: &[Token]) -> Vec<&[Token]> {
    let (mut terms, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (index, token) in tokens.iter().enumerate() {
        let begins_term = match token.kind {
            Kind::Number { joint, .. } => joint == Joint::Sum,
            Kind::Symbol('+' | '-') => index > 0 && tokens[index - 1].ends_value(),
            _ => false,
        };
        if begins_term && depth == 0 {
            terms.push(&tokens[std::mem::replace(&mut start, index)..index]);
        }
        depth = (depth + usize::from(token.kind == Kind::Symbol('(')))
            .saturating_sub(usize::from(token.kind == Kind::Symbol(')')));
    }
    terms.extend(Some(&tokens[start..]).filter(|last| !last.is_empty()));
    terms
}

/// If the `tokens` follow a `pattern`, the token at each of its blanks, with the sign that the pattern has before it.
fn blanks_in<'a>(tokens: &'a [Token], pattern: &str) -> Option<Vec<(&'a Token, f64)>> {
    let pattern =
        Some(scan(pattern, &|name| name == BLANK)).filter(|pattern| pattern.len() == tokens.len())?;
    let mut blanks = Vec::new();
    for (token, wanted) in tokens.iter().zip(pattern) {
        match (&token.kind, wanted.kind) {
            (Kind::Number { .. }, Kind::Number { amount: Amount::Knob(_), sign, .. }) => {
                blanks.push((token, sign))
            }
            (kind, wanted) if *kind == wanted => {}
            _ => return None,
        }
    }
    Some(blanks)
}

impl Drawing {
    /// The neurons over which the places in a `field` run.
    pub(super) fn grid_of(&self, field: Field) -> &Grid {
        match field.entry().0 {
            super::Part::Group(group) => self.grid(group),
            super::Part::Connection(index) => &self.circuit().connections[index].links.source,
        }
    }

    /// The value of the knob with this `name` among the `params`, as formulas get it.
    pub(super) fn knob_value(&self, name: &str, params: &Params) -> Option<f64> {
        let knob = self.design.knobs.iter().find(|knob| knob.param.name == name)?;
        Some(knob.in_formulas(params.find(name).unwrap_or(&knob.param.default).as_number()?))
    }

    fn number(
        &self,
        field: Field,
        params: &Params,
        (token, polarity): (&Token, f64),
        (role, label, knob_name): Slot,
    ) -> Option<Number> {
        let Kind::Number { sign, amount, joint } = &token.kind else { return None };
        let is_place = matches!(role, Role::Place | Role::PlaceAlongY | Role::Width);
        let (unit, factor) = match role {
            _ if is_place && self.grid_of(field).space.is_angular() => ("°", polarity * 1_f64.to_radians()),
            Role::Tau | Role::Time => (" s", polarity),
            _ => ("", polarity),
        };
        let (size, knob) = match amount {
            Amount::Literal(size) => (*size, None),
            Amount::Knob(name) => {
                (self.knob_value(name, params)?, Some((name.clone(), sign * polarity < 0.0)))
            }
        };
        let (bytes, joint) = (token.bytes.clone(), *joint);
        Some(Number {
            label: label.to_owned(),
            value: sign * size / factor + 0.0,
            unit,
            knob,
            role,
            knob_name,
            factor,
            joint,
            bytes,
        })
    }

    /// The formula of a `field`, with the knobs' values of the `params`.
    pub fn sum(&self, field: Field, params: &Params) -> Sum {
        let text = self.text_of(field);
        let tokens = scan(&text, &|name| self.knob_names().any(|knob| knob == name));
        let term = |tokens: &[Token]| {
            let patterns = templates::of(field)
                .iter()
                .flat_map(|template| template.patterns.iter().map(move |pattern| (template, pattern)));
            let matched = patterns
                .into_iter()
                .find_map(|(template, pattern)| Some((template, blanks_in(tokens, pattern)?)));
            let numbers = match &matched {
                Some((template, blanks)) => blanks
                    .iter()
                    .zip(template.slots)
                    .filter_map(|(blank, slot)| self.number(field, params, *blank, *slot))
                    .collect(),
                None => {
                    let numbers = tokens.iter().filter_map(|token| {
                        self.number(field, params, (token, 1.0), (Role::Other, "", "number"))
                    });
                    (1..)
                        .zip(numbers)
                        .map(|(count, number)| Number { label: format!("number {count}"), ..number })
                        .collect()
                }
            };
            let bytes = tokens[0].bytes.start..tokens[tokens.len() - 1].bytes.end;
            Term {
                name: matched.map(|(template, _)| template.name),
                text: text[bytes.clone()].to_owned(),
                numbers,
                bytes,
            }
        };
        let is_sum = matches!(field, Field::Input(_) | Field::Weight(_));
        let terms = if is_sum { split(&tokens) } else { vec![&tokens[..]] };
        Sum { field, terms: terms.into_iter().map(term).collect(), text }
    }
}

/// A sum's `text` without the term in these `bytes`.
pub fn without(text: &str, bytes: Range<usize>) -> String {
    let (before, after) = (text[..bytes.start].trim_end(), text[bytes.end..].trim_start());
    match (before, after.strip_prefix('+'), after.strip_prefix('-')) {
        ("", None, None) if after.is_empty() => "0".to_owned(),
        ("", Some(rest), _) => rest.trim_start().to_owned(),
        ("", _, Some(rest)) => format!("-{}", rest.trim_start()),
        _ => format!("{before} {after}").trim().to_owned(),
    }
}

impl Sum {
    /// The formula with a further `term`.
    pub(super) fn plus(&self, term: &str) -> String {
        match term.strip_prefix('-') {
            _ if self.text.trim() == "0" => term.to_owned(),
            Some(size) => format!("{} - {size}", self.text.trim_end()),
            None => format!("{} + {term}", self.text.trim_end()),
        }
    }

    /// The formula with each of some numbers, given by its term and its place in that, replaced by a sign and a size.
    pub(super) fn replaced(&self, mut replacements: Vec<([usize; 2], f64, String)>) -> String {
        let mut text = self.text.clone();
        replacements.sort_by_key(|(index, ..)| std::cmp::Reverse(*index));
        for ([term, index], sign, size) in replacements {
            let number = &self.terms[term].numbers[index];
            text.replace_range(number.bytes.clone(), &tokens::written(sign, &size, number.joint));
        }
        text
    }
}
