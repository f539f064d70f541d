use std::hint::black_box;

use criterion::Criterion;
use nalgebra::{Rotation3, vector};
use popscope::geometry::rigid::RigidMotion;
use popscope::models::motion::{Arrangement, Firing, MotionPopulation, ViewCells};
use popscope::random;

const MOTION: RigidMotion = RigidMotion { u: vector![0.5, 0.0, 0.2], omega: vector![0.0, 0.0, 1.0] };

pub fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("motion");
    let mut generator = random::stream(1, "benchmark");
    // With the low baseline, a fifth of the rates are cut off and the search takes more steps.
    for (name, cells, baseline, decodes) in [
        ("1000 decodes of 1000 cells", 1000, 40.0, 1000),
        ("1000 decodes of 1000 cells, rates cut off", 1000, 5.0, 1000),
        ("10 decodes of 100000 cells", 100_000, 40.0, 10),
    ] {
        let cells = Arrangement::Random.cells(cells, &mut generator);
        let population = MotionPopulation::new(&cells, Firing { baseline, ..Firing::default() });
        let windows: Vec<_> =
            (0..decodes).map(|_| population.spike_counts(&MOTION, 0.1, &mut generator)).collect();
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                windows.iter().map(|spikes| population.most_likely(black_box(spikes)).u.x).sum::<f64>()
            });
        });
    }
    let mut views = ViewCells::new(&Rotation3::identity());
    group.bench_function("step of 2000 view cells", |bencher| {
        bencher.iter(|| views.step(black_box(MOTION.omega), None, 0.01));
    });
    group.finish();
}
