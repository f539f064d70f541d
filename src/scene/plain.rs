//! Scenes as plain data, which can be sent between the window and the simulation.

use std::sync::Arc;

use super::{Cues, Mover, Scene, Track, Wave};
use crate::import::samples::CourseOrigin;
use crate::labs::{self, Lab};
use crate::param::Params;
use crate::value::Changes;
use crate::{Result, Value};

/// A lab by its name and its definition, if it has one, and a value for each of its parameters.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct PlainParams {
    lab: String,
    definition: Option<Arc<str>>,
    values: Changes,
}

impl PlainParams {
    pub fn new(lab: &Lab, params: &Params) -> Self {
        let values = params.iter().map(|(param, value)| (param.name.to_owned(), value.clone()));
        Self {
            lab: lab.name.to_owned(),
            definition: lab.definition_text().cloned(),
            values: values.collect(),
        }
    }

    pub fn lab(&self) -> Result<Arc<Lab>> {
        let lab = labs::find(&self.lab)?;
        match lab.definition.as_ref().zip(self.definition.as_ref()) {
            Some((usual, text)) if usual.text != *text => usual.lab_of(text).map_err(|flaw| flaw.error),
            _ => Ok(Arc::clone(lab)),
        }
    }

    pub fn resolve(&self) -> Result<Params> {
        self.lab()?.defaults().with(&self.values)
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
enum PlainMover {
    Wave { param: String, from: Value, to: Value, period: f64, ramp: bool, arc: bool },
    Track { param: String, origin: CourseOrigin, is_slope: bool },
}

impl PlainMover {
    fn new(mover: Mover) -> Self {
        let param = mover.param().to_owned();
        match mover {
            Mover::Wave(Wave { from, to, period, ramp, arc, .. }) => {
                Self::Wave { param, from, to, period, ramp, arc }
            }
            Mover::Track(track) => Self::Track { param, origin: track.origin, is_slope: track.is_slope },
        }
    }

    fn resolve(self, params: &Params) -> Result<Mover> {
        Ok(match self {
            Self::Wave { param, from, to, period, ramp, arc } => {
                Mover::Wave(Wave { ramp, arc, ..Wave::new(params, &param, &from, &to, period)? })
            }
            Self::Track { param, origin, is_slope } => {
                Mover::Track(Box::new(Track::new(params, &param, origin, is_slope)?))
            }
        })
    }
}

/// A [`Scene`], with names in place of its references to declarations.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct PlainScene {
    title: String,
    about: String,
    seed: u64,
    params: PlainParams,
    cues: Cues,
    movers: Vec<PlainMover>,
    page: Option<String>,
    speed: f64,
    time: Option<f64>,
    start: f64,
}

impl PlainScene {
    pub fn new(scene: Scene) -> Self {
        let Scene { lab, title, about, seed, params, cues, movers, page, speed, time, start } = scene;
        let params = PlainParams::new(&lab, &params);
        let movers = movers.into_iter().map(PlainMover::new).collect();
        Self { title, about, seed, params, cues, movers, page, speed, time, start }
    }

    pub fn resolve(self) -> Result<Scene> {
        let Self { title, about, seed, params, cues, movers, page, speed, time, start } = self;
        let lab = params.lab()?;
        let params = params.resolve()?;
        let movers = movers.into_iter().map(|mover| mover.resolve(&params)).collect::<Result<_>>()?;
        Ok(Scene { lab, title, about, seed, params, cues, movers, page, speed, time, start })
    }
}
