//! A parameter that a fit may move.

use crate::param::{Kind, Limits, Param};
use crate::{Error, Result, Scene, Value};

/// The optimisers see it as a share of the way between its bounds, so that all parameters have one scale.
pub struct Free {
    pub param: Param,
    limits: Limits,
    bounds: [f64; 2],
    is_logarithmic: bool,
    /// The scene's own value, or the nearest bound.
    pub start: f64,
}

impl Free {
    pub fn new(scene: &Scene, name: &str, [from, to]: [f64; 2]) -> Result<Self> {
        let param = scene.params.declaration(name)?.clone();
        let Kind::Scalar(limits) = param.kind else {
            return Err(Error::input(format!(
                "only a number can be fitted, and {name} is {}",
                param.kind.allowed()
            )));
        };
        if scene.movers.iter().any(|mover| mover.param() == name) {
            return Err(Error::input(format!("{name} cannot be fitted while a wave or a track moves it")));
        }
        if scene.overruled_at(name) == Some(0.0) {
            return Err(Error::input(format!("{name} cannot be fitted while a cue sets it at 0 s")));
        }
        for bound in [from, to] {
            param.kind.accept(name, &Value::Number(bound))?;
        }
        if !(to - from).is_normal() {
            return Err(Error::input(format!("{name} needs two bounds that differ, not {from} and {to}")));
        }
        let bounds = [from.min(to), from.max(to)];
        let start = scene.params.value(name).as_number().unwrap_or_default().clamp(bounds[0], bounds[1]);
        Ok(Self { is_logarithmic: param.logarithmic && bounds[0] > 0.0, param, limits, bounds, start })
    }

    /// The number at a `share` of the way, before it is rounded or limited.
    pub fn number_at(&self, share: f64) -> f64 {
        let [low, high] = self.bounds;
        if self.is_logarithmic {
            low.powf(1.0 - share) * high.powf(share)
        } else {
            low * (1.0 - share) + high * share
        }
    }

    pub fn value_at(&self, share: f64) -> Value {
        let number = if share == self.share_of(self.start) { self.start } else { self.number_at(share) };
        self.limits.nearest(number.clamp(self.bounds[0], self.bounds[1]))
    }

    pub fn share_of(&self, number: f64) -> f64 {
        let [low, high] = self.bounds;
        if self.is_logarithmic {
            (number / low).ln() / (high / low).ln()
        } else {
            (number - low) / (high - low)
        }
    }

    pub fn is_whole(&self) -> bool {
        self.limits.whole
    }

    /// The least change of a `share` that is sure to change the value.
    pub fn grain(&self, share: f64) -> f64 {
        if self.is_whole() { self.share_of(self.number_at(share) + 1.0) - share } else { 0.0 }
    }
}
