import _thread
import io
import multiprocessing
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import popscope
import pytest
from popscope import Run, _progress


@pytest.fixture(autouse=True)
def hearing_ctrl_c():
    """A shell starts a job in the background with Ctrl+C ignored, and these tests would then run for hours."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def ctrl_c_once_under_way(monkeypatch):
    """Presses Ctrl+C from another thread when a call first shows its progress. That thread needs the GIL."""
    began = threading.Event()
    monkeypatch.setattr(_progress.Bar, "show", lambda bar, share: began.set())
    presser = threading.Thread(target=lambda: began.wait(60) and _thread.interrupt_main())
    presser.start()
    yield
    presser.join()


@pytest.mark.parametrize(
    "call",
    [
        lambda run: run.advance(1e5),
        lambda run: run.settle(),
        lambda run: run.record(every=10),
        lambda run: popscope.sweep(run, seeds=9),
        lambda run: popscope.fit(run, "eta", target={"beta": 2}),
    ],
)
def test_ctrl_c_stops_a_call_and_the_run_goes_on_as_if_it_had_not(call, ctrl_c_once_under_way):
    run, plain = (Run("attractor", noise=0.1, time=1e5) for _ in range(2))
    run.advance(0.001)
    with pytest.raises(KeyboardInterrupt):
        call(run)
    run.advance(0.01)
    plain._core.advance(run.time)
    assert run.readouts == plain.readouts


def test_a_long_call_shows_its_progress_and_clears_the_line(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    def show_and_stop(bar, share, show=_progress.Bar.show):
        show(bar, share)
        if share > 0:
            raise KeyboardInterrupt

    monkeypatch.setattr(_progress.Bar, "show", show_and_stop)
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(_progress, "_DELAY", 0)
    with pytest.raises(KeyboardInterrupt):
        Run("attractor").advance(1e5)
    *_, shown, blank, end = sys.stderr.getvalue().split("\r")
    assert shown.startswith("running [") and (blank, end) == (" " * len(shown), "")


@pytest.mark.parametrize("is_long", [False, True])
def test_a_panic_is_an_ordinary_exception(is_long):
    with pytest.raises(popscope.Failure, match="internal fault: on purpose"):
        popscope._core.provoke_panic(is_long)


def test_threads_that_share_a_run_take_turns():
    run, plain = Run("attractor", noise=0.1), Run("attractor", noise=0.1)
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda _: (run.advance(0.01), run.readouts), range(100)))
    plain.advance(1)
    assert (run.time, run.readouts) == (1, plain.readouts)


def decoders_errors():
    return dict(Run("recordings").readouts["errors"])


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
def test_a_forked_process_has_threads_of_its_own():
    expected = decoders_errors()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(decoders_errors).get(60) == expected


def test_ctrl_c_stops_the_runs_on_an_executors_threads(monkeypatch):
    pressed, show = threading.Lock(), _progress.Bar.show

    def press_from_a_worker(bar, share):
        if threading.current_thread() is not threading.main_thread() and pressed.acquire(blocking=False):
            _thread.interrupt_main()
        show(bar, share)

    monkeypatch.setattr(_progress.Bar, "show", press_from_a_worker)
    with ThreadPoolExecutor(1) as threads:
        with pytest.raises(KeyboardInterrupt):
            popscope.sweep("attractor", seeds=3, noise=0.1, time=1e5, executor=threads)
        assert threads.submit(lambda: Run("attractor").advance(5) or "free").result(60) == "free"
