//! Rotations through the gain field (Figs. 8, 10 and 12).

use std::f64::consts::PI;

use nalgebra::{Unit, Vector3};
use rand::RngExt;
use rayon::prelude::*;

use super::{figures_of, largest, mean_or_nan, number, series};
use crate::experiment::papers::Finding;
use crate::figure::{Axis, Figure, Ink};
use crate::models::attractor::OutputRule;
use crate::models::frames::{Chain, Motion, Settings, Sizes};
use crate::models::population::{Organizer, Population, Space, amplitude_error};
use crate::scene::Wave;
use crate::{Result, Run, Scene, Task, random};

const LONGEST_DELAY: f64 = 0.25;

/// E_β and E_θ every 50 ms from the first second to the sixth.
fn errors_in_motion(run: &mut Run) -> Result<(Vec<f64>, Vec<f64>)> {
    run.advance(0.95)?;
    let sample = |_| {
        run.advance(0.05)?;
        Ok((number(run, "amplitude_error")?, number(run, "angle_error")?))
    };
    (0..100).map(sample).collect()
}

pub fn steady_turn(task: &Task) -> Result<Finding> {
    const DEGREES_A_SECOND: f64 = 60.0;
    let mut scene = Scene::load("frames")?.set([("v", [0.0, 1.0, 0.0].into())])?;
    scene.add_wave(Wave::parse(&scene.params, "phi=-180:180:6:ramp")?)?;
    let mut run = Run::start(&scene, task)?;
    let (lengths, angles) = errors_in_motion(&mut run)?;
    let longest = largest(angles.iter().copied()) / DEGREES_A_SECOND;
    let shortest = -largest(angles.iter().map(|angle| -angle)) / DEGREES_A_SECOND;
    let length_error = largest(lengths);
    Ok(Finding {
        figures: figures_of(&run, &["phi-history", "output-history", "field", "answer"])?,
        measured: format!(
            "E_{{β}} is at most {:.1}%, and the lag is {:.0} to {:.0} ms.",
            100.0 * length_error,
            1000.0 * shortest,
            1000.0 * longest
        ),
        reproduced: length_error < 0.02 && longest < LONGEST_DELAY && shortest > 0.9 * longest,
        reason: "The bumps of the gain field trail the moving code of φ, and the output layer subtracts that code without any lag. \
                 What is left of the difference adds to the output's length. The paper gives neither η nor the speed.",
    })
}

pub fn head_and_target(task: &Task) -> Result<Finding> {
    // Each preset swings through 90° and back in 6 s.
    let fastest = 90.0 * PI / 6.0;
    let mut figures = Vec::new();
    let mut moving = Vec::new();
    let mut resting = Vec::new();
    for preset in ["frames-head-follows-target", "frames-target-moves", "frames-head-turns"] {
        let mut run = Run::start(&Scene::load(preset)?, task)?;
        moving.push(largest(errors_in_motion(&mut run)?.1));
        figures.extend(
            figures_of(&run, &["output-history"])?
                .into_iter()
                .map(|figure| Figure {
                    title: format!("v′: {}", run.scene.title.to_lowercase()), ..figure
                }),
        );
        run.set(["v", "phi"].map(|name| (name, run.state.params.value(name).clone())))?;
        run.settle()?;
        resting.push(number(&run, "angle_error")?);
    }
    let at_rest = largest(resting);
    Ok(Finding {
        figures,
        measured: format!(
            "At up to {fastest:.0}° a second, E_{{θ}} peaks at {:.1}°, {:.1}° and {:.1}°. At rest it is at most {at_rest:.2}°.",
            moving[0], moving[1], moving[2]
        ),
        reproduced: largest(moving) < LONGEST_DELAY * fastest && at_rest < 0.6,
        reason: "The gain field follows φ more slowly than the criterion allows.",
    })
}

const ETAS: [f64; 4] = [0.1, 0.3, 0.5, 0.9];
const BETAS: [f64; 5] = [0.2, 0.5, 1.0, 1.5, 2.0];

/// The mean E_β over random unit vectors, angles and axes. Each trial in 3D has a layout of its own.
fn mean_error(populations: &[Population], settings: Settings) -> f64 {
    let trial = |(trial, population): (u64, &Population)| {
        let space = population.space();
        let mut generator = random::stream(trial, "rotation");
        let vector = space.random_direction(&mut generator);
        let angle = generator.random_range(-PI..PI);
        let axis = if space == Space::Ring {
            Vector3::z_axis()
        } else {
            Unit::new_normalize(space.random_direction(&mut generator))
        };
        let motions = [Motion::Rotation { axis, angle }];
        let mut chain = Chain::new(Sizes::like(population.clone(), 64), settings, &motions);
        // Only the steady state matters, so the steps can be long.
        (0..250).for_each(|_| chain.step(vector, &motions, settings.tau));
        amplitude_error(&chain.output().vector(), &motions[0].apply(vector)).unwrap_or(f64::NAN)
    };
    mean_or_nan((0..).zip(populations).map(trial))
}

pub fn errors(task: &Task) -> Result<Finding> {
    const TRIALS: usize = 20;
    let sphere = |seed: usize| {
        Ok(Population::new(
            Space::Sphere,
            Organizer::as_published(Space::Sphere, 100, seed as u64).finish(&task.part())?,
        ))
    };
    let spaces = [
        ("Plane", vec![Population::even(Space::Ring, 64); TRIALS]),
        ("3D", (0..TRIALS).map(sphere).collect::<Result<_>>()?),
    ];
    let mut figures = Vec::new();
    let mut measured = Vec::new();
    let mut reproduced = false;
    task.begin(4);
    for (name, rule) in [("published", OutputRule::Published), ("corrected", OutputRule::Corrected)] {
        let mut trends = Vec::new();
        for (space, populations) in &spaces {
            let row = |eta: f64| {
                BETAS.map(|beta_phi| {
                    100.0 * mean_error(populations, Settings { eta, beta_phi, rule, ..Settings::default() })
                })
            };
            let table: Vec<[f64; 5]> = ETAS.into_par_iter().map(row).collect();
            let curves = table.iter().zip(ETAS).enumerate().flat_map(|(index, (errors, eta))| {
                let points: Vec<[f64; 2]> =
                    BETAS.iter().zip(errors).map(|(beta, error)| [*beta, *error]).collect();
                series(points, Ink::Series(index), format!("η = {eta}"))
            });
            let chart = Figure::chart(
                format!("{space}, {name} rule"),
                Axis::new("β_{φ}", 0.0..=2.1),
                Axis::log("mean E_{β} (%)", 0.01..=300.0),
            );
            figures.push(chart.with_all(curves));
            trends.push((
                [mean_or_nan(table[0]), mean_or_nan(table[3])],
                [0, 4].map(|column| mean_or_nan(table.iter().map(|errors| errors[column]))),
            ));
            task.advance(1)?;
        }
        let (plane_eta, plane_beta) = trends[0];
        let (space_eta, _) = trends[1];
        reproduced |=
            plane_eta[0] < plane_eta[1] && plane_beta[0] < plane_beta[1] && space_eta[0] > space_eta[1];
        let change = |[from, to]: [f64; 2]| format!("{from:.1}% to {to:.1}%");
        measured.push(format!(
            "Under the {name} rule, E_{{β}} goes from {} with η and from {} with β_{{φ}} in the plane, and from {} with η in 3D.",
            change(plane_eta),
            change(plane_beta),
            change(space_eta)
        ));
    }
    Ok(Finding {
        figures,
        measured: measured.join(" "),
        reproduced,
        reason: "In 3D the error grows with η, as it does in the plane. The paper explains its fall by lateral weights on unevenly spread \
                 directions, but in the network that it describes only the gain field's even rings have lateral weights, and the spheres have none. \
                 A sphere that has them does improve with η, as sauser-fig13 shows.",
    })
}
