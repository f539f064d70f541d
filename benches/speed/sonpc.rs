//! The whole training of both codes and the Hebbian map: 40,000 samples.

use criterion::Criterion;
use popscope::models::sonpc::{Kind, Start, Training, World};

pub fn benchmarks(criterion: &mut Criterion) {
    let world = World::default();
    let training = Training::default();
    for side in [10, 20] {
        criterion.bench_function(&format!("sonpc/train/{side}x{side}"), |bencher| {
            bencher.iter(|| {
                let mut network = world.network(Kind::Sonpc, [side, side], Start::Grid, 1).unwrap();
                let mut random = popscope::random::stream(1, "babbling");
                for _ in 0..training.iterations {
                    let posture = world.babble(&mut random);
                    network.learn(world.see(posture).as_slice(), posture.as_slice(), &training);
                }
                network
            });
        });
    }
}
