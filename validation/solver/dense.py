"""The whole Galerkin system, assembled and solved directly."""

from collections.abc import Callable
from functools import cached_property
from itertools import combinations

import numpy as np

from . import decay, own_block, pairs, periodic, sources
from .arrays import Field, Kernel, Real
from .modes import MONOPOLE_FLUX, Basis
from .problem import Layout, Resolution, Unsupported


class System:
    """A layout at one resolution, for any rate s of decay in the bulk. Zero is the steady state."""

    def __init__(self, layout: Layout, resolution: Resolution) -> None:
        self.layout, self.resolution = layout, resolution
        self.modes = len(Basis.at(resolution).modes)
        # The flux that each mode carries, and so also the moments of a unit potential.
        self.fluxes = np.zeros(len(layout.pores) * self.modes)
        self.fluxes[:: self.modes] = MONOPOLE_FLUX

    def pore_fluxes(self, s: complex = 0, source: Real | None = None) -> Field:
        """Each pore's flux at unit potential, or its chance of capturing what `source` releases."""
        load: Field = self.fluxes
        if source is not None:
            load = sources.moments(self.layout, source, s, self.resolution)
        matrix = self._decaying_matrix(s) if s else self._steady_matrix
        return np.linalg.solve(matrix, load)[:: self.modes] * MONOPOLE_FLUX

    @cached_property
    def _steady_matrix(self) -> Field:
        layout, resolution = self.layout, self.resolution
        if layout.cell is not None:
            return periodic.steady_matrix(layout, layout.cell, resolution)
        own = [own_block.steady(layout.surface, pore, resolution) for pore in layout.pores]
        return self._assemble(own, layout.surface.kernel)

    def _decaying_matrix(self, s: complex) -> Field:
        layout, resolution = self.layout, self.resolution
        if layout.cell is not None:
            return self._steady_matrix + self._lattice_change(s)
        change = decay.kernel_change(layout.surface, s, resolution)
        own = [
            own_block.decaying(layout.surface, pore, change, resolution) for pore in layout.pores
        ]
        return self._assemble(own, lambda chord: layout.surface.kernel(chord) + change(chord))

    @cached_property
    def _lattice_change(self) -> Callable[[complex], Field]:
        assert self.layout.cell is not None
        if not all(pore.absorbs for pore in self.layout.pores):
            raise Unsupported("on a lattice, only absorbing pores are solved with decay")
        return periodic.matrix_change(self.layout, self.layout.cell, self.fluxes, self.resolution)

    def _assemble(self, own: list[Field], kernel: Kernel) -> Field:
        blocks = [[block] * len(own) for block in own]
        for k, i in combinations(range(len(own)), 2):
            blocks[i][k] = pairs.block(self.layout, i, k, kernel, self.resolution)
            blocks[k][i] = blocks[i][k].T
        return np.block(blocks)
