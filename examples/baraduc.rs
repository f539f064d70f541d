//! From examples of a map run backwards, Hebbian learning finds its transpose and winner-take-all its
//! inverse (Baraduc & Guigon 2002, section 3.4.2).

use nalgebra::Matrix3;
use popscope::models::linear_map::{Code, Learner, Rule};
use popscope::models::population::Space;
use popscope::random;

fn main() {
    let matrix = Matrix3::new(2.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0);
    let ring = Code::even(Space::Ring, 240);
    let competitive = Rule::WinnerTakeAll { winners: 0.0, corrects_norms: true };
    for (name, rule) in [("Hebbian", Rule::HebbianInverse), ("winner-take-all", competitive)] {
        let mut learner =
            Learner::new(ring.clone(), ring.clone(), &matrix, rule, random::stream(1, "examples"));
        learner.train(20_000);
        let m = learner.network().matrix();
        println!("{name}: [[{:.2}, {:.2}], [{:.2}, {:.2}]]", m.m11, m.m12, m.m21, m.m22);
    }
}
