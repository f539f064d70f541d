//! The Neural Engineering Framework: ensembles of spiking neurons that represent values and compute with them.
//!
//! A [`Network`] describes ensembles and the [`Signal`]s between them. [`Network::build`] draws the neurons,
//! solves their decoders and gives a [`Simulator`], in any [`Mode`]. [`Network::recurrent`] gives an ensemble
//! dynamics of its own.
//!
//! ```
//! use popscope::Task;
//! use popscope::models::nef::{Ensemble, Mode, Network};
//!
//! let mut network = Network::default();
//! let a = network.input(&[-1.0, 1.0]);
//! let b = network.input(&[0.0, 50.0]);
//! let [product] = network.ensemble(&Ensemble::new(350), &[a, b], |x| [x[0] * x[1]]);
//! network.probe(&product, 0.05);
//!
//! let mut simulator = network.build(Mode::Spiking, 1, &Task::default())?;
//! simulator.set_inputs(&[0.5, 30.0])?;
//! simulator.advance(500);
//! assert!((simulator.probes()[0] - 15.0).abs() < 0.5);
//! # Ok::<(), popscope::Error>(())
//! ```

mod ensemble;
mod kernel;
pub(crate) mod lif;
mod network;
mod recurrent;
mod signal;
mod simulator;
#[cfg(test)]
mod tests;
mod weights;

pub use ensemble::{Encoders, Ensemble, Range};
pub(crate) use network::MARGIN;
pub use network::Network;
pub use signal::Signal;
pub(crate) use simulator::in_pool;
pub use simulator::{Mode, Neuron, Simulator};

/// The time step, in seconds.
pub const STEP: f64 = 0.001;

/// The most neurons that one network may hold.
pub const MOST_NEURONS: usize = 4_000_000;

/// The most neurons that one ensemble may hold.
pub const MOST_PER_ENSEMBLE: usize = 20_000;

/// The most dimensions that one ensemble may represent.
pub const MOST_DIMENSIONS: usize = 4;
