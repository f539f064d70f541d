//! Drawing circuits with the pointer and with the keyboard, and acting on them in their figures.

use egui::{Rect, Role};

use super::*;
use crate::scene::lesson::Lesson;

impl Window {
    fn empty_drawing() -> Self {
        let mut window = Self::on("population", "");
        window.menu("File", "Draw a new circuit");
        window.send(Command::Seek(0));
        window
    }

    fn rect_of(&self, label: &str) -> Rect {
        self.0.get_all_by_label(label).last().unwrap().rect()
    }

    /// Clicks a control with the pointer, where it is on the screen.
    fn tap(&mut self, label: &str) {
        self.0.get_all_by_label(label).last().unwrap().click();
        self.idle();
    }

    fn choose(&mut self, menu: &str, item: &str) {
        self.tap(menu);
        self.tap(item);
    }

    /// A point of a group's activity, at this share of the way along x.
    fn in_box(&self, group: &str, share: f32) -> Pos2 {
        let heading = self.rect_of(&format!("group {group}"));
        heading.left_bottom().lerp(heading.right_bottom(), share) + vec2(0.0, 30.0)
    }

    fn connect(&mut self, from: &str, to: &str) {
        self.drag(self.rect_of(&format!("arrow from {from}")).center(), self.in_box(to, 0.5));
    }

    fn poke(&mut self, group: &str, share: f32) {
        self.stroke(self.in_box(group, share - 0.04), self.in_box(group, share));
    }

    /// A drag that does not wait on its way. A held poke goes on sending changes, so the window is never idle.
    fn stroke(&mut self, from: Pos2, to: Pos2) {
        self.0.hover_at(from);
        self.0.drag_at(from);
        self.0.hover_at(from.lerp(to, 0.8));
        self.0.hover_at(to);
        self.0.drop_at(to);
        self.idle();
    }

    /// Drags the last handle with this `label` by so many points, to the right and up.
    fn drag_handle(&mut self, label: &str, [right, up]: [f32; 2]) {
        let handle = self.rect_of(label).center();
        self.drag(handle, handle + vec2(right, -up));
    }

    fn pass(&mut self, seconds: f64) {
        (0..(1000.0 * seconds) as usize).for_each(|_| self.app().bench.engine.send(Command::Step));
        self.idle();
    }
}

#[test]
fn a_bump_that_remembers_is_built_with_the_pointer_and_each_gesture_is_one_step_to_undo() {
    let mut window = Window::empty_drawing();
    window.choose("Add a group", "A ring");
    window.poke("ring", 0.75);
    window.pass(1.0);
    assert_eq!(window.status().snapshot.reading("ring_angle"), Some(&crate::Value::Undefined));

    window.connect("ring", "ring");
    let weak = window.definition();
    window.drag_handle("height of the cosine", [1.0, 26.0]);
    assert!(
        window.definition().contains("cos(dx - 0)") && window.definition() != weak,
        "{}",
        window.definition()
    );
    for (share, angle) in [(0.75, 90.0), (0.3, -72.0)] {
        window.poke("ring", share);
        window.pass(2.0);
        assert!(
            (window.reading("ring_angle") - angle).abs() < 10.0,
            "{} in {}",
            window.reading("ring_angle"),
            window.definition()
        );
    }

    let strong = window.definition();
    window.tap("Make height of term 1 a knob");
    assert!(window.shows("cosine value") && window.number("cosine") > 2.0);
    window.tap("Text");
    assert!(window.circuit_text().contains("cosine * cos(dx - 0)"));
    window.menu("Edit", "Undo");
    assert_eq!(window.definition(), strong);
    (0..3).for_each(|_| window.menu("Edit", "Undo"));
    assert_eq!(window.definition(), weak);
    window.edit_circuit("groups.ring", "groups.extra]\nspace = 'point'\n[groups.ring");
    assert!(window.shows("group extra"));
}

#[test]
fn one_knob_drives_two_rings_in_opposite_ways_and_boxes_move() {
    let mut window = Window::empty_drawing();
    window.choose("Add a group", "A ring");
    window.tap("Make level of term 1 a knob");
    window.choose("Add a group", "A ring");
    window.choose("Choose a knob for level of term 1", "−level");
    window.connect("ring", "ring2");
    let heading = window.rect_of("group ring2").center();
    window.drag(heading, heading + vec2(-60.0, -120.0));
    assert!((window.rect_of("group ring2").center() - heading - vec2(-60.0, -120.0)).length() < 6.0);
    let text = window.definition();
    assert!(
        text.contains("input = \"-level\"")
            && text.contains("from = \"ring\"\nto = \"ring2\"")
            && text.contains("place = ["),
        "{text}"
    );
}

#[test]
fn the_keyboard_alone_adds_connects_shapes_moves_renames_and_removes() {
    let mut window = Window::empty_drawing();
    let enter = |window: &mut Window, label: &str| {
        window.0.get_all_by_label(label).last().unwrap().focus();
        window.idle();
        window.press(Key::Enter);
    };
    ["Add a group", "A line", "Connect", "To line"].into_iter().for_each(|label| enter(&mut window, label));
    window.type_into("height of term 1", "7,5");
    window.0.get_by_label("width of the Gaussian").focus();
    window.idle();
    window.press(Key::ArrowRight);
    assert!(window.definition().contains("7.5 * gauss(dx - 0, 1.3)"), "{}", window.definition());
    window.type_into("width of term 1", "-1");
    assert!(window.shows("width of term 1 must be"));

    enter(&mut window, "group line");
    window.press(Key::ArrowLeft);
    window.type_into("The group's name", "field");
    assert!(
        window.definition().contains("place = [0.45, 0.6]") && window.definition().contains("to = \"field\""),
        "{}",
        window.definition()
    );
    enter(&mut window, "connection 1: field → field");
    window.press(Key::Delete);
    assert!(!window.definition().contains("connections"));
}

#[test]
fn the_poke_tool_and_a_click_in_the_phase_plane_are_cues_that_restart_forgets() {
    let mut window = Window::on("circuit-amari-memory", "");
    window.press(Key::K);
    let chart = window.0.get_by_role_and_label(Role::Image, "field").rect();
    let at = chart.left_center().lerp(chart.right_center(), 0.25);
    window.stroke(at, at + vec2(1.0, 0.0));
    window.pass(0.45);
    assert!((window.reading("centre") + 5.0).abs() < 0.3);
    assert_eq!(window.status().setup.cues.len(), 2);
    window.press(Key::R);
    assert_eq!(window.reading("field_peak"), 0.0);

    let mut window = Window::on("circuit-rhythm", "");
    window.tap("Phase plane");
    let plane = window.0.get_by_role_and_label(Role::Image, "Phase plane").rect();
    let before = window.reading("I_mean");
    window.0.drag_at(plane.center_top() + vec2(0.0, 20.0));
    window.0.drop_at(plane.center_top() + vec2(0.0, 20.0));
    window.wait_until(|window| window.shows("series from a click"));
    assert!(window.reading("I_mean") > before + 0.1);
    window.menu("Edit", "Undo");
    assert_eq!(window.reading("I_mean"), before);
}

#[test]
fn a_menu_chooses_the_knob_of_a_branch_and_outlasts_the_knob() {
    let mut window = Window::on("circuit-rhythm", "");
    let axis = |window: &mut Window| match &window.status().snapshot.figure("stability-branch").unwrap().frame
    {
        crate::figure::Frame::Chart { x, .. } => x.label.clone(),
        _ => String::new(),
    };
    window.tap("Branch");
    window.choose("knob of Fixed points", "drive");
    assert_eq!(axis(&mut window), "drive");
    window.press(Key::C);
    window.edit_circuit("drive", "push");
    assert!(axis(&mut window).starts_with("lag"));
}

#[test]
fn a_goal_is_judged_by_trials_of_the_students_own_network_where_the_step_allows_editing() {
    let text = r#"
        format = 2
        title = "Mine"
        [[step]]
        title = "Look"
        text = ""
        scene = "circuit-rhythm"
        page = "Drawing"
        [[step]]
        title = "Build"
        text = ""
        scene = "circuit-empty"
        editable = true
        [step.goal]
        text = "Make a unit fire."
        route = [{ replace = "[groups]", with = "[groups.unit]\nspace = 'point'\ninput = 2" }]
        [[step.goal.trial]]
        text = "It fires above 1.5."
        moves = [{ wait = 0.2 }]
        require = [{ readout = "unit_mean", above = 1.5 }]
    "#;
    let lesson = Lesson::parse(text, "mine.toml".as_ref()).unwrap();
    assert!(crate::experiment::check::lesson(&lesson, &crate::Task::default()).unwrap().faults.is_empty());
    let locked = Lesson::parse(&text.replace("editable = true", ""), "mine.toml".as_ref()).unwrap();
    assert!(
        crate::experiment::check::lesson(&locked, &crate::Task::default()).unwrap().faults[0]
            .to_string()
            .contains("no control for circuit")
    );

    let mut window = Window::on("population", "");
    window.app().apply(Action::BeginLesson(lesson));
    window.idle();
    assert!(window.shows("The circuit") && !window.shows("Add a group"));
    window.press(Key::PageDown);
    window.choose("Add a group", "A unit");
    window.wait_until(|window| window.shows("unit is 1.000, and should be above 1.5"));
    window.tap("Make level of term 1 a knob");
    window.type_into("level value", "1.6");
    window.wait_until(|window| window.shows("Goal met"));
}
