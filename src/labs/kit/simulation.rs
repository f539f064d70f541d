//! What each lab implements.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Dynamics, Intervention, Lesions, Neuron, OpenChoices, Populations, Prompt, Settling, Work};
use crate::figure::Point;
use crate::memory::Memory;
use crate::param::{Params, Question};
use crate::value::Changes;
use crate::{Result, Task};

/// A lab's parameters, in the types and units that its models take.
pub trait LabSettings: Sized + 'static {
    /// Refuses combinations of values that are each within their limits, such as sizes that would exhaust
    /// the memory. It must be quick and read no file, because the window calls it on every change.
    fn read(params: &Params) -> Result<Self>;

    /// Every file that a build may read, so that no output replaces one.
    fn files(&self) -> Vec<PathBuf> {
        Vec::new()
    }
}

/// A running model. A clone is a checkpoint, and must go on exactly as the original.
///
/// Nothing that takes `&self` may affect later numbers, or take long: slow results are [`Deferred`].
///
/// [`Deferred`]: super::Deferred
pub trait Simulation: Clone + Send + 'static {
    /// The parameters, in the types and units that the models take.
    type Settings: 'static;

    /// A simulation at rest. It is built off the UI thread, and reports to the `task` if that takes long.
    fn build(settings: Self::Settings, seed: u64, task: &Task) -> Result<Self>;

    /// Takes up the settings that are not structural, and keeps the state. A wave calls this before
    /// every step, so it should be quick.
    fn apply(&mut self, settings: Self::Settings);

    /// Takes over what it can of the state of an `earlier` simulation, after the lab's definition was edited.
    fn carry_on_from(&mut self, _earlier: &Self) {}

    /// Takes `steps` steps. The result must not depend on how steps are grouped into calls.
    fn advance(&mut self, steps: u64);

    /// What a run waits for before it ends.
    fn settling(&self) -> Settling;

    /// All its neurons, population by population. Their number changes only with a rebuild.
    fn populations(&self) -> Populations<'_>;

    /// Stops the marked neurons from firing and heals the others.
    fn silence(&mut self, lesions: &Lesions<'_>);

    /// How often a neuron has spiked in the latest step. `None` for one that has no spikes.
    fn spike_count(&self, _neuron: Neuron) -> Option<usize> {
        None
    }

    /// The neurons that a hovered one lights, each by its index among all and with the strength of their link from 0 to 1.
    fn partners(&self, _neuron: Neuron) -> Vec<(usize, f32)> {
        Vec::new()
    }

    /// The sum of what its models and its traces report.
    fn memory(&self) -> Memory;

    /// Whether these new settings count as a change for [`Settling::after_change`].
    fn is_unsettled_by(&self, _settings: &Self::Settings) -> bool {
        true
    }

    /// Numbers that must have stopped moving before a run ends, for dynamics that may outlast
    /// [`settling`](Self::settling). A state that noise keeps moving gives none.
    fn moving_parts(&self) -> Vec<f64> {
        Vec::new()
    }

    /// Slow work that the readouts, the tables and all figures wait for.
    fn pending_work(&self) -> Option<Work> {
        None
    }

    /// Whether the readouts are missing, or are those of other settings, until the pending work is done.
    fn readouts_are_pending(&self) -> bool {
        self.pending_work().is_some()
    }

    /// Whether it is known to be still on its way, although the time that it asked for is over.
    fn is_unfinished(&self) -> bool {
        false
    }

    /// Whether it has stopped for good without an answer, as after running away. Its warnings say why.
    fn has_failed(&self) -> bool {
        false
    }

    /// Whether it may be meant to move for ever, as a rhythm is. The window then gives no warning that it does.
    fn may_never_rest(&self) -> bool {
        false
    }

    /// Warnings that hold only once it has come to rest, such as about an answer that would otherwise just lag.
    fn warnings_at_rest(&self) -> Vec<String> {
        Vec::new()
    }

    /// What the user should know about the present state, a short sentence each.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// Its equations, if they can be analysed for stability.
    fn dynamics(&self) -> Option<&dyn Dynamics> {
        None
    }

    /// Acts on the state. It is handed only those [interventions](super::Lab::interventions) that its lab lists.
    fn intervene(&mut self, _intervention: &Intervention, _task: &Task) -> Result<()> {
        Ok(())
    }

    /// What a click does at a `point` among the targets of the `figure` with this name.
    fn pick(&self, _figure: &str, _point: Point) -> Changes {
        Changes::new()
    }

    /// What the user must still choose before there is a result, such as a column's role. The window
    /// shows the message above the figures, and the command line refuses to end without them.
    fn open_choices(&self) -> Option<&OpenChoices> {
        None
    }

    /// Warnings that name a parameter which may mend them.
    fn advice(&self) -> &[Question] {
        &[]
    }

    /// The steps in which the window leads through the user's file.
    fn prompts(&self) -> Arc<[Prompt]> {
        Arc::default()
    }

    /// Values to offer for the parameter of this name, which holds text or names.
    fn suggestions(&self, _param: &str) -> Vec<String> {
        Vec::new()
    }
}
