//! DeWolf 2009: carries random reaches from the eye's frame to the shoulder's, and compares the theories.

use nalgebra::Vector3;
use popscope::geometry::eye_head::{Body, Linkage, Posture};
use popscope::models::nef::Mode;
use popscope::models::population::Space;
use popscope::models::visuomotor::{Carry, Command, Design, Level, Theory, Transformation, Wiring};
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

fn main() -> Result<()> {
    let mut random = stream(1, "reaches");
    let commands: Vec<Command> = (0..20).map(|_| random_command(&mut random)).collect::<Result<_>>()?;
    let spiking = |wiring| Theory::Ensembles(Mode::Spiking, wiring);
    for (name, theory, neurons) in [
        ("tuned", spiking(Wiring::Tuned), 350),
        ("tuned, larger", spiking(Wiring::Tuned), 3100),
        ("published", spiking(Wiring::Published), 350),
        ("gain fields", Theory::GainFields, 350),
    ] {
        for carry in [Carry::Reach, Carry::Target] {
            let design = Design { theory, neurons, carry, ..Design::default() };
            let mut network = Transformation::new(design, &commands[0], 1, &Task::default())?;
            let mut total = 0.0;
            for command in &commands {
                network.command(command)?;
                network.advance(1000);
                let decoded = network.vector(Level::SHOULDER).unwrap_or_default();
                total += (decoded - command.exact(carry, Level::SHOULDER)).norm();
            }
            let count = network.neuron_count();
            let error = total / commands.len() as f64;
            println!("{name:<14} {count:>7} neurons, {carry:?}: mean error {error:.2} cm");
        }
    }
    Ok(())
}
