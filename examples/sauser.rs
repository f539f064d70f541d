//! A gain field rotates a vector, and the error grows with η (Sauser & Billard 2005, Figs. 8 and 12).

use nalgebra::Vector3;
use popscope::models::frames::{Chain, Motion, Settings, Sizes};

fn main() {
    let vector = Vector3::new(0.6, 0.8, 0.0);
    let rotation = [Motion::Rotation { axis: Vector3::z_axis(), angle: 30_f64.to_radians() }];
    let exact = rotation[0].apply(vector);
    println!("exact    ({:.3}, {:.3})", exact.x, exact.y);
    for eta in [0.1, 0.2, 0.5, 0.9] {
        let mut chain = Chain::new(Sizes::planar(64), Settings { eta, ..Settings::default() }, &rotation);
        for _ in 0..2000 {
            chain.step(vector, &rotation, 0.001);
        }
        let decoded = chain.output().vector();
        println!("η = {eta}  ({:.3}, {:.3})  length {:.3}", decoded.x, decoded.y, decoded.norm());
    }
}
