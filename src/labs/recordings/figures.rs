//! The figures of the recordings lab.

use std::f64::consts::TAU;

use nalgebra::Vector2;

use super::study::Study;
use super::{DECODERS, RecordingsLab, shape_name};
use crate::figure::{Axis, Figure, Frame, Ink, Mark, Symbol, round_up, verbatim};
use crate::models::decoding::{Cosine, Decoder, Shape, unit};

/// More rows or neurons than this are shown by every k-th.
const MOST_DOTS: usize = 1200;

pub fn figure(lab: &RecordingsLab, name: &str) -> Option<Figure> {
    if name == "contents" {
        let contents = lab.contents.as_ref()?;
        return Some(Figure::new(
            format!("In {}", verbatim(&contents.file_name)),
            Frame::Table(contents.items.clone()),
        ));
    }
    let study = lab.study.as_ref()?;
    let mut figure = match name {
        "fan" => fan(lab, study),
        "tuning" => tuning(lab, study, lab.neuron % study.names.len()),
        "preferred" => preferred(study),
        "fits" => fits(study),
        "dropping" => dropping(study),
        _ => DECODERS
            .iter()
            .find(|(_, known, ..)| *known == name)
            .map(|(decoder, _, _, ink)| answers(lab, study, *decoder, *ink))?,
    };
    // A figure that is exported alone must say so too.
    if lab.contents.is_none() && name != "tuning" {
        figure.title += " (simulated)";
    }
    Some(figure)
}

fn thinned(count: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count).step_by(count.div_ceil(MOST_DOTS).max(1))
}

fn direction_axis(label: &str) -> Axis {
    Axis::degrees(format!("{label} (°)"), -8.0..=368.0)
}

fn ink_of(cosine: &Cosine) -> Ink {
    cosine.preferred().map_or(Ink::Faint, Ink::Direction)
}

fn largest_depth(study: &Study) -> f64 {
    study.tuning.iter().map(Cosine::depth).fold(1e-9, f64::max)
}

/// A round number that is a little above `value`.
fn limit_above(value: f64) -> f64 {
    let step = round_up(value) / 5.0;
    step * (1.04 * value / step).ceil().max(1.0)
}

/// Each neuron's vote in one row, by the tuning that was fitted without that row.
fn fan(lab: &RecordingsLab, study: &Study) -> Figure {
    let (row, radius) = (lab.row_shown(study), limit_above(1.5 * largest_depth(study)));
    let figure = Figure::polar(format!("Votes in row {}, in Hz", row + 1), radius);
    let truth = Mark::vector(0.95 * radius * unit(study.recording.directions()[row]), Ink::Exact)
        .labelled("true direction");
    let Some(decoded) = &lab.decoded else {
        return figure.with(truth).with_note("Every neuron is silenced.");
    };
    let cosines = decoded.tuning_for(row);
    let vote = |index: usize| {
        cosines[index].vote(study.recording.rates(lab.alive[index])[row]).cap_magnitude(radius)
    };
    let votes: Vec<(usize, Vector2<f64>, Ink)> = thinned(cosines.len())
        .map(|index| (lab.alive[index], vote(index), ink_of(&cosines[index])))
        .collect();
    let spokes =
        Mark::segments(votes.iter().map(|(_, vote, _)| [Vector2::zeros(), *vote]), Ink::Direction(0.0));
    figure
        .with(
            spokes
                .inked(votes.iter().map(|(.., ink)| *ink))
                .weight(0.6)
                .labelled("neurons, coloured by preference"),
        )
        .with(Mark::neurons(votes, Symbol::Disc).weight(0.7))
        .with(
            Mark::vector(0.95 * radius * unit(decoded.angles(Decoder::Vector)[row]), Ink::Network)
                .weight(1.6)
                .labelled("direction of the sum"),
        )
        .with(truth)
}

pub fn tuning(lab: &RecordingsLab, study: &Study, neuron: usize) -> Figure {
    let (cosine, quality, rates, row) = (
        study.tuning[neuron],
        study.qualities()[neuron],
        study.recording.rates(neuron),
        lab.row_shown(study),
    );
    let means: Vec<[f64; 3]> = study
        .sectors
        .angles
        .iter()
        .zip(study.sectors.means(rates))
        .map(|(angle, (mean, error))| [angle.to_degrees(), mean, error])
        .collect();
    let top = limit_above(
        1.3 * means
            .iter()
            .map(|[_, mean, error]| mean + error)
            .fold(cosine.baseline + cosine.depth(), f64::max),
    );
    let ink =
        if matches!(quality.shape, Shape::TwoPeaked | Shape::Other) { Ink::Warning } else { Ink::Input };
    let fit = quality.r_squared.map(|share| format!(", R² = {share:.2}")).unwrap_or_default();
    let now = [study.recording.directions()[row].to_degrees(), rates[row].min(top)];
    Figure::chart(
        format!("Tuning of {}", verbatim(&study.names[neuron])),
        direction_axis("direction"),
        Axis::new("rate (Hz)", 0.0..=top),
    )
    .with_note(format!("{}{fit}", shape_name(quality.shape)))
    .with(
        Mark::curve(0.0..=TAU, 72, |angle| [angle.to_degrees(), cosine.rate(angle)], Ink::Exact)
            .labelled("fit"),
    )
    .with(
        Mark::segments(means.iter().map(|[at, mean, error]| [[*at, mean - error], [*at, mean + error]]), ink)
            .weight(0.8),
    )
    .with(Mark::dots(means.iter().map(|[at, mean, _]| [*at, *mean]), ink).weight(1.2).labelled("mean ± s.e."))
    .with(Mark::symbols([now], Symbol::Ring, Ink::Network).weight(1.4).labelled("this row"))
}

/// The neurons at the places that `place` gives, with rings round those that a cosine fits badly.
fn neuron_marks(study: &Study, place: impl Fn(usize) -> Vector2<f64>) -> [Mark; 2] {
    let neurons = thinned(study.names.len());
    let misfits = neurons
        .clone()
        .filter(|neuron| matches!(study.qualities()[*neuron].shape, Shape::TwoPeaked | Shape::Other));
    [
        Mark::neurons(
            neurons.map(|neuron| (neuron, place(neuron), ink_of(&study.tuning[neuron]))),
            Symbol::Disc,
        )
        .labelled("neurons"),
        Mark::symbols(misfits.map(&place), Symbol::Ring, Ink::Warning).weight(1.8).labelled("not a cosine"),
    ]
}

fn preferred(study: &Study) -> Figure {
    let radius = limit_above(largest_depth(study));
    // Regular directions give Q = I/2, and so the circle of this radius.
    let ellipse = study.regularity().map(|q| {
        Mark::ellipse(Vector2::zeros(), 2.0 * q, 0.7 * radius, Ink::Control).labelled("Q, round if regular")
    });
    Figure::polar("Preferred directions", radius)
        .with_note("The distance from the centre is the depth of tuning, in Hz.")
        .with_all(ellipse)
        .with_all(neuron_marks(study, |neuron| study.tuning[neuron].modulation))
}

fn fits(study: &Study) -> Figure {
    let place = |neuron: usize| {
        Vector2::new(study.tuning[neuron].depth(), study.qualities()[neuron].r_squared.unwrap_or(0.0))
    };
    let depths = Axis::new("depth (Hz)", 0.0..=limit_above(largest_depth(study)));
    Figure::chart("How well cosines fit", depths, Axis::new("R²", 0.0..=1.0))
        .with_all(neuron_marks(study, place))
}

fn answers(lab: &RecordingsLab, study: &Study, decoder: Decoder, ink: Ink) -> Figure {
    let title = match decoder {
        Decoder::Vector => "Population vector",
        Decoder::Linear => "Linear decoder",
        Decoder::Likelihood => "Likelihood",
    };
    let truth = study.recording.directions();
    let point = |angles: &[f64], row: usize| [truth[row].to_degrees(), angles[row].to_degrees()];
    let dots = lab
        .decoded
        .iter()
        .flat_map(|decoded| thinned(truth.len()).map(|row| point(decoded.angles(decoder), row)));
    Figure::chart(title, direction_axis("true"), direction_axis("decoded"))
        .with(Mark::line([[0.0, 0.0], [360.0, 360.0]], Ink::Exact).weight(0.6).labelled("exact"))
        .with(Mark::dots(dots, ink).weight(0.7).opacity(0.55).labelled("held-out rows"))
}

fn dropping(study: &Study) -> Figure {
    let count = study.names.len() as f64;
    let series = DECODERS.into_iter().enumerate().flat_map(|(index, (decoder, name, _, ink))| {
        let subsets = study
            .dropping_curve()
            .iter()
            .map(|point| [point.neurons as f64, point.errors[index].to_degrees()]);
        let points: Vec<[f64; 2]> =
            subsets.chain([[count, study.decoded.mean_error(decoder).to_degrees()]]).collect();
        [Mark::line(points.clone(), ink).labelled(name), Mark::dots(points, ink)]
    });
    Figure::chart(
        "Error against the number of neurons",
        Axis::log("neurons, picked at random", 0.85..=1.2 * count),
        Axis::new("mean error (°)", 0.0..=100.0),
    )
    .with(Mark::line([[0.85, 90.0], [1.2 * count, 90.0]], Ink::Exact).weight(0.6).labelled("chance"))
    .with_all(series)
}
