"""An inspection, for a reader."""

from collections.abc import Iterator
from itertools import pairwise

from .._geometry.gaps import Step, places_text, width_text
from .._geometry.places import bounds_of, point_text
from .._scenario.inspection import Inspection, Outline, outlines_of
from .blocks import NONE, Block, Grid, figure, sentence, warning_lines

_MOST_PARTS, _LONGEST_NAME = 40, 80


def inspection_summary(inspection: Inspection) -> list[Block]:
    """Each cavity's volume and areas, and its holes and repairs."""
    blocks = [block for name, outline in outlines_of(inspection).items() for block in _blocks(name, outline)]
    return [inspection.title, *blocks, "\n".join(warning_lines(inspection.warnings))]


def size_line(name: str, outline: Outline) -> str:
    """A cavity's volume and bare metal."""
    if outline.volume is None:
        return f"{name}: {'no volume is given' if outline.faces is None else 'the air was not found'}"
    bare = "no geometry" if outline.bare_area is None else f"{figure(outline.bare_area, 4)} m2 of bare metal"
    return f"{name}: {figure(outline.volume, 4)} m3 of air, with {bare}"


def _blocks(name: str, outline: Outline) -> Iterator[Block]:
    findings, line = outline.findings, size_line(name, outline)
    if outline.faces is not None:
        low, high = map(point_text, bounds_of(outline.faces.triangles).round(9))
        line += f".\nIt spans {low} to {high} m"
    yield f"{line}."
    if findings.part_areas:
        yield from _part_blocks(findings.part_areas)
    if outline.surfaces:
        rows = [
            [loss, one.kind, "yes" if one.is_placed else "no", figure(one.area, 4)]
            for loss, one in outline.surfaces.items()
        ]
        yield Grid("", ["Loss", "Kind", "Has a place", "Area (m2)"], rows, labels=3)
    if findings.holes:
        rows = [
            [
                str(number),
                hole.closed_by or NONE,
                point_text(hole.centre),
                " by ".join(map(figure, hole.size)),
                figure(hole.area),
            ]
            for number, hole in enumerate(findings.holes, 1)
        ]
        yield Grid("", ["Hole", "Closed by", "Centre (m)", "Size (m)", "Area (m2)"], rows, labels=3)
        yield "\n".join(
            f"To close hole {number}: corners = {hole.typed_corners}"
            for number, hole in enumerate(findings.holes, 1)
            if hole.closed_by is None
        )
    yield "\n".join(sentence(f"repair: {text}") for _, text in findings.repairs)
    if outline.steps:
        rows = [
            [_gap_text(step), "leaks out" if step.volume is None else figure(step.volume)]
            for step in outline.steps
        ]
        yield Grid("Roughly how much air each gap leaves", ["Gap", "Volume (m3)"], rows)
        yield "\n".join(_jump_line(*pair) for pair in pairwise(outline.steps) if pair[1].is_jump)


def _part_blocks(areas: dict[str, float]) -> Iterator[Block]:
    """The parts' areas. Of many parts only the largest are listed."""
    shown = list(areas)
    if len(shown) > _MOST_PARTS:
        shown = sorted((part for part in areas if areas[part]), key=lambda part: -areas[part])[:_MOST_PARTS]
    rows = [[_shortened(part_label(part)), figure(areas[part], 4)] for part in shown]
    yield Grid("What the air touches of each part", ["Part", "Area (m2)"], rows)
    if len(shown) < len(areas):
        untouched = sum(not area for area in areas.values())
        yield sentence(
            f"these are the largest of {len(areas)} parts, of which the air does not touch {untouched}; "
            "--format csv lists them all"
        )


def _shortened(name: str) -> str:
    """A long name without its middle, since names from CAD often differ only at their ends."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 3]}...{name[-half:]}"


def _gap_text(step: Step) -> str:
    return width_text(step.gap) if step.gap else "none"


def _jump_line(before: Step, step: Step) -> str:
    if before.volume is None:
        change = "the air stops leaking out"
    else:
        change = f"the volume jumps from {figure(before.volume)} to {figure(step.volume)} m3"
    place = f", since the way near {places_text(step.places)} is closed" if step.places else ""
    return sentence(f"with a gap of {_gap_text(step)}, {change}{place}")


def part_label(name: str) -> str:
    """A name from a mesh file, which may hold anything, on one line."""
    return name if name.isprintable() else ascii(name)
