"""What no allowance can bound: a body too near a source, single resonances, and warnings about the inputs."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from .._base.arrays import Floats
from .._base.errors import Note
from .._cavity.cavity import Cavity
from .._fields.allowances import Allowance
from .._fields.balance.averages import Averages
from .._fields.interface import SourceField
from .._limits.rules import brief, pulse
from .._sources.source import Source, is_inside, near_field_radius
from .._units.dimensions import with_prefix
from .case import Case
from .distances import PointLimits
from .exposures import SourceExposure
from .headroom import Parts
from .locations import farthest_from
from .outcomes import LIMIT, Reason, distance_text
from .places import Place
from .quotients import Quotients, Total

# The warnings that an allowance covers, or that leave the verdict alone. Any other is a reason for doubt.
SETTLED = {
    "small-cavity", "material-extrapolated", "opening-not-large", "opening-near-cut-off", "body-resonance",
    "total-below-listed", "source-unplaced", "gain-below-isotropic", "map-without-beam", "zone-noisy",
    "outside-the-fit", "opening-unplaced", "source-in-body", "body-hidden", "bare-metal",
    "keep-away-in-near-field", "sar-above-its-range", "body-cut", "body-opaque", "cells-noisy",
    "map-unplaced", "map-unfinished", "map-returned", "table-gap", "table-read", "wave-not-used",
    "wave-mended", "people-in-one-place", "map-opaque-solid",
}  # fmt: skip
# Full-wave simulation gives no figure for the model's error below this modal overlap.
_LEAST_OVERLAP = 0.2


def from_warnings(notes: Sequence[str], bounded: Collection[str]) -> Iterator[Reason]:
    """The warnings that are not settled, unless the cautious figure has `bounded` them."""
    for note in notes:
        code = note.code if isinstance(note, Note) else "warning"
        if code not in SETTLED and note not in bounded:
            yield Reason(code, str(note))


def source_notes(case: Case, result: SourceExposure, places: Sequence[Place]) -> Iterator[Note]:
    """The validity warnings of one source, besides those of its fields."""
    source, rules, name = result.source, case.rules, f"source {result.source.name!r}"
    zoned = {case.cavities[place.cavity].name for place in places if place.kind == "zone"}
    if result.cavity in zoned and is_inside(source) and source.position is None:
        text = f"{name} has no position, so the zones' best estimates have only its average field"
        yield Note("source-unplaced", text, source.name)
    if result.keep_away_in_near_field:
        text = (
            f"the compliance distance of {name} is inside its reactive near field "
            f"({with_prefix(near_field_radius(source), 'm', 3)}), and is that of a short dipole"
        )
        yield Note("keep-away-in-near-field", text, source.name)
    if source.gain and source.gain < 1:
        text = f"{name} has a gain below 0 dBi, which no radiated pattern has, so 0 dBi is taken"
        yield Note("gain-below-isotropic", text, source.name)
    if source.frequency > rules.sar_up_to and any(place.exposed == "person" for place in places):
        text = (
            f"{rules.standard} limits whole-body SAR only up to {with_prefix(rules.sar_up_to, 'Hz')}; "
            f"{name} is above that, and is counted all the same"
        )
        yield Note("sar-above-its-range", text, source.name)


def pulses_without_a_rule(case: Case, place: Place, quotients: Quotients) -> Total | None:
    """Peaks that a low duty hides, over the cap of other standards, where the package holds no rule."""
    if place.exposed != "area" or case.rules.pulse_cap or all(source.duty == 1 for source in case.sources):
        return None
    untested = {
        name: exposure
        for name, exposure in quotients.exposures(place).items()
        if exposure.source.duty < 1 and not brief.RULE.applies(exposure)
    }
    return Total.of(pulse.against_cap, untested) if untested else None


def untested_pulses(case: Case, places: Sequence[Place], quotients: Quotients) -> Iterator[Note]:
    """Those peaks, if they may be above that cap."""
    best, highest, strongest = 0.0, LIMIT, None
    for total in filter(None, (pulses_without_a_rule(case, place, quotients) for place in places)):
        best = max(best, total.highest()[0])
        if total.highest()[-1] > highest:
            highest, strongest = (
                total.highest()[-1],
                max(total.parts, key=lambda name: total.parts[name].max()),
            )
    if strongest:
        text = (
            f"the pulses of source {strongest!r} are {pulse.USUAL_CAP * best:.3g} times the level and may "
            f"reach {pulse.USUAL_CAP * highest:.3g} times, and the rules of {case.rules.standard} on brief "
            f"exposure are not tested; check them in its text, or keep the peaks within {pulse.USUAL_CAP:g} "
            "times"
        )
        yield Note("pulses-untested", text, strongest)


def few_modes(averages: Averages, fields: Sequence[SourceField], places: Sequence[Place]) -> Iterator[Reason]:
    """Cavities whose resonances lie too far apart for any method but a wave solution."""
    for index in sorted({averages.home, *(place.cavity for place in places)}):
        overlap = averages.modal_overlap(index)
        if averages.empty.cautious[index] and overlap < _LEAST_OVERLAP and not fields[index].resolves_modes:
            text = (
                f"at the frequency of source {averages.source.name!r}, cavity "
                f"{averages.balance.cavities[index].name!r} has single resonances (a modal overlap of "
                f"{overlap:.2g}), and the model's error is unknown; list any losses that are missing, or "
                "measure the field"
            )
            yield Reason("few-modes", text)


def too_near(case: Case, source: Source, places: Sequence[Place]) -> Iterator[Reason]:
    """A source that is so near to a body that no reference level can decide, and that is not exempt."""
    rules, name = case.rules, f"source {source.name!r}"
    areas = [place for place in places if place.exposed == "area" and source.name in place.approaches]
    areas = [place for place in areas if not place.approaches[source.name].is_exempt]
    if not areas:
        return
    place = min(areas, key=lambda place: place.approaches[source.name].distance)
    approach, cure = (
        place.approaches[source.name],
        "move it further off, or give it the separation that is kept",
    )
    if approach.distance < (rules.sar_alone_within or 0) and source.frequency <= rules.sar_up_to:
        text = (
            f"{name} is within 20 cm of {_called(place)}, where under {rules.standard} only SAR decides; "
            f"{cure} if that is 20 cm or more, or use the device's SAR test"
        )
        yield Reason("within-20-cm", text)
    elif approach.is_touching:
        text = (
            f"{name} is in {_called(place)}, where a body may touch it; {cure}, or use the device's SAR test"
        )
        yield Reason("inside-keep-away", text)
    elif source.frequency > (rules.no_near_field_above or np.inf) and approach.distance < near_field_radius(
        source
    ):
        text = (
            f"{_called(place)} is in the reactive near field of {name}, where {rules.standard} allows no "
            f"reference level; {cure} if that is {distance_text(near_field_radius(source))} or more"
        )
        yield Reason("in-near-field", text)


def at_a_point(place: Place, limits: PointLimits, averages: Mapping[str, float]) -> Parts | None:
    """The sum that a compliance distance rests on, at a place's hottest spots. `averages` are in W/m²."""
    waves = _direct_waves(place)
    if not waves:
        return None
    return {name: limits.quotients({name: mean + waves.get(name, 0.0)}) for name, mean in averages.items()}


def _direct_waves(place: Place) -> dict[str, Floats]:
    return {
        name: place.hottest.fields[name].direct.at(Allowance.NEAR_FIELD)
        for name, approach in place.approaches.items()
        if place.exposed == "area" and approach.distance < np.inf
    }


def inside_compliance_distance(
    cavity: Cavity,
    places: Sequence[Place],
    limits: PointLimits,
    averages: Mapping[str, float],
    results: Mapping[str, SourceExposure],
) -> Iterator[Reason]:
    """The places of one cavity that may be inside a compliance distance, with the beams as they point.

    Each source is named once, with the place where it matters most.
    """
    found: dict[str, tuple[float, Place]] = {}
    for place in places:
        parts = at_a_point(place, limits, averages)
        if parts and (highest := float(np.max(sum(parts.values())))) > LIMIT:
            waves = _direct_waves(place)
            strongest = max(waves, key=lambda name: limits.quotients({name: waves[name]}).max())
            if highest > found.get(strongest, (0.0,))[0]:
                found[strongest] = highest, place
    for name, (_, place) in found.items():
        if (distance := results[name].compliance_distance) is not None:
            source = results[name].source
            yield _distance_reason(place, source, distance, distance < farthest_from(source, cavity))


def _distance_reason(place: Place, source: Source, metres: float, has_room: bool) -> Reason:
    what, distance = f"the compliance distance of source {source.name!r}", distance_text(metres)
    cure = f'if nobody can come nearer, give it separation = "{distance}"' if has_room else "lower its power"
    if place.kind == "block" or source.position is None:
        return Reason(
            "keep-away-unchecked",
            f"nothing shows that people keep {what}, {distance}; {cure}, or give its position and their "
            "zones",
        )
    return Reason(
        "inside-keep-away", f"{_called(place)} is inside {what}, {distance}; {cure}, or move it further off"
    )


def _called(place: Place) -> str:
    return "a person" if place.kind == "block" else f"{place.kind} {place.name!r}"
