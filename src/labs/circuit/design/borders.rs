//! The tables `[[borders]]`: curves from theory, which a phase diagram draws over its map.

use std::ops::Range;

use super::entry::{Entry, flaw};
use super::{FORMULA_LIMITS, Read};
use crate::Error;
use crate::formula::{Expr, Fault, Scope, Syntax};
use crate::labs::Flaw;

/// The name of the number that runs along a border.
const RUNNING: &str = "s";

/// A curve in the plane of two knobs.
pub struct Border {
    pub label: String,
    /// The first and the last value of s.
    pub range: [f64; 2],
    /// The index of each knob, and its value in its own unit as a formula of s.
    pub knobs: [(usize, Expr<()>); 2],
}

struct AlongBorder;

impl Scope<()> for AlongBorder {
    fn name(&mut self, name: &str, place: Range<usize>) -> Result<Expr<()>, Fault> {
        if name == RUNNING {
            Ok(Expr::Variable(()))
        } else {
            Err(Fault::unknown(place, "name", name, &[RUNNING]))
        }
    }

    fn call(&mut self, name: &str, _: &[Syntax], place: Range<usize>) -> Result<Expr<()>, Fault> {
        Err(Fault::unknown(place, "function", name, &[RUNNING]))
    }
}

fn read_coordinate(entry: &Entry<'_>, knobs: &[&str]) -> Read<(usize, Expr<()>)> {
    let unknown = || Flaw { place: entry.key_place.clone(), error: Error::unknown("knob", entry.key, knobs) };
    let knob = knobs.iter().position(|name| *name == entry.key).ok_or_else(unknown)?;
    if let Some(number) = entry.as_number() {
        return Ok((knob, Expr::Number(number)));
    }
    let text = entry.text()?;
    let bound = Syntax::parse(text, FORMULA_LIMITS).and_then(|syntax| syntax.bind(&mut AlongBorder));
    let placed = |fault: Fault| Flaw {
        place: entry.place_of(&fault.place),
        error: fault.to_error(text).at("a border"),
    };
    Ok((knob, bound.map_err(placed)?))
}

pub fn read_border(entry: &Entry<'_>, knobs: &[&str]) -> Read<Border> {
    let table = entry.table()?.only(&["label", RUNNING, "at"])?;
    let (running, at) = (table.require(RUNNING, "a border")?, table.require("at", "a border")?);
    let coordinates =
        at.table()?.entries.iter().map(|entry| read_coordinate(entry, knobs)).collect::<Read<Vec<_>>>()?;
    Ok(Border {
        label: Some(table.text_of("label")?)
            .filter(|label| !label.is_empty())
            .unwrap_or_else(|| "theory".to_owned()),
        range: running.as_range().ok_or_else(|| running.refusal("a low and a high end, as in [0, 3]"))?,
        knobs: coordinates.try_into().map_err(|_| flaw(at.place(), "a border is `at` exactly two knobs"))?,
    })
}
