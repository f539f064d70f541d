//! A group's activity over time.

use super::activity::units_range;
use super::places::{chart_axis, edges, place};
use super::{padded_axis, points, rate_range, scale_over, steady_range};
use crate::arrays;
use crate::figure::{self, Figure, Ink, Mark, Symbol};
use crate::labs::circuit::past::{ANGLE, HIGHEST_RATE, spike_stride};
use crate::labs::circuit::simulation::CircuitLab;
use crate::labs::common::wrapped_line;
use crate::models::circuit::{Axis, Space};

/// The rates along x over time, with the decoded direction if x is an angle.
pub fn activity(lab: &CircuitLab, group: usize) -> Figure {
    let (grid, past) = (lab.grid(group), &lab.pasts[group]);
    let quantity = if grid.space.has(Axis::Y) { "peak rate over y" } else { "rate" };
    let image = past.activity.image(edges(grid, Axis::X), scale_over(rate_range(lab, group)), quantity);
    let has_angle = past.summary.samples().any(|(_, row)| row[ANGLE].is_finite());
    Figure::chart(
        format!("{} over time", lab.name(group)),
        past.summary.axis(),
        chart_axis(grid, Axis::X, "x"),
    )
    .with(Mark::image(image))
    .with_all(
        has_angle.then(|| {
            wrapped_line(&past.summary, |row| row[ANGLE], Ink::Network).labelled("decoded direction")
        }),
    )
}

/// A tick for each recent spike.
pub fn spikes(lab: &CircuitLab, group: usize) -> Figure {
    let (grid, past) = (lab.grid(group), &lab.pasts[group]);
    let (first, stride, dt) = (lab.first_neuron(group), spike_stride(grid), lab.design.circuit.dt);
    let now = lab.network.halt().map_or(lab.network.time(), |halt| halt.time);
    let tick = |(step, neuron): &(u64, usize)| {
        (first + neuron, [*step as f64 * dt - now, place(grid, Axis::X, *neuron)], Ink::Neutral)
    };
    let y = if grid.space == Space::Point {
        figure::Axis::categories("", [lab.name(group)])
    } else {
        chart_axis(grid, Axis::X, "x")
    };
    let half_height = 0.5 * (y.max - y.min) / grid.count().div_ceil(stride).clamp(3, 80) as f64;
    let figure = Figure::chart(format!("Spikes of {}", lab.name(group)), past.summary.axis(), y).with(
        Mark::neurons(past.spikes.iter().map(tick), Symbol::Tick).sized(vec![half_height; past.spikes.len()]),
    );
    match (past.has_dropped_spikes(), stride) {
        (true, _) => figure.with_note(format!("Only the latest {} spikes", past.spikes.len())),
        (false, 1) => figure,
        (false, _) => figure.with_note(format!("One neuron in {stride}")),
    }
}

/// A line for each group that is a point.
pub fn units(lab: &CircuitLab) -> Figure {
    let groups = points(lab);
    let line = |(place, group): (usize, &usize)| {
        lab.pasts[*group]
            .summary
            .line(HIGHEST_RATE, Ink::Series(place))
            .weight(1.4)
            .labelled(lab.name(*group))
    };
    Figure::chart(
        "Rates over time",
        lab.pasts[groups[0]].summary.axis(),
        padded_axis("rate", units_range(lab)),
    )
    .with_all(groups.iter().enumerate().map(line))
}

/// The circuit's own readout with this `index`.
pub fn readout(lab: &CircuitLab, index: usize) -> Figure {
    let (past, readout) = (&lab.readout_past, &lab.design.measures[index].readout);
    let values: Vec<f64> =
        past.samples().map(|(_, row)| row[index].into()).filter(|value: &f64| value.is_finite()).collect();
    let quantity =
        if readout.unit.is_empty() { "value".to_owned() } else { format!("value ({})", readout.unit) };
    Figure::chart(
        format!("{} over time", readout.label),
        past.axis(),
        padded_axis(&quantity, steady_range(arrays::extremes(&values))),
    )
    .with(past.line(index, Ink::Series(0)).weight(1.4))
}
