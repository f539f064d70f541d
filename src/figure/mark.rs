//! The things that a figure holds.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use nalgebra::{Matrix2, Vector2};

use super::{IntoPoint, Point, Surface};
use crate::geometry::sphere::unit;
use crate::value::Changes;

/// What a colour means. The theme chooses the colour, so it means the same in every figure.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Ink {
    /// What goes into a network. Blue.
    Input,
    /// A second input, such as an angle or a shift. Green.
    Control,
    /// The answer without neurons, or what theory predicts. The colour of text, and dashed.
    Exact,
    /// The answer decoded from neurons. Orange.
    Network,
    /// Bodies, data and other context. Grey.
    Neutral,
    /// Context that should recede. Pale grey.
    Faint,
    /// What is white in every theme, such as an eyeball.
    White,
    /// Out of range, clipped or badly fitted. Magenta.
    Warning,
    /// One of several curves that differ only by a setting. Eight colours, which then repeat.
    Series(usize),
    /// A preferred direction in radians, on the cyclic map.
    Direction(f64),
    /// An activity from 0 to 1, on the sequential map.
    Activity(f64),
    /// A position with coordinates from −1 to 1, such as on a lattice. Near places have like colours.
    Place([f32; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Symbol {
    Disc,
    Ring,
    Plus,
    /// A short upright stroke: one spike of a raster.
    Tick,
}

/// On which side of its point a text stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Anchor {
    Centre,
    Above,
    Below,
    Left,
    Right,
}

/// How an image's values become colours.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Scale {
    Sequential {
        min: f64,
        max: f64,
    },
    /// Colours that run from −`limit` through zero to `limit`.
    Diverging {
        limit: f64,
    },
}

/// The cell in a column and a row of an image shows neuron `first + column per_column + row per_row`.
/// Both count from the cell `roll` cells up and to the right, and wrap round at the edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct NeuronGrid {
    pub first: usize,
    pub per_column: usize,
    pub per_row: usize,
    pub roll: usize,
}

/// A heat map with a colour bar, in a chart.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Image {
    pub columns: usize,
    /// Row after row, from the bottom. NaN leaves a cell empty.
    pub values: Vec<f32>,
    /// The outer edges of the cells.
    pub x: RangeInclusive<f64>,
    pub y: RangeInclusive<f64>,
    pub scale: Scale,
    /// The colour bar's quantity and unit. Empty for no colour bar.
    pub quantity: String,
    pub neurons: Option<NeuronGrid>,
}

impl Image {
    pub fn rows(&self) -> usize {
        self.values.len() / self.columns.max(1)
    }

    pub fn cell_centre(&self, column: usize, row: usize) -> Point {
        let along = |range: &RangeInclusive<f64>, index: usize, count: usize| {
            range.start() + (range.end() - range.start()) * (index as f64 + 0.5) / count as f64
        };
        Point::new(along(&self.x, column, self.columns), along(&self.y, row, self.rows()), 0.0)
    }
}

/// A box in a diagram. The first line of its text is a heading, and the text shrinks to fit.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Card {
    pub centre: [f64; 2],
    pub size: [f64; 2],
    pub text: String,
    pub selected: bool,
    /// What a click changes. May be empty.
    pub click: Changes,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Shape {
    /// A point that is not finite breaks the line.
    Line(Vec<Point>),
    Segments(Vec<[Point; 2]>),
    /// Arrows, each given by its tail and its tip.
    Arrows(Vec<[Point; 2]>),
    /// A translucent polygon with an outline. All of it must be in sight of `hub`.
    Area {
        hub: Point,
        outline: Vec<Point>,
    },
    /// A translucent strip between a lower and an upper curve.
    Band(Vec<[Point; 2]>),
    /// A dot at each point. With `neurons`, one index for each point, the dots can be inspected and lesioned.
    Dots {
        points: Vec<Point>,
        symbol: Symbol,
        neurons: Vec<usize>,
    },
    Text {
        at: Point,
        text: String,
        anchor: Anchor,
    },
    Image(Image),
    Surface(Surface),
    Card(Card),
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Mark {
    pub shape: Shape,
    pub ink: Ink,
    /// An ink for each dot, segment, arrow or vertex, in place of `ink`, which then serves the legend only.
    pub inks: Vec<Ink>,
    /// The quantities that its colours or its words stand for, each with its unit and a value for each point.
    pub values: Vec<(String, Vec<f64>)>,
    /// The entry in the legend. Marks with the same label share one.
    pub label: Option<String>,
    /// A factor on the width of lines and the size of dots.
    pub weight: f32,
    /// A radius for each dot in the units of the y axis, in place of `weight`. Such dots grow with the figure.
    pub radii: Vec<f32>,
    pub opacity: f32,
    /// A further factor on the opacity of the inside of an area or a band.
    pub fill: f32,
    pub dash: Dash,
    /// Whether these arrows are drawn in front of all else in a 3D scene, because they are its subject.
    pub is_in_front: bool,
}

fn points_of<P: IntoPoint>(points: impl IntoIterator<Item = P>) -> Vec<Point> {
    points.into_iter().map(IntoPoint::into_point).collect()
}

fn pairs_of<P: IntoPoint>(pairs: impl IntoIterator<Item = [P; 2]>) -> Vec<[Point; 2]> {
    pairs.into_iter().map(|pair| pair.map(IntoPoint::into_point)).collect()
}

impl Mark {
    pub fn new(shape: Shape, ink: Ink) -> Self {
        let dash = if ink == Ink::Exact { Dash::Dashed } else { Dash::Solid };
        let is_in_front = matches!(&shape, Shape::Arrows(pairs) if pairs.len() <= 3);
        Self {
            shape,
            ink,
            inks: Vec::new(),
            values: Vec::new(),
            label: None,
            weight: 1.0,
            radii: Vec::new(),
            opacity: 1.0,
            fill: 0.18,
            dash,
            is_in_front,
        }
    }

    pub fn line<P: IntoPoint>(points: impl IntoIterator<Item = P>, ink: Ink) -> Self {
        Self::new(Shape::Line(points_of(points)), ink)
    }

    /// The line through `point(t)` at `intervals` + 1 evenly spaced values of t.
    pub fn curve<P: IntoPoint>(
        range: RangeInclusive<f64>,
        intervals: usize,
        point: impl Fn(f64) -> P,
        ink: Ink,
    ) -> Self {
        let at =
            |index: usize| range.start() + (range.end() - range.start()) * index as f64 / intervals as f64;
        Self::line((0..=intervals).map(|index| point(at(index))), ink)
    }

    /// The contour at `deviations` standard deviations of a Gaussian.
    pub fn ellipse(mean: Vector2<f64>, covariance: Matrix2<f64>, deviations: f64, ink: Ink) -> Self {
        // The Cholesky factor, written out so that a singular covariance gives a line.
        let first = covariance.m11.max(0.0).sqrt();
        let shear = if first > 0.0 { covariance.m21 / first } else { 0.0 };
        let factor = Matrix2::new(first, 0.0, shear, (covariance.m22 - shear * shear).max(0.0).sqrt());
        Self::curve(0.0..=TAU, 32, |t| mean + deviations * factor * unit(t), ink)
    }

    pub fn segments<P: IntoPoint>(pairs: impl IntoIterator<Item = [P; 2]>, ink: Ink) -> Self {
        Self::new(Shape::Segments(pairs_of(pairs)), ink)
    }

    pub fn arrows<P: IntoPoint>(pairs: impl IntoIterator<Item = [P; 2]>, ink: Ink) -> Self {
        Self::new(Shape::Arrows(pairs_of(pairs)), ink)
    }

    /// An arrow from the origin.
    pub fn vector(tip: impl IntoPoint, ink: Ink) -> Self {
        Self::arrows([[Point::zeros(), tip.into_point()]], ink)
    }

    pub fn area<P: IntoPoint>(hub: impl IntoPoint, outline: impl IntoIterator<Item = P>, ink: Ink) -> Self {
        Self::new(Shape::Area { hub: hub.into_point(), outline: points_of(outline) }, ink)
    }

    /// A bar from zero up to `height`.
    pub fn bar(middle: f64, width: f64, height: f64, ink: Ink) -> Self {
        let left = middle - 0.5 * width;
        let right = middle + 0.5 * width;
        Self::area([middle, 0.5 * height], [[left, 0.0], [left, height], [right, height], [right, 0.0]], ink)
    }

    /// A band between two curves, from `[x, low, high]` triples.
    pub fn band(triples: impl IntoIterator<Item = [f64; 3]>, ink: Ink) -> Self {
        Self::strip(triples.into_iter().map(|[x, low, high]| [[x, low], [x, high]]), ink)
    }

    /// A band in any direction, from the two ends of each of its cross-sections.
    pub fn strip<P: IntoPoint>(sections: impl IntoIterator<Item = [P; 2]>, ink: Ink) -> Self {
        Self::new(Shape::Band(pairs_of(sections)), ink)
    }

    pub fn dots<P: IntoPoint>(points: impl IntoIterator<Item = P>, ink: Ink) -> Self {
        Self::symbols(points, Symbol::Disc, ink)
    }

    pub fn symbols<P: IntoPoint>(points: impl IntoIterator<Item = P>, symbol: Symbol, ink: Ink) -> Self {
        Self::new(Shape::Dots { points: points_of(points), symbol, neurons: Vec::new() }, ink)
    }

    /// Dots that stand for neurons, each given by its index in the simulation, its place and its ink.
    pub fn neurons<P: IntoPoint>(dots: impl IntoIterator<Item = (usize, P, Ink)>, symbol: Symbol) -> Self {
        let (neurons, points, inks): (Vec<_>, Vec<_>, Vec<_>) =
            dots.into_iter().map(|(neuron, point, ink)| (neuron, point.into_point(), ink)).collect();
        let ink = inks.first().copied().unwrap_or(Ink::Neutral);
        Self::new(Shape::Dots { points, symbol, neurons }, ink).inked(inks)
    }

    pub fn text(at: impl IntoPoint, text: impl Into<String>, anchor: Anchor, ink: Ink) -> Self {
        Self::new(Shape::Text { at: at.into_point(), text: text.into(), anchor }, ink)
    }

    pub fn image(image: Image) -> Self {
        Self::new(Shape::Image(image), Ink::Neutral)
    }

    pub fn surface(surface: Surface, ink: Ink) -> Self {
        Self::new(Shape::Surface(surface), ink)
    }

    pub fn labelled(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    pub fn inked(self, inks: impl IntoIterator<Item = Ink>) -> Self {
        Self { inks: inks.into_iter().collect(), ..self }
    }

    /// Adds a `quantity`, such as "rate (Hz)", that the mark shows other than by the places of its points.
    pub fn valued(mut self, quantity: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        self.values.push((quantity.into(), values.into_iter().collect()));
        self
    }

    pub fn weight(self, weight: f32) -> Self {
        Self { weight, ..self }
    }

    pub fn sized(self, radii: impl IntoIterator<Item = f64>) -> Self {
        Self { radii: radii.into_iter().map(|radius| radius as f32).collect(), ..self }
    }

    /// Makes a closed line an area about `hub`, whose inside has this opacity.
    pub fn filled(self, hub: impl IntoPoint, fill: f32) -> Self {
        let shape = match self.shape {
            Shape::Line(outline) | Shape::Area { outline, .. } => {
                Shape::Area { hub: hub.into_point(), outline }
            }
            other => other,
        };
        Self { shape, fill, ..self }
    }

    pub fn opacity(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }

    /// Gives arrows a depth like any other mark, however few they are.
    pub fn among_others(self) -> Self {
        Self { is_in_front: false, ..self }
    }

    pub fn dash(self, dash: Dash) -> Self {
        Self { dash, ..self }
    }

    /// The ink of the dot, segment, arrow or vertex at `index`.
    pub fn ink_of(&self, index: usize) -> Ink {
        self.inks.get(index).copied().unwrap_or(self.ink)
    }
}

/// The `marks` whose labels are not hidden. One without a label goes with the mark before it, if it has that one's ink.
pub fn visible_marks(marks: &[Mark], is_hidden: impl Fn(&String) -> bool) -> impl Iterator<Item = &Mark> {
    let mut hidden_ink = None;
    marks.iter().filter(move |mark| {
        hidden_ink = match &mark.label {
            Some(label) => is_hidden(label).then_some(mark.ink),
            None => hidden_ink.filter(|ink| *ink == mark.ink),
        };
        hidden_ink.is_none()
    })
}
