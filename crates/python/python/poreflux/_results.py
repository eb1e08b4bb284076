"""Results, whose attributes are the keys of the command line's JSON."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._loading import native
from ._picture import Picture, shown
from ._pores import Pores
from ._settings import Floats


class Keys:
    """Named values. One that does not apply is None."""

    # What `repr` shows, where it applies.
    _headline: tuple[str, ...] = ()

    def __init__(self) -> None:
        raise TypeError("results come from solve, escape, lattice and the other commands")

    def to_dict(self) -> dict[str, Any]:
        """The values that are single numbers or words, as a row for a data frame."""
        row: dict[str, Any] = {}
        for name, value in vars(self).items():
            if isinstance(value, Shuffled | Interval):
                row |= {f"{name}_{key}": own for key, own in value.to_dict().items()}
            elif not name.startswith("_") and isinstance(value, int | float | str | None):
                row[name] = value
        return row

    def __repr__(self) -> str:
        values = {name: getattr(self, name) for name in self._headline}
        parts = [_brief(name, value) for name, value in values.items() if value is not None]
        return f"{type(self).__name__}({', '.join(parts)})"


def _brief(name: str, value: object) -> str:
    if isinstance(value, np.ndarray):
        return f"{name}=<{value.size} values>"
    return f"{name}={value:.0e}" if name == "error_estimate" else f"{name}={value!r}"


class Transient(Keys):
    """Results at each of `times`, which rise. Fluxes follow a start from uniform concentration.

    Attributes:
        flux, rate, current: Of `solve`. `settling_time` is when they are within 10% of the steady.
        captured_by, capture_density: From a source: the chance by each time, and its derivative.
        survival, escape_density, survival_from_start: Of `escape`.
        median_time: Of capture or escape, if the times hold it.
        flux_per_area, current_density: Of `lattice`.
        data: The measured values and their residuals, if `data` was given.
        error_estimate, converged: Relative for a flux and absolute for a chance, against `tol`.

    >>> transient = solve(Pores.plane([[0, 0]], radius=1), times="1..100:3").transient
    >>> {name: values.round(2).tolist() for name, values in transient.curves().items()}
    {'times': [1.0, 10.0, 100.0], 'flux': [5.46, 4.46, 4.14]}
    """

    times: Floats
    flux: Floats | None = None
    rate: Floats | None = None
    current: Floats | None = None
    captured_by: Floats | None = None
    capture_density: Floats | None = None
    survival: Floats | None = None
    escape_density: Floats | None = None
    survival_from_start: Floats | None = None
    flux_per_area: Floats | None = None
    current_density: Floats | None = None
    settling_time: float | None = None
    median_time: float | None = None
    data: dict[str, Any] | None = None
    tol: float
    error_estimate: float
    converged: bool

    _headline = ("times", "settling_time", "median_time", "error_estimate", "converged")
    _figure: Picture

    def curves(self) -> dict[str, Floats]:
        """The times and each result at them, as the columns of a data frame."""
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    def plot(self, path: str | os.PathLike[str] | None = None) -> Picture:
        """The curves beside their limiting laws. With a `path`, also saved as PNG or SVG."""
        return shown(self._figure, path)


class Part(Keys):
    """A part of a result. Its values go by attribute or by key, as in the JSON."""

    @classmethod
    def _of(cls, keys: dict[str, Any]) -> Any:
        part = cls.__new__(cls)
        for name, value in keys.items():
            is_matrix = isinstance(value, list) and isinstance(value[0], np.ndarray)
            setattr(part, name, np.array(value) if is_matrix else value)
        return part

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]


class Sets(Part):
    """Results for each set of pores, in the order of `names`.

    Attributes:
        pores, flux, share: Each set's count, and its flux when all absorb.
        conductance: Entry [k, l] is the flux into set k when set l is one unit below the bulk.
        collection_efficiency: Entry [k, l] is the share of what l generates that k collects.
        capture_probability: From `source`; in `field`, from each point, with the sets' axis first.
        exit_probability: Of `escape`: from `start`, or else from a uniform start.

    >>> pair = Pores.plane([[0, 0], [3, 0]], radius=1)
    >>> solve(pair, sets=["generator", "collector"]).sets.conductance.round(4).tolist()
    [[4.2274, -0.941], [-0.941, 4.2274]]
    """

    names: list[str]
    pores: NDArray[np.int64]
    flux: Floats | None = None
    share: Floats | None = None
    conductance: Floats | None = None
    collection_efficiency: Floats | None = None
    capture_probability: Floats | None = None
    exit_probability: Floats | None = None

    _headline = ("names", "share", "exit_probability")

    @classmethod
    def _of(cls, keys: dict[str, Any]) -> Any:
        return super()._of(keys | {"pores": keys["pores"].astype(np.int64)})


class Shuffled(Part):
    """The main result for the same pores at random places.

    Attributes:
        count, mean, sd: Of those layouts.
        rank: The share of them whose result is below the measured one.
        ratio: The measured result over their mean.
        region: On a plane, the left, right, bottom and top of where their centres lay.
    """

    count: int
    mean: float | None
    sd: float | None
    rank: float
    ratio: float
    seed: int
    region: Floats | None = None

    _headline = ("count", "mean", "sd", "rank")


class Interval(Part):
    """The 2.5%, 50% and 97.5% points of a result."""

    low: float | None
    median: float | None
    high: float | None

    _headline = ("low", "median", "high")


class Uncertainty(Interval):
    """The main result's range under the errors in its inputs.

    Attributes:
        sources: The range under each alone, by its name, from the one that matters most.
        exchange_time: The range of an envelope's.
        trials, shrunk: The draws, and the pores in them that overlapped and were shrunk.
    """

    sources: dict[str, Interval]
    exchange_time: Interval | None = None
    trials: int
    shrunk: int
    seed: int

    @classmethod
    def _of(cls, keys: dict[str, Any]) -> Any:
        ranges: dict[str, Any] = {
            "sources": {name: Interval._of(own) for name, own in keys["sources"].items()}
        }
        if "exchange_time" in keys:
            ranges["exchange_time"] = Interval._of(keys["exchange_time"])
        return super()._of(keys | ranges)


class Result(Keys):
    """What every command gives. Printing it gives the command line's report."""

    version: str
    surface: str
    pores: int
    # Earlier releases' pickles lack it.
    shape: str = "disc"
    units: str
    sphere_radius: float | None = None
    sphere_centre: Floats | None = None
    area_fraction: float | None = None
    reactivity: float | str | None
    depth: float | str | None
    thickness: float | str | None
    warnings: list[str]

    _report: str

    def __str__(self) -> str:
        return self._report.rstrip()

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        # Inside a list, a notebook shows the short form.
        printer.text(str(self) if len(printer.stack) <= 1 else repr(self))


class Solved(Result):
    """What every solve gives."""

    tol: float | None
    degree: int | None
    error_estimate: float | None
    converged: bool
    method: str
    unknowns: int
    iterations: int


class ByPore(Solved):
    """A solve with a result for each pore, in the pores' order."""

    share: Floats
    transient: Transient | None = None
    shuffled: Shuffled | None = None
    uncertainty: Uncertainty | None = None

    _pores: Pores
    _columns: dict[str, Floats]
    # The picture's title, the label of its colours, and their values.
    _colours: tuple[str, str, Floats]
    # What the picture's further panels need, as JSON. Earlier releases' pickles lack it.
    _panels: str = "null"

    def per_pore(self) -> dict[str, NDArray[Any]]:
        """Each pore's centre, size and results, as the columns of a data frame."""
        centres = dict(zip("xyz", self._pores.centres.T, strict=False))
        sizes = {"radius": self._pores.radii}
        if self._pores.shape == "ellipse":
            major, minor = self._pores.semi_axes.T
            sizes = {"semi_major": major, "semi_minor": minor, "rotation": self._pores.rotation}
        sets = {} if (labels := self._pores.sets) is None else {"set": np.array(labels)}
        return {**centres, **sizes, **self._columns, **sets}

    def plot(self, path: str | os.PathLike[str] | None = None) -> Picture:
        """The pores, coloured by their steady results. With a `path`, also saved as PNG or SVG."""
        picture = native.Picture.of_pores(self._pores._input, (*self._colours, self._panels))
        return shown(Picture(picture.draw), path)


class Total(Solved):
    """The total capture by a plane or a sphere."""

    flux: float | None
    capacitance: float
    rate: float | None = None
    rate_constant_per_molar_second: float | None = None
    absorber_share: float | None = None
    kappa: float | None = None
    decay_rate: float | None = None
    sets: Sets | None = None


class Capture(Total, ByPore):
    """What `solve` gives. With units, a value that needs a diffusivity is None without one.

    Attributes:
        flux: The capture rate at unit concentration, in m³/s; `pore_flux` and `share` by pore.
        capacitance: The flux over 2πD on a plane, or over 4πD on a sphere.
        rate, current: At `concentration`, in molecules/s, and with `electrons` in A.
        absorber_share, kappa: On a sphere: against a perfect absorber, and as a trapping rate.
        capture_probability: From `source`; `hit_probability` by pore.
        exchange_time, flux_at_most: Of a sphere with a `thickness`, whose flux is a lower bound.
        sets, shuffled, uncertainty: The results by set, against chance, and the flux's range.
        error_estimate, converged: The total's relative error, and whether `tol` was met.
        transient: The results at `times`.

    >>> capture = solve(Pores.plane([[0, 0], [4, 0]], radius=1))
    >>> capture.share.round(6).tolist(), list(capture.per_pore()), capture.to_dict()["converged"]
    ([0.5, 0.5], ['x', 'y', 'radius', 'flux', 'share'], True)
    """

    pore_flux: Floats | None
    current: float | None = None
    capture_probability: float | None = None
    hit_probability: Floats | None = None
    exchange_time: float | None = None
    flux_at_most: float | None = None
    gradient: Floats | None = None

    _headline = ("flux", "capacitance", "pores", "units", "error_estimate", "converged")


class Escape(ByPore):
    """What `escape` gives.

    Attributes:
        mean_escape_time: From a uniformly random start, in s; `share` of the exits by pore.
        mean_escape_time_from_start: From `start`.
        time_in_channels: With a depth: what those leave out, and the curves in time include.
        transient: The results at `times`.
    """

    mean_escape_time: float | None
    mean_escape_time_from_start: float | None = None
    time_in_channels: float | None = None
    sets: Sets | None = None

    _headline = ("mean_escape_time", "pores", "units", "error_estimate", "converged")


class Trapping(ByPore):
    """What `lattice` gives.

    Attributes:
        kappa: The trapping rate, in m/s; `pore_flux` and `share` by pore.
        trapping_length: D/κ, which needs no diffusivity.
        rate_per_area: At `concentration`, in molecules/(m²·s).
        molar_conductance: Of a membrane, in mol/(m²·s), for a gas at 25 °C and 101.325 kPa.
        kappa_formula: κ by the closed form for pores that are alone.
        transient: The results at `times`.
    """

    kappa: float | None
    trapping_length: float
    pore_flux: Floats | None
    rate_per_area: float | None = None
    molar_conductance: float | None = None
    kappa_formula: float | None = None

    _headline = ("kappa", "trapping_length", "pores", "units", "error_estimate", "converged")


class Field(Total):
    """What `field` gives: the totals of `solve`, and the chance of capture from each point.

    Attributes:
        capture_probability: In the shape of `at`, without its last axis.
    """

    capture_probability: Floats | None = None

    _headline = ("capture_probability", "flux", "pores", "units", "error_estimate", "converged")
    _figure: Picture | None = None

    def plot(self, path: str | os.PathLike[str] | None = None) -> Picture:
        """The slice. With a `path`, it is also saved as PNG or SVG."""
        if self._figure is None:
            raise InputError("this field is only at the points. Leave out `at`, or give `slice`")
        return shown(self._figure, path)


class Estimates(Result):
    """What `estimate` gives, as dicts by the formulas' names.

    Attributes:
        estimates: Each formula's flux.
        capacitances: The same as lengths, which need no diffusivity.
        rates: At `concentration`.
    """

    estimates: dict[str, float | None]
    capacitances: dict[str, float]
    rates: dict[str, float | None] | None = None

    _headline = ("estimates", "pores", "units")

    def to_dict(self) -> dict[str, Any]:
        """The single numbers and words, and each formula's flux, as a row for a data frame."""
        return super().to_dict() | self.estimates


class Curve(Result):
    """What electrodes give: a curve, with its error."""

    data: dict[str, Any] | None = None
    tol: float
    error_estimate: float
    converged: bool

    _figure: Picture

    def curves(self) -> dict[str, Floats]:
        """The curve's rows, as the columns of a data frame."""
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    def plot(self, path: str | os.PathLike[str] | None = None) -> Picture:
        """The curve, with any data. With a `path`, it is also saved as PNG or SVG."""
        return shown(self._figure, path)


class Voltammogram(Curve):
    """What `voltammetry` gives, in SI. Oxidation is positive.

    Attributes:
        time, potential, current: For each row. A lattice has `current_density` in place of that.
        peaks: For each sweep that has one, a dict of its "potential" and its "current".
        limiting_current: The steady current beyond the wave. A lattice has none.
        regime: How the diffusion layers lie, as "radial" or "overlapping".
        error_estimate, converged: Relative to the largest current, against `tol`.
    """

    time: Floats
    potential: Floats
    current: Floats | None = None
    current_density: Floats | None = None
    peaks: list[dict[str, float]]
    limiting_current: float | None
    regime: str

    _headline = ("potential", "peaks", "limiting_current", "error_estimate", "converged")


class Spectrum(Curve):
    """What `impedance` gives: the faradaic part alone, in Ω, or on a lattice in Ω·m².

    Attributes:
        frequency, real, imaginary: For each frequency, rising.
        charge_transfer_resistance: The limit at high frequencies.
        equilibrium_potential: The bulk's, about which it is.
        error_estimate, converged: Relative to each modulus, against `tol`.
    """

    frequency: Floats
    real: Floats
    imaginary: Floats
    charge_transfer_resistance: float
    equilibrium_potential: float

    _headline = ("frequency", "charge_transfer_resistance", "error_estimate", "converged")

    @property
    def impedance(self) -> NDArray[np.complex128]:
        """The two parts as complex numbers."""
        return np.asarray(self.real + 1j * self.imaginary, dtype=np.complex128)
