"""What a verdict takes for granted, in words."""

from collections.abc import Iterator, Mapping

from .._base.errors import listing
from .._cavity.cavity import layout_of
from .._losses.absorbers import may_be_total
from .._losses.interface import physics_of
from .._sources.source import gain_of, pattern_gain
from .exposures import SourceExposure
from .study import Study

# With this, the maps of two bare shells agreed with FDTD.
_BARE_SCATTERING = 0.05


def assumptions(study: Study, results: Mapping[str, SourceExposure], has_tolerances: bool) -> Iterator[str]:
    """Each assumption that holds for this study."""
    yield "all sources transmit at once, and their powers add"
    yield "reference levels apply to the field with the people taken out, and SAR with them in"
    yield "shell that no loss covers is perfect metal, and nothing absorbs but what is listed"
    sources = [result.source for result in results.values() if result.source.count]
    inside = [source for source in sources if source.power and not source.external]
    about_sources = {
        "people without a zone or position keep the keep-away distance from {}": inside,
        "bystanders keep the keep-away distance from {}": [source for source in sources if source.external],
        "the field of {} is not traced, and is taken to be even over each cavity": [
            source for source in sources if results[source.name].map is None
        ],
        "the best estimate spreads the duty of {} evenly, and the cautious one puts it in one burst": [
            source for source in sources if source.duty < 1 and source.burst is None
        ],
        "the best estimate ignores the gain of {}, and the cautious one points it at every place": [
            source for source in inside if gain_of(source) > pattern_gain(source)
        ],
        "the model's error holds for {} too, though a measured box in a beam had up to 4.5 dB more": [
            source for source in sources if source.outside
        ],
        "the full gain of {} points at every opening that it can see": [
            source for source in sources if source.external and source.coupling is None
        ],
    }
    for text, named in about_sources.items():
        yield from [text.format(listing(repr(source.name) for source in named))] * bool(named)
    yield from _about_scattering(results)
    if unplaced := [repr(device.name) for device in study.equipment if device.position is None]:
        yield f"no source's direct wave reaches {listing(unplaced)}, for want of a position"
    for index, cavity in enumerate(study.cavities):
        if study.within(index, study.zones) and all(person.position for person in study.people(index)):
            yield f"the people in cavity {cavity.name!r} are only in its zones and at their positions"
        if (layout := layout_of(cavity)) is not None:
            yield (
                f"cavity {cavity.name!r} has {cavity.volume:.3g} m3 of air and {layout.bare_area:.3g} m2 of "
                f"bare metal, and {cavity.scattering:.0%} of its reflections are diffuse"
            )
        for loss in cavity.losses:
            if may_be_total(physics_of(loss)) and (len(cavity.losses) > 1 or getattr(loss, "count", 1) > 1):
                yield (
                    f"the best estimate adds {loss.name!r} to the other losses, and the cautious one takes "
                    "it as the total"
                )
    if has_tolerances:
        yield (
            "each tolerance is even between its ends and independent of the others; rays are traced at the "
            "stated values"
        )
    else:
        yield "the inputs are exact, since none has a tolerance"


def _about_scattering(results: Mapping[str, SourceExposure]) -> Iterator[str]:
    maps = [result.map for result in results.values() if result.map is not None]
    if names := {repr(one.cavity.name): None for one in maps if one.cavity.scattering > _BARE_SCATTERING}:
        yield (
            f"seats and clutter mix the field in {listing(names)}; in bare shells with few openings, "
            f"simulated peaks were up to 2 dB above the rays', so try scattering = {_BARE_SCATTERING} for one"
        )
