//! What the labs on the Neural Engineering Framework share: settings, readouts and views of neurons.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::Trace;
use crate::figure::{Axis, Figure, Ink, Mark, Scale, Symbol, TimeUnit};
use crate::labs::Readout;
use crate::memory::{Memory, bytes_of};
use crate::models::nef::{MOST_PER_ENSEMBLE, Neuron, STEP, Simulator};
use crate::models::visuomotor::arithmetic::PAPER_NEURONS;
use crate::models::visuomotor::{Fitting, SumRange, Wiring};
use crate::param::{Declaration, Key, Params, choices};

pub const PAPER: &str = "DeWolf 2009";

const RASTER_ROWS: usize = 32;

pub const WIRING: Key<Wiring> = Key::new("wiring");
pub const NEURONS: Key<usize> = Key::new("neurons");
const SUM_RANGE: Key<SumRange> = Key::new("sum_range");
const REGULARIZATION: Key<f64> = Key::new("regularization");

choices!(SumRange { ZeroToOne => "zero-to-one", MinusOneToOne => "minus-one-to-one" });
choices!(Wiring { Tuned => "tuned", Published => "published" });

pub fn wiring_param() -> Declaration<Wiring> {
    WIRING
        .choice("wiring")
        .help(
            "Published is the paper's network. Tuned gives each signal its own range, and neurons only to the \
             products that vary. It leaves sums to the weights, and is given the stages' quaternions.",
        )
        .structural()
}

pub fn sum_range_param() -> Declaration<SumRange> {
    SUM_RANGE
        .choice("sums' intercepts")
        .worded(&[("zero-to-one", "0 to 1"), ("minus-one-to-one", "−1 to 1")])
        .help(
            "The paper has 0 to 1 in sections 3 and 4.2.1, and −1 to 1 in section 2.2. From 0 to 1, each sum \
             shrinks a small signal if the regularisation is as high as 0.1, which is our default there.",
        )
        .structural()
}

pub fn regularization_param() -> Declaration<f64> {
    REGULARIZATION
        .number("regularisation", Fitting::usual(Wiring::Tuned).regularization, 0.0001..=10.0)
        .slider(0.001..=1.0)
        .help(
            "The noise that the decoders allow for, as a share of the highest rate. More is less exact, and \
             hardier. The paper gives none. The default is 0.01 if tuned and 0.1 if published.",
        )
        .default_from(|params| Fitting::usual(params.get(WIRING)).regularization)
        .logarithmic()
        .structural()
}

pub fn is_published(params: &Params) -> bool {
    params.get(WIRING) == Wiring::Published
}

pub fn fitting(params: &Params) -> Fitting {
    Fitting { sums: params.get(SUM_RANGE), regularization: params.get(REGULARIZATION) }
}

pub fn neurons_param(label: &'static str) -> Declaration<usize> {
    NEURONS
        .integer(label, PAPER_NEURONS, 1..=MOST_PER_ENSEMBLE)
        .help("The paper has 350 for a product. In the published wiring, sums have 4/7 as many.")
        .slider(4.0..=4000.0)
        .logarithmic()
        .structural()
}

pub fn neuron_count_readout() -> Readout {
    Readout::new("neuron_count", "neurons", "How many neurons are simulated. Direct mode has none.")
}

pub fn spike_rate_readout() -> Readout {
    Readout::new("spike_rate", "mean rate", "The mean firing rate of all neurons, filtered at 50 ms.")
        .unit("Hz")
}

/// An axis that holds the rates of all neurons in a `neuron`'s ensemble.
pub fn rate_axis(neuron: &Neuron) -> Axis {
    Axis::new("rate (Hz)", 0.0..=neuron.highest_rate() * 15.0 / 14.0)
}

/// The colour of a neuron's preferred direction in its ensemble's first two dimensions.
pub fn ink(neuron: &Neuron) -> Ink {
    match neuron.encoder()[..] {
        [x, y, ..] => Ink::Direction(y.atan2(x)),
        ref encoder => Ink::Direction(encoder[0].acos()),
    }
}

/// Up to `most` of `neurons`, evenly spread. An odd stride meets every diagonal encoder in turn.
pub fn sample(neurons: Range<usize>, most: usize) -> impl Iterator<Item = usize> {
    let stride = neurons.len().div_ceil(most) | 1;
    neurons.step_by(stride)
}

/// How often a `neuron` has spiked in the last step. `None` in rate mode.
pub fn spike_count(neuron: &Neuron) -> Option<usize> {
    neuron.membrane().map(|_| usize::from(neuron.spiked()))
}

/// One neuron's tuning along its preferred direction.
pub fn tuning_chart(neuron: &Neuron) -> Figure {
    Figure::chart("Tuning", Axis::new("share of range, along encoder", -1.0..=1.0), rate_axis(neuron))
        .with(Mark::curve(-1.0..=1.0, 120, |x| [x, neuron.tuning(x)], ink(neuron)).labelled("tuning"))
        .with(Mark::dots([[neuron.projection(), neuron.rate()]], Ink::Network).weight(1.6).labelled("now"))
}

/// How far a raster looks back.
#[derive(Clone, Copy)]
pub struct RasterSpan {
    columns: usize,
    /// How many steps a column lasts. Only one in so many of a neuron's spikes is shown, so no two share a column.
    thinning: u8,
}

impl RasterSpan {
    /// A span of 80 ms, with every spike shown.
    pub const BRIEF: Self = Self { columns: 80, thinning: 1 };
    /// A span of four seconds, over which rates can be seen to follow a movement.
    pub const LONG: Self = Self { columns: 160, thinning: 25 };
}

/// The recent spikes of a sample of neurons.
#[derive(Clone)]
pub struct Raster {
    neurons: Arc<[usize]>,
    /// The number of neurons that the sample was taken from.
    sampled_from: usize,
    span: RasterSpan,
    /// The columns, oldest first. Each has a bit for each row, set where a spike is shown.
    spikes: VecDeque<u64>,
    /// The steps that the newest column has lasted.
    steps: u8,
    /// How many spikes each neuron has fired since the last one that is shown.
    skipped: [u8; RASTER_ROWS],
    /// Each neuron's steady rate in hertz, which only a long span records.
    rates: Option<Trace>,
}

impl Raster {
    /// An empty raster of a sample from `among` these neurons. Rows are grouped by ensemble and encoder, and
    /// ordered by threshold.
    pub fn new(simulator: &Simulator, among: Range<usize>, span: RasterSpan) -> Self {
        let mut neurons: Vec<usize> = sample(among.clone(), RASTER_ROWS).collect();
        neurons.sort_by_cached_key(|&index| {
            simulator.neuron(index).map(|neuron| {
                let signs: Vec<i64> = neuron.encoder().iter().map(|e| e.signum() as i64).collect();
                (neuron.ensemble().start, signs.clone(), -signs[0] * neuron.tuning(0.0) as i64)
            })
        });
        let skipped = [0; RASTER_ROWS];
        let seconds = span.columns as f64 * f64::from(span.thinning) * STEP;
        let rates = (span.thinning > 1).then(|| Trace::new(seconds, 80, STEP));
        Self {
            neurons: neurons.into(),
            sampled_from: among.len(),
            span,
            spikes: VecDeque::new(),
            steps: 0,
            skipped,
            rates,
        }
    }

    pub fn record(&mut self, simulator: &Simulator) {
        let mut bits = if self.steps == 0 { 0 } else { self.spikes.pop_back().unwrap_or(0) };
        self.steps = (self.steps + 1) % self.span.thinning;
        for (row, (&index, skipped)) in self.neurons.iter().zip(&mut self.skipped).enumerate() {
            if simulator.neuron(index).is_some_and(|neuron| neuron.spiked()) {
                *skipped = (*skipped + 1) % self.span.thinning;
                bits |= u64::from(*skipped == 0) << row;
            }
        }
        if self.spikes.len() == self.span.columns {
            self.spikes.pop_front();
        }
        self.spikes.push_back(bits);
        if let Some(rates) = &mut self.rates {
            rates.record(|| {
                self.neurons.iter().map(|index| simulator.neuron(*index).map_or(0.0, |neuron| neuron.rate()))
            });
        }
    }

    /// An image of each row's rate less its own mean. A movement changes rates far less than they differ between
    /// neurons.
    fn changes(&self) -> Option<Mark> {
        let rows = 0.5..=self.neurons.len() as f64 + 0.5;
        let mut image =
            self.rates.as_ref()?.image(rows, Scale::Diverging { limit: 100.0 }, "rate − mean (Hz)");
        for row in image.values.chunks_mut(image.columns.max(1)) {
            let mean = row.iter().sum::<f32>() / row.len() as f32;
            row.iter_mut().for_each(|rate| *rate -= mean);
        }
        Some(Mark::image(image))
    }

    /// The heap that the raster holds once it is full.
    pub fn memory(&self) -> Memory {
        let spikes = size_of::<u64>() * self.span.columns;
        Memory {
            state: spikes + self.rates.as_ref().map_or(0, Trace::bytes),
            shared: bytes_of(&self.neurons),
        }
    }

    /// A chart of the spikes, or in rate mode of the rates. The `subject` ends its title.
    pub fn figure(&self, subject: &str, simulator: &Simulator) -> Figure {
        let rows = self
            .neurons
            .iter()
            .zip(1_u32..)
            .filter_map(|(&index, row)| Some((index, f64::from(row), simulator.neuron(index)?)));
        let axis = Axis::new("sampled neuron", 0.0..=self.neurons.len() as f64 + 1.0);
        let note = format!("{} of {} neurons, coloured by encoder", self.neurons.len(), self.sampled_from);
        if let Some(first) = simulator.neuron(0).filter(|neuron| neuron.membrane().is_none()) {
            let dots = rows.map(|(index, row, neuron)| (index, [row, neuron.rate()], ink(&neuron)));
            return Figure::chart(format!("Rates{subject}"), axis, rate_axis(&first))
                .with(Mark::neurons(dots, Symbol::Disc))
                .with_note(note);
        }
        let (unit, note) = match self.span.thinning {
            1 => (TimeUnit::Milliseconds, note),
            thinning => (
                TimeUnit::Seconds,
                format!("A tick is {thinning} spikes. Red: a neuron fires above its mean rate."),
            ),
        };
        let time_of = |age: usize| -(age as f64) * f64::from(self.span.thinning) * STEP * unit.per_second();
        let ticks = rows.flat_map(|(index, row, neuron)| {
            let ink = if self.rates.is_some() { Ink::Neutral } else { ink(&neuron) };
            let steps = self.spikes.iter().rev().enumerate();
            let spikes = steps.filter(move |(_, bits)| *bits >> (row as u32 - 1) & 1 == 1);
            spikes.map(move |(age, _)| (index, [time_of(age), row], ink))
        });
        let ticks: Vec<_> = ticks.collect();
        let radii = vec![0.5; ticks.len()];
        let time = Axis::before_now(-time_of(self.span.columns), unit);
        Figure::chart(format!("Spikes{subject}"), time, axis)
            .with_all(self.changes())
            .with(Mark::neurons(ticks, Symbol::Tick).sized(radii))
            .with_note(note)
    }
}
