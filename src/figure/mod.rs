//! What a lab can show, as data. The `plot` module paints it, on screen and into files.
//!
//! A [`Figure`] is a frame that holds marks. Every mark works in every frame: points are in the frame's
//! own units, and flat frames ignore z. In any text, `_{…}` is a subscript and `^{…}` a superscript.

mod choice;
mod clock;
mod handle;
mod limit;
mod mark;
mod page;
mod surface;
mod table;
mod text;

use std::ops::RangeInclusive;

use nalgebra::{Vector2, Vector3};

pub use choice::{Menu, Targets, split_variant, variant_name};
pub use clock::TimeUnit;
pub use handle::Handle;
pub use limit::{FULL, activity_limit, decades, limit_above, round_above, round_up, snug_limit};
pub use mark::{Anchor, Card, Dash, Image, Ink, Mark, NeuronGrid, Scale, Shape, Symbol, visible_marks};
pub use page::Page;
pub use surface::Surface;
pub use text::{Script, plain, scripts, short_number, significant, verbatim};

use crate::Value;
use crate::sheet::Sheet;

pub type Point = Vector3<f64>;

/// Anything that names a position in a figure.
pub trait IntoPoint {
    fn into_point(self) -> Point;
}

impl IntoPoint for Point {
    fn into_point(self) -> Point {
        self
    }
}

impl IntoPoint for Vector2<f64> {
    fn into_point(self) -> Point {
        self.push(0.0)
    }
}

impl IntoPoint for [f64; 2] {
    fn into_point(self) -> Point {
        Point::new(self[0], self[1], 0.0)
    }
}

impl IntoPoint for [f64; 3] {
    fn into_point(self) -> Point {
        self.into()
    }
}

/// One axis of a chart. Its range should hold still while the data moves.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Axis {
    /// The quantity and its unit, such as "time (s)".
    pub label: String,
    pub min: f64,
    pub max: f64,
    pub ticks: Ticks,
    /// Whether the quantity is time. Charts whose time axes have the same label share a cursor.
    pub is_time: bool,
    /// The unit of an axis whose zero is the present moment.
    pub before_now: Option<TimeUnit>,
    /// What stands at 0, 1, 2, …, on an axis of categories. Its ticks may name only some, and round them.
    pub categories: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Ticks {
    Linear,
    /// Ticks at multiples of 15°, 30°, 45°, 90° or 180°.
    Degrees,
    /// A logarithmic axis. Points and the range are still given in plain units.
    Logarithmic,
    Named(Vec<(f64, String)>),
}

impl Axis {
    pub fn new(label: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        Self {
            label: label.into(),
            min: *range.start(),
            max: *range.end(),
            ticks: Ticks::Linear,
            is_time: false,
            before_now: None,
            categories: Vec::new(),
        }
    }

    pub fn time(label: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        Self { is_time: true, ..Self::new(label, range) }
    }

    pub fn degrees(label: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        Self { ticks: Ticks::Degrees, ..Self::new(label, range) }
    }

    pub fn log(label: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        Self { ticks: Ticks::Logarithmic, ..Self::new(label, range) }
    }

    /// An axis with `names` at 0, 1, 2, …
    pub fn categories<S: Into<String>>(label: impl Into<String>, names: impl IntoIterator<Item = S>) -> Self {
        let ticks: Vec<_> =
            names.into_iter().enumerate().map(|(at, name)| (at as f64, name.into())).collect();
        let range = -0.5..=ticks.len() as f64 - 0.5;
        let categories = ticks.iter().map(|(_, name)| plain(name).into()).collect();
        Self { ticks: Ticks::Named(ticks), categories, ..Self::new(label, range) }
    }

    /// What a `place` on the axis stands for: the nearest category, or else the number itself.
    pub fn value_at(&self, place: f64) -> Value {
        match self.categories.len().checked_sub(1).filter(|_| place.is_finite()) {
            Some(last) => self.categories[(place.round() as usize).min(last)].clone(),
            None => place.into(),
        }
    }
}

/// A 3D scene with z up, seen without perspective. The user can orbit it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Scenery {
    /// The ball about `centre` with this `radius` always fits the figure.
    pub centre: Point,
    pub radius: f64,
    /// Where the camera starts, as azimuth and elevation in degrees.
    pub camera: [f64; 2],
    /// The radius of a wire globe about the centre, behind which marks are dimmed.
    pub globe: Option<f64>,
    /// The opacity of what lies behind the globe.
    pub far_opacity: f32,
    /// The names of x, y and z on the small compass in the corner.
    pub axes: [String; 3],
}

impl Scenery {
    pub fn new(centre: impl IntoPoint, radius: f64) -> Self {
        Self {
            centre: centre.into_point(),
            radius,
            camera: [-60.0, 22.0],
            globe: None,
            far_opacity: 0.22,
            axes: ["x", "y", "z"].map(str::to_owned),
        }
    }

    /// The unit globe, with room for marks out to `radius`.
    pub fn globe(radius: f64) -> Self {
        Self { globe: Some(1.0), ..Self::new(Point::zeros(), radius) }
    }

    pub fn seen_from(self, azimuth_degrees: f64, elevation_degrees: f64) -> Self {
        Self { camera: [azimuth_degrees, elevation_degrees], ..self }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Frame {
    /// A chart with two axes. With `equal`, a unit is as long on both axes, and one range is widened to make it so.
    Chart {
        x: Axis,
        y: Axis,
        equal: bool,
    },
    /// A round plot with angle ticks. Points are Cartesian.
    Polar {
        radius: f64,
    },
    Space(Scenery),
    /// A drawing without axes, from the origin to `size`. Without `equal` it stretches to fill the figure.
    Diagram {
        size: [f64; 2],
        equal: bool,
    },
    /// Text in rows and columns, shown verbatim.
    Table(Sheet),
}

/// Marks in a frame. Flat frames paint them in order, and 3D scenes from back to front.
#[derive(Clone)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Figure {
    /// Short enough for a narrow figure: about 30 characters.
    pub title: String,
    /// One line under the title, such as "no vector".
    pub note: Option<String>,
    /// What the user can do in the figure. It follows the note, but only where that can be done.
    pub hint: Option<String>,
    pub frame: Frame,
    pub marks: Vec<Mark>,
    pub handles: Vec<Handle>,
    /// A click anywhere acts as if this unseen handle were dragged there.
    pub click: Option<Handle>,
    pub targets: Option<Targets>,
    /// One for each argument of a figure that has variants.
    pub menus: Vec<Menu>,
    /// The rate at the top of a colour bar for [`Ink::Activity`], if the figure has room for one.
    pub full_rate: Option<f64>,
    /// The model time at which it was drawn, in seconds. A snapshot sets it.
    pub now: f64,
}

impl Figure {
    pub fn new(title: impl Into<String>, frame: Frame) -> Self {
        Self {
            title: title.into(),
            note: None,
            hint: None,
            frame,
            marks: Vec::new(),
            handles: Vec::new(),
            click: None,
            targets: None,
            menus: Vec::new(),
            full_rate: None,
            now: 0.0,
        }
    }

    pub fn chart(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self::new(title, Frame::Chart { x, y, equal: false })
    }

    /// A chart in which circles stay round.
    pub fn map(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self::new(title, Frame::Chart { x, y, equal: true })
    }

    pub fn polar(title: impl Into<String>, radius: f64) -> Self {
        Self::new(title, Frame::Polar { radius })
    }

    pub fn space(title: impl Into<String>, scenery: Scenery) -> Self {
        Self::new(title, Frame::Space(scenery))
    }

    pub fn with(mut self, mark: Mark) -> Self {
        self.marks.push(mark);
        self
    }

    pub fn with_all(mut self, marks: impl IntoIterator<Item = Mark>) -> Self {
        self.marks.extend(marks);
        self
    }

    pub fn with_handle(mut self, handle: Handle) -> Self {
        self.handles.push(handle);
        self
    }

    pub fn with_click(self, handle: Handle) -> Self {
        Self { click: Some(handle), ..self }
    }

    pub fn with_targets(self, grip: &str, among: Option<Vec<Point>>) -> Self {
        Self { targets: Some(Targets { grip: grip.to_owned(), among }), ..self }
    }

    pub fn with_menus(self, menus: impl IntoIterator<Item = Menu>) -> Self {
        Self { menus: menus.into_iter().collect(), ..self }
    }

    pub fn with_colour_bar(self, full_rate: f64) -> Self {
        Self { full_rate: Some(full_rate), ..self }
    }

    pub fn images(&self) -> impl Iterator<Item = &Image> {
        self.marks
            .iter()
            .filter_map(|mark| if let Shape::Image(image) = &mark.shape { Some(image) } else { None })
    }

    pub fn replace_ink(&mut self, old: Ink, new: Ink) {
        let inks = self.marks.iter_mut().flat_map(|mark| mark.inks.iter_mut().chain([&mut mark.ink]));
        inks.filter(|ink| **ink == old).for_each(|ink| *ink = new);
    }

    pub fn with_note(self, note: impl Into<String>) -> Self {
        Self { note: Some(note.into()), ..self }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}
