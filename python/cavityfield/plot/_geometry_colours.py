"""The colour of each part of a geometry, and a legend that stays short however the parts are named."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._geometry.faces import NO_PART, Faces
from .._output.inspection import part_label
from .._scenario.inspection import Outline
from ._style import COLOURS, literal, matplotlib

OMITTED, ZONE, PERSON = "#4a4f55", "#00a070", "#f2c29b"
_BARE, _OTHERS = "#d3d8de", "#efe9dc"
_GLASS = (COLOURS[4], "#a5dcf5", "#2f8fce", "#c9dcf7", "#7f9fe8", COLOURS[0])
_PARTS = (COLOURS[1], COLOURS[3], "#9e8fd6", "#f0e442", "#a6761d", "#a6d854", "#fdb7a0", COLOURS[5])
_LONGEST_NAME = 40


def part_colours(outline: Outline, faces: Faces) -> tuple[Floats, dict[str, str]]:
    """The colour of each part as RGBA, with that of no part last, and each colour's name for the legend.

    The parts with the most area get a colour of their own. That of an aperture is a blue.
    """
    areas: Counter[str] = Counter()
    for label, area in zip(outline.labels, faces.part_areas(len(outline.labels)), strict=False):
        areas[label] += area
    drawn = [label for label, area in areas.most_common() if area]
    apertures = [one for one in drawn if one in outline.surfaces and outline.surfaces[one].kind == "aperture"]
    chosen = dict(zip(apertures, _GLASS, strict=False))
    spare = (*_PARTS, *_GLASS[len(chosen) : 3])
    chosen |= dict(zip((label for label in drawn if label not in chosen), spare, strict=False))
    names = dict(zip(chosen.values(), _short_names(list(chosen), drawn), strict=True))
    if len(drawn) > len(chosen):
        names[_OTHERS] = f"{len(drawn) - len(chosen)} smaller parts"
    if np.any(faces.parts == NO_PART) and outline.bare_area:
        names[_BARE] = "bare metal"
    return rgba(*(chosen.get(label, _OTHERS) for label in outline.labels), _BARE), names


def colour_keys(names: dict[str, str]) -> list[Any]:
    """The legend's entries for some colours."""
    return [matplotlib("patches").Patch(color=colour, label=literal(name)) for colour, name in names.items()]


def rgba(*colours: str) -> Floats:
    """A table of colours."""
    table: Floats = matplotlib("colors").to_rgba_array(colours)
    return table


def _short_names(labels: Sequence[str], all_labels: Sequence[str]) -> list[str]:
    """A mesh's label lists a part's assemblies and materials too. A long one keeps its rarest names."""
    uses = Counter(name for label in all_labels for name in label.split(" / "))

    def shortened(label: str) -> str:
        names = sorted(label.split(" / "), key=uses.__getitem__)
        while len(label) > _LONGEST_NAME and len(names) > 1:
            names.pop()
            label = " / ".join(names)
        label, half = part_label(label), _LONGEST_NAME // 2
        # Long names often differ only in their ends.
        return f"{label[: half - 1]}…{label[-half:]}" if len(label) > _LONGEST_NAME else label

    return [shortened(label) for label in labels]
