//! The groups as boxes with their present activity, and the connections as arrows.

use nalgebra::Vector2;

use super::places::{sheet_image, shown};
use super::{CircuitLab, rate_range, scale_over, steady_range};
use crate::arrays;
use crate::figure::{self, Anchor, Card, Dash, Figure, Image, Ink, Mark, Shape, short_number, verbatim};
use crate::labs::circuit::drawing::{Arrow, Frame, Layout, Part, SIZE};
use crate::models::circuit::{Axis, Space};
use crate::value::Changes;

/// The most targets, and the most sources of each, whose weights tell a connection's signs.
const SAMPLED: [usize; 2] = [3, 100];
/// Weights below this share of the largest do not count for a sign.
const NEGLIGIBLE: f64 = 1e-3;
/// The most arrows that are each labelled with their weight's symbol.
const MOST_LABELLED: usize = 16;
/// The room between an arrow and its label, in the drawing's units.
const LABEL_GAP: f64 = 0.8;

/// Whether a `connection` has excitatory weights, and whether it has inhibitory ones.
fn signs(lab: &CircuitLab, connection: usize) -> [bool; 2] {
    let (links, synapses) =
        (lab.design.circuit.connections[connection].links, &lab.network.synapses()[connection]);
    let targets = (0..links.target.count()).step_by(links.target.count().div_ceil(SAMPLED[0]));
    let weights = targets.flat_map(|target| {
        // A narrow kernel is only near the source with the target's own index.
        let sources = (0..links.per_target()).step_by(links.per_target().div_ceil(SAMPLED[1]));
        let sources = sources
            .map(move |position| links.source_at(links.slice_of(target), position))
            .chain([target % links.source.count()]);
        sources.filter_map(move |source| synapses.weight(target, source))
    });
    let [low, high] = weights.fold([0.0_f64; 2], |[low, high], weight| [low.min(weight), high.max(weight)]);
    [high, -low].map(|size| size > NEGLIGIBLE * high.max(-low))
}

fn arrow_marks(lab: &CircuitLab, arrow: &Arrow, is_labelled: bool) -> Vec<Mark> {
    let (path, tip) = (&arrow.path, arrow.path[arrow.path.len() - 1]);
    let behind = |distance: f64| path.iter().rposition(|point| (point - tip).norm() >= distance).unwrap_or(0);
    let (ink, label, [excites, inhibits], dash) = match arrow.part {
        Part::Group(_) => (Ink::Neutral, "in its input", [true, false], Dash::Dotted),
        Part::Connection(index) => {
            let signs = signs(lab, index);
            let (ink, label) = match signs {
                [true, false] => (Ink::Series(1), "excites"),
                [false, true] => (Ink::Series(0), "inhibits"),
                [true, true] => (Ink::Series(3), "excites and inhibits"),
                [false, false] => (Ink::Faint, "no weight"),
            };
            (ink, label, signs, Dash::Solid)
        }
    };
    // An inhibitory arrow ends in a disc, and one of both signs has that behind its head.
    let has_head = excites || !inhibits;
    let disc =
        inhibits.then(|| Mark::dots([path[behind(if has_head { 4.2 } else { 0.5 })]], ink).weight(2.0));
    let head = has_head.then(|| Mark::arrows([[path[behind(3.5)], tip]], ink).weight(1.3));
    let line = Mark::line(path[..=behind(if has_head { 3.0 } else { 0.5 })].iter().copied(), ink)
        .weight(1.4)
        .dash(dash);
    let mut marks = Vec::from_iter(head.into_iter().chain(disc));
    // The legend shows the end that tells the sign.
    marks[0].label = Some(label.to_owned());
    marks.push(line);
    if let (Part::Connection(index), true) = (arrow.part, is_labelled) {
        let (middle, chord) = (path[path.len() / 2], tip - path[0]);
        let outwards = Some(middle - 0.5 * (path[0] + tip))
            .filter(|bulge| bulge.norm() > 0.2)
            .unwrap_or(Vector2::new(-chord.y, chord.x));
        let anchor = match (outwards.x.abs() > outwards.y.abs(), outwards.x > 0.0, outwards.y > 0.0) {
            (true, true, _) => Anchor::Right,
            (true, false, _) => Anchor::Left,
            (false, _, true) => Anchor::Above,
            (false, _, false) => Anchor::Below,
        };
        marks.push(Mark::text(
            middle + LABEL_GAP * outwards.normalize(),
            format!("w_{{{}}}", index + 1),
            anchor,
            ink,
        ));
    }
    marks
}

fn outline(frame: &Frame) -> [Vector2<f64>; 5] {
    [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]].map(|shares| frame.at(shares))
}

/// The rates that a `group`'s box has room for. Groups of one kind share theirs, so that the taller one has the higher rate.
fn box_range(lab: &CircuitLab, group: usize) -> [f64; 2] {
    let groups = (0..lab.pasts.len()).filter(|other| lab.grid(*other).space == lab.grid(group).space);
    let ends = groups.flat_map(|group| {
        let ([low, high], now) =
            (rate_range(lab, group), arrays::extremes(lab.network.layers()[group].rates()));
        if low <= now[0] && now[1] <= high {
            [low, high]
        } else {
            steady_range([low.min(now[0]), high.max(now[1])])
        }
    });
    arrays::extremes(&Vec::from_iter(ends))
}

/// The rates of a `group` now, within a `frame`.
fn activity(lab: &CircuitLab, group: usize, frame: &Frame) -> Vec<Mark> {
    let (grid, rates) = (lab.grid(group), lab.network.layers()[group].rates());
    let [low, high] = box_range(lab, group);
    let height = |rate: f64| 0.06 + 0.82 * ((rate - low) / (high - low)).clamp(0.0, 1.1);
    let along = |axis: Axis, neuron: usize| {
        let [low, high] = grid.extents[axis as usize];
        (grid.place(axis, neuron) - low) / (high - low)
    };
    let profile = |points: Vec<[f64; 2]>| {
        let band = points
            .iter()
            .map(|[x, y]| [frame.at([*x, *y]).x, frame.at([*x, height(0.0)]).y, frame.at([*x, *y]).y]);
        vec![
            Mark { fill: 0.35, ..Mark::band(band, Ink::Network) },
            Mark::line(points.iter().map(|shares| frame.at(*shares)), Ink::Network),
        ]
    };
    match grid.space {
        Space::Point => profile(vec![[0.35, height(rates[0])], [0.65, height(rates[0])]]),
        Space::Ring | Space::Line => {
            profile(shown(grid).map(|neuron| [along(Axis::X, neuron), height(rates[neuron])]).collect())
        }
        Space::Sphere => {
            let dots = Mark::dots(
                shown(grid).map(|neuron| frame.at(Axis::BOTH.map(|axis| 0.03 + 0.94 * along(axis, neuron)))),
                Ink::Network,
            );
            vec![
                dots.inked(shown(grid).map(|neuron| Ink::Activity((rates[neuron] - low) / (high - low))))
                    .valued("rate", shown(grid).map(|neuron| rates[neuron]))
                    .weight(0.7),
            ]
        }
        Space::Torus | Space::Plane => {
            let image = sheet_image(grid, |neuron| rates[neuron], scale_over([low, high]), "", None);
            vec![Mark::image(Image { x: frame.low.x..=frame.high.x, y: frame.low.y..=frame.high.y, ..image })]
        }
    }
}

pub fn drawing(lab: &CircuitLab) -> Figure {
    let layout = Layout::of(&lab.design);
    let mut figure = Figure::new("The circuit", figure::Frame::Diagram { size: SIZE, equal: false });
    for arrow in &layout.arrows {
        figure.marks.extend(arrow_marks(lab, arrow, layout.arrows.len() <= MOST_LABELLED));
    }
    for group in 0..layout.places.len() {
        let [heading, body] = layout.halves(group);
        let peak =
            short_number((1e3 * arrays::extremes(lab.network.layers()[group].rates())[1]).round() / 1e3);
        let peak = if lab.network.halt().is_some() { "stopped".to_owned() } else { peak };
        let text = format!("{}: {peak}", verbatim(lab.name(group)));
        let card = Card {
            centre: heading.centre().into(),
            size: heading.size().into(),
            text,
            selected: false,
            click: Changes::new(),
        };
        figure = figure
            .with(Mark::line(outline(&body), Ink::Neutral).weight(0.6))
            .with_all(activity(lab, group, &body))
            .with(Mark::new(Shape::Card(card), Ink::Neutral));
    }
    match layout.places.len() {
        0 => figure.with(Mark::text(
            SIZE.map(|side| 0.5 * side),
            "There are no neurons yet.",
            Anchor::Centre,
            Ink::Neutral,
        )),
        _ => figure
            .with_note("Each box has its group's rates and the highest. Groups of one kind share a scale."),
    }
}
