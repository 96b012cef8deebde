"""What a geometry was found to be: its volume, its areas, and what was repaired."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .._base.arrays import Floats
from .._base.display import Displayed
from .._base.errors import InputError, Note
from .._base.model import public
from .._cavity.cavity import Cavity, layout_of, up_axis
from .._cavity.layout import Layout
from .._fields.wave.people import Capsules, capsules_of
from .._fields.wave.plan import whip_length
from .._geometry.drawing import contact_gaps
from .._geometry.faces import Faces, faces_of, joined
from .._geometry.findings import Findings, fault_behind
from .._geometry.gaps import Gaps, Step
from .._geometry.places import Point, as_point
from .._losses.people import Person
from .._losses.spheres import Body, radius_of
from .._losses.surfaces import Surface
from .._verdict.case import Case


class Mark(NamedTuple):
    """A "source", "zone", "person", "sphere", "equipment" or "fault", at its `points` (m)."""

    kind: str
    name: str
    points: Sequence[Point]
    radius: float = 0.0
    is_external: bool = False
    # The height of a whip, m, and the shape of a person who has a posture.
    length: float = 0.0
    capsules: Capsules | None = None


class SurfaceArea(NamedTuple):
    """An "aperture", "wall" or "panel", with its area in m²."""

    kind: str
    area: float
    is_placed: bool


class Outline(NamedTuple):
    """One cavity as it was found, in m³ and m². `faces` are its picture, and `labels` name their parts.

    `body` is the whole mesh by the same parts, and `omitted` are the triangles that were left out of it.
    `up` is the index of an axis, and `steps` are the volume at each gap.
    """

    volume: float | None
    bare_area: float | None
    findings: Findings
    surfaces: dict[str, SurfaceArea]
    labels: Sequence[str] = ()
    faces: Faces | None = None
    marks: Sequence[Mark] = ()
    fault: str | None = None
    body: Faces | None = None
    omitted: Floats | None = None
    up: int = 2
    steps: Sequence[Step] = ()

    def to_dict(self) -> dict[str, Any]:
        findings = self.findings
        return {
            "volume_m3": self.volume,
            "bare_area_m2": self.bare_area,
            "parts": {name: {"area_m2": area} for name, area in findings.part_areas.items()},
            "surfaces": {
                name: {"kind": one.kind, "area_m2": one.area, "placed": one.is_placed}
                for name, one in self.surfaces.items()
            },
            "repairs": [{"kind": kind, "text": text} for kind, text in findings.repairs],
            "holes": [
                {
                    "area_m2": hole.area,
                    "centre_m": list(hole.centre),
                    "size_m": list(hole.size),
                    "corners_m": [list(corner) for corner in hole.corners],
                    "closed_by": hole.closed_by,
                }
                for hole in findings.holes
            ],
            "gap_m": findings.gap,
            "volume_by_gap": [
                {
                    "gap_m": step.gap,
                    "volume_m3": step.volume,
                    "jumps": step.is_jump,
                    "places_m": [place.tolist() for place in step.places],
                }
                for step in self.steps
            ],
        }


@public
@dataclass(frozen=True, repr=False, eq=False)
class Inspection(Displayed):
    """What each cavity's geometry was found to be. `plot.figure` draws it.

    Attributes
    ----------
    volume : dict of m³, or None where it is not known
    bare_area : dict of m², or None without a geometry
        The shell that no placed opening or wall covers, which a map takes as a perfect conductor.
    warnings : tuple of str

    Examples
    --------
    >>> import cavityfield as cf
    >>> cab = cf.Cavity(box=[2, 1.5, 1], losses=[cf.Aperture("window", corners=[[0, 0, 0], [0, 1, 1]])])
    >>> round(cf.Scenario(cab).inspect().bare_area["cavity"], 1)
    12.0
    """

    title: str
    _outlines: dict[str, Outline]
    warnings: tuple[str, ...] = ()

    @property
    def volume(self) -> dict[str, float | None]:
        """The air's volume by cavity, m³."""
        return {name: outline.volume for name, outline in self._outlines.items()}

    @property
    def bare_area(self) -> dict[str, float | None]:
        """The bare metal by cavity, m²."""
        return {name: outline.bare_area for name, outline in self._outlines.items()}

    def to_dict(self) -> dict[str, Any]:
        """The result in built-in types, as `inspect --format json` prints it."""
        cavities = {name: outline.to_dict() for name, outline in self._outlines.items()}
        return {"title": self.title, "cavities": cavities, "warnings": list(self.warnings)}

    def to_records(self) -> list[dict[str, Any]]:
        """A row for the air, the bare metal, and each part, surface, hole, repair and gap of each cavity."""
        records = []
        for cavity, outline in self._outlines.items():
            findings = outline.findings
            rows: list[tuple[str, str | None, float | None, float | None, str | None]] = [
                ("air", None, outline.volume, None, None),
                ("bare metal", None, None, outline.bare_area, None),
                *(("part", name, None, area, None) for name, area in findings.part_areas.items()),
                *((one.kind, name, None, one.area, None) for name, one in outline.surfaces.items()),
                *(("hole", hole.closed_by, None, hole.area, str(hole)) for hole in findings.holes),
                *(("repair", kind, None, None, text) for kind, text in findings.repairs),
                *(("gap", f"{step.gap:g} m", step.volume, None, None) for step in outline.steps),
            ]
            columns = ("cavity", "kind", "name", "volume_m3", "area_m2", "text")
            records += [dict(zip(columns, (cavity, *row), strict=True)) for row in rows]
        return records

    def __repr__(self) -> str:
        volumes = [
            f"{f'{volume:.4g} m3' if volume else 'no volume'} in {name!r}"
            for name, volume in self.volume.items()
        ]
        repairs = sum(len(outline.findings.repairs) for outline in self._outlines.values())
        more = f" and {len(volumes) - 3} more" * (len(volumes) > 3)
        return f"<Inspection: {', '.join(volumes[:3])}{more}; repairs: {repairs}>"


def outlines_of(inspection: Inspection) -> dict[str, Outline]:
    """What an inspection found, by cavity."""
    return inspection._outlines  # noqa: SLF001 (this module is the class's own)


def inspect_case(case: Case) -> Inspection:
    """The inspection of a scenario's cavities."""
    outlines = {
        cavity.name: _outline(cavity)._replace(marks=_marks(case, index))
        for index, cavity in enumerate(case.cavities)
    }
    notes = [
        Note(note.code, f"in {name!r}, {note}" if len(outlines) > 1 else note)
        for name, outline in outlines.items()
        for note in outline.findings.notes
    ]
    return Inspection(case.title, outlines, tuple(notes))


def faulty_outline(error: InputError) -> Outline:
    """What can be shown of a mesh that was refused. Any other `error` is raised again."""
    if (fault := fault_behind(error)) is None:
        raise error
    labels, faces = fault.drawing or ((), None)
    marks = [Mark("fault", "", [as_point("a fault", place)]) for place in fault.places]
    known = [Step(0.0, None)] if fault.gap else []
    steps = _steps(faces.triangles, fault.inside, known) if faces and fault.inside else ()
    findings = Findings(holes=fault.holes)
    return Outline(None, None, findings, {}, labels, faces, marks, str(fault), up=fault.up, steps=steps)


def mesh_outline(layout: Layout, inside: Point | None, up: int) -> Outline:
    """What a mesh shows whatever its losses are. It has no picture of the air yet."""
    volume, point = layout.shell.volume, inside or layout.roomy_point()
    drawn = Faces(layout.body.triangles[: layout.drawn_count], layout.body.owners[: layout.drawn_count])
    known = [] if layout.findings.gap else [Step(0.0, volume)]
    return Outline(
        volume,
        layout.bare_area,
        layout.findings,
        {},
        body=drawn,
        omitted=layout.omitted if len(layout.omitted) else None,
        up=up,
        steps=_steps(drawn.triangles, point, known) if point else (),
    )


def _steps(triangles: Floats, point: Point, known: list[Step]) -> list[Step]:
    return Gaps(triangles, contact_gaps(triangles, 0.0)[0]).steps(point, known)


def _outline(cavity: Cavity) -> Outline:
    layout = layout_of(cavity)
    surfaces = {
        loss.name: SurfaceArea(
            type(loss).__name__.lower(),
            loss.count * float(loss.area or 0.0),
            layout is not None and bool(loss.corners or loss.part),
        )
        for loss in cavity.losses
        if isinstance(loss, Surface)
    }
    volume = None if cavity.volume is None else float(cavity.volume)
    if layout is None:
        return Outline(volume, None, Findings(), surfaces)
    # Of two faces at one depth the later shows, so a patch follows the shell that it lies on.
    shell = Faces(layout.shell.triangles, layout.shell.owners)
    places = (faces_of(triangles, index) for index, triangles in (layout.patches | layout.panels).items())
    labels = [loss.name for loss in cavity.losses]
    if cavity.mesh is None:
        outline = Outline(volume, layout.bare_area, layout.findings, {}, up=up_axis(cavity))
    else:
        outline = mesh_outline(layout, cavity.inside, up_axis(cavity))
    faces = joined([shell, *places])
    return outline._replace(surfaces=surfaces, labels=labels, faces=faces)


def _marks(case: Case, index: int) -> list[Mark]:
    sources = case.within(index, case.sources)
    bodies = [one for one in case.cavities[index].losses if isinstance(one, Body) and one.count]
    return [
        *(Mark("zone", zone.name, zone.corners) for zone in case.within(index, case.zones)),
        *(_body_mark(body, body.position, case.cavities[index]) for body in bodies if body.position),
        *(
            Mark("equipment", device.name, [device.position])
            for device in case.within(index, case.equipment)
            if device.position
        ),
        *(
            Mark(
                "source",
                one.name,
                [one.position],
                0.0,
                one.external,
                whip_length(one) if one.external else 0.0,
            )
            for one in sources
            if one.position
        ),
    ]


def _body_mark(body: Body, position: Point, cavity: Cavity) -> Mark:
    mark = Mark(type(body).__name__.lower(), body.name, [position], radius_of(body))
    if isinstance(body, Person) and body.posture and (layout := layout_of(cavity)):
        return mark._replace(capsules=capsules_of(body, layout, up_axis(cavity)))
    return mark
