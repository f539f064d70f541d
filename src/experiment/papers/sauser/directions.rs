//! Unevenly spread directions on the sphere (Figs. 11, 13 and 14).

use nalgebra::Vector3;

use super::self_organized;
use crate::experiment::papers::{
    Check, Measure, Outcome, Variant, figures_of, mean_or_nan, over_seeds, series,
};
use crate::figure::{Axis, Figure, Ink, Mark, Scenery};
use crate::geometry::sphere::azimuth;
use crate::models::attractor::{Attractor, Drift};
use crate::models::population::{
    Organizer, Population, Space, amplitude_error, angle_error_degrees, uniformity_error,
};
use crate::{Result, Run, Scene, Task, random};

/// The number of stretches of 1000 samples. ε is noted after each.
const STRETCHES: usize = 50;

pub fn self_organizing(variant: Variant, task: &Task) -> Result<Outcome> {
    let runs = over_seeds(100, task, |seed| {
        let mut organizer = Organizer::as_published(Space::Sphere, 100, seed);
        match variant {
            Variant::Main => {}
            Variant::Alternative => organizer = organizer.without_renormalising(),
            Variant::Control => organizer = organizer.without_competition(),
        }
        let mut epsilons = vec![uniformity_error(organizer.directions())];
        for _ in 0..STRETCHES {
            organizer.learn(1000);
            epsilons.push(uniformity_error(organizer.directions()));
        }
        Ok((epsilons, organizer))
    })?;
    let after = |stretch: usize| {
        let name = format!("ε after {} samples", 1000 * stretch);
        Measure::over_seeds(name, "", runs.iter().map(|(epsilons, _)| epsilons[stretch]))
    };
    let curve: Vec<Measure> = (0..=STRETCHES).map(after).collect();
    let [first, last] = [0, STRETCHES].map(after);
    Ok(Outcome {
        figures: vec![learning_curve(&curve), globe(runs[0].1.directions())],
        measured: format!("ε goes from {} to {}.", first.summary(), last.summary()),
        checks: vec![Check::new("The mean ε falls to under a half", last.mean() < 0.5 * first.mean())],
        measures: vec![first, last],
        reason: String::new(),
    })
}

fn learning_curve(epsilons: &[Measure]) -> Figure {
    let points = || (0..).map(f64::from).zip(epsilons);
    let band = points().map(|(at, epsilon)| {
        [at, epsilon.mean() - epsilon.standard_error(), epsilon.mean() + epsilon.standard_error()]
    });
    let line = points().map(|(at, epsilon)| [at, epsilon.mean()]);
    Figure::chart(
        "ε while learning",
        Axis::new("samples (thousands)", 0.0..=50.0),
        Axis::new("ε", 0.0..=0.11),
    )
    .with(Mark::band(band, Ink::Input).labelled("± standard error"))
    .with(Mark::line(line, Ink::Input).labelled("mean of 100 populations"))
}

fn globe(directions: &[Vector3<f64>]) -> Figure {
    let inks = directions.iter().map(|direction| Ink::Direction(azimuth(direction)));
    let dots = Mark::dots(directions.iter().copied(), Ink::Direction(0.0)).inked(inks);
    Figure::space("One of the populations", Scenery::globe(1.08))
        .with(dots.weight(1.4).labelled("preferred directions"))
}

const SIZES: [usize; 5] = [25, 50, 100, 200, 400];
const ETAS: [f64; 4] = [0.1, 0.3, 0.5, 0.9];

/// E_β in per cent and E_θ in degrees, by size and then by η.
type ErrorsBySize = [[[f64; 2]; ETAS.len()]; SIZES.len()];

/// The mean E_β and E_θ of a population over random unit inputs. By eq. 15, χ undoes its gain.
fn representation_errors(population: &Population, eta: f64, variant: Variant, seed: u64) -> [f64; 2] {
    // Without lateral weights η has no effect, and the same inputs would give the same errors.
    let purpose = if variant == Variant::Control { format!("inputs at {eta}") } else { "inputs".to_owned() };
    let mut generator = random::stream(seed, &purpose);
    let errors = |_| {
        let input = Space::Sphere.random_direction(&mut generator);
        let mut attractor = Attractor::new(population.clone(), eta);
        let chi = attractor.coupling().chi();
        // Only the steady state matters, so each step goes all the way to its input.
        if variant == Variant::Control {
            attractor.population_mut().relax_towards(input.into(), f64::INFINITY);
        } else {
            (0..100).for_each(|_| attractor.step((chi * input).into(), f64::INFINITY));
        }
        let decoded = attractor.population().vector();
        let length = amplitude_error(&decoded, &input).map(|share| 100.0 * share);
        [length, angle_error_degrees(&decoded, &input)].map(|error| error.unwrap_or(f64::NAN))
    };
    let errors: Vec<[f64; 2]> = (0..12).map(errors).collect();
    [0, 1].map(|which| mean_or_nan(errors.iter().map(|pair| pair[which])))
}

/// The geometric mean of `values`. A few layouts run away at a small η, and would decide a plain mean alone.
fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    mean_or_nan(values.into_iter().map(f64::ln)).exp()
}

fn falls(steps: &[Measure]) -> bool {
    steps.array_windows().all(|[from, to]| from.shrinks_clearly_to(to))
}

/// The self-organized population that a `variant` takes for this `size`.
fn layout(variant: Variant, size: usize, seed: u64, task: &Task) -> Result<Population> {
    const SAMPLES: u64 = 50_000;
    let (neurons, samples, purpose) = match variant {
        Variant::Main => (size, SAMPLES, "layout".to_owned()),
        // A winner moves by a share of its cell, so evenness needs samples in proportion to the size squared to cross the sphere.
        Variant::Alternative => (size, SAMPLES * (size * size) as u64 / (100 * 100), "layout".to_owned()),
        Variant::Control => (SIZES[0], SAMPLES, format!("layout in place of {size}")),
    };
    let organizer = Organizer::new(Space::Sphere, neurons, samples, random::stream(seed, &purpose));
    Ok(Population::new(Space::Sphere, organizer.finish(&task.part())?))
}

pub fn sizes(variant: Variant, task: &Task) -> Result<Outcome> {
    let trials = over_seeds(48, task, |seed| {
        let mut errors = ErrorsBySize::default();
        let mut epsilons = Vec::new();
        for (row, size) in errors.iter_mut().zip(SIZES) {
            let population = layout(variant, size, seed, task)?;
            *row = ETAS.map(|eta| representation_errors(&population, eta, variant, seed));
            epsilons.push(uniformity_error(population.directions()));
        }
        Ok((errors, epsilons))
    })?;
    let (trials, epsilons): (Vec<ErrorsBySize>, Vec<Vec<f64>>) = trials.into_iter().unzip();
    let unevenness = [1, 4].map(|size| {
        let name = format!("ε with {} neurons", SIZES[size]);
        Measure::over_seeds(name, "", epsilons.iter().map(|by_size| by_size[size]))
    });
    let names = [("E_{β}", "%"), ("E_{θ}", "°")];
    let at_size = |which: usize, size: usize| {
        let errors = trials.iter().map(|errors| geometric_mean(errors[size].map(|pair| pair[which])));
        Measure::over_seeds(
            format!("{} with {} neurons", names[which].0, SIZES[size]),
            names[which].1,
            errors,
        )
    };
    let at_eta = |which: usize, eta: usize| {
        let errors = trials.iter().map(|errors| geometric_mean(errors.map(|row| row[eta][which])));
        Measure::over_seeds(format!("{} at η = {}", names[which].0, ETAS[eta]), names[which].1, errors)
    };
    let by_size = [0, 1].map(|which| [0, 1, 2, 3, 4].map(|size| at_size(which, size)));
    let by_eta = [0, 1].map(|which| [0, 1, 2, 3].map(|eta| at_eta(which, eta)));
    let means = |steps: &[Measure]| {
        steps.iter().map(|step| format!("{:.1}°", step.mean())).collect::<Vec<_>>().join(", ")
    };
    Ok(Outcome {
        figures: vec![
            size_chart(&trials, 0, "Error in length", Axis::log("E_{β} (%)", 0.3..=300.0)),
            size_chart(&trials, 1, "Error in direction", Axis::log("E_{θ} (°)", 0.3..=100.0)),
        ],
        measured: format!(
            "From 25 to 400 neurons the mean E_{{θ}} is {}. From η = 0.1 to 0.9 it is {}. The layouts' \
             unevenness ε is {} with 50 neurons, and {} with 400.",
            means(&by_size[1]),
            means(&by_eta[1]),
            unevenness[0].summary(),
            unevenness[1].summary()
        ),
        checks: vec![
            Check::new("Both errors fall with every doubling", by_size.iter().all(|steps| falls(steps))),
            Check::new("Both errors fall with every step of η", by_eta.iter().all(|steps| falls(steps))),
        ],
        measures: by_size
            .into_iter()
            .flatten()
            .chain(by_eta.into_iter().flatten())
            .chain(unevenness)
            .collect(),
        reason: "A fixed number of samples leaves a large layout uneven. The other reading changes only that number.".to_owned(),
    })
}

fn size_chart(trials: &[ErrorsBySize], which: usize, title: &str, axis: Axis) -> Figure {
    let curve = |(column, eta): (usize, &f64)| {
        let error = |row: usize| geometric_mean(trials.iter().map(|errors| errors[row][column][which]));
        let points = SIZES.iter().enumerate().map(|(row, size)| [*size as f64, error(row)]);
        series(points, Ink::Series(column), format!("η = {eta}"))
    };
    Figure::chart(title, Axis::log("neurons", 20.0..=500.0), axis)
        .with_all(ETAS.iter().enumerate().flat_map(curve))
}

pub fn attractors(variant: Variant, task: &Task) -> Result<Outcome> {
    const STARTS: usize = 60;
    const ETA: f64 = 0.3;
    const DT_OVER_TAU: f64 = 0.5;
    let drifts = over_seeds(10, task, |seed| {
        let population = match variant {
            Variant::Control => Population::even(Space::Sphere, 1000),
            Variant::Main | Variant::Alternative => self_organized(100, seed, task)?,
        };
        let mut drift = Drift::new(&Attractor::new(population, ETA), STARTS, seed);
        for _ in 0..(Drift::TIME_CONSTANTS / DT_OVER_TAU) as usize {
            drift.step(ETA, 0.5, DT_OVER_TAU);
        }
        Ok(drift)
    })?;
    let count = |name: &str, count: fn(&Drift) -> usize| {
        Measure::over_seeds(name, "", drifts.iter().map(|drift| count(drift) as f64))
    };
    let alive = count("bumps that last", |drift| drift.directions().count());
    let places = count("places where they end", Drift::resting_places);
    let mut run = Run::start(&Scene::load("attractor-directional")?, task)?;
    run.advance(5.0)?;
    Ok(Outcome {
        figures: figures_of(&run, &["drift", "speed"])?,
        measured: format!("The 60 starts end in {} places.", places.summary()),
        checks: vec![
            Check::new("Every bump lasts", alive.least() == STARTS as f64),
            Check::new("The bumps gather in at most 15 places", places.most() <= 15.0),
        ],
        measures: vec![alive, places],
        reason: String::new(),
    })
}
