//! From the painter's SVG to PDF. Only what that SVG has is converted: paths of one colour, clips, images and text.

mod fonts;

use std::collections::BTreeSet;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use resvg::tiny_skia::{self, PathSegment, Pixmap, Point, Transform};
use resvg::usvg::{self, Group, ImageKind, ImageRendering, Node, Opacity, Paint};

use self::fonts::Subsets;
use super::raster::{self, failure};
use crate::Result;

/// A pixel is a 96th of an inch, as in CSS, and a point a 72nd.
const POINTS_PER_PIXEL: f32 = 0.75;

/// Many viewers blur any image, so the cells of a heat map are repeated until each side has this many pixels.
const SHARP_SIDE: usize = 1024;

fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("a vector takes any bytes")
}

fn matrix(Transform { sx, ky, kx, sy, tx, ty }: Transform) -> [f32; 6] {
    [sx, ky, kx, sy, tx, ty]
}

/// A document whose one page is being drawn.
struct Writer<'a> {
    tree: &'a usvg::Tree,
    pdf: Pdf,
    /// The next object that is free.
    next: Ref,
    content: Content,
    /// The opacities that are used, from 0 to 255. Each needs a graphics state of its own.
    opacities: BTreeSet<u8>,
    images: Vec<Ref>,
    subsets: Subsets,
}

/// An SVG document as PDF, with its letters embedded.
pub fn pdf(svg: &str) -> Result<Vec<u8>> {
    let tree = raster::parse(svg)?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| side * POINTS_PER_PIXEL);
    let mut writer = Writer {
        tree: &tree,
        pdf: Pdf::new(),
        next: Ref::new(1),
        content: Content::new(),
        opacities: BTreeSet::new(),
        images: Vec::new(),
        subsets: Subsets::default(),
    };
    // A page's y runs upwards.
    writer.content.transform([POINTS_PER_PIXEL, 0.0, 0.0, -POINTS_PER_PIXEL, 0.0, height]);
    writer.content.set_line_join(LineJoinStyle::RoundJoin);
    writer.group(tree.root())?;
    writer.finish(Rect::new(0.0, 0.0, width, height))
}

impl Writer<'_> {
    fn group(&mut self, group: &Group) -> Result<()> {
        self.content.save_state().transform(matrix(group.transform()));
        for node in group.clip_path().iter().flat_map(|clip| clip.root().children()) {
            if let Node::Path(path) = node {
                self.trace(path.data());
                self.content.clip_nonzero().end_path();
            }
        }
        for node in group.children() {
            match node {
                Node::Group(group) => self.group(group)?,
                Node::Path(path) => self.path(path),
                Node::Image(image) => self.image(image)?,
                Node::Text(text) => self.text(text)?,
            }
        }
        self.content.restore_state();
        Ok(())
    }

    fn trace(&mut self, path: &tiny_skia::Path) {
        let mut last = Point::zero();
        for segment in path.segments() {
            let [first, second, end] = match segment {
                PathSegment::MoveTo(to) => {
                    self.content.move_to(to.x, to.y);
                    last = to;
                    continue;
                }
                PathSegment::LineTo(to) => {
                    self.content.line_to(to.x, to.y);
                    last = to;
                    continue;
                }
                PathSegment::Close => {
                    self.content.close_path();
                    continue;
                }
                // PDF has only cubic curves. The same curve has its controls two thirds of the way to the quadratic one.
                PathSegment::QuadTo(control, to) => {
                    let towards = |end: Point| {
                        Point::from_xy((end.x + 2.0 * control.x) / 3.0, (end.y + 2.0 * control.y) / 3.0)
                    };
                    [towards(last), towards(to), to]
                }
                PathSegment::CubicTo(first, second, to) => [first, second, to],
            };
            self.content.cubic_to(first.x, first.y, second.x, second.y, end.x, end.y);
            last = end;
        }
    }

    /// Makes this the `opacity` of what is drawn next, and gives the `paint`'s red, green and blue.
    fn dip(&mut self, paint: &Paint, opacity: Opacity) -> [f32; 3] {
        let opacity = opacity.to_u8();
        self.opacities.insert(opacity);
        self.content.set_parameters(Name(format!("A{opacity}").as_bytes()));
        let colour = if let Paint::Color(colour) = paint { *colour } else { usvg::Color::black() };
        [colour.red, colour.green, colour.blue].map(|part| f32::from(part) / 255.0)
    }

    fn fill_with(&mut self, fill: &usvg::Fill) {
        let [red, green, blue] = self.dip(fill.paint(), fill.opacity());
        self.content.set_fill_rgb(red, green, blue);
    }

    fn path(&mut self, path: &usvg::Path) {
        if let Some(fill) = path.fill() {
            self.fill_with(fill);
            self.trace(path.data());
            self.content.fill_nonzero();
        }
        if let Some(stroke) = path.stroke() {
            let [red, green, blue] = self.dip(stroke.paint(), stroke.opacity());
            self.content.set_stroke_rgb(red, green, blue).set_line_width(stroke.width().get());
            self.trace(path.data());
            self.content.stroke();
        }
    }

    fn image(&mut self, image: &usvg::Image) -> Result<()> {
        let ImageKind::PNG(file) = image.kind() else { return Ok(()) };
        let pixmap = Pixmap::decode_png(file).map_err(failure)?;
        let size = [pixmap.width(), pixmap.height()].map(|side| side as usize);
        let is_sharp =
            matches!(image.rendering_mode(), ImageRendering::OptimizeSpeed | ImageRendering::Pixelated);
        let [across, down] = size.map(|side| if is_sharp { SHARP_SIDE.div_ceil(side) } else { 1 });
        let (mut colours, mut opacities) = (Vec::new(), Vec::new());
        for row in pixmap.pixels().chunks(size[0]).flat_map(|row| std::iter::repeat_n(row, down)) {
            for pixel in row.iter().flat_map(|pixel| std::iter::repeat_n(pixel.demultiply(), across)) {
                colours.extend([pixel.red(), pixel.green(), pixel.blue()]);
                opacities.push(pixel.alpha());
            }
        }
        let [picture, mask] = [self.next.bump(), self.next.bump()];
        for (id, samples) in [(picture, colours), (mask, opacities)] {
            let samples = deflated(&samples);
            let mut object = self.pdf.image_xobject(id, &samples);
            object.filter(Filter::FlateDecode);
            object.width((size[0] * across) as i32).height((size[1] * down) as i32).bits_per_component(8);
            if id == picture {
                object.s_mask(mask).color_space().device_rgb();
            } else {
                object.color_space().device_gray();
            }
        }
        self.dip(&Paint::Color(usvg::Color::black()), Opacity::ONE);
        // An image fills the unit square, with its first row at the top.
        let [width, height] = [image.size().width(), image.size().height()];
        self.content.save_state().transform([width, 0.0, 0.0, -height, 0.0, height]);
        self.content.x_object(Name(format!("I{}", self.images.len()).as_bytes())).restore_state();
        self.images.push(picture);
        Ok(())
    }

    /// Text in the bundled fonts stays text. Any other is drawn as outlines, since a computer's fonts may forbid embedding.
    fn text(&mut self, text: &usvg::Text) -> Result<()> {
        let glyphs = || text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
        let faces: Option<Vec<usize>> =
            glyphs().map(|glyph| fonts::bundled_face(self.tree, glyph.font)).collect();
        let Some(mut faces) = faces.map(Vec::into_iter) else { return self.group(text.flattened()) };
        for span in text.layouted() {
            span.fill.iter().for_each(|fill| self.fill_with(fill));
            self.content.begin_text();
            for (glyph, face) in span.positioned_glyphs.iter().zip(faces.by_ref()) {
                let code = self.subsets.code_of(face, glyph.id.0 as u16, &glyph.text);
                // The transform starts from the font's own units, and a viewer has scaled those to the size already.
                let scale = fonts::UNITS_PER_EM / glyph.font_size();
                self.content.set_font(fonts::NAMES[face], glyph.font_size());
                self.content.set_text_matrix(matrix(glyph.outline_transform().pre_scale(scale, scale)));
                self.content.show(Str(&code.to_be_bytes()));
            }
            self.content.end_text();
        }
        Ok(())
    }

    fn finish(self, bounds: Rect) -> Result<Vec<u8>> {
        let Self { mut pdf, mut next, content, opacities, images, subsets, .. } = self;
        let [catalog, pages, page, drawing] = [(); 4].map(|()| next.bump());
        let fonts = subsets.embed(&mut pdf, &mut next)?;
        pdf.catalog(catalog).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        pdf.stream(drawing, &deflated(&content.finish())).filter(Filter::FlateDecode);
        let mut page = pdf.page(page);
        page.parent(pages).media_box(bounds).contents(drawing);
        let mut resources = page.resources();
        resources.fonts().pairs(fonts);
        let mut objects = resources.x_objects();
        for (index, image) in images.into_iter().enumerate() {
            objects.pair(Name(format!("I{index}").as_bytes()), image);
        }
        objects.finish();
        let mut states = resources.ext_g_states();
        for opacity in opacities {
            let share = f32::from(opacity) / 255.0;
            let state = states.insert(Name(format!("A{opacity}").as_bytes()));
            state
                .start::<pdf_writer::writers::ExtGraphicsState<'_>>()
                .non_stroking_alpha(share)
                .stroking_alpha(share);
        }
        states.finish();
        resources.finish();
        page.finish();
        Ok(pdf.finish())
    }
}
