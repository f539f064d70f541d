//! The populations, as they are now.

use super::{FramesLab, angle_limit, dial_limit, input_handle, lag_note};
use crate::figure::{Axis, Dash, Figure, Ink, Mark};
use crate::geometry::sphere::direction;
use crate::labs::Simulation;
use crate::labs::common::populations::{after_stages, control_of};
use crate::labs::common::profiles::{Activity, decoded_arrow, globe_of, note_silence};
use crate::labs::frames::params::{PHI_TIP, SHIFT_TIP};
use crate::models::population::Space;

/// The population that holds the vector after the first `stages`.
pub(super) fn after(lab: &FramesLab, stages: usize) -> Activity<'_> {
    Activity::of(lab.chain.source_of(stages), lab.populations().first_of(&after_stages(stages)))
}

/// The population that holds a stage's shift or angle.
pub(super) fn control(lab: &FramesLab, stage: usize) -> Activity<'_> {
    Activity::of(lab.chain.stages()[stage].control(), lab.populations().first_of(&control_of(stage)))
}

pub fn input(lab: &FramesLab) -> Figure {
    after(lab, 0)
        .profile("Input v", dial_limit(lab), Ink::Input)
        .with(Mark::vector(lab.settings.vector, Ink::Input).labelled("v"))
        .with_handle(input_handle(lab))
}

pub fn angle(lab: &FramesLab) -> Figure {
    let (_, phi) = lab.settings.rotation();
    let beta_phi = lab.settings.dynamics.beta_phi;
    let tip = beta_phi * direction(phi, 0.0);
    control(lab, 1)
        .profile("Angle φ", angle_limit(lab), Ink::Control)
        .with(Mark::vector(tip, Ink::Control).labelled("β_{φ} r_{φ}"))
        .with_handle(PHI_TIP.handle(tip, "tip of φ", Ink::Control))
}

pub fn output(lab: &FramesLab) -> Figure {
    let note = lag_note(lab).filter(|_| lab.is_in_series());
    Figure { note, ..result(lab, lab.settings.motions.len(), "Output v′") }
}

pub fn result(lab: &FramesLab, stages: usize, title: &str) -> Figure {
    let decoded = lab.decoded_after(stages);
    note_silence(after(lab, stages).profile(title, dial_limit(lab), Ink::Network), decoded)
        .with(decoded_arrow(decoded, "decoded"))
        .with(Mark::vector(lab.settings.exact_after(stages), Ink::Exact).weight(0.7).labelled("exact"))
}

pub fn translation(lab: &FramesLab) -> Figure {
    const TITLE: &str = "Translation: v + T";
    let limit = dial_limit(lab);
    let vector = lab.settings.vector;
    let shift = lab.settings.shift();
    let exact = lab.settings.exact_after(1);
    let figure = match lab.space() {
        Space::Ring => Figure::polar(TITLE, limit)
            .with_all(after(lab, 0).lobe(Ink::Input))
            .with_all(control(lab, 0).lobe(Ink::Control))
            .with_all(after(lab, 1).lobe(Ink::Network)),
        Space::Sphere => Figure::space(TITLE, globe_of(limit)),
    };
    figure
        .with(Mark::segments([[vector, exact], [shift, exact]], Ink::Neutral).dash(Dash::Dotted))
        .with(Mark::vector(vector, Ink::Input).labelled("v"))
        .with(Mark::vector(shift, Ink::Control).labelled("T"))
        .with(decoded_arrow(lab.decoded_after(1), "decoded sum"))
        .with(Mark::vector(exact, Ink::Exact).weight(0.7).labelled("exact"))
        .with_handle(input_handle(lab))
        .with_handle(SHIFT_TIP.handle(shift, "tip of T", Ink::Control))
}

pub fn sum(lab: &FramesLab) -> Figure {
    let limit = dial_limit(lab);
    let exact = lab.settings.exact_after(1);
    let sum = after(lab, 1);
    let mut axis = sum.angle_axis();
    if lab.space() == Space::Sphere {
        axis.label = "angle from v + T (°)".to_owned();
    }
    let cosine = sum.curve(&exact, |cosine| (exact.norm() * cosine).max(0.0), Ink::Exact);
    Figure::chart("Cosines add up to a cosine", axis, Axis::new("rate", -0.04 * limit..=limit))
        .with(after(lab, 0).over_angle(&exact, Some(Ink::Input)).labelled("v"))
        .with(control(lab, 0).over_angle(&exact, Some(Ink::Control)).labelled("T"))
        .with(cosine.weight(0.7).labelled("exact"))
        .with(sum.over_angle(&exact, Some(Ink::Network)).labelled("v + T"))
}
