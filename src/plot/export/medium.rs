//! What a picture is made for: its size, and the style of a screen or of a journal.

use std::ops::RangeInclusive;

use egui::{Vec2, vec2};

use crate::plot::text::TICK_TYPE;
use crate::plot::{Look, Theme};
use crate::{Error, Result};

/// The limits on a picture's width and height, in pixels.
pub const SIDES: RangeInclusive<u32> = 200..=8000;
/// The limits on a picture's width and height, in millimetres.
pub const SIDES_IN_MM: RangeInclusive<f64> = 20.0..=600.0;
/// The limits on the size of the paper style's type, in points.
pub const TYPE_SIZES: RangeInclusive<f64> = 5.0..=24.0;

const MM_PER_INCH: f64 = 25.4;
/// The pixels to an inch in an SVG document, as in CSS.
const PIXELS_PER_INCH: f64 = 96.0;
const POINTS_PER_INCH: f64 = 72.0;
/// The dots to an inch in a PNG file that is to be printed.
const PRINT_RESOLUTION: f64 = 300.0;

/// A width and a height.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Size {
    Pixels([u32; 2]),
    Millimetres([f64; 2]),
}

impl Size {
    /// The sides of a figure in one column of a journal, in millimetres.
    pub const COLUMN: [f64; 2] = [85.0, 60.0];
    /// The sides of a figure across a journal's page, in millimetres.
    pub const TWO_COLUMNS: [f64; 2] = [180.0, 120.0];

    pub fn checked(self) -> Result<Self> {
        let (least, most, unit) = match self {
            Self::Pixels(sides) if sides.iter().all(|side| SIDES.contains(side)) => return Ok(self),
            Self::Millimetres(sides) if sides.iter().all(|side| SIDES_IN_MM.contains(side)) => {
                return Ok(self);
            }
            Self::Pixels(_) => (f64::from(*SIDES.start()), f64::from(*SIDES.end()), "pixels"),
            Self::Millimetres(_) => (*SIDES_IN_MM.start(), *SIDES_IN_MM.end(), "mm"),
        };
        Err(Error::input(format!("each side must be from {least} to {most} {unit}, not {self}")))
    }

    pub fn in_pixels(self) -> [f64; 2] {
        match self {
            Self::Pixels(sides) => sides.map(f64::from),
            Self::Millimetres(sides) => sides.map(|side| side * PIXELS_PER_INCH / MM_PER_INCH),
        }
    }

    /// The width and the height as an SVG document states them.
    pub(super) fn in_svg(self) -> [String; 2] {
        match self {
            Self::Pixels(sides) => sides.map(|side| side.to_string()),
            Self::Millimetres(sides) => sides.map(|side| format!("{side}mm")),
        }
    }
}

impl std::fmt::Display for Size {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Pixels([width, height]) => write!(formatter, "{width} × {height}"),
            Self::Millimetres([width, height]) => write!(formatter, "{width} × {height} mm"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub enum Style {
    /// As in the window.
    Screen,
    /// Lettered panels alone, with the axes' numbers at this size in points.
    Paper { type_size: f64 },
}

impl Style {
    /// Most journals ask for 6 to 8 points.
    pub const USUAL_TYPE_SIZE: f64 = 7.0;

    pub fn paper(type_size: f64) -> Result<Self> {
        let (least, most) = TYPE_SIZES.into_inner();
        match TYPE_SIZES.contains(&type_size) {
            true => Ok(Self::Paper { type_size }),
            false => {
                Err(Error::input(format!("the type must be from {least} to {most} points, not {type_size}")))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(any(test, web), derive(serde::Serialize, serde::Deserialize))]
pub struct Medium {
    pub size: Size,
    pub style: Style,
    pub theme: Theme,
}

impl Medium {
    pub fn screen(pixels: [u32; 2], theme: Theme) -> Self {
        Self { size: Size::Pixels(pixels), style: Style::Screen, theme }
    }

    pub fn is_paper(&self) -> bool {
        self.style != Style::Screen
    }

    /// The picture's size in the painter's units. On paper, those are as long as gives the type its size.
    pub(super) fn canvas(&self) -> Vec2 {
        let pixels_per_unit = match self.style {
            Style::Screen => 1.0,
            Style::Paper { type_size } => {
                type_size * PIXELS_PER_INCH / POINTS_PER_INCH / f64::from(TICK_TYPE)
            }
        };
        let [width, height] = self.size.in_pixels().map(|side| (side / pixels_per_unit) as f32);
        vec2(width, height)
    }

    pub(super) fn look(&self) -> Look {
        if self.is_paper() { Look::for_print(self.theme) } else { Look::for_page(self.theme, self.canvas()) }
    }

    /// The magnification of a PNG file, if the size is a length and so needs a resolution.
    pub fn print_magnification(&self) -> Option<f32> {
        matches!(self.size, Size::Millimetres(_)).then_some((PRINT_RESOLUTION / PIXELS_PER_INCH) as f32)
    }
}

/// The pixels to a metre in a PNG file of this `magnification`.
pub(super) fn pixels_per_metre(magnification: f32) -> u32 {
    (f64::from(magnification) * PIXELS_PER_INCH * 1e3 / MM_PER_INCH).round() as u32
}
