//! The grammar of formulas, for winnow's precedence parser.
//!
//! The crates that evaluate expressions whole were passed over: exmex reads −a^2 as (−a)^2 and tells no place
//! for an error, and evalexpr is under the AGPL.

use winnow::ascii::float;
use winnow::combinator::{Infix, Prefix, alt, cut_err, delimited, expression, fail, opt, peek, preceded};
use winnow::error::{ContextError, ErrMode};
use winnow::prelude::*;
use winnow::stream::{AsChar, LocatingSlice, Location};
use winnow::token::{one_of, take_while};

use super::{Binary, CONSTANTS, Fault, Form, Syntax, Unary};

type Input<'a> = LocatingSlice<&'a str>;

/// A parser's error, whose context is a message that says what is wrong.
type Failure = ErrMode<ContextError<&'static str>>;

/// The keyboard's sign, and those that a formula has if it was copied from a paper or a word processor.
const MINUSES: [char; 5] = ['-', '−', '–', '—', '‐'];
const TIMES: [char; 5] = ['*', '×', '·', '⋅', '∗'];

pub fn begins_name(sign: char) -> bool {
    sign.is_alphabetic() || sign == '_'
}

pub fn continues_name(sign: char) -> bool {
    sign.is_alphanumeric() || sign == '_'
}

pub fn is_minus(sign: char) -> bool {
    MINUSES.contains(&sign)
}

pub fn is_operator(sign: char) -> bool {
    MINUSES.contains(&sign) || TIMES.contains(&sign) || "+/^".contains(sign)
}

/// Any white space, such as the no-break spaces that come with pasted text.
fn spaces(input: &mut Input<'_>) -> Result<(), Failure> {
    take_while(0.., char::is_whitespace).void().parse_next(input)
}

pub fn parse(text: &str) -> Result<Syntax, Fault> {
    sum.parse(Input::new(text)).map_err(|error| {
        let cause = error.inner().context().next().copied();
        let found = text[error.offset()..].chars().next();
        let place = error.offset()..error.offset() + found.map_or(0, char::len_utf8);
        match (found, cause) {
            (Some('<' | '>'), _) => {
                Fault::new(place, "there is a comparison").advising("For a > b, write step(a - b)")
            }
            (_, Some(cause)) => Fault::new(place, cause),
            (Some(')'), None) => Fault::new(place, "a ) closes nothing"),
            (_, None) => Fault::new(place, "an operator such as * is missing"),
        }
    })
}

/// A part of a formula, with the byte at which the text goes on after it. Its following operator stands there.
type Located = (Syntax, usize);

fn sum(input: &mut Input<'_>) -> Result<Syntax, Failure> {
    let operand = |input: &mut Input<'_>| {
        let syntax = delimited(spaces, operand, spaces).parse_next(input)?;
        Ok((syntax, input.current_token_start()))
    };
    let minus = || one_of(MINUSES);
    // A sign binds less tightly than a power, so that −a^2 is −(a^2).
    let sign = alt((
        minus().value(Prefix(3, |_, (inner, end): Located| {
            Ok((
                Syntax { place: inner.place.clone(), form: Form::Unary(Unary::Negate, Box::new(inner)) },
                end,
            ))
        })),
        '+'.value(Prefix(3, |_, located| Ok(located))),
        cut_err(fail).context("a number, a name or a ( is missing"),
    ));
    let operator = alt((
        alt(("^", "**")).value(Infix::Right(5, |_, x, y| joined(Binary::Power, x, y))),
        one_of(TIMES).value(Infix::Left(2, |_, x, y| joined(Binary::Multiply, x, y))),
        '/'.value(Infix::Left(2, |_, x, y| joined(Binary::Divide, x, y))),
        '+'.value(Infix::Left(1, |_, x, y| joined(Binary::Add, x, y))),
        minus().value(Infix::Left(1, |_, x, y| joined(Binary::Subtract, x, y))),
    ));
    let (syntax, _) = expression(operand).prefix(preceded(spaces, sign)).infix(operator).parse_next(input)?;
    Ok(syntax)
}

fn joined(function: Binary, (left, operator): Located, (right, end): Located) -> Result<Located, Failure> {
    Ok((Syntax { place: operator..operator, form: Form::Binary(function, Box::new([left, right])) }, end))
}

fn operand(input: &mut Input<'_>) -> Result<Syntax, Failure> {
    // Without the look ahead, `float` would take a sign, and the names inf and nan.
    let number =
        preceded(peek(one_of((AsChar::is_dec_digit, '.'))), cut_err(float).context("a number is malformed"));
    let number = number.with_span().map(|(number, place)| Syntax { place, form: Form::Number(number) });
    alt((number, delimited('(', sum, closing), named)).parse_next(input)
}

fn closing(input: &mut Input<'_>) -> Result<char, Failure> {
    cut_err(')').context("a ) or an operator is missing").parse_next(input)
}

fn named(input: &mut Input<'_>) -> Result<Syntax, Failure> {
    let word = || (one_of(begins_name), take_while(0.., continues_name));
    let (name, place) = (word(), opt(('.', word()))).take().with_span().parse_next(input)?;
    let mut first_argument = preceded((spaces, cut_err('(').context("a ( is missing")), sum);
    let form = if let Some((_, function)) = Unary::NAMED.iter().find(|(known, _)| *known == name) {
        let (inner, _) = (first_argument, closing).parse_next(input)?;
        Form::Unary(*function, Box::new(inner))
    } else if let Some((_, function)) = Binary::NAMED.iter().find(|(known, _)| *known == name) {
        let first = first_argument.parse_next(input)?;
        let second = delimited(
            cut_err(',').context("this function takes two values, and a comma is missing"),
            sum,
            closing,
        )
        .parse_next(input)?;
        Form::Binary(*function, Box::new([first, second]))
    } else if let Some((_, value)) = CONSTANTS.iter().find(|(known, _)| *known == name) {
        Form::Number(*value)
    } else if opt((spaces, '(', spaces)).parse_next(input)?.is_some() {
        Form::Call(name.to_owned(), arguments(input)?)
    } else {
        Form::Name(name.to_owned())
    };
    Ok(Syntax { place, form })
}

/// Any number of arguments, and the bracket that closes them.
fn arguments(input: &mut Input<'_>) -> Result<Vec<Syntax>, Failure> {
    let mut arguments = Vec::new();
    let mut has_more = !input.starts_with(')');
    while has_more {
        arguments.push(sum(input)?);
        has_more = opt(',').parse_next(input)?.is_some();
    }
    closing(input)?;
    Ok(arguments)
}
