//! What tests in several modules share.

pub mod heap;
pub mod non_finite;

use std::sync::Arc;

use nalgebra::Vector3;
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::engine::{Snapshot, View};
use crate::experiment::sweep::{Dimension, Sweep};
use crate::figure::{IntoPoint, Point, Shape};
use crate::labs::Lab;
use crate::param::{Kind, Limits, Param, Params};
use crate::random::Generator;
use crate::scene::presets;
use crate::value::Changes;
use crate::{Result, Run, Scene, Value, labs};

/// A scene with settings as `--set` takes them, separated by spaces.
pub fn scene(name: &str, settings: &str) -> Scene {
    Scene::load(name).unwrap().changed(&parse(settings)).unwrap()
}

/// A sweep of a [`scene`], over dimensions as `--vary` takes them.
pub fn sweep(name: &str, settings: &str, varied: &[&str], seeds: usize) -> Result<Sweep> {
    let scene = scene(name, settings);
    let dimensions =
        varied.iter().map(|text| Dimension::parse(&scene.params, text)).collect::<Result<_>>()?;
    Sweep::new(scene, dimensions, seeds)
}

pub fn parse(settings: &str) -> Changes {
    let change = |setting: &str| {
        setting.split_once('=').map(|(name, value)| (name.to_owned(), Value::parse(value))).unwrap()
    };
    settings.split_whitespace().map(change).collect()
}

/// The points of the line with this `label` in a `figure`, once its slow work is done.
pub fn line(run: &Run, figure: &str, label: &str) -> Vec<Point> {
    let mut snapshot = run.snapshot(&View { figures: vec![figure.to_owned()], ..View::default() }).unwrap();
    let marks = snapshot.figures.remove(0).figure.marks;
    match marks.into_iter().find(|mark| mark.label.as_deref() == Some(label)).unwrap().shape {
        Shape::Line(points) | Shape::Dots { points, .. } => points,
        other => panic!("{other:?}"),
    }
}

pub fn settled(name: &str, settings: &str) -> Run {
    settle(&scene(name, settings))
}

/// A settled run of a lab that need not be in the registry.
pub fn settled_in(lab: Lab, settings: &str) -> Run {
    settle(&Scene::of(&Arc::new(lab)).changed(&parse(settings)).unwrap())
}

fn settle(scene: &Scene) -> Run {
    let mut run = Run::new(scene).unwrap();
    run.settle().unwrap();
    run
}

/// Does `work` in a pool of so many `threads`.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// The changes from dragging the handle with this `label` in a `figure` to a `point`.
pub fn drag(run: &Run, figure: &str, label: &str, point: impl IntoPoint) -> Changes {
    let figure = run.simulation().figure(figure).unwrap();
    let handle = figure.handles.iter().find(|handle| handle.label == label).unwrap();
    run.lab().drag(&run.state.params, &handle.grip, handle.measure(point.into_point()))
}

pub fn number(run: &Run, readout: &str) -> f64 {
    run.readout(readout).unwrap().as_number().unwrap()
}

pub fn vector(run: &Run, readout: &str) -> Vector3<f64> {
    Vector3::from_iterator(run.readout(readout).unwrap().as_numbers().unwrap().into_iter().chain([0.0; 2]))
}

/// Every lab's defaults and every preset, with their names.
pub fn every_scene() -> Vec<(&'static str, Scene)> {
    let labs = labs::all().iter().map(|lab| (lab.name, Scene::of(lab)));
    labs.chain(presets::all().iter().map(|preset| (preset.name, preset.scene.clone()))).collect()
}

/// Whether the slow loops over labs, scenes and lessons take this `lab`. `POPSCOPE_LABS` can name the only ones to
/// take, with spaces between, as .ci/quick does.
pub fn is_chosen(lab: &Lab) -> bool {
    let Ok(names) = std::env::var("POPSCOPE_LABS") else { return true };
    names.split(' ').any(|name| labs::find(name).unwrap().name == lab.name)
}

/// The labs that are [chosen](is_chosen), which by default is all.
pub fn chosen_labs() -> impl Iterator<Item = &'static Arc<Lab>> {
    labs::all().iter().filter(|lab| is_chosen(lab))
}

/// The defaults and the presets of the [chosen](is_chosen) labs, with their names.
pub fn chosen_scenes() -> impl Iterator<Item = (&'static str, Scene)> {
    every_scene().into_iter().filter(|(_, scene)| is_chosen(&scene.lab))
}

/// A value within a parameter's limits, often at one of them or at zero. Sizes stay small, to keep tests quick.
pub fn random_value(param: &Param, params: &Params, generator: &mut Generator) -> Value {
    let current = params.value(param.name);
    let number = |limits: &Limits, default: &Value, generator: &mut Generator| {
        let most = if limits.whole {
            limits.max.min(2.0 * default.as_number().unwrap_or(0.0) + 8.0)
        } else {
            limits.max
        };
        let anywhere = generator.random_range(limits.min..=most.max(limits.min));
        limits.nearest(*[limits.min, most, 0.0, anywhere, anywhere, anywhere].choose(generator).unwrap())
    };
    let list = |limits: &Limits, like: &Value, generator: &mut Generator| -> Value {
        like.as_list().unwrap().iter().map(|item| number(limits, item, generator)).collect()
    };
    match &param.kind {
        Kind::Scalar(limits) => number(limits, &param.default_in(params), generator),
        Kind::Choice(choices) => (*choices.choose(generator).unwrap()).into(),
        Kind::Choices(choices) => choices.iter().copied().filter(|_| generator.random()).collect(),
        Kind::Flag => generator.random::<bool>().into(),
        Kind::Vector { limits, .. } if limits.whole => list(limits, &param.default, generator),
        Kind::Vector { limits, .. } => list(limits, current, generator),
        Kind::Matrix { limits, .. } => {
            current.as_list().unwrap().iter().map(|row| list(limits, row, generator)).collect()
        }
        Kind::Text | Kind::Path(_) | Kind::Names => {
            (*["", "no such thing"].choose(generator).unwrap()).into()
        }
        Kind::Neurons => {
            (0..generator.random_range(0..20)).map(|_| generator.random_range(0..300_usize)).collect()
        }
    }
}

/// A snapshot for tests that loop over many scenes. It waits for all slow work but phase diagrams and the branches of circuits, which can
/// take minutes.
pub fn brisk_snapshot(run: &Run, view: &View) -> Result<Snapshot> {
    let is_slow = |name: &str| {
        name == labs::circuit::PHASE_DIAGRAM || run.lab().definition.is_some() && name == "stability-branch"
    };
    let placed = run.glance(view).figures.into_iter().map(|placed| placed.name);
    let quick = Vec::from_iter(placed.filter(|name| !is_slow(name)));
    run.finish(run.simulation().pending_work(&Vec::from_iter(quick.iter().map(String::as_str))))?;
    Ok(run.glance(view))
}
