"""What `Run.stability` and `Run.follow` find."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._table import Table, flattened
from ._values import Floats, Named

if TYPE_CHECKING:
    import pandas


class Stability:
    """The modes of a network's state."""

    def __init__(self, found: Mapping[str, Any]) -> None:
        self.eigenvalues: NDArray[np.complex128] = np.array([complex(*parts) for parts in found["eigenvalues"]])
        """In 1/s, with the largest real part first. Of a large network, only the leading ones."""
        self.at_rest: bool = found["at_rest"]
        """Whether the state is a fixed point. Otherwise the eigenvalues hold only for this moment."""
        self.growing: int = found["growing"]
        """The number of modes that grow."""
        self.sliding: list[int] = found["sliding"]
        """The indices of the modes that only slide a bump along."""
        self.caveats: list[str] = found["caveats"]

    def table(self) -> Table:
        """A row for each mode, with its parts in 1/s."""
        slides = np.isin(np.arange(len(self.eigenvalues)), self.sliding)
        return Table({"real": self.eigenvalues.real, "imaginary": self.eigenvalues.imag, "slides": slides})

    def to_pandas(self) -> "pandas.DataFrame":
        """The `table` as a DataFrame."""
        return self.table().to_pandas()

    def __repr__(self) -> str:
        leading = ", ".join(f"{value:.4g}" for value in self.eigenvalues[:3].round(6) + 0)
        state = "at rest" if self.at_rest else "not at rest"
        return f"<popscope.Stability: {state}, {self.growing} of {len(self.eigenvalues)} modes grow, led by {leading}>"


class Branch:
    """A fixed point, followed while a knob moves."""

    def __init__(self, found: Mapping[str, Any]) -> None:
        points = found["branch"]
        self.knob: str = found["knob"]
        self.at: Floats = np.array([point["at"] for point in points], dtype=float)
        """The knob's value at each point, in its own unit. It turns back at a fold."""
        self.stable: NDArray[np.bool_] = np.array([point["stable"] for point in points], dtype=bool)
        rows = [
            {
                column: cell
                for name, value in point["readouts"].items()
                for column, cell in flattened(name, value).items()
            }
            for point in points
        ]
        names = dict.fromkeys(column for row in rows for column in row)
        self.readouts: Named[Floats] = Named(
            "readout", Table({name: [row.get(name) for row in rows] for name in names})
        )
        """Each readout at each point."""
        self.bifurcations: list[tuple[str, float]] = [(own["kind"], own["at"]) for own in found["bifurcations"]]
        """The kind of each bifurcation, and the knob's value there."""
        self.end: str = found["end"]
        self.reason: str = found["reason"]
        """A sentence on why the branch ends where it does."""
        self.caveats: list[str] = found["caveats"]

    def table(self) -> Table:
        """A row for each point, with the knob, whether the point is stable, and the readouts."""
        own = {self.knob: self.at, "stable": self.stable}
        return Table(own | {f"{name}_readout" if name in own else name: cells for name, cells in self.readouts.items()})

    def to_pandas(self) -> "pandas.DataFrame":
        """The `table` as a DataFrame."""
        return self.table().to_pandas()

    def __repr__(self) -> str:
        found = "".join(f", {kind} at {at:.5g}" for kind, at in self.bifurcations)
        return f"<popscope.Branch along {self.knob}: {len(self.at)} points{found}>"
