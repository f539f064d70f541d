//! A robot learns to point at what it sees, with learned and with fixed codes (Zhou, Dudek & Shi, Fig. 10).

use popscope::models::sonpc::{Kind, Start, Training, World};

fn main() -> popscope::Result<()> {
    let world = World::default();
    let training = Training::default();
    for (name, kind) in [("SONPC", Kind::Sonpc), ("fixed code", Kind::Fixed { width: 0.045 })] {
        let mut network = world.network(kind, [10, 10], Start::Grid, 1)?;
        let mut random = popscope::random::stream(1, "babbling");
        for _ in 0..training.iterations {
            let posture = world.babble(&mut random);
            network.learn(world.see(posture).as_slice(), posture.as_slice(), &training);
        }
        println!("{name}: MSE {:.2} degrees²", world.mse(&network).unwrap_or(f64::NAN));
    }
    Ok(())
}
