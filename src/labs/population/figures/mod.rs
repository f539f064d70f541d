//! The figures of the population lab, a file for each page.

pub mod activity;
pub mod layout;
pub mod projection;
pub mod votes;

use super::params::INPUT_TIP;
use super::simulation::PopulationLab;
use crate::figure::{Dash, Figure, Ink, Mark, activity_limit};
use crate::labs::Neuron;
use crate::labs::common::profiles::{self, Activity, decoded_arrow, note_silence};

/// The population's activity, with the noise on its rates.
fn observed(lab: &PopulationLab) -> Activity<'_> {
    Activity { population: &lab.population, rates: lab.rates().collect(), first: 0 }
}

/// The upper limit of the rate axes. It follows from the input alone, so that noise does not move the axes.
fn rate_limit(lab: &PopulationLab) -> f64 {
    let peak = lab.settings.amplitude + lab.settings.baseline.max(0.0);
    activity_limit(if lab.is_noisy() { 1.5 * peak } else { peak })
}

fn with_vectors(lab: &PopulationLab, figure: Figure) -> Figure {
    // One neuron makes no population, and its vector would only hide its vote.
    let decoded =
        (lab.population.neuron_count() > 1).then(|| decoded_arrow(lab.vector(), "population vector"));
    note_silence(figure, lab.vector())
        .with_all(decoded)
        .with(Mark::vector(lab.input(), Ink::Input).weight(0.8).dash(Dash::Dashed).labelled("input"))
        .with_handle(INPUT_TIP.handle(lab.input(), "tip of the input", Ink::Input))
}

/// The tuning of one neuron of the population, or of the ring that it projects to.
pub fn inspect(lab: &PopulationLab, Neuron { population, index, .. }: Neuron) -> Option<Figure> {
    if population > 0 {
        return profiles::tuning_in(lab.projection.as_ref()?, index);
    }
    Some(profiles::tuning(
        lab.space(),
        &lab.population.directions()[index],
        lab.settings.drive(),
        lab.rates().nth(index)?,
    ))
}
