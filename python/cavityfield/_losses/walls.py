"""Walls, which are part of the shell, and panels, which stand inside it."""

from .._base.arrays import Floats
from .._base.errors import InputError
from .._base.model import checked_name, public_model
from .._geometry.places import Point
from .._materials.material import Material
from .._materials.stacks import Backing, Layer, Plies, Ply, Stack
from .._units.quantities import Quantity
from .interface import Diffuse, Sections
from .surfaces import Surface, SurfacePhysics

# In S/m. Stainless steel is above it, and the effective conductivities of real enclosures are below.
_GOOD_CONDUCTOR = 1e6
# A metal layer under this thickness, in m, is a coating: its loss is set by its sheet resistance.
_THINNEST_PLATE = 1e-6


@public_model
class Wall(Surface):
    """A part of the shell that absorbs or transmits, with the cross-section ``(area / 4) (1 - <R>)``.

    ``<R>`` is the share of a diffuse field's power that it reflects (Ruddle's equations 13 and 14).

    Parameters
    ----------
    name : str
    area : m²
        Or its place, as `corners` (m) or `part`: see `Aperture`.
    layers : list of Layer, Sheet, Perforated and WireMesh
        From this cavity outwards.
    backing : Material or str, optional
        A material that fills the half-space behind, or "conductor". The default is air.
    to : str, optional
        The cavity behind a wall without a backing. The default is the outside.
    count : int

    Examples
    --------
    >>> import cavityfield as cf
    >>> round(cf.Wall("floor", "20 m2", backing="concrete").cross_section("2.45 GHz"), 2)
    4.0
    """

    name: str
    area: float | None = None
    corners: tuple[Point, ...] | None = None
    part: str | None = None
    layers: tuple[Ply, ...] = ()
    backing: Backing = None
    to: str | None = None
    count: int = 1

    def __init__(
        self,
        name: str,
        area: Quantity | None = None,
        *,
        corners: Quantity | None = None,
        part: str | None = None,
        layers: Plies | Stack = (),
        backing: Material | str | None = None,
        to: str | None = None,
        count: int = 1,
    ) -> None:
        self._identify(name, count)
        self._cover(area, corners, part)
        stack = self._stack(layers, backing, may_be_backed=True)
        self._set(backing=stack.backing, to=None if to is None else checked_name(to, "to"))
        if self.backing is not None and to is not None:
            raise InputError("nothing passes a backing to another cavity; give backing or to, not both")
        if self.backing is None and not self.layers:
            raise InputError("a wall needs layers or a backing; for an open hole, use an aperture")
        self._act_as(WallPhysics(self, stack, self.to))


@public_model
class Panel(Surface):
    """A plate inside the cavity, with the cross-section ``(area / 4) (<A_front> + <A_back>)``.

    ``<A>`` is the share of a diffuse field's power that it absorbs from one side. What passes through it
    stays in the cavity, and so is no loss.

    Parameters
    ----------
    name : str
    area : m²
        Of one side. Or its place, as `corners` (m) or `part`: see `Aperture`.
    layers : list of Layer, Sheet, Perforated and WireMesh
        In the direction of its normal. Without any, it is a perfect conductor.
    count : int

    Examples
    --------
    >>> import cavityfield as cf
    >>> round(cf.Panel("table", "2 m2", layers=[cf.Layer("wood", "25 mm")]).cross_section("2.45 GHz"), 3)
    0.079
    """

    name: str
    area: float | None = None
    corners: tuple[Point, ...] | None = None
    part: str | None = None
    layers: tuple[Ply, ...] = ()
    count: int = 1

    def __init__(
        self,
        name: str,
        area: Quantity | None = None,
        *,
        corners: Quantity | None = None,
        part: str | None = None,
        layers: Plies | Stack = (),
        count: int = 1,
    ) -> None:
        self._identify(name, count)
        self._cover(area, corners, part)
        self._act_as(PanelPhysics(self, self._stack(layers, None, may_be_backed=False)))


class WallPhysics(SurfacePhysics):
    """A stack that closes the cavity."""

    def __init__(self, wall: Wall, stack: Stack, to: str | None) -> None:
        super().__init__(wall, stack, to)
        self.is_bare_metal = _is_smooth_metal(stack.layers[0] if stack.layers else stack.backing)


class PanelPhysics(SurfacePhysics):
    """A stack with the same cavity on both sides."""

    def __init__(self, panel: Panel, stack: Stack) -> None:
        super().__init__(panel, stack if stack.layers else Stack((), "conductor"))
        if stack.layers:
            self.back = self.from_behind()
            self.is_bare_metal = _is_smooth_metal(stack.layers[0]) and _is_smooth_metal(stack.layers[-1])

    def sections(self, frequency: Floats, diffuse: Diffuse) -> Sections:
        front, _, back = super().sections(frequency, diffuse)
        return Sections(front + back)


def _is_smooth_metal(face: Ply | Backing) -> bool:
    if isinstance(face, Layer) and face.thickness >= _THINNEST_PLATE:
        face = face.material
    if not isinstance(face, Material) or callable(face.conductivity) or callable(face.permeability):
        return False
    # The surface resistance depends on this ratio alone.
    return face.conductivity / abs(face.permeability) >= _GOOD_CONDUCTOR
