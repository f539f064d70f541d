"""The reach's tuned wiring as layers of ensembles, for any simulator to build.

Like ours, it has three rotations of two quaternion products each, and two offsets: 60 products and 6 single values.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

NEURONS_PER_ENSEMBLE = 3100
NEURONS = 66 * NEURONS_PER_ENSEMBLE
CENTIMETRES = 60.0
REACH = np.array([15.0, 15.0, 15.0]) / CENTIMETRES
# Listing's law, the counter-roll about the forward axis, and the head's rotation.
TURNS = Rotation.from_rotvec([[0.25, 0.02, -0.4], [0.0, 0.01, 0.0], [0.1, -0.02, -0.15]])
# Component k of the quaternion product a b is the sum over i of SIGNS[k][i] a[i] b[i ^ k].
SIGNS = [[1, -1, -1, -1], [1, 1, 1, -1], [1, -1, 1, 1], [1, 1, -1, 1]]


@dataclass
class Layer:
    """Ensembles that each represent `dimensions` values and decode their product.

    In a row, the values are `weights` times the outputs of the layer before, plus `given`.
    """

    dimensions: int
    weights: np.ndarray
    given: np.ndarray

    @property
    def ensembles(self):
        return len(self.given) // self.dimensions


def products(signal, offset, terms):
    """A layer for terms (output, sign, factor, row of the signal), and the matrix that sums its outputs."""
    weights = np.zeros((2 * len(terms), signal.shape[1]))
    given = np.zeros(2 * len(terms))
    sums = np.zeros((1 + max(term[0] for term in terms), len(terms)))
    for index, (output, sign, factor, row) in enumerate(terms):
        given[2 * index] = factor
        given[2 * index + 1] = offset[row]
        weights[2 * index + 1] = signal[row]
        sums[output, index] = sign
    return Layer(2, weights, given), sums


def rotation(signal, offset, turn):
    """The two layers of q (0, v) q*, without the products that are always zero."""
    q = turn.as_quat(scalar_first=True)
    conjugate = q * [1, -1, -1, -1]
    pairs = [(k, i, i ^ k) for k in range(4) for i in range(4)]
    terms = [(k, SIGNS[k][i], q[i], j - 1) for k, i, j in pairs if q[i] and j > 0]
    first, half_way = products(signal, offset, terms)
    terms = [(k - 1, SIGNS[k][i], conjugate[j], i) for k, i, j in pairs if q[j] and k > 0]
    second, turned = products(half_way, np.zeros(4), terms)
    return [first, second], turned


def layers():
    """All layers. The last one's outputs are the reach from the shoulder."""
    nothing = np.zeros(3)
    listing, signal = rotation(np.zeros((3, 0)), REACH, TURNS[0])
    counter_roll, signal = rotation(signal, nothing, TURNS[1])
    eye_offset = Layer(1, signal, nothing)
    head, signal = rotation(np.eye(3), nothing, TURNS[2])
    head_offset = Layer(1, signal, nothing)
    circuit = [*listing, *counter_roll, eye_offset, *head, head_offset]
    assert sum(layer.ensembles for layer in circuit) * NEURONS_PER_ENSEMBLE == NEURONS
    return circuit


def check(peer, output, rate):
    """Fails unless the peer's network is active and gives the right answer."""
    exact = (TURNS[2] * TURNS[1] * TURNS[0]).apply(REACH)
    error = np.linalg.norm(output - exact) * CENTIMETRES
    print(f"# {peer}: {rate:.0f} Hz on average, and {error:.2f} cm off", flush=True)
    assert error < 1.0 and rate > 100.0
