"""Two plain 10 x 10 maps in MiniSom. That is less work than SONPC, which also learns covariances and weights."""

import time

import numpy as np
from minisom import MiniSom


def comparisons(ours):
    samples = np.random.default_rng(1).random((2, 40_000, 2))
    start = time.perf_counter()
    for data in samples:
        MiniSom(10, 10, 2, sigma=2.0, learning_rate=0.5, random_seed=1).train(data, len(data))
    peer = time.perf_counter() - start
    yield "SONPC, 10 x 10, 40,000 samples", "MiniSom", ours("sonpc/train/10x10"), peer, 25
