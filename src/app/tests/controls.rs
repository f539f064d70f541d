use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::app::shortcut::{SHORTCUTS, Shortcut};
use crate::figure::plain;
use crate::param::Kind;
use crate::plot::readouts::readout_text;
use crate::testing::{chosen_scenes, every_scene, random_value};
use crate::{Run, random};

#[test]
fn in_every_lab_and_preset_a_slider_moves_and_the_readouts_follow() {
    let mut window = Window::on("population", "");
    window.click("More");
    for (name, scene) in chosen_scenes() {
        window.app().apply(Action::Load(Box::new(scene.clone())));
        window.send(Command::Seek(0));
        for page in window.status().snapshot.pages.clone() {
            window.turn_to(&page.title, "");
            window.idle();
        }
        window.app().panels.desk.page = None;
        // The page decides which controls say that they have no effect, and so where the others lie.
        window.idle();
        let params = window.status().params.clone();
        let is_live_slider = |param: &&crate::param::Param| {
            matches!(param.kind, Kind::Scalar(_)) && !param.structural && (param.applies)(&params)
        };
        let param = scene.lab.params.iter().find(is_live_slider).unwrap();
        let label = plain(&param.caption());
        window.0.get_by_role_and_label(egui::Role::Slider, &label).scroll_to_me();
        window.0.run_steps(5);
        window.slide(&label, 0.37);
        let moved = window.number(param.name);
        assert_ne!(moved, params.value(param.name).as_number().unwrap(), "{name}: {label}");
        (0..20).for_each(|_| window.app().bench.engine.send(Command::Step));
        window.idle();

        let mut expected = Run::new(&scene).unwrap();
        expected.set([(param.name, moved.into())]).unwrap();
        expected.advance_steps(20).unwrap();
        for (readout, value) in expected.present_readouts().unwrap() {
            let readout = scene.lab.readouts.iter().find(|declared| declared.name == readout).unwrap();
            let text = plain(&format!("{}: {}", readout.label, readout_text(readout, &value)));
            let is_shown = readout.is_shown(&value, &window.status().snapshot.page);
            assert!(!is_shown || window.shows(&text), "{name}: {text}");
        }
    }
}

#[test]
fn dragging_the_tip_turns_the_vector_and_is_one_step_to_undo() {
    let mut window = Window::on("frames", "v=[1,0,0] phi=0");
    let tip = window.0.get_by_label("tip of v").rect().center();
    let centre = window.0.get_by_label("Input v").rect().center();
    window.drag(tip, centre - (tip.x - centre.x) * egui::Vec2::Y);
    window.click("To end");
    assert!(window.shows("exact v′: (0.00, 1.00, 0.00)") && window.shows("decoded v′: (0.00, 1.0"));
    window.press_with_command(Key::Z);
    assert!(window.shows("exact v′: (1.00, 0.00, 0.00)"));
    window.menu("Edit", "Redo");
    assert!(window.shows("exact v′: (0.00, 1.00, 0.00)"));
}

#[test]
fn undo_brings_back_a_wave_and_a_scene() {
    let mut window = Window::on("frames-rotation", "");
    window.press(Key::S);
    window.slide("φ  frame angle", 0.2);
    assert!(window.status().moving.is_empty());
    window.click("Lab");
    window.click("Attractor network");
    assert_eq!(window.status().lab.name, "attractor");
    window.press_with_command(Key::Z);
    assert!(window.number("phi") < -90.0);
    window.press_with_command(Key::Z);
    assert!(window.status().moving == ["phi"] && window.status().snapshot.step == 1);
}

#[test]
fn a_typed_value_is_taken_and_a_bad_one_is_named() {
    let mut window = Window::on("frames", "");
    window.type_into("η  damping value", "0,35");
    assert_eq!(window.number("eta"), 0.35);
    for text in ["7", "much", "nan"] {
        window.type_into("η  damping value", text);
        assert!(window.shows("eta must be a number from 0.01 to 0.99"), "{text}");
        window.click("Dismiss");
    }
    assert_eq!(window.number("eta"), 0.35);
    window.click("reset η  damping");
    assert_eq!(window.number("eta"), 0.2);
}

#[test]
fn keys_steer_playback_and_a_paused_window_asks_for_no_frames() {
    let mut window = Window::on("population", "amplitude=0.5");
    window.press(Key::S);
    window.press(Key::Comma);
    assert_eq!((window.status().snapshot.step, window.status().playback.speed), (1, Speed::Times(0.5)));
    window.press(Key::R);
    assert_eq!((window.status().snapshot.step, window.number("amplitude")), (0, 0.5));
    window.press(Key::Space);
    window.wait_until(|window| window.status().snapshot.step > 5);
    window.press(Key::D);
    assert_eq!(window.number("amplitude"), 1.0);
    window.press(Key::Space);
    window.wait_until(|window| window.app().autosave.due().is_none() && window.app().jobs.is_empty());
    window.idle();
    window.0.run();
    assert_eq!(window.0.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay, Duration::MAX);
}

#[test]
fn a_handle_and_a_3d_view_follow_the_arrow_keys() {
    let mut window = Window::on("population", "space=sphere");
    window.0.get_by_label("tip of the input").focus();
    window.idle();
    window.press(Key::ArrowUp);
    assert!(window.number("elevation") > 20.0);
    window.0.get_by_label("Activity and its vector").focus();
    window.idle();
    window.press(Key::ArrowLeft);
    assert_eq!(window.app().panels.desk.cameras["profile"].azimuth, 5.0);
}

#[test]
fn a_failed_simulation_says_so_keeps_the_scene_and_restarts() {
    let mut window = Window::on("attractor", "");
    window.type_into("η  damping value", "0.6");
    window.send(Command::Fail);
    assert!(window.shows("The simulation has stopped: internal fault: a fault made for a test"));
    window.click("Restart the simulation");
    window.wait_until(|window| window.status().snapshot.step > 0);
    assert!(window.number("eta") == 0.6 && !window.shows("has stopped"));
}

#[test]
fn random_use_never_breaks_the_window() {
    let mut window = Window::on("frames", "");
    let mut generator = random::stream(1, "window");
    let scenes = every_scene();
    for _ in 0..400 {
        let status = window.status();
        let app = window.app();
        match generator.random_range(0..10) {
            0 => app.apply(Action::Load(Box::new(scenes.choose(&mut generator).unwrap().1.clone()))),
            1 => app.bench.engine.send(Command::Seek(generator.random_range(0..=status.playback.end))),
            2 => {
                let shortcuts = [Shortcut::Undo, Shortcut::Undo, Shortcut::Redo];
                app.apply(Action::Shortcut(*shortcuts.choose(&mut generator).unwrap()));
            }
            3 => {
                app.apply(Action::Shortcut(SHORTCUTS.choose(&mut generator).unwrap().0));
                app.panels.dialog = None;
                app.panels.shows_help = false;
                app.panels.gallery = None;
                app.panels.shows_chooser = false;
                app.bench.engine.send(Command::Halt);
            }
            4 => {
                let mut place =
                    || Pos2::new(generator.random_range(250.0..1030.0), generator.random_range(70.0..620.0));
                window.drag(place(), place());
            }
            _ => {
                let param = status.lab.params.choose(&mut generator).unwrap();
                let value = random_value(param, &status.params, &mut generator);
                app.apply(Action::Change(vec![(param.name.to_owned(), value)]));
            }
        }
        // Often the next thing comes before the engine has dealt with the last.
        if generator.random() {
            window.idle()
        } else {
            window.0.step()
        }
        assert_eq!(window.app().bench.engine.failure(), None);
        assert!(!window.shows("NaN") && !window.shows("internal fault"));
    }
}
