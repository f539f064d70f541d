//! One scene, advanced step by step. No clock is read here, so every caller gets the same numbers.

use std::sync::Arc;

use crate::labs::{AnySimulation, LESION, LESION_FRACTION, Lab, is_intervention};
use crate::models::lesion::Lesion;
use crate::param::{Param, Params, Spelling};
use crate::scene::{Cue, Motion, Mover, Scene, after_cue, check_time};
use crate::value::{Changes, changes_of};
use crate::{Error, Result, Task, Value};

/// The most steps between two checks for cancellation.
const BATCH: u64 = 100;

/// The most steps that a wave's new network is given to settle.
const MOST_SETTLING: u64 = 50_000;

/// Everything in a run that changes. A copy is a checkpoint.
#[derive(Clone)]
pub(crate) struct State {
    pub step: u64,
    /// How many of the scene's cues have been played.
    pub cues_played: usize,
    /// The lab, which is the scene's until a cue replaces its definition.
    pub lab: Arc<Lab>,
    pub params: Params,
    /// The waves and tracks that nothing has stopped yet.
    pub movers: Vec<Mover>,
    pub simulation: Box<dyn AnySimulation>,
    /// Whether each neuron is silenced. It is empty if there has been no lesion.
    pub silenced: Arc<[bool]>,
    /// A token whose address is the same in all copies that share what one build made.
    pub build: Arc<()>,
    /// The index of the cue that caused the last build, if one did.
    pub built_by: Option<usize>,
    /// The indices of the cues that failed, and so changed nothing.
    pub failed_cues: Vec<usize>,
    /// The parameters that were given a value or a mover, and have not applied at any time since.
    pub idle: Vec<&'static str>,
}

/// A [`Scene`] being simulated.
///
/// ```
/// use popscope::{Run, Scene};
///
/// let scene = Scene::load("frames")?.set([("v", [1.0, 0.0, 0.0].into()), ("phi", 90.0.into())])?;
/// let mut run = Run::new(&scene)?;
/// run.settle()?;
/// let output = run.readout("output")?.as_numbers().unwrap();
/// assert!((output[1] + 1.0).abs() < 0.01);
/// # Ok::<(), popscope::Error>(())
/// ```
#[derive(Clone)]
pub struct Run {
    pub(crate) scene: Scene,
    pub(crate) state: State,
    pub(crate) task: Task,
}

impl Run {
    /// Builds the scene's network, at time zero.
    pub fn new(scene: &Scene) -> Result<Self> {
        Self::with_task(scene, &Task::default())
    }

    /// Builds the scene's network like [`new`](Self::new). The `task` shows the progress of the build, of
    /// settling and of slow readouts. Cancelling it from any thread ends the build, or whatever the run does later,
    /// with [`Error::Cancelled`].
    ///
    /// ```
    /// use popscope::{Error, Run, Scene, Task};
    ///
    /// let task = Task::default();
    /// let mut run = Run::with_task(&Scene::load("attractor")?, &task)?;
    /// task.cancel();
    /// assert_eq!(run.settle(), Err(Error::Cancelled));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn with_task(scene: &Scene, task: &Task) -> Result<Self> {
        let run = Self::start(scene, task)?;
        // A later cue may still make the choice.
        if run.state.cues_played == scene.cues.len() {
            run.require_complete(Spelling::Set)?;
        }
        Ok(run)
    }

    /// Builds the scene's network like [`with_task`](Self::with_task), but accepts a scene in which a choice is still
    /// open.
    pub(crate) fn start(scene: &Scene, task: &Task) -> Result<Self> {
        let scene = scene.clone().with_tracks_read(task)?;
        let first_value = |mover: &Mover| (mover.param().to_owned(), mover.value_at(0.0, scene.lab.dt));
        let first_values = Vec::from_iter(scene.movers.iter().map(first_value));
        let params = scene.lab.change(&scene.params, &first_values)?;
        let is_given = |param: &Param, value: &Value| {
            *value != param.default_in(&params)
                || scene.movers.iter().any(|mover| mover.param() == param.name)
        };
        let idle = params.iter().filter(|(param, value)| !(param.applies)(&params) && is_given(param, value));
        let state = State {
            idle: idle.map(|(param, _)| param.name).collect(),
            step: 0,
            cues_played: 0,
            simulation: scene.lab.build(&params, scene.seed, task)?,
            lab: Arc::clone(&scene.lab),
            params,
            movers: scene.movers.clone(),
            silenced: Arc::new([]),
            build: Arc::new(()),
            built_by: None,
            failed_cues: Vec::new(),
        };
        let mut run = Self { scene, state, task: task.clone() };
        run.silence();
        run.play_due_cues()?;
        Ok(run)
    }

    /// Lets another `task` show and cancel what the run does from now on. So a run can go on after it was cancelled.
    pub fn set_task(&mut self, task: &Task) {
        self.task = task.clone();
    }

    pub(crate) fn require_complete(&self, spelling: Spelling) -> Result<()> {
        self.simulation().open_choices().map_or(Ok(()), |open| Err(Error::Input(open.message(spelling))))
    }

    /// The changes that would confirm the guesses on which the present result rests.
    pub(crate) fn assumed(&self) -> Changes {
        self.simulation().open_choices().map(|open| open.assumed.clone()).unwrap_or_default()
    }

    pub(crate) fn lab(&self) -> &Arc<Lab> {
        &self.state.lab
    }

    pub(crate) fn simulation(&self) -> &dyn AnySimulation {
        self.state.simulation.as_ref()
    }

    /// The model time, in seconds.
    pub fn time(&self) -> f64 {
        self.lab().seconds_in(self.state.step)
    }

    /// Advances by the whole number of steps nearest to `seconds`.
    pub fn advance(&mut self, seconds: f64) -> Result<()> {
        let end = self.step_after(seconds)?;
        self.task.begin(end - self.state.step);
        loop {
            let steps = (end - self.state.step).min(10 * BATCH);
            self.advance_steps(steps)?;
            self.task.advance(steps)?;
            if self.state.step == end {
                return Ok(());
            }
        }
    }

    /// The step that is reached after so many more `seconds`, if a scene can name its time.
    pub(crate) fn step_after(&self, seconds: f64) -> Result<u64> {
        let end = self.state.step + self.lab().steps_in(check_time("the time to run", seconds)?);
        check_time("the time at the run's end", self.lab().seconds_in(end)).map(|_| end)
    }

    /// Advances by a number of `steps`. If a cue fails, the run stops at its time, and can go on without it.
    pub(crate) fn advance_steps(&mut self, steps: u64) -> Result<()> {
        let end = self.state.step + steps;
        if self.is_mover_behind() {
            self.move_params()?;
        }
        self.play_due_cues()?;
        while self.state.step < end {
            self.task.check()?;
            let next_cue = self.scene.cues.get(self.state.cues_played).map_or(end, |cue| cue.step);
            let batch = if self.state.movers.is_empty() { BATCH } else { 1 };
            let steps = batch.min(end.min(next_cue) - self.state.step);
            self.state.simulation.advance(steps);
            self.state.step += steps;
            self.move_params()?;
            self.play_due_cues()?;
        }
        Ok(())
    }

    /// Advances past the last cue, until the model has settled or finished learning.
    ///
    /// A wave never settles, so with one the run ends after a period, and with a track at its last sample. A scene that has a `time` ends there.
    /// A network that still moves 60,000 steps after the last change ends too, with a warning.
    /// [`is_settled`](Self::is_settled) tells these ends from a true one.
    pub fn settle(&mut self) -> Result<()> {
        self.settle_watched(10 * BATCH, &self.task.clone(), |_| Ok(()))
    }

    /// Whether no cue or wave is left, and the model has come to rest or finished its learning or its trials.
    pub fn is_settled(&self) -> bool {
        let is_left_alone = self.state.cues_played == self.scene.cues.len() && self.state.movers.is_empty();
        let simulation = self.simulation();
        is_left_alone
            && simulation.steps_to_settle() == 0
            && !simulation.keeps_moving()
            && !simulation.has_failed()
    }

    /// Advances to the end like [`settle`](Self::settle), and calls `watch` after every `interval` steps.
    pub(crate) fn settle_watched(
        &mut self,
        interval: u64,
        progress: &Task,
        mut watch: impl FnMut(&Self) -> Result<()>,
    ) -> Result<()> {
        while let mut remaining @ 1.. = self.steps_to_end() {
            progress.begin(remaining);
            while let steps @ 1.. = remaining.min(interval - self.state.step % interval) {
                self.advance_steps(steps)?;
                progress.advance(steps)?;
                remaining -= steps;
                if self.state.step.is_multiple_of(interval) {
                    watch(self)?;
                }
            }
        }
        self.require_complete(Spelling::Set)
    }

    /// A lower bound on the steps that [`settle`](Self::settle) takes, and zero at its end.
    pub(crate) fn steps_to_end(&self) -> u64 {
        let until = |step: u64| step.saturating_sub(self.state.step);
        if let Some(time) = self.scene.time {
            return until(self.lab().steps_in(time));
        }
        let last_cue = until(self.scene.cues.last().map_or(0, |cue| cue.step));
        let period = self.state.movers.iter().map(|mover| until(self.lab().steps_in(mover.end()))).max();
        if last_cue > 0 { last_cue } else { period.unwrap_or_else(|| self.simulation().steps_to_settle()) }
    }

    /// Changes parameters together, now. The network keeps its state unless one of them is structural.
    pub fn set<'a>(&mut self, values: impl IntoIterator<Item = (&'a str, Value)>) -> Result<()> {
        self.change(changes_of(values))
    }

    /// Changes parameters together once the run reaches the model time of `seconds`, as `--at` does.
    ///
    /// ```
    /// use popscope::{Run, Scene};
    ///
    /// let mut run = Run::new(&Scene::load("attractor")?)?;
    /// run.set_at(0.5, [("h", (-1.0).into()), ("beta_v", 0.0.into())])?;
    /// run.advance(0.4)?;
    /// assert!(run.readout("direction")?.as_numbers().is_some());
    /// run.settle()?;
    /// assert_eq!(run.readout("direction")?, popscope::Value::Undefined);
    /// # Ok::<(), popscope::Error>(())
    /// ```
    pub fn set_at<'a>(
        &mut self,
        seconds: f64,
        values: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<()> {
        let changes = changes_of(values);
        let step = self.lab().steps_in(check_time("the time of a cue", seconds)?);
        if step < self.state.step {
            return Err(Error::input(format!("the run is at {} s, which is past {seconds} s", self.time())));
        }
        if step == self.state.step {
            return self.change(changes);
        }
        self.scene = self.scene.clone().cued(seconds, changes)?;
        Ok(())
    }

    /// Lets the parameter of this `name` move from now on, until it is set. A wave begins now, and a track's times are model times.
    pub fn start_moving(&mut self, name: &str, motion: Motion) -> Result<()> {
        if self.state.step > 0 || self.state.cues_played > 0 {
            return self.change(vec![motion.change(name)]);
        }
        // A network may be built from the first value, as it is with `--wave` and `--track`.
        *self = Self::start(&self.scene.clone().moving(name, motion)?, &self.task)?;
        Ok(())
    }

    /// Applies `changes` and records them as a cue. After an error the run is as it was.
    pub(crate) fn change(&mut self, changes: Changes) -> Result<()> {
        self.play(&changes)?;
        let cue = Cue { step: self.state.step, changes, by_user: true };
        self.scene.cues.edit().insert(self.state.cues_played, cue);
        self.state.cues_played += 1;
        Ok(())
    }

    /// Whether a cue or a wave has yet to build, as it has after a build was cancelled.
    pub(crate) fn has_build_due(&self) -> bool {
        self.due_cue().is_some() || self.is_mover_behind()
    }

    fn is_mover_behind(&self) -> bool {
        let is_behind = |mover: &Mover| self.due_value(mover) != *self.state.params.value(mover.param());
        self.state.movers.iter().any(|mover| mover.rebuilds() && is_behind(mover))
    }

    fn due_value(&self, mover: &Mover) -> Value {
        mover.value_at(self.time(), self.lab().dt)
    }

    fn due_cue(&self) -> Option<&Cue> {
        self.scene.cues.get(self.state.cues_played).filter(|cue| cue.step <= self.state.step)
    }

    pub(crate) fn play_due_cues(&mut self) -> Result<()> {
        while let Some(cue) = self.due_cue() {
            let outcome = self.play(&cue.changes.clone());
            if outcome != Err(Error::Cancelled) {
                self.state.failed_cues.extend(outcome.is_err().then_some(self.state.cues_played));
                self.state.cues_played += 1;
            }
            outcome.map_err(|error| error.at(format!("the cue at {} s", self.time())))?;
        }
        Ok(())
    }

    /// Plays what is, or is about to be, the next cue.
    fn play(&mut self, changes: &[(String, Value)]) -> Result<()> {
        // An intervention can fail after the parameters have been set.
        let before = changes.iter().any(|(name, _)| is_intervention(name)).then(|| self.state.clone());
        let outcome = self.set_parameters(changes).and_then(|()| {
            let interventions = self.lab().interventions_in(changes)?;
            interventions
                .iter()
                .try_for_each(|intervention| self.state.simulation.intervene(intervention, &self.task))?;
            self.start_movers(changes)
        });
        if let Some(before) = before.filter(|_| outcome.is_err()) {
            self.state = before;
        }
        outcome
    }

    fn start_movers(&mut self, changes: &[(String, Value)]) -> Result<()> {
        for mover in Mover::started_by(changes, self.lab(), &self.state.params, self.time())? {
            mover.join(&mut self.state.movers);
            self.move_params()?;
        }
        Ok(())
    }

    fn set_parameters(&mut self, changes: &[(String, Value)]) -> Result<()> {
        let (lab, params) = after_cue(self.lab(), &self.state.params, changes)?;
        let differences = || params.differences(&self.state.params).map(|(param, _)| param);
        let changed: Vec<&str> = differences().map(|param| param.name).collect();
        let is_redefined = lab.definition_text() != self.lab().definition_text();
        let rebuild = is_redefined || differences().any(|param| param.structural);
        if rebuild {
            let mut simulation = lab.build(&params, self.scene.seed, &self.task)?;
            if is_redefined {
                simulation.carry_on_from(self.simulation());
                self.state.movers =
                    self.state.movers.iter().filter_map(|mover| mover.among(&params)).collect();
            }
            self.replace_simulation(simulation);
            self.state.built_by = Some(self.state.cues_played);
        } else {
            self.state.simulation.apply(&params)?;
        }
        let is_idle = |name: &&str| params.declaration(name).is_ok_and(|param| !(param.applies)(&params));
        let given = changed.iter().filter(|name| changes.iter().any(|(set, _)| set == *name));
        self.state.idle.extend(given);
        self.state.idle.sort_unstable();
        self.state.idle.dedup();
        self.state.idle.retain(is_idle);
        (self.state.lab, self.state.params) = (lab, params);
        // A wave stops if its parameter is set, or follows another that is. A new definition leaves it swinging.
        let is_set = |name: &str| {
            changes.iter().any(|(set, _)| set == name) || !is_redefined && changed.contains(&name)
        };
        self.state.movers.retain(|mover| !is_set(mover.param()));
        if rebuild || is_set(LESION.name()) || is_set(LESION_FRACTION.name()) {
            self.silence();
        }
        Ok(())
    }

    fn replace_simulation(&mut self, simulation: Box<dyn AnySimulation>) {
        self.state.simulation = simulation;
        self.state.build = Arc::new(());
        self.state.silenced = Arc::new([]);
    }

    /// Sets the parameter of each wave and track to its present value. Between two allowed values may lie one that the lab
    /// refuses, which is passed over.
    fn move_params(&mut self) -> Result<()> {
        if self.state.movers.is_empty() {
            return Ok(());
        }
        let values: Vec<_> =
            self.state.movers.iter().map(|mover| (mover.param().to_owned(), self.due_value(mover))).collect();
        let Ok(params) = self.state.params.with(&values) else { return Ok(()) };
        if self.is_mover_behind() {
            return self.rebuild_for_mover(params);
        }
        if self.state.simulation.apply(&params).is_ok() {
            let lesion_moved = params.get(LESION_FRACTION) != self.state.params.get(LESION_FRACTION);
            self.state.params = params;
            if lesion_moved {
                self.silence();
            }
        }
        Ok(())
    }

    /// Builds the network for a wave's next level, and lets it settle while model time stands still. Its first
    /// transient would hide what the parameter does.
    fn rebuild_for_mover(&mut self, params: Params) -> Result<()> {
        let before = self.state.clone();
        let outcome = self.lab().build(&params, self.scene.seed, &self.task).and_then(|simulation| {
            self.replace_simulation(simulation);
            self.state.params = params;
            self.silence();
            let steps = self.simulation().steps_to_settle().min(MOST_SETTLING);
            (0..steps.div_ceil(BATCH))
                .try_for_each(|_| self.task.check().map(|()| self.state.simulation.advance(BATCH)))
        });
        if outcome.is_err() {
            self.state = before;
        }
        outcome.or_else(|error| if error == Error::Cancelled { Err(error) } else { Ok(()) })
    }

    fn silence(&mut self) {
        let listed = self.state.params.get(LESION);
        let share = self.state.params.get(LESION_FRACTION);
        if listed.is_empty() && share == 0.0 && self.state.silenced.is_empty() {
            return;
        }
        let lesion = Lesion::drawn(self.simulation().neuron_count(), share, &listed, self.scene.seed);
        if *self.state.silenced != *lesion {
            self.state.simulation.silence(&lesion);
            self.state.silenced = lesion.into();
        }
    }
}
