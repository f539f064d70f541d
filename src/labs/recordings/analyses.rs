//! The slow results that only one page needs, and that are worked out when it is first shown.

use std::sync::Arc;

use crate::labs::Deferred;
use crate::models::decoding::{
    DroppingPoint, NoiseModel, PrincipalComponents, Study, Unlabelled, angle_apart,
};
use crate::{Result, Task};

/// The most rows of one kind that are placed among the components. Of more, every k-th is.
const MOST_POINTS: usize = 2000;
/// The most neurons whose pairs are correlated. Of more, every k-th is taken.
const MOST_CORRELATED: usize = 400;

/// The population's activity on its first three principal components.
pub struct Geometry {
    /// The share of the variance along each of the first components.
    pub shares: Vec<f64>,
    /// Rows with their directions, in radians.
    pub labelled: Vec<([f64; 3], f64)>,
    pub unlabelled: Vec<[f64; 3]>,
}

/// Two neurons.
pub struct Pair {
    /// The angle between their preferred directions, in radians.
    pub apart: f64,
    pub correlation: f64,
}

#[derive(Clone, Default)]
pub struct Analyses {
    pub dropping_curve: Option<Deferred<Vec<DroppingPoint>>>,
    pub geometry: Option<Deferred<Geometry>>,
    pub pairs: Option<Deferred<Vec<Pair>>>,
}

impl Analyses {
    pub fn of(study: Option<&Arc<Study>>, unlabelled: Option<&Arc<Unlabelled>>) -> Self {
        let dropping_curve = study.cloned().map(|study| {
            Deferred::new("Dropping neurons", move |task| {
                study.recording.dropping_curve(study.method.split, study.method.seed, task)
            })
        });
        let pairs = study
            .cloned()
            .map(|study| Deferred::new("Correlating the noise", move |task| pairs(&study, task)));
        let (study, unlabelled) = (study.cloned(), unlabelled.cloned());
        let geometry = (study.is_some() || unlabelled.is_some()).then(|| {
            Deferred::new("Finding the components", move |task| {
                geometry(study.as_deref(), unlabelled.as_deref(), task)
            })
        });
        Self { dropping_curve, geometry, pairs }
    }
}

fn every_kth<T>(all: &[T], most: usize) -> impl Iterator<Item = &T> {
    all.iter().step_by(all.len().div_ceil(most).max(1))
}

/// The components are those of the labelled rows, if there are any.
fn geometry(study: Option<&Study>, unlabelled: Option<&Unlabelled>, task: &Task) -> Result<Geometry> {
    let recording = study.map(|study| study.recording.as_ref());
    let known =
        Vec::from_iter(recording.iter().flat_map(|own| (0..own.neurons()).map(|neuron| own.rates(neuron))));
    let unknown =
        Vec::from_iter(unlabelled.iter().flat_map(|own| (0..own.neurons()).map(|neuron| own.rates(neuron))));
    let directions = recording.map_or(&[][..], |own| own.directions());
    let known_rows = Vec::from_iter(0..directions.len());
    let unknown_rows = unlabelled.map(Unlabelled::complete_rows).unwrap_or_default();
    let components = match recording {
        Some(recording) => PrincipalComponents::of(&known, &known_rows, recording.is_signed(), task),
        None => PrincipalComponents::of(
            &unknown,
            &unknown_rows,
            unlabelled.is_some_and(|own| own.is_signed),
            task,
        ),
    }?;
    Ok(Geometry {
        labelled: every_kth(&known_rows, MOST_POINTS)
            .map(|row| (components.project(&known, *row), directions[*row]))
            .collect(),
        unlabelled: every_kth(&unknown_rows, MOST_POINTS)
            .map(|row| components.project(&unknown, *row))
            .collect(),
        shares: components.shares,
    })
}

/// The noise correlation of each pair of neurons that have a preferred direction.
fn pairs(study: &Study, task: &Task) -> Result<Vec<Pair>> {
    let tuned = Vec::from_iter(
        study.tuning.iter().enumerate().filter_map(|(neuron, cosine)| Some((neuron, cosine.preferred()?))),
    );
    let (neurons, preferred): (Vec<usize>, Vec<f64>) = every_kth(&tuned, MOST_CORRELATED).copied().unzip();
    let correlations = NoiseModel::of(&study.recording).correlations(&neurons, task)?;
    let pair = |one: usize, other: usize| Pair {
        apart: angle_apart(preferred[one], preferred[other]),
        correlation: correlations[(one, other)],
    };
    let all = (0..neurons.len()).flat_map(|one| (0..one).map(move |other| pair(one, other)));
    Ok(all.filter(|pair| pair.correlation.is_finite()).collect())
}
