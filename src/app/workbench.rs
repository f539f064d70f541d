//! The live simulation as the user steers it: changes are checked here, and can be undone.

use std::collections::BTreeSet;

use super::jobs::{Order, Runner};
use super::undo::{Direction, Step, UndoStack};
use crate::engine::{self, Engine, Speed, View};
use crate::labs::{LESION, LESION_FRACTION};
use crate::param::Params;
use crate::scene::PlainScene;
use crate::value::Changes;
use crate::{Error, Result, Scene};

pub type Command = engine::Command<Order>;

pub struct Workbench {
    pub engine: Engine<Order>,
    pub undo: UndoStack,
    /// The view that the engine was last told of.
    sent_view: View,
    runner: Runner,
}

fn spawn_engine(runner: &Runner) -> Engine<Order> {
    let waker = runner.clone();
    let runner = runner.clone();
    Engine::spawn(move || waker.wake(), move |order, run| runner.fill(order, run))
}

/// The values that `params` has for the parameters that `changes` name.
fn values_under(changes: &Changes, params: &Params) -> Changes {
    let declared = changes.iter().filter(|(name, _)| params.declaration(name).is_ok());
    declared.map(|(name, _)| (name.clone(), params.value(name).clone())).collect()
}

impl Workbench {
    pub fn new(runner: Runner) -> Self {
        Self { engine: spawn_engine(&runner), undo: UndoStack::default(), sent_view: View::default(), runner }
    }

    /// Takes the engine's news, and gives its errors.
    pub fn poll(&mut self) -> Vec<Error> {
        if self.engine.failure().is_some() {
            self.runner.refuse_orders();
        }
        self.engine.poll()
    }

    /// Whether the engine is busy with something that may need a progress bar.
    pub fn is_working(&self) -> bool {
        let is_running = self.engine.shown().is_some_and(|shown| shown.playback.is_running());
        self.engine.failure().is_none() && (is_running || !self.engine.is_current())
    }

    pub fn look(&mut self, view: View) {
        if view != self.sent_view {
            self.engine.send(Command::Look(view.clone()));
            self.sent_view = view;
        }
    }

    /// Runs a scene, on a new engine if the last one has failed.
    pub fn show(&mut self, scene: Scene) {
        if self.engine.failure().is_some() {
            self.runner.refuse_orders();
            self.engine = spawn_engine(&self.runner);
            self.sent_view = View::default();
        }
        self.engine.send(Command::Load(Box::new(PlainScene::new(scene))));
    }

    /// The scene as the user has set it up, with the page and the speed that are in use.
    pub fn present_scene(&self) -> Option<Scene> {
        let shown = self.engine.shown()?;
        let speed = if let Speed::Times(times) = shown.playback.speed { times } else { shown.setup.speed };
        Some(Scene { page: Some(shown.snapshot.page.clone()), speed, ..shown.setup.clone() })
    }

    /// Makes the present scene the one that Undo comes back to.
    pub fn note_scene(&mut self) {
        if let Some(scene) = self.present_scene() {
            self.undo.note_scene(scene);
        }
    }

    /// The parameters as the user last set them, unless another scene is about to take their place.
    fn changeable_params(&self) -> Option<Params> {
        self.engine.params().filter(|_| !self.engine.is_loading())
    }

    /// Changes parameters of the live run, and tells whether that made a difference.
    pub fn change(&mut self, changes: &Changes) -> Result<bool> {
        let Some(shown) = self.engine.shown() else { return Ok(false) };
        let Some(before) = self.changeable_params() else { return Ok(false) };
        let after = shown.lab.change(&before, changes)?;
        let mut complete = after.changes_from(&before);
        let is_set = |name: &&String| changes.iter().any(|(changed, _)| changed == *name);
        let held: Vec<&String> = shown.moving.iter().filter(is_set).collect();
        if !held.is_empty() {
            // Only the scene can bring a wave back.
            self.note_scene();
            complete.retain(|(name, _)| !held.contains(&name));
            complete.extend(held.into_iter().map(|name| (name.clone(), after.value(name).clone())));
        }
        if complete.is_empty() {
            return Ok(false);
        }
        self.undo.note_values(values_under(&complete, &before));
        self.engine.send(Command::Change(complete));
        Ok(true)
    }

    /// Takes one step back, or forward again. Gives the scene to show, if the step is to another.
    pub fn travel(&mut self, direction: Direction) -> Option<Scene> {
        let shown = self.engine.shown()?;
        let params = self.changeable_params()?;
        let step = self.undo.travel(direction, |step| match step {
            Step::Values(values) => Step::Values(values_under(values, &params)),
            Step::Scene(_) => Step::Scene(Box::new(shown.setup.clone())),
        })?;
        match step {
            Step::Values(values) => {
                self.engine.send(Command::Change(values));
                None
            }
            Step::Scene(scene) => Some(*scene),
        }
    }
}

fn listed_lesion(params: &Params) -> BTreeSet<usize> {
    params.get(LESION).into_iter().collect()
}

/// The changes that silence `neurons` too.
pub fn silencing(params: &Params, neurons: &[usize]) -> Changes {
    let mut listed = listed_lesion(params);
    let count = listed.len();
    listed.extend(neurons);
    Changes::from_iter((listed.len() > count).then(|| LESION.to(listed.into_iter().collect())))
}

/// The changes that heal `neurons`, among those that are `silenced`.
pub fn healing(params: &Params, silenced: &[bool], neurons: &[usize]) -> Changes {
    let before = listed_lesion(params);
    let mut listed = before.clone();
    let mut changes = Changes::new();
    // To heal one that the random share picked, the share becomes a list.
    let is_picked = |neuron: &usize| silenced.get(*neuron) == Some(&true) && !before.contains(neuron);
    if params.get(LESION_FRACTION) > 0.0 && neurons.iter().any(is_picked) {
        listed.extend((0..silenced.len()).filter(is_picked));
        changes.push(LESION_FRACTION.to(0.0));
    }
    for neuron in neurons {
        listed.remove(neuron);
    }
    if listed != before || !changes.is_empty() {
        changes.push(LESION.to(listed.into_iter().collect()));
    }
    changes
}
