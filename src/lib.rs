//! A laboratory for neural population codes.
//!
//! There are two ways in. A [`Scene`] and a [`Run`] do what the command line does, by the names that
//! `popscope describe` lists:
//!
//! ```
//! use popscope::{Run, Scene};
//!
//! let scene = Scene::load("attractor")?.set([("eta", 0.25.into()), ("h", 0.5.into())])?;
//! let mut run = Run::new(&scene)?;
//! run.advance(0.5)?;
//! run.set([("beta_v", 0.0.into())])?;
//! run.settle()?;
//! // The bump outlives its input, with the amplitude h / η.
//! let amplitude = run.readout("beta")?.as_number().unwrap();
//! assert!((amplitude - 2.0).abs() < 0.01);
//! # Ok::<(), popscope::Error>(())
//! ```
//!
//! The [`models`] are the networks themselves, to be stepped and combined freely. The `examples` folder has
//! a short program for each paper.
//!
//! With `default-features = false` this is the library alone: every model and lab, but no window, commands
//! or data files. The feature `readers` adds data files, `cli` those, pictures, links, sweeps and the commands, and `window` all.

#![warn(missing_docs)]
// clippy.toml lists what only `platform` may use. Tests may use all of it.
#![cfg_attr(not(test), warn(clippy::disallowed_methods, clippy::disallowed_types))]
// What only the window or the commands call is idle without them. The default build still checks.
#![cfg_attr(any(web, not(feature = "window")), allow(dead_code, unused_imports, unused_macros))]

#[cfg(feature = "window")]
mod app;
mod arrays;
#[cfg(all(feature = "cli", not(web)))]
#[doc(hidden)]
pub mod cli;
mod data;
mod engine;
mod error;
#[cfg(feature = "cli")]
mod experiment;
mod figure;
mod fit;
mod formula;
pub mod geometry;
#[cfg(feature = "cli")]
mod homework;
mod import;
mod labs;
mod memory;
pub mod models;
mod names;
mod param;
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
mod platform;
#[cfg(feature = "cli")]
mod plot;
pub mod random;
#[cfg(feature = "readers")]
mod record;
mod scene;
mod sheet;
mod statistics;
#[cfg(test)]
mod testing;
mod value;

/// Runs the example in the manual's page on the library.
#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../docs/rust.md")]
struct Manual;

#[cfg(all(feature = "window", not(web)))]
#[doc(hidden)]
pub use app::Probe;
pub use data::DataArray;
pub use engine::{Population, Run};
pub use error::{Error, Result};
#[cfg(feature = "cli")]
pub use experiment::sweep::Sweep;
pub use fit::{Fit, Fitted};
/// The version of nalgebra whose vectors and matrices the [`models`] take and give.
pub use nalgebra;
pub use platform::Task;
#[cfg(feature = "cli")]
pub use plot::export::Picture;
pub use scene::{Motion, Scene};
pub use sheet::Sheet;
pub use value::Value;
