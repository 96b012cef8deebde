"""All that a scenario may leave out, and what a verdict does about it.

Each optional key is either an unknown, which a pass survives, or has a default, which the result prints.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from .._fields.allowances import Allowance as Line
from .._sources.source import is_inside


class Treatment(NamedTuple):
    """A "variant" is tried at its worst, an "error" is a measured spread, and a "condition" is printed.

    `code` is that of the line of the budget, or of the condition.
    """

    kind: str
    code: str


def _variant(line: Line) -> Treatment:
    return Treatment("variant", line.code)


def _error(line: Line) -> Treatment:
    return Treatment("error", line.code)


def _always(entry: Any) -> bool:
    return True


class Unknown(NamedTuple):
    """`what` is open while an entry that it `concerns` has none of some `keys`, which are written "kind.key".

    Each method has its treatment. None says that the method is not used while this is open.
    """

    what: str
    keys: tuple[str, ...]
    balance: Treatment | None
    rays: Treatment | None
    wave: Treatment | None
    concerns: Callable[[Any], object] = _always


class Default(NamedTuple):
    """What is `taken` for an entry that it `concerns` and that has none of some `keys`."""

    keys: tuple[str, ...]
    taken: str
    concerns: Callable[[Any], object] = _always


def _of_each(kinds: str, *keys: str) -> tuple[str, ...]:
    return tuple(f"{kind}.{key}" for kind in kinds.split() for key in keys)


def _has_geometry(cavity: Any) -> object:
    return cavity.box or cavity.mesh


def _may_be_a_beam(source: Any) -> object:
    return source.gain and not source.external


_MODEL_ERROR = _error(Line.MODEL_ERROR)
_NEAR = _variant(Line.POSITION_UNKNOWN)
_POINTING = _variant(Line.DIRECTION_UNKNOWN)
_POLARISATION = _variant(Line.POLARISATION_UNKNOWN)
_SHAPE = _variant(Line.LOSS_OUT_OF_RANGE)
_UNPLACED = _variant(Line.LOSS_UNPLACED)
_WHIP = _variant(Line.WHIP_LENGTH)
_ROAD = _variant(Line.GROUND_UNKNOWN)
_SEPARATION = Treatment("condition", "separation")
_TOTAL = _variant(Line.TOTAL_UNKNOWN)
_BODY = _variant(Line.BODY_RESONANCE)
_BURST = _variant(Line.BURST_UNKNOWN)
_TOLERANCES = _variant(Line.TOLERANCES)
_LOSSES = "aperture wall panel absorber sphere person antenna"

UNKNOWNS = [
    Unknown(
        "the cavity's shape", _of_each("cavity", "box", "mesh"), Treatment("condition", "compact"), None, None
    ),
    Unknown(
        "the metal inside",
        ("cavity.as_drawn",),
        _MODEL_ERROR,
        _variant(Line.BARE_SHELL),
        _error(Line.INTERIOR_UNKNOWN),
        _has_geometry,
    ),
    Unknown("the road's height", ("cavity.ground",), _MODEL_ERROR, _MODEL_ERROR, _ROAD, _has_geometry),
    Unknown("the road's material", ("cavity.road",), _MODEL_ERROR, _MODEL_ERROR, _ROAD, _has_geometry),
    Unknown("where a source is", ("source.position",), _NEAR, None, None, lambda source: not source.outside),
    Unknown("how near people come", ("source.separation",), _SEPARATION, _SEPARATION, _SEPARATION, is_inside),
    Unknown(
        "where a beam or a wave points",
        ("source.direction",),
        _POINTING,
        _POINTING,
        _POINTING,
        lambda source: _may_be_a_beam(source) or source.outside,
    ),
    Unknown("a beam's shape", ("source.beamwidth",), _POINTING, _POINTING, _POINTING, _may_be_a_beam),
    Unknown(
        "a beam's side lobes",
        ("source.side_lobes",),
        _POINTING,
        _POINTING,
        None,
        lambda source: source.beamwidth,
    ),
    Unknown(
        "the polarisation",
        ("source.dipole",),
        _POLARISATION,
        _POLARISATION,
        _POLARISATION,
        lambda source: not source.external,
    ),
    Unknown(
        "a whip's length",
        ("source.length",),
        Treatment("condition", "length"),
        None,
        _WHIP,
        lambda source: source.external,
    ),
    Unknown(
        "what enters from an external antenna",
        ("source.coupling",),
        _MODEL_ERROR,
        None,
        _MODEL_ERROR,
        lambda source: source.external,
    ),
    Unknown(
        "how long a source stays on",
        ("source.burst",),
        _BURST,
        _BURST,
        _BURST,
        lambda source: source.duty < 1,
    ),
    Unknown(
        "an opening's shape",
        _of_each("aperture", "width", "height", "diameter", "corners", "part"),
        _SHAPE,
        _SHAPE,
        None,
    ),
    Unknown(
        "where a loss is",
        (*_of_each("wall panel", "corners", "part"), "sphere.position"),
        _MODEL_ERROR,
        _MODEL_ERROR,
        _UNPLACED,
    ),
    Unknown(
        "whether a Q is the total",
        ("absorber.total",),
        _TOTAL,
        _TOTAL,
        _UNPLACED,
        lambda absorber: absorber.q or absorber.decay_time,
    ),
    Unknown("where a person is", ("person.position",), _NEAR, _NEAR, _BODY),
    Unknown("a person's posture", ("person.posture",), _BODY, _BODY, _variant(Line.POSTURE_UNKNOWN)),
    Unknown("the way a person faces", ("person.facing",), _BODY, _BODY, _variant(Line.POSTURE_UNKNOWN)),
    Unknown("where a device is", ("equipment.position",), _NEAR, _NEAR, _NEAR),
    # No key settles these.
    Unknown("where an absorber is", (), _MODEL_ERROR, _MODEL_ERROR, _UNPLACED),
    Unknown("a value within its tolerance", (), _TOLERANCES, _TOLERANCES, _TOLERANCES),
    Unknown("where the resonances lie", (), _MODEL_ERROR, _MODEL_ERROR, _variant(Line.NEARBY_FREQUENCIES)),
    Unknown("where the grid's planes fall", (), None, None, _variant(Line.GRID_OFFSET)),
    Unknown("the method's own error", (), _MODEL_ERROR, _MODEL_ERROR, _MODEL_ERROR),
]

DEFAULTS = [
    Default(("exposure.standard",), "the standard is ICNIRP 2020"),
    Default(("exposure.population",), "the limits are those for the public"),
    Default(("exposure.level",), "only the standard's own levels bind"),
    Default(("exposure.confidence",), "the cautious figures are at 95 %"),
    Default(("cavity.volume",), "there is no Q and no check of the electrical size"),
    Default(("cavity.occupied",), "people may be there"),
    Default(("cavity.scattering",), "a fifth of the reflections of rays are diffuse", _has_geometry),
    Default(("cavity.up",), "z points up, or y in a glTF file", _has_geometry),
    Default(
        ("cavity.mesh_unit",), "the mesh is in the unit that its file states", lambda cavity: cavity.mesh
    ),
    Default(("cavity.inside",), "the air is the mesh's main closed space", lambda cavity: cavity.mesh),
    Default(("cavity.gap",), "every slit in the mesh is open", lambda cavity: cavity.mesh),
    Default(("cavity.omit",), "every part that no entry names is metal", lambda cavity: cavity.mesh),
    Default(_of_each(f"{_LOSSES} source", "count"), "there is one of each"),
    Default(_of_each("source zone equipment", "cavity"), "each is in the only cavity, or falls on all"),
    Default(("aperture.layers",), "the opening is bare"),
    Default(("aperture.shape",), "the opening is a rectangle", lambda aperture: aperture.width),
    Default(("aperture.to",), "the opening leads to the outside"),
    Default(("wall.layers",), "the backing is bare"),
    Default(("wall.backing", "wall.to"), "the outside is behind the wall"),
    Default(("panel.layers",), "the panel is a perfect conductor"),
    Default(("person.cross_section",), "what a person absorbs comes of their mass and height"),
    Default(("antenna.efficiency",), "the antenna is matched and lossless"),
    Default(("source.duty",), "the source is on all the time"),
    Default(("source.external",), "the source is inside its cavity", lambda source: not source.outside),
    Default(("source.gain",), "the gain is 0 dBi, or 1.76 dBi for a dipole", is_inside),
    Default(("source.gain",), "the cautious gain is a whip's", lambda source: source.external),
    Default(("source.length",), "the antenna is short, and distances count from its position", is_inside),
]
