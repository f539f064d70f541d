//! Looking closer: zooming, values under the pointer, the legend, the gallery and the side panels.

use egui::{Event, MouseWheelUnit, Rect, TouchPhase};

use super::*;
use crate::app::shortcut::Shortcut;
use crate::plot::Camera;

impl Window {
    pub fn place(&self, label: &str) -> Rect {
        self.0.get_by_label(label).rect()
    }

    /// Where both axes of the gain field are at 0°. They run from −183° to 224°, to make room for the inputs.
    pub fn origin_of_field(&self) -> Pos2 {
        self.place("Gain field").lerp_inside([183.0 / 407.0, 224.0 / 407.0])
    }

    fn hover(&mut self, at: Pos2) {
        self.0.hover_at(at);
        self.idle();
    }

    fn camera(&mut self, figure: &str) -> Camera {
        self.app().panels.desk.cameras[figure].clone()
    }

    /// The number after `name` in the box beside the pointer.
    fn value(&self, name: &str) -> f64 {
        let name = format!("{name}: ");
        let node = self.0.get_all_by_label_contains(&name).next().unwrap();
        let text = node.value().unwrap();
        text.split(&name).nth(1).unwrap().split(',').next().unwrap().replace('−', "-").parse().unwrap()
    }
}

#[test]
fn the_wheel_zooms_about_the_pointer_a_drag_pans_and_the_button_fits_again() {
    const ANGLE: &str = "preferred direction (°)";
    let mut window = Window::on("population", "");
    let chart = window.place("Activity over angle");
    let at = |share: f32| chart.lerp_inside([share, 0.03]);
    window.hover(at(0.75));
    assert!((window.value(ANGLE) - 90.0).abs() < 2.0);
    let delta = vec2(0.0, 2_f32.ln() / 0.003);
    window.0.event(Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta,
        phase: TouchPhase::Move,
        source: egui::MouseWheelSource::Trackpad,
        modifiers: Modifiers::NONE,
    });
    window.0.run_steps(10);
    let chart = window.place("Activity over angle");
    assert!((window.value(ANGLE) - 90.0).abs() < 5.0);
    window.hover(at(0.25));
    assert!(window.value(ANGLE).abs() < 8.0);
    window.drag(at(0.25), at(0.75));
    window.hover(chart.lerp_inside([0.75, 0.04]));
    assert!(window.value(ANGLE).abs() < 12.0);
    window.click("Fit Activity over angle");
    assert!(window.camera("curve").is_fitted() && !window.shows("Fit Activity"));
}

#[test]
fn two_fingers_that_spread_magnify_a_chart_and_a_sideways_wheel_its_x_axis_alone() {
    let mut window = Window::on("population", "");
    let middle = window.place("Activity over angle").center();
    window.hover(middle);
    let touch = |window: &mut Window, phase: TouchPhase, apart: f32| {
        for (finger, side) in [(0, -0.5), (1, 0.5)] {
            let pos = middle + vec2(side * apart, 0.0);
            let device_id = egui::TouchDeviceId(0);
            window.0.input_mut().events.push(Event::Touch {
                device_id,
                id: egui::TouchId(finger),
                phase,
                pos,
                force: None,
            });
        }
        window.0.run_steps(2);
    };
    let spans = |window: &mut Window| {
        let pan_zoom = window.camera("curve").pan_zoom;
        [0, 1].map(|axis| pan_zoom.range(axis, [0.0, 1.0])).map(|[low, high]| (100.0 * (high - low)).round())
    };
    touch(&mut window, TouchPhase::Start, 40.0);
    touch(&mut window, TouchPhase::Move, 80.0);
    touch(&mut window, TouchPhase::End, 80.0);
    assert_eq!(spans(&mut window), [50.0, 50.0]);
    // A trackpad's pinch.
    window.0.event(Event::Zoom(2.0));
    window.0.run_steps(2);
    assert_eq!(spans(&mut window), [25.0, 25.0]);
    window.0.event(Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: vec2(0.0, 5_f32.ln() / 0.003),
        phase: TouchPhase::Move,
        source: egui::MouseWheelSource::Trackpad,
        modifiers: Modifiers::SHIFT,
    });
    window.0.run_steps(10);
    assert_eq!(spans(&mut window), [5.0, 25.0]);
}

#[test]
fn a_plotted_readout_leaves_the_charts_of_a_crowded_page_their_height() {
    let mut window = Window::on("frames-rotation", "");
    window.app().apply(Action::Shortcut(Shortcut::Present));
    window.idle();
    let lowest = |window: &Window| {
        window
            .0
            .get_all_by_role(egui::Role::Image)
            .map(|figure| figure.rect().height())
            .fold(f32::MAX, f32::min)
    };
    let before = lowest(&window);
    window.app().panels.desk.recorder.plotted.push("angle_error");
    window.idle();
    assert!(window.shows("over time") && lowest(&window) >= before.min(80.0), "{before} {}", lowest(&window));
}

#[test]
fn a_drag_that_leaves_its_handle_within_one_frame_still_moves_it() {
    let mut window = Window::on("decoding", "");
    let pos =
        window.0.get_all_by_role_and_label(egui::Role::Button, "stimulus").next().unwrap().rect().center();
    window.hover(pos);
    let press = Event::PointerButton {
        pos,
        button: egui::PointerButton::Primary,
        pressed: true,
        modifiers: Modifiers::NONE,
    };
    window.0.input_mut().events.extend([press, Event::PointerMoved(pos + vec2(30.0, 0.0))]);
    window.idle();
    window.hover(pos + vec2(60.0, 0.0));
    assert!(window.number("stimulus") > 70.0 && window.camera("tuning").is_fitted());
}

#[test]
fn the_list_of_keys_is_shown_whole() {
    let mut window = Window::on("population", "");
    window.app().apply(Action::Shortcut(Shortcut::Help));
    window.idle();
    window.0.run_steps(3);
    let dialog = window.0.ctx.memory(|memory| memory.area_rect(egui::Id::unique("help"))).unwrap();
    assert!(dialog.contains_rect(window.place("Keep a neuron, hide a series, plot a readout")));
}

#[test]
fn a_heat_map_tells_its_value_and_its_difference_from_the_pinned_run() {
    let mut window = Window::on("frames", "v=[1,0,0] phi=0");
    window.click("To end");
    window.hover(window.origin_of_field());
    assert!((window.value("rate") - 1.0).abs() < 0.03);
    window.click("Pin");
    window.type_into("v  input vector 1", "0.6");
    window.click("To end");
    window.click("Subtract the pinned run from Gain field");
    window.hover(window.origin_of_field());
    assert!((window.value("live − pinned") + 0.4).abs() < 0.03);
}

#[test]
fn charts_over_time_share_a_cursor_and_the_legend_hides_a_series() {
    let mut window = Window::on("frames", "v=[1,0,0] phi=30");
    window.click("To end");
    window.click("Over time");
    window.hover(window.place("Activity for v").lerp_inside([0.97, 0.5]));
    assert!((window.value("decoded") + 30.0).abs() < 0.6);
    window.click("series decoded");
    window.hover(window.place("Activity for v").lerp_inside([0.98, 0.5]));
    assert!(window.shows("exact: −30") && !window.shows("decoded: −"));
}

#[test]
fn a_click_plots_a_readout_and_a_rewind_takes_its_future_away() {
    let mut window = Window::on("attractor", "");
    window.click("To end");
    for step in [0, 200, 400, 600, 300] {
        window.send(Command::Seek(step));
    }
    window.0.get_by_label_contains("amplitude β: ").click();
    window.idle();
    let shown = window.status();
    let (_, figure) = window.app().panels.desk.recorder.figures(&shown.lab, &shown.snapshot).remove(0);
    let mut rows = figure.to_sheet().rows;
    rows.retain(|row| row[3].as_number().is_some());
    rows.sort_by(|a, b| a[2].as_number().partial_cmp(&b[2].as_number()).unwrap());
    rows.dedup_by(|a, b| a[2] == b[2]);
    let milliseconds = rows.iter().map(|row| (1e3 * row[2].as_number().unwrap()).round());
    assert_eq!(milliseconds.collect::<Vec<_>>(), [-300.0, -100.0, 0.0]);
    let last = &rows[2];
    assert_eq!(Some(&last[3]), shown.snapshot.reading("beta"));
    window.click("Close amplitude β over time");
    assert!(!window.shows("amplitude β over time"));
}

#[test]
fn a_sliders_menu_sets_it_swinging_as_one_step_to_undo() {
    let mut window = Window::on("attractor", "");
    window.0.get_by_role_and_label(egui::Role::Slider, "input azimuth").click_secondary();
    window.idle();
    window.click("Swing quickly");
    let wave = window.status().setup.movers[0].clone();
    assert_eq!((wave.param(), wave.end()), ("azimuth", 3.0));
    window.press_with_command(Key::Z);
    assert!(window.status().moving.is_empty());
}

#[test]
fn a_click_on_the_globe_drops_a_bump_there_as_a_cue() {
    let mut window = Window::on("attractor-directional", "");
    let globe = window.place("Where free bumps go");
    let before = window.status().params.value("drop").clone();
    let click = |window: &mut Window, pos: Pos2, times: usize| {
        window.hover(pos);
        // Within one frame, so that two are a double click.
        let button = egui::PointerButton::Primary;
        let press = |pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        window.0.input_mut().events.extend([true, false].repeat(times).into_iter().map(press));
        window.0.run_steps(60);
        window.idle();
    };
    click(&mut window, globe.center(), 2);
    click(&mut window, globe.lerp_inside([0.02, 0.02]), 1);
    assert_eq!(window.status().params.value("drop"), &before, "a double click, and one beside the globe");
    click(&mut window, globe.center(), 1);
    // The middle of the globe faces the camera, which is 22° above the equator.
    let dropped = window.status().params.value("drop").as_numbers().unwrap();
    assert!((dropped[2] - 22_f64.to_radians().sin()).abs() < 0.03, "{dropped:?}");
}

#[test]
fn a_first_start_offers_the_gallery_whose_search_finds_a_preset_with_its_picture() {
    let mut window = Window::start(None, Storage(None));
    window.click("Browse the gallery");
    assert_eq!(window.app().panels.pictures.as_ref().unwrap().len(), presets::all().len());
    window.0.event(Event::Text("ARM ellipsoids".to_owned()));
    window.idle();
    assert!(!window.shows("The published network"));
    window.click("An arm in space");
    assert!(window.status().lab.name == "sonpc" && !window.shows("New here") && !window.shows("Search the"));
}

/// The share of the window's width that the figures span.
fn figures_share(window: &mut Window) -> f32 {
    let figures = window.0.get_all_by_role(egui::Role::Image).map(|figure| figure.rect());
    let span = figures.reduce(Rect::union).unwrap().width();
    span / (window.0.ctx.content_rect().width() * window.0.ctx.zoom_factor())
}

#[test]
fn side_panels_fold_and_leave_a_presentation_three_quarters_of_the_window() {
    let mut window = Window::on("population", "");
    let usual = figures_share(&mut window);
    window.click("Fold the left panel");
    window.click("Fold the right panel");
    assert!(usual < 0.65 && figures_share(&mut window) > 0.9 && !window.shows("baseline"));
    window.menu("Lessons", "One tuned neuron");
    window.app().apply(Action::Shortcut(Shortcut::Present));
    window.idle();
    let left = window.place("Leave the lesson").left();
    let panel = window.place("Next").right() - left;
    assert!(left < 30.0 && panel < 0.2 * 1280.0, "{left} {panel}");
    assert!(["Lesion", "Pin", "input azimuth", "Not met yet"].iter().all(|label| window.shows(label)));
}
