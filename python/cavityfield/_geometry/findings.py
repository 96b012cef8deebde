"""What was found in a mesh, and what was done about it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._base.arrays import Floats
from .._base.errors import InputError, Note
from .faces import Faces
from .places import Point, point_text

NARROW_WAY = "narrow-way"


class Hole(NamedTuple):
    """A hole in a shell: its area (m²), its centre, length and width (m), and `corners` that close it."""

    area: float
    centre: Point
    size: tuple[float, float]
    corners: tuple[Point, ...]
    closed_by: str | None = None

    @property
    def typed_corners(self) -> str:
        """Its corners as a user would type them."""
        return f"[{', '.join(map(typed_point, self.corners))}]"

    def __str__(self) -> str:
        length, width = self.size
        return f"{self.area:.3g} m2 ({length:.3g} by {width:.3g} m) at {point_text(self.centre)} m"


@dataclass
class Findings:
    """The area that the air touches of each named part (m²), each repair by its kind, the holes that were
    closed, and the guesses that could change a result.

    `gap` (m) is the one that was given. `doubts` holds the area (m²) that a note puts in doubt of each
    loss, by the note's code and subject. `near_air` is the shell of the air before a narrow way.
    """

    part_areas: dict[str, float] = field(default_factory=dict)
    repairs: list[tuple[str, str]] = field(default_factory=list)
    holes: list[Hole] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    gap: float | None = None
    doubts: dict[tuple[str, str], dict[str, float]] = field(default_factory=dict)
    near_air: Floats | None = None

    def repair(self, kind: str, text: str) -> None:
        """Record a repair."""
        self.repairs.append((kind, text))

    def doubt(self, note: Note, labels: Sequence[str], sizes: Floats) -> None:
        """Record a note that some area (m²) of each part may take no power. Parts may share a label."""
        self.notes.append(note)
        doubted = self.doubts[note.code, note.subject] = {}
        for label, size in zip(labels, sizes.tolist(), strict=True):
            if size > 0:
                doubted[label] = doubted.get(label, 0.0) + size

    def plain(self) -> dict[str, Any]:
        """The same in built-in types, for a pickle. It is a released format: add keys, and change none."""
        notes = [(note.code, str(note), note.subject) for note in self.notes]
        return vars(self) | {"holes": [tuple(hole) for hole in self.holes], "notes": notes}

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "Findings":
        """The findings that gave `plain`."""
        holes, notes = [Hole(*hole) for hole in plain["holes"]], [Note(*note) for note in plain["notes"]]
        later = {key: plain[key] for key in ("gap", "doubts", "near_air") if key in plain}
        return cls(plain["part_areas"], plain["repairs"], holes, notes, **later)


class MeshFault(InputError):
    """A mesh that cannot be settled, with the `holes` and the `places` at fault, for a picture.

    `gap` (m) and `inside` are the values that its message advises.
    """

    def __init__(
        self,
        message: str,
        *places: Floats | Point,
        holes: list[Hole] | None = None,
        gap: float | None = None,
        inside: Point | None = None,
    ) -> None:
        super().__init__(message)
        self.places, self.holes, self.gap, self.inside = places, holes or [], gap, inside
        # Each part's label and faces, and the axis that points up, which whoever read the file adds.
        self.drawing: tuple[list[str], Faces] | None = None
        self.up = 2


def fault_behind(error: BaseException | None) -> MeshFault | None:
    """The fault that an error reports, however often its message was given a place in front."""
    while error is not None and not isinstance(error, MeshFault):
        error = error.__context__
    return error


def typed_point(point: Point) -> str:
    """A point as a user would type it."""
    return f"[{', '.join(f'{coordinate:.10g}' for coordinate in point)}]"
