//! A student's work across windows, computers and students, and its teacher's table.

use std::collections::BTreeMap;
use std::fs;

use rand::RngExt;

use super::storage::new_storage;
use super::*;
use crate::app::shortcut::Shortcut;
use crate::homework::tests::{FIRST_LESSON, RIGHT_OPTION, hand_in_of};
use crate::homework::{HandIn, Portfolio};
use crate::scene::lesson;

impl Window {
    fn hand_in(&mut self, name: &str, folder: &std::path::Path) -> PathBuf {
        let path = folder.join(format!("{name}.html"));
        self.apply(Action::UsePath(Purpose::HandIn(name.to_owned()), path.clone()));
        path
    }

    fn work(&mut self) -> Portfolio {
        self.app().panels.notebook.portfolio().clone()
    }

    fn meet_first_goal(&mut self) {
        self.type_into("input azimuth value", "-60");
        self.wait_until(|window| window.shows("Goal met"));
    }
}

#[test]
fn two_windows_take_in_each_others_work_and_neither_undoes_it() {
    let (folder, storage) = new_storage();
    let [mut first, mut second] = [(); 2].map(|()| Window::in_lesson(storage.clone()));
    second.meet_first_goal();
    second.click("Your note and figure");
    second.click("Add the present figure");
    second.app().leave().unwrap();
    first.wait_until(|window| window.shows("Met earlier"));
    first.click("Next");
    first.click(RIGHT_OPTION);
    first.app().leave().unwrap();
    let work = HandIn::open(&second.hand_in("A", folder.path())).unwrap().portfolio;
    assert_eq!((work.tally().done, work.pictures.len()), (2, 1));
    assert_eq!(first.started_again().work().pictures, work.pictures);
}

#[test]
fn one_failed_write_does_not_stop_the_others_and_is_told_until_it_works() {
    let (folder, storage) = new_storage();
    let mut window = Window::in_lesson(storage.clone());
    let obstacle = folder.path().join("preferences.toml");
    fs::create_dir(&obstacle).unwrap();
    window.press(Key::T);
    window.meet_first_goal();
    assert!(window.app().leave().is_err());
    window.idle();
    assert!(window.shows("Not all your work is being kept"));
    let mut other = Window::start(None, storage.clone());
    assert!(other.work().tally().done == 1 && other.number("azimuth") == -60.0);
    fs::remove_dir(obstacle).unwrap();
    window.app().leave().unwrap();
    window.idle();
    assert!(!window.shows("Not all your work") && storage.preferences().theme == Theme::Dark);
}

#[test]
fn a_damaged_file_of_work_is_kept() {
    for stem in ["work", "lessons"] {
        let (folder, storage) = new_storage();
        fs::write(folder.path().join(format!("{stem}.json")), "{ cut").unwrap();
        let aside = format!("{stem}-unopened-1.json");
        assert!(Window::start(None, storage).shows(&aside));
        assert_eq!(fs::read(folder.path().join(aside)).unwrap(), b"{ cut");
    }
}

#[test]
fn a_right_answer_stays_right_while_another_options_reply_is_read() {
    let mut window = Window::in_lesson(Storage(None));
    window.click("Next");
    window.click(RIGHT_OPTION);
    window.click("None");
    assert!(window.shows("✓ Right") && window.shows("both sides") && !window.shows("Not quite"));
    assert_eq!((window.work().tally().done, window.work().tally().right_at_first), (1, 1));
}

#[test]
fn a_hand_in_needs_a_name_and_is_named_after_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::in_lesson(Storage(None));
    window.app().folder = folder.path().to_owned();
    window.menu("Lessons", "Hand in your work");
    window.click("Save");
    assert!(window.shows("Give your name first"));
    window.type_into("Your name", "Ada King");
    let names: Vec<_> = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path()).collect();
    let date = HandIn::open(&names[0]).unwrap().date;
    assert_eq!(names, [folder.path().join(format!("Ada-King-{}-popscope.html", &date[..10]))]);
    window.menu("Lessons", "Hand in your work");
    window.begin_typing("Your name", "Someone Else");
    assert!(window.shows("This is the work of Ada King"));
}

#[test]
fn someone_else_starts_with_nothing_in_every_window_and_the_first_goes_on_from_their_hand_in() {
    let (folder, storage) = new_storage();
    let [mut window, mut other] = [(); 2].map(|()| Window::in_lesson(storage.clone()));
    window.meet_first_goal();
    window.menu("Lessons", "Start as someone else");
    window.click("Hand it in first…");
    window.begin_typing("Your name", "First");
    let path = folder.path().join("first.html");
    window.type_path(&path);
    other.wait_until(|other| other.shows("Met earlier"));
    window.click("Remove it and start");
    // Neither Undo nor the other window may bring back the first student's values or work.
    window.press_with_command(Key::Z);
    window.click("To end");
    window.app().leave().unwrap();
    other.app().leave().unwrap();
    other.idle();
    let mut window = window.started_again();
    for window in [&mut window, &mut other] {
        assert!(window.work().begun().is_empty() && window.work().student.is_empty());
        assert!(window.shows("Not met yet") && window.number("azimuth") != -60.0);
    }

    window.click("Next");
    window.click("None");
    window.drop_file(&path);
    assert!(window.shows("The hand-in holds the work of First") && window.work().tally().done == 0);
    window.click("Go on with the hand-in alone");
    let work = window.work();
    assert_eq!((work.student.as_str(), work.tally().done, work.tally().questions), ("First", 1, 0));

    fs::write(
        folder.path().join("same.html"),
        fs::read_to_string(&path).unwrap().replace("First:", "Other:"),
    )
    .unwrap();
    window.drop_file(&folder.path().join("same.html"));
    assert!(window.shows("The hand-in holds the work of Other"));

    let mut elsewhere = Window::on("frames", "");
    elsewhere.drop_file(&path);
    assert!(elsewhere.shows("Took up the work of First") && elsewhere.shows("Met earlier"));
}

#[test]
fn a_step_comes_back_with_the_students_values_unless_its_scene_has_been_corrected() {
    let (folder, storage) = new_storage();
    let path = folder.path().join("lesson.toml");
    let write = |h: f64| {
        let step = format!(
            "[[step]]\ntitle = 's'\ntext = 'x'\nscene = 'attractor'\nset = {{ h = {h} }}\ncontrols = ['eta']\n"
        );
        fs::write(&path, format!("format = 2\ntitle = 'Mine'\n{step}{step}")).unwrap();
    };
    write(0.6);
    let mut window = Window::start(None, storage);
    window.drop_file(&path);
    window.click("Next");
    window.set("eta=0.55");
    let mut window = window.started_again();
    assert!(window.shows("Mine · 2 of 2") && window.number("eta") == 0.55);
    write(0.9);
    let mut window = window.started_again();
    assert!(window.shows("Mine · 2 of 2") && window.number("eta") != 0.55 && window.number("h") == 0.9);
}

#[test]
fn a_folder_of_hand_ins_becomes_a_table() {
    let folder = tempfile::tempdir().unwrap();
    for (name, answer) in [("Ann", "None"), ("Bo", RIGHT_OPTION), ("Cy", "None")] {
        fs::write(folder.path().join(format!("{name}.html")), hand_in_of(name, &[answer]).to_html()).unwrap();
    }
    let mut window = Window::on("frames", "");
    window.menu("Lessons", "Grade hand-ins");
    window.type_path(folder.path());
    assert!(window.shows("step 2: 1 of 3 right at first") && window.shows("2 wrong:  None"));
    window.click("Export every step as CSV…");
    window.type_path(&folder.path().join("grades"));
    assert_eq!(fs::read_to_string(folder.path().join("grades.csv")).unwrap().lines().count(), 1 + 3 * 4);
    assert!(window.work().begun().is_empty());
}

#[test]
fn a_lessons_author_is_told_what_check_finds() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lesson.toml");
    let text = "format = 2\ntitle = 't'\n[[step]]\ntitle = 's'\ntext = 'x'\nscene = 'frames'\n\
                question = { text = 'q', options = ['a', 'a'], answer = 1, why = 'w' }";
    fs::write(&path, text).unwrap();
    let mut window = Window::on("frames", "");
    window.drop_file(&path);
    assert!(window.shows("line 7: the option \"a\" stands twice"));
    fs::write(&path, text.replace("'a']", "'b']")).unwrap();
    window.menu("Lessons", "Check this lesson");
    assert!(window.shows("All is well") && !window.shows("stands twice"));
}

#[test]
fn random_work_in_two_windows_is_all_found_again() {
    for seed in 0..3 {
        let mut random = crate::random::stream(seed, "windows");
        let (_folder, storage) = new_storage();
        let mut windows = [(); 2].map(|()| Window::in_lesson(storage.clone()));
        // The words that were added to the note of each step, and the last values of each scene.
        let mut words: Vec<(usize, String)> = Vec::new();
        let mut scenes: BTreeMap<u64, f64> = BTreeMap::new();
        for turn in 0..24_u32 {
            let index = random.random_range(0..2);
            let window = &mut windows[index];
            match (random.random_range(0..6), window.app().panels.course.clone()) {
                (0 | 1, Some(course)) => {
                    let work = window.app().panels.notebook.open(course.lesson());
                    work.steps[course.step_index()].note += &format!(" word{turn}.");
                    words.push((course.step_index(), format!("word{turn}.")));
                }
                (2, Some(course)) if course.step_index() < 3 => {
                    window.apply(Action::Shortcut(Shortcut::NextStep))
                }
                (0..=2, _) => window.apply(Action::BeginLesson(lesson::course()[0].clone())),
                (3, _) => {
                    let eta = 0.3 + f64::from(turn) / 64.0;
                    window.apply(Action::Load(Box::new(scene("attractor", "").with_seed(turn.into()))));
                    window.set(&format!("eta={eta}"));
                    scenes.insert(turn.into(), eta);
                }
                (4, _) => window.app().leave().unwrap(),
                _ => {
                    window.app().leave().unwrap();
                    *window = Window::start(None, storage.clone());
                }
            }
        }
        windows.iter_mut().for_each(|window| window.app().leave().unwrap());
        let work = Window::start(None, storage.clone()).work();
        for (step, word) in words {
            assert!(work.lessons[FIRST_LESSON].steps[step].note.contains(&word), "seed {seed}: {word}");
        }
        let stored = storage
            .scenes()
            .into_iter()
            .map(|entry| storage.visit(&entry.file).unwrap().scene.resolve().unwrap());
        let stored: BTreeMap<u64, f64> =
            stored.filter_map(|scene| Some((scene.seed, scene.params.find("eta")?.as_number()?))).collect();
        assert!(scenes.iter().all(|(seed, eta)| stored.get(seed) == Some(eta)), "seed {seed}");
    }
}

#[test]
fn a_data_file_that_a_step_does_not_ask_for_leaves_the_lesson() {
    let mut window = Window::on("frames", "");
    window.apply(Action::BeginLesson(lesson::course()[7].clone()));
    window.click("Next");
    window.drop_file(&crate::data::fixtures::path("trials.csv"));
    window.click("To end");
    assert!(window.app().panels.course.is_none() && window.work().tally().met_unaided == 0);
}
