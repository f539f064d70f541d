"""Reading s1_data.mat with SciPy, and the five decoders in NumPy and scikit-learn. It needs the file in POPSCOPE_DATA."""

import os
import time
from pathlib import Path

import numpy as np
import scipy.io

import decoders


def decode(path):
    arrays = scipy.io.loadmat(path, variable_names=["spikes", "vel"])
    rates, angles = decoders.pooled(arrays["spikes"], arrays["vel"], 5)
    decoders.errors(rates, angles)
    design = lambda angles: np.column_stack([np.ones(len(angles)), np.cos(angles), np.sin(angles)])
    grid, decoded = np.radians(np.arange(360)), np.empty((3, len(angles)))
    for fold in range(5):
        test = np.arange(len(angles)) % 5 == fold
        train, basis = rates[~test], design(angles[~test])
        fit = np.linalg.lstsq(basis, train, rcond=None)[0]
        vector = (rates[test] - fit[0]) @ (fit[1:] / np.maximum(np.hypot(*fit[1:]), 1e-9)).T
        centred = train - train.mean(axis=0)
        gram = centred.T @ centred
        weights = np.linalg.solve(gram + 0.1 * np.trace(gram) / len(gram) * np.eye(len(gram)), centred.T @ basis[:, 1:])
        linear = (rates[test] - train.mean(axis=0)) @ weights + basis[:, 1:].mean(axis=0)
        expected = np.maximum(design(grid) @ fit, 0.1)
        likeliest = grid[(rates[test] @ np.log(expected).T - expected.sum(axis=1)).argmax(axis=1)]
        decoded[:, test] = np.arctan2(*vector.T[::-1]), np.arctan2(*linear.T[::-1]), likeliest
    return np.degrees(np.abs(np.angle(np.exp(1j * (decoded - angles))))).mean(axis=1)


def comparisons(ours):
    if "POPSCOPE_DATA" not in os.environ:
        print("recordings: skipped, because POPSCOPE_DATA is not set")
        return
    times = []
    for _ in range(9):
        start = time.perf_counter()
        errors = decode(Path(os.environ["POPSCOPE_DATA"]) / "s1_data.mat")
        times.append(time.perf_counter() - start)
    assert np.allclose(errors, [26.530, 18.707, 22.061], atol=0.05), errors
    yield "s1_data.mat, read and decoded", "scikit-learn", ours("recordings/s1"), np.median(times), 1
