"""A field map, and the files that it is saved as."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.arrays import Floats, plain
from .._base.display import Displayed
from .._base.files import FilePath, write_files
from .._base.model import public
from .._cavity.cavity import Cavity
from .._cavity.distribution import FieldDistribution
from .._core import IMPEDANCE
from .._sources.source import Source, strength_of
from .._sources.zone import Zone
from .map_files import map_bytes


@dataclass(frozen=True)
class ZoneField:
    """The field in a `zone`: `e_rms` over its volume and the standard `error` of that, in V/m.

    `e_components` holds the RMS of the x, y and z component. `h_rms` (A/m) is NaN in a map of rays.
    """

    zone: Zone
    e_rms: float
    error: float
    e_components: tuple[float, ...] = (math.nan,) * 3
    h_rms: float = math.nan

    @property
    def power_density(self) -> float:
        """The mean power density, W/m²."""
        return self.e_rms**2 / IMPEDANCE


@public
@dataclass(frozen=True, eq=False, repr=False)
class FieldMap(Displayed):
    """The field of one source at its full power, by cell and by zone.

    Attributes
    ----------
    cavity : Cavity
    source : Source
        A `direction` of "worst" is replaced by the one that was traced.
    x, y, z : m
        The cells' centres.
    cell : m
        The cells' size along each axis, fitted to the cavity's bounds.
    e_rms, error : V/m
        Each cell's RMS field and its statistical standard error, indexed [x, y, z]. They are NaN
        where the cell's centre is outside the cavity.
    e_components : V/m
        The RMS of each Cartesian component, indexed [x, y, z, axis]. Their squares add up to that of `e_rms`.
    zones : dict of ZoneField
    distribution : FieldDistribution
        Of the field over the whole cavity: a mixture over the cells, by their polarisation and the
        standing waves in front of metal.
    uniform_e_rms : V/m
        The power balance's estimate, for comparison with `distribution.rms`.
    budget : dict of W
        The power that each loss takes.
    rays, seed : int
    warnings : tuple of str
    method : str
        "rays" or "wave". A wave solution has no rays and no statistical error, and its distribution is
        that of its cells. It alone has the attributes below, which are None in a map of rays.
    h_rms : A/m
        Each cell's RMS magnetic field.
    around : dict
        "e_rms" (V/m) in the cells with the centres "x", "y" and "z" (m), which cover the body and the air
        around it.
    grid, grid_cell, steps
        The solver's cells along each axis, its absorbing layers included, their side in m, and its steps.
    antenna : m
        The two ends of the whip or dipole, as it was solved.
    radiation_resistance : ohm
        The power that it radiates, over the square of its highest current. It is None for a short dipole.
    people : dict of m
        Each person's capsules. A row holds the centres of the two ends, and then the radius.

    Examples
    --------
    >>> import cavityfield as cf
    >>> seats = cf.example("car-seats").map(cell="25 cm", rays=20_000)
    >>> seats.method, seats.e_rms.shape
    ('rays', (8, 6, 4))
    >>> round(sum(seats.budget.values()), 2) == seats.source.power
    True
    """

    cavity: Cavity
    source: Source
    x: Floats
    y: Floats
    z: Floats
    cell: tuple[float, ...]
    e_rms: Floats
    error: Floats
    e_components: Floats
    zones: dict[str, ZoneField]
    distribution: FieldDistribution
    uniform_e_rms: float
    budget: dict[str, float]
    rays: int
    seed: int
    warnings: tuple[str, ...]
    method: str = "rays"
    h_rms: Floats | None = None
    around: dict[str, Floats] | None = None
    grid: tuple[int, ...] | None = None
    grid_cell: float | None = None
    steps: int | None = None
    antenna: Floats | None = None
    radiation_resistance: float | None = None
    people: dict[str, Floats] | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Release 0.1 knew no components.
        self.__dict__.update({"e_components": np.broadcast_to(np.nan, (*state["e_rms"].shape, 3))} | state)

    def __repr__(self) -> str:
        hottest = max(self.zones.values(), key=lambda zone: zone.e_rms, default=None)
        zone = f", {hottest.e_rms:.3g} V/m in zone {hottest.zone.name!r}" if hottest else ""
        return (
            f"<FieldMap: {self.distribution.rms:.3g} V/m over {self.cavity.name!r}{zone}, from "
            f"{self.source.name!r}; {' x '.join(map(str, self.e_rms.shape))} cells>"
        )

    @property
    def power_density(self) -> Floats:
        """Each cell's power density, W/m²."""
        return self.e_rms**2 / IMPEDANCE

    def to_dict(self) -> dict[str, Any]:
        """What `cavityfield map --format json` prints: all but the cells."""
        solver = {
            "grid": list(self.grid or ()),
            "grid_cell_m": self.grid_cell,
            "steps": self.steps,
            "radiation_resistance_ohm": self.radiation_resistance,
        }
        return {
            "cavity": self.cavity.name,
            "source": self.source.name,
            "method": self.method,
            **(solver if self.method == "wave" else {}),
            "frequency_hz": self.source.frequency,
            "power_w": self.source.power and strength_of(self.source),
            "outside_w_per_m2": self.source.outside and strength_of(self.source),
            "direction": plain(self.source.direction) if isinstance(self.source.direction, tuple) else None,
            "cell_m": list(self.cell),
            "shape": list(self.e_rms.shape),
            "rays": self.rays,
            "seed": self.seed,
            "e_rms_v_per_m": self.distribution.rms,
            "e_p95_v_per_m": self.distribution.ppf(0.95),
            "e_p99_v_per_m": self.distribution.ppf(0.99),
            "uniform_e_rms_v_per_m": plain(self.uniform_e_rms),
            "zones": {
                name: {
                    "e_rms_v_per_m": zone.e_rms,
                    "error_v_per_m": zone.error,
                    "power_density_w_per_m2": zone.power_density,
                    "e_components_v_per_m": plain(zone.e_components),
                    **self._magnetic(zone.h_rms),
                }
                for name, zone in self.zones.items()
            },
            "budget_w": dict(self.budget),
            "warnings": list(self.warnings),
        }

    def to_records(self) -> list[dict[str, Any]]:
        """A row for each zone, and one without a zone for the whole cavity: what the CSV output holds."""
        rows = [(name, zone.e_rms, zone.error, zone.h_rms) for name, zone in self.zones.items()]
        return [
            {"zone": name, "cavity": self.cavity.name, "e_rms_v_per_m": e_rms, "error_v_per_m": error}
            | self._magnetic(h_rms)
            for name, e_rms, error, h_rms in [*rows, (None, self.distribution.rms, None, None)]
        ]

    def save(self, path: FilePath) -> None:
        """Write the cells as NumPy's `.npz`, or as `.vtk` for ParaView, by the path's suffix.

        A name that ends in `.around.vtk` gets a wave solution's field around the body.
        """
        write_files({path: map_bytes(self, path)})

    def _magnetic(self, h_rms: float | None) -> dict[str, float | None]:
        return {"h_rms_a_per_m": h_rms} if self.method == "wave" else {}
