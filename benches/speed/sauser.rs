//! Sauser & Billard's models. A step is 1 ms of model time, at τ = 10 ms.

use criterion::{BenchmarkId, Criterion};
use nalgebra::{Vector2, Vector3};
use popscope::models::attractor::{Attractor, OutputRule};
use popscope::models::gain_field::GainField;
use popscope::models::population::{Drive, Population, Space};

pub fn benchmarks(criterion: &mut Criterion) {
    // Ten times the neurons from each size to the next.
    for size in [81, 256, 810] {
        let mut field = GainField::new(size, 0.2, OutputRule::Corrected);
        criterion.bench_function(&format!("gain_field/step/{size}"), |bencher| {
            bencher.iter(|| field.step(Vector2::new(0.6, 0.8), Vector2::new(0.8, 0.6), 0.1));
        });
    }
    let drive = Drive { vector: Vector3::new(0.2, 0.1, 0.3), uniform: 0.5 };
    for neurons in [10_000, 100_000] {
        let mut population = Population::even(Space::Sphere, neurons);
        let mut attractor = Attractor::new(population.clone(), 0.3);
        criterion.bench_with_input(BenchmarkId::new("population/step", neurons), &drive, |bencher, drive| {
            bencher.iter(|| population.relax_towards(*drive, 0.1));
        });
        criterion.bench_with_input(BenchmarkId::new("attractor/step", neurons), &drive, |bencher, drive| {
            bencher.iter(|| attractor.step(*drive, 0.1));
        });
    }
}
