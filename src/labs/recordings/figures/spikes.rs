//! The figures of a recording with spike times in trials.

use nalgebra::Vector2;

use super::{RecordingsLab, Study, neuron_title, round_above};
use crate::data::Span;
use crate::figure::{Anchor, Axis, Figure, Frame, Ink, Mark, Symbol, short_number};
use crate::geometry::sphere::unit;
use crate::import::Spiking;
use crate::labs::recordings::options::{WINDOW_END, WINDOW_START};
use crate::models::decoding::Sectors;

/// The most trials that one raster shows.
const MOST_TRIALS: usize = 15;
/// The most spikes that one raster shows.
const MOST_SPIKES: usize = 1200;
const HISTOGRAM_BINS: usize = 30;
/// The most trials that a histogram averages. Of more, it takes every k-th.
const MOST_AVERAGED: usize = 400;

/// One neuron's spikes in the rows of the study.
#[derive(Clone, Copy)]
struct NeuronSpikes<'a> {
    study: &'a Study,
    spiking: &'a Spiking,
    neuron: usize,
}

impl<'a> NeuronSpikes<'a> {
    fn of(lab: &'a RecordingsLab) -> Option<Self> {
        let study = lab.study()?;
        Some(Self {
            study,
            spiking: lab.spiking.as_ref()?,
            neuron: lab.settings.neuron % study.origin.names.len(),
        })
    }

    /// The spike times of a `row` within a `span`, both in seconds after the row's onset.
    fn times(&self, row: usize, span: Span) -> impl Iterator<Item = f64> + use<'a> {
        let onset = self.spiking.onsets[self.study.starts[row]];
        self.spiking.trains[self.neuron]
            .within(span.map(|time| time + onset))
            .iter()
            .map(move |time| time - onset)
    }

    /// The span that is shown, in seconds after the onset. It is widened so that the onset is the edge of a bin.
    fn view(&self) -> Span {
        let [first, last] = self.spiking.view;
        let bin = (last - first) / (HISTOGRAM_BINS - 1) as f64;
        [0, HISTOGRAM_BINS].map(|edge| ((first / bin).floor() + edge as f64) * bin)
    }

    /// How far a `time` lies through the view, from 0 to 1.
    fn share(&self, time: f64) -> f64 {
        let [first, last] = self.view();
        (time - first) / (last - first)
    }

    /// The mean rate in each bin of the view, in Hz.
    fn histogram(&self, rows: &[usize]) -> Vec<f64> {
        let [first, last] = self.view();
        let rows: Vec<usize> =
            rows.iter().copied().step_by(rows.len().div_ceil(MOST_AVERAGED).max(1)).collect();
        let per_spike = HISTOGRAM_BINS as f64 / ((last - first) * rows.len() as f64);
        let mut rates = vec![0.0; HISTOGRAM_BINS];
        for time in rows.iter().flat_map(|row| self.times(*row, self.view())) {
            rates[((self.share(time) * HISTOGRAM_BINS as f64) as usize).min(HISTOGRAM_BINS - 1)] += per_spike;
        }
        rates
    }

    fn sectors(&self) -> Sectors {
        Sectors::with_at_most(16, self.study.recording.directions(), 8)
    }
}

/// The corners of a histogram's outline, with x from 0 to 1.
fn steps(rates: &[f64]) -> impl Iterator<Item = [f64; 2]> {
    let count = rates.len() as f64;
    rates
        .iter()
        .enumerate()
        .flat_map(move |(bin, rate)| [bin, bin + 1].map(|edge| [edge as f64 / count, *rate]))
}

/// A raster over a histogram for each direction, each lying that way from the middle.
pub fn rasters(lab: &RecordingsLab) -> Option<Figure> {
    let spikes = NeuronSpikes::of(lab)?;
    let sectors = spikes.sectors();
    let histograms: Vec<Vec<f64>> = sectors.rows.iter().map(|rows| spikes.histogram(rows)).collect();
    let top = histograms.iter().flatten().copied().fold(1e-9, f64::max);
    // On a square and not a circle, the panels can be larger.
    let places: Vec<Vector2<f64>> =
        sectors.angles.iter().map(|angle| unit(*angle) / unit(*angle).amax()).collect();
    let gaps = places.iter().zip(places.iter().cycle().skip(1)).map(|(a, b)| (a - b).amax());
    let gap = gaps.fold(1.0, f64::min).max(0.2);
    let reach = 0.5 / (1.0 + 0.48 * gap);
    let side = 0.92 * gap * reach;

    let [first, last] = spikes.view().map(short_number);
    let mut figure = Figure::new(
        neuron_title(lab, "Spikes", spikes.neuron)?,
        Frame::Diagram { size: [1.0; 2], equal: false },
    )
    .with_note(format!("Each panel runs from {first} to {last} s, and up to {} Hz.", short_number(top)));
    for (group, place) in places.iter().enumerate() {
        let corner = (reach * place).add_scalar(0.5 - 0.5 * side);
        let at = |x: f64, y: f64| [corner.x + side * x, corner.y + side * y];
        let ink = Ink::Direction(sectors.angles[group]);
        let window = spikes
            .spiking
            .window
            .map(|time| [at(spikes.share(time), 0.0)[0], at(0.0, 0.0)[1], at(0.0, 0.84)[1]]);
        let outline = steps(&histograms[group])
            .map(|[x, rate]| [at(x, 0.0)[0], at(x, 0.0)[1], at(x, 0.3 * rate / top)[1]]);
        let rows = &sectors.rows[group][..sectors.rows[group].len().min(MOST_TRIALS)];
        let height = 0.5 / rows.len() as f64;
        let tick = |line: usize, time: f64| {
            [0.1, 0.9].map(|part| at(spikes.share(time), 0.34 + height * (line as f64 + part)))
        };
        let ticks = rows
            .iter()
            .enumerate()
            .flat_map(|(line, row)| spikes.times(*row, spikes.view()).map(move |time| (line, time)));
        let label = format!("{}°", super::on_dial(spikes.study, sectors.angles[group]).round() + 0.0)
            .replace('-', "−");
        figure = figure
            .with(Mark::band(window, Ink::Faint).labelled("counted"))
            .with(Mark { fill: 0.8, ..Mark::band(outline, ink) })
            .with(Mark::segments([[at(0.0, 0.0), at(1.0, 0.0)]], Ink::Neutral).weight(0.4))
            .with(
                Mark::segments(ticks.take(MOST_SPIKES).map(|(line, time)| tick(line, time)), Ink::Neutral)
                    .weight(0.45),
            )
            .with(Mark::text(at(0.5, 0.93), label, Anchor::Centre, Ink::Neutral).weight(0.9));
    }
    Some(figure.with_all(polar_tuning(&spikes, &sectors, (reach - 0.55 * side).min(0.16))))
}

/// The mean rate in each direction, as a shape of this `radius` in the middle.
fn polar_tuning(spikes: &NeuronSpikes, sectors: &Sectors, radius: f64) -> [Mark; 3] {
    let centre = Vector2::repeat(0.5);
    let means = sectors.means(spikes.study.recording.rates(spikes.neuron));
    let highest = means.iter().map(|(mean, _)| *mean).fold(1e-9, f64::max);
    let tips: Vec<_> = sectors
        .angles
        .iter()
        .zip(&means)
        .map(|(angle, (mean, _))| centre + radius * mean / highest * unit(*angle))
        .collect();
    [
        Mark::segments(
            sectors.angles.iter().map(|angle| [centre, centre + radius * unit(*angle)]),
            Ink::Faint,
        )
        .weight(0.5),
        Mark::area(centre, tips.clone(), Ink::Input).labelled("mean rate"),
        Mark::dots(tips, Ink::Input).inked(sectors.angles.iter().map(|angle| Ink::Direction(*angle))),
    ]
}

/// The shown neuron's rate in its best and its worst direction, under the window in which spikes are counted.
pub fn window(lab: &RecordingsLab) -> Option<Figure> {
    let spikes = NeuronSpikes::of(lab)?;
    let sectors = spikes.sectors();
    let means = sectors.means(spikes.study.recording.rates(spikes.neuron));
    let by_mean = |a: &usize, b: &usize| means[*a].0.total_cmp(&means[*b].0);
    let best = spikes.histogram(&sectors.rows[(0..means.len()).max_by(by_mean)?]);
    let worst = spikes.histogram(&sectors.rows[(0..means.len()).min_by(by_mean)?]);
    let top = round_above(best.iter().chain(&worst).copied().fold(1.0, f64::max));
    let [first, last] = spikes.view();
    let margin = 0.04 * (last - first);
    let line = |rates: &[f64], ink| {
        Mark::line(steps(rates).map(|[x, rate]| [first + x * (last - first), rate]), ink)
    };
    let x = Axis::new("after the onset (s)", first - margin..=last + margin);
    let figure = Figure::chart("Counting window", x, Axis::new("rate (Hz)", 0.0..=top))
        .with(Mark::band(spikes.spiking.window.map(|time| [time, 0.0, top]), Ink::Control))
        .with(line(&worst, Ink::Neutral).weight(0.7).labelled("worst direction"))
        .with(line(&best, Ink::Input).labelled("best"));
    let file = lab.settings.file.as_ref()?;
    let [from, to] = spikes.spiking.window;
    Some(match file.request.window.filter(|_| file.request.options.lag_seconds == 0.0) {
        Some(_) => figure
            .with_handle(WINDOW_START.handle([from, 0.9 * top], "start of the window", Ink::Control))
            .with_handle(WINDOW_END.handle([to, 0.9 * top], "end of the window", Ink::Control)),
        None if file.request.window.is_none() => figure.with_note("Choose a window, to drag it here."),
        None => figure,
    })
}

/// The population vector of one trial, from the spikes so far.
pub fn growth(lab: &RecordingsLab) -> Option<Figure> {
    const MOMENTS: usize = 40;
    let shown = NeuronSpikes::of(lab)?;
    let study = shown.study;
    let row = lab.row_shown(study);
    let fit = lab.fit();
    let [from, to] = shown.spiking.window;
    let mut path = vec![Vector2::zeros(); MOMENTS + 1];
    for (voter, &neuron) in fit.iter().flat_map(|fit| fit.decoded.voters_for(row).iter().zip(&fit.neurons)) {
        let times: Vec<f64> = NeuronSpikes { neuron, ..shown }.times(row, [from, to]).collect();
        for (moment, sum) in path.iter_mut().enumerate().skip(1) {
            let elapsed = (to - from) * moment as f64 / MOMENTS as f64;
            *sum +=
                elapsed * voter.vote(times.partition_point(|time| *time < from + elapsed) as f64 / elapsed);
        }
    }
    let radius = round_above(path.iter().map(Vector2::norm).fold(1.0, f64::max));
    path.truncate(1 + (lab.row_progress() * MOMENTS as f64).ceil() as usize);
    let now = from + (to - from) * (path.len() - 1) as f64 / MOMENTS as f64;
    let figure = Figure::polar(format!("Vector of row {}, at {now:.2} s", row + 1), radius)
        .with(
            Mark::vector(0.95 * radius * unit(study.recording.directions()[row]), Ink::Exact)
                .labelled("true"),
        )
        .with(Mark::symbols(path.clone(), Symbol::Disc, Ink::Network).weight(0.4).opacity(0.6))
        .with(Mark::vector(*path.last()?, Ink::Network).weight(1.4).labelled("votes so far"));
    Some(super::noting_orientations(study, figure))
}
