//! From SVG to pixels, PNG and GIF.

use std::sync::Arc;

use rayon::prelude::*;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, Font, FontData, FontKey, FontResolver};

use crate::platform::{fonts, threads};
use crate::plot::fonts::BUNDLED;
use crate::{Error, Result};

fn failure(error: impl std::fmt::Display) -> Error {
    Error::Failure(format!("cannot make the picture: {error}"))
}

/// The bundled fonts, regular as key 0 and bold as key 1, and after them the computer's.
struct Fonts;

const BUNDLED_FONTS: u64 = 2;

struct SharedFile(Arc<Vec<u8>>);

impl AsRef<[u8]> for SharedFile {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl FontResolver for Fonts {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        Some(FontKey(u64::from(font.weight() > 500)))
    }

    fn select_fallback(&self, character: char, _: &Font, used: &[FontKey]) -> Option<FontKey> {
        if !used.contains(&FontKey(0)) {
            return Some(FontKey(0));
        }
        fonts::with_glyph(character).map(|font| FontKey(BUNDLED_FONTS + font.number as u64))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        let Some(number) = key.0.checked_sub(BUNDLED_FONTS) else {
            return Some(FontData::new(BUNDLED[key.0 as usize], 0));
        };
        fonts::numbered(number as usize).map(|font| FontData::new(SharedFile(font.file), font.index))
    }
}

pub fn rasterise(svg: &str, magnification: f32) -> Result<Pixmap> {
    let resolvers = usvg::Resolvers { font: &Fonts, ..usvg::Resolvers::default() };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).map_err(failure)?;
    let side = |points: f32| (points * magnification).round() as u32;
    let mut pixels = Pixmap::new(side(tree.size().width()), side(tree.size().height()))
        .ok_or_else(|| failure("it is empty"))?;
    resvg::render(&tree, Transform::from_scale(magnification, magnification), &mut pixels.as_mut());
    Ok(pixels)
}

pub fn encode_png([width, height]: [u32; 2], rgba: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header().map_err(failure)?;
    writer.write_image_data(rgba).and_then(|()| writer.finish()).map_err(failure)?;
    Ok(bytes)
}

/// A looping GIF that grows frame by frame.
pub struct Animation {
    encoder: gif::Encoder<Vec<u8>>,
    waiting: Vec<String>,
}

impl Animation {
    /// How long each frame is shown, in seconds.
    pub const FRAME_TIME: f64 = 0.05;
    /// The longest side, in pixels.
    pub const LONGEST_SIDE: u32 = 2000;

    pub fn new([width, height]: [u32; 2]) -> Result<Self> {
        if width.max(height) > Self::LONGEST_SIDE {
            return Err(Error::input(format!(
                "a GIF can be at most {} pixels wide and high",
                Self::LONGEST_SIDE
            )));
        }
        let mut encoder = gif::Encoder::new(Vec::new(), width as u16, height as u16, &[]).map_err(failure)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(failure)?;
        Ok(Self { encoder, waiting: Vec::new() })
    }

    pub fn push(&mut self, svg: String) -> Result<()> {
        self.waiting.push(svg);
        if self.waiting.len() >= 2 * threads::count() { self.encode_waiting() } else { Ok(()) }
    }

    fn encode_waiting(&mut self) -> Result<()> {
        let frame = |svg: String| {
            let mut pixels = rasterise(&svg, 1.0)?;
            let mut frame = gif::Frame::from_rgba_speed(
                pixels.width() as u16,
                pixels.height() as u16,
                pixels.data_mut(),
                20,
            );
            frame.delay = (100.0 * Self::FRAME_TIME) as u16;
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
