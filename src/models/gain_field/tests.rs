use nalgebra::Vector3;
use rand::RngExt;

use super::*;
use crate::models::attractor::Attractor;
use crate::models::population::{Drive, Population};

#[test]
fn output_lengths_match_the_reference_table() {
    for (rule, lengths) in [
        (OutputRule::Published, [1.128, 1.259, 1.665, 2.287]),
        (OutputRule::Corrected, [1.001, 1.006, 1.039, 1.176]),
    ] {
        for (eta, expected) in [0.1, 0.2, 0.5, 0.9].into_iter().zip(lengths) {
            let mut field = GainField::new(64, eta, rule);
            let vector = Vector2::new(0.6, 0.8);
            let angle = Vector2::new(0.8, 0.6);
            let output = (0..600).map(|_| field.step(vector, angle, 0.5)).last().unwrap();
            assert!((output.norm() - expected).abs() < 0.005, "{rule:?}, η = {eta}: {}", output.norm());
            assert!(output.angle(&Vector2::new(0.96, 0.28)).to_degrees() < 0.3);
        }
    }
}

/// Each column as an attractor of its own in double precision, read out by the dense weights of eq. 22.
#[test]
fn the_field_equals_separate_attractors_also_with_lesions() {
    const SIZE: usize = 21;
    let vector = Vector2::new(-0.3, 0.7);
    let angle = Vector2::new(0.5, -0.9);
    let rule = OutputRule::Published;
    for period in [usize::MAX, 7] {
        let silenced: Vec<bool> = (1..=2 * SIZE * SIZE).map(|index| index % period == 0).collect();
        let mut field = GainField::new(SIZE, 0.3, rule);
        field.silence(&silenced);
        let output = (0..40).map(|_| field.step(vector, angle, 0.1)).last().unwrap();
        let mut expected = Vector2::zeros();
        for s in 0..SIZE {
            let mut column = Attractor::new(Population::even(Space::Ring, SIZE), 0.3);
            column.population_mut().silence(&silenced[s * SIZE..]);
            let uniform = column.population().directions()[s].xy().dot(&vector);
            let drive = Drive { vector: Vector3::new(angle.x, angle.y, 0.0), uniform };
            (0..40).for_each(|_| column.step(drive, 0.1));
            for (r, rate) in column.output_rates(drive, rule).enumerate() {
                let rate = if silenced[(SIZE + s) * SIZE + r] { 0.0 } else { rate };
                assert!((field.output_rate(s, r) - rate).abs() < 1e-5);
                let turn = TAU * (s as f64 - r as f64) / SIZE as f64;
                expected += rate * Vector2::new(turn.cos(), turn.sin()) * (4.0 / SIZE as f64).powi(2);
            }
        }
        assert!(expected.norm() > 0.1 && (output - expected).norm() < 1e-5, "{output} {expected}");
    }
}

/// Rings this large skip their silent arc. The sum over every neuron must not tell, whatever the inputs do.
#[test]
fn the_output_is_the_sum_over_all_neurons_while_inputs_jump() {
    let mut random = crate::random::stream(1, "jumps");
    for (size, rule) in
        [(170, OutputRule::Corrected), (170, OutputRule::Published), (192, OutputRule::Corrected)]
    {
        let mut field = GainField::new(size, 0.2, rule);
        let directions = Arc::clone(&field.directions);
        for _ in 0..40 {
            let mut input = || random.random_range(0.0..1.5) * unit(random.random_range(0.0..TAU));
            let (vector, angle) = (input(), input());
            let steps = random.random_range(1..20);
            let output = (0..steps).map(|_| field.step(vector, angle, 0.5)).last().unwrap();
            let mut expected = Vector2::zeros();
            for s in 0..size {
                let recurrent: Vector2<f64> =
                    (0..size).map(|r| field.recurrent_rate(s, r) * directions[r]).sum();
                assert!(
                    (field.columns[s].summed - recurrent).norm() < 1e-5 * size as f64,
                    "column {s} of {size}"
                );
                let turned = |r: usize| field.output_rate(s, r) * directions[(size + s - r) % size];
                expected += (0..size).map(turned).sum::<Vector2<f64>>() * (4.0 / size as f64).powi(2);
            }
            assert!((output - expected).norm() < 1e-5, "{size}, {rule:?}: {output} {expected}");
        }
    }
}

#[test]
fn settling_to_two_per_cent_takes_the_reference_number_of_time_constants() {
    for (eta, reference) in [(0.1, 40.0), (0.2, 24.0), (0.5, 13.0)] {
        let mut field = GainField::new(64, eta, OutputRule::Corrected);
        let outputs: Vec<_> =
            (0..1500).map(|_| field.step(Vector2::x(), Vector2::new(0.8, 0.6), 0.1)).collect();
        let last = outputs[1499];
        let steps = outputs.iter().rposition(|output| (output - last).norm() > 0.02 * last.norm()).unwrap();
        let time_constants = steps as f64 / 10.0;
        assert!((time_constants / reference - 1.0).abs() < 0.2, "η = {eta}: {time_constants} τ");
    }
}
