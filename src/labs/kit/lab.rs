//! A lab, in the form in which the rest of the program knows it.

use std::path::PathBuf;
use std::sync::Arc;

use super::workings::AnyWorkings;
use super::{
    AnySimulation, Definition, Intervention, Readings, Readout, Workings, grip_of_intervention,
    is_intervention,
};
use crate::figure::Point;
use crate::param::{Key, Param, Params};
use crate::sheet::flatten;
use crate::value::Changes;
use crate::{Error, Result, Task, Value};

/// The parameters that every lab has.
pub const LESION: Key<Vec<usize>> = Key::new("lesion");
pub const LESION_FRACTION: Key<f64> = Key::new("lesion_fraction");

/// A lab's own `params`, followed by those that every lab has.
pub fn with_lesions(mut params: Vec<Param>) -> Arc<[Param]> {
    params.extend([
        Param::from(
            LESION_FRACTION
                .number("lesioned share", 0.0, 0.0..=1.0)
                .help("The share of all neurons that is silenced, picked at random by the seed.")
                .folded(),
        ),
        Param::from(
            LESION
                .neurons("lesioned neurons")
                .help("Further neurons that are silenced, by index. The brush adds to this list.")
                .folded(),
        ),
    ]);
    params.into()
}

/// The panel beside the figures, about 32 characters wide. Keep all of it to some 25 lines.
#[derive(Clone)]
pub struct Guide {
    /// Two or three sentences on the model.
    pub about: &'static str,
    /// The model's equations, one short one to a line.
    pub equations: &'static [&'static str],
}

/// Writes the scene file of a circuit that does what a lab does with these parameters and this seed.
pub type CircuitWriter = fn(&Params, u64) -> Result<String>;

/// [`Workings`] of any type.
pub struct SharedWorkings(Arc<dyn AnyWorkings>);

impl<W: Workings> From<W> for SharedWorkings {
    fn from(workings: W) -> Self {
        Self(Arc::new(workings))
    }
}

/// One model with its parameters, readouts and figures. [`Blueprint`](super::Blueprint) explains the fields that both have.
pub struct Lab {
    pub name: &'static str,
    pub title: &'static str,
    pub paper: &'static str,
    pub dt: f64,
    pub opening: &'static str,
    pub guide: Guide,
    pub params: Arc<[Param]>,
    pub readouts: Vec<Readout>,
    /// The ids of its handles' grips, and of its figures' targets.
    pub grips: Vec<&'static str>,
    /// The names of the interventions that its cues can have.
    pub interventions: &'static [&'static str],
    /// The text that the lab was made from, if it was made at run time.
    pub definition: Option<Definition>,
    /// The equations that follow from the definition, in paragraphs. They may be long.
    pub own_equations: Vec<String>,
    pub as_circuit: Option<CircuitWriter>,
    pub workings: SharedWorkings,
}

impl Lab {
    /// Builds a simulation at rest from parameters, if they fit together, and a seed.
    pub fn build(&self, params: &Params, seed: u64, task: &Task) -> Result<Box<dyn AnySimulation>> {
        Arc::clone(&self.workings.0).build(params, seed, task)
    }

    /// The changes that put the handle with this `grip` at a `point`, in a figure drawn with `params`.
    pub fn drag(&self, params: &Params, grip: &str, point: Point) -> Changes {
        self.workings.0.drag(params, grip, point).unwrap_or_default()
    }

    /// The files that a build with these `params` may read.
    pub fn files(&self, params: &Params) -> Vec<PathBuf> {
        self.workings.0.files(params)
    }

    pub fn defaults(&self) -> Params {
        Params::defaults(Arc::clone(&self.params))
    }

    /// Refuses `params` that do not fit together.
    pub fn check(&self, params: &Params) -> Result<()> {
        self.workings.0.check(params)
    }

    /// `params` with `changes` applied, if the lab allows the result.
    pub fn change(&self, params: &Params, changes: &[(String, Value)]) -> Result<Params> {
        let next = params.with(changes)?;
        self.check(&next)?;
        Ok(next)
    }

    pub fn definition_text(&self) -> Option<&Arc<str>> {
        self.definition.as_ref().map(|definition| &definition.text)
    }

    /// Whether the change of this `name` replaces the lab's definition, and is no change of a parameter.
    pub fn is_redefined_by(&self, name: &str) -> bool {
        self.definition.is_some() && name == self.name
    }

    /// Whether any of the `changes` replaces the lab's definition.
    pub fn is_redefined_in(&self, changes: &[(String, Value)]) -> bool {
        changes.iter().any(|(name, _)| self.is_redefined_by(name))
    }

    /// The parameters that carry on from the `params` of an `earlier` version of this lab. A lesion stays on its neurons.
    pub fn carried_over(&self, earlier: &Self, params: &Params) -> Params {
        let kept = self.defaults().keeping(params);
        let Some((ours, theirs)) = self.definition.as_ref().zip(earlier.definition.as_ref()) else {
            return kept;
        };
        let lesion = LESION.to(ours.same_neurons(theirs, &params.get(LESION)));
        kept.with(&[lesion]).unwrap_or(kept)
    }

    /// The lab and its parameters after `changes`, which may replace its definition. Nothing has [checked](Self::check) yet
    /// that the parameters fit together.
    pub fn revised(
        self: &Arc<Self>,
        params: &Params,
        changes: &[(String, Value)],
    ) -> Result<(Arc<Self>, Params)> {
        let keys = self.definition.as_ref().map_or(&[][..], |definition| definition.keys);
        if let Some((key, _)) = changes
            .iter()
            .find(|(name, _)| keys.contains(&name.as_str()) && params.declaration(name).is_err())
        {
            return Err(Error::input(format!(
                "{key} is no parameter. Change it in the {}'s text",
                self.name
            )));
        }
        if let Some((name, _)) = changes.iter().find(|(name, _)| is_intervention(name)) {
            return Err(Error::input(format!(
                "{name} acts at one moment, so it belongs in a cue, as with --at"
            )));
        }
        let new_text = changes.iter().rfind(|(name, _)| self.is_redefined_by(name));
        let Some((definition, (name, value))) = self.definition.as_ref().zip(new_text) else {
            return Ok((Arc::clone(self), params.with(changes)?));
        };
        let lab = definition.lab_in(name, value)?;
        let others: Changes = changes.iter().filter(|(other, _)| other != name).cloned().collect();
        let params = lab.carried_over(self, params).with(&others)?;
        Ok((lab, params))
    }

    /// The interventions among some `changes`, if the lab can take them all.
    pub fn interventions_in(&self, changes: &[(String, Value)]) -> Result<Vec<Intervention>> {
        let groups = || {
            self.definition.iter().flat_map(|definition| definition.populations.iter().map(|(name, _)| *name))
        };
        let read = |(name, value): &(String, Value)| {
            if !self.interventions.contains(&name.as_str()) {
                return Err(Error::input(format!("the lab {} has no {name}", self.name)));
            }
            match Intervention::read(name, value)? {
                Intervention::Poke(poke) if groups().all(|group| group != poke.group) => {
                    Err(Error::unknown("group", &poke.group, groups()))
                }
                intervention => Ok(intervention),
            }
        };
        changes.iter().filter(|(name, _)| grip_of_intervention(name).is_some()).map(read).collect()
    }

    /// The columns that the readouts fill in CSV files.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.readouts.iter().flat_map(|readout| &readout.columns).map(String::as_str)
    }

    /// The column that is measured until the user chooses one: an error, if there is any.
    pub fn usual_column(&self) -> &str {
        let is_error = |column: &&str| ["error", "mse"].iter().any(|word| column.contains(word));
        self.columns().find(is_error).or(self.columns().next()).unwrap_or_default()
    }

    /// The readout that has this one of the [`columns`](Self::columns).
    pub fn readout_of(&self, column: &str) -> Result<&Readout> {
        let found = self.readouts.iter().find(|readout| readout.columns.iter().any(|own| own == column));
        found.ok_or_else(|| {
            match self.readouts.iter().find(|readout| readout.name == column && readout.columns.len() > 1) {
                Some(whole) => Error::input(format!(
                    "{column} has several numbers. Name one: {}",
                    whole.columns.join(", ")
                )),
                None => Error::unknown("readout", column, self.columns()),
            }
        })
    }

    /// A value for each of the [`columns`](Self::columns).
    pub fn cells(&self, readings: &Readings) -> Vec<Value> {
        let parts: Vec<_> = readings.iter().flat_map(|(name, value)| flatten(name, value)).collect();
        let cell =
            |column: &str| parts.iter().find(|(part, _)| part == column).map(|(_, value)| value.clone());
        self.columns().map(|column| cell(column).into()).collect()
    }

    /// The whole number of steps nearest to `seconds`.
    pub fn steps_in(&self, seconds: f64) -> u64 {
        (seconds / self.dt).round() as u64
    }

    /// The time after `steps`, free of the rounding noise of a product with `dt`.
    pub fn seconds_in(&self, steps: u64) -> f64 {
        (steps as f64 * self.dt * 1e9).round() / 1e9
    }
}
