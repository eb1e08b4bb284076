"""Names for the types of arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.floating[Any]]
# Real in the steady state, and complex at a complex Laplace variable.
Field = NDArray[np.inexact[Any]]
# A function of the straight distance between two points.
Kernel = Callable[[Real], Field]
