//! One trial, from the tuning curves to the posterior.

use super::{
    DecodingLab, MOST_DOTS, count_axis, direction_ink, ink, label, profile, sample, stems, vertical_line,
    with_stimulus,
};
use crate::figure::{Axis, Dash, Figure, Image, Ink, Mark, Scale, Symbol, round_above, short_number};
use crate::geometry::sphere::wrapped;
use crate::labs::Neuron;
use crate::labs::common::profiles::angle_axis;
use crate::labs::decoding::params::{PRIOR_FLANK, PRIOR_PEAK};
use crate::labs::decoding::slow_trial::SlowTrial;
use crate::models::inference::{Decoder, LANES};

/// The most tuning curves that are drawn. More would be a blur.
const MOST_CURVES: usize = 16;

/// The most spikes that are drawn for one neuron in one slice of the window.
const MOST_IN_A_SLICE: usize = 3;

fn rate_axis(lab: &DecodingLab) -> Axis {
    Axis::new("rate (Hz)", 0.0..=round_above((1.12 * (lab.design().baseline + lab.design().peak)).max(1.0)))
}

fn rate_curve(lab: &DecodingLab, neuron: usize) -> Mark {
    let tuning = lab.setup.code.tuning(neuron);
    let point = |stimulus: f64| [stimulus, tuning(stimulus)[0] / lab.design().window];
    Mark::curve(-180.0..=180.0, 240, point, direction_ink(lab, neuron))
}

/// Where a neuron's tuning curve meets the stimulus.
fn present_rate(lab: &DecodingLab, neuron: usize) -> [f64; 2] {
    let stimulus = lab.settings().stimulus;
    [stimulus, lab.setup.code.tuning(neuron)(stimulus)[0] / lab.design().window]
}

pub fn tuning(lab: &DecodingLab) -> Figure {
    let neurons = sample(lab, MOST_CURVES);
    let dot = |&neuron: &usize| (neuron, present_rate(lab, neuron), direction_ink(lab, neuron));
    let title = match lab.design().neurons {
        all if all > neurons.len() => format!("Tuning curves, {} of {all}", neurons.len()),
        _ => "Tuning curves".to_owned(),
    };
    with_stimulus(lab, &title, angle_axis("stimulus"), rate_axis(lab))
        .with_all(neurons.iter().map(|&neuron| rate_curve(lab, neuron).weight(0.8)))
        .with(Mark::neurons(neurons.iter().map(dot), Symbol::Disc).weight(1.3))
}

/// The tuning curve of the neuron with this index, with its present rate marked.
pub fn inspect(lab: &DecodingLab, neuron: Neuron) -> Option<Figure> {
    let figure = Figure::chart("Tuning", angle_axis("stimulus"), rate_axis(lab))
        .with(rate_curve(lab, neuron.index).labelled("tuning"))
        .with(Mark::dots([present_rate(lab, neuron.index)], Ink::Input).weight(1.6).labelled("now"));
    Some(figure)
}

/// The spikes of the trial in slow motion. Time runs upwards, so that directions run as in the other figures.
pub fn spikes(lab: &DecodingLab) -> Figure {
    let trial = lab.slow_trial();
    let window = 1e3 * lab.design().window;
    let slice = window / LANES as f64;
    let time = Axis::new("into the trial (ms)", 0.0..=window);
    if !lab.is_poisson() {
        return Figure::chart("Counts building up", angle_axis("preferred direction"), time)
            .with(Mark::image(build_up(lab, &trial)));
    }
    let mut spikes = Vec::new();
    let neurons = sample(lab, MOST_DOTS);
    for &neuron in &neurons {
        for (index, count) in trial.slices[neuron][..trial.arrived].iter().enumerate() {
            let count = (*count as usize).min(MOST_IN_A_SLICE);
            let times = (0..count).map(|spike| slice * (index as f64 + (spike as f64 + 0.5) / count as f64));
            spikes
                .extend(times.map(|time| {
                    (neuron, [lab.design().preferred(neuron), time], direction_ink(lab, neuron))
                }));
        }
    }
    let weight = (60.0 / spikes.len().max(1) as f32).powf(0.25).clamp(0.4, 1.0);
    let now = slice * trial.arrived as f64;
    Figure::chart("One trial's spikes, slowed", angle_axis("preferred direction"), time)
        .with(Mark::line([[-180.0, now], [180.0, now]], Ink::Neutral).weight(0.6).labelled("now"))
        .with(Mark::neurons(spikes, Symbol::Disc).weight(weight))
}

/// An image of each count drifting to its final value, for Gaussian noise, which has no spikes.
fn build_up(lab: &DecodingLab, trial: &SlowTrial) -> Image {
    let design = lab.design();
    let neurons = sample(lab, MOST_DOTS);
    let mut values = vec![f32::NAN; LANES * neurons.len()];
    for (column, &neuron) in neurons.iter().enumerate() {
        let mut count = 0.0;
        for (row, gain) in trial.slices[neuron][..trial.arrived].iter().enumerate() {
            count += gain;
            values[row * neurons.len() + column] = count;
        }
    }
    let left = design.preferred(neurons[0]) - 180.0 / neurons.len() as f64;
    Image {
        columns: neurons.len(),
        values,
        x: left..=left + 360.0,
        y: 0.0..=1e3 * design.window,
        scale: Scale::Sequential { min: 0.0, max: round_above(design.highest_count().max(1.0)) },
        quantity: "count".to_owned(),
        neurons: None,
    }
}

pub fn counts(lab: &DecodingLab) -> Figure {
    let trial = lab.slow_trial();
    let answers = trial.answers(&lab.setup);
    let means = lab.setup.code.means(lab.settings().stimulus);
    let y = count_axis(lab, 1.0);
    let answer = |decoder: Decoder| {
        vertical_line(answers.of(decoder)[0].into(), &y, ink(decoder)).weight(1.1).labelled(label(decoder))
    };
    let total: f64 = (0..lab.design().neurons).map(|neuron| trial.count(neuron)).sum();
    let title = match total {
        _ if !lab.is_poisson() => "Counts so far".to_owned(),
        0.0 => "No spike yet, so no vector".to_owned(),
        1.0 => "Counts so far: 1 spike".to_owned(),
        _ => format!("Counts so far: {total} spikes"),
    };
    Figure::chart(title, angle_axis("preferred direction"), y.clone())
        .with_all([Decoder::Winner, Decoder::Vector].map(answer))
        .with_all(stems(lab, |neuron| trial.count(neuron), None))
        .with(
            profile(lab, |neuron| trial.exposure * means[neuron], Ink::Exact)
                .weight(0.7)
                .labelled("expected"),
        )
}

/// The curve exp(`logarithm`) over all directions, scaled to a height of 1: its line and its inside. It is drawn
/// finely about its `peak`.
pub fn filled_curve(logarithm: impl Fn(f64) -> f64, peak: f64, ink: Ink) -> [Mark; 2] {
    let near = (0..30).flat_map(|step| [-1.0, 1.0].map(|side| peak + side * 0.01 * 1.25_f64.powi(step)));
    let near = near.chain([peak]).filter(|direction| direction.abs() < 180.0);
    let mut directions: Vec<f64> = (-180..=180).map(f64::from).chain(near).collect();
    directions.sort_by(f64::total_cmp);
    let logarithms: Vec<f64> = directions.iter().map(|direction| logarithm(*direction)).collect();
    let highest = logarithms.iter().copied().fold(f64::MIN, f64::max);
    let points =
        || directions.iter().zip(&logarithms).map(|(x, logarithm)| [*x, (logarithm - highest).exp()]);
    [Mark::line(points(), ink).weight(1.2), Mark::band(points().map(|[x, y]| [x, 0.0, y]), ink)]
}

pub fn labelled([line, inside]: [Mark; 2], label: &str) -> [Mark; 2] {
    [line.labelled(label), inside]
}

pub fn likelihood_axis() -> Axis {
    Axis::new("scaled to a peak of 1", 0.0..=1.25)
}

pub fn belief(lab: &DecodingLab) -> Figure {
    let trial = lab.slow_trial();
    let answers = trial.answers(&lab.setup);
    let belief = trial.log_likelihood(&lab.setup);
    let peak = |decoder: Decoder| f64::from(answers.of(decoder)[0]);
    let likelihood =
        filled_curve(|stimulus| belief.log_at(stimulus), peak(Decoder::Likelihood), Ink::Network);
    let title = match peak(Decoder::Map) {
        best if best.is_nan() => "Which stimulus?".to_owned(),
        best => format!("Which stimulus? Best guess {}°", short_number(best)),
    };
    let figure = with_stimulus(lab, &title, angle_axis("stimulus"), likelihood_axis())
        .with_all(labelled(likelihood, label(Decoder::Likelihood)));
    let Some(prior) = lab.settings().prior else {
        let flat = Mark::line([[-180.0, 1.0], [180.0, 1.0]], Ink::Control).weight(0.7).dash(Dash::Dotted);
        let aside = wrapped(lab.settings().stimulus - 90.0);
        return figure.with(flat.labelled("no prior")).with_handle(PRIOR_PEAK.handle(
            [aside, 1.0],
            "prior",
            Ink::Control,
        ));
    };
    let posterior = filled_curve(
        |stimulus| belief.log_at(stimulus) + prior.log_at(stimulus),
        peak(Decoder::Map),
        ink(Decoder::Map),
    );
    let [prior_line, _] = filled_curve(|stimulus| prior.log_at(stimulus), prior.mean, Ink::Control);
    let flank = wrapped(prior.mean - prior.width.min(180.0));
    figure
        .with(prior_line.labelled("prior"))
        .with_all(labelled(posterior, label(Decoder::Map)))
        .with_handle(PRIOR_PEAK.handle([prior.mean, 1.0], "prior", Ink::Control))
        .with_handle(PRIOR_FLANK.handle([flank, prior.log_at(flank).exp()], "prior's width", Ink::Control))
}
