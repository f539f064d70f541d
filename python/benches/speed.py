"""Times the package beside the same work in Rust, and the widget in JupyterLab.

pip install -r python/tests/requirements.txt ./python
PYTHONPATH=python/tests python python/benches/speed.py
"""

import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import popscope
from jupyter_lab import notebook_with, run_cell

# native.rs has the same number.
CALLS = 20_000
ROUNDS = 15
MOVES = 60

DEGREES = np.arange(2000) * 135.0 % 360
RATES = 20 + 15 * np.cos(np.radians(DEGREES[:, None] - np.linspace(0, 360, 200)))
COUNTS = np.random.default_rng(1).poisson(0.5 * RATES).astype(float)

# Moves a slider, and gives the milliseconds until a picture that was asked for after that has been painted.
MOVE = """async (slider, position) => {
  const root = slider.closest(".popscope"), image = root.querySelector("img");
  const began = performance.now();
  slider.value = position;
  slider.dispatchEvent(new Event("input"));
  const wanted = root.querySelector("input[type=number]").value;
  slider.dispatchEvent(new Event("change"));
  do await new Promise((resolve) => image.addEventListener("load", resolve, { once: true }));
  while (`${JSON.parse(image.dataset.values)[0]}` !== wanted);
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now() - began;
}"""


def advance(run: popscope.Run) -> None:
    for _ in range(CALLS):
        run.advance(0.001)


def set_azimuth(run: popscope.Run) -> None:
    for call in range(CALLS):
        run.set(azimuth=float(call % 180))


WORKS: dict[str, Callable[[popscope.Run], object]] = {
    "advance": advance,
    "set": set_azimuth,
    "record": lambda run: run.record(20.0, every=0.01),
    "decode": lambda _: popscope.decode(COUNTS, DEGREES, duration=0.5),
}


def compare_with_rust(folder: Path) -> None:
    """The two take turns, so that both meet the same load."""
    COUNTS.tofile(folder / "counts")
    DEGREES.tofile(folder / "degrees")
    command = ["cargo", "bench", "--quiet", "--package", "popscope-python", "--bench", "native", "--", str(folder)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as rust:
        assert rust.stdin and rust.stdout
        for name, work in WORKS.items():
            rounds = []
            for _ in range(ROUNDS):
                print(name, file=rust.stdin, flush=True)
                theirs = float(rust.stdout.readline())
                run = popscope.Run("attractor")
                began = time.perf_counter()
                work(run)
                rounds.append((time.perf_counter() - began, theirs))
            own, theirs = map(statistics.median, zip(*rounds, strict=True))
            if name in ("advance", "set"):
                print(f"{name}: {1e6 * own / CALLS:.1f} µs a call, and {1e6 * theirs / CALLS:.1f} µs in Rust")
            else:
                print(f"{name}: {1e3 * own:.1f} ms, and {1e3 * theirs:.1f} ms in Rust: {own / theirs - 1:+.1%}")


def time_widgets(folder: Path) -> None:
    widgets = [
        "'attractor').widget('azimuth', figures='profile'",
        "'attractor').widget('azimuth'",
        "'frames').widget('phi'",
    ]
    with notebook_with([f"import popscope\npopscope.Run({own})" for own in widgets], folder) as page:
        for place, own in enumerate(widgets):
            widget = run_cell(page, place)
            slider = widget.get_by_role("slider")
            slider.scroll_into_view_if_needed()
            for state, button in [("paused", "Play"), ("playing", "Pause")]:
                times = [slider.evaluate(MOVE, 100 + 13 * move) for move in range(MOVES)]
                print(f"Run({own}), {state}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms")
                widget.get_by_role("button", name=button).click()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        compare_with_rust(Path(scratch))
        time_widgets(Path(scratch))
