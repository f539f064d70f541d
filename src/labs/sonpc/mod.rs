//! A robot's vision and motor codes organize themselves (Zhou, Dudek & Shi).

mod charts;
mod codes;
mod export;
mod params;
mod robot;
mod simulation;
mod source;
mod table;
#[cfg(test)]
mod tests;

use super::{Guide, Lab, Readout};
use crate::figure::Ink;
use crate::models::sonpc::MOST_DIMENSIONS;

pub fn lab() -> Lab {
    Lab {
        name: "sonpc",
        title: "Self-organizing codes",
        paper: "Zhou, Dudek & Shi",
        // One step is one sample. At normal speed each can be followed by eye.
        dt: 0.25,
        params: params::declare(),
        readouts: readouts(),
        guide: Guide {
            about: "The arm moves at random and the camera follows its hand. In each population the most \
                    active neuron and its neighbours adapt their tuning to the sample. Hebbian weights \
                    then join the two.",
            equations: &[
                "a_{i} ∝ N(x | m_{i}, Σ_{i})",
                "Δm_{i} = α h_{wi} d,  d = x − m_{i}",
                "ΔΣ_{i} = α h_{wi} (d d^{T} − Σ_{i})",
                "Δw_{ij} = η a_{m}(i) a_{v}(j)",
            ],
            things_to_try: &[
                "Follow a few samples, then press To end.",
                "Drag the target.",
                "Drag the camera, and learn on.",
                "Turn reflection off and restart.",
            ],
        },
        check: params::check,
        build: simulation::build,
    }
}

fn readouts() -> Vec<Readout> {
    vec![
        Readout::new("samples", "samples", "How many samples have been learned."),
        Readout::new(
            "mse",
            "MSE",
            "The squared error of the commanded posture, summed over the joints and averaged over 1600 \
             even test postures, in degrees². For a table: over every fifth row, in its own units.",
        )
        .ink(Ink::Network),
        Readout::new("mse_centre", "centre", "The MSE within the middle half of every joint's range."),
        Readout::new("mse_border", "border", "The MSE within a twentieth of the range from a joint's limit."),
        Readout::new("rmse", "RMSE", "The root of the MSE, in degrees or in the table's motor units."),
        Readout::new(
            "target_error",
            "miss",
            "How far the commanded posture leaves the hand from the target. A table has no arm.",
        )
        .unit("cm")
        .undefined("none"),
        Readout::new("command", "command", "The motor coordinates decoded for the target (eq. 13).")
            .list(MOST_DIMENSIONS)
            .hidden(),
        Readout::new(
            "mse_by_distance",
            "MSE by distance",
            "The MSE in ten bands from the centre of the motor range to its border, if each has test points.",
        )
        .list(10)
        .hidden(),
        Readout::new(
            "quantization_error",
            "quantization error",
            "The mean distance from a test point to the nearest mean, as a share of the range, averaged \
             over both codes.",
        )
        .hidden(),
        Readout::new(
            "topographic_error",
            "topographic error",
            "The share of test points whose two nearest means do not touch on the lattice, by a side or a \
             corner, averaged over both codes.",
        )
        .percent()
        .hidden(),
        Readout::new(
            "folded",
            "folded cells",
            "The share of lattice cells that are turned over, in the worse code. An untangled map has none.",
        )
        .percent()
        .hidden(),
    ]
}
