//! A recurrent population that holds a bump of activity, and multiplies with it.

mod circuit;
mod figures;
mod params;
mod past;
mod simulation;
mod stability;
#[cfg(test)]
mod tests;

use self::simulation::AttractorLab;
use super::common::sauser;
use super::common::stability::{BRANCH, SPECTRUM};
use super::common::vectors::{components, decoded_readout};
use super::{
    Blueprint, FigureEntry, Guide, JUMP, JUMP_GRIP, KICK, KICK_GRIP, Lab, PageEntry, Readout, ReadoutEntry,
};
use crate::figure::Ink;
use crate::models::attractor::Drift;
use crate::models::population::Space;

pub fn lab() -> Lab {
    let lab = Lab::from(Blueprint {
        name: "attractor",
        title: "Attractor network",
        paper: sauser::PAPER,
        dt: sauser::DT,
        opening: "attractor-memory",
        guide: GUIDE,
        params: params::declarations(),
        readouts: readouts(),
        pages: PAGES,
        inspect: figures::inspect,
        grips: &[params::INPUT_TIP, params::SECOND_TIP, params::UNIFORM_INPUT, params::DROP_POINT],
        tables: &[],
    });
    let grips = [&lab.grips[..], &[KICK_GRIP, JUMP_GRIP]].concat();
    Lab { as_circuit: Some(circuit::write), interventions: &[KICK, JUMP], grips, ..lab }
}

const GUIDE: Guide = Guide {
    about: "Neurons with like directions excite each other, and opposite ones inhibit. A uniform input h then \
            grows a bump in proportion to itself. A second layer keeps just that product.",
    equations: &[
        "τ du/dt = −u + ∮ w f(u′) dr′ + x",
        "w = γ (r · r′),  x = r · v + h",
        "β ≈ h/η + β_{v}/χ",
        "output ≈ h v/‖v‖",
    ],
};

const PROFILE: FigureEntry<AttractorLab> = FigureEntry::new("profile", figures::bump::profile);
const CURVE: FigureEntry<AttractorLab> = FigureEntry::new("curve", figures::bump::curve);
const MAP: FigureEntry<AttractorLab> = FigureEntry::new("map", figures::bump::map);
const HISTORY: FigureEntry<AttractorLab> = FigureEntry::new("history", figures::bump::history);
const FAMILY: FigureEntry<AttractorLab> = FigureEntry::new("family", figures::gain::family);
const AMPLITUDE: FigureEntry<AttractorLab> = FigureEntry::new("amplitude", figures::gain::amplitude);
const BLOCK: FigureEntry<AttractorLab> = FigureEntry::new("block", figures::layers::block);
const LAYERS: FigureEntry<AttractorLab> = FigureEntry::new("layers", figures::layers::subtraction);
const OUTPUT: FigureEntry<AttractorLab> = FigureEntry::new("output", figures::layers::output);
const WEIGHTS: FigureEntry<AttractorLab> = FigureEntry::new("weights", figures::weights::over_angle);
const MATRIX: FigureEntry<AttractorLab> = FigureEntry::new("matrix", figures::weights::matrix);
const DRIFT: FigureEntry<AttractorLab> = FigureEntry::optional("drift", figures::drift::trails);
const BASINS: FigureEntry<AttractorLab> = FigureEntry::optional("basins", figures::drift::basins);
const SPEED: FigureEntry<AttractorLab> = FigureEntry::optional("speed", figures::drift::distances);
const ACTIVITY: FigureEntry<AttractorLab> = FigureEntry::new("activity", figures::compass::activity);
const DIAL: FigureEntry<AttractorLab> = FigureEntry::new("dial", figures::compass::dial);
const ERROR: FigureEntry<AttractorLab> = FigureEntry::new("error", figures::compass::error);
const PATHS: FigureEntry<AttractorLab> = FigureEntry::optional("paths", figures::diffusion::paths);
const VARIANCE: FigureEntry<AttractorLab> = FigureEntry::optional("variance", figures::diffusion::variances);
const EIGENVALUES: FigureEntry<AttractorLab> =
    FigureEntry::new(SPECTRUM, |lab: &AttractorLab| lab.stability.spectrum(lab))
        .waits_for(|lab| lab.stability.spectrum_work(lab));
const MODES: FigureEntry<AttractorLab> =
    FigureEntry::new("modes", stability::modes).waits_for(|lab| lab.stability.spectrum_work(lab));
const FIXED_POINTS: FigureEntry<AttractorLab> = FigureEntry::with_variants(
    BRANCH,
    |lab, arguments| lab.stability.branch(lab, arguments),
    |lab, arguments| lab.stability.branch_work(lab, arguments),
);

const PAGES: &[PageEntry<AttractorLab>] = &[
    PageEntry::new("Bump", &[PROFILE.at(0..3, 0..2), CURVE.at(3..5, 0..1), HISTORY.at(3..5, 1..2)]),
    PageEntry::new("Map", &[MAP.at(0..1, 0..1)]).when(|lab| lab.space() == Space::Sphere),
    PageEntry::new("Gain", &[FAMILY.at(0..1, 0..1), AMPLITUDE.at(1..2, 0..1)]),
    PageEntry::new("Two layers", &[BLOCK.at(0..1, 0..1), OUTPUT.at(1..2, 0..3), LAYERS.at(0..1, 1..3)]),
    PageEntry::new("Weights", &[WEIGHTS.at(0..1, 0..1), MATRIX.at(1..2, 0..1)]),
    PageEntry::new("Over time", &[PROFILE.at(0..1, 0..1), ACTIVITY.at(1..2, 0..1)]),
    PageEntry::new(COMPASS_PAGE, &[DIAL.at(0..1, 0..5), ACTIVITY.at(1..2, 0..3), ERROR.at(1..2, 3..5)])
        .when(|lab| lab.space() == Space::Ring),
    PageEntry::new(DIFFUSION_PAGE, &[PATHS.at(0..1, 0..1), VARIANCE.at(0..1, 1..2)])
        .when(|lab| lab.diffusion.is_some()),
    PageEntry::new(DRIFT_PAGE, &[DRIFT.at(0..3, 0..1), SPEED.at(3..5, 0..1)])
        .when(|lab| lab.has_drift() && lab.space() == Space::Ring),
    PageEntry::new(DRIFT_PAGE, &[DRIFT.at(0..3, 0..2), BASINS.at(3..5, 0..1), SPEED.at(3..5, 1..2)])
        .when(|lab| lab.has_drift() && lab.space() == Space::Sphere),
    PageEntry::new("Stability", &[EIGENVALUES.at(0..1, 0..1), MODES.at(1..2, 0..1)]),
    PageEntry::new("Branch", &[FIXED_POINTS.at(0..3, 0..1), PROFILE.at(3..5, 0..1)]),
];

const DRIFT_PAGE: &str = "Drift";
const COMPASS_PAGE: &str = "Compass";
const DIFFUSION_PAGE: &str = "Diffusion";

/// The pages that have readouts of their own. Drift and Diffusion show copies, of which the main network's readouts say
/// nothing.
const SPECIAL_PAGES: &[&str] = &[DRIFT_PAGE, DIFFUSION_PAGE, COMPASS_PAGE];

fn readouts() -> Vec<ReadoutEntry<AttractorLab>> {
    vec![
        Readout::new("alpha", "baseline α", "The baseline of the cosine fitted to the potentials.")
            .not_on(SPECIAL_PAGES)
            .reads(AttractorLab::baseline),
        Readout::new("beta", "amplitude β", "The amplitude of the cosine fitted to the potentials.")
            .ink(Ink::Network)
            .not_on(SPECIAL_PAGES)
            .reads(AttractorLab::amplitude),
        Readout::new("beta_predicted", "predicted β", "The amplitude h/η + β_{v}/χ that eq. 16 predicts.")
            .not_on(SPECIAL_PAGES)
            .reads(AttractorLab::predicted_amplitude),
        decoded_readout(
            "direction",
            "bump direction",
            "The unit vector decoded from the first layer's rates.",
        )
        .not_on(SPECIAL_PAGES)
        .reads(|lab: &AttractorLab| components(lab.space(), lab.attractor().direction())),
        decoded_readout("output", "output vector", "The population vector of the second layer.")
            .not_on(SPECIAL_PAGES)
            .reads(|lab: &AttractorLab| components(lab.space(), lab.output())),
        Readout::new("gamma", "γ", "The scale of the lateral weights, 1/κ(η, 1).")
            .not_on(&[DIFFUSION_PAGE, COMPASS_PAGE])
            .reads(|lab: &AttractorLab| lab.coupling().gamma()),
        Readout::new("chi", "χ", "1 − γκ₀. Without h, the network amplifies its input by 1/χ.")
            .not_on(&[DIFFUSION_PAGE, COMPASS_PAGE])
            .reads(|lab: &AttractorLab| lab.coupling().chi()),
        Readout::new(
            "attractors",
            "separate bumps",
            "How many separate places, 5° or more apart, the drifting starts are at.",
        )
        .reads_if(|lab: &AttractorLab| lab.drift.as_ref().map(Drift::resting_places)),
        Readout::new(
            "heading",
            "heading",
            "The bump's azimuth. It is not wrapped, so it counts whole turns.",
        )
        .unit("°")
        .ink(Ink::Network)
        .undefined("no bump")
        .only_on(&[COMPASS_PAGE])
        .reads(AttractorLab::heading),
        Readout::new("head", "head", "The head's true azimuth: that of the input, plus every turn so far.")
            .unit("°")
            .ink(Ink::Exact)
            .only_on(&[COMPASS_PAGE])
            .reads(|lab: &AttractorLab| lab.head().to_degrees()),
        Readout::new("heading_error", "off by", "The angle from the head to the bump, from −180° to 180°.")
            .unit("°")
            .only_on(&[COMPASS_PAGE])
            .reads(AttractorLab::heading_error),
        Readout::new(
            "diffusion",
            "diffusion",
            "How fast the copies' variance grows, from their moves over each 0.5 s.",
        )
        .unit("deg²/s")
        .ink(Ink::Network)
        .only_on(&[DIFFUSION_PAGE])
        .reads_if(|lab: &AttractorLab| lab.diffusion.is_some().then(|| lab.measured_diffusion())),
        Readout::new(
            "diffusion_predicted",
            "predicted",
            "How fast the bumps' variance grows by theory, for an even ring: 2πσ²/(τ β² N κ(η, 1)).",
        )
        .unit("deg²/s")
        .ink(Ink::Exact)
        .only_on(&[DIFFUSION_PAGE])
        .reads_if(|lab: &AttractorLab| lab.diffusion.is_some().then(|| lab.predicted_diffusion())),
    ]
}
