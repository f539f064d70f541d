//! Whatever was on screen comes back at the next start, or from the earlier scenes.

use std::fs;

use super::*;
use crate::Task;
use crate::app::shortcut::Shortcut;
use crate::homework::HandIn;
use crate::homework::tests::{FIRST_LESSON, released};

pub fn new_storage() -> (tempfile::TempDir, Storage) {
    let folder = tempfile::tempdir().unwrap();
    let storage = Storage(Some(folder.path().to_owned()));
    (folder, storage)
}

fn remembered_eta(storage: &Storage) -> Option<f64> {
    let scene = storage.visit(&storage.scenes().first()?.file).ok()?.scene.resolve().ok()?;
    scene.params.find("eta")?.as_number()
}

impl Window {
    /// The window of the next start.
    pub(super) fn started_again(mut self) -> Self {
        self.app().leave().unwrap();
        Self::start(None, self.app().autosave.storage.clone())
    }

    pub(super) fn apply(&mut self, action: Action) {
        self.app().apply_all(vec![action]);
        self.idle();
    }

    pub(super) fn set(&mut self, settings: &str) {
        self.apply(Action::Change(crate::testing::parse(settings)));
    }

    fn open_earlier(&mut self, label: &str) {
        self.app().leave().unwrap();
        self.menu("File", "Earlier scenes");
        self.0.get_by_label_contains(label).click_accesskit();
        self.idle();
    }
}

#[test]
fn the_last_scene_comes_back_or_the_window_says_why_not() {
    let (_folder, storage) = new_storage();
    let mut window = Window::start(Some(scene("attractor", "eta=0.77").into()), storage);
    window.press(Key::T);
    let mut window = window.started_again();
    assert_eq!((window.number("eta"), window.app().preferences.theme), (0.77, Theme::Dark));

    for (text, cause) in [
        ("format = 9", "format 9 is newer"),
        ("format = 1\nlab = \"sonpc\"\nparams = { data = \"gone.csv\" }", "gone.csv"),
    ] {
        let (folder, storage) = new_storage();
        fs::write(folder.path().join("last-scene.toml"), text).unwrap();
        let mut window = Window::start(None, storage);
        assert!(window.shows("The last scene could not be opened") && window.shows(cause), "{cause}");
        assert_eq!(window.status().lab.name, FIRST_LAB);
        window.app().leave().unwrap();
        assert_eq!(fs::read_to_string(folder.path().join("last-scene.toml")).unwrap(), text);
    }
}

#[test]
fn undo_zoom_and_the_values_beyond_a_rewind_are_remembered_without_quitting() {
    let (_folder, storage) = new_storage();
    let mut window = Window::start(Some(scene("attractor", "eta=0.3").into()), storage.clone());
    window.type_into("η  damping value", "0.6");
    window.wait_until(|_| remembered_eta(&storage) == Some(0.6));
    window.press_with_command(Key::Z);
    window.wait_until(|_| remembered_eta(&storage) == Some(0.3));
    window.press_with_command(Key::Plus);
    window.wait_until(|_| storage.preferences().zoom_percent == 110);
    window.type_into("η  damping value", "0.7");
    window.send(Command::Seek(0));
    window.wait_until(|_| remembered_eta(&storage) == Some(0.7));
}

#[test]
fn a_hidden_window_takes_in_its_jobs_and_remembers() {
    let (folder, storage) = new_storage();
    let path = folder.path().join("other.toml");
    scene("attractor", "eta=0.6").save(&path).unwrap();
    let mut window = Window::start(None, storage.clone());
    window.app().apply(Action::UsePath(Purpose::Open, path));
    // All that eframe calls while the window is hidden.
    let context = window.0.ctx.clone();
    let deadline = Instant::now() + Duration::from_secs(120);
    while remembered_eta(&storage) != Some(0.6) {
        assert!(Instant::now() < deadline);
        let _ = context.run_logic(&window.0.input().clone(), |_| window.app().catch_up());
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_file_from_the_command_line_does_not_cost_the_last_scene() {
    let (folder, storage) = new_storage();
    let mine = Scene { title: "My talk".to_owned(), ..scene("attractor", "eta=0.77") };
    Window::start(Some(mine.into()), storage.clone()).app().leave().unwrap();
    let start_on = |path: PathBuf| {
        let document = read_document(&path, &Task::default()).unwrap();
        Window::start(Some(Opening { document, path: Some(path) }), storage.clone())
    };
    let recordings = crate::data::fixtures::path("trials.csv");
    for only_looked_at in [recordings.clone(), folder.path().join("gone.csv")] {
        start_on(only_looked_at).app().leave().unwrap();
        assert_eq!(remembered_eta(&storage), Some(0.77));
    }

    let mut window = start_on(recordings);
    window.click("Skip the steps");
    window.type_into("neuron shown value", "3");
    let mut window = window.started_again();
    assert_eq!(window.number("neuron"), 3.0);
    window.open_earlier("1. My talk");
    assert_eq!(window.number("eta"), 0.77);
}

#[test]
fn a_scene_comes_back_with_its_values_its_lesion_and_its_pin_however_many_presets_were_browsed() {
    let (_folder, storage) = new_storage();
    let mut window = Window::start(Some(scene("attractor", "").into()), storage);
    window.set("h=0.7");
    window.click("To end");
    window.click("Pin");
    let pinned = |window: &mut Window| {
        window.app().panels.ghost.as_ref().unwrap().figure("profile").unwrap().to_sheet()
    };
    let before = pinned(&mut window);
    window.set("eta=0.55 lesion=[3,4]");
    let presets =
        presets::all().iter().filter(|preset| ["population", "decoding"].contains(&preset.scene.lab.name));
    for preset in presets.take(12) {
        window.apply(Action::Load(Box::new(preset.scene.clone())));
    }
    window.open_earlier("Attractor network · η 0.550");
    for _ in 0..2 {
        assert_eq!((window.number("eta"), window.status().params.get(labs::LESION)), (0.55, vec![3, 4]));
        assert_eq!(pinned(&mut window), before);
        window = window.started_again();
    }
    assert_eq!(window.app().autosave.storage.scenes().len(), 10);
}

#[test]
fn a_value_that_was_set_after_a_presets_cue_comes_back_with_the_bump_that_it_held() {
    let (folder, storage) = new_storage();
    let mut window = Window::start(Some(scene("attractor-memory", "").into()), storage);
    window.click("To end");
    window.set("beta_v=0.1");
    window.set("h=1.2 beta_v=0");
    let seen = |window: &mut Window| {
        let h = window.number("h");
        window.click("To end");
        let reading = |name: &str| window.status().snapshot.reading(name).unwrap().as_number().unwrap();
        (h, ["beta", "heading"].map(reading).map(|number| (10.0 * number).round()))
    };
    let expected = seen(&mut window);
    assert!(expected.0 == 1.2 && expected.1[0] > 10.0);
    let link = window.copied_by("Copy link");
    assert_eq!(seen(&mut Window::start_with(Start::at_link(&link), Storage(None))), expected);
    let path = folder.path().join("mine.toml");
    window.apply(Action::UsePath(Purpose::SaveScene, path.clone()));
    assert_eq!(seen(&mut Window::start(Some(Scene::open(&path).unwrap().into()), Storage(None))), expected);
    for _ in 0..2 {
        window = window.started_again();
        assert_eq!(seen(&mut window), expected);
    }
}

#[test]
fn a_trained_network_is_trained_again_at_the_next_start() {
    let (_folder, storage) = new_storage();
    let mut window = Window::start(Some(scene("sonpc", "iterations=20000 grid=[4,4]").into()), storage);
    window.click("To end");
    let trained = window.status().snapshot.reading("mse").cloned();
    assert_eq!(window.started_again().status().snapshot.reading("mse").cloned(), trained);
}

#[test]
fn unpinning_is_a_step_to_undo_and_a_sweep_outlasts_another_lab() {
    let mut window = Window::on("frames", "");
    window.click("Pin");
    window.click("Unpin");
    for (shortcut, is_pinned) in [(Shortcut::Undo, true), (Shortcut::Redo, false), (Shortcut::Undo, true)] {
        window.apply(Action::Shortcut(shortcut));
        assert_eq!(window.shows("Pinned at"), is_pinned);
    }
    window.press(Key::W);
    window.click("Run the sweep");
    for (lab, has_results) in [("population", false), ("frames", true)] {
        window.apply(Action::Load(Box::new(scene(lab, ""))));
        assert_eq!(window.shows("length error over damping"), has_results);
    }
}

#[test]
fn a_change_that_the_simulation_has_not_come_to_is_remembered() {
    let (_folder, storage) = new_storage();
    let mut window = Window::start(Some(scene("attractor", "").into()), storage.clone());
    let app = window.app();
    app.apply(Action::Change(crate::testing::parse("eta=0.55")));
    app.save_now().unwrap();
    assert_eq!(remembered_eta(&storage), Some(0.55));
}

#[test]
fn a_window_stores_only_the_preferences_that_it_has_changed() {
    let (_folder, storage) = new_storage();
    let [mut first, mut second] = [(); 2].map(|()| Window::start(None, storage.clone()));
    first.press(Key::T);
    first.app().leave().unwrap();
    second.press_with_command(Key::Plus);
    second.app().leave().unwrap();
    assert_eq!((storage.preferences().theme, storage.preferences().zoom_percent), (Theme::Dark, 110));
}

#[test]
fn what_the_first_release_stored_opens_whole() {
    let (folder, storage) = new_storage();
    for file in fs::read_dir(released("storage")).unwrap().map(|entry| entry.unwrap()) {
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    // The release made this hand-in from the very same work.
    let expected = HandIn::open(&released("hand-in.html")).unwrap().portfolio;
    let mut window = Window::start(None, storage);
    for _ in 0..2 {
        assert!(window.shows(&format!("{FIRST_LESSON} · 3 of 4")));
        assert_eq!(window.app().panels.notebook.portfolio(), &expected);
        window = window.started_again();
    }
    window.open_earlier("Attractor network");
    assert_eq!(window.number("eta"), 0.55);
}
