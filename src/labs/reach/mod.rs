//! From eye to shoulder in spiking neurons (DeWolf 2009).

mod figures;
mod params;
mod simulation;
#[cfg(test)]
mod tests;

use self::simulation::ReachLab;
use super::common::spiking;
use super::{Blueprint, FigureEntry, Guide, Lab, PageEntry, Readout, ReadoutEntry};
use crate::figure::Ink;
use crate::models::nef::{STEP, Simulator};
use crate::models::visuomotor::Level;

pub fn lab() -> Lab {
    Lab::from(Blueprint {
        name: "reach",
        title: "From eye to shoulder",
        paper: spiking::PAPER,
        dt: STEP,
        opening: "reach-same-target",
        guide: GUIDE,
        params: params::declarations(),
        readouts: readouts(),
        pages: PAGES,
        inspect: figures::stages::inspect,
        grips: &[params::GAZE_TIP, params::GAZE_ANGLES, params::TARGET_PLACE, params::HAND_PLACE],
        tables: &[],
    })
}

const GUIDE: Guide = Guide {
    about: "The eye sees hand and target, but the arm moves from the shoulder. Five stages \
                 undo the turns and offsets of eye and head. Each is a dual quaternion Q, and \
                 neurons do the multiplying. The tuned wiring is given each Q ready-made.",
    equations: &["R′ = Q R Q̄", "Q = Q_{HT} Q_{D} Q_{EYET} Q_{OCR} Q_{L}"],
};

const SCENE: FigureEntry<ReachLab> = FigureEntry::new("scene", figures::scene::scene);
const SEEN: FigureEntry<ReachLab> = FigureEntry::new("seen", figures::scene::seen);
const EYE: FigureEntry<ReachLab> = FigureEntry::new("eye", figures::scene::eye);
const STAGES: FigureEntry<ReachLab> = FigureEntry::new("stages", figures::stages::stages);
const SPIKES: FigureEntry<ReachLab> = FigureEntry::new("spikes", figures::stages::spikes);
const TRACE: FigureEntry<ReachLab> = FigureEntry::new("trace", figures::charts::trace);
const MISS: FigureEntry<ReachLab> = FigureEntry::new("miss", figures::charts::miss);
const MAP: FigureEntry<ReachLab> = FigureEntry::new("map", figures::charts::map);
const FRONT: FigureEntry<ReachLab> = FigureEntry::new("front", figures::charts::from_behind);
const ABOVE: FigureEntry<ReachLab> = FigureEntry::new("above", figures::charts::from_above);

const PAGES: &[PageEntry<ReachLab>] = &[
    PageEntry::new("Reach", &[SCENE.at(0..9, 0..2), SEEN.at(9..16, 0..1), SPIKES.at(9..16, 1..2)])
        .when(ReachLab::has_neurons),
    PageEntry::new("Reach", &[SCENE.at(0..9, 0..3), SEEN.at(9..16, 0..2), EYE.at(9..16, 2..3)])
        .when(|lab| !lab.has_neurons()),
    PageEntry::new(
        "Stages",
        &[SPIKES.at(0..5, 0..2), STAGES.at(5..8, 0..3), TRACE.at(0..5, 2..4), EYE.at(5..8, 3..4)],
    )
    .when(ReachLab::has_neurons),
    PageEntry::new("Stages", &[SCENE.at(0..5, 0..1), STAGES.at(5..8, 0..1)]).when(|lab| !lab.has_neurons()),
    PageEntry::new("Omissions", &[SCENE.at(0..1, 0..1), MAP.at(1..2, 0..1)]),
    PageEntry::new("Scatter", &[FRONT.at(0..1, 0..2), ABOVE.at(1..2, 0..2), MISS.at(0..2, 2..3)]),
];

fn readouts() -> Vec<ReadoutEntry<ReachLab>> {
    let vector = |name, label, help| Readout::new(name, label, help).list(3).unit("cm");
    vec![
        vector(
            "output",
            "decoded",
            "The shoulder-centred vector, decoded from the neurons and filtered at 50 ms.",
        )
        .ink(Ink::Network)
        .reads(ReachLab::output),
        vector(
            "exact",
            "exact",
            "The shoulder-centred vector without neurons or noise, and with every stage.",
        )
        .ink(Ink::Exact)
        .reads(|lab: &ReachLab| lab.exact(Level::SHOULDER)),
        Readout::new("error_cm", "error", "The distance between the decoded and the exact vector.")
            .unit("cm")
            .reads(|lab: &ReachLab| (lab.output() - lab.exact(Level::SHOULDER)).norm()),
        spiking::neuron_count_readout().reads(|lab: &ReachLab| lab.network.neuron_count()),
        spiking::spike_rate_readout()
            .reads(|lab: &ReachLab| lab.network.simulator().map(Simulator::mean_rate)),
        Readout::new("delay", "delay", "The time that the output took to cover 90% of its last jump.")
            .unit("s")
            .reads(|lab: &ReachLab| lab.delay),
        Readout::new("scatter_cm", "scatter", "The RMS distance of the trials' end points from their mean.")
            .unit("cm")
            .hidden()
            .reads(ReachLab::scatter),
        Readout::new("torsion", "eye torsion", "The eye's twist about its line of sight.")
            .unit("°")
            .hidden()
            .reads(|lab: &ReachLab| lab.situation.command.linkage.torsion().to_degrees()),
        vector("wrist_output", "decoded at the wrist", "The wrist-centred vector, decoded from the neurons.")
            .hidden()
            .reads_if(|lab: &ReachLab| lab.network.vector(Level::Wrist)),
        vector("wrist_exact", "exact at the wrist", "The wrist-centred vector without neurons.")
            .hidden()
            .reads_if(|lab: &ReachLab| lab.network.vector(Level::Wrist).map(|_| lab.exact(Level::Wrist))),
        Readout::new(
            "screw_axis",
            "screw axis",
            "The whole chain is one screw motion, about this direction.",
        )
        .list(3)
        .hidden()
        .reads_if(|lab: &ReachLab| Some(lab.screw()?.axis)),
        vector("screw_point", "screw point", "The point of the screw's axis that is nearest the origin.")
            .hidden()
            .reads_if(|lab: &ReachLab| Some(lab.screw()?.point)),
        Readout::new("screw_angle", "screw turn", "The screw's turn θ.")
            .unit("°")
            .hidden()
            .reads_if(|lab: &ReachLab| Some(lab.screw()?.angle.to_degrees())),
        Readout::new("screw_slide", "screw slide", "The screw's slide d along its axis.")
            .unit("cm")
            .hidden()
            .reads_if(|lab: &ReachLab| Some(lab.screw()?.slide)),
    ]
}
