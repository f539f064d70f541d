//! The letters that a PDF uses, embedded as subsets of the bundled fonts.

use std::collections::BTreeMap;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Str};
use resvg::usvg::{self, fontdb};
use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use subsetter::GlyphRemapper;

use super::deflated;
use crate::plot::export::raster::failure;
use crate::plot::fonts::BUNDLED;
use crate::{Result, random};

/// The height of the em in DejaVu's outlines.
pub const UNITS_PER_EM: f32 = 2048.0;

/// What a page calls each of the [`BUNDLED`] fonts.
pub const NAMES: [Name<'static>; 2] = [Name(b"Regular"), Name(b"Bold")];
const POSTSCRIPT_NAMES: [&str; 2] = ["DejaVuSans", "DejaVuSans-Bold"];

/// The codes in the text are the glyphs' places in the subset, and belong to no standard set.
const IDENTITY: SystemInfo<'static> =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The place among the [`BUNDLED`] fonts of the one that a `tree` knows by this `id`.
pub fn bundled_face(tree: &usvg::Tree, id: fontdb::ID) -> Option<usize> {
    tree.fontdb().with_face_data(id, |file, _| BUNDLED.iter().position(|own| std::ptr::eq(*own, file)))?
}

#[derive(Default)]
struct Subset {
    glyphs: GlyphRemapper,
    /// The characters that each code stands for, so that the text can be searched and copied.
    meanings: BTreeMap<u16, String>,
}

/// The glyphs that have been used of each of the [`BUNDLED`] fonts.
#[derive(Default)]
pub struct Subsets([Subset; 2]);

impl Subsets {
    /// The code by which the page names a `glyph` of this `face`, which shows that `text`.
    pub fn code_of(&mut self, face: usize, glyph: u16, text: &str) -> u16 {
        let code = self.0[face].glyphs.remap(glyph);
        self.0[face].meanings.entry(code).or_insert_with(|| text.to_owned());
        code
    }

    /// Writes the fonts that are used as objects from `next` on, and gives each one's name and object.
    pub fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Vec<(Name<'static>, Ref)>> {
        let used = self.0.iter().enumerate().filter(|(_, subset)| !subset.meanings.is_empty());
        used.map(|(face, subset)| Ok((NAMES[face], subset.embed(face, pdf, next)?))).collect()
    }
}

impl Subset {
    /// Six capitals that tell this subset from another, as PDF asks.
    fn tag(&self) -> String {
        let hash = random::hash(&format!("{:?}", Vec::from_iter(self.glyphs.remapped_gids())));
        hash.to_le_bytes()[..6].iter().map(|byte| char::from(b'A' + byte % 26)).collect()
    }

    fn embed(&self, face: usize, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref> {
        let [whole, glyph_set, descriptor, file, meanings] = [(); 5].map(|()| next.bump());
        let name = format!("{}+{}", self.tag(), POSTSCRIPT_NAMES[face]);
        let name = Name(name.as_bytes());
        let font = FontRef::new(BUNDLED[face]).map_err(failure)?;
        // PDF measures glyphs in thousandths of the em.
        let (size, location) = (Size::new(1000.0), LocationRef::default());
        let (metrics, advances) = (font.metrics(size, location), font.glyph_metrics(size, location));

        pdf.type0_font(whole)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyph_set)
            .to_unicode(meanings);
        let mut set = pdf.cid_font(glyph_set);
        set.subtype(CidFontType::Type2).base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
        set.cid_to_gid_map_predefined(Name(b"Identity"));
        let widths = self
            .glyphs
            .remapped_gids()
            .map(|glyph| advances.advance_width(GlyphId::from(glyph)).unwrap_or(0.0));
        set.widths().consecutive(0, widths);
        set.finish();
        let bounds = metrics.bounds.unwrap_or_default();
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max))
            .italic_angle(0.0)
            .ascent(metrics.ascent)
            .descent(metrics.descent)
            .cap_height(metrics.cap_height.unwrap_or(metrics.ascent))
            // Zero says that the width of the stems is unknown.
            .stem_v(0.0)
            .font_file2(file);
        let subset = subsetter::subset(BUNDLED[face], 0, &self.glyphs).map_err(failure)?;
        pdf.stream(file, &deflated(&subset))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), subset.len() as i32);
        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        for (code, text) in self.meanings.iter().filter(|(_, text)| !text.is_empty()) {
            map.pair_with_multiple(*code, text.chars());
        }
        pdf.cmap(meanings, &map.finish());
        Ok(whole)
    }
}
