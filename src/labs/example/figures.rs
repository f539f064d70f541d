//! The figures of the compass lab.

use super::params::NEEDLE;
use super::simulation::CompassLab;
use crate::figure::{Figure, Ink, Mark};
use crate::geometry::sphere::direction;
use crate::labs::Neuron;
use crate::labs::common::profiles::{self, Activity, decoded_arrow};

pub fn ring(lab: &CompassLab) -> Figure {
    let heading = direction(lab.settings.heading, 0.0);
    let decoded = lab.decoded().map(|angle| direction(angle, 0.0));
    Figure::polar("The ring and its answer", 1.25)
        .with_all(Activity::of(&lab.ring, 0).lobe(Ink::Neutral))
        .with(decoded_arrow(decoded, "decoded"))
        .with(Mark::vector(heading, Ink::Input).labelled("heading"))
        .with_handle(NEEDLE.handle(heading, "heading", Ink::Input))
}

/// The tuning curve of the neuron that the user inspects.
pub fn inspect(lab: &CompassLab, neuron: Neuron) -> Option<Figure> {
    profiles::tuning_in(&lab.ring, neuron.index)
}
