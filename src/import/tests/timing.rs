use super::*;

fn in_ms(_: usize, seconds: f64) -> f64 {
    1000.0 * seconds
}

#[test]
fn each_array_has_its_own_clock() {
    let session =
        Session::new().copied("trains", "slow", in_ms).copied("onset", "ticks", |_, onset| 30_000.0 * onset);
    let session = session.copied("onset", "onset_ms", in_ms).copied("onset", "wrong_ms", |_, onset| onset);
    let session = session.copied("onset", "intervals/flash_250_ms/start_time", |_, onset| onset);
    for settings in [
        "spikes=slow onset=onset clock=slow=ms",
        "spikes=slow onset=ticks clock=ms,ticks=30000",
        "spikes=trains onset=onset_ms",
        "spikes=trains onset=wrong_ms clock=wrong_ms=s",
        "spikes=trains onset=start_time",
    ] {
        assert_alike(
            &session.rates(&format!("{settings} direction=angle window=0:0.5")),
            &session.rates(COUNTED),
        );
    }
}

#[test]
fn the_guess_for_clocks_that_disagree_gives_the_right_result_in_either_direction() {
    let session = Session::new().copied("trains", "slow", in_ms).copied("onset", "late", in_ms).copied(
        "onset",
        "wrong_ms",
        |_, onset| onset,
    );
    let session = session.copied("free", "lazy", in_ms).copied("t", "u", in_ms);
    for (settings, guess, expected) in [
        ("spikes=slow onset=onset direction=angle window=0:0.5", "slow=ms", COUNTED),
        ("spikes=trains onset=late direction=angle window=0:0.5", "late=ms", COUNTED),
        ("spikes=trains onset=wrong_ms direction=angle window=0:0.5", "wrong_ms=s", COUNTED),
        ("spikes=trains onset=late direction=angle window=0:0.5 clock=ms", "ms,trains=s", COUNTED),
        ("spikes=lazy direction=head times=t bin=0.2", "lazy=ms", IN_BINS),
        ("activity=frames direction=head times=t,frames=u bin=0.2", "u=ms", IN_BINS),
    ] {
        let imported = session.import(settings).unwrap();
        assert_eq!(imported.doubts.guesses(), [("clock".to_owned(), guess.into())], "{settings}");
        assert_alike(&rates_of(&imported.outcome.unwrap()), &session.rates(expected));
    }
}

#[test]
fn a_few_trials_in_a_long_recording_are_not_doubted() {
    let mut session = Session::new();
    let later = |neuron: usize| {
        (0..40_000).map(move |spike| {
            60.0 + 0.25 * f64::from(spike) + 0.01 * (neuron as f64 + f64::from(spike).sin())
        })
    };
    session
        .lists
        .get_mut("trains")
        .unwrap()
        .iter_mut()
        .enumerate()
        .for_each(|(neuron, train)| train.extend(later(neuron)));
    assert_alike(&session.rates(IN_TRIALS), &session.rates(COUNTED));
}

#[test]
fn a_time_axis_is_cut_by_its_stamps_whether_they_are_starts_centres_or_edges() {
    let stamps = |count: i32, shift: f64| {
        (0..count).map(move |bin| f64::from((0.1 * f64::from(bin - 2) + shift) as f32))
    };
    let session = Session::new()
        .with("starts", stamps(10, 0.0))
        .with("centres", stamps(10, 0.05))
        .with("edges", stamps(11, 0.0));
    let session = session.with("starts_ms", (0..10).map(|bin| 100.0 * f64::from(bin - 2)));
    let axes = "activity=binned axes=trial,neuron,time direction=angle";
    for times in ["starts", "centres", "edges", "starts_ms", "binned=starts"] {
        assert_alike(
            &session.rates(&format!("{axes} window=0:0.5 duration=0.1 times={times}")),
            &session.rates(COUNTED),
        );
    }
    assert_alike(&session.rates(&format!("{axes} window=0:0.5 times=starts_ms")), &session.rates(COUNTED));
    let refusal = session.import(&format!("{axes} window=0:1 times=starts")).err().unwrap();
    assert!(refusal.to_string().contains("runs from −0.200 to 0.800 s"), "{refusal}");
}

#[test]
fn a_trace_is_cut_into_trials_or_bins_by_stamps_of_its_own() {
    let every_other = |values: Vec<f64>| values.into_iter().step_by(2);
    let session = Session::new();
    let (head, t) = (session.values("head"), session.values("t"));
    let session = session
        .with("slow_head", every_other(head))
        .with("slow_t", every_other(t))
        .mapped("onset", |_, onset| onset - 2.0);
    let in_trials = session.rates("spikes=free direction=angle onset=onset window=0:0.5");
    for timing in
        ["times=t", "times=frames=t", "duration=0.05", "clock=frames=20", "times=t axes=time,neuron"]
    {
        assert_alike(
            &session.rates(&format!("activity=frames direction=angle onset=onset window=0:0.5 {timing}")),
            &in_trials,
        );
    }
    assert_alike(
        &session.rates("activity=frames direction=slow_head times=slow_t,frames=t bin=0.2"),
        &session.rates("spikes=free direction=slow_head times=slow_t bin=0.2"),
    );
}

#[test]
fn rows_have_times_on_a_clock_or_along_a_trace_but_not_as_bare_trials() {
    let session = Session::new().mapped("t", |_, time| time + 100.0);
    let times = |settings: &str| {
        session.outcome(settings).study.unwrap().start_times().map(|times| times[..2].to_vec())
    };
    assert_alike(&times("activity=frames direction=head times=t pool=2").unwrap(), &[100.0, 100.1]);
    assert_alike(&times("activity=frames direction=head duration=0.05 pool=2").unwrap(), &[0.0, 0.1]);
    assert_alike(&times(IN_TRIALS).unwrap(), &[2.0, 3.0]);
    assert_eq!(times(COUNTED), None);
}

#[test]
fn rounded_stamps_do_not_shorten_the_samples() {
    let session = Session::new()
        .with("rounded", (0..TRIALS * SAMPLES).map(|sample| (sample as f64 / 0.3).round() / 100.0));
    let rates = session.rates("activity=frames direction=head times=rounded");
    let expected = session.rates(&format!("activity=frames direction=head duration={}", 1.0 / 30.0));
    assert!(rates.iter().zip(expected).all(|(rate, expected)| (rate - expected).abs() <= 1e-3 * expected));
}

#[test]
fn rates_without_a_duration_have_no_fano_factor() {
    let fano = |settings: &str| {
        Session::new().mapped("t", |_, _| 0.0).outcome(settings).study.unwrap().traits[0].fano_factor
    };
    assert_eq!(fano("activity=counts direction=angle values=rates"), None);
    assert!((fano("activity=counts direction=angle").unwrap() - fano(COUNTED).unwrap()).abs() < 1e-9);
}

#[test]
fn stamps_and_onsets_are_guessed_where_the_lengths_do_not_fit() {
    let session = Session::new().mapped("onset", |_, onset| onset - 2.0);
    let (head, t) = (session.values("head"), session.values("t"));
    let session =
        session.with("slow_head", head.into_iter().step_by(2)).with("slow_t", t.into_iter().step_by(2));
    for (settings, guesses) in [
        ("activity=frames direction=slow_head", "times=slow_t,t"),
        ("activity=frames direction=angle", "times=t onset=onset window=0:0.5"),
        ("spikes=free direction=head", "times=t bin=0.2"),
    ] {
        let imported = session.import(settings).unwrap();
        let guessed = Vec::from_iter(
            imported
                .doubts
                .guesses()
                .iter()
                .map(|(name, value)| format!("{name}={}", value.as_text().unwrap())),
        );
        assert_eq!(guessed.join(" "), guesses);
        assert_alike(&rates_of(&imported.outcome.unwrap()), &session.rates(&format!("{settings} {guesses}")));
    }
    // So that the window keeps one choice while the other is still to be made.
    let unfit = session.import("activity=counts direction=head").unwrap();
    assert!(
        unfit.outcome.is_none() && messages(&unfit).contains("but the direction has 960 rows"),
        "{}",
        messages(&unfit)
    );
}
