use super::*;
use crate::models::decoding::angle_apart;

/// The rates that the decoders are applied to, each neuron's after the last one's.
fn applied_rates(session: &Session, settings: &str) -> Vec<f64> {
    let unlabelled = session.outcome(settings).unlabelled.unwrap();
    (0..unlabelled.neurons()).flat_map(|neuron| unlabelled.rates(neuron)).copied().collect()
}

fn labelled_rates(session: &Session, settings: &str) -> Vec<f64> {
    let recording = session.outcome(settings).study.unwrap().recording;
    (0..recording.neurons()).flat_map(|neuron| recording.rates(neuron)).copied().collect()
}

#[test]
fn a_copy_of_the_labelled_activity_is_pooled_and_timed_as_that_is() {
    let same = |_, value| value;
    let frames = Session::new().values("frames");
    let turned = (0..NEURONS).flat_map(|neuron| frames[neuron..].iter().step_by(NEURONS).copied()).collect();
    let session = Session::new()
        .copied("counts", "a", same)
        .copied("binned", "b", same)
        .copied("frames", "c", same)
        .copied("free", "d", same);
    let session = session.shaped("turned", &[NEURONS, TRIALS * SAMPLES], turned);
    for (settings, name) in [
        (COUNTED, "a"),
        (COUNTED, "counts"),
        ("activity=counts:5-6,counts:2 direction=angle duration=0.5", "a"),
        ("activity=binned axes=trial,neuron,time direction=angle duration=0.1 window=0.2:0.7", "b"),
        ("activity=frames direction=head duration=0.05 pool=4", "c"),
        ("activity=frames direction=head times=t bin=0.2", "turned"),
        (IN_BINS, "d"),
        ("spikes=free:2-4 direction=head times=t bin=0.2 pool=3", "d"),
        (IN_TRIALS, "trains"),
    ] {
        assert_alike(
            &applied_rates(&session, &format!("{settings} apply={name}")),
            &labelled_rates(&session, settings),
        );
    }
}

#[test]
fn decoders_from_trials_read_a_free_heading_in_bins_as_long_as_a_trial() {
    let session = Session::new();
    let heading = session
        .outcome("spikes=free direction=head times=t bin=0.5")
        .study
        .unwrap()
        .recording
        .directions()
        .to_vec();
    for settings in [format!("{IN_TRIALS} apply=free"), "activity=binned axes=trial,neuron,time direction=angle duration=0.1 window=0.2:0.7 apply=frames clock=frames=20".to_owned()] {
        let study = session.outcome(&settings).study.unwrap();
        for kind in DecoderKind::ALL {
            let answers = study.fit.applied.as_ref().unwrap().answers(kind).unwrap();
            let error = answers.iter().zip(&heading).map(|(answer, truth)| angle_apart(*answer, *truth)).sum::<f64>() / heading.len() as f64;
            assert!(answers.len() == heading.len() && error.to_degrees() < 20.0, "{settings}: {}°", error.to_degrees());
        }
    }
}

#[test]
fn one_mystery_trial_is_one_row_and_a_missing_value_keeps_its_row() {
    let (counts, binned) = (Session::new().values("counts"), Session::new().values("binned"));
    let session = Session::new().with("one", counts[..NEURONS].to_vec()).shaped(
        "bins",
        &[NEURONS, 10],
        binned[..10 * NEURONS].to_vec(),
    );
    let expected = Vec::from_iter(counts[..NEURONS].iter().map(|count| 2.0 * count));
    assert_alike(&applied_rates(&session, &format!("{COUNTED} apply=one")), &expected);
    assert_alike(
        &applied_rates(
            &session,
            "activity=binned axes=trial,neuron,time direction=angle duration=0.1 window=0.2:0.7 apply=bins",
        ),
        &expected,
    );

    let gapped =
        session.copied("counts", "gapped", |at, count| if at == NEURONS + 2 { f64::NAN } else { count });
    let fit = gapped.outcome(&format!("{COUNTED} apply=gapped")).study.unwrap().fit;
    let answers = fit.applied.as_ref().unwrap().answers(DecoderKind::Bayes).unwrap();
    assert_eq!(Vec::from_iter((0..answers.len()).filter(|row| answers[*row].is_nan())), [1]);
    assert_eq!(answers.len(), TRIALS);
}

#[test]
fn other_neurons_are_refused() {
    let mut session = Session::new().shaped("five", &[30, 5], vec![1.0; 150]);
    session.lists.insert("fewer".to_owned(), session.lists["free"][..5].to_vec());
    let refusal = session.import(&format!("{COUNTED} apply=five")).err().unwrap();
    assert!(
        refusal.to_string().contains("\"five\" has the size 30 × 5, but the decoders know 6 neurons"),
        "{refusal}"
    );
    let refusal = session.import(&format!("{IN_BINS} apply=fewer")).err().unwrap();
    assert!(refusal.to_string().contains("has 5 neurons, but the decoders know 6"), "{refusal}");
}

#[test]
fn applied_activity_is_checked_too_and_a_value_below_zero_is_refused() {
    let session =
        Session::new()
            .copied("counts", "rates", |_, count| count)
            .copied("counts", "below", |_, count| count - 1.0);
    let warnings = messages(&session.import(&format!("{COUNTED} apply=rates")).unwrap());
    assert!(warnings.starts_with("Of the activity to decode: \"rates\" is named like a rate"), "{warnings}");
    let refusal = session.import(&format!("{COUNTED} apply=below")).err().unwrap().to_string();
    assert!(refusal.contains("apply: ") && refusal.contains("never negative"), "{refusal}");
}

#[test]
fn applied_spikes_find_their_ids_and_their_window() {
    let mut session = Session::new();
    let trains = session.lists["free"].clone();
    let ids = Vec::from_iter(
        trains.iter().enumerate().flat_map(|(neuron, train)| vec![10.0 * neuron as f64; train.len()]),
    );
    session = session.with("wake_times", trains.concat()).with("wake_ids", ids.clone());
    session = session
        .with("sleep_times", trains.concat().into_iter().rev())
        .with("sleep_ids", ids.into_iter().rev());
    let settings = "spikes=wake_times neuron_id=wake_ids direction=head times=t bin=0.2 apply=sleep_times";
    assert_alike(&applied_rates(&session, settings), &labelled_rates(&session, IN_BINS));
    assert_alike(
        &applied_rates(&session, &format!("{IN_TRIALS} apply=counts")),
        &labelled_rates(&session, COUNTED),
    );

    let (train, onsets) = (session.lists["trains"][0].clone(), session.values("onset"));
    let of_trial = |onset: &f64| {
        Vec::from_iter(train.iter().map(|time| time - onset).filter(|time| (-0.5..1.0).contains(time)))
    };
    session.lists.insert("own".to_owned(), onsets.iter().map(of_trial).collect());
    let session = session.with("mystery", of_trial(&onsets[3]));
    let rates = applied_rates(&session, "spikes=own axes=trial direction=angle window=0:0.5 apply=mystery");
    assert_alike(&rates, &[2.0 * session.values("counts")[3 * NEURONS]]);
}
