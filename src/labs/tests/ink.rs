//! Only what comes from neurons wears the network's ink.

use std::collections::BTreeSet;

use super::under_test;
use crate::engine::View;
use crate::figure::{Figure, Ink, Mark, Shape};
use crate::testing::{brisk_snapshot, every_scene, is_chosen, parse, scene};
use crate::{Run, Scene, Value};

/// Modes that no preset opens.
const OTHER_MODES: [(&str, &str); 10] = [
    ("population", "space=sphere baseline=0.5"),
    ("linear-map", "tuning=circular-normal"),
    ("linear-map", "method=winner-take-all"),
    ("sonpc", "code=som"),
    ("ensemble", "mode=rate function=cos"),
    ("ensemble", "mode=direct"),
    ("reach", "mode=direct"),
    ("reach", "mode=rate carry=target"),
    ("reach", "mode=gain-field carry=target"),
    ("reach", "wiring=published carry=target neurons=30 sum_range=minus-one-to-one"),
];

fn wears_the_ink(mark: &Mark) -> bool {
    mark.ink == Ink::Network || mark.inks.contains(&Ink::Network)
}

fn is_blank(mark: &Mark) -> bool {
    matches!(&mark.shape, Shape::Dots { points, .. } if points.is_empty())
}

/// Every figure, and every value in the network's ink under the place where it is shown.
fn inked_values(scene: &Scene) -> BTreeSet<(String, String)> {
    let mut run = Run::new(scene).unwrap();
    run.advance(1.5).unwrap();
    let figures = run.figure_names().into_iter().map(str::to_owned).collect();
    let snapshot = brisk_snapshot(&run, &View { figures, focus: Some(0), ..View::default() }).unwrap();
    let mut values = BTreeSet::new();
    let figures = snapshot.figures.iter().map(|placed| (placed.name.as_str(), &placed.figure));
    for (name, Figure { marks, .. }) in figures {
        for mark in marks.iter().filter(|mark| wears_the_ink(mark) && !is_blank(mark)) {
            values.insert((format!("figure {name}, {:?}", mark.label), format!("{:?}", mark.shape)));
        }
    }
    // Without neurons, the window shows no readout in the network's ink.
    let inked = run
        .lab()
        .readouts
        .iter()
        .filter(|readout| readout.ink == Some(Ink::Network) && snapshot.neuron_count > 0);
    for readout in inked {
        let value = snapshot.reading(readout.name).filter(|value| **value != Value::Undefined);
        values.extend(value.map(|value| (format!("readout {}", readout.name), value.to_string())));
    }
    values
}

#[test]
fn with_every_neuron_silenced_nothing_in_the_networks_ink_keeps_its_value() {
    let mut scenes = every_scene();
    // Its last stages are silent without any lesion, which is what it is there to show.
    scenes.retain(|(name, _)| *name != "reach-published-fading");
    scenes.extend(OTHER_MODES.map(|(lab, settings)| (settings, scene(lab, settings))));
    scenes.retain(|(_, scene)| is_chosen(&scene.lab));
    let least = if crate::labs::all().iter().all(|lab| is_chosen(lab)) { 300 } else { scenes.len() };
    scenes.extend(under_test().last().map(|example| (example.name, Scene::of(example))));
    let mut kept = Vec::new();
    let mut compared = 0;
    for (name, scene) in scenes {
        let healthy = inked_values(&scene);
        let silenced = inked_values(&scene.changed(&parse("lesion_fraction=1")).unwrap());
        kept.extend(healthy.intersection(&silenced).map(|(place, _)| format!("{name}: {place}")));
        compared += healthy.len();
    }
    assert!(kept.is_empty() && compared > least, "of {compared}: {kept:#?}");
}
