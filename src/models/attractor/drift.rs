//! Bumps without a vectorial input, drifting to the directions that an uneven layout favours (Fig. 14).

use nalgebra::Vector3;

use super::Attractor;
use crate::geometry::sphere::angle_between;
use crate::models::population::Drive;
use crate::random;

/// Points along each trail. They crowd at the start, where bumps move fastest.
const TRAIL_POINTS: usize = 60;

/// Bumps nearer than this, in degrees, rest in one place.
const SAME_PLACE: f64 = 5.0;

/// Copies of an attractor, each with a bump that started in a random direction.
#[derive(Clone)]
pub struct Drift {
    copies: Vec<Attractor>,
    /// For each copy, the directions that it has passed through.
    trails: Vec<Vec<Vector3<f64>>>,
    /// In units of τ.
    elapsed: f64,
}

/// Where a bump was at some time.
pub struct Waypoint {
    /// In units of τ.
    pub time: f64,
    pub direction: Vector3<f64>,
}

/// The time of a trail's point, in units of τ.
fn time_of(point: usize) -> f64 {
    Drift::TIME_CONSTANTS * (point as f64 / TRAIL_POINTS as f64).powi(3)
}

/// A bump that has gone out stays where it was last seen.
fn latest(copy: &Attractor, trail: &[Vector3<f64>]) -> Vector3<f64> {
    copy.direction().unwrap_or(trail[trail.len() - 1])
}

impl Drift {
    /// How long the starts are followed, in units of τ.
    pub const TIME_CONSTANTS: f64 = 500.0;

    pub fn new(attractor: &Attractor, starts: usize, seed: u64) -> Self {
        let mut generator = random::stream(seed, "starts");
        let start = |_| {
            let direction = attractor.population().space().random_direction(&mut generator);
            let mut copy = attractor.clone();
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
                trail.push(latest(copy, trail));
            }
        }
    }

    /// Silences the same neurons in every copy.
    pub fn silence(&mut self, silenced: &[bool]) {
        for copy in &mut self.copies {
            copy.population_mut().silence(silenced);
        }
    }

    /// Where each bump is that has not gone out.
    pub fn directions(&self) -> impl Iterator<Item = Vector3<f64>> {
        self.copies.iter().filter_map(Attractor::direction)
    }

    /// How many separate places the bumps are at.
    pub fn resting_places(&self) -> usize {
        let mut places: Vec<Vector3<f64>> = Vec::new();
        for direction in self.directions() {
            if places.iter().all(|place| angle_between(place, &direction).to_degrees() >= SAME_PLACE) {
                places.push(direction);
            }
        }
        places.len()
    }

    /// Each bump's way from its start to the present.
    pub fn paths(&self) -> impl Iterator<Item = Vec<Waypoint>> {
        self.copies.iter().zip(&self.trails).map(|(copy, trail)| {
            let past = trail
                .iter()
                .enumerate()
                .map(|(point, &direction)| Waypoint { time: time_of(point), direction });
            let now =
                Waypoint { time: self.elapsed.min(Self::TIME_CONSTANTS), direction: latest(copy, trail) };
            past.chain([now]).collect()
        })
    }

    /// About what a clone takes.
    pub fn bytes(&self) -> usize {
        self.copies.iter().map(|copy| 8 * copy.population().neuron_count() + 24 * TRAIL_POINTS).sum()
    }
}
