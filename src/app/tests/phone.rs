//! The window on a phone and in a hall, and the tips beside a scene.

use super::legibility::PHONE;
use super::*;

#[test]
fn a_phone_shows_one_figure_at_full_width_with_the_sliders_under_it() {
    let mut window = Window::on("population", "");
    window.resize(PHONE);
    let mut seen = Vec::new();
    for _ in 0..window.status().snapshot.figures.len() {
        let shown = window.status();
        let titles = shown.snapshot.figures.iter().map(|placed| crate::figure::plain(&placed.figure.title));
        let mut in_view = Vec::from_iter(titles.filter(|title| window.shows(&format!("Export {title}"))));
        assert_eq!(in_view.len(), 1);
        let figure = window.place(&in_view[0]);
        let slider = window.0.get_by_role_and_label(egui::Role::Slider, "β  amplitude").rect();
        assert!(figure.width() > 0.75 * PHONE.x && figure.height() > 180.0, "{figure}");
        assert!(slider.top() > figure.bottom());
        assert!(!seen.contains(&in_view[0]));
        seen.append(&mut in_view);
        window.click("Next figure");
    }
}

#[test]
fn a_presentation_has_the_title_the_equations_and_the_heads_roll() {
    let mut window = Window::on("reach-same-target", "mode=direct");
    window.app().apply(Action::Shortcut(shortcut::Shortcut::Present));
    window.idle();
    let scene = window.status().setup.clone();
    assert!(window.shows(&scene.title) && window.shows("head roll"));
    assert!(window.shows(&crate::figure::plain(scene.lab.guide.equations[0])));
}

#[test]
fn a_click_on_a_tip_plays_its_route_as_one_step_to_undo_and_does_so_again() {
    let mut window = Window::on("attractor", "");
    window.type_into("η  damping value", "0.6");
    for _ in 0..2 {
        window.0.get_by_label_contains("Show me: With").click_accesskit();
        window.wait_until(|window| window.number("h") < 0.0);
        assert_eq!([window.number("beta_v"), window.number("eta")], [0.0, 0.3]);
        window.press_with_command(Key::Z);
        assert_eq!([window.number("h"), window.number("eta")], [0.5, 0.6]);
    }
}
