"""The gain field in vectorised NumPy, with the same low-rank step and the same single precision."""

import time

import numpy as np

SIZE, ETA, DT_OVER_TAU = 256, 0.2, 0.1


def numpy_step_time(steps=1000):
    angles = np.arange(SIZE) * 2 * np.pi / SIZE
    ring = np.stack([np.cos(angles), np.sin(angles)], axis=1).astype(np.float32)
    gamma = 1 / (ETA * np.sqrt(1 - ETA**2) + np.arccos(-ETA))
    chi, weight, share = (np.float32(x) for x in (1 - gamma * np.pi / 2, 2 * np.pi / SIZE, -np.expm1(-DT_OVER_TAU)))
    lateral = np.float32(gamma) * weight
    vector, angle = np.float32([0.6, 0.8]), np.float32([0.8, 0.6])
    # Each column's potentials are a cosine over its ring, so three numbers hold them.
    columns = np.zeros((SIZE, 3), np.float32)
    summed = np.zeros((SIZE, 2), np.float32)
    rates = np.zeros((SIZE, SIZE), np.float32)
    basis = np.vstack([ring.T, np.ones(SIZE, np.float32)])

    start = time.perf_counter()
    for _ in range(steps):
        uniform = ring @ vector
        columns += share * (np.column_stack([angle + lateral * summed, uniform]) - columns)
        np.maximum(np.matmul(columns, basis, out=rates), 0, out=rates)
        summed = rates @ ring
        rates -= np.maximum(uniform, 0)[:, None]
        rates -= np.maximum(ring @ angle / chi, 0)
        moments = ring.T @ (np.maximum(rates, 0, out=rates) @ ring)
        output = np.array([moments[0, 0] + moments[1, 1], moments[1, 0] - moments[0, 1]]) * ETA * (4 / SIZE) ** 2
    elapsed = time.perf_counter() - start
    assert np.allclose(output, [0.96, 0.28], atol=0.01), output
    return elapsed / steps


def comparisons(ours):
    peer = np.median([numpy_step_time() for _ in range(5)])
    yield "gain field, 256 x 256, one step", "NumPy", ours("gain_field/step/256"), peer, 10
