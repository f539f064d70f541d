//! The steps of circuits that users write, and what it costs to move their knobs.

use criterion::Criterion;
use popscope::{Run, Scene};

use crate::presets;

/// The steps in one iteration, which `peers/circuits.py` divides by. They take in a run's own records and checks.
const STEPS: f64 = 100.0;

fn run_of(body: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("circuit.toml");
    std::fs::write(&path, format!("format = 2\nlab = 'circuit'\n{body}")).unwrap();
    Run::new(&Scene::open(&path).unwrap()).unwrap()
}

/// A bump under divisive inhibition, on a ring or a torus with so many `neurons` along each axis.
fn bump(space: &str, neurons: usize) -> String {
    let gain = if space == "ring" { 20 } else { 200 };
    format!(
        "[groups.bump]\nspace = '{space}'\nneurons = {neurons}\nstart = '5 * gauss(x, 0.7) * gauss(y, 0.7)'\n\
         rate = 'max(u, 0)^2 / (1 + 5 * mean(max(u, 0)^2))'\n\
         [[connections]]\nfrom = 'bump'\nto = 'bump'\nweight = '{gain} * gauss(d, 0.5)'"
    )
}

const RANDOM: &str = "[groups.pool]\nspace = 'line'\nneurons = 2000\nrate = 'tanh(u)'\nstart = 'normal()'\n\
                      [[connections]]\nfrom = 'pool'\nto = 'pool'\nweight = '1.5 * sqrt(N) * normal()'";

pub fn benchmarks(criterion: &mut Criterion) {
    let sizes = [("ring", 512), ("ring", 5120), ("ring", 51_200), ("torus", 128), ("torus", 400)];
    let bumps = sizes.map(|(space, neurons)| (format!("{space}/{neurons}"), bump(space, neurons)));
    for (name, body) in bumps.into_iter().chain([("dense/2000".to_owned(), RANDOM.to_owned())]) {
        // Built only if the filter picks the benchmark.
        let mut run = None;
        criterion.bench_function(&format!("circuit/100_steps/{name}"), |bencher| {
            let run = run.get_or_insert_with(|| run_of(&body));
            bencher.iter(|| run.advance(STEPS * 0.001).unwrap());
            assert_eq!(run.warnings(), [""; 0]);
        });
    }
    for name in presets::names().iter().filter(|name| name.starts_with("circuit-")) {
        criterion.bench_function(&format!("circuit/all_knobs/{name}"), |bencher| {
            let mut run = Run::new(&Scene::load(name).unwrap()).unwrap();
            let knobs = run.params().into_iter().filter(|(name, _)| !name.starts_with("lesion"));
            let knobs: Vec<_> = knobs.map(|(name, value)| (name, value.as_number().unwrap())).collect();
            // No knob of a preset has a limit between its value and zero, or ends at zero from below.
            let inwards = |value: f64| if value > 0.0 { -1.0 } else { 1.0 };
            let mut shifts = [0.0, 0.001].into_iter().cycle();
            bencher.iter(|| {
                let shift = shifts.next().unwrap();
                run.set(knobs.iter().map(|(name, value)| (*name, (value + shift * inwards(*value)).into())))
                    .unwrap();
                run.advance(0.001).unwrap();
            });
        });
    }
}
