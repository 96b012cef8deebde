"""What a settled mesh leaves in doubt, and could change a result."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._base.errors import Note
from .drawing import Part
from .faces import unit_normals
from .findings import Findings
from .gaps import width_text
from .places import areas, point_text
from .spaces import Spaces

# Few cavities are outside this range, m³, and a room in a wrong unit mostly is.
_USUAL_VOLUMES = (1e-5, 1e6)
# A slit is narrower than this, m, and than this share of the cavity's own thickness.
_SLIT, _SLIT_SHARE = 0.012, 0.05
# So much less absorption is 0.2 dB.
_NOTABLE_SHARE = 0.05
_CLOSING_MARGIN = 5 / 3
_PROBES = 20_000


def odd_size(volume: float) -> Iterator[Note]:
    """A volume (m³) that suggests a wrong unit."""
    if not _USUAL_VOLUMES[0] <= volume <= _USUAL_VOLUMES[1]:
        yield Note("mesh-unit", f"the mesh holds {volume:.3g} m3 of air, as few cavities do; check mesh_unit")


def check_slits(spaces: Spaces, air: int, parts: Sequence[Part], findings: Findings) -> None:
    """Doubt the claimed parts that face another surface so closely that a wave hardly gets between them."""
    widest = min(_SLIT, _SLIT_SHARE * spaces.thicknesses[air])
    claimed = [index for index, part in enumerate(parts) if part.is_claimed]
    faces = spaces.around(air, np.isin(spaces.borders.parts, claimed) & (spaces.border_areas > 0))
    if not len(faces.parts):
        return
    # Every part gets as many probes, however small it is.
    weights = areas(faces.triangles)
    sizes = np.bincount(faces.parts, weights, len(parts))
    weights /= sizes[faces.parts]
    probed, starts = faces.sampled(weights, min(_PROBES, 1000 * len(claimed)), np.random.default_rng(0))
    inward = -unit_normals(probed.triangles)
    is_slit = spaces.cast(starts + 1e-3 * spaces.gap * inward, inward)[0] < widest
    counts = np.bincount(probed.parts[is_slit], minlength=len(parts))
    shares = counts / np.maximum(np.bincount(probed.parts, minlength=len(parts)), 1)
    labels = np.array([part.label for part in parts])
    # Several parts have one label if one loss takes them all.
    for label in dict.fromkeys(labels[shares > _NOTABLE_SHARE].tolist()):
        is_named = labels == label
        share = sizes[is_named] @ shares[is_named] / sizes[is_named].sum()
        if share > _NOTABLE_SHARE:
            place = point_text(starts[is_slit & is_named[probed.parts]][0])
            text = (
                f"about {share:.0%} of {label!r} lies in slits under {widest * 1e3:.2g} mm wide, as at "
                f"{place} m, and counts in full though little power gets there; draw those faces in "
                f'contact, or give gap = "{width_text(_CLOSING_MARGIN * widest)}"'
            )
            # The share comes from samples, so it gets two standard deviations more.
            most = min(share * (1 + 2 / np.sqrt(counts[is_named].sum())), 1.0)
            findings.doubt(Note("narrow-slits", text, label), labels.tolist(), most * sizes * is_named)
