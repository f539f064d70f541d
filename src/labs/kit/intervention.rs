//! Changes in a cue that act on a network's state at one moment, and set no parameter.
//!
//! Their names have a hyphen, so that no knob can have one of them.

use serde::Deserialize;

use crate::error::excerpt;
use crate::figure::significant;
use crate::{Error, Result, Value};

pub const POKE: &str = "poke-at";
pub const KICK: &str = "kick-along";
pub const JUMP: &str = "jump-to";
/// These two start a mover, which every lab can have. So they are no [`Intervention`] of a simulation's.
pub const START_WAVE: &str = "start-wave";
pub const START_TRACK: &str = "start-track";

/// The ids by which a lesson allows the gestures for these, as it does a handle.
pub const POKE_GRIP: &str = "poke";
pub const KICK_GRIP: &str = "kick";
pub const JUMP_GRIP: &str = "jump";

/// The largest size of any number in an intervention. A potential above it counts as having run away.
const LARGEST: f64 = 1e9;

/// A passing input to one group, which falls off as a Gaussian about a place. Angles are in degrees.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Poke {
    pub group: String,
    #[serde(default)]
    pub x: f64,
    #[serde(default)]
    pub y: f64,
    /// The input's peak. This and the next two follow from the group unless they are given.
    pub strength: Option<f64>,
    pub width: Option<f64>,
    /// How long the input lasts, in seconds.
    pub duration: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Intervention {
    Poke(Poke),
    /// Moves the state along the mode whose eigenvalue is nearest to this real and imaginary part, in 1/s.
    Kick([f64; 2]),
    /// Gives every neuron a new potential.
    Jump(Vec<f64>),
}

/// The grip of the gesture that makes a change of this `name`, if that is an intervention.
pub fn grip_of_intervention(name: &str) -> Option<&'static str> {
    [(POKE, POKE_GRIP), (KICK, KICK_GRIP), (JUMP, JUMP_GRIP)]
        .into_iter()
        .find(|(own, _)| *own == name)
        .map(|(_, grip)| grip)
}

/// Whether the change of this `name` acts at one moment, and sets no parameter.
pub fn is_intervention(name: &str) -> bool {
    grip_of_intervention(name).is_some() || [START_WAVE, START_TRACK].contains(&name)
}

impl Poke {
    /// The change that pokes a `group` at a `place`, with all else as usual.
    pub fn change(group: &str, place: &[f64]) -> (String, Value) {
        let coordinates = ["x", "y"]
            .into_iter()
            .zip(place)
            .map(|(axis, value)| (axis.to_owned(), significant(*value, 4).into()));
        (
            POKE.to_owned(),
            Value::Record([("group".to_owned(), group.into())].into_iter().chain(coordinates).collect()),
        )
    }

    fn read(value: &Value) -> Option<Self> {
        let poke: Self = value.to_toml().try_into().ok()?;
        let is_modest =
            [poke.x, poke.y].into_iter().chain(poke.strength).all(|number| number.abs() <= LARGEST);
        let is_positive =
            poke.width.into_iter().chain(poke.duration).all(|size| size > 0.0 && size <= LARGEST);
        (is_modest && is_positive).then_some(poke)
    }
}

impl Intervention {
    /// Reads a change whose `name` [is an intervention's](is_intervention).
    pub fn read(name: &str, value: &Value) -> Result<Self> {
        let numbers =
            || value.as_numbers().filter(|numbers| numbers.iter().all(|number| number.abs() <= LARGEST));
        let (read, wanted) = match name {
            POKE => (
                Poke::read(value).map(Self::Poke),
                "a table such as { group = \"ring\", x = 60 }, which may also have y, strength, and a positive width and duration",
            ),
            KICK => (
                numbers().and_then(|parts| parts.try_into().ok()).map(Self::Kick),
                "an eigenvalue's real and imaginary part, such as [-20, 0]",
            ),
            _ => (numbers().map(Self::Jump), "a list with a potential for each neuron"),
        };
        read.ok_or_else(|| {
            Error::input(format!("{name} must be {wanted}, not {}", excerpt(&value.to_string())))
        })
    }
}
