//! Editing a circuit in the window, and in another program.

use std::fs;

use super::*;

const TEXT: &str = "The circuit's text";

impl Window {
    pub(super) fn circuit_text(&self) -> String {
        self.0.get_by_role_and_label(egui::Role::MultilineTextInput, TEXT).value().unwrap()
    }

    /// Types over the circuit's text, with `old` replaced by `new`, and waits until that has taken effect.
    pub(super) fn edit_circuit(&mut self, old: &str, new: &str) {
        let text = self.circuit_text();
        assert!(text.contains(old), "{text}");
        self.0.get_by_role_and_label(egui::Role::MultilineTextInput, TEXT).focus();
        self.idle();
        self.press_with_command(Key::A);
        self.0.event(egui::Event::Paste(text.replace(old, new)));
        self.idle();
        self.wait_until(|window| window.app().panels.editor.due().is_none());
        self.idle();
    }

    pub(super) fn reading(&mut self, name: &str) -> f64 {
        self.status().snapshot.reading(name).unwrap().as_number().unwrap()
    }

    pub(super) fn definition(&mut self) -> String {
        self.status().lab.definition_text().unwrap().to_string()
    }
}

#[test]
fn an_edit_keeps_the_state_a_mistake_keeps_the_last_good_version_and_each_is_undone() {
    let mut window = Window::on("circuit", "contrast=0.8");
    window.send(Command::Finish);
    let (peak, step, first) =
        (window.reading("ring_peak"), window.status().snapshot.step, window.definition());
    window.click("Edit the circuit");
    window.edit_circuit("[groups", "lift = 2 # new\n\n[groups");
    window.edit_circuit("1 + contrast", "lift + contrast");
    assert_eq!((window.reading("ring_peak"), window.status().snapshot.step), (peak, step));
    assert!(window.number("contrast") == 0.8 && window.shows("lift value"));

    let good = window.definition();
    window.edit_circuit("lift +", "lfit +");
    assert!(
        window.shows("Did you mean \"lift\"?")
            && window.definition() == good
            && window.circuit_text().contains("lfit")
    );
    window.click("Go to it");
    window.edit_circuit("lfit +", "lift +");
    assert!(!window.shows("Did you mean"));
    window.send(Command::Finish);
    assert!(window.reading("ring_peak") > 1.4 * peak);

    window.menu("Edit", "Undo");
    assert!(window.circuit_text().contains("1 + contrast") && window.circuit_text().contains("# new"));
    window.menu("Edit", "Undo");
    assert_eq!(window.definition(), first);
    window.menu("Edit", "Redo");
    window.edit_circuit("title = \"Circuits\"", "title = \"Mine\"");
    assert_eq!((window.status().snapshot.title.as_str(), window.status().snapshot.step), ("Mine", step));
}

#[test]
fn a_pinned_run_and_the_sweep_window_outlast_an_edit_that_removes_their_knob() {
    let mut window = Window::on("circuit", "");
    window.press(Key::G);
    window.press(Key::W);
    window.press(Key::C);
    window.edit_circuit("excitation", "pull");
    window.edit_circuit("ring", "loop");
    assert!(window.shows("unknown space"));
    window.edit_circuit("space = \"loop\"", "space = \"ring\"");
    assert!(window.shows("The circuit's text differs."));
    window.click("Run the sweep");
    assert!(window.shows("loop mean over pull"));
}

#[test]
fn a_file_that_another_program_saves_is_taken_up_and_a_faulty_one_is_reported() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    let write = |input: &str| {
        fs::write(
            &path,
            format!(
                "format = 2\nlab = 'circuit'\ntime = 0.5\n[groups.a]\nspace = 'point'\ninput = '{input}'\n"
            ),
        )
        .unwrap();
    };
    write("1");
    let mut window = Window::on("population", "");
    window.app().apply(Action::UsePath(Purpose::Open, path.clone()));
    window.wait_until(|window| window.status().lab.name == "circuit" && !window.status().playback.playing);
    let before = window.reading("a_mean");

    write("2 * 1");
    window.wait_until(|window| window.definition().contains("2 * 1"));
    assert_eq!((window.reading("a_mean"), window.status().snapshot.time), (before, 0.5));
    write("2 * (1");
    window.wait_until(|window| window.shows("mine.toml, line 6"));
    assert!(window.definition().contains("2 * 1"));
    write("3 + 0 * 1");
    window.wait_until(|window| window.definition().contains("3 + 0") && !window.shows("line 6"));

    // The edit that is undone stays undone, although the file still has it.
    window.menu("Edit", "Undo");
    let looked_at = window.app().watched_file.as_ref().unwrap().due;
    window.wait_until(|window| window.app().watched_file.as_ref().unwrap().due > looked_at);
    window.idle();
    assert!(window.definition().contains("2 * 1"));
}

#[test]
fn the_attractor_lab_opens_as_a_circuit_unless_its_layout_is_uneven() {
    let mut window = Window::on("attractor", "eta=0.2 layout=random");
    window.menu("File", "Open as a circuit");
    assert!(window.shows("Choose the even layout"));
    window.app().apply(Action::Change(crate::testing::parse("layout=even")));
    window.idle();
    window.menu("File", "Open as a circuit");
    assert!(window.number("eta") == 0.2 && window.circuit_text().contains("[groups.bump]"));
    window.menu("Edit", "Undo");
    assert!(window.status().lab.name == "attractor" && !window.shows(TEXT));
}

#[test]
fn a_text_with_a_mistake_outlasts_closing_the_panel_and_a_visit_to_another_circuit() {
    let mut window = Window::on("circuit", "");
    window.press(Key::C);
    window.edit_circuit("1 + contrast", "1 + (contrast");
    window.click("Close the text");
    window.press(Key::C);
    assert!(window.circuit_text().contains("(contrast"));
    window.app().apply(Action::Load(Box::new(crate::Scene::load("circuit-chaos").unwrap())));
    window.wait_until(|window| window.circuit_text().contains("tanh"));
    window.menu("Edit", "Undo");
    assert!(window.circuit_text().contains("(contrast") && window.shows("The last good version"));
}

#[test]
fn an_arrow_key_in_the_first_frame_of_typing_stays_in_the_text() {
    let mut window = Window::on("circuit", "");
    window.press(Key::C);
    window.0.get_by_role_and_label(egui::Role::MultilineTextInput, TEXT).focus();
    window.0.key_press(Key::ArrowLeft);
    window.idle();
    assert!(window.0.get_by_role_and_label(egui::Role::MultilineTextInput, TEXT).is_focused());
}

#[test]
fn a_sweep_plays_a_circuits_cues_unless_it_is_told_not_to() {
    let mut window = Window::on("circuit-amari-memory", "");
    window.press(Key::W);
    let sweep = |window: &mut Window| {
        let shown = window.status();
        window.app().panels.sweeps["circuit"].sweep(&shown).unwrap()
    };
    assert_eq!(sweep(&mut window).scene.cues.len(), 2);
    window.click("Play the scene's timed changes in each run");
    assert!(sweep(&mut window).scene.cues.is_empty());
}
