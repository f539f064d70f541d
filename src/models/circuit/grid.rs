//! Where a group's neurons lie, and which of them a connection links.

use std::f64::consts::{PI, TAU};

use super::{Formula, Variable};
use crate::formula::{Binary, Expr, Unary, wrap};
use crate::geometry::sphere::{angle_between, direction};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    X,
    Y,
}

impl Axis {
    pub const BOTH: [Self; 2] = [Self::X, Self::Y];

    pub fn name(self) -> &'static str {
        if self == Self::X { "x" } else { "y" }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    Point,
    Ring,
    Torus,
    Line,
    Plane,
    Sphere,
}

impl Space {
    /// Whether its axes are angles that close on themselves.
    pub fn is_periodic(self) -> bool {
        matches!(self, Self::Ring | Self::Torus)
    }

    /// Whether its neurons lie in rows and columns.
    pub fn is_sheet(self) -> bool {
        matches!(self, Self::Torus | Self::Plane)
    }

    /// Whether its x is an angle in radians, so that it has a population vector.
    pub fn is_angular(self) -> bool {
        self.is_periodic() || self == Self::Sphere
    }

    /// Whether its neurons have this coordinate. One that they lack is zero.
    pub fn has(self, axis: Axis) -> bool {
        match axis {
            Axis::X => self != Self::Point,
            Axis::Y => self.is_sheet() || self == Self::Sphere,
        }
    }
}

/// The places of a group's neurons, which are numbered with y running fastest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub space: Space,
    /// The number of neurons along x and along y. Only a sheet has more than one along y.
    pub sides: [usize; 2],
    /// The lowest and the highest value of x, and of y.
    pub extents: [[f64; 2]; 2],
}

impl Grid {
    /// The `extents` count only on a line or a plane.
    pub fn new(space: Space, sides: [usize; 2], extents: [[f64; 2]; 2]) -> Self {
        let extents = match space {
            Space::Line | Space::Plane => extents,
            Space::Sphere => [[-PI, PI], [-PI / 2.0, PI / 2.0]],
            Space::Point | Space::Ring | Space::Torus => [[-PI, PI]; 2],
        };
        Self { space, sides, extents }
    }

    pub fn count(&self) -> usize {
        self.sides[0] * self.sides[1]
    }

    pub fn side(&self, axis: Axis) -> usize {
        self.sides[axis as usize]
    }

    /// The distance between neighbours along an `axis`. A sphere has none.
    pub fn spacing(&self, axis: Axis) -> f64 {
        let [low, high] = self.extents[axis as usize];
        (high - low) / self.side(axis) as f64
    }

    /// The coordinate of the row or the column with this `index`. On a sphere, each neuron is a row of its own.
    pub fn coordinate(&self, axis: Axis, index: usize) -> f64 {
        let [low, high] = self.extents[axis as usize];
        let index = index as f64;
        match (self.space, axis) {
            _ if !self.space.has(axis) => 0.0,
            (Space::Sphere, Axis::X) => wrap(index * PI * (3.0 - 5_f64.sqrt())),
            (Space::Sphere, Axis::Y) => (1.0 - (2.0 * index + 1.0) / self.count() as f64).asin(),
            (Space::Ring | Space::Torus, _) => -PI + TAU * index / self.side(axis) as f64,
            _ => low + (high - low) * (index + 0.5) / self.side(axis) as f64,
        }
    }

    /// The row along x and the column along y of a `neuron`.
    pub fn cell(&self, neuron: usize) -> [usize; 2] {
        [neuron / self.sides[1], neuron % self.sides[1]]
    }

    /// One coordinate of a `neuron`.
    pub fn place(&self, axis: Axis, neuron: usize) -> f64 {
        self.coordinate(
            axis,
            if self.space == Space::Sphere { neuron } else { self.cell(neuron)[axis as usize] },
        )
    }

    /// The distance from a `neuron` to a `place`, the short way round, and on a sphere along a great circle.
    pub fn distance_to(&self, neuron: usize, place: [f64; 2]) -> f64 {
        let own = Axis::BOTH.map(|axis| self.place(axis, neuron));
        if self.space == Space::Sphere {
            return angle_between(&direction(own[0], own[1]), &direction(place[0], place[1]));
        }
        let [dx, dy] = Axis::BOTH.map(|axis| match own[axis as usize] - place[axis as usize] {
            _ if !self.space.has(axis) => 0.0,
            offset if self.space.is_periodic() => wrap(offset),
            offset => offset,
        });
        dx.hypot(dy)
    }

    /// One coordinate of every neuron.
    pub fn places(&self, axis: Axis) -> Vec<f64> {
        (0..self.count()).map(|neuron| self.place(axis, neuron)).collect()
    }

    /// Whether the `other` grid's neurons take the same values of one coordinate.
    pub fn shares(&self, axis: Axis, other: &Self) -> bool {
        if self.space == Space::Sphere || other.space == Space::Sphere {
            return self == other;
        }
        let along = |grid: &Self| {
            let line = (grid.space.is_periodic(), grid.side(axis), grid.extents[axis as usize]);
            grid.space.has(axis).then_some(line)
        };
        along(self) == along(other)
    }
}

/// Which neurons of a `source` reach each neuron of a `target`.
///
/// The sources fall into slices, and a target is linked to all of one slice. Without `same` there is one slice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Links {
    pub source: Grid,
    pub target: Grid,
    /// The coordinate that linked neurons share. The two grids must [share](Grid::shares) it.
    pub same: Option<Axis>,
}

impl Links {
    pub fn new(source: Grid, target: Grid, same: Option<Axis>) -> Self {
        // No two neurons of a sphere share either coordinate, so both link one to one.
        let same = same.map(|axis| if source.space == Space::Sphere { Axis::X } else { axis });
        Self { source, target, same: same.filter(|axis| source.space.has(*axis)) }
    }

    /// The number of sources that reach one target.
    pub fn per_target(&self) -> usize {
        self.source.count() / self.same.map_or(1, |axis| self.source.side(axis))
    }

    /// The slice that reaches this `target`.
    pub fn slice_of(&self, target: usize) -> usize {
        self.same.map_or(0, |axis| self.target.cell(target)[axis as usize])
    }

    /// The source at a `position` within a `slice`.
    pub fn source_at(&self, slice: usize, position: usize) -> usize {
        match self.same {
            Some(Axis::Y) => position * self.source.side(Axis::Y) + slice,
            _ => slice * self.per_target() + position,
        }
    }

    /// The position of a `source` within the slice that reaches a `target`, if the two are linked.
    pub fn position_of(&self, target: usize, source: usize) -> Option<usize> {
        let Some(axis) = self.same else { return Some(source) };
        let cell = self.source.cell(source);
        (cell[axis as usize] == self.slice_of(target)).then_some(cell[1 - axis as usize])
    }

    /// Whether linked neurons always have the same coordinate on this `axis`.
    fn fixes(&self, axis: Axis) -> bool {
        self.same.is_some_and(|same| same == axis || self.source.space == Space::Sphere)
    }

    /// The formula for x or y.
    pub fn target_place(&self, axis: Axis) -> Formula {
        if self.target.space.has(axis) { Expr::Variable(Variable::Target(axis)) } else { Expr::Number(0.0) }
    }

    /// The formula for x0 or y0. It mentions the source only where that differs within a slice.
    pub fn source_place(&self, axis: Axis) -> Formula {
        match self.source.space.has(axis) {
            _ if self.fixes(axis) => self.target_place(axis),
            true => Expr::Variable(Variable::Source(axis)),
            false => Expr::Number(0.0),
        }
    }

    /// The formula for dx or dy.
    pub fn offset(&self, axis: Axis) -> Formula {
        let differs = !self.fixes(axis) && (self.source.space.has(axis) || self.target.space.has(axis));
        if differs { Expr::Variable(Variable::Offset(axis)) } else { Expr::Number(0.0) }
    }

    /// The formula for d.
    pub fn distance(&self) -> Formula {
        match Axis::BOTH.map(|axis| self.offset(axis)) {
            [Expr::Number(_), offset] | [offset, Expr::Number(_)] => offset.apply(Unary::Abs),
            _ => Expr::Variable(Variable::Distance),
        }
    }

    /// The components of the unit vectors of the target and of the source, for a source on a sphere.
    pub(super) fn directions(&self) -> [[Formula; 2]; 3] {
        let vector = |[azimuth, elevation]: [Formula; 2]| {
            let radius = elevation.clone().apply(Unary::Cos);
            [
                radius.clone() * azimuth.clone().apply(Unary::Cos),
                radius * azimuth.apply(Unary::Sin),
                elevation.apply(Unary::Sin),
            ]
        };
        let [x, y, z] = vector(Axis::BOTH.map(|axis| self.target_place(axis)));
        let [x0, y0, z0] = vector(Axis::BOTH.map(|axis| self.source_place(axis)));
        [[x, x0], [y, y0], [z, z0]]
    }

    /// A `formula` with its offsets and distances written out in the places of the target and the source.
    pub(super) fn spelled_out(&self, formula: &Formula) -> Formula {
        let offset = |axis: Axis| {
            let difference = self.target_place(axis) - self.source_place(axis);
            if self.source.space.is_periodic() { difference.apply(Unary::Wrap) } else { difference }
        };
        let distance = || {
            if self.source.space != Space::Sphere {
                return (offset(Axis::X).apply(Unary::Square) + offset(Axis::Y).apply(Unary::Square))
                    .apply(Unary::Sqrt);
            }
            // By way of the chord, because an arc cosine would not give zero between a neuron and itself.
            let [x, y, z] = self.directions().map(|[target, source]| (target - source).apply(Unary::Square));
            let half_chord = (x + y + z).apply(Unary::Sqrt) * Expr::Number(0.5);
            Expr::Number(2.0) * half_chord.combine(Binary::Min, Expr::Number(1.0)).apply(Unary::Asin)
        };
        formula.substituted(&|variable| match variable {
            Variable::Offset(axis) => Some(offset(axis)),
            Variable::Distance => Some(distance()),
            _ => None,
        })
    }
}
