"""A scene being simulated."""

import re
from collections.abc import Iterable, Mapping
from time import monotonic
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _core
from ._errors import InputError, warn
from ._figure import Figure, Looks
from ._files import Versions, check_unchanged, versions_of
from ._neurons import Population, Recording
from ._scene import Scene, Source, link_to, track_motion, wave_motion
from ._stability import Branch, Stability
from ._table import Table
from ._values import Named, Params, Path, Seconds, Whole, changes_of, named, names_of, number_of, params_of, path_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._widget import Widget

# A loop of `advance` and `set` looks for warnings only this often, in seconds, since looking can cost more than a step.
_WARNING_INTERVAL = 0.01

# The ends of a branch that need no warning.
_USUAL_ENDS = ("arrived", "turned_back")


class Run:
    """A network that is being simulated. It starts at time 0, and only goes forwards.

    The arguments are those of `Scene`. A link opens at the moment that the web page would show. `Run(run)` starts
    that run's history again from time 0, where `run.copy()` goes on from now.

    A copy or a pickle of a run goes on exactly as the original would. Ctrl+C stops any long call, and the run can go on
    from where it stopped.

    >>> run = Run("frames", v=[1, 0, 0], phi=90)
    >>> run.settle()
    >>> run.readouts["output"].round(1) + 0
    array([ 0., -1.,  0.])
    """

    def __init__(
        self,
        source: Source,
        /,
        *,
        seed: Whole | None = None,
        time: Seconds | None = None,
        params: Mapping[str, Any] | None = None,
        **values: Any,
    ) -> None:
        scene = Scene(source, seed=seed, time=time, params=changes_of(params, values))._core
        self._adopt(_core.Run(scene), frozenset(), versions_of(scene))
        if isinstance(source, str) and "#scene=" in source:
            self._core.advance(scene.start())
        self._warn()

    def _adopt(self, core: _core.Run, warned: frozenset[str], versions: Versions) -> None:
        self._core = core
        self._versions = versions
        self._warned = warned
        self._next_look = 0.0

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_") and name in self._core.params():
            raise AttributeError(f"a parameter changes by run.set({name}=...)")
        super().__setattr__(name, value)

    def _warn(self) -> None:
        """Gives each warning once for as long as it holds, even if the numbers in it change."""
        present = {re.sub(r"[-−\d.e+]*\d", "", sentence): sentence for sentence in self._core.warnings()}
        new = [sentence for wording, sentence in present.items() if wording not in self._warned]
        self._warned, self._next_look = frozenset(present), monotonic() + _WARNING_INTERVAL
        warn(new)

    @property
    def time(self) -> float:
        """The model time, in seconds."""
        return self._core.time()

    @property
    def lab(self) -> str:
        """The lab's name."""
        return self.present_scene.lab

    @property
    def seed(self) -> int:
        """The seed of everything random."""
        return self._core.present_scene().seed()

    @property
    def params(self) -> Params:
        """Every parameter with its present value. Vectors and matrices are arrays."""
        return params_of(self._core.params())

    @property
    def readouts(self) -> Named[Any]:
        """Every readout with its present value, or None if it is undefined. `describe` gives the units."""
        readouts = named("readout", self._core.readouts())
        self._warn()
        return readouts

    @property
    def populations(self) -> Named[Population]:
        """The neurons as they are now, by the names of their populations."""
        populations = {parts[0]: Population(*parts) for parts in self._core.populations()}
        self._warn()
        return Named("population", populations)

    @property
    def settled(self) -> bool:
        """Whether no cue, wave or track is left, and the model has come to rest or finished its learning or trials."""
        return self._core.is_settled()

    @property
    def warnings(self) -> list[str]:
        """What to know before trusting the readouts now, a sentence each."""
        return self._core.warnings()

    @property
    def pages(self) -> Named[list[str]]:
        """The names of the figures, by the title of the page that has them."""
        return Named("page", dict(self._core.pages()))

    @property
    def table_names(self) -> list[str]:
        """The names that `table` takes now. Most labs have none."""
        return self._core.table_names()

    @property
    def scene(self) -> Scene:
        """The scene that repeats this run exactly, with every change as a cue."""
        return Scene(self)

    @property
    def present_scene(self) -> Scene:
        """A scene that starts afresh with the present values, waves and tracks, and has no cues."""
        return Scene._of(self._core.present_scene())

    def advance(self, seconds: Seconds) -> None:
        """Runs on for the whole number of steps nearest to so many `seconds` of model time."""
        self._core.advance(number_of("seconds", seconds))
        if monotonic() > self._next_look:
            self._warn()

    def settle(self) -> None:
        """Runs past the last cue, until the model has settled or finished learning.

        With a wave the run ends after its first period, with a track at the last sample, and with a `time` there.
        """
        self._core.settle()
        self._warn()

    def set(self, params: Mapping[str, Any] | None = None, /, **values: Any) -> None:
        """Changes parameters together, now. The network keeps its state unless one of them is structural."""
        self._core.set(changes_of(params, values))
        if monotonic() > self._next_look:
            self._warn()

    def set_at(self, time: Seconds, params: Mapping[str, Any] | None = None, /, **values: Any) -> None:
        """Changes parameters together once the run reaches a model `time`, in seconds."""
        self._core.set_at(number_of("time", time), changes_of(params, values))
        self._warn()

    def wave(
        self, name: str, from_: ArrayLike, to: ArrayLike, period: Seconds, *, ramp: bool = False, arc: bool = False
    ) -> None:
        """Swings a number or a vector between two values from now on, until it is set.

        Args:
            period: In seconds of model time.
            ramp: Run from start to end at a steady pace, and jump back.
            arc: Turn a vector along the great circle between the ends.
        """
        self._core.start_moving(name, wave_motion(from_, to, period, ramp, arc))
        self._warn()

    def track(self, name: str, times: ArrayLike, values: ArrayLike, *, slope: bool = False) -> None:
        """Lets a number or a vector follow samples by straight lines from now on, until it is set.

        Args:
            times: Model times in seconds. For times that count from now, add `run.time`.
            values: One for each time, in the parameter's unit. A vector has a row for each. Samples with NaN are left
                out, and a direction takes the short way round.
            slope: Follow the values' change per second, as a speed of turning follows from a heading.
        """
        self._core.start_moving(name, track_motion(times, values, slope))
        self._warn()

    def record(
        self,
        seconds: Seconds | None = None,
        every: Seconds | None = None,
        populations: str | Iterable[str] | None = None,
    ) -> Recording:
        """Runs on, and keeps the neurons and the readouts in memory.

        Args:
            seconds: For how long, in model time. Without it, the run goes on as with `settle`.
            every: The seconds between rows. Without it they are 0.01, and slow readouts are NaN in most rows. There is
                also a row now, and one at the end.
            populations: The names of those to keep. Without any, all are kept.
        """
        duration = None if seconds is None else number_of("seconds", seconds)
        interval = None if every is None else number_of("every", every)
        recording = Recording(self._core.record(duration, interval, names_of(populations)))
        self._warn()
        return recording

    def record_to(self, path: Path, every: Seconds = 0.01, populations: str | Iterable[str] | None = None) -> None:
        """Runs on as with `settle`, and writes what `record` would keep to an .npz file, however large it is."""
        self._core.record_to(path_of(path), number_of("every", every), names_of(populations))
        self._warn()

    def table(self, name: str) -> Table:
        """One of the lab's tables, such as what it has learned. `table_names` lists them."""
        return Table(self._core.table(name))

    def figure(self, *names: str | Iterable[str], page: str | None = None, **looks: "Unpack[Looks]") -> Figure:
        """The figures with these `names` as they are now, or a whole `page`, or else the scene's. `pages` lists them.

        Args:
            size: The width and the height in pixels: 640 × 480 for one figure, and otherwise 1280 × 720.
            mm: The width and the height in millimetres, in place of `size`. A size that is too small gets a warning.
            theme: "light", "dark" or "high-contrast".
            style: "screen", or "paper" for a journal: lettered panels, no heading, and time from the run's start.
            type_size: The size of the axes' numbers on paper, in points. Without it, that is 7.
        """
        figure = Figure(self._core, names_of(names), page, looks)._checked()
        self._warn()
        return figure

    def widget(
        self,
        *controls: str | Iterable[str],
        figures: str | Iterable[str] | None = None,
        page: str | None = None,
        size: tuple[int, int] | None = None,
        theme: str = "light",
        speed: float | None = None,
        play: bool = False,
    ) -> "Widget":
        """Live sliders, play and pause, beside figures that follow. What happens there happens to this run.

        It needs the extra `popscope[widget]`.

        Args:
            controls: The names of the parameters. Without any, it has those that the window has in view.
            figures, page, size, theme: What to show, as for `figure`.
            speed: Model seconds per real second, in place of the scene's.
            play: Whether it plays at once.
        """
        try:
            from ._widget import Widget
        except ModuleNotFoundError as missing:
            raise ModuleNotFoundError("a widget needs anywidget: pip install anywidget", name=missing.name) from None
        return Widget(self, names_of(controls), names_of(figures), page, size, theme, speed, play)

    def stability(self, *, settle: bool = True) -> Stability:
        """The eigenvalues of a circuit or of the attractor, in 1/s. This run stays as it is.

        Args:
            settle: Analyse the state that the run would settle in, as the command does. Otherwise the present one.
        """
        run = self.copy()
        if settle:
            run.settle()
        stability = Stability(run._core.stability())
        warn(stability.caveats)
        return stability

    def follow(self, knob: str, from_: float, to: float) -> Branch:
        """Settles a copy of the run with a `knob` at `from_`, and follows the nearest fixed point towards `to`."""
        # A run that has not begun is built with that value, as the command builds it.
        from_, to = number_of("from_", from_), number_of("to", to)
        run = Run(Scene._of(self._core.scene().set({knob: from_}))) if self.time == 0 else self.copy()
        run.set({knob: from_})
        run.settle()
        branch = Branch(run._core.follow(knob, from_, to))
        warn(branch.caveats + [branch.reason] * (branch.end not in _USUAL_ENDS))
        return branch

    def save(self, path: Path, *, history: bool = True) -> None:
        """Writes a scene file that repeats the run up to now. The window opens it at this moment.

        Without `history`, the scene has the present values and starts afresh.
        """
        scene = self._core.scene() if history else self._core.present_scene()
        (scene.ending_at(self.time) if history and self.time > 0 else scene).save(path_of(path))

    def link(self, site: str | None = None, *, history: bool = True) -> str:
        """The address that opens this run, at this moment, in popscope's web page. The desktop program opens it too.

        Args:
            site: The page's address. Without it, that is the variable `POPSCOPE_SITE`, or else `index.html`.
            history: Without it, the scene has the present values and starts afresh. That makes a shorter link.
        """
        afresh = link_to(self._core.present_scene(), site)
        try:
            return link_to(self._core.scene(), site) if history else afresh
        except InputError as refusal:
            raise InputError(f"{refusal} With history=False, a link holds the present values.") from None

    def copy(self) -> "Run":
        """Another run in the same state, which goes on by itself."""
        twin = object.__new__(type(self))
        twin._adopt(self._core.copy(), self._warned, self._versions)
        return twin

    __copy__ = copy

    def __deepcopy__(self, memo: dict[int, Any]) -> "Run":
        return self.copy()

    def __getstate__(self) -> str | tuple[str, Versions]:
        scene = self._core.scene()
        versions = versions_of(scene) | self._versions
        return (scene.text(), versions) if versions else scene.text()

    def __setstate__(self, state: str | tuple[str, Versions]) -> None:
        text, versions = (state, {}) if isinstance(state, str) else state
        check_unchanged(versions, "this run")
        scene = _core.Scene.from_text(text)
        self._adopt(_core.Run(scene), frozenset(), versions)
        self._core.advance(scene.start())

    def __repr__(self) -> str:
        state = ", settled" if self.settled else ""
        return f"<popscope.Run {self.present_scene._summary()}, at {self.time:g} s{state}>"
