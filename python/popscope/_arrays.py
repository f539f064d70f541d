"""From what a notebook holds to named arrays, which the library reads as it reads a file's.

pynapple's and pandas' objects are told by their attributes, so neither package is needed. Spike trains, time series and
epochs get the names that an NWB file gives them, since the library knows what those mean.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import InputError
from ._values import Floats, floats_of

# Times in seconds that lie before and after any recording.
_BEFORE_ALL, _AFTER_ALL = -1e12, 1e12


def is_table(value: Any) -> bool:
    """Whether `value` is a DataFrame."""
    return hasattr(value, "columns") and hasattr(value, "dtypes") and not _has_epochs(value)


def is_trains(value: Any) -> bool:
    """Whether `value` is pynapple's TsGroup."""
    return isinstance(value, Mapping) and _has_epochs(value)


def is_intervals(value: Any) -> bool:
    """Whether `value` is pynapple's IntervalSet."""
    return hasattr(value, "start") and hasattr(value, "end")


def _has_epochs(value: Any) -> bool:
    return is_intervals(getattr(value, "time_support", None))


def _is_series(value: Any) -> bool:
    """Whether `value` is pynapple's Tsd, TsdFrame or TsdTensor."""
    return _has_epochs(value) and hasattr(value, "t") and hasattr(value, "d")


def _is_series_of_lists(value: Any) -> bool:
    """Whether `value` is pandas' Series with a list in each cell, as a table of units has its spike times."""
    return hasattr(value, "to_frame") and len(value) > 0 and all(np.ndim(cell) == 1 for cell in value)


def spans_of(what: str, intervals: Any) -> Floats:
    """A row with the start and the end of each of the `intervals`, in seconds."""
    spans = floats_of(what, np.column_stack([intervals.start, intervals.end]) if is_intervals(intervals) else intervals)
    spans = np.atleast_2d(spans)
    if spans.shape[1:] != (2,) or not len(spans) or not (spans[:, 0] < spans[:, 1]).all():
        raise InputError(f"{what} must be an IntervalSet, or pairs of a start and a later end in seconds")
    return spans


def _step_of(series: Any) -> float:
    """The usual time from one sample of pynapple's `series` to the next, in seconds."""
    return float(np.median(np.diff(series.t))) if len(series.t) > 1 else 0.0


def _sample_starts(series: Any) -> Floats:
    """When each sample of pynapple's `series` starts.

    `count` and `bin_average` stamp each bin at its centre, so that the first stamp lies half a step into its epoch.
    """
    stamps, half = floats_of("times", series.t), _step_of(series) / 2
    are_centres = half > 0 and np.isclose(stamps[0] - series.time_support.start, half, rtol=1e-3, atol=0).any()
    return stamps - half if are_centres else stamps


def _epochs_of(value: Any) -> Floats:
    """The `time_support` of pynapple's `value`. Where that ends as the last sample starts, the sample counts whole."""
    spans = spans_of("time_support", value.time_support)
    if _is_series(value) and len(value.t) and abs(spans[-1, 1] - value.t[-1]) < 1e-6:
        spans[-1, 1] += _step_of(value)
    return spans


def _is_ragged(value: Any) -> bool:
    """Whether `value` holds lists of different sizes, or pynapple's trains."""
    if not (isinstance(value, list | tuple) or isinstance(value, np.ndarray) and value.dtype == object and value.ndim):
        return False
    if not len(value) or not all(hasattr(item, "__len__") and not isinstance(item, str) for item in value):
        return False
    return len(set(map(len, value))) > 1 or any(_has_epochs(item) or _is_ragged(item) for item in value)


def plain(what: str, value: Any, lists: bool = False) -> Any:
    """`value` as an array of floats, a list of texts, or a list of such. With `lists`, any list of lists stays one."""
    if _has_epochs(value) and not is_trains(value):
        return floats_of(what, value.d if _is_series(value) else value.t)
    is_nested = isinstance(value, list | tuple) and len(value) > 0 and all(hasattr(own, "__len__") for own in value)
    if _is_ragged(value) or lists and is_nested and not isinstance(value[0], str):
        return [plain(what, item, lists) for item in value]
    try:
        return floats_of(what, value)
    except InputError:
        cells = np.asarray(value, dtype=object)
        if cells.ndim != 1 or np.asarray(value).dtype.kind == "c":
            raise
        return ["" if cell is None else cell.decode() if isinstance(cell, bytes) else str(cell) for cell in cells]


class Bundle:
    """The arrays of one session, and the epochs in which all of them were recorded."""

    def __init__(self, taken: frozenset[str] = frozenset()) -> None:
        self._arrays: dict[str, Any] = {}
        self._epochs: list[Floats] = []
        self._taken = {name.lower() for name in taken}

    def add(self, role: str, value: Any, *, are_spikes: bool = False, times: Any = None) -> str:
        """Adds `value` with any `times` of its samples. Gives its name, which is its `role` unless that is taken."""
        name = role
        while name in self._taken:
            name += "_"
        if _has_epochs(value):
            self._epochs.append(_epochs_of(value))
        if _is_series_of_lists(value):
            value = dict(value.items())
        if isinstance(value, Mapping):
            self._arrays[f"{name}/spike_times"] = [plain(role, train, lists=True) for train in value.values()]
            self._arrays[f"{name}/id"] = [str(unit) for unit in value]
            return f"{name}/spike_times"
        if _is_series(value) or times is not None:
            self._arrays[f"{name}/data"] = plain(role, value)
            self._arrays[f"{name}/timestamps"] = _sample_starts(value) if times is None else plain("times", times)
            return f"{name}/data"
        self._arrays[name] = plain(role, value, lists=are_spikes)
        return name

    def restrict(self, epochs: Any) -> None:
        """Leaves out all time outside the `epochs`."""
        spans = spans_of("epochs", epochs)
        self._epochs.append(spans[np.argsort(spans[:, 0])])

    @property
    def has_epochs(self) -> bool:
        return bool(self._epochs)

    def arrays(self) -> dict[str, Any]:
        """The arrays by their names, with the times outside any of the epochs as NWB's table of invalid times."""
        if not self._epochs:
            return self._arrays
        starts = [np.append(_BEFORE_ALL, np.maximum.accumulate(spans[:, 1])) for spans in self._epochs]
        stops = [np.append(spans[:, 0], _AFTER_ALL) for spans in self._epochs]
        return self._arrays | {
            "intervals/invalid_times/start_time": np.concatenate(starts),
            "intervals/invalid_times/stop_time": np.concatenate(stops),
        }
