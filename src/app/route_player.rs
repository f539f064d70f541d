//! Plays the moves of a route in the window, each when it is due.

use std::collections::VecDeque;

use super::action::Action;
use crate::engine::{Command, Shown};
use crate::scene::lesson::{Move, Route};

#[derive(Clone, Default)]
pub struct RoutePlayer {
    /// The moves that are still to be played, each with whether a pause comes before it.
    moves: VecDeque<(Move, bool)>,
    /// The model time at which the last move took effect, in seconds.
    moved_at: Option<f64>,
}

impl RoutePlayer {
    /// Adds a `route` to what is still to be played.
    pub fn play(&mut self, route: &Route) {
        self.moves.extend(route.paced().map(|(next, pauses)| (next.clone(), pauses)));
    }

    pub fn is_done(&self) -> bool {
        self.moves.is_empty()
    }

    /// The action of the next move, once it is due. What is `shown` must include the effect of the last move.
    pub fn due_move(&mut self, shown: &Shown) -> Option<Action> {
        let (next, pauses) = self.moves.front().filter(|_| shown.playback.fast_forward_to.is_none())?;
        let now = shown.snapshot.time;
        let moved_at = self.moved_at.map_or(now, |moved_at| moved_at.min(now));
        self.moved_at = Some(moved_at);
        let delay = match next {
            Move::Wait(seconds) => *seconds,
            _ if *pauses => Route::pause(shown.setup.speed),
            _ => 0.0,
        };
        if now < moved_at + delay {
            return None;
        }
        self.moved_at = None;
        match self.moves.pop_front()?.0 {
            Move::Set(changes) | Move::Drag { changes, .. } => Some(Action::Change(changes)),
            Move::Wait(_) => None,
            Move::Finish => Some(Action::Send(Command::Finish)),
            Move::Restart => Some(Action::Send(Command::Restart)),
        }
    }
}
