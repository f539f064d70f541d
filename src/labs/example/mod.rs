//! A ring of neurons, read out in two ways.

mod figures;
mod params;
mod simulation;
#[cfg(test)]
mod tests;

use self::simulation::CompassLab;
use crate::figure::Ink;
use crate::labs::{Blueprint, FigureEntry, Guide, Lab, PageEntry, Readout, ReadoutEntry};

pub fn lab() -> Lab {
    Lab::from(Blueprint {
        name: "compass",
        title: "A compass of neurons",
        paper: "An example",
        dt: simulation::DT,
        opening: "compass-sweep",
        guide: GUIDE,
        params: params::declarations(),
        readouts: readouts(),
        pages: PAGES,
        inspect: figures::inspect,
        grips: &[params::NEEDLE],
        tables: &[],
    })
}

const GUIDE: Guide = Guide {
    about: "Each neuron fires by the cosine between the heading and its own direction.",
    equations: &["f_{i} = max(cos(θ − θ_{i}), 0)"],
};

const RING: FigureEntry<CompassLab> = FigureEntry::new("ring", figures::ring);

const PAGES: &[PageEntry<CompassLab>] = &[PageEntry::new("Compass", &[RING.at(0..1, 0..1)])];

fn readouts() -> Vec<ReadoutEntry<CompassLab>> {
    vec![
        Readout::new("decoded", "decoded heading", "The heading that the decoder reads from the rates.")
            .unit("°")
            .ink(Ink::Network)
            .undefined("silent")
            .reads(|lab: &CompassLab| lab.decoded().map(f64::to_degrees)),
    ]
}
