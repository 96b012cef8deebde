"""From a source in a cavity to the field that its rays leave in each cell and zone."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._base.arrays import Floats
from ..._base.errors import InputError, Note
from ..._base.progress import reporting
from ..._base.sizes import MOST
from ..._base.store import KEPT_FIELDS, digest_of
from ..._cavity.balance import Balance
from ..._cavity.cavity import Cavity, layout_of, up_axis
from ..._cavity.distribution import FieldDistribution, polarised_mixture
from ..._cavity.field import field_of
from ..._geometry.places import areas
from ..._sources.source import Source, shape_of
from ..._sources.zone import Zone
from ..._units.quantities import whole_number
from ..cells import Cells
from ..effort import Effort
from ..field_map import FieldMap, ZoneField
from .launch import check_has_map, launch_of
from .obstacles import Obstacles
from .tally import Tally, tally_of
from .through_solids import ThroughSolids

# A share of the power below this is not worth a warning.
_NOTABLE = 0.01
_NOISY = 0.1
_LEAST_CROSSINGS = 25
_LEAST_RAYS = 256


class Traced(NamedTuple):
    """The field in the `cells` and then in the `zones`, one row for each, and their `air` in m³.

    A row of `tensors` is `<E_i E_j>` for xx, yy, zz, xy, yz and zx, scaled so that the first three add up
    to the power density in W/m², whose standard error is in `error`. `reverberant` is the same
    without the direct wave, if that was kept apart. `mixed` is the power in W that was added as uniform.
    """

    cells: Cells
    zones: Sequence[Zone]
    tensors: Floats
    reverberant: Floats
    error: Floats
    air: Floats
    mixed: float
    tally: Tally
    seed: int


def density_of(tensors: Floats) -> Floats:
    """The power density of each tensor."""
    densities: Floats = tensors[..., 0] + tensors[..., 1] + tensors[..., 2]
    return densities


class Tracer:
    """A `source` in a `cavity`, with the losses that `balance` holds, ready for rays."""

    def __init__(self, cavity: Cavity, balance: Balance, source: Source) -> None:
        layout = layout_of(cavity)
        if layout is None:
            raise InputError(f"cavity {cavity.name!r} has no geometry to map; give it a box or a mesh")
        check_has_map(source)
        index = balance.index_of(cavity.name)
        launch = launch_of(balance, index, source, up_axis(cavity))
        self.cavity, self.source, self.layout = cavity, launch.source, layout
        self._uniform = balance.fields(launch.powers)[index]
        if not self._uniform.power_density:
            raise InputError(
                f"no opening of cavity {cavity.name!r} faces source {source.name!r}, so there is no field to "
                'map; direction is the way that the wave travels, or "worst"'
            )
        self._traced, self._returned = launch.traced, sum(self._uniform.budget.received.values())
        self._obstacles = Obstacles(balance, index, layout, source)
        self.solids = ThroughSolids(cavity, layout, source)
        self._notes = (*balance.notes, *self._obstacles.notes(), *self.solids.notes(), *launch.notes)
        self._emitter = launch.emitter
        self.job = self._obstacles.job(launch.emitter, cavity.scattering)
        self._key = (
            "rays",
            layout.digest,
            self._obstacles.key,
            shape_of(self.source),
            up_axis(cavity),
            cavity.scattering,
        )

    def trace(
        self,
        zones: Sequence[Zone],
        effort: Effort,
        *,
        direct_apart: bool = False,
        scattering: float | None = None,
        is_kept: bool = True,
    ) -> Traced:
        """Follow the rays, with the cavity's `scattering` or another. They depend on no cell or zone.

        What `is_kept` is not traced again for another power.
        """
        job = self.job if scattering is None else self._obstacles.job(self._emitter, scattering)
        seed = whole_number("seed", effort.seed, 0, 2**64 - 1)
        rays = None if effort.rays is None else whole_number("rays", effort.rays, 1, MOST["rays"])
        cells = Cells.fitted(self.layout.shell.bounds, effort.cell)
        boxes = [np.clip(zone.corners, *cells.bounds) for zone in zones]
        _check_inside(zones, [np.prod(high - low) for low, high in boxes])

        def follow() -> Tally:
            with reporting(effort.progress) as report:
                corners = [box.tolist() for box in boxes]
                return tally_of(
                    job.trace(
                        cells.grid, corners, direct_apart=direct_apart, rays=rays, seed=seed, progress=report
                    )
                )

        key = (self._key, scattering, cells.shape, digest_of(boxes), direct_apart, rays, seed)
        tally = KEPT_FIELDS.get(key, follow) if is_kept else follow()
        air = tally.volume
        _check_inside(zones, air[cells.total :].tolist())
        # Rays that were given up, and power that comes in by no known place, are taken as well mixed.
        untraced = max(self._uniform.power - self._traced, 0.0) + self._returned
        mixed = untraced + self._watts(tally.unfinished + tally.leaked, tally)
        tensors, direct, error = (
            self._traced * values for values in (tally.tensors, tally.direct, tally.error)
        )
        for values in (tensors, error, *[direct] * direct_apart):
            cells.pool_slivers(values, air[: cells.total])
        tensors[:, :3] += (air > 0)[:, None] * (mixed / self._uniform.cross_section / 3)
        whole = tensors + direct if direct_apart else tensors
        return Traced(cells, zones, whole, tensors, error, air, mixed, tally, seed)

    def rays_for(self, legs: int) -> int:
        """About how many rays make so many straight `legs`, each of which ends at a surface."""
        surface = float(areas(self.layout.shell.triangles).sum())
        reflections = min(surface / (4 * self._uniform.cross_section), _core.MOST_BOUNCES)
        return max(round(legs / max(reflections, 1.0)), _LEAST_RAYS)

    def notes(self, traced: Traced) -> tuple[str, ...]:
        """The warnings that hold whatever the cells are."""
        return (*self._notes, *self._mixing_notes(traced.tally))

    def distribution(self, cells: Cells, tensors: Floats, air: Floats) -> FieldDistribution:
        """That of E over the `air` (m³) of each cell. The walls' images move energy, but add none."""
        filled = np.flatnonzero(air)
        powers = self.principal_powers(cells, filled.astype(np.uintp), tensors.take(filled, axis=0))
        weights = np.repeat(air[filled], len(powers) // len(filled))
        mean = np.average(density_of(tensors[: len(air)]), weights=air)
        return polarised_mixture(field_of(float(mean)), powers, weights)

    def principal_powers(self, cells: Cells, indices: NDArray[np.uintp], tensors: Floats) -> Floats:
        """The power density along three principal axes, with the walls' images, at points in these cells."""
        flat = self.job.principal_powers(cells.grid, indices, tensors.ravel(), self.source.frequency)
        return flat.reshape(-1, 3)

    def field_map(self, traced: Traced) -> FieldMap:
        """What was traced, as a user sees it."""
        cells, count = traced.cells, traced.cells.total
        e_rms, components = field_of(density_of(traced.tensors)), field_of(traced.tensors[:, :3])
        error = _core.IMPEDANCE * traced.error / (2 * np.where(e_rms > 0, e_rms, np.inf))
        zones = {
            zone.name: ZoneField(zone, float(e_rms[row]), float(error[row]), tuple(components[row].tolist()))
            for row, zone in enumerate(traced.zones, count)
        }
        notes = (*self.notes(traced), *self._noise_notes(traced, e_rms, error))
        outside = np.flatnonzero(cells.centres_outside(self.layout, traced.air[:count]))
        e_rms[outside] = error[outside] = components[outside] = np.nan
        x, y, z = cells.axes
        return FieldMap(
            cavity=self.cavity,
            source=self.source,
            x=x,
            y=y,
            z=z,
            cell=tuple(cells.size.tolist()),
            e_rms=e_rms[:count].reshape(cells.shape),
            error=error[:count].reshape(cells.shape),
            e_components=components[:count].reshape(*cells.shape, 3),
            zones=zones,
            distribution=self.distribution(cells, traced.tensors, traced.air[:count]),
            uniform_e_rms=self._uniform.e_rms,
            budget=self._budget(traced),
            rays=traced.tally.rays,
            seed=traced.seed,
            warnings=notes,
        )

    def _watts(self, rays: float, tally: Tally) -> float:
        return self._traced * rays / max(tally.rays, 1)

    def _budget(self, traced: Traced) -> dict[str, float]:
        taken = self._obstacles.rays_taken(traced.tally)
        return {
            name: self._watts(taken[name], traced.tally) + share * traced.mixed
            for name, share in self._uniform.budget.share.items()
        }

    def _mixing_notes(self, tally: Tally) -> Iterator[Note]:
        power = self._uniform.power or self._returned
        if (share := self._watts(tally.unfinished + tally.leaked, tally) / power) > _NOTABLE:
            text = (
                f"the losses are so weak that {share:.0%} of the power outlasts {_core.MOST_BOUNCES} "
                "reflections; the map adds that part as a uniform field"
            )
            yield Note("map-unfinished", text, self.source.name)
        if (share := self._returned / power) > _NOTABLE:
            verb = "returns" if self.source.outside is None else "comes"
            text = (
                f"{share:.0%} of the power {verb} from other cavities; the map adds that part as a "
                "uniform field"
            )
            yield Note("map-returned", text, self.source.name)

    def _noise_notes(self, traced: Traced, e_rms: Floats, error: Floats) -> Iterator[Note]:
        if not traced.tally.rays:
            return
        noise = np.divide(error, e_rms, out=np.zeros(len(error)), where=e_rms > 0)
        count = traced.cells.total
        is_lit = e_rms[:count] > 0
        # A cell without a field is in a shadow, unless the rays are too few to tell.
        is_unknown = ~is_lit & (self._crossings(traced, traced.cells.size) < _LEAST_CROSSINGS)
        if np.mean(((noise[:count] > _NOISY) | is_unknown)[traced.air[:count] > 0]) > 0.5:
            text = (
                f"half of the cells have a statistical error above {_NOISY:.0%}; use more rays or "
                "larger cells"
            )
            yield Note("cells-noisy", text, self.source.name)
        for row, zone in enumerate(traced.zones, count):
            crossings = self._crossings(traced, np.ptp(zone.corners, axis=0))
            if noise[row] > _NOISY or (crossings < _LEAST_CROSSINGS and noise[row] == 0):
                text = (
                    f"too few rays cross zone {zone.name!r} to give its field; use more rays or a larger zone"
                )
                yield Note("zone-noisy", text, zone.name)

    def _crossings(self, traced: Traced, sides: Floats) -> float:
        """How many rays would cross a box with these sides, if the field were uniform."""
        return float(traced.tally.rays * (sides @ np.roll(sides, 1)) / 2 / self._uniform.cross_section)


def _check_inside(zones: Sequence[Zone], volumes: Sequence[float]) -> None:
    for zone, volume in zip(zones, volumes, strict=True):
        if not volume:
            raise InputError(f"zone {zone.name!r} is outside the cavity; move its corners inside")


def trace_map(
    cavity: Cavity,
    balance: Balance,
    source: Source,
    zones: Sequence[Zone],
    effort: Effort,
    *,
    is_kept: bool = False,
) -> FieldMap:
    """The map of a `source` in `cavity`, with the losses that `balance` holds."""
    tracer = Tracer(cavity, balance, source)
    return tracer.field_map(tracer.trace(zones, effort, is_kept=is_kept))
