//! Undo and redo.

use std::collections::VecDeque;

use crate::Scene;
use crate::value::Changes;

const MOST_STEPS: usize = 200;

/// How to get back.
pub enum Step {
    /// Set these values, and keep the network's state.
    Values(Changes),
    /// Load this scene.
    Scene(Box<Scene>),
}

#[derive(Clone, Copy)]
pub enum Direction {
    Back,
    Forward,
}

#[derive(Default)]
pub struct UndoStack {
    undo: VecDeque<Step>,
    redo: VecDeque<Step>,
    /// The last step belongs to a drag that is still going on.
    is_open: bool,
}

impl UndoStack {
    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    /// Notes the values that a change replaces.
    pub fn note_values(&mut self, before: Changes) {
        match self.undo.back_mut().filter(|_| self.is_open) {
            Some(Step::Values(earlier)) => {
                let new: Changes = before
                    .into_iter()
                    .filter(|(name, _)| earlier.iter().all(|(known, _)| known != name))
                    .collect();
                earlier.extend(new);
            }
            Some(Step::Scene(_)) => {}
            None => self.push(Step::Values(before)),
        }
    }

    pub fn note_scene(&mut self, before: Scene) {
        if !self.is_open {
            self.push(Step::Scene(Box::new(before)));
        }
    }

    fn push(&mut self, step: Step) {
        if self.undo.len() == MOST_STEPS {
            self.undo.pop_front();
        }
        self.undo.push_back(step);
        self.redo.clear();
        self.is_open = true;
    }

    /// Call when no mouse button is down, so that the next change is a step of its own.
    pub fn close(&mut self) {
        self.is_open = false;
    }

    /// Gives the next step in a `direction`, and keeps its `reverse` for the way back.
    pub fn travel(&mut self, direction: Direction, reverse: impl FnOnce(&Step) -> Step) -> Option<Step> {
        let (from, to) = match direction {
            Direction::Back => (&mut self.undo, &mut self.redo),
            Direction::Forward => (&mut self.redo, &mut self.undo),
        };
        let step = from.pop_back()?;
        to.push_back(reverse(&step));
        Some(step)
    }
}
