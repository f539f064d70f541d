//! The diagram of the stages, and the neurons of the chosen one.

use crate::figure::{Axis, Card, Figure, Frame, Ink, Mark, Point, Shape, Symbol, round_above};
use crate::geometry::eye_head::Stage;
use crate::labs::Neuron;
use crate::labs::common::profiles::{Activity, tuning_in_chain};
use crate::labs::common::spiking::{sample, tuning_chart};
use crate::labs::reach::params::STAGE;
use crate::labs::reach::simulation::ReachLab;
use crate::models::visuomotor::Level;

pub(super) fn heading(level: Level) -> &'static str {
    match level {
        Level::Input => "seen by the eye",
        Level::Stage(Stage::Listing) => "Q_{L} Listing's law",
        Level::Stage(Stage::CounterRoll) => "Q_{OCR} counter-roll",
        Level::Stage(Stage::EyeOffset) => "Q_{EYET} eye offset",
        Level::Stage(Stage::HeadRotation) => "Q_{D} head rotation",
        Level::Stage(Stage::HeadOffset) => "Q_{HT} head offset",
        Level::Wrist => "into the wrist",
    }
}

pub fn stages(lab: &ReachLab) -> Figure {
    const HEIGHT: f64 = 0.82;
    let width = if lab.has_neurons() { 0.68 } else { 1.0 };
    let levels = lab.design.levels();
    let middle = |row: usize| (levels.len() - row) as f64 - 0.5;
    let card = |(row, &level): (usize, &Level)| {
        let vector = lab.network.vector(level).unwrap_or_default();
        let off = lab.situation.omitted.iter().any(|&stage| level == Level::Stage(stage));
        let (state, ink) = match (off, lab.network.is_overdriven(level)) {
            (true, _) => (", off", Ink::Neutral),
            (_, true) => (", over range", Ink::Warning),
            _ if level == Level::Input && lab.network.neurons_of(level).is_empty() => ("", Ink::Input),
            _ => ("", Ink::Network),
        };
        let numbers = format!("{:.1}, {:.1}, {:.1}", vector.x, vector.y, vector.z).replace('-', "−");
        let error = (vector - lab.exact(level)).norm();
        let card = Card {
            centre: [0.5 * width, middle(row)],
            size: [width, HEIGHT],
            text: format!("{}\n{numbers}\nerror {error:.2}{state}", heading(level)),
            selected: level == lab.shown,
            click: vec![STAGE.to(level)],
        };
        let values = [
            ("right (cm)", vector.x),
            ("ahead (cm)", vector.y),
            ("up (cm)", vector.z),
            ("error (cm)", error),
        ];
        values
            .into_iter()
            .fold(Mark::new(Shape::Card(card), ink), |mark, (quantity, value)| mark.valued(quantity, [value]))
    };
    let link =
        |row: usize| [middle(row - 1) - HEIGHT / 2.0, middle(row) + HEIGHT / 2.0].map(|y| [0.5 * width, y]);
    Figure::new("Stages (cm)", Frame::Diagram { size: [1.0, levels.len() as f64], equal: false })
        .with(Mark::arrows((1..levels.len()).map(link), Ink::Neutral))
        .with_all(levels.iter().enumerate().map(card))
        .with_all(levels.iter().enumerate().map(|(row, level)| neuron_dots(lab, *level, middle(row))))
}

/// A few of a level's neurons beside its card, lit by their rates.
fn neuron_dots(lab: &ReachLab, level: Level, middle: f64) -> Mark {
    const COLUMNS: usize = 7;
    const ROWS: usize = 4;
    /// The rate at which an ensemble's neuron is fully lit, in hertz.
    const BRIGHTEST: f64 = 400.0;
    let neurons = lab.network.neurons_of(level);
    let (rates, brightest, quantity): (Vec<(usize, f64)>, f64, &str) = match lab.network.population(level) {
        Some(population) => {
            let rates: Vec<f64> = population.rates().collect();
            let first = neurons.end - rates.len();
            let sampled = sample(0..rates.len(), COLUMNS * ROWS).map(|index| (first + index, rates[index]));
            (sampled.collect(), rates.iter().copied().fold(1e-3, f64::max), "rate")
        }
        None => {
            let rate = |index| Some((index, lab.network.simulator()?.neuron(index)?.rate()));
            (sample(neurons, COLUMNS * ROWS).filter_map(rate).collect(), BRIGHTEST, "rate (Hz)")
        }
    };
    let dot = |(place, (neuron, rate)): (usize, &(usize, f64))| {
        let at = [0.73 + 0.042 * (place / ROWS) as f64, middle + 0.2 * ((place % ROWS) as f64 - 1.5)];
        (*neuron, at, if *rate > 0.0 { Ink::Activity(rate / brightest) } else { Ink::Faint })
    };
    Mark::neurons(rates.iter().enumerate().map(dot), Symbol::Disc)
        .valued(quantity, rates.iter().map(|(_, rate)| *rate))
        .weight(1.25)
}

pub fn spikes(lab: &ReachLab) -> Figure {
    let neurons = lab.network.neurons_of(lab.shown);
    let subject = format!(": {}", heading(lab.shown));
    if let Some(population) = lab.network.population(lab.shown) {
        let activity = Activity::of(population, neurons.end - population.neuron_count());
        let angle = Axis::degrees("angle from the coded vector (°)", 0.0..=180.0);
        let coded = population.vector().try_normalize(0.0).unwrap_or(Point::y());
        return Figure::chart(
            format!("Rates{subject}"),
            angle,
            Axis::new("rate", 0.0..=round_above(activity.peak().max(1e-3))),
        )
        .with(activity.over_angle(&coded, None))
        .with_note(format!("the last {} of {} neurons", population.neuron_count(), neurons.len()));
    }
    match lab.network.simulator().zip(lab.rasters.as_ref()) {
        Some((simulator, rasters)) if !neurons.is_empty() => {
            rasters[lab.shown.index()].figure(&subject, simulator)
        }
        _ => Figure::new(format!("Spikes{subject}"), Frame::Diagram { size: [1.0, 1.0], equal: false })
            .with_note("This stage has no neurons here."),
    }
}

/// The tuning of the neuron with this index, in a gain field or in an ensemble.
pub fn inspect(lab: &ReachLab, neuron: Neuron) -> Option<Figure> {
    match lab.network.chain() {
        Some(chain) => tuning_in_chain(chain, neuron),
        None => Some(tuning_chart(&lab.network.simulator()?.neuron(neuron.overall)?)),
    }
}
