//! A connection's weights, read back from the tables that the simulation uses.

use super::places::{MOST_CELLS, chart_axis, edges, place, scaled_chart, sheet_chart, sheet_image, shown};
use super::{padded_axis, points};
use crate::figure::{self, Figure, Image, Ink, Mark, Scale, round_above, short_number};
use crate::labs::circuit::simulation::CircuitLab;
use crate::models::circuit::{Axis, Grid, Space};

/// The weight that a `connection` has from a `source` to a `target`. It is NaN, and so not drawn, if they are not linked.
fn weight(lab: &CircuitLab, connection: usize, target: usize, source: usize) -> f64 {
    lab.network.synapses()[connection]
        .weight(target, source)
        .filter(|weight| weight.abs() < 1e30)
        .unwrap_or(f64::NAN)
}

/// A round number above the size of all `weights`.
fn limit_of(weights: impl Iterator<Item = f64>) -> f64 {
    round_above(
        Some(weights.map(f64::abs).fold(0.0, f64::max)).filter(|largest| *largest > 1e-30).unwrap_or(0.9),
    )
}

/// An `image` with colours that fit its values.
fn scaled(image: Image) -> Mark {
    let limit = limit_of(image.values.iter().map(|value| f64::from(*value)));
    Mark::image(Image { scale: Scale::Diverging { limit }, ..image })
}

const UNSCALED: Scale = Scale::Diverging { limit: 1.0 };

/// A figure of a `weight` for each neuron of a `grid`, whose coordinates have these `names`.
fn over_grid(title: String, grid: &Grid, names: [&str; 2], weight: impl Fn(usize) -> f64) -> Figure {
    let [x, y] = Axis::BOTH.map(|axis| chart_axis(grid, axis, names[axis as usize]));
    if grid.space.is_sheet() {
        return sheet_chart(title, grid, names)
            .with(scaled(sheet_image(grid, weight, UNSCALED, "weight", None)));
    }
    if grid.space == Space::Sphere {
        return Figure::chart(title, x, y).with(scaled(sphere_image(grid, weight)));
    }
    let samples: Vec<[f64; 2]> =
        shown(grid).map(|neuron| [place(grid, Axis::X, neuron), weight(neuron)]).collect();
    // The axis and the legend have only the signs that occur.
    let largest = limit_of(samples.iter().map(|[_, weight]| *weight));
    let [top, bottom] = [1.0, -1.0].map(|sign: f64| {
        let sizes = samples.iter().map(|[_, weight]| sign * weight);
        sizes.clone().any(|size| size > 1e-9 * largest).then(|| limit_of(sizes.map(|size| size.max(0.0))))
    });
    let band = |pick: fn(f64, f64) -> f64, ink: Ink, label: &str, end: Option<f64>| {
        let band = Mark::band(samples.iter().map(|[x, weight]| [*x, 0.0, pick(*weight, 0.0)]), ink);
        if end.is_some() { band.labelled(label) } else { band }
    };
    let range = [-bottom.unwrap_or(0.0), top.unwrap_or(if bottom.is_some() { 0.0 } else { 1.0 })];
    Figure::chart(title, x, padded_axis("weight", range))
        .with(band(f64::max, Ink::Series(1), "excitation", top))
        .with(band(f64::min, Ink::Series(0), "inhibition", bottom))
        .with(Mark::line(samples.iter().copied(), Ink::Neutral).weight(if samples.len() > 300 {
            0.6
        } else {
            1.0
        }))
        .with_all((samples.len() <= 32).then(|| Mark::dots(samples.iter().copied(), Ink::Neutral)))
}

/// A map by azimuth and elevation, in which each cell has the `weight` of the nearest neuron of a sphere.
fn sphere_image(grid: &Grid, weight: impl Fn(usize) -> f64) -> Image {
    use crate::geometry::sphere::direction;
    const ROWS: usize = 20;
    let neurons: Vec<_> = shown(grid)
        .map(|neuron| (direction(grid.place(Axis::X, neuron), grid.place(Axis::Y, neuron)), neuron))
        .collect();
    let cell = |index: usize| {
        let angle = |cell: usize, count: usize| {
            ((cell as f64 + 0.5) / ROWS as f64 - 0.5 * (count / ROWS) as f64) * std::f64::consts::PI
        };
        let centre = direction(angle(index % (2 * ROWS), 2 * ROWS), angle(index / (2 * ROWS), ROWS));
        let nearest = neurons
            .iter()
            .map(|(along, neuron)| (along.dot(&centre), *neuron))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        nearest.map_or(f32::NAN, |(_, neuron)| weight(neuron) as f32)
    };
    let values = (0..2 * ROWS * ROWS).map(cell).collect();
    Image {
        columns: 2 * ROWS,
        values,
        x: edges(grid, Axis::X),
        y: edges(grid, Axis::Y),
        scale: UNSCALED,
        quantity: "weight".to_owned(),
        neurons: None,
    }
}

fn title_of(lab: &CircuitLab, connection: usize) -> String {
    format!("w_{{{}}}: {}", connection + 1, lab.design.circuit.route_of(connection))
}

/// The note that says how a `connection` is worked out.
fn method_of(lab: &CircuitLab, connection: usize) -> String {
    format!("Run as {}", lab.network.synapses()[connection].method())
}

/// The weights onto the target's middle neuron. If each target has only one source, it is those of all targets.
pub fn kernel(lab: &CircuitLab, connection: usize) -> Figure {
    let links = lab.design.circuit.connections[connection].links;
    let (title, target) = (title_of(lab, connection), &links.target);
    let figure = if links.per_target() == 1 && target.space != Space::Point {
        over_grid(title, target, ["x", "y"], |neuron| {
            weight(lab, connection, neuron, links.source_at(links.slice_of(neuron), 0))
        })
    } else {
        let middle = match target.space {
            Space::Sphere => shown(target).max_by(|a, b| {
                let nearness = |neuron: &usize| {
                    target.place(Axis::X, *neuron).cos() * target.place(Axis::Y, *neuron).cos()
                };
                nearness(a).total_cmp(&nearness(b))
            }),
            _ => Some(target.sides[0] / 2 * target.sides[1] + target.sides[1] / 2),
        };
        let middle = middle.unwrap_or(0);
        let names = Axis::BOTH.map(|axis| {
            let name = axis.name();
            let at = short_number((place(target, axis, middle) * 1e6).round() / 1e6);
            if target.space.has(axis) { format!("{name}0, onto {name} = {at}") } else { format!("{name}0") }
        });
        over_grid(title, &links.source, [&names[0], &names[1]], |source| {
            weight(lab, connection, middle, source)
        })
    };
    figure.with_note(method_of(lab, connection))
}

/// All weights between two lines or rings.
pub fn matrix(lab: &CircuitLab, connection: usize) -> Figure {
    let links = lab.design.circuit.connections[connection].links;
    let thinned = |grid: Grid| (0..grid.count()).step_by(grid.count().div_ceil(MOST_CELLS));
    let values = thinned(links.target).flat_map(|target| {
        thinned(links.source).map(move |source| weight(lab, connection, target, source) as f32)
    });
    let image = Image {
        columns: thinned(links.source).count(),
        values: values.collect(),
        x: edges(&links.source, Axis::X),
        y: edges(&links.target, Axis::X),
        scale: UNSCALED,
        quantity: "weight".to_owned(),
        neurons: None,
    };
    let title = format!("w_{{{}}} as a matrix", connection + 1);
    let (from, to) =
        (chart_axis(&links.source, Axis::X, "from x0"), chart_axis(&links.target, Axis::X, "to x"));
    scaled_chart(title, from, to).with(scaled(image))
}

/// The summed weights from each group that is a point to each.
pub fn among_units(lab: &CircuitLab) -> Figure {
    let groups = points(lab);
    let mut values = vec![f32::NAN; groups.len() * groups.len()];
    for (index, connection) in lab.design.circuit.connections.iter().enumerate() {
        if let [Ok(column), Ok(row)] =
            [connection.from, connection.to].map(|group| groups.binary_search(&group))
        {
            let cell = &mut values[row * groups.len() + column];
            *cell = weight(lab, index, 0, 0) as f32 + if cell.is_nan() { 0.0 } else { *cell };
        }
    }
    let [from, to] = ["from", "to"]
        .map(|label| figure::Axis::categories(label, groups.iter().map(|group| lab.name(*group))));
    let span = from.min..=from.max;
    let image = Image {
        columns: groups.len(),
        values,
        x: span.clone(),
        y: span,
        scale: UNSCALED,
        quantity: "weight".to_owned(),
        neurons: None,
    };
    Figure::chart("Weights among the units", from, to)
        .with(scaled(image))
        .with_note("Each is run as one number")
}
