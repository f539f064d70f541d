//! What the window has around a scene, and gets back when Undo returns to that scene.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::panels::{Course, Ghost};
use super::provenance::Provenance;
use crate::engine::Shown;

#[derive(Default)]
pub struct Surroundings {
    pub course: Option<Course>,
    pub ghost: Option<Rc<Ghost>>,
    pub page: Option<String>,
    pub provenance: Provenance,
}

/// The surroundings of the scenes that were left, by their [origins](Shown::origin).
#[derive(Default)]
pub struct LeftScenes {
    /// The origin of the scene that the window is set up for.
    present: u64,
    left: BTreeMap<u64, Surroundings>,
}

impl LeftScenes {
    /// Puts the `present` surroundings away, and gives those that the scene with this `origin` had, if any.
    pub fn exchange(&mut self, present: Surroundings, origin: u64) -> Surroundings {
        self.left.insert(std::mem::replace(&mut self.present, origin), present);
        self.left.remove(&origin).unwrap_or_default()
    }

    pub fn is_set_up_for(&self, shown: &Shown) -> bool {
        self.present == shown.origin
    }

    /// Whether another scene is `shown` than the window is set up for, as after Undo or a failed load.
    /// Forgets the scenes that cannot come back.
    pub fn is_outdated_by(&mut self, shown: &Shown) -> bool {
        self.left.retain(|origin, _| *origin == shown.origin || shown.undo.origins.contains(origin));
        !self.is_set_up_for(shown)
    }
}

/// The most pins that Undo can bring back. Each holds every figure of its run.
const MOST_REMOVED_PINS: usize = 10;

/// The pins that the user has removed, by the [marks](Shown::mark) that make each removal a step to undo.
#[derive(Default)]
pub struct RemovedPins {
    /// The mark that was last shown.
    present: u64,
    removed: BTreeMap<u64, Rc<Ghost>>,
}

impl RemovedPins {
    pub fn add(&mut self, mark: u64, ghost: Rc<Ghost>) {
        self.removed.insert(mark, ghost);
        if self.removed.len() > MOST_REMOVED_PINS {
            self.removed.pop_first();
        }
    }

    /// Puts a pin back as the `ghost` if the shown `mark` says that its removal was undone, and removes it again after Redo.
    pub fn follow(&mut self, mark: u64, ghost: &mut Option<Rc<Ghost>>) {
        let before = std::mem::replace(&mut self.present, mark);
        if mark < before {
            *ghost = self.removed.get(&before).cloned().or(ghost.take());
        } else if mark > before {
            ghost.take_if(|ghost| self.removed.get(&mark).is_some_and(|removed| Rc::ptr_eq(removed, ghost)));
        }
    }
}
