//! Taking lessons, handing work in, and making a lesson.

use std::fs;

use super::*;
use crate::app::notebook::Notebook;
use crate::figure::plain;
use crate::homework::tests::{FIRST_LESSON, RIGHT_OPTION};
use crate::scene::lesson::{self, Lesson};

impl Window {
    pub(super) fn in_lesson(storage: Storage) -> Self {
        let mut window = Self::start(Some(scene("frames", "").into()), storage);
        window.menu("Lessons", FIRST_LESSON);
        window
    }

    fn is_enabled(&self, slider: &str) -> bool {
        use egui_kittest::kittest::NodeT;
        !self.0.get_by_role_and_label(egui::Role::Slider, slider).accesskit_node().is_disabled()
    }
}

#[test]
fn a_step_shows_only_its_controls_readouts_and_handles_and_judges_its_goal() {
    let mut window = Window::in_lesson(Storage(None));
    assert!(window.shows("input azimuth") && !window.shows("baseline") && window.shows("Not met yet"));
    assert!(window.shows("rate: ") && !window.shows("imbalance") && !window.shows("Show me"));
    window.type_into("input azimuth value", "-60");
    window.wait_until(|window| window.shows("Goal met"));
    window.menu("Lessons", "From head to body");
    window.click("45° to the right");
    assert!(window.status().snapshot.figures.iter().all(|placed| placed.figure.handles.is_empty()));
    window.click("Leave the lesson");
    assert!(window.shows("tip of v") && window.shows("damping"));
}

#[test]
fn a_prediction_comes_first_each_wrong_option_has_its_reply_and_the_scene_then_shows_it() {
    let mut window = Window::in_lesson(Storage(None));
    window.click("Next");
    assert!(!window.is_enabled("input azimuth") && window.shows("Make your prediction first"));
    window.click("None");
    assert!(window.shows("Not quite") && window.shows("both sides") && window.is_enabled("input azimuth"));
    window.wait_until(|window| window.number("azimuth") == -60.0);
    window.click(RIGHT_OPTION);
    assert!(window.shows("It takes a population"));

    window.click("Next");
    window.type_into("Your answer", "wide");
    assert!(window.shows("Type a number") && !window.is_enabled("α  baseline"));
    window.type_into("Your answer", "45");
    window.click("Tell me");
    assert!(window.shows("It is 60°."));
}

#[test]
fn hints_come_before_show_me_which_plays_the_route_and_a_lesion_meets_no_goal() {
    let mut window = Window::in_lesson(Storage(None));
    (0..3).for_each(|_| window.click("Next"));
    window.app().apply(Action::Silence(vec![0]));
    window.type_into("α  baseline value", "-0.8");
    window.click("To end");
    assert!(window.shows("Heal the neurons first"));
    while window.0.query_by_label("Hint").is_some() {
        window.click("Hint");
    }
    window.click("Show me");
    window.wait_until(|window| window.shows("Goal met, as shown"));
    assert!(window.status().snapshot.silenced.is_empty());
}

#[test]
fn the_whole_course_can_be_walked_by_one_key_and_its_buttons_hold_still() {
    let mut window = Window::in_lesson(Storage(None));
    let places =
        |window: &Window| ["Back", "Leave the lesson"].map(|label| window.0.get_by_label(label).rect());
    let first_places = places(&window);
    for lesson in lesson::course() {
        for title in lesson.steps.iter().map(|step| step.script.title.as_str()).chain(["Summary"]) {
            assert!(window.shows(&plain(title)), "{title}");
            assert!(
                window.app().panels.notices.message.is_none() && places(&window) == first_places,
                "{title}"
            );
            window.press(Key::PageDown);
        }
    }
    assert!(window.app().panels.course.is_none());
}

#[test]
fn in_a_step_that_asks_for_it_restart_brings_back_the_steps_values() {
    for (resets, expected) in [(true, 45.0), (false, 120.0)] {
        let text = format!(
            "format = 2\ntitle = 't'\n[[step]]\ntitle = 's'\ntext = 'x'\nscene = 'attractor'\nresets_on_restart = {resets}"
        );
        let lesson = Lesson::parse(&text, "my.toml".as_ref()).unwrap();
        let mut window = Window::on("frames", "");
        window
            .app()
            .open(crate::app::documents::Opening { document: lesson::Document::Lesson(lesson), path: None });
        window.idle();
        window.app().apply(Action::Change(crate::testing::parse("azimuth=120")));
        window.idle();
        window.click("Restart");
        assert_eq!(window.number("azimuth"), expected);
    }
}

#[test]
fn only_one_button_is_called_leave() {
    let mut window = Window::in_lesson(Storage(None));
    window.press(Key::F5);
    assert_eq!(window.0.query_all_by_label_contains("Leave").count(), 1);
}

#[test]
fn work_survives_going_back_and_quitting_and_is_handed_in_as_text() {
    const NOTE: &str = "<script>alert(1)</script> & x_{1}";
    let folder = tempfile::tempdir().unwrap();
    let storage = Storage(Some(folder.path().join("memory")));
    let mut window = Window::in_lesson(storage.clone());
    window.type_into("input azimuth value", "-60");
    window.wait_until(|window| window.shows("Goal met"));
    window.click("Your note and figure");
    window.begin_typing("Note", NOTE);
    window.click("Add the present figure");
    window.click("Next");
    window.click("None");
    window.click(RIGHT_OPTION);
    window.click("Back");
    assert!(window.shows("Met earlier") && window.shows("Replace the figure"));
    window.click("Next");
    window.app().leave().unwrap();

    let mut window = Window::start(None, storage);
    assert!(window.shows("It takes a population"));
    window.menu("Lessons", "Hand in your work");
    window.begin_typing("Your name", "A <b>Student");
    let path = folder.path().join("work.html");
    window.type_path(&path);
    let html = fs::read_to_string(path).unwrap();
    for expected in [
        "A &lt;b&gt;Student",
        "&lt;script&gt;alert(1)&lt;/script&gt; &amp; x_{1}",
        "<dt>First answer</dt><dd>None <span class=\"wrong\">",
        "2 of 4 steps done. Among the 2 that were opened: 0 of 1 first answers right. 1 of 1 goals met",
        "data:image/png;base64,iVBOR",
        "popscope render population --set neurons=1",
        "azimuth=-60.0",
    ] {
        assert!(html.contains(expected), "{expected}");
    }
    assert!(!html.contains("<script") && !html.contains("://"));
    window.click("Lessons");
    assert!(window.shows("2 of 4"));
}

#[test]
fn scenes_become_the_steps_of_a_lesson_that_keeps_what_its_teacher_wrote() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("unit.toml");
    let mut window = Window::on("attractor", "turn_gain=0.9");
    window.menu("Lessons", "Add this scene as a step");
    window.type_path(&path);
    let edited = fs::read_to_string(&path).unwrap() + "# my remark";
    fs::write(&path, &edited).unwrap();
    window.app().apply(Action::Load(Box::new(scene("decoding-two-cues", ""))));
    window.idle();
    window.menu("Lessons", "Add this scene as a step");
    window.click("Add");

    let text = fs::read_to_string(&path).unwrap();
    let lesson = Lesson::parse(&text, &path).unwrap();
    assert!(text.starts_with(&edited) && lesson.steps.len() == 2);
    assert!(lesson.steps[0].script.controls.contains(&"turn_gain".to_owned()));
    assert_eq!(lesson.steps[1].script.figures, ["cue-counts", "product", "combined"]);
    assert!(crate::experiment::check::lesson(&lesson, &Default::default()).unwrap().faults.is_empty());

    let scene_file = folder.path().join("unit-step-1.toml");
    let before = fs::read(&scene_file).unwrap();
    window.menu("Lessons", "Add this scene as a step");
    window.type_path(&scene_file);
    assert!(window.shows("not a lesson") && fs::read(&scene_file).unwrap() == before);
}

#[test]
fn the_file_that_a_step_links_to_opens_with_its_settings() {
    let folder = tempfile::tempdir().unwrap();
    let rows: String = (0..80).map(|row| format!("{},{},{}\n", row % 8 * 45, row % 8, 9 - row % 5)).collect();
    let data = folder.path().join("cells (1).csv");
    fs::write(&data, format!("aim,a,b\n{rows}")).unwrap();
    let text = "format = 2\ntitle = 't'\n[[step]]\ntitle = 's'\ntext = 'x'\nscene = 'recordings'\ncontrols = ['data']\n\
                file = { name = 'cells.csv', link = 'https://example.org/cells.csv', set = { direction = 'aim', duration = 1 } }";
    let lesson = Lesson::parse(text, std::path::Path::new("")).unwrap();
    let mut window =
        Window::start(Some(Opening { document: Document::Lesson(lesson), path: None }), Storage(None));
    assert!(window.shows("cells.csv"));
    window.app().apply(Action::UsePath(Purpose::Open, data));
    window.idle();
    assert!(
        window.status().snapshot.assumed.is_empty()
            && window.status().snapshot.reading("rows") == Some(&80.into())
    );
}

#[test]
fn a_goal_is_not_judged_on_readings_that_are_still_being_worked_out() {
    let mut window = Window::on("population", "neurons=1 azimuth=-60");
    let mut notebook = Notebook::default();
    let mut course = panels::Course::resume(lesson::course()[0].clone(), &mut notebook);
    window.click("To end");
    let mut shown = Shown::clone(&window.status());
    for readings_are_pending in [true, false] {
        shown.snapshot.readings_are_pending = readings_are_pending;
        for _ in 0..3 {
            shown.snapshot.time += 1.0;
            course.watch(&shown, &mut notebook);
        }
        assert_eq!(notebook.work(FIRST_LESSON).unwrap().steps[0].is_met, !readings_are_pending);
    }
}

#[test]
fn neurons_are_counted_from_one_on_the_screen_and_keep_their_indices_in_files() {
    let mut window = Window::on("ensemble", "");
    window.click("More");
    window.type_into("watched neuron value", "7");
    assert!(window.number("neuron") == 6.0 && window.shows("Voltage of neuron 7"));
    let mut window = Window::on("recordings", "");
    window.menu("View", "Inspect a neuron");
    window.type_into("Neuron number", "7");
    assert_eq!(
        window.status().snapshot.inspection.as_ref().unwrap().1.title,
        "Tuning of neuron 7 (simulated)"
    );
}
