"""One scene over a grid of parameters and seeds."""

import concurrent.futures
import threading
import uuid
import weakref
from collections.abc import Iterable, Mapping
from typing import Any

from . import _core
from ._errors import InputError, warn
from ._progress import Bar, stopping_on
from ._scene import Scene, Source
from ._table import Table
from ._values import Seconds, Whole, changes_of, whole_number

Columns = dict[str, list[Any]]

# An executor gets at most so many calls, unless it is told otherwise.
_MOST_CALLS = 1000
# How often the wait for an executor shows its progress, in seconds.
_WATCH_INTERVAL = 0.1

# The signal to stop each sweep that this process waits for. A worker in another process finds none.
_STOPS: "weakref.WeakValueDictionary[str, threading.Event]" = weakref.WeakValueDictionary()


def _rows(key: str, text: str, vary: dict[str, Any], seeds: int, runs: range, threads: int) -> Columns:
    """What a worker does for the sweep with this `key`: some of the `runs` of the scene with this `text`."""
    with stopping_on(_STOPS.get(key)):
        return _core.Sweep(_core.Scene.from_text(text), vary, seeds).rows(runs.start, runs.stop, threads, "")


def _gather(executor: Any, calls: list[tuple[Any, ...]], label: str) -> Columns:
    """The rows of all the `calls`, in their order. An error or Ctrl+C stops all but what other processes have begun."""
    if hasattr(executor, "get_executor") and not isinstance(executor, type):
        # Dask would otherwise reuse an earlier result, although a data file may have changed since.
        executor = executor.get_executor(pure=False)
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise InputError(f"executor must be like ThreadPoolExecutor(4), not {executor!r}. Or say threads=")
    key = uuid.uuid4().hex
    stop = _STOPS[key] = threading.Event()
    futures: list[concurrent.futures.Future[Columns]] = []
    bar = Bar(label)
    try:
        futures.extend(executor.submit(_rows, key, *arguments) for arguments in calls)
        waiting = set(futures)
        while waiting:
            ended, waiting = concurrent.futures.wait(waiting, _WATCH_INTERVAL, concurrent.futures.FIRST_EXCEPTION)
            for future in ended:
                future.result()
            bar.show(1 - len(waiting) / len(futures))
    finally:
        stop.set()
        bar.close()
        for future in futures:
            future.cancel()
    parts = [future.result() for future in futures]
    return {name: [cell for part in parts for cell in part[name]] for name in parts[0]}


def _tell_troubles(table: Table) -> None:
    for column, did in [("error", "failed"), ("warning", "ended with a warning")]:
        if sentences := [sentence for sentence in table[column] if sentence]:
            warn([f'{len(sentences)} of {table.rows} runs {did}, as the column "{column}" says. One: {sentences[0]}'])


def sweep(
    source: Source,
    /,
    vary: Mapping[str, Iterable[Any]] | None = None,
    *,
    seeds: Whole = 1,
    executor: Any = None,
    threads: int | None = None,
    runs_per_call: int | None = None,
    seed: Whole | None = None,
    time: Seconds | None = None,
    params: Mapping[str, Any] | None = None,
    **values: Any,
) -> Table:
    """Runs a scene to its end at each point of a grid, and gives a row for each run, as `popscope sweep --csv` does.

    The rows do not depend on the threads or the executor. A run that fails has its message in the column `error`.

    Args:
        source, seed, time, params, **values: The scene, as for `Scene`.
        vary: The values of each parameter. The first one changes slowest.
        seeds: Run each point with so many seeds, counting up from the scene's.
        executor: Any `concurrent.futures` executor, or a Dask client. Its workers need popscope and any data files.
        threads: The most threads to use. Without it, that is one for each core, or one in each call of an executor.
        runs_per_call: How many runs an executor gets at a time. Without it, it gets at most 1000 calls.

    >>> sweep("attractor", vary={"eta": [0.25, 0.5]}, h=0.5, beta_v=0.4)["beta"].round(1)
    array([3.7, 2.1])
    """
    if not isinstance(vary, Mapping | None):
        raise InputError('vary must be a dict, such as {"eta": [0.1, 0.2]}')
    if "seed" in (vary or {}):
        raise InputError("the seed is no parameter. Say seeds=5 to run each point with five")
    # Every worker reads this text, so it is read here too, and gives the same paths in the rows.
    text = Scene(source, seed=seed, time=time, params=changes_of(params, values)).text
    lists = {
        name: list(own) if isinstance(own, Iterable) and not isinstance(own, str) else [own]
        for name, own in changes_of(None, vary or {}).items()
    }
    seeds = whole_number("seeds", seeds, 1)
    planned = _core.Sweep(_core.Scene.from_text(text), lists, seeds)
    warn(planned.warnings())
    count = planned.run_count()
    most_threads = 0 if threads is None else min(whole_number("threads", threads, 1), count)
    if executor is None:
        columns = planned.rows(0, count, most_threads, f"{count} runs")
    else:
        size = -(-count // _MOST_CALLS) if runs_per_call is None else whole_number("runs_per_call", runs_per_call, 1)
        shares = [range(count)[start : start + size] for start in range(0, count, size)]
        columns = _gather(executor, [(text, lists, seeds, runs, most_threads or 1) for runs in shares], f"{count} runs")
    table = Table(columns)
    _tell_troubles(table)
    return table
