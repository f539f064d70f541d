"""Scenes, and the lists of what there is to run."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Union

from numpy.typing import ArrayLike

from . import _core
from ._errors import InputError, warn
from ._values import (
    Params,
    Path,
    Seconds,
    Whole,
    changes_of,
    floats_of,
    list_of,
    number_of,
    params_of,
    path_of,
    short,
    whole_number,
)

if TYPE_CHECKING:
    from ._run import Run

Source = Union[str, "os.PathLike[str]", Mapping[str, Any], "Scene", "Run"]

# A dict without the key `format` is read in this one.
_FORMAT = 2


def labs() -> list[str]:
    """The names of the labs."""
    return _core.Scene.lab_names()


def presets() -> list[str]:
    """The names of the presets, lab by lab."""
    return _core.Scene.preset_names()


def describe(source: Source) -> dict[str, Any]:
    """The `params` and `readouts` of a lab or of any scene, with their limits, units and help, as `describe --json`."""
    return Scene(source)._core.describe()


def _load(source: Source) -> _core.Scene:
    if isinstance(source, Scene):
        return source._core
    if isinstance(source, Mapping):
        keys = {"format": _FORMAT, **source}
        return _core.Scene.from_dict({key: value for key, value in keys.items() if value is not None})
    if isinstance(source, os.PathLike):
        return _core.Scene.open(path_of(source))
    if isinstance(source, str):
        return _core.Scene.from_text(source) if "\n" in source.strip() else _core.Scene.load(path_of(source))
    if isinstance(getattr(source, "_core", None), _core.Run):
        return source._core.scene()
    raise InputError(f"a scene is a lab's or a preset's name, a path, a link, a dict or a Run, not {short(source)}")


def track_motion(times: ArrayLike, values: ArrayLike, slope: bool) -> _core.Motion:
    samples = floats_of("values", values)
    seconds = list_of("times", times)
    if samples.ndim == 2 and len(samples) != len(seconds) == samples.shape[1]:
        samples = samples.T
    if samples.ndim not in (1, 2) or len(samples) != len(seconds):
        raise InputError(f"values must have a row for each of the {len(seconds)} times, not the shape {samples.shape}")
    return _core.Motion.track(seconds, samples.tolist(), bool(slope))


def wave_motion(from_: ArrayLike, to: ArrayLike, period: Seconds, ramp: bool, arc: bool) -> _core.Motion:
    return _core.Motion.wave(from_, to, number_of("period", period), bool(ramp), bool(arc))


def warn_of_overruled(scene: _core.Scene, names: Iterable[str]) -> None:
    """Warns of each parameter whose new value a cue replaces, as happens to what was set in a run's history."""
    for name in names:
        if (time := scene.overruled_at(name)) is not None:
            warn([f"A cue sets {name} at {time:g} s, in place of this value. A run's present_scene has no cues."])


def _with_values(scene: _core.Scene, changes: dict[str, Any]) -> _core.Scene:
    changed = scene.set(changes)
    warn_of_overruled(changed, changes)
    return changed


def link_to(scene: _core.Scene, site: str | None) -> str:
    return scene.link(site or os.environ.get("POPSCOPE_SITE") or "index.html")


class Scene:
    """A lab, its parameters, a seed, and changes over time. It fixes every number of a `Run`, and never changes itself.

    Args:
        source: A lab's or a preset's name, a scene file's path or text, a link, a dict in a scene file's form, another
            scene, or a run with all that was done to it.
        seed: The seed of everything random, in place of the scene's own.
        time: The model time at which runs end, in seconds. Without one they go on until they have settled.
        params: Values by name, for a parameter that cannot be a keyword.
        **values: Parameters' values. `describe` lists them with their units.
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
        scene = _load(source)
        if changes := changes_of(params, values):
            scene = _with_values(scene, changes)
        if seed is not None:
            scene = scene.with_seed(whole_number("seed", seed, 0))
        self._core = scene if time is None else scene.ending_at(number_of("time", time))

    @classmethod
    def _of(cls, core: _core.Scene) -> "Scene":
        scene = object.__new__(cls)
        scene._core = core
        return scene

    @property
    def lab(self) -> str:
        """The lab's name."""
        return str(self._core.describe()["lab"])

    @property
    def seed(self) -> int:
        """The seed of everything random."""
        return self._core.seed()

    @property
    def params(self) -> Params:
        """Every parameter with its value at the start."""
        return params_of(self._core.params())

    @property
    def text(self) -> str:
        """The text of the scene's file."""
        return self._core.text()

    def set(self, params: Mapping[str, Any] | None = None, /, **values: Any) -> "Scene":
        """A copy with these values from the start. A wave or a track on one of them is gone."""
        return self._of(_with_values(self._core, changes_of(params, values)))

    def set_at(self, time: Seconds, params: Mapping[str, Any] | None = None, /, **values: Any) -> "Scene":
        """A copy in which these values are set at a model `time`, in seconds."""
        return self._of(self._core.set_at(number_of("time", time), changes_of(params, values)))

    def wave(
        self, name: str, from_: ArrayLike, to: ArrayLike, period: Seconds, *, ramp: bool = False, arc: bool = False
    ) -> "Scene":
        """A copy in which a parameter swings between two values, as with `Run.wave`."""
        return self._of(self._core.moving(name, wave_motion(from_, to, period, ramp, arc)))

    def track(self, name: str, times: ArrayLike, values: ArrayLike, *, slope: bool = False) -> "Scene":
        """A copy in which a parameter follows two arrays, as with `Run.track`."""
        return self._of(self._core.moving(name, track_motion(times, values, slope)))

    def save(self, path: Path) -> None:
        """Writes a scene file, which the window and the command line open."""
        self._core.save(path_of(path))

    def link(self, site: str | None = None) -> str:
        """The address that opens the scene in popscope's web page, which is at `site` or else at `POPSCOPE_SITE`."""
        return link_to(self._core, site)

    def _summary(self) -> str:
        """The lab, the seed, and the parameters that are not at their defaults."""
        description, values = self._core.describe(), self._core.params()
        changed = [own["name"] for own in description["params"] if values[own["name"]] != own["default"]]
        settings = "".join(f", {name}={short(values[name])}" for name in changed)
        return f"{description['lab']}, seed={self.seed}{settings}"

    def __repr__(self) -> str:
        return f"<popscope.Scene {self._summary()}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scene) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __reduce__(self) -> tuple[Any, ...]:
        return Scene, (self.text,)
