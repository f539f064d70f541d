//! Baraduc & Guigon's analytic map, which is O(n) with cosine tuning.

use criterion::Criterion;
use nalgebra::{Matrix3, Vector3};
use popscope::models::linear_map::{Code, Network};
use popscope::models::population::Space;

pub fn benchmarks(criterion: &mut Criterion) {
    let matrix = Matrix3::new(2.0, 1.0, 0.0, 0.0, 1.0, 0.5, 0.0, 0.0, 1.0);
    for neurons in [10_000, 100_000] {
        let code = Code::even(Space::Sphere, neurons);
        let build = || Network::new(code.clone(), code.clone(), &matrix);
        criterion.bench_function(&format!("linear_map/build/{neurons}"), |bencher| bencher.iter(build));
        let network = build();
        criterion.bench_function(&format!("linear_map/respond/{neurons}"), |bencher| {
            bencher.iter(|| network.respond(&Vector3::x()))
        });
    }
}
