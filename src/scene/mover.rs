//! What moves a parameter as time passes.

use super::{Track, Wave};
use crate::Value;
use crate::param::Params;

/// Moves one parameter, until a cue or the user sets it. A track has times and values only once its file is read.
#[derive(Clone, PartialEq)]
pub enum Mover {
    Wave(Wave),
    Track(Box<Track>),
}

impl Mover {
    pub fn param(&self) -> &'static str {
        match self {
            Self::Wave(wave) => wave.param,
            Self::Track(track) => track.param.name,
        }
    }

    /// Adds this to some `movers`, in place of whatever moved its parameter.
    pub fn join(self, movers: &mut Vec<Self>) {
        movers.retain(|other| other.param() != self.param());
        movers.push(self);
    }

    pub fn as_track(&self) -> Option<&Track> {
        if let Self::Track(track) = self { Some(track) } else { None }
    }

    /// Whether each move rebuilds the network.
    pub fn rebuilds(&self) -> bool {
        match self {
            Self::Wave(wave) => wave.rebuilds,
            Self::Track(track) => track.param.structural,
        }
    }

    /// This mover among the `params` of another version of its lab, if they still allow it.
    pub fn among(&self, params: &Params) -> Option<Self> {
        match self {
            Self::Wave(wave) => wave.among(params).map(Self::Wave),
            Self::Track(track) => track.among(params).map(|track| Self::Track(Box::new(track))),
        }
    }

    /// The model time by which it has shown all that it does, in seconds.
    pub fn end(&self) -> f64 {
        match self {
            Self::Wave(wave) => wave.start + wave.period,
            Self::Track(track) => track.end(),
        }
    }

    /// The value for the step of `dt` seconds from this model `time`.
    pub fn value_at(&self, time: f64, dt: f64) -> Value {
        match self {
            Self::Wave(wave) => wave.value_at(time),
            Self::Track(track) => track.value_at(time, dt),
        }
    }
}
