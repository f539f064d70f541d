//! The keys and values of a circuit's TOML, each with its place in the text.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Read;
use crate::Error;
use crate::error::excerpt;
use crate::labs::Flaw;

pub fn flaw(place: Range<usize>, cause: impl Into<String>) -> Flaw {
    Flaw { place, error: Error::input(cause) }
}

/// One key with its value.
#[derive(Clone)]
pub struct Entry<'a> {
    /// The whole text of the circuit.
    text: &'a str,
    pub key: &'a str,
    pub key_place: Range<usize>,
    value: &'a Spanned<DeValue<'a>>,
}

/// The entries of a table, in the order of the text.
pub struct Table<'a> {
    pub entries: Vec<Entry<'a>>,
    /// The bytes of its header, or of all of an inline table.
    pub place: Range<usize>,
}

impl<'a> Table<'a> {
    pub fn new(text: &'a str, table: &'a DeTable<'a>, place: Range<usize>) -> Self {
        let entry = |(key, value): (&'a Spanned<toml::de::DeString<'a>>, _)| Entry {
            text,
            key: key.get_ref(),
            key_place: key.span(),
            value,
        };
        Self { entries: table.iter().map(entry).collect(), place }
    }

    /// Refuses any key but the `allowed` ones.
    pub fn only(self, allowed: &[&str]) -> Read<Self> {
        match self.entries.iter().find(|entry| !allowed.contains(&entry.key)) {
            Some(entry) => {
                Err(Flaw { place: entry.key_place.clone(), error: Error::unknown("key", entry.key, allowed) })
            }
            None => Ok(self),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    /// The entry with this `key`, which the table of this `owner` must have.
    pub fn require(&self, key: &str, owner: &str) -> Read<&Entry<'a>> {
        self.get(key).ok_or_else(|| flaw(self.place.clone(), format!("{owner} needs the key `{key}`")))
    }

    /// The text of the entry with this `key`, or nothing if there is none.
    pub fn text_of(&self, key: &str) -> Read<String> {
        self.get(key).map_or(Ok(""), Entry::text).map(str::to_owned)
    }

    /// The entries of the table with this `key`, of which there may be at `most` so many.
    pub fn named(&self, key: &str, most: usize) -> Read<Vec<Entry<'a>>> {
        let entries = self.get(key).map(Entry::table).transpose()?.map(|table| table.entries);
        at_most(entries.unwrap_or_default(), most, key)
    }

    /// The items of the list with this `key`, of which there may be at `most` so many.
    pub fn listed(&self, key: &str, most: usize) -> Read<Vec<Entry<'a>>> {
        let items = |entry: &Entry<'a>| {
            entry.items().ok_or_else(|| entry.refusal(&format!("a list. Begin each with [[{key}]]")))
        };
        at_most(self.get(key).map(items).transpose()?.unwrap_or_default(), most, key)
    }
}

impl<'a> Entry<'a> {
    pub fn place(&self) -> Range<usize> {
        self.value.span()
    }

    /// The value as it was written.
    pub fn written(&self) -> &'a str {
        self.text.get(self.place()).unwrap_or_default()
    }

    /// The flaw of a value that is not what it must be.
    pub fn refusal(&self, wanted: &str) -> Flaw {
        flaw(self.place(), format!("{} must be {wanted}, not {}", excerpt(self.key), excerpt(self.written())))
    }

    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn table(&self) -> Read<Table<'a>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.refusal("a table"))?;
        Ok(Table::new(self.text, table, self.place()))
    }

    /// The items of a list, each under the list's key.
    pub fn items(&self) -> Option<Vec<Self>> {
        Some(self.value.get_ref().as_array()?.iter().map(|value| Self { value, ..self.clone() }).collect())
    }

    pub fn as_number(&self) -> Option<f64> {
        let number = match self.value.get_ref() {
            DeValue::Integer(integer) => i128::from_str_radix(integer.as_str(), integer.radix()).ok()? as f64,
            DeValue::Float(float) => float.as_str().parse().ok()?,
            _ => return None,
        };
        number.is_finite().then_some(number)
    }

    pub fn number(&self) -> Read<f64> {
        self.as_number().ok_or_else(|| self.refusal("a finite number"))
    }

    /// Two numbers of which the first is the lower.
    pub fn as_range(&self) -> Option<[f64; 2]> {
        let ends: Vec<f64> = self.items()?.iter().map(Self::as_number).collect::<Option<_>>()?;
        ends.try_into().ok().filter(|[low, high]: &[f64; 2]| (1e-12..=1e12).contains(&(high - low)))
    }

    pub fn as_text(&self) -> Option<&'a str> {
        self.value.get_ref().as_str()
    }

    pub fn text(&self) -> Read<&'a str> {
        self.as_text().ok_or_else(|| self.refusal("text in quotation marks"))
    }

    pub fn flag(&self) -> Read<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.refusal("true or false"))
    }

    /// The one of the `choices` that the value names. `what` says what they are.
    pub fn choice<T: Copy>(&self, what: &str, choices: &[(&str, T)]) -> Read<T> {
        let name = self.text()?;
        let found = choices.iter().find(|(known, _)| *known == name).map(|(_, choice)| *choice);
        found.ok_or_else(|| Flaw {
            place: self.place(),
            error: Error::unknown(what, name, choices.iter().map(|(name, _)| name)),
        })
    }

    /// The bytes of the whole text that hold these bytes of the value's own `text`. Escapes hide them, and then it is all of
    /// the value.
    pub fn place_of(&self, part: &Range<usize>) -> Range<usize> {
        let start = self
            .as_text()
            .and_then(|text| self.written().get(1..)?.find(text))
            .map(|offset| self.place().start + 1 + offset);
        start.map_or(self.place(), |start| start + part.start..start + part.end)
    }
}

/// Refuses more than the `most` entries under a `key`.
fn at_most<'a>(entries: Vec<Entry<'a>>, most: usize, key: &str) -> Read<Vec<Entry<'a>>> {
    match entries.get(most) {
        Some(excess) => Err(flaw(
            excess.place(),
            format!("a circuit may have {most} {key}, and this one has {}", entries.len()),
        )),
        None => Ok(entries),
    }
}
