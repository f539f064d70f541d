//! DeWolf 2009: carries random reaches from the eye's frame to the shoulder's, and compares the theories.

use nalgebra::Vector3;
use popscope::geometry::eye_head::{Body, Linkage, Posture};
use popscope::models::nef::Mode;
use popscope::models::population::Space;
use popscope::models::visuomotor::{
    Carry, Command, Design, Fitting, Level, SumRange, Theory, Transformation, Wiring,
};
use popscope::random::{Generator, stream};
use popscope::{Result, Task};
use rand::RngExt;

/// Target and hand within 60 cm, gaze within 45° and head angles within 20°.
fn random_command(random: &mut Generator) -> Result<Command> {
    let mut angle = |limit: f64| random.random_range(-limit..limit).to_radians();
    let posture =
        Posture { gaze_azimuth: angle(45.0), gaze_elevation: angle(45.0), head: [20.0; 3].map(angle) };
    let mut place =
        || -> Vector3<f64> { Space::Sphere.random_direction(random) * 60.0 * random.random::<f64>().cbrt() };
    Ok(Command::new(Linkage::new(&Body::default(), &posture)?, place(), place()))
}

/// The mean and the largest error in centimetres, each after two seconds of a reach that holds still.
fn errors(mut network: Transformation, commands: &[Command]) -> Result<[f64; 2]> {
    let mut total = 0.0;
    let mut largest = 0.0_f64;
    for command in commands {
        network.command(command)?;
        network.advance(2000);
        let decoded = network.vector(Level::SHOULDER).unwrap_or_default();
        let error = (decoded - command.exact(Carry::Reach, Level::SHOULDER)).norm();
        total += error;
        largest = largest.max(error);
    }
    Ok([total / commands.len() as f64, largest])
}

/// The arguments are the number of seeds, and of reaches for each. A seed has a network and a lesion of its own.
fn main() -> Result<()> {
    let count = |place: usize| std::env::args().nth(place).and_then(|count| count.parse().ok()).unwrap_or(1);
    let [seeds, reaches]: [u64; 2] = [1, 2].map(|place| u64::max(count(place), 1));
    let tuned = Theory::Ensembles(Mode::Spiking, Wiring::Tuned);
    let published = Theory::Ensembles(Mode::Spiking, Wiring::Published);
    let fitting = |sums, regularization| {
        let mut fitting = Fitting::usual(Wiring::Published);
        fitting.sums = sums;
        fitting.regularization = regularization;
        fitting
    };
    for (name, theory, neurons, fitting) in [
        ("tuned", tuned, 350, Fitting::usual(Wiring::Tuned)),
        ("tuned, larger", tuned, 3100, Fitting::usual(Wiring::Tuned)),
        ("published, sums -1 to 1", published, 350, fitting(SumRange::MinusOneToOne, 0.1)),
        ("published, sums 0 to 1", published, 350, fitting(SumRange::ZeroToOne, 0.1)),
        ("gain fields", Theory::GainFields, 350, Fitting::usual(Wiring::Tuned)),
    ] {
        let design = Design { theory, neurons, ..Design::default() };
        let mut mean = 0.0;
        let mut worst = 0.0_f64;
        let mut lesioned = 0.0;
        for seed in 1..=seeds {
            let mut random = stream(seed, "reaches");
            let commands: Vec<Command> =
                (0..reaches).map(|_| random_command(&mut random)).collect::<Result<_>>()?;
            let mut network =
                Transformation::with_fitting(design, fitting, &commands[0], seed, &Task::default())?;
            let [average, largest] = errors(network.clone(), &commands)?;
            mean += average / seeds as f64;
            worst = worst.max(largest);
            network
                .silence(&(0..network.neuron_count()).map(|_| random.random_bool(0.01)).collect::<Vec<_>>());
            lesioned += errors(network, &commands)?[0] / seeds as f64;
        }
        println!(
            "{name:<24} mean error {mean:5.2} cm, worst {worst:5.2} cm, mean with 1% lesioned {lesioned:5.2} cm"
        );
    }
    Ok(())
}
