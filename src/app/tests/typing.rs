//! Typing into boxes, and the keys around it.

use super::*;

const ETA: &str = "η  damping value";

#[test]
fn a_number_can_be_typed_while_a_wave_moves_it() {
    let mut window = Window::start(None, Storage(None));
    assert_eq!(window.status().moving, ["phi"]);
    // The number grows longer right after the click.
    window.send(Command::Seek(0));
    let place = window.0.get_by_label("φ  frame angle value").rect().center();
    window.0.hover_at(place);
    for pressed in [true, false] {
        let button = egui::PointerButton::Primary;
        window.0.event(egui::Event::PointerButton {
            pos: place,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }
    window.0.step();
    (0..333).for_each(|_| window.app().bench.act(Command::Step));
    while !window.app().bench.engine.is_current() {
        window.app().bench.poll();
    }
    window.send(Command::Play(true));
    for digit in ["4", "5"] {
        window.0.event(egui::Event::Text(digit.to_owned()));
        let phi = window.number("phi");
        window.wait_until(|window| window.number("phi") != phi);
    }
    window.press(Key::Enter);
    assert!(window.number("phi") == 45.0 && window.status().moving.is_empty());
}

#[test]
fn escape_cancels_typing_and_nothing_else_while_tab_confirms_it() {
    let mut window = Window::on("frames", "");
    window.press(Key::B);
    window.begin_typing(ETA, "0.7");
    window.press(Key::Escape);
    assert!(
        window.number("eta") == 0.2 && window.app().panels.desk.tool == Some(crate::app::panels::Tool::Brush)
    );
    window.begin_typing(ETA, "0.6");
    window.press(Key::Tab);
    assert_eq!(window.number("eta"), 0.6);

    window.drop_file(&crate::data::fixtures::path("trials.csv"));
    window.click("Skip the steps");
    window.begin_typing("duration", "2");
    window.press(Key::Escape);
    assert_eq!(*window.status().params.value("duration"), "".into());
}

#[test]
fn saving_while_typing_saves_what_was_typed_and_letters_stay_in_the_box() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    let mut window = Window::on("frames", "phi=30");
    window.begin_typing(ETA, "0.7");
    window.press(Key::D);
    window.press_with_command(Key::S);
    window.type_path(&path);
    assert!(Scene::open(&path).unwrap().params == scene("frames", "phi=30 eta=0.7").params);
}

#[test]
fn space_plays_unless_a_button_has_the_keyboard() {
    let mut window = Window::on("frames", "");
    for (label, plays) in [("η  damping", true), ("tip of v", false), ("Pin", false)] {
        window.0.get_all_by_label(label).last().unwrap().focus();
        window.idle();
        window.press(Key::Space);
        assert_eq!(window.status().playback.playing, plays, "{label}");
    }
    assert!(window.shows("Pinned at"));
}

#[test]
fn a_key_with_other_modifiers_is_no_shortcut() {
    let mut window = Window::on("frames", "eta=0.5");
    for modifiers in [Modifiers::ALT, Modifiers::SHIFT, Modifiers::COMMAND] {
        window.0.key_press_modifiers(modifiers, Key::D);
        window.idle();
    }
    window.0.key_press_modifiers(Modifiers::COMMAND | Modifiers::ALT, Key::S);
    window.0.key_press_modifiers(Modifiers::COMMAND | Modifiers::SHIFT, Key::Plus);
    window.idle();
    assert!(window.number("eta") == 0.5 && window.app().panels.dialog.is_none());
    assert_eq!(window.app().preferences.zoom_percent, 110);
}
