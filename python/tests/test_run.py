import copy
import pickle
import re
import shutil
import subprocess
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas
import popscope
import pytest
from popscope import InputError, Run, Scene

RING = {
    "lab": "circuit",
    "knobs": {"J": 1.0, "lambda": 0.5, "params": 2},
    "groups": {"ring": {"space": "ring", "neurons": 8, "tau": 0.01, "input": "2 + lambda * cos(x)"}},
    "connections": [{"from": "ring", "to": "ring", "weight": "J * cos(dx)"}],
}


def test_lists_and_descriptions_are_the_commands(command):
    listed = command("list --json")
    assert popscope.labs() == [own["name"] for own in listed if own["kind"] == "lab"]
    assert popscope.presets() == [own["name"] for own in listed if own["kind"] == "preset"]
    for name in [*popscope.labs(), "circuit-decision"]:
        assert popscope.describe(name) == command(f"describe {name} --json")


@pytest.mark.parametrize("lab", popscope.labs())
def test_every_lab_has_the_commands_numbers_and_goes_on_alike_after_pickling(lab, command):
    seconds = 30 * popscope.describe(lab)["dt"]
    run = Run(lab, seed=3)
    run.advance(seconds)
    run.set(lesion_fraction=0.1)
    run.advance(seconds)
    expected = command(f"run {lab} --seed 3 --at {seconds}:lesion_fraction=0.1 --steps 90 --json")
    for twin in [pickle.loads(pickle.dumps(run)), copy.copy(run), copy.deepcopy(run), run]:
        twin.advance(seconds)
        assert (twin.time, twin.params) == (expected["time"], expected["params"])
        assert twin._core.readouts() == expected["readouts"]
    for population in run.populations.values():
        assert population.preferred.shape[: population.rates.ndim] == population.rates.shape
        assert len(population.to_pandas()) == population.rates.size


def test_the_neurons_give_the_direction_that_the_readout_has():
    run = Run("attractor", azimuth=70)
    run.settle()
    bump = run.populations["bump"]
    vector = bump.rates @ np.exp(1j * np.radians(bump.preferred))
    assert complex(*run.readouts["direction"]) == pytest.approx(vector / abs(vector), abs=1e-4)
    assert np.angle(vector, deg=True) == pytest.approx(70, abs=0.01)
    assert run.settled


def test_values_may_have_any_number_type():
    for value in [np.float32(0.25), np.float16(0.25), np.longdouble(0.25), np.array(0.25), Fraction(1, 4)]:
        assert Scene("attractor", eta=value).params["eta"] == 0.25
    for value in [(1, 0, 0), np.array([1, 0, 0], ">i2"), np.eye(3)[:, 0], pandas.Series([1, 0, 0])]:
        assert Scene("frames", v=value).params["v"].tolist() == [1, 0, 0]
    matrix = np.asfortranarray([[1, 2], [0, 1]], dtype=np.uint8)
    assert (Scene("linear-map", matrix=matrix).params["matrix"] == matrix).all()
    assert Scene("attractor", lesion=range(3), neurons=np.int8(9), seed=np.uint64(4)).params["lesion"].size == 3


def test_a_scene_may_be_a_dict_a_text_a_path_or_a_link(command):
    scene = Scene(RING, lambda_=1, params={"params": 5}, seed=7)
    assert (scene.params["lambda"], scene.params["params"], scene.seed) == (1, 5, 7)
    scene.save("ring.toml")
    link = scene.link("https://example.org/lab/")
    assert link.startswith("https://example.org/lab/#scene=")
    for source in ["ring.toml", Path("ring.toml"), scene.text, link, pickle.loads(pickle.dumps(scene))]:
        assert Scene(source) == scene != Scene(RING)
    run = Run(scene)
    run.settle()
    assert run.readouts == command("run ring.toml --json")["readouts"]


def test_a_saved_run_and_its_link_come_to_the_same_state(command):
    run = Run("attractor", noise=0.1)
    run.advance(0.3)
    run.set(beta_v=0)
    run.wave("turn", 0, 90, period=1)
    run.advance(0.3)
    run.save("run.toml")
    assert run.readouts == command("run run.toml --json")["readouts"]
    assert run.readouts == Run(run.link()).readouts
    afresh = Run(run.link(history=False))
    assert (afresh.time, afresh.params["beta_v"]) == (0, 0)


def test_waves_and_tracks_are_the_commands(command):
    times = np.linspace(0, 1, 21)
    degrees = 400 * times**2
    np.savetxt("turn.csv", np.c_[times, degrees], delimiter=",", header="time,angle", comments="")
    run = Run("attractor")
    run.wave("h", 0.5, 1, period=0.5, ramp=True)
    run.track("turn", times, degrees, slope=True)
    run.settle()
    expected = command("run attractor --wave h=0.5:1:0.5:ramp --track turn=turn.csv:angle:slope --json")
    assert (run.time, run.readouts) == (1, expected["readouts"])


def test_a_pickle_has_the_cues_to_come_the_end_and_a_track_too_long_for_a_file():
    run = Run("attractor", neurons=8, noise=0.1, time=0.3)
    run.advance(0.1)
    run.set_at(0.2, eta=0.5)
    run.track("h", 0.1 + np.arange(700_000) / 1e4, np.arange(700_000) % 3)
    with pytest.raises(InputError, match="too large to open again"):
        run.save("long.toml")
    twin = pickle.loads(pickle.dumps(run))
    for own in (run, twin):
        own.settle()
    assert (twin.time, twin.params["eta"], twin.readouts) == (0.3, 0.5, run.readouts)


def test_a_stored_pickle_opens():
    run = pickle.loads((Path(__file__).parent / "run.pickle").read_bytes())
    assert (run.time, run.params["eta"], run.params["turn"]) == (0.2, 0.4, pytest.approx(15))


def test_a_recording_has_the_arrays_of_the_commands_file(command):
    command("run ensemble --set mode=spiking --time 0.05 --every 0.02 --record expected.npz")
    recording = Run("ensemble", mode="spiking").record(0.05, every=0.02)
    recording.save("own.npz")
    with np.load("expected.npz") as expected, np.load("own.npz") as own:
        assert own.files == expected.files
        for name in own.files:
            np.testing.assert_array_equal(own[name], expected[name], strict=True)
    assert recording.time.tolist() == [0, 0.02, 0.04, 0.05]
    assert sum(len(spikes.times) for spikes in recording.spikes.values()) > 100


def test_a_recording_goes_into_pandas_and_has_what_moved():
    run = Run("attractor", neurons=12)
    run.advance(0.003)
    run.wave("h", 0, 1, period=1, ramp=True)
    recording = pickle.loads(pickle.dumps(run.record(0.5, every=0.1, populations="bump")))
    assert recording.rates["bump"].shape == (6, 12)
    assert (recording.rates["bump"][-1] == run.populations["bump"].rates).all()
    frame = recording.to_pandas()
    assert frame["param_h"].tolist() == pytest.approx([0, 0.1, 0.2, 0.3, 0.4, 0.5])
    assert frame["output_2"].iloc[-1] == run.readouts["output"][1]


def test_eigenvalues_and_branches_are_the_commands_and_leave_the_run_alone(command):
    run = Run(RING)
    run.save("ring.toml")
    found = run.stability()
    assert run.time == 0
    # All neurons are above threshold, so the two cosine modes decay at (1 - J / 2) / tau and the rest at 1 / tau.
    assert found.eigenvalues == pytest.approx([-50, -50] + [-100] * 6)
    assert [[own.real, own.imag] for own in found.eigenvalues] == command("stability ring.toml --json")["eigenvalues"]
    branch, expected = run.follow("J", 0, 1.2), command("stability ring.toml --follow J=0:1.2 --json")
    assert branch.to_pandas()["J"].tolist() == [point["at"] for point in expected["branch"]]
    assert branch.readouts["ring_mean"].tolist() == [point["readouts"]["ring_mean"] for point in expected["branch"]]


def test_a_figure_is_the_commands_and_stays_as_it_was(command):
    run = Run("attractor")
    run.settle()
    figure = run.figure("profile", theme="dark")
    run.set(azimuth=-90)
    run.advance(1)
    for kind in ["svg", "png", "pdf", "csv"]:
        command(f"render attractor --figure profile --size 640x480 --theme dark -o expected.{kind}")
        figure.save(f"own.{kind}")
        assert Path(f"own.{kind}").read_bytes() == Path(f"expected.{kind}").read_bytes()
    assert figure._repr_mimebundle_()[0]["image/png"].startswith("iVBOR")
    assert figure.svg() != run.figure("profile", theme="dark").svg()


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="it needs Poppler")
@pytest.mark.parametrize("preset", ["frames", "population-sphere"])
def test_poppler_draws_a_pdf_like_the_png_and_finds_its_text(preset):
    from matplotlib.image import imread

    def picture(run):
        run.figure().save("page.png")
        # Blocks of 8 × 8 pixels, since the two programs smooth edges differently.
        return imread("page.png")[..., :3].reshape(90, 8, 160, 8, 3).mean(axis=(1, 3))

    run = Run(preset)
    early = picture(run)
    run.advance(1)
    run.figure().save("page.pdf")
    subprocess.run(["pdftoppm", "-r", "384", "-png", "-singlefile", "page.pdf", "drawn"], check=True)
    drawn = imread("drawn.png")[..., :3].reshape(90, 32, 160, 32, 3).mean(axis=(1, 3))
    assert np.abs(drawn - picture(run)).max() < 0.15 < np.abs(drawn - early).max()
    assert "t = 1.00 s" in subprocess.check_output(["pdftotext", "page.pdf", "-"], text=True)


ENDLESS = []
ENDLESS.append(ENDLESS)


@pytest.mark.parametrize(
    ("act", "cause"),
    [
        (lambda run: run.set(etta=1), 'unknown parameter "etta". Did you mean "eta"?'),
        (lambda run: run.set(h=1, eta=np.nan), "eta must be a number from 0.01 to 0.99, not nan"),
        (lambda run: run.set(eta=10**400), "eta must be a number"),
        (lambda run: run.set(eta=1j), "not of the type complex"),
        (lambda run: run.set(drop=ENDLESS), "nested more than"),
        (lambda run: run.advance(-1), "the time to run must be from 0"),
        (lambda run: run.advance(np.inf), "the time to run must be from 0"),
        (lambda run: run.set_at(0, eta=0.5), "which is past 0 s"),
        (lambda run: run.record(1, populations="bumb"), 'Did you mean "bump"?'),
        (lambda run: run.record(9000, every=0.001), "or record to a file"),
        (lambda run: run.track("h", [0, 1, 2], [0, 1]), "a row for each of the 3 times"),
        (lambda run: run.track("h", [0, 1], ["a", "b"]), "values must be an array of real numbers"),
        (lambda run: run.readouts["betta"], 'Did you mean "beta"?'),
        (lambda run: run.figure("profil"), 'Did you mean "profile"?'),
        (lambda run: run.figure(size=(5, 5)), "each side must be from 200 to 8000"),
        (lambda run: run.figure().save("a.gif"), "Allowed: png, svg, pdf, csv"),
        (lambda run: run.figure().table(), "a table holds one figure's data"),
        (lambda run: run.save("no/such/folder.toml"), "cannot write"),
        (lambda run: run.widget("lesion"), "no control for lesion"),
        (lambda run: Run(run, seed=-1), "seed must be a whole number from 0"),
        (lambda run: Run(run.link()[:-9]), "damaged or cut short"),
        (lambda run: Run(42), "a scene is a lab's or a preset's name"),
        (lambda run: Run(RING | {"knobs": {}}), 'at `input = "2 + lambda * cos(x)"`'),
        (lambda run: Run("frames").stability(), "only circuits and the attractor"),
    ],
)
def test_bad_input_names_its_cause_and_changes_nothing(act, cause):
    run = Run("attractor", neurons=200)
    run.advance(0.1)
    before = run.scene
    with pytest.raises(InputError, match=re.escape(cause)) as raised:
        act(run)
    assert isinstance(raised.value, ValueError) and "--" not in str(raised.value)
    assert run.scene == before


def test_assigning_to_the_params_is_refused():
    with pytest.raises(TypeError, match=r"set\(eta=...\)"):
        Run("attractor").params["eta"] = 0.5


def test_a_warning_comes_once_from_the_callers_line_and_again_after_it_has_gone():
    run = Run("attractor", neurons=8)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for lesion in [[99], [99], [], [99]]:
            run.set(lesion=lesion)
            assert run.readouts
    assert [(own.category, own.filename) for own in caught] == [(popscope.Warning, __file__)] * 2
    assert "do not exist" in str(caught[0].message)


def test_reprs_say_what_is_there_and_a_tables_html_keeps_text_as_text():
    run = Run("attractor", eta=0.2, neurons=8)
    assert repr(run.record(0.1)) == "<popscope.Recording: 11 rows from 0 to 0.1 s of bump (8), output (8)>"
    assert repr(run) == "<popscope.Run attractor, seed=1, eta=0.2, neurons=8, at 0.1 s>"
    assert "<b>" not in popscope.Table({"<b>": ["<b>"]})._repr_html_()


@pytest.mark.parametrize("before", [0, 0.1])
def test_a_value_that_a_runs_history_replaces_is_warned_of(before):
    run = Run("attractor")
    run.advance(before)
    run.set(eta=0.3)
    run.advance(0.1)
    for call in [
        lambda: Run(run, eta=0.5),
        lambda: run.scene.set(eta=0.5),
        lambda: popscope.sweep(run, {"eta": [0.5]}),
    ]:
        with pytest.warns(popscope.Warning, match=f"cue sets eta at {before} s"):
            call()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert Run(run.present_scene, h=0.7).params["eta"] == 0.3


def test_a_pickled_run_refuses_a_track_whose_file_has_changed():
    Path("turn.csv").write_text("time,turn\n0,0\n1,90\n")
    run = Run({"lab": "attractor", "track": [{"param": "turn", "file": "turn.csv", "value": "turn"}]})
    run.advance(0.5)
    assert pickle.loads(pickle.dumps(run)).readouts == run.readouts
    Path("turn.csv").write_text("time,turn\n0,0\n1,30\n")
    with pytest.raises(InputError, match="turn.csv, which has changed"):
        pickle.loads(pickle.dumps(run))


def test_spans_of_time_are_seconds_and_slips_are_refused():
    run = Run("attractor")
    for span in [np.timedelta64(10**8, "ns"), pandas.Timedelta("100ms"), np.float32(0.1)]:
        run.advance(span)
    assert run.time == pytest.approx(0.3)
    with pytest.raises(AttributeError, match=re.escape("run.set(eta=")):
        run.eta = 0.7
    for slip in [lambda: run.advance("1"), lambda: run.figure(3), lambda: popscope.sweep(run, executor=4)]:
        with pytest.raises(InputError):
            slip()


def test_a_figure_for_a_journal_is_the_commands(command):
    command("render attractor --figure profile --size 85x60mm --style paper --time 0.2 -o theirs.svg")
    run = Run("attractor", time=0.2)
    run.settle()
    assert run.figure(["profile"], mm=(85, 60), style="paper").svg() == Path("theirs.svg").read_text()
    with pytest.warns(popscope.Warning):
        run.figure(mm=(40, 30), style="paper")
