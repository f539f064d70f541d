//! Which names a knob, a group or a readout may have.

use std::collections::BTreeMap;

use super::Read;
use super::entry::{Entry, flaw};
use crate::error::excerpt;
use crate::formula::{built_in_names, is_name};
use crate::labs::{LESION, LESION_FRACTION};
use crate::names::interned;

const MOST_CHARACTERS: usize = 60;

/// The names that mean something in every circuit, besides the built-in ones of formulas, each with its meaning.
const RESERVED: [(&str, &str); 20] = [
    ("x", "a neuron's place"),
    ("y", "a neuron's place"),
    ("t", "the time"),
    ("time", "the time"),
    ("dt", "the step"),
    ("u", "a neuron's potential"),
    ("N", "the number of neurons"),
    ("x0", "a source neuron's place"),
    ("y0", "a source neuron's place"),
    ("dx", "the offset between two neurons"),
    ("dy", "the offset between two neurons"),
    ("d", "the distance between two neurons"),
    ("mean", "a function"),
    ("normal", "a function"),
    ("poisson", "a function"),
    ("seed", "the scene's seed"),
    ("run", "the number of a sweep's run"),
    (LESION.name(), "a parameter of every lab"),
    (LESION_FRACTION.name(), "a parameter of every lab"),
    (crate::labs::circuit::NAME, "the circuit itself"),
];

/// The names that are in use, each with what has it.
pub struct Names(BTreeMap<&'static str, String>);

impl Names {
    pub fn new() -> Self {
        let built_in = built_in_names()
            .map(|name| (name, if ["pi", "π", "e"].contains(&name) { "a constant" } else { "a function" }));
        Self(built_in.chain(RESERVED).map(|(name, owner)| (name, owner.to_owned())).collect())
    }

    /// Takes the key of an `entry` as the name of a `kind` of thing, such as a knob.
    pub fn claim(&mut self, kind: &str, entry: &Entry<'_>) -> Read<&'static str> {
        let name = entry.key;
        if !is_name(name) || name.chars().count() > MOST_CHARACTERS {
            let cause = format!(
                "\"{}\" cannot name a {kind}. A name has up to {MOST_CHARACTERS} letters, digits and _, and starts with no digit",
                excerpt(name)
            );
            return Err(flaw(entry.key_place.clone(), cause));
        }
        self.claim_as(name, format!("the {kind} {name}"), entry)
    }

    /// Takes a `name` for its `owner`, which an `entry` brings about.
    pub fn claim_as(&mut self, name: &str, owner: String, entry: &Entry<'_>) -> Read<&'static str> {
        if let Some(earlier) = self.0.get(name) {
            return Err(flaw(
                entry.key_place.clone(),
                format!("{owner} needs another name: \"{name}\" is taken by {earlier}"),
            ));
        }
        let name = interned(name);
        self.0.insert(name, owner);
        Ok(name)
    }
}
