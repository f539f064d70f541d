//! The live simulation as the user steers it: changes are checked here, and grouped into steps to undo.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::jobs::{RunJobRequest, Runner};
use crate::engine::{self, Engine, Shown, Speed, View};
use crate::labs::{LESION, LESION_FRACTION, Lab, is_intervention};
use crate::param::Params;
use crate::scene::{LATEST_TIME, PlainScene, Wave, after_cue};
use crate::value::Changes;
use crate::{Error, Result, Scene};

pub type Command = engine::Command<RunJobRequest>;

pub struct Workbench {
    pub engine: Engine<RunJobRequest>,
    /// Whether an action has been sent since the last undo step was ended.
    has_open_step: bool,
    /// The view that the engine was last told of.
    sent_view: View,
    /// The [origin](Shown::origin) of the scene that was last sent to be shown.
    origin: u64,
    runner: Runner,
}

impl Workbench {
    pub fn new(runner: Runner) -> Self {
        Self {
            engine: Engine::spawn(runner.clone()),
            has_open_step: false,
            sent_view: View::default(),
            origin: 0,
            runner,
        }
    }

    /// Takes the engine's news, and gives its errors.
    pub fn poll(&mut self) -> Vec<Error> {
        if self.engine.failure().is_some() {
            self.runner.fail_requests();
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

    /// Sends a command that may be an action to undo.
    pub fn act(&mut self, command: Command) {
        self.engine.send(command);
        self.has_open_step = true;
    }

    /// Makes the next action a step of its own. Call it whenever no drag is going on.
    pub fn end_step(&mut self) {
        if std::mem::take(&mut self.has_open_step) {
            self.engine.send(Command::EndStep);
        }
    }

    /// Runs a scene, on a new engine if the last one has failed. Gives the origin that it will be shown with.
    pub fn show(&mut self, scene: Scene) -> u64 {
        if self.engine.failure().is_some() {
            self.runner.fail_requests();
            self.engine = Engine::spawn(self.runner.clone());
            self.sent_view = View::default();
        }
        let start = scene.start;
        self.act(Command::Load(Box::new(PlainScene::new(scene))));
        self.origin = self.engine.sent();
        self.catch_up(start);
        self.origin
    }

    /// The [origin](Shown::origin) of the scene that was last sent to be shown.
    pub fn origin(&self) -> u64 {
        self.origin
    }

    /// Runs the scene that was last sent to be shown on to a model time of `seconds`, or to its end if that is sooner.
    pub fn catch_up(&mut self, seconds: f64) {
        if seconds > 0.0 {
            self.engine.send(Command::CatchUp { origin: self.origin, seconds: seconds.min(LATEST_TIME) });
        }
    }

    /// The scene that shows someone else what is on screen, as a link and "Save scene" have it.
    pub fn shared_scene(&self) -> Option<Scene> {
        let shown = self.engine.shown()?;
        let scene = self.with_pending_changes(self.present_scene()?);
        let present = self.engine.params()?;
        Some(overruling(scene, &present.with(&shown.snapshot.assumed).unwrap_or(present), &shown))
    }

    /// The scene to come back to. Unlike the [shared one](Self::shared_scene), it has the values beyond a rewind too, and
    /// leaves guesses open.
    pub fn remembered_scene(&self) -> Option<Scene> {
        let shown = self.engine.shown()?;
        let latest = self.latest_scene()?;
        let is_rewound = latest.params != shown.setup.params;
        let scene = self.with_pending_changes(latest);
        Some(if is_rewound { scene } else { overruling(scene, &self.engine.params()?, &shown) })
    }

    /// A `scene` with the changes that the simulation has not come to yet, as happens during slow work in a browser.
    fn with_pending_changes(&self, scene: Scene) -> Scene {
        self.engine
            .pending_changes()
            .fold(scene, |scene, changes| scene.clone().changed(changes).unwrap_or(scene))
    }

    /// The scene on screen, with the user's values from the start, and the guesses confirmed.
    pub fn present_scene(&self) -> Option<Scene> {
        let shown = self.engine.shown()?;
        let confirmed = shown.setup.clone().changed(&shown.snapshot.assumed);
        Some(as_played(confirmed.unwrap_or_else(|_| shown.setup.clone()), &shown))
    }

    /// The scene with all the user's values, also those later on the timeline.
    pub fn latest_scene(&self) -> Option<Scene> {
        let shown = self.engine.shown()?;
        Some(as_played(shown.latest.clone().resolve().ok()?, &shown))
    }

    /// The [latest scene](Self::latest_scene) with a wave over the range of a parameter's slider. Its period is
    /// `seconds` of real time.
    pub fn swinging(&self, name: &str, seconds: f64) -> Option<Result<Scene>> {
        let mut scene = self.latest_scene()?;
        let param = scene.params.declaration(name).ok()?;
        let (limits, span) = param.kind.limits().zip(param.span())?;
        let [from, to] = [*span.start(), *span.end()].map(|end| limits.nearest(end));
        let wave = Wave::new(&scene.params, name, &from, &to, seconds * scene.speed);
        Some(wave.and_then(|wave| scene.add_wave(wave)).map(|()| scene))
    }

    /// The lab and its parameters as the user last left them, which may be ahead of what is shown.
    pub fn latest(&self) -> Option<(Arc<Lab>, Params)> {
        let shown = self.engine.shown()?;
        let revise = |(lab, params): (Arc<Lab>, Params), changes: &Changes| {
            after_cue(&lab, &params, changes).unwrap_or((lab, params))
        };
        Some(self.engine.pending_changes().fold((Arc::clone(&shown.lab), shown.params.clone()), revise))
    }

    /// Changes the live run, unless another scene is about to take its place, and tells whether that made a difference.
    pub fn change(&mut self, changes: &Changes) -> Result<bool> {
        let Some(shown) = self.engine.shown().filter(|_| !self.engine.is_loading()) else { return Ok(false) };
        let Some((lab, before)) = self.latest() else { return Ok(false) };
        if changes.iter().any(|(name, _)| lab.is_redefined_by(name) || is_intervention(name)) {
            after_cue(&lab, &before, changes).and_then(|(lab, after)| lab.check(&after))?;
            self.act(Command::Change(changes.clone()));
            return Ok(true);
        }
        let after = lab.change(&before, changes)?;
        let mut complete = after.changes_from(&before);
        let is_set = |name: &&String| changes.iter().any(|(changed, _)| changed == *name);
        let held: Vec<&String> = shown.moving.iter().filter(is_set).collect();
        // Setting a parameter stops its wave, even at the value that it has.
        complete.retain(|(name, _)| !held.contains(&name));
        complete.extend(held.into_iter().filter_map(|name| Some((name.clone(), after.find(name)?.clone()))));
        if complete.is_empty() {
            return Ok(false);
        }
        self.act(Command::Change(complete));
        Ok(true)
    }
}

/// A `scene` in which no cue overwrites the `present` parameters of the run that is `shown`.
fn overruling(scene: Scene, present: &Params, shown: &Shown) -> Scene {
    // While an edit of the definition is on its way, the two have different parameters.
    let is_same_lab = scene.lab.definition_text() == shown.lab.definition_text();
    match shown.initial.resolve() {
        Ok(initial) if is_same_lab => scene.overruling_cues(&initial, present, shown.snapshot.step),
        _ => scene,
    }
}

/// A `scene` with the page and the speed that are in use.
fn as_played(scene: Scene, shown: &Shown) -> Scene {
    let speed = if let Speed::Times(times) = shown.playback.speed { times } else { scene.speed };
    Scene { page: Some(shown.snapshot.page.clone()), speed, ..scene }
}

fn listed_lesion(params: &Params) -> BTreeSet<usize> {
    params.get(LESION).into_iter().collect()
}

/// The changes that add `neurons` to the lesion.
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
