//! Figures of a population's activity (Sauser & Billard 2005, Fig. 1).

use std::f64::consts::PI;

use nalgebra::Vector3;

use super::populations::{ChainPart, chain_parts};
use crate::figure::{Anchor, Axis, FULL, Figure, Ink, Mark, Point, Scenery, Surface, Symbol, limit_above};
use crate::geometry::sphere::{angle_between, azimuth, direction, elevation};
use crate::labs::Neuron;
use crate::models::frames::Chain;
use crate::models::population::{Drive, Population, Space};

/// Larger populations are shown by every k-th neuron.
const MOST_DOTS: usize = 800;

/// A ring's profile has at most so many spokes.
const MOST_SPOKES: usize = 40;
const OUTLINE_POINTS: usize = 60;

/// The entry of a sphere's polar profile in the legend.
pub const LOBE: &str = "rate by direction";

/// A scene with a globe whose radius is the `limit` of the activity.
pub fn globe_of(limit: f64) -> Scenery {
    Scenery { globe: Some(limit), ..Scenery::new(Point::zeros(), 1.06 * limit) }.seen_from(-20.0, 24.0)
}

pub fn angle_axis(label: &str) -> Axis {
    Axis::degrees(format!("{label} (°)"), -180.0..=180.0)
}

/// The ink of a neuron in a figure whose activity has this `limit`. A silent one is grey.
pub fn activity_ink(rate: f64, limit: f64) -> Ink {
    if rate <= 1e-6 * limit { Ink::Faint } else { Ink::Activity(rate / (FULL * limit)) }
}

/// The firing of one population.
pub struct Activity<'a> {
    pub population: &'a Population,
    pub rates: Vec<f64>,
    /// The index of the population's first neuron in the simulation.
    pub first: usize,
}

impl<'a> Activity<'a> {
    pub fn of(population: &'a Population, first: usize) -> Self {
        Self { population, rates: population.rates().collect(), first }
    }

    pub fn peak(&self) -> f64 {
        self.rates.iter().copied().fold(0.0, f64::max)
    }

    /// The neurons that are drawn, as index, direction and rate. On the ring they go round from −180°.
    pub fn shown(&self) -> Vec<(usize, Vector3<f64>, f64)> {
        let neurons = self.population.directions().iter().zip(&self.rates).enumerate();
        let thinned = neurons.step_by(self.rates.len().div_ceil(MOST_DOTS));
        let mut shown: Vec<_> =
            thinned.map(|(index, (direction, rate))| (self.first + index, *direction, *rate)).collect();
        if self.population.space() == Space::Ring {
            shown.sort_by_cached_key(|(_, direction, _)| (azimuth(direction) * 1e9) as i64);
        }
        shown
    }

    /// A dot for each neuron that is drawn. The dots shrink as they crowd.
    pub fn dots(
        &self,
        place: impl Fn(&Vector3<f64>, f64) -> Point,
        ink: impl Fn(&Vector3<f64>, f64) -> Ink,
    ) -> Mark {
        let shown = self.shown();
        let roomy = if self.population.space() == Space::Ring { 40.0 } else { 100.0 };
        let weight = (roomy / shown.len() as f32).powf(0.35).clamp(0.55, 1.6);
        let dot = |(neuron, direction, rate)| (neuron, place(&direction, rate), ink(&direction, rate));
        Mark::neurons(shown.into_iter().map(dot), Symbol::Disc).weight(weight)
    }

    /// The neurons on a ring or a globe of the radius `limit`. Each lights up and swells as it fires.
    pub fn on_rim(&self, limit: f64) -> Mark {
        let count = self.rates.len().min(MOST_DOTS) as f64;
        let radius = match self.population.space() {
            Space::Ring => (3.0 / count).clamp(0.034, 0.055),
            Space::Sphere => (0.85 / count.sqrt()).clamp(0.028, 0.06),
        };
        self.lit(limit, radius * limit, |direction| limit * direction)
    }

    /// Dots of up to this `radius`, which are grey while their neurons are silent.
    fn lit(&self, limit: f64, radius: f64, place: impl Fn(&Vector3<f64>) -> Point) -> Mark {
        let level = |rate: f64| rate / (FULL * limit);
        let ink = |rate: f64| activity_ink(rate, limit);
        let size = |rate: f64| {
            radius * if ink(rate) == Ink::Faint { 0.42 } else { 0.6 + 0.4 * level(rate).min(1.0) }
        };
        let shown = self.shown();
        let dots = shown.iter().map(|(neuron, direction, rate)| (*neuron, place(direction), ink(*rate)));
        let rates = || shown.iter().map(|(_, _, rate)| *rate);
        Mark::neurons(dots, Symbol::Disc).sized(rates().map(size)).valued("rate", rates())
    }

    /// A whole sphere by azimuth and elevation, with a cross at the direction of the `vector` that it codes.
    pub fn flat_map(&self, limit: f64, vector: Option<Vector3<f64>>) -> Figure {
        let place =
            |direction: &Vector3<f64>| Point::new(azimuth(direction), elevation(direction), 0.0) * 180.0 / PI;
        let radius = 105.0 / (self.rates.len().min(MOST_DOTS) as f64).sqrt();
        let coded = vector.map(|vector| place(&vector));
        let y = Axis::degrees("preferred elevation (°)", -90.0..=90.0);
        Figure::chart("The whole sphere, flat", angle_axis("preferred azimuth"), y)
            .with(self.lit(limit, radius, place))
            .with(Mark::symbols(coded, Symbol::Plus, Ink::Network).weight(2.6).labelled("coded direction"))
            .with_colour_bar(FULL * limit)
    }

    /// A ring's polar profile: each neuron lies along its preferred direction, as far out as it fires.
    pub fn lobe(&self, ink: Ink) -> [Mark; 2] {
        let place = |direction: &Vector3<f64>, rate: f64| direction * rate.max(0.0);
        let outline = self.shown().into_iter().map(|(_, direction, rate)| place(&direction, rate));
        [
            Mark::area(Point::zeros(), outline, ink).weight(0.6).opacity(0.8),
            self.dots(place, |_, _| ink).opacity(0.8),
        ]
    }

    /// The neurons on a ring or a globe, and within them how much each direction fires.
    pub fn profile(&self, title: &str, limit: f64, ink: Ink) -> Figure {
        let figure = match self.population.space() {
            Space::Ring => Figure::polar(title, limit).with_all(self.ring_profile(ink)),
            Space::Sphere => Figure::space(title, globe_of(limit)).with_all(self.sphere_profile(limit)),
        };
        figure.with(self.on_rim(limit)).with_colour_bar(FULL * limit)
    }

    /// A ring's polar profile, with a spoke for each vote.
    fn ring_profile(&self, ink: Ink) -> [Mark; 2] {
        let tips: Vec<Point> =
            self.shown().into_iter().map(|(_, direction, rate)| direction * rate.max(0.0)).collect();
        // Neighbours are averaged, or the outline of a noisy or lesioned crowd would zigzag into a solid fan.
        let group = if tips.len() > 4 * OUTLINE_POINTS { tips.len() / OUTLINE_POINTS } else { 1 };
        let tips: Vec<Point> =
            tips.chunks(group).map(|tips| tips.iter().sum::<Point>() / tips.len() as f64).collect();
        let spokes = tips.iter().step_by(tips.len().div_ceil(MOST_SPOKES)).map(|tip| [Point::zeros(), *tip]);
        let is_few = tips.len() <= 12;
        [
            Mark::segments(spokes, ink).weight(if is_few { 1.0 } else { 0.45 }).opacity(0.5),
            Mark::area(Point::zeros(), tips, ink).weight(if is_few { 0.5 } else { 1.1 }),
        ]
    }

    /// A sphere's polar profile: the part of the cosine fitted to its potentials that is above zero.
    fn sphere_profile(&self, limit: f64) -> Option<Mark> {
        let Drive { vector, uniform } = self.population.fitted_cosine();
        let amplitude = vector.norm();
        if self.peak() <= 0.0 || uniform + amplitude <= 0.0 {
            return None;
        }
        let widest = if uniform >= amplitude { PI } else { (-uniform / amplitude).acos() };
        let axis = vector.try_normalize(0.0).unwrap_or(Point::z());
        let surface = Surface::lobe(axis, widest, |angle| (uniform + amplitude * angle.cos()).max(0.0));
        let inks: Vec<Ink> =
            surface.vertices.iter().map(|vertex| Ink::Activity(vertex.norm() / (FULL * limit))).collect();
        Some(Mark::surface(surface, Ink::Activity(0.7)).inked(inks).opacity(0.5).labelled(LOBE))
    }

    /// The x axis of [`over_angle`](Self::over_angle).
    pub fn angle_axis(&self) -> Axis {
        match self.population.space() {
            Space::Ring => angle_axis("preferred direction"),
            Space::Sphere => Axis::degrees("angle from the input (°)", 0.0..=180.0),
        }
    }

    fn angle_of(&self, direction: &Vector3<f64>, input: &Vector3<f64>) -> f64 {
        if self.population.space() == Space::Ring {
            azimuth(direction)
        } else {
            angle_between(direction, input)
        }
        .to_degrees()
    }

    /// Each neuron's rate over its preferred direction, or on the sphere over its angle from `input`.
    /// Without an ink, the dots take the colours of their directions.
    pub fn over_angle(&self, input: &Vector3<f64>, ink: Option<Ink>) -> Mark {
        let place =
            |direction: &Vector3<f64>, rate: f64| Point::new(self.angle_of(direction, input), rate, 0.0);
        self.dots(place, |direction, _| ink.unwrap_or(Ink::Direction(azimuth(direction))))
    }

    /// The dots of [`over_angle`](Self::over_angle), coloured as they are on a ring or a globe with this `limit`.
    pub fn lit_over_angle(&self, input: &Vector3<f64>, limit: f64) -> Mark {
        let inks = self.shown().into_iter().map(|(_, _, rate)| activity_ink(rate, limit));
        Mark { ink: Ink::Activity(0.7), ..self.over_angle(input, None) }.inked(inks)
    }

    /// The curve of `rate(cosine)` on the axes of [`over_angle`](Self::over_angle).
    pub fn curve(&self, input: &Vector3<f64>, rate: impl Fn(f64) -> f64, ink: Ink) -> Mark {
        let (start, peak) =
            if self.population.space() == Space::Ring { (-PI, azimuth(input)) } else { (0.0, 0.0) };
        Mark::curve(start..=PI, 120, |angle| [angle.to_degrees(), rate((angle - peak).cos())], ink)
    }
}

/// The tuning of the neuron that prefers `preferred`: its rate if the population's `cosine` turned.
pub fn tuning(space: Space, preferred: &Vector3<f64>, cosine: Drive, rate: f64) -> Figure {
    let coded = cosine.vector;
    let amplitude = coded.norm();
    let (axis, peak, now) = match space {
        Space::Ring => (angle_axis("coded direction"), azimuth(preferred), azimuth(&coded)),
        Space::Sphere => {
            (Axis::degrees("angle from preferred (°)", 0.0..=180.0), 0.0, angle_between(preferred, &coded))
        }
    };
    let curve =
        |angle: f64| [angle, (cosine.uniform + amplitude * (angle.to_radians() - peak).cos()).max(0.0)];
    let line = Mark::curve(axis.min..=axis.max, 90, curve, Ink::Direction(azimuth(preferred)));
    Figure::chart("Tuning", axis, Axis::new("rate", 0.0..=limit_above(rate.max(cosine.uniform + amplitude))))
        .with(line.labelled("tuning"))
        .with(Mark::dots([[now.to_degrees(), rate]], Ink::Network).weight(1.6).labelled("now"))
}

/// The tuning of a population's neuron, from the cosine that fits its potentials.
pub fn tuning_in(population: &Population, neuron: usize) -> Option<Figure> {
    let rate = population.rates().nth(neuron)?;
    Some(tuning(population.space(), &population.directions()[neuron], population.fitted_cosine(), rate))
}

/// The tuning of any neuron in a chain of translations and rotations.
pub fn tuning_in_chain(chain: &Chain, neuron: Neuron) -> Option<Figure> {
    let (field, ring, is_output) = match chain_parts(chain).get(neuron.population)?.1 {
        ChainPart::Directions(population) => return tuning_in(population, neuron.index),
        ChainPart::Field { field, angle, is_output } => (field, angle, is_output),
    };
    // By the ring's symmetry, the column's profile is each of its neurons' tuning to φ.
    let size = field.size();
    let (s, r) = (neuron.index / size, neuron.index % size);
    let rate = |r: usize| if is_output { field.output_rate(s, r) } else { field.recurrent_rate(s, r) };
    let peak = (0..size).map(rate).fold(0.0, f64::max);
    let trough = (0..size).map(rate).fold(f64::MAX, f64::min);
    let baseline = if is_output { trough } else { field.uniform_input(s) };
    let angle = ring.vector().try_normalize(1e-9).unwrap_or_default();
    let cosine = Drive { vector: (peak - baseline).max(0.0) * angle, uniform: baseline };
    let preferred = direction(std::f64::consts::TAU * r as f64 / size as f64, 0.0);
    Some(
        tuning(Space::Ring, &preferred, cosine, rate(r))
            .with_note("To the angle, with a gain that the vector sets."),
    )
}

/// The arrow of a decoded vector, which stays in the legend while there is none.
pub fn decoded_arrow(vector: Option<Vector3<f64>>, label: &str) -> Mark {
    Mark::vector(vector.unwrap_or_default(), Ink::Network).weight(1.5).labelled(label)
}

/// Adds a note to `figure` if there is no `vector`, because its population is silent.
pub fn note_silence(figure: Figure, vector: Option<Vector3<f64>>) -> Figure {
    let note = Mark::text(Point::zeros(), "silent: no vector", Anchor::Below, Ink::Warning);
    figure.with_all(vector.is_none().then_some(note))
}
