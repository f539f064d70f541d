//! Self-organizing neural population codes (Zhou, Dudek & Shi).
//!
//! A [`Code`] is a population whose Gaussian tuning curves move and stretch until they cover the
//! data. A [`Network`] joins a vision code to a motor code by Hebbian weights, so that a robot that
//! has watched its own arm can point at what it sees. [`World`] is that robot.
//!
//! ```
//! use popscope::models::sonpc::{Kind, Start, Training, World};
//!
//! let (world, training) = (World::default(), Training::default());
//! let mut network = world.network(Kind::Sonpc, [10, 10], Start::Grid, 1)?;
//! let mut random = popscope::random::stream(1, "babbling");
//! for _ in 0..training.iterations {
//!     let posture = world.babble(&mut random);
//!     network.learn(world.see(posture).as_slice(), posture.as_slice(), &training);
//! }
//! // The mean squared error of the commanded posture, in degrees².
//! assert!(world.mse(&network).is_some_and(|mse| mse < 4.0));
//! # Ok::<(), popscope::Error>(())
//! ```

mod code;
pub(crate) mod evaluation;
mod gaussian;
mod lattice;
mod learning;
mod network;
pub(crate) mod pairs;
#[cfg(test)]
mod tests;
mod training;
mod weights;
mod world;

pub use code::{Code, Kind, MOST_DIMENSIONS, Start};
pub use network::Network;
pub use training::Training;
pub use world::World;
