//! A formula's text as signs, names and numbers, each with its bytes, so that one can be rewritten and the others left as they were typed.

use std::ops::Range;

use crate::formula::{begins_name, continues_name, is_minus, is_operator};

#[derive(Clone, Debug, PartialEq)]
pub enum Amount {
    Literal(f64),
    Knob(String),
}

/// What stands before a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Joint {
    /// A + or a − that joins it to a value before it, and is part of its token.
    Sum,
    /// Anything after which a number may have a minus of its own, which is then part of its token.
    Free,
    /// It is the base of a power, so a sign before it is not its own.
    Base,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// A number or a knob, with the `sign` 1 or −1.
    Number {
        sign: f64,
        amount: Amount,
        joint: Joint,
    },
    Name(String),
    /// An operator, a bracket or a comma. All kinds of minus are `-`, and all kinds of times `*`.
    Symbol(char),
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub bytes: Range<usize>,
}

impl Token {
    /// Whether a value ends with it, so that a sign after it is an operator.
    pub fn ends_value(&self) -> bool {
        !matches!(self.kind, Kind::Symbol(symbol) if symbol != ')')
    }
}

/// The length in bytes of the number that a `text` starts with.
fn length_of_number(text: &str) -> usize {
    let digits = |text: &str, also: char| {
        text.find(|sign: char| !sign.is_ascii_digit() && sign != also).unwrap_or(text.len())
    };
    let mantissa = digits(text, '.');
    let exponent =
        text[mantissa..].strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    exponent
        .filter(|rest| digits(rest, '0') > 0)
        .map_or(mantissa, |rest| text.len() - rest.len() + digits(rest, '0'))
}

/// The tokens of a formula's `text`, in which each name that `is_knob` counts as a number.
pub fn scan(text: &str, is_knob: &dyn Fn(&str) -> bool) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let is_digit = first.is_ascii_digit() || first == '.';
        let length = match first {
            _ if is_digit => length_of_number(rest),
            _ if begins_name(first) => {
                rest.find(|sign| !continues_name(sign) && sign != '.').unwrap_or(rest.len())
            }
            _ if rest.starts_with("**") => 2,
            _ => first.len_utf8(),
        };
        let (word, start) = (&rest[..length], text.len() - rest.len());
        let mut bytes = start..start + length;
        rest = rest[length..].trim_start();
        let amount = match word.parse() {
            Ok(number) if is_digit => Some(Amount::Literal(number)),
            _ => is_knob(word).then(|| Amount::Knob(word.to_owned())),
        };
        let kind = match amount {
            Some(amount) if rest.starts_with('^') || rest.starts_with("**") => {
                Kind::Number { sign: 1.0, amount, joint: Joint::Base }
            }
            Some(amount) => {
                let own_sign = tokens.pop_if(|last| matches!(last.kind, Kind::Symbol('+' | '-')));
                bytes.start = own_sign.as_ref().map_or(start, |token| token.bytes.start);
                let joint = if own_sign.is_some() && tokens.last().is_some_and(Token::ends_value) {
                    Joint::Sum
                } else {
                    Joint::Free
                };
                Kind::Number {
                    sign: if own_sign.is_some_and(|token| token.kind == Kind::Symbol('-')) {
                        -1.0
                    } else {
                        1.0
                    },
                    amount,
                    joint,
                }
            }
            None if begins_name(first) => Kind::Name(word.to_owned()),
            None if word == "**" => Kind::Symbol('^'),
            None if is_minus(first) => Kind::Symbol('-'),
            None if is_operator(first) && !"+/^".contains(first) => Kind::Symbol('*'),
            None => Kind::Symbol(first),
        };
        tokens.push(Token { kind, bytes });
    }
    tokens
}

/// The text of a number or a knob with this `sign`, for a place with this `joint`.
pub fn written(sign: f64, size: &str, joint: Joint) -> String {
    match (joint, sign < 0.0) {
        (Joint::Sum, is_negative) => format!("{} {size}", if is_negative { '-' } else { '+' }),
        (Joint::Free | Joint::Base, false) => size.to_owned(),
        (Joint::Free, true) => format!("-{size}"),
        (Joint::Base, true) => format!("(-{size})"),
    }
}

/// A formula's `text` with a group's `old` name replaced by its `new` one, also in `old.u`.
pub fn renamed(text: &str, old: &str, new: &str) -> String {
    let mut result = text.to_owned();
    for token in scan(text, &|_| false).iter().rev() {
        if matches!(&token.kind, Kind::Name(name) if name.split('.').next() == Some(old)) {
            result.replace_range(token.bytes.start..token.bytes.start + old.len(), new);
        }
    }
    result
}

/// Whether a formula's `text` has the `name` of a group or a knob in it.
pub fn mentions(text: &str, name: &str) -> bool {
    renamed(text, name, "") != text
}
