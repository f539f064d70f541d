"""Results as columns."""

import html
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._values import Named, short

if TYPE_CHECKING:
    import pandas

# A longer table shows only so many rows at each end.
_ROWS_AT_EACH_END = 5


def _column_of(cells: Any) -> NDArray[Any]:
    """The `cells` as one array. Among numbers, an undefined value is NaN."""
    if isinstance(cells, np.ndarray):
        return cells
    kinds = set(map(type, cells))
    if kinds in ({bool}, {int}):
        return np.array(cells)
    if kinds <= {int, float, type(None)}:
        return np.array(cells, dtype=float)
    return np.fromiter(cells, dtype=object, count=len(cells))


class Table(Named[NDArray[Any]]):
    """A dict of equally long arrays, by the names of the columns. `pandas.DataFrame(table)` takes it as it is."""

    def __init__(self, columns: Mapping[str, Any]) -> None:
        super().__init__("column", {name: _column_of(cells) for name, cells in columns.items()})

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (dict(self),)

    @property
    def rows(self) -> int:
        """The number of rows."""
        return len(next(iter(self.values()), ()))

    def to_pandas(self) -> "pandas.DataFrame":
        """The table as a DataFrame. It needs pandas."""
        import pandas

        return pandas.DataFrame(dict(self))

    def _shown_cells(self) -> list[list[str]]:
        def line(row: int) -> list[str]:
            return [short(column[row]) for column in self.values()]

        if self.rows <= 2 * _ROWS_AT_EACH_END:
            return [line(row) for row in range(self.rows)]
        first, last = range(_ROWS_AT_EACH_END), range(-_ROWS_AT_EACH_END, 0)
        return [*map(line, first), ["…"] * len(self), *map(line, last)]

    def _size(self) -> str:
        return f"{self.rows} rows × {len(self)} columns"

    def __repr__(self) -> str:
        lines = [list(self), *self._shown_cells()]
        widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
        return "\n".join([*("  ".join(map(str.rjust, cells, widths)) for cells in lines), f"[{self._size()}]"])

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

        body = "".join(line("td", cells) for cells in self._shown_cells())
        table = f"<table><thead>{line('th', list(self))}</thead><tbody>{body}</tbody></table>"
        return f'<div style="overflow-x:auto">{table}</div><p>{self._size()}</p>'


def flattened(name: str, value: Any, axes: int = 0) -> dict[str, Any]:
    """A `value` over columns, named as in the command line's CSV files: `v_1` for a component, and `e_part` for a part.

    The first so many `axes` of an array stay within each column.
    """
    if isinstance(value, Mapping):
        parts = list(value.items())
    elif isinstance(value, list):
        parts = list(enumerate(value, 1))
    elif isinstance(value, np.ndarray) and value.ndim > axes:
        parts = list(enumerate(np.moveaxis(value, axes, 0), 1))
    else:
        return {name: value}
    return {column: cell for key, part in parts for column, cell in flattened(f"{name}_{key}", part, axes).items()}
