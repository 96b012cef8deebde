"""What no figure can cover: the reasons for which a verdict cannot be a pass."""

from collections.abc import Iterator, Sequence

from .._base.errors import Note
from .._sources.openings import openings_of
from .._sources.source import gain_of, near_field
from .._units.dimensions import with_prefix
from . import cautions
from .checks import brief
from .distances import ball_radius
from .emission import Emission
from .exposures import SourceExposure
from .outcomes import Reason
from .places import Place, Places
from .study import Study

# What each validity warning means for the verdict. One that is in neither list is a reason for doubt.
ALLOWED_FOR = {
    "small-cavity", "material-extrapolated", "opening-not-large", "opening-near-cut-off", "body-resonance",
    "total-below-listed", "source-unplaced", "gain-below-isotropic", "map-without-beam", "zone-noisy",
}  # fmt: skip
ONLY_NOTED = {
    "bare-metal", "keep-away-in-near-field", "sar-above-its-range", "body-cut", "body-opaque", "cells-noisy",
    "map-unplaced", "map-unfinished", "map-returned", "table-gap", "table-read",
}  # fmt: skip

# Closer than this, in m, a device counts as worn, and the estimate says nothing about it.
_WORN = 0.2
# The cap of the standards that have one. A duty below its inverse can hide a peak above it.
_USUAL_PULSE_CAP = 1000


def source_notes(study: Study, result: SourceExposure, places: Places) -> Iterator[str]:
    """The validity warnings of one source, besides those of its fields."""
    source, rules, name = result.source, study.rules, result.source.name
    zoned = {study.cavities[place.cavity].name for place in places.areas if place.kind == "zone"}
    if result.cavity in zoned and source.power and not source.external and source.position is None:
        yield Note(
            "source-unplaced", f"source {name!r} has no position, so the zones get only its average field"
        )
    if result.keep_away_in_near_field:
        text = (
            f"the keep-away distance of source {name!r} is inside its reactive near field "
            f"({with_prefix(near_field(source), 'm', 3)}), where the formula does not hold"
        )
        yield Note("keep-away-in-near-field", text)
    if gain_of(source) < 1:
        text = (
            f"source {name!r} has a gain below 0 dBi, which no radiated pattern has: its keep-away is too "
            "short"
        )
        yield Note("gain-below-isotropic", text)
    if places.people and source.frequency > rules.sar_up_to:
        text = (
            f"{rules.standard} limits whole-body SAR only up to {with_prefix(rules.sar_up_to, 'Hz')}; "
            f"source {name!r} is above that, and is counted all the same"
        )
        yield Note("sar-above-its-range", text)
    peak = result.e_rms**2 / result.level.e_rms**2
    if not rules.pulse_cap and not brief.is_limited(rules, source.frequency) and peak > _USUAL_PULSE_CAP:
        text = (
            f"the pulses of source {name!r} are {peak:.3g} times the level, and the rules of "
            f"{rules.standard} on brief exposure are not tested; check them in its text"
        )
        yield Note("pulses-untested", text)


def from_notes(notes: Sequence[str]) -> Iterator[Reason]:
    """The warnings that neither have an allowance nor leave the verdict alone."""
    for note in notes:
        code = note.code if isinstance(note, Note) else "warning"
        if code not in ALLOWED_FOR | ONLY_NOTED:
            yield Reason(code, str(note))


def few_modes(study: Study, emission: Emission) -> Iterator[Reason]:
    """Cavities whose resonances lie too far apart for a power balance."""
    for index, cavity in enumerate(study.cavities):
        overlap = cautions.modal_overlap(emission.balance.without_people(), index)
        if emission.empty[index] and overlap < cautions.LEAST_OVERLAP:
            text = (
                f"at the frequency of source {emission.name!r}, cavity {cavity.name!r} has single resonances "
                f"(a modal overlap of {overlap:.2g}), and the model's error is unknown; list any losses that "
                "are missing, or measure or simulate the field"
            )
            yield Reason("few-modes", text)


def too_close(study: Study, emission: Emission, result: SourceExposure, places: Places) -> Iterator[Reason]:
    """People and devices that are, or may be, too near a source in their cavity."""
    source, name = emission.source, emission.name
    if not emission.is_inside or not source.count:
        return
    near = [
        place
        for place in places.areas
        if place.cavity == emission.cavity and place.kind in ("zone", "person")
    ]
    worn = study.rules.sar_alone_within
    for place in near:
        if worn and place.distances.get(name, worn) < worn:
            text = (
                f"source {name!r} is within {with_prefix(worn, 'm')} of {_called(place)}, where under "
                f"{study.rules.standard} only SAR decides; move it further off, or use the device's SAR test"
            )
            yield Reason("within-20-cm", text)
    for place in places.devices:
        if place.distances.get(name, near_field(source)) < near_field(source):
            text = (
                f"{_called(place)} is in the near field of source {name!r}; move it, or test it with that "
                "radio"
            )
            yield Reason("in-near-field", text)
    if result.keep_away is not None:
        yield from _inside_keep_away(study, emission, result.keep_away, near)


def _inside_keep_away(
    study: Study, emission: Emission, stated: float, near: Sequence[Place]
) -> Iterator[Reason]:
    source, name = emission.source, emission.name
    # The stated distance is too short for a gain below 1, and may be so in the near field.
    reach = stated / min(gain_of(source), 1.0) ** 0.5
    reach = max(reach, min(near_field(source), 2 * reach))
    what = f"the keep-away distance of source {name!r} ({with_prefix(reach, 'm', 2)})"
    for place in near:
        if place.clearances.get(name, reach) < reach:
            text = f"{_called(place)} is inside {what}; move the source further off, or lower its power"
            yield Reason("inside-keep-away", text)
    volume = study.cavities[emission.cavity].volume
    if near and source.position is None and reach > _WORN:
        yield Reason(
            "keep-away-unchecked", f"a zone or person may be inside {what}; give the source a position"
        )
    elif not near and volume and reach > ball_radius(volume) and source.direction is None:
        text = (
            f"{what} leaves no room for people; give its position and direction and their zones, or lower "
            "its power"
        )
        yield Reason("keep-away-unchecked", text)


def at_opening(study: Study, place: Place, quotient: float) -> Reason:
    """A limit that may be exceeded where a wave comes in. `place` is named for the way that it comes."""
    cavity = study.cavities[place.cavity].name
    if place.name == "link":
        text = (
            f"a wave comes into cavity {cavity!r} through a link, and is not traced on: just behind the "
            f"link the quotient may reach {quotient:.2g}; draw both spaces as one cavity with a panel "
            "between them, or move the source away from the link"
        )
        return Reason("through-link", text)
    is_antenna = any(source.external and place.mean[source.name].shaft for source in study.sources)
    cure = (
        "move the external antennas further from the openings, lower their power"
        if is_antenna
        else "give a geometry, the wave's direction and the zones where people are"
    )
    text = (
        f"just inside an opening of cavity {cavity!r}, the wave from outside may give a quotient of "
        f"{quotient:.2g}; {cure}, or measure there"
    )
    return Reason("at-opening", text)


def other_cavities(study: Study, emissions: Sequence[Emission]) -> Iterator[Reason]:
    """Cavities that an external antenna could reach from outside, though it is given for another."""
    external = [emission for emission in emissions if emission.source.external and emission.source.count]
    for emission in external:
        served = {other.cavity for other in external if other.source.frequency == emission.source.frequency}
        for index, cavity in enumerate(study.cavities):
            if index not in served and openings_of(emission.balance, index):
                text = (
                    f"source {emission.name!r} may also reach cavity {cavity.name!r} through its own "
                    "openings; list it again for that cavity, with its position or coupling there"
                )
                yield Reason("cavity-not-reached", text)


def _called(place: Place) -> str:
    return f"{place.kind} {place.name!r}"
