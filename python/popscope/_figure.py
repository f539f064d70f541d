"""Figures, which show themselves in a notebook."""

import base64
from typing import Any

from . import _core
from ._errors import InputError
from ._table import Table
from ._values import Path, path_of, whole_number

_SIZE_OF_ONE = (640, 480)
_SIZE_OF_SEVERAL = (1280, 720)


class Figure:
    """One or more figures of a run, as they were when `Run.figure` was called."""

    def __init__(
        self, run: _core.Run, names: list[str], page: str | None, size: tuple[int, int] | None, theme: str
    ) -> None:
        if names and page is not None:
            raise InputError("name either figures or a page, and not both")
        sides = size if size is not None else _SIZE_OF_ONE if len(names) == 1 else _SIZE_OF_SEVERAL
        if not hasattr(sides, "__len__") or len(sides) != 2:
            raise InputError(f"size must be a width and a height in pixels, such as (640, 480), not {size!r}")
        width, height = (min(whole_number("each side of size", side, 1), 2**31) for side in sides)
        self._picture = run.picture(names, page, (width, height), theme)
        self.size: tuple[int, int] = (width, height)
        """The width and the height, in pixels."""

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
