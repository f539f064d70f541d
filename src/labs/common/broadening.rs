//! How learning broadens a tuning curve (Baraduc & Guigon 2002).

use super::profiles::angle_axis;
use crate::figure::{Axis, Figure, Ink, Mark};
use crate::models::linear_map::Profile;
use crate::models::population::Tuning;

/// Fig. 1A: the tuning f, the dot product h and the learned tuning g̃, on the ring.
pub fn broadening_figure(tuning: Tuning) -> Figure {
    let curve = |((profile, name), ink): ((Profile, &str), Ink)| {
        Mark::curve(-180.0..=180.0, 120, |degrees| [degrees, profile.at(degrees)], ink)
            .labelled(format!("{name}, {:.0}° wide", profile.width_degrees()))
    };
    let curves = Profile::family(tuning)
        .into_iter()
        .zip(["f", "h", "learned g"])
        .zip([Ink::Input, Ink::Neutral, Ink::Network])
        .map(curve);
    Figure::chart("Learning broadens the tuning", angle_axis("angle"), Axis::new("response", 0.0..=1.05))
        .with_all(curves)
}
