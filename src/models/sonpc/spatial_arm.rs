//! An arm of three joints, whose hand is seen as a point in space.

use std::ops::RangeInclusive;

use nalgebra::{Rotation3, Vector2, Vector3};
use rand::RngExt;

use super::pairs::{Pairs, Points};
use crate::geometry::arm::Arm;
use crate::random::Generator;

/// The planar arm, upright on a base that turns about z.
///
/// A posture is the angles of the base, the shoulder and the elbow, in radians. Lengths are in metres.
pub(crate) struct SpatialArm;

impl SpatialArm {
    const LINKS: Arm = Arm { upper: 0.35, lower: 0.30 };
    pub const RANGES: [RangeInclusive<f64>; 3] = [-0.8..=0.8, -1.0..=0.2, 0.4..=1.9];
    /// The test postures along each joint.
    const SIDE: usize = 12;

    /// Where the shoulder, the elbow and the hand are.
    pub fn joints(posture: &Vector3<f64>) -> [Vector3<f64>; 3] {
        let base = Rotation3::from_axis_angle(&Vector3::z_axis(), posture.x);
        let upright = |point: Vector2<f64>| base * Vector3::new(point.x, 0.0, point.y);
        [Vector2::zeros(), Self::LINKS.elbow(posture.yz()), Self::LINKS.hand(posture.yz())].map(upright)
    }

    pub fn hand(posture: &Vector3<f64>) -> Vector3<f64> {
        Self::joints(posture)[2]
    }

    pub fn babble(random: &mut Generator) -> Vector3<f64> {
        Self::posture([random.random(), random.random(), random.random()])
    }

    /// The centres of equal cells, so that each posture stands for the same share of the range.
    pub fn test_pairs() -> Pairs {
        Self::survey(|index| (index as f64 + 0.5) / Self::SIDE as f64)
    }

    /// Postures out to the ends of every range.
    pub fn limits() -> Pairs {
        Self::survey(|index| index as f64 / (Self::SIDE - 1) as f64)
    }

    /// The posture that lies these `shares` of the way through the joints' ranges.
    fn posture(shares: [f64; 3]) -> Vector3<f64> {
        let ranges = Self::RANGES;
        Vector3::from_fn(|joint, _| {
            ranges[joint].start() + shares[joint] * (ranges[joint].end() - ranges[joint].start())
        })
    }

    fn survey(share: impl Fn(usize) -> f64) -> Pairs {
        let place = |index: usize| [0, 1, 2].map(|joint| share(index / Self::SIDE.pow(joint) % Self::SIDE));
        let postures: Vec<_> = (0..Self::SIDE.pow(3)).map(|index| Self::posture(place(index))).collect();
        Pairs {
            vision: Points::from_iterator(
                3,
                postures.len(),
                postures.iter().flat_map(|posture| <[f64; 3]>::from(Self::hand(posture))),
            ),
            motor: Points::from_iterator(3, postures.len(), postures.iter().flatten().copied()),
        }
    }
}
