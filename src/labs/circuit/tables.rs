//! The tables that a circuit can export.

use super::simulation::CircuitLab;
use crate::models::circuit::Axis;
use crate::sheet::Sheet;

const NEURONS: &str = "neurons";
const LEARNED: &str = "learned";

/// A table with more rows than this is not offered, since a spreadsheet would not open it.
const MOST_ROWS: usize = 1 << 20;

pub fn names(lab: &CircuitLab) -> Vec<&'static str> {
    let learned = lab.network.synapses().iter().map(|synapses| synapses.learning_weights().len()).sum();
    let rows = [(NEURONS, lab.design.circuit.neuron_count()), (LEARNED, learned)];
    rows.into_iter().filter(|(_, rows)| (1..=MOST_ROWS).contains(rows)).map(|(name, _)| name).collect()
}

pub fn table(lab: &CircuitLab, name: &str) -> Option<Sheet> {
    names(lab).contains(&name).then(|| if name == NEURONS { neurons(lab) } else { learned(lab) })
}

/// A row for each neuron. Its places are those that formulas get, so angles are in radians.
fn neurons(lab: &CircuitLab) -> Sheet {
    let mut sheet = Sheet::new(["neuron", "group", "x", "y", "u", "rate"]);
    for (group, layer) in lab.network.layers().iter().enumerate() {
        let first = lab.first_neuron(group);
        for (neuron, state) in layer.potentials().iter().zip(layer.rates()).enumerate() {
            let [x, y] = Axis::BOTH.map(|axis| lab.grid(group).place(axis, neuron).into());
            let (potential, rate) = lab.network.halt().is_none().then_some((*state.0, *state.1)).unzip();
            sheet.push(vec![
                (first + neuron).into(),
                lab.name(group).into(),
                x,
                y,
                potential.into(),
                rate.into(),
            ]);
        }
    }
    sheet
}

/// A row for each weight that learns, with its connection counted from 1 and its two neurons' indices.
fn learned(lab: &CircuitLab) -> Sheet {
    let mut sheet = Sheet::new(["connection", "from", "to", "weight"]);
    for (number, (connection, synapses)) in
        (1_usize..).zip(lab.design.circuit.connections.iter().zip(lab.network.synapses()))
    {
        let (links, [first_source, first_target]) =
            (connection.links, [connection.from, connection.to].map(|group| lab.first_neuron(group)));
        for (link, weight) in synapses.learning_weights().iter().enumerate() {
            let target = link / links.per_target();
            let source = links.source_at(links.slice_of(target), link % links.per_target());
            let weight = weight.is_finite().then_some(*weight);
            sheet.push(vec![
                number.into(),
                (first_source + source).into(),
                (first_target + target).into(),
                weight.into(),
            ]);
        }
    }
    sheet
}
