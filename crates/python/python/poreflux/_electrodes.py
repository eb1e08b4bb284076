"""Voltammetry and impedance at arrays of round electrodes."""

from typing import Any, Literal

from ._calls import arranged, keywords, requested, run
from ._pores import Pores
from ._progress import Progress
from ._records import Record
from ._results import Spectrum, Voltammogram
from ._settings import Quantities, Quantity


class Electrodes:
    """Round electrodes on a plane or a lattice, with a model that every scan and spectrum reuses.

    The model depends on the geometry, `time_tol` and a range of diffusivity times time, so a
    fit of the kinetics or of a diffusivity takes milliseconds for each trial. `times` builds it
    now; a call outside its range extends it. A pickle keeps the settings, and builds it anew.

    Args:
        pores, cell: The electrodes, with units, and any cell by which they repeat.
        lattice, area_fraction, spacing, radius: In their place, as in `poreflux.lattice`.
        depth: Of a straight recess over all electrodes, or over each.
        diffusivity: Of the oxidized form, unless a call gives its own.
        times: From the shortest interval between rows to the longest scan, as in "0.1ms..100s".
        time_tol: The error allowed, of the largest current or of each impedance: 1e-3 by default.

    >>> import poreflux
    >>> pores = poreflux.layout("hexagonal", count=7, radius="5um", spacing="50um")
    >>> array = Electrodes(pores, depth="0.5um", diffusivity="7e-6cm2/s")
    >>> scan = array.voltammetry(potentials="0.3V,-0.3V", scan_rate="0.1V/s", oxidized="1mM")
    >>> scan.current.size, scan.regime
    (600, 'overlapping')
    """

    def __init__(
        self,
        pores: Pores | None = None,
        *,
        cell: Quantities | None = None,
        lattice: Literal["square", "hexagonal"] | None = None,
        area_fraction: float | None = None,
        spacing: Quantity | None = None,
        radius: Quantity | None = None,
        depth: Quantities | None = None,
        diffusivity: Quantity | None = None,
        times: Quantities | None = None,
        time_tol: float | None = None,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        self._settings = keywords(locals(), "self", "cell", "times")
        self._pores = arranged(pores, cell, self._settings)
        self._build(times)

    def _build(self, times: Quantities | None) -> None:
        settings = self._settings | {"times": times}
        with requested(self._pores, settings) as (request, threads, display):
            self._model = request.electrodes(threads, display)

    def _with(self, arguments: dict[str, Any]) -> dict[str, Any]:
        own = keywords(arguments, "self")
        return self._settings | {name: value for name, value in own.items() if value is not None}

    def voltammetry(
        self,
        *,
        potentials: Quantities | None = None,
        scan_rate: Quantity | None = None,
        step: Quantity | None = None,
        waveform: Record | tuple[Quantities, Quantities] | None = None,
        oxidized: Quantity | None = None,
        reduced: Quantity | None = None,
        diffusivity: Quantity | None = None,
        reduced_diffusivity: Quantity | None = None,
        standard_rate: Quantity | None = None,
        transfer_coefficient: float | None = None,
        formal_potential: Quantity | None = None,
        electrons: int | None = None,
        temperature: Quantity | None = None,
        data: Record | None = None,
        time_tol: float | None = None,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> Voltammogram:
        """The current for the couple O + n e⁻ ⇌ R, with Butler and Volmer's kinetics.

        Every quantity needs its unit, as in "0.05cm/s" or `(value, "cm/s")`.

        Args:
            potentials, scan_rate: The start and each vertex, as in "0.3V,-0.3V,0.3V"; and "0.1V/s".
            step: Between rows, "1mV" by default. It does not set the accuracy.
            waveform: In their place: a file or a frame of time and potential, or
                `((times, "s"), (potentials, "V"))`. A repeated time is a jump.
            oxidized, reduced: The bulk's concentrations, 0 by default.
            diffusivity, reduced_diffusivity: Of O, and of R where that differs.
            standard_rate, transfer_coefficient: k⁰, infinite by default; and α of the reduction.
            formal_potential, electrons, temperature: "0V", 1 and "298.15K" by default.
            data: A file or a frame of measured currents, to set beside the result.
        """
        settings = self._with(locals())
        return run(Voltammogram, "voltammetry", self._pores, settings, model=self._model)

    def impedance(
        self,
        *,
        frequencies: Quantities | None = None,
        oxidized: Quantity | None = None,
        reduced: Quantity | None = None,
        diffusivity: Quantity | None = None,
        reduced_diffusivity: Quantity | None = None,
        standard_rate: Quantity | None = None,
        transfer_coefficient: float | None = None,
        formal_potential: Quantity | None = None,
        electrons: int | None = None,
        temperature: Quantity | None = None,
        data: Record | None = None,
        time_tol: float | None = None,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> Spectrum:
        """The faradaic impedance about the bulk's equilibrium, which needs both forms.

        `frequencies` are as in "0.1Hz..100kHz" or `(array, "Hz")`, the rest as in `voltammetry`.
        """
        settings = self._with(locals())
        return run(Spectrum, "impedance", self._pores, settings, model=self._model)

    def __repr__(self) -> str:
        if self._pores is None:
            return f"<Electrodes: a {self._settings['lattice']} lattice>"
        return f"<Electrodes: {self._pores!r}>"

    def __getstate__(self) -> dict[str, Any]:
        return {"_pores": self._pores, "_settings": self._settings | {"progress": None}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._build(None)


def _geometry(pores: Pores | None, settings: dict[str, Any]) -> Electrodes:
    """Take the keywords of the geometry out of some settings."""
    names = ("cell", "lattice", "area_fraction", "spacing", "radius", "depth", "diffusivity")
    return Electrodes(pores, **{name: settings.pop(name, None) for name in names})


def voltammetry(pores: Pores | None = None, **settings: Any) -> Voltammogram:
    """One voltammogram, from the keywords of `Electrodes` and of its `voltammetry`.

    >>> scan = voltammetry(lattice="square", radius="5um", spacing="20um", diffusivity="7e-6cm2/s",
    ...                    reduced="1mM", potentials="-0.3V,0.3V", scan_rate="10mV/s")
    >>> scan.regime, round(scan.peaks[0]["potential"], 2)
    ('planar_over_the_array', 0.03)
    """
    return _geometry(pores, settings).voltammetry(**settings)


def impedance(pores: Pores | None = None, **settings: Any) -> Spectrum:
    """One spectrum, from the keywords of `Electrodes` and of its `impedance`."""
    return _geometry(pores, settings).impedance(**settings)
