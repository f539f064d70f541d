mod bad_input;
mod classics;
mod dense;
mod drawing;
mod editing;
mod figures;
mod interventions;
mod model;
mod phases;
mod portraits;
mod stability;
mod step;

use std::path::Path;

use crate::testing::{number, parse};
use crate::{Result, Run, Scene};

/// The two lines that every circuit's file begins with.
const HEAD: &str = "format = 2\nlab = \"circuit\"\n";

fn read(body: &str) -> Result<Scene> {
    Scene::parse(&format!("{HEAD}{body}"), Path::new("c.toml"))
}

/// A run of a circuit's `body`, with `settings` as `--set` takes them, after so many `seconds`.
fn run_for(body: &str, settings: &str, seconds: f64) -> Run {
    advanced(&read(body).unwrap().changed(&parse(settings)).unwrap(), seconds)
}

fn advanced(scene: &Scene, seconds: f64) -> Run {
    let mut run = Run::new(scene).unwrap();
    run.advance(seconds).unwrap();
    run
}

fn rates(run: &Run, group: &str) -> Vec<f64> {
    run.simulation().populations().0.iter().find(|population| population.name == group).unwrap().activity()
}

/// How the connection with this number, counted from 1, is applied, as its figure says.
fn method(run: &Run, connection: usize) -> Option<String> {
    let note = run.simulation().figure(&format!("weights-{connection}"))?.note?;
    Some(note.trim_start_matches("Run as ").to_owned())
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}
