//! egui's shapes, written as SVG.

use std::collections::HashMap;
use std::sync::Arc;

use base64::Engine;
use egui::epaint::{ClippedShape, ColorMode, ImageData, RectShape, TextShape};
use egui::{
    Color32, ColorImage, Mesh, Pos2, Rect, Shape, Stroke, StrokeKind, TextureId, TexturesDelta, Vec2,
};

use super::{Size, escape, gouraud, raster};
use crate::plot::fonts::is_bold;

/// The heat maps that shapes refer to.
#[derive(Default)]
pub struct Textures(HashMap<TextureId, Arc<ColorImage>>);

impl Textures {
    pub fn take_in(&mut self, delta: &TexturesDelta) {
        for (id, updates) in delta.set.iter().filter(|(id, _)| **id != TextureId::default()) {
            self.0.extend(updates.last().map(|update| {
                let ImageData::Color(image) = &update.image;
                (*id, Arc::clone(image))
            }));
        }
    }

    pub fn free(&mut self, delta: &TexturesDelta) {
        self.0.retain(|id, _| !delta.free.contains(id));
    }
}

/// A document of this `size`, for `shapes` that were painted on a `canvas` of its proportions.
pub fn document(
    size: Size,
    canvas: Vec2,
    background: Color32,
    shapes: &[ClippedShape],
    textures: &Textures,
) -> String {
    let Vec2 { x: width, y: height } = canvas;
    let [outer_width, outer_height] = size.in_svg();
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{outer_width}\" \
         height=\"{outer_height}\" viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans, Verdana, sans-serif\" \
         stroke-linejoin=\"round\" xml:space=\"preserve\">\n<rect width=\"{width}\" height=\"{height}\"{}/>\n",
        paint("fill", background)
    );
    let whole = Rect::from_min_size(Pos2::ZERO, canvas);
    for (index, group) in shapes.chunk_by(|a, b| a.clip_rect == b.clip_rect).enumerate() {
        let clip = group[0].clip_rect.intersect(whole);
        if !clip.is_positive() {
            continue;
        }
        // Clipping is slow to rasterise, so only a group that needs it gets it.
        let fits = |clipped: &ClippedShape| {
            let bounds = clipped.shape.visual_bounding_rect();
            !bounds.is_positive() || clip.expand(1.0).contains_rect(bounds)
        };
        svg += &match group.iter().all(fits) {
            true => "<g>\n".to_owned(),
            false => format!(
                "<clipPath id=\"c{index}\"><rect{}/></clipPath><g clip-path=\"url(#c{index})\">\n",
                place(clip)
            ),
        };
        svg.extend(group.iter().map(|clipped| element(&clipped.shape, clip, textures)));
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}

fn element(shape: &Shape, clip: Rect, textures: &Textures) -> String {
    match shape {
        Shape::Vec(shapes) => shapes.iter().map(|shape| element(shape, clip, textures)).collect(),
        Shape::Circle(circle) => format!(
            "<circle cx=\"{:.2}\" cy=\"{:.2}\" r=\"{:.2}\"{}{}/>\n",
            circle.center.x,
            circle.center.y,
            circle.radius + 0.5 * circle.stroke.width,
            paint("fill", circle.fill),
            outline(circle.stroke)
        ),
        Shape::LineSegment { points, stroke } => path(&trace(points, false), Color32::TRANSPARENT, *stroke),
        Shape::Path(line) => {
            let colour =
                if let ColorMode::Solid(colour) = line.stroke.color { colour } else { Color32::TRANSPARENT };
            path(&trace(&line.points, line.closed), line.fill, Stroke::new(line.stroke.width, colour))
        }
        Shape::Rect(rect) => rectangle(rect),
        Shape::Text(text) => text_element(text),
        Shape::Mesh(mesh) => match textures.0.get(&mesh.texture_id) {
            Some(pixels) => image(mesh.calc_bounds(), pixels, SHARP),
            None if gouraud::is_shaded(mesh) => {
                let bounds = mesh.calc_bounds().intersect(clip);
                if bounds.is_positive() {
                    image(bounds, &gouraud::pixels(mesh, bounds), "")
                } else {
                    String::new()
                }
            }
            None => triangles(mesh),
        },
        // The painter makes no other shape.
        _ => String::new(),
    }
}

fn paint(attribute: &str, colour: Color32) -> String {
    match colour.to_srgba_unmultiplied() {
        [_, _, _, 0] => format!(" {attribute}=\"none\""),
        [red, green, blue, 255] => format!(" {attribute}=\"#{red:02x}{green:02x}{blue:02x}\""),
        [red, green, blue, alpha] => {
            format!(
                " {attribute}=\"#{red:02x}{green:02x}{blue:02x}\" {attribute}-opacity=\"{:.3}\"",
                f32::from(alpha) / 255.0
            )
        }
    }
}

fn outline(stroke: Stroke) -> String {
    if stroke.is_empty() {
        String::new()
    } else {
        format!("{} stroke-width=\"{:.2}\"", paint("stroke", stroke.color), stroke.width)
    }
}

fn place(rect: Rect) -> String {
    format!(
        " x=\"{:.2}\" y=\"{:.2}\" width=\"{:.2}\" height=\"{:.2}\"",
        rect.left(),
        rect.top(),
        rect.width(),
        rect.height()
    )
}

fn trace(points: &[Pos2], closed: bool) -> String {
    let points: Vec<String> = points.iter().map(|point| format!("{:.2} {:.2}", point.x, point.y)).collect();
    format!("M{}{}", points.join(" "), if closed { "Z" } else { "" })
}

fn path(outline_data: &str, fill: Color32, stroke: Stroke) -> String {
    format!("<path d=\"{outline_data}\"{}{}/>\n", paint("fill", fill), outline(stroke))
}

fn rectangle(shape: &RectShape) -> String {
    let outwards = match shape.stroke_kind {
        StrokeKind::Inside => -0.5,
        StrokeKind::Middle => 0.0,
        StrokeKind::Outside => 0.5,
    };
    let rect = shape.rect.expand(outwards * shape.stroke.width);
    if !rect.is_positive() {
        return String::new();
    }
    format!(
        "<rect{} rx=\"{}\"{}{}/>\n",
        place(rect),
        shape.corner_radius.nw,
        paint("fill", shape.fill),
        outline(shape.stroke)
    )
}

/// The attributes that keep the cells of a heat map from blurring.
const SHARP: &str = " image-rendering=\"optimizeSpeed\" style=\"image-rendering:pixelated\"";

fn image(rect: Rect, pixels: &ColorImage, style: &str) -> String {
    let rgba: Vec<u8> = pixels.pixels.iter().flat_map(Color32::to_srgba_unmultiplied).collect();
    let png = raster::encode_png(pixels.size.map(|side| side as u32), &rgba, None)
        .expect("a texture is never empty");
    format!(
        "<image{} preserveAspectRatio=\"none\"{style} xlink:href=\"data:image/png;base64,{}\"/>\n",
        place(rect),
        base64::engine::general_purpose::STANDARD.encode(png)
    )
}

/// The SVG paths of a mesh whose triangles have one colour each.
fn triangles(mesh: &Mesh) -> String {
    let flat = |corners: [u32; 3]| {
        let [a, b, c] = corners.map(|corner| mesh.vertices[corner as usize]);
        // All wound the same way, so that neighbours in one path fill without a seam.
        let clockwise = (b.pos - a.pos).rot90().dot(c.pos - a.pos) > 0.0;
        let points = if clockwise { [a.pos, b.pos, c.pos] } else { [a.pos, c.pos, b.pos] };
        (a.color, trace(&points, true))
    };
    let flat: Vec<(Color32, String)> = mesh.triangles().map(flat).collect();
    let patch = |patch: &[(Color32, String)]| {
        let outlines: String = patch.iter().map(|(_, outline)| outline.as_str()).collect();
        path(&outlines, patch[0].0, Stroke::NONE)
    };
    flat.chunk_by(|(a, _), (b, _)| a == b).map(patch).collect()
}

/// A text as SVG, with one element for each run of a row that shares a format. A run keeps its length in any fallback
/// font.
fn text_element(shape: &TextShape) -> String {
    let job = &shape.galley.job;
    let section_at = |byte: usize| job.sections.iter().position(|section| byte < section.byte_range.end.0);
    let mut sections =
        job.text.char_indices().filter(|(_, character)| *character != '\n').map(|(byte, _)| section_at(byte));
    let mut runs = String::new();
    for row in &shape.galley.rows {
        let glyphs: Vec<_> =
            row.glyphs.iter().map(|glyph| (glyph, sections.next().flatten().unwrap_or(0))).collect();
        for run in glyphs.chunk_by(|(_, a), (_, b)| a == b) {
            let (first, section) = run[0];
            let (last, _) = run[run.len() - 1];
            let Some(format) = job.sections.get(section).map(|section| &section.format) else { continue };
            let colour =
                if format.color == Color32::PLACEHOLDER { shape.fallback_color } else { format.color };
            runs += &format!(
                "<text x=\"{:.2}\" y=\"{:.2}\" font-size=\"{:.2}\" textLength=\"{:.2}\"{}{}>{}</text>",
                row.pos.x + first.pos.x,
                row.pos.y + first.pos.y,
                format.font_id.size,
                last.pos.x + last.advance_width - first.pos.x,
                if is_bold(&format.font_id) { " font-weight=\"bold\"" } else { "" },
                paint("fill", shape.override_text_color.unwrap_or(colour)),
                escape(&run.iter().map(|(glyph, _)| glyph.chr).collect::<String>())
            );
        }
    }
    let turn =
        if shape.angle == 0.0 { String::new() } else { format!(" rotate({:.0})", shape.angle.to_degrees()) };
    format!("<g transform=\"translate({:.2} {:.2}){turn}\">{runs}</g>\n", shape.pos.x, shape.pos.y)
}
