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
