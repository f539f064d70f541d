//! The table `[knobs]`.

use std::ops::RangeInclusive;

use super::Read;
use super::entry::{Entry, Table, flaw};
use crate::figure::round_up;
use crate::param::{Key, Param};

/// The most controls in view. The others are under "More".
const MOST_IN_VIEW: usize = 10;

pub struct Knob {
    pub param: Param,
    /// Whether its unit starts with °, so that formulas get it in radians.
    pub is_angle: bool,
}

impl Knob {
    /// Reads the knob with this `name`, which is the circuit's `index`th.
    pub fn read(entry: &Entry<'_>, name: &'static str, index: usize) -> Read<Self> {
        let table = match entry.is_table() {
            true => entry.table()?.only(&["value", "min", "max", "unit", "label", "help"])?,
            false => Table { entries: Vec::new(), place: entry.place() },
        };
        let value_entry =
            if entry.is_table() { table.require("value", &format!("the knob {name}"))? } else { entry };
        let value = value_entry.number()?;
        let [min, max] = [("min", f64::MIN), ("max", f64::MAX)]
            .map(|(key, no_limit)| table.get(key).map_or(Ok(no_limit), Entry::number));
        let limits = min?..=max?;
        if limits.is_empty() {
            return Err(flaw(table.place, format!("the min of {name} is above its max")));
        }
        let [unit, label, help] = [table.text_of("unit")?, table.text_of("label")?, table.text_of("help")?];
        let is_angle = unit.starts_with('°');
        let help = if help.is_empty() { "A knob of this circuit.".to_owned() } else { help };
        let (symbol, label) =
            if label.is_empty() || label == name { ("", name.to_owned()) } else { (name, label) };
        let slider = slider_range(value, &limits, unit == "°");
        let mut param: Param = Key::new(name)
            .number(label, value, limits)
            .symbol(symbol)
            .unit(unit)
            .help(help)
            .slider(slider)
            .into();
        param.folded = index >= MOST_IN_VIEW;
        if param.kind.accept(name, &param.default).is_err() {
            return Err(flaw(
                value_entry.place(),
                format!("the value of {name} must be {}, not {value}", param.kind.allowed()),
            ));
        }
        Ok(Self { param, is_angle })
    }

    /// A `value` of the control, as formulas get it.
    pub fn in_formulas(&self, value: f64) -> f64 {
        if self.is_angle { value.to_radians() } else { value }
    }
}

/// What a slider covers: the `limits`, and where there is none, a round range about the `value`.
fn slider_range(value: f64, limits: &RangeInclusive<f64>, is_direction: bool) -> RangeInclusive<f64> {
    /// A slider over more than this would overflow.
    const WIDEST: f64 = 1e300;
    let reach = if is_direction { value.abs().max(180.0) } else { round_up(2.0 * value.abs()) }.min(WIDEST);
    let low = if *limits.start() > -WIDEST {
        *limits.start()
    } else if value > 0.0 && !is_direction {
        0.0
    } else {
        -reach
    };
    let high = if *limits.end() < WIDEST { *limits.end() } else { reach };
    low..=high
}
