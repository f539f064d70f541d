//! How strongly each slider moves a readout.

use super::aim::{Aim, Aims};
use super::free::Free;
use super::landscape::Landscape;
use crate::labs::LESION_FRACTION;
use crate::param::{Kind, Param};
use crate::{Error, Result, Scene, Task};

/// The slope is taken over this share of a slider to either side.
const STEP: f64 = 0.01;

/// The change of a `column` at the end of a run, when the slider of a `param` moves by a [`STEP`] from its present value.
fn leverage(scene: &Scene, aims: &Aims, param: &Param, task: &Task) -> Result<Option<f64>> {
    let Some((span, now)) = param.span().zip(scene.params.value(param.name).as_number()) else {
        return Ok(None);
    };
    let free = [Free::new(scene, param.name, [span.start().min(now), span.end().max(now)])?];
    let landscape = Landscape::new(scene, &free, aims, task, &|_| {});
    let start = landscape.start();
    let slope = landscape.slopes(&start, |_| [-STEP, STEP])?.column(0).into_owned();
    let outputs = landscape.try_one(&start)??;
    let is_idle = landscape.are_alike(&outputs, &(&outputs + &slope));
    Ok(Some(if is_idle { 0.0 } else { STEP * slope[0] }))
}

/// The leverage on a `column` of each slider that applies and moves smoothly. One whose runs fail has none.
pub fn leverages(scene: Scene, column: &str, task: &Task) -> Result<Vec<(String, f64)>> {
    let scene = scene.with_tracks_read(task)?;
    let aims = Aims::read(&scene, &[Aim::Least(column.to_owned())], task)?;
    let is_smooth = |param: &&Param| {
        matches!(param.kind, Kind::Scalar(limits) if !limits.whole)
            && param.name != LESION_FRACTION.name()
            && (param.applies)(&scene.params)
    };
    let mut found = Vec::new();
    for param in scene.lab.params.iter().filter(is_smooth) {
        match leverage(&scene, &aims, param, task) {
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            outcome => found.extend(outcome.ok().flatten().map(|leverage| (param.name.to_owned(), leverage))),
        }
    }
    Ok(found)
}
