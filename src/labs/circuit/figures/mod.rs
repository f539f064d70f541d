//! The figures of a circuit, which follow from its groups' spaces.

mod activity;
mod drawing;
mod history;
mod modes;
mod phases;
mod places;
mod plane;
mod trajectory;
mod weights;

pub use self::phases::PHASES_GRIP;

use super::handles::Placer;
use super::pages::Subject;
use super::past::{HIGHEST_RATE, LOWEST_RATE};
use super::simulation::CircuitLab;
use crate::figure::{Axis, Figure, Ink, Mark, Scale, round_above, snug_limit};
use crate::labs::Neuron;
use crate::models::circuit::Space;

/// Rates that are all below this are drawn as silence, and not blown up to fill the figure.
const FAINTEST: f64 = 1e-6;

/// The variant of a figure that its `arguments` choose, if there is one.
pub fn draw(lab: &CircuitLab, subject: Subject, arguments: &[&str], placers: &[Placer]) -> Option<Figure> {
    Some(match subject {
        Subject::Branch => lab.stability.branch(lab, arguments)?,
        Subject::Trajectory => trajectory::trajectory(lab, arguments)?,
        Subject::PhaseDiagram => phases::diagram(lab, arguments)?,
        _ if !arguments.is_empty() => return None,
        Subject::Drawing => drawing::drawing(lab),
        Subject::PhasePlane => plane::plane(lab),
        Subject::Activity(group) => match lab.grid(group).space {
            Space::Ring | Space::Sphere => activity::round(lab, group, placers),
            Space::Torus | Space::Plane => activity::sheet(lab, group, placers),
            Space::Line | Space::Point => activity::profile(lab, group, placers),
        },
        Subject::Profile(group) if lab.grid(group).space == Space::Sphere => {
            activity::flat_sphere(lab, group, placers)
        }
        Subject::Profile(group) => activity::profile(lab, group, placers),
        Subject::History(group) => history::activity(lab, group),
        Subject::Spikes(group) => history::spikes(lab, group),
        Subject::Units => activity::units(lab),
        Subject::UnitsHistory => history::units(lab),
        Subject::Readout(index) => history::readout(lab, index),
        Subject::Kernel(connection) => weights::kernel(lab, connection),
        Subject::Matrix(connection) => weights::matrix(lab, connection),
        Subject::Spectrum => lab.stability.spectrum(lab),
        Subject::Modes(group) => modes::on_group(lab, group),
        Subject::UnitsModes => modes::on_units(lab),
        Subject::UnitsWeights => weights::among_units(lab),
    })
}

/// The indices of the groups that are points.
fn points(lab: &CircuitLab) -> Vec<usize> {
    (0..lab.pasts.len()).filter(|group| lab.grid(*group).space == Space::Point).collect()
}

/// A range that holds zero and the `extremes`, and moves only in jumps. It is from 0 to 1 if they are next to nothing.
fn steady_range([low, high]: [f64; 2]) -> [f64; 2] {
    let size = high.max(-low);
    // A peak that only just overshoots keeps its rung.
    let end = |value: f64| if value > 0.01 * size { snug_limit(0.97 * value) } else { 0.0 };
    if (FAINTEST..f64::INFINITY).contains(&size) { [-end(-low), end(high)] } else { [0.0, 1.0] }
}

/// The lowest and the highest rate that the figures of a `group` show.
fn rate_range(lab: &CircuitLab, group: usize) -> [f64; 2] {
    let recent =
        || lab.pasts[group].extremes([LOWEST_RATE, HIGHEST_RATE], lab.network.layers()[group].rates());
    lab.design.ranges[group].rates.unwrap_or_else(|| steady_range(recent()))
}

/// An axis with a little room beyond a `range`.
fn padded_axis(label: &str, [low, high]: [f64; 2]) -> Axis {
    Axis::new(label, low - 0.05 * (high - low)..=high + 0.1 * (high - low))
}

/// The colours for values in a `range`, which tell the two signs apart if it has both.
fn scale_over([low, high]: [f64; 2]) -> Scale {
    if low < 0.0 {
        Scale::Diverging { limit: high.max(-low) }
    } else {
        Scale::Sequential { min: low, max: high }
    }
}

/// What drives one neuron now: its input and each of its connections, beside its potential and its rate.
pub fn inspect(lab: &CircuitLab, Neuron { population: group, index, .. }: Neuron) -> Figure {
    let layer = &lab.network.layers()[group];
    let mut inputs = vec![0.0; layer.rates().len()];
    lab.network.input_of(group, &mut inputs);
    let mut bars = vec![("input".to_owned(), inputs[index], Ink::Input)];
    for (connection, weights) in lab.weights_onto(group, index) {
        let (sent, count) =
            (lab.network.arriving(connection), lab.design.circuit.connections[connection].links.per_target());
        let mean = weights.map(|(source, weight)| weight * sent[source]).sum::<f64>() / count as f64;
        bars.push((format!("w_{{{}}}", connection + 1), mean, Ink::Control));
    }
    bars.extend([
        ("u".to_owned(), layer.potentials()[index], Ink::Neutral),
        ("rate".to_owned(), layer.rates()[index], Ink::Network),
    ]);
    bars.iter_mut().filter(|(_, value, _)| !value.is_finite()).for_each(|(_, value, _)| *value = 0.0);
    let end = |sign: f64| bars.iter().map(|(_, value, _)| sign * value).fold(0.0, f64::max);
    let low = if end(-1.0) > 0.0 { -round_above(end(-1.0)) } else { 0.0 };
    let x = Axis::categories("", bars.iter().map(|(name, ..)| name.clone()));
    let marks =
        bars.iter().enumerate().map(|(place, (_, value, ink))| Mark::bar(place as f64, 0.7, *value, *ink));

    Figure::chart("What drives it", x, Axis::new("", low..=round_above(end(1.0).max(0.2 * -low))))
        .with_all(marks)
}
