//! From SVG to pixels, PNG and GIF.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::{Database, FaceInfo, ID, Source};
use resvg::usvg::{self, FontResolver};

use crate::platform::{fonts, lock, threads};
use crate::plot::fonts::BUNDLED;
use crate::{Error, Result};

pub(super) fn failure(error: impl std::fmt::Display) -> Error {
    Error::Failure(format!("cannot make the picture: {error}"))
}

/// Adds the face at `index` in a font's `file`. It is chosen by the id that this gives, so it needs no description.
fn add_face(database: &mut Database, file: Arc<dyn AsRef<[u8]> + Send + Sync>, index: u32) -> ID {
    database.push_face_info(FaceInfo {
        id: ID::dummy(),
        source: Source::Binary(file),
        index,
        families: Vec::new(),
        post_script_name: String::new(),
        style: Default::default(),
        weight: Default::default(),
        stretch: Default::default(),
        monospaced: false,
    })
}

/// The options that draw all text in the bundled fonts, and a character that they lack in one of the computer's.
fn options_with_fonts() -> usvg::Options<'static> {
    let mut database = Database::new();
    let [regular, bold] = BUNDLED.map(|file| add_face(&mut database, Arc::new(file), 0));
    let system_faces = Mutex::new(HashMap::new());
    let font_resolver = FontResolver {
        select_font: Box::new(move |font, _| Some(if font.weight() > 500 { bold } else { regular })),
        select_fallback: Box::new(move |character, tried, database| {
            if !tried.contains(&regular) {
                return Some(regular);
            }
            let font = fonts::with_glyph(character)?;
            let add = || add_face(Arc::make_mut(database), font.file, font.index);
            // usvg asks again for as long as it gets an answer.
            Some(*lock(&system_faces).entry(font.number).or_insert_with(add))
                .filter(|face| !tried.contains(face))
        }),
    };
    usvg::Options { fontdb: Arc::new(database), font_resolver, ..usvg::Options::default() }
}

/// An SVG document as plain shapes, with its text laid out.
pub fn parse(svg: &str) -> Result<usvg::Tree> {
    usvg::Tree::from_str(svg, &options_with_fonts()).map_err(failure)
}

pub fn rasterise(svg: &str, magnification: f32) -> Result<Pixmap> {
    let tree = parse(svg)?;
    let side = |points: f32| (points * magnification).round() as u32;
    let mut pixels = Pixmap::new(side(tree.size().width()), side(tree.size().height()))
        .ok_or_else(|| failure("it is empty"))?;
    // Stretched to whole pixels, or the last row would be partly transparent.
    let scale = Transform::from_scale(
        pixels.width() as f32 / tree.size().width(),
        pixels.height() as f32 / tree.size().height(),
    );
    resvg::render(&tree, scale, &mut pixels.as_mut());
    Ok(pixels)
}

/// Pixels as a PNG file. With `pixels_per_metre`, it tells other programs how large to print it.
pub fn encode_png([width, height]: [u32; 2], rgba: &[u8], pixels_per_metre: Option<u32>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_pixel_dims(pixels_per_metre.map(|density| png::PixelDimensions {
        xppu: density,
        yppu: density,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header().map_err(failure)?;
    writer.write_image_data(rgba).and_then(|()| writer.finish()).map_err(failure)?;
    Ok(bytes)
}

/// A looping GIF that grows frame by frame.
pub struct Animation {
    encoder: gif::Encoder<Vec<u8>>,
    waiting: Vec<String>,
    /// How long each frame is shown, in hundredths of a second.
    delay: u16,
}

impl Animation {
    /// The greatest width or height of a GIF, in pixels.
    pub const LONGEST_SIDE: u32 = 2000;

    /// An empty GIF that shows each frame for `delay` hundredths of a second.
    pub fn new([width, height]: [u32; 2], delay: u16) -> Result<Self> {
        if width.max(height) > Self::LONGEST_SIDE {
            return Err(Error::input(format!(
                "a GIF can be at most {} pixels wide and high",
                Self::LONGEST_SIDE
            )));
        }
        let mut encoder = gif::Encoder::new(Vec::new(), width as u16, height as u16, &[]).map_err(failure)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(failure)?;
        Ok(Self { encoder, waiting: Vec::new(), delay })
    }

    pub fn push(&mut self, svg: String) -> Result<()> {
        self.waiting.push(svg);
        if self.waiting.len() >= 2 * threads::count() { self.encode_waiting() } else { Ok(()) }
    }

    fn encode_waiting(&mut self) -> Result<()> {
        let delay = self.delay;
        let frame = |svg: String| {
            let mut pixels = rasterise(&svg, 1.0)?;
            let mut frame = gif::Frame::from_rgba_speed(
                pixels.width() as u16,
                pixels.height() as u16,
                pixels.data_mut(),
                20,
            );
            frame.delay = delay;
            frame.make_lzw_pre_encoded();
            Ok(frame)
        };
        let frames: Vec<gif::Frame<'static>> =
            std::mem::take(&mut self.waiting).into_par_iter().map(frame).collect::<Result<_>>()?;
        frames.iter().try_for_each(|frame| self.encoder.write_lzw_pre_encoded_frame(frame).map_err(failure))
    }

    pub fn finish(mut self) -> Result<Vec<u8>> {
        self.encode_waiting()?;
        self.encoder.into_inner().map_err(failure)
    }
}
