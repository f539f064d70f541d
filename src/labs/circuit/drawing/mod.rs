//! A circuit as boxes and arrows. The text stays the circuit: a drawing is read from it, and each edit of the drawing writes it anew.

mod document;
mod edit;
mod layout;
mod shape;
mod sum;
mod templates;
mod tokens;

use std::sync::Arc;

use toml_edit::DocumentMut;

pub use self::edit::{Edit, NEW_GROUPS};
pub use self::layout::{Arrow, Frame, Layout, SIZE};
pub use self::sum::{Number, Sum, Term};
pub use crate::models::circuit::Space;

use super::design::Design;
use crate::labs::{Lab, Poke};
use crate::models::circuit::{Axis, Circuit, Grid};
use crate::value::Changes;

/// What can be selected, by its index in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Group(usize),
    Connection(usize),
}

/// One formula of a circuit. A number is the index of a group, or from `Weight` on that of a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Input(usize),
    Rate(usize),
    Tau(usize),
    Noise(usize),
    Start(usize),
    Weight(usize),
    Delay(usize),
}

impl Field {
    /// Whose formula it is, its key, and its text if the key is left out.
    fn entry(self) -> (Part, &'static str, &'static str) {
        match self {
            Self::Input(group) => (Part::Group(group), "input", "0"),
            Self::Rate(group) => (Part::Group(group), "rate", "max(u, 0)"),
            Self::Tau(group) => (Part::Group(group), "tau", "0.01"),
            Self::Noise(group) => (Part::Group(group), "noise", "0"),
            Self::Start(group) => (Part::Group(group), "start", "0"),
            Self::Weight(connection) => (Part::Connection(connection), "weight", "0"),
            Self::Delay(connection) => (Part::Connection(connection), "delay", "0"),
        }
    }

    pub fn key(self) -> &'static str {
        self.entry().1
    }
}

pub struct Drawing {
    text: Arc<str>,
    document: DocumentMut,
    design: Design,
    pub layout: Layout,
}

impl Drawing {
    /// The drawing of a `lab`, if that is a circuit.
    pub fn of(lab: &Lab) -> Option<Self> {
        let text = Arc::clone(lab.definition_text()?);
        let design = Design::read(&text).ok()?;
        Some(Self { document: text.parse().ok()?, layout: Layout::of(&design), design, text })
    }

    pub fn is_of(&self, lab: &Lab) -> bool {
        lab.definition_text() == Some(&self.text)
    }

    fn circuit(&self) -> &Circuit {
        &self.design.circuit
    }

    pub fn group_names(&self) -> impl Iterator<Item = &str> {
        self.circuit().groups.iter().map(|group| group.name.as_str())
    }

    pub fn knob_names(&self) -> impl Iterator<Item = &'static str> {
        self.design.knobs.iter().map(|knob| knob.param.name)
    }

    pub fn connection_count(&self) -> usize {
        self.circuit().connections.len()
    }

    pub fn grid(&self, group: usize) -> &Grid {
        &self.circuit().groups[group].grid
    }

    pub fn sends_spikes(&self, group: usize) -> bool {
        self.circuit().groups[group].spikes
    }

    /// A group's name, or a connection's ends. It is `None` if the circuit has no such `part`.
    pub fn name_of(&self, part: Part) -> Option<String> {
        match part {
            Part::Group(group) => self.group_names().nth(group).map(str::to_owned),
            Part::Connection(index) => {
                (index < self.connection_count()).then(|| self.circuit().route_of(index))
            }
        }
    }

    /// The change that pokes a `group` at these `shares` of the way along x and y.
    pub fn poke(&self, group: usize, shares: [f64; 2]) -> Changes {
        let along = |axis: usize| {
            self.grid(group).extents[axis][0] * (1.0 - shares[axis])
                + self.grid(group).extents[axis][1] * shares[axis]
        };
        self.poke_at(group, [along(0), along(1)])
    }

    /// The change that pokes the place of a `neuron`, which is counted among all.
    pub fn poke_neuron(&self, mut neuron: usize) -> Changes {
        for (index, group) in self.circuit().groups.iter().enumerate() {
            if neuron < group.grid.count() {
                return self.poke_at(index, Axis::BOTH.map(|axis| group.grid.place(axis, neuron)));
            }
            neuron -= group.grid.count();
        }
        Changes::new()
    }

    fn poke_at(&self, group: usize, place: [f64; 2]) -> Changes {
        let space = self.grid(group).space;
        let axes = Axis::BOTH.into_iter().filter(|axis| space.has(*axis)).map(|axis| place[axis as usize]);
        let place =
            Vec::from_iter(axes.map(|value| if space.is_angular() { value.to_degrees() } else { value }));
        vec![Poke::change(&self.circuit().groups[group].name, &place)]
    }
}
