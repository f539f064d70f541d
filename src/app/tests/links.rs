use super::*;
use crate::app::storage::Presented;

impl Window {
    /// What the File menu's `item` copies.
    pub(super) fn copied_by(&mut self, item: &str) -> String {
        self.0.get_all_by_label("File").next().unwrap().click_accesskit();
        self.idle();
        self.0.get_by_label_contains(item).click_accesskit();
        let copied = |window: &mut Self| {
            window.0.output().platform_output.commands.iter().find_map(|command| match command {
                egui::OutputCommand::CopyText(text) => Some(text.clone()),
                _ => None,
            })
        };
        self.wait_until(|window| copied(window).is_some());
        copied(self).unwrap()
    }
}

#[test]
fn a_copied_link_opens_its_scene_at_the_start_when_pasted_and_when_typed() {
    let mut window = Window::on("attractor", "");
    window.type_into("η  damping value", "0.7");
    let link = window.copied_by("Copy link");
    assert_eq!(Window::start_with(Start::at_link(&link), Storage(None)).number("eta"), 0.7);

    let mut other = Window::on("population", "");
    other.0.event(egui::Event::Paste(link));
    other.idle();
    assert_eq!(other.number("eta"), 0.7);
    other.menu("File", "Open…");
    other.type_into("Path", "https://example.org/#sonpc");
    assert!(other.status().lab.name == "sonpc" && !other.shows("Browse"));
}

#[test]
fn a_damaged_link_gives_a_message_and_the_normal_start() {
    let mut window = Window::start_with(Start::at_link("#scene=eNpL"), Storage(None));
    assert!(window.shows("The link could not be opened: it is damaged or cut short"));
    assert!(window.shows("New here?") && window.status().lab.name == FIRST_LAB);
}

#[test]
fn a_copied_embedded_view_has_its_controls_in_the_order_of_the_panel() {
    let mut window = Window::on("decoding", "");
    let controls = Some(["baseline", "stimulus"].map(str::to_owned).into());
    window.app().apply_all(vec![Action::SetPresented(Presented { figures: Vec::new(), controls })]);
    assert!(window.copied_by("Copy embedded view").contains("controls=stimulus,baseline\""));
}

#[test]
fn a_damaged_embedded_view_remembers_nothing_either() {
    for address in ["#scene=abc&embed", "#nonesuch&figures=field", "#frames&emded"] {
        let folder = tempfile::tempdir().unwrap();
        let storage = Storage(Some(folder.path().to_owned()));
        let mut window = Window::start_with(Start::at_link(address), storage);
        assert!(window.shows("The link could not be opened"));
        window.type_into("η  damping value", "0.7");
        window.app().leave().unwrap();
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0, "{address}");
    }
}

#[test]
fn an_embedded_view_shows_only_what_it_names_and_remembers_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let start = Start::at_link("#frames&figures=field,feld&controls=phi,fi");
    let mut window = Window::start_with(start, Storage(Some(folder.path().to_owned())));
    let figures: Vec<String> =
        window.status().snapshot.figures.iter().map(|placed| placed.name.clone()).collect();
    assert_eq!(figures, ["field"]);
    assert!(window.shows("unknown figure \"feld\"") && !window.shows("Lessons") && !window.shows("damping"));
    assert!(window.shows("\"fi\""));
    // The timeline is the other one.
    assert_eq!(window.0.get_all_by_role(egui::Role::Slider).count(), 2);
    window.press(Key::Escape);
    assert!(window.shows("Lessons"));
    window.app().leave().unwrap();
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
