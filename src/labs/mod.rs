//! The labs: a folder each, and the registry.

mod attractor;
pub mod common;
mod decoding;
mod ensemble;
#[cfg(test)]
mod example;
mod frames;
mod kit;
mod linear_map;
mod motion;
mod population;
mod reach;
mod recordings;
mod sonpc;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

pub use kit::*;

use crate::param::{Key, Param};
use crate::{Error, Result};

/// The parameters that every lab has.
pub const LESION: Key<Vec<usize>> = Key::new("lesion");
pub const LESION_FRACTION: Key<f64> = Key::new("lesion_fraction");

static LABS: LazyLock<Vec<Lab>> = LazyLock::new(|| {
    let labs = [
        population::lab(),
        decoding::lab(),
        attractor::lab(),
        frames::lab(),
        linear_map::lab(),
        sonpc::lab(),
        motion::lab(),
        ensemble::lab(),
        reach::lab(),
        recordings::lab(),
    ];
    labs.into_iter().map(with_lesions).collect()
});

pub fn all() -> &'static [Lab] {
    &LABS
}

pub fn find(name: &str) -> Result<&'static Lab> {
    let lab = all().iter().find(|lab| lab.name == name);
    lab.ok_or_else(|| Error::unknown("lab", name, all().iter().map(|lab| lab.name)))
}

/// Adds the parameters that every lab has.
pub fn with_lesions(mut lab: Lab) -> Lab {
    lab.params.extend([
        Param::from(
            LESION_FRACTION
                .number("lesioned share", 0.0, 0.0..=1.0)
                .help("The share of all neurons that is silenced, picked at random by the seed.")
                .folded(),
        ),
        Param::from(
            LESION
                .neurons("lesioned neurons")
                .help("Further neurons that are silenced, by index. The brush adds to this list.")
                .folded(),
        ),
    ]);
    lab
}
