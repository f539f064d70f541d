//! A sweep as plain data, which can be sent to where it runs.

use super::{Dimension, Sweep};
use crate::scene::PlainScene;
use crate::{Result, Value};

#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
struct PlainDimension {
    param: String,
    values: Vec<Value>,
    logarithmic: bool,
}

#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct PlainSweep {
    scene: PlainScene,
    dimensions: Vec<PlainDimension>,
    seeds: usize,
}

impl PlainSweep {
    pub fn new(sweep: Sweep) -> Self {
        let Sweep { scene, dimensions, seeds } = sweep;
        let plain = |Dimension { param, values, logarithmic }| PlainDimension {
            param: param.name.to_owned(),
            values,
            logarithmic,
        };
        Self { scene: PlainScene::new(scene), dimensions: dimensions.into_iter().map(plain).collect(), seeds }
    }

    pub fn resolve(self) -> Result<Sweep> {
        let scene = self.scene.resolve()?;
        let resolve = |PlainDimension { param, values, logarithmic }| {
            Ok(Dimension { param: scene.params.declaration(&param)?.clone(), values, logarithmic })
        };
        let dimensions = self.dimensions.into_iter().map(resolve).collect::<Result<_>>()?;
        Sweep::new(scene, dimensions, self.seeds)
    }
}
