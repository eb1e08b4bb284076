"""Loading the native module, without letting its OpenBLAS start a thread for each core.

OpenBLAS reads the environment once, as it is loaded, and the solver asks it for threads when it
has a matrix to factor.
"""

import os

# If numpy shares this OpenBLAS, it loads it first, with the user's own settings.
import numpy  # noqa: F401

_VARIABLE = "OPENBLAS_NUM_THREADS"

_before = os.environ.get(_VARIABLE)
os.environ[_VARIABLE] = "1"
try:
    from . import _native as native
finally:
    if _before is None:
        del os.environ[_VARIABLE]
    else:
        os.environ[_VARIABLE] = _before

__all__ = ["native"]
