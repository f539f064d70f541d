//! Formulas that users type, in the ensemble lab and in circuits.
//!
//! [`Syntax::parse`] reads the text once. [`Syntax::bind`] asks a [`Scope`] what each name means, and gives an [`Expr`],
//! in which all that is known can be worked out ahead. A [`Program`] evaluates the rest over arrays.

mod derivative;
mod expression;
mod function;
mod grammar;
mod program;
#[cfg(test)]
mod tests;

use std::f64::consts::{E, PI};
use std::ops::Range;

pub use derivative::Dual;
pub use expression::Expr;
pub use function::{Binary, Draw, Unary, poisson, wrap};
pub use grammar::{begins_name, continues_name, is_minus, is_operator};
pub use program::{Operand, Program};

use crate::Error;
use crate::error::{excerpt, nearest};

const CONSTANTS: [(&str, f64); 3] = [("pi", PI), ("π", PI), ("e", E)];

/// What other languages call some functions, and how each is written here.
const HABITS: [(&[&str], &str); 6] = [
    (&["relu", "rectify"], "max(v, 0)"),
    (&["heaviside", "heav"], "step(v)"),
    (&["pow", "power"], "a^b"),
    (&["clip", "clamp"], "min(max(v, low), high)"),
    (&["rand", "randn", "random"], "normal() for a draw, in a circuit"),
    (&["sum"], "N * mean(…) for a sum, in a circuit"),
];

/// How large a formula may be. The limits also keep the recursion over it within a small stack.
#[derive(Clone, Copy)]
pub struct SizeLimits {
    pub characters: usize,
    pub operators: usize,
    /// How deep brackets may be nested.
    pub depth: usize,
}

/// What is wrong with a formula, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// The bytes of the formula's text that are at fault. The range is empty where something is missing.
    pub place: Range<usize>,
    cause: String,
    /// A sentence that says what to do, or nothing.
    advice: String,
}

impl Fault {
    pub fn new(place: Range<usize>, cause: impl Into<String>) -> Self {
        Self { place, cause: cause.into(), advice: String::new() }
    }

    pub fn advising(self, advice: impl Into<String>) -> Self {
        Self { advice: advice.into(), ..self }
    }

    /// The fault of a `name` that is no `kind` of thing that the formula knows. It suggests a name that is spelt alike, among
    /// the `known` and the built-in ones, or else lists the known.
    pub fn unknown(place: Range<usize>, kind: &str, name: &str, known: &[&str]) -> Self {
        const MOST_LISTED: usize = 30;
        let name = excerpt(name);
        let word = name.trim_start_matches("np.").trim_start_matches("math.").to_lowercase();
        let slips = |other: &&str| strsim::damerau_levenshtein(&word, &other.to_lowercase());
        let is_alike = |other: &&str| {
            slips(other) <= word.chars().count().div_ceil(3) || word.len() > 2 && other.starts_with(&word)
        };
        let all = known.iter().copied().chain(built_in_names().map(|name| name as &str));
        let fewest = all.clone().filter(is_alike).map(|other| slips(&other)).min();
        let alike: Vec<&str> = all.filter(|other| is_alike(other) && Some(slips(other)) == fewest).collect();
        let habit = HABITS.iter().find(|(habits, _)| habits.contains(&word.as_str()) && fewest != Some(0));
        let advice = match (habit, nearest(&word, &alike).or(alike.first().copied())) {
            (Some((_, ours)), _) => format!("Write {ours}"),
            (None, Some(nearest)) => format!("Did you mean \"{nearest}\"?"),
            (None, None) => {
                let more = if known.len() > MOST_LISTED { " and more" } else { "" };
                format!("This formula knows {}{more}", known[..known.len().min(MOST_LISTED)].join(", "))
            }
        };
        Self::new(place, format!("unknown {kind} \"{name}\"")).advising(advice)
    }

    /// An error that gives the cause, says which character of the formula's `text` is at fault, and marks it in an excerpt.
    pub fn to_error(&self, text: &str) -> Error {
        const SHOWN_BEFORE: usize = 40;
        let (before, after) = text.split_at(self.place.start);
        let column = before.chars().count();
        let cut = if column > SHOWN_BEFORE { "…" } else { "" };
        let before: String = before.chars().skip(column.saturating_sub(SHOWN_BEFORE)).collect();
        let place = if after.is_empty() { "the end".to_owned() } else { format!("character {}", column + 1) };
        let marked = excerpt(&format!("{before}▶{after}"));
        let separator = if self.advice.is_empty() { "" } else { ". " };
        Error::input(format!("{} at {place}: {cut}{marked}{separator}{}", self.cause, self.advice))
    }
}

/// The names of the constants and the functions that every formula has.
pub fn built_in_names() -> impl Iterator<Item = &'static str> + Clone {
    let functions =
        Unary::NAMED.iter().map(|(name, _)| *name).chain(Binary::NAMED.iter().map(|(name, _)| *name));
    CONSTANTS.iter().map(|(name, _)| *name).chain(functions)
}

/// Whether a formula reads this `text` as one name.
pub fn is_name(text: &str) -> bool {
    text.starts_with(grammar::begins_name) && text.chars().all(grammar::continues_name)
}

/// A formula as it was written, or a part of one.
#[derive(Clone, Debug)]
pub struct Syntax {
    /// The bytes of the text that hold this part's name or operator, or the start of its number.
    pub place: Range<usize>,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub enum Form {
    Number(f64),
    /// A name that is not built in. It may have a second part, as in `cortex.u`.
    Name(String),
    Unary(Unary, Box<Syntax>),
    Binary(Binary, Box<[Syntax; 2]>),
    /// A function that is not built in, with its arguments.
    Call(String, Vec<Syntax>),
}

/// Says what the names mean that are not built in. `V` tells its variables apart.
pub trait Scope<V> {
    fn name(&mut self, name: &str, place: Range<usize>) -> Result<Expr<V>, Fault>;

    fn call(&mut self, name: &str, arguments: &[Syntax], place: Range<usize>) -> Result<Expr<V>, Fault>;
}

impl Syntax {
    pub fn parse(text: &str, limits: SizeLimits) -> Result<Self, Fault> {
        let (mut depth, mut operators) = (0_usize, 0);
        for (count, (start, sign)) in text.char_indices().enumerate() {
            depth = (depth + usize::from(sign == '(')).saturating_sub(usize::from(sign == ')'));
            operators += usize::from(grammar::is_operator(sign));
            let cause = if count >= limits.characters {
                format!("it may have {} characters, and goes on", limits.characters)
            } else if depth > limits.depth {
                format!("brackets may be {} deep, and go deeper", limits.depth)
            } else if operators > limits.operators {
                format!("it may have {} operators, and goes on", limits.operators)
            } else {
                continue;
            };
            return Err(Fault::new(start..start + sign.len_utf8(), cause));
        }
        grammar::parse(text)
    }

    pub fn parts(&self) -> &[Self] {
        match &self.form {
            Form::Number(_) | Form::Name(_) => &[],
            Form::Unary(_, inner) => std::slice::from_ref(inner),
            Form::Binary(_, inner) => inner.as_slice(),
            Form::Call(_, arguments) => arguments,
        }
    }

    pub fn bind<V: Copy>(&self, scope: &mut impl Scope<V>) -> Result<Expr<V>, Fault> {
        match &self.form {
            Form::Number(number) => Ok(Expr::Number(*number)),
            Form::Name(name) => scope.name(name, self.place.clone()),
            Form::Unary(function, inner) => Ok(inner.bind(scope)?.apply(*function)),
            Form::Binary(function, inner) => {
                Ok(inner[0].bind(scope)?.combine(*function, inner[1].bind(scope)?))
            }
            Form::Call(name, arguments) => scope.call(name, arguments, self.place.clone()),
        }
    }
}
