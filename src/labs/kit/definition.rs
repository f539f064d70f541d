//! Labs that are made at run time from a user's text.

use std::ops::Range;
use std::sync::{Arc, Mutex, Weak};

use super::Lab;
use crate::names::former_places;
use crate::platform::lock;
use crate::{Error, Result, Value};

/// The TOML text that a lab was made from. It is part of a scene's file, and a change that has the lab's name replaces it.
#[derive(Clone)]
pub struct Definition {
    pub text: Arc<str>,
    /// The top-level keys of a scene's file that belong to the definition.
    pub keys: &'static [&'static str],
    /// The name and the shape of each population that the text defines, in the order of their neurons.
    pub populations: Arc<[(&'static str, [usize; 2])]>,
    /// Makes the lab that another text defines.
    pub read: fn(&str) -> std::result::Result<Lab, Flaw>,
}

/// What is wrong with a definition, and which of its bytes are at fault.
#[derive(Debug)]
pub struct Flaw {
    pub place: Range<usize>,
    pub error: Error,
}

impl Definition {
    /// The lab that a `text` defines. While one is in use, the same text gives that one again.
    pub fn lab_of(&self, text: &str) -> std::result::Result<Arc<Lab>, Flaw> {
        static MADE: Mutex<Vec<Weak<Lab>>> = Mutex::new(Vec::new());
        let is_it = |lab: &Arc<Lab>| {
            lab.definition.as_ref().is_some_and(|own| own.keys == self.keys && *own.text == *text)
        };
        if let Some(lab) = lock(&MADE).iter().filter_map(Weak::upgrade).find(is_it) {
            return Ok(lab);
        }
        let lab = Arc::new((self.read)(text)?);
        let mut made = lock(&MADE);
        made.retain(|lab| lab.strong_count() > 0);
        made.push(Arc::downgrade(&lab));
        Ok(lab)
    }

    /// The indices here of some `neurons` of an `earlier` version. Only those of a population that has kept its shape, and
    /// either its name or its place, are still there.
    pub(super) fn same_neurons(&self, earlier: &Self, neurons: &[usize]) -> Vec<usize> {
        let [old_names, names] =
            [earlier, self].map(|version| Vec::from_iter(version.populations.iter().map(|(name, _)| *name)));
        let first_of = |place: usize, among: &Self| -> usize {
            among.populations[..place].iter().map(|(_, [x, y])| x * y).sum()
        };
        let mut same = Vec::new();
        for (place, former) in former_places(&old_names, &names).into_iter().enumerate() {
            let (_, shape) = self.populations[place];
            let Some(former) = former.filter(|former| earlier.populations[*former].1 == shape) else {
                continue;
            };
            let (old, new) = (first_of(former, earlier), first_of(place, self));
            let own = neurons.iter().filter(|neuron| (old..old + shape[0] * shape[1]).contains(neuron));
            same.extend(own.map(|neuron| neuron - old + new));
        }
        same.sort_unstable();
        same
    }

    /// The lab that the `value` of a change defines: its text, or the same as one inline table. `name` is the change's.
    pub(super) fn lab_in(&self, name: &str, value: &Value) -> Result<Arc<Lab>> {
        let text = match value {
            Value::Text(text) => text.clone(),
            Value::Record(_) => toml::to_string(&value.to_toml()).unwrap_or_default(),
            _ => return Err(Error::input(format!("{name} must be a table or its text, not {value}"))),
        };
        let text = text.trim();
        self.lab_of(text).map_err(|Flaw { place, error }| {
            let line = 1 + text.bytes().take(place.start).filter(|byte| *byte == b'\n').count();
            error.at(if value.as_text().is_some() { format!("{name}, line {line}") } else { name.to_owned() })
        })
    }
}

/// A definition's `text` as an inline table, which fits on a command line and has no comments.
pub fn inline_definition(text: &str) -> Value {
    text.parse::<toml::Table>().map_or_else(|_| text.into(), |table| Value::from_toml(table.into()))
}
