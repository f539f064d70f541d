//! Neurons whose rates drift, in designs that can and cannot tell that from tuning.

use rand::seq::SliceRandom;
use rand_distr::StandardNormal;

use super::*;
use crate::random::Generator;

/// Eight targets, twenty times each, in shuffled runs of this `length`.
fn runs(length: usize, generator: &mut Generator) -> Vec<f64> {
    let mut targets = Vec::from_iter((0..8).map(|target| TAU * f64::from(target) / 8.0));
    let round = |_| {
        targets.shuffle(generator);
        targets.iter().flat_map(|target| vec![*target; length]).collect::<Vec<_>>()
    };
    (0..20 / length).flat_map(round).collect()
}

/// A random walk of 1000 rows by steps of about 15°, rounded to so many `degrees`.
fn trace(degrees: f64, generator: &mut Generator) -> Vec<f64> {
    let walk = (0..1000).scan(0.0, |angle: &mut f64, _| {
        *angle += 15.0 * generator.sample::<f64, _>(StandardNormal);
        Some(((*angle / degrees).round() * degrees).to_radians().rem_euclid(TAU))
    });
    walk.collect()
}

/// Poisson neurons with this `depth` of tuning, whose log rates drift by 0.3 over some thirty rows.
fn drifting(directions: Vec<f64>, neurons: usize, depth: f64, generator: &mut Generator) -> Recording {
    const MEMORY: f64 = 0.97;
    let mut slow = 0.0;
    let rates = DMatrix::from_fn(directions.len(), neurons, |row, neuron| {
        let kick: f64 = generator.sample(StandardNormal);
        slow = if row == 0 { kick } else { MEMORY * slow + (1.0 - MEMORY * MEMORY).sqrt() * kick };
        let rate = 5.0 * (0.3 * slow + depth * (directions[row] - 2.4 * neuron as f64).cos()).exp();
        Poisson::new(rate).unwrap().sample(generator)
    });
    Recording::new(rates, directions).unwrap()
}

fn order_of(directions: &[f64]) -> RowOrder {
    RowOrder::of(directions, &Sectors::new(directions, 1), &Sectors::with_at_most(24, directions, 12))
}

fn tuned_share(recording: &Recording, order: &RowOrder) -> f64 {
    let qualities =
        recording.qualities(&recording.tuning(), &recording.sectors(), order, &Task::default()).unwrap();
    mean(qualities.iter().map(|quality| f64::from(quality.shape != Shape::Untuned))).unwrap()
}

#[test]
fn the_sequence_is_judged_from_the_order_of_the_rows_and_not_from_the_number_of_directions() {
    let generator = &mut random::stream(1, "designs");
    let steps = |count: u32, length: u32, period: u32| {
        Vec::from_iter((0..count).map(|row| TAU * f64::from(row / length % period) / f64::from(period)))
    };
    for (index, (directions, sequence, is_smooth)) in [
        (runs(1, generator), Sequence::Mixed, false),
        (steps(160, 1, 8), Sequence::Mixed, false),
        (Vec::from_iter((0..500).map(|_| generator.random_range(0.0..TAU))), Sequence::Mixed, false),
        (runs(2, generator), Sequence::Runs, false),
        (runs(5, generator), Sequence::Runs, false),
        (steps(160, 5, 8), Sequence::Runs, false),
        (runs(20, generator), Sequence::Confounded, false),
        (steps(300, 1, 300), Sequence::Confounded, true),
        (trace(0.01, generator), Sequence::Trace, true),
        (trace(10.0, generator), Sequence::Trace, true),
        (trace(45.0, generator), Sequence::Trace, true),
    ]
    .into_iter()
    .enumerate()
    {
        let order = order_of(&directions);
        assert_eq!((order.sequence, order.is_smooth), (sequence, is_smooth), "design {index}");
    }
}

#[test]
fn drift_does_not_pass_for_tuning_and_tuning_is_still_found() {
    let generator = &mut random::stream(1, "drift");
    for directions in [runs(5, generator), trace(0.01, generator), trace(10.0, generator)] {
        let order = order_of(&directions);
        let untuned = drifting(directions.clone(), 1000, 0.0, generator);
        // A neuron takes two tests at 1% each. Taking the rows as independent is the control, which must fail.
        let [found, control] = [&order, &RowOrder::MIXED].map(|order| tuned_share(&untuned, order));
        assert!(found < 0.04 && control > 0.04, "{found} and {control}");
        let power = tuned_share(&drifting(directions, 200, 0.8, generator), &order);
        assert!(power > 0.9, "{power}");
    }
}

#[test]
fn untuned_neurons_pass_the_threshold_of_chance_rarely_or_there_is_none() {
    let generator = &mut random::stream(1, "chance");
    let neurons = Vec::from_iter(0..10);
    let mut passes = |length: usize, depth: f64, split: Split| {
        let recording = drifting(runs(length, generator), neurons.len(), depth, generator);
        let answers = recording.classify(&neurons, split, &Task::default()).unwrap().discriminant;
        let directions = recording.directions();
        let threshold = Chance::of(&answers, directions, &order_of(directions), split, 1).threshold?;
        Some(mean_error(&answers, directions) < threshold)
    };
    assert_eq!([passes(5, 0.0, Split::Interleaved), passes(20, 0.0, Split::Blocks)], [None, None]);
    assert_eq!(passes(5, 0.8, Split::Blocks), Some(true));
    // Of 200 files, 10 ± 3 should pass.
    let false_findings = (0..200).filter(|_| passes(5, 0.0, Split::Blocks).unwrap()).count();
    assert!(false_findings <= 20, "{false_findings}");
}

#[test]
fn an_interval_covers_the_true_error_also_if_neighbouring_errors_are_alike() {
    let generator = &mut random::stream(1, "intervals");
    let directions = trace(0.01, generator);
    let mut coverage = |memory: f64, order: &RowOrder| {
        let covers = |_| {
            let mut miss: f64 = generator.sample(StandardNormal);
            let answer = |direction: &f64| {
                miss = memory * miss
                    + (1.0 - memory * memory).sqrt() * generator.sample::<f64, _>(StandardNormal);
                direction + 0.3 * miss
            };
            let [low, high] =
                error_interval(&Vec::from_iter(directions.iter().map(answer)), &directions, order);
            // The mean absolute value of a normal variable is σ √(2/π).
            f64::from((low..high).contains(&(0.3 * (2.0 / PI).sqrt())))
        };
        mean((0..500).map(covers)).unwrap()
    };
    let [independent, dependent] = [coverage(0.0, &RowOrder::MIXED), coverage(0.9, &order_of(&directions))];
    // These answers come from no training, so the allowance for that makes the second interval wider than it need be.
    assert!((0.92..0.98).contains(&independent) && dependent > 0.92, "{independent} {dependent}");
    assert!(coverage(0.9, &RowOrder::MIXED) < 0.7);
}

#[test]
fn the_interval_of_a_decoder_that_was_fitted_to_untuned_neurons_on_a_trace_covers_chance() {
    let generator = &mut random::stream(1, "fitted intervals");
    let covers = |_| {
        let recording = drifting(trace(0.01, generator)[..400].to_vec(), 8, 0.0, generator);
        let decoded = everyone(&recording, Split::Blocks).unwrap();
        let [low, high] = error_interval(
            decoded.angles(Decoder::Linear),
            recording.directions(),
            &order_of(recording.directions()),
        );
        f64::from((low..high).contains(&(PI / 2.0)))
    };
    let covered = mean((0..200).map(covers)).unwrap();
    assert!(covered > 0.9, "{covered}");
}

#[test]
fn directions_that_alternate_within_parts_of_the_recording_are_not_mixed() {
    let generator = &mut random::stream(1, "parts");
    let of = |target: fn(usize) -> usize| Vec::from_iter((0..160).map(|row| TAU * target(row) as f64 / 8.0));
    // Two halves with four directions each, pairs of opposite ones in blocks, and a reference between blocked tests.
    for directions in [
        of(|row| row * 3 % 4 + row / 80 * 4),
        of(|row| row / 40 + row % 2 * 4),
        of(|row| row % 2 * (1 + row / 23)),
    ] {
        assert_eq!(order_of(&directions).sequence, Sequence::Confounded);
    }
    let in_short_blocks = of(|row| row * 3 % 4 + row / 27 % 2 * 4);
    let order = order_of(&in_short_blocks);
    let untuned = drifting(in_short_blocks, 1000, 0.0, generator);
    let [found, control] = [&order, &RowOrder::MIXED].map(|order| tuned_share(&untuned, order));
    assert!(
        order.sequence == Sequence::Trace && found < 0.04 && control > 0.04,
        "{:?} {found} {control}",
        order.sequence
    );
    let power = tuned_share(&drifting(untuned.directions().to_vec(), 200, 0.8, generator), &order);
    assert!(power > 0.9, "{power}");

    let mut shuffled = of(|row| row % 8);
    let is_doubted = |_: &u32| {
        shuffled.shuffle(generator);
        order_of(&shuffled).sequence != Sequence::Mixed
    };
    assert!((0..1000).filter(is_doubted).count() <= 5);
}

#[test]
fn a_von_mises_fit_does_not_jump_when_a_row_crosses_the_edge_of_a_sector() {
    for rows in [100, 400] {
        let recording = noisy(rows, 60, |neuron, angle| 4.0 + neuron / 30.0 * (angle - neuron).cos());
        let peaks = |shift: f64| {
            let mut directions = recording.directions().to_vec();
            directions[..36]
                .iter_mut()
                .zip(0..)
                .for_each(|(angle, edge)| *angle = (f64::from(10 * edge + 5) + shift).to_radians());
            let supports = Supports::new(&directions, &Sectors::new(&directions, 1));
            Vec::from_iter(
                (0..60)
                    .map(|neuron| VonMises::fit(recording.rates(neuron), &supports, 1.0).unwrap().preferred),
            )
        };
        let moved =
            peaks(-1e-6).into_iter().zip(peaks(1e-6)).map(|(a, b)| angle_apart(a, b)).fold(0.0, f64::max);
        assert!(moved.to_degrees() < 0.1, "{moved}");
    }
}

#[test]
fn a_von_mises_fit_finds_a_narrow_peak_between_continuous_directions() {
    for rows in [120, 3000] {
        let directions = Vec::from_iter((0..rows).map(|row| (2.399_963 * f64::from(row)).rem_euclid(TAU)));
        let bump = |angle: f64| (30.0 * ((angle - 1.0).cos() - 1.0)).exp();
        let rates = Vec::from_iter(directions.iter().map(|angle| 2.0 + 10.0 * bump(*angle)));
        let fit =
            VonMises::fit(&rates, &Supports::new(&directions, &Sectors::new(&directions, 1)), 1.0).unwrap();
        assert!(
            (fit.preferred - 1.0).abs() < 0.003 && (bump(1.0 + 0.5 * fit.width()) - 0.5).abs() < 0.01,
            "{fit:?}"
        );
    }
}
