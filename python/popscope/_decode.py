"""Tuning curves and decoders for recorded neurons."""

import datetime
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._arrays import Bundle, is_table, is_trains, plain, spans_of
from ._errors import InputError, warn
from ._figure import Figure, Looks
from ._files import Versions, check_unchanged, versions_of
from ._neurons import Recording
from ._table import Table
from ._values import Named, Whole, changes_of, named, names_of, number_of, path_of, short, whole_number

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

# Named arrays in memory, by what messages call each lot of them.
Files = dict[str, dict[str, Any]]

# The options that take either an array, or the name of one.
_ROLES = ("activity", "spikes", "direction", "from", "duration", "onset", "offset", "times", "neuron_id", "trial_id")
# The options that take several values, each with the sign that the command line puts between them.
_SEPARATORS = {"window": ":", "lines": ":", "axes": ",", "skip": ","}


def _is_name(role: str, value: Any) -> bool:
    """Whether the `value` of a `role` names arrays or is a number of seconds, and is no array itself."""
    if isinstance(value, list | tuple) and value and all(isinstance(item, str) for item in value):
        return role in ("activity", "spikes", "times") or role in ("direction", "from") and len(value) <= 2
    return isinstance(value, str) or role == "duration" and np.isscalar(value)


def _in_seconds(value: Any) -> Any:
    """A `value` with any span of time, or pair of such, as seconds."""
    if isinstance(value, tuple | list) and len(value) == 2:
        return [_in_seconds(own) for own in value]
    return number_of("a time", value) if isinstance(value, datetime.timedelta | np.timedelta64) else value


def _spelled(option: str, value: Any) -> Any:
    """A `value` that is no array, as the lab takes it."""
    if option == "with":
        paths = [value] if isinstance(value, str | os.PathLike) else value
        return [os.path.abspath(path) if os.path.exists(path) else path for path in map(path_of, paths)]
    if isinstance(value, list | tuple | np.ndarray) and (option in _SEPARATORS or option in _ROLES):
        return _SEPARATORS.get(option, ",").join(map(str, value))
    return value


def _named_arrays(data: Any) -> dict[str, Any]:
    """The arrays of a dict, a `Recording` or an open .npz file, or the columns of a DataFrame."""
    arrays = data.arrays if isinstance(data, Recording) else data
    return {str(name): plain(f'"{name}"', array) for name, array in arrays.items()}


def _take_trials(options: dict[str, Any]) -> None:
    """Turns trials that are given as `intervals` in memory into onsets and offsets."""
    if "intervals" in options and not isinstance(options["intervals"], str):
        spans = spans_of("intervals", options.pop("intervals"))
        options["onset"] = spans[:, 0]
        if "window" not in options:
            options["offset"] = spans[:, 1]


def _take_data(data: Any, options: dict[str, Any]) -> Files:
    """Puts what the first argument of `decode` holds into the `options`, or else gives its arrays."""
    if isinstance(data, str | os.PathLike):
        if not os.fspath(data):
            raise InputError("the file's name is empty")
        options["data"] = os.path.abspath(path_of(data))
    elif is_table(data) or isinstance(data, Recording | Mapping) and not is_trains(data):
        for role in set(_ROLES) & set(options):
            # A table's own column must not count as a neuron too.
            if is_table(data) and (column := getattr(options[role], "name", None)) in list(data.columns):
                options[role] = str(column) if data[column].equals(options[role]) else options[role]
        return {"table" if is_table(data) else "arrays": _named_arrays(data)}
    elif data is not None:
        if "activity" in options or "spikes" in options:
            raise InputError("the first argument is the activity already, so give neither activity= nor spikes=")
        options["spikes" if is_trains(data) else "activity"] = data
    elif "activity" not in options and "spikes" not in options:
        raise InputError("give the activity, spikes=, or a file to decode")
    return {}


def decode(data: Any = None, direction: Any = None, *, epochs: Any = None, seed: Whole = 1, **options: Any) -> "Study":
    """Fits tuning curves and five decoders to recorded neurons, as `popscope decode` does, with the same options.

    An option that names an array on the command line takes the array itself here, or its name in `data`. Where the
    data leave a choice open or look doubtful, an `InputError` names the option to add.

    Args:
        data: Counts with a row for each trial or bin and a column for each neuron. Or a data file's path, a DataFrame,
            a dict of arrays, a `Recording`, or pynapple's TsdFrame or TsGroup.
        direction: An angle for each row, or a vector such as a velocity, or pynapple's Tsd. Angles that span more than
            90 are taken as degrees. Otherwise say `units="rad"`, `"deg"` or `"index"`.
        epochs: pynapple's IntervalSet, or pairs of times in seconds. Bins and trials that reach outside them are left
            out, as are those outside the `time_support` of any pynapple object.
        seed: The seed of the shuffles that measure chance.
        spikes: Spike times in seconds, in place of counts: an array for each neuron in a list or a dict, or a TsGroup.
        times: The time stamps of the direction, in seconds.
        bin: Cut a direction with time stamps into bins of so many seconds.
        duration: The length of each row, in seconds.
        onset, window: When each trial starts, and `(from, to)` in seconds after that in which spikes count.
        intervals: The trials as an IntervalSet or as pairs of times, or the name of an NWB file's table.
        split: "interleaved" or "blocks": how the rows are dealt into five folds. A continuous trace needs "blocks".
        **options: Any other option of the command, with `_` for `-`, and `from_` and `with_`.

    >>> angles = np.arange(80) * 135 % 360
    >>> rates = 20 + 15 * np.cos(np.radians(angles[:, None] - np.arange(0, 360, 30)))
    >>> decode(np.random.default_rng(1).poisson(0.5 * rates), angles, duration=0.5).errors["linear"] < 15
    True
    """
    options = {
        name: _in_seconds(value)
        for name, value in changes_of({"direction": direction}, options).items()
        if value is not None
    }
    if isinstance(options.get("apply"), Mapping | np.ndarray | list):
        raise InputError("to decode further activity that is in memory, call apply() on the result")
    _take_trials(options)
    files = _take_data(data, options)
    bundle = Bundle(taken=frozenset(name for arrays in files.values() for name in arrays))
    activity = options.get("activity")
    if isinstance(activity, np.ndarray) and activity.ndim == 2 and len(activity) == activity.shape[1]:
        options.setdefault("axes", "trial,neuron")
    for role in _ROLES:
        if role in options and not _is_name(role, options[role]):
            options[role] = bundle.add(role, options[role], are_spikes=role == "spikes")
    if epochs is not None:
        bundle.restrict(epochs)
    if arrays := bundle.arrays():
        files["further arrays" if "arrays" in files else "arrays"] = arrays
    study = Study(
        files, {name: _spelled(name, value) for name, value in options.items()}, whole_number("seed", seed, 0)
    )
    if epochs is not None and "time_s" not in study.decoded:
        raise InputError("epochs need rows on a clock: spike times, or activity with time stamps")
    # The library counts a row outside the epochs as missing.
    reason = "a missing value or for reaching outside the epochs:" if bundle.has_epochs else "a missing value:"
    warn(sentence.replace("a missing value:", reason) for sentence in study.warnings)
    return study


def _scene_of(files: Files, options: dict[str, Any], seed: int) -> _core.Scene:
    scene = _core.Scene.load("recordings").with_seed(seed)
    for name, arrays in files.items():
        scene = scene.with_arrays(name, arrays)
    return scene.set(options)


class Study:
    """The tuning of recorded neurons, and how well five decoders read the direction from them. `decode` makes one.

    The decoders are `vector`, `linear`, `likelihood`, `bayes` and `discriminant`.
    """

    def __init__(self, files: Files, options: dict[str, Any], seed: int, versions: Versions | None = None) -> None:
        check_unchanged(versions or {}, "this study")
        self._arguments = files, options, seed
        self._scene = _scene_of(files, options, seed)
        self._versions = versions or versions_of(self._scene)
        self._run = _core.Run(self._scene)
        found = self._run.readouts()
        if found["errors"] is None:
            raise InputError("nothing can be decoded without a direction")
        self.errors: Named[Any] = named("decoder", found["errors"])
        """Each decoder's mean absolute error over held-out rows in degrees, or None if it does not apply."""
        self.error_intervals: Named[Any] = named("decoder", found["error_intervals"])
        """The 95% confidence interval of each error, in degrees."""
        self.chance: float | None = found["chance"]
        """The discriminant's mean error against shuffled directions, in degrees."""
        self.chance_threshold: float | None = found["chance_threshold"]
        """The error that one shuffle in twenty stays under. There is none where drift alone could pass it."""
        self.read: str = found["read"]
        """How the data were understood. Check it."""
        self.neurons: int = found["neurons"]
        self.rows: int = found["rows"]
        self.dropped_rows: int = found["dropped_rows"]
        """The rows that were left out for a missing value, or for lying outside the epochs."""
        self.warnings: list[str] = self._run.warnings()

    @property
    def tuning(self) -> Table:
        """A row for each neuron, with its cosine fit, its peaks and its selectivity, in Hz and degrees."""
        return Table(self._run.table("fits"))

    @property
    def decoded(self) -> Table:
        """Each row's true direction and each decoder's held-out answer, in degrees."""
        return Table(self._run.table("decoded"))

    @property
    def confusion(self) -> Table:
        """How often each decoder took each direction for each other."""
        return Table(self._run.table("confusion"))

    @property
    def pages(self) -> Named[list[str]]:
        """The names of the figures, by the title of the page that has them."""
        return Named("page", dict(self._run.pages()))

    def figure(self, *names: str | Iterable[str], page: str | None = None, **looks: "Unpack[Looks]") -> Figure:
        """Figures or a page, as with `Run.figure`. Without either, it is the page Decoders."""
        return Figure(self._run, names_of(names), page or (None if names else "Decoders"), looks)._checked()

    def apply(self, activity: Any, *, times: Any = None, epochs: Any = None, **beside: Any) -> Table:
        """Decodes `activity` of the same neurons that has no directions, after fitting to all the labelled rows.

        The result has each decoder's answers in degrees under its name. A row with a missing value, or outside the
        epochs, has NaN.

        Args:
            activity: Counts or spike times in any form that `decode` takes, or the name of an array or of a file. It is
                pooled and timed like the labelled activity.
            times: The time stamps of its rows, in seconds.
            epochs: As for `decode`.
            **beside: Its own arrays for `onset`, `offset`, `duration`, `neuron_id` or `trial_id`, where the labelled
                activity had such.
        """
        check_unchanged(self._versions, "this study")
        files, options, _ = self._arguments
        if "table" in files and hasattr(activity, "to_frame"):
            # One row of a DataFrame, whose index names the neurons.
            activity = activity.to_frame().T
        if 0 in getattr(activity, "shape", ()) or isinstance(activity, list | tuple | dict) and not activity:
            raise InputError("the activity to decode is empty")
        bundle, arrays = Bundle(), {}
        if isinstance(activity, str | os.PathLike):
            name = _spelled("with", activity)[0]
        elif is_table(activity):
            name, arrays = "applied", _named_arrays(activity)
        else:
            name = bundle.add("applied", activity, are_spikes=_are_spikes(activity, options), times=times)
        for role, array in beside.items():
            if not any(options.get(role) in own for own in files.values()):
                raise InputError(f"the labelled activity had no array for {role}=, so this one can have none")
            bundle.add(options[role], array)
        if epochs is not None:
            bundle.restrict(epochs)
        arrays |= bundle.arrays()
        scene = self._scene.with_arrays("applied", arrays) if arrays else self._scene
        run = _core.Run(scene.set({"apply": name}))
        warn(sentence for sentence in run.warnings() if sentence not in self.warnings)
        return Table(run.table("applied"))

    def table(self) -> Table:
        """A row for each decoder, with its error and the ends of its interval, in degrees."""
        ends = [(None, None) if own is None else own.tolist() for own in self.error_intervals.values()]
        low, high = zip(*ends, strict=True)
        return Table({"decoder": list(self.errors), "error": list(self.errors.values()), "low": low, "high": high})

    def to_pandas(self) -> "pandas.DataFrame":
        """The `table` as a DataFrame."""
        return self.table().to_pandas()

    def __repr__(self) -> str:
        errors = {**self.errors, "chance": self.chance}
        words = ", ".join(f"{name} {short(round(error, 1))}°" for name, error in errors.items() if error is not None)
        return f"<popscope.Study of {self.neurons} neurons in {self.rows} rows: {words}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Study, (*self._arguments, self._versions)


def _are_spikes(activity: Any, options: Mapping[str, Any]) -> bool:
    """Whether a list of equally long lists is spike trains, as it is if the labelled activity was."""
    return "spikes" in options and isinstance(activity, list | tuple)
