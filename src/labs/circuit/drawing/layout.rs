//! Where the boxes and the arrows are.

use std::f64::consts::TAU;

use nalgebra::Vector2;

use super::Part;
use crate::labs::circuit::design::Design;
use crate::models::circuit::Variable;

/// The drawing's width and height in its own units, with y pointing up.
pub const SIZE: [f64; 2] = [100.0, 80.0];

/// The size of a box among three to six.
const USUAL_BOX: [f64; 2] = [24.0, 19.0];
/// The height of a box's heading, as a share of the usual box's.
const HEADING: f64 = 0.24;
/// The room above and below the boxes for an arrow from one to itself, and the room beside them.
const MARGIN: [f64; 2] = [4.0, 11.0];
/// How far each further arrow between two boxes bends aside.
const BEND: f64 = 9.0;
/// The number of pieces of an arrow's curve.
const PIECES: usize = 48;

/// A rectangle, by its corners.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub low: Vector2<f64>,
    pub high: Vector2<f64>,
}

pub struct Arrow {
    /// A connection, or the group whose input has another's rates in it.
    pub part: Part,
    /// The curve from the source's box to the target's.
    pub path: Vec<Vector2<f64>>,
}

pub struct Layout {
    /// Each group's place, as shares of the way to the right and down.
    pub places: Vec<[f64; 2]>,
    pub arrows: Vec<Arrow>,
    box_size: Vector2<f64>,
}

impl Frame {
    pub fn centre(&self) -> Vector2<f64> {
        0.5 * (self.low + self.high)
    }

    pub fn size(&self) -> Vector2<f64> {
        self.high - self.low
    }

    /// The point at these shares of the way to the right and up.
    pub fn at(&self, shares: [f64; 2]) -> Vector2<f64> {
        self.low + self.size().component_mul(&Vector2::from(shares))
    }

    fn holds(&self, point: &Vector2<f64>, margin: f64) -> bool {
        (0..2).all(|axis| (self.low[axis] - margin..=self.high[axis] + margin).contains(&point[axis]))
    }
}

/// The place of the group with this `index` among so many, unless the text gives one. On a circle, no arrow passes behind a box.
fn usual_place(index: usize, count: usize) -> [f64; 2] {
    const MOST_ON_A_CIRCLE: usize = 10;
    let share = |index: usize, count: usize| if count == 1 { 0.5 } else { index as f64 / (count - 1) as f64 };
    match count {
        1 | 2 => [share(index, count), 0.6],
        3 => [[0.5, 0.0], [0.05, 1.0], [0.95, 1.0]][index],
        4 => [[0.1, 0.0], [0.9, 0.0], [0.1, 1.0], [0.9, 1.0]][index],
        ..=MOST_ON_A_CIRCLE => {
            let (sine, cosine) = (TAU * index as f64 / count as f64).sin_cos();
            [0.5 + 0.5 * sine, 0.5 - 0.5 * cosine]
        }
        _ => {
            let columns = (count as f64).sqrt().ceil() as usize;
            [share(index % columns, columns), share(index / columns, count.div_ceil(columns))]
        }
    }
}

impl Layout {
    pub(in crate::labs::circuit) fn of(design: &Design) -> Self {
        let (groups, connections) = (&design.circuit.groups, &design.circuit.connections);
        let scale = match groups.len() {
            0 | 1 => 1.9,
            2 => 1.3,
            count => (5.0 / count as f64).sqrt().min(1.0),
        };
        let place = |(index, given): (usize, &Option<[f64; 2]>)| {
            given.unwrap_or_else(|| usual_place(index, groups.len()))
        };
        let mut layout = Self {
            places: design.places.iter().enumerate().map(place).collect(),
            arrows: Vec::new(),
            box_size: scale * Vector2::from(USUAL_BOX),
        };

        let mut ends = Vec::from_iter(
            connections.iter().enumerate().map(|(index, own)| (Part::Connection(index), own.from, own.to)),
        );
        for (to, group) in groups.iter().enumerate() {
            let is_named = |from: &usize| {
                *from != to && group.input.mentions(&|variable| matches!(variable, Variable::Rate(own) | Variable::Potential(own) | Variable::Sent(own) if own == *from))
            };
            ends.extend((0..groups.len()).filter(is_named).map(|from| (Part::Group(to), from, to)));
        }
        for (index, (part, from, to)) in ends.iter().copied().enumerate() {
            let earlier = ends[..index]
                .iter()
                .filter(|(_, other_from, other_to)| (*other_from, *other_to) == (from, to))
                .count() as f64;
            let is_answered =
                ends.iter().any(|(_, other_from, other_to)| (*other_from, *other_to) == (to, from));
            let path = if from == to {
                layout.loop_of(from, earlier)
            } else {
                layout.curve(from, to, earlier + if is_answered { 0.7 } else { 0.0 })
            };
            layout.arrows.push(Arrow { part, path });
        }
        layout
    }

    /// The room in which the boxes' centres lie.
    fn room(&self) -> Frame {
        let inset = Vector2::from(MARGIN) + 0.5 * self.box_size;
        Frame { low: inset, high: Vector2::from(SIZE) - inset }
    }

    pub fn frame(&self, group: usize) -> Frame {
        let [right, down] = self.places[group];
        let centre = self.room().at([right, 1.0 - down]);
        Frame { low: centre - 0.5 * self.box_size, high: centre + 0.5 * self.box_size }
    }

    /// The place of a box whose centre is as near to a `point` as it can be.
    pub fn place_at(&self, point: Vector2<f64>) -> [f64; 2] {
        let shares = (point - self.room().low).component_div(&self.room().size());
        [shares.x, 1.0 - shares.y].map(|share| share.clamp(0.0, 1.0))
    }

    /// The heading of a `group`'s box, and the rest of it.
    pub fn halves(&self, group: usize) -> [Frame; 2] {
        let whole = self.frame(group);
        let divide = whole.high.y - (HEADING * USUAL_BOX[1]).min(0.4 * self.box_size.y);
        [
            Frame { low: Vector2::new(whole.low.x, divide), ..whole },
            Frame { high: Vector2::new(whole.high.x, divide), ..whole },
        ]
    }

    /// The place that is furthest from every box.
    pub(super) fn free_place(&self) -> [f64; 2] {
        let clearance = |[x, y]: &[f64; 2]| {
            self.places
                .iter()
                .map(|[other_x, other_y]| (1.5 * (x - other_x)).hypot(y - other_y))
                .fold(f64::MAX, f64::min)
        };
        let candidates = (0..15).map(|index| [f64::from(index % 5) / 4.0, f64::from(index / 5) / 2.0]);
        candidates.max_by(|a, b| clearance(a).total_cmp(&clearance(b))).unwrap_or([0.5; 2])
    }

    /// An arch from a `group` to itself, outside so many `earlier` ones, on the side that faces away from the middle.
    fn loop_of(&self, group: usize, earlier: f64) -> Vec<Vector2<f64>> {
        let frame = self.frame(group);
        let (edge, outwards) =
            if self.places[group][1] > 0.65 { (frame.low.y, -1.0) } else { (frame.high.y, 1.0) };
        // Each further arch is wider and higher, but by less and less.
        let size = 1.0 - 0.35 / (1.0 + earlier);
        let point = |piece: usize| {
            let (sine, cosine) = (0.5 * TAU * piece as f64 / PIECES as f64).sin_cos();
            Vector2::new(
                frame.centre().x + (size - 0.45) * frame.size().x * cosine,
                edge + outwards * (0.4 + (2.0 * size - 0.7) * 0.9 * MARGIN[1] * sine.sqrt().max(0.0)),
            )
        };
        (0..=PIECES).map(point).collect()
    }

    /// A curve between two boxes, which bends to its left by so many `bends`.
    fn curve(&self, from: usize, to: usize, bends: f64) -> Vec<Vector2<f64>> {
        let frames = [from, to].map(|group| self.frame(group));
        let [start, end] = frames.map(|frame| frame.centre());
        let along = (end - start).try_normalize(1e-9).unwrap_or(Vector2::x());
        let control = 0.5 * (start + end) + 1.5 * BEND * bends * Vector2::new(-along.y, along.x);
        let point = |share: f64| start.lerp(&control, share).lerp(&control.lerp(&end, share), share);
        let all = (0..=4 * PIECES).map(|piece| point(piece as f64 / (4 * PIECES) as f64));
        let outside =
            Vec::from_iter(all.filter(|point| !frames[0].holds(point, 0.0) && !frames[1].holds(point, 0.8)));
        // Boxes that overlap hide all of it.
        if outside.len() < 2 { vec![start, end] } else { outside }
    }
}
