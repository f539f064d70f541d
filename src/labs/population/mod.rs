//! One population of cosine-tuned neurons, and its population vector.

mod figures;
mod params;
mod simulation;
#[cfg(test)]
mod tests;

use self::simulation::PopulationLab;
use super::common::sauser;
use super::common::vectors::{amplitude_error_readout, angle_error_readout, components, decoded_readout};
use super::{Blueprint, FigureEntry, Guide, Lab, PageEntry, Readout, ReadoutEntry};
use crate::figure::Ink;
use crate::models::population::{Space, amplitude_error, angle_error_degrees, uniformity_error};

pub fn lab() -> Lab {
    Lab::from(Blueprint {
        name: "population",
        title: "Population vector",
        paper: sauser::PAPER,
        dt: sauser::DT,
        opening: "population-cosine-tuning",
        guide: GUIDE,
        params: params::declarations(),
        readouts: readouts(),
        pages: PAGES,
        inspect: figures::inspect,
        grips: &[params::INPUT_TIP, params::INPUT_AZIMUTH],
        tables: &[],
    })
}

const GUIDE: Guide = Guide {
    about: "Each neuron prefers a direction r, and fires by the cosine between r and the input. Let every \
            neuron vote for its own direction, as loudly as it fires, and the votes add up to the input.",
    equations: &[
        "u_{r} = β (r · r_{v}) + α",
        "f(u) = max(u, 0)",
        "P = ∮ f(u_{r}) r dr / κ(α, β)",
        "ε = ‖Σ r_{i}‖ / N",
    ],
};

const PROFILE: FigureEntry<PopulationLab> = FigureEntry::new("profile", figures::activity::profile);
const CURVE: FigureEntry<PopulationLab> = FigureEntry::new("curve", figures::activity::curve);
const KAPPA: FigureEntry<PopulationLab> = FigureEntry::new("kappa", figures::activity::kappa);
const SCATTER: FigureEntry<PopulationLab> = FigureEntry::new("scatter", figures::activity::scatter);
const DIRECTIONS: FigureEntry<PopulationLab> = FigureEntry::new("directions", figures::layout::directions);
const UNIFORMITY: FigureEntry<PopulationLab> = FigureEntry::new("uniformity", figures::layout::uniformity);
const BIAS: FigureEntry<PopulationLab> = FigureEntry::new("bias", figures::layout::bias);
const VOTES: FigureEntry<PopulationLab> = FigureEntry::new("votes", figures::votes::arrows);
const CHAIN: FigureEntry<PopulationLab> = FigureEntry::new("chain", figures::votes::head_to_tail);
const MAP: FigureEntry<PopulationLab> = FigureEntry::new("map", figures::activity::map);
const TUNING: FigureEntry<PopulationLab> = FigureEntry::new("tuning", figures::votes::tuning);
const PROJECTION: FigureEntry<PopulationLab> =
    FigureEntry::optional("projection", figures::projection::in_space);
const RING: FigureEntry<PopulationLab> = FigureEntry::optional("ring", figures::projection::from_above);

const PAGES: &[PageEntry<PopulationLab>] = &[
    PageEntry::new("Activity", &[PROFILE.at(0..3, 0..2), CURVE.at(3..5, 0..1), KAPPA.at(3..5, 1..2)])
        .when(|lab| !lab.is_noisy()),
    PageEntry::new("Activity", &[PROFILE.at(0..3, 0..2), CURVE.at(3..5, 0..1), SCATTER.at(3..5, 1..2)])
        .when(|lab| lab.is_noisy()),
    PageEntry::new("Directions", &[DIRECTIONS.at(0..1, 0..1), BIAS.at(1..2, 0..1)])
        .when(|lab| !lab.organizes_itself()),
    PageEntry::new(
        "Directions",
        &[DIRECTIONS.at(0..1, 0..2), UNIFORMITY.at(1..2, 0..1), BIAS.at(1..2, 1..2)],
    )
    .when(|lab| lab.organizes_itself()),
    PageEntry::new("Votes", &[VOTES.at(0..1, 0..2), CHAIN.at(1..2, 0..2), TUNING.at(0..2, 2..3)])
        .when(|lab| lab.space() == Space::Ring),
    PageEntry::new("Map", &[MAP.at(0..1, 0..1)]).when(|lab| lab.space() == Space::Sphere),
    PageEntry::new("Projection", &[PROJECTION.at(0..1, 0..1), RING.at(1..2, 0..1)])
        .when(|lab| lab.space() == Space::Sphere),
];

fn readouts() -> Vec<ReadoutEntry<PopulationLab>> {
    vec![
        Readout::new("exact", "input v", "The input vector.")
            .list(3)
            .ink(Ink::Input)
            .reads(|lab: &PopulationLab| components(lab.space(), Some(lab.input()))),
        decoded_readout("vector", "population vector P", "The vector decoded from the rates (eq. 5).")
            .reads(|lab: &PopulationLab| components(lab.space(), lab.vector())),
        amplitude_error_readout().reads(|lab: &PopulationLab| amplitude_error(&lab.vector()?, &lab.input())),
        angle_error_readout().reads(|lab: &PopulationLab| angle_error_degrees(&lab.vector()?, &lab.input())),
        Readout::new("kappa", "κ(α, β)", "The normalisation of Table 1. Zero for a silent population.")
            .reads(PopulationLab::kappa),
        Readout::new(
            "uniformity",
            "imbalance ε",
            "The length of the mean preferred direction. Zero is balanced.",
        )
        .reads(|lab: &PopulationLab| uniformity_error(lab.population.directions())),
        Readout::new("first_rate", "rate", "The first neuron's rate. On an even ring it prefers 0°.")
            .hidden()
            .reads(|lab: &PopulationLab| lab.rates().next()),
        Readout::new(
            "scatter",
            "scatter",
            "The RMS distance of the last 10 s of decoded vectors from their mean.",
        )
        .hidden()
        .reads(PopulationLab::scatter),
    ]
}
