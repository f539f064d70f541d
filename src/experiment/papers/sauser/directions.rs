//! Unevenly spread directions on the sphere (Figs. 11, 13 and 14).

use nalgebra::Vector3;
use rayon::prelude::*;

use super::{figures_of, mean_or_nan, median_or_nan, number, series};
use crate::experiment::papers::Finding;
use crate::figure::{Axis, Figure, Ink, Mark, Scenery};
use crate::geometry::sphere::azimuth;
use crate::models::attractor::Attractor;
use crate::models::population::{
    Organizer, Population, Space, amplitude_error, angle_error_degrees, uniformity_error,
};
use crate::{Result, Run, Scene, Task, random};

pub fn self_organizing(task: &Task) -> Result<Finding> {
    const POPULATIONS: u64 = 100;
    const STRETCHES: u64 = 50;
    let samples = 100 * Organizer::SAMPLES_PER_NEURON / STRETCHES;
    task.begin(POPULATIONS);
    let learn = |seed: u64| {
        let mut organizer = Organizer::as_published(Space::Sphere, 100, seed);
        let mut epsilons = vec![uniformity_error(organizer.directions())];
        for _ in 0..STRETCHES {
            organizer.learn(samples);
            epsilons.push(uniformity_error(organizer.directions()));
        }
        task.advance(1).map(|()| (epsilons, organizer))
    };
    let runs: Vec<_> = (0..POPULATIONS).into_par_iter().map(learn).collect::<Result<_>>()?;
    let summary = |stretch: usize| {
        let average = mean_or_nan(runs.iter().map(|(epsilons, _)| epsilons[stretch]));
        let variance = mean_or_nan(runs.iter().map(|(epsilons, _)| (epsilons[stretch] - average).powi(2)));
        [(stretch as u64 * samples) as f64 / 1000.0, average, (variance / (POPULATIONS - 1) as f64).sqrt()]
    };
    let curve: Vec<[f64; 3]> = (0..=STRETCHES as usize).map(summary).collect();
    let first = curve[0][1];
    let last = curve[STRETCHES as usize][1];
    let example = runs[0].1.directions();
    let learning = Figure::chart(
        "ε while learning",
        Axis::new("samples (thousands)", 0.0..=50.0),
        Axis::new("ε", 0.0..=0.11),
    )
    .with(
        Mark::band(curve.iter().map(|[at, mean, error]| [*at, mean - error, mean + error]), Ink::Network)
            .labelled("± standard error"),
    )
    .with(
        Mark::line(curve.iter().map(|[at, mean, _]| [*at, *mean]), Ink::Network)
            .labelled("mean of 100 populations"),
    );
    let inks = example.iter().map(|direction| Ink::Direction(azimuth(direction)));
    let sphere = Figure::space("One of the populations", Scenery::globe(1.08)).with(
        Mark::dots(example.iter().copied(), Ink::Direction(0.0))
            .inked(inks)
            .weight(1.4)
            .labelled("preferred directions"),
    );
    Ok(Finding {
        figures: vec![learning, sphere],
        measured: format!("The mean ε falls from {first:.3} to {last:.3} in 50,000 samples."),
        reproduced: last < 0.5 * first,
        reason: "The paper gives neither the number of samples nor the learning rate.",
    })
}

const SIZES: [usize; 5] = [25, 50, 100, 200, 400];
const ETAS: [f64; 4] = [0.1, 0.3, 0.5, 0.9];

/// The mean E_β and E_θ of a recurrent population over random unit inputs. By eq. 15, χ undoes its gain.
fn representation_errors(population: &Population, eta: f64, seed: u64) -> [f64; 2] {
    let mut generator = random::stream(seed, "inputs");
    let errors = |_| {
        let mut attractor = Attractor::new(population.clone(), eta);
        let input = Space::Sphere.random_direction(&mut generator);
        (0..200).for_each(|_| attractor.step(input.into(), 1.0));
        let decoded: Vector3<f64> = attractor.population().vector() * attractor.coupling().chi();
        [amplitude_error(&decoded, &input), angle_error_degrees(&decoded, &input)]
            .map(|error| error.unwrap_or(f64::NAN))
    };
    let errors: Vec<[f64; 2]> = (0..25).map(errors).collect();
    [0, 1].map(|which| mean_or_nan(errors.iter().map(|pair| pair[which])))
}

pub fn sizes(task: &Task) -> Result<Finding> {
    const SEEDS: u64 = 6;
    task.begin(SEEDS * SIZES.len() as u64);
    let at_size = |size: usize| {
        let trial = |seed: u64| {
            let population = Population::new(
                Space::Sphere,
                Organizer::as_published(Space::Sphere, size, seed).finish(&task.part())?,
            );
            task.advance(1).map(|()| ETAS.map(|eta| representation_errors(&population, eta, seed)))
        };
        (0..SEEDS).into_par_iter().map(trial).collect::<Result<Vec<_>>>()
    };
    let trials: Vec<_> = SIZES.into_iter().map(at_size).collect::<Result<_>>()?;
    // The median, so that one poor layout does not decide the trend.
    let error = |which: usize, size: usize, eta: usize| {
        median_or_nan(trials[size].iter().map(|trial| trial[eta][which]))
    };
    let figure = |which: usize, title: &str, axis: Axis, factor: f64| {
        let curves = ETAS.iter().enumerate().flat_map(|(index, eta)| {
            let points: Vec<[f64; 2]> = SIZES
                .iter()
                .enumerate()
                .map(|(size, count)| [*count as f64, factor * error(which, size, index)])
                .collect();
            series(points, Ink::Series(index), format!("η = {eta}"))
        });
        Figure::chart(title, Axis::log("neurons", 20.0..=500.0), axis).with_all(curves)
    };
    let last_size = SIZES.len() - 1;
    let last_eta = ETAS.len() - 1;
    let falls = |which: usize| {
        (0..=last_eta).all(|eta| error(which, last_size, eta) < error(which, 0, eta))
            && (0..=last_size).all(|size| error(which, size, last_eta) < error(which, size, 0))
    };
    Ok(Finding {
        figures: vec![
            figure(0, "Error in length", Axis::log("E_{β} (%)", 0.3..=300.0), 100.0),
            figure(1, "Error in direction", Axis::log("E_{θ} (°)", 0.3..=100.0), 1.0),
        ],
        measured: format!(
            "At η = 0.5, E_{{θ}} falls from {:.1}° with 25 neurons to {:.1}° with 400. With 100 neurons it is {:.1}° at η = 0.1 and {:.1}° at 0.9.",
            error(1, 0, 2),
            error(1, last_size, 2),
            error(1, 2, 0),
            error(1, 2, last_eta)
        ),
        reproduced: falls(0) && falls(1),
        reason: "Each self-organized layout has flaws of its own, and six layouts of each size do not average them out.",
    })
}

pub fn attractors(task: &Task) -> Result<Finding> {
    let mut run = Run::start(&Scene::load("attractor-directional")?, task)?;
    run.settle()?;
    let places = number(&run, "attractors")?;
    Ok(Finding {
        figures: figures_of(&run, &["drift", "speed"])?,
        measured: format!("On 100 self-organized directions, the 60 starts end in {places} places."),
        reproduced: places <= 15.0,
        reason: "The layout is so even that some bumps are still drifting after 500 time constants.",
    })
}
