//! The error of a rotation, against η and β_φ (Fig. 12).

use std::f64::consts::PI;

use nalgebra::{Unit, Vector3};
use rand::RngExt;

use super::{output_rule, self_organized};
use crate::experiment::papers::{Check, Measure, Outcome, Variant, mean_or_nan, over_seeds, series};
use crate::figure::{Axis, Figure, Ink};
use crate::models::frames::{Chain, Motion, Settings, Sizes};
use crate::models::population::{Space, amplitude_error};
use crate::{Result, Task, random};

const SEEDS: u64 = 12;
const RING: usize = 64;
/// The number of random rotations that each seed's network is tried on.
const ROTATIONS: u64 = 4;
const ETAS: [f64; 4] = [0.1, 0.3, 0.5, 0.9];
const BETAS: [f64; 4] = [0.2, 0.5, 1.0, 2.0];

/// The mean E_β in per cent, by η and then by β_φ.
type ErrorsByEta = [[f64; BETAS.len()]; ETAS.len()];

/// The mean E_β in per cent, over random unit vectors, angles and axes.
pub(super) fn mean_error(sizes: &Sizes, space: Space, settings: Settings, seed: u64) -> f64 {
    let mut generator = random::stream(seed, "rotation");
    let error = |_| {
        let vector = space.random_direction(&mut generator);
        let angle = generator.random_range(-PI..PI);
        let axis = match space {
            Space::Ring => Vector3::z_axis(),
            Space::Sphere => Unit::new_normalize(space.random_direction(&mut generator)),
        };
        let motions = [Motion::Rotation { axis, angle }];
        let mut chain = Chain::new(sizes.clone(), settings, &motions);
        // Only the steady state matters, so the steps can be long.
        (0..200).for_each(|_| chain.step(vector, &motions, 3.0 * settings.tau));
        100.0 * amplitude_error(&chain.output().vector(), &motions[0].apply(vector)).unwrap_or(f64::NAN)
    };
    mean_or_nan((0..ROTATIONS).map(error))
}

pub fn errors(variant: Variant, task: &Task) -> Result<Outcome> {
    let rule = output_rule(variant);
    let table = |sizes: &Sizes, space: Space, seed: u64| -> ErrorsByEta {
        let settings = |eta, beta_phi| Settings { eta, beta_phi, rule, ..Settings::default() };
        ETAS.map(|eta| BETAS.map(|beta_phi| mean_error(sizes, space, settings(eta, beta_phi), seed)))
    };
    let plane = over_seeds(SEEDS, task, |seed| Ok(table(&Sizes::planar(RING), Space::Ring, seed)))?;
    let space = over_seeds(SEEDS, task, |seed| {
        let sizes = Sizes::like(self_organized(100, seed, task)?, RING);
        let sizes = if variant == Variant::Control { sizes } else { sizes.with_lateral_weights() };
        Ok(table(&sizes, Space::Sphere, seed))
    })?;

    let at_eta = |place: &str, tables: &[ErrorsByEta], row: usize| {
        let errors = tables.iter().map(|table| mean_or_nan(table[row]));
        Measure::over_seeds(format!("E_{{β}} {place} at η = {}", ETAS[row]), "%", errors)
    };
    let at_beta = |column: usize| {
        let errors = plane.iter().map(|table| mean_or_nan(table.map(|row| row[column])));
        Measure::over_seeds(format!("E_{{β}} in the plane at β_{{φ}} = {}", BETAS[column]), "%", errors)
    };
    let plane_by_eta = [0, 1, 2, 3].map(|row| at_eta("in the plane", &plane, row));
    let plane_by_beta = [0, 1, 2, 3].map(at_beta);
    let space_by_eta = [0, 1, 2, 3].map(|row| at_eta("in 3D", &space, row));
    let grows = |steps: &[Measure]| steps.array_windows().all(|[from, to]| to.shrinks_clearly_to(from));
    let change = |from: &Measure, to: &Measure| format!("from {} to {}", from.summary(), to.summary());
    Ok(Outcome {
        figures: vec![chart("In the plane", &plane), chart("In 3D", &space)],
        measured: format!(
            "In the plane, E_{{β}} goes {} with η, and {} with β_{{φ}}. In 3D it goes {} with η.",
            change(&plane_by_eta[0], &plane_by_eta[3]),
            change(&plane_by_beta[0], &plane_by_beta[3]),
            change(&space_by_eta[0], &space_by_eta[3]),
        ),
        checks: vec![
            Check::new("In the plane the error grows with every step of η", grows(&plane_by_eta)),
            Check::new("And with every step of β_{φ}", grows(&plane_by_beta)),
            Check::new(
                "In 3D the smallest η errs more than each of the others",
                space_by_eta[1..].iter().all(|larger| space_by_eta[0].shrinks_clearly_to(larger)),
            ),
            Check::new(
                "In 3D the error does not rise again",
                !space_by_eta.array_windows().any(|[from, to]| to.shrinks_clearly_to(from)),
            ),
        ],
        reason: format!(
            "In 3D the error is {} at η = 0.5, and {} at 0.9. There the plane, whose directions are even, has {}.",
            space_by_eta[2].summary(),
            space_by_eta[3].summary(),
            plane_by_eta[3].summary()
        ),
        measures: plane_by_eta.into_iter().chain(plane_by_beta).chain(space_by_eta).collect(),
    })
}

fn chart(title: &str, tables: &[ErrorsByEta]) -> Figure {
    let curve = |(row, eta): (usize, &f64)| {
        let error = |column: usize| mean_or_nan(tables.iter().map(|table| table[row][column]));
        let points = BETAS.iter().enumerate().map(|(column, beta)| [*beta, error(column)]);
        series(points, Ink::Series(row), format!("η = {eta}"))
    };
    Figure::chart(title, Axis::new("β_{φ}", 0.0..=2.1), Axis::log("mean E_{β} (%)", 0.03..=100.0))
        .with_all(ETAS.iter().enumerate().flat_map(curve))
}
