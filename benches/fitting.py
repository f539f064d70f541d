"""Times recording, opening a track, and a fit beside SciPy's around the command.

    pip install scipy
    python3 benches/fitting.py target/release/popscope FOLDER

FOLDER takes the files. Choose one in memory, such as /dev/shm, to leave the disk's own time out.
"""

import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

Array = NDArray[np.float64]
CIRCUIT = """format = 2
lab = "circuit"
[groups.bump]
space = "torus"
neurons = [100, 100]
start = "5 * gauss(x, 0.7) * gauss(y, 0.7)"
rate = "max(u, 0)^2 / (1 + 5 * mean(max(u, 0)^2))"
[[connections]]
from = "bump"
to = "bump"
weight = "160 * gauss(d, 0.5)"
"""


def popscope(*arguments: str) -> str:
    return subprocess.run([sys.argv[1], *arguments], check=True, capture_output=True, text=True).stdout


def own_seconds() -> float:
    """The processor's time in the commands so far, without that in the system's calls."""
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime


def median_seconds(work: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    times = []
    for _ in range(7):
        start = clock()
        work()
        times.append(clock() - start)
    return statistics.median(times)


def recording(name: str, scene: list[str], folder: Path) -> None:
    run = ["run", *scene, "--threads", "1"]
    for words, clock in [("in all", time.perf_counter), ("without the system's calls", own_seconds)]:
        plain = median_seconds(lambda: popscope(*run), clock)
        recorded = median_seconds(lambda: popscope(*run, "--record", str(folder / "run.npz")), clock)
        print(f"recording {name}, {words}: {recorded:.3f} s against {plain:.3f} s, {recorded / plain - 1:+.0%}")


def track(folder: Path) -> None:
    seconds = np.arange(1_000_000) / 1000
    path = folder / "head.csv"
    rows = np.column_stack([seconds, 90 * seconds % 360])
    np.savetxt(path, rows, fmt="%.3f", delimiter=",", header="time,head", comments="")
    opening = median_seconds(lambda: popscope("run", "attractor", "--track", f"azimuth={path}:head", "--steps", "1"))
    print(f"a track of a million samples: {opening:.3f} s")


def fit() -> None:
    def readouts(values: Array) -> Array:
        settings = ["--set", f"eta={values[0]}", "--set", f"h={values[1]}"]
        found = json.loads(popscope("run", "attractor", *settings, "--json"))["readouts"]
        return np.array([found["alpha"], found["beta"]])

    planted = np.array([0.6, 1.2])
    wanted = readouts(planted)

    def by_scipy() -> Array:
        found = least_squares(lambda values: readouts(values) - wanted, [0.3, 0.5], bounds=([0.05, 0], [0.9, 2]))
        return np.asarray(found.x)

    def by_popscope() -> Array:
        free = ["--free", "eta=0.05:0.9", "--free", "h=0:2"]
        targets = ["--target", f"alpha={wanted[0]}", "--target", f"beta={wanted[1]}"]
        return np.array(list(json.loads(popscope("fit", "attractor", *free, *targets, "--json"))["params"].values()))

    for name, method in [("popscope", by_popscope), ("SciPy", by_scipy)]:
        print(f"a fit by {name}: {median_seconds(method):.3f} s, off by {np.abs(method() - planted).max():.0e}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir=sys.argv[2]) as scratch:
        (Path(scratch) / "torus.toml").write_text(CIRCUIT)
        recording("a torus", [f"{scratch}/torus.toml", "--time", "2"], Path(scratch))
        recording("the attractor", ["attractor", "--set", "neurons=5000", "--time", "20"], Path(scratch))
        track(Path(scratch))
    fit()
