//! Heat maps over time: a trace's population, and a decoder's posterior.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use super::{RecordingsLab, on_dial};
use crate::error::excerpt;
use crate::figure::{Axis, Figure, Image, Ink, Mark, Scale, verbatim};
use crate::import::usual_step;
use crate::labs::recordings::{DECODERS, DecoderStyle};
use crate::models::decoding::{DecoderKind, Study, angle_apart};
use crate::param::Choice;

/// How many rows' worth of time are in view.
const COLUMNS: usize = 200;
/// How many bands of preferred direction the heat map of a trace has.
const SLOTS: usize = 60;
/// How many bands of direction the heat map of a posterior has.
const POSTERIOR_BANDS: usize = 120;

/// The part of a trace that is in view.
struct Stretch {
    /// The row in each of some equally long columns. Time for which there is no row stays empty.
    rows: Vec<Option<usize>>,
    x: RangeInclusive<f64>,
    is_in_seconds: bool,
}

impl Stretch {
    /// The view of so many `rows`, which start at these times if that is known. It scrolls as the lab plays.
    fn of(lab: &RecordingsLab, rows: usize, start_times: Option<&[f64]>) -> Self {
        let last = rows.saturating_sub(COLUMNS);
        let scrolled = lab.settings.scroll.map(|share| (share * last as f64).round() as usize);
        let first = scrolled.or(lab.settings.row).unwrap_or(lab.rows_played() % rows).min(last);
        let near = first..rows.min(first + COLUMNS);
        let times = start_times.filter(|times| times.is_sorted()).map(|times| &times[near.clone()]);
        let Some((times, step)) = times.and_then(|times| Some((times, usual_step(times)?))) else {
            let x = near.start as f64 + 0.5..=near.end as f64 + 0.5;
            return Self { rows: near.map(Some).collect(), x, is_in_seconds: false };
        };
        let column = |time: f64| ((time - times[0]) / step).round() as usize;
        // Stamps jitter, so a row fills the columns up to the next unless a gap follows it.
        let mut rows = vec![None; column(times[times.len() - 1]).min(COLUMNS - 1) + 1];
        for (index, time) in times.iter().enumerate() {
            let next =
                times.get(index + 1).filter(|next| *next - time < 1.5 * step).map_or(0, |next| column(*next));
            rows.iter_mut()
                .take(next.max(column(*time).saturating_add(1)))
                .skip(column(*time))
                .for_each(|row| *row = Some(first + index));
        }
        Self { x: times[0]..=times[0] + step * rows.len() as f64, rows, is_in_seconds: true }
    }

    /// A point for each column that has a row, at the height of its angle.
    fn points(&self, study: &Study, angles: &[f64]) -> Vec<Option<[f64; 2]>> {
        let width = (self.x.end() - self.x.start()) / self.rows.len() as f64;
        let point = |(column, row): (usize, &Option<usize>)| {
            let angle = Some(angles[(*row)?]).filter(|angle| !angle.is_nan())?;
            Some([self.x.start() + width * (column as f64 + 0.5), on_dial(study, angle)])
        };
        self.rows.iter().enumerate().map(point).collect()
    }

    /// A chart of a heat map over this stretch and all directions. Its `values` go row after row, from the bottom.
    fn chart(
        &self,
        study: &Study,
        [title, y_label, quantity]: [&str; 3],
        values: Vec<f32>,
        max: f64,
    ) -> Figure {
        let (x, y) = (self.x.clone(), study.degrees(-PI)..=study.degrees(PI));
        let image = Image {
            columns: self.rows.len(),
            values,
            x: x.clone(),
            y: y.clone(),
            scale: Scale::Sequential { min: 0.0, max },
            quantity: quantity.to_owned(),
            neurons: None,
        };
        let x =
            if self.is_in_seconds { Axis::time("time in the recording (s)", x) } else { Axis::new("row", x) };
        Figure::chart(title, x, Axis::degrees(y_label, y)).with(Mark::image(image))
    }
}

/// The direction in the middle of one of so many `bands`, from −π upwards.
fn middle_of(band: usize, bands: usize) -> f64 {
    TAU * (band as f64 + 0.5) / bands as f64 - PI
}

/// A heat map of a trace, with each neuron at its preferred direction, so that the true and the decoded direction can
/// lie on top.
pub fn population(lab: &RecordingsLab) -> Option<Figure> {
    let study = lab.study()?;
    let stretch = Stretch::of(lab, study.starts.len(), study.start_times().as_deref());
    let fit = lab.fit();
    let preferring = |neuron: usize| {
        let peak = study.traits[neuron].curve.map(|curve| curve.preferred);
        Some((neuron, peak.or(study.tuning[neuron].preferred())?))
    };
    let neurons: Vec<(usize, f64)> = (0..study.tuning.len()).filter_map(preferring).collect();
    let is_alive = |neuron: &usize| fit.as_ref().is_some_and(|fit| fit.neurons.binary_search(neuron).is_ok());
    let scaled = |neuron: usize, row: usize| {
        let cosine = study.tuning[neuron];
        let peak = study.traits[neuron]
            .curve
            .map_or(cosine.baseline + cosine.depth(), |curve| curve.rate(curve.preferred));
        study.recording.rates(neuron)[row] / peak.max(1e-9)
    };
    let slot_values = |slot: usize| {
        let distance = |(_, preferred): &&(usize, f64)| angle_apart(*preferred, middle_of(slot, SLOTS));
        // A slot without a neuron of its own shows the nearest, and one whose neurons are silenced stays empty.
        let reach = neurons.iter().map(|neuron| distance(&neuron)).fold(PI, f64::min).max(PI / SLOTS as f64);
        let own: Vec<_> =
            neurons.iter().filter(|neuron| distance(neuron) <= reach && is_alive(&neuron.0)).collect();
        let value = move |row: usize| {
            own.iter().map(|(neuron, _)| scaled(*neuron, row)).sum::<f64>() / own.len() as f64
        };
        stretch.rows.iter().map(move |row| row.map_or(f64::NAN, &value) as f32)
    };

    // The line breaks where the direction goes round, and at gaps.
    let truth = stretch.points(study, study.recording.directions());
    let truth = truth.windows(2).filter_map(|pair| Some([pair[0]?, pair[1]?]));
    let truth = Vec::from_iter(truth.filter(|[from, to]| (to[1] - from[1]).abs() < study.degrees(PI)));
    let kind = lab.settings.decoder;
    let decoded = fit.as_ref().and_then(|fit| fit.answers(kind)).map(|angles| stretch.points(study, angles));
    let words = [
        "Neurons by preference",
        "preferred direction (°)",
        if study.recording.is_signed() { "signal over peak" } else { "rate over peak" },
    ];
    let figure = stretch
        .chart(study, words, (0..SLOTS).flat_map(slot_values).collect(), 2.0)
        .with(Mark::segments(truth.clone(), Ink::White).weight(2.0))
        .with(Mark::segments(truth, Ink::Exact).weight(0.7).labelled("true"))
        .with_all(decoded.map(|points| {
            Mark::dots(points.into_iter().flatten(), Ink::Network).weight(0.8).labelled(kind.name())
        }));
    Some(figure)
}

/// The decoder whose posterior is shown: Bayes, or for signed values the discriminant.
fn style_for(study: &Study) -> &'static DecoderStyle {
    let kind = if study.recording.is_signed() { DecoderKind::Discriminant } else { DecoderKind::Bayes };
    &DECODERS[kind as usize]
}

/// The answers for all the rows that the decoders are applied to, with the stretch whose posterior is shown.
pub fn applied(lab: &RecordingsLab) -> Option<Figure> {
    const MOST_ANSWERS: usize = 3000;
    /// So few answers are also printed.
    const MOST_PRINTED: usize = 6;
    let (study, unlabelled, fit) = (lab.study()?, lab.unlabelled.as_ref()?, lab.fit());
    let (style, rows) = (style_for(study), unlabelled.rows());
    let times = study.times_on(&unlabelled.timeline);
    let stretch = Stretch::of(lab, rows, times);
    let times = times.filter(|_| stretch.is_in_seconds);
    let place =
        |row: usize| times.map_or(row as f64 + 1.0, |times| times[row] + 0.5 * unlabelled.row_seconds);
    let margin = if times.is_some() { 0.5 * unlabelled.row_seconds } else { 0.5 };
    let x = Axis::new(
        if times.is_some() { "time in all of it (s)" } else { "row" },
        place(0) - margin..=place(rows - 1) + margin,
    );
    let answers = fit.as_ref().and_then(|fit| fit.applied.as_ref()?.answers(style.kind)).unwrap_or_default();
    let shown = (0..answers.len()).step_by(rows.div_ceil(MOST_ANSWERS)).filter(|row| !answers[*row].is_nan());
    let dots = Vec::from_iter(shown.map(|row| [place(row), on_dial(study, answers[row])]));
    let printed = Vec::from_iter(
        dots.iter()
            .take(MOST_PRINTED)
            .map(|[_, degrees]| format!("{:.0}°", degrees.round() + 0.0).replace('-', "−")),
    );

    let (name, limit) = (&lab.settings.file.as_ref()?.request.names.applied, study.degrees(PI));
    let in_view = [*stretch.x.start(), *stretch.x.end()].map(|end| [end, -limit, limit]);
    let figure = Figure::chart(
        format!("Decoded from {}", verbatim(&excerpt(name))),
        x,
        Axis::degrees("answer (°)", -1.05 * limit..=1.05 * limit),
    )
    .with_all((rows > COLUMNS).then(|| Mark::band(in_view, Ink::Neutral).labelled("shown below")))
    .with(Mark::dots(dots, Ink::Network).weight(if rows > COLUMNS { 0.5 } else { 1.1 }).labelled(style.name));
    Some(if rows <= MOST_PRINTED { figure.with_note(printed.join(", ")) } else { figure })
}

/// The posterior over a stretch of the rows that the decoders are applied to.
pub fn posterior(lab: &RecordingsLab) -> Option<Figure> {
    let (study, unlabelled) = (lab.study()?, lab.unlabelled.as_ref()?);
    let style = style_for(study);
    let stretch = Stretch::of(lab, unlabelled.rows(), study.times_on(&unlabelled.timeline));
    let words = [&format!("{}: posterior", style.title), "direction (°)", "probability over its peak"];
    let fit = lab.fit();
    let Some((fit, applied)) = fit.as_ref().and_then(|fit| Some((fit, fit.applied.as_ref()?))) else {
        let empty = vec![f32::NAN; stretch.rows.len()];
        return Some(stretch.chart(study, words, empty, 1.0).with_note("Every neuron is silenced."));
    };
    let rates = Vec::from_iter(fit.neurons.iter().map(|neuron| unlabelled.rates(*neuron)));
    let rows = Vec::from_iter(stretch.rows.iter().map(|row| row.unwrap_or(0)));
    let posterior = applied.posterior(style.kind, &rates, &rows)?;
    let probabilities = &posterior.probabilities;
    let peaks = Vec::from_iter(
        (0..rows.len())
            .map(|column| probabilities.col_as_slice(column).iter().copied().fold(f64::NAN, f64::max)),
    );
    let band_values = |band: usize| {
        let distance =
            |point: &usize| angle_apart(posterior.angles[*point], middle_of(band, POSTERIOR_BANDS));
        let nearest =
            (0..posterior.angles.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        let columns = stretch.rows.iter().zip(&peaks).enumerate();
        columns.map(move |(column, (row, peak))| {
            row.map_or(f64::NAN, |_| probabilities[(nearest, column)] / peak) as f32
        })
    };
    let answers = stretch.points(study, applied.answers(style.kind)?).into_iter().flatten();
    let figure = stretch.chart(study, words, (0..POSTERIOR_BANDS).flat_map(band_values).collect(), 1.0);
    Some(figure.with(Mark::dots(answers, Ink::Network).weight(0.6).labelled("answer")))
}
