//! Undo and redo. Each step is a whole session, so Undo gives back exactly the state before an action,
//! and Redo the state that Undo left.

use std::collections::VecDeque;

use super::history::Footprint;
use super::message::{Direction, Speed};
use super::session::SuspendedSession;

const MOST_STEPS: usize = 200;

/// The kinds of action that can be undone.
#[derive(Clone, Copy, PartialEq)]
pub enum ActionKind {
    Change,
    Seek,
    Restart,
    Load,
    Mark,
}

/// The state that Undo or Redo comes back to, and the kind of action that lies between.
pub struct UndoStep {
    pub kind: ActionKind,
    pub session: SuspendedSession,
    /// The [origin](super::message::Status::origin) of the session's scene.
    pub origin: u64,
    /// The [mark](super::message::Status::mark) of the state.
    pub mark: u64,
    pub playing: bool,
    pub speed: Speed,
    /// The bytes that the session's cues take.
    pub cue_bytes: usize,
}

pub struct UndoStack {
    /// The steps that Undo reaches, the nearest first.
    back: VecDeque<UndoStep>,
    /// The steps that Redo reaches, the nearest first.
    forward: VecDeque<UndoStep>,
    /// The kind of action of the drag that is going on. The whole drag is one step.
    open: Option<ActionKind>,
    /// Whether actions of any kind join the last step.
    is_extended: bool,
    budget: usize,
}

impl UndoStack {
    /// An empty stack, whose steps take at most `budget` bytes, apart from the nearest one each way.
    pub fn new(budget: usize) -> Self {
        Self { back: VecDeque::new(), forward: VecDeque::new(), open: None, is_extended: false, budget }
    }

    pub fn nearest(&self, direction: Direction) -> Option<&UndoStep> {
        match direction {
            Direction::Back => self.back.front(),
            Direction::Forward => self.forward.front(),
        }
    }

    pub fn steps(&self) -> impl Iterator<Item = &UndoStep> {
        self.back.iter().chain(&self.forward)
    }

    /// Whether an action of this `kind` belongs to the last step, and so needs none of its own.
    pub fn continues(&self, kind: ActionKind) -> bool {
        self.is_extended || self.open == Some(kind)
    }

    /// Lets all actions join the last step, until it is closed.
    pub fn extend(&mut self) {
        self.is_extended = true;
    }

    pub fn close(&mut self) {
        (self.open, self.is_extended) = (None, false);
    }

    /// Notes the state `before` an action.
    pub fn push(&mut self, before: UndoStep) {
        self.open = Some(before.kind);
        self.forward.clear();
        self.back.push_front(before);
        self.back.truncate(MOST_STEPS);
        self.keep_to_budget();
    }

    /// Takes the nearest step in a `direction` off, and keeps what was `left` for the way back.
    pub fn travel(&mut self, direction: Direction, left: UndoStep) {
        let [from, to] = match direction {
            Direction::Back => [&mut self.back, &mut self.forward],
            Direction::Forward => [&mut self.forward, &mut self.back],
        };
        from.pop_front();
        to.push_front(left);
        self.close();
        self.keep_to_budget();
    }

    /// Drops what exceeds the budget. Cues are kept first, because a step is lost without them. Checkpoints only save
    /// the time of a replay: the one that each step comes back to is kept next, and then those for rewinding from
    /// there.
    fn keep_to_budget(&mut self) {
        let mut footprint = Footprint::default();
        let allowed = |distance: usize| if distance == 0 { usize::MAX } else { self.budget };
        for steps in [&mut self.forward, &mut self.back] {
            let is_lost = |(distance, step): (usize, &UndoStep)| {
                !footprint.admit(step.session.scene.cues.address(), step.cue_bytes, allowed(distance))
            };
            if let Some(first_lost) = steps.iter().enumerate().position(is_lost) {
                steps.truncate(first_lost);
            }
        }
        for (distance, step) in self.forward.iter().enumerate().chain(self.back.iter().enumerate()) {
            if let Some(state) = step.session.timeline.history.latest_up_to(step.session.step) {
                footprint.admit_state(state, allowed(distance));
            }
        }
        for step in self.forward.iter_mut().chain(&mut self.back) {
            step.session.timeline.history.retain(|checkpoint| footprint.admit_state(checkpoint, self.budget));
        }
    }
}
