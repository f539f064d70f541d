"""Times `popscope stability` on a bump, beside SciPy's ARPACK, and compares their eigenvalues.

    pip install scipy
    OPENBLAS_NUM_THREADS=1 python3 benches/stability.py target/release/popscope

popscope's time is that of the command less that of `run` on the same scene. SciPy gets the Jacobian's products in
closed form, by real FFTs. It needs a tight tolerance, or it misses some copies of a repeated eigenvalue.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.sparse.linalg import LinearOperator, eigs

Array = NDArray[np.float64]
TAU_S, STEPS, LEADING = 0.01, 300, 10
SCENE = """format = 2
lab = "circuit"
[groups.bump]
space = "{space}"
neurons = {neurons}
start = "5 * gauss(x, 0.7) * gauss(y, 0.7)"
rate = "max(u, 0)^2 / (1 + 5 * mean(max(u, 0)^2))"
[[connections]]
from = "bump"
to = "bump"
weight = "{gain} * gauss(d, 0.5)"
"""


def median_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(7):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def popscope(*arguments: str) -> str:
    command = [sys.argv[1], *arguments, "--threads", "1", "--json"]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def jacobian(shape: tuple[int, ...], gain: float) -> LinearOperator:
    """The Jacobian of du/dt once the bump has settled."""
    squares = sum(np.meshgrid(*[(2 * np.pi * np.fft.fftfreq(count)) ** 2 for count in shape], indexing="ij"))
    kernel = fft.rfftn(gain * np.exp(-squares / (2 * 0.5**2))).real / np.prod(shape)

    def weighted(rates: Array) -> Array:
        return np.asarray(fft.irfftn(kernel * fft.rfftn(rates), shape))

    u = 5 * np.exp(-squares / (2 * 0.7**2))
    for _ in range(STEPS):
        u = u + (1 - np.exp(-0.001 / TAU_S)) * (weighted(u**2 / (1 + 5 * np.mean(u**2))) - u)
    divisor = 1 + 5 * np.mean(u**2)
    slopes, rates = 2 * u / divisor, u**2 / divisor

    def times(flat: Array) -> Array:
        change = flat.reshape(shape)
        direct = slopes * change
        return np.asarray((weighted(direct - 5 * direct.mean() * rates) - change) / TAU_S).ravel()

    return LinearOperator((u.size, u.size), matvec=times, dtype=np.float64)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "bump.toml"
        for space, shape, gain in [("ring", (512,), 20), ("torus", (128, 128), 200)]:
            path.write_text(SCENE.format(space=space, neurons=shape[0], gain=gain))
            analyse, run = (
                partial(popscope, verb, str(path), "--time", str(STEPS / 1000)) for verb in ("stability", "run")
            )
            peer = partial(eigs, jacobian(shape, gain), LEADING, which="LR", tol=1e-10)
            ours = np.array(json.loads(analyse())["eigenvalues"])[:LEADING, 0]
            gap = np.abs(ours - np.sort(peer()[0].real)[::-1]).max()
            own_s, peer_s = median_seconds(analyse) - median_seconds(run), median_seconds(peer)
            print(f"{space} {shape}: popscope {own_s:.4f} s, SciPy {peer_s:.4f} s, largest difference {gap:.1e} /s")
    follow = partial(popscope, "stability", "circuit-ring-model", "--set", "depth=0", "--follow", "J1=1:4")
    print(f"a branch of the ring model, with the run before it: {median_seconds(follow):.3f} s")
    with tempfile.TemporaryDirectory() as folder:
        for page in ("Branch", "Phases"):
            picture = ["render", "circuit-ring-phases", "--page", page, "--threads", "1", "-o", f"{folder}/page.svg"]
            render = partial(subprocess.run, [sys.argv[1], *picture], check=True, capture_output=True)
            print(f"the ring model's page {page}, with its picture: {median_seconds(render):.3f} s")


if __name__ == "__main__":
    main()
