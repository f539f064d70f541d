//! Where the samples come from: the robot, or a user's table.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rand::RngExt;

use super::table::PairedColumns;
use crate::models::sonpc::World;
use crate::models::sonpc::evaluation::eccentricities;
use crate::models::sonpc::pairs::{self, Pairs};
use crate::random::{self, Generator};

/// The most points that a figure shows of the training data, and of the test data.
const SHOWN_SAMPLES: usize = 700;
const SHOWN_TESTS: usize = 1600;

/// One of the two populations, with the space that it encodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Vision,
    Motor,
}

#[derive(Clone)]
pub enum Origin {
    Robot(World),
    Table(Arc<PairedColumns>),
}

/// An origin of samples, with everything that follows from it alone.
pub struct Source {
    pub origin: Origin,
    pub test: Pairs,
    /// Each test pair's distance from the centre of the motor range.
    pub eccentricities: Vec<f64>,
    /// Evenly spaced test pairs, few enough to draw and to measure often. For the robot, all of them.
    pub brief_test: Pairs,
    /// Typical training samples, to draw behind the codes.
    pub shown: Pairs,
    /// The range of each coordinate, for each [`Side`].
    pub ranges: [Vec<RangeInclusive<f64>>; 2],
}

impl Source {
    pub fn new(origin: Origin) -> Self {
        let (test, shown, ranges) = match &origin {
            Origin::Robot(world) => {
                let mut random = random::stream(0, "shown samples");
                let postures: Vec<_> = (0..SHOWN_SAMPLES).map(|_| world.babble(&mut random)).collect();
                let test = world.test_pairs();
                let ranges = [pairs::ranges(&test.vision), world.motor_ranges()];
                (test, world.pairs(&postures), ranges)
            }
            Origin::Table(table) => {
                let ranges = [&table.training.vision, &table.training.motor].map(pairs::ranges);
                (table.test.clone(), table.training.thinned(SHOWN_SAMPLES), ranges)
            }
        };
        let eccentricities = eccentricities(&test.motor, &ranges[Side::Motor as usize]);
        Self { origin, brief_test: test.thinned(SHOWN_TESTS), test, eccentricities, shown, ranges }
    }

    pub fn world(&self) -> Option<&World> {
        match &self.origin {
            Origin::Robot(world) => Some(world),
            Origin::Table(_) => None,
        }
    }

    /// Draws a sample and hands its vision and motor coordinates to `take`.
    pub fn draw<T>(&self, random: &mut Generator, take: impl FnOnce(&[f64], &[f64]) -> T) -> T {
        match &self.origin {
            Origin::Robot(world) => {
                let posture = world.babble(random);
                take(&world.see(posture).as_slice()[..world.joints()], &posture.as_slice()[..world.joints()])
            }
            Origin::Table(table) => {
                let row = random.random_range(0..table.training.len());
                take(pairs::point(&table.training.vision, row), pairs::point(&table.training.motor, row))
            }
        }
    }

    /// The name of a coordinate, as plain text.
    pub fn name(&self, side: Side, coordinate: usize) -> &str {
        match &self.origin {
            Origin::Robot(_) => [["pan", "tilt"], ["shoulder", "elbow"]][side as usize][coordinate],
            Origin::Table(table) => &table.names[side as usize][coordinate],
        }
    }

    pub fn bytes(&self) -> usize {
        let mut held = vec![&self.test, &self.brief_test, &self.shown];
        if let Origin::Table(table) = &self.origin {
            held.extend([&table.training, &table.test]);
        }
        let numbers: usize = held.iter().map(|pairs| pairs.vision.len() + pairs.motor.len()).sum();
        size_of::<f64>() * (numbers + self.eccentricities.len())
    }
}
