use criterion::Criterion;
use popscope::{Run, Scene};

pub fn benchmarks(criterion: &mut Criterion) {
    let variants = [
        ("10000 trials of 256 neurons", "poisson", 0.0, 0.0),
        ("the same with jitter", "poisson", 0.0, 3.0),
        ("the same with correlated Gaussian noise", "gaussian", 0.2, 0.0),
    ];
    for (name, noise, correlation, jitter) in variants {
        // Without a prior, the fourth decoder would only repeat the third.
        let settings = [
            ("neurons", 256.into()),
            ("prior_width", 20.0.into()),
            ("noise", noise.into()),
            ("correlation", correlation.into()),
            ("jitter", jitter.into()),
        ];
        let scene = Scene::load("decoding").unwrap().set(settings).unwrap();
        criterion.bench_function(&format!("decoding/{name}"), |bencher| {
            bencher.iter(|| {
                let mut run = Run::new(&scene).unwrap();
                run.settle().unwrap();
                run.readouts().unwrap()
            });
        });
    }
}
