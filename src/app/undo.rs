//! Undo and redo.

use std::collections::VecDeque;

use super::App;
use crate::Scene;
use crate::engine::Command;
use crate::value::Changes;

const MOST_STEPS: usize = 200;

/// How to get back.
enum Step {
    /// Set these values, and keep the network's state.
    Values(Changes),
    /// Load this scene.
    Scene(Box<Scene>),
}

#[derive(Default)]
pub struct History {
    undo: VecDeque<Step>,
    redo: VecDeque<Step>,
    /// The last step belongs to a drag that is still going on.
    is_open: bool,
}

impl History {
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
}

impl App {
    /// Takes one step back, or forward again.
    pub(super) fn travel(&mut self, back: bool) {
        let (Some(status), Some(params), false) =
            (self.engine.status(), self.engine.params(), self.engine.is_loading())
        else {
            return;
        };
        let History { undo, redo, .. } = &mut self.history;
        let (from, to) = if back { (undo, redo) } else { (redo, undo) };
        match from.pop_back() {
            Some(Step::Values(values)) => {
                let present = values.iter().filter(|(name, _)| params.declaration(name).is_ok());
                to.push_back(Step::Values(
                    present.map(|(name, _)| (name.clone(), params.value(name).clone())).collect(),
                ));
                self.engine.send(Command::Change(values));
            }
            Some(Step::Scene(scene)) => {
                to.push_back(Step::Scene(Box::new(status.setup.clone())));
                self.course.take_if(|course| course.step().scene.lab.name != scene.lab.name);
                self.show(*scene);
            }
            None => {}
        }
    }
}
