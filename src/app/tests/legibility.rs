//! No text in the window covers other text, or is cut off.

use egui::epaint::{ClippedShape, TextShape};
use egui::{Rect, Shape};

use super::*;
use crate::testing::chosen_scenes;

struct Text {
    words: String,
    /// The bounds of the glyphs as they are drawn.
    rect: Rect,
    clip: Rect,
    is_elided: bool,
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

fn faults(shapes: &[ClippedShape]) -> Vec<String> {
    let mut texts = Vec::new();
    shapes.iter().for_each(|clipped| collect(&clipped.shape, clipped.clip_rect, &mut texts));
    // A side panel scrolls, so its text may run past its lower edge.
    let scrolls = |text: &Text| text.clip.width() < 330.0 && text.clip.height() > 500.0;
    texts.retain(|text| !scrolls(text) || text.rect.bottom() <= text.clip.bottom());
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

impl Window {
    fn faults_of_pages(&mut self, name: &str) -> Vec<String> {
        let mut found = Vec::new();
        for page in self.status().snapshot.pages.clone() {
            self.turn_to(&page.title, name);
            for size in [vec2(1280.0, 720.0), vec2(1024.0, 768.0)] {
                // The harness has a margin of its own.
                self.0.set_size(size + Vec2::splat(16.0));
                self.idle();
                let place = format!("{name}, {}, {}", page.title, size.x);
                let placed = |fault| format!("{place}: {fault}");
                found.extend(faults(&self.0.output().shapes).into_iter().map(placed));
            }
        }
        found
    }
}

#[test]
fn nor_on_the_pages_of_spike_times() {
    let path = crate::data::fixtures::path("trials.nwb");
    let settings =
        crate::testing::parse("spikes=spike_times direction=target_angle window=0:0.5 apply=spike_times");
    let scene = scene("recordings", "").set([("data", path.to_str().unwrap().into())]).unwrap();
    let mut window = Window::start(Some(scene.changed(&settings).unwrap().into()), Storage(None));
    let mut found = window.faults_of_pages("trials.nwb");
    // The table of a file's contents scrolls, and shortens long names.
    found.retain(|fault| !(fault.contains(", File, ") && fault.ends_with("is cut off")));
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn on_every_page_of_every_preset_no_text_overlaps_or_is_cut_off() {
    let mut window = Window::on("population", "");
    let mut found = Vec::new();
    for (name, scene) in chosen_scenes() {
        window.app().apply(Action::Load(Box::new(scene)));
        window.send(Command::Seek(0));
        (0..150).for_each(|_| window.app().bench.engine.send(Command::Step));
        window.idle();
        found.extend(window.faults_of_pages(name));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn a_window_that_is_far_too_small_has_such_faults() {
    let mut window = Window::on("frames", "transform=chain");
    window.0.set_size(vec2(450.0, 300.0));
    window.idle();
    assert!(!faults(&window.0.output().shapes).is_empty());
}
