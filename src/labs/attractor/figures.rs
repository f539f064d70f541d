//! The figures of the attractor lab.

use super::AttractorLab;
use crate::figure::{
    Anchor, Axis, Card, Figure, Frame, Handle, Image, Ink, Mark, Point, Scale, Scenery, Shape, short_number,
};
use crate::labs::common::code;
use crate::labs::common::profiles::{Activity, angle_axis, decoded_arrow, limit_above, note_silence};
use crate::models::attractor::OutputRule;
use crate::models::population::Space;
use crate::value::changes;

pub fn figure(lab: &AttractorLab, name: &str) -> Option<Figure> {
    let first = Activity::of(lab.attractor.population(), 0);
    let second = || Activity {
        rates: lab.output_rates(),
        first: lab.layer_size(),
        ..Activity::of(first.population, 0)
    };
    Some(match name {
        "profile" => profile(lab, &first),
        "curve" => curve(lab, &first),
        "history" => history(lab),
        "family" => family(lab, &first),
        "amplitude" => amplitude(lab),
        "block" => block(lab),
        "layers" => layers(lab, &first),
        "output" => output(lab, &second()),
        "weights" => weights(lab),
        "matrix" => matrix(lab, &first),
        _ => return None,
    })
}

/// Above the bump's height by theory, so that it holds still while the bump grows.
fn limit(lab: &AttractorLab, first: &Activity<'_>) -> f64 {
    limit_above((lab.predicted_amplitude() + lab.drive.uniform).max(0.9 * first.peak()).max(4.0))
}

fn profile(lab: &AttractorLab, first: &Activity<'_>) -> Figure {
    let (space, chi) = (first.population.space(), lab.attractor.coupling().chi());
    let bump =
        lab.bump_direction().map(|direction| direction * first.population.fitted_cosine().vector.norm());
    // The input is drawn as large as the network makes it, which keeps it in reach of the mouse.
    let input = lab.drive.vector / chi;
    note_silence(first.profile("The bump", limit(lab, first), Ink::Neutral), bump)
        .with(decoded_arrow(bump, "bump, β r_{p}"))
        .with(Mark::vector(input, Ink::Input).weight(1.3).labelled("input, v/χ"))
        .with_handle(Handle::new(input, "tip of the input", Ink::Input, move |tip| {
            code::aim_input(space, "beta_v", tip * chi)
        }))
}

fn rate_chart(title: &str, activity: &Activity<'_>, limit: f64) -> Figure {
    Figure::chart(title, activity.angle_axis(), Axis::new("rate", -0.04 * limit..=limit))
}

fn curve(lab: &AttractorLab, first: &Activity<'_>) -> Figure {
    let input = first.curve(
        &lab.direction,
        |cosine| lab.drive.uniform + lab.drive.vector.norm() * cosine,
        Ink::Input,
    );
    rate_chart("Activity over angle", first, limit(lab, first))
        .with(input.labelled("input x"))
        .with(first.over_angle(&lab.direction, Some(Ink::Network)).labelled("rates f(u)"))
}

fn history(lab: &AttractorLab) -> Figure {
    let highest = lab.trace.samples().map(|(_, row)| f64::from(row[0].max(row[1]))).fold(4.0, f64::max);
    let limit = limit_above(highest);
    Figure::chart("Amplitude over time", lab.trace.axis(), Axis::new("amplitude", -0.15 * limit..=limit))
        .with(lab.trace.line(2, Ink::Control).weight(0.8).labelled("h"))
        .with(lab.trace.line(3, Ink::Input).weight(0.8).labelled("β_{v}"))
        .with(lab.trace.line(0, Ink::Network).weight(1.4).labelled("measured β"))
        .with(lab.trace.line(1, Ink::Exact).weight(0.8).labelled("eq. 16"))
}

/// The largest h in the figures on gain.
fn most_uniform(lab: &AttractorLab) -> f64 {
    limit_above(lab.drive.uniform.abs()) / 1.25
}

fn family(lab: &AttractorLab, first: &Activity<'_>) -> Figure {
    let (coupling, input, most) = (lab.attractor.coupling(), lab.drive.vector.norm(), most_uniform(lab));
    let centre =
        lab.bump_direction().filter(|_| first.population.space() == Space::Ring).unwrap_or(lab.direction);
    let steady = |share: f64| {
        let (uniform, amplitude) = (share * most, coupling.steady_amplitude(share * most, input));
        let curve = first.curve(&centre, |cosine| (uniform + amplitude * cosine).max(0.0), Ink::Exact);
        curve.weight(0.5).opacity(0.6).labelled(format!("eq. 11 for h = {}, …, {most}", most / 4.0))
    };
    rate_chart(
        "h scales the bump",
        first,
        limit_above(1.25 * most + coupling.steady_amplitude(1.25 * most, input)).min(1e6),
    )
    .with_all([0.25, 0.5, 0.75, 1.0].map(steady))
    .with(first.over_angle(&lab.direction, Some(Ink::Network)).labelled("rates now"))
}

fn amplitude(lab: &AttractorLab) -> Figure {
    let (coupling, input, most) =
        (lab.attractor.coupling(), lab.drive.vector.norm(), 1.25 * most_uniform(lab));
    let range = (-0.4 * most).min(lab.drive.uniform)..=most;
    let measured = [lab.drive.uniform, lab.attractor.population().fitted_cosine().vector.norm()];
    let top = limit_above(coupling.steady_amplitude(most, input));
    let approximate = |uniform: f64| [uniform, coupling.approximate_amplitude(uniform, input)];
    Figure::chart(
        "Amplitude against h",
        Axis::new("uniform input h", range.clone()),
        Axis::new("amplitude β", -0.04 * top..=top),
    )
    .with(
        Mark::curve(
            range.clone(),
            80,
            |uniform| [uniform, coupling.steady_amplitude(uniform, input)],
            Ink::Neutral,
        )
        .labelled("eq. 11"),
    )
    .with(Mark::curve(range, 1, approximate, Ink::Exact).labelled("eq. 16"))
    .with(Mark::dots([measured], Ink::Network).weight(1.8).labelled("measured"))
    .with_handle(Handle::new(
        [lab.drive.uniform, 0.0],
        "uniform input h",
        Ink::Control,
        |at| changes!["h" => at.x],
    ))
}

fn block(lab: &AttractorLab) -> Figure {
    let card = |x: f64, text: String, ink: Ink| {
        Mark::new(
            Shape::Card(Card {
                centre: [x, 2.7],
                size: [2.8, 2.0],
                text,
                selected: false,
                click: Vec::new(),
            }),
            ink,
        )
    };
    let beta = lab.attractor.population().fitted_cosine().vector.norm();
    let output =
        lab.output().map_or("silent".to_owned(), |output| format!("length {}", short_number(output.norm())));
    let subtracted = if lab.rule == OutputRule::Corrected {
        "− f(h) − f(r · v/χ)"
    } else {
        "− h − f(r · v/χ)"
    };
    Figure::new("The two-layer block", Frame::Diagram { size: [10.0, 4.0], equal: false }).with_all([
        Mark::arrows(
            [[[2.9, 2.7], [3.6, 2.7]], [[6.4, 2.7], [7.1, 2.7]], [[8.5, 0.5], [8.5, 1.7]]],
            Ink::Neutral,
        )
        .weight(0.8),
        Mark::line([[1.5, 1.7], [1.5, 0.5], [8.5, 0.5]], Ink::Neutral),
        Mark::text([5.0, 1.0], subtracted, Anchor::Centre, Ink::Exact),
        card(1.5, format!("inputs\nh = {}", short_number(lab.drive.uniform)), Ink::Input),
        card(5.0, format!("attractor\nβ = {}", short_number(beta)), Ink::Neutral),
        card(8.5, format!("output\n{output}"), Ink::Network),
    ])
}

fn layers(lab: &AttractorLab, first: &Activity<'_>) -> Figure {
    let matched = lab.drive.vector.norm() / lab.attractor.coupling().chi();
    let inhibition = |cosine: f64| lab.rule.inhibition(lab.drive.uniform) + (matched * cosine).max(0.0);
    let limit = limit(lab, first);
    Figure::chart(
        "What the second layer subtracts",
        first.angle_axis(),
        Axis::new("rate", -0.25 * limit..=limit),
    )
    .with(first.over_angle(&lab.direction, Some(Ink::Neutral)).labelled("first layer"))
    .with(first.curve(&lab.direction, inhibition, Ink::Input).labelled("inhibition"))
}

fn output(lab: &AttractorLab, second: &Activity<'_>) -> Figure {
    const TITLE: &str = "The second layer: h v/‖v‖";
    let exact = lab.drive.uniform.max(0.0) * lab.direction;
    let limit = limit_above(lab.drive.uniform.abs().max(second.peak()));
    let figure = match second.population.space() {
        Space::Ring => second.profile(TITLE, limit, Ink::Neutral),
        Space::Sphere => Figure::space(
            TITLE,
            Scenery { globe: Some(0.8 * limit), ..Scenery::new(Point::zeros(), 0.85 * limit) }
                .seen_from(-20.0, 24.0),
        )
        .with(
            second
                .dots(|direction, _| 0.8 * limit * direction, |_, rate| Ink::Activity(rate / (0.8 * limit))),
        ),
    };
    note_silence(figure, lab.output())
        .with(decoded_arrow(lab.output(), "output"))
        .with(Mark::vector(exact, Ink::Exact).weight(0.7).labelled("exact product"))
}

fn weights(lab: &AttractorLab) -> Figure {
    let gamma = lab.attractor.coupling().gamma();
    let weight = |angle: f64| gamma * angle.to_radians().cos();
    let band = |pick: fn(f64, f64) -> f64, ink: Ink| {
        Mark::band(
            (-180..=180).step_by(2).map(f64::from).map(|angle| [angle, 0.0, pick(weight(angle), 0.0)]),
            ink,
        )
    };
    Figure::chart(
        "The lateral weights",
        angle_axis("angle between two neurons"),
        Axis::new("weight w", -0.7..=0.7),
    )
    .with(band(f64::max, Ink::Series(1)).labelled("excitation"))
    .with(band(f64::min, Ink::Series(0)).labelled("inhibition"))
    .with(Mark::curve(-180.0..=180.0, 120, |angle| [angle, weight(angle)], Ink::Neutral).labelled("γ cos θ"))
}

fn matrix(lab: &AttractorLab, first: &Activity<'_>) -> Figure {
    let (gamma, shown) = (lab.attractor.coupling().gamma(), first.shown());
    let directions: Vec<_> =
        shown.iter().step_by(shown.len().div_ceil(128)).map(|(_, direction, _)| direction).collect();
    let values =
        directions.iter().flat_map(|to| directions.iter().map(move |from| (gamma * to.dot(from)) as f32));
    let span = 0.0..=lab.layer_size() as f64;
    let order = if first.population.space() == Space::Ring { "by direction" } else { "by index" };
    let image = Image {
        columns: directions.len(),
        values: values.collect(),
        x: span.clone(),
        y: span.clone(),
        scale: Scale::Diverging { limit: 0.65 },
        quantity: "weight w".to_owned(),
        neurons: None,
    };
    Figure::chart(
        "The weight matrix",
        Axis::new(format!("from neuron, {order}"), span.clone()),
        Axis::new(format!("to neuron, {order}"), span),
    )
    .with(Mark::image(image))
}
