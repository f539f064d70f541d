"""Times `popscope decode` on NWB files of head-direction cells, beside pynapple, and measures its memory.

    pip install pynwb pynapple
    OPENBLAS_NUM_THREADS=1 python3 benches/spike_times.py target/release/popscope

Both sides read the file, bin the spikes, and decode five blocks in turn with tuning curves from the other four. pynapple
runs its Bayesian decoder, and popscope all five of its own. popscope's time includes starting the program. pynapple's
excludes its import and its compiling.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timezone
from pathlib import Path

import h5py
import numpy as np
import pynapple as nap
import pynwb

NEURONS, RATE, BIN, SAMPLING = 300, 10.0, 0.2, 50.0
# The kernel counts a process's peak memory from before it starts another program, so a small one starts popscope.
LAUNCHER = """import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024, file=sys.stderr)"""


def write(path, spikes):
    generator = np.random.default_rng(1)
    samples = int(spikes / (NEURONS * RATE) * SAMPLING)
    heading = np.cumsum(generator.normal(0, 0.08, samples)) % (2 * np.pi)
    nwb = pynwb.NWBFile("simulated", "simulated", datetime(2000, 1, 1, tzinfo=timezone.utc))
    nwb.add_acquisition(pynwb.TimeSeries(name="head", data=heading, unit="radians", rate=SAMPLING))
    trains = []
    for preferred in generator.uniform(0, 2 * np.pi, NEURONS):
        counts = generator.poisson(RATE / SAMPLING * np.exp(2 * np.cos(heading - preferred)) / np.i0(2))
        trains.append(np.sort(np.repeat(np.arange(samples), counts) + generator.random(counts.sum())) / SAMPLING)
    times = pynwb.core.VectorData(name="spike_times", description="", data=np.concatenate(trains))
    ends = pynwb.core.VectorIndex(name="spike_times_index", data=np.cumsum([len(own) for own in trains]), target=times)
    nwb.units = pynwb.misc.Units(name="units", id=np.arange(NEURONS), columns=[times, ends])
    with pynwb.NWBHDF5IO(path, "w") as io:
        io.write(nwb)


def ours(path):
    """The median seconds and megabytes of three runs, and the Bayesian decoder's error."""
    options = f"--spikes spike_times --direction acquisition/head/data --bin {BIN} --split blocks --threads 1 --json"
    command = [sys.executable, "-c", LAUNCHER, sys.argv[1], "decode", path, *options.split()]
    runs = [subprocess.run(command, capture_output=True, text=True, check=True) for _ in range(3)]
    seconds, megabytes = np.median([[float(word) for word in run.stderr.split()] for run in runs], axis=0)
    return seconds, megabytes, json.loads(runs[0].stdout)["errors"]["bayes"]


def theirs(path):
    start = time.perf_counter()
    file = nap.load_file(path)
    units, head = file["units"], file["head"]
    counts = units.count(BIN, ep=head.time_support)
    edges = np.linspace(head.t[0], head.t[-1], 6)
    errors = []
    for held_out in map(nap.IntervalSet, edges[:-1], edges[1:]):
        training = head.time_support.set_diff(held_out)
        curves = nap.compute_tuning_curves(units, head, bins=60, range=(0, 2 * np.pi), epochs=training)
        decoded, _ = nap.decode_bayes(curves, counts, held_out, BIN)
        errors.append(np.angle(np.exp(1j * (decoded.values - decoded.value_from(head).values))))
    return time.perf_counter() - start, np.degrees(np.abs(np.concatenate(errors)).mean())


with tempfile.TemporaryDirectory() as folder:
    for spikes in 1_000_000, 10_000_000:
        path = str(Path(folder) / f"{spikes}.nwb")
        write(path, spikes)
        print(f"{spikes} spikes: popscope %.2f s, %.0f MB, off by %.2f°" % ours(path), flush=True)
        if spikes == 1_000_000:
            theirs(path)
        print(f"{spikes} spikes: pynapple %.2f s, off by %.2f°" % theirs(path), flush=True)
    path = shutil.copy(Path(folder) / "1000000.nwb", str(Path(folder) / "large.nwb"))
    with h5py.File(path, "a") as file:
        file.create_dataset("acquisition/raw/data", (6_600_000, 384), "int16", fill_time="never")[-1] = 1
    print(f"beside {Path(path).stat().st_size / 1e9:.1f} GB of voltage: popscope %.2f s, %.0f MB, off by %.2f°" % ours(path))
