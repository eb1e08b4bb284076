"""What is solved, and how finely."""

from dataclasses import dataclass
from math import inf

from .arrays import Real
from .surfaces import Surface


class Unsupported(ValueError):
    """A problem that this solver cannot treat."""


@dataclass(frozen=True)
class Pore:
    """A pore, wherever it is: a cylinder of some depth, whose floor has some reactivity."""

    radius: float
    reactivity: float = inf
    depth: float = 0.0

    def __post_init__(self) -> None:
        if not (self.radius > 0 and self.reactivity > 0 and self.depth >= 0):
            raise Unsupported("radius and reactivity must be positive, and depth not negative")

    @property
    def absorbs(self) -> bool:
        """Whether it takes every particle that touches its mouth."""
        return self.reactivity == inf and self.depth == 0


@dataclass(frozen=True)
class Layout:
    """Pores on a surface. On a doubly periodic plane, the rows of `cell` are lattice vectors."""

    surface: Surface
    centres: Real
    pores: tuple[Pore, ...]
    cell: Real | None = None


@dataclass(frozen=True)
class Resolution:
    """The sizes of the bases, the rules and the series. No one problem uses them all."""

    degree: int  # Highest degree l of the modes.
    radial: int  # The same for the orders j ≤ 1 alone, where it is higher.
    functions: int  # Jacobi functions of each order, in a pore's own problem.
    orders: int  # Highest order j in that of an ellipse.
    digits: float  # What the rules for pairs and rings aim at.
    harmonics: int  # Terms in the Legendre series of a sphere's decaying kernel.
    knots: int  # Of the spline through that series.
    waves: int  # Radius, in reciprocal cells, of a lattice's decaying sum.
    contour: int  # Nodes on Talbot's contour.
    tier_scale: float  # Multiplies the separations at which `iterative` coarsens its rules.
