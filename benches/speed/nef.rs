//! DeWolf's spiking networks. A step is 1 ms of model time.

use criterion::{Criterion, SamplingMode};
use nalgebra::Vector3;
use popscope::Task;
use popscope::geometry::eye_head::{Body, Linkage, Posture};
use popscope::models::nef::Mode;
use popscope::models::visuomotor::{Carry, Command, Design, Level, Theory, Transformation, Wiring};

fn command() -> Command {
    let posture = Posture { gaze_azimuth: 0.5, gaze_elevation: 0.3, ..Posture::default() };
    let linkage = Linkage::new(&Body::default(), &posture).expect("the gaze is ahead");
    Command::new(linkage, Vector3::new(10.0, 40.0, -5.0), Vector3::new(-5.0, 25.0, -20.0))
}

fn build(theory: Theory, neurons: usize) -> Transformation {
    let design = Design { theory, neurons, ..Design::default() };
    Transformation::new(design, &command(), 1, &Task::default()).expect("the design is within the limits")
}

/// Builds the tuned wiring and lets it settle. Fails if it is not active, or if its answer is wrong.
fn active(mode: Mode, neurons: usize) -> Transformation {
    let mut network = build(Theory::Ensembles(mode, Wiring::Tuned), neurons);
    network.advance(600);
    let rate = network.simulator().expect("it has ensembles").mean_rate();
    let output = network.vector(Level::SHOULDER).expect("every design has this level");
    let error = (output - command().exact(Carry::Reach, Level::SHOULDER)).norm();
    eprintln!("# popscope: {rate:.0} Hz on average, and {error:.2} cm off");
    assert!(rate > 100.0 && error < 1.0);
    network
}

pub fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("nef");
    group.sampling_mode(SamplingMode::Flat);
    group.bench_function("build/204600", |bencher| bencher.iter(|| build(Design::default().theory, 3100)));
    let mut time_steps = |name: &str, start: &dyn Fn() -> Transformation| {
        let mut network = None;
        group.bench_function(format!("100-steps/{name}"), |bencher| {
            let network = network.get_or_insert_with(start);
            bencher.iter(|| network.advance(100));
        });
    };
    // The tuned wiring has 66 ensembles.
    for neurons in [350, 1550, 3100, 15_500] {
        time_steps(&(66 * neurons).to_string(), &|| active(Mode::Spiking, neurons));
    }
    time_steps("204600-rates", &|| active(Mode::Rate, 3100));
    time_steps("gain-fields", &|| build(Theory::GainFields, 350));
}
