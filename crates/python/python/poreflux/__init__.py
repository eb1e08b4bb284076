"""Diffusive capture by pores on a reflecting plane or sphere, to a stated accuracy.

>>> import poreflux
>>> pores = poreflux.Pores.plane([[0, 0], [4, 0]], radius=1)
>>> print(f"{poreflux.solve(pores).flux:.6f}")
6.887395

A quantity is a number, or a text with a unit such as "25nm". Once lengths have units, all
results are in SI.
"""

# It must be the first to import numpy.
from ._loading import native as _module

# isort: split
from ._electrodes import Electrodes, impedance, voltammetry
from ._errors import ConvergenceWarning, InputError, InputWarning
from ._layout import layout
from ._picture import Picture
from ._pores import Pores
from ._problems import escape, estimate, field, lattice, solve
from ._reading import read
from ._results import (
    Capture,
    Escape,
    Estimates,
    Field,
    Interval,
    Sets,
    Shuffled,
    Spectrum,
    Transient,
    Trapping,
    Uncertainty,
    Voltammogram,
)

__version__: str = _module.VERSION

__all__ = [
    "Capture",
    "ConvergenceWarning",
    "Electrodes",
    "Escape",
    "Estimates",
    "Field",
    "InputError",
    "InputWarning",
    "Interval",
    "Picture",
    "Pores",
    "Sets",
    "Shuffled",
    "Spectrum",
    "Transient",
    "Trapping",
    "Uncertainty",
    "Voltammogram",
    "__version__",
    "escape",
    "estimate",
    "field",
    "impedance",
    "lattice",
    "layout",
    "read",
    "solve",
    "voltammetry",
]

# Pickles and tracebacks name a class by its module, and only this one is promised.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
