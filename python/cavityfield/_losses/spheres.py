"""Plain and layered spheres, and what a field map needs of any round body."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import cast

from .. import _core
from .._base.arrays import Floats
from .._base.errors import InputError
from .._base.model import Derived, checked_items, given, public_model
from .._base.sizes import check_size
from .._geometry.places import Point, as_point
from .._materials.kernel import in_chunks
from .._materials.material import Material, as_material, material_notes
from .._materials.stacks import Layer
from .._units.quantities import LENGTH, Quantity
from .interface import BuiltInLoss, Diffuse, Physics, Sections, built_in_physics


class BodyPhysics(Physics):
    """A loss that a field map treats as a sphere of this `radius` (m)."""

    radius: float


class Body(BuiltInLoss):
    """Base of the losses that a field map treats as a sphere at a position."""

    position: Point | None

    def _put(self, position: Quantity | None) -> None:
        if position is not None and self.count > 1:
            raise InputError(f"count = {self.count} cannot go with position; give each an entry of its own")
        self._set(position=None if position is None else as_point("position", position))


@public_model
class Sphere(Body):
    """A plain or layered sphere, with the cross-section ``pi r^2 (Q_ext - Q_sca)``.

    ``Q_ext`` and ``Q_sca`` are the efficiencies of extinction and of scattering, from the Mie series.

    Parameters
    ----------
    name : str
    radius : m
    material : Material or str
    layers : list of Layer
        In place of `radius` and `material`, from the centre out. The first thickness is a radius.
    position : m, optional
        Of its centre, for a field map.
    count : int

    Examples
    --------
    >>> import cavityfield as cf
    >>> round(cf.Sphere("phantom", "10 cm", "muscle").cross_section("900 MHz"), 4)
    0.0268
    """

    name: str
    radius: float
    material: Material | None = None
    layers: tuple[Layer, ...] = ()
    position: Point | None = None
    count: int = 1

    def __init__(
        self,
        name: str,
        radius: Quantity | None = None,
        material: Material | str | None = None,
        *,
        layers: Iterable[Layer] = (),
        position: Quantity | None = None,
        count: int = 1,
    ) -> None:
        self._identify(name, count)
        self._put(position)
        shells = checked_items("layers", layers, Layer, "Layer (a sphere takes no sheet)")
        check_size("layers", len(shells))
        if shells and given(radius) is None and material is None:
            self._set(radius=Derived(sum(shell.thickness for shell in shells)), material=None, layers=shells)
        elif not shells and radius is not None and material is not None:
            self._set(radius=LENGTH.scalar("radius", radius), material=as_material("material", material))
            self._set(layers=())
        else:
            raise InputError("give either radius and material, or layers from the centre out")
        media = [self.material] if self.material else [shell.material for shell in shells]
        radii = list(accumulate(shell.thickness for shell in shells)) or [self.radius]
        self._act_as(SpherePhysics(media, radii, self.count))


class SpherePhysics(BodyPhysics):
    """`count` spheres, each with shells of these `media` and outer `radii` (m), from the centre out."""

    def __init__(self, media: Sequence[Material], radii: Sequence[float], count: int) -> None:
        self._media, self._radii, self._count, self.radius = media, radii, count, radii[-1]

    def sections(self, frequency: Floats, diffuse: Diffuse) -> Sections:
        (absorbed,) = in_chunks(
            self._media,
            lambda constants, at: [_core.sphere_absorption(constants, self._radii, at)],
            frequency,
        )
        return Sections(self._count * absorbed)

    def notes(self, frequency: Floats) -> list[str]:
        return [note for material in self._media for note in material_notes(material, frequency)]


def radius_of(body: Body) -> float:
    """The radius in m of the sphere that stands for a body in a field map."""
    return cast(BodyPhysics, built_in_physics(body)).radius
