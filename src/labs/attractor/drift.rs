//! Bumps without a vectorial input, drifting to the directions that an uneven layout favours (Fig. 14).

use nalgebra::Vector3;

use crate::figure::{Axis, Figure, Ink, Mark, Point, Scenery, Symbol};
use crate::geometry::sphere::{angle_between, azimuth};
use crate::labs::common::profiles::Activity;
use crate::models::attractor::Attractor;
use crate::models::population::{Drive, Population, SHORTEST_VECTOR, Space};
use crate::random;

/// How long the starts are followed, in units of τ.
pub const TIME_CONSTANTS: f64 = 500.0;

/// Points along each trail. They crowd at the start, where bumps move fastest.
const TRAIL_POINTS: usize = 60;

#[derive(Clone)]
pub struct Drift {
    copies: Vec<Attractor>,
    /// For each copy, the directions that it has passed through.
    trails: Vec<Vec<Vector3<f64>>>,
    /// In units of τ.
    elapsed: f64,
}

/// The time of a trail's point, in units of τ.
fn time_of(point: usize) -> f64 {
    TIME_CONSTANTS * (point as f64 / TRAIL_POINTS as f64).powi(3)
}

impl Drift {
    pub fn new(attractor: &Attractor, starts: usize, seed: u64) -> Self {
        let mut generator = random::stream(seed, "starts");
        let start = |_| {
            let (mut copy, direction) =
                (attractor.clone(), attractor.population().space().random_direction(&mut generator));
            copy.population_mut().relax_towards(direction.into(), f64::INFINITY);
            (copy, vec![direction])
        };
        let (copies, trails) = (0..starts).map(start).unzip();
        Self { copies, trails, elapsed: 0.0 }
    }

    pub fn step(&mut self, eta: f64, uniform: f64, dt_over_tau: f64) {
        self.elapsed += dt_over_tau;
        for (copy, trail) in self.copies.iter_mut().zip(&mut self.trails) {
            copy.set_eta(eta);
            copy.step(Drive { vector: Vector3::zeros(), uniform }, dt_over_tau);
            while trail.len() <= TRAIL_POINTS && time_of(trail.len()) <= self.elapsed {
                trail.push(direction_of(copy).unwrap_or(trail[trail.len() - 1]));
            }
        }
    }

    pub fn silence(&mut self, silenced: &[bool]) {
        self.copies.iter_mut().for_each(|copy| copy.population_mut().silence(silenced));
    }

    pub fn resting_places(&self) -> usize {
        let mut places: Vec<Vector3<f64>> = Vec::new();
        for direction in self.copies.iter().filter_map(direction_of) {
            if places.iter().all(|place| angle_between(place, &direction).to_degrees() >= 5.0) {
                places.push(direction);
            }
        }
        places.len()
    }

    pub fn bytes(&self) -> usize {
        self.copies.len() * (8 * self.copies[0].population().neuron_count() + 24 * TRAIL_POINTS)
    }

    /// Each trail up to the present, with its times.
    fn paths(&self) -> impl Iterator<Item = Vec<(f64, Vector3<f64>)>> {
        self.copies.iter().zip(&self.trails).map(|(copy, trail)| {
            let now =
                (self.elapsed.min(TIME_CONSTANTS), direction_of(copy).unwrap_or(trail[trail.len() - 1]));
            trail
                .iter()
                .enumerate()
                .map(|(point, direction)| (time_of(point), *direction))
                .chain([now])
                .collect()
        })
    }

    /// On the ring, time runs outwards.
    pub fn trails(&self, population: &Population) -> Figure {
        let is_ring = population.space() == Space::Ring;
        let place = |(time, direction): &(f64, Vector3<f64>)| {
            if is_ring { direction * (0.3 + 0.6 * (time / TIME_CONSTANTS).cbrt()) } else { *direction }
        };
        let paths: Vec<Vec<Point>> = self.paths().map(|path| path.iter().map(place).collect()).collect();
        let neurons = Activity::of(population, 0).dots(|direction, _| *direction, |_, _| Ink::Faint);
        let figure = match is_ring {
            true => Figure::polar("Where free bumps go", 1.05).with_note("Time runs outwards."),
            false => Figure::space("Where free bumps go", Scenery::globe(1.05)),
        };
        let trail =
            |path: &Vec<Point>| Mark::line(path.iter().copied(), Ink::Input).weight(0.7).labelled("trails");
        figure
            .with(neurons.labelled("neurons"))
            .with_all(paths.iter().map(trail))
            .with(
                Mark::symbols(paths.iter().map(|path| path[0]), Symbol::Ring, Ink::Input)
                    .weight(0.7)
                    .labelled("starts"),
            )
            .with(
                Mark::dots(paths.iter().map(|path| path[path.len() - 1]), Ink::Network)
                    .weight(1.8)
                    .labelled("now"),
            )
    }

    pub fn distances(&self) -> Figure {
        let line = |path: Vec<(f64, Vector3<f64>)>| {
            let point = |(time, direction): &(f64, Vector3<f64>)| {
                [*time, angle_between(direction, &path[0].1).to_degrees()]
            };
            Mark::line(path.iter().skip(1).map(point), Ink::Direction(azimuth(&path[path.len() - 1].1)))
                .weight(0.6)
        };
        Figure::chart(
            "How far each has drifted",
            Axis::log("time (τ)", 1.0..=TIME_CONSTANTS),
            Axis::degrees("angle from the start (°)", 0.0..=180.0),
        )
        .with_note("Coloured by the present azimuth.")
        .with_all(self.paths().map(line))
    }
}

fn direction_of(attractor: &Attractor) -> Option<Vector3<f64>> {
    attractor.population().vector().try_normalize(SHORTEST_VECTOR)
}
