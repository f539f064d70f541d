//! What was learned, as tables.

use super::learner::Learner;
use super::source::Side;
use super::table::has_gap;
use crate::Value;
use crate::models::sonpc::pairs;
use crate::sheet::Sheet;

/// A row per neuron: its place on the lattice, its mean, and its covariance's upper triangle.
pub fn code(learner: &Learner, side: Side) -> Sheet {
    let code = learner.code(side);
    let size = code.dimensions();
    let name = |k| learner.source.name(side, k);
    let entries: Vec<(usize, usize)> = (0..size).flat_map(|a| (a..size).map(move |b| (a, b))).collect();
    let axes = if code.lattice().is_solid() { 3 } else { 2 };
    let place =
        ["neuron", "lattice_x", "lattice_y", "lattice_z"].map(str::to_owned).into_iter().take(1 + axes);
    let means = (0..size).map(|k| format!("mean_{}", name(k)));
    let covariances = entries.iter().map(|&(a, b)| format!("covariance_{}_{}", name(a), name(b)));
    let mut sheet = Sheet::new(place.chain(means).chain(covariances));
    let first = learner.first_neuron(side);
    for neuron in 0..code.neurons() {
        let covariance = code.covariance(neuron);
        let mut row: Vec<Value> = vec![(first + neuron).into()];
        row.extend(code.lattice().place(neuron).into_iter().take(axes).map(Value::from));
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
    let from = (0..sources).map(|source| format!("from_{source}"));
    let mut sheet = Sheet::new(["neuron".to_owned()].into_iter().chain(from));
    for (neuron, row) in (sources..).zip(network.weights().row_iter()) {
        sheet
            .push([Value::from(neuron)].into_iter().chain(row.iter().map(|&weight| weight.into())).collect());
    }
    sheet
}

/// A row for each new row: its vision columns, what the network commands, and whether it was out of range.
pub fn predictions(learner: &Learner) -> Option<Sheet> {
    let table = learner.source.table()?;
    let [vision, motor] = &table.names;
    let predicted: Vec<String> = motor.iter().map(|name| format!("predicted_{name}")).collect();
    let named = vision.iter().chain(&predicted).map(String::as_str);
    let mut sheet = Sheet::new(["line"].into_iter().chain(named).chain(["beyond_range"]));
    let mut decoder = learner.network.decoder();
    let new_rows = table.new_rows.as_ref()?;
    for (index, seen) in pairs::each(&new_rows.vision).enumerate() {
        let complete = Some(seen).filter(|seen| !has_gap(seen));
        let command = complete.and_then(|seen| decoder.command(seen));
        let mut row = vec![Value::from(new_rows.lines[index])];
        row.extend(seen.iter().map(|value| Value::from(Some(*value).filter(|value| !value.is_nan()))));
        row.extend((0..motor.len()).map(|joint| Value::from(command.as_ref().map(|command| command[joint]))));
        row.push(complete.map(|_| new_rows.is_outside[index]).into());
        sheet.push(row);
    }
    Some(sheet)
}
