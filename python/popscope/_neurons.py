"""The neurons of a run: at one moment, and over time."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._table import Table, flattened
from ._values import Floats, Named, Path, path_of

if TYPE_CHECKING:
    import pandas

# The arrays of a recording whose names start so belong to a population or a parameter. docs/recording.md lists them.
_PREFIXES = ("rates_", "preferred_", "spike_times_", "spike_neurons_", "param_")
_OWN_NAMES = ("time", "directions")


@dataclass(frozen=True, eq=False)
class Population:
    """Some of a run's neurons at one moment."""

    name: str
    rates: Floats
    """Each neuron's rate, in the population's shape. The unit is the lab's own, which is Hz for spiking neurons."""
    preferred: Floats
    """What each neuron prefers. On a ring that is an angle in degrees. Several numbers take a last axis."""
    quantities: list[str]
    """What each number of a preference is, with its unit."""

    def table(self) -> Table:
        """A row for each neuron, with its index from 0, its preference and its rate."""
        preferences = self.preferred.reshape(self.rates.size, self.preferred.size // self.rates.size).T
        columns = dict(zip(self.quantities, preferences, strict=False))
        return Table({"neuron": np.arange(self.rates.size), **columns, "rate": self.rates.reshape(-1)})

    def to_pandas(self) -> "pandas.DataFrame":
        """The `table` as a DataFrame."""
        return self.table().to_pandas()

    def __repr__(self) -> str:
        preferring = f", preferring {', '.join(self.quantities)}" if self.quantities else ""
        return f"<popscope.Population {self.name}: {' × '.join(map(str, self.rates.shape))} neurons{preferring}>"


class Spikes(NamedTuple):
    """Every spike of a population, in the order of time."""

    times: Floats
    """The model time at the end of each spike's step, in seconds."""
    neurons: NDArray[np.int64]
    """Each spike's neuron, counted from 0."""


class Recording:
    """A run's neurons and readouts over time. Time is the first axis of every array that changes.

    `popscope.decode` takes a recording as it takes the file that `save` writes.
    """

    def __init__(self, arrays: Mapping[str, Any]) -> None:
        self.arrays: Named[NDArray[Any]] = Named("array", arrays)
        """Everything by the names of `popscope run --record`."""
        self.arrays["directions"] = np.array(arrays["directions"], dtype=str)
        for name in self._starting_with("spike_neurons_"):
            self.arrays[f"spike_neurons_{name}"] = arrays[f"spike_neurons_{name}"].astype(np.int64)

    def _starting_with(self, prefix: str) -> dict[str, NDArray[Any]]:
        return {name.removeprefix(prefix): array for name, array in self.arrays.items() if name.startswith(prefix)}

    @property
    def time(self) -> Floats:
        """The model time of each row, in seconds."""
        return self.arrays["time"]

    @property
    def rates(self) -> Named[Floats]:
        """Each population's rates, with time first and then its shape."""
        return Named("population", self._starting_with("rates_"))

    @property
    def preferred(self) -> Named[Floats]:
        """What each population's neurons prefer at the end, as in `Population.preferred`."""
        return Named("population", self._starting_with("preferred_"))

    @property
    def spikes(self) -> Named[Spikes]:
        """The spikes of each population that has any, whatever the interval of the rows."""
        times, neurons = self._starting_with("spike_times_"), self._starting_with("spike_neurons_")
        return Named("spiking population", {name: Spikes(times[name], neurons[name]) for name in times})

    @property
    def params(self) -> Named[Floats]:
        """The parameters that a cue, a wave or a track has moved."""
        return Named("moving parameter", self._starting_with("param_"))

    @property
    def readouts(self) -> Named[Floats]:
        """Each readout that holds numbers. NaN stands for undefined."""

        def is_taken(name: str) -> bool:
            return name in _OWN_NAMES or name.startswith(_PREFIXES)

        def own_name(name: str) -> str:
            bare = name.removeprefix("readout_")
            return bare if is_taken(bare) else name

        return Named("readout", {own_name(name): array for name, array in self.arrays.items() if not is_taken(name)})

    def table(self) -> Table:
        """The time, the readouts and the moving parameters, with a column for each number."""
        columns: dict[str, Any] = {}
        for name, array in self.arrays.items():
            if name != "directions" and (name.startswith("param_") or not name.startswith(_PREFIXES)):
                columns |= flattened(name, array, axes=1)
        return Table(columns)

    def to_pandas(self) -> "pandas.DataFrame":
        """The `table` as a DataFrame."""
        return self.table().to_pandas()

    def save(self, path: Path) -> None:
        """Writes the .npz file that `popscope run --record` would, which the window opens too."""
        if not path_of(path).endswith(".npz"):
            raise InputError("a recording is a NumPy archive, so its file's name must end in .npz")
        arrays: dict[str, Any] = self.arrays
        np.savez(path_of(path), **arrays)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name} ({' × '.join(map(str, rates.shape[1:]))})" for name, rates in self.rates.items())
        return f"<popscope.Recording: {len(self.time)} rows from {self.time[0]:g} to {self.time[-1]:g} s of {sizes}>"
