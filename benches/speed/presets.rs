//! What each preset costs: to simulate, to draw, to follow a slider, and to open.

use criterion::{BatchSize, Criterion};
use popscope::{Probe, Run, Scene};

pub fn names() -> Vec<String> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/presets")).unwrap();
    let mut names: Vec<String> =
        files.map(|file| file.unwrap().path().file_stem().unwrap().to_str().unwrap().to_owned()).collect();
    names.sort();
    names
}

pub fn benchmarks(criterion: &mut Criterion) {
    for name in names() {
        let scene = Scene::load(&name).unwrap();
        // Built only if the filter picks the benchmark.
        let mut run = None;
        let mut probe = None;
        let warm_window = || {
            let mut probe = Probe::open(scene.clone());
            probe.warm_up();
            probe
        };
        criterion.bench_function(&format!("preset/second/{name}"), |bencher| {
            let run = run.get_or_insert_with(|| Run::new(&scene).unwrap());
            bencher.iter_batched_ref(
                || run.clone(),
                |run| run.advance(1.0).unwrap(),
                BatchSize::PerIteration,
            );
        });
        criterion.bench_function(&format!("preset/frame/{name}"), |bencher| {
            let probe = probe.get_or_insert_with(warm_window);
            bencher.iter(|| probe.frame());
        });
        criterion.bench_function(&format!("preset/slider/{name}"), |bencher| {
            let probe = probe.get_or_insert_with(warm_window);
            bencher.iter(|| probe.nudge());
        });
        drop(probe);
        criterion.bench_function(&format!("preset/open/{name}"), |bencher| {
            bencher.iter(|| Probe::open(scene.clone()))
        });
    }
}
