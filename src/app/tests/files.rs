use std::fs;
use std::path::Path;

use super::*;
use crate::Run;
use crate::engine::View;

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> std::result::Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

impl Window {
    pub(super) fn drop_file(&mut self, path: &Path) {
        self.0.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path.to_owned())));
        self.idle();
    }
}

#[test]
fn a_saved_scene_opens_by_a_typed_path_and_a_broken_one_leaves_it_running() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("attractor", "");
    window.type_into("η  damping value", "0.7");
    window.press_with_command(Key::S);
    window.type_path(&folder.path().join("mine"));
    window.press(Key::D);
    window.menu("File", "Open…");
    window.type_path(&folder.path().join("mine.toml"));
    assert_eq!(window.number("eta"), 0.7);

    let broken = folder.path().join("broken.toml");
    fs::write(&broken, "format = 1\nlab = \"atractor\"").unwrap();
    window.drop_file(&broken);
    assert!(window.shows("broken.toml, line 2: unknown lab \"atractor\""));
    let step = window.status().snapshot.step;
    window.wait_until(|window| window.status().snapshot.step > step);
    assert_eq!(window.number("eta"), 0.7);
}

#[test]
fn a_teachers_lesson_opens_and_a_wrong_figure_is_named_with_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lesson.toml");
    let text = "format = 1\ntitle = \"Mine\"\n[[step]]\ntitle = \"Look here\"\ntext = \"x\"\nscene = \"frames\"\nfigures = [\"feld\"]";
    let mut window = Window::on("population", "");
    fs::write(&path, text).unwrap();
    window.drop_file(&path);
    assert!(window.shows("lesson.toml, line 7: unknown figure \"feld\". Did you mean \"field\"?"));
    fs::write(&path, text.replace("feld", "field")).unwrap();
    window.drop_file(&path);
    assert!(window.shows("Look here"));
}

#[test]
fn a_dropped_table_opens_the_recordings_lab_and_a_bad_one_keeps_the_scene() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trials.csv");
    let mut window = Window::on("population", "");
    fs::write(&path, "").unwrap();
    window.drop_file(&path);
    assert!(window.shows("trials.csv") && window.status().lab.name == "population");
    let row = |trial: i32| format!("{},{},{}\n", trial % 8 * 45, 5 + trial % 8, 9 - trial % 4);
    fs::write(&path, format!("direction,left,right\n{}", (0..40).map(row).collect::<String>())).unwrap();
    window.drop_file(&path);
    assert_eq!((window.status().lab.name, window.status().snapshot.neuron_count), ("recordings", 2));
}

#[test]
fn a_file_of_another_kind_is_told_the_kinds_that_open() {
    let folder = tempfile::tempdir().unwrap();
    for (name, is_told) in [("script.py", true), ("scene.toml", false)] {
        let path = folder.path().join(name);
        fs::write(&path, "import numpy").unwrap();
        let message = crate::app::documents::read(&path, &crate::Task::default()).err().unwrap().to_string();
        assert!(message.contains("line 1") && message.contains("NWB files") == is_told, "{message}");
    }
}

#[test]
fn figures_and_runs_are_exported_and_a_failed_export_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("population-noisy-spikes", "");
    window.click("To end");
    window.slide("β  amplitude", 0.7);
    window.click("To end");
    let before = window.status();
    for (item, name, start) in [
        ("as SVG", "a.svg", "<svg"),
        ("as PNG", "a.png", "\u{fffd}PNG"),
        ("as CSV", "a.csv", "\u{feff}mark,series,preferred direction"),
    ] {
        window.menu("Export Activity over angle", item);
        window.type_path(&folder.path().join(name));
        assert!(
            String::from_utf8_lossy(&fs::read(folder.path().join(name)).unwrap()).starts_with(start),
            "{name}"
        );
    }
    window.menu("File", "Export run as GIF");
    window.type_path(&folder.path().join("run.gif"));
    let gif =
        gif::DecodeOptions::new().read_info(fs::File::open(folder.path().join("run.gif")).unwrap()).unwrap();
    assert_eq!(gif.into_iter().count() as u64, 1 + before.snapshot.step.div_ceil(50));

    let notes = folder.path().join("notes.txt");
    fs::write(&notes, "mine").unwrap();
    window.menu("File", "Export page");
    window.type_path(&notes);
    window.click("Replace");
    assert!(window.shows("unknown file type \"txt\"") && fs::read_to_string(&notes).unwrap() == "mine");

    window.menu("File", "Save run");
    window.type_path(&folder.path().join("run.toml"));
    let mut replay = Run::new(&Scene::open(&folder.path().join("run.toml")).unwrap()).unwrap();
    replay.settle().unwrap();
    assert_eq!(replay.snapshot(&View::default()).unwrap().readings, before.snapshot.readings);
    assert_eq!(window.status().snapshot.readings, before.snapshot.readings);
}

#[test]
fn copy_as_command_gives_the_line_for_what_is_on_screen() {
    let mut window = Window::on("attractor", "h=0.2");
    window.press(Key::S);
    window.type_into("η  damping value", "0.5");
    // As one event, because the harness keeps only the output of the last of several frames.
    let modifiers = Modifiers::COMMAND;
    window.0.event(egui::Event::Key {
        key: Key::L,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers,
    });
    let expected = egui::OutputCommand::CopyText(
        "popscope run attractor --set h=0.2 --at 0.001:eta=0.5 --seed 1 --time 0.001".to_owned(),
    );
    window.wait_until(|window| window.0.output().platform_output.commands.contains(&expected));
    window.idle();
    assert!(window.shows("Copied the command"));
}

/// Writes a table of so many `neurons` as `trials.csv`, in a new folder of this `name`.
fn day(folder: &Path, name: &str, neurons: usize) -> PathBuf {
    let path = folder.join(name).join("trials.csv");
    fs::create_dir_all(folder.join(name)).unwrap();
    let header: String = (0..neurons).map(|neuron| format!(",n{neuron}")).collect();
    let row = |trial: usize| {
        let counts: String = (0..neurons).map(|neuron| format!(",{}", (trial + 3 * neuron) % 8)).collect();
        format!("{}{counts}\n", trial % 8 * 45)
    };
    fs::write(&path, format!("direction{header}\n{}", (0..40).map(row).collect::<String>())).unwrap();
    path
}

#[test]
fn a_file_is_its_contents_and_nothing_of_the_last_one_follows_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("population", "");
    window.drop_file(&day(folder.path(), "day1", 3));
    window.set("lesion=[1] lesion_fraction=0.4");
    window.drop_file(&day(folder.path(), "day2", 4));
    assert!(window.status().snapshot.neuron_count == 4 && !window.status().snapshot.silenced.contains(&true));
    window.drop_file(&day(folder.path(), "day2", 5));
    assert_eq!(window.status().snapshot.neuron_count, 5);
    let command = window.copied_by("Copy as command");
    assert!(
        command.contains("day2") && !command.contains("day1") && !command.contains("lesion"),
        "{command}"
    );
}

#[test]
fn a_scene_whose_file_has_gone_keeps_its_settings_and_asks_for_the_file() {
    let (folder, storage) = storage::new_storage();
    let mut window = Window::start(None, storage);
    window.drop_file(&day(folder.path(), "stick", 3));
    window.set("duration='0.25' activity='n0,n1'");
    fs::rename(folder.path().join("stick"), folder.path().join("disk")).unwrap();
    let mut window = window.started_again().started_again();
    assert!(window.shows("A scene waits for trials.csv"));
    window.click("Find the file…");
    window.type_path(&folder.path().join("disk/trials.csv"));
    assert_eq!(
        (window.status().snapshot.neuron_count, window.status().params.value("duration")),
        (2, &"0.25".into())
    );
    assert!(!window.shows("A scene waits"));
}

#[test]
fn a_sorters_folder_takes_a_table_from_outside_it() {
    let folder = tempfile::tempdir().unwrap();
    let (sorter, table) = (folder.path().join("sorter"), folder.path().join("elsewhere.csv"));
    fs::create_dir(&sorter).unwrap();
    for file in fs::read_dir(crate::data::fixtures::path("sorter")).unwrap().map(|entry| entry.unwrap()) {
        let target =
            if file.file_name() == "trials.csv" { table.clone() } else { sorter.join(file.file_name()) };
        fs::copy(file.path(), target).unwrap();
    }
    let mut window = Window::on("population", "");
    window.drop_file(&sorter);
    let offered =
        window.status().snapshot.suggestions.iter().find(|(name, _)| name == "with").unwrap().1.clone();
    assert!(offered.contains(&"../elsewhere.csv".to_owned()));
    window.click("Skip the steps");
    window.click("More");
    window.click("Add a file from elsewhere…");
    window.type_path(&table);
    assert!(window.status().data_files.contains(&table));
}

#[test]
fn a_lesson_that_comes_with_its_scene_opens_as_the_lesson() {
    let folder = tempfile::tempdir().unwrap();
    let [own, lesson] = ["a.toml", "b.toml"].map(|name| folder.path().join(name));
    scene("attractor", "").save(&own).unwrap();
    fs::write(
        &lesson,
        "format = 2\ntitle = 'Mine'\n[[step]]\ntitle = 'Look here'\ntext = 'x'\nscene = 'a.toml'",
    )
    .unwrap();
    let mut window = Window::on("population", "");
    window.0.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(own)));
    window.drop_file(&lesson);
    assert!(window.shows("Look here"));
}
