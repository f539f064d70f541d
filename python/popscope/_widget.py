"""The kernel's side of `Run.widget`. `widget.js` is the browser's.

The browser asks for each frame, and waits for it before it asks again. So nothing piles up behind a slow model, no
thread is needed, and a widget that nobody looks at costs nothing.
"""

import math
import pathlib
import threading
import weakref
from time import monotonic
from typing import TYPE_CHECKING, Any

import anywidget
import traitlets
from IPython.core.getipython import get_ipython

from ._errors import Failure, InputError
from ._figure import Figure, Looks
from ._values import number_of, unknown

if TYPE_CHECKING:
    from ._run import Run

_KINDS_WITH_CONTROLS = ("number", "integer", "vector", "choice", "flag", "text")
_SIZE_OF_SEVERAL = (900, 560)
# A frame simulates for at most so many real seconds, so that a slider is still followed while a large model plays.
_LONGEST_WORK = 0.025
# A longer wait between frames, as while a cell runs, counts as so many seconds.
_LONGEST_PAUSE = 0.2


class Widget(anywidget.AnyWidget):
    """Sliders beside figures of a `Run`, which `Run.widget` makes. Set `playing` to play or pause from a cell."""

    _esm = pathlib.Path(__file__).with_name("widget.js")
    _css = pathlib.Path(__file__).with_name("widget.css")

    playing = traitlets.Bool(False).tag(sync=True)
    # All that the browser shows. widget.js has its type.
    frame: "traitlets.Dict[str, Any]" = traitlets.Dict().tag(sync=True)

    def __init__(
        self,
        run: "Run",
        controls: list[str],
        figures: list[str],
        page: str | None,
        size: tuple[int, int] | None,
        theme: str,
        speed: float | None,
        play: bool,
    ) -> None:
        """`Run.widget` explains the arguments."""
        scene = run._core.present_scene()
        if speed is not None and not 0 < number_of("speed", speed) < math.inf:
            raise InputError(f"speed must be above zero, not {speed}")
        _check_controls(controls, scene.describe())
        self._run, self._controls, self._speed = run, controls, speed or scene.speed()
        looks: Looks = {"size": size or (None if len(figures) == 1 else _SIZE_OF_SEVERAL), "theme": theme}
        self._view = figures, page, looks
        # A kernel may handle the browser's messages on another thread than the cells.
        self._lock = threading.RLock()
        self._last_played, self._seconds_owed, self._error = monotonic(), 0.0, ""
        super().__init__(frame=self._frame(), playing=play)
        self.on_msg(self._answer)
        _refresh_after_cells(self)

    def _frame(self) -> dict[str, Any]:
        run = self._run._core
        described = {own["name"]: own for own in run.present_scene().describe()["params"]}
        usual = [name for name, own in described.items() if own["applies"] and not own["folded"]]
        controls = [described[name] for name in self._controls or usual if name in described]
        figure = Figure(run, *self._view)
        return {
            "svg": figure.svg(),
            "width": figure.size[0],
            "title": "; ".join(figure._picture.titles()),
            "time": run.time(),
            "controls": [own for own in controls if own["kind"] in _KINDS_WITH_CONTROLS],
            "values": run.params(),
            "warnings": run.warnings(),
            "error": self._error,
        }

    def _play(self) -> None:
        """Advances by the real time since the last frame, or as far as the model can in a frame's time."""
        began = monotonic()
        self._seconds_owed += self._speed * min(began - self._last_played, _LONGEST_PAUSE)
        self._last_played = began
        dt = self._run._core.present_scene().describe()["dt"]
        steps, self._seconds_owed = divmod(self._seconds_owed, dt)
        stride = 1.0
        while steps > 0 and monotonic() - began < _LONGEST_WORK:
            self._run._core.advance(min(stride, steps) * dt)
            steps, stride = steps - stride, 1.5 * stride // 1 + 1

    def _answer(self, _widget: object, request: dict[str, Any], _buffers: object) -> None:
        """Makes the changes of a `request`, plays on, and tells the view that asked when the frame has been sent."""
        with self._lock:
            try:
                if request["changes"]:
                    self._error = ""
                    self._run._core.set(request["changes"])
                if self.playing:
                    self._play()
            except (InputError, Failure) as error:
                self._error = str(error)
            finally:
                try:
                    self.refresh()
                finally:
                    self.send({"answered": request["id"]})

    def refresh(self) -> None:
        """Shows the run as it is now. That happens by itself after each cell, but not within one."""
        with self._lock:
            try:
                self.frame = self._frame()
            except (InputError, Failure) as error:
                # A change may have taken the figure away, and the sliders must stay to change it back.
                run = self._run._core
                self.frame = self.frame | {"time": run.time(), "values": run.params(), "error": str(error)}

    def __repr__(self) -> str:
        return f"<popscope widget: {self.frame.get('title')}>"

    def _is_stale(self) -> bool:
        return bool((self.frame["time"], self.frame["values"]) != (self._run.time, self._run._core.params()))


def _check_controls(names: list[str], description: dict[str, Any]) -> None:
    kinds = {own["name"]: own["kind"] for own in description["params"]}
    for name in names:
        if name not in kinds:
            raise unknown("parameter", name, kinds)
        if kinds[name] not in _KINDS_WITH_CONTROLS:
            raise InputError(f"a widget has no control for {name}, which is of the kind {kinds[name]}. Use set()")


def _refresh_after_cells(widget: Widget) -> None:
    """Lets a `widget` follow what cells do to its run, until it is closed."""
    shell: Any = get_ipython()
    if shell is None:
        return
    weak = weakref.ref(widget)

    def refresh(_result: object) -> None:
        own = weak()
        if own is None or own.comm is None:
            shell.events.unregister("post_run_cell", refresh)
        elif own._is_stale():
            own.refresh()

    shell.events.register("post_run_cell", refresh)
