import multiprocessing
import os
import pickle
import signal
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import distributed
import joblib
import numpy as np
import pandas
import popscope
import pytest
from popscope import InputError, Run, Scene

NOISY = Scene("attractor", noise=0.1, neurons=32, time=0.2)
VARY = {"eta": np.linspace(0.2, 0.6, 3), "output_rule": ["corrected", "published"]}


def test_a_sweep_has_the_commands_rows(command, assert_like_csv):
    table = popscope.sweep(NOISY, vary={"eta": [0.2, 0.4], "output_rule": ("corrected", "published")}, seeds=2, seed=5)
    NOISY.save("noisy.toml")
    command(
        "sweep noisy.toml --vary eta=0.2,0.4 --vary output_rule=corrected,published --seeds 2 --seed 5 --csv own.csv"
    )
    assert_like_csv(table, "own.csv")
    assert pandas.DataFrame(table)["seed"].tolist() == [5, 6] * 4


@pytest.mark.parametrize(
    "executor",
    [lambda: ThreadPoolExecutor(3), lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))],
)
def test_an_executor_gives_the_rows_of_one_thread(executor):
    expected = popscope.sweep(NOISY, VARY, seeds=3, threads=1)
    with executor() as own:
        assert popscope.sweep(NOISY, VARY, seeds=3, executor=own) == expected
        assert popscope.sweep(NOISY, VARY, seeds=3, executor=own, runs_per_call=4) == expected
        assert popscope.sweep(NOISY, VARY, seeds=3, executor=own, seed=2) != expected


def test_dask_gives_the_same_rows_although_a_worker_is_killed():
    scene = Scene(NOISY, time=20)
    with distributed.Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as client:

        def kill_a_busy_worker():
            pids = client.run(os.getpid)
            while not (busy := [worker for worker, calls in client.call_stack().items() if calls]):
                time.sleep(0.01)
            os.kill(pids[busy[0]], signal.SIGKILL)
            return busy[0]

        with ThreadPoolExecutor(1) as thread:
            killing = thread.submit(kill_a_busy_worker)
            table = popscope.sweep(scene, VARY, seeds=8, executor=client)
            assert killing.done() and killing.result() not in client.nthreads()
        assert popscope.sweep(NOISY, VARY, executor=client.get_executor()) == popscope.sweep(NOISY, VARY)
    assert table == popscope.sweep(scene, VARY, seeds=8, threads=1)


def test_joblib_takes_runs_there_and_back():
    def advanced(run):
        run.advance(0.1)
        return run

    runs = [advanced(Run(NOISY, seed=seed)) for seed in range(3)]
    returned = joblib.Parallel(2)(joblib.delayed(advanced)(run) for run in runs)
    assert [run.readouts for run in returned] == [advanced(run).readouts for run in runs]


def test_a_run_that_fails_is_a_row_and_a_warning():
    with pytest.warns(popscope.Warning, match='1 of 2 runs failed, as the column "error" says'):
        table = popscope.sweep("recordings", {"data": ["", "gone.csv"]})
    assert "no such file" in table["error"][1] and np.isnan(table["error_bayes"]).tolist() == [False, True]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: popscope.sweep("attractor", {"eta": [0.5, 2]}), "eta must be a number"),
        (lambda: popscope.sweep("attractor", {"eta": []}), "from 1 to 1000000 runs"),
        (lambda: popscope.sweep("attractor", ["eta"]), "vary must be a dict"),
        (lambda: popscope.fit("attractor", {"eta": 0.5}, target={"beta": 2}), "eta needs two bounds"),
        (lambda: popscope.fit("attractor", "eta"), "and an aim"),
        (lambda: popscope.fit("attractor", "eta", match={"beta": [1, 2, 3]}), r"must be \(times, values\)"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_fit_is_the_commands(command):
    fitted = popscope.fit("attractor", free={"eta": (0.05, 0.9)}, target={"beta": 2.0})
    expected = command("fit attractor --free eta=0.05:0.9 --target beta=2 --json")
    assert (fitted.params, fitted.readouts, fitted.runs) == (expected["params"], expected["readouts"], expected["runs"])
    assert pickle.loads(pickle.dumps(fitted)).scene.params["eta"] == expected["params"]["eta"]


def test_a_course_in_arrays_gives_the_gain_that_made_it_and_the_fit_of_its_file(assert_like_csv, command):
    times = np.linspace(0.5, 3, 51)
    compass = Scene("attractor", neurons=32).set_at(0.4, beta_v=0).track("turn", times, 90 * np.sin(times - 0.5))
    true = Run(compass, turn_gain=0.8).record(3, every=0.05)
    measured = true.readouts["heading"][10:] + np.random.default_rng(1).normal(0, 1, 51)
    fitted = popscope.fit(compass, {"turn_gain": (0.5, 1.5)}, match={"heading": (times, measured)})
    assert fitted.params["turn_gain"] == pytest.approx(0.8, abs=0.01)
    compass.save("compass.toml")
    np.savetxt("heading.csv", np.c_[times, measured], delimiter=",", header="time,h", comments="")
    command("fit compass.toml --free turn_gain=0.5:1.5 --match heading=heading.csv:h --residuals expected.csv")
    assert_like_csv(fitted.residuals, "expected.csv")
    assert popscope.fit(compass, {"turn_gain": (0.5, 1.5)}, match={"heading": ("heading.csv", "h")}).loss == fitted.loss
