use super::*;
use crate::statistics::mean;

/// Poisson neurons whose rates all share a gain that has this standard `deviation`, in rows of 0.2 and 0.6 s in turn.
fn with_shared_gain(rows: usize, deviation: f64, direction: impl Fn(usize) -> f64) -> Recording {
    let mut generator = random::stream(2, "variability test");
    let gains =
        Vec::from_iter((0..rows).map(|_| if generator.random() { 1.0 + deviation } else { 1.0 - deviation }));
    let durations = Vec::from_iter((0..rows).map(|row| if row / 8 % 2 == 0 { 0.2 } else { 0.6 }));
    let rates = DMatrix::from_fn(rows, 24, |row, neuron| {
        let rate = 2.0 + 80.0 * (4.0 * ((direction(row) - TAU * neuron as f64 / 24.0).cos() - 1.0)).exp();
        Poisson::new(gains[row] * rate * durations[row]).unwrap().sample(&mut generator) / durations[row]
    });
    Recording { durations, ..Recording::new(rates, (0..rows).map(direction).collect()).unwrap() }
}

/// The mean Fano factor, and the mean correlation of neighbours in preference.
fn noise_of(recording: &Recording) -> [f64; 2] {
    let model = NoiseModel::of(recording);
    let correlations = model.correlations(&Vec::from_iter(0..24), &Task::default()).unwrap();
    [
        mean((0..24).filter_map(|neuron| model.fano_factor(neuron))),
        mean((0..24).map(|neuron| correlations[(neuron, (neuron + 1) % 24)])),
    ]
    .map(Option::unwrap)
}

#[test]
fn independent_poisson_neurons_show_no_excess_and_no_correlation_however_sharp_their_tuning() {
    let directions: [fn(usize) -> f64; 2] =
        [|row| TAU * (row % 8) as f64 / 8.0, |row| (2.399 * row as f64) % TAU];
    for direction in directions {
        // The standard errors are about 0.007 and 0.005.
        let [fano, correlation] = noise_of(&with_shared_gain(2000, 0.0, direction));
        assert!((fano - 1.0).abs() < 0.025 && correlation.abs() < 0.015, "{fano} {correlation}");

        // A gain of variance σ² gives a count with the mean m the Fano factor 1 + σ² m.
        let recording = with_shared_gain(2000, 0.4, direction);
        let count = 0.4 * mean(recording.rates.iter().copied()).unwrap();
        let [fano, correlation] = noise_of(&recording);
        assert!(
            (fano / (1.0 + 0.16 * count) - 1.0).abs() < 0.05 && correlation > 0.25,
            "{fano} {correlation}"
        );
    }
}

#[test]
fn the_fano_factor_is_the_variance_over_the_mean_and_needs_counts() {
    let counts = [1.0, 4.0, 0.0, 3.0, 4.0, 0.0, 2.0, 4.0, 0.0, 6.0, 8.0, 0.0];
    let recording = |scale: f64| {
        Recording::new(
            DMatrix::from_fn(12, 1, |row, _| scale * counts[row]),
            (0..12).map(|row| f64::from(row % 3)).collect(),
        )
        .unwrap()
    };
    // The first direction has the mean 3 and the variance 14/3, the second 5 and 4, and the third is silent.
    assert!(
        (NoiseModel::of(&recording(1.0)).fano_factor(0).unwrap() - 0.5 * (14.0 / 9.0 + 0.8)).abs() < 1e-12
    );
    assert_eq!(NoiseModel::of(&recording(0.3)).fano_factor(0), None);
}

#[test]
fn the_components_are_those_of_a_singular_value_decomposition() {
    for (rows, neurons) in [(60, 9), (12, 30)] {
        let recording =
            noisy(rows, neurons, |neuron, direction| cosine_rate(neuron + 1.0, direction).max(0.5));
        let rates = Vec::from_iter((0..neurons).map(|neuron| recording.rates(neuron)));
        let components =
            PrincipalComponents::of(&rates, &Vec::from_iter(0..rows), false, &Task::default()).unwrap();
        let mut scaled = recording.rates.map(f64::sqrt);
        for mut own in scaled.column_iter_mut() {
            let (level, deviation) = (own.mean(), own.variance().sqrt());
            own.apply(|value| *value = (*value - level) / deviation);
        }
        let svd = scaled.clone().svd(true, false);
        for component in 0..3 {
            let value = svd.singular_values[component];
            assert!((components.shares[component] - value * value / scaled.norm_squared()).abs() < 1e-9);
            let scores = DVector::from_fn(rows, |row, _| components.project(&rates, row)[component]);
            let expected = svd.u.as_ref().unwrap().column(component) * value;
            assert!((&scores - &expected).norm().min((scores + expected).norm()) < 1e-7);
        }
    }
}

#[test]
fn a_ring_of_neurons_shows_as_a_ring_in_the_order_of_its_directions() {
    let recording = with_shared_gain(500, 0.0, |row| (2.399 * row as f64) % TAU);
    let rates = Vec::from_iter((0..24).map(|neuron| recording.rates(neuron)));
    let components =
        PrincipalComponents::of(&rates, &Vec::from_iter(0..500), false, &Task::default()).unwrap();
    let agreement = |sense: f64| {
        let turn = |row: usize| {
            let [x, y, _] = components.project(&rates, row);
            unit(y.atan2(x) - sense * recording.directions[row])
        };
        (0..500).map(turn).sum::<Vector2<f64>>().norm() / 500.0
    };
    assert!(agreement(1.0).max(agreement(-1.0)) > 0.98);
}

#[test]
fn applied_decoders_are_those_of_their_definitions_and_the_posterior_is_poisson() {
    let mut recording = noisy(64, 7, cosine_rate);
    let bins = Bins {
        counts: recording.rates.as_slice().to_vec(),
        vectors: Vec::new(),
        durations: vec![1.0; 64],
        is_signed: false,
    };
    let unlabelled = bins.unlabelled(1, &Timeline::Unknown).unwrap();
    let neurons = Vec::from_iter(0..7);
    let applied = Applied::of(&recording, &neurons, &unlabelled, &Task::default()).unwrap();
    for row in [0, 17, 63] {
        for (kind, expected) in
            DecoderKind::ALL.into_iter().zip(by_definition(&recording, &Vec::from_iter(0..64), row))
        {
            assert!(angle_apart(applied.answers(kind).unwrap()[row], expected) < 1e-9);
        }
    }

    recording = Recording::new(recording.rates, (0..64).map(|row| f64::from(row % 4)).collect()).unwrap();
    let applied = Applied::of(&recording, &neurons, &unlabelled, &Task::default()).unwrap();
    let rates = Vec::from_iter(neurons.iter().map(|neuron| unlabelled.rates(*neuron)));
    let posterior = applied.posterior(DecoderKind::Bayes, &rates, &[5]).unwrap();
    let likelihood = |target: usize| {
        let expected = |own: &&[f64]| mean(own[target..].iter().step_by(4).copied()).unwrap().max(0.1);
        rates.iter().map(|own| expected(own).powf(own[5]) * (-expected(own)).exp()).product::<f64>()
    };
    for target in 0..4 {
        assert!(
            (posterior.probabilities[(target, 0)] - likelihood(target) / (0..4).map(likelihood).sum::<f64>())
                .abs()
                < 1e-9
        );
    }
}
