//! A population over its data (Figs. 1–6), and one neuron's tuning.
//!
//! A lattice of three sides is shown in space. Otherwise, of more than two coordinates, the first two are shown.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use nalgebra::{Matrix2, Vector2};

use super::{Learner, Side, solid};
use crate::figure::{
    Axis, Dash, Figure, Handle, Image, Ink, IntoPoint, Mark, Point, Scale, Shape, Symbol, short_number,
    verbatim,
};
use crate::labs::sonpc::params::{SEEN_TARGET, TARGET_IN_DATA};
use crate::models::sonpc::pairs;

/// The most neurons whose ellipses are drawn.
const MOST_ELLIPSES: usize = 400;
/// The most neurons whose one-dimensional tuning curves are drawn.
const MOST_CURVES: usize = 30;

/// The greatest ratio of two axes' ranges at which a unit is as long on both.
const MOST_ELONGATION: f64 = 3.0;

/// An axis over a coordinate's range, now and at the start, with a `margin` as a share of it.
pub fn axis(learner: &Learner, side: Side, coordinate: usize, margin: f64) -> Axis {
    let [now, first] =
        [&learner.source, &learner.first_source].map(|source| &source.ranges[side as usize][coordinate]);
    let low = now.start().min(*first.start());
    let high = now.end().max(*first.end());
    let unit = learner.source.unit(side);
    let margin = margin * (high - low);
    Axis::new(verbatim(learner.source.name(side, coordinate)) + unit, low - margin..=high + margin)
}

/// The first two coordinates of a `point`. A point with only one is put at the height `level`.
fn flat(point: &[f64], level: f64) -> Vector2<f64> {
    Vector2::new(point[0], point.get(1).copied().unwrap_or(level))
}

pub fn title(side: Side) -> &'static str {
    if side == Side::Vision { "Vision code" } else { "Motor code" }
}

/// The neurons at their `means`.
pub fn neuron_dots<P: IntoPoint + Copy>(learner: &Learner, side: Side, means: &[P]) -> Mark {
    let first = learner.first_neuron(side);
    let dot = |neuron: usize| (first + neuron, means[neuron], lattice_ink(learner, side, neuron));
    Mark::neurons((0..means.len()).map(dot), Symbol::Disc).weight(if means.len() > 200 { 0.45 } else { 0.65 })
}

pub fn figure(learner: &Learner, side: Side) -> Figure {
    /// The height of the row of neurons under one-dimensional tuning curves.
    const NEURON_ROW: f64 = -0.12;
    /// The height of the row of data under one-dimensional tuning curves.
    const DATA_ROW: f64 = -0.26;
    let code = learner.code(side);
    if code.lattice().is_solid() {
        return solid::figure(learner, side);
    }
    let title = title(side);
    let data = if side == Side::Vision { &learner.source.shown.vision } else { &learner.source.shown.motor };
    let means: Vec<_> =
        (0..code.neurons()).map(|neuron| flat(code.mean(neuron).as_slice(), NEURON_ROW)).collect();
    let mut figure = if code.dimensions() == 1 {
        let x = axis(learner, side, 0, 0.52);
        let curves = tuning_curves(learner, side, x.min..=x.max);
        Figure::chart(title, x, Axis::new("activity", -0.35..=1.05)).with_all(curves)
    } else {
        let [x, y] = [0, 1].map(|coordinate| axis(learner, side, coordinate, 0.1));
        let marks = ellipses(learner, side, [&x, &y]);
        // With equal units, data that is far longer than wide would be a thin band.
        match (1.0 / MOST_ELONGATION..MOST_ELONGATION).contains(&((x.max - x.min) / (y.max - y.min))) {
            true => Figure::map(title, x, y).with_all(marks),
            false => Figure::chart(title, x, y).with_all(marks).with_note("The axes differ in scale."),
        }
    };
    figure.marks.insert(
        0,
        Mark::dots(pairs::each(data).map(|point| flat(point, DATA_ROW)), Ink::Neutral)
            .weight(0.4)
            .opacity(0.35),
    );

    let edges = code.lattice().edges().map(|edge| edge.map(|neuron| means[neuron]));
    figure = figure
        .with(Mark::segments(edges, Ink::Neutral).weight(0.4).opacity(0.7))
        .with(neuron_dots(learner, side, &means));

    let sample = &learner.next_sample()[side as usize];
    let competition = code.competition(sample, &learner.settings.training.at(learner.network.iteration()));
    if let Some(competition) = competition.filter(|_| learner.settings.is_learning) {
        let winner = means[competition.winner];
        figure = figure
            .with(Mark::dots([flat(sample, DATA_ROW)], Ink::Control).weight(1.3).labelled("sample"))
            .with(Mark::symbols([winner], Symbol::Ring, Ink::Control).weight(2.0).labelled("winner"));
        let images: Vec<_> =
            competition.virtual_points.iter().map(|point| flat(point.as_slice(), NEURON_ROW)).collect();
        let rays = images.iter().map(|&image| [winner, image]);
        figure = figure.with(Mark::segments(rays, Ink::Control).dash(Dash::Dotted).weight(0.7));
        // Only a winner near the border has virtual points. Their entry stays, so that the legend holds still.
        let images = Mark::symbols(images, Symbol::Plus, Ink::Control).weight(1.6).labelled("virtual");
        figure = figure.with_all(learner.settings.training.reflection.then_some(images));
    }
    let seen = learner.seen_target();
    match side {
        Side::Vision => figure
            .with(Mark::dots([flat(&seen, DATA_ROW)], Ink::Input).weight(1.3).labelled("target"))
            .with_handle(target_handle(learner, flat(&seen, DATA_ROW))),
        Side::Motor => figure.with_all(learner.network.command(&seen).map(|command| {
            Mark::dots([flat(command.as_slice(), DATA_ROW)], Ink::Network).weight(1.6).labelled("command")
        })),
    }
}

/// The colour of a neuron's place on its lattice, which is the same in both codes.
pub fn lattice_ink(learner: &Learner, side: Side, neuron: usize) -> Ink {
    let lattice = learner.code(side).lattice();
    let place = lattice.place(neuron);
    let share = |axis: usize| {
        let last = (lattice.sides[axis] - 1) as f32;
        (2.0 * place[axis] as f32 - last) / last.max(1.0)
    };
    Ink::Place([0, 1, 2].map(share))
}

/// Each covariance as an ellipse, filled by the neuron's response to the target.
///
/// Early on each neuron is tuned to most of the data. So all ellipses shrink alike until together they cover the
/// lattice once, and only the most active neuron is outlined at a whole standard deviation.
fn ellipses(learner: &Learner, side: Side, axes: [&Axis; 2]) -> Vec<Mark> {
    let code = learner.code(side);
    let response = learner.response(side);
    let peak = response.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let trough = response.iter().copied().fold(0.999 * peak, f64::min);
    let field = |neuron: usize| {
        let covariance = code.covariance(neuron)?.fixed_view::<2, 2>(0, 0).into_owned();
        Some((neuron, flat(code.mean(neuron).as_slice(), 0.0), covariance))
    };
    let fields: Vec<_> =
        (0..code.neurons()).step_by(code.neurons().div_ceil(MOST_ELLIPSES)).filter_map(field).collect();
    let covered: f64 =
        fields.iter().map(|(.., covariance)| PI * covariance.determinant().max(0.0).sqrt()).sum();
    let centre = fields.iter().map(|(_, mean, _)| mean).sum::<Vector2<f64>>() / fields.len() as f64;
    let scatter: Matrix2<f64> =
        fields.iter().map(|(_, mean, _)| (mean - centre) * (mean - centre).transpose()).sum();
    // The area of a box that points fill evenly with this scatter.
    let room = 12.0 * (scatter / fields.len() as f64).determinant().max(0.0).sqrt();
    let deviations = (room / covered).sqrt().clamp(0.02, 1.0);

    let ellipse = |&(neuron, mean, covariance): &(usize, _, _)| {
        let fill = 0.08 + 0.8 * ((response[neuron] - trough) / (peak - trough)).powi(2);
        let mark = Mark::ellipse(mean, covariance, deviations, lattice_ink(learner, side, neuron));
        mark.filled(mean, fill as f32).weight(0.7)
    };
    let mut marks: Vec<Mark> = fields.iter().map(ellipse).collect();
    let most_active = fields.iter().max_by(|(a, ..), (b, ..)| response[*a].total_cmp(&response[*b]));
    marks.extend(most_active.map(|&(_, mean, covariance)| {
        let mut outline = Mark::ellipse(mean, covariance, 1.0, Ink::Exact);
        let is_in_view = |point: &&Point| {
            axes.iter().zip(point.iter()).all(|(axis, at)| (axis.min..axis.max).contains(at))
        };
        // An outline that lies on its ellipse or beyond the axes is not seen, and an empty one is not in the legend.
        if let Shape::Line(points) = &mut outline.shape
            && (deviations > 0.9 || points.iter().filter(is_in_view).count() < points.len() / 4)
        {
            points.clear();
        }
        outline.weight(0.7).labelled("true size")
    }));
    marks
}

fn tuning_curves(learner: &Learner, side: Side, range: RangeInclusive<f64>) -> Vec<Mark> {
    let code = learner.code(side);
    let stimuli =
        (0..=200).map(|index| range.start() + (range.end() - range.start()) * f64::from(index) / 200.0);
    let responses: Vec<_> = stimuli.map(|stimulus| (stimulus, code.activity(&[stimulus]))).collect();
    let curve = |neuron: usize| {
        let ink = lattice_ink(learner, side, neuron);
        Mark::line(responses.iter().map(|(stimulus, activity)| [*stimulus, activity[neuron]]), ink)
            .weight(0.7)
    };
    (0..code.neurons()).step_by(code.neurons().div_ceil(MOST_CURVES)).map(curve).collect()
}

/// The handle of the target, which is `at` these vision coordinates.
fn target_handle(learner: &Learner, at: Vector2<f64>) -> Handle {
    if learner.source.world().is_some() {
        return SEEN_TARGET.handle(at, "target", Ink::Input);
    }
    let mut start = Point::zeros();
    let mut per_unit = Point::repeat(1.0);
    for (coordinate, range) in learner.source.ranges[Side::Vision as usize].iter().take(2).enumerate() {
        start[coordinate] = *range.start();
        per_unit[coordinate] = (range.end() - range.start()).recip();
    }
    TARGET_IN_DATA.handle(at, "target", Ink::Input).measured_from(start, per_unit)
}

/// One neuron's normalized response (eq. 4) over its space, through its mean in any further coordinates.
pub fn tuning(learner: &Learner, side: Side, neuron: usize) -> Figure {
    const CELLS: usize = 40;
    let code = learner.code(side);
    let x = axis(learner, side, 0, 0.1);
    let title = if side == Side::Vision { "Vision neuron" } else { "Motor neuron" };
    let present = learner.response(side)[neuron];
    let seen = learner.seen_target();
    let (marked, ink) = match side {
        Side::Vision => (Some(flat(&seen, present)), Ink::Input),
        Side::Motor => {
            (learner.network.command(&seen).map(|command| flat(command.as_slice(), present)), Ink::Network)
        }
    };
    let figure = if code.dimensions() == 1 {
        let curve = Mark::curve(x.min..=x.max, 200, |at| [at, code.activity(&[at])[neuron]], Ink::Network);
        Figure::chart(title, x, Axis::new("activity", 0.0..=1.05)).with(curve)
    } else {
        let y = axis(learner, side, 1, 0.1);
        let mut image = Image {
            columns: CELLS,
            values: vec![0.0; CELLS * CELLS],
            x: x.min..=x.max,
            y: y.min..=y.max,
            scale: Scale::Sequential { min: 0.0, max: 1.0 },
            quantity: "activity".to_owned(),
            neurons: None,
        };
        let mut stimulus = code.mean(neuron);
        for cell in 0..CELLS * CELLS {
            let centre = image.cell_centre(cell % CELLS, cell / CELLS);
            stimulus[0] = centre.x;
            stimulus[1] = centre.y;
            image.values[cell] = code.activity(stimulus.as_slice())[neuron] as f32;
        }
        Figure::chart(title, x, y).with(Mark::image(image))
    };
    figure
        .with(Mark::dots(marked, ink).weight(1.4))
        .with_note(format!("activity now: {}", short_number(present)))
}
