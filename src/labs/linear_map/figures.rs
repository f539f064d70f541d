//! The map, the two populations and the weights between them.

use std::f64::consts::{PI, TAU};

use nalgebra::Vector3;

use super::{LinearMapLab, Teacher};
use crate::figure::{Axis, Figure, Handle, Image, Ink, Mark, Point, Scale, Scenery, Symbol, round_up};
use crate::geometry::sphere::{angle_between, azimuth, direction};
use crate::labs::common::code::components;
use crate::labs::common::profiles::{angle_axis, decoded_arrow, limit_above};
use crate::models::linear_map::{Code, stretch};
use crate::models::population::Space;
use crate::value::changes;

pub fn figure(lab: &LinearMapLab, name: &str) -> Option<Figure> {
    let (input, output) = (lab.network.input(), lab.network.output());
    Some(match name {
        "circle" => circle(lab),
        "image" => image(lab),
        "input" => rate_chart("Input population", input).with(rates(
            input,
            &lab.response().input_rates,
            0,
            &lab.input(),
            Ink::Input,
        )),
        "output" => {
            let dots = rates(
                output,
                &lab.response().output_rates,
                input.neuron_count(),
                &(lab.goal * lab.input()),
                Ink::Network,
            );
            rate_chart("Output population", output).with(dots)
        }
        "weights" => weights(lab),
        _ => return None,
    })
}

/// A round plot for vectors in the plane, or a scene for vectors in space.
pub fn vector_figure(title: &str, space: Space, radius: f64) -> Figure {
    match space {
        Space::Ring => Figure::polar(title, radius),
        Space::Sphere => Figure::space(title, Scenery::new(Point::zeros(), 0.9 * radius)),
    }
}

/// Up to `most` neurons, spread over the population, and on the ring in order of direction.
pub fn sample(code: &Code, most: usize) -> Vec<usize> {
    let mut neurons: Vec<usize> = (0..code.neuron_count()).collect();
    // An odd stride, so that a sample of clustered neurons meets every cluster.
    let mut stride = code.neuron_count().div_ceil(most);
    while stride > 1 && (stride.is_multiple_of(2) || stride.is_multiple_of(3)) {
        stride += 1;
    }
    neurons.retain(|neuron| neuron.is_multiple_of(stride));
    if code.space() == Space::Ring {
        neurons.sort_by(|a, b| azimuth(&code.directions()[*a]).total_cmp(&azimuth(&code.directions()[*b])));
    }
    neurons
}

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

/// Unit vectors round the equator, fewer for a network that is dear to run.
pub fn probes(lab: &LinearMapLab, most: usize) -> Vec<Vector3<f64>> {
    let count = (4_000_000 / lab.network.cost()).clamp(4, most);
    (0..count).map(|index| direction(TAU * (index as f64 + 0.5) / count as f64 - PI, 0.0)).collect()
}

fn coloured(probes: &[Vector3<f64>], place: impl Fn(&Vector3<f64>) -> Point) -> Mark {
    Mark::dots(probes.iter().map(place), Ink::Direction(0.0))
        .inked(probes.iter().map(|probe| Ink::Direction(azimuth(probe))))
        .weight(1.2)
}

fn circle(lab: &LinearMapLab) -> Figure {
    let (space, input) = (lab.network.input().space(), lab.input());
    let mut figure = vector_figure("Input X and the unit circle", space, limit_above(input.norm()))
        .with_all(circles(space, Ink::Neutral, |point| point));
    if let Teacher::Examples(learner) = &lab.teacher {
        figure = figure.with(
            Mark::symbols(learner.coming_inputs(40), Symbol::Plus, Ink::Neutral)
                .weight(0.8)
                .labelled("examples"),
        );
    }
    figure = figure
        .with(coloured(&probes(lab, 24), |probe| *probe).labelled("probes"))
        .with(Mark::vector(input, Ink::Input).weight(1.3).labelled("X"));
    if matches!(lab.teacher, Teacher::Babbling(_)) {
        return figure;
    }
    figure.with_handle(Handle::new(
        input,
        "tip of X",
        Ink::Input,
        move |tip| changes!["x" => components(space, Some(tip))],
    ))
}

fn image(lab: &LinearMapLab) -> Figure {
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
    .with(Mark::vector(lab.goal * lab.input(), Ink::Exact).weight(0.7).labelled("exact"))
}

fn rate_axis(code: &Code) -> Axis {
    let top = 0.5 * (2.0 * (code.baselines().iter().copied().fold(0.0, f64::max) + 1.4)).ceil();
    Axis::new("rate", 0.0..=top)
}

pub fn rate_chart(title: &str, code: &Code) -> Figure {
    let angles = if code.space() == Space::Ring {
        angle_axis("preferred")
    } else {
        Axis::degrees("angle from the vector (°)", 0.0..=180.0)
    };
    Figure::chart(title, angles, rate_axis(code))
}

pub fn rates(code: &Code, rates: &[f64], first: usize, vector: &Vector3<f64>, ink: Ink) -> Mark {
    let dot = |neuron: usize| {
        let preferred = &code.directions()[neuron];
        let angle =
            if code.space() == Space::Ring { azimuth(preferred) } else { angle_between(preferred, vector) };
        (first + neuron, [angle.to_degrees(), rates[neuron]], ink)
    };
    Mark::neurons(sample(code, 400).into_iter().map(dot), Symbol::Disc).weight(0.6)
}

fn weights(lab: &LinearMapLab) -> Figure {
    let (from, to) = (sample(lab.network.input(), 96), sample(lab.network.output(), 96));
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
pub fn tuning(lab: &LinearMapLab, neuron: usize) -> Figure {
    let count = lab.network.input().neuron_count();
    let rate = |response: crate::models::linear_map::Response| {
        if neuron < count { response.input_rates[neuron] } else { response.output_rates[neuron - count] }
    };
    let curve = probes(lab, 48)
        .into_iter()
        .map(|probe| [azimuth(&probe).to_degrees(), rate(lab.network.respond(&probe))]);
    let title = if neuron < count { "An input neuron" } else { "An output neuron" };
    Figure::chart(title, angle_axis("azimuth of X"), rate_axis(lab.network.input()))
        .with(Mark::line(curve, Ink::Neutral).labelled("tuning"))
        .with(
            Mark::dots([[azimuth(&lab.input()).to_degrees(), rate(lab.response())]], Ink::Network)
                .weight(1.6)
                .labelled("now"),
        )
}
