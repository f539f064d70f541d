use super::*;
use crate::data::fixtures;

impl Window {
    fn text_of(&mut self, param: &str) -> String {
        self.status().params.value(param).as_text().unwrap().to_owned()
    }

    fn vector_error(&mut self) -> f64 {
        self.status().snapshot.reading("error_vector").unwrap().as_number().unwrap()
    }
}

#[test]
fn a_file_of_arrays_is_settled_by_clicks_and_decodes_like_its_table() {
    let mut window = Window::on("population", "");
    window.drop_file(&fixtures::path("trials.csv"));
    let expected = window.vector_error();

    window.drop_file(&fixtures::path("shapes.mat"));
    assert!(window.shows("step 1 of 4") && window.shows("Where are the neurons?"));
    window.click("trial.counts");
    assert_eq!(window.text_of("activity"), "trial.counts");
    window.click("Next");
    assert!(
        window.shows("Choose the direction") && window.shows("do not fit together yet: \"trial.counts\"")
    );
    window.click("trial.angle");
    window.click("Next");
    // A control from under More is at hand in the step that it bears on.
    assert!(window.shows("clock"));
    window.type_into("duration", "0.5");
    window.click("Next");
    assert!(window.shows("24 of 25"));
    window.click("Show the results");
    assert!(!window.shows("step 4 of 4") && window.status().snapshot.page == "Trials");
    assert!((window.vector_error() - expected).abs() < 1e-6);
    window.click("Lead me through the file");
    assert!(window.shows("step 1 of 4"));
}

#[test]
fn one_click_confirms_the_guesses_of_its_step_and_no_others() {
    let mut window = Window::on("population", "");
    window.drop_file(&fixtures::path("trials.nwb"));
    window.click("Yes, next");
    assert_eq!([window.text_of("spikes"), window.text_of("direction")], ["units/spike_times", ""]);
    window.click("Yes, next");
    assert!(window.status().snapshot.assumed.is_empty());
}

#[test]
fn a_column_is_unticked_and_ticked_again() {
    let mut window = Window::on("population", "");
    window.drop_file(&fixtures::path("trials.csv"));
    let column =
        window.status().snapshot.prompts[0].candidates.iter().rfind(|column| column.is_taken).cloned();
    for neurons in [4, 5] {
        window.click(&column.as_ref().unwrap().name);
        assert_eq!(window.status().snapshot.neuron_count, neurons);
    }
}

#[test]
fn several_arrays_are_picked_by_clicks() {
    let mut window = Window::on("population", "");
    window.drop_file(&fixtures::path("types.npz"));
    window.click("int8");
    window.click("Add uint8");
    assert_eq!(window.text_of("activity"), "int8,uint8");
    window.click("Take out int8");
    assert_eq!(window.text_of("activity"), "uint8");
}

#[test]
fn every_column_is_listed_and_keeps_the_commas_in_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wide.csv");
    let header = String::from_iter((0..150).map(|cell| format!(",\"cell {cell}, left\"")));
    let row = |row: usize| {
        format!(
            "{}{}\n",
            45 * row % 360,
            String::from_iter((0..150).map(|cell| format!(",{}", (row * row + cell) % 7)))
        )
    };
    std::fs::write(&path, format!("direction{header}\n{}", String::from_iter((0..24).map(row)))).unwrap();
    let mut window = Window::on("population", "");
    window.drop_file(&path);
    assert_eq!(window.status().snapshot.prompts[0].candidates.len(), 150);
    for (name, neurons) in [("cell 1, left", 149), ("cell 2, left", 148), ("cell 1, left", 149)] {
        window.click(name);
        assert_eq!(window.status().snapshot.neuron_count, neurons);
    }
    assert_eq!(window.text_of("activity"), "cell *,-cell 2, left");
}

#[test]
fn a_further_file_is_added_and_removed_with_the_roles_that_it_held() {
    let mut window = Window::on("population", "");
    window.drop_file(&fixtures::path("counts.npy"));
    window.click("Add a further file…");
    window.type_path(&fixtures::path("sorter/trials.csv"));
    window.click("Next");
    window.click("onset");
    assert_eq!(window.text_of("direction"), "onset");
    window.click("Remove trials.csv");
    assert_eq!(window.text_of("direction"), "");
    assert!(window.shows("Choose the direction"));
    window.click("none");
    assert_eq!(
        Vec::from_iter(window.status().snapshot.pages.iter().map(|page| page.title.clone())),
        ["File", "Geometry"]
    );
}

#[test]
fn an_export_is_named_after_the_data() {
    let mut window = Window::on("population", "");
    window.drop_file(&fixtures::path("trials.csv"));
    window.app().apply(Action::AskForPath(crate::app::purpose::Purpose::Table("fits".into())));
    window.idle();
    assert!(window.shows("trials-fits.csv"));
}
