//! What a student does in a step, move by move.

use super::Condition;
use crate::value::Changes;

/// The time from one move to the next for a student who goes straight on, in seconds of real time.
const PAUSE: f64 = 1.0;

#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Move {
    /// Changes that are made with the controls, by editing the circuit, or by poking it.
    Set(Changes),
    /// Changes that are made by dragging the handle that has this grip.
    Drag {
        grip: String,
        changes: Changes,
    },
    /// A wait in seconds of model time, in place of the usual pauses before and after it.
    Wait(f64),
    /// A press of the button "To end".
    Finish,
    Restart,
}

#[derive(Clone, Default)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Route {
    pub moves: Vec<Move>,
    /// The file and the line where the route is written.
    pub place: String,
}

/// A run of the student's network from its start, out of sight, by which a goal is judged.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Trial {
    /// What the network must do, in words for the student.
    pub text: String,
    /// Only changes and waits, with no pauses between them.
    pub moves: Vec<Move>,
    /// What must hold after the last move.
    pub conditions: Vec<Condition>,
}

impl Route {
    /// Each move, and whether a pause comes before it.
    pub fn paced(&self) -> impl Iterator<Item = (&Move, bool)> {
        let is_wait = |index: usize| matches!(self.moves[index], Move::Wait(_));
        let pauses =
            move |index: usize| !is_wait(index) && index.checked_sub(1).is_none_or(|before| !is_wait(before));
        self.moves.iter().enumerate().map(move |(index, step)| (step, pauses(index)))
    }

    /// The pause between two moves in seconds of model time, for a scene that plays at this `speed`.
    pub fn pause(speed: f64) -> f64 {
        PAUSE * speed
    }
}
