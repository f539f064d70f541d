"""The decoding lab's trials in vectorised NumPy, with the same coarse grid, interpolation and single precision."""

import time

import numpy as np

NEURONS, TRIALS, GRID = 256, 10_000, 46
STIMULUS, DELTA, PRIOR_WIDTH = np.radians([20, 5, 20])
# Blocks of trials that stay in the cache.
BLOCK = 1000

# A quartic's first four derivatives, from its values at -2 to 2.
DERIVATIVES = np.float32(
    [np.array([1, -8, 0, 8, -1]) / 12, np.array([-1, 16, -30, 16, -1]) / 12, [-0.5, 1, 0, -1, 0.5], [1, -4, 6, -4, 1]]
)


def means(stimulus, preferred):
    concentration = np.log(2) / (1 - np.cos(np.radians(30)))
    return 0.1 * (2 + 40 * np.exp(concentration * (np.cos(stimulus - preferred) - 1)))


def peaks(scores):
    best = scores.argmax(axis=1)
    near = np.take_along_axis(scores, (best[:, None] + np.arange(-2, 3)) % GRID, axis=1)
    first, second, third, fourth = DERIVATIVES @ near.T
    shift = np.zeros_like(first)
    for _ in range(3):
        slope = first + shift * (second + shift / 2 * (third + shift / 3 * fourth))
        shift = np.clip(shift - slope / (second + shift * (third + shift / 2 * fourth)), -1, 1)
    return (best + shift) * (2 * np.pi / GRID)


def wrapped(angles):
    return (angles + np.pi) % (2 * np.pi) - np.pi


def numpy_time():
    start = time.perf_counter()
    generator = np.random.default_rng(1)
    preferred = np.arange(NEURONS) * 2 * np.pi / NEURONS
    grid = np.arange(GRID) * 2 * np.pi / GRID
    expected = means(grid, preferred[:, None])
    weights = np.column_stack([np.log(expected), np.cos(preferred), np.sin(preferred)]).astype(np.float32)
    offsets = expected.sum(axis=0).astype(np.float32)
    prior = (np.cos(grid) / PRIOR_WIDTH**2).astype(np.float32)
    shown = [means(STIMULUS, preferred), means(STIMULUS + DELTA, preferred)]
    errors, correct = [], 0
    for _ in range(TRIALS // BLOCK):
        counts, others = (generator.poisson(mean, (BLOCK, NEURONS)).astype(np.float32) for mean in shown)
        sums = counts @ weights
        scores = sums[:, :GRID] - offsets
        # One random order for the block breaks ties.
        winner = preferred[(counts + generator.random(NEURONS, np.float32) / 2).argmax(axis=1)]
        answers = [winner, np.arctan2(sums[:, -1], sums[:, -2]), peaks(scores), peaks(scores + prior)]
        errors.append(wrapped(np.array(answers) - STIMULUS))
        correct += np.count_nonzero(wrapped(peaks(others @ weights[:, :GRID] - offsets) - answers[2]) > 0)
    errors = np.degrees(np.hstack(errors))
    rms, bias = np.sqrt((errors**2).mean(axis=1)), errors.mean(axis=1)
    elapsed = time.perf_counter() - start
    # The bound is 2.20°.
    assert abs(rms[2] - 2.2) < 0.1 and abs(bias[2]) < 0.1 and 0.93 < correct / TRIALS < 0.96, (rms, bias, correct)
    return elapsed


def comparisons(ours):
    peer = np.median([numpy_time() for _ in range(7)])
    yield "10,000 trials of 256 neurons, four decoders", "NumPy", ours("decoding/10000 trials of 256 neurons"), peer, 10
