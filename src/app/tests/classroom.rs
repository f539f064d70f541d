use super::*;
use crate::app::shortcut::Shortcut;
use crate::engine::{Snapshot, View};

#[test]
fn presenting_shows_only_what_was_chosen_in_larger_type() {
    let mut window = Window::on("frames", "");
    window.menu("View", "Choose what to present");
    window.0.get_all_by_role_and_label(egui::Role::CheckBox, "Gain field").next().unwrap().click_accesskit();
    window.idle();
    window.click("show η  damping");
    window.click("Present these");
    assert!(window.0.ctx.zoom_factor() > 1.2 && !window.shows("Lessons"));
    assert!(window.shows("frame angle") && !window.shows("damping"));
    assert_eq!(
        window.status().snapshot.figures.iter().map(|placed| placed.name.as_str()).collect::<Vec<_>>(),
        ["field"]
    );
    window.press(Key::F5);
    assert!(window.shows("Lessons") && window.status().snapshot.figures.len() > 1);
}

#[test]
fn the_chooser_opens_at_its_final_size() {
    let mut window = Window::on("decoding", "");
    window.app().apply_all(vec![Action::Shortcut(Shortcut::ChoosePresented)]);
    window.0.run_steps(3);
    let first = window.0.get_by_label("Present these").rect();
    window.0.run_steps(20);
    assert_eq!(window.0.get_by_label("Present these").rect(), first);
}

#[test]
fn zoom_themes_help_and_enlarging_work_and_leave_the_run_alone() {
    let mut window = Window::on("population-noisy-spikes", "");
    window.click("To end");
    let readings = window.status().snapshot.readings.clone();
    window.press_with_command(Key::Plus);
    window.menu("View", "High contrast");
    assert_eq!(
        (window.0.ctx.zoom_factor(), window.0.ctx.global_style().visuals.panel_fill),
        (1.1, egui::Color32::BLACK)
    );
    window.click("Enlarge Activity over angle");
    assert_eq!(window.status().snapshot.figures.len(), 1);
    window.press(Key::F1);
    assert!(window.shows("Keyboard and mouse") && window.shows("Play or pause"));
    assert_eq!(window.status().snapshot.readings, readings);
}

#[test]
fn the_timeline_takes_the_whole_scene_back() {
    let mut window = Window::on("attractor-memory", "");
    window.click("To end");
    let last = window.status();
    window.slide("Timeline", 0.2);
    assert!((1000..3000).contains(&window.status().snapshot.step) && window.number("azimuth") == 45.0);
    window.slide("Timeline", 1.0);
    assert_eq!(window.status().snapshot.readings, last.snapshot.readings);
    window.slide("Timeline", 0.2);
    window.slide("η  damping", 0.8);
    assert_eq!(window.status().playback.end, window.status().snapshot.step);
}

#[test]
fn a_pinned_run_stays_as_a_ghost_with_its_differences() {
    let mut window = Window::on("frames", "");
    window.click("To end");
    window.click("Pin");
    window.type_into("η  damping value", "0.5");
    assert!(window.shows("η  damping:  0.200 → 0.500"));
    assert!(window.app().panels.ghost.as_ref().unwrap().figure("sum").is_some());
    window.click("Unpin");
    assert!(window.app().panels.ghost.is_none());
}

#[test]
fn neurons_can_be_inspected_lesioned_with_the_brush_and_healed() {
    let mut window = Window::on("frames", "v=[1,0,0] phi=0");
    window.click("To end");
    let origin = window.origin_of_field();
    window.0.hover_at(origin);
    window.idle();
    // The output neuron that prefers 0° on both axes.
    let neuron = window.status().snapshot.inspection.as_ref().unwrap().0;
    assert_eq!(neuron, 4 * 64 + 64 * 64);
    window.click("Lesion");
    window.drag(origin - egui::vec2(40.0, 0.0), origin + egui::vec2(40.0, 0.0));
    window.click("To end");
    let left_edge = |label| window.0.get_by_label(label).rect().left();
    assert!(left_edge("Heal") < left_edge("Lesion"), "Heal has taken the place of Lesion");
    let error = |window: &mut Window| {
        window.status().snapshot.reading("amplitude_error").unwrap().as_number().unwrap()
    };
    assert!(error(&mut window) > 0.2 && window.status().setup.params.get(labs::LESION).contains(&neuron));
    window.click("Heal");
    window.click("To end");
    assert!(error(&mut window) < 0.01);
}

#[test]
fn a_sweep_fills_in_and_a_click_loads_its_point() {
    let mut window = Window::on("frames", "");
    window.press(Key::W);
    window.click("Run the sweep");
    window.0.get_by_label("length error over damping").click();
    window.idle();
    assert!((0.4..0.6).contains(&window.number("eta")));

    window.type_into("number of seeds", "100");
    window.0.get_by_label("Run the sweep").click();
    window.wait_until(|window| window.shows("Cancel the sweep"));
    window.click("Cancel the sweep");
    assert!(window.shows("Run the sweep") && window.app().panels.notices.message.is_none());
}

#[test]
fn an_experiment_runs_from_the_labs_menu() {
    let mut window = Window::on("attractor", "");
    window.menu("Experiments", "A uniform input multiplies");
    assert!(window.shows("Fig. 3: reproduced") && window.shows("Activity for several h"));
}

#[test]
fn a_slow_figure_fills_in_while_the_window_is_paused() {
    let mut window = Window::on("ensemble", "");
    window.click("Accuracy");
    let view = View { figures: vec!["scaling".to_owned()], ..View::default() };
    let whole = crate::Run::new(&scene("ensemble", "")).unwrap().snapshot(&view).unwrap();
    let curve = |snapshot: &Snapshot| snapshot.figure("scaling").unwrap().to_sheet();
    assert_eq!(curve(&window.status().snapshot), curve(&whole));
}

#[test]
fn undo_comes_back_to_a_lessons_step_with_its_answer_and_to_a_page_with_its_ghost() {
    let mut window = Window::on("frames", "");
    window.press(Key::N);
    window.click("Pin");
    let page = window.status().snapshot.page.clone();
    window.menu("Lessons", "One tuned neuron");
    window.click("Next");
    window.click("Both that one and a weaker input at 0°");
    window.click("Lab");
    window.click("Attractor network");
    window.press_with_command(Key::Z);
    assert!(window.shows("It takes a population") && !window.shows("Pinned at"));
    window.press_with_command(Key::Z);
    window.press_with_command(Key::Z);
    assert!(window.shows("Pinned at") && window.app().panels.course.is_none());
    assert_eq!(window.status().snapshot.page, page);
}

#[test]
fn every_menu_is_in_reach_in_the_smallest_window_and_at_the_largest_zoom() {
    let mut window = Window::on("frames", "");
    for size in [SMALLEST_VIEW, launch::SMALLEST_WINDOW.into(), vec2(683.0, 350.0), vec2(800.0, 500.0)] {
        // The harness has a margin of its own.
        let size = size + Vec2::splat(16.0);
        window.0.set_size(size);
        window.idle();
        let screen = egui::Rect::from_min_size(Pos2::ZERO, size);
        let mut taken: Vec<egui::Rect> = Vec::new();
        let is_phone = window.0.query_by_label("Menu").is_some();
        let menus: &[&str] =
            if is_phone { &["Menu"] } else { &["File", "View", "Lessons", "Present", "Help", "Speed"] };
        for label in menus.iter().chain(&["Lab", "Preset", "Restart", "Timeline"]) {
            let rect = window.0.get_by_label(label).rect();
            assert!(
                screen.contains_rect(rect) && !taken.iter().any(|other| other.intersects(rect)),
                "{size}: {label}"
            );
            taken.push(rect.shrink(1.0));
        }
        if is_phone {
            window.click("Menu");
        }
        window.0.get_all_by_label_contains("View").last().unwrap().click_accesskit();
        window.idle();
        assert!(screen.contains_rect(window.0.get_by_label_contains("Zoom out").rect()), "{size}");
        window.press(Key::Escape);
        for shortcut in [shortcut::Shortcut::Help, shortcut::Shortcut::ChoosePresented] {
            window.app().apply(Action::Shortcut(shortcut));
            window.idle();
            assert!(screen.contains_rect(window.0.get_by_label("Close").rect()), "{size}: {shortcut:?}");
            window.press(Key::Escape);
        }
    }
    assert!((2.0 * Vec2::from(launch::SMALLEST_WINDOW) - vec2(1366.0, 768.0)).max_elem() < -100.0);
}
