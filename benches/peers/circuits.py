"""The circuits of benches/speed/circuit.rs, in BrainPy's compiled loop and in NumPy."""

import os
import time
from collections.abc import Callable, Iterator
from statistics import median

import brainpy.math as bm
import jax.numpy as jnp
import numpy as np
from threadpoolctl import threadpool_limits

OUR_STEPS = 100
"""The steps in one iteration of our benchmarks."""

SHARE = float(-np.expm1(-0.001 / 0.01))
"""The share of the way to its input that a potential goes in a step."""

WIDTH, INHIBITION = 0.5, 5.0


def median_seconds(work: Callable[[], object]) -> float:
    """The median of five timings, after one call that may compile."""
    work()
    times = []
    for _ in range(5):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def steady_height(gain: float, axes: int) -> float:
    """The peak of the Gaussian bump of potentials that is steady in the continuum."""
    drive = gain * (WIDTH * np.sqrt(np.pi) / (2 * np.pi)) ** axes
    spread = INHIBITION * (WIDTH / np.sqrt(2 * np.pi)) ** axes
    return float((drive + np.sqrt(drive**2 - 4 * spread)) / (2 * spread))


def brainpy_step_seconds(side: int, axes: int, gain: float, steps: int, precision: str) -> float:
    """One step of a bump on a ring or a torus, with the kernel's real transform worked out ahead."""
    places = np.meshgrid(*[np.arange(side) * 2 * np.pi / side - np.pi] * axes, indexing="ij")
    squares = sum(place**2 for place in places)
    kernel = np.fft.ifftshift(gain * np.exp(-squares / (2 * WIDTH**2))) / side**axes
    spectrum = jnp.asarray(np.fft.rfftn(kernel).real, dtype=precision)
    potentials = bm.Variable(jnp.asarray(5 * np.exp(-squares / (2 * 0.7**2)), dtype=precision))

    def step(_index: object) -> None:
        u = potentials.value
        squared = jnp.maximum(u, 0) ** 2
        rates = squared / (1 + INHIBITION * squared.mean())
        drive = jnp.fft.irfftn(jnp.fft.rfftn(rates) * spectrum, u.shape)
        potentials.value = u + SHARE * (drive - u)

    loop = bm.jit(lambda: bm.for_loop(step, np.arange(steps)))

    def run() -> None:
        loop()
        potentials.value.block_until_ready()

    seconds = median_seconds(run)
    assert potentials.value.dtype == precision
    assert np.isclose(potentials.value.max(), steady_height(gain, axes), rtol=1e-3)
    return seconds / steps


def numpy_step_seconds(neurons: int, threads: int, steps: int = 200) -> float:
    """One step of a dense random network in double precision, without an allocation."""
    generator = np.random.default_rng(1)
    weights = 1.5 / np.sqrt(neurons) * generator.standard_normal((neurons, neurons))
    potentials = generator.standard_normal(neurons)
    rates, gap = np.empty(neurons), np.empty(neurons)

    def run() -> None:
        for _ in range(steps):
            np.matmul(weights, np.tanh(potentials, out=rates), out=gap)
            np.multiply(np.subtract(gap, potentials, out=gap), SHARE, out=gap)
            np.add(potentials, gap, out=potentials)

    with threadpool_limits(threads):
        return median_seconds(run) / steps


def comparisons(ours: Callable[..., float]) -> Iterator[tuple[str, str, float, float, float]]:
    for threads in (1, 2):
        our_time = ours("circuit/100_steps/dense/2000", threads) / OUR_STEPS
        work = f"dense network of 2000, one step, {threads} thread(s)"
        yield work, "NumPy", our_time, numpy_step_seconds(2000, threads), 1

    # XLA has no setting that holds all its work to one thread, so it gets one core.
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    bm.enable_x64()
    for space, side, axes, gain, steps, aim in [("ring", 512, 1, 20, 20_000, 5), ("torus", 128, 2, 200, 2000, 2)]:
        our_time = ours(f"circuit/100_steps/{space}/{side}") / OUR_STEPS
        for precision in ("float32", "float64"):
            peer_time = brainpy_step_seconds(side, axes, gain, steps, precision)
            yield f"bump on a {space} of side {side}, one step", f"BrainPy {precision}", our_time, peer_time, aim
    os.sched_setaffinity(0, cores)
