//! One ensemble of spiking neurons, and the arithmetic that is built from it (DeWolf 2009).

mod figures;
mod params;
mod simulation;
#[cfg(test)]
mod tests;

use self::simulation::EnsembleLab;
use super::common::spiking;
use super::{Blueprint, FigureEntry, Guide, Lab, PageEntry, Readout, ReadoutEntry};
use crate::figure::Ink;
use crate::models::nef::{Mode, STEP};

pub fn lab() -> Lab {
    Lab::from(Blueprint {
        name: "ensemble",
        title: "Spiking ensembles",
        paper: spiking::PAPER,
        dt: STEP,
        opening: "ensemble-follows-a-value",
        guide: GUIDE,
        params: params::declarations(),
        readouts: readouts(),
        pages: PAGES,
        grips: &[],
        tables: &[],
    })
}

const GUIDE: Guide = Guide {
    about: "Each neuron turns a value x into a current, and spikes when its voltage reaches \
                 1. A weighted sum of the filtered spikes gives back x, or any function of it.",
    equations: &["J_{i} = α_{i} e_{i}·x + b_{i}", "τ dv_{i}/dt = J_{i} − v_{i}", "f(x) ≈ Σ d_{i} a_{i}(x)"],
    things_to_try: &[
        "Take the neurons down to 8.",
        "Push a beyond the range.",
        "Multiply two small numbers in the published wiring.",
    ],
};

const OUTPUT: FigureEntry<EnsembleLab> = FigureEntry::new("output", figures::output);
const TUNING: FigureEntry<EnsembleLab> = FigureEntry::optional("tuning", figures::tuning);
const RASTER: FigureEntry<EnsembleLab> = FigureEntry::new("raster", figures::raster);
const VOLTAGE: FigureEntry<EnsembleLab> = FigureEntry::new("voltage", figures::voltage);
const FUNCTION: FigureEntry<EnsembleLab> = FigureEntry::optional("function", figures::function);
const SCALING: FigureEntry<EnsembleLab> =
    FigureEntry::new("scaling", figures::scaling).waits_for(|lab| lab.errors_by_size.work());

const PAGES: &[PageEntry<EnsembleLab>] = &[
    PageEntry::new(
        "Neurons",
        &[TUNING.at(0..1, 0..1), RASTER.at(1..2, 0..1), OUTPUT.at(0..1, 1..2), VOLTAGE.at(1..2, 1..2)],
    )
    .when(|lab| lab.mode == Mode::Spiking),
    PageEntry::new("Neurons", &[TUNING.at(0..1, 0..1), RASTER.at(1..2, 0..1), OUTPUT.at(0..2, 1..2)])
        .when(|lab| lab.mode == Mode::Rate),
    PageEntry::new("Output", &[OUTPUT.at(0..1, 0..1)]).when(|lab| lab.mode != Mode::Rate),
    PageEntry::new("Accuracy", &[FUNCTION.at(0..1, 0..1), SCALING.at(1..2, 0..1)])
        .when(|lab| lab.mode != Mode::Direct),
];

fn readouts() -> Vec<ReadoutEntry<EnsembleLab>> {
    vec![
        Readout::new("output", "decoded", "The result, decoded from the neurons and filtered at 50 ms.")
            .list(8)
            .ink(Ink::Network)
            .reads(|lab: &EnsembleLab| lab.simulator.probes().to_vec()),
        Readout::new("exact", "exact", "The result without neurons.")
            .list(8)
            .ink(Ink::Exact)
            .reads(|lab: &EnsembleLab| lab.exact.clone()),
        Readout::new("error", "error", "The distance between the decoded and the exact result.")
            .reads(EnsembleLab::error),
        spiking::neuron_count_readout().reads(|lab: &EnsembleLab| lab.simulator.neuron_count()),
        spiking::spike_rate_readout().reads(|lab: &EnsembleLab| lab.simulator.mean_rate()),
    ]
}
