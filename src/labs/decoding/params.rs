//! The decoding lab's parameters. Angles stay in degrees, as the model takes them.

use nalgebra::Vector2;

use crate::geometry::sphere::wrapped;
use crate::labs::common::noise;
use crate::labs::{Grip, LabSettings};
use crate::models::inference::{Adaptation, Design, Prior, Shape, Variability};
use crate::param::{Key, Param, Params, choices};
use crate::{Error, Result};

pub const MOST_NEURONS: usize = 4096;

/// The most neurons with correlated noise. Factoring the covariance takes a time that grows with the cube of the
/// count, and each slider does it anew.
pub const MOST_CORRELATED: usize = 2048;

/// The width that a prior gets when its peak is first dragged, in degrees.
const FIRST_PRIOR_WIDTH: f64 = 15.0;

const STIMULUS: Key<f64> = Key::new("stimulus");
const NEURONS: Key<usize> = Key::new("neurons");
const TUNING: Key<TuningKind> = Key::new("tuning");
const FIRST_PREFERRED: Key<f64> = Key::new("first_preferred");
const WIDTH: Key<f64> = Key::new("width");
const PEAK: Key<f64> = Key::new("peak");
const BASELINE: Key<f64> = Key::new("baseline");
const WINDOW: Key<f64> = Key::new("window");
const NOISE: Key<NoiseKind> = Key::new("noise");
const SIGMA: Key<f64> = Key::new("sigma");
const CLIP: Key<bool> = Key::new("clip");
const CORRELATION: Key<f64> = Key::new("correlation");
const CORRELATION_LENGTH: Key<f64> = Key::new("correlation_length");
const JITTER: Key<f64> = Key::new("jitter");
const PRIOR_MEAN: Key<f64> = Key::new("prior_mean");
const PRIOR_WIDTH: Key<f64> = Key::new("prior_width");
const DELTA: Key<f64> = Key::new("delta");
const CUE_GAIN: Key<f64> = Key::new("cue_gain");
const CUE_CONFLICT: Key<f64> = Key::new("cue_conflict");
const ADAPTATION: Key<f64> = Key::new("adaptation");
const ADAPTOR: Key<f64> = Key::new("adaptor");
const AWARE: Key<bool> = Key::new("aware");
const PAIR: Key<Vector2<f64>> = Key::new("pair");
const TRIALS: Key<usize> = Key::new("trials");

#[derive(Clone, Copy, PartialEq)]
enum TuningKind {
    Bell,
    Cosine,
}

#[derive(Clone, Copy, PartialEq)]
enum NoiseKind {
    Poisson,
    Gaussian,
}

choices!(TuningKind { Bell => "bell", Cosine => "cosine" });
choices!(NoiseKind { Poisson => "poisson", Gaussian => "gaussian" });

pub const STIMULUS_PLACE: Grip<Settings> = Grip::new("stimulus", |_, at| vec![STIMULUS.to(on_axis(at.x))]);
pub const PRIOR_PEAK: Grip<Settings> = Grip::new("prior", |settings, at| {
    let width = settings.prior.map_or(FIRST_PRIOR_WIDTH, |prior| prior.width);
    vec![PRIOR_MEAN.to(on_axis(at.x)), PRIOR_WIDTH.to(width)]
});
pub const PRIOR_FLANK: Grip<Settings> = Grip::new("prior-width", |settings, at| {
    let mean = settings.prior.map_or(0.0, |prior| prior.mean);
    vec![PRIOR_WIDTH.to(wrapped(on_axis(at.x) - mean).abs().max(1.0))]
});
/// The grip of the second stimulus, whose point is measured from the first.
pub const SECOND_STIMULUS: Grip<Settings> = Grip::new("delta", |_, at| vec![DELTA.to(at.x)]);
pub const SECOND_CUE: Grip<Settings> =
    Grip::new("cue", |settings, at| vec![CUE_CONFLICT.to(wrapped(on_axis(at.x) - settings.stimulus))]);
pub const ADAPTOR_PLACE: Grip<Settings> = Grip::new("adaptor", |_, at| vec![ADAPTOR.to(on_axis(at.x))]);

/// Keeps a dragged `direction` within the axis, from −180° to 180°.
fn on_axis(direction: f64) -> f64 {
    direction.clamp(-180.0, 180.0)
}

fn is_gaussian(params: &Params) -> bool {
    params.get(NOISE) == NoiseKind::Gaussian
}

fn has_adapted(params: &Params) -> bool {
    params.get(ADAPTATION) > 0.0
}

pub fn declarations() -> Vec<Param> {
    [population(), variability(), tasks()].concat()
}

fn population() -> Vec<Param> {
    vec![
        STIMULUS.angle("stimulus", 20.0).symbol("s").help("The direction that is shown.").into(),
        NEURONS
            .integer("neurons", 64, 2..=MOST_NEURONS)
            .symbol("N")
            .help("The number of neurons. Their preferred directions are evenly spread.")
            .slider(4.0..=1024.0)
            .logarithmic()
            .structural()
            .into(),
        WIDTH
            .number("tuning width", 60.0, 5.0..=300.0)
            .unit("°")
            .slider(5.0..=180.0)
            .help("The full width of a tuning curve, at half of its height above the baseline.")
            .when(|params| params.get(TUNING) == TuningKind::Bell)
            .into(),
        PEAK.number("peak rate", 40.0, 0.0..=1000.0)
            .unit("Hz")
            .slider(0.0..=200.0)
            .help("What the preferred direction adds to the baseline.")
            .folded()
            .into(),
        BASELINE
            .number("baseline rate", 2.0, 0.0..=1000.0)
            .unit("Hz")
            .slider(0.0..=50.0)
            .help("The rate that every neuron has, whatever is shown.")
            .into(),
        WINDOW
            .number("window", 0.1, 0.0001..=100.0)
            .unit("s")
            .slider(0.002..=2.0)
            .logarithmic()
            .help("How long spikes are counted in a trial.")
            .into(),
        TUNING
            .choice("tuning curves")
            .help("A bell of any width, or a cosine that is cut off at zero, as in the cricket.")
            .folded()
            .into(),
        FIRST_PREFERRED
            .angle("first preference", 0.0)
            .help("What the first neuron prefers. Each next one prefers 360°/N more.")
            .folded()
            .into(),
    ]
}

fn variability() -> Vec<Param> {
    vec![
        NOISE
            .choice("noise")
            .worded(noise::WORDING)
            .help(
                "Independent Poisson counts, or Gaussian noise on the mean counts, which can be correlated.",
            )
            .into(),
        SIGMA
            .number("noise size", 1.0, 0.01..=1000.0)
            .symbol("σ")
            .slider(0.1..=10.0)
            .logarithmic()
            .help("The standard deviation of each count, with Gaussian noise.")
            .when(is_gaussian)
            .into(),
        CLIP.flag("no negative counts", false)
            .help("A count that Gaussian noise takes below zero is set to zero. The decoders and the bound do not allow for that.")
            .when(is_gaussian)
            .folded()
            .into(),
        CORRELATION
            .number("correlation", 0.0, 0.0..=0.99)
            .help("The correlation of close neighbours' Gaussian noise.")
            .when(is_gaussian)
            .into(),
        CORRELATION_LENGTH
            .number("correlation length", 60.0, 0.1..=100_000.0)
            .unit("°")
            .slider(2.0..=1000.0)
            .logarithmic()
            .help("The correlation falls by a factor of e over this difference in preferred direction.")
            .when(|params| is_gaussian(params) && params.get(CORRELATION) > 0.0)
            .into(),
        JITTER
            .number("jitter", 0.0, 0.0..=90.0)
            .unit("°")
            .slider(0.0..=20.0)
            .help("Each trial shakes the stimulus by this standard deviation. No decoder is told.")
            .into(),
        PAIR.vector("watched pair", [35.0, 50.0], -720.0..=720.0)
            .unit("°")
            .help("The Noise page follows the two neurons whose preferences are nearest to these.")
            .folded()
            .into(),
    ]
}

fn tasks() -> Vec<Param> {
    vec![
        PRIOR_WIDTH
            .number("prior's width", 0.0, 0.0..=720.0)
            .unit("°")
            .slider(0.0..=90.0)
            .help("About the prior's standard deviation. Zero means no prior, and under 0.1° counts as 0.1°.")
            .idle_on(&["Information", "Noise", "Two cues", "Two stimuli"]).into(),
        PRIOR_MEAN
            .angle("prior's mean", 0.0)
            .help("The direction that is expected before any spike.")
            .when(|params| params.get(PRIOR_WIDTH) > 0.0)
            .idle_on(&["Information", "Noise", "Two cues", "Two stimuli"]).into(),
        DELTA
            .number("second stimulus", 5.0, 0.0..=180.0)
            .symbol("Δ")
            .unit("°")
            .slider(0.0..=30.0)
            .help("How far beyond the stimulus the second one lies, which is to be told from it.")
            .idle_on(&["Trial", "Errors", "Information", "Noise", "Adaptation", "Two cues"]).into(),
        CUE_GAIN
            .number("second cue's gain", 0.3, 0.01..=10.0)
            .slider(0.03..=3.0)
            .logarithmic()
            .help("A second population sees a second cue. Its counts' means and variances are this many times as large.")
            .idle_on(&["Trial", "Errors", "Information", "Noise", "Adaptation", "Two stimuli"]).into(),
        CUE_CONFLICT
            .number("cue conflict", 20.0, -180.0..=180.0)
            .unit("°")
            .slider(-60.0..=60.0)
            .help("How far the second cue lies from the stimulus.")
            .folded()
            .into(),
        ADAPTATION
            .number("adaptation", 0.0, 0.0..=0.95)
            .help("The share of its gain that the neuron which prefers the adaptor has lost. Others lose as they respond to it.")
            .into(),
        ADAPTOR.angle("adaptor", 0.0).help("The direction that was stared at.").when(has_adapted).into(),
        AWARE
            .flag("decoder is aware", false)
            .help("Whether the likelihood uses the adapted tuning curves, or still the old ones.")
            .when(has_adapted)
            .idle_on(&["Noise"]).into(),
        TRIALS
            .integer("trials", 10_000, 1..=1_000_000)
            .slider(100.0..=100_000.0)
            .logarithmic()
            .help("How many trials are decoded. Every change starts them again, and a run ends after the last.")
            .folded()
            .into(),
    ]
}

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    pub design: Design,
    /// The direction that is shown, from −180° to 180°.
    pub stimulus: f64,
    pub jitter: f64,
    pub prior: Option<Prior>,
    pub delta: f64,
    pub cue_gain: f64,
    pub cue_conflict: f64,
    /// Whether the observer knows of the adaptation.
    pub is_aware: bool,
    /// The indices of the two watched neurons, which are never the same.
    pub pair: [usize; 2],
    pub trials: usize,
}

impl LabSettings for Settings {
    fn read(params: &Params) -> Result<Self> {
        let design = read_design(params);
        if design.is_correlated() && design.neurons > MOST_CORRELATED {
            return Err(Error::input(format!(
                "with {CORRELATION} above 0, {NEURONS} must be at most {MOST_CORRELATED}, not {}: \
                 the covariance would be too large to factor",
                design.neurons
            )));
        }
        let width = params.get(PRIOR_WIDTH);
        let prior = Prior { mean: wrapped(params.get(PRIOR_MEAN)), width: width.max(0.1) };
        let first = design.nearest(params.get(PAIR).x);
        let second = design.nearest(params.get(PAIR).y);
        Ok(Self {
            design,
            stimulus: wrapped(params.get(STIMULUS)),
            jitter: params.get(JITTER),
            prior: (width > 0.0).then_some(prior),
            delta: params.get(DELTA),
            cue_gain: params.get(CUE_GAIN),
            cue_conflict: params.get(CUE_CONFLICT),
            is_aware: params.get(AWARE),
            pair: [first, if second == first { (first + 1) % design.neurons } else { second }],
            trials: params.get(TRIALS),
        })
    }
}

fn read_design(params: &Params) -> Design {
    let shape = match params.get(TUNING) {
        TuningKind::Bell => Shape::Bell { width: params.get(WIDTH) },
        TuningKind::Cosine => Shape::Cosine,
    };
    let variability = match params.get(NOISE) {
        NoiseKind::Poisson => Variability::Poisson,
        NoiseKind::Gaussian => Variability::Gaussian {
            sigma: params.get(SIGMA),
            correlation: params.get(CORRELATION),
            length: params.get(CORRELATION_LENGTH),
        },
    };
    Design {
        neurons: params.get(NEURONS),
        first_preferred: params.get(FIRST_PREFERRED),
        shape,
        peak: params.get(PEAK),
        baseline: params.get(BASELINE),
        window: params.get(WINDOW),
        variability,
        is_clipped: is_gaussian(params) && params.get(CLIP),
        adaptation: Adaptation { adaptor: wrapped(params.get(ADAPTOR)), depth: params.get(ADAPTATION) },
    }
}
