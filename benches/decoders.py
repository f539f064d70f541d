"""Prints the errors of NumPy's Bayes and scikit-learn's discriminant on the real recordings in POPSCOPE_DATA.

Both know 16 bins of direction, and have popscope's five interleaved folds. A test holds popscope against these numbers.
"""

import os
from pathlib import Path

import numpy as np
import scipy.io
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

BINS = 16


def errors(rates, angles):
    labels = np.round(angles / (2 * np.pi) * BINS).astype(int) % BINS
    decoded = np.empty((2, len(angles)))
    for fold in range(5):
        test = np.arange(len(angles)) % 5 == fold
        classes = np.unique(labels[~test])
        tuning = np.maximum([rates[~test & (labels == label)].mean(axis=0) for label in classes], 0.1)
        decoded[0, test] = classes[(rates[test] @ np.log(tuning).T - tuning.sum(axis=1)).argmax(axis=1)]
        model = make_pipeline(StandardScaler(), LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto"))
        decoded[1, test] = model.fit(rates[~test], labels[~test]).predict(rates[test])
    return np.degrees(np.abs(np.angle(np.exp(1j * (2 * np.pi * decoded / BINS - angles))))).mean(axis=1)


def pooled(spikes, velocity, least_speed):
    rows = len(velocity) // 4
    rates = spikes[: 4 * rows].reshape(rows, 4, -1).sum(axis=1) / 0.2
    x, y = velocity[: 4 * rows, :2].reshape(rows, 4, 2).mean(axis=1).T
    kept = np.hypot(x, y) >= least_speed
    return rates[kept], np.arctan2(y, x)[kept]


if __name__ == "__main__":
    folder = Path(os.environ["POPSCOPE_DATA"])
    table = np.genfromtxt(folder / "m1_trials.csv", delimiter=",", names=True)
    column = lambda word: table[next(name for name in table.dtype.names if word in name)]
    counts = np.column_stack([table[name] for name in table.dtype.names if name[1:].isdigit()])
    m1, s1 = (scipy.io.loadmat(folder / name) for name in ("m1_stevenson_2011.mat", "s1_data.mat"))
    print("m1_trials.csv", errors(counts / column("duration")[:, None], np.radians(column("direction"))))
    print("m1_stevenson_2011.mat", errors(*pooled(m1["spikes"].T, m1["handVel"].T, 0.1)))
    print("s1_data.mat", errors(*pooled(s1["spikes"], s1["vel"], 5)))
