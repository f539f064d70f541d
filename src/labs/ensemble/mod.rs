//! One ensemble of spiking neurons, and the arithmetic that is built from it (DeWolf 2009).

mod design;
mod errors;
mod figures;
mod formula;
mod params;
mod simulation;
mod spike_log;
#[cfg(test)]
mod tests;

use self::figures::{accuracy, dynamics, neurons};
use self::simulation::EnsembleLab;
use super::common::spiking;
use super::{Blueprint, FigureEntry, Guide, Lab, PageEntry, Readout, ReadoutEntry, TableEntry};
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
        inspect: neurons::inspect,
        grips: &[],
        tables: TABLES,
    })
}

const GUIDE: Guide = Guide {
    about: "Each neuron turns a value x into a current, and spikes when its voltage reaches \
                 1. A weighted sum of the filtered spikes gives back x, or any function of it.",
    equations: &["J_{i} = α_{i} e_{i}·x + b_{i}", "τ dv_{i}/dt = J_{i} − v_{i}", "f(x) ≈ Σ d_{i} a_{i}(x)"],
};

const OUTPUT: FigureEntry<EnsembleLab> = FigureEntry::new("output", neurons::output);
const TUNING: FigureEntry<EnsembleLab> = FigureEntry::optional("tuning", neurons::tuning);
const RASTER: FigureEntry<EnsembleLab> = FigureEntry::new("raster", neurons::raster);
const VOLTAGE: FigureEntry<EnsembleLab> = FigureEntry::new("voltage", neurons::voltage);
const FUNCTION: FigureEntry<EnsembleLab> = FigureEntry::optional("function", accuracy::function);
const SCALING: FigureEntry<EnsembleLab> =
    FigureEntry::new("scaling", accuracy::scaling).waits_for(|lab| lab.errors_by_size.work());
const WEIGHTED: FigureEntry<EnsembleLab> = FigureEntry::optional("weighted", accuracy::weighted);
const HARDINESS: FigureEntry<EnsembleLab> =
    FigureEntry::new("hardiness", accuracy::hardiness).waits_for(|lab| lab.errors_by_regularization.work());
const PORTRAIT: FigureEntry<EnsembleLab> = FigureEntry::optional("portrait", dynamics::portrait);

const PAGES: &[PageEntry<EnsembleLab>] = &[
    PageEntry::new("Dynamics", &[PORTRAIT.at(0..4, 0..2), OUTPUT.at(4..7, 0..1), RASTER.at(4..7, 1..2)])
        .when(|lab| lab.design.is_recurrent() && lab.mode != Mode::Direct),
    PageEntry::new("Dynamics", &[PORTRAIT.at(0..1, 0..1), OUTPUT.at(1..2, 0..1)])
        .when(|lab| lab.design.is_recurrent() && lab.mode == Mode::Direct),
    PageEntry::new(
        "Neurons",
        &[TUNING.at(0..1, 0..1), RASTER.at(1..2, 0..1), OUTPUT.at(0..1, 1..2), VOLTAGE.at(1..2, 1..2)],
    )
    .when(|lab| lab.mode == Mode::Spiking),
    PageEntry::new("Neurons", &[TUNING.at(0..1, 0..1), RASTER.at(1..2, 0..1), OUTPUT.at(0..2, 1..2)])
        .when(|lab| lab.mode == Mode::Rate),
    PageEntry::new("Output", &[OUTPUT.at(0..1, 0..1)]).when(|lab| lab.mode != Mode::Rate),
    PageEntry::new("Accuracy", &[FUNCTION.at(0..1, 0..1), SCALING.at(1..2, 0..1)]).when(has_fitted_function),
    PageEntry::new("Sum", &[TUNING.at(0..2, 0..1), WEIGHTED.at(2..5, 0..2), OUTPUT.at(0..2, 1..2)])
        .when(has_fitted_function),
    PageEntry::new("Hardiness", &[HARDINESS.at(0..1, 0..2), FUNCTION.at(1..2, 0..1), OUTPUT.at(1..2, 1..2)])
        .when(has_fitted_function),
];

const TABLES: &[TableEntry<EnsembleLab>] =
    &[TableEntry::new("spikes", |lab: &EnsembleLab| Some(lab.spike_log.table()))
        .when(|lab| lab.mode == Mode::Spiking)];

fn has_fitted_function(lab: &EnsembleLab) -> bool {
    lab.mode != Mode::Direct && !lab.design.is_recurrent()
}

fn readouts() -> Vec<ReadoutEntry<EnsembleLab>> {
    vec![
        Readout::new("output", "decoded", "The result, decoded from the neurons and filtered at 50 ms.")
            .list(8)
            .ink(Ink::Network)
            .reads(|lab: &EnsembleLab| lab.simulator.probes().to_vec()),
        Readout::new(
            "exact",
            "exact",
            "The result without neurons. For a recurrent ensemble it is filtered as the output is.",
        )
        .list(8)
        .ink(Ink::Exact)
        .reads(|lab: &EnsembleLab| lab.exact.clone()),
        Readout::new("error", "error", "The distance between the decoded and the exact result.")
            .reads(EnsembleLab::error),
        Readout::new(
            "output_frequency",
            "frequency",
            "The oscillator's decoded turns a second, from 0.4 s after the last change.",
        )
        .unit("Hz")
        .ink(Ink::Network)
        .reads_if(|lab: &EnsembleLab| lab.is_oscillator().then(|| lab.measured_frequency())),
        spiking::neuron_count_readout().reads(|lab: &EnsembleLab| lab.simulator.neuron_count()),
        spiking::spike_rate_readout().reads(|lab: &EnsembleLab| lab.simulator.mean_rate()),
    ]
}
