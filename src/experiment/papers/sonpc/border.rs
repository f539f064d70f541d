//! What Mean Reflection does at the border (Figs. 3 to 8).

use super::trained::{TrainedRuns, ratio};
use crate::experiment::papers::{Check, Outcome, Variant, largest, mean_or_nan};
use crate::models::sonpc::World;
use crate::value::changes;
use crate::{Result, Run, Task, Value};

fn with_and_without(variant: Variant, task: &Task) -> Result<[TrainedRuns; 2]> {
    let is_control = variant == Variant::Control;
    Ok([
        TrainedRuns::on_seeds(
            is_control.into(),
            "with reflection",
            changes!["reflection" => !is_control],
            task,
        )?,
        TrainedRuns::of("without reflection", changes!["reflection" => false], task)?,
    ])
}

/// How far each of the motor lattice's four outer rows lies beyond its limit, in per cent of the range.
fn overshoots(run: &Run) -> Option<Vec<f64>> {
    let table = run.table("motor").ok()?;
    let column = |name: &str| -> Option<Vec<f64>> {
        let index = table.columns.iter().position(|column| column == name)?;
        table.rows.iter().map(|row| Value::as_number(&row[index])).collect()
    };
    let world = World::default();
    let mut overshoots = Vec::new();
    for (axis, joint, [low, high]) in
        [("lattice_x", "mean_shoulder", world.shoulder), ("lattice_y", "mean_elbow", world.elbow)]
    {
        let places = column(axis)?;
        let means = column(joint)?;
        let row_at = |place: f64| {
            mean_or_nan(places.iter().zip(&means).filter(|(at, _)| **at == place).map(|(_, mean)| *mean))
        };
        let gaps = [low - row_at(0.0), row_at(largest(places.iter().copied())) - high];
        overshoots.extend(gaps.map(|gap| 100.0 * gap / (high - low)));
    }
    Some(overshoots)
}

pub fn codes(variant: Variant, task: &Task) -> Result<Outcome> {
    let [with, without] = with_and_without(variant, task)?;
    let shortfall = |trained: &TrainedRuns| {
        let deepest = |run: &Run| Some(largest(overshoots(run)?.into_iter().map(|overshoot| -overshoot)));
        trained.measure("innermost row's distance inside its limit", "%", deepest)
    };
    let inside = shortfall(&with);
    let unreflected = shortfall(&without);
    let outermost = with
        .measure("outermost row's distance inside its limit", "%", |run| Some(-largest(overshoots(run)?)));
    let figures = [
        without.figure("motor", "Motor code")?,
        with.figure("motor", "Motor code")?,
        without.figure("vision", "Vision code")?,
        with.figure("vision", "Vision code")?,
    ];
    Ok(Outcome {
        figures: figures.concat(),
        measured: format!(
            "The outer row that falls shortest lies {} of the range inside its limit, against {} without reflection. \
             The one that goes furthest lies {} inside.",
            inside.summary(),
            unreflected.summary(),
            outermost.summary()
        ),
        checks: vec![
            Check::new("Every outer row reaches the border", inside.most() < 3.0),
            Check::new("None goes beyond it", outermost.least() > -1.0),
        ],
        measures: vec![inside, outermost, unreflected],
        reason: String::new(),
    })
}

pub fn mapping(variant: Variant, task: &Task) -> Result<Outcome> {
    let [with, without] = with_and_without(variant, task)?;
    let [reflected, plain] = [&with, &without].map(TrainedRuns::border);
    let share = ratio("the first over the second", &reflected, &plain);
    Ok(Outcome {
        figures: [without.figure("mapping", "Postures")?, with.figure("mapping", "Postures")?].concat(),
        measured: format!(
            "The MSE at the border is {} with reflection, and {} without.",
            reflected.summary(),
            plain.summary()
        ),
        checks: vec![Check::new("Reflection more than halves the error at the border", share.most() < 0.5)],
        measures: vec![reflected, plain, share],
        reason: String::new(),
    })
}
