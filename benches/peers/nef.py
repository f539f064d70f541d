"""An active network of 204,600 spiking neurons, in Nengo and in Brian 2. All three compute in single precision."""

from .spiking import circuit, in_brian, in_nengo

WORK = f"{circuit.NEURONS:,} spiking neurons"


def comparisons(ours):
    layers = circuit.layers()
    building, nengo_second, built = in_nengo.measure(layers)
    yield f"building {WORK}, 2 threads", "Nengo", ours("nef/build/204600", threads=2), building, 10
    for threads in 1, 2:
        our_second = 10 * ours("nef/100-steps/204600", threads=threads)
        work = f"1 s of {WORK}, threads: {threads}"
        yield work, "Nengo", our_second, nengo_second, 50
        yield work, "Brian 2, C++", our_second, in_brian.measure(layers, built, threads), 1
