//! A number that can be dragged or typed.

use std::cell::RefCell;

use egui::{DragValue, Ui};

use crate::Value;
use crate::app::style::named;
use crate::param::Limits;

/// To four significant digits, without trailing zeros.
fn shown(number: f64) -> String {
    let decimals = (3.0 - number.abs().max(1e-9).log10().floor()).clamp(0.0, 6.0) as usize;
    let decimals =
        if number.abs() >= 0.1 { decimals.min(if number.abs() >= 10.0 { 1 } else { 3 }) } else { decimals };
    let text = format!("{number:.decimals$}");
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0".to_owned() } else { text.replace('-', "−") }
}

/// A dragged value stays within `limits`. A typed one is given as it is, so that a bad one gets its message.
pub fn number_field(
    ui: &mut Ui,
    name: &str,
    value: f64,
    limits: Limits,
    per_point: f64,
    suffix: &str,
) -> Option<Value> {
    let mut edited = value;
    let typed = RefCell::new(None);
    let parse = |text: &str| {
        let number = text.trim().replace('−', "-").replace(',', ".").parse::<f64>().ok();
        if text != shown(value) {
            typed.replace(Some(number.map_or_else(|| text.into(), Value::Number)));
        }
        None
    };
    let field = DragValue::new(&mut edited).speed(per_point).suffix(suffix).update_while_editing(false);
    let field = if limits.whole { field.max_decimals(0) } else { field };
    named(ui.add(field.custom_formatter(|number, _| shown(number)).custom_parser(parse)), name);
    typed.into_inner().or((edited != value).then(|| limits.nearest(edited)))
}
