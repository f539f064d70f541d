//! What was learned, as tables.

use super::learner::Learner;
use super::source::Side;
use crate::Value;
use crate::sheet::Sheet;

/// A row per neuron: its place on the lattice, its mean, and its covariance's upper triangle.
pub fn code(learner: &Learner, side: Side) -> Sheet {
    let code = learner.code(side);
    let size = code.dimensions();
    let name = |k| learner.source.name(side, k);
    let entries: Vec<(usize, usize)> = (0..size).flat_map(|a| (a..size).map(move |b| (a, b))).collect();
    let mut sheet = Sheet::new(["neuron", "lattice_x", "lattice_y"]);
    sheet.columns.extend((0..size).map(|k| format!("mean_{}", name(k))));
    sheet.columns.extend(entries.iter().map(|&(a, b)| format!("covariance_{}_{}", name(a), name(b))));
    for neuron in 0..code.neurons() {
        let [x, y] = code.lattice().place(neuron);
        let covariance = code.covariance(neuron);
        let mut row: Vec<Value> = vec![(learner.first_neuron(side) + neuron).into(), x.into(), y.into()];
        row.extend(code.mean(neuron).iter().map(|&value| Value::from(value)));
        row.extend(entries.iter().map(|&entry| Value::from(covariance.as_ref().map(|matrix| matrix[entry]))));
        sheet.push(row);
    }
    sheet
}

/// A row per motor neuron and a column per vision neuron.
pub fn weights(learner: &Learner) -> Sheet {
    let network = &learner.network;
    let sources = network.vision().neurons();
    let mut sheet = Sheet::new(["neuron"]);
    sheet.columns.extend((0..sources).map(|source| format!("from_{source}")));
    for (neuron, row) in (sources..).zip(network.weights().row_iter()) {
        sheet
            .push([Value::from(neuron)].into_iter().chain(row.iter().map(|&weight| weight.into())).collect());
    }
    sheet
}
