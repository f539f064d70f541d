import pickle
import re
from pathlib import Path

import numpy as np
import pandas
import popscope
import pynapple
import pytest
from popscope import InputError, decode

RANDOM = np.random.default_rng(1)
BEST = np.arange(0, 360, 30)


def rates_at(degrees):
    return 2 + 30 * np.exp(2 * (np.cos(np.radians(degrees[:, None] - BEST)) - 1))


ANGLES = np.arange(80) * 135 % 360
COUNTS = RANDOM.poisson(0.5 * rates_at(ANGLES))
TIMES = np.arange(5000) / 50
HEADING = np.cumsum(RANDOM.normal(0, 10, len(TIMES))) % 360
TRAINS = [
    np.sort(np.repeat(TIMES, counts) + RANDOM.uniform(0.001, 0.019, counts.sum()))
    for counts in RANDOM.poisson(rates_at(HEADING) / 50).T
]
IN_BINS = {"bin": 0.2, "split": "blocks"}


def group_of(trains=TRAINS, ids=range(10, 22)):
    units = {unit: pynapple.Ts(train) for unit, train in zip(ids, trains, strict=True)}
    return pynapple.TsGroup(units, time_support=pynapple.IntervalSet(0, 100))


def test_arrays_and_their_file_give_the_commands_results(command, assert_like_csv):
    other = RANDOM.poisson(0.5 * rates_at(ANGLES[:7]))
    np.savez("trials.npz", activity=COUNTS, direction=ANGLES, other=other)
    options = "--activity activity --direction direction --duration 0.5"
    expected = command(f"decode trials.npz {options} --fits fits.csv --decoded decoded.csv --json")
    command(f"decode trials.npz {options} --apply other --applied applied.csv")
    in_memory = decode(COUNTS, ANGLES, duration=0.5)
    in_file = decode("trials.npz", "direction", activity="activity", duration=0.5)
    with np.load("trials.npz") as arrays:
        in_dict = decode(arrays, "direction", activity="activity", duration=0.5)
    for study in [in_memory, in_file, in_dict, pickle.loads(pickle.dumps(in_memory))]:
        assert (study.errors, study.error_intervals) == (expected["errors"], expected["error_intervals"])
        assert (study.chance, study.read) == (expected["chance"], expected["read"])
        assert_like_csv(study.tuning, "fits.csv")
        assert_like_csv(study.decoded, "decoded.csv")
        # A second call must not see the first one's array.
        study.apply(COUNTS)
        assert_like_csv(study.apply(other), "applied.csv")
    assert_like_csv(in_file.apply("other"), "applied.csv")
    assert np.abs((in_memory.tuning["preferred_deg"] - BEST + 180) % 360 - 180).max() < 10
    assert in_memory.to_pandas().set_index("decoder")["error"]["bayes"] < 10


def test_order_and_number_type_make_no_difference():
    expected = decode(COUNTS, ANGLES, duration=0.5).errors
    spread = np.repeat(COUNTS, 2, axis=1)[::-1]
    for counts in [
        COUNTS.astype(np.uint8),
        COUNTS.astype(">f4"),
        COUNTS.astype(object),
        np.asfortranarray(COUNTS),
        spread[::-1, ::2],
        COUNTS.T,
        COUNTS.tolist(),
        pandas.DataFrame(COUNTS).astype("Int64"),
    ]:
        assert decode(counts, ANGLES.astype(np.int16), duration=np.float32(0.5)).errors == expected
    assert decode(COUNTS, [str(angle) for angle in ANGLES], duration=np.full(80, 0.5)).errors == expected


def test_a_masked_value_is_missing_and_later_writes_change_nothing():
    counts = np.ma.masked_array(COUNTS.astype(float))
    counts[3, 4] = np.ma.masked
    with pytest.warns(popscope.Warning, match="missing value: 1"):
        study = decode(counts, ANGLES, duration=0.5)
    counts[:] = 0
    assert pickle.loads(pickle.dumps(study)).errors == study.errors


def test_a_square_matrix_has_its_neurons_in_columns():
    study = decode(COUNTS[:12], ANGLES[:12], duration=0.5)
    assert study.tuning["preferred_deg"][3] == pytest.approx(90, abs=25)


def test_a_data_frame_has_named_neurons_and_its_direction_is_none_of_them():
    frame = pandas.DataFrame(COUNTS).add_prefix("cell ").assign(target=ANGLES)
    study = decode(frame, frame["target"], duration=0.5)
    assert study.errors == decode(frame, "target", duration=0.5).errors == decode(COUNTS, ANGLES, duration=0.5).errors
    assert study.tuning["name"][0] == "cell 0"
    assert study.apply(frame.iloc[:5, ::-1]) == study.apply(COUNTS[:5])


def test_neurons_without_tuning_are_decoded_no_better_than_chance():
    study = decode(RANDOM.poisson(5, COUNTS.shape), ANGLES, duration=0.5)
    assert min(study.errors.values()) > 60


def test_spike_trains_are_counted_as_numpy_counts_them_in_any_form():
    counts = np.transpose([np.histogram(train, np.arange(501) / 5)[0] for train in TRAINS])
    vectors = np.exp(1j * np.radians(HEADING)).reshape(500, 10).mean(axis=1)
    expected = decode(counts, np.degrees(np.angle(vectors)), duration=0.2, split="blocks").errors
    heading = pynapple.Tsd(TIMES, HEADING)
    ids = np.repeat(range(12), list(map(len, TRAINS)))
    for study in [
        decode(spikes=TRAINS, direction=HEADING, times=TIMES, **IN_BINS),
        decode(spikes=dict(enumerate(TRAINS)), direction=HEADING, times=TIMES, **IN_BINS),
        decode(spikes=np.concatenate(TRAINS), neuron_id=ids, direction=HEADING, times=TIMES, **IN_BINS),
        decode(spikes=group_of(), direction=heading, **IN_BINS),
        decode(group_of(), pynapple.Tsd(TIMES, np.radians(HEADING)), units="rad", **IN_BINS),
        # pynapple stamps these counts at the centres of their bins.
        decode(group_of().count(0.2), heading, split="blocks"),
    ]:
        assert study.errors == pytest.approx(expected)


def test_bins_outside_any_objects_epochs_are_left_out():
    epochs, heading = pynapple.IntervalSet([0, 60.1], [40, 90]), pynapple.Tsd(TIMES, HEADING)
    # The bin from 60 s reaches outside the second epoch.
    starts = np.r_[0:200, 301:450] / 5
    for arguments in [
        {"spikes": group_of().restrict(epochs), "direction": heading},
        {"spikes": group_of(), "direction": heading, "epochs": epochs},
        {"spikes": TRAINS, "direction": HEADING, "times": TIMES, "epochs": [(60.1, 90), (0, 40), (5, 6)]},
        {"spikes": group_of(), "direction": heading.restrict(epochs)},
    ]:
        with pytest.warns(popscope.Warning, match="outside the epochs"):
            study = decode(**arguments, **IN_BINS)
        assert study.decoded["time_s"] == pytest.approx(starts)


def test_trials_may_be_an_interval_set():
    onsets = np.arange(0, 99.0)
    trials = pynapple.IntervalSet(onsets, onsets + 0.3)
    study = decode(group_of(), pynapple.Tsd(TIMES, HEADING), intervals=trials, split="blocks")
    expected = decode(spikes=TRAINS, direction=HEADING, times=TIMES, onset=onsets, window=(0, 0.3), split="blocks")
    assert study.errors == pytest.approx(expected.errors)


def test_another_epoch_is_decoded_with_its_units_matched_by_their_ids():
    wake, sleep = pynapple.IntervalSet(0, 80), pynapple.IntervalSet([80, 90], [85, 100])
    study = decode(group_of().restrict(wake), pynapple.Tsd(TIMES, HEADING).restrict(wake), **IN_BINS)
    applied = study.apply(group_of().restrict(sleep)).to_pandas().dropna()
    assert applied["time_s"].tolist() == pytest.approx(np.r_[400:425, 450:500] / 5)
    true = HEADING[np.searchsorted(TIMES, applied["time_s"] + 0.1)]
    assert np.abs((applied["bayes"] - true + 180) % 360 - 180).mean() < 20
    backwards = {10 + place: TRAINS[place] for place in reversed(range(12))}
    assert study.apply(backwards) == study.apply(TRAINS)


def test_a_recording_is_decoded_as_its_file_is(command):
    run = popscope.Run("attractor", neurons=32)
    run.wave("azimuth", -180, 180, period=4)
    recording = run.record(8, populations="bump")
    recording.save("ring.npz")
    with pytest.warns(popscope.Warning, match="The direction is head"):
        assert decode(recording, split="blocks").errors == command("decode ring.npz --split blocks --json")["errors"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: decode(COUNTS, np.radians(ANGLES)), "(units=deg, rad or index)"),
        (lambda: decode(COUNTS, ANGLES[1:]), "but the direction has 79 rows"),
        (lambda: decode(COUNTS + 1j, ANGLES), "activity must be an array of real numbers"),
        (lambda: decode(COUNTS[:0], ANGLES[:0]), "holds nothing"),
        (lambda: decode(COUNTS, "none"), "nothing can be decoded without a direction"),
        (lambda: decode(COUNTS, ANGLES, duraton=1), 'Did you mean "duration"?'),
        (lambda: decode(COUNTS, ANGLES, duration=0.5, epochs=(0, 9)), "epochs need rows on a clock"),
        (lambda: decode(COUNTS, ANGLES, duration=0.5).apply(COUNTS[:, 1:]), "the decoders know 12 neurons"),
        (lambda: decode(spikes=TRAINS, direction=HEADING, bin=0.2), "Choose the time stamps"),
        (lambda: decode(spikes=[[], []], direction=HEADING, times=TIMES, bin=0.2), "spikes (nothing)"),
        (lambda: decode(direction=ANGLES), "give the activity"),
        (lambda: decode("gone.nwb"), "there is no such file"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        call()


def test_a_study_refuses_a_file_that_has_changed_under_it():
    np.savez("trials.npz", activity=COUNTS, direction=ANGLES)
    original = Path("trials.npz").read_bytes()
    study = decode("trials.npz", "direction", activity="activity", duration=0.5)
    answers, pickled = study.apply(COUNTS[:3]), pickle.dumps(study)
    np.savez("trials.npz", activity=COUNTS, direction=ANGLES[::-1])
    for again in [lambda: study.apply(COUNTS[:3]), lambda: pickle.loads(pickled)]:
        with pytest.raises(InputError, match="trials.npz, which has changed"):
            again()
    Path("trials.npz").write_bytes(original)
    assert pickle.loads(pickled).apply(COUNTS[:3]) == answers


def test_pandas_spans_and_series_mean_what_they_do_there():
    study = decode(spikes=TRAINS, direction=HEADING, times=TIMES, **IN_BINS)
    span = pandas.Timedelta("200ms")
    same = decode(spikes=pandas.Series(TRAINS), direction=HEADING, times=TIMES, bin=span, split="blocks")
    assert same.errors == study.errors
    table = pandas.DataFrame(COUNTS, columns=[f"unit {best}" for best in BEST])
    study = decode(table, ANGLES, duration=0.5)
    assert study.apply(table.iloc[3, ::-1]) == study.apply(table.iloc[[3]])
    with pytest.raises(InputError, match="is empty"):
        study.apply(table[:0])
