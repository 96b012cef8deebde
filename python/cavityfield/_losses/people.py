"""People, who absorb and whose absorption is limited."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from .._base.arrays import Floats
from .._base.errors import Note, listing
from .._base.model import checked_word, public_model
from .._geometry.places import Point, as_direction, point_text
from .._materials.material import Material
from .._tables.profiles import ROUNDING, Function, Profile, as_measure, evaluate, table_notes
from .._units.quantities import BODY_HEIGHT, BODY_MASS, CROSS_SECTION, FREQUENCY, Quantity
from .interface import Diffuse, Sections
from .spheres import Body, BodyPhysics, SpherePhysics

_BODY_DENSITY = 1000.0
_ABOVE_BODY_RESONANCE = 400e6
# Measured adults over their skin spheres, in dB: a cubic in GHz, highest power first. It is a
# least-squares fit to 40 subjects of Melia, Flintoft, Robinson, Marvin and Dawson (2014).
_ADULT_CORRECTION_DB = (-0.004666, 0.12304, -0.96072, 0.0508)
_MEASURED_GHZ = (1.0, 12.0)
# The lightest of them weighed 45.8 kg. The correction fades out between these masses, in kg.
_CHILD_MASS, _ADULT_MASS = 21.0, 42.0

# The middles of two trunks cannot be nearer than this, m. A child on a lap is twice as far off.
_ONE_PLACE = 0.08


@public_model
class Person(Body):
    """A person, who absorbs as a dry-skin sphere with the body's ratio of volume to surface.

    The cross-section is ``(surface / 4) Q_abs``, with the Mie series for ``Q_abs``, and Du Bois's
    ``surface = 0.007184 mass^0.425 (100 height)^0.725``. From 42 kg up it is lowered to that of the adults
    whom Melia and others measured (2014). No child was measured, so that correction fades to none at 21 kg.
    In a wave solution, a person with a position is a body with a head, a trunk and limbs.

    Parameters
    ----------
    name : str
    mass : kg
    height : m
    cross_section : m², optional
        Replaces the model. It may be a `Table`, or a function of frequency in Hz.
    position : m, optional
        Of the middle of the trunk.
    count : int
    posture : str, optional
        "seated" or "standing", for a wave solution.
    facing : optional
        The direction in which the person looks, such as [-1, 0, 0], for a wave solution.

    Examples
    --------
    >>> import cavityfield as cf
    >>> round(cf.Person("driver", "75 kg", "175 cm").cross_section("2.45 GHz"), 2)
    0.23
    """

    name: str
    mass: float
    height: float
    _cross_section: Profile | None = None
    position: Point | None = None
    count: int = 1
    posture: str | None = None
    facing: Point | None = None

    def __init__(
        self,
        name: str,
        mass: Quantity,
        height: Quantity,
        *,
        cross_section: Quantity | Function | None = None,
        position: Quantity | None = None,
        count: int = 1,
        posture: str | None = None,
        facing: Quantity | None = None,
        _cross_section: Profile | None = None,
    ) -> None:
        self._identify(name, count)
        self._put(position)
        self._set(
            mass=BODY_MASS.scalar("mass", mass),
            posture=None if posture is None else checked_word("posture", posture, ("seated", "standing")),
            facing=as_direction("facing", facing),
            height=BODY_HEIGHT.scalar("height", height),
            _cross_section=as_measure(
                "cross_section", _cross_section if cross_section is None else cross_section
            ),
        )
        self._act_as(PersonPhysics(self, self._cross_section))


class PersonPhysics(BodyPhysics):
    """A sphere of skin, unless the user has given a `measured` cross-section."""

    is_person = True

    def __init__(self, person: Person, measured: Profile | None) -> None:
        self._name, self._count, self._mass, self.measured = person.name, person.count, person.mass, measured
        self._surface = 0.007184 * math.pow(person.mass, 0.425) * math.pow(100 * person.height, 0.725)
        skin_radius = 3 * person.mass / (_BODY_DENSITY * self._surface)
        self._skin = SpherePhysics([Material.named("skin_dry")], [skin_radius], 1)
        self.radius = math.sqrt(self._surface / (4 * math.pi))

    def sections(self, frequency: Floats, diffuse: Diffuse) -> Sections:
        if self.measured is not None:
            return Sections(self._count * evaluate("cross_section", self.measured, frequency, CROSS_SECTION))
        efficiency = self._skin.sections(frequency, diffuse).absorbed / (math.pi * self._skin.radius**2)
        return Sections(self._count * self._surface / 4 * efficiency * _correction(frequency, self._mass))

    def notes(self, frequency: Floats) -> list[str]:
        if self.measured is not None:
            return table_notes([self.measured])
        notes = self._skin.notes(frequency)
        if FREQUENCY.outside(frequency, (_ABOVE_BODY_RESONANCE * (1 - ROUNDING), math.inf)) is not None:
            notes.append(
                Note(
                    "body-resonance",
                    f"the model of person {self._name!r} misses the body's resonance below 400 MHz",
                    self._name,
                )
            )
        return notes


def _correction(frequency: Floats, mass: float) -> Floats:
    """What a person of this `mass` (kg) absorbs, over what the skin sphere does."""
    # Less absorption would lower a child's SAR without evidence.
    grown = min(max((mass - _CHILD_MASS) / (_ADULT_MASS - _CHILD_MASS), 0.0), 1.0)
    decibels = np.polyval(_ADULT_CORRECTION_DB, np.clip(frequency / 1e9, *_MEASURED_GHZ))
    ratio: Floats = 10 ** (grown**2 * (3 - 2 * grown) * decibels / 10)
    return ratio


def crowding_notes(losses: Sequence[object]) -> Iterator[Note]:
    """Name the people among some losses whose trunks are in one place."""
    placed = {
        loss.name: loss.position
        for loss in losses
        if isinstance(loss, Person) and loss.position and loss.count
    }
    while placed:
        position = next(iter(placed.values()))
        names = [name for name, other in placed.items() if math.dist(position, other) < _ONE_PLACE]
        placed = {name: other for name, other in placed.items() if name not in names}
        if len(names) > 1:
            text = (
                f"people {listing(map(repr, names))} are in one place, at {point_text(position)} m; give "
                "each a position of their own"
            )
            yield Note("people-in-one-place", text, names[0])
