"""A laboratory for neural population codes.

Names, units and numbers are those of the `popscope` command: angles are in degrees, and times in seconds.

>>> import popscope
>>> run = popscope.Run("attractor", eta=0.25, h=0.5)
>>> run.advance(0.5)
>>> run.set(beta_v=0)
>>> run.settle()
>>> round(run.readouts["beta"], 2)  # The bump outlives its input, with the amplitude h / eta.
2.0
"""

from . import _core
from ._decode import Study, decode
from ._errors import Failure, InputError, Warning
from ._figure import Figure
from ._fit import Fitted, fit
from ._neurons import Population, Recording, Spikes
from ._progress import show_progress
from ._run import Run
from ._scene import Scene, describe, labs, presets
from ._stability import Branch, Stability
from ._sweep import sweep
from ._table import Table

__version__: str = _core.VERSION

__all__ = [
    "Branch",
    "Failure",
    "Figure",
    "Fitted",
    "InputError",
    "Population",
    "Recording",
    "Run",
    "Scene",
    "Spikes",
    "Stability",
    "Study",
    "Table",
    "Warning",
    "decode",
    "describe",
    "fit",
    "labs",
    "presets",
    "show_progress",
    "sweep",
]

# Tracebacks and pickles then have the public names, which later versions keep.
for _name in __all__:
    globals()[_name].__module__ = __name__
