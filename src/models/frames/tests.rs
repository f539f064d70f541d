use nalgebra::UnitQuaternion;

use super::*;

fn run(chain: &mut Chain, vector: Vector3<f64>, motions: &[Motion], steps: usize) -> Vector3<f64> {
    (0..steps).for_each(|_| chain.step(vector, motions, 0.001));
    chain.output().vector()
}

#[test]
fn a_translation_and_a_rotation_agree_with_nalgebra() {
    let vector = Vector3::new(0.4, -0.2, 0.3);
    let shift = Vector3::new(0.1, 0.5, 0.2);
    let axis = Unit::new_normalize(Vector3::new(1.0, -2.0, 0.5));
    let motions = [Motion::Translation(shift), Motion::Rotation { axis, angle: 1.1 }];
    let mut chain = Chain::new(Sizes::spatial(400, 64), Settings::default(), &motions);
    let exact = UnitQuaternion::from_axis_angle(&axis, 1.1).inverse() * (vector + shift);
    assert!((run(&mut chain, vector, &motions, 1000) - exact).norm() < 0.01);
}

#[test]
fn silencing_the_gain_field_destroys_the_answer_and_healing_restores_it() {
    let motions = [Motion::Rotation { axis: Vector3::z_axis(), angle: 0.0 }];
    let mut chain = Chain::new(Sizes::planar(32), Settings::default(), &motions);
    let field = 64..64 + 32 * 32;
    chain.silence(&(0..chain.neuron_count()).map(|index| field.contains(&index)).collect::<Vec<_>>());
    assert!(run(&mut chain, Vector3::x(), &motions, 300).norm() < 1e-9);
    chain.silence(&[]);
    assert!((run(&mut chain, Vector3::x(), &motions, 700) - Vector3::x()).norm() < 0.03);
}
