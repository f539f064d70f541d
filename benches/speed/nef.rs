//! DeWolf's spiking networks. A step is 1 ms of model time.

use criterion::{Criterion, SamplingMode};
use nalgebra::Vector3;
use popscope::Task;
use popscope::geometry::eye_head::{Body, Linkage, Posture};
use popscope::models::nef::Mode;
use popscope::models::visuomotor::{Command, Design, Theory, Transformation, Wiring};

fn build(theory: Theory, neurons: usize) -> Transformation {
    let posture = Posture { gaze_azimuth: 0.5, gaze_elevation: 0.3, ..Posture::default() };
    let linkage = Linkage::new(&Body::default(), &posture).expect("the gaze is ahead");
    let command = Command::new(linkage, Vector3::new(10.0, 40.0, -5.0), Vector3::new(-5.0, 25.0, -20.0));
    let design = Design { theory, neurons, ..Design::default() };
    Transformation::new(design, &command, 1, &Task::default()).expect("the design is within the limits")
}

pub fn benchmarks(criterion: &mut Criterion) {
    let published = Theory::Ensembles(Mode::Spiking, Wiring::Published);
    let mut group = criterion.benchmark_group("nef");
    group.sampling_mode(SamplingMode::Flat);
    group.bench_function("build/published", |bencher| bencher.iter(|| build(published, 350)));
    // The published network has 223,850 neurons and the tuned one 23,100.
    for (name, theory, neurons) in [
        ("published", published, 350),
        ("published-rates", Theory::Ensembles(Mode::Rate, Wiring::Published), 350),
        ("tuned", Design::default().theory, 350),
        ("hundred-thousand", published, 160),
        ("million", published, 1600),
        ("gain-fields", Theory::GainFields, 350),
    ] {
        let mut network = None;
        group.bench_function(format!("100-steps/{name}"), |bencher| {
            let network = network.get_or_insert_with(|| build(theory, neurons));
            bencher.iter(|| network.advance(100));
        });
    }
}
