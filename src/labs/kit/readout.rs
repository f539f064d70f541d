//! What a lab measures.

use std::borrow::Cow;
use std::panic::RefUnwindSafe;

use crate::Value;
use crate::figure::Ink;

/// The declaration of something that a lab measures.
#[derive(Clone, Debug)]
pub struct Readout {
    pub name: &'static str,
    /// The readout's name in the window, such as `E_{θ}` or "decoded".
    pub label: Cow<'static, str>,
    pub unit: Cow<'static, str>,
    pub help: Cow<'static, str>,
    pub ink: Option<Ink>,
    /// The value is a fraction, which the window shows in per cent.
    pub percent: bool,
    /// What the window shows in place of an undefined value. If that is empty, it leaves the readout out.
    pub undefined: &'static str,
    /// Whether the window shows it under the figures, where about six fit.
    pub shown: bool,
    /// Whether it takes far longer than a step, as a test of a learning network does.
    pub is_slow: bool,
    /// The titles of the pages that it says nothing about.
    pub off_pages: &'static [&'static str],
    /// The titles of the only pages that show it, unless there are none.
    pub own_pages: &'static [&'static str],
    /// The readout's columns in CSV files, named as [`flatten`](crate::sheet::flatten) names its parts.
    pub columns: Vec<String>,
}

impl Readout {
    pub fn new(
        name: &'static str,
        label: impl Into<Cow<'static, str>>,
        help: impl Into<Cow<'static, str>>,
    ) -> Self {
        Self {
            name,
            label: label.into(),
            unit: "".into(),
            help: help.into(),
            ink: None,
            percent: false,
            undefined: "",
            shown: true,
            is_slow: false,
            off_pages: &[],
            own_pages: &[],
            columns: vec![name.to_owned()],
        }
    }

    /// The value is a list of up to `length` items. Call it twice for a matrix.
    pub fn list(self, length: usize) -> Self {
        let items =
            |column: &String| (1..=length).map(|index| format!("{column}_{index}")).collect::<Vec<_>>();
        Self { columns: self.columns.iter().flat_map(items).collect(), ..self }
    }

    /// The value is a record, of which these parts go into CSV files.
    pub fn parts(self, parts: &[&str]) -> Self {
        Self { columns: parts.iter().map(|part| format!("{}_{part}", self.name)).collect(), ..self }
    }

    pub fn unit(self, unit: impl Into<Cow<'static, str>>) -> Self {
        Self { unit: unit.into(), ..self }
    }

    pub fn ink(self, ink: Ink) -> Self {
        Self { ink: Some(ink), ..self }
    }

    pub fn percent(self) -> Self {
        Self { percent: true, ..self }
    }

    pub fn undefined(self, undefined: &'static str) -> Self {
        Self { undefined, ..self }
    }

    pub fn hidden(self) -> Self {
        Self { shown: false, ..self }
    }

    pub fn slow(self) -> Self {
        Self { is_slow: true, ..self }
    }

    pub fn not_on(self, off_pages: &'static [&'static str]) -> Self {
        Self { off_pages, ..self }
    }

    pub fn only_on(self, own_pages: &'static [&'static str]) -> Self {
        Self { own_pages, ..self }
    }

    /// The factor with which figures and the window show the value, and its unit then.
    pub fn shown_unit(&self) -> (f64, &str) {
        if self.percent { (100.0, "%") } else { (1.0, &self.unit) }
    }

    /// What the window calls one of its `columns`.
    pub fn words_for(&self, column: &str) -> String {
        let part = column.strip_prefix(self.name).unwrap_or(column).replace('_', " ");
        format!("{}{part}", self.label)
    }

    /// Whether the window shows it under this `page`, while it has this `value`.
    pub fn is_shown(&self, value: &Value, page: &str) -> bool {
        let says_something = *value != Value::Undefined || !self.undefined.is_empty();
        let is_at_home = self.own_pages.is_empty() || self.own_pages.contains(&page);
        self.shown && says_something && is_at_home && !self.off_pages.contains(&page)
    }

    /// Says how the value is measured. `None` is an undefined value.
    pub fn reads<S: 'static, V: Into<Value> + 'static>(self, read: fn(&S) -> V) -> ReadoutEntry<S> {
        ReadoutEntry { readout: self, read: Box::new(move |simulation| Some(read(simulation).into())) }
    }

    /// Sets the function that reads a readout which only some modes have. `None` leaves the readout out.
    pub fn reads_if<S: 'static, V: Into<Value> + 'static>(
        self,
        read: fn(&S) -> Option<V>,
    ) -> ReadoutEntry<S> {
        ReadoutEntry { readout: self, read: Box::new(move |simulation| read(simulation).map(V::into)) }
    }
}

type Reader<S> = Box<dyn Fn(&S) -> Option<Value> + Send + Sync + RefUnwindSafe>;

/// A readout, with the way to measure it in the simulation `S`.
pub struct ReadoutEntry<S> {
    pub readout: Readout,
    read: Reader<S>,
}

impl<S> ReadoutEntry<S> {
    /// The readout's name and its value, if it applies in the `simulation`'s present mode.
    pub fn reading(&self, simulation: &S) -> Option<(&'static str, Value)> {
        Some((self.readout.name, (self.read)(simulation)?))
    }
}

/// Readouts by name. One that does not apply in the current mode is left out.
pub type Readings = Vec<(&'static str, Value)>;
