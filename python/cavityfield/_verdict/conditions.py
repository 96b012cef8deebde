"""What a verdict rests on: its conditions, its assumptions, and the rules that it did and did not test."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from .._base.errors import listing
from .._cavity.cavity import layout_of
from .._fields.interface import SourceField
from .._limits.rules import RULES
from .._losses.absorbers import may_be_total
from .._losses.interface import physics_of
from .._sources.source import USUAL_SEPARATION, gain_of, is_inside, pattern_gain
from .case import Case
from .distances import BODY_RADIATES_BELOW, body_reach
from .exposures import SourceExposure
from .left_out import defaults_taken
from .outcomes import WHOLE_BODY_KINDS, Check, Condition, distance_text, length_text
from .places import Place

_LIMB_CURRENTS_UP_TO = 110e6


def conditions(
    case: Case,
    places: Sequence[Place],
    results: Mapping[str, SourceExposure],
    fields: Mapping[str, Sequence[SourceField]],
) -> Iterator[Condition]:
    """The only things left open by the scenario that a pass does not survive."""
    sources = [source for source in case.sources if source.count]
    relied_on = {
        name for place in places for name, approach in place.approaches.items() if approach.is_condition
    }
    kept = {
        one.name: length_text(one.separation or USUAL_SEPARATION) for one in sources if one.name in relied_on
    }
    if kept:
        yield Condition("separation", f"nobody and no device comes nearer than {_grouped(kept, 'to')}")
    if external := [results[source.name] for source in sources if source.external]:
        yield Condition("bystanders", _for_bystanders(case, external))
    if duties := {
        one.name: f"{100 * one.duty:.4g} %" for one in sources if one.duty < 1 and one.burst is None
    }:
        yield Condition(
            "duty", f"the duty holds within every whole-body averaging time: {_grouped(duties, 'for')}"
        )
    if (count := sum(source.count for source in sources)) > 1:
        yield Condition(
            "incoherent", f"the powers of the {count} transmitters add: they are not phased into one beam"
        )
    of_methods = (
        condition for source in sources for field in fields[source.name] for condition in field.conditions
    )
    yield from (Condition(code, text) for code, text in dict.fromkeys(of_methods))
    for cavity in case.cavities:
        if layout_of(cavity) is None:
            size = f" of {cavity.volume:.3g} m3" if cavity.volume else ""
            yield Condition(
                "compact",
                f"cavity {cavity.name!r}{size} is one well-mixed space, and not long like a corridor",
            )


def _for_bystanders(case: Case, results: Sequence[SourceExposure]) -> str:
    from_antenna, from_body = {}, {}
    for result in results:
        source, distance = result.source, result.compliance_distance or 0.0
        from_antenna[source.name] = distance_text(distance)
        if source.frequency < BODY_RADIATES_BELOW:
            from_body[source.name] = distance_text(distance - body_reach(case, source))
    text = f"people outside keep {_grouped(from_antenna, 'from')}"
    if from_body:
        text += (
            ". Below 100 MHz the whole vehicle radiates, and what counts is the distance from its body: "
            f"{_grouped(from_body, 'for')}"
        )
    return text


def _grouped(figures: Mapping[str, str], word: str) -> str:
    """Each figure once, with the sources that have it."""
    names: dict[str, list[str]] = {}
    for name, figure in figures.items():
        names.setdefault(figure, []).append(repr(name))
    return "; ".join(f"{figure} {word} {listing(own)}" for figure, own in names.items())


def assumptions(case: Case, results: Mapping[str, SourceExposure], has_tolerances: bool) -> Iterator[str]:
    """How the scenario was read."""
    yield "all sources transmit at once"
    yield "reference levels apply to the field with the people taken out, and SAR with them in"
    yield "shell that no loss covers is perfect metal, and nothing absorbs but what is listed"
    sources = [source for source in case.sources if source.count]
    about_sources = {
        "the best estimate takes the field of {} as even over each cavity": [
            source for source in sources if results[source.name].method == "balance"
        ],
        "the best estimate spreads the duty of {} evenly, and the cautious one puts it in one burst": [
            source for source in sources if source.duty < 1 and source.burst is None
        ],
        "the best estimate ignores the gain of {}, and the cautious one points it at every place": [
            source for source in sources if is_inside(source) and gain_of(source) > pattern_gain(source)
        ],
    }
    for text, named in about_sources.items():
        if named:
            yield text.format(listing(repr(source.name) for source in named))
    for index, cavity in enumerate(case.cavities):
        if not cavity.occupied:
            yield f"nobody can be in cavity {cavity.name!r}"
        elif case.within(index, case.zones) and all(person.position for person in case.people(index)):
            yield f"the people in cavity {cavity.name!r} are only in its zones and at their positions"
        if (layout := layout_of(cavity)) is not None:
            yield (
                f"cavity {cavity.name!r} has {cavity.volume:.3g} m3 of air and {layout.bare_area:.3g} m2 of "
                "bare metal"
            )
        if any(result.method == "rays" and result.cavity == cavity.name for result in results.values()):
            yield f"{cavity.scattering:.0%} of the reflections in cavity {cavity.name!r} are diffuse"
        for loss in cavity.losses:
            if may_be_total(physics_of(loss)) and (len(cavity.losses) > 1 or getattr(loss, "count", 1) > 1):
                yield (
                    f"the best estimate adds {loss.name!r} to the other losses, and the cautious one takes "
                    "it as the total"
                )
    if has_tolerances:
        yield "each tolerance is even between its ends and independent of the others"
    else:
        yield "the inputs are exact, since none has a tolerance"
    yield from defaults_taken(case)


def rules_tested(case: Case, checks: Sequence[Check], places: Sequence[Place]) -> dict[str, str | None]:
    """Each rule with its clause, and the reason why it was not tested if it was not."""
    rules = case.rules
    kinds: Collection[str] = {
        "whole-body" if one.kind in WHOLE_BODY_KINDS.values() else one.kind for one in checks
    }
    listed = [(rule.kind, rule.title, None if rule.kind in kinds else rule.absent) for rule in RULES]
    if rules.no_near_field_above:
        listed.append(
            ("near-field", "both E and H in the reactive near field, and no level there above 2 GHz", None)
        )
    if rules.sar_alone_within:
        listed.append(("sar-alone", "the FCC's 20 cm from a body", None))
    if rules.needs_inherent_duty:
        listed.append(
            (
                "inherent-duty",
                "the FCC's rule that only an inherent duty counts, in the cautious figure",
                None,
            )
        )
    if exempt := {name: None for place in places for name, one in place.approaches.items() if one.is_exempt}:
        listed.append(("exemption", f"the exemption of {listing(map(repr, exempt))} from a SAR test", None))
    if any(source.frequency <= _LIMB_CURRENTS_UP_TO for source in case.sources):
        listed.append(
            ("currents", "limb and contact currents, up to 110 MHz", "the package does not work them out")
        )
    listed.append(
        ("local-sar", "local SAR, as from a device held against the body", "the package cannot give it")
    )
    return {
        f"{title} ({clause})" if (clause := rules.clause(kind)) else title: why for kind, title, why in listed
    }
