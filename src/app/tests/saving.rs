//! The box that asks for a path, and what it keeps from being replaced.

use std::fs;

use egui::ViewportId;

use super::*;
use crate::Run;
use crate::app::jobs::{Job, JobId, Outcome, RunJob};
use crate::platform::dialog::FileAnswer;

impl Window {
    /// A window whose last file was in a new folder.
    fn in_new_folder(lab: &str) -> (Self, tempfile::TempDir) {
        let folder = tempfile::tempdir().unwrap();
        let mut window = Self::on(lab, "");
        window.app().folder = folder.path().to_owned();
        (window, folder)
    }

    /// Acts like a click on Browse, but no system dialog comes up.
    fn browse(&mut self) -> JobId {
        let id = self.app().jobs.start(Job::Remember(Storage(None), Box::default()));
        self.app().panels.dialog.as_mut().unwrap().await_answer(id);
        self.0.get_by_label("Browse…").focus();
        self.idle();
        id
    }

    fn answer(&mut self, browser: JobId, answer: FileAnswer) {
        self.app().take_in(browser, Outcome::Browsed(answer)).unwrap();
        self.idle();
    }

    fn type_name(&mut self, name: &str) {
        self.0.event(egui::Event::Text(name.to_owned()));
        self.press(Key::Enter);
    }

    /// Asks to close the window, and gives what the app tells eframe in that frame.
    fn close(&mut self) -> Vec<ViewportCommand> {
        self.0
            .input_mut()
            .viewports
            .entry(ViewportId::ROOT)
            .or_default()
            .events
            .push(egui::ViewportEvent::Close);
        self.0.step();
        self.commands()
    }

    fn commands(&self) -> Vec<ViewportCommand> {
        self.0.output().viewport_output[&ViewportId::ROOT].commands.clone()
    }
}

#[test]
fn an_answer_belongs_to_the_dialog_that_asked_for_it() {
    let (mut window, folder) = Window::in_new_folder("frames");
    let path = folder.path().join("precious.toml");
    fs::write(&path, "mine").unwrap();
    window.press_with_command(Key::O);
    let left_up = window.browse();
    window.click("Cancel");
    window.press_with_command(Key::S);
    window.answer(left_up, FileAnswer::Chosen(path.clone()));
    assert!(fs::read_to_string(&path).unwrap() == "mine" && window.shows("Save the scene"));
}

#[test]
fn a_file_is_replaced_only_after_a_question() {
    let (mut window, folder) = Window::in_new_folder("frames");
    let path = folder.path().join("lecture.toml");
    fs::write(&path, "mine").unwrap();
    let is_asked =
        |window: &Window| window.shows("Replace it?") && fs::read_to_string(&path).unwrap() == "mine";
    window.press_with_command(Key::S);
    let browser = window.browse();
    window.answer(browser, FileAnswer::Chosen(folder.path().join("lecture")));
    assert!(is_asked(&window));
    window.click("Cancel");
    window.press_with_command(Key::S);
    window.type_name("lecture");
    assert!(is_asked(&window));
    window.press(Key::Enter);
    assert!(Scene::open(&path).is_ok());
}

#[test]
fn a_bare_name_goes_to_the_folder_shown_and_a_scene_is_saved_under_its_own_name() {
    let (mut window, folder) = Window::in_new_folder("frames");
    let path = |name: &str| folder.path().join(name);
    for (shortcut, name, written) in [
        (Key::S, "eta0.5", "eta0.5.toml"),
        (Key::S, "a.csv", "a.csv.toml"),
        (Key::E, "eta0.5", "eta0.5.png"),
        (Key::E, "b.SVG", "b.SVG"),
    ] {
        window.press_with_command(shortcut);
        assert!(window.shows(folder.path().to_str().unwrap()));
        window.type_name(name);
        assert!(path(written).is_file(), "{written}");
    }
    scene("attractor", "").save(&path("my-talk.toml")).unwrap();
    window.press_with_command(Key::O);
    let browser = window.browse();
    window.answer(browser, FileAnswer::Unavailable);
    assert!(window.shows("offers no file dialog"));
    window.type_name("my-talk.toml");
    window.type_into("η  damping value", "0.6");
    window.press_with_command(Key::S);
    window.press(Key::Enter);
    assert_eq!(*Scene::open(&path("my-talk.toml")).unwrap().params.value("eta"), 0.6.into());

    // It asks once the file has been edited elsewhere, and keeps a wrong name for correcting.
    let saved = fs::read_to_string(path("my-talk.toml")).unwrap();
    for (edited, asks) in [(None, false), (Some(saved.replace("seed = 1", "seed = 77")), true)] {
        edited.inspect(|text| fs::write(path("my-talk.toml"), text).unwrap());
        window.press_with_command(Key::S);
        window.press(Key::Enter);
        assert_eq!(window.shows("Replace it?"), asks);
    }
    window.click("Cancel");
    window.press_with_command(Key::O);
    window.type_name("my-tlak.toml");
    assert!(window.shows("There is no such file") && window.shows("Browse"));
}

#[test]
fn no_export_replaces_the_data_or_the_lesson_on_screen() {
    let (mut window, folder) = Window::in_new_folder("frames");
    let [data, lesson] = ["trials.csv", "lesson.toml"].map(|name| folder.path().join(name));
    fs::copy(crate::data::fixtures::path("trials.csv"), &data).unwrap();
    fs::write(&lesson, "format = 1\ntitle = 't'\n[[step]]\ntitle = 's'\ntext = 'x'\nscene = 'frames'")
        .unwrap();
    for (input, item) in [(data, "Export fits"), (lesson, "Save scene")] {
        let before = fs::read(&input).unwrap();
        window.drop_file(&input);
        window.menu("File", item);
        window.type_path(&input);
        assert!(window.shows("would replace the input") && fs::read(&input).unwrap() == before, "{item}");
        window.click("Cancel");
    }
}

#[test]
fn a_run_that_is_saved_after_a_rewind_ends_there_and_keeps_its_later_changes() {
    let (mut window, folder) = Window::in_new_folder("frames");
    window.click("To end");
    window.type_into("η  damping value", "0.6");
    window.send(Command::Seek(10));
    window.menu("File", "Save run");
    window.type_name("run");
    let mut run = Run::new(&Scene::open(&folder.path().join("run.toml")).unwrap()).unwrap();
    run.settle().unwrap();
    assert!(run.state.step == 10 && run.state.params == window.status().params);
    run.advance_steps(window.status().playback.end).unwrap();
    assert_eq!(*run.state.params.value("eta"), 0.6.into());
}

#[test]
fn quitting_waits_for_a_file_that_is_being_written_and_nothing_else_may_take_its_name() {
    let (mut window, folder) = Window::in_new_folder("frames");
    let path = folder.path().join("run.toml");
    assert!(!window.close().contains(&ViewportCommand::CancelClose));
    // It waits until the engine gets its request.
    let request = window.app().jobs.request(RunJob::SaveRun { page: None, path: path.clone() });
    window.app().apply(Action::UsePath(Purpose::SaveScene, path.clone()));
    assert!(window.close().contains(&ViewportCommand::CancelClose));
    window.0.run_steps(3);
    assert!(window.shows("would replace the other output") && window.shows("will quit once this is written"));
    window.app().bench.engine.send(Command::Job(request));
    window.wait_until(|window| window.commands().contains(&ViewportCommand::Close));
    assert!(Scene::open(&path).is_ok());
}

#[test]
fn a_saved_scene_confirms_the_guessed_roles_and_an_exported_page_has_the_ghost() {
    let (mut window, folder) = Window::in_new_folder("frames");
    let export = |window: &mut Window, name: &str| {
        window.press_with_command(Key::E);
        window.type_name(name);
        fs::read_to_string(folder.path().join(name)).unwrap().lines().count()
    };
    window.click("To end");
    let alone = export(&mut window, "alone.svg");
    window.click("Pin");
    assert!(export(&mut window, "pinned.svg") > alone + 10);

    window.drop_file(&crate::data::fixtures::path("v6.mat"));
    assert!(window.shows("Choose the activity. The guess is"));
    window.press_with_command(Key::S);
    window.type_path(&folder.path().join("guessed"));
    let run = Run::new(&Scene::open(&folder.path().join("guessed.toml")).unwrap()).unwrap();
    assert_eq!(run.readout("errors").ok().as_ref(), window.status().snapshot.reading("errors"));
}
