"""DeWolf's published network in Nengo: twelve dual-quaternion products in series, in 240,000 neurons.

Nengo gets the same neurons, encoders, synapses, regularisation and number of evaluation points. Its times
are scaled to the 223,850 neurons of our network, which has ten such products and forms their quaternions.
"""

import time

import nengo
import numpy as np
from nengo.dists import Choice, Uniform

OUR_NEURONS = 223_850
SIGNS = [[1, -1, -1, -1], [1, 1, 1, -1], [1, -1, 1, 1], [1, 1, -1, 1]]
DIAGONALS = Choice([[1, 1], [1, -1], [-1, 1], [-1, -1]])


def summing_ensemble():
    return nengo.Ensemble(200, 1, intercepts=Uniform(0, 0.99))


def quaternion_product(a, b):
    sums = [summing_ensemble() for _ in range(4)]
    for k, total in enumerate(sums):
        for i in range(4):
            product = nengo.Ensemble(350, 2, radius=np.sqrt(2), encoders=DIAGONALS, intercepts=Uniform(0.05, 0.99))
            nengo.Connection(a[i], product[0])
            nengo.Connection(b[i ^ k], product[1])
            nengo.Connection(product, total, function=lambda x: x[0] * x[1], transform=SIGNS[k][i])
    return sums


def dual_product(a, b):
    dual = [summing_ensemble() for _ in range(4)]
    for part in quaternion_product(a[4:], b[:4]), quaternion_product(a[:4], b[4:]):
        for term, total in zip(part, dual):
            nengo.Connection(term, total)
    return quaternion_product(a[:4], b[:4]) + dual


def network():
    with nengo.Network(seed=1) as model:
        defaults = model.config[nengo.Ensemble]
        defaults.neuron_type = nengo.LIF(tau_rc=0.02, tau_ref=0.001)
        defaults.max_rates = Uniform(300, 700)
        defaults.n_eval_points = 256
        motion = [nengo.Node(value) for value in (0.96, 0.2, 0.0, -0.2, 0.0, 0.0, 0.0, 0.0)]
        carried = [nengo.Node(value) for value in (0.0, 0.0, 0.0, 0.0, 0.0, 0.15, 0.15, 0.15)]
        for _ in range(6):
            carried = dual_product(dual_product(motion, carried), motion)
        for component in carried[5:]:
            nengo.Probe(component, synapse=0.05)
    return model


def comparisons(ours):
    nengo.rc["decoder_cache"]["enabled"] = "False"
    model = network()
    scale = OUR_NEURONS / model.n_neurons
    start = time.perf_counter()
    with nengo.Simulator(model, progress_bar=False) as simulator:
        building = time.perf_counter() - start
        simulator.run_steps(20)
        start = time.perf_counter()
        simulator.run_steps(300)
        stepping = (time.perf_counter() - start) / 3
    yield "building 223,850 spiking neurons", "Nengo", ours("nef/build/published"), building * scale, 10
    yield "100 steps of 223,850 spiking neurons", "Nengo", ours("nef/100-steps/published"), stepping * scale, 50
