"""The circuit in Brian 2, compiled in C++ standalone mode, in single precision.

The weights stay factored into encoders and decoders, so there is one synapse for each neuron and not one for each pair.
Spikes are timed within the step as ours are, which needs no exponential. All neurons are in one group. Their spikes are
summed, which at these rates is faster than sending each as an event.
"""

import tempfile

import brian2 as brian
import numpy as np
from brian2 import ms

from . import circuit

NEURON = """
v : 1
share : 1
bias : 1 (constant)
left_encoder : 1 (constant)
right_encoder : 1 (constant)
ensemble : integer (constant)
left : 1 (linked)
right : 1 (linked)
spiked : 1
"""
ENSEMBLE = """
left : 1
right : 1
left_input : 1
right_input : 1
left_given : 1 (constant)
right_given : 1 (constant)
decoded : 1
filtered : 1
"""
DECODING = """
decoder : 1 (constant)
decoded_post = decoder * spiked_pre : 1 (summed)
"""
# Without `clip`, whose branches cost more than the rest.
FIRING = """
current = bias + left_encoder * left + right_encoder * right
charged = v + share * (current - v)
spiked = int(charged > 1)
share = membrane + spiked * ((charged - 1) / (abs(current - 1) + tiny) - membrane)
v = (1 - spiked) * (charged + abs(charged)) / 2
"""
SHARES = {name: -np.expm1(-1 / tau_ms) for name, tau_ms in [("membrane", 20), ("synapse", 5), ("probe", 50)]}
CONSTANTS = {**SHARES, "tiny": 1e-6}


def wiring(layers):
    """For both dimensions of every ensemble: the weights from all ensembles, and the given input."""
    count = sum(layer.ensembles for layer in layers)
    weights = np.zeros((2, count, count))
    given = np.zeros((2, count))
    start = 0
    for layer in layers:
        rows = slice(start, start + layer.ensembles)
        sources = slice(start - layer.weights.shape[1], start)
        for dimension in range(layer.dimensions):
            weights[dimension, rows, sources] = layer.weights[dimension :: layer.dimensions]
            given[dimension, rows] = layer.given[dimension :: layer.dimensions]
        start += layer.ensembles
    return weights, given


def network(layers, built):
    weights, given = wiring(layers)
    ensembles = brian.NeuronGroup(len(built), ENSEMBLE)
    ensembles.left_given = given[0]
    ensembles.right_given = given[1]
    filtering = """
    left += synapse * (left_input + left_given - left)
    right += synapse * (right_input + right_given - right)
    filtered += probe * (decoded - filtered)
    """
    ensembles.run_regularly(filtering, when="after_groups")

    links = brian.Synapses(ensembles, ensembles, """
    to_left : 1 (constant)
    to_right : 1 (constant)
    left_input_post = to_left * decoded_pre : 1 (summed)
    right_input_post = to_right * decoded_pre : 1 (summed)
    """)
    targets, sources = np.nonzero(weights.any(axis=0))
    links.connect(i=sources, j=targets)
    links.to_left = weights[0, targets, sources]
    links.to_right = weights[1, targets, sources]

    membership = np.repeat(np.arange(len(built)), circuit.NEURONS_PER_ENSEMBLE)
    encoders = np.vstack([np.pad(encoders, [(0, 0), (0, 2 - encoders.shape[1])]) for encoders, _, _ in built])
    neurons = brian.NeuronGroup(circuit.NEURONS, NEURON)
    neurons.ensemble = membership
    neurons.left = brian.linked_var(ensembles, "left", index="ensemble")
    neurons.right = brian.linked_var(ensembles, "right", index="ensemble")
    neurons.left_encoder = encoders[:, 0]
    neurons.right_encoder = encoders[:, 1]
    neurons.bias = np.concatenate([biases for _, biases, _ in built])
    neurons.run_regularly(FIRING, when="start")

    decoding = brian.Synapses(neurons, ensembles, DECODING)
    decoding.connect(i=np.arange(circuit.NEURONS), j=membership)
    decoding.decoder = 1000 * np.concatenate([decoders for _, _, decoders in built])
    return brian.Network(ensembles, links, neurons, decoding), ensembles, neurons


def measure(layers, built, threads):
    """The seconds for 1000 steps, without compiling and loading."""
    brian.prefs.core.default_float_dtype = np.float32
    brian.prefs.devices.cpp_standalone.openmp_threads = threads if threads > 1 else 0
    with tempfile.TemporaryDirectory() as folder:
        brian.set_device("cpp_standalone", directory=folder, build_on_run=False)
        brian.device.reinit()
        brian.device.activate(directory=folder, build_on_run=False)
        brian.defaultclock.dt = 1 * ms
        model, ensembles, neurons = network(layers, built)
        model.run(100 * ms, namespace=CONSTANTS)
        model.run(1000 * ms, namespace=CONSTANTS)
        brian.device.build(directory=folder, run=False)
        times = []
        for _ in range(5):
            brian.device.run(with_output=False)
            times.append(brian.device._last_run_time)
        circuit.check(f"Brian 2, threads: {threads}", ensembles.filtered[-3:], 1000 * np.mean(neurons.spiked[:]))
    return np.median(times)
