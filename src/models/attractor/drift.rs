//! Bumps without a vectorial input, drifting to the directions that an uneven layout favours (Fig. 14).

use nalgebra::Vector3;

use super::Attractor;
use crate::geometry::sphere::angle_between;
use crate::memory::bytes_of;
use crate::models::population::Drive;
use crate::random;

/// The points of a trail after its start. They crowd at the start, where bumps move fastest.
const TRAIL_POINTS: usize = 60;

/// Bumps nearer than this, in degrees, rest in one place.
const SAME_PLACE: f64 = 5.0;

/// The most bumps that [`Drift::drop_bump`] keeps. One more replaces the oldest.
const MOST_DROPPED: usize = 20;

/// Copies of an attractor, each with a bump that started in a direction of its own.
#[derive(Clone)]
pub struct Drift {
    /// The bumps from the random starts, and then those that were dropped.
    bumps: Vec<Bump>,
    starts: usize,
}

#[derive(Clone)]
struct Bump {
    network: Attractor,
    /// The directions that the bump has passed through.
    trail: Vec<Vector3<f64>>,
    /// The time since the bump started, in units of τ.
    age: f64,
}

impl Bump {
    fn at(direction: Vector3<f64>, attractor: &Attractor) -> Self {
        let mut network = attractor.clone();
        network.population_mut().relax_towards(direction.into(), f64::INFINITY);
        Self { network, trail: vec![direction], age: 0.0 }
    }

    /// The bump's direction. A bump that has gone out stays where it was last seen.
    fn latest(&self) -> Vector3<f64> {
        self.network.direction().unwrap_or(self.trail[self.trail.len() - 1])
    }
}

/// Where a bump was at some time.
pub struct Waypoint {
    /// The time since the bump started, in units of τ.
    pub time: f64,
    pub direction: Vector3<f64>,
}

/// The time of a trail's point, in units of τ.
fn time_of(point: usize) -> f64 {
    Drift::TIME_CONSTANTS * (point as f64 / TRAIL_POINTS as f64).powi(3)
}

impl Drift {
    /// How long the starts are followed, in units of τ.
    pub const TIME_CONSTANTS: f64 = 500.0;

    /// Starts `starts` copies of `attractor` in random directions. There must be at least one.
    pub fn new(attractor: &Attractor, starts: usize, seed: u64) -> Self {
        let mut generator = random::stream(seed, "starts");
        let start = |_| Bump::at(attractor.population().space().random_direction(&mut generator), attractor);
        Self { bumps: (0..starts).map(start).collect(), starts }
    }

    /// Starts one more copy, in a `direction` of unit length.
    pub fn drop_bump(&mut self, direction: Vector3<f64>) {
        if self.bumps.len() == self.starts + MOST_DROPPED {
            self.bumps.remove(self.starts);
        }
        self.bumps.push(Bump::at(direction, &self.bumps[0].network));
    }

    pub fn step(&mut self, eta: f64, uniform: f64, dt_over_tau: f64) {
        for bump in &mut self.bumps {
            bump.age += dt_over_tau;
            bump.network.set_eta(eta);
            bump.network.step(Drive { vector: Vector3::zeros(), uniform }, dt_over_tau);
            while bump.trail.len() <= TRAIL_POINTS && time_of(bump.trail.len()) <= bump.age {
                bump.trail.push(bump.latest());
            }
        }
    }

    /// Silences the same neurons in every copy.
    pub fn silence(&mut self, silenced: &[bool]) {
        for bump in &mut self.bumps {
            bump.network.population_mut().silence(silenced);
        }
    }

    /// The directions of the bumps that have not gone out.
    pub fn directions(&self) -> impl Iterator<Item = Vector3<f64>> {
        self.bumps.iter().filter_map(|bump| bump.network.direction())
    }

    /// How many separate places the bumps are at.
    pub fn resting_places(&self) -> usize {
        self.places().len()
    }

    /// The separate places that the bumps are at.
    pub(crate) fn places(&self) -> Vec<Vector3<f64>> {
        let mut places: Vec<Vector3<f64>> = Vec::new();
        for direction in self.directions() {
            if places.iter().all(|place| angle_between(place, &direction).to_degrees() >= SAME_PLACE) {
                places.push(direction);
            }
        }
        places
    }

    /// Each bump's way from its start to the present.
    pub fn paths(&self) -> impl Iterator<Item = Vec<Waypoint>> {
        self.bumps.iter().map(|bump| {
            let waypoint = |(point, &direction)| Waypoint { time: time_of(point), direction };
            let now = Waypoint { time: bump.age.min(Self::TIME_CONSTANTS), direction: bump.latest() };
            bump.trail.iter().enumerate().map(waypoint).chain([now]).collect()
        })
    }

    /// The bytes that a clone copies once the trails are complete. The directions belong to the original attractor.
    pub fn bytes(&self) -> usize {
        let trail = (TRAIL_POINTS + 1) * size_of::<Vector3<f64>>();
        let heap = |bump: &Bump| bump.network.population().memory().state + trail;
        bytes_of(&self.bumps) + self.bumps.iter().map(heap).sum::<usize>()
    }
}
