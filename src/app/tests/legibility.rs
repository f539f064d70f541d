//! No text in the window covers other text, or is cut off.

use egui::epaint::ClippedShape;

use super::*;
use crate::plot::legibility::{self, Text};
use crate::testing::chosen_scenes;

/// The size of a small phone's page when it is held upright, in points.
pub const PHONE: egui::Vec2 = vec2(390.0, 664.0);

pub fn faults(shapes: &[ClippedShape]) -> Vec<String> {
    let mut texts = legibility::texts(shapes);
    let screen = texts.iter().fold(egui::Rect::NOTHING, |screen, text| screen.union(text.clip));
    // A panel of controls scrolls, so its text may run past its lower edge. On a phone it lies under the figure.
    let is_phone = screen.width() < 600.0;
    let scrolls = |text: &Text| match is_phone {
        true => text.clip.top() > 0.4 * screen.height() && text.clip.bottom() < screen.bottom() - 20.0,
        false => text.clip.width() < 330.0 && text.clip.height() > 500.0,
    };
    // A phone's bar shortens the names of the lab and the preset, which their lists give in full.
    texts.retain(|text| !is_phone || text.rect.bottom() > 40.0 || !text.is_elided);
    texts.retain(|text| !scrolls(text) || text.rect.bottom() <= text.clip.bottom());
    legibility::faults(&texts)
}

impl Window {
    pub fn resize(&mut self, size: egui::Vec2) {
        // The harness has a margin of its own.
        self.0.set_size(size + Vec2::splat(16.0));
        self.idle();
    }

    /// The faults of what is on screen, and of each further figure that can be leafed to.
    pub fn faults_of_figures(&mut self, place: &str) -> Vec<String> {
        let mut found = faults(&self.0.output().shapes);
        if self.0.query_by_label("Next figure").is_some() {
            for _ in 1..self.status().snapshot.figures.len() {
                self.0.get_by_label("Next figure").click_accesskit();
                self.0.run_steps(2);
                found.extend(faults(&self.0.output().shapes));
            }
        }
        found.sort();
        found.dedup();
        found.into_iter().map(|fault| format!("{place}: {fault}")).collect()
    }

    fn faults_of_pages(&mut self, name: &str) -> Vec<String> {
        let mut found = Vec::new();
        for page in self.status().snapshot.pages.clone() {
            self.turn_to(&page.title, name);
            for size in [PHONE, vec2(1024.0, 768.0), vec2(1280.0, 720.0)] {
                self.resize(size);
                found.extend(self.faults_of_figures(&format!("{name}, {}, {}", page.title, size.x)));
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
fn nor_in_any_lesson_on_a_phone() {
    let mut window = Window::on("population", "");
    window.resize(PHONE);
    let mut found = Vec::new();
    for lesson in crate::scene::lesson::course() {
        window.app().apply(Action::BeginLesson(lesson.clone()));
        for step in &lesson.steps {
            window.send(Command::Seek(0));
            found.extend(window.faults_of_figures(&step.script.place));
            window.app().apply(Action::Shortcut(shortcut::Shortcut::NextStep));
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn a_window_that_is_far_too_small_has_such_faults() {
    let mut window = Window::on("frames", "transform=chain");
    window.0.set_size(vec2(200.0, 300.0));
    window.idle();
    assert!(!faults(&window.0.output().shapes).is_empty());
}
