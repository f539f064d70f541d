"""Tuning parameters until readouts meet an aim."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _core
from ._errors import InputError, warn
from ._scene import Scene, Source, warn_of_overruled
from ._table import Table, flattened
from ._values import (
    Named,
    Path,
    Seconds,
    Whole,
    changes_of,
    floats_of,
    list_of,
    named,
    names_of,
    path_of,
    short,
    unknown,
    whole_number,
)

if TYPE_CHECKING:
    import pandas

Course = tuple[ArrayLike, ArrayLike] | tuple[Path, str]


class Fitted:
    """What `fit` has found."""

    def __init__(self, scene: Scene, found: Mapping[str, Any], residuals: Table) -> None:
        self.params: Named[Any] = named("free parameter", found["params"])
        """The free parameters with their fitted values."""
        self.intervals: Named[tuple[float, float]] = Named(
            "interval", {name: (low, high) for name, (low, high) in found["intervals"].items()}
        )
        """The 95% interval of each parameter that has one. It takes the model as right."""
        self.readouts: Named[Any] = named("readout", found["readouts"])
        """Every readout at the end of a run with the fitted values."""
        self.loss: float = found["loss"]
        """The squared distances from the targets, plus each course's mean squared residual, plus what is minimised."""
        self.runs: int = found["runs"]
        self.converged: bool = found["converged"]
        self.method: str = found["method"]
        self.warnings: list[str] = found["warnings"]
        self.fresh: dict[str, Any] | None = found["fresh"]
        """For a noisy model, the loss and the readouts on seeds that were not fitted."""
        self.residuals = residuals
        """A row for each sample of each matched course: its time in seconds, the measured and the fitted value."""
        self.scene = scene.set(self.params)
        """The scene with the fitted values."""

    def table(self) -> Table:
        """A row for each free parameter, with its value and the ends of its interval."""
        low, high = zip(*(self.intervals.get(name, (None, None)) for name in self.params), strict=True)
        return Table({"param": list(self.params), "value": list(self.params.values()), "low": low, "high": high})

    def to_pandas(self) -> "pandas.DataFrame":
        """The `table` as a DataFrame."""
        return self.table().to_pandas()

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={short(value)}" for name, value in self.params.items())
        ending = "converged" if self.converged else "not converged"
        return f"<popscope.Fitted {values}: {ending} after {self.runs} runs, with a loss of {self.loss:.3g}>"


def _bounds(scene: Scene, name: str, given: ArrayLike | None) -> list[float]:
    if given is None:
        sliders = {own["name"]: own.get("slider", [0.0, 1.0]) for own in scene._core.describe()["params"]}
        if name not in sliders:
            raise unknown("parameter", name, sliders)
        given = sliders[name]
    ends = floats_of(f"the bounds of {name}", given)
    if ends.shape != (2,):
        raise InputError(f"{name} needs two bounds, such as (0.1, 0.9), not {given!r}")
    return [float(end) for end in ends]


def _matching(search: _core.Fit, readout: str, course: Any) -> _core.Fit:
    if not isinstance(course, tuple | list) or len(course) != 2:
        raise InputError(f"the course of {readout} must be (times, values), or (path, column)")
    first, second = course
    if isinstance(first, str | os.PathLike):
        return search.matching(readout, path_of(first), str(second))
    times, values = list_of(f"the times of {readout}", first), list_of(f"the values of {readout}", second)
    return search.matching_samples(readout, times.tolist(), values.tolist())


def fit(
    source: Source,
    /,
    free: Mapping[str, ArrayLike | None] | Iterable[str],
    *,
    target: Mapping[str, ArrayLike] | None = None,
    minimize: str | Iterable[str] | None = None,
    maximize: str | Iterable[str] | None = None,
    match: Mapping[str, Course] | None = None,
    seeds: Whole | None = None,
    seed: Whole | None = None,
    time: Seconds | None = None,
    params: Mapping[str, Any] | None = None,
    **values: Any,
) -> Fitted:
    """Searches for the parameters at which a scene meets its aims, as `popscope fit` does.

    An aim that is out of reach is no error: the result is the nearest that was found, with a warning. Readouts go by
    their columns, so the first component of `output` is `output_1`.

    Args:
        source, seed, time, params, **values: The scene, as for `Scene`.
        free: The two bounds of each number that may move. A name without bounds has those of its slider.
        target: The value at which each of these readouts is to end.
        minimize, maximize: Readouts that are to end as small or as large as they can.
        match: For each of these readouts, the course to follow: `(times, values)` with model times in seconds and the
            readout's own unit, or `(path, column)` of a data file.
        seeds: If the readouts depend on the seed, fit the mean of so many, in place of 8.

    >>> round(fit("attractor", free={"eta": (0.05, 0.9)}, target={"beta": 3.0}).readouts["beta"], 3)
    3.0
    """
    scene = Scene(source, seed=seed, time=time, params=changes_of(params, values))
    for what, aims in [("target", target), ("match", match)]:
        if not isinstance(aims, Mapping | None):
            raise InputError(f"{what} must be a dict, with an entry for each readout")
    search = _core.Fit(scene._core)
    for name, given in (free if isinstance(free, Mapping) else dict.fromkeys(names_of(free))).items():
        search = search.free(name, *_bounds(scene, name, given))
        if scene._core.overruled_at(name):
            warn_of_overruled(scene._core, [name])
    for readout, wanted in (target or {}).items():
        for column, number in flattened(readout, floats_of(f"the target of {readout}", wanted)).items():
            search = search.target(column, float(number))
    for readout in names_of(minimize):
        search = search.minimize(readout)
    for readout in names_of(maximize):
        search = search.maximize(readout)
    for readout, course in (match or {}).items():
        search = _matching(search, readout, course)
    if seeds is not None:
        search = search.with_seeds(whole_number("seeds", seeds, 1))
    found, residuals = search.run()
    warn(found["warnings"])
    return Fitted(scene, found, Table(residuals))
