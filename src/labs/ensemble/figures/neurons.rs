//! The neurons at work, and what is decoded from them.

use super::EnsembleLab;
use crate::figure::{Axis, Dash, Figure, Ink, Mark, Symbol, TimeUnit, round_up, snug_limit};
use crate::labs::common::spiking::{ink, rate_axis, sample, tuning_chart};
use crate::labs::ensemble::simulation::VOLTAGE_STEPS;
use crate::models::nef::{Neuron, STEP};
use crate::models::visuomotor::operation::Operation;

pub fn output(lab: &EnsembleLab) -> Figure {
    let count = lab.exact.len();
    let earlier =
        lab.trace.samples().flat_map(|(_, row)| &row[count..2 * count]).map(|value| f64::from(*value));
    let peak = lab.exact.iter().copied().chain(earlier).fold(0.0, |peak, value| value.abs().max(peak));
    let range = match count {
        _ if lab.design.is_recurrent() => -1.2 * lab.design.range..=1.2 * lab.design.range,
        1 => -1.2 * snug_limit(peak.max(1.0))..=1.2 * snug_limit(peak.max(1.0)),
        _ => lab.trace.range(0.2 * round_up(peak.max(0.1))),
    };
    let lines = (0..count).flat_map(|k| {
        let (ink, label) = match count {
            1 => (Ink::Network, "decoded"),
            2 => (Ink::Series(k), ["x", "y"][k]),
            _ => (Ink::Series(k), Operation::COMPONENTS[k]),
        };
        let exact = lab.trace.line(count + k, Ink::Exact).weight(0.7);
        [lab.trace.line(k, ink).labelled(label), exact.labelled("exact")]
    });
    let raw = lab.trace.line(2 * count, Ink::Neutral).weight(0.5).opacity(0.6).labelled("at the synapse");
    Figure::chart("Decoded and exact", lab.trace.axis(), Axis::new("output", range))
        .with_all((count == 1 && !lab.design.is_recurrent()).then_some(raw))
        .with_all(lines)
}

/// The tuning curves of the watched neuron's ensemble, with a dot for each present rate.
pub fn tuning(lab: &EnsembleLab) -> Option<Figure> {
    let watched = lab.simulator.neuron(lab.watched)?;
    let scalar = watched.encoder().len() == 1;
    let place =
        |neuron: &Neuron, x: f64| if scalar { neuron.first_input_at(x * neuron.encoder()[0]) } else { x };
    let axis = match scalar {
        true => Axis::new("represented value", watched.first_input_at(-1.0)..=watched.first_input_at(1.0)),
        false => Axis::new("share of range, along encoder", -1.0..=1.0),
    };
    let neurons: Vec<_> = sample(watched.ensemble(), 30)
        .filter_map(|index| Some((index, lab.simulator.neuron(index)?)))
        .collect();
    let curve = |(_, neuron): &(usize, Neuron)| {
        let point = |x: f64| [place(neuron, x), neuron.tuning(x)];
        Mark::curve(-1.0..=1.0, 60, point, ink(neuron)).weight(0.5).opacity(0.7)
    };
    let dot = |(index, neuron): &(usize, Neuron)| {
        (*index, [place(neuron, neuron.projection()), neuron.rate()], ink(neuron))
    };
    let figure = Figure::chart("Tuning curves", axis, rate_axis(&watched))
        .with_all(neurons.iter().map(curve))
        .with(Mark::neurons(neurons.iter().map(dot), Symbol::Disc).weight(0.9))
        .with_note(format!(
            "{} of {} neurons. Dots are the present rates.",
            neurons.len(),
            watched.ensemble().len()
        ));
    Some(figure)
}

/// The tuning of the neuron with this index.
pub fn inspect(lab: &EnsembleLab, neuron: crate::labs::Neuron) -> Option<Figure> {
    Some(tuning_chart(&lab.simulator.neuron(neuron.overall)?))
}

pub fn raster(lab: &EnsembleLab) -> Figure {
    lab.raster.figure("", &lab.simulator)
}

/// The watched neuron's recent voltage. A whole spike fits into one step, so each step is followed in parts.
pub fn voltage(lab: &EnsembleLab) -> Figure {
    const PARTS: usize = 20;
    const SPIKE_HEIGHT: f64 = 1.5;
    let part = 1e3 * STEP / PARTS as f64;
    let span = 1e3 * STEP * VOLTAGE_STEPS as f64;
    let mut time = -part * (PARTS * lab.voltages.len()) as f64;
    let mut points = Vec::new();
    for &(mut membrane, current) in &lab.voltages {
        for _ in 0..PARTS {
            time += part;
            if membrane.advance(current, part / 1e3) {
                points.extend([[time, 1.0], [time, SPIKE_HEIGHT]]);
            }
            points.push([time, membrane.voltage]);
        }
    }
    let title = format!("Voltage of neuron {}", lab.watched + 1);
    Figure::chart(title, Axis::before_now(span, TimeUnit::Milliseconds), Axis::new("voltage", -0.05..=1.6))
        .with(Mark::line([[-span, 1.0], [0.0, 1.0]], Ink::Neutral).dash(Dash::Dotted).labelled("threshold"))
        .with(Mark::line(points, Ink::Network).weight(0.8).labelled("v"))
}
