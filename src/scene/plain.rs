//! Scenes as plain data, which can be sent between the window and the simulation.

use std::sync::Arc;

use super::{Cues, Scene, Wave};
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
struct PlainWave {
    param: String,
    from: Value,
    to: Value,
    period: f64,
    ramp: bool,
    arc: bool,
}

impl PlainWave {
    fn new(wave: Wave) -> Self {
        let Wave { param, from, to, period, ramp, arc, .. } = wave;
        Self { param: param.to_owned(), from, to, period, ramp, arc }
    }

    fn resolve(&self, params: &Params) -> Result<Wave> {
        let wave = Wave::new(params, &self.param, &self.from, &self.to, self.period)?;
        Ok(Wave { ramp: self.ramp, arc: self.arc, ..wave })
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
    waves: Vec<PlainWave>,
    page: Option<String>,
    speed: f64,
    time: Option<f64>,
    start: f64,
}

impl PlainScene {
    pub fn new(scene: Scene) -> Self {
        let Scene { lab, title, about, seed, params, cues, waves, page, speed, time, start } = scene;
        let params = PlainParams::new(&lab, &params);
        let waves = waves.into_iter().map(PlainWave::new).collect();
        Self { title, about, seed, params, cues, waves, page, speed, time, start }
    }

    pub fn resolve(self) -> Result<Scene> {
        let Self { title, about, seed, params, cues, waves, page, speed, time, start } = self;
        let lab = params.lab()?;
        let params = params.resolve()?;
        let waves = waves.iter().map(|wave| wave.resolve(&params)).collect::<Result<_>>()?;
        Ok(Scene { lab, title, about, seed, params, cues, waves, page, speed, time, start })
    }
}
