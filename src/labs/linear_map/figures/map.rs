//! The map, the two populations and the weights between them.

use std::f64::consts::TAU;

use nalgebra::Vector3;

use super::{LinearMapLab, probes, rate_axis, rate_chart, rate_dots, sample, vector_figure};
use crate::figure::{Axis, Figure, Image, Ink, Mark, Point, Scale, Symbol, limit_above, round_up};
use crate::geometry::sphere::azimuth;
use crate::labs::common::profiles::{angle_axis, decoded_arrow};
use crate::labs::linear_map::params::INPUT_TIP;
use crate::labs::linear_map::simulation::OUTPUT;
use crate::labs::{Neuron, Simulation};
use crate::models::linear_map::{Response, stretch};
use crate::models::population::Space;

/// The unit circle, or three great circles of the unit sphere, each through `map`.
fn circles(space: Space, ink: Ink, map: impl Fn(Vector3<f64>) -> Point) -> Vec<Mark> {
    let circle = |axis: usize| {
        Mark::curve(
            0.0..=TAU,
            72,
            |t| map(Vector3::ith(axis, t.cos()) + Vector3::ith((axis + 1) % 3, t.sin())),
            ink,
        )
        .weight(0.7)
    };
    (0..if space == Space::Ring { 1 } else { 3 }).map(circle).collect()
}

fn coloured(probes: &[Vector3<f64>], place: impl Fn(&Vector3<f64>) -> Point) -> Mark {
    Mark::dots(probes.iter().map(place), Ink::Direction(0.0))
        .inked(probes.iter().map(|probe| Ink::Direction(azimuth(probe))))
        .weight(1.2)
}

pub fn circle(lab: &LinearMapLab) -> Figure {
    let space = lab.network.input().space();
    let input = lab.input();
    let mut figure = vector_figure("Input X and the unit circle", space, limit_above(input.norm()))
        .with_all(circles(space, Ink::Neutral, |point| point));
    if let Some(learner) = lab.learner() {
        figure = figure.with(
            Mark::symbols(learner.coming_inputs(40), Symbol::Plus, Ink::Neutral)
                .weight(0.8)
                .labelled("examples"),
        );
    }
    figure = figure
        .with(coloured(&probes(lab, 24), |probe| *probe).labelled("probes"))
        .with(Mark::vector(input, Ink::Input).weight(1.3).labelled("X"));
    if lab.is_arm() {
        return figure;
    }
    figure.with_handle(INPUT_TIP.handle(input, "tip of X", Ink::Input))
}

pub fn image(lab: &LinearMapLab) -> Figure {
    let size = stretch(&lab.goal) * lab.input().norm().max(1.0);
    let step = round_up(size) / 10.0;
    vector_figure(
        "Output Y and the circle's image",
        lab.network.output().space(),
        step * (1.1 * size / step).ceil().max(1.0),
    )
    .with_all(circles(lab.network.input().space(), Ink::Exact, |point| lab.goal * point))
    .with(coloured(&probes(lab, 24), |probe| lab.network.respond(probe).output).labelled("probes, decoded"))
    .with(decoded_arrow(Some(lab.response().output), "decoded"))
    .with(Mark::vector(lab.exact(), Ink::Exact).weight(0.7).labelled("exact"))
}

pub fn input_rates(lab: &LinearMapLab) -> Figure {
    let code = lab.network.input();
    let dots = rate_dots(code, &lab.response().input_rates, 0, &lab.input(), Ink::Input);
    rate_chart("Input population", code).with(dots)
}

pub fn output_rates(lab: &LinearMapLab) -> Figure {
    let code = lab.network.output();
    let first = lab.populations().first_of(OUTPUT);
    let dots = rate_dots(code, &lab.response().output_rates, first, &lab.exact(), Ink::Network);
    rate_chart("Output population", code).with(dots)
}

pub fn weights(lab: &LinearMapLab) -> Figure {
    let [from, to] = [lab.network.input(), lab.network.output()].map(|code| sample(code, 96));
    let values: Vec<f32> =
        to.iter().flat_map(|to| from.iter().map(|from| lab.network.weight(*from, *to) as f32)).collect();
    let largest = values.iter().fold(0.0, |largest: f32, weight| largest.max(weight.abs()));
    let span = 0.0..=lab.network.input().neuron_count() as f64;
    let scale = Scale::Diverging { limit: round_up(0.9 * f64::from(largest)) };
    let image = Image {
        columns: from.len(),
        values,
        x: span.clone(),
        y: span.clone(),
        scale,
        quantity: "weight".to_owned(),
        neurons: None,
    };
    Figure::chart("Weights", Axis::new("input neuron", span.clone()), Axis::new("output neuron", span))
        .with(Mark::image(image))
}

/// A neuron's rate for unit inputs round the equator, from the network itself.
pub fn inspect(lab: &LinearMapLab, neuron: Neuron) -> Option<Figure> {
    let is_input = neuron.population == 0;
    let rate = |response: Response| {
        (if is_input { response.input_rates } else { response.output_rates })[neuron.index]
    };
    let curve = probes(lab, 48)
        .into_iter()
        .map(|probe| [azimuth(&probe).to_degrees(), rate(lab.network.respond(&probe))]);
    let title = if is_input { "An input neuron" } else { "An output neuron" };
    let figure = Figure::chart(title, angle_axis("azimuth of X"), rate_axis(lab.network.input()))
        .with(Mark::line(curve, Ink::Neutral).labelled("tuning"))
        .with(
            Mark::dots([[azimuth(&lab.input()).to_degrees(), rate(lab.response())]], Ink::Network)
                .weight(1.6)
                .labelled("now"),
        );
    Some(figure)
}
