"""What an assessment says of each cavity and of each source."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .._base.arrays import plain
from .._cavity.field import Field
from .._fields.field_map import FieldMap
from .._fields.interface import SourceField
from .._limits.standards import Level
from .._sources.source import Source, gain_of


@dataclass(frozen=True, eq=False)
class CavityExposure:
    """The exposure in one cavity.

    Attributes
    ----------
    quotient : float
        Of the average field, summed over the sources, with the people taken out.
    share_above_level : from 0 to 1
        The share of the volume where the reverberant field is above the level.
    sar : dict of W/kg
        Each person's whole-body SAR.
    zones : dict
        Each zone's quotient.
    """

    quotient: float
    share_above_level: float
    sar: dict[str, float]
    zones: dict[str, float]


@dataclass(frozen=True, eq=False)
class SourceExposure:
    """What one source contributes, and what it is allowed.

    Attributes
    ----------
    source : Source
    level : Level
    cavity : str
        Where its field is strongest.
    e_rms : V/m
        Its field there while it transmits, with the people taken out.
    quotient : float
        Its part of that cavity's quotient.
    passing_power : W, or W/m² for a field outside
        The most for each of its `count` at which the verdict is a pass, while the other sources stay on.
        It is 0 if no power passes, and None in a result of release 0.3 or earlier.
    max_power : the same unit
        Above this, a best estimate exceeds a limit. It has no margin.
    compliance_distance : m or None
        Where the direct waves of all sources and the cavity's field together reach a limit. There is none
        if the cavity's field alone does, if nobody can be there, or for a field outside. An external
        source's is for bystanders.
    keep_away : m or None
        The same without the other sources' direct waves, so it may be too short.
    keep_away_in_near_field : bool
        Whether that is within lambda / (2 pi), where it is that of a short dipole.
    share_above_level : from 0 to 1, or None
        As for the cavity, with this source's direct wave added. It needs the cavity's volume.
    fields : dict of Field
        Its field in each cavity by power balance, with the people in.
    method : str
        What worked out its field: "balance", "rays" or "wave".
    """

    source: Source
    level: Level
    cavity: str
    e_rms: float
    quotient: float
    max_power: float
    keep_away: float | None
    keep_away_in_near_field: bool
    share_above_level: float | None
    fields: dict[str, Field] = field(repr=False)
    # Its field in each cavity, that of `cavity` first.
    _solved: Sequence[SourceField] = field(repr=False)
    method: str = "balance"
    compliance_distance: float | None = None
    passing_power: float | None = None

    @cached_property
    def map(self) -> FieldMap | None:
        """Its field by cell, with the people taken out, if its method gives one. It is made on first use."""
        return next(filter(None, (one.map for one in self._solved)), None)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"map": self.map, "_solved": ()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Releases before 0.3 did not name the method, and knew one distance.
        method = "rays" if state["map"] else "balance"
        self.__dict__.update({"method": method, "compliance_distance": state["keep_away"]} | state)

    def to_dict(self) -> dict[str, Any]:
        """This source's entry in the JSON."""
        source, is_outside = self.source, self.source.power is None
        return {
            "cavity": self.cavity,
            "frequency_hz": source.frequency,
            "power_w": source.power,
            "outside_w_per_m2": source.outside,
            "duty": source.duty,
            "gain": gain_of(source),
            "count": source.count,
            "burst_s": source.burst,
            "e_rms_v_per_m": self.e_rms,
            # A wave solution gives no average with the people in.
            "occupied_e_rms_v_per_m": None if self.method == "wave" else self.fields[self.cavity].e_rms,
            "level": self.level.to_dict(),
            "quotient": self.quotient,
            "passing_power_w": None if is_outside else plain(self.passing_power),
            "passing_outside_w_per_m2": plain(self.passing_power) if is_outside else None,
            "max_power_w": None if is_outside else plain(self.max_power),
            "max_outside_w_per_m2": plain(self.max_power) if is_outside else None,
            "keep_away_m": self.keep_away,
            "keep_away_in_near_field": self.keep_away_in_near_field,
            "share_above_level": self.share_above_level,
            "method": self.method,
            "compliance_distance_m": self.compliance_distance,
        }
