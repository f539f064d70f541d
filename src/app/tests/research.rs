//! Tracks, fits and recordings in the window.

use super::*;

impl Window {
    fn pick(&mut self, menu: &str, entry: &str) {
        self.0.get_by_role_and_label(egui::Role::ComboBox, menu).click();
        self.idle();
        self.0.get_all_by_label(entry).last().unwrap().click();
        self.idle();
    }

    fn right_click_readout(&mut self, label: &str, entry: &str) {
        self.0.get_by_label_contains(&format!("{label}: ")).click_secondary();
        self.idle();
        self.click(entry);
    }
}

#[test]
fn a_readout_gets_an_aim_by_a_right_click_and_the_fit_is_one_step_to_undo() {
    let mut window = Window::on("attractor", "");
    window.app().apply(Action::Load(Box::new(scene("frames", ""))));
    window.idle();
    window.press_with_command(Key::Z);
    window.right_click_readout("amplitude β", "Give it an aim…");
    window.click("Run the fit");
    assert!(window.shows("Tick the sliders"));
    window.click("free h  uniform input");
    window.click("free η  damping");
    for target in ["2.5", "4"] {
        window.type_into("target", target);
        window.click("Run the fit");
        window.click("To end");
        let beta = window.status().snapshot.reading("beta").unwrap().as_number().unwrap();
        assert!((beta - target.parse::<f64>().unwrap()).abs() < 0.01 && window.shows("trade off"), "{beta}");
    }
    window.press_with_command(Key::Z);
    assert_ne!(window.number("h"), 0.5);
    window.press_with_command(Key::Z);
    assert_eq!([window.number("h"), window.number("eta")], [0.5, 0.3]);
}

#[test]
fn a_cancelled_fit_changes_nothing_and_a_double_click_does_not_cancel() {
    let mut window = Window::on("sonpc", "");
    let before = window.status().params.clone();
    window.press(Key::F);
    window.0.get_all_by_label_contains("free ").next().unwrap().click();
    window.idle();
    let place = window.0.get_by_label("Run the fit").rect();
    window.0.get_by_label("Run the fit").click();
    window.wait_until(|window| window.shows("Cancel the fit"));
    assert!(!window.0.get_by_label("Cancel the fit").rect().intersects(place));
    window.click("Cancel the fit");
    assert!(window.status().params == before && !window.shows("Cancel the fit"));
}

#[test]
fn the_sliders_show_their_leverage_and_it_follows_them() {
    let mut window = Window::on("attractor", "");
    window.right_click_readout("predicted β", "Show how each slider moves it");
    assert!(window.shows("leverage of h: +0.083") && window.shows("leverage of azimuth: no effect"));
    window.app().apply(Action::Change(crate::testing::parse("eta=0.5")));
    window.wait_until(|window| window.shows("leverage of h: +0.05"));
    window.click("Hide the bars");
    assert!(!window.shows("leverage of"));
}

#[test]
fn a_file_turns_the_head_and_one_click_decodes_the_neurons() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("head.csv");
    let rows = (0..=40).map(|row| format!("{},{}\n", 0.1 * f64::from(row), 20 * row % 360));
    std::fs::write(&path, format!("time,yaw\n{}", String::from_iter(rows))).unwrap();
    let storage = Storage(Some(folder.path().join("memory")));
    let mut window = Window::start(Some(scene("attractor", "neurons=32 beta_v=1.5").into()), storage);
    window.send(Command::Seek(0));
    window.menu("Experiments", "Analyse these neurons");
    assert!(window.shows("Let these neurons run"));
    window.menu("Experiments", "Follow a file");
    window.pick("Parameter that follows", "input azimuth");
    window.click("Choose the file of the columns");
    window.type_path(&path);
    window.pick("Column", "yaw");
    window.click("Start again and follow");
    window.click("To end");
    assert_eq!((window.status().snapshot.time, window.number("azimuth")), (4.0, 80.0));
    window.menu("File", "Copy link");
    assert!(window.shows("A link cannot hold"));

    window.menu("Experiments", "Record the neurons");
    window.click("output (32)");
    window.click("Save for NumPy…");
    let saved = folder.path().join("bump.npz");
    window.type_path(&saved);
    let names = crate::import::course::CourseFile::columns_in(&saved, &crate::Task::default()).unwrap();
    assert!(names.contains(&"rates_bump:1".to_owned()) && !names.contains(&"rates_output:1".to_owned()));

    for _ in 0..2 {
        window.menu("Experiments", "Analyse these neurons");
        let shown = window.status();
        let errors = crate::sheet::flatten("errors", shown.snapshot.reading("errors").unwrap());
        assert!(errors[0].1.as_number().unwrap() < 10.0, "{errors:?}");
        window.press_with_command(Key::Z);
        assert_eq!(window.status().lab.name, "attractor");
    }
}
