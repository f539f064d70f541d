//! Reading and decoding recordings.

use std::fmt::Write;
use std::path::PathBuf;

use criterion::Criterion;
use popscope::{Run, Scene, Value};

pub fn benchmarks(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().unwrap();
    let mut measure = |name: &str, path: PathBuf, settings: &[(&str, Value)]| {
        let settings = settings.iter().cloned().chain([("data", path.to_str().unwrap().into())]);
        let scene = Scene::load("recordings").unwrap().set(settings).unwrap();
        criterion.bench_function(name, |bencher| bencher.iter(|| Run::new(&scene).unwrap()));
    };
    for rows in [5_000, 50_000] {
        let mut text = (1..=50).fold("direction".to_owned(), |header, neuron| format!("{header},n{neuron}"));
        for row in 0..rows {
            let degrees = row * 37 % 360;
            write!(text, "\n{degrees}").unwrap();
            for neuron in 0..50 {
                let rate = 6.0 + 4.0 * f64::from(degrees - 7 * neuron).to_radians().cos();
                write!(text, ",{}", rate as i32 + (row * 7 + neuron * row / 3) % 4).unwrap();
            }
        }
        let path = folder.path().join(format!("{rows}.csv"));
        std::fs::write(&path, text).unwrap();
        measure(&format!("recordings/csv/{rows}"), path, &[]);
    }
    if let Some(data) = std::env::var_os("POPSCOPE_DATA") {
        let settings = [
            ("activity", "spikes".into()),
            ("direction", "vel".into()),
            ("duration", 0.05.into()),
            ("pool", 4.into()),
            ("min_speed", 5.into()),
        ];
        measure("recordings/s1", PathBuf::from(data).join("s1_data.mat"), &settings);
    }
}
