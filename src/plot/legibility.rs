//! Finds text that covers other text, or is cut off.

use egui::epaint::{ClippedShape, TextShape};
use egui::{Rect, Shape};

pub struct Text {
    words: String,
    /// The bounds of the glyphs as they are drawn.
    pub rect: Rect,
    pub clip: Rect,
    pub is_elided: bool,
}

impl Text {
    fn visible(&self) -> Rect {
        self.rect.intersect(self.clip)
    }
}

fn collect(shape: &Shape, clip: Rect, texts: &mut Vec<Text>) {
    match shape {
        Shape::Vec(shapes) => shapes.iter().for_each(|shape| collect(shape, clip, texts)),
        Shape::Text(text @ TextShape { galley, .. }) if !galley.text().trim().is_empty() => {
            let rect = text.visual_bounding_rect().shrink(0.75);
            texts.push(Text { words: galley.text().to_owned(), rect, clip, is_elided: galley.elided });
        }
        _ => {}
    }
}

/// All the text among painted `shapes`.
pub fn texts(shapes: &[ClippedShape]) -> Vec<Text> {
    let mut texts = Vec::new();
    shapes.iter().for_each(|clipped| collect(&clipped.shape, clipped.clip_rect, &mut texts));
    texts
}

/// A phrase on each of the `texts` that cannot be read.
pub fn faults(texts: &[Text]) -> Vec<String> {
    let mut faults = Vec::new();
    for (index, text) in texts.iter().enumerate() {
        if text.is_elided || !text.clip.expand(0.5).contains_rect(text.rect) {
            faults.push(format!("{:?} is cut off", text.words));
        }
        let covered =
            texts[..index].iter().filter(|other| other.visible().intersect(text.visible()).is_positive());
        faults.extend(covered.map(|other| format!("{:?} covers {:?}", text.words, other.words)));
    }
    faults
}
