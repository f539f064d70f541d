//! What a student does in a step, move by move.

use crate::value::Changes;

/// A student who goes straight on takes so many seconds on the clock from one move to the next.
const PAUSE: f64 = 1.0;

#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Move {
    /// With the controls.
    Set(Changes),
    /// With the handle that has this grip.
    Drag {
        grip: String,
        changes: Changes,
    },
    /// So many seconds of model time, in place of the usual pauses before and after it.
    Wait(f64),
    /// The button "To end".
    Finish,
    Restart,
}

#[derive(Clone, Default)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Route {
    pub moves: Vec<Move>,
    /// A file and a line.
    pub place: String,
}

impl Route {
    /// Each move, and whether a pause comes before it.
    pub fn paced(&self) -> impl Iterator<Item = (&Move, bool)> {
        let is_wait = |index: usize| matches!(self.moves[index], Move::Wait(_));
        let pauses =
            move |index: usize| !is_wait(index) && index.checked_sub(1).is_none_or(|before| !is_wait(before));
        self.moves.iter().enumerate().map(move |(index, step)| (step, pauses(index)))
    }

    /// That pause in seconds of model time, for a scene that plays at this `speed`.
    pub fn pause(speed: f64) -> f64 {
        PAUSE * speed
    }
}
