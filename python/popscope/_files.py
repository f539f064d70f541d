"""Noticing that a data file has changed since a result was made from it."""

import os
import pathlib
import zlib

from . import _core
from ._errors import InputError

# A larger file is known by its size and its time, since reading it through would take long.
_MOST_BYTES = 1 << 26

# What tells one version of each file from another, by its path.
Versions = dict[str, str]


def _version_of(path: pathlib.Path) -> str:
    try:
        if path.is_dir():
            return " ".join(_version_of(own) for own in sorted(path.glob("*.npy")))
        status = path.stat()
        is_read = path.is_file() and status.st_size <= _MOST_BYTES
        return f"{status.st_size}:{zlib.crc32(path.read_bytes()) if is_read else status.st_mtime_ns}"
    except OSError:
        return "unreadable"


def versions_of(scene: _core.Scene) -> Versions:
    """The present version of each data file of a `scene`."""
    return {os.path.abspath(path): _version_of(path) for path in scene.data_files()}


def check_unchanged(versions: Versions, what: str) -> None:
    """Refuses to make `what` again from other data than it was made from."""
    for path, version in versions.items():
        if _version_of(pathlib.Path(path)) != version:
            happened = "has changed" if os.path.exists(path) else "is gone"
            raise InputError(f"{what} was made from {path}, which {happened} since. Make it anew")
