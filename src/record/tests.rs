use std::path::Path;

use crate::data::{Source, TablePlace};
use crate::engine::Sampling;
use crate::platform::files::{self, Draft};
use crate::scene::Wave;
use crate::testing::{chosen_labs, heap, number, parse, scene};
use crate::{Run, Scene, Task};

fn record(scene: &Scene, seconds: f64, every: f64, path: &Path) -> (Run, Source) {
    let mut run = Run::new(&Scene { time: Some(seconds), ..scene.clone() }).unwrap();
    run.record_to(path, every, &[]).unwrap();
    (run, Source::read(path, &TablePlace::default(), &Task::default()).unwrap())
}

/// An array's numbers, row after row.
fn numbers(source: &Source, name: &str) -> Vec<f64> {
    source.series(source.position(name).expect(name), true).unwrap()
}

fn circuit(text: &str) -> Scene {
    Scene::parse(&format!("format = 2\nlab = 'circuit'\n{text}"), "c.toml".as_ref()).unwrap()
}

fn decoded(path: &Path, settings: &str) -> Run {
    let scene = scene("recordings", "").set([("data", files::text_of(path).into())]).unwrap();
    Run::new(&scene.changed(&parse(settings)).unwrap()).unwrap()
}

fn vector_error(run: &Run) -> f64 {
    run.number_in("errors_vector").unwrap()
}

#[test]
fn in_every_lab_the_last_row_is_the_run_itself_and_recording_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for lab in chosen_labs() {
        let (scene, seconds) = (Scene::of(lab), lab.seconds_in(25));
        let (run, source) = record(&scene, seconds, lab.seconds_in(10), &folder.path().join("run.npz"));
        let mut plain = Run::new(&scene).unwrap();
        plain.advance(seconds).unwrap();
        assert_eq!(run.readouts(), plain.readouts(), "{}", lab.name);
        assert_eq!(numbers(&source, "time"), [0, 10, 20, 25].map(|steps| lab.seconds_in(steps)));
        for population in plain.simulation().populations().0 {
            let rates = numbers(&source, &format!("rates_{}", population.name));
            assert_eq!(rates[3 * population.neuron_count()..], population.activity(), "{}", lab.name);
        }
        for (name, value) in plain.readouts().unwrap() {
            if let Some(value) = value.as_number() {
                assert_eq!(numbers(&source, name)[3], value, "{}: {name}", lab.name);
            }
        }
    }
}

#[test]
fn every_spike_is_kept_also_where_several_fall_into_one_step() {
    let folder = tempfile::tempdir().unwrap();
    let scene = circuit(
        "dt = 0.001\n[groups.g]\nspace = 'line'\nneurons = 2\nrate = '1000 * step(x) + 100'\nspikes = true",
    );
    let (_, source) = record(&scene, 5.0, 0.5, &folder.path().join("run.npz"));
    let (times, neurons) = (numbers(&source, "spike_times_g"), numbers(&source, "spike_neurons_g"));
    assert!(times.is_sorted() && times.len() == neurons.len() && times[times.len() - 1] <= 5.0);
    for (neuron, hertz) in [(0.0, 100.0), (1.0, 1100.0)] {
        let (count, expected) =
            (neurons.iter().filter(|own| **own == neuron).count() as f64, 5.0_f64 * hertz);
        assert!((count - expected).abs() < 4.0 * expected.sqrt(), "{count} for {expected}");
    }
}

#[test]
fn the_memory_does_not_grow_with_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let peak = |seconds: f64| {
        let mut run = Run::new(&Scene { time: Some(seconds), ..scene("attractor", "") }).unwrap();
        heap::peak_of(|| run.record_to(&folder.path().join("run.npz"), 0.001, &[]).unwrap()).1
    };
    // The longer file has 12 MB more.
    let (short, long) = (peak(1.0), peak(4.0));
    assert!(long < short + 1_000_000, "{short} and {long}");
}

#[test]
fn a_recorded_ring_decodes_to_its_input_without_any_option_and_a_still_one_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.npz");
    let mut turning = scene("attractor", "neurons=32 beta_v=1.5");
    turning.add_wave(Wave::parse(&turning.params, "azimuth=-180:180:4").unwrap()).unwrap();
    let (_, source) = record(&turning, 8.0, 0.02, &path);
    assert_eq!(numbers(&source, "preferred_bump")[8], 90.0);
    let run = decoded(&path, "");
    // The bump lags behind its input, and its neurons say by how much.
    let lag = crate::statistics::mean(
        numbers(&source, "heading_error").into_iter().filter(|lag| lag.is_finite()).map(f64::abs),
    )
    .unwrap();
    assert!(lag > 3.0 && (vector_error(&run) - lag).abs() < 1.0, "{lag}, {}", vector_error(&run));
    assert!(vector_error(&decoded(&path, "activity=rates_bump direction=heading")) < 2.0);

    record(&scene("attractor", "neurons=32"), 1.0, 0.02, &path);
    let still = decoded(&path, "");
    assert!(
        vector_error(&still).is_nan()
            && format!("{:?}", (still.readouts(), still.warnings())).contains("No direction moved")
    );
}

#[test]
fn a_sheet_and_its_spikes_decode_too() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.npz");
    let scene = circuit(
        "[knobs]\nat = { value = 0, min = -180, max = 180, unit = '°' }\n[groups.g]\nspace = 'torus'\nneurons = [12, 4]\n\
         input = '40 + 40 * cos(x - at)'\nspikes = true\n[[wave]]\nparam = 'at'\nfrom = -180\nto = 180\nperiod = 3\nramp = true",
    );
    record(&scene, 9.0, 0.01, &path);
    for settings in ["", "spikes=spike_times_g"] {
        let error = vector_error(&decoded(&path, settings));
        assert!(error < 15.0, "{settings}: {error}");
    }
}

#[test]
fn what_cannot_be_recorded_is_named_and_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.npz");
    std::fs::write(&path, "old").unwrap();
    let mut scene = scene("attractor", "");
    let refusal = |scene: &Scene, names: &[&str]| {
        Run::new(scene).unwrap().record_to(&path, 0.01, names).unwrap_err().to_string()
    };
    assert!(refusal(&scene, &["bumps"]).contains("bump"));
    scene.add_cue(0.05, parse("neurons=64")).unwrap();
    assert!(refusal(&scene, &[]).contains("by 0.05 s the population bump has been rebuilt"));
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn slow_readouts_are_in_few_rows_unless_an_interval_is_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.npz");
    let measured = |every: Option<f64>| {
        let scene = scene("sonpc", "");
        let mut run = Run::new(&Scene { time: Some(scene.lab.seconds_in(200)), ..scene }).unwrap();
        let recorder = super::Recorder::new(&run, &["motor"], &path).unwrap();
        run.record_with(recorder, Sampling::every(&run, every).unwrap(), Draft::create(&path).unwrap())
            .unwrap();
        let source = Source::read(&path, &TablePlace::default(), &Task::default()).unwrap();
        let (errors, samples) = (numbers(&source, "mse"), numbers(&source, "samples"));
        assert!(samples.iter().all(|count| count.is_finite()) && source.position("rates_vision").is_none());
        assert_eq!(errors[200], number(&run, "mse"));
        errors
    };
    let (few, all) = (measured(None), measured(Some(0.01)));
    assert!(few.iter().zip(&all).all(|(few, all)| few.is_nan() || few == all));
    assert_eq!(
        [few, all].map(|errors| errors[1..].iter().filter(|error| error.is_finite()).count()),
        [40, 200]
    );
}

#[test]
fn in_every_lab_a_recording_in_memory_has_the_arrays_of_the_file() {
    let folder = tempfile::tempdir().unwrap();
    for lab in chosen_labs() {
        let (scene, seconds, every) = (Scene::of(lab), lab.seconds_in(25), lab.seconds_in(10));
        let (_, source) = record(&scene, seconds, every, &folder.path().join("run.npz"));
        let arrays = Run::new(&scene).unwrap().record(Some(seconds), Some(every), &[]).unwrap();
        assert!(
            arrays.iter().map(|(name, _)| name).eq(source.items().iter().map(|item| &item.name)),
            "{}",
            lab.name
        );
        for (name, array) in
            arrays.iter().filter(|(name, _)| source.items()[source.position(name).unwrap()].shape.is_ok())
        {
            let bits = |numbers: &[f64]| Vec::from_iter(numbers.iter().map(|number| number.to_bits()));
            assert_eq!(
                bits(array.as_numbers().unwrap()),
                bits(&numbers(&source, name)),
                "{}: {name}",
                lab.name
            );
        }
    }
}

#[test]
fn rows_count_from_where_a_recording_starts_and_the_run_keeps_its_own_end() {
    let mut run = Run::new(&scene("attractor", "").ending_at(0.5).unwrap()).unwrap();
    run.advance(0.013).unwrap();
    assert_eq!(run.record(Some(0.025), None, &[]).unwrap()[0].1, vec![0.013, 0.023, 0.033, 0.038].into());
    let refusal = run.record(Some(9000.0), Some(0.001), &[]).unwrap_err().to_string();
    assert!(refusal.contains("or record to a file") && run.time() == 0.038, "{refusal}");
    run.settle().unwrap();
    assert_eq!(run.time(), 0.5);
}
