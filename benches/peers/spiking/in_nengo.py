"""The circuit in Nengo's own simulator: an EnsembleArray for each layer, in single precision, with its optimiser on."""

import itertools
import time

import nengo
import numpy as np
from nengo.dists import Choice, Uniform

from . import circuit


def network(layers):
    with nengo.Network(seed=1) as model:
        arrays = []
        outputs = None
        for layer in layers:
            array = nengo.networks.EnsembleArray(
                circuit.NEURONS_PER_ENSEMBLE,
                layer.ensembles,
                ens_dimensions=layer.dimensions,
                radius=np.sqrt(layer.dimensions),
                encoders=Choice(list(itertools.product([-1, 1], repeat=layer.dimensions))),
                intercepts=Uniform(-1, 0.99),
                max_rates=Uniform(300, 700),
                neuron_type=nengo.LIF(tau_rc=0.02, tau_ref=0.001),
                n_eval_points=256,
            )
            nengo.Connection(nengo.Node(layer.given), array.input, synapse=None)
            if outputs is not None:
                nengo.Connection(outputs, array.input, transform=layer.weights, synapse=0.005)
            outputs = array.add_output("product", np.prod, solver=nengo.solvers.LstsqL2(reg=0.01))
            arrays.append(array)
        probe = nengo.Probe(outputs, synapse=0.05)
    return model, arrays, probe


def measure(layers):
    """The seconds to build, the seconds for 1000 steps, and each ensemble's encoders, biases and decoders."""
    nengo.rc["decoder_cache"]["enabled"] = "False"
    nengo.rc["precision"]["bits"] = "32"
    start = time.perf_counter()
    model, arrays, probe = network(layers)
    ensembles = [ensemble for array in arrays for ensemble in array.ea_ensembles]
    with nengo.Simulator(model, progress_bar=False) as simulator:
        building = time.perf_counter() - start
        simulator.run_steps(100)
        times = []
        for _ in range(5):
            start = time.perf_counter()
            simulator.run_steps(200)
            times.append(5 * (time.perf_counter() - start))
        spikes = [simulator.signals[simulator.model.sig[ensemble.neurons]["out"]] for ensemble in ensembles]
    circuit.check("Nengo", simulator.data[probe][-1], np.mean(spikes))
    decoders = {link.pre_obj: simulator.data[link].weights for link in model.all_connections if link.function}
    built = [(simulator.data[each].scaled_encoders, simulator.data[each].bias, decoders[each][0]) for each in ensembles]
    return building, np.median(times), built
