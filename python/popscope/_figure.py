"""Figures, which show themselves in a notebook."""

import base64
from typing import Any, TypedDict

from . import _core
from ._errors import InputError, warn
from ._table import Table
from ._values import Path, floats_of, number_of, path_of, unknown, whole_number

_SIZE_OF_ONE = (640, 480)
_SIZE_OF_SEVERAL = (1280, 720)
_PIXELS_PER_MM = 96 / 25.4
_TYPE_SIZE = 7.0


class Looks(TypedDict, total=False):
    """The keywords that say how a figure is drawn. `Run.figure` explains them."""

    size: tuple[int, int] | None
    mm: tuple[float, float] | None
    theme: str
    style: str
    type_size: float


def _sized(picture: _core.Picture, looks: Looks, usual: tuple[int, int]) -> tuple[_core.Picture, tuple[int, int]]:
    """The `picture` at the size that the `looks` ask for, and that size in pixels."""
    size, mm = looks.get("size"), looks.get("mm")
    if mm is not None:
        if size is not None or (sides := floats_of("mm", mm)).shape != (2,):
            raise InputError("mm must be a width and a height, such as (85, 60), and takes the place of size")
        picture = picture.with_size_in_mm(*sides)
        return picture, (round(sides[0] * _PIXELS_PER_MM), round(sides[1] * _PIXELS_PER_MM))
    size = usual if size is None else size
    if not hasattr(size, "__len__") or len(size) != 2:
        raise InputError(f"size must be a width and a height in pixels, such as (640, 480), not {size!r}")
    width, height = (min(whole_number("each side of size", side, 1), 2**31) for side in size)
    return picture.with_size(width, height), (width, height)


def _styled(picture: _core.Picture, looks: Looks) -> _core.Picture:
    picture = picture.with_theme(str(looks.get("theme", "light")))
    style = looks.get("style", "screen")
    if style == "paper":
        return picture.with_paper_style(number_of("type_size", looks.get("type_size", _TYPE_SIZE)))
    if style != "screen":
        raise unknown("style", style, ["screen", "paper"])
    if "type_size" in looks:
        raise InputError('type_size needs style="paper"')
    return picture


class Figure:
    """One or more figures of a run, as they were when `Run.figure` was called."""

    def __init__(self, run: _core.Run, names: list[str], page: str | None, looks: Looks) -> None:
        if names and page is not None:
            raise InputError("name either figures or a page, and not both")
        for keyword in looks.keys() - Looks.__annotations__:
            raise unknown("keyword", keyword, ["page", *Looks.__annotations__])
        picture = _styled(run.picture(names, None if page is None else str(page)), looks)
        self._picture, size = _sized(picture, looks, _SIZE_OF_ONE if len(names) == 1 else _SIZE_OF_SEVERAL)
        self.size: tuple[int, int] = size
        """The width and the height, in pixels of which 96 make an inch."""

    def _checked(self) -> "Figure":
        """This figure, after a warning if its size cannot hold it."""
        warn(filter(None, [self._picture.warning()]))
        return self

    def save(self, path: Path) -> None:
        """Writes a .png, .svg or .pdf file, or the numbers of a single figure as .csv."""
        self._picture.save(path_of(path))

    def svg(self) -> str:
        """The text of an SVG file."""
        return self._picture.svg()

    def png(self, scale: float = 1.0) -> bytes:
        """The bytes of a PNG file, with each side longer by the factor `scale`."""
        return self._picture.png(scale)

    def table(self) -> Table:
        """The numbers that a single figure draws, with a row for each point."""
        return Table(self._picture.table())

    def __repr__(self) -> str:
        return f"<popscope.Figure, {self.size[0]} × {self.size[1]}: {'; '.join(self._picture.titles())}>"

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> tuple[dict[str, str], dict[str, Any]]:
        # Twice the pixels keep it sharp on a dense screen.
        png = base64.b64encode(self.png(2.0)).decode()
        return {"image/png": png, "text/plain": repr(self)}, {"image/png": {"width": self.size[0]}}
