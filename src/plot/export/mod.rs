//! Pictures without a display: the painter's shapes are replayed into SVG, and that is rasterised or made a PDF.

mod film;
mod gouraud;
mod medium;
mod painter;
mod panels;
mod pdf;
mod picture;
mod raster;
mod svg;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use film::Film;
pub use medium::{Medium, SIDES_IN_MM, Size, Style, TYPE_SIZES};
pub use painter::OffscreenPainter;
use pdf::pdf;
pub use picture::Picture;

use super::Camera;
use crate::figure::Figure;
use crate::platform::files;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Png,
    Svg,
    Pdf,
    Gif,
    Csv,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        match files::extension(path).as_str() {
            "png" => Ok(Self::Png),
            "svg" => Ok(Self::Svg),
            "pdf" => Ok(Self::Pdf),
            "gif" => Ok(Self::Gif),
            "csv" => Ok(Self::Csv),
            other => Err(Error::unknown("file type", other, ["png", "svg", "pdf", "gif", "csv"])
                .at(files::shown(path))),
        }
    }

    /// An `svg` document as a still picture of this format. A PNG has `magnification` pixels to a point.
    pub fn still(self, svg: String, magnification: f32) -> Result<Vec<u8>> {
        match self {
            Self::Svg => Ok(svg.into_bytes()),
            Self::Png => png(&svg, magnification),
            Self::Pdf => pdf(&svg),
            Self::Gif | Self::Csv => Err(Error::input("a still picture is saved as .png, .svg or .pdf")),
        }
    }
}

/// How the user is looking at each figure, by the figure's name.
pub type Cameras = std::collections::BTreeMap<String, Camera>;

/// The figures of a pinned run, by name.
pub type Ghosts = std::collections::BTreeMap<String, Figure>;

/// An SVG document as PNG, with `magnification` pixels to a point.
pub fn png(svg: &str, magnification: f32) -> Result<Vec<u8>> {
    let pixels = raster::rasterise(svg, magnification)?;
    raster::encode_png(
        [pixels.width(), pixels.height()],
        pixels.data(),
        Some(medium::pixels_per_metre(magnification)),
    )
}

/// An SVG document as pixels: their width and height, and four bytes for each.
pub fn pixels(svg: &str) -> Result<([u32; 2], Vec<u8>)> {
    let pixels = raster::rasterise(svg, 1.0)?;
    Ok(([pixels.width(), pixels.height()], pixels.take_demultiplied()))
}

/// `text` with everything that XML or HTML would read as markup escaped, and what XML forbids replaced.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}
