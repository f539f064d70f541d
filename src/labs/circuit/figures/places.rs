//! How a group's places become a chart's axes and cells.

use std::ops::RangeInclusive;

use crate::figure::{self, Figure, Image, NeuronGrid, Scale};
use crate::models::circuit::{Axis, Grid, Space};

/// Larger groups are shown by every k-th neuron along a line, and by every k-th row and column of a sheet.
const MOST_POINTS: usize = 600;
pub const MOST_CELLS: usize = 160;

/// What a coordinate is multiplied by in a chart, which has angles in degrees.
pub fn unit(grid: &Grid) -> f64 {
    if grid.space.is_angular() { 1_f64.to_degrees() } else { 1.0 }
}

/// A neuron's coordinate in a chart.
pub fn place(grid: &Grid, axis: Axis, neuron: usize) -> f64 {
    unit(grid) * grid.place(axis, neuron)
}

/// The outer edges of the cells along an `axis`, in a chart. A ring's first cell lies about −180°.
pub fn edges(grid: &Grid, axis: Axis) -> RangeInclusive<f64> {
    let shift = if grid.space.is_periodic() { 0.5 * grid.spacing(axis) } else { 0.0 };
    let [low, high] = grid.extents[axis as usize].map(|end| unit(grid) * (end - shift));
    low..=high
}

/// A chart's axis over one coordinate of a `grid`, with this `name`.
pub fn chart_axis(grid: &Grid, axis: Axis, name: &str) -> figure::Axis {
    match grid.space.is_angular() {
        true => figure::Axis::degrees(format!("{name} (°)"), edges(grid, axis)),
        false => figure::Axis::new(name, edges(grid, axis)),
    }
}

/// An empty chart over a sheet, whose coordinates have these `names`.
pub fn sheet_chart(title: impl Into<String>, grid: &Grid, names: [&str; 2]) -> Figure {
    let [x, y] = Axis::BOTH.map(|axis| chart_axis(grid, axis, names[axis as usize]));
    scaled_chart(title, x, y)
}

/// An empty chart that is to scale, unless that would make it a narrow strip.
pub fn scaled_chart(title: impl Into<String>, x: figure::Axis, y: figure::Axis) -> Figure {
    let is_to_scale = (0.25..=4.0).contains(&((x.max - x.min) / (y.max - y.min)));
    if is_to_scale { Figure::map(title, x, y) } else { Figure::chart(title, x, y) }
}

/// The neurons of a line, a ring or a sphere that are drawn.
pub fn shown(grid: &Grid) -> impl Iterator<Item = usize> + Clone + use<> {
    (0..grid.count()).step_by(grid.count().div_ceil(if grid.space == Space::Sphere {
        2 * MOST_POINTS
    } else {
        MOST_POINTS
    }))
}

/// A heat map of a `value` for each neuron of a sheet. With the index of the `first`, its cells can be inspected and lesioned.
pub fn sheet_image(
    grid: &Grid,
    value: impl Fn(usize) -> f64,
    scale: Scale,
    quantity: &str,
    first: Option<usize>,
) -> Image {
    let [columns, rows] = grid.sides;
    let [across, up] = grid.sides.map(|side| side.div_ceil(MOST_CELLS));
    let neurons = (0..rows)
        .step_by(up)
        .flat_map(|row| (0..columns).step_by(across).map(move |column| column * rows + row));
    Image {
        columns: columns.div_ceil(across),
        values: neurons.map(|neuron| value(neuron) as f32).collect(),
        x: edges(grid, Axis::X),
        y: edges(grid, Axis::Y),
        scale,
        quantity: quantity.to_owned(),
        neurons: first.map(|first| NeuronGrid { first, per_column: across * rows, per_row: up, roll: 0 }),
    }
}
