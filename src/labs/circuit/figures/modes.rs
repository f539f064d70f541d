//! The modes of the present state, on a group's neurons.

use super::places::{chart_axis, sheet_chart, sheet_image, unit};
use super::{CircuitLab, points};
use crate::figure::{Figure, Mark, Scale, verbatim};
use crate::models::circuit::{Axis, Space};

/// The modes on a `group` that is no point.
pub fn on_group(lab: &CircuitLab, group: usize) -> Figure {
    let (grid, layer, first) = (lab.grid(group), &lab.network.layers()[group], lab.first_neuron(group));
    let (view, name) = (lab.stability.modes_on(lab, first..first + grid.count()), verbatim(lab.name(group)));
    match grid.space {
        Space::Sphere => {
            let places = layer.places(Axis::X).iter().zip(layer.places(Axis::Y)).map(|(x, y)| [*x, *y]);
            view.on_sphere(&name, &Vec::from_iter(places))
        }
        Space::Torus | Space::Plane => {
            let chart = sheet_chart(view.title(&name, false), grid, ["x", "y"]);
            let Some(mode) = view.modes.first() else { return chart };
            let scale = Scale::Diverging { limit: 1.0 };
            let image = sheet_image(grid, |neuron| mode.deviations[neuron], scale, "deviation of u", None);
            chart.with(Mark::image(image)).with_note(&mode.label)
        }
        Space::Ring | Space::Line | Space::Point => {
            let places = Vec::from_iter(layer.places(Axis::X).iter().map(|x| unit(grid) * x));
            view.curves(&name, chart_axis(grid, Axis::X, "x"), &places, layer.rates())
        }
    }
}

/// The modes on all groups that are points.
pub fn on_units(lab: &CircuitLab) -> Figure {
    let units =
        Vec::from_iter(points(lab).into_iter().map(|group| (lab.name(group), lab.first_neuron(group))));
    lab.stability.modes_on(lab, 0..lab.design.circuit.neuron_count()).bars(&units)
}
