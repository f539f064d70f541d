//! Zhang & Sejnowski: follow the view of a spinning object in the dark, from the spikes of motion cells.

use nalgebra::{Rotation3, vector};
use popscope::geometry::rigid::RigidMotion;
use popscope::models::motion::{Arrangement, Firing, MotionPopulation, ViewCells};

fn main() {
    const DT: f64 = 0.01;
    let mut generator = popscope::random::stream(1, "example");
    let population =
        MotionPopulation::new(&Arrangement::Random.cells(2000, &mut generator), Firing::default());
    let motion = RigidMotion { u: vector![0.5, 0.0, 0.2], omega: vector![0.3, 0.0, 0.4] };
    let mut views = ViewCells::new(&Rotation3::identity());

    for second in 1..=5 {
        for _ in 0..100 {
            let spikes = population.spike_counts(&motion, DT, &mut generator);
            views.step(population.most_likely(&spikes).omega, None, DT);
        }
        let exact = Rotation3::new(motion.omega * f64::from(second));
        if let Some(decoded) = views.orientation() {
            let turned = exact.angle().to_degrees();
            let error = decoded.angle_to(&exact).to_degrees();
            println!(
                "after {second} s the object has turned {turned:.0}°, and the bump is {error:.1}° from it"
            );
        }
    }
}
