//! Each model's step and each lab's frame. `compare.py` sets some of them beside their peers.

mod circuit;
mod decoding;
mod linear_map;
mod motion;
mod nef;
mod presets;
mod recordings;
mod sauser;
mod sonpc;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};

criterion_group! {
    name = speed;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    targets = sauser::benchmarks, sonpc::benchmarks, nef::benchmarks, linear_map::benchmarks, motion::benchmarks,
        recordings::benchmarks, decoding::benchmarks, circuit::benchmarks, presets::benchmarks
}
criterion_main!(speed);
