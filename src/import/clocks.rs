//! The unit of each array's times. A clock is the number of its units that make a second.

use std::collections::BTreeMap;
use std::fmt;

use super::plan::{Basis, Stated, stated_by_words};
use super::request::number;
use crate::data::Source;

pub const SECONDS: f64 = 1.0;
pub const MILLISECONDS: f64 = 1000.0;

/// The clocks as the user has typed them.
#[derive(Clone, Default)]
pub struct GivenClocks {
    /// The clock of every array that has none of its own here.
    pub of_all: Option<f64>,
    pub by_name: Vec<(String, f64)>,
}

/// The clock that `s`, `ms` or a rate in Hz stands for.
fn clock(text: &str) -> Option<f64> {
    match text.trim().to_lowercase().as_str() {
        "s" => Some(SECONDS),
        "ms" => Some(MILLISECONDS),
        rate => number(rate.trim_end_matches("hz")).filter(|rate| *rate >= 1e-6),
    }
}

/// A clock as [`clock`] reads it.
fn spelled(clock: f64) -> String {
    match clock {
        SECONDS => "s".to_owned(),
        MILLISECONDS => "ms".to_owned(),
        rate => rate.to_string(),
    }
}

/// A clock in words that follow "the times are".
pub fn in_words(clock: f64) -> String {
    match clock {
        SECONDS => "in seconds".to_owned(),
        MILLISECONDS => "in ms".to_owned(),
        rate => format!("in samples at {rate} Hz"),
    }
}

impl GivenClocks {
    /// Parses one `UNIT` and any number of `NAME=UNIT`, with commas between. A name may hold commas too.
    pub fn parse(text: &str) -> Option<Self> {
        let mut given = Self { of_all: clock(text), by_name: Vec::new() };
        if given.of_all.is_some() {
            return Some(given);
        }
        let mut name = String::new();
        for part in text.split(',') {
            match (part.rsplit_once('='), clock(part).filter(|_| name.is_empty())) {
                (Some((end, unit)), _) => {
                    given.by_name.push(((std::mem::take(&mut name) + end).trim().to_owned(), clock(unit)?));
                }
                (None, Some(_)) if given.of_all.is_some() => return None,
                (None, Some(clock)) => given.of_all = Some(clock),
                (None, None) => name = format!("{name}{part},"),
            }
        }
        name.is_empty().then_some(given)
    }
}

impl fmt::Display for GivenClocks {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = self.by_name.iter().map(|(name, clock)| format!("{name}={}", spelled(*clock)));
        formatter.write_str(&Vec::from_iter(self.of_all.map(spelled).into_iter().chain(named)).join(","))
    }
}

/// The clocks that the user has given, with their names resolved.
#[derive(Clone, Default)]
pub struct Clocks {
    pub of_all: Option<f64>,
    pub by_item: BTreeMap<usize, f64>,
}

impl Clocks {
    /// The clock of an `item`, from the first that gives one: the user for this item, a sorter's folder, the user for all, the
    /// file's schema, the item's unit, and its name.
    pub fn of(&self, source: &Source, item: usize) -> Stated<f64> {
        const WORDS: [(&[&str], f64); 2] = [
            (&["ms", "msec", "millisecond", "milliseconds"], MILLISECONDS),
            (&["s", "sec", "second", "seconds"], SECONDS),
        ];
        let own = &source.items()[item];
        let is_sorted = source.sorters().iter().any(|sorter| sorter.times == item);
        let stated = |clock: Option<f64>, basis: Basis| clock.map(|value| Stated { value, basis });
        // The name of an NWB table, such as flash_250_ms, says nothing about its columns.
        let name = if own.is_in_nwb_table() { own.last_name() } else { &own.name };
        stated(self.by_item.get(&item).copied(), Basis::User)
            .or(stated(own.rate_hz.filter(|_| is_sorted), Basis::Schema))
            .or(stated(self.of_all, Basis::UserForAll))
            .or(stated(own.is_nwb_seconds().then_some(SECONDS), Basis::Schema))
            .or_else(|| stated_by_words(&own.unit, name, &WORDS))
            .or(stated(own.is_in_nwb_table().then_some(SECONDS), Basis::Schema))
            .unwrap_or(Stated { value: SECONDS, basis: Basis::Default })
    }
}
