//! The second layer, which keeps only the product.

use super::{AttractorLab, first_layer, rate_limit};
use crate::figure::{Anchor, Axis, Card, Figure, Frame, Ink, Mark, Shape, activity_limit, short_number};
use crate::labs::Simulation;
use crate::labs::attractor::simulation::OUTPUT;
use crate::labs::common::profiles::{Activity, decoded_arrow, globe_of, note_silence};
use crate::models::attractor::OutputRule;
use crate::models::population::Space;

pub fn block(lab: &AttractorLab) -> Figure {
    let card = |x: f64, text: String, ink: Ink| {
        let card = Card { centre: [x, 2.7], size: [2.8, 2.0], text, selected: false, click: Vec::new() };
        Mark::new(Shape::Card(card), ink)
    };
    let output = match lab.output() {
        Some(output) => format!("length {}", short_number(output.norm())),
        None => "silent".to_owned(),
    };
    let subtracted = match lab.settings.rule {
        OutputRule::Corrected => "− f(h) − f(r · v/χ)",
        OutputRule::Published => "− h − f(r · v/χ)",
    };
    let arrows = [[[2.9, 2.7], [3.6, 2.7]], [[6.4, 2.7], [7.1, 2.7]], [[8.5, 0.5], [8.5, 1.7]]];
    Figure::new("The two-layer block", Frame::Diagram { size: [10.0, 4.0], equal: false }).with_all([
        Mark::arrows(arrows, Ink::Neutral).weight(0.8),
        Mark::line([[1.5, 1.7], [1.5, 0.5], [8.5, 0.5]], Ink::Neutral),
        Mark::text([5.0, 1.0], subtracted, Anchor::Centre, Ink::Exact),
        card(1.5, format!("inputs\nh = {}", short_number(lab.drive().uniform)), Ink::Input),
        card(5.0, format!("attractor\nβ = {}", short_number(lab.amplitude())), Ink::Neutral),
        card(8.5, format!("output\n{output}"), Ink::Network),
    ])
}

pub fn subtraction(lab: &AttractorLab) -> Figure {
    let first = first_layer(lab);
    let rule = lab.settings.rule;
    let matched = lab.drive().vector.norm() / lab.coupling().chi();
    let inhibition = |cosine: f64| rule.inhibition(lab.drive().uniform) + (matched * cosine).max(0.0);
    let limit = rate_limit(lab, &first);
    let y = Axis::new("rate", -0.25 * limit..=limit);
    Figure::chart("What the second layer subtracts", first.angle_axis(), y)
        .with(first.over_angle(&lab.input_direction(), Some(Ink::Neutral)).labelled("first layer"))
        .with(first.curve(&lab.input_direction(), inhibition, Ink::Input).labelled("inhibition"))
}

pub fn output(lab: &AttractorLab) -> Figure {
    const TITLE: &str = "The second layer: h v/‖v‖";
    let second = Activity {
        population: lab.population(),
        rates: lab.output_rates(),
        first: lab.populations().first_of(OUTPUT),
    };
    let uniform = lab.drive().uniform;
    let exact = uniform.max(0.0) * lab.input_direction();
    let limit = activity_limit(uniform.abs().max(second.peak()));
    let figure = match lab.space() {
        Space::Ring => second.profile(TITLE, limit, Ink::Network),
        Space::Sphere => Figure::space(TITLE, globe_of(limit)).with(second.on_rim(limit)),
    };
    note_silence(figure, lab.output())
        .with(decoded_arrow(lab.output(), "output"))
        .with(Mark::vector(exact, Ink::Exact).weight(0.7).labelled("exact product"))
}
