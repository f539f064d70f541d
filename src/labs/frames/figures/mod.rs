//! The figures of the frames lab.

pub mod codes;
pub mod field;
pub mod over_time;
pub mod scenes;

use nalgebra::Vector3;

use super::params::V_TIP;
use super::simulation::FramesLab;
use crate::figure::{FULL, Figure, Handle, Ink, activity_limit};
use crate::labs::Neuron;
use crate::labs::common::profiles;

/// The limit for the vectors, and for an output that is shortened to this `share`.
fn limit_with_output(lab: &FramesLab, share: f64) -> f64 {
    let vectors =
        [lab.settings.vector, lab.settings.shift(), lab.exact(), share * lab.output().unwrap_or_default()];
    activity_limit(vectors.iter().map(Vector3::norm).fold(0.0, f64::max))
}

/// One limit for all the vectors' charts and maps, so that lengths can be compared between them.
fn length_limit(lab: &FramesLab) -> f64 {
    limit_with_output(lab, 0.95)
}

/// The dials' limit. It holds still for an output that is up to a third too long, which then looks longer and not shorter.
fn dial_limit(lab: &FramesLab) -> f64 {
    limit_with_output(lab, 0.75)
}

/// Says that the error in direction is lag, while the input moves.
fn lag_note(lab: &FramesLab) -> Option<String> {
    let measured = lab.past.lag().map(|lag| format!("v′ lags the moving input by {lag:.2} s."));
    measured
        .or_else(|| lab.past.is_moving().then(|| "The input moves, so the error includes lag.".to_owned()))
}

/// The limit of the code of φ. It holds still up to β_φ = 2, so that the lobe grows with β_φ and never shrinks.
fn angle_limit(lab: &FramesLab) -> f64 {
    lab.settings.dynamics.beta_phi.max(2.0) / FULL
}

fn input_handle(lab: &FramesLab) -> Handle {
    V_TIP.handle(lab.settings.vector, "tip of v", Ink::Input)
}

/// The tuning of one neuron anywhere in the chain.
pub fn inspect(lab: &FramesLab, neuron: Neuron) -> Option<Figure> {
    profiles::tuning_in_chain(&lab.chain, neuron)
}
