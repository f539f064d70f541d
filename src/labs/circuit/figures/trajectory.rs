//! The recent path of the state, in two readouts or in its first two principal components.

use super::{CircuitLab, FAINTEST, padded_axis, steady_range};
use crate::arrays;
use crate::figure::{Axis, Figure, Ink, Mark, Menu};
use crate::labs::circuit::past::{ANGLE, HIGHEST_RATE, MEAN_RATE};
use crate::labs::circuit::readouts::Quantity;
use crate::labs::common::Trace;
use crate::models::circuit::Space;
use crate::models::components::principal_components;

/// The arguments for the principal components, with their words.
const COMPONENTS: [(&str, &str); 2] =
    [("component-1", "first component"), ("component-2", "second component")];
/// The most traces of rates that the components are found in. Of more, every k-th counts.
const MOST_TRACES: usize = 400;

/// What an axis can show.
#[derive(Clone, Copy)]
enum Coordinate<'a> {
    Component(usize),
    /// The readout with this index, and the trace and the channel that have its past.
    Readout(usize, &'a Trace, usize),
}

/// Everything that an axis can show, each with its argument and its words.
fn coordinates(lab: &CircuitLab) -> Vec<(Coordinate<'_>, &str, &str)> {
    let components = COMPONENTS
        .iter()
        .enumerate()
        .map(|(index, (argument, words))| (Coordinate::Component(index), *argument, *words));
    let readouts = lab.design.measures.iter().enumerate().filter_map(|(index, measure)| {
        let (trace, channel) = match measure.quantity {
            Quantity::Formula { .. } => {
                (index < lab.design.followed().len()).then_some((&lab.readout_past, index))?
            }
            Quantity::Peak(group) if lab.grid(group).space == Space::Point => return None,
            Quantity::Peak(group) => (&lab.pasts[group].summary, HIGHEST_RATE),
            Quantity::Mean(group) => (&lab.pasts[group].summary, MEAN_RATE),
            Quantity::Angle(group) => (&lab.pasts[group].summary, ANGLE),
        };
        Some((Coordinate::Readout(index, trace, channel), measure.readout.name, &*measure.readout.label))
    });
    components.chain(readouts).collect()
}

/// The rates that are kept of each group, at each of some `ages` in seconds.
fn rates_at(lab: &CircuitLab, ages: &[f64]) -> Vec<Vec<f64>> {
    let traces = lab.pasts.iter().enumerate().flat_map(|(group, past)| match lab.grid(group).space {
        Space::Point => vec![(&past.summary, HIGHEST_RATE)],
        _ => (0..past.activity.channels()).map(|band| (&past.activity, band)).collect(),
    });
    let traces = Vec::from_iter(traces);
    let kept = Vec::from_iter(traces.iter().step_by(traces.len().div_ceil(MOST_TRACES).max(1)));
    let finite = |rate: f64| if rate.is_finite() { rate } else { 0.0 };
    ages.iter()
        .map(|age| kept.iter().map(|(trace, channel)| finite(trace.value_at(*age, *channel))).collect())
        .collect()
}

/// The figure whose `arguments` may name what each axis shows.
pub fn trajectory(lab: &CircuitLab, arguments: &[&str]) -> Option<Figure> {
    let all = coordinates(lab);
    let chosen = |axis: usize| {
        let wanted = arguments.get(axis).unwrap_or(&COMPONENTS[axis].0);
        all.iter().find(|(_, argument, _)| argument == wanted).filter(|_| arguments.len() <= 2)
    };
    let chosen = [chosen(0)?, chosen(1)?];
    // Only the moments that every group has a past for. A group that was just added has few.
    let span =
        lab.pasts.iter().map(|past| past.summary.ages().next().unwrap_or(0.0)).fold(f64::INFINITY, f64::min);
    let ages = Vec::from_iter(lab.pasts[0].summary.ages().filter(|age| *age <= span));
    let needs_components =
        chosen.iter().any(|(coordinate, ..)| matches!(coordinate, Coordinate::Component(_)));
    let components =
        principal_components::<2>(if needs_components { rates_at(lab, &ages) } else { Vec::new() });

    let [(x, across), (y, up)] = chosen.map(|(coordinate, _, words)| match *coordinate {
        Coordinate::Component(index) => {
            let reach = steady_range([0.0, arrays::largest(&components[0].scores)])[1];
            let label = format!("{words} ({:.0}% of the variance)", 100.0 * components[index].share);
            (Axis::new(label, -1.1 * reach..=1.1 * reach), components[index].scores.clone())
        }
        Coordinate::Readout(index, trace, channel) => {
            let mut values = Vec::from_iter(ages.iter().map(|age| trace.value_at(*age, channel)));
            let measure = &lab.design.measures[index];
            let label = if measure.readout.unit.is_empty() {
                (*words).to_owned()
            } else {
                format!("{words} ({})", measure.readout.unit)
            };
            if !matches!(measure.quantity, Quantity::Angle(_)) {
                let finite = Vec::from_iter(values.iter().copied().filter(|value| value.is_finite()));
                return (padded_axis(&label, steady_range(arrays::extremes(&finite))), values);
            }
            // The line is broken where the angle wraps.
            let wraps = Vec::from_iter(
                (1..values.len()).filter(|index| (values[*index] - values[index - 1]).abs() > 60.0),
            );
            wraps.into_iter().for_each(|index| values[index] = f64::NAN);
            (Axis::degrees(label, -180.0..=180.0), values)
        }
    });
    let path = Vec::from_iter(across.iter().zip(&up).map(|(x, y)| [*x, *y]));
    let options =
        Vec::from_iter(all.iter().map(|(_, argument, words)| ((*argument).to_owned(), (*words).to_owned())));
    let menu = |axis: usize| Menu {
        label: ["x", "y"][axis].to_owned(),
        argument: chosen[axis].1.to_owned(),
        options: options.clone(),
    };
    let figure =
        Figure::chart(format!("The last {} s", crate::figure::short_number(lab.design.history)), x, y)
            .with(Mark::line(path.iter().copied(), Ink::Neutral).labelled("path"))
            .with(Mark::dots(path.last().copied(), Ink::Network).weight(2.0).labelled("the network now"))
            .with_menus([0, 1].map(menu));
    let is_still = needs_components && arrays::largest(&components[0].scores) < FAINTEST;
    Some(if is_still {
        figure.with_note("The rates have not changed, so they have no components.")
    } else {
        figure
    })
}
