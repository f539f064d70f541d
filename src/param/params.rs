//! A value for every parameter of a lab.

use std::sync::Arc;

use super::{Key, Param, Setting};
use crate::data::HeldFile;
use crate::value::Changes;
use crate::{Error, Result, Value};

/// Valid values for a lab's parameters. Cheap to copy.
///
/// The getters panic on a parameter that the lab did not declare, which no user's input can cause.
#[derive(Clone, Debug)]
pub struct Params {
    declared: Arc<[Param]>,
    values: Vec<Arc<Value>>,
    /// Arrays in memory, which the lab reads after the files that the values name.
    pub held: Vec<HeldFile>,
}

impl PartialEq for Params {
    fn eq(&self, other: &Self) -> bool {
        self.iter().map(|(param, _)| param.name).eq(other.iter().map(|(param, _)| param.name))
            && self.differences(other).next().is_none()
    }
}

impl Params {
    pub fn defaults(declared: Arc<[Param]>) -> Self {
        let mut params = Self {
            declared: Arc::clone(&declared),
            values: declared.iter().map(|param| Arc::new(param.default.clone())).collect(),
            held: Vec::new(),
        };
        for (index, param) in declared.iter().enumerate() {
            params.values[index] = Arc::new(param.default_in(&params));
        }
        params
    }

    /// A copy with `changes` applied together, and with the parameters that follow them reset.
    pub fn with(&self, changes: &[(String, Value)]) -> Result<Self> {
        let mut next = self.clone();
        for (name, value) in changes {
            let index = self.index_of(name)?;
            next.values[index] = Arc::new(self.declared[index].kind.accept(name, value)?);
        }
        let is_left_alone = |(_, param): &(usize, &Param)| changes.iter().all(|(name, _)| name != param.name);
        // Resets come first, because a default may depend on a parameter that is reset.
        for (index, param) in self.declared.iter().enumerate().filter(is_left_alone) {
            if param.reset_with.is_some_and(|leader| self.value(leader) != next.value(leader)) {
                next.values[index] = Arc::new(param.default_in(&next));
            }
        }
        for (index, param) in self.declared.iter().enumerate().filter(is_left_alone) {
            if param.default_from.as_ref().is_some_and(|default| default(self) != default(&next)) {
                next.values[index] = Arc::new(param.default_in(&next));
            }
        }
        Ok(next)
    }

    /// `changes`, rounded and brought within their limits.
    pub fn fitted(&self, changes: Changes) -> Changes {
        let fit = |(name, value): (String, Value)| {
            let value = self.declaration(&name).ok()?.fit(&value);
            Some((name, value))
        };
        changes.into_iter().filter_map(fit).collect()
    }

    pub fn declaration(&self, name: &str) -> Result<&Param> {
        Ok(&self.declared[self.index_of(name)?])
    }

    /// The value of the parameter with this `name`, if there is one. Unlike a failed [`declaration`](Self::declaration), it
    /// searches for no similar name.
    pub fn find(&self, name: &str) -> Option<&Value> {
        self.place_of(name).map(|place| self.values[place].as_ref())
    }

    fn index_of(&self, name: &str) -> Result<usize> {
        self.place_of(name)
            .ok_or_else(|| Error::unknown("parameter", name, self.declared.iter().map(|param| param.name)))
    }

    fn place_of(&self, name: &str) -> Option<usize> {
        self.declared.iter().position(|param| param.name == name)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Param, &Value)> {
        self.declared.iter().zip(self.values.iter().map(Arc::as_ref))
    }

    /// The parameters whose values are not those in `other`, with the values here. One that `other` lacks is left out.
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a Param, &'a Value)> {
        let differs = |(index, (param, ours)): &(usize, (&Param, &Value))| {
            let place = if Arc::ptr_eq(&self.declared, &other.declared) {
                Some(*index)
            } else {
                other.place_of(param.name)
            };
            let theirs = place.map(|place| other.values[place].as_ref());
            theirs.is_some_and(|theirs| !std::ptr::eq(*ours, theirs) && *ours != theirs)
        };
        self.iter().enumerate().filter(differs).map(|(_, ours)| ours)
    }

    /// These values, but with those of an `earlier` version of the lab wherever a parameter has kept its name and its
    /// default, and still allows the value.
    pub fn keeping(mut self, earlier: &Self) -> Self {
        for (param, value) in earlier.iter() {
            let is_alike = |place: &usize| self.declared[*place].default == param.default;
            let allows = |place: &usize| self.declared[*place].kind.accept(param.name, value).is_ok();
            if let Some(place) = self.place_of(param.name).filter(is_alike).filter(allows) {
                self.values[place] = Arc::new(value.clone());
            }
        }
        self
    }

    /// The changes that turn `start` into these values exactly.
    pub fn changes_from(&self, start: &Self) -> Changes {
        let named = |(param, value): (&Param, &Value)| (param.name.to_owned(), value.clone());
        let mut changes: Changes = self.differences(start).map(named).collect();
        // A parameter that would follow one of those changes has to be held where it is.
        if let Ok(reached) = start.with(&changes) {
            changes.extend(self.differences(&reached).map(named));
        }
        changes
    }

    pub fn value(&self, name: &str) -> &Value {
        &self.values[self.index_of(name).expect("the lab declares this parameter")]
    }

    pub fn get<T: Setting>(&self, key: Key<T>) -> T {
        T::from_value(self.value(key.name())).expect("a parameter is declared through its key")
    }
}
