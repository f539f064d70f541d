//! The figures of the recordings lab.

pub mod confusion;
pub mod population;
pub mod spikes;
pub mod traces;

use std::f64::consts::PI;

use nalgebra::Vector2;

use super::simulation::RecordingsLab;
use super::{DECODERS, DecoderStyle};
use crate::Sheet;
use crate::figure::{Axis, Figure, Frame, Ink, Mark, Symbol, round_above, verbatim};
use crate::geometry::sphere::unit;
use crate::models::decoding::{Cosine, Decoder, Fit, Period, Shape, Study};

/// The most rows or neurons that a figure draws. Of more, it draws every k-th.
const MOST_DOTS: usize = 1200;

pub fn contents(lab: &RecordingsLab) -> Option<Figure> {
    let contents = lab.contents.as_ref()?;
    let has_further = lab.settings.file.as_ref().is_some_and(|file| !file.files.added.is_empty());
    let further = if has_further { " and its further files" } else { "" };
    Some(Figure::new(
        format!("In {}{further}", verbatim(&contents.file_name)),
        Frame::Table(contents.items.clone()),
    ))
}

pub fn account(lab: &RecordingsLab) -> Option<Figure> {
    let mut sheet = Sheet::new(["what", "as it was read"]);
    for (topic, words) in lab.contents.as_ref()?.account.as_ref()? {
        sheet.push(vec![topic.heading().into(), words.as_str().into()]);
    }
    Some(Figure::new("What was read", Frame::Table(sheet)))
}

fn neuron_title(lab: &RecordingsLab, what: &str, neuron: usize) -> Option<String> {
    Some(match lab.contents {
        Some(_) => {
            format!("{what} of neuron {}, {}", neuron + 1, verbatim(&lab.study()?.origin.names[neuron]))
        }
        None => format!("{what} of neuron {} (simulated)", neuron + 1),
    })
}

/// Adds to a polar `figure` the note that its angles are doubled, if they are orientations.
fn noting_orientations(study: &Study, figure: Figure) -> Figure {
    if study.origin.period == Period::Orientation {
        figure.with_note("Orientations are drawn at twice their angle.")
    } else {
        figure
    }
}

/// The `title`, marked if the recording is simulated, since a figure may be exported alone.
fn titled(lab: &RecordingsLab, title: &str) -> String {
    if lab.contents.is_some() { title.to_owned() } else { format!("{title} (simulated)") }
}

fn thinned(count: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count).step_by(count.div_ceil(MOST_DOTS).max(1))
}

fn direction_axis(study: &Study, label: &str) -> Axis {
    let limit = 188.0 / study.origin.period.factor();
    Axis::degrees(format!("{label} (°)"), -limit..=limit)
}

/// Converts an `angle` of the study to the file's degrees, from −180 to 180, or from −90 to 90 for orientations.
fn on_dial(study: &Study, angle: f64) -> f64 {
    // Rounding must not send half a turn to the other end.
    (180.0 + 1e-9 - (180.0 + 1e-9 - angle.to_degrees()).rem_euclid(360.0)) / study.origin.period.factor()
}

/// The `words` with their `unit` in Hz after them. Signed values get no unit, since they have the file's own.
fn in_hertz(study: &Study, words: &str, unit: &str) -> String {
    if study.recording.is_signed() { words.to_owned() } else { format!("{words}{unit}") }
}

fn ink_of(cosine: &Cosine) -> Ink {
    cosine.preferred().map_or(Ink::Faint, Ink::Direction)
}

fn largest_depth(study: &Study) -> f64 {
    study.tuning.iter().map(Cosine::depth).fold(1e-9, f64::max)
}

/// Each neuron's vote in one row, by the tuning that was fitted without that row.
pub fn fan(lab: &RecordingsLab) -> Option<Figure> {
    let study = lab.study()?;
    let row = lab.row_shown(study);
    let radius = round_above(1.5 * largest_depth(study));
    let figure =
        Figure::polar(titled(lab, &in_hertz(study, &format!("Votes in row {}", row + 1), ", in Hz")), radius);
    let figure = noting_orientations(study, figure);
    let truth = Mark::vector(0.95 * radius * unit(study.recording.directions()[row]), Ink::Exact)
        .labelled("true direction");
    let Some(fit) = lab.fit() else {
        return Some(figure.with(truth).with_note("Every neuron is silenced."));
    };
    let Fit { neurons, decoded, .. } = fit.as_ref();
    let voters = decoded.voters_for(row);
    let vote =
        |index: usize| voters[index].vote(study.recording.rates(neurons[index])[row]).cap_magnitude(radius);
    let votes: Vec<(usize, Vector2<f64>, Ink)> = thinned(voters.len())
        .map(|index| (neurons[index], vote(index), ink_of(&voters[index].cosine)))
        .collect();
    let spokes =
        Mark::segments(votes.iter().map(|(_, vote, _)| [Vector2::zeros(), *vote]), Ink::Direction(0.0));
    let figure = figure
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
        .with(truth);
    Some(figure)
}

/// The tuning of a `neuron`, which is counted from 0 and modulo the number of neurons.
pub fn tuning(lab: &RecordingsLab, neuron: usize) -> Option<Figure> {
    let study = lab.study()?;
    let neuron = neuron % study.origin.names.len();
    let cosine = study.tuning[neuron];
    let quality = study.qualities[neuron];
    let rates = study.recording.rates(neuron);
    let row = lab.row_shown(study);
    let means: Vec<[f64; 3]> = study
        .sectors
        .angles
        .iter()
        .zip(study.sectors.means(rates))
        .map(|(angle, (mean, error))| [on_dial(study, *angle), mean, error])
        .collect();
    let top = round_above(
        1.3 * means
            .iter()
            .map(|[_, mean, error]| mean + error)
            .fold(cosine.baseline + cosine.depth(), f64::max),
    );
    let lowest = means.iter().map(|[_, mean, error]| mean - error).fold(0.0, f64::min);
    let bottom = if study.recording.is_signed() && lowest < 0.0 { -round_above(-1.3 * lowest) } else { 0.0 };
    let ink =
        if matches!(quality.shape, Shape::TwoPeaked | Shape::Other) { Ink::Warning } else { Ink::Input };
    let fit = quality.r_squared.map(|share| format!(", R² = {share:.2}")).unwrap_or_default();
    let peaked = study.traits[neuron].curve;
    let width =
        peaked.map(|curve| format!(", {:.0}° wide", study.degrees(curve.width()))).unwrap_or_default();
    let now = [on_dial(study, study.recording.directions()[row]), rates[row].min(top).max(bottom)];
    let curve = |rate: &dyn Fn(f64) -> f64, ink| {
        Mark::curve(-PI..=PI, 120, |angle| [study.degrees(angle), rate(angle)], ink)
    };
    let figure = Figure::chart(
        neuron_title(lab, "Tuning", neuron)?,
        direction_axis(study, "direction"),
        Axis::new(if study.recording.is_signed() { "signal" } else { "rate (Hz)" }, bottom..=top),
    )
    .with_note(format!("{}{fit}{width}", quality.shape.name()))
    .with(curve(&|angle| cosine.rate(angle), Ink::Exact).labelled("cosine"))
    .with_all(
        peaked
            .map(|peaked| curve(&|angle| peaked.rate(angle), Ink::Control).weight(0.8).labelled("von Mises")),
    )
    .with(
        Mark::segments(means.iter().map(|[at, mean, error]| [[*at, mean - error], [*at, mean + error]]), ink)
            .weight(0.8),
    )
    .with(Mark::dots(means.iter().map(|[at, mean, _]| [*at, *mean]), ink).weight(1.2).labelled("mean ± s.e."))
    .with(Mark::symbols([now], Symbol::Ring, Ink::Input).weight(1.4).labelled("this row"));
    Some(figure)
}

/// The neurons at the places that `place` gives, with rings round those that a cosine fits badly.
fn neuron_marks(study: &Study, place: impl Fn(usize) -> Vector2<f64>) -> [Mark; 2] {
    let neurons = thinned(study.origin.names.len());
    let misfits = neurons
        .clone()
        .filter(|neuron| matches!(study.qualities[*neuron].shape, Shape::TwoPeaked | Shape::Other));
    [
        Mark::neurons(
            neurons.map(|neuron| (neuron, place(neuron), ink_of(&study.tuning[neuron]))),
            Symbol::Disc,
        )
        .labelled("neurons"),
        Mark::symbols(misfits.map(&place), Symbol::Ring, Ink::Warning).weight(1.8).labelled("not a cosine"),
    ]
}

pub fn preferred(lab: &RecordingsLab) -> Option<Figure> {
    let study = lab.study()?;
    let radius = round_above(largest_depth(study));
    // Regular directions give Q = I/2, and so the circle of this radius.
    let ellipse = study.regularity().map(|q| {
        Mark::ellipse(Vector2::zeros(), 2.0 * q, 0.7 * radius, Ink::Control).labelled("Q, round if regular")
    });
    let figure = Figure::polar(titled(lab, "Preferred directions"), radius)
        .with_note(in_hertz(study, "The distance from the centre is the depth of tuning", ", in Hz") + ".")
        .with_all(ellipse)
        .with_all(neuron_marks(study, |neuron| study.tuning[neuron].modulation));
    Some(noting_orientations(study, figure))
}

pub fn fits(lab: &RecordingsLab) -> Option<Figure> {
    let study = lab.study()?;
    let place = |neuron: usize| {
        Vector2::new(study.tuning[neuron].depth(), study.qualities[neuron].r_squared.unwrap_or(0.0))
    };
    let depths = Axis::new(in_hertz(study, "depth", " (Hz)"), 0.0..=round_above(largest_depth(study)));
    let figure = Figure::chart(titled(lab, "How well cosines fit"), depths, Axis::new("R²", 0.0..=1.0));
    Some(figure.with_all(neuron_marks(study, place)))
}

/// One decoder's answers against the true directions.
pub fn answers(lab: &RecordingsLab, style: &DecoderStyle) -> Option<Figure> {
    let study = lab.study()?;
    let truth = study.recording.directions();
    let point = |angles: &[f64], row: usize| [on_dial(study, truth[row]), on_dial(study, angles[row])];
    let fit = lab.fit();
    let answers = fit.as_ref().and_then(|fit| fit.answers(style.kind));
    let dots = answers.into_iter().flat_map(|angles| thinned(truth.len()).map(move |row| point(angles, row)));
    let figure = Figure::chart(
        titled(lab, style.title),
        direction_axis(study, "true"),
        direction_axis(study, "decoded"),
    )
    .with(Mark::line([-PI, PI].map(|end| [study.degrees(end); 2]), Ink::Exact).weight(0.6).labelled("exact"))
    .with(Mark::dots(dots, style.ink).weight(0.7).opacity(0.55).labelled("held-out rows"));
    let Some(fit) = &fit else { return Some(figure) };
    Some(match fit.interval(style.kind).map(|ends| ends.map(|end| study.degrees(end))) {
        Some([low, high]) => figure.with_note(format!("mean error {low:.1}° to {high:.1}° (95%)")),
        None => figure.with_note("not for signed values"),
    })
}

pub fn dropping(lab: &RecordingsLab) -> Option<Figure> {
    let study = lab.study()?;
    let count = study.origin.names.len() as f64;
    let curve = lab.analyses.dropping_curve.as_ref()?.get();
    let fit = lab.fit();
    let is_intact = fit.as_ref().is_some_and(|fit| fit.neurons.len() == study.origin.names.len());
    let measured = DECODERS
        .into_iter()
        .take(Decoder::ALL.len())
        .enumerate()
        .filter(|(_, style)| study.fit.error(style.kind).is_some());
    let series = measured.flat_map(|(index, DecoderStyle { kind, name, ink, .. })| {
        let end = |fit: &Fit| [fit.neurons.len() as f64, study.degrees(fit.error(kind).unwrap_or(f64::NAN))];
        let subsets = curve
            .into_iter()
            .flatten()
            .map(|point| [point.neurons as f64, study.degrees(point.errors[index])]);
        let points: Vec<[f64; 2]> = subsets.chain([end(&study.fit)]).collect();
        if is_intact {
            return [Mark::line(points.clone(), ink).labelled(name), Mark::dots(points, ink)];
        }
        let survivors = Mark::dots(fit.as_deref().map(end), ink).weight(1.5).labelled(name);
        [Mark::line(points, Ink::Faint).labelled("before the lesion"), survivors]
    });
    let chance = study.degrees(study.fit.chance.mean);
    let figure = Figure::chart(
        titled(lab, "Error against neurons"),
        Axis::log("neurons, picked at random", 0.85..=1.2 * count),
        Axis::new("mean error (°)", 0.0..=100.0 / study.origin.period.factor()),
    )
    .with(Mark::line([[0.85, chance], [1.2 * count, chance]], Ink::Exact).weight(0.6).labelled("chance"))
    .with_all(series);
    Some(if curve.is_some() { figure } else { figure.with_note("not measured yet") })
}
