//! The labs: a folder each, and the registry.

mod attractor;
pub mod circuit;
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

use std::sync::{Arc, LazyLock};

pub use kit::*;
pub use recordings::NAME as RECORDINGS;

use crate::{Error, Result};

static LABS: LazyLock<Vec<Arc<Lab>>> = LazyLock::new(|| {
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
        circuit::lab(),
    ];
    labs.into_iter().map(Arc::new).collect()
});

/// Every lab, in the order of the menu. One that users define is here with its default definition.
pub fn all() -> &'static [Arc<Lab>] {
    &LABS
}

pub fn find(name: &str) -> Result<&'static Arc<Lab>> {
    let lab = all().iter().find(|lab| lab.name == name);
    lab.ok_or_else(|| Error::unknown("lab", name, all().iter().map(|lab| lab.name)))
}
