//! Pictures without a display: the painter's shapes are replayed into SVG, and that is rasterised or made a PDF.

mod film;
mod gouraud;
mod pdf;
mod picture;
mod raster;
mod svg;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use egui::{Align2, Context, Id, Pos2, RawInput, Rect, Ui, Vec2, vec2};

pub use film::Film;
use pdf::pdf;
pub use picture::Picture;

use super::readouts::readouts_ui;
use super::{Camera, GAP, Look, Overlay, Theme, cell_rect, figure_ui, fonts, paint_card, text};
use crate::engine::Snapshot;
use crate::figure::{Figure, verbatim};
use crate::platform::files;
use crate::{Error, Result};

/// The limits on a picture's width and height, in pixels.
pub const SIDES: std::ops::RangeInclusive<u32> = 200..=8000;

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

/// Paints pictures of one size and theme.
pub struct OffscreenPainter {
    context: Context,
    textures: svg::Textures,
    size: Vec2,
    look: Look,
    ghosts: Arc<Ghosts>,
}

impl OffscreenPainter {
    pub fn new([width, height]: [u32; 2], theme: Theme) -> Self {
        let context = Context::default();
        let size = vec2(width as f32, height as f32);
        fonts::install(&context);
        fonts::use_system_fonts(&context);
        Self {
            context,
            textures: svg::Textures::default(),
            size,
            look: Look::for_page(theme, size),
            ghosts: Arc::default(),
        }
    }

    /// Shows the `ghosts` behind the figures of every snapshot.
    pub fn with_ghosts(self, ghosts: Ghosts) -> Self {
        Self { ghosts: Arc::new(ghosts), ..self }
    }

    /// One figure alone, as SVG.
    pub fn figure(&mut self, figure: &Figure, camera: &Camera, overlay: &Overlay<'_>) -> String {
        self.record(self.look.theme.paper(), |ui, rect, look| {
            figure_ui(ui, Id::unique("figure"), rect, figure, &mut camera.clone(), overlay, look);
        })
    }

    /// A snapshot's page under the scene's title and over its readouts, as SVG. A lone figure stands alone.
    pub fn snapshot(&mut self, snapshot: &Snapshot, cameras: &Cameras) -> String {
        let ghosts = Arc::clone(&self.ghosts);
        let overlay = |name: &str| Overlay {
            ghost: ghosts.get(name),
            silenced: &snapshot.silenced,
            ..Overlay::default()
        };
        let camera = |name: &str| cameras.get(name).cloned().unwrap_or_default();
        if let [only] = snapshot.figures.as_slice() {
            return self.figure(&only.figure, &camera(&only.name), &overlay(&only.name));
        }
        self.record(self.look.theme.desk(), |ui, rect, look| {
            let mut room = rect.shrink(GAP * look.scale);
            let time = text::line(
                ui.painter(),
                &format!("t = {:.2} s", snapshot.time),
                look.font(12.0),
                look.theme.weak_text(),
            );
            let title_width = room.width() - time.size().x - 20.0;
            let title = text::fitted(
                ui.painter(),
                &verbatim(&snapshot.title),
                look.bold_font(15.0),
                look.theme.text(),
                title_width,
            );
            let middle = vec2(2.0, 9.0 * look.scale);
            text::put(ui.painter(), room.left_top() + middle, Align2::LEFT_CENTER, title);
            text::put(ui.painter(), room.right_top() + middle * vec2(-1.0, 1.0), Align2::RIGHT_CENTER, time);
            room.min.y += 24.0 * look.scale;
            let page = readouts_ui(ui, room, snapshot, &mut Vec::new(), look, |_, _| {});
            for placed in &snapshot.figures {
                let rect = cell_rect(page, placed.cell, look);
                paint_card(ui.painter(), rect, look);
                figure_ui(
                    ui,
                    Id::unique(&placed.name),
                    rect,
                    &placed.figure,
                    &mut camera(&placed.name),
                    &overlay(&placed.name),
                    look,
                );
            }
        })
    }

    fn record(&mut self, background: egui::Color32, paint: impl Fn(&mut Ui, Rect, &Look)) -> String {
        let rect = Rect::from_min_size(Pos2::ZERO, self.size);
        let input = RawInput { screen_rect: Some(rect), ..RawInput::default() };
        let mut output = self.context.run_ui(input, |ui| paint(ui, rect, &self.look));
        self.textures.take_in(&output.textures_delta);
        let document = svg::document(self.size, background, &output.shapes, &self.textures);
        self.textures.free(&output.textures_delta);
        output.textures_delta.clear();
        document
    }
}

/// An SVG document as PNG, with `magnification` pixels to a point.
pub fn png(svg: &str, magnification: f32) -> Result<Vec<u8>> {
    let pixels = raster::rasterise(svg, magnification)?;
    raster::encode_png([pixels.width(), pixels.height()], pixels.data())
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
