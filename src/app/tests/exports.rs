//! What is exported holds what the screen shows.

use std::fs;

use super::*;
use crate::figure::Shape;

impl Window {
    /// The bytes that this `item` of a `menu` writes to a file of this `name`.
    fn exported(&mut self, menu: &str, item: &str, name: &str) -> Vec<u8> {
        let folder = tempfile::tempdir().unwrap();
        self.menu(menu, item);
        self.type_path(&folder.path().join(name));
        fs::read(folder.path().join(name)).unwrap()
    }

    fn exported_text(&mut self, menu: &str, item: &str, name: &str) -> String {
        String::from_utf8(self.exported(menu, item, name)).unwrap()
    }
}

#[test]
fn the_difference_from_a_pinned_run_is_exported_as_the_difference() {
    let mut window = Window::on("frames", "");
    window.click("To end");
    window.click("Pin");
    let shown = window.status();
    let map = shown.snapshot.figures.iter().find(|placed| placed.figure.images().next().is_some()).unwrap();
    let title = crate::figure::plain(&map.figure.title);
    let largest_rate = |window: &mut Window| {
        let table = window.exported_text(&format!("Export {title}"), "as CSV", "map.csv");
        let rates = table.lines().filter(|row| row.starts_with("1,"));
        let rates = rates.filter_map(|row| row.split(',').nth(4)?.parse::<f64>().ok());
        rates.map(f64::abs).reduce(f64::max).unwrap()
    };
    assert!(largest_rate(&mut window) > 0.1);
    window.click(&format!("Subtract the pinned run from {title}"));
    assert!(largest_rate(&mut window) < 1e-6);
}

#[test]
fn a_page_keeps_its_warnings_and_its_plotted_readouts() {
    let mut window = Window::on("attractor", "lesion=9999");
    window.click("To end");
    let before = window.exported_text("File", "Export page…", "page.svg");
    assert!(before.contains("neurons that do not exist") && !before.contains("β over time"));
    window.0.get_by_label_contains("amplitude β: ").click();
    window.idle();
    assert!(window.exported_text("File", "Export page…", "page.svg").contains("amplitude β over time"));
}

#[test]
fn a_gif_lasts_as_long_as_the_run_does_at_the_chosen_speed() {
    let mut window = Window::on("population", "");
    (0..200).for_each(|_| window.app().bench.engine.send(Command::Step));
    window.idle();
    assert_eq!(window.status().snapshot.step, 200);
    for speed in [0.25, 1.0] {
        window.send(Command::Speed(Speed::Times(speed)));
        let bytes = window.exported("File", "Export run as GIF", "run.gif");
        let frames = gif::DecodeOptions::new().read_info(&bytes[..]).unwrap().into_iter();
        let seconds: f64 = frames.skip(1).map(|frame| 0.01 * f64::from(frame.unwrap().delay)).sum();
        assert!((seconds - window.status().snapshot.time / speed).abs() < 0.06, "{seconds} s at {speed}");
    }
}

#[test]
fn a_plotted_readout_draws_no_line_over_what_it_has_not_seen() {
    let mut window = Window::on("attractor", "");
    window.click("To end");
    window.0.get_by_label_contains("amplitude β: ").click();
    for step in (0..=600).step_by(20).chain([100]) {
        window.send(Command::Seek(step));
    }
    window.slide("input azimuth", 0.9);
    window.press_with_command(Key::Z);
    window.send(Command::Seek(600));
    let shown = window.status();
    let (_, chart) = window.app().panels.desk.recorder.figures(&shown.lab, &shown.snapshot).remove(0);
    let Shape::Line(points) = &chart.marks[0].shape else { panic!("the first mark is the line") };
    let strokes = points.windows(2).filter(|ends| ends.iter().all(|end| end.y.is_finite()));
    let longest = strokes.map(|ends| ends[1].x - ends[0].x).reduce(f64::max).unwrap();
    assert!(longest < 0.021, "{longest}");
}

#[test]
fn a_page_for_a_journal_has_the_size_that_is_typed_and_says_if_that_is_too_small() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("population", "");
    for (width, height, is_cramped) in [("180", "120", false), ("50", "30", true)] {
        window.menu("File", "Export page for a journal");
        window.type_into("width in mm", width);
        window.type_into("height in mm", height);
        let path = folder.path().join(format!("{width}.svg"));
        window.type_path(&path);
        let svg = fs::read_to_string(&path).unwrap();
        assert!(svg.contains(&format!("width=\"{width}mm\" height=\"{height}mm\"")) && svg.contains(">B<"));
        assert_eq!(window.shows("is too small"), is_cramped);
    }
}
