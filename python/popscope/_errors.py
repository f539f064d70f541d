"""The package's errors and warnings."""

import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType

_FOLDER = os.path.dirname(__file__) + os.sep


class InputError(ValueError):
    """Something that was given cannot be used. The message names the cause, and nothing has changed."""


class UnknownName(InputError, KeyError):
    """A dict of results has no such key."""

    # KeyError would put the sentence in quotation marks.
    __str__ = InputError.__str__


class Failure(RuntimeError):
    """The input was sound, but the work failed, as on a full disk or through a fault of popscope's own."""


class Warning(UserWarning):
    """Something to know before trusting a result."""


def warn(sentences: Iterable[str]) -> None:
    """Warns of each of the `sentences`, at the first line on the stack that is outside this package."""
    for sentence in sentences:
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame and frame.f_code.co_filename.startswith(_FOLDER):
            frame, level = frame.f_back, level + 1
        warnings.warn(sentence, Warning, stacklevel=level)
