//! What a circuit measures: its own readouts, and those that every group has.

use super::simulation::CircuitLab;
use crate::arrays;
use crate::figure::Ink;
use crate::geometry::sphere::azimuth;
use crate::labs::Readout;
use crate::models::circuit::{Circuit, Formula, Space};

/// The most readouts under the figures.
pub const MOST_SHOWN: usize = 6;

/// What is measured. A number is the index of a group.
pub enum Quantity {
    Mean(usize),
    Peak(usize),
    Angle(usize),
    /// The mean of a `formula` over `count` neurons.
    Formula {
        formula: Formula,
        count: usize,
    },
}

pub struct Measure {
    pub readout: Readout,
    pub quantity: Quantity,
}

/// The quantities of the `group` with this index, each with the end of its readout's name.
pub fn of_group(group: usize, space: Space) -> Vec<(&'static str, Quantity)> {
    let angle = space.is_angular().then_some(("angle", Quantity::Angle(group)));
    [("mean", Quantity::Mean(group)), ("peak", Quantity::Peak(group))].into_iter().chain(angle).collect()
}

impl Measure {
    /// The readout with this `name`, of a `quantity` that every `group` in this `space` has.
    pub fn of_group(name: &'static str, group: &str, space: Space, quantity: Quantity) -> Self {
        let readout = match quantity {
            Quantity::Angle(_) => Readout::new(
                name,
                format!("{group} angle"),
                format!("The azimuth of the population vector of {group}."),
            )
            .unit("°")
            .ink(Ink::Network)
            .undefined("no vector"),
            Quantity::Peak(_) => {
                Readout::new(name, format!("{group} peak"), format!("The highest rate in {group}."))
                    .undefined("undefined")
            }
            _ if space == Space::Point => {
                Readout::new(name, group.to_owned(), format!("The rate of {group}.")).undefined("undefined")
            }
            _ => Readout::new(name, format!("{group} mean"), format!("The mean rate of {group}."))
                .undefined("undefined"),
        };
        Self { readout, quantity }
    }

    /// The present value, unless the network has halted or the value is no number.
    pub fn read(&self, lab: &CircuitLab) -> Option<f64> {
        let rates = |group: &usize| lab.network.layers()[*group].rates();
        let value = match &self.quantity {
            _ if lab.network.halt().is_some() => return None,
            Quantity::Mean(group) => arrays::sum(rates(group)) / rates(group).len() as f64,
            Quantity::Peak(group) => arrays::extremes(rates(group))[1],
            Quantity::Angle(group) => azimuth(&lab.flat_vector(*group)?).to_degrees(),
            Quantity::Formula { formula, count } => lab.network.mean_of(formula, *count),
        };
        value.is_finite().then_some(value)
    }
}

/// Hides all but the few `measures` that say most: the circuit's own, then one for each group, and then the others.
pub fn choose_shown(measures: &mut [Measure], circuit: &Circuit) {
    let space = |group: &usize| circuit.groups[*group].grid.space;
    let rank = |measure: &Measure| match &measure.quantity {
        Quantity::Formula { .. } => Some(0),
        Quantity::Angle(_) => Some(1),
        Quantity::Mean(group) => Some(if space(group) == Space::Point { 1 } else { 3 }),
        Quantity::Peak(group) if space(group) == Space::Point => None,
        Quantity::Peak(group) => Some(if space(group).is_angular() { 2 } else { 1 }),
    };
    let mut ranked: Vec<(u8, usize)> =
        measures.iter().enumerate().filter_map(|(index, measure)| Some((rank(measure)?, index))).collect();
    ranked.sort_unstable();
    ranked.truncate(MOST_SHOWN);
    for (index, measure) in measures.iter_mut().enumerate() {
        measure.readout.shown = ranked.iter().any(|(_, shown)| *shown == index);
    }
}
