//! Gain modulation (Fig. 3).

use nalgebra::Vector3;

use crate::experiment::papers::{Check, Measure, Outcome, Variant, largest, over_seeds};
use crate::figure::{Axis, Figure, Ink, Mark};
use crate::geometry::sphere::azimuth;
use crate::labs::common::profiles::{Activity, angle_axis};
use crate::models::attractor::Attractor;
use crate::models::population::{Drive, Population, Space};
use crate::{Result, Task, random};

const ETA: f64 = 0.3;
const INPUTS: [f64; 7] = [0.2, 0.4, 0.6, 0.8, 1.0, -0.2, -0.4];

/// The ring after 200 τ of the `uniform` input alone, from a bump at `start`.
fn held(start: Vector3<f64>, uniform: f64, variant: Variant) -> Population {
    let drive = Drive { vector: Vector3::zeros(), uniform };
    let mut attractor = Attractor::new(Population::even(Space::Ring, 256), ETA);
    attractor.population_mut().relax_towards(start.into(), f64::INFINITY);
    match variant {
        Variant::Control => attractor.population_mut().relax_towards(drive, 200.0),
        Variant::Main | Variant::Alternative => (0..400).for_each(|_| attractor.step(drive, 0.5)),
    }
    attractor.population().clone()
}

fn amplitude(ring: &Population) -> f64 {
    ring.fitted_cosine().vector.norm()
}

pub fn modulation(variant: Variant, task: &Task) -> Result<Outcome> {
    let trials = over_seeds(10, task, |seed| {
        let start = Space::Ring.random_direction(&mut random::stream(seed, "start"));
        Ok(INPUTS.map(|uniform| (uniform, held(start, uniform, variant))))
    })?;
    let worst_error = |rings: &[(f64, Population); 7]| {
        let excited = rings.iter().filter(|(uniform, _)| *uniform > 0.0);
        largest(excited.map(|(uniform, ring)| 100.0 * (amplitude(ring) * ETA / uniform - 1.0).abs()))
    };
    let highest_rate = |rings: &[(f64, Population); 7]| {
        largest(rings.iter().filter(|(uniform, _)| *uniform < 0.0).flat_map(|(_, ring)| ring.rates()))
    };
    let error = Measure::over_seeds("largest error of the amplitude", "%", trials.iter().map(worst_error));
    let rate = Measure::over_seeds("highest rate for a negative h", "", trials.iter().map(highest_rate));
    Ok(Outcome {
        figures: figures(&trials[0]),
        measured: format!(
            "The amplitude is within {} of h/η. For a negative h the highest rate is {}.",
            error.summary(),
            rate.summary()
        ),
        checks: vec![
            Check::new("The amplitude is within 1% of h/η", error.most() < 1.0),
            Check::new("A negative h silences every neuron", rate.most() == 0.0),
        ],
        measures: vec![error, rate],
        reason: String::new(),
    })
}

fn figures(rings: &[(f64, Population)]) -> Vec<Figure> {
    let profile = |(index, (uniform, ring)): (usize, &(f64, Population))| {
        let shown = Activity::of(ring, 0).shown();
        let points = shown.iter().map(|(_, direction, rate)| [azimuth(direction).to_degrees(), *rate]);
        Mark::line(points, Ink::Series(index)).labelled(format!("h = {uniform}"))
    };
    let rates = Axis::new("rate", 0.0..=4.5);
    let profiles = Figure::chart("Activity for several h", angle_axis("preferred direction"), rates)
        .with_all(rings.iter().filter(|(uniform, _)| *uniform > 0.0).enumerate().map(profile));
    let amplitudes = rings.iter().map(|(uniform, ring)| [*uniform, amplitude(ring)]);
    let gain = Figure::chart(
        "Amplitude against h, η = 0.3",
        Axis::new("uniform input h", -0.5..=1.1),
        Axis::new("amplitude β", -0.2..=4.0),
    )
    .with(Mark::line([[-0.5, 0.0], [0.0, 0.0], [1.1, 1.1 / ETA]], Ink::Exact).labelled("eq. 13"))
    .with(Mark::dots(amplitudes, Ink::Network).weight(1.6).labelled("network"));
    vec![profiles, gain]
}
