"""What users give and get: named values, numbers and paths."""

import contextlib
import datetime
import difflib
import keyword
import operator
import os
from collections.abc import Iterable, Mapping
from typing import Any, NoReturn, SupportsFloat, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, UnknownName

Floats = NDArray[np.float64]
Path = str | os.PathLike[str]
Seconds = SupportsFloat | datetime.timedelta
Whole = SupportsIndex

_T = TypeVar("_T")


def same(one: Any, other: Any) -> bool:
    """Whether two values are equal, also if they hold arrays. NaN equals NaN."""
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(same(one[name], other[name]) for name in one)
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        one, other = np.asarray(one), np.asarray(other)
        if one.dtype.kind in "fc" and other.dtype.kind in "fc":
            return np.array_equal(one, other, equal_nan=True)
        return np.array_equal(one, other)
    return bool(one == other)


def unknown(what: str, name: object, allowed: Iterable[str]) -> UnknownName:
    """The error for a `name` that is none of those `allowed`, worded as the command line words it."""
    names = list(allowed)
    hint = "".join(f' Did you mean "{near}"?' for near in difflib.get_close_matches(str(name), names, n=1))
    listing = f"Allowed: {', '.join(names)}" if names else "There are none."
    return UnknownName(f'unknown {what} "{name}".{hint} {listing}')


class Named(dict[str, _T]):
    """A dict of results that names its keys if one is misspelled, and that `==` can compare although it has arrays."""

    def __init__(self, what: str, items: Mapping[str, _T]) -> None:
        super().__init__(items)
        self._what = what

    def __missing__(self, name: str) -> NoReturn:
        raise unknown(self._what, name, self)

    def __eq__(self, other: object) -> bool:
        return same(self, other) if isinstance(other, Mapping) else NotImplemented

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._what, dict(self))


class Params(Named[Any]):
    """Parameters with their values. Assigning to one would change nothing else, so that is refused."""

    def __setitem__(self, name: str, value: Any) -> NoReturn:
        raise TypeError(f"this dict is only a copy. Use set({name}=...)")

    def update(self, *args: Any, **values: Any) -> NoReturn:
        raise TypeError("this dict is only a copy. Use set(...)")


def _holds_numbers(items: list[Any]) -> bool:
    if items and all(isinstance(item, list) for item in items):
        return all(len(row) == len(items[0]) and _holds_numbers(row) for row in items)
    return bool(items) and all(item is None or type(item) in (int, float) for item in items)


def with_arrays(value: Any) -> Any:
    """A `value` from the library, with its vectors and matrices as arrays."""
    if isinstance(value, dict):
        return Named("part", {name: with_arrays(part) for name, part in value.items()})
    if not isinstance(value, list):
        return value
    if not _holds_numbers(value):
        return [with_arrays(item) for item in value]
    array = np.array(value)
    return array.astype(float) if array.dtype == object else array


def named(what: str, values: Mapping[str, Any]) -> Named[Any]:
    return Named(what, {name: with_arrays(value) for name, value in values.items()})


def params_of(values: Mapping[str, Any]) -> Params:
    return Params("parameter", named("parameter", values))


def changes_of(mapping: Mapping[str, Any] | None, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The values of a `mapping` and of `keywords`, in which a word that Python reserves has `_` after it."""
    if mapping is not None and not hasattr(mapping, "keys"):
        raise InputError(f"values go by name, as in eta=0.2 or {{'eta': 0.2}}, and not as {short(repr(mapping))}")
    changes = dict(mapping) if mapping is not None else {}
    for name, value in keywords.items():
        changes[name[:-1] if name[-1:] == "_" and keyword.iskeyword(name[:-1]) else name] = value
    return changes


def whole_number(what: str, value: Any, least: int) -> int:
    """A `value` as an int, which must fit into 63 bits and be no lower than the `least`."""
    is_whole = hasattr(value, "__index__") or isinstance(value, float) and value.is_integer()
    if not (is_whole and least <= value < 2**63):
        raise InputError(f"{what} must be a whole number from {least} to {2**63 - 1}, not {value!r}")
    return int(value) if isinstance(value, float) else operator.index(value)


def number_of(what: str, value: Any) -> float:
    """A real number of any type, as a float. A span of time becomes seconds."""
    if type(value) is float:
        return value
    if isinstance(value, np.timedelta64):
        return float(value / np.timedelta64(1, "s"))
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if not isinstance(value, str | bytes):
        with contextlib.suppress(TypeError, ValueError, OverflowError):
            return float(value)
    raise InputError(f"{what} must be a number, not {short(repr(value))}")


def floats_of(what: str, values: Any) -> Floats:
    """A copy of `values` of any order and number type. Masked values become NaN, and time spans seconds."""
    try:
        array = np.ma.asarray(values) if np.ma.isMaskedArray(values) else np.asarray(values)
        if hasattr(values, "toarray"):  # A sparse matrix of SciPy's.
            array = values.toarray()
        elif array.dtype == object and hasattr(values, "to_numpy"):  # pandas has a missing value of its own.
            array = values.to_numpy(na_value=np.nan)
        if array.dtype.kind == "m":
            array = array / np.timedelta64(1, "s")
        if array.dtype.kind in "cM":
            raise TypeError(f"it has the type {array.dtype}")
        floats: Floats = np.ma.filled(array.astype(np.float64, order="C"), np.nan)
    except (TypeError, ValueError) as cause:
        raise InputError(f"{what} must be an array of real numbers: {cause}") from None
    return floats


def list_of(what: str, values: Any) -> Floats:
    """Like `floats_of`, for an array of one axis. A single row or column counts as one."""
    array = floats_of(what, values)
    if array.ndim == 0 or array.size != max(array.shape):
        raise InputError(f"{what} must have one axis, and not the shape {array.shape}")
    return array.reshape(-1)


def names_of(names: str | Iterable[str | Iterable[str]] | None) -> list[str]:
    """A name, or the names in a list or in a list of lists."""
    if names is None or isinstance(names, str):
        return [] if names is None else [names]
    if isinstance(names, bytes) or not isinstance(names, Iterable):
        raise InputError(f"a name must be a text, not {short(repr(names))}")
    return [name for own in names for name in names_of(own)]


def path_of(path: Path) -> str:
    """A `path` as text, with `~` for the home folder, which a shell would have replaced."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a path must be a text or a pathlib.Path, not {short(repr(path))}")
    return os.path.expanduser(os.fspath(path))


def short(value: Any) -> str:
    """A `value` in a few characters, for reading."""
    if isinstance(value, np.ndarray) and value.size <= 6:
        return f"[{', '.join(map(short, value))}]"
    text = f"{value:.6g}" if isinstance(value, float) else " ".join(str(value).split())
    return text if len(text) <= 60 else f"{text[:59]}…"
