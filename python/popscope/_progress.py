"""The line that shows how far a long call has come."""

import concurrent.futures
import contextlib
import multiprocessing
import sys
import threading
import time
from collections.abc import Iterator

# Work that is over within so many seconds gets no line.
_DELAY = 1.0
_BAR_WIDTH = 20

_is_wanted: bool | None = None
_this_thread = threading.local()


def show_progress(shown: bool | None) -> None:
    """Sets whether calls that take over a second show their progress on standard error.

    With None, as at first, they do in a terminal and in a notebook, but not in a worker process.
    """
    global _is_wanted
    _is_wanted = shown


def _is_shown() -> bool:
    if sys.stderr is None or _is_wanted is not None:
        return bool(_is_wanted and sys.stderr)
    is_watched = "ipykernel" in sys.modules or sys.stderr.isatty()
    return is_watched and multiprocessing.parent_process() is None


@contextlib.contextmanager
def stopping_on(stop: threading.Event | None) -> Iterator[None]:
    """Lets `stop` end this thread's long calls. Only the main thread hears of Ctrl+C."""
    _this_thread.stop = stop
    try:
        yield
    finally:
        _this_thread.stop = None


class Bar:
    """One line on standard error, which is rewritten as the work goes on. Without a `label` there is none."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._began = time.monotonic()
        self._line = ""

    def show(self, share: float) -> None:
        """Shows that this `share` of the work is done, from 0 to 1. Work of unknown length stays at 0."""
        if (stop := getattr(_this_thread, "stop", None)) and stop.is_set():
            raise concurrent.futures.CancelledError
        seconds = time.monotonic() - self._began
        if not self._label or seconds < _DELAY or not _is_shown():
            return
        bar = f" [{'#' * int(share * _BAR_WIDTH):{_BAR_WIDTH}}] {share:4.0%}" if share > 0 else ""
        self._write(f"{self._label}{bar} {seconds:.0f} s")

    def close(self) -> None:
        """Clears the line."""
        if self._line:
            self._write("")
            print(end="\r", file=sys.stderr, flush=True)

    def _write(self, line: str) -> None:
        if line != self._line:
            print(end=f"\r{line:{len(self._line)}}", file=sys.stderr, flush=True)
            self._line = line
